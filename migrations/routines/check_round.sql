-- What can only be found wrong with a round as a whole.

CREATE OR REPLACE FUNCTION matchday_private.size_errors(round text)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant bigint := (SELECT entries FROM matchday_private.settings);
    input_table regclass;
    too_many boolean;
BEGIN
    FOREACH input_table IN ARRAY ARRAY[
        'matchday.applicant_preferences', 'matchday.program_preferences', 'matchday.applicants', 'matchday.programs',
        'matchday.guaranteed_seats'
    ]::regclass[] LOOP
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
END $$;

-- A table that was just loaded has no statistics, and a plain join could be planned as quadratic. Set operations,
-- full joins and look-ups by key cannot. Little work_mem keeps each batch of a join in the processor's cache.
CREATE OR REPLACE FUNCTION matchday_private.round_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE SET enable_seqscan = off SET enable_mergejoin = off
SET work_mem = '2MB'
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
    WHERE capacity IS NULL
    UNION ALL
    SELECT 'missing_lottery_number', applicant, NULL,
           format('applicant %L has no lottery_number in matchday.applicants, though others have; '
                  'give everyone a number, or no one', applicant)
    FROM (SELECT applicant FROM matchday.applicant_preferences WHERE round = named
          UNION SELECT applicant FROM matchday.applicants WHERE round = named
          EXCEPT SELECT applicant FROM numbered) AS unnumbered
    WHERE EXISTS (SELECT FROM numbered)
    UNION ALL
    SELECT 'repeated_lottery_number', applicant, NULL,
           format('applicants %L and %L share the lottery_number %s; give each a different one',
                  holder, applicant, lottery_number)
    FROM (SELECT *, min(applicant) OVER (PARTITION BY lottery_number) AS holder FROM numbered) AS drawn
    WHERE applicant <> holder
    UNION ALL
    SELECT 'no_applicants', NULL, NULL, 'the round has no applicants; load matchday.applicant_preferences'
    WHERE NOT EXISTS (SELECT FROM matchday.applicant_preferences WHERE round = named)
      AND NOT EXISTS (SELECT FROM matchday.applicants WHERE round = named)
      AND NOT EXISTS (SELECT FROM matchday.guaranteed_seats WHERE round = named);
END;

