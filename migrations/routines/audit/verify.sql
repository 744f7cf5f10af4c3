-- Checks a run in plain SQL, in several steps. A step trusts nothing in the stored result except who is placed where,
-- and what another step checks. The steps share no logic with the solver or with explain.

-- Checks that each applicant has one row, at a program that they listed or held, with the right rank and lottery
-- position. Also checks that every holder has their seat or a strictly better one, and that nobody is placed at a
-- choice that they had given up.
CREATE OR REPLACE FUNCTION matchday_private.verify_applicants(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH people AS (
        SELECT applicant, list.applicant IS NOT NULL AS is_known, lottery_number,
               ranks[array_position(programs, program)] AS own_rank,
               CASE WHEN program <> held THEN ranks[array_position(programs, held)] END AS held_rank,
               program, applicant_rank, program_rank, lottery_position, stored.reserve, step, kept,
               held, holds.reserve AS held_reserve, accepted, withdrawn OR program = ANY (given_up) AS has_refused
        FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
        FULL JOIN ((SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored
                   FULL JOIN matchday_private.holds_of(run.snapshot_id) AS holds USING (applicant)) USING (applicant)
    ), judged AS (
        SELECT applicant, program, held, lottery_position, CASE
                   WHEN NOT is_known THEN 'unknown_applicant'
                   WHEN lottery_position IS NULL THEN 'missing_applicant'
                   WHEN program IS NOT NULL AND own_rank IS NULL AND program IS DISTINCT FROM held
                   THEN 'unacceptable_pair'
                   WHEN applicant_rank IS DISTINCT FROM own_rank THEN 'wrong_rank'
                   WHEN program IS NULL AND program_rank IS NOT NULL THEN 'wrong_rank'
                   WHEN kept IS DISTINCT FROM
                        CASE WHEN program = held THEN reserve IS NOT DISTINCT FROM held_reserve END THEN 'wrong_holder'
                   WHEN num_nonnulls(reserve, step) > 0 AND NOT EXISTS (
                       SELECT FROM matchday_private.frozen_reserves f
                       WHERE (f.rule_set_id, f.program, f.category) = (run.rule_set_id, people.program, reserve)
                       OFFSET 0) THEN 'wrong_reserve'
               END AS fault,
               held IS NOT NULL AND program IS DISTINCT FROM held
                   AND (accepted OR own_rank IS NULL OR own_rank >= held_rank) AS is_let_down,
               program IS NOT NULL AND program IS DISTINCT FROM held AND (accepted OR has_refused) AS is_ignored,
               lottery_number,
               CASE WHEN is_known THEN matchday_private.digest(run.seed || ':' || applicant) END AS ticket
        FROM people OFFSET 0 -- so that the lists are not carried through the sort
    ), drawn AS (
        SELECT *, CASE WHEN NOT (SELECT matchday_private.has_rule(run, 'families')) -- else verify_draw checks it
                       THEN row_number() OVER (ORDER BY lottery_number, ticket) END AS row_number
        FROM judged
    )
    SELECT finding.problem, applicant, finding.program
    FROM drawn, LATERAL (VALUES
        (coalesce(fault, CASE WHEN lottery_position <> row_number THEN 'wrong_lottery_position' END), program),
        (CASE WHEN is_let_down THEN 'broken_promise' END, held),
        (CASE WHEN is_ignored THEN 'answer_ignored' END, program)) AS finding (problem, program)
    WHERE fault IS NOT NULL OR lottery_position <> row_number OR is_let_down OR is_ignored;
END;

-- Checks that retained_seats has exactly the retained seats whose holders are placed elsewhere.
CREATE OR REPLACE FUNCTION matchday_private.verify_retained(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'wrong_holder', applicant, coalesce(owed.program, stored.program)
    FROM (SELECT applicant, retained AS program, place.lottery_position,
                 CASE WHEN retained = held THEN h.reserve ELSE retained_reserve END AS reserve
          FROM matchday_private.hold_changes h, LATERAL (
              SELECT program, lottery_position FROM matchday_private.results r
              WHERE (r.attempt_id, r.applicant) = (run.attempt_id, h.applicant) OFFSET 0) AS place
          WHERE snapshot_id = run.snapshot_id AND retained IS NOT NULL
            AND place.program IS DISTINCT FROM retained) AS owed
    FULL JOIN (SELECT * FROM matchday_private.retained_seats WHERE attempt_id = run.attempt_id) AS stored
        USING (applicant)
    WHERE (owed.program, owed.lottery_position, owed.reserve IS NOT DISTINCT FROM stored.reserve)
          IS DISTINCT FROM (stored.program, stored.lottery_position, stored.kept);
END;

-- Every claim on a seat: each applicant's place, and each program that they would rather have and have not given up. A
-- newcomer is an applicant who is placed at a program where they held no seat. It trusts applicant_rank and kept, which
-- verify_applicants checks.
--
-- The SET clause keeps the function from being inlined. The planner would then estimate millions of rows, and hash the
-- programs' lists instead.
CREATE OR REPLACE FUNCTION matchday_private.claims(run matchday_private.runs)
RETURNS TABLE (applicant text, program text, claim text, stored_rank numeric, drawn integer)
LANGUAGE sql STABLE ROWS 10 SET work_mem = '32MB'
BEGIN ATOMIC
    WITH stored AS NOT MATERIALIZED (
        SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id
    ), wishes AS (
        SELECT applicant, lottery_position, coalesce(applicant_rank, 'Infinity') AS own_rank, given_up, retained,
               unnest(programs) AS program, unnest(ranks) AS rank
        FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
        LEFT JOIN stored USING (applicant)
        LEFT JOIN (SELECT * FROM matchday_private.hold_changes WHERE snapshot_id = run.snapshot_id) AS answers
            USING (applicant)
        WHERE (accepted OR withdrawn) IS NOT TRUE AND coalesce(applicant_rank, 'Infinity') > ANY (ranks)
    )
    SELECT applicant, program, CASE WHEN kept IS NULL THEN 'newcomer' ELSE 'holder' END, program_rank, lottery_position
    FROM stored WHERE num_nonnulls(program) = 1
    UNION ALL
    SELECT applicant, program, 'holder', program_rank, lottery_position
    FROM matchday_private.retained_seats WHERE attempt_id = run.attempt_id
    UNION ALL
    SELECT applicant, program, 'waiting', NULL, lottery_position
    FROM wishes WHERE rank < own_rank AND (program = ANY (given_up) OR program = retained) IS NOT TRUE;
END;

-- Checks that each program takes only newcomers whom it ranks, within its capacity, and none in place of an applicant
-- with a better claim. Also checks that its waiting list is the remaining claims, in order. A closed program ranks
-- nobody.
--
-- For a program with reserves or a cap, verify_reserves or verify_caps compares the claims instead. The ranks from
-- priority groups are trusted here, and checked by verify_priorities.
CREATE OR REPLACE FUNCTION matchday_private.verify_stability(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH priorities AS (
        SELECT * FROM matchday_private.program_ranks_in(run) WHERE program NOT IN (
            SELECT program FROM matchday_private.frozen_closed_programs WHERE rule_set_id = run.rule_set_id
            UNION ALL SELECT program FROM matchday.closures WHERE run_id = run.run_id)
    ), claims AS MATERIALIZED (
        SELECT applicant COLLATE "C", program COLLATE "C", claim, rank, stored_rank, drawn
        FROM matchday_private.claims(run) LEFT JOIN priorities USING (applicant, program)
    ), admitted AS (
        SELECT program, count(*) AS placed, count(*) FILTER (WHERE claim = 'holder') AS holders,
               max(ARRAY[rank, drawn]) FILTER (WHERE claim = 'newcomer') AS last
        FROM claims WHERE claim <> 'waiting' GROUP BY 1
    ), occupancy AS MATERIALIZED (
        SELECT program, capacity, coalesce(placed, 0) AS placed, holders, last[1] AS last_rank, last[2] AS last_drawn,
               EXISTS (SELECT FROM matchday_private.frozen_reserves f
                       WHERE (f.rule_set_id, f.program) = (run.rule_set_id, programs.program) OFFSET 0)
               OR EXISTS (SELECT FROM matchday_private.frozen_shared_cap_programs f
                          WHERE (f.rule_set_id, f.program) = (run.rule_set_id, programs.program)
                          OFFSET 0) AS is_weighed_elsewhere
        FROM (SELECT * FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS programs
        LEFT JOIN admitted USING (program)
    ), waiting AS (
        SELECT applicant, program, rank, drawn,
               row_number() OVER (PARTITION BY program ORDER BY rank, drawn) AS position
        FROM claims WHERE claim = 'waiting' AND rank IS NOT NULL
    )
    SELECT CASE WHEN claim = 'newcomer' AND rank IS NULL THEN 'unacceptable_pair'
                WHEN claim <> 'waiting' THEN CASE WHEN stored_rank IS DISTINCT FROM rank THEN 'wrong_rank' END
                WHEN rank IS NULL OR is_weighed_elsewhere THEN NULL
                WHEN placed < capacity OR rank < last_rank THEN 'blocking_pair'
                WHEN rank = last_rank AND drawn < last_drawn AND (SELECT matchday_private.follows_draw(run.method))
                THEN 'lottery_order_broken' END, applicant, program
    FROM claims JOIN occupancy USING (program)
    UNION ALL
    SELECT 'overfull_program', NULL, program FROM occupancy WHERE placed > greatest(capacity, holders)
    UNION ALL
    SELECT 'wrong_waitlist', NULL, program
    FROM waiting FULL JOIN (SELECT * FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id
                            AND (reserve = '' OR NOT (SELECT matchday_private.has_rule(run, 'reserves')))
                           ) AS stored USING (program, position)
    WHERE (waiting.applicant, waiting.rank, drawn) IS DISTINCT FROM (stored.applicant, stored.rank, lottery_position);
END;

-- Checks the result, the history and the hold snapshot against their stored hashes and counts.
CREATE OR REPLACE FUNCTION matchday_private.verify_result_hashes(run matchday_private.runs, as_on_macos boolean)
RETURNS TABLE (problem text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT unnest(array_remove(ARRAY[
        CASE WHEN result_hash IS DISTINCT FROM run.result_hash THEN 'result_hash_mismatch' END,
        CASE WHEN history_hash IS DISTINCT FROM run.history_hash THEN 'history_hash_mismatch' END,
        CASE WHEN placed IS DISTINCT FROM run.placed OR placed > run.upper_bound THEN 'wrong_count' END], NULL))
    FROM matchday_private.summarize_results(run.attempt_id, as_on_macos)
    UNION ALL
    SELECT 'wrong_count' WHERE CASE WHEN matchday_private.counts_choices(run.method)
        THEN (run.least_choice_sum <= run.choice_sum AND run.choice_sum = (
                  SELECT coalesce(sum(choice * applicants), 0) FROM matchday.choice_profile WHERE run_id = run.run_id)
             ) IS NOT TRUE
        ELSE num_nonnulls(run.choice_sum, run.least_choice_sum) > 0 END
    UNION ALL
    SELECT 'input_hash_mismatch' FROM matchday_private.hold_snapshots
    WHERE snapshot_id = run.snapshot_id AND (holds_hash, holders) IS DISTINCT FROM (
        SELECT (encode(sha256(string_agg(matchday_private.hold_digest(
                    applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve),
                    '' ORDER BY applicant COLLATE "C")), 'hex'), count(held)::integer)
        FROM matchday_private.holds_of(run.snapshot_id));
END;

-- Checks the frozen lists and rules against their stored hashes.
CREATE OR REPLACE FUNCTION matchday_private.verify_input_hash(run matchday_private.runs, as_on_macos boolean)
RETURNS TABLE (problem text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'input_hash_mismatch' FROM matchday_private.inputs
    WHERE input_id = run.input_id AND input_hash <> matchday_private.input_hash(
        (SELECT string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks, as_on_macos), ''
                           ORDER BY applicant)
         FROM matchday_private.frozen_applicants WHERE input_id = run.input_id),
        (SELECT string_agg(matchday_private.list_digest(program, capacity, applicants, ranks, as_on_macos), ''
                           ORDER BY program)
         FROM matchday_private.frozen_programs WHERE input_id = run.input_id))
    UNION ALL
    SELECT 'input_hash_mismatch' FROM matchday_private.rule_sets
    WHERE rule_set_id = run.rule_set_id AND rules_hash <> (
        SELECT matchday_private.rules_hash(array_agg(table_name), array_agg(digests))
        FROM (SELECT table_name, string_agg(matchday_private.digest(fields::text), '' ORDER BY fields) AS digests
              FROM matchday_private.frozen_rules WHERE rule_set_id = run.rule_set_id GROUP BY table_name) AS tables);
END;

-- Runs one whole step, so that a parallel worker can take it. On two cores that saves a third of the time. A hash that
-- does not match is computed again as schema 6 on macOS would have computed it.
CREATE OR REPLACE FUNCTION matchday_private.verify_step(run matchday_private.runs, step text)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE plpgsql STABLE PARALLEL SAFE COST 1e9 ROWS 1
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '8MB' SET max_parallel_workers_per_gather = 0
SET enable_nestloop = off SET enable_mergejoin = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    altered text[];
BEGIN
    CASE step
    WHEN 'applicants' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_applicants(run);
        RETURN QUERY SELECT * FROM matchday_private.verify_retained(run);
    WHEN 'stability' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_stability(run) AS f WHERE f.problem IS NOT NULL;
    WHEN 'reserves' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_reserves(run) AS f WHERE f.problem IS NOT NULL;
    WHEN 'priorities' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_priorities(run);
    WHEN 'caps' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_caps(run);
    WHEN 'minimums' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_minimums(run);
    WHEN 'draw' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_draw(run);
    WHEN 'result hashes' THEN
        altered := ARRAY(SELECT * FROM matchday_private.verify_result_hashes(run, false));
        RETURN QUERY SELECT f.problem, NULL, NULL FROM matchday_private.verify_result_hashes(run, true) AS f
        WHERE altered <> '{}' AND f.problem = ANY (altered);
    WHEN 'input hash' THEN
        altered := ARRAY(SELECT * FROM matchday_private.verify_input_hash(run, false));
        RETURN QUERY SELECT f.problem, NULL, NULL FROM matchday_private.verify_input_hash(run, true) AS f
        WHERE altered <> '{}';
    END CASE;
END $$;

CREATE OR REPLACE FUNCTION matchday.verify(run_id bigint)
RETURNS TABLE (problem text, applicant text, program text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET plan_cache_mode = force_custom_plan SET parallel_setup_cost = 1000 AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    has_reserves constant boolean := matchday_private.has_rule(run, 'reserves');
    has_groups constant boolean := matchday_private.has_rule(run, 'priority_groups');
    has_families constant boolean := matchday_private.has_rule(run, 'families');
    has_caps constant boolean := matchday_private.has_rule(run, 'shared_caps');
    has_minimums constant boolean := matchday_private.has_rule(run, 'minimum_intakes')
                                     OR EXISTS (SELECT FROM matchday.closures c WHERE c.run_id = run.run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    IF run.pairs < 50000 THEN -- starting parallel workers would take longer than the steps
        PERFORM set_config('parallel_setup_cost', '1e20', true);
    END IF;
    RETURN QUERY
    SELECT DISTINCT problem, applicant COLLATE "C", program COLLATE "C" FROM (
        SELECT * FROM matchday_private.verify_step(run, 'priorities') WHERE has_groups
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'reserves') WHERE has_reserves
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'draw') WHERE has_families
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'caps') WHERE has_caps
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'minimums') WHERE has_minimums
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'stability')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'applicants')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'result hashes')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'input hash')
    ) AS findings ORDER BY 1, 2, 3;
END $$;
COMMENT ON FUNCTION matchday.verify(bigint) IS
    'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';
