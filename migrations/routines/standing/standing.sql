-- The current state of an application, in words for the family. It reads the official run and what has happened since.
-- It never reads an unpublished run, and never names another applicant.

-- An applicant's choices and seats under their current names, each with its outcome in the official run.
CREATE OR REPLACE FUNCTION matchday_private.choices_today(
    official matchday_private.official_runs, run matchday_private.runs, named text, person text, seats text[]
) RETURNS TABLE (
    program text, outcome text, reason text, program_rank numeric, pool matchday_private.pools,
    rank_then numeric, rank_now numeric
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, matched.outcome, matched.reason, matched.program_rank, matched.pool,
           coalesce(matched.applicant_rank, 'Infinity'), coalesce(today.rank, 'Infinity')
    FROM (SELECT coalesce(official.renamed_programs ->> program, program) COLLATE "C" AS program,
                 outcome, reason, program_rank, applicant_rank, pool
          FROM matchday_private.explain_choices(
              run, matchday_private.former_name(official.renamed_applicants, person), with_all_figures => false)
         ) AS matched
    FULL JOIN (SELECT program, rank FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person))
        AS today USING (program)
    FULL JOIN (SELECT DISTINCT unnest(array_remove(seats, NULL)) COLLATE "C" AS program) AS promised USING (program);
END;

