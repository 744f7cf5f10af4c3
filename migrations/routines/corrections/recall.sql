-- Recalling every offer that the official run made.

CREATE OR REPLACE FUNCTION matchday_private.was_recalled(run matchday_private.runs) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.corrections
               WHERE (round, run_id, event) = (run.round, run.run_id, 'offers_recalled'));

CREATE OR REPLACE FUNCTION matchday_private.what_is_official(named text) RETURNS text LANGUAGE sql STABLE
RETURN coalesce((SELECT format('run %s is official', run_id) FROM matchday_private.official_runs WHERE round = named),
                'no run is official');

-- The earlier offers that this run's offers replaced, and that can be restored: the applicant has neither withdrawn nor
-- had an offer by hand since, and the program has not closed.
CREATE OR REPLACE FUNCTION matchday_private.replaced_by_run(run matchday_private.runs) RETURNS bigint[]
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(array_agg(offer_id), '{}') FROM matchday_private.offers old
    WHERE round = run.round AND state = 'replaced'
      AND EXISTS (SELECT FROM matchday_private.offers new
                  WHERE new.offer_id = old.replaced_by AND new.run_id = run.run_id
                    AND new.state NOT IN ('withdrawn', 'replaced') OFFSET 0)
      AND NOT EXISTS (SELECT FROM matchday_private.offers later
                      WHERE (later.round, later.applicant) = (old.round, old.applicant)
                        AND later.offer_id > old.replaced_by AND later.state NOT IN ('recalled', 'undone')
                        AND NOT (later.is_move AND NOT old.is_move)
                      UNION ALL
                      SELECT FROM matchday_private.applicant_states s
                      WHERE (s.round, s.applicant) = (old.round, old.applicant) AND withdrawn_at IS NOT NULL
                      UNION ALL
                      SELECT FROM matchday.closed_programs c WHERE (c.round, c.program) = (old.round, old.program));
END;

