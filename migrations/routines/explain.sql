-- Why an applicant did or did not get each choice. The sentences go to families.

-- What happened to one choice that the applicant would rather have had. NULL means that the run is not stable.
CREATE OR REPLACE FUNCTION matchday_private.refusal_outcome(intake matchday_private.intakes, rank numeric) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN intake.capacity = 0 THEN 'no_seats'
    WHEN rank IS NULL THEN 'not_ranked'
    WHEN intake.placed < intake.capacity OR rank < intake.newcomer_rank THEN NULL
    WHEN rank < intake.cutoff OR intake.placed - intake.held_unranked < intake.capacity THEN 'seats_held'
    WHEN rank > intake.cutoff THEN 'below_cutoff'
    ELSE 'lost_tie'
END;

-- What settled a tie for a program's last seats.
CREATE OR REPLACE FUNCTION matchday_private.tie_reason(
    method text, intake matchday_private.intakes, own matchday_private.results
) RETURNS text LANGUAGE sql STABLE
RETURN concat_ws(' ',
    CASE WHEN intake.cutoff = ANY (intake.holder_ranks)
         THEN 'Seats that had already been promised to some of them are never taken back.' END,
    CASE WHEN intake.newcomer_rank IS DISTINCT FROM intake.cutoff THEN NULL
         WHEN method IN ('lottery', 'waitlist')
         THEN format('The lottery decided among %s: %s had position %s, and the last one admitted had position %s.',
                     CASE WHEN intake.cutoff = ANY (intake.holder_ranks) THEN 'the others' ELSE 'them' END,
                     own.applicant, own.lottery_position, intake.newcomer_position)
         ELSE format('The matching method chose among them. Two things can decide such a tie: what lets more '
                     'applicants be placed, which may favour someone with fewer other choices, and the lottery '
                     'order, in which %s had position %s.', own.applicant, own.lottery_position)
    END);

-- A rank as the office would write it, such as 71.5 or 850 metres.
CREATE OR REPLACE FUNCTION matchday_private.measured(unit matchday.run_rank_units, rank numeric) RETURNS text
LANGUAGE sql STABLE
RETURN CASE WHEN unit.higher_is_better THEN -rank ELSE rank END
    || CASE WHEN unit.unit = '%' THEN '%' ELSE coalesce(' ' || unit.unit, '') END;

-- How an applicant who was refused compares with the last one admitted.
CREATE OR REPLACE FUNCTION matchday_private.cutoff_reason(
    intake matchday_private.intakes, unit matchday.run_rank_units, person text, rank numeric
) RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN unit.measure IS NULL THEN format(
        '%s filled every seat with applicants it ranked %s or better. ', intake.program, intake.cutoff) || format(
        CASE WHEN rank > intake.cutoff THEN 'It ranked %s at %s, and a lower number comes first.'
             ELSE 'It also ranked %s at %s, but more applicants shared that rank than there were seats left.' END,
        person, rank)
    WHEN intake.cutoff = unit.unranked_at THEN format(
        '%s filled every seat. It has no %s for %s, and such applicants outnumbered the seats that the others left.',
        intake.program, unit.measure, person)
    ELSE format(
        '%s filled every seat with applicants whose %s was %s or %s. ', intake.program, unit.measure,
        matchday_private.measured(unit, intake.cutoff), CASE WHEN unit.higher_is_better THEN 'more' ELSE 'less' END
    ) || format(
        CASE WHEN rank = unit.unranked_at THEN 'It has no %1$s for %2$s, and such applicants come last.'
             WHEN rank > intake.cutoff THEN 'The %1$s for %2$s was %3$s, and a %4$s %1$s comes first.'
             ELSE 'The %1$s for %2$s was also %3$s, but more applicants had that %1$s than there were seats left.' END,
        unit.measure, person, matchday_private.measured(unit, rank),
        CASE WHEN unit.higher_is_better THEN 'higher' ELSE 'lower' END)
END;

CREATE OR REPLACE FUNCTION matchday_private.refusal_reason(
    outcome text, method text, intake matchday_private.intakes, unit matchday.run_rank_units,
    own matchday_private.results, rank numeric
) RETURNS text LANGUAGE sql STABLE
RETURN CASE outcome
    WHEN 'no_seats' THEN format(
        CASE WHEN intake.held > 0 THEN '%s had no seats for anyone who had not already been promised one.'
             ELSE '%s had no seats in this round.' END, intake.program)
    WHEN 'not_ranked' THEN format(
        '%s did not rank %s, and can admit only applicants whom it has ranked.', intake.program, own.applicant)
    WHEN 'seats_held' THEN format(
        '%s was full. It ranks %s ahead of someone who has a seat there, but that seat was promised earlier, '
        'and a promised seat is never taken back.', intake.program, own.applicant)
    WHEN 'below_cutoff' THEN matchday_private.cutoff_reason(intake, unit, own.applicant, rank)
    WHEN 'lost_tie' THEN concat_ws(' ', matchday_private.cutoff_reason(intake, unit, own.applicant, rank),
                                   matchday_private.tie_reason(method, intake, own))
