-- Why an applicant did or did not get each choice in a run.

-- The pools of a program that were open to an applicant.
CREATE OR REPLACE FUNCTION matchday_private.open_pools(run matchday_private.runs, person text, wanted text)
RETURNS matchday_private.pools[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN ARRAY(
        SELECT p FROM matchday_private.pools p
        WHERE (p.run_id, p.program) = (run.run_id, wanted) AND p.reserve = ANY (ARRAY(
            SELECT '' UNION ALL SELECT category FROM matchday_private.frozen_applicant_categories c
            WHERE (c.rule_set_id, c.applicant) = (run.rule_set_id, person) AND coalesce(c.program, wanted) = wanted))
        ORDER BY p.reserve);
END $$;

-- A row for each of an applicant's choices in a run, and for a held seat that they are placed in but did not list.
-- Finding a cutoff means reading everyone placed at the program, so unless with_all_figures is true, cutoffs and
-- program ranks are looked up only for refusals. pool is the pool in which a refused applicant came closest to a seat.
DROP FUNCTION IF EXISTS matchday_private.explain_choices CASCADE; -- schema 10 gave it another result
CREATE OR REPLACE FUNCTION matchday_private.explain_choices(
    run matchday_private.runs, person text, with_all_figures boolean
) RETURNS TABLE (
    program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text,
    pool matchday_private.pools
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    own matchday_private.results;
    hold matchday_private.frozen_holds;
    closed constant text[] := CASE WHEN run.rule_set_id IS NOT NULL THEN matchday_private.closed_in(run) END;
    pools matchday_private.pools[];
    priority matchday.priorities;
    refusal record;
BEGIN
    SELECT * INTO own FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, person);
    SELECT * INTO hold FROM matchday_private.frozen_holds h
    WHERE (h.snapshot_id, h.applicant) = (run.snapshot_id, person);
    FOR program, applicant_rank, program_rank, cutoff, outcome IN
        SELECT entry.program, entry.rank, nullif(entry.group_rank, 0), NULL, NULL
        FROM matchday_private.frozen_applicants a,
             array_remove(CASE WHEN own.program <> ALL (a.programs) THEN ARRAY[own.program] END, NULL) AS unlisted,
             unnest(a.programs || unlisted, a.ranks, own.group_ranks) AS entry (program, rank, group_rank)
        WHERE (a.input_id, a.applicant) = (run.input_id, person) ORDER BY 2, 1
    LOOP
        outcome := matchday_private.settled_outcome(
            program, applicant_rank, own.program, own.applicant_rank, hold.accepted, hold.withdrawn, hold.given_up,
            hold.retained, closed);
        reason := CASE
            WHEN outcome = 'placed'
            THEN format('%s has a place at %s%s.', person, program,
                        CASE WHEN own.step < matchday_private.leftover_step()
                             THEN ', in a seat reserved for ' || own.reserve END)
            WHEN outcome = 'withdrawn' THEN format('The application for %s had been withdrawn.', person)
            WHEN program = hold.retained
            THEN format('%s keeps the place at %s until they accept the one at %s.', person, program, own.program)
            WHEN outcome = 'closed' THEN coalesce(
                (SELECT matchday_private.too_few_sentence(c.program, c.placed, c.minimum) FROM matchday.closures c
                 WHERE (c.run_id, c.program) = (run.run_id, explain_choices.program)),
                format('The office had closed %s, so it had no places.', program))
            WHEN outcome = 'placed_elsewhere'
            THEN format('%s has a place at %s, which the application ranked %s %s.', person, own.program,
                        CASE WHEN own.applicant_rank = applicant_rank THEN 'equally with' ELSE 'above' END, program)
            WHEN program = ANY (hold.given_up)
            THEN format('%s had been given up: by leaving its waiting list, or when an offer there, or at a choice '
                        'ranked at least as high, was declined or not answered in time.', program)
            WHEN outcome = 'declined'
            THEN format('%s was not waiting for %s, because the place at %s had been accepted.',
                        person, program, hold.held)
        END;
        IF outcome IS NULL OR with_all_figures THEN
            pools := matchday_private.open_pools(run, person, program COLLATE "C");
            SELECT coalesce(program_rank, ranks[array_position(applicants, person)])
            INTO program_rank FROM matchday_private.frozen_programs f
            WHERE (f.input_id, f.program) = (run.input_id, explain_choices.program);
            IF outcome IS NULL AND matchday_private.refusal_outcome(pools[1], program_rank) IS NULL THEN
                pool := matchday_private.cap_pool_at(run, program COLLATE "C");
                pools[1] := matchday_private.refusing_pool(
                    pools[1], pool, program_rank, own.program = ANY (pool.programs));
            END IF;
            cutoff := (SELECT max(p.cutoff) FROM unnest(pools) p WHERE p.seats > 0 HAVING count(p.cutoff) = count(*));
        END IF;
        IF outcome = 'placed' AND with_all_figures AND own.group_ranks IS NOT NULL THEN
            priority := matchday_private.priority_in(run, person, program COLLATE "C");
            IF priority.rank IS NOT NULL THEN
                reason := format('%s %s is in %s.', reason, person,
                                 matchday_private.group_in_words(run, priority, cardinality(priority.measures)));
            END IF;
        ELSIF outcome IS NULL THEN
            refusal := matchday_private.refusal(run, pools, own, program_rank);
            outcome := refusal.outcome;
            reason := refusal.reason;
            pool := refusal.closest;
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
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    person constant text COLLATE "C" := applicant;
    in_season constant boolean := run.snapshot_id IS NOT NULL OR run.method = 'waitlist';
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
               SELECT person || ' was at ' || string_agg(
                          matchday_private.position_in_words(reserve, position), ', and ' ORDER BY reserve) || '.'
               FROM matchday_private.waitlists w
               WHERE (w.attempt_id, w.program, w.applicant) = (run.attempt_id, e.program, person)) END)
    FROM matchday_private.explain_choices(run, person, with_all_figures => true) AS e;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(person);
    END IF;
END $$;
COMMENT ON FUNCTION matchday.explain(bigint, text) IS
    'One row for each of an applicant''s choices, with a reason for the office; matchday.standing has the one '
    'for the family. Outcomes: placed, placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie, seats_held, '
    'declined, withdrawn, closed.';
