-- Roles belong to the whole server, so they may exist already. This file runs before
-- anything else, so that an owner who may not create them is stopped with nothing changed.

DO $$
DECLARE
    missing constant text[] := ARRAY(
        SELECT format('CREATE ROLE %I NOLOGIN;', name)
        FROM unnest(ARRAY[
            'matchday_reader', 'matchday_auditor', 'matchday_officer', 'matchday_worker', 'matchday_portal'
        ]) AS name
        WHERE to_regrole(name) IS NULL);
    statement text;
BEGIN
    FOREACH statement IN ARRAY missing LOOP
        BEGIN
            EXECUTE statement;
        EXCEPTION
            WHEN duplicate_object OR unique_violation THEN NULL; -- another database's migration was first
            WHEN insufficient_privilege THEN
                RAISE insufficient_privilege USING MESSAGE = format(
                    'user %I may not create roles. Have an administrator run this, and then migrate again: %s',
                    current_user, array_to_string(missing, ' '));
        END;
    END LOOP;
END $$;
