-- Schema 6 let Postgres gather statistics that quote applicants' names. Only a superuser can remove those.

DO $$
BEGIN
    IF has_table_privilege('pg_catalog.pg_statistic', 'DELETE') THEN
        DELETE FROM pg_catalog.pg_statistic USING pg_catalog.pg_attribute JOIN pg_catalog.pg_class c ON c.oid = attrelid
        WHERE (starelid, staattnum) = (attrelid, attnum) AND attstattarget = 0
          AND relnamespace IN ('matchday'::regnamespace, 'matchday_private'::regnamespace);
    END IF;
END $$;
