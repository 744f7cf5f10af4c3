-- A run checked in plain SQL, one question at a time. The steps take from the stored result only who is placed where,
-- or what an earlier step has checked. They share nothing with the solver or with explain.

-- Is there one row for each applicant, at a program that they listed, with their own rank and lottery position?
CREATE OR REPLACE FUNCTION matchday_private.verify_rows(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH drawn AS (
        SELECT applicant, programs, ranks,
               row_number() OVER (ORDER BY lottery_number, matchday_private.digest(run.seed || ':' || applicant))
        FROM matchday_private.frozen_applicants WHERE input_id = run.input_id
    ), people AS (
        SELECT *, ranks[array_position(programs, program)] AS own_rank
        FROM drawn FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored
            USING (applicant)
    )
    SELECT CASE WHEN row_number IS NULL THEN 'unknown_applicant'
                WHEN lottery_position IS NULL THEN 'missing_applicant'
                WHEN program IS NOT NULL AND own_rank IS NULL THEN 'unacceptable_pair'
                WHEN applicant_rank IS DISTINCT FROM own_rank THEN 'wrong_rank'
                WHEN program IS NULL AND program_rank IS NOT NULL THEN 'wrong_rank'
                WHEN lottery_position <> row_number THEN 'wrong_lottery_position' END, applicant, program
    FROM people;
END;

-- Each applicant's place, and every program that they would rather have, with the rank that it gives them.
CREATE OR REPLACE FUNCTION matchday_private.claims(run matchday_private.runs)
RETURNS TABLE (applicant text, program text, is_place boolean, rank numeric, stored_rank numeric, drawn integer)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH choices AS (
        SELECT applicant, stored.program AS place, stored.program_rank, stored.lottery_position,
               ranks[array_position(programs, stored.program)] AS own_rank,
               unnest(programs) AS program, unnest(ranks) AS rank
        FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
        LEFT JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored USING (applicant)
    ), priorities AS (
        SELECT program, unnest(applicants) AS applicant, unnest(ranks) AS rank
        FROM matchday_private.frozen_programs WHERE input_id = run.input_id
    )
    SELECT applicant, program, program IS NOT DISTINCT FROM place, priorities.rank, program_rank, lottery_position
    FROM choices LEFT JOIN priorities USING (applicant, program)
    WHERE program = place OR choices.rank < coalesce(own_rank, 'Infinity');
END;

-- Does each program hold only those whom it ranks, within its capacity, and nobody in place of a better claim?
CREATE OR REPLACE FUNCTION matchday_private.verify_stability(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH claims AS MATERIALIZED (
        SELECT * FROM matchday_private.claims(run)
    ), seated AS (
        SELECT program, count(*) AS placed FROM matchday_private.results WHERE attempt_id = run.attempt_id GROUP BY 1
    ), last_admitted AS (
        SELECT program, max(ARRAY[rank, drawn]) AS last FROM claims WHERE is_place GROUP BY 1
    ), intakes AS MATERIALIZED (
        SELECT program, capacity, coalesce(placed, 0) AS placed, last[1] AS last_rank, last[2] AS last_drawn
        FROM (SELECT * FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS programs
        LEFT JOIN seated USING (program) LEFT JOIN last_admitted USING (program)
    )
    SELECT CASE WHEN is_place AND rank IS NULL THEN 'unacceptable_pair'
                WHEN is_place THEN CASE WHEN stored_rank IS DISTINCT FROM rank THEN 'wrong_rank' END
                WHEN rank IS NULL THEN NULL
                WHEN placed < capacity OR rank < last_rank THEN 'blocking_pair'
                WHEN run.method = 'lottery' AND rank = last_rank AND drawn < last_drawn THEN 'lottery_order_broken' END,
           applicant, program
    FROM claims JOIN intakes USING (program)
    UNION ALL
    SELECT 'overfull_program', NULL, program FROM intakes WHERE placed > capacity;
END;

-- Are the input, the result and the history still as they were written?
CREATE OR REPLACE FUNCTION matchday_private.verify_hashes(run matchday_private.runs)
RETURNS TABLE (problem text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT unnest(ARRAY[
        CASE WHEN result_hash IS DISTINCT FROM run.result_hash THEN 'result_hash_mismatch' END,
        CASE WHEN history_hash IS DISTINCT FROM run.history_hash THEN 'history_hash_mismatch' END,
        CASE WHEN placed IS DISTINCT FROM run.placed OR placed > run.upper_bound THEN 'wrong_count' END])
    FROM matchday_private.summarize_results(run.attempt_id)
    UNION ALL
    SELECT 'input_hash_mismatch' FROM matchday_private.inputs
    WHERE input_id = run.input_id AND input_hash <> matchday_private.input_hash(
        (SELECT string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks), ''
                           ORDER BY applicant)
         FROM matchday_private.frozen_applicants WHERE input_id = run.input_id),
        (SELECT string_agg(matchday_private.list_digest(program, capacity, applicants, ranks), '' ORDER BY program)
         FROM matchday_private.frozen_programs WHERE input_id = run.input_id));
END;

CREATE OR REPLACE FUNCTION matchday.verify(run_id bigint)
RETURNS TABLE (problem text, applicant text, program text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_nestloop = off SET enable_mergejoin = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
BEGIN
    RETURN QUERY
    SELECT DISTINCT problem, applicant COLLATE "C", program COLLATE "C" FROM (
        SELECT * FROM matchday_private.verify_rows(run)
        UNION ALL SELECT * FROM matchday_private.verify_stability(run)
        UNION ALL SELECT problem, NULL, NULL FROM matchday_private.verify_hashes(run)
    ) AS findings
    WHERE problem IS NOT NULL ORDER BY 1, 2, 3;
END $$;
COMMENT ON FUNCTION matchday.verify(bigint) IS
    'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';
