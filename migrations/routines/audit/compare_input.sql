-- What differs between the input of two runs. It is driven by matchday.input_tables, so a new rule needs no change
-- here.

-- The renames between two runs, as a map from the names in run a to the names in run b.
CREATE OR REPLACE FUNCTION matchday_private.renames_between(a matchday_private.runs, b matchday_private.runs, kind text)
RETURNS jsonb LANGUAGE sql STABLE
RETURN CASE
    WHEN a.round <> b.round THEN '{}'
    WHEN coalesce(a.last_correction, 0) <= coalesce(b.last_correction, 0)
    THEN matchday_private.renames(a.round, kind, a.last_correction, coalesce(b.last_correction, 0))
    ELSE (SELECT coalesce(jsonb_object_agg(value, key), '{}')
          FROM jsonb_each_text(matchday_private.renames(a.round, kind, b.last_correction, a.last_correction)))
END;

-- The rows of one table that differ, in the second run's names. A row that is in only one run has NULL for the other.
CREATE OR REPLACE FUNCTION matchday_private.differing_rows(
    a matchday_private.runs, b matchday_private.runs, input matchday.input_tables
) RETURNS TABLE (key jsonb, row_a jsonb, row_b jsonb) LANGUAGE plpgsql STABLE
SET search_path = pg_catalog, pg_temp SET work_mem = '64MB' SET enable_seqscan = off AS $$
DECLARE
    -- A run that keeps an earlier lottery order has generated lottery numbers, which are not the office's input.
    compared constant text[] :=
        CASE WHEN a.redrawn OR b.redrawn THEN array_remove(input.columns, 'lottery_number') ELSE input.columns END;
BEGIN
    IF input.kind = 'list' AND a.input_id = b.input_id
       OR input.kind = 'rule' AND a.rule_set_id IS NOT DISTINCT FROM b.rule_set_id THEN
        RETURN;
    END IF;
    RETURN QUERY EXECUTE format('
        WITH a AS MATERIALIZED (SELECT %2$s FROM matchday.run_%1$s WHERE run_id = $1),
             b AS MATERIALIZED (SELECT %3$s FROM matchday.run_%1$s WHERE run_id = $2)
        SELECT key, only_a.row - $5, only_b.row - $5
        FROM (SELECT to_jsonb(a) AS row, to_jsonb(a) - $6 AS key FROM (TABLE a EXCEPT TABLE b) AS a) AS only_a
        FULL JOIN (SELECT to_jsonb(b) AS row, to_jsonb(b) - $6 AS key FROM (TABLE b EXCEPT TABLE a) AS b) AS only_b
            USING (key)',
        input.name,
        (SELECT string_agg(CASE name WHEN 'applicant' THEN 'coalesce($3 ->> applicant, applicant) AS applicant'
                                     WHEN 'program' THEN 'coalesce($4 ->> program, program) AS program'
                                     ELSE quote_ident(name) END, ', ') FROM unnest(compared) AS name),
        (SELECT string_agg(quote_ident(name), ', ') FROM unnest(compared) AS name)
    ) USING a.run_id, b.run_id, matchday_private.renames_between(a, b, 'applicant'),
            matchday_private.renames_between(a, b, 'program'),
            input.key_columns, ARRAY(SELECT unnest(input.columns) EXCEPT SELECT unnest(input.key_columns));
END $$;

CREATE OR REPLACE FUNCTION matchday.compare_input(run_a bigint, run_b bigint)
RETURNS TABLE (
    input_table text, change text, applicant text, program text, detail text, value_a text, value_b text
) LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET TimeZone = 'UTC' AS $$
#variable_conflict use_column
DECLARE
    a constant matchday_private.runs := matchday_private.find_run(run_a);
    b constant matchday_private.runs := matchday_private.find_run(run_b);
BEGIN
    PERFORM matchday_private.require_grants();
    IF a.input_id IS NULL OR b.input_id IS NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no frozen input, because its round failed its checks; compare another run',
            CASE WHEN a.input_id IS NULL THEN run_a ELSE run_b END);
    END IF;
    RETURN QUERY
    SELECT * FROM (
        SELECT t.name,
               CASE WHEN row_a IS NULL THEN CASE t.name WHEN 'applicants' THEN 'joined' ELSE 'added' END
                    WHEN row_b IS NULL THEN CASE t.name WHEN 'applicants' THEN 'left' ELSE 'removed' END
                    ELSE 'changed' END,
               key ->> 'applicant', key ->> 'program',
               nullif(concat_ws(': ', (SELECT string_agg(value, ', ')
                                       FROM jsonb_each_text(key - '{applicant, program}'::text[])), field), ''),
               row_a ->> field, row_b ->> field
        FROM matchday.input_tables t, matchday_private.differing_rows(a, b, t)
        LEFT JOIN LATERAL (SELECT field FROM jsonb_object_keys(coalesce(row_a, row_b)) AS field
                           WHERE row_a ->> field IS DISTINCT FROM row_b ->> field) AS differing ON true
        WHERE t.is_shown
        UNION ALL
        SELECT kind || 's', 'renamed', CASE kind WHEN 'applicant' THEN value END,
               CASE kind WHEN 'program' THEN value END, 'name', key, value
        FROM unnest('{applicant, program}'::text[]) AS kind,
             jsonb_each_text(matchday_private.renames_between(a, b, kind))
        WHERE key <> value
    ) AS difference (input_table, change, applicant, program, detail, value_a, value_b)
    ORDER BY input_table COLLATE "C", applicant COLLATE "C", program COLLATE "C", detail COLLATE "C";
END $$;
COMMENT ON FUNCTION matchday.compare_input(bigint, bigint) IS
    'What differs between the input of two runs, with a row for each value: who joined or left, which rows were added, '
    'removed or changed, and which names were changed. Answers are not input; matchday.timeline has those.';
