-- The tables that an office writes, and the checks on them.

CREATE SCHEMA matchday;
COMMENT ON SCHEMA matchday IS 'Stable matching: load a round, call submit, query the result.';

CREATE TABLE matchday_private.settings (
    only_row      boolean  PRIMARY KEY DEFAULT true CHECK (only_row),
    -- The solver indexes pairs with 25 bits, and a stored history a list with 21.
    entries       integer  NOT NULL DEFAULT 25000000 CHECK (entries <= 25000000),
    list_length   integer  NOT NULL DEFAULT 2000000 CHECK (list_length <= 2000000),
    proposals     integer  NOT NULL DEFAULT 4000 CHECK (proposals <= 4000),
    traced_events integer  NOT NULL DEFAULT 10000000 CHECK (traced_events > 0),
    attempts      integer  NOT NULL DEFAULT 5 CHECK (attempts > 0),
    -- How long a worker may be silent before its runs go to another.
    lease         interval NOT NULL DEFAULT '20 seconds' CHECK (lease >= '2 seconds')
);
INSERT INTO matchday_private.settings DEFAULT VALUES;

CREATE VIEW matchday.limits AS
SELECT entry.name, entry.value, entry.meaning
FROM matchday_private.settings, LATERAL (VALUES
    ('entries', entries, 'rows of one round in each input table'),
    ('list_length', list_length, 'rows in the list of one applicant or one program'),
    ('name_length', 200, 'characters in a name or a seed'),
    ('proposals', proposals, 'the proposals option'),
    ('traced_events', traced_events, 'events of a run with trace'),
    ('attempts', attempts, 'attempts at one run')
) AS entry (name, value, meaning);
COMMENT ON VIEW matchday.limits IS 'The most that Matchday accepts of each thing.';

-- These two run for every row loaded. They are inlined, and the cheap cases come first.
CREATE FUNCTION matchday_private.is_name(name text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (octet_length(name) <= 200 OR length(name) <= 200)
   AND (ascii(name) BETWEEN 33 AND 126 OR name !~ '^[\s\u00a0\u2000-\u200d\u202f\u3000\ufeff]*$');

CREATE FUNCTION matchday_private.is_finite(value numeric) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN scale(value) IS NOT NULL;

-- A plain CHECK would name only its constraint. This names the row, the value and the mend.
CREATE FUNCTION matchday_private.refuse_row(place text, names jsonb, number_column text DEFAULT NULL, number numeric DEFAULT NULL)
RETURNS boolean LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    name record;
BEGIN
    SELECT format('matchday.%s, %s', place, string_agg(format('%s %L', key, left(value, 60)), ', ' ORDER BY key <> 'round', key))
    INTO place FROM jsonb_each_text(names);
    FOR name IN SELECT * FROM jsonb_each_text(names) WHERE matchday_private.is_name(value) IS NOT TRUE LOOP
        RAISE check_violation USING MESSAGE = CASE
            WHEN length(name.value) > 200
            THEN format('%s: the %s has %s characters, and the limit is 200; shorten it', place, name.key, length(name.value))
            ELSE format('%s: the %s is blank; fill it in', place, name.key)
        END;
    END LOOP;
    RAISE check_violation USING MESSAGE = format('%s: the %s is %s; %s', place, number_column, coalesce(number::text, 'NULL'),
        CASE number_column
            WHEN 'capacity' THEN 'give a number of seats, 0 or more'
            WHEN 'rank' THEN 'give a finite number, or leave the row out if the pair is unacceptable'
            ELSE 'give a finite number, or NULL for everyone'
        END);
END $$;

-- Names use the C collation, so that no order depends on the server's locale.
CREATE TABLE matchday.rounds (
    round text COLLATE "C" PRIMARY KEY,
    seed  text NOT NULL DEFAULT gen_random_uuid()::text,
    CONSTRAINT valid_round CHECK (CASE
        WHEN matchday_private.is_name(round) AND matchday_private.is_name(seed) THEN true
        ELSE matchday_private.refuse_row('rounds', jsonb_build_object('round', round, 'seed', seed)) END)
);
COMMENT ON TABLE matchday.rounds IS 'One row for each admissions round.';
COMMENT ON COLUMN matchday.rounds.seed IS 'Draws the lottery: applicants are ordered by sha256(seed || '':'' || applicant). Random by default.';

CREATE TABLE matchday.programs (
    round    text COLLATE "C",
    program  text COLLATE "C",
    capacity integer,
    CONSTRAINT one_row_for_each_program PRIMARY KEY (round, program),
    CONSTRAINT valid_program CHECK (CASE
        WHEN matchday_private.is_name(program) AND capacity >= 0 THEN true
        ELSE matchday_private.refuse_row('programs', jsonb_build_object('round', round, 'program', program), 'capacity', capacity) END)
);
COMMENT ON TABLE matchday.programs IS 'The programs of a round.';
COMMENT ON COLUMN matchday.programs.capacity IS 'Seats; 0 or more.';

CREATE TABLE matchday.applicants (
    round          text COLLATE "C",
    applicant      text COLLATE "C",
    lottery_number numeric,
    CONSTRAINT one_row_for_each_applicant PRIMARY KEY (round, applicant),
    CONSTRAINT valid_applicant CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND (lottery_number IS NULL OR matchday_private.is_finite(lottery_number)) THEN true
        ELSE matchday_private.refuse_row('applicants', jsonb_build_object('round', round, 'applicant', applicant), 'lottery_number', lottery_number) END)
);
COMMENT ON TABLE matchday.applicants IS 'Optional: applicants who have no choices, and a draw made elsewhere.';
COMMENT ON COLUMN matchday.applicants.lottery_number IS 'Lower is luckier. Give everyone a different number, or give none.';

