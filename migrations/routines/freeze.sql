-- The copy of a round that a run sees.

-- Raises the first few of a round's problems, if it has any.
CREATE OR REPLACE FUNCTION matchday_private.refuse_round(named text, problems text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF cardinality(problems) > 0 THEN
        RAISE check_violation USING MESSAGE = format('round %L cannot be matched: %s%s',
            named, array_to_string(problems[:5], '. Also, '),
            CASE WHEN cardinality(problems) > 5 THEN '. There is more, which matchday.check_round lists' END);
    END IF;
END $$;

-- One statement reads, hashes, checks and copies the round, so all of that sees one snapshot.
-- The settings have it read each list in key order, whatever the statistics say.
-- It returns a run with only the round's seed and what was frozen filled in.
DROP FUNCTION IF EXISTS matchday_private.freeze; -- its result is not that of schema 6
CREATE OR REPLACE FUNCTION matchday_private.freeze(named text, OUT run matchday_private.runs, OUT official_seed text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_seqscan = off SET enable_bitmapscan = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    seen record;
BEGIN
    PERFORM matchday_private.refuse_round(named, ARRAY(SELECT message FROM matchday_private.size_errors(named)));
    PERFORM matchday_private.merge_marks(named), matchday_private.merge_marks('');

    -- Read the season, and then the input tables, unless an earlier run has them as they are.
    WITH holds AS MATERIALIZED (
        SELECT * FROM matchday_private.holds_to_freeze(named)
    ), official AS MATERIALIZED (
        SELECT seed, attempt_id FROM matchday_private.official_runs WHERE round = named AND made_offers
    ), today AS MATERIALIZED (
        SELECT * FROM matchday_private.edition(named)
    ), earlier AS MATERIALIZED (
        SELECT * FROM matchday_private.run_to_reuse(named, (TABLE today), ARRAY(SELECT applicant FROM holds),
                                                    ARRAY(SELECT DISTINCT held FROM holds WHERE held IS NOT NULL))
    ), listed_applicants AS MATERIALIZED (
        SELECT * FROM matchday_private.applicant_lists(named) WHERE NOT EXISTS (TABLE earlier)
    ), listed_programs AS MATERIALIZED (
        SELECT * FROM matchday_private.program_lists(named) WHERE NOT EXISTS (TABLE earlier)
    ), reserves AS MATERIALIZED (
        SELECT program, category, seats, exclusive, on_top, position FROM matchday.reserves
        WHERE round = named AND NOT EXISTS (TABLE earlier)
    ), categories AS MATERIALIZED (
        SELECT * FROM matchday_private.categories_to_freeze(named) WHERE NOT EXISTS (TABLE earlier)

    -- A held seat outlasts its input rows, so its applicant and its program are in the run even without them.
    ), absent_applicants AS MATERIALIZED (
        SELECT applicant FROM holds WHERE NOT EXISTS (TABLE earlier)
        EXCEPT SELECT applicant FROM listed_applicants WHERE EXISTS (TABLE holds)
    ), absent_programs AS MATERIALIZED (
        SELECT held FROM holds WHERE held IS NOT NULL AND NOT EXISTS (TABLE earlier)
        EXCEPT SELECT program FROM listed_programs WHERE EXISTS (TABLE holds)
    ), applicants AS NOT MATERIALIZED (
        SELECT applicant, lottery_number, programs, ranks FROM listed_applicants
        UNION ALL SELECT applicant, NULL, '{}', '{}' FROM absent_applicants
    ), programs AS NOT MATERIALIZED (
        TABLE listed_programs UNION ALL SELECT held, 0, '{}', '{}' FROM absent_programs

    -- Count and hash.
    ), applicant_totals AS (
        SELECT count(*) AS applicants, coalesce(sum(cardinality(ranks)), 0) AS entries,
               max(cardinality(ranks)) AS longest,
               string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks, false), ''
                          ORDER BY applicant COLLATE "C") AS digests
        FROM applicants
    ), program_totals AS (
        SELECT count(*) AS programs, coalesce(sum(capacity), 0) AS seats, max(cardinality(ranks)) AS longest,
               string_agg(matchday_private.list_digest(program, capacity, applicants, ranks, false), ''
                          ORDER BY program COLLATE "C") AS digests
        FROM programs
    ), summary AS MATERIALIZED (
        SELECT matchday_private.input_hash(a.digests, p.digests), a.applicants, p.programs, p.seats, a.entries,
               greatest(a.longest, p.longest) AS longest
        FROM applicant_totals a, program_totals p
    ), season_summary AS MATERIALIZED (
        SELECT encode(sha256(string_agg(
                   matchday_private.hold_digest(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up), ''
                   ORDER BY applicant COLLATE "C")), 'hex') AS season_hash, count(held)
        FROM holds
    ), reserves_summary AS MATERIALIZED (
        SELECT (SELECT matchday_private.input_hash(c.digests, string_agg(
                    matchday_private.reserve_digest(program, category, seats, exclusive, on_top, position), ''
                    ORDER BY program, category))
                FROM reserves HAVING count(*) > 0) AS reserves_hash, c.count
        FROM (SELECT count(*), string_agg(matchday_private.category_digest(applicant, category, program), ''
                  ORDER BY applicant COLLATE "C", category COLLATE "C", program COLLATE "C") AS digests
              FROM categories) AS c

    -- Check.
    ), lengths (owner, length) AS (
        SELECT applicant, cardinality(ranks) FROM applicants UNION ALL SELECT program, cardinality(ranks) FROM programs
    ), errors AS MATERIALIZED (
        SELECT message FROM matchday_private.round_errors(named, lists_are_known => NOT EXISTS (
            SELECT program FROM listed_programs WHERE capacity IS NULL
            UNION ALL (SELECT unnest(programs) FROM listed_applicants EXCEPT SELECT program FROM listed_programs)))
        WHERE NOT EXISTS (TABLE earlier)
        UNION ALL
        SELECT format('the list of %L has %s entries, and the limit is %s; split the round', owner, length, list_length)
        FROM matchday_private.settings, lengths
        WHERE length > list_length AND (SELECT longest > list_length FROM summary, matchday_private.settings)

    -- Copy, unless some run has the same.
    ), new_input AS (
        INSERT INTO matchday_private.inputs (round, input_hash, applicants, programs, seats, entries)
        SELECT named, input_hash, applicants, programs, seats, entries FROM summary
        WHERE NOT EXISTS (TABLE errors) AND NOT EXISTS (TABLE earlier)
        ON CONFLICT (round, input_hash) DO NOTHING
        RETURNING input_id
    ), new_applicants AS (
        INSERT INTO matchday_private.frozen_applicants (input_id, applicant, lottery_number, programs, ranks)
        SELECT (TABLE new_input), * FROM applicants WHERE EXISTS (TABLE new_input)
    ), new_programs AS (
        INSERT INTO matchday_private.frozen_programs (input_id, program, capacity, applicants, ranks)
        SELECT (TABLE new_input), * FROM programs WHERE EXISTS (TABLE new_input)
    ), new_season AS (
        INSERT INTO matchday_private.seasons (round, season_hash, holders, base_id)
        SELECT named, *, (SELECT attempt_id FROM official) FROM season_summary
        WHERE season_hash IS NOT NULL AND NOT EXISTS (TABLE errors)
        ON CONFLICT (round, season_hash) DO NOTHING
        RETURNING season_id
    ), new_holds AS (
        INSERT INTO matchday_private.hold_changes
            (season_id, applicant, held, reserve, guaranteed, accepted, withdrawn, given_up)
        SELECT (TABLE new_season), applicant, held, holds.reserve, guaranteed,
               accepted IS TRUE, withdrawn IS TRUE, given_up
        FROM holds FULL JOIN (SELECT applicant, program, reserve FROM matchday_private.results
                              WHERE attempt_id = (SELECT attempt_id FROM official)) AS base USING (applicant)
        WHERE EXISTS (TABLE new_season) AND (accepted OR withdrawn OR num_nonnulls(guaranteed, given_up) > 0
                                             OR (held, holds.reserve) IS DISTINCT FROM (program, base.reserve))
    ), new_set AS (
        INSERT INTO matchday_private.reserve_sets (round, reserves_hash, categories)
        SELECT named, * FROM reserves_summary WHERE reserves_hash IS NOT NULL AND NOT EXISTS (TABLE errors)
        ON CONFLICT (round, reserves_hash) DO NOTHING
        RETURNING reserve_set_id
    ), new_reserves AS (
        INSERT INTO matchday_private.frozen_reserves
            (reserve_set_id, program, category, seats, exclusive, on_top, position)
        SELECT (TABLE new_set), * FROM reserves WHERE EXISTS (TABLE new_set)
    ), new_categories AS (
        INSERT INTO matchday_private.frozen_categories (reserve_set_id, applicant, category, program)
        SELECT (TABLE new_set), * FROM categories WHERE EXISTS (TABLE new_set)
    )
    SELECT input_hash, season_hash, reserves_hash, (SELECT earlier::matchday_private.runs FROM earlier) AS earlier,
           ARRAY(SELECT message FROM errors ORDER BY message COLLATE "C" LIMIT 6) AS problems,
           (SELECT seed FROM matchday.rounds WHERE round = named), (SELECT seed FROM official) AS official_seed,
           (SELECT edition FROM today WHERE NOT EXISTS (TABLE absent_programs)),
           ARRAY(TABLE absent_applicants) AS absent,
           (SELECT matchday_private.left_out(array_agg(applicant) FILTER (WHERE NOT is_listed),
                                             count(*) FILTER (WHERE is_listed AND programs <> '{}'))
            FROM listed_applicants WHERE EXISTS (SELECT FROM matchday.applicants WHERE round = named)) AS unlisted,
           (SELECT jsonb_object_agg(coalesce(program, ''), to_jsonb(u) - 'round' - 'program')
            FROM matchday.rank_units u WHERE round = named) AS rank_units
    INTO seen FROM summary, season_summary, reserves_summary;

    PERFORM matchday_private.refuse_round(named, seen.problems);
    run := seen.earlier;
    IF run.run_id IS NULL THEN
        SELECT input_id, seen.edition, seen.absent, seen.unlisted,
               (SELECT reserve_set_id FROM matchday_private.reserve_sets
                WHERE round = named AND reserves_hash = seen.reserves_hash)
        INTO STRICT run.input_id, run.edition, run.absent, run.unlisted, run.reserve_set_id
        FROM matchday_private.inputs WHERE round = named AND input_hash = seen.input_hash;
    END IF;
    SELECT (SELECT season_id FROM matchday_private.seasons WHERE round = named AND season_hash = seen.season_hash),
           seen.seed, seen.rank_units, seen.official_seed
    INTO run.season_id, run.seed, run.rank_units, official_seed;
END $$;
