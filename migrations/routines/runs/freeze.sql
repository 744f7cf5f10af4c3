-- Freezing a round for a run. read_round reads the round in one database snapshot, and freeze stores its lists, its
-- rules and its holds separately. Each of the three is keyed by its hash, so a run stores only what has changed.

-- Raises the first few of a round's problems, if it has any.
CREATE OR REPLACE FUNCTION matchday_private.refuse_round(named text, problems text[]) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF cardinality(problems) > 0 THEN
        RAISE check_violation USING MESSAGE = format('round %L cannot be matched: %s%s',
            named, array_to_string(problems[:5], '. Also, '),
            CASE WHEN cardinality(problems) > 5 THEN '. There is more, which matchday.check_round lists' END);
    END IF;
END $$;

-- Returns the rest of a cursor's rows, and closes it.
CREATE OR REPLACE FUNCTION matchday_private.fetch_all(source refcursor) RETURNS SETOF record
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN QUERY EXECUTE format('FETCH ALL FROM %I', source);
    CLOSE source;
END $$;

-- The latest run that froze this edition of the input tables, if its frozen lists can be reused. A holder stays in a
-- run even after their input rows are deleted. So the lists can be reused only if they contain every current holder,
-- every applicant who was added only as a holder is still one, and every held program is in matchday.programs.
CREATE OR REPLACE FUNCTION matchday_private.run_to_reuse(named text, today bytea, holders text[], held text[])
RETURNS SETOF matchday_private.runs LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM (SELECT * FROM matchday_private.runs WHERE round = named AND edition = today
                   ORDER BY run_id DESC LIMIT 1) AS run
    WHERE NOT matchday_private.may_be_editing() AND (holders = '{}' AND absent = '{}' OR NOT EXISTS (
        (SELECT unnest(holders) COLLATE "C"
         EXCEPT SELECT applicant FROM matchday_private.frozen_applicants WHERE input_id = run.input_id)
        UNION ALL (SELECT unnest(absent) EXCEPT SELECT unnest(holders) WHERE absent <> '{}')
        UNION ALL (SELECT unnest(held) COLLATE "C" EXCEPT SELECT program FROM matchday.programs WHERE round = named)));
END;

