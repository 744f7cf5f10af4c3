-- Removing runs and rounds, and the record of each removal.

-- OFFSET makes the view read-only.
CREATE OR REPLACE VIEW matchday.erasures AS
SELECT erased_at, erased_by, action, round, older_than, run_ids, login FROM matchday_private.erasures OFFSET 0;
COMMENT ON VIEW matchday.erasures IS 'A record of every purge and deleted round: who, when and which runs.';

-- Deletes runs, their results, and any frozen input that no other run uses. The caller has locked the runs' rounds, so
-- no submit can be about to reuse frozen input that looks unused.
DROP FUNCTION IF EXISTS matchday_private.erase_runs; -- earlier releases gave its argument another name
CREATE OR REPLACE FUNCTION matchday_private.erase_runs(erased bigint[])
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR run IN DELETE FROM matchday_private.runs WHERE run_id = ANY (erased) RETURNING * LOOP
        PERFORM matchday_private.end_job(run.job_id);
        DELETE FROM matchday_private.results WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.retained_seats WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.waits WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.traces WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.moves WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.closures WHERE attempt_id = run.attempt_id;
        IF NOT EXISTS (SELECT FROM matchday_private.runs WHERE snapshot_id = run.snapshot_id) THEN
            DELETE FROM matchday_private.hold_snapshots WHERE snapshot_id = run.snapshot_id;
            DELETE FROM matchday_private.hold_changes WHERE snapshot_id = run.snapshot_id;
        END IF;
        IF NOT EXISTS (SELECT FROM matchday_private.runs WHERE rule_set_id = run.rule_set_id) THEN
            DELETE FROM matchday_private.rule_sets WHERE rule_set_id = run.rule_set_id;
            DELETE FROM matchday_private.frozen_rules WHERE rule_set_id = run.rule_set_id;
        END IF;
        CONTINUE WHEN EXISTS (SELECT FROM matchday_private.runs WHERE input_id = run.input_id);
        DELETE FROM matchday_private.inputs WHERE input_id = run.input_id;
        CONTINUE WHEN NOT FOUND;
        DELETE FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
        DELETE FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.erase_season(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    DELETE FROM matchday_private.timeline WHERE round = named;
    DELETE FROM matchday_private.corrections WHERE round = named;
    DELETE FROM matchday_private.offers WHERE round = named;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;

-- Deletes rows that belong to no run or round. In schema 6, a TRUNCATE could leave such rows behind.
CREATE OR REPLACE FUNCTION matchday_private.erase_orphans() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    relation text;
    key text;
    parent text;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR relation, key, parent IN
        SELECT unnest('{matchday_private.results, matchday_private.traces, matchday_private.moves,
                        matchday_private.inputs, matchday_private.frozen_applicants,
                        matchday_private.frozen_programs}'::text[]),
               unnest('{attempt_id, attempt_id, attempt_id, input_id, input_id, input_id}'::text[]),
               'matchday_private.runs'
        UNION ALL
        SELECT 'matchday.' || name, 'round', 'matchday.rounds' FROM matchday.input_tables
    LOOP
        -- The recursive query skips through the index from one key to the next, so it reads only one row for each key.
        EXECUTE format('
            WITH RECURSIVE keys (key) AS (
                SELECT min(%2$I) FROM %1$s
                UNION ALL SELECT (SELECT min(%2$I) FROM %1$s WHERE %2$I > key) FROM keys WHERE key IS NOT NULL
            )
            DELETE FROM %1$s WHERE %2$I = ANY (ARRAY(SELECT key FROM keys EXCEPT SELECT %2$I FROM %3$s))',
            relation, key, parent);
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;

CREATE OR REPLACE FUNCTION matchday.purge(older_than interval)
RETURNS integer LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    horizon constant timestamptz := clock_timestamp() - older_than;
    locked text[];
    erased bigint[];
BEGIN
    PERFORM matchday_private.require_grants();
    IF older_than IS NULL OR older_than < '0' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'older_than is %L; give an age such as ''90 days''', older_than);
    END IF;
    PERFORM matchday_private.require_read_committed('purge');
    locked := ARRAY(SELECT round FROM matchday.rounds
                  WHERE round IN (SELECT round FROM matchday_private.runs WHERE finished_at < horizon)
                  ORDER BY round FOR UPDATE);
    erased := ARRAY(SELECT run_id FROM matchday_private.runs WHERE round = ANY (locked) AND finished_at < horizon
                    EXCEPT SELECT run_id FROM matchday_private.publications ORDER BY 1);
    PERFORM matchday_private.erase_runs(erased);
    PERFORM matchday_private.erase_orphans();
    INSERT INTO matchday_private.erasures (erased_by, login, action, older_than, run_ids)
    VALUES (matchday_private.caller(), session_user, 'purge', older_than, erased);
    RETURN cardinality(erased);
END $$;
COMMENT ON FUNCTION matchday.purge(interval) IS
    'Removes runs that ended longer ago than this and were never published, and frozen input that no run uses. '
    'Returns the number of runs. For the owner only.';

CREATE OR REPLACE FUNCTION matchday.delete_round(round text)
RETURNS integer LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    named constant text COLLATE "C" := round;
    erased bigint[];
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('delete_round');
    PERFORM matchday_private.take_locks(named, NULL, ARRAY['round, to delete it', 'schedule']);
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = named) THEN
        RAISE no_data_found USING MESSAGE = format(
            'round %L does not exist; matchday.rounds lists those that do', named);
    END IF;
    erased := ARRAY(SELECT run_id FROM matchday_private.runs r WHERE r.round = named ORDER BY 1);
    INSERT INTO matchday_private.erasures (erased_by, login, action, round, run_ids)
    VALUES (matchday_private.caller(), session_user, 'delete_round', named, erased);
    PERFORM matchday_private.erase_season(named);
    PERFORM matchday_private.erase_runs(erased);
    DELETE FROM matchday.rounds r WHERE r.round = named;
    PERFORM matchday_private.erase_orphans();
    RETURN cardinality(erased);
END $$;
COMMENT ON FUNCTION matchday.delete_round(text) IS
    'Removes a round with its input, schedule, offers, timeline and every run, published or not. '
    'Returns the number of runs. For the owner only.';
