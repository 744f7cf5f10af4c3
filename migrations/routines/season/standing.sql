-- Where an application stands today, in words for the family. It reads the official run and
-- what has happened since, and never a draft or another applicant's name.

CREATE OR REPLACE FUNCTION matchday_private.offer_reason(offer matchday_private.offers) RETURNS text
LANGUAGE sql STABLE
RETURN CASE offer.state
    WHEN 'accepted' THEN format('The place at %s for %s has been accepted.', offer.program, offer.applicant)
    WHEN 'accepted_waiting' THEN format(
        'The place at %s for %s has been accepted. If a place comes free at a higher choice, that will replace it.',
        offer.program, offer.applicant)
    ELSE format('%s has been offered a place at %s. %s', offer.applicant, offer.program, coalesce(
        'Please answer before ' || matchday_private.plain_time(offer.round, offer.respond_by)
            || ', or the offer will end.', 'Please accept or decline it.'))
END;

CREATE OR REPLACE FUNCTION matchday_private.given_up_reason(named text, person text, wanted text) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT format('The offer of a place at %s %s %s.', program,
                  CASE state WHEN 'expired' THEN 'ended, because it was not answered before' ELSE 'was declined on' END,
                  matchday_private.plain_time(named, changed_at))
           || CASE WHEN program = wanted THEN ''
                   ELSE format(' %s was given up with it, as it was not a higher choice.', wanted) END
    FROM matchday_private.live_offers
    WHERE (round, applicant) = (named, person)
      AND CASE WHEN state IN ('declined', 'expired') THEN wanted = ANY (gave_up) END
    ORDER BY program = wanted DESC, offer_id DESC LIMIT 1;
END;

CREATE OR REPLACE FUNCTION matchday.standing(round text, applicant text)
RETURNS TABLE (program text, outcome text, waitlist_position integer, reason text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    run matchday_private.runs;
    hold matchday_private.holds;
    offer matchday_private.offers;
    place text COLLATE "C"; -- in the official run
    seat text COLLATE "C";  -- today
    choice record;
    positions text;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_applicant(named, person);
    SELECT r.* INTO run FROM matchday_private.official_runs o JOIN matchday_private.runs r USING (run_id)
    WHERE o.round = named;
    SELECT program INTO place FROM matchday_private.results WHERE (attempt_id, applicant) = (run.attempt_id, person);
    SELECT * INTO hold FROM matchday_private.holds WHERE (round, applicant) = (named, person);
    SELECT * INTO offer FROM matchday_private.offers
    WHERE (round, applicant) = (named, person) AND stands;
    SELECT program INTO seat FROM matchday_private.taken_seats
    WHERE (round, applicant) = (named, person) AND state <> 'guaranteed';

    FOR choice IN
        WITH matched AS (
            SELECT * FROM matchday_private.explain_choices(run, person, with_all_figures => false)
        ), today AS (
            SELECT program, rank FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
        ), choices AS (
            SELECT program, matched.outcome, matched.reason, matched.program_rank,
                   coalesce(matched.applicant_rank, 'Infinity') AS rank_then,
                   coalesce(today.rank, 'Infinity') AS rank_now
            FROM matched FULL JOIN today USING (program)
            FULL JOIN (SELECT DISTINCT unnest(array_remove(ARRAY[seat, hold.held], NULL)) AS program) AS promised
                USING (program)
        )
        -- A choice is below the seat only if today's list agrees.
        SELECT c.*, c.rank_now >= own.rank_now
                    AND (c.rank_then >= own.rank_then OR seat IS DISTINCT FROM place) AS is_no_better
        FROM choices c LEFT JOIN choices own ON own.program = seat
        ORDER BY c.rank_now, c.rank_then, c.program COLLATE "C"
    LOOP
        program := choice.program;
        waitlist_position := NULL;
        IF choice.outcome IN ('no_seats', 'seats_held', 'below_cutoff', 'lost_tie') THEN
            SELECT min(position) FILTER (WHERE reserve = ''),
                   string_agg(matchday_private.list_place(reserve, position), ', and ' ORDER BY reserve)
            INTO waitlist_position, positions FROM matchday_private.live_waitlists
            WHERE (round, program, applicant) = (named, choice.program, person);
        END IF;
        IF hold.withdrawn THEN
            outcome := 'withdrawn';
            reason := (SELECT format('The application for %s was withdrawn on %s.', person,
                                     matchday_private.plain_time(named, withdrawn_at))
                       FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person));
        ELSIF choice.program = seat THEN
            outcome := 'placed';
            reason := CASE WHEN seat = hold.offered THEN matchday_private.offer_reason(offer) ELSE choice.reason END;
        ELSIF choice.program = ANY (hold.given_up) THEN
            outcome := 'declined';
            reason := matchday_private.given_up_reason(named, person, choice.program);
        ELSIF choice.is_no_better AND waitlist_position IS NULL THEN
            outcome := 'placed_elsewhere';
            reason := format('%s has a place at %s, and %s is not a higher choice.', person, seat, choice.program);
        ELSIF hold.accepted THEN
            outcome := 'declined';
            reason := format('%s was given up when the place at %s was accepted on %s.', choice.program, seat,
                             matchday_private.plain_time(named, offer.changed_at));
        ELSIF choice.program = hold.held THEN
            outcome := 'pending';
            reason := format('%s is guaranteed a place at %s, unless one is offered at a higher choice.',
                             person, choice.program);
        ELSIF waitlist_position IS NOT NULL THEN
            outcome := choice.outcome;
            reason := format('%s %s is at %s.', choice.reason, person, positions);
        ELSIF choice.outcome IN ('no_seats', 'not_ranked') AND choice.program_rank IS NULL THEN
            outcome := choice.outcome;
            reason := choice.reason;
        ELSIF choice.rank_now = 'Infinity' THEN
            CONTINUE; -- no longer one of their choices
        ELSE
            outcome := 'pending';
            reason := format('%s will be considered for %s the next time that places are given out.',
                             person, choice.program);
        END IF;
        RETURN NEXT;
    END LOOP;
    PERFORM matchday_private.require_visible_input();
END $$;
COMMENT ON FUNCTION matchday.standing(text, text) IS
    'One row for each of an applicant''s choices, as things stand officially, with a reason fit to show the family. '
    'The outcomes are those of explain, and pending for a choice that no official run has decided yet.';
