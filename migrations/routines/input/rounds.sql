-- What ties the input tables to matchday.rounds: a row needs a round, a round's rows are deleted with it, and a round
-- cannot be renamed.

CREATE OR REPLACE FUNCTION matchday_private.unknown_round_message(round text)
RETURNS text LANGUAGE sql STABLE
RETURN format('round %L does not exist; check its spelling, or insert it into matchday.rounds first', round);

-- Refuses rows whose round does not exist. This statement trigger replaces foreign keys, which would check a million
-- rows one by one.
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

-- Deletes a round's input when its row of matchday.rounds is deleted. It refuses a round that has offers, answers or
-- corrections on record.
CREATE OR REPLACE FUNCTION matchday_private.delete_input()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    input_table text;
BEGIN
    -- If another transaction has the season lock, it is recording an answer, and may go on to wait for this round's
    -- row. Waiting for that lock here could deadlock.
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
    -- Record the deletion, unless it is part of delete_round, which has already written a fuller record.
    INSERT INTO matchday_private.erasures (erased_by, login, action, round, run_ids)
    SELECT matchday_private.caller(), session_user, 'delete', OLD.round, '{}'
    WHERE NOT EXISTS (SELECT FROM matchday_private.erasures
                      WHERE (action, round) = ('delete_round', OLD.round) AND erased_at >= statement_timestamp());
    RETURN NULL;
END $$;
CREATE OR REPLACE TRIGGER delete_input AFTER DELETE ON matchday.rounds
FOR EACH ROW EXECUTE FUNCTION matchday_private.delete_input();

CREATE OR REPLACE TRIGGER keep_name BEFORE UPDATE OF round ON matchday.rounds FOR EACH ROW WHEN (NEW.round <> OLD.round)
EXECUTE FUNCTION matchday_private.refuse_change('a round cannot be renamed; make a new one with matchday.copy_round');