-- How many rows the round has in each input table that a run would read.
CREATE OR REPLACE FUNCTION matchday_private.count_rows(named text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_seqscan = on AS $$
DECLARE
    input matchday.input_tables;
    counts jsonb := '{}';
    counted bigint;
BEGIN
    FOR input IN SELECT * FROM matchday.input_tables WHERE kind <> 'detail' ORDER BY needs NULLS FIRST LOOP
        CONTINUE WHEN (SELECT sum((counts ->> other)::bigint) = 0 FROM unnest(input.needs) AS other);
        EXECUTE format('SELECT count(*) FROM matchday.%I WHERE round = $1', input.name) INTO counted USING named;
        counts := counts || jsonb_build_object(input.name, counted);
    END LOOP;
    RETURN counts;
END $$;

-- Checks a round and reads it. Every query of a STABLE function sees the snapshot of its caller's statement, and a
-- cursor keeps that snapshot for later, so no commit can fall between any two of these reads.
--
-- If an earlier run froze the same lists and rules, the result run refers to its copies, and the cursors are NULL.
CREATE OR REPLACE FUNCTION matchday_private.read_round(
    named text, given_seed text, OUT run matchday_private.runs, OUT official matchday_private.official_runs,
    OUT holds matchday_private.hold_changes[], OUT applicants refcursor, OUT programs refcursor, OUT rules refcursor
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    keeps_order constant boolean := matchday_private.keeps_lottery_order(named);
    is_redrawn constant boolean := keeps_order OR matchday_private.draws_by_former_names(named);
    -- Redrawn lists and earlier closures depend on more than the input tables. So a round with redrawn lists has no
    -- edition, and is always read in full; and the closures are added to the edition.
    today constant bytea := (
        SELECT edition || coalesce((SELECT matchday_private.digest(string_agg(fields::text, ''))
                                    FROM matchday_private.closures_to_freeze(named)), '')
        FROM matchday_private.edition(named) WHERE NOT is_redrawn);
    holders text[];
    held text[];
    draw text;
BEGIN
    PERFORM matchday_private.require_visible_input();
    PERFORM matchday_private.refuse_round(named, ARRAY(SELECT message FROM matchday_private.size_errors(named)));
    SELECT * INTO official FROM matchday_private.official_runs WHERE round = named AND made_offers;
    -- Families have been told their positions, so keep the seed of the offered run unless the caller gives another.
    draw := coalesce(given_seed, official.seed, (SELECT seed FROM matchday.rounds WHERE round = named));
    holds := ARRAY(SELECT hold FROM matchday_private.holds_to_freeze(named, draw) AS hold);
    holders := ARRAY(SELECT applicant FROM unnest(holds));
    held := ARRAY(SELECT DISTINCT seat FROM unnest(holds) AS hold, LATERAL (VALUES (hold.held), (retained)) AS s (seat)
                  WHERE seat IS NOT NULL);

    SELECT * INTO run FROM matchday_private.run_to_reuse(named, today, holders, held);
    IF NOT FOUND THEN
        PERFORM matchday_private.refuse_round(named, ARRAY(
            SELECT message FROM matchday_private.round_errors(named) ORDER BY message COLLATE "C" LIMIT 6));
        run.row_counts := matchday_private.count_rows(named);
        IF is_redrawn THEN
            OPEN applicants NO SCROLL FOR
                SELECT * FROM matchday_private.redrawn_lists(named, holders, draw, keeps_order);
        ELSE
            OPEN applicants NO SCROLL FOR SELECT * FROM matchday_private.applicant_lists(named, holders);
        END IF;
        OPEN programs NO SCROLL FOR SELECT * FROM matchday_private.program_lists(named, held);
        OPEN rules NO SCROLL FOR SELECT * FROM matchday_private.rules_to_freeze(named);
    END IF;
    IF matchday_private.has_turns(named) THEN -- this check depends on the holds, so it is made even on reuse
        PERFORM matchday_private.refuse_round(named, ARRAY(
            SELECT message FROM matchday_private.turn_errors(named, holders || holders,
                ARRAY(SELECT hold.held FROM unnest(holds) AS hold) || ARRAY(SELECT retained FROM unnest(holds)))
            ORDER BY message COLLATE "C" LIMIT 6));
    END IF;
    run.edition := today;
    run.redrawn := is_redrawn;
    run.marks := matchday_private.marks_of(named);
    run.offered_run_id := official.run_id;
    run.last_correction := (SELECT max(event_id) FROM matchday_private.corrections WHERE round = named);
    run.seed := draw;
    run.rank_units := (SELECT jsonb_object_agg(coalesce(program, ''), to_jsonb(u) - 'round' - 'program')
                       FROM matchday.rank_units u WHERE round = named);
END $$;

-- Freezes a round. Returns a row of runs in which only the seed and the columns about the frozen input are filled in.
-- The planner settings make it read each list in key order, whatever the statistics say.
DROP FUNCTION IF EXISTS matchday_private.freeze; -- earlier releases gave it other arguments and results
CREATE OR REPLACE FUNCTION matchday_private.freeze(
    named text, given_seed text, OUT run matchday_private.runs, OUT official_seed text
) LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_seqscan = off SET enable_bitmapscan = off SET cursor_tuple_fraction = 1 AS $$
DECLARE
    seen record;
    lists record;
BEGIN
    PERFORM matchday_private.merge_marks(named), matchday_private.merge_marks('');
    -- A reload that began with TRUNCATE must end before the snapshot is taken.
    EXECUTE format('LOCK %s IN ACCESS SHARE MODE', array_to_string(matchday_private.frozen_tables(), ', '));
    seen := matchday_private.read_round(named, given_seed);
    run := seen.run;
    official_seed := (seen.official).seed;
    IF run.input_id IS NULL THEN
        lists := matchday_private.store_lists(named, seen.applicants, seen.programs);
        run.input_id := lists.input_id;
        run.absent := lists.absent;
        run.unlisted := lists.unlisted;
        run.absent_programs := lists.absent_programs;
        -- Lists that include a program which is missing from matchday.programs are never reused.
        run.edition := CASE WHEN lists.absent_programs = '{}' THEN run.edition END;
        run.rule_set_id := matchday_private.store_rules(named, seen.rules);
    END IF;
    run.snapshot_id := matchday_private.store_holds(named, seen.holds, (seen.official).attempt_id);
END $$;
