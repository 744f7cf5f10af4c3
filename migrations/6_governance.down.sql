-- The roles themselves stay: other databases on the server may use them.
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river REVOKE ALL ON TABLES FROM matchday_worker;
ALTER DEFAULT PRIVILEGES IN SCHEMA matchday_river REVOKE ALL ON SEQUENCES FROM matchday_worker;
REVOKE ALL ON ALL TABLES IN SCHEMA matchday, matchday_private, matchday_river
    FROM matchday_reader, matchday_auditor, matchday_officer, matchday_worker;
REVOKE ALL ON ALL SEQUENCES IN SCHEMA matchday, matchday_private, matchday_river
    FROM matchday_reader, matchday_auditor, matchday_officer, matchday_worker;
REVOKE ALL ON ALL FUNCTIONS IN SCHEMA matchday, matchday_private, matchday_river
    FROM matchday_reader, matchday_auditor, matchday_officer, matchday_worker;
REVOKE ALL ON SCHEMA matchday, matchday_private, matchday_river
    FROM matchday_reader, matchday_auditor, matchday_officer, matchday_worker;

DROP FUNCTION matchday.delete_round;
DROP FUNCTION matchday.purge;
DROP FUNCTION matchday_private.require_read_committed;
DROP FUNCTION matchday_private.erase_runs;
DROP VIEW matchday.erasures;
DROP TABLE matchday_private.erasures;
DROP FUNCTION matchday.publish;
DROP VIEW matchday.published_assignments;
DROP VIEW matchday.publications;
DROP TABLE matchday_private.publications;

DELETE FROM matchday_private.applied_migrations WHERE version = 6;
