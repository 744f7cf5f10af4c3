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

INSERT INTO matchday_private.applied_migrations VALUES (9);