CREATE OR REPLACE FUNCTION matchday.standing(round text, applicant text)
RETURNS TABLE (program text, outcome text, waitlist_position integer, reason text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_column
DECLARE
    most_sentences constant integer := 4;
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    zone constant text := matchday_private.zone_of(named);
    closing constant timestamptz := (SELECT lists_close_at FROM matchday.season_rules r WHERE r.round = named);
    closed constant text[] COLLATE "C" := ARRAY(SELECT c.program FROM matchday.closed_programs c WHERE c.round = named);
    has_minimums constant boolean := EXISTS (SELECT FROM matchday.minimum_intakes m WHERE m.round = named);
    official matchday_private.official_runs;
    run matchday_private.runs;
    hold matchday_private.holds;
    offer matchday_private.offers;
    own record;            -- the applicant's result in the official run
    seat text COLLATE "C"; -- the program of their current offer or published place
    corrected text[] COLLATE "C";
    choice record;
    correction text;
    too_few text;
    positions text;
    sentences text[];
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_applicant(named, person);
    SELECT * INTO official FROM matchday_private.official_runs WHERE round = named;
    SELECT * INTO run FROM matchday_private.runs WHERE run_id = official.run_id;
    SELECT program, reserve, lottery_position INTO own FROM matchday_private.official_places
    WHERE (round, applicant) = (named, person);
    SELECT * INTO hold FROM matchday_private.holds WHERE (round, applicant) = (named, person);
    seat := hold.offered;
    IF seat IS NULL AND NOT official.made_offers THEN
        SELECT program INTO seat FROM matchday_private.published_places WHERE (round, applicant) = (named, person);
    END IF;
    corrected := ARRAY(SELECT program FROM matchday_private.timeline WHERE (round, applicant) = (named, person)
                       AND event IN ('rescinded', 'recalled', 'restored', 'reopened', 'extended', 'renamed', 'undone'));

    FOR choice IN
        WITH choices AS (
            SELECT * FROM matchday_private.choices_today(official, run, named, person,
                                                         ARRAY[seat, hold.held, hold.retained])
        )
        -- A choice counts as no better than the seat only if the applicant's current list says so too.
        SELECT c.*, c.rank_now >= held.rank_now
                    AND (c.rank_then >= held.rank_then OR seat IS DISTINCT FROM own.program) AS is_no_better
        FROM choices c LEFT JOIN choices held ON held.program = seat
        ORDER BY c.rank_now, c.rank_then, c.program COLLATE "C"
    LOOP
        program := choice.program;
        waitlist_position := NULL;
        correction := NULL;
        IF corrected <> '{}' THEN
            correction := matchday_private.correction_sentence(named, person, choice.program, zone);
        END IF;
        IF has_minimums THEN
            too_few := (SELECT matchday_private.too_few_sentence(program, placed, minimum)
                        FROM matchday_private.official_closures WHERE (round, program) = (named, choice.program));
        END IF;
        IF choice.outcome IN ('no_seats', 'seats_held', 'below_cutoff', 'lost_tie') THEN
            SELECT min(position) FILTER (WHERE reserve = ''),
                   string_agg(matchday_private.ordinal(position) || CASE reserve
                       WHEN '' THEN ' on the waiting list for ' || choice.program
                       ELSE ' for its seats reserved for ' || reserve END, ', and ' ORDER BY reserve)
            INTO waitlist_position, positions FROM matchday_private.live_waitlists
            WHERE (round, program, applicant) = (named, choice.program, person);
        END IF;

        IF hold.withdrawn THEN
            outcome := 'withdrawn';
            sentences := (
                SELECT ARRAY[format('The application for %s was withdrawn on %s.', person,
                                    matchday_private.plain_time(named, withdrawn_at)),
                             CASE WHEN hold.guaranteed = ANY (forfeited) AND hold.guaranteed <> ALL (given_up || closed)
                                  THEN format('That also gave up the guaranteed place at %s.', hold.guaranteed) END]
                FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person));
        ELSIF choice.program IN (hold.offered, hold.retained) THEN
            outcome := 'placed';
            SELECT * INTO offer FROM matchday_private.offers
            WHERE (round, applicant, program) = (named, person, choice.program) AND stands;
            sentences := matchday_private.offer_sentences(offer, hold, zone, correction);
        ELSIF choice.program = seat THEN
            outcome := 'placed';
            sentences := ARRAY[format('%s has a place at %s%s.', person, seat,
                                      substring(choice.reason FROM ', in a seat reserved for .*(?=\.$)')), correction];
        ELSIF choice.program = ANY (closed) AND choice.program IS DISTINCT FROM hold.held THEN
            outcome := 'closed';
            sentences := matchday_private.closed_sentences(named, person, choice.program, zone);
        ELSIF too_few IS NOT NULL AND choice.program IS DISTINCT FROM hold.held THEN
            outcome := 'closed';
            sentences := ARRAY[too_few];
        ELSIF choice.program = ANY (hold.given_up) THEN
            outcome := 'declined';
            sentences := matchday_private.given_up_sentences(hold, choice.program);
        ELSIF choice.is_no_better AND waitlist_position IS NULL THEN
            outcome := 'placed_elsewhere';
            sentences := ARRAY[format('%s has a place at %s, and %s is not a higher choice.',
                                      person, seat, choice.program), correction];
        ELSIF hold.accepted THEN
            outcome := 'declined';
            sentences := ARRAY[
                format('%s is not waiting for %s, because the place at %s has been accepted.',
                       person, choice.program, seat),
                CASE WHEN (closing < now()) IS NOT TRUE AND choice.rank_now < 'Infinity'
                     THEN 'To wait for it, change that answer to accept and wait.' END, correction];
        ELSIF choice.program = hold.held THEN
            outcome := 'pending';
            sentences := ARRAY[format('%s is guaranteed a place at %s, unless one is offered at a higher choice.',
                                      person, choice.program), correction];
        ELSIF waitlist_position IS NOT NULL OR choice.outcome IN ('no_seats', 'not_ranked')
              AND choice.program_rank IS NULL
              AND matchday_private.rank_today(named, person, choice.program) IS NULL THEN
            outcome := choice.outcome;
            sentences := matchday_private.refusal_sentences(
                official, run, choice.pool, choice.outcome, person, choice.program_rank, own.lottery_position,
                matchday_private.plain_day(zone, official.published_at));
            IF waitlist_position IS NULL THEN
                sentences := sentences || correction;
            ELSIF closing < now() THEN
                waitlist_position := NULL;
                sentences := ARRAY[format('The waiting list for %s closed on %s.', choice.program,
                                          matchday_private.plain_time(named, closing)), correction] || sentences;
            ELSE
                sentences := ARRAY[
                    CASE WHEN choice.rank_now = 'Infinity'
                         THEN format('%s was %s, but no longer has it as a choice.', person, positions)
                         ELSE format('%s is %s.', person, positions) END,
                    correction,
                    'The list closes on ' || matchday_private.plain_time(named, nullif(closing, 'infinity')) || '.'
                ] || sentences;
            END IF;
        ELSIF choice.rank_now = 'Infinity' THEN
            CONTINUE; -- no longer one of their choices
        ELSE
            outcome := 'pending';
            sentences := ARRAY[correction, CASE
                WHEN closing < now() THEN format('The waiting list for %s closed on %s.', choice.program,
                                                 matchday_private.plain_time(named, closing))
                ELSE format('%s will be considered for %s the next time that places are given out.',
                            person, choice.program) END,
                (SELECT 'The answer that was given will count if the next offers give the same place.'
                 FROM matchday_private.offers
                 WHERE (round, applicant, program) = (named, person, choice.program) AND is_set_aside LIMIT 1)];
        END IF;
        reason := array_to_string((array_remove(sentences, NULL))[:most_sentences], ' ');
        RETURN NEXT;
    END LOOP;
    PERFORM matchday_private.require_visible_input();
END $$;
COMMENT ON FUNCTION matchday.standing(text, text) IS
    'One row for each of an applicant''s choices, by the official run and what has happened since, with a reason fit '
    'to show the family. The outcomes are those of explain, and pending for a choice that no official run has decided '
    'yet.';
