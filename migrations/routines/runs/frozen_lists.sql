-- How the four tables of the kind 'list' are read and stored: one row of arrays for each applicant and each program. A
-- seat stays held after its input rows are deleted, so a run includes its holder and its program even when they are
-- absent from the input.

-- Every applicant, with their choices in order of name. is_listed is true if they are in matchday.applicants, and
-- is_absent if they are in the run only because of a hold or an answer.
CREATE OR REPLACE FUNCTION matchday_private.applicant_lists(named text, holders text[])
RETURNS TABLE (
    applicant text, lottery_number numeric, programs text[], ranks numeric[], is_listed boolean, is_absent boolean
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, lottery_number, coalesce(programs, '{}'), coalesce(ranks, '{}'), listed.applicant IS NOT NULL,
           listed.applicant IS NULL AND programs IS NULL
    FROM (SELECT applicant, array_agg(program) AS programs, array_agg(rank) AS ranks
          FROM (SELECT * FROM matchday.applicant_preferences WHERE round = named ORDER BY applicant, program) AS entry
          GROUP BY applicant) AS list
    FULL JOIN (SELECT applicant, lottery_number FROM matchday.applicants WHERE round = named) AS listed
        USING (applicant)
    FULL JOIN (SELECT unnest(holders) COLLATE "C" AS applicant) AS holder USING (applicant);
END;

-- Whether the draw must use former names. Without lottery numbers the draw depends on names, so it would move an
-- applicant who was renamed after a result was published.
CREATE OR REPLACE FUNCTION matchday_private.draws_by_former_names(named text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.corrections
               WHERE round = named AND event = 'applicant_renamed' AND run_id IS NOT NULL)
   AND NOT EXISTS (SELECT FROM matchday.applicants WHERE round = named AND lottery_number IS NOT NULL);

-- The rows of applicant_lists, with generated lottery numbers that keep an earlier order. With keeps_order, the
-- applicants of the official run come first, in that run's order. A renamed applicant is drawn by the name under which
-- they were first published.
CREATE OR REPLACE FUNCTION matchday_private.redrawn_lists(named text, holders text[], seed text, keeps_order boolean)
RETURNS TABLE (
    applicant text, lottery_number numeric, programs text[], ranks numeric[], is_listed boolean, is_absent boolean
) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH first_names AS MATERIALIZED (
        SELECT jsonb_object_agg(value, key) AS names FROM jsonb_each_text(matchday_private.renames(named, 'applicant', (
            SELECT min(event_id) - 1 FROM matchday_private.corrections WHERE round = named AND run_id IS NOT NULL)))
    )
    SELECT applicant, row_number() OVER (ORDER BY told.lottery_position, lottery_number,
               matchday_private.digest(seed || ':' || coalesce((TABLE first_names) ->> applicant, applicant))),
           programs, ranks, is_listed, is_absent
    FROM matchday_private.applicant_lists(named, holders)
    FULL JOIN (SELECT applicant, lottery_position FROM matchday_private.official_places
               WHERE round = named AND keeps_order) AS told USING (applicant)
    WHERE num_nonnulls(programs) = 1 ORDER BY 1;
END;

-- Every program, with its priorities in order of name.
CREATE OR REPLACE FUNCTION matchday_private.program_lists(named text, held text[])
RETURNS TABLE (program text, capacity integer, applicants text[], ranks numeric[], is_absent boolean)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, coalesce(capacity, 0), coalesce(applicants, '{}'), coalesce(ranks, '{}'), capacity IS NULL
    FROM (SELECT program, array_agg(applicant) AS applicants, array_agg(rank) AS ranks
          FROM (SELECT * FROM matchday.program_preferences WHERE round = named ORDER BY program, applicant) AS entry
          GROUP BY program) AS list
    FULL JOIN (SELECT program, capacity FROM matchday.programs WHERE round = named) AS listed USING (program)
    FULL JOIN (SELECT unnest(held) COLLATE "C" AS program) AS promised USING (program);
END;

-- Stores the rows of applicant_lists and program_lists, unless a run of the round has already stored the same rows.
-- Each OUT parameter is the value for the column of runs with that name.
CREATE OR REPLACE FUNCTION matchday_private.store_lists(
    named text, applicant_rows refcursor, program_rows refcursor,
    OUT input_id bigint, OUT absent text[], OUT unlisted text[], OUT absent_programs text[]
) LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
    longest constant integer := (SELECT list_length FROM matchday_private.settings);
    hash text;
    too_long text[];
BEGIN
    WITH applicants AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(applicant_rows) AS list (
            applicant text COLLATE "C", lottery_number numeric, programs text[], ranks numeric[],
            is_listed boolean, is_absent boolean)
    ), programs AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(program_rows) AS list (
            program text COLLATE "C", capacity integer, applicants text[], ranks numeric[], is_absent boolean)
    ), summary AS MATERIALIZED (
        SELECT matchday_private.input_hash(a.digests, p.digests), a.applicants, p.programs, p.seats, a.entries
        FROM (SELECT count(*) AS applicants, coalesce(sum(cardinality(ranks)), 0) AS entries,
                     string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks, false), ''
                                ORDER BY applicant) AS digests FROM applicants) AS a,
             (SELECT count(*) AS programs, coalesce(sum(capacity), 0) AS seats,
                     string_agg(matchday_private.list_digest(program, capacity, applicants, ranks, false), ''
                                ORDER BY program) AS digests FROM programs) AS p
    ), new_input AS (
        INSERT INTO matchday_private.inputs (round, input_hash, applicants, programs, seats, entries)
        SELECT named, * FROM summary ON CONFLICT (round, input_hash) DO NOTHING RETURNING input_id
    ), new_applicants AS (
        INSERT INTO matchday_private.frozen_applicants (input_id, applicant, lottery_number, programs, ranks)
        SELECT input_id, applicant, lottery_number, programs, ranks FROM new_input, applicants
    ), new_programs AS (
        INSERT INTO matchday_private.frozen_programs (input_id, program, capacity, applicants, ranks)
        SELECT input_id, program, capacity, applicants, ranks FROM new_input, programs
    )
    SELECT input_hash, ARRAY(SELECT applicant FROM applicants WHERE is_absent),
           (SELECT matchday_private.unlisted_to_report(array_agg(applicant) FILTER (WHERE NOT is_listed),
                                             count(*) FILTER (WHERE is_listed))
            FROM applicants WHERE programs <> '{}'),
           ARRAY(SELECT program FROM programs WHERE is_absent),
           ARRAY(SELECT format('the list of %L has %s entries, and the limit is %s; split the round',
                               owner, length, longest)
                 FROM (SELECT applicant, cardinality(ranks) FROM applicants
                       UNION ALL SELECT program, cardinality(ranks) FROM programs) AS list (owner, length)
                 WHERE length > longest ORDER BY owner LIMIT 6)
    INTO hash, absent, unlisted, absent_programs, too_long FROM summary;
    PERFORM matchday_private.refuse_round(named, too_long);
    SELECT input_id INTO STRICT input_id FROM matchday_private.inputs WHERE round = named AND input_hash = hash;
END $$;
