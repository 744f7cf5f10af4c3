-- What is official, what has been erased, and who may do what.

CREATE TABLE matchday_private.publications (
    publication_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    round          text COLLATE "C" NOT NULL,
    run_id         bigint NOT NULL REFERENCES matchday_private.runs ON DELETE CASCADE,
    published_by   text NOT NULL,
    published_at   timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON matchday_private.publications (round, publication_id);
CREATE INDEX ON matchday_private.publications (run_id);

CREATE VIEW matchday.publications AS
SELECT round, run_id, published_by, published_at,
       lead(published_at) OVER later AS superseded_at, lead(run_id) OVER later IS NULL AS is_current
FROM matchday_private.publications WINDOW later AS (PARTITION BY round ORDER BY publication_id);
COMMENT ON VIEW matchday.publications IS 'Who published which run, and when. The latest of a round is its official result.';

-- The barrier keeps a reader's own conditions from being tried on unpublished rows.
CREATE VIEW matchday.published_assignments WITH (security_barrier) AS
SELECT * FROM matchday.assignments WHERE run_id IN (SELECT run_id FROM matchday.publications WHERE is_current);
COMMENT ON VIEW matchday.published_assignments IS 'matchday.assignments, for the official run of each round only.';

CREATE FUNCTION matchday.publish(run_id bigint) RETURNS matchday.publications
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    problems text;
BEGIN
    -- One at a time in a round, so that the order of publications is the order of their commits.
    PERFORM FROM matchday.rounds WHERE round = run.round FOR NO KEY UPDATE;
    SELECT string_agg(DISTINCT problem, ', ') INTO problems FROM matchday.verify(run_id);
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format('run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run_id, problems);
    END IF;
    INSERT INTO matchday_private.publications (round, run_id, published_by) VALUES (run.round, run.run_id, matchday_private.caller());
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $$;
COMMENT ON FUNCTION matchday.publish IS 'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one.';

CREATE TABLE matchday_private.erasures (
    erased_at  timestamptz NOT NULL DEFAULT clock_timestamp(),
    erased_by  text NOT NULL,
    action     text NOT NULL,
    round      text COLLATE "C",
    older_than interval,
    run_ids    bigint[] NOT NULL
);

CREATE VIEW matchday.erasures AS
SELECT erased_at, erased_by, action, round, older_than, run_ids FROM matchday_private.erasures OFFSET 0; -- OFFSET makes it read-only
COMMENT ON VIEW matchday.erasures IS 'A record of every purge and delete_round: who, when and which runs.';

-- The caller holds the runs' rounds, so no submit is about to reuse an input that looks unused.
CREATE FUNCTION matchday_private.erase_runs(doomed bigint[]) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR run IN DELETE FROM matchday_private.runs WHERE run_id = ANY (doomed) RETURNING * LOOP
        PERFORM matchday_private.end_job(run.job_id);
        DELETE FROM matchday_private.results WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.traces WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.moves WHERE attempt_id = run.attempt_id;
        CONTINUE WHEN EXISTS (SELECT FROM matchday_private.runs WHERE input_id = run.input_id);
        DELETE FROM matchday_private.inputs WHERE input_id = run.input_id;
        CONTINUE WHEN NOT FOUND;
        DELETE FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
        DELETE FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;

-- An older snapshot would miss a publication or a row that was committed while we waited for the round.
CREATE FUNCTION matchday_private.require_read_committed(action text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            '%s cannot run in a %s transaction; call it under read committed', action, current_setting('transaction_isolation'));
    END IF;
END $$;

CREATE FUNCTION matchday.purge(older_than interval) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    horizon constant timestamptz := clock_timestamp() - older_than;
    held text[];
    doomed bigint[];
BEGIN
    IF older_than IS NULL OR older_than < '0' THEN
        RAISE invalid_parameter_value USING MESSAGE = format('older_than is %L; give an age such as ''90 days''', older_than);
    END IF;
    PERFORM matchday_private.require_read_committed('purge');
    held := ARRAY(SELECT round FROM matchday.rounds
                  WHERE round IN (SELECT round FROM matchday_private.runs WHERE finished_at < horizon) ORDER BY round FOR UPDATE);
    doomed := ARRAY(SELECT run_id FROM matchday_private.runs WHERE round = ANY (held) AND finished_at < horizon
                    EXCEPT SELECT run_id FROM matchday_private.publications ORDER BY 1);
    PERFORM matchday_private.erase_runs(doomed);
    INSERT INTO matchday_private.erasures (erased_by, action, older_than, run_ids) VALUES (matchday_private.caller(), 'purge', older_than, doomed);
    RETURN cardinality(doomed);
END $$;
COMMENT ON FUNCTION matchday.purge IS
    'Removes runs that ended longer ago than this and were never published, and frozen input that no run uses. Returns the number of runs. For the owner only.';

CREATE FUNCTION matchday.delete_round(round text) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    doomed bigint[];
BEGIN
    PERFORM matchday_private.require_read_committed('delete_round');
    PERFORM FROM matchday.rounds r WHERE r.round = delete_round.round FOR UPDATE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('round %L does not exist; matchday.rounds lists those that do', round);
    END IF;
    doomed := ARRAY(SELECT run_id FROM matchday_private.runs r WHERE r.round = delete_round.round ORDER BY 1);
    PERFORM matchday_private.erase_runs(doomed);
    DELETE FROM matchday.rounds r WHERE r.round = delete_round.round;
    INSERT INTO matchday_private.erasures (erased_by, action, round, run_ids) VALUES (matchday_private.caller(), 'delete_round', round, doomed);
    RETURN cardinality(doomed);
END $$;
COMMENT ON FUNCTION matchday.delete_round IS
    'Removes a round with its input, schedule and every run, published or not. Returns the number of runs. For the owner only.';

-- Who may do what. Roles belong to the whole server, so they may exist already.

DO $$
DECLARE
    roles constant text[] := '{matchday_reader, matchday_auditor, matchday_officer, matchday_worker}';
    name text;
BEGIN
    FOREACH name IN ARRAY roles LOOP
        CONTINUE WHEN to_regrole(name) IS NOT NULL;
        BEGIN
            EXECUTE format('CREATE ROLE %I NOLOGIN', name);
        EXCEPTION
            WHEN duplicate_object OR unique_violation THEN NULL; -- another database's migration was first
            WHEN insufficient_privilege THEN
                RAISE insufficient_privilege USING MESSAGE = format(
                    'user %I may not create roles. Have an administrator run this, and then migrate again: %s', current_user,
                    (SELECT string_agg(format('CREATE ROLE %I NOLOGIN;', missing), ' ') FROM unnest(roles) AS missing WHERE to_regrole(missing) IS NULL));
        END;
    END LOOP;
END $$;

REVOKE ALL ON SCHEMA matchday, matchday_private, matchday_river FROM PUBLIC;
REVOKE ALL ON ALL TABLES IN SCHEMA matchday, matchday_private, matchday_river FROM PUBLIC;
REVOKE ALL ON ALL FUNCTIONS IN SCHEMA matchday, matchday_private, matchday_river FROM PUBLIC;
GRANT USAGE ON SCHEMA matchday TO matchday_reader, matchday_auditor, matchday_officer, matchday_worker;
GRANT USAGE ON SCHEMA matchday_private TO matchday_auditor, matchday_officer, matchday_worker;

-- A reader sees published results.
GRANT SELECT ON matchday.published_assignments, matchday.publications TO matchday_reader;

-- An auditor reads everything, down to the stored rows.
GRANT SELECT ON ALL TABLES IN SCHEMA matchday, matchday_private TO matchday_auditor, matchday_officer;
GRANT EXECUTE ON FUNCTION matchday.check_round, matchday.wait, matchday.explain, matchday.verify, matchday.compare,
    matchday_private.would_rather, matchday_private.find_run, matchday_private.find_succeeded_run TO matchday_auditor, matchday_officer;

-- An officer also edits rounds, submits, schedules and publishes.
GRANT INSERT, UPDATE, DELETE ON matchday.rounds, matchday.programs, matchday.applicants,
    matchday.applicant_preferences, matchday.program_preferences TO matchday_officer;
GRANT EXECUTE ON FUNCTION matchday.submit, matchday.cancel, matchday.publish, matchday.copy_round, matchday.schedule, matchday.unschedule,
    matchday_private.is_name, matchday_private.is_finite, matchday_private.refuse_row TO matchday_officer;

-- A worker reads frozen input, and adds the results of its running attempts.
GRANT SELECT ON matchday.runs, matchday.workers, matchday.schedules, matchday_private.applied_migrations, matchday_private.settings,
    matchday_private.runs, matchday_private.inputs, matchday_private.frozen_applicants, matchday_private.frozen_programs TO matchday_worker;
GRANT INSERT ON matchday_private.results, matchday_private.traces, matchday_private.moves TO matchday_worker;
GRANT EXECUTE ON FUNCTION matchday_private.claim, matchday_private.set_phase, matchday_private.finish, matchday_private.abandon,
    matchday_private.heartbeat, matchday_private.sign_off, matchday_private.recover_runs,
    matchday_private.enqueue_due_schedules, matchday_private.fire_schedule TO matchday_worker;
GRANT USAGE ON SCHEMA matchday_river TO matchday_worker;
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA matchday_river TO matchday_worker;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA matchday_river TO matchday_worker;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA matchday_river TO matchday_worker;
-- Later versions of River bring tables of their own.
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO matchday_worker;
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river GRANT USAGE ON SEQUENCES TO matchday_worker;

INSERT INTO matchday_private.applied_migrations VALUES (6);
