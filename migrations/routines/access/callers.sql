-- Who is calling a function that runs as its owner, and whether they may.

-- The name to record as the caller. current_user cannot serve, because inside SECURITY DEFINER it is the owner. A login
-- that has only used SET ROLE to take one of Matchday's own roles is recorded under its login name.
CREATE OR REPLACE FUNCTION matchday_private.caller()
RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN current_setting('role') IN ('none', 'matchday_officer', 'matchday_worker', 'matchday_portal')
            THEN session_user::text ELSE current_setting('role') END;

-- Refuses every caller but the owner while the grants are missing. A restore without grants lets everyone call every
-- function, until migrate sets the grants again. The sign of that state is that PUBLIC may execute this function. Every
-- function that runs as its owner calls this one.
CREATE OR REPLACE FUNCTION matchday_private.require_grants() RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF has_function_privilege('public', 'matchday_private.require_grants()'::regprocedure, 'EXECUTE')
       AND NOT pg_has_role(coalesce(nullif(current_setting('role'), 'none'), session_user), current_user, 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE =
            'this database has lost its grants, as in a restore; its owner must run matchday migrate';
    END IF;
END $$;
