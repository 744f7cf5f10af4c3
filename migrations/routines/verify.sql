-- A run checked in plain SQL, one question at a time. The steps take from the stored result only who is placed where,
-- or what an earlier step has checked. They share nothing with the solver or with explain.

-- Is there one row for each applicant, at a program that they listed or held, with their rank and lottery position?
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
        LEFT JOIN (SELECT applicant, held, reserve AS held_reserve FROM matchday_private.frozen_holds
                   WHERE season_id = run.season_id) AS holds USING (applicant)
    )
    SELECT CASE WHEN row_number IS NULL THEN 'unknown_applicant'
                WHEN lottery_position IS NULL THEN 'missing_applicant'
                WHEN program IS NOT NULL AND own_rank IS NULL AND program IS DISTINCT FROM held THEN 'unacceptable_pair'
                WHEN applicant_rank IS DISTINCT FROM own_rank THEN 'wrong_rank'
                WHEN program IS NULL AND program_rank IS NOT NULL THEN 'wrong_rank'
                WHEN kept IS DISTINCT FROM CASE WHEN program = held THEN reserve IS NOT DISTINCT FROM held_reserve END
                THEN 'wrong_holder'
                WHEN num_nonnulls(reserve, step) > 0 AND NOT EXISTS (
                    SELECT FROM matchday_private.frozen_reserves f
                    WHERE (f.reserve_set_id, f.program, f.category) = (run.reserve_set_id, people.program, reserve)
                    OFFSET 0) THEN 'wrong_reserve'
                WHEN lottery_position <> row_number THEN 'wrong_lottery_position' END, applicant, program
    FROM people;
END;

