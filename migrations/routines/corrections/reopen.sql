-- A new deadline for a run's offers, even after the old one has passed.

CREATE OR REPLACE FUNCTION matchday_private.require_offered(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT matchday_private.was_offered(run.run_id) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no offers, as they were %s. As things stand, %s', run.run_id,
            CASE WHEN matchday_private.was_recalled(run) THEN 'recalled' ELSE 'never made' END,
            matchday_private.what_is_official(run.round));
    END IF;
END $$;

-- Returns the expired offers that can be reopened, because their seats are still free. If no seat has been given at a
-- program or under its cap since the deadline (is_untouched), all of its offers qualify. Otherwise the best ranked
-- applicants get the room that is left in the reserve, the program and the cap.
CREATE OR REPLACE FUNCTION matchday_private.reopenable_offers(run matchday_private.runs, expired bigint[])
RETURNS bigint[] LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH wanted AS MATERIALIZED (
        SELECT offer_id, program, coalesce(reserve, '') AS reserve, respond_by,
               matchday_private.rank_today(round, applicant, program) AS rank,
               (SELECT lottery_position FROM matchday_private.official_places p
                WHERE (p.round, p.applicant) = (o.round, o.applicant))
        FROM matchday_private.offers o
        WHERE offer_id = ANY (expired)
          AND NOT EXISTS (SELECT FROM matchday_private.closed_today c
                          WHERE (c.round, c.program) = (o.round, o.program) OFFSET 0)
          AND NOT EXISTS (SELECT FROM matchday_private.applicant_states s
                          WHERE (s.round, s.applicant) = (o.round, o.applicant) AND withdrawn_at IS NOT NULL OFFSET 0)
          AND NOT EXISTS (SELECT FROM matchday_private.offers later
                          WHERE (later.round, later.applicant) = (o.round, o.applicant)
                            AND later.offer_id > o.offer_id AND later.state NOT IN ('recalled', 'undone') OFFSET 0)
          AND (NOT is_move OR EXISTS (
                  SELECT FROM matchday_private.offers kept
                  WHERE (kept.round, kept.applicant, kept.state) = (o.round, o.applicant, 'accepted_waiting')))
    ), by_reserve AS (
        SELECT wanted.*, in_program, in_reserve, cap, in_cap, (last_given > respond_by) IS NOT TRUE AS is_untouched,
               row_number() OVER (PARTITION BY program, reserve ORDER BY rank, lottery_position) AS nth
        FROM wanted FULL JOIN matchday_private.room_at(run.round, ARRAY(SELECT DISTINCT program FROM wanted), NULL)
            USING (program, reserve)
    ), by_program AS (
        SELECT offer_id, is_untouched, in_program, cap, in_cap, rank, lottery_position,
               row_number() OVER (PARTITION BY program ORDER BY NOT is_untouched, rank, lottery_position) AS nth
        FROM by_reserve WHERE num_nonnulls(offer_id) = 1 AND (is_untouched OR nth <= coalesce(in_reserve, nth))
    ), by_cap AS (
        SELECT offer_id, is_untouched, in_cap,
               row_number() OVER (PARTITION BY cap ORDER BY NOT is_untouched, rank, lottery_position) AS nth
        FROM by_program WHERE is_untouched OR nth <= in_program
    )
    SELECT coalesce(array_agg(offer_id), '{}') FROM by_cap WHERE is_untouched OR nth <= coalesce(in_cap, nth);
END;

CREATE OR REPLACE FUNCTION matchday.reopen_offers(
    run_id bigint, respond_by timestamptz, note text, applicant text DEFAULT NULL
) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    person constant text COLLATE "C" := applicant;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    deadline constant timestamptz := matchday_private.checked_deadline(run.round, respond_by, 'Nothing has changed');
    extended bigint[];
    expired bigint[];
    reopened bigint[];
    refused text[];
BEGIN
    PERFORM matchday_private.begin_correction('reopen_offers', run.round);
    PERFORM matchday_private.require_offered(run);
    IF person IS NOT NULL THEN
        PERFORM matchday_private.require_applicant(run.round, person);
        IF NOT EXISTS (SELECT FROM matchday_private.offers
                       WHERE (round, applicant, run_id) = (run.round, person, run.run_id)
                         AND state IN ('open', 'expired')) THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'run %s has no open or expired offer to %L. %s', run.run_id, person,
                matchday_private.offer_summary(run.round, person));
        END IF;
    END IF;
    SELECT coalesce(array_agg(offer_id) FILTER (WHERE state = 'open' AND respond_by IS DISTINCT FROM deadline), '{}'),
           array_agg(offer_id) FILTER (WHERE state = 'expired')
    INTO extended, expired FROM matchday_private.offers
    WHERE (round, run_id) = (run.round, run.run_id) AND applicant = coalesce(person, applicant);
    reopened := matchday_private.reopenable_offers(run, expired);
    refused := ARRAY(SELECT quote_literal(applicant) FROM matchday_private.offers
                     WHERE offer_id = ANY (ARRAY(SELECT unnest(expired) EXCEPT SELECT unnest(reopened))) ORDER BY 1);
    IF refused <> '{}' THEN
        RAISE NOTICE '% could not be reopened, as the seat has gone, or the applicant has withdrawn or had another '
                     'offer: %. matchday.offer_by_hand can give a seat', cardinality(refused),
            array_to_string(refused[:10], ', ') || CASE WHEN cardinality(refused) > 10 THEN ' and more' ELSE '' END;
    END IF;
    IF extended = '{}' AND reopened = '{}' THEN
        RETURN 0;
    END IF;

    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, respond_by, recorded_by, login, note, before)
    SELECT round, applicant, 'extended', offer_id, program, deadline, matchday_private.caller(), session_user, reason,
           matchday_private.applicant_record(round, applicant)
    FROM matchday_private.offers WHERE offer_id = ANY (extended);
    UPDATE matchday_private.offers SET respond_by = deadline WHERE offer_id = ANY (extended);
    PERFORM matchday_private.give_back_choices(reopened);
    UPDATE matchday_private.offers
    SET state = 'open', respond_by = deadline, gave_up = NULL, changed_at = offered_at, restored_at = clock_timestamp()
    WHERE offer_id = ANY (reopened);
    PERFORM matchday_private.record_for_offers(reopened, 'reopened', reason);
    PERFORM matchday_private.update_departures(
        run.round, ARRAY(SELECT applicant FROM matchday_private.offers WHERE offer_id = ANY (reopened)));
    PERFORM matchday_private.record_correction(run.round, 'offers_reopened', reason, NULL, run.run_id);
    PERFORM matchday_private.report_deadline(run.round, deadline);
    RETURN cardinality(extended) + cardinality(reopened);
END $$;
COMMENT ON FUNCTION matchday.reopen_offers(bigint, timestamptz, text, text) IS
    'Gives a run''s open offers, or one applicant''s, a new deadline, and reopens its expired offers whose seats are '
    'still free. Returns the number of offers changed, with a notice of any that it could not reopen.';
