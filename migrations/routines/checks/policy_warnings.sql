-- Warnings about a round's priority groups, measures and families. The argument run is NULL for the current input.

CREATE OR REPLACE FUNCTION matchday_private.group_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH groups AS MATERIALIZED (
        SELECT *, coalesce(program, '') AS owner, matchday_private.group_label(name, program) AS label
        FROM matchday_private.group_rows_of(named, run)
    )
    SELECT 'unreachable_group', NULL, later.program,
           format('nobody can reach %s, because %L comes before it and takes everyone who would be in it; '
                  'change their positions or categories', later.label,
                  (array_agg(earlier.name ORDER BY earlier.position))[1])
    FROM groups later JOIN groups earlier USING (owner)
    WHERE earlier.position < later.position AND earlier.categories <@ later.categories
    GROUP BY later.program, later.label
    UNION ALL
    SELECT 'category_without_members', NULL, CASE WHEN count(*) = 1 THEN min(program) END,
           format('nobody can reach %s%s, because nobody has the category %L; check its spelling, or load matchday.%s',
                  min(label), CASE WHEN count(*) > 1 THEN format(' or %s more', count(*) - 1) END, category,
                  CASE category WHEN 'sibling_placed' THEN 'families' ELSE 'applicant_categories' END)
    FROM (SELECT program, label, unnest(categories) AS category FROM groups) AS needed
    WHERE category NOT IN (
        SELECT DISTINCT category FROM matchday_private.categories_of(named, run)
        UNION ALL SELECT 'sibling_placed' WHERE matchday_private.has_rule(run, 'families')
            OR run.run_id IS NULL AND EXISTS (SELECT FROM matchday.families WHERE round = named))
    GROUP BY category;
END;

-- These warnings assume that nobody has sibling_placed, which is known only once a run has its result.
CREATE OR REPLACE FUNCTION matchday_private.application_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH doubtful AS MATERIALIZED (
        SELECT * FROM (SELECT * FROM matchday_private.applications_of(named, run, NULL, NULL) OFFSET 0) AS application
        WHERE position IS NULL OR 'Infinity' = ANY (sort_values)
    )
    SELECT 'not_eligible', CASE WHEN count(*) = 1 THEN min(applicant) END, program,
           format('at program %L, %s in no priority group, and cannot be placed there; if it is open to all, give it a '
                  'last group without categories', program,
                  CASE WHEN count(*) = 1 THEN quote_literal(min(applicant)) || ' is'
                       ELSE format('%L and %s more are', min(applicant COLLATE "C"), count(*) - 1) END)
    FROM doubtful WHERE position IS NULL GROUP BY program
    UNION ALL
    SELECT 'missing_value', applicant, CASE WHEN count(*) = 1 THEN min(program) END,
           format('applicant %L has no %L for %L%s, and comes after those who have one; add it to '
                  'matchday.applicant_measures', applicant, measure, min(program COLLATE "C"),
                  CASE WHEN count(*) > 1 THEN format(' and %s more of their choices', count(*) - 1) END)
    FROM (SELECT applicant, program, unnest(order_by) AS measure, unnest(sort_values) AS value FROM doubtful) AS fact
    WHERE value = 'Infinity' GROUP BY applicant, measure;
END;