-- Puts each holder whom the run moved to another reserve back in the reserve that they had before the run.
CREATE OR REPLACE FUNCTION matchday_private.slide_back(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    official constant matchday_private.official_runs :=
        (SELECT o FROM matchday_private.official_runs o WHERE round = run.round);
    slid record;
BEGIN
    FOR slid IN
        SELECT applicant, program, (SELECT CASE WHEN h.held = seat.program THEN h.reserve ELSE h.retained_reserve END
                                    FROM matchday_private.frozen_holds h
                                    WHERE (h.snapshot_id, h.applicant) = (run.snapshot_id, seat.applicant)) AS reserve
        FROM matchday_private.run_seats seat WHERE attempt_id = run.attempt_id AND NOT kept
    LOOP
        UPDATE matchday_private.offers SET reserve = slid.reserve
        WHERE round = run.round AND applicant = coalesce(official.renamed_applicants ->> slid.applicant, slid.applicant)
          AND program = coalesce(official.renamed_programs ->> slid.program, slid.program) AND stands;
    END LOOP;
END $$;

-- The programs at which undo or reopen_offers has given back an offer that had ended before the run's offers were made.
-- Such an offer may have taken a seat that the run freed. Each row names one of those applicants, and has the seats
-- that are free at the program and under its cap, which is negative if there are too few.
CREATE OR REPLACE FUNCTION matchday_private.given_back_since(run matchday_private.runs, offered timestamptz)
RETURNS TABLE (applicant text, program text, room bigint) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH given_back AS MATERIALIZED (
        SELECT applicant, program FROM matchday_private.offers o
        WHERE round = run.round AND stands AND restored_at > offered AND (
            SELECT event FROM matchday_private.timeline t
            WHERE (t.round, t.applicant) = (o.round, o.applicant) AND at < offered
              AND (t.offer_id = o.offer_id OR event = 'withdrawn')
            ORDER BY at DESC, event_id DESC LIMIT 1
        ) IN ('declined', 'expired', 'withdrawn', 'rescinded', 'replaced')
    )
    SELECT min(applicant), program, min(least(in_program, in_cap))
    FROM given_back
    FULL JOIN matchday_private.room_at(run.round, ARRAY(SELECT DISTINCT program FROM given_back), NULL) USING (program)
    WHERE EXISTS (TABLE given_back) GROUP BY program HAVING count(applicant) > 0;
END;

CREATE OR REPLACE FUNCTION matchday.recall_offers(run_id bigint, note text) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    moment timestamptz;
    recalled bigint[];
    still_given_up bigint[];
    restored bigint[];
    offered timestamptz;
    room_before jsonb;
    overbooked record;
BEGIN
    PERFORM matchday_private.begin_correction('recall_offers', run.round);
    IF matchday_private.was_recalled(run) THEN
        RETURN 0;
    END IF;
    PERFORM matchday_private.require_offered(run);
    IF NOT EXISTS (SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id)) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'later offers are built on those of run %s. As things stand, %s; recall the later runs first, '
            'starting with that one',
            run.run_id, matchday_private.what_is_official(run.round));
    END IF;
    moment := clock_timestamp();
    restored := matchday_private.replaced_by_run(run);
    offered := (SELECT min(offered_at) FROM matchday_private.offers WHERE (round, run_id) = (run.round, run.run_id));
    room_before := (SELECT jsonb_object_agg(program, room) FROM matchday_private.given_back_since(run, offered));
    SELECT coalesce(array_agg(offer_id), '{}'), array_agg(offer_id) FILTER (WHERE CASE WHEN gave_up IS NOT NULL THEN (
               SELECT o.program = ANY (given_up) FROM matchday_private.applicant_states s
               WHERE (s.round, s.applicant) = (o.round, o.applicant)) END)
    INTO recalled, still_given_up FROM matchday_private.offers o WHERE (round, run_id) = (run.round, run.run_id);

    PERFORM matchday_private.give_back_choices(ARRAY(
        SELECT offer_id FROM matchday_private.offers WHERE offer_id = ANY (recalled) AND gave_up IS NOT NULL));
    -- Set aside the answers that families gave to these offers. That excludes an acceptance that only carried over,
    -- which has the same time as its offer, and a decline that reinstate has cancelled.
    UPDATE matchday_private.offers
    SET is_set_aside = changed_at <> offered_at AND state IN ('accepted', 'accepted_waiting')
                       OR state = 'declined' AND offer_id IN (SELECT unnest(still_given_up)),
        former_state = state, former_changed_at = changed_at, state = 'recalled', changed_at = moment, gave_up = NULL
    WHERE offer_id = ANY (recalled);
    PERFORM matchday_private.record_for_offers(recalled, 'recalled', reason);

    -- If a restored offer's deadline has passed while it was replaced, the family gets the same length of time again.
    UPDATE matchday_private.offers
    SET state = former_state, changed_at = former_changed_at, restored_at = moment,
        respond_by = CASE WHEN former_state = 'open' AND respond_by < moment THEN moment + (respond_by - offered_at)
                          ELSE respond_by END
    WHERE offer_id = ANY (restored);
    PERFORM matchday_private.settle_moves(
        run.round, ARRAY(SELECT applicant FROM matchday_private.offers WHERE round = run.round AND stands AND is_move));
    PERFORM matchday_private.record_for_offers(restored, 'restored', reason);
    PERFORM matchday_private.slide_back(run);

    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.publications SET recalled_at = moment WHERE run_id = run.run_id;
    PERFORM set_config('matchday.erasing', 'off', true);
    DELETE FROM matchday_private.offered_runs WHERE run_id = run.run_id;
    SELECT * INTO overbooked FROM matchday_private.given_back_since(run, offered)
    WHERE room < least(0, (room_before ->> program)::bigint) ORDER BY program LIMIT 1;
    IF FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'recalling run %s would promise a seat at %L twice: the run freed it, and it has since been given back to '
            '%L. Nothing has changed; first take that seat back with matchday.rescind, or raise the capacity or cap',
            run.run_id, overbooked.program, overbooked.applicant);
    END IF;
    PERFORM matchday_private.record_correction(run.round, 'offers_recalled', reason, NULL, run.run_id);
    PERFORM matchday_private.refresh_official_renames(run.round);
    DELETE FROM matchday_private.departures WHERE round = run.round;
    PERFORM matchday_private.update_departures(run.round, ARRAY(
        SELECT DISTINCT applicant FROM matchday_private.official_waitlists WHERE round = run.round));

    IF run.seed <> coalesce((SELECT seed FROM matchday_private.official_runs WHERE round = run.round AND made_offers),
                            (SELECT seed FROM matchday.rounds WHERE round = run.round)) THEN
        RAISE NOTICE 'to keep the draw of run %, submit the next with seed => %', run.run_id, quote_literal(run.seed);
    END IF;
    RETURN cardinality(recalled);
END $$;
COMMENT ON FUNCTION matchday.recall_offers(bigint, text) IS
    'Takes back every offer of the official run, and makes the run before it official again. Each answer is set aside, '
    'and applies again if the next offers give the same seat. Withdrawals remain in force. Returns the number of '
    'offers.';
