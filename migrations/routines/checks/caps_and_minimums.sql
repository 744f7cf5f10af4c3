-- What can be wrong with a round's shared caps and minimums.

CREATE OR REPLACE FUNCTION matchday_private.cap_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH under_caps AS MATERIALIZED (
        SELECT program, cap, matchday_private.turn_of(named, program) AS turn
        FROM matchday.shared_cap_programs WHERE round = named
    )
    SELECT 'unknown_program', NULL, program,
           format('matchday.shared_cap_programs names %L, which is not in matchday.programs; '
                  'add the program or correct the name', program)
    FROM (SELECT program FROM under_caps EXCEPT SELECT program FROM matchday.programs WHERE round = named) AS unknown
    UNION ALL
    SELECT 'unknown_cap', NULL, program,
           format('program %L is under the cap %L, which is not in matchday.shared_caps; '
                  'add the cap or correct the name', program, cap)
    FROM under_caps u
    WHERE NOT EXISTS (SELECT FROM matchday.shared_caps c WHERE (c.round, c.cap) = (named, u.cap) OFFSET 0)
    UNION ALL
    SELECT 'cap_over_reserves', NULL, program,
           format('program %L has reserves and is under the cap %L, which cannot be combined; delete its rows of '
                  'matchday.reserves or of matchday.shared_cap_programs', program, cap)
    FROM under_caps u
    WHERE EXISTS (SELECT FROM matchday.reserves r WHERE (r.round, r.program) = (named, u.program) OFFSET 0)
    UNION ALL
    SELECT 'cap_spans_turns', NULL, NULL,
           format('cap %L is over %L in turn %s and %L in turn %s; '
                  'give its programs one turn, or each turn its own cap',
                  cap, (array_agg(program ORDER BY turn, program))[1], min(turn),
                  (array_agg(program ORDER BY turn DESC, program))[1], max(turn))
    FROM under_caps GROUP BY cap HAVING min(turn) < max(turn)
    UNION ALL
    SELECT 'cap_ranks_differ', applicant, NULL,
           format('the programs under the cap %L must rank each applicant alike, but they rank %L at %s; give the cap '
                  'one list, and copy its ranks to each program', cap, applicant, (
                      SELECT string_agg(format('%s (%L)', rank, u.program), ' and ' ORDER BY u.program)
                      FROM matchday.shared_cap_programs u, LATERAL (
                          SELECT rank FROM matchday.program_preferences p
                          WHERE (p.round, p.program, p.applicant) = (named, u.program, differing.applicant)
                          OFFSET 0) AS p
                      WHERE (u.round, u.cap) = (named, differing.cap)))
    FROM (SELECT cap, applicant FROM under_caps u, LATERAL (
              SELECT applicant, rank FROM matchday.program_preferences p
              WHERE (p.round, p.program) = (named, u.program) OFFSET 0) AS p
          GROUP BY cap, applicant HAVING min(rank) < max(rank)) AS differing;
END;

-- Programs under one cap must rank applicants alike. If they use priority groups, they must have the same groups, and
-- put each applicant in the same group with the same values. Only a run can know who has sibling_placed, so this checks
-- both with and without it.
CREATE OR REPLACE FUNCTION matchday_private.cap_policy_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
SET enable_nestloop = off SET work_mem = '64MB'
BEGIN ATOMIC
    WITH under_caps AS MATERIALIZED (
        SELECT program, cap FROM matchday.shared_cap_programs WHERE round = named
    ), policies AS MATERIALIZED (
        SELECT cap, program, bool_or('sibling_placed' = ANY (categories)) AS needs_siblings,
               string_agg(ROW(position, ARRAY(SELECT DISTINCT unnest(categories) ORDER BY 1), order_by)::text, ''
                          ORDER BY position) AS groups
        FROM under_caps LEFT JOIN matchday_private.groups_of(named, NULL) USING (program) GROUP BY cap, program
    ), unlike AS MATERIALIZED (
        SELECT cap, min(program) AS program,
               CASE WHEN needs_siblings THEN matchday_private.institution_of(named, program) END
        FROM policies GROUP BY cap, groups, 3
    ), siblings AS MATERIALIZED (
        SELECT array_agg(applicant) AS applicants, array_agg(program) AS programs
        FROM matchday.applicant_preferences JOIN matchday.families USING (round, applicant)
        WHERE round = named AND (SELECT bool_or(needs_siblings) FROM policies)
    ), applications AS (
        SELECT *, false AS is_sibling FROM matchday_private.applications_of(named, NULL, NULL, NULL)
        UNION ALL
        SELECT a.*, true FROM siblings, matchday_private.applications_of(named, NULL, applicants, programs) AS a
        WHERE applicants IS NOT NULL
    )
    SELECT 'cap_groups_differ', NULL, NULL,
           format('the programs under the cap %L must rank each applicant alike, but %L and %L have different priority '
                  'groups, or count siblings at different institutions; give them the same',
                  cap, min(program), max(program))
    FROM unlike GROUP BY cap HAVING count(*) > 1
    UNION
    SELECT 'cap_ranks_differ', applicant, NULL,
           format('the programs under the cap %L must rank each applicant alike, but they put %L in %s; give them the '
                  'same categories and values at each', cap, applicant,
                  string_agg(format('group %s with %s (%L)', position, sort_values, program), ' and ' ORDER BY program))
    FROM (SELECT cap, applicant, is_sibling, position, sort_values, min(program COLLATE "C") AS program
          FROM applications JOIN under_caps USING (program) WHERE position IS NOT NULL GROUP BY 1, 2, 3, 4, 5) AS ranked
    GROUP BY cap, applicant, is_sibling HAVING count(*) > 1;
