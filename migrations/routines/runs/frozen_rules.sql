-- How the input tables of the kind 'rule' are read, stored and shown. Each of their rows becomes one row of
-- frozen_rules, except in applicant_measures, for which see frozen_values.sql. A run's frozen rules form one rule set,
-- which is shared by all runs of the round that have the same rules.

-- The rows of a round's rules, as frozen_rules stores them. The settings make the text of a time or an interval the
-- same in every session.
CREATE OR REPLACE FUNCTION matchday_private.rules_to_freeze(named text)
RETURNS TABLE (table_name text, fields text[]) LANGUAGE plpgsql STABLE
SET search_path = pg_catalog, pg_temp SET TimeZone = 'UTC' SET DateStyle = 'ISO' SET IntervalStyle = 'iso_8601' AS $$
DECLARE
    rule matchday.input_tables;
BEGIN
    FOR rule IN SELECT * FROM matchday.input_tables WHERE kind = 'rule' AND name <> 'applicant_measures' LOOP
        RETURN QUERY EXECUTE format(
            'SELECT %L, ARRAY[%s] COLLATE "default" FROM matchday.%1$I WHERE round = $1 AND (%3$s)', rule.name,
            (SELECT string_agg(format('coalesce(%I::text, '''')', name), ', ') FROM unnest(rule.columns) AS name),
            (SELECT coalesce(string_agg(format('EXISTS (SELECT FROM matchday.%I WHERE round = $1)', name), ' OR '),
                             'true') FROM unnest(rule.needs) AS name)
        ) USING named;
    END LOOP;
    RETURN QUERY SELECT 'applicant_measures', * FROM matchday_private.values_to_freeze(named);
    RETURN QUERY SELECT 'earlier_closures', * FROM matchday_private.closures_to_freeze(named);
END $$;

-- Stores the rows of rules_to_freeze, unless the round already has the same rule set. Returns the rule_set_id, or NULL
-- if there are no rows.
CREATE OR REPLACE FUNCTION matchday_private.store_rules(named text, rule_rows refcursor) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    hash text;
BEGIN
    WITH rules AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(rule_rows) AS rule (table_name text, fields text[] COLLATE "C")
    ), summary AS MATERIALIZED (
        SELECT matchday_private.rules_hash(array_agg(table_name), array_agg(digests))
        FROM (SELECT table_name, string_agg(matchday_private.digest(fields::text), '' ORDER BY fields) AS digests
              FROM rules GROUP BY table_name) AS tables
        HAVING count(*) > 0
    ), new_set AS (
        INSERT INTO matchday_private.rule_sets (round, rules_hash) SELECT named, rules_hash FROM summary
        ON CONFLICT (round, rules_hash) DO NOTHING RETURNING rule_set_id
    ), new_rules AS (
        INSERT INTO matchday_private.frozen_rules SELECT rule_set_id, table_name, fields FROM new_set, rules
    )
    SELECT rules_hash INTO hash FROM summary;
    RETURN (SELECT rule_set_id FROM matchday_private.rule_sets WHERE round = named AND rules_hash = hash);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.has_rule(run matchday_private.runs, name text) RETURNS boolean
LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.frozen_rules WHERE (rule_set_id, table_name) = (run.rule_set_id, name));

-- Each table gets two views: matchday_private.frozen_<table> by rule_set_id, and matchday.run_<table> by run_id. Only a
-- table's first column after round is indexed.
DO $$
DECLARE
    rule record;
BEGIN
    FOR rule IN
        SELECT t.name, t.needs, string_agg(format('f.%I', attname), ', ' ORDER BY place) AS names,
               string_agg(format('%s::%s AS %I',
                                 CASE place WHEN 1 THEN 'key' ELSE format('nullif(fields[%s], '''')', place) END,
                                 format_type(atttypid, atttypmod), attname), ', ' ORDER BY place) AS typed_fields
        FROM matchday.input_tables t, unnest(t.columns) WITH ORDINALITY AS c (name, place), pg_attribute
        WHERE kind = 'rule' AND (attrelid, attname) = (('matchday.' || t.name)::regclass, c.name)
        GROUP BY t.name, t.needs
    LOOP
        IF rule.name <> 'applicant_measures' THEN
            EXECUTE format('
                CREATE OR REPLACE VIEW matchday_private.frozen_%1$s AS
                SELECT rule_set_id, %2$s FROM matchday_private.frozen_rules WHERE table_name = %1$L',
                rule.name, rule.typed_fields);
        END IF;
        EXECUTE format('
            CREATE OR REPLACE VIEW matchday.run_%1$s AS
            SELECT r.run_id, r.round, %2$s
            FROM matchday_private.runs r JOIN matchday_private.frozen_%1$s f USING (rule_set_id);
            COMMENT ON VIEW matchday.run_%1$s IS %3$L',
            rule.name, rule.names,
            concat('matchday.', rule.name, ' as it was when the run was submitted',
                   ', if the round had ' || array_to_string(rule.needs, ' or '), '.'));
    END LOOP;
END $$;
