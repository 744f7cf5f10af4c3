-- Creates the roles. They belong to the whole server, so they may exist already. This file runs before the migrations,
-- so that an owner who may not create roles is stopped before any of them is applied.

DO $$
DECLARE
    missing constant text[] := ARRAY(
        SELECT name
        FROM unnest(ARRAY[
            'matchday_reader', 'matchday_auditor', 'matchday_officer', 'matchday_worker', 'matchday_portal'
        ]) AS name
        WHERE to_regrole(name) IS NULL);
    owner constant regrole := (SELECT nspowner FROM pg_namespace WHERE nspname = 'matchday_private');
    role text;
BEGIN
    FOREACH role IN ARRAY missing LOOP
        BEGIN
            EXECUTE format('CREATE ROLE %I NOLOGIN', role);
            IF owner <> to_regrole(quote_ident(current_user)) THEN
                EXECUTE format('GRANT %I TO %s WITH ADMIN OPTION', role, owner);
            END IF;
        EXCEPTION
            WHEN duplicate_object OR unique_violation THEN NULL; -- another database's migration created it
            WHEN insufficient_privilege THEN
                RAISE insufficient_privilege USING MESSAGE = format(
                    'user %I may not create roles. Have an administrator run this, and then migrate again: %s',
                    current_user,
                    -- Without the ADMIN OPTION, the owner could not grant these roles to anyone.
                    (SELECT string_agg(format('CREATE ROLE %I NOLOGIN; GRANT %1$I TO %I WITH ADMIN OPTION;',
                                              name, current_user), ' ') FROM unnest(missing) AS name));
        END;
    END LOOP;
END $$;