-- Is every holder in their seat or a strictly better one, and nobody at a choice that they had given up?
-- It trusts applicant_rank, which verify_rows checks.
CREATE OR REPLACE FUNCTION matchday_private.verify_promises(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH moved AS MATERIALIZED (
        SELECT applicant, held, accepted, withdrawn, given_up, program, applicant_rank,
               (SELECT ranks[array_position(programs, held)] FROM matchday_private.frozen_applicants a
                WHERE (a.input_id, a.applicant) = (run.input_id, holds.applicant)) AS held_rank
        FROM (SELECT * FROM matchday_private.frozen_holds WHERE season_id = run.season_id) AS holds
        LEFT JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored USING (applicant)
        WHERE program IS DISTINCT FROM held
    )
    SELECT 'broken_promise', applicant, held FROM moved
    WHERE held IS NOT NULL AND (accepted OR applicant_rank IS NULL OR applicant_rank >= held_rank)
    UNION ALL
    SELECT 'answer_ignored', applicant, program FROM moved
    WHERE program IS NOT NULL AND (accepted OR withdrawn OR program = ANY (given_up));
END;

-- Each applicant's place, and every program that they would rather have and have not given up, with the rank that
-- it gives them. A newcomer is placed where they held no seat.
CREATE OR REPLACE FUNCTION matchday_private.claims(run matchday_private.runs)
RETURNS TABLE (applicant text, program text, claim text, rank numeric, stored_rank numeric, drawn integer)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH choices AS (
        SELECT applicant, stored.program AS place, stored.program_rank, stored.lottery_position,
               held, accepted OR withdrawn AS has_left, given_up,
               ranks[array_position(programs, stored.program)] AS own_rank,
               unnest(CASE WHEN held <> ALL (programs) THEN programs || held ELSE programs END) AS program,
               unnest(ranks) AS rank
        FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
        LEFT JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored USING (applicant)
        LEFT JOIN (SELECT * FROM matchday_private.frozen_holds WHERE season_id = run.season_id) AS holds
            USING (applicant)
    ), priorities AS (
        SELECT program, unnest(applicants) AS applicant, unnest(ranks) AS rank
        FROM matchday_private.frozen_programs WHERE input_id = run.input_id
    )
    SELECT applicant, program,
           CASE WHEN program IS DISTINCT FROM place THEN 'waiting' WHEN place = held THEN 'holder' ELSE 'newcomer' END,
           priorities.rank, program_rank, lottery_position
    FROM choices LEFT JOIN priorities USING (applicant, program)
    WHERE program = place
       OR choices.rank < coalesce(own_rank, 'Infinity') AND (has_left OR program = ANY (given_up)) IS NOT TRUE;
END;

-- Does each program take only newcomers whom it ranks, within its capacity, and none in place of a better claim?
-- And is its waiting list the rest of the claims, in order? Where it has reserves, verify_reserves weighs the claims.
CREATE OR REPLACE FUNCTION matchday_private.verify_stability(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH claims AS MATERIALIZED (
        SELECT * FROM matchday_private.claims(run)
    ), seated AS (
        SELECT program, count(*) AS placed FROM matchday_private.results WHERE attempt_id = run.attempt_id GROUP BY 1
    ), admitted AS (
        SELECT program, count(*) FILTER (WHERE claim = 'holder') AS holders,
               max(ARRAY[rank, drawn]) FILTER (WHERE claim = 'newcomer') AS last
        FROM claims GROUP BY 1
    ), intakes AS MATERIALIZED (
        SELECT program, capacity, coalesce(placed, 0) AS placed, holders, last[1] AS last_rank, last[2] AS last_drawn,
               EXISTS (SELECT FROM matchday_private.frozen_reserves f
                       WHERE (f.reserve_set_id, f.program) = (run.reserve_set_id, programs.program)
                       OFFSET 0) AS reserves
        FROM (SELECT * FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS programs
        LEFT JOIN seated USING (program) LEFT JOIN admitted USING (program)
    ), waiting AS (
        SELECT applicant, program, rank, drawn,
               row_number() OVER (PARTITION BY program ORDER BY rank, drawn) AS position
        FROM claims WHERE claim = 'waiting' AND rank IS NOT NULL
    )
    SELECT CASE WHEN claim = 'newcomer' AND rank IS NULL THEN 'unacceptable_pair'
                WHEN claim <> 'waiting' THEN CASE WHEN stored_rank IS DISTINCT FROM rank THEN 'wrong_rank' END
                WHEN rank IS NULL OR reserves THEN NULL
                WHEN placed < capacity OR rank < last_rank THEN 'blocking_pair'
                WHEN run.method IN ('lottery', 'waitlist') AND rank = last_rank AND drawn < last_drawn
                THEN 'lottery_order_broken' END, applicant, program
    FROM claims JOIN intakes USING (program)
    UNION ALL
    SELECT 'overfull_program', NULL, program FROM intakes WHERE placed > greatest(capacity, holders)
    UNION ALL
    SELECT 'wrong_waitlist', NULL, program
    FROM waiting FULL JOIN (SELECT * FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id
                            AND (reserve = '' OR run.reserve_set_id IS NULL)) AS stored USING (program, position)
    WHERE (waiting.applicant, waiting.rank, drawn) IS DISTINCT FROM (stored.applicant, stored.rank, lottery_position);
END;

-- Are the input, the result and the history still as they were written?
CREATE OR REPLACE FUNCTION matchday_private.verify_hashes(run matchday_private.runs, as_on_macos boolean)
RETURNS TABLE (problem text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT unnest(ARRAY[
        CASE WHEN result_hash IS DISTINCT FROM run.result_hash THEN 'result_hash_mismatch' END,
        CASE WHEN history_hash IS DISTINCT FROM run.history_hash THEN 'history_hash_mismatch' END,
        CASE WHEN placed IS DISTINCT FROM run.placed OR placed > run.upper_bound THEN 'wrong_count' END])
    FROM matchday_private.summarize_results(run.attempt_id, as_on_macos)
    UNION ALL
    SELECT 'input_hash_mismatch' FROM matchday_private.inputs
    WHERE input_id = run.input_id AND input_hash <> matchday_private.input_hash(
        (SELECT string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks, as_on_macos), ''
                           ORDER BY applicant)
         FROM matchday_private.frozen_applicants WHERE input_id = run.input_id),
        (SELECT string_agg(matchday_private.list_digest(program, capacity, applicants, ranks, as_on_macos), ''
                           ORDER BY program)
         FROM matchday_private.frozen_programs WHERE input_id = run.input_id))
    UNION ALL
    SELECT 'input_hash_mismatch' FROM matchday_private.seasons
    WHERE season_id = run.season_id AND (season_hash, holders) IS DISTINCT FROM (
        SELECT (encode(sha256(string_agg(
                    matchday_private.hold_digest(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up),
                    '' ORDER BY applicant)), 'hex'), count(held)::integer)
        FROM matchday_private.frozen_holds WHERE season_id = run.season_id);
END;

CREATE OR REPLACE FUNCTION matchday.verify(run_id bigint)
RETURNS TABLE (problem text, applicant text, program text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_nestloop = off SET enable_mergejoin = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    altered text[];
BEGIN
    PERFORM matchday_private.require_grants();
    altered := ARRAY(SELECT problem FROM matchday_private.verify_hashes(run, false) WHERE problem IS NOT NULL);
    IF altered <> '{}' THEN
        altered := ARRAY(SELECT unnest(altered)
                         INTERSECT SELECT problem FROM matchday_private.verify_hashes(run, true));
    END IF;
    RETURN QUERY
    SELECT DISTINCT problem, applicant COLLATE "C", program COLLATE "C" FROM (
        SELECT * FROM matchday_private.verify_rows(run)
        UNION ALL SELECT * FROM matchday_private.verify_promises(run)
        UNION ALL SELECT * FROM matchday_private.verify_stability(run)
        UNION ALL SELECT * FROM matchday_private.verify_reserves(run) WHERE run.reserve_set_id IS NOT NULL
        UNION ALL SELECT unnest(altered), NULL, NULL
    ) AS findings
    WHERE problem IS NOT NULL ORDER BY 1, 2, 3;
END $$;
COMMENT ON FUNCTION matchday.verify(bigint) IS
    'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';
