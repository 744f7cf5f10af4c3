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

DELETE FROM matchday_private.applied_migrations WHERE version = 7;
