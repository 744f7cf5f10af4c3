-- What can be wrong with a round's reserves and categories.

-- The limits on reserves. These checks are cheap, so they run before anything reads the lists.
CREATE OR REPLACE FUNCTION matchday_private.reserve_size_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant integer := matchday_private.limit_on('reserves');
    most_entries constant bigint := (SELECT entries FROM matchday_private.settings);
    entries bigint;
BEGIN
    RETURN QUERY
    SELECT 'too_many_reserves', NULL::text, program COLLATE "default",
           format('program %L has %s reserves, and the limit is %s; merge some categories', program, count(*), most)
               COLLATE "default"
    FROM matchday.reserves WHERE round = named GROUP BY program HAVING count(*) > most ORDER BY program;
    -- A row takes more than 32 bytes, so a small table needs no counting.
    IF FOUND OR (pg_relation_size('matchday.program_preferences')
                 + pg_relation_size('matchday.applicant_preferences')) / 32 * (1 + coalesce((
        SELECT count(*) FROM matchday.reserves WHERE round = named GROUP BY program ORDER BY 1 DESC LIMIT 1), -1)
    ) <= most_entries THEN
        RETURN;
    END IF;
    SELECT sum(length * (SELECT count(*) + 1 FROM matchday.reserves r WHERE (r.round, r.program) = (named, l.program)))
    INTO entries FROM (
        SELECT program, count(*) FROM matchday.program_preferences WHERE round = named GROUP BY program
        UNION ALL
        SELECT program, count(*) FROM matchday.applicant_preferences WHERE round = named GROUP BY program
        HAVING program IN (SELECT g.program FROM matchday_private.groups_of(named, NULL) AS g)
    ) AS l (program, length);
    IF entries > most_entries THEN
        RETURN NEXT ('too_large'::text, NULL::text, NULL::text, format(
            'each reserve has its own copy of its program''s list, which makes %s entries, and the limit is %s; '
            'split the round, or merge some categories', entries, most_entries));
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.reserve_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN capacity IS NULL THEN 'unknown_program' ELSE 'reserves_beyond_capacity' END, NULL, program,
           CASE WHEN capacity IS NULL
                THEN format('matchday.reserves has seats at %L, which is not in matchday.programs; '
                            'add the program or correct the name', program)
                ELSE format('program %L reserves %s seats, and its capacity is %s; reserved seats are part of the '
                            'capacity, so raise that or lower them', program, seats, capacity) END
    FROM (SELECT program, sum(seats) AS seats,
                 (SELECT capacity FROM matchday.programs p WHERE (p.round, p.program) = (named, r.program))
          FROM matchday.reserves r WHERE round = named GROUP BY program) AS reserved
    WHERE (seats <= capacity) IS NOT TRUE;
END;

-- The argument run is NULL for the current input.
CREATE OR REPLACE FUNCTION matchday_private.reserve_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH reserved AS MATERIALIZED (
        SELECT DISTINCT category FROM matchday.reserves WHERE round = named AND run.run_id IS NULL
        UNION SELECT category FROM matchday_private.frozen_reserves WHERE rule_set_id = run.rule_set_id
    ), members AS MATERIALIZED (
        SELECT * FROM matchday_private.categories_of(named, run)
    ), needed AS MATERIALIZED (
        SELECT categories FROM matchday_private.group_rows_of(named, run)
    )
    SELECT 'reserve_without_members', NULL, NULL,
           format('seats are reserved for category %L, but nobody is in it; check its spelling, '
                  'or load matchday.applicant_categories', category)
    FROM (TABLE reserved EXCEPT SELECT category FROM members) AS unknown
    UNION ALL
    SELECT 'category_without_reserve', NULL, NULL,
           format('matchday.applicant_categories names category %L, for which no seat is reserved and which no '
                  'priority group needs; check its spelling, or add it to matchday.%s', category,
                  CASE WHEN EXISTS (TABLE needed) THEN 'priority_groups' ELSE 'reserves' END)
    FROM (SELECT category FROM members EXCEPT TABLE reserved EXCEPT SELECT unnest(categories) FROM needed) AS unknown
    UNION ALL
    SELECT 'category_without_applicant', applicant, NULL,
           format('matchday.applicant_categories names %L, who is not in the round; check the name', applicant)
    FROM (SELECT applicant FROM members
          EXCEPT SELECT applicant FROM matchday_private.people_of(named, run) WHERE EXISTS (TABLE members)) AS unknown
    UNION ALL
    SELECT 'category_without_program', NULL, program,
           format('matchday.applicant_categories names program %L, which is not in matchday.programs; check the name',
                  program)
    FROM (SELECT program FROM members WHERE program IS NOT NULL
          EXCEPT SELECT program FROM matchday_private.programs_of(named, run)) AS unknown;
END;
