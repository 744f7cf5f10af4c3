-- How workers start a schedule's run when it is due, and what happens when they cannot.

-- Starts the run that is due at the given moment, and advances the schedule in the same transaction. If failure is not
-- NULL, it records a failed run with that error instead. It starts one run, however many days were missed.
CREATE OR REPLACE FUNCTION matchday_private.run_night(s matchday_private.schedules, moment timestamptz, failure text)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    is_late constant boolean := moment > s.next_run_at + interval '30 seconds';
BEGIN
    IF matchday_private.has_offers(s.round) THEN
        s.options := ROW('waitlist', CASE WHEN NOT EXISTS (
            SELECT FROM matchday_private.offered_runs WHERE round = s.round) THEN (s.options).seed END,
            NULL, NULL, false);
    END IF;
    IF failure IS NULL THEN
        BEGIN
            s.last_run_id := matchday_private.start_run(
                s.round, s.options, s.scheduled_by, s.login, s.next_run_at, is_late);
        -- An error in the round's input would recur, so it fails the run. Other errors are retried by schedule_failed.
        EXCEPTION WHEN check_violation OR program_limit_exceeded THEN
            failure := SQLERRM;
        END;
    END IF;
    IF failure IS NOT NULL THEN
        INSERT INTO matchday_private.runs (round, method, seed, proposals, effort, trace, submitted_by, login,
                                           scheduled_for, late, state, error, finished_at)
        SELECT round, (s.options).method, coalesce((s.options).seed, seed), (s.options).proposals, (s.options).effort,
               (s.options).trace, s.scheduled_by, s.login, s.next_run_at, is_late, 'failed', failure, clock_timestamp()
        FROM matchday.rounds WHERE round = s.round
        RETURNING run_id INTO s.last_run_id;
    END IF;
    s.last_day := coalesce((SELECT max(day) FROM matchday_private.owed_days(s, moment) WHERE due <= moment),
                           s.last_day);
    UPDATE matchday_private.schedules
    SET last_day = s.last_day, last_run_id = s.last_run_id, next_run_at = matchday_private.next_due(s, moment),
        job_id = NULL, offers_due = (s.options).method = 'waitlist', offers_job_id = NULL,
        failures = NULL, trouble = NULL, retry_at = NULL
    WHERE schedule_id = s.schedule_id;
    RETURN s.last_run_id;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.fire_schedule_at(id bigint, moment timestamptz)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    s matchday_private.schedules;
BEGIN
    PERFORM FROM matchday.rounds
    WHERE round = (SELECT round FROM matchday_private.schedules WHERE schedule_id = id) FOR KEY SHARE;
    SELECT * INTO s FROM matchday_private.schedules WHERE schedule_id = id AND next_run_at <= moment FOR UPDATE;
    RETURN CASE WHEN FOUND THEN matchday_private.run_night(s, moment, NULL) END;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.fire_schedule(id bigint)
RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '10s' AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN matchday_private.fire_schedule_at(id, clock_timestamp());
END $$;

-- A worker calls this when a schedule's job has failed. The schedule shows the reason, and waits longer before each
-- retry. After the last retry, it records a failed run or withheld offers, so that an office's monitoring notices.
CREATE OR REPLACE FUNCTION matchday_private.schedule_failed(id bigint, job bigint, reason text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '3s' AS $$
DECLARE
    s matchday_private.schedules;
BEGIN
    PERFORM matchday_private.require_grants();
    UPDATE matchday_private.schedules
    SET failures = coalesce(failures, 0) + 1, trouble = 'it failed, and will be tried again: ' || reason,
        retry_at = clock_timestamp() + least(4 ^ coalesce(failures, 0), 600) * interval '1 second'
    WHERE schedule_id = id AND (job = job_id OR job = offers_job_id AND offers_due) RETURNING * INTO s;
    IF NOT FOUND OR s.failures < (SELECT attempts FROM matchday_private.settings) THEN
        RETURN;
    END IF;
    reason := format('gave up after %s attempts: %s', s.failures, reason);
    IF job = s.job_id THEN
        PERFORM matchday_private.run_night(s, clock_timestamp(), reason);
    ELSE
        PERFORM matchday_private.end_night(id, reason);
    END IF;
END $$;

-- Records that the scheduled run and its automatic offers are finished with, and why any offers were withheld.
CREATE OR REPLACE FUNCTION matchday_private.end_night(id bigint, why_withheld text) RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    UPDATE matchday_private.schedules
    SET offers_due = false, offers_withheld = why_withheld, reruns = 0, acceptances_wait_until = NULL,
        failures = NULL, trouble = NULL, retry_at = NULL
    WHERE schedule_id = id;
$$;

-- Gives each due schedule a River job, unless it has one. A second job would do no harm.
CREATE OR REPLACE FUNCTION matchday_private.enqueue_due_schedules()
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '1s' AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    s matchday_private.schedules;
BEGIN
    PERFORM matchday_private.require_grants();
    FOR s IN SELECT * FROM matchday_private.schedules
             WHERE greatest(next_run_at, retry_at) <= clock_timestamp() AND next_run_at IS NOT NULL
               AND matchday_private.job_is_lost(job_id, expiry)
             FOR UPDATE SKIP LOCKED
    LOOP
        PERFORM matchday_private.end_job(s.job_id);
        UPDATE matchday_private.schedules
        SET job_id = matchday_private.insert_job('matchday_schedule', jsonb_build_object('schedule_id', s.schedule_id),
                                                 'schedules')
        WHERE schedule_id = s.schedule_id;
    END LOOP;
END $$;
