-- Setting and showing schedules. Due times are stored in rows, because River's periodic jobs forget theirs on a
-- restart.

CREATE OR REPLACE VIEW matchday.schedules AS
SELECT s.round, s.at, s.time_zone, s.weekdays, s.until, (s.options).*, s.scheduled_by, s.next_run_at,
       coalesce(s.next_run_at < clock_timestamp() - interval '30 seconds', false) AS overdue,
       r.run_id AS last_run_id, r.submitted_at AS last_run_at, r.state AS last_state,
       coalesce(s.trouble, r.error) AS last_error,
       a.round IS NOT NULL AS offers_automatically, a.respond_within, s.offers_withheld, s.login
FROM matchday_private.schedules s LEFT JOIN matchday_private.runs r ON r.run_id = s.last_run_id
LEFT JOIN matchday_private.automatic_offers a ON a.round = s.round;
COMMENT ON VIEW matchday.schedules IS 'Each round''s schedule, with its next and last run.';
COMMENT ON COLUMN matchday.schedules.last_error IS
    'The error that is delaying the scheduled run or its offers, or else the last run''s error.';
COMMENT ON COLUMN matchday.schedules.method IS
    'The method that was set. Once the round has offers, the schedule uses waitlist instead.';
COMMENT ON COLUMN matchday.schedules.offers_withheld IS
    'Why the last run made no automatic offers. It is cleared when offers are next made.';
COMMENT ON COLUMN matchday.schedules.next_run_at IS 'NULL once until has passed.';
COMMENT ON COLUMN matchday.schedules.overdue IS 'The next run is more than 30 seconds late: is a worker alive?';

-- The days within nine days of a moment that have not had their run yet, each with the time at which it is due.
-- Counting local days gives each day exactly one run, even when the clocks change: Postgres reads a skipped time as
-- just after the change, and a repeated time as its second occurrence.
CREATE OR REPLACE FUNCTION matchday_private.owed_days(s matchday_private.schedules, moment timestamptz)
RETURNS TABLE (day date, due timestamptz) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT day, (day + s.at) AT TIME ZONE s.time_zone
    FROM (SELECT (moment AT TIME ZONE s.time_zone)::date + distance
          FROM generate_series(-9, 9) AS distance) AS near (day)
    WHERE day > coalesce(s.last_day, '-infinity') AND day <= coalesce(s.until, 'infinity')
      AND (s.weekdays IS NULL OR extract(isodow FROM day) = ANY (s.weekdays));
END;

CREATE OR REPLACE FUNCTION matchday_private.next_due(s matchday_private.schedules, moment timestamptz)
RETURNS timestamptz LANGUAGE sql STABLE
RETURN (SELECT min(due) FROM matchday_private.owed_days(s, moment) WHERE due > moment);

CREATE OR REPLACE FUNCTION matchday.schedule(
    round text, at time, time_zone text DEFAULT 'UTC', weekdays integer[] DEFAULT NULL, until date DEFAULT NULL,
    method text DEFAULT 'two_stage', seed text DEFAULT NULL, proposals integer DEFAULT NULL,
    effort bigint DEFAULT NULL, trace boolean DEFAULT false
)
RETURNS matchday.schedules LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    moment constant timestamptz := clock_timestamp();
    zone text COLLATE "C";
    problem constant text := CASE
        WHEN at IS NULL THEN 'at is NULL; give a time of day such as ''02:30'''
        WHEN weekdays = '{}' OR NOT weekdays <@ '{1,2,3,4,5,6,7}'
        THEN format('weekdays is %s; list days from 1 (Monday) to 7 (Sunday), or give NULL for every day', weekdays)
    END;
    s matchday_private.schedules;
    due_day date;
BEGIN
    PERFORM matchday_private.require_grants();
    zone := matchday_private.checked_zone(time_zone);
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem;
    END IF;
    -- Postgres drops the zone from a time value before this function sees it, so look for one in the statement's text.
    IF current_query() ~ '''\d?\d:\d\d(:\d\d)? *([+-]\d|Z''|[A-Za-z]{3})' THEN
        RAISE WARNING 'a zone within at is ignored: the schedule runs at % in %. Give the zone as time_zone', at, zone;
    END IF;
    PERFORM matchday_private.lock_against_deletion(named);
    SELECT * INTO s FROM matchday_private.schedules WHERE round = named AND next_run_at <= moment FOR UPDATE;
    IF FOUND THEN
        due_day := coalesce((SELECT max(day) FROM matchday_private.owed_days(s, moment) WHERE due <= moment),
                            s.last_day);
    END IF;
    INSERT INTO matchday_private.schedules (round, at, time_zone, weekdays, until, options, scheduled_by, login)
    VALUES (named, schedule.at, zone, schedule.weekdays, schedule.until,
            matchday_private.checked_options((method, seed, proposals, effort, trace)),
            matchday_private.caller(), session_user)
    ON CONFLICT (round) DO UPDATE SET (at, time_zone, weekdays, until, options, scheduled_by, login) = (
        excluded.at, excluded.time_zone, excluded.weekdays, excluded.until, excluded.options, excluded.scheduled_by,
        excluded.login)
    RETURNING * INTO s;
    -- A run that is due stays due, with the new options, and counts for its own day.
    IF due_day <= coalesce(s.until, 'infinity') THEN
        s.last_day := due_day;
    ELSE
        s.next_run_at := matchday_private.next_due(s, moment);
    END IF;
    IF s.next_run_at IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'until is %s, which leaves no day to run on; give a later date, or NULL', s.until);
    ELSIF s.next_run_at <= moment THEN
        RAISE NOTICE 'the run that was due at % is still to come', s.next_run_at;
    ELSIF (s.last_day + s.at) AT TIME ZONE zone > moment THEN
        RAISE NOTICE 'today has had its scheduled run, so the next is at %; for one more now, call matchday.submit',
            s.next_run_at;
    END IF;
    UPDATE matchday_private.schedules SET next_run_at = s.next_run_at, last_day = s.last_day WHERE round = named;
    RETURN (SELECT v FROM matchday.schedules v WHERE v.round = s.round);
END $$;
COMMENT ON FUNCTION matchday.schedule(text, time, text, integer[], date, text, text, integer, bigint, boolean) IS
    'Submits the round once each local day, replacing any earlier schedule. weekdays run from 1 (Monday) to 7; until '
    'is the last day. The other options are those of submit.';

CREATE OR REPLACE FUNCTION matchday.unschedule(round text)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.lock_against_deletion(round COLLATE "C");
    DELETE FROM matchday_private.schedules s WHERE s.round = unschedule.round COLLATE "C";
    RETURN FOUND;
END $$;
COMMENT ON FUNCTION matchday.unschedule(text) IS
    'Removes a round''s schedule, and returns whether it had one. Runs already submitted go on.';
