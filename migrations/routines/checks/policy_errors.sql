-- What makes a round's priority groups, families or turns unusable.

CREATE OR REPLACE FUNCTION matchday_private.group_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH groups AS MATERIALIZED (
        SELECT *, matchday_private.group_label(name, program) AS label,
               coalesce('program ' || quote_literal(program), 'the policy for all programs') AS owner
        FROM matchday.priority_groups WHERE round = named
    )
    SELECT 'repeated_position', NULL, program,
           format('%s has the groups %s at the position %s; give each its own in matchday.priority_groups', owner,
                  string_agg(quote_literal(name), ' and ' ORDER BY name), position)
    FROM groups GROUP BY program, owner, position HAVING count(DISTINCT name) > 1
    UNION ALL
    SELECT 'repeated_group', NULL, program,
           format('%s is in matchday.priority_groups %s times; keep one, or give each its own name', label, count(*))
    FROM groups GROUP BY program, label HAVING count(*) > 1
    UNION ALL
    SELECT 'unknown_measure', NULL, program,
           format('%s is ordered by %L, which is not in matchday.measures; add the measure or correct the name',
                  label, wanted)
    FROM groups, unnest(order_by) AS wanted
    WHERE wanted NOT IN (SELECT measure FROM matchday.measures WHERE round = named)
    UNION ALL
    SELECT 'unknown_program', NULL, program,
           format('%s is at a program that is not in matchday.programs; add the program or correct the name', label)
    FROM groups WHERE program IS NOT NULL AND NOT EXISTS (
        SELECT FROM matchday.programs p WHERE (p.round, p.program) = (named, groups.program) OFFSET 0)
    UNION ALL
    SELECT 'groups_and_ranks', NULL, program,
           format('%s has priority groups, such as %L, and rows in matchday.program_preferences; '
                  'delete one or the other', owner, min(name))
    FROM groups GROUP BY program, owner HAVING EXISTS (
        SELECT FROM matchday.program_preferences p WHERE (p.round, p.program) = (named, groups.program))
    UNION ALL
    SELECT 'too_many_groups', NULL, program,
           format('%s has %s priority groups, and the limit is %s; merge some, or order one by a measure',
                  owner, count(*), matchday_private.limit_on('priority_groups'))
    FROM groups GROUP BY program, owner HAVING count(*) > (SELECT matchday_private.limit_on('priority_groups'))
    UNION ALL
    SELECT 'too_many_categories', NULL, program,
           format('the groups of %s name %s categories, and the limit is %s; merge some',
                  owner, count(DISTINCT category), matchday_private.limit_on('group_categories'))
    FROM groups, unnest(categories) AS category GROUP BY program, owner
    HAVING count(DISTINCT category) > (SELECT matchday_private.limit_on('group_categories'))
    UNION ALL
    SELECT 'too_many_measures', NULL, NULL,
           format('the round has %s measures, and the limit is %s; use one measure with a value for each program',
                  count(*), matchday_private.limit_on('measures'))
    FROM matchday.measures WHERE round = named HAVING count(*) > matchday_private.limit_on('measures')
    UNION ALL
    SELECT 'built_in_category', applicant, program,
           format('matchday.applicant_categories gives %L the category sibling_placed, which a run works out from '
                  'matchday.families; for a sibling who is at the school already, use a category of your own',
                  applicant)
    FROM matchday.applicant_categories WHERE round = named AND category = 'sibling_placed';
END;

CREATE OR REPLACE FUNCTION matchday_private.family_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'unknown_program', NULL, program,
           format('matchday.institutions names %L, which is not in matchday.programs; '
                  'add the program or correct the name', program)
    FROM (SELECT program FROM matchday.institutions WHERE round = named
          EXCEPT SELECT program FROM matchday.programs WHERE round = named) AS unknown
    UNION ALL
    SELECT 'too_many_turns', NULL, NULL,
           format('matchday.institutions has %s turns, and the limit is %s; give all the programs of a grade one turn',
                  count(DISTINCT turn), matchday_private.limit_on('turns'))
    FROM matchday.institutions WHERE round = named HAVING count(DISTINCT turn) > matchday_private.limit_on('turns')
    UNION ALL
    SELECT 'family_too_large', NULL, NULL,
           format('family %L has %s applicants, and the limit is %s; if that name stands for no family, delete those '
                  'rows of matchday.families', family, count(*), matchday_private.limit_on('family_members'))
    FROM matchday.families WHERE round = named GROUP BY family
    HAVING count(*) > (SELECT matchday_private.limit_on('family_members'));
END;

-- Runs the two checks above only if the round has rows for them, to save planning their queries.
CREATE OR REPLACE FUNCTION matchday_private.policy_errors(named text)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.group_errors(named);
    END IF;
    IF EXISTS (SELECT FROM matchday.families WHERE round = named
               UNION ALL SELECT FROM matchday.institutions WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.family_errors(named);
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.has_turns(named text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday.institutions WHERE round = named AND turn <> 0);

-- Applicants whose choices and held seats are not all in one turn. holders[i] holds a seat at seats[i].
CREATE OR REPLACE FUNCTION matchday_private.turn_errors(named text, holders text[], seats text[])
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE SET enable_mergejoin = off SET work_mem = '64MB'
BEGIN ATOMIC
    SELECT 'spans_turns', applicant, NULL,
           format('applicant %L has %s; everything that one applicant lists or holds must be in one turn, so correct '
                  'their list%s or matchday.institutions', applicant,
                  string_agg(format('%s %L in turn %s', CASE WHEN is_chosen THEN 'chosen' ELSE 'a seat at' END,
                                    program, turn), ', and ' ORDER BY turn),
                  CASE WHEN NOT bool_and(is_chosen) THEN ', their seat' END)
    FROM (SELECT applicant, coalesce(turn, 0) AS turn, bool_or(is_chosen) AS is_chosen,
                 coalesce(min(program) FILTER (WHERE is_chosen), min(program)) AS program
          FROM (SELECT applicant, program, true FROM matchday.applicant_preferences WHERE round = named
                UNION ALL SELECT unnest(holders), unnest(seats), false) AS entry (applicant, program, is_chosen)
          FULL JOIN (SELECT program, turn FROM matchday.institutions WHERE round = named) AS given USING (program)
          WHERE num_nonnulls(applicant, program) = 2 GROUP BY 1, 2) AS by_turn
    GROUP BY applicant HAVING count(*) > 1;
END;
