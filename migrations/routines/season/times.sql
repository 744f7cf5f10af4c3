-- Deadlines, and dates and times as families read them.

CREATE OR REPLACE FUNCTION matchday_private.zone_of(named text) RETURNS text LANGUAGE sql STABLE
RETURN coalesce((SELECT time_zone FROM matchday.season_rules WHERE round = named),
                (SELECT time_zone FROM matchday_private.schedules WHERE round = named), 'UTC');

-- A moment as a family would write it.
CREATE OR REPLACE FUNCTION matchday_private.plain_time(named text, moment timestamptz) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(regexp_replace(to_char(moment AT TIME ZONE zone, 'FMDD FMMonth YYYY "at" HH24:MI:SS'), ':00$', '')
                    || ' (' || replace(zone, '_', ' ') || CASE WHEN zone LIKE '%/%' THEN ' time)' ELSE ')' END,
                    moment::text)
    FROM matchday_private.zone_of(named) AS zone;
END;

CREATE OR REPLACE FUNCTION matchday_private.plain_day(zone text, moment timestamptz) RETURNS text LANGUAGE sql STABLE
RETURN to_char(moment AT TIME ZONE zone, 'FMDD FMMonth YYYY');

-- The deadline of an automatic offer that is made now. Days are counted in the round's time zone.
CREATE OR REPLACE FUNCTION matchday_private.automatic_deadline(named text, allowed interval) RETURNS timestamptz
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET TimeZone = 'UTC' AS $$
DECLARE
    clock constant time := (SELECT deadline_time FROM matchday.season_rules WHERE round = named);
    earliest timestamptz;
BEGIN
    PERFORM set_config('TimeZone', matchday_private.zone_of(named), true);
    earliest := clock_timestamp() + allowed;
    RETURN coalesce((SELECT min(later) FROM generate_series(0, 1) AS days,
                                            LATERAL (SELECT (earliest::date + days + clock)::timestamptz) AS d (later)
                     WHERE later >= earliest), earliest);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.checked_deadline(named text, deadline timestamptz, state text)
RETURNS timestamptz LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF deadline <= clock_timestamp() THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'respond_by is %s, which has passed: it is now %s. Give a later time, or NULL for no deadline. %s',
            matchday_private.plain_time(named, deadline), matchday_private.plain_time(named, clock_timestamp()), state);
    END IF;
    RETURN nullif(deadline, 'infinity');
END $$;

-- Tells the officer the deadline as families will read it. It warns of a deadline at midnight in the session's time
-- zone, which is what a date without a time gives.
CREATE OR REPLACE FUNCTION matchday_private.report_deadline(named text, deadline timestamptz) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF deadline IS NULL THEN
        RETURN;
    END IF;
    RAISE NOTICE 'families must answer before %', matchday_private.plain_time(named, deadline);
    IF deadline::time = '00:00' THEN
        RAISE WARNING 'that is the midnight at which % begins in the zone %, so it leaves none of that day; if you '
                      'meant its end, move the deadline with matchday.reopen_offers or matchday.extend_offer',
            to_char(deadline, 'FMDD FMMonth'), current_setting('TimeZone');
    END IF;
END $$;