CREATE TABLE matchday.applicant_preferences (
    round     text COLLATE "C",
    applicant text COLLATE "C",
    program   text COLLATE "C",
    rank      numeric,
    CONSTRAINT applicant_ranks_a_program_once PRIMARY KEY (round, applicant, program),
    CONSTRAINT valid_entry CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(program) AND matchday_private.is_finite(rank) THEN true
        ELSE matchday_private.refuse_row('applicant_preferences', jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank', rank) END)
);
COMMENT ON TABLE matchday.applicant_preferences IS 'Each applicant''s choices. A program that is absent is unacceptable.';
COMMENT ON COLUMN matchday.applicant_preferences.rank IS 'Lower is better; equal is a tie.';

CREATE TABLE matchday.program_preferences (
    round     text COLLATE "C",
    program   text COLLATE "C",
    applicant text COLLATE "C",
    rank      numeric,
    CONSTRAINT program_ranks_an_applicant_once PRIMARY KEY (round, program, applicant),
    CONSTRAINT valid_entry CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(program) AND matchday_private.is_finite(rank) THEN true
        ELSE matchday_private.refuse_row('program_preferences', jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank', rank) END)
);
COMMENT ON TABLE matchday.program_preferences IS 'Each program''s priorities. An applicant who is absent is unacceptable.';
COMMENT ON COLUMN matchday.program_preferences.rank IS 'Lower is better; equal is a tie. In your own units: cutoffs are reported in them.';

CREATE FUNCTION matchday_private.unknown_round_message(round text) RETURNS text LANGUAGE sql STABLE
RETURN format('round %L does not exist; check its spelling, or insert it into matchday.rounds first', round);

-- Triggers stand in for foreign keys to rounds, which would check a million rows one by one.
CREATE FUNCTION matchday_private.require_known_rounds() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    named text;
BEGIN
    FOR named IN SELECT DISTINCT round FROM written LOOP
        PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
        IF NOT FOUND THEN
            RAISE foreign_key_violation USING MESSAGE = format('matchday.%s, row %s: %s', TG_TABLE_NAME,
                (SELECT written FROM written WHERE round = named LIMIT 1), matchday_private.unknown_round_message(named));
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

DO $$
DECLARE
    input_table text;
    event text;
BEGIN
    FOREACH input_table IN ARRAY '{programs, applicants, applicant_preferences, program_preferences}'::text[] LOOP
        FOREACH event IN ARRAY '{insert, update}'::text[] LOOP
            EXECUTE format('CREATE TRIGGER known_round_on_%s AFTER %1$s ON matchday.%I REFERENCING NEW TABLE AS written
                            EXECUTE FUNCTION matchday_private.require_known_rounds()', event, input_table);
        END LOOP;
    END LOOP;
END $$;

CREATE FUNCTION matchday_private.delete_input() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    DELETE FROM matchday.applicant_preferences WHERE round = OLD.round;
    DELETE FROM matchday.program_preferences WHERE round = OLD.round;
    DELETE FROM matchday.applicants WHERE round = OLD.round;
    DELETE FROM matchday.programs WHERE round = OLD.round;
    RETURN NULL;
END $$;
CREATE TRIGGER delete_input AFTER DELETE ON matchday.rounds
FOR EACH ROW EXECUTE FUNCTION matchday_private.delete_input();

CREATE FUNCTION matchday_private.refuse_change() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_ARGV[0];
END $$;
CREATE TRIGGER keep_name BEFORE UPDATE OF round ON matchday.rounds FOR EACH ROW WHEN (NEW.round <> OLD.round)
EXECUTE FUNCTION matchday_private.refuse_change('a round cannot be renamed; make a new one with matchday.copy_round');

CREATE TYPE matchday_private.finding AS (problem text, applicant text, program text, message text);

CREATE FUNCTION matchday_private.size_errors(round text) RETURNS SETOF matchday_private.finding
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant bigint := (SELECT entries FROM matchday_private.settings);
    input_table regclass;
    too_many boolean;
BEGIN
    FOREACH input_table IN ARRAY '{matchday.applicant_preferences, matchday.program_preferences, matchday.applicants, matchday.programs}'::regclass[] LOOP
        -- A row takes more than 32 bytes, so a small table needs no counting.
        CONTINUE WHEN pg_relation_size(input_table) <= 32 * most;
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE round = $1 OFFSET $2)', input_table) INTO too_many USING round, most;
        IF too_many THEN
            RETURN NEXT ('too_large'::text, NULL::text, NULL::text,
                format('%s has more rows of this round than the limit of %s entries; split the round', input_table, most));
            RETURN;
        END IF;
    END LOOP;
END $$;

-- A table that was just loaded has no statistics, and a plain join could be planned as quadratic.
-- Set operations, full joins and look-ups by key cannot. Little work_mem keeps each batch of a join in the processor's cache.
CREATE FUNCTION matchday_private.round_errors(named text) RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
SET enable_seqscan = off SET enable_mergejoin = off SET work_mem = '2MB'
BEGIN ATOMIC
    WITH known AS NOT MATERIALIZED (
        SELECT program, capacity FROM matchday.programs WHERE round = named
    ), numbered AS MATERIALIZED (
        SELECT applicant, lottery_number FROM matchday.applicants WHERE round = named AND lottery_number IS NOT NULL
    )
    SELECT 'unknown_program', applicant, program,
           format('applicant %L ranks program %L, which is not in matchday.programs; add the program or correct the name', applicant, program)
    FROM (SELECT applicant, program FROM matchday.applicant_preferences WHERE round = named) AS entry FULL JOIN known USING (program)
    WHERE capacity IS NULL
    UNION ALL
    SELECT 'unknown_program', applicant, program,
           format('program %L ranks applicant %L but is not in matchday.programs; add the program or correct the name', program, applicant)
    FROM (SELECT DISTINCT program FROM matchday.program_preferences WHERE round = named EXCEPT SELECT program FROM known) AS unknown,
         LATERAL (SELECT applicant FROM matchday.program_preferences p WHERE (p.round, p.program) = (named, unknown.program) OFFSET 0) AS entry
    UNION ALL
    SELECT 'missing_lottery_number', applicant, NULL,
           format('applicant %L has no lottery_number in matchday.applicants, though others have; give everyone a number, or no one', applicant)
    FROM (SELECT applicant FROM matchday.applicant_preferences WHERE round = named
          UNION SELECT applicant FROM matchday.applicants WHERE round = named
          EXCEPT SELECT applicant FROM numbered) AS unnumbered
    WHERE EXISTS (SELECT FROM numbered)
    UNION ALL
    SELECT 'repeated_lottery_number', applicant, NULL,
           format('applicants %L and %L share the lottery_number %s; give each a different one', holder, applicant, lottery_number)
    FROM (SELECT *, min(applicant) OVER (PARTITION BY lottery_number) AS holder FROM numbered) AS drawn
    WHERE applicant <> holder
    UNION ALL
    SELECT 'no_applicants', NULL, NULL, 'the round has no applicants; load matchday.applicant_preferences'
    WHERE NOT EXISTS (SELECT FROM matchday.applicant_preferences WHERE round = named)
      AND NOT EXISTS (SELECT FROM matchday.applicants WHERE round = named);
END;

CREATE FUNCTION matchday_private.round_warnings(named text) RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH entries AS (
        SELECT applicant, program, true AS chosen, false AS ranked FROM matchday.applicant_preferences WHERE round = named
        UNION ALL SELECT applicant, program, false, true FROM matchday.program_preferences WHERE round = named
        UNION ALL SELECT applicant, NULL, false, false FROM matchday.applicants WHERE round = named
    ), people AS MATERIALIZED (
        SELECT applicant, bool_or(chosen OR program IS NULL) AS applied, bool_or(chosen AND ranked) AS has_pair,
               array_agg(program) FILTER (WHERE chosen AND NOT ranked) AS not_ranked_by,
               array_agg(program) FILTER (WHERE ranked AND NOT chosen) AS not_chosen
        FROM (SELECT applicant, program, bool_or(chosen) AS chosen, bool_or(ranked) AS ranked FROM entries GROUP BY 1, 2) AS merged
        GROUP BY applicant
    ), names AS (
        SELECT kind, name, min(name) OVER (PARTITION BY kind, lower(btrim(name, E' \t\r\n') COLLATE "default") COLLATE "C") AS twin
        FROM (SELECT 'applicant', applicant FROM people
              UNION ALL SELECT 'program', program FROM matchday.programs WHERE round = named) AS named_thing (kind, name)
    )
    SELECT 'not_ranked', applicant, program,
           format('applicant %L ranks program %L, which does not rank them, so they cannot be placed there', applicant, program)
    FROM (SELECT applicant, unnest(not_ranked_by) AS program FROM people) AS one_sided
    UNION ALL
    SELECT 'not_applied', applicant, program,
           format('program %L ranks %L, who did not apply there; the entry is ignored', program, applicant)
    FROM (SELECT applicant, unnest(not_chosen) AS program FROM people) AS one_sided
    UNION ALL
    SELECT 'no_pairs', applicant, NULL, format('applicant %L has chosen no program that ranks them, and will be unplaced', applicant)
    FROM people WHERE applied AND NOT has_pair
    UNION ALL
    SELECT 'no_seats', NULL, program, format('program %L has no seats, so nobody will be placed there', program)
    FROM matchday.programs WHERE round = named AND capacity = 0
    UNION ALL
    SELECT 'similar_names', CASE kind WHEN 'applicant' THEN name END, CASE kind WHEN 'program' THEN name END,
           format('%ss %L and %L differ only in case or outer spaces, and count as two; use one spelling if they are one', kind, twin, name)
    FROM names WHERE name <> twin;
END;

CREATE FUNCTION matchday.check_round(round text)
RETURNS TABLE (severity text, problem text, applicant text, program text, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = check_round.round) THEN
        RETURN QUERY SELECT 'error', 'unknown_round', NULL, NULL, matchday_private.unknown_round_message(round);
        RETURN;
    END IF;
    RETURN QUERY SELECT 'error', * FROM matchday_private.size_errors(round);
    IF NOT FOUND THEN
        RETURN QUERY
        SELECT * FROM (SELECT 'error' AS severity, * FROM matchday_private.round_errors(round)
                       UNION ALL SELECT 'warning', * FROM matchday_private.round_warnings(round)) AS f
        ORDER BY f.severity, f.problem, f.applicant COLLATE "C", f.program COLLATE "C";
    END IF;
END $$;
COMMENT ON FUNCTION matchday.check_round IS 'Lists what is wrong with a round. submit refuses a round with errors; warnings are for you to judge.';

INSERT INTO matchday_private.applied_migrations VALUES (1);
