DROP FUNCTION matchday_private.enqueue_due_schedules;
DROP FUNCTION matchday_private.fire_schedule;
DROP FUNCTION matchday_private.fire_schedule_at;
DROP FUNCTION matchday.unschedule;
DROP FUNCTION matchday.schedule;
DROP FUNCTION matchday_private.next_due;
DROP FUNCTION matchday_private.owed_days;
DROP VIEW matchday.schedules;
DROP TABLE matchday_private.schedules;

DELETE FROM matchday_private.applied_migrations WHERE version = 4;
