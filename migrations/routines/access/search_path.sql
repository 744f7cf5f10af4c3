-- Postgres's default search path begins with the schema that has the login's name. For a login named matchday, as on
-- the embedded server and under Docker Compose, that is our schema, so the office's new tables would be created in it.
-- This puts public first and our schema second, unless someone has chosen a search path for that login.

DO $$
DECLARE
    login constant regrole := to_regrole('matchday');
BEGIN
    IF has_schema_privilege(login, to_regnamespace('public'), 'CREATE') AND NOT EXISTS (
        SELECT FROM pg_db_role_setting, unnest(setconfig) AS setting
        WHERE setrole IN (0, login) AND setting LIKE 'search\_path=%'
          AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
    ) THEN
        EXECUTE format('ALTER ROLE matchday IN DATABASE %I SET search_path = public, matchday', current_database());
    END IF;
EXCEPTION WHEN insufficient_privilege THEN
    NULL; -- the user who is migrating may not alter that login
END $$;
