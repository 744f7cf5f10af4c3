-- Who is calling a function that runs as its owner, and whether they may.

-- Inside SECURITY DEFINER, current_user is the owner. A login that has merely
-- put on one of our own roles is still known by its login.
CREATE OR REPLACE FUNCTION matchday_private.caller()
RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN current_setting('role') IN ('none', 'matchday_officer', 'matchday_worker', 'matchday_portal')
            THEN session_user::text ELSE current_setting('role') END;

-- A restore without grants lets everyone call every function. Until migrate has set the grants again, which this
-- function's own rights show, the functions that run as their owner serve only the owner.
CREATE OR REPLACE FUNCTION matchday_private.require_grants() RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF has_function_privilege('public', 'matchday_private.require_grants()'::regprocedure, 'EXECUTE')
       AND NOT pg_has_role(coalesce(nullif(current_setting('role'), 'none'), session_user), current_user, 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE =
            'this database has lost its grants, as in a restore; its owner must run matchday migrate';
    END IF;
END $$;
