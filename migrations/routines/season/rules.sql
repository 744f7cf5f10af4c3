-- An office's own rules for its season.

-- Returns a time zone's name as Postgres spells it. It refuses an abbreviation such as CET, which is a fixed offset
-- without summer time.
CREATE OR REPLACE FUNCTION matchday_private.checked_zone(given text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    zone constant text COLLATE "C" :=
        (SELECT min(name) FROM pg_timezone_names WHERE lower(name) = lower(given COLLATE "C")
         AND (name IN ('UTC', 'GMT') OR name NOT IN (SELECT abbrev FROM pg_timezone_abbrevs)));
BEGIN
    IF zone IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'time_zone %L is not the name of a region; use one from pg_timezone_names, such as ''Europe/Berlin''',
            left(given, 200));
    END IF;
    RETURN zone;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.check_season_rules()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    NEW.time_zone := matchday_private.checked_zone(NEW.time_zone);
    RETURN NEW;
END $$;
CREATE OR REPLACE TRIGGER known_zone BEFORE INSERT OR UPDATE OF time_zone ON matchday.season_rules
FOR EACH ROW WHEN (NEW.time_zone IS NOT NULL) EXECUTE FUNCTION matchday_private.check_season_rules();

-- Whether the next run must keep the official run's lottery order, under latecomers_last.
CREATE OR REPLACE FUNCTION matchday_private.keeps_lottery_order(named text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday.season_rules WHERE round = named AND latecomers_last)
   AND matchday_private.has_offers(named) AND EXISTS (SELECT FROM matchday_private.official_runs WHERE round = named);
