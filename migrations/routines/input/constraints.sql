-- The limits on input, and the checks that refuse a bad row as soon as it is written.

CREATE OR REPLACE VIEW matchday.limits AS
SELECT entry.name, entry.value, entry.meaning
FROM matchday_private.settings, LATERAL (VALUES
    ('entries', entries, 'rows of one round in each input table'),
    ('list_length', list_length, 'rows in the list of one applicant or one program'),
    ('name_length', 200, 'characters in a name or a seed'),
    ('digits', 100, 'digits of a rank, a value or a lottery number, on each side of the point'),
    ('note_length', 2000, 'characters in a note on the timeline'),
    ('reserves', 20, 'reserves of one program'),
    ('priority_groups', 50, 'priority groups of one program'),
    ('group_categories', 60, 'categories that the priority groups of one program name'),
    ('measures', 20, 'measures of one round'),
    ('turns', 100, 'turns of one round'),
    ('family_members', 20, 'applicants in one family'),
    ('proposals', proposals, 'the proposals option'),
    ('traced_events', traced_events, 'events of a run with trace'),
    ('attempts', attempts, 'attempts at one run')
) AS entry (name, value, meaning);
COMMENT ON VIEW matchday.limits IS 'The largest size or number that Matchday accepts of each thing.';

CREATE OR REPLACE FUNCTION matchday_private.limit_on(thing text) RETURNS integer LANGUAGE sql STABLE
RETURN (SELECT value FROM matchday.limits WHERE name = thing);

-- is_name and is_finite run for every row that is loaded. The planner inlines them, and their cheap tests come first.
CREATE OR REPLACE FUNCTION matchday_private.is_name(name text)
RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (octet_length(name) <= 200 OR length(name) <= 200)
   AND (ascii(name) BETWEEN 33 AND 126 OR name !~ '^[\s\u00a0\u2000-\u200d\u202f\u3000\ufeff]*$');

CREATE OR REPLACE FUNCTION matchday_private.is_finite(value numeric)
RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN scale(value) IS NOT NULL;

-- Raises the error for a row that fails a CHECK constraint. Postgres's own error would name only the constraint; this
-- one names the row and the bad value, and says how to correct it.
CREATE OR REPLACE FUNCTION matchday_private.refuse_row(
    place text, names jsonb, number_column text DEFAULT NULL, number numeric DEFAULT NULL
)
RETURNS boolean LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    name record;
BEGIN
    SELECT format('matchday.%s, %s',
                  place, string_agg(format('%s %L', key, left(value, 60)), ', ' ORDER BY key <> 'round', key))
    INTO place FROM jsonb_each_text(names);
    FOR name IN SELECT * FROM jsonb_each_text(names) WHERE matchday_private.is_name(value) IS NOT TRUE LOOP
        RAISE check_violation USING MESSAGE = CASE
            WHEN length(name.value) > 200
            THEN format('%s: the %s has %s characters, and the limit is 200; shorten it',
                        place, name.key, length(name.value))
            ELSE format('%s: the %s is blank; fill it in', place, name.key)
        END;
    END LOOP;
    IF scale(number) > 100 OR scale(number) >= 0 AND abs(number) >= 1e100 THEN
        RAISE check_violation USING MESSAGE = format(
            '%s: the %s has %s digits before its point and %s after, and the limit is 100 on each side; '
            'round it, or use a smaller number', place, number_column, length(trunc(abs(number))::text), scale(number));
    END IF;
    RAISE check_violation USING MESSAGE = format(
        '%s: the %s is %s; %s', place,
        replace(number_column, 'seats', 'number of seats'), coalesce(number::text, 'NULL'),
        CASE number_column
            WHEN 'capacity' THEN 'give a number of seats, 0 or more'
            WHEN 'seats' THEN CASE WHEN names ? 'cap' THEN 'give how many its programs may take together, 0 or more'
                                   ELSE 'give how many are reserved, 0 or more' END
            WHEN 'minimum' THEN 'give the fewest applicants that the program needs, or leave the row out'
            WHEN 'rank' THEN 'give a finite number, or leave the row out if the pair is unacceptable'
            WHEN 'value' THEN 'give a finite number, or leave the row out if the value is missing'
            ELSE 'give a finite number, or NULL for everyone'
        END);
END $$;

-- Checks a row of priority_groups. It is a trigger and not a constraint so that each error can name the group.
CREATE OR REPLACE FUNCTION matchday_private.check_priority_group()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    problem text;
BEGIN
    IF (matchday_private.is_name(NEW.name) AND matchday_private.is_name(coalesce(NEW.program, '-'))) IS NOT TRUE THEN
        PERFORM matchday_private.refuse_row('priority_groups', jsonb_build_object('round', NEW.round, 'name', NEW.name)
                                            || jsonb_strip_nulls(jsonb_build_object('program', NEW.program)));
    END IF;
    NEW.categories := ARRAY(SELECT unnest(NEW.categories));
    NEW.order_by := ARRAY(SELECT unnest(NEW.order_by));
    problem := CASE
        WHEN NEW.position IS NULL THEN 'the position is NULL; give a number, lowest for the group that comes first'
        WHEN EXISTS (SELECT FROM unnest(NEW.categories || NEW.order_by) AS name
                     WHERE matchday_private.is_name(name) IS NOT TRUE)
        THEN 'a name in its categories or order_by is blank or beyond the limit of 200 characters; correct it'
        ELSE (SELECT format('order_by has %L twice; name each measure once', measure)
              FROM unnest(NEW.order_by) AS measure GROUP BY measure HAVING count(*) > 1 ORDER BY measure LIMIT 1)
    END;
    IF problem IS NOT NULL THEN
        RAISE check_violation USING MESSAGE = format(
            'matchday.priority_groups, round %L, group %L: %s', NEW.round, NEW.name, problem);
    END IF;
    RETURN NEW;
END $$;
CREATE OR REPLACE TRIGGER valid_group BEFORE INSERT OR UPDATE ON matchday.priority_groups
FOR EACH ROW EXECUTE FUNCTION matchday_private.check_priority_group();

-- A trigger function that refuses every change, with the trigger's argument as the message.
CREATE OR REPLACE FUNCTION matchday_private.refuse_change()
RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_ARGV[0];
END $$;
