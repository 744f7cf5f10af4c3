-- The priority groups of each program, and the group that each application is in, for a whole round at once. The
-- argument run is NULL for the current input.

CREATE OR REPLACE FUNCTION matchday_private.turn_of(named text, wanted text) RETURNS integer LANGUAGE sql STABLE
RETURN coalesce((SELECT turn FROM matchday.institutions WHERE (round, program) = (named, wanted)), 0);

CREATE OR REPLACE FUNCTION matchday_private.institution_of(named text, wanted text) RETURNS text LANGUAGE sql STABLE
RETURN coalesce((SELECT institution FROM matchday.institutions WHERE (round, program) = (named, wanted)), wanted);

-- Such as: group 'Siblings' of program 'Oak'.
CREATE OR REPLACE FUNCTION matchday_private.group_label(name text, program text) RETURNS text LANGUAGE sql STABLE
RETURN concat('group ', quote_literal(name), ' of program ' || quote_literal(program));

-- The rows of priority_groups.
CREATE OR REPLACE FUNCTION matchday_private.group_rows_of(named text, run matchday_private.runs)
RETURNS TABLE (program text, "position" integer, name text, categories text[], order_by text[]) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, position, name, categories, order_by FROM matchday.priority_groups
    WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT program, position, name, categories, order_by FROM matchday_private.frozen_priority_groups
    WHERE rule_set_id = run.rule_set_id;
END;

-- The groups of each program. A group without a program is repeated for every program that has neither groups nor ranks
-- of its own.
CREATE OR REPLACE FUNCTION matchday_private.groups_of(named text, run matchday_private.runs)
RETURNS TABLE (program text, "position" integer, name text, categories text[], order_by text[])
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_nestloop = on SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_column
BEGIN
    RETURN QUERY
    WITH given AS MATERIALIZED (
        SELECT * FROM matchday_private.group_rows_of(named, run)
    ), without_ranks AS (
        SELECT program FROM matchday.programs p WHERE round = named AND run.run_id IS NULL AND NOT EXISTS (
            SELECT FROM matchday.program_preferences r WHERE (r.round, r.program) = (named, p.program) OFFSET 0)
        UNION ALL
        SELECT program FROM matchday_private.frozen_programs WHERE input_id = run.input_id AND ranks = '{}'
    )
    SELECT * FROM given WHERE program IS NOT NULL
    UNION ALL
    SELECT other.program, position, name, categories, order_by
    FROM (TABLE without_ranks EXCEPT SELECT program FROM given) AS other, given
    WHERE given.program IS NULL AND EXISTS (SELECT FROM given WHERE program IS NULL);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.categories_of(named text, run matchday_private.runs)
RETURNS TABLE (applicant text, category text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, category, program FROM matchday.applicant_categories WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT applicant, category, program FROM matchday_private.frozen_applicant_categories
    WHERE rule_set_id = run.rule_set_id;
END;

CREATE OR REPLACE FUNCTION matchday_private.measures_of(named text, run matchday_private.runs)
RETURNS TABLE (measure text, unit text, higher_is_better boolean) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT measure, unit, higher_is_better FROM matchday.measures WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT measure, unit, higher_is_better FROM matchday_private.frozen_measures WHERE rule_set_id = run.rule_set_id;
END;

-- The rows of applicant_measures, in the shape of the view frozen_values.
CREATE OR REPLACE FUNCTION matchday_private.values_of(named text, run matchday_private.runs)
RETURNS TABLE (applicant text, measure text, measure_values numeric[], programs text[]) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, measure, array_agg(value), array_agg(coalesce(program, '')) FROM matchday.applicant_measures
    WHERE round = named AND run.run_id IS NULL GROUP BY applicant, measure
    UNION ALL
    SELECT applicant, measure, measure_values, programs FROM matchday_private.frozen_values
    WHERE rule_set_id = run.rule_set_id;
END;

-- The key that sorts a measure's values best first, with a missing value last.
CREATE OR REPLACE FUNCTION matchday_private.sort_value(value numeric, higher_is_better boolean) RETURNS numeric
LANGUAGE sql IMMUTABLE
RETURN coalesce(CASE WHEN higher_is_better THEN -value ELSE value END, 'Infinity');

-- Each choice of a program that has groups, with the position of the applicant's group, or NULL if they are in none.
-- The applicant siblings[i] has the category sibling_placed at the program sibling_programs[i].
CREATE OR REPLACE FUNCTION matchday_private.applications_of(
    named text, run matchday_private.runs, siblings text[], sibling_programs text[]
) RETURNS TABLE (applicant text, program text, "position" integer, order_by text[], sort_values numeric[])
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH groups AS MATERIALIZED (
        SELECT program COLLATE "C", position, categories, order_by FROM matchday_private.groups_of(named, run)
    ), members AS MATERIALIZED (
        SELECT applicant, coalesce(program, '') AS program, array_agg(category) AS categories
        FROM (SELECT * FROM matchday_private.categories_of(named, run)
              UNION ALL SELECT unnest(siblings), 'sibling_placed', unnest(sibling_programs)) AS member
        GROUP BY 1, 2
    ), applications AS MATERIALIZED (
        SELECT applicant, choice.program, coalesce(everywhere.categories || here.categories, '{}') AS categories
        FROM matchday_private.choices_of(named, run) AS choice
        LEFT JOIN members here USING (applicant, program)
        LEFT JOIN (SELECT * FROM members WHERE program = '') AS everywhere USING (applicant)
        WHERE choice.program IN (SELECT program FROM groups)
    ), first_groups AS MATERIALIZED ( -- for each set of categories that occurs at a program
        SELECT DISTINCT ON (program, own.categories) program, own.categories, position, order_by
        FROM (SELECT DISTINCT program, categories FROM applications) AS own JOIN groups USING (program)
        WHERE groups.categories <@ own.categories ORDER BY program, own.categories, position
    ), facts AS MATERIALIZED ( -- each applicant's values, by measure and then by program
        SELECT applicant, jsonb_object_agg(measure, jsonb_object(programs, measure_values::text[])) AS value
        FROM matchday_private.values_of(named, run) GROUP BY applicant
    )
    SELECT applicant, program, position, order_by, ARRAY(
               SELECT matchday_private.sort_value(
                   (coalesce(value -> measure -> program, value -> measure -> '') #>> '{}')::numeric,
                   measure IN (SELECT measure FROM matchday_private.measures_of(named, run) WHERE higher_is_better))
               FROM (SELECT unnest(order_by) AS measure) AS in_order)
    FROM applications LEFT JOIN first_groups USING (program, categories) LEFT JOIN facts USING (applicant);
END;
