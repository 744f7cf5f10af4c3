DROP FUNCTION matchday_private.recover_runs;
DROP FUNCTION matchday_private.job_is_lost;
DROP FUNCTION matchday_private.sign_off;
DROP FUNCTION matchday_private.heartbeat;
DROP FUNCTION matchday_private.abandon;
DROP FUNCTION matchday_private.retry_or_fail;
DROP FUNCTION matchday_private.finish;
DROP FUNCTION matchday_private.set_phase;
DROP FUNCTION matchday_private.claim;

DROP FUNCTION matchday.cancel;
DROP FUNCTION matchday.wait;
DROP FUNCTION matchday.submit;
DROP FUNCTION matchday_private.start_run;
DROP FUNCTION matchday_private.freeze;
DROP FUNCTION matchday_private.hold_round;
DROP FUNCTION matchday_private.checked_options;
DROP TYPE matchday_private.options;
DROP FUNCTION matchday_private.announce_end CASCADE;
DROP FUNCTION matchday_private.end_without_result;
DROP FUNCTION matchday_private.enqueue;
DROP FUNCTION matchday_private.end_job;
DROP FUNCTION matchday_private.insert_job;
DROP VIEW matchday.workers;
DROP TABLE matchday_private.workers;

DELETE FROM matchday_private.applied_migrations WHERE version = 3;