END;

-- A row for each of an applicant's choices in a run, and for a held seat that they end in but did not list.
CREATE OR REPLACE FUNCTION matchday_private.explain_choices(run matchday_private.runs, person text)
RETURNS TABLE (program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    own matchday_private.results;
    hold matchday_private.frozen_holds;
    intake matchday_private.intakes;
    unit matchday.run_rank_units;
BEGIN
    SELECT * INTO own FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, person);
    SELECT * INTO hold FROM matchday_private.frozen_holds h WHERE (h.season_id, h.applicant) = (run.season_id, person);
    FOR program, applicant_rank IN
        SELECT entry.* FROM matchday_private.frozen_applicants a,
             unnest(a.programs || CASE WHEN own.program <> ALL (a.programs) THEN ARRAY[own.program] END,
                    a.ranks) AS entry
        WHERE (a.input_id, a.applicant) = (run.input_id, person) ORDER BY 2, 1
    LOOP
        SELECT * INTO intake FROM matchday_private.intakes i
        WHERE (i.run_id, i.program) = (run.run_id, explain_choices.program);
        program_rank := intake.ranks[array_position(intake.applicants, person)];
        cutoff := intake.cutoff;
        IF program = own.program THEN
            outcome := 'placed';
            reason := format('%s has a place at %s.', person, program);
        ELSIF hold.withdrawn THEN
            outcome := 'withdrawn';
            reason := format('The application for %s had been withdrawn.', person);
        ELSIF program = ANY (hold.given_up) THEN
            outcome := 'declined';
            reason := format('%s was given up when an offer there, or at a choice ranked at least as high, '
                             'was declined or not answered in time.', program);
        ELSIF own.applicant_rank <= applicant_rank THEN
            outcome := 'placed_elsewhere';
            reason := format('%s has a place at %s, which the application ranked %s %s.', person, own.program,
                             CASE WHEN own.applicant_rank = applicant_rank THEN 'equally with' ELSE 'above' END,
                             program);
        ELSIF hold.accepted THEN
            outcome := 'declined';
            reason := format('%s was given up when the place at %s was accepted.', program, hold.held);
        ELSE
            SELECT * INTO unit FROM matchday.run_rank_units u
            WHERE u.run_id = run.run_id AND (u.program = explain_choices.program OR u.program IS NULL)
            ORDER BY u.program LIMIT 1;
            outcome := matchday_private.refusal_outcome(intake, program_rank);
            reason := matchday_private.refusal_reason(outcome, run.method, intake, unit, own, program_rank);
        END IF;
        IF outcome IS NULL THEN
            RAISE data_corrupted USING MESSAGE = format(
                'run %s is not stable: %L should have had a seat at %L; see matchday.verify',
                run.run_id, person, program);
        END IF;
        RETURN NEXT;
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION matchday.explain(run_id bigint, applicant text)
RETURNS TABLE (program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET enable_seqscan = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    person constant text COLLATE "C" := applicant;
    in_season constant boolean := run.season_id IS NOT NULL OR run.method = 'waitlist';
BEGIN
    PERFORM matchday_private.require_grants();
    IF NOT EXISTS (SELECT FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, person))
    THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in run %s; names are matched exactly, and matchday.run_applicants lists them',
            person, run_id);
    END IF;
    RETURN QUERY
    SELECT e.program, e.applicant_rank, e.program_rank, e.cutoff, e.outcome, concat_ws(' ', e.reason,
           CASE WHEN in_season AND e.outcome IN ('no_seats', 'seats_held', 'below_cutoff', 'lost_tie') THEN (
               SELECT format('%s was at position %s on its waiting list.', person, w.position) FROM matchday.waitlists w
               WHERE (w.run_id, w.program, w.applicant) = (run.run_id, e.program, person)) END)
    FROM matchday_private.explain_choices(run, person) AS e;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(person);
    END IF;
END $$;
COMMENT ON FUNCTION matchday.explain(bigint, text) IS
    'One row for each of an applicant''s choices, with a reason fit to send to a family. Outcomes: placed, '
    'placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie, seats_held, declined, withdrawn.';