-- A value is odd if it is over a hundred times the median or under a hundredth of it, as with miles among metres. A
-- zero counts as 1, so that it stands out among distances but not among marks or absences.
CREATE OR REPLACE FUNCTION matchday_private.value_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH given AS MATERIALIZED (
        SELECT applicant, measure, unnest(measure_values) AS value, nullif(unnest(programs), '') AS program
        FROM matchday_private.values_of(named, run)
    ), medians AS MATERIALIZED (
        SELECT measure, count(value) AS count,
               (percentile_cont(0.5) WITHIN GROUP (ORDER BY abs(value)::float8))::numeric AS median
        FROM given GROUP BY measure
    ), used AS MATERIALIZED (
        SELECT DISTINCT unnest(order_by) AS measure FROM matchday_private.group_rows_of(named, run)
    )
    SELECT 'odd_value', applicant, program,
           format('applicant %L has the value %s of %L%s, where %s is usual; check its unit', applicant, value, measure,
                  ' for ' || quote_literal(program), median)
    FROM given JOIN medians USING (measure), LATERAL (SELECT CASE value WHEN 0 THEN 1 ELSE abs(value) END) AS s (size)
    WHERE count >= 3 AND median > 0 AND (size > 100 * median AND value <> 0 OR 100 * size < median)
    UNION ALL
    SELECT 'measure_without_values', NULL, NULL,
           format('nobody has a value of the measure %L; check its spelling, or load matchday.applicant_measures',
                  measure)
    FROM (SELECT measure FROM matchday_private.measures_of(named, run) EXCEPT SELECT measure FROM medians) AS unknown
    UNION ALL
    SELECT 'measure_without_group', NULL, NULL,
           format('no priority group is ordered by %L, so it decides nothing; check its spelling, or add it to '
                  'order_by in matchday.priority_groups', measure)
    FROM (SELECT measure FROM medians UNION SELECT measure FROM matchday_private.measures_of(named, run)
          EXCEPT TABLE used) AS unknown
    UNION ALL
    SELECT 'value_without_applicant', applicant, NULL,
           format('matchday.applicant_measures names %L, who is not in the round; check the name', applicant)
    FROM (SELECT DISTINCT applicant FROM given
          EXCEPT SELECT applicant FROM matchday_private.people_of(named, run)) AS unknown
    UNION ALL
    SELECT 'value_without_program', NULL, program,
           format('matchday.applicant_measures names program %L, which is not in matchday.programs; check the name',
                  program)
    FROM (SELECT DISTINCT program FROM given WHERE program IS NOT NULL
          EXCEPT SELECT program FROM matchday_private.programs_of(named, run)) AS unknown;
END;

CREATE OR REPLACE FUNCTION matchday_private.family_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH members AS MATERIALIZED (
        SELECT applicant, family, together FROM matchday.families WHERE round = named AND run.run_id IS NULL
        UNION ALL
        SELECT applicant, family, together FROM matchday_private.frozen_families WHERE rule_set_id = run.rule_set_id
    )
    SELECT 'family_without_applicant', applicant, NULL,
           format('matchday.families names %L, who is not in the round; check the name', applicant)
    FROM (SELECT applicant FROM members EXCEPT SELECT applicant FROM matchday_private.people_of(named, run)) AS unknown
    UNION ALL
    SELECT 'lone_twin', min(applicant), NULL,
           format('%L is the only one of family %L with together set; set it for each twin', min(applicant), family)
    FROM members WHERE together GROUP BY family HAVING count(*) = 1;
END;

-- Runs the checks above only if the round has rows for them, to save planning their queries.
CREATE OR REPLACE FUNCTION matchday_private.policy_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    is_live constant boolean := run.run_id IS NULL;
    has_groups constant boolean := matchday_private.has_rule(run, 'priority_groups')
        OR is_live AND EXISTS (SELECT FROM matchday.priority_groups WHERE round = named);
BEGIN
    IF has_groups THEN
        RETURN QUERY SELECT * FROM matchday_private.group_warnings(named, run);
        RETURN QUERY SELECT * FROM matchday_private.application_warnings(named, run);
    END IF;
    IF has_groups OR is_live AND EXISTS (SELECT FROM matchday.measures WHERE round = named
                                         UNION ALL SELECT FROM matchday.applicant_measures WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.value_warnings(named, run);
    END IF;
    IF matchday_private.has_rule(run, 'families')
       OR is_live AND EXISTS (SELECT FROM matchday.families WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.family_warnings(named, run);
    END IF;
END $$;
