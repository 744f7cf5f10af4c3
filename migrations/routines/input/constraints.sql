-- What the input tables refuse at once, row by row.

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
COMMENT ON VIEW matchday.limits IS 'The most that Matchday accepts of each thing.';

-- These two run for every row loaded. They are inlined, and the cheap cases come first.
CREATE OR REPLACE FUNCTION matchday_private.is_name(name text)
RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (octet_length(name) <= 200 OR length(name) <= 200)
   AND (ascii(name) BETWEEN 33 AND 126 OR name !~ '^[\s\u00a0\u2000-\u200d\u202f\u3000\ufeff]*$');

CREATE OR REPLACE FUNCTION matchday_private.is_finite(value numeric)
RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN scale(value) IS NOT NULL;

-- A plain CHECK would name only its constraint. This names the row, the value and the mend.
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
            WHEN 'minimum' THEN 'give the fewest that the program runs with, or leave the row out'
            WHEN 'rank' THEN 'give a finite number, or leave the row out if the pair is unacceptable'
            WHEN 'value' THEN 'give a finite number, or leave the row out if the value is missing'
            ELSE 'give a finite number, or NULL for everyone'
        END);
END $$;

CREATE OR REPLACE FUNCTION matchday_private.unknown_round_message(round text)
RETURNS text LANGUAGE sql STABLE
RETURN format('round %L does not exist; check its spelling, or insert it into matchday.rounds first', round);

-- Triggers stand in for foreign keys to rounds, which would check a million rows one by one.
CREATE OR REPLACE FUNCTION matchday_private.require_known_rounds()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    named text;
BEGIN
    FOR named IN SELECT DISTINCT round FROM written LOOP
        PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
        IF NOT FOUND THEN
            RAISE foreign_key_violation USING MESSAGE = format('matchday.%s, row %s: %s', TG_TABLE_NAME,
                (SELECT written FROM written WHERE round = named LIMIT 1),
                matchday_private.unknown_round_message(named));
        ELSIF TG_RELID = ANY (matchday_private.frozen_tables()::oid[]) THEN
            PERFORM matchday_private.mark_edit(named);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

DO $$
DECLARE
    input_table text;
    event text;
BEGIN
    FOR input_table IN SELECT name FROM matchday.input_tables LOOP
        FOREACH event IN ARRAY '{insert, update}'::text[] LOOP
            EXECUTE format('CREATE OR REPLACE TRIGGER known_round_on_%s AFTER %1$s ON matchday.%I
                            REFERENCING NEW TABLE AS written
                            EXECUTE FUNCTION matchday_private.require_known_rounds()', event, input_table);
        END LOOP;
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.delete_input()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    input_table text;
BEGIN
    -- Whoever has that lock is recording an answer, and may go on to wait for this round's row.
    IF NOT pg_try_advisory_xact_lock(matchday_private.season_key(OLD.round))
       OR EXISTS (SELECT FROM matchday_private.timeline WHERE round = OLD.round
                  UNION ALL SELECT FROM matchday_private.corrections WHERE round = OLD.round) THEN
        RAISE restrict_violation USING MESSAGE = format(
            'round %L has offers or answers on record; only its owner can remove it, with matchday.delete_round',
            OLD.round);
    END IF;
    DELETE FROM matchday_private.applicant_states WHERE round = OLD.round;
    DELETE FROM matchday_private.departures WHERE round = OLD.round;
    FOR input_table IN SELECT name FROM matchday.input_tables LOOP
        EXECUTE format('DELETE FROM matchday.%I WHERE round = $1', input_table) USING OLD.round;
    END LOOP;
    DELETE FROM matchday_private.edits WHERE round = OLD.round;
    -- delete_round has written a fuller record already.
    INSERT INTO matchday_private.erasures (erased_by, login, action, round, run_ids)
    SELECT matchday_private.caller(), session_user, 'delete', OLD.round, '{}'
    WHERE NOT EXISTS (SELECT FROM matchday_private.erasures
                      WHERE (action, round) = ('delete_round', OLD.round) AND erased_at >= statement_timestamp());
    RETURN NULL;
END $$;
CREATE OR REPLACE TRIGGER delete_input AFTER DELETE ON matchday.rounds
FOR EACH ROW EXECUTE FUNCTION matchday_private.delete_input();

CREATE OR REPLACE FUNCTION matchday_private.refuse_change()
RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_ARGV[0];
END $$;
CREATE OR REPLACE TRIGGER keep_name BEFORE UPDATE OF round ON matchday.rounds FOR EACH ROW WHEN (NEW.round <> OLD.round)
EXECUTE FUNCTION matchday_private.refuse_change('a round cannot be renamed; make a new one with matchday.copy_round');