END;

-- Runs the two checks above only if the round has rows for them, to save planning their queries.
CREATE OR REPLACE FUNCTION matchday_private.cap_and_minimum_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM matchday.shared_cap_programs WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.cap_errors(named);
        IF EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
            RETURN QUERY SELECT * FROM matchday_private.cap_policy_errors(named);
        END IF;
    END IF;
    RETURN QUERY
    SELECT 'unknown_program', NULL::text, program COLLATE "default",
           format('matchday.minimum_intakes names %L, which is not in matchday.programs; '
                  'add the program or correct the name', program) COLLATE "default"
    FROM matchday.minimum_intakes m WHERE round = named AND NOT EXISTS (
        SELECT FROM matchday.programs p WHERE (p.round, p.program) = (named, m.program) OFFSET 0);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.cap_and_minimum_warnings(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH holders AS MATERIALIZED (
        SELECT program, count(*) AS holders
        FROM (SELECT unnest(ARRAY[held, nullif(retained, held)]) FROM matchday_private.holds WHERE round = named)
            AS seat (program)
        WHERE program IS NOT NULL AND EXISTS (SELECT FROM matchday.minimum_intakes WHERE round = named
                                              UNION ALL SELECT FROM matchday.shared_caps WHERE round = named)
        GROUP BY program
    ), minimums AS MATERIALIZED (
        SELECT program, minimum, holders, least(
                   (SELECT capacity FROM matchday.programs p WHERE (p.round, p.program) = (named, m.program)),
                   (SELECT seats FROM matchday.shared_caps WHERE round = named AND cap = (
                        SELECT cap FROM matchday.shared_cap_programs u WHERE (u.round, u.program) = (named, m.program)))
               ) AS most
        FROM (SELECT * FROM matchday.minimum_intakes WHERE round = named) AS m LEFT JOIN holders USING (program)
    )
    SELECT 'below_minimum', NULL, program,
           format('program %L runs only with %s or more, and has %s; no run closes a program where a seat is held, '
                  'so if it cannot run, call matchday.close_program', program, minimum, holders)
    FROM minimums WHERE holders < minimum
    UNION ALL
    SELECT 'minimum_above_capacity', NULL, program,
           format('program %L runs only with %s or more, but can take only %s, so it will be closed; lower its '
                  'minimum, or raise its capacity or cap', program, minimum, most)
    FROM minimums WHERE minimum > most AND holders IS NULL
    UNION ALL
    SELECT CASE WHEN count(program) = 0 THEN 'cap_without_programs' ELSE 'above_cap' END, NULL, NULL,
           CASE WHEN count(program) = 0
                THEN format('no program is under the cap %L; check its spelling in matchday.shared_cap_programs', cap)
                ELSE format('%s seats are held under the cap %L, which has %s; they are kept, and nobody new enters',
                            sum(holders), cap, seats) END
    FROM (SELECT * FROM matchday.shared_caps WHERE round = named) AS caps
    LEFT JOIN (SELECT * FROM matchday.shared_cap_programs WHERE round = named) AS under_caps USING (cap)
    LEFT JOIN holders USING (program)
    GROUP BY cap, seats HAVING count(program) = 0 OR sum(holders) > seats;
END;
