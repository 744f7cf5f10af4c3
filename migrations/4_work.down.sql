DROP FUNCTION matchday_private.recover_runs;
DROP FUNCTION matchday_private.job_is_lost;
DROP FUNCTION matchday_private.sign_off;
DROP FUNCTION matchday_private.heartbeat;
DROP FUNCTION matchday_private.abandon;
DROP FUNCTION matchday_private.retry_or_fail;
DROP FUNCTION matchday_private.finish;
DROP FUNCTION matchday_private.set_phase;
DROP FUNCTION matchday_private.claim;

DELETE FROM matchday_private.applied_migrations WHERE version = 4;
