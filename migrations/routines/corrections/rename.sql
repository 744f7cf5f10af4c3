-- Renaming an applicant or a program, in the input and in the season's offers, answers and timeline.

-- Brings official_renames up to date.
CREATE OR REPLACE FUNCTION matchday_private.refresh_official_renames(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    DELETE FROM matchday_private.official_renames WHERE round = named;
    INSERT INTO matchday_private.official_renames
    SELECT named, applicants, programs
    FROM matchday_private.official_runs o JOIN matchday_private.runs r USING (run_id),
         matchday_private.renames(named, 'applicant', r.last_correction) AS applicants,
         matchday_private.renames(named, 'program', r.last_correction) AS programs
    WHERE o.round = named AND (applicants <> '{}' OR programs <> '{}');
END $$;

-- The input tables in which the name subject occurs in this round. kind is the column to search: applicant or program.
CREATE OR REPLACE FUNCTION matchday_private.tables_naming(named text, kind text, subject text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    input_table text;
    is_there boolean;
    tables text[] := '{}';
BEGIN
    FOR input_table IN SELECT name FROM matchday.input_tables t WHERE tables_naming.kind = ANY (t.columns) LOOP
        EXECUTE format('SELECT EXISTS (SELECT FROM matchday.%I WHERE round = $1 AND %I = $2)', input_table, kind)
        INTO is_there USING named, subject;
        IF is_there THEN
            tables := tables || input_table;
        END IF;
    END LOOP;
    RETURN tables;
END $$;

-- Whether the season's records or the official run contain this applicant's or program's name.
CREATE OR REPLACE FUNCTION matchday_private.season_has_name(named text, kind text, subject text) RETURNS boolean
LANGUAGE sql STABLE
RETURN CASE kind
    WHEN 'applicant' THEN EXISTS (
        SELECT FROM matchday_private.timeline WHERE (round, applicant) = (named, subject)
        UNION ALL SELECT FROM matchday_private.official_places WHERE (round, applicant) = (named, subject))
    ELSE EXISTS (
        SELECT FROM matchday_private.offers WHERE (round, program) = (named, subject)
        UNION ALL SELECT FROM matchday_private.official_runs JOIN matchday_private.frozen_programs USING (input_id)
                  WHERE round = named AND program = matchday_private.former_name(renamed_programs, subject))
END;

-- Checks a renaming, and applies it to the input tables. Returns false if the same renaming has been made already.
CREATE OR REPLACE FUNCTION matchday_private.rename_input(named text, kind text, old text, new text) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    with_old constant text[] := matchday_private.tables_naming(named, kind, old);
    with_new constant text[] := matchday_private.tables_naming(named, kind, new);
    is_old_in_season constant boolean := matchday_private.season_has_name(named, kind, old);
    defining constant text[] :=
        CASE kind WHEN 'program' THEN '{programs}' ELSE '{applicants, applicant_preferences}' END;
    input_table text;
BEGIN
    IF with_old = '{}' AND NOT is_old_in_season THEN
        IF EXISTS (SELECT FROM matchday_private.corrections
                   WHERE (round, event, old_name, name) = (named, kind || '_renamed', old, new)) THEN
            RETURN false;
        END IF;
        RAISE no_data_found USING MESSAGE = format(
            '%s %L is not in round %L; names are matched exactly', kind, left(old, 200), named);
    ELSIF matchday_private.is_name(new) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'the new name %L is blank or beyond the limit of 200 characters; give another', left(new, 60));
    -- The new name may be in the input already if the office has corrected its own tables, so that the old name is left
    -- only in the season. Any other use of the new name would merge two applicants or programs.
    ELSIF matchday_private.season_has_name(named, kind, new)
          OR with_new <> '{}' AND (with_old && defining OR with_old && with_new OR NOT is_old_in_season) THEN
        RAISE unique_violation USING MESSAGE = format(
            'round %L already has the %s %L, and two cannot be merged; nothing was changed, so give another name',
            named, kind, new);
    END IF;
    FOREACH input_table IN ARRAY with_old LOOP
        EXECUTE format('UPDATE matchday.%I SET %I = $3 WHERE round = $1 AND %2$I = $2', input_table, kind)
        USING named, old, new;
    END LOOP;
    RETURN true;
END $$;

CREATE OR REPLACE FUNCTION matchday.rename_applicant(round text, old text, new text, note text) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    former constant text COLLATE "C" := old;
    person constant text COLLATE "C" := new;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
BEGIN
    PERFORM matchday_private.begin_correction('rename_applicant', named);
    IF NOT matchday_private.rename_input(named, 'applicant', former, person) THEN
        RETURN false;
    END IF;
    UPDATE matchday_private.offers SET applicant = person WHERE (round, applicant) = (named, former);
    -- A call that changed nothing may have left an empty row under the new name.
    DELETE FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person);
    UPDATE matchday_private.applicant_states SET applicant = person WHERE (round, applicant) = (named, former);
    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.timeline SET applicant = person WHERE (round, applicant) = (named, former);
    UPDATE matchday_private.timeline SET passed_over = array_replace(passed_over, former, person)
    WHERE round = named AND former = ANY (passed_over);
    PERFORM set_config('matchday.erasing', 'off', true);

    INSERT INTO matchday_private.timeline (round, applicant, event, old_name, recorded_by, login, note)
    VALUES (named, person, 'renamed', former, matchday_private.caller(), session_user, reason);
    PERFORM matchday_private.record_correction(named, 'applicant_renamed', reason, person, former => former);
    PERFORM matchday_private.refresh_official_renames(named);
    RETURN true;
