DROP FUNCTION matchday.copy_round;
DROP FUNCTION matchday.compare;
DROP FUNCTION matchday.verify;
DROP FUNCTION matchday.explain;

DELETE FROM matchday_private.applied_migrations WHERE version = 6;