CREATE OR REPLACE FUNCTION matchday_private.round_warnings(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH entries (applicant, program, chosen, ranked, held) AS (
        SELECT applicant, program, true, false, false FROM matchday.applicant_preferences WHERE round = named
        UNION ALL SELECT applicant, program, false, true, false FROM matchday.program_preferences WHERE round = named
        UNION ALL SELECT applicant, NULL, false, false, false FROM matchday.applicants WHERE round = named
        UNION ALL SELECT applicant, held, false, false, true FROM matchday_private.holds
                  WHERE round = named AND held IS NOT NULL
    ), people AS MATERIALIZED (
        SELECT applicant, bool_or(chosen OR program IS NULL) AS applied,
               bool_or(chosen AND ranked OR held) AS has_pair,
               array_agg(program) FILTER (WHERE chosen AND NOT ranked AND NOT held) AS not_ranked_by,
               array_agg(program) FILTER (WHERE ranked AND NOT chosen AND NOT held) AS not_chosen
        FROM (SELECT applicant, program, bool_or(chosen) AS chosen, bool_or(ranked) AS ranked, bool_or(held) AS held
              FROM entries GROUP BY 1, 2) AS merged
        GROUP BY applicant
    ), names AS (
        SELECT kind, name,
               min(name) OVER (PARTITION BY kind, lower(btrim(name, E' \t\r\n') COLLATE "default") COLLATE "C") AS twin
        FROM (SELECT 'applicant', applicant FROM people
              UNION ALL
              SELECT 'program', program FROM matchday.programs WHERE round = named) AS named_thing (kind, name)
    )
    SELECT 'not_ranked', applicant, program,
           format('applicant %L ranks program %L, which does not rank them, so they cannot be placed there',
                  applicant, program)
    FROM (SELECT applicant, unnest(not_ranked_by) AS program FROM people) AS one_sided
    UNION ALL
    SELECT 'not_applied', applicant, program,
           format('program %L ranks %L, who did not apply there; the entry is ignored', program, applicant)
    FROM (SELECT applicant, unnest(not_chosen) AS program FROM people) AS one_sided
    UNION ALL
    SELECT 'no_pairs', applicant, NULL,
           format('applicant %L has chosen no program that ranks them, and will be unplaced', applicant)
    FROM people WHERE applied AND NOT has_pair
    UNION ALL
    SELECT 'no_seats', NULL, program,
           format('program %L has no seats, so nobody %swill be placed there', program,
                  CASE WHEN EXISTS (SELECT FROM matchday_private.holds WHERE round = named) THEN 'new ' END)
    FROM matchday.programs WHERE round = named AND capacity = 0
    UNION ALL
    SELECT 'similar_names', CASE kind WHEN 'applicant' THEN name END, CASE kind WHEN 'program' THEN name END,
           format('%ss %L and %L differ only in case or outer spaces, and count as two; '
                  'use one spelling if they are one', kind, twin, name)
    FROM names WHERE name <> twin;
END;

-- A seat stays held whatever becomes of the input, which may not be what the editor meant.
CREATE OR REPLACE FUNCTION matchday_private.season_warnings(named text) RETURNS SETOF matchday_private.finding
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH holders AS MATERIALIZED (
        SELECT * FROM matchday_private.holds WHERE round = named AND held IS NOT NULL
    ), demand AS MATERIALIZED (
        SELECT held AS program, count(*) AS holders,
               (SELECT capacity FROM matchday.programs WHERE (round, program) = (named, held)) AS capacity
        FROM holders GROUP BY held
    )
    SELECT 'offer_without_choice', applicant, offered,
           format('applicant %L has an offer at %L, which is not on their list; it stands until they decline or '
                  'withdraw, and counts as their last choice', applicant, offered)
    FROM holders
    WHERE offered IS DISTINCT FROM guaranteed AND offered IS NOT NULL AND NOT EXISTS (
        SELECT FROM matchday.applicant_preferences a
        WHERE (a.round, a.applicant, a.program) = (named, holders.applicant, offered) OFFSET 0)
    UNION ALL
    SELECT 'guarantee_without_applicant', applicant, guaranteed,
           format('%L is guaranteed a seat at %L but has no choices and is not in matchday.applicants; '
                  'they will take that seat, so check the name', applicant, guaranteed)
    FROM holders
    WHERE held = guaranteed
      AND NOT EXISTS (SELECT FROM matchday.applicant_preferences a
                      WHERE (a.round, a.applicant) = (named, holders.applicant) OFFSET 0)
      AND NOT EXISTS (SELECT FROM matchday.applicants a
                      WHERE (a.round, a.applicant) = (named, holders.applicant) OFFSET 0)
    UNION ALL
    SELECT 'above_capacity', NULL, program,
           format('%s applicants hold a seat at %L, which %s; they keep their seats, and nobody new is placed there',
                  holders, program, coalesce('has a capacity of ' || capacity, 'is not in matchday.programs'))
    FROM demand WHERE holders > coalesce(capacity, 0);
END;

CREATE OR REPLACE FUNCTION matchday.check_round(round text)
RETURNS TABLE (severity text, problem text, applicant text, program text, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = check_round.round) THEN
        RETURN QUERY SELECT 'error', 'unknown_round', NULL, NULL, matchday_private.unknown_round_message(round);
        RETURN;
    END IF;
    RETURN QUERY SELECT 'error', * FROM matchday_private.size_errors(round);
    IF NOT FOUND THEN
        RETURN QUERY
        SELECT * FROM (SELECT 'error' AS severity, * FROM matchday_private.round_errors(round)
                       UNION ALL SELECT 'warning', * FROM matchday_private.round_warnings(round)
                       UNION ALL SELECT 'warning', * FROM matchday_private.season_warnings(round)) AS f
        ORDER BY f.severity, f.problem, f.applicant COLLATE "C", f.program COLLATE "C";
    END IF;
END $$;
COMMENT ON FUNCTION matchday.check_round(text) IS
    'Lists what is wrong with a round. submit refuses a round with errors; warnings are for you to judge.';