END $$;
COMMENT ON FUNCTION matchday.rename_applicant(text, text, text, text) IS
    'Moves an applicant''s input, offers and answers to a new name. They keep their place in the draw, and stored runs '
    'keep the old name. Returns whether anything changed.';

CREATE OR REPLACE FUNCTION matchday.rename_program(round text, old text, new text, note text) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    former constant text COLLATE "C" := old;
    wanted constant text COLLATE "C" := new;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    list text;
BEGIN
    PERFORM matchday_private.begin_correction('rename_program', named);
    IF NOT matchday_private.rename_input(named, 'program', former, wanted) THEN
        RETURN false;
    END IF;
    UPDATE matchday_private.offers
    SET program = CASE program WHEN former THEN wanted ELSE program END,
        gave_up = array_replace(gave_up, former, wanted)
    WHERE round = named AND former = ANY (gave_up || program);
    UPDATE matchday_private.applicant_states
    SET given_up = array_replace(given_up, former, wanted), forfeited = array_replace(forfeited, former, wanted)
    WHERE round = named AND former = ANY (given_up || forfeited);
    UPDATE matchday_private.departures SET program = wanted WHERE (round, program) = (named, former);
    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.timeline SET program = wanted WHERE (round, program) = (named, former);
    FOREACH list IN ARRAY '{given_up, forfeited}'::text[] LOOP
        UPDATE matchday_private.timeline
        SET before = jsonb_set(before, ARRAY[list], to_jsonb(array_replace(
            ARRAY(SELECT jsonb_array_elements_text(before -> list)), former, wanted)))
        WHERE round = named AND before -> list ? former;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);

    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, old_name, recorded_by, login, note)
    SELECT named, applicant, 'renamed', offer_id, wanted, former, matchday_private.caller(), session_user, reason
    FROM matchday_private.offers WHERE (round, program) = (named, wanted) AND stands ORDER BY offer_id;
    PERFORM matchday_private.record_correction(named, 'program_renamed', reason, wanted, former => former);
    PERFORM matchday_private.refresh_official_renames(named);
    RETURN true;
END $$;
COMMENT ON FUNCTION matchday.rename_program(text, text, text, text) IS
    'Moves a program''s input, offers and answers to a new name. Stored runs keep the old one. '
    'Returns whether anything changed.';
