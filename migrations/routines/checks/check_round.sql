-- check_round and check_run: the problems that show only in a round as a whole, and not in a single row.

CREATE OR REPLACE FUNCTION matchday_private.size_errors(round text)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant bigint := (SELECT entries FROM matchday_private.settings);
    input_table regclass;
    too_many boolean;
BEGIN
    FOREACH input_table IN ARRAY matchday_private.frozen_tables() LOOP
        -- A row takes more than 32 bytes, so a small table needs no counting.
        CONTINUE WHEN pg_relation_size(input_table) <= 32 * most;
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE round = $1 OFFSET $2)', input_table)
        INTO too_many USING round, most;
        IF too_many THEN
            RETURN NEXT ('too_large'::text, NULL::text, NULL::text,
                format('%s has more rows of this round than the limit of %s entries; split the round',
                       input_table, most));
            RETURN;
        END IF;
    END LOOP;
    RETURN QUERY SELECT * FROM matchday_private.reserve_size_errors(round);
END $$;

-- A table that was just loaded has no statistics, so a plain join could be planned as quadratic. Set operations, full
-- joins and look-ups by key cannot, so this uses only those. The small work_mem keeps each batch of a hash join in the
-- processor's cache.
DROP FUNCTION IF EXISTS matchday_private.round_errors; -- earlier releases gave it other arguments
CREATE OR REPLACE FUNCTION matchday_private.round_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE SET enable_seqscan = off SET enable_mergejoin = off
SET enable_nestloop = on SET work_mem = '2MB'
BEGIN ATOMIC
    WITH known AS NOT MATERIALIZED (
        SELECT program, capacity FROM matchday.programs WHERE round = named
    ), numbered AS MATERIALIZED (
        SELECT applicant, lottery_number FROM matchday.applicants WHERE round = named AND lottery_number IS NOT NULL
    )
    SELECT 'unknown_program', applicant, program,
           format('applicant %L ranks program %L, which is not in matchday.programs; '
                  'add the program or correct the name', applicant, program)
    FROM (SELECT applicant, program FROM matchday.applicant_preferences WHERE round = named) AS entry
    FULL JOIN known USING (program)
    WHERE capacity IS NULL
    UNION ALL
    SELECT 'unknown_program', applicant, program,
           format('program %L ranks applicant %L but is not in matchday.programs; add the program or correct the name',
                  program, applicant)
    FROM (SELECT DISTINCT program FROM matchday.program_preferences WHERE round = named
          EXCEPT SELECT program FROM known) AS unknown,
         LATERAL (SELECT applicant FROM matchday.program_preferences p
                  WHERE (p.round, p.program) = (named, unknown.program) OFFSET 0) AS entry
    UNION ALL
    SELECT 'unknown_program', applicant, program,
           format('applicant %L is guaranteed a seat at %L, which is not in matchday.programs; '
                  'add the program or correct the name', applicant, program)
    FROM (SELECT applicant, program FROM matchday.guaranteed_seats WHERE round = named) AS entry
    FULL JOIN known USING (program)
    WHERE capacity IS NULL AND EXISTS (SELECT FROM matchday.guaranteed_seats WHERE round = named)
    UNION ALL
    SELECT * FROM matchday_private.reserve_errors(named)
    UNION ALL
    SELECT * FROM matchday_private.policy_errors(named)
    UNION ALL
    SELECT * FROM matchday_private.cap_and_minimum_errors(named)
    UNION ALL
    SELECT 'missing_lottery_number', applicant, NULL,
           format('applicant %L has no lottery_number in matchday.applicants, though others have; '
                  'give everyone a number, or no one', applicant)
    FROM (SELECT applicant FROM matchday.applicant_preferences WHERE round = named
          UNION SELECT applicant FROM matchday.applicants WHERE round = named
          EXCEPT SELECT applicant FROM numbered) AS unnumbered
    WHERE EXISTS (SELECT FROM numbered) AND NOT (SELECT matchday_private.keeps_lottery_order(named))
    UNION ALL
    SELECT 'repeated_lottery_number', applicant, NULL,
           format('applicants %L and %L share the lottery_number %s; give each a different one',
                  first_applicant, applicant, lottery_number)
    FROM (SELECT *, min(applicant) OVER (PARTITION BY lottery_number) AS first_applicant FROM numbered) AS drawn
    WHERE applicant <> first_applicant
    UNION ALL
    SELECT 'no_applicants', NULL, NULL, 'the round has no applicants; load matchday.applicant_preferences'
    WHERE NOT EXISTS (SELECT FROM matchday.applicant_preferences WHERE round = named)
      AND NOT EXISTS (SELECT FROM matchday.applicants WHERE round = named)
      AND NOT EXISTS (SELECT FROM matchday.guaranteed_seats WHERE round = named);
END;

CREATE OR REPLACE FUNCTION matchday.check_round(round text)
RETURNS TABLE (severity text, problem text, applicant text, program text, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_mergejoin = off SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    named constant text COLLATE "C" := round;
    has_turns constant boolean := matchday_private.has_turns(named);
    holders text[];
    seats text[];
BEGIN
    PERFORM matchday_private.require_grants();
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = named) THEN
        RETURN QUERY SELECT 'error', 'unknown_round', NULL, NULL, matchday_private.unknown_round_message(named);
        RETURN;
    END IF;
    IF has_turns THEN
        SELECT array_agg(h.applicant) || array_agg(h.applicant), array_agg(held) || array_agg(retained)
        INTO holders, seats FROM matchday_private.holds h WHERE h.round = named;
    END IF;
    RETURN QUERY SELECT 'error', * FROM matchday_private.size_errors(named);
    IF NOT FOUND THEN
        RETURN QUERY
        SELECT * FROM (SELECT 'error' AS severity, * FROM matchday_private.round_errors(named)
                       UNION ALL SELECT 'error', * FROM matchday_private.turn_errors(named, holders, seats)
                                 WHERE has_turns
                       UNION ALL SELECT 'warning', * FROM matchday_private.list_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.policy_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.season_warnings(named)
                       UNION ALL SELECT 'warning', * FROM matchday_private.cap_and_minimum_warnings(named)
                       UNION ALL SELECT 'warning', * FROM matchday_private.reserve_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.unit_warnings(named)) AS f
        ORDER BY f.severity, f.problem, f.applicant COLLATE "C", f.program COLLATE "C", f.message COLLATE "C";
    END IF;
    PERFORM matchday_private.require_visible_input();
END $$;
COMMENT ON FUNCTION matchday.check_round(text) IS
    'Lists what is wrong with a round. submit refuses a round with errors; warnings are for you to judge.';

CREATE OR REPLACE FUNCTION matchday.check_run(run_id bigint)
RETURNS TABLE (severity text, problem text, applicant text, program text, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_mergejoin = off SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    SELECT 'warning', * FROM (SELECT * FROM matchday_private.list_warnings(run.round, run)
                              UNION ALL SELECT * FROM matchday_private.policy_warnings(run.round, run)
                              UNION ALL SELECT * FROM matchday_private.reserve_warnings(run.round, run)) AS f
    ORDER BY f.problem, f.applicant COLLATE "C", f.program COLLATE "C", f.message COLLATE "C";
END $$;
COMMENT ON FUNCTION matchday.check_run(bigint) IS 'The warnings of check_round about what a run froze.';
