-- The audit interface: first views of a run's input, result and history, then functions.
--
-- A LATERAL subquery with OFFSET 0 is planned on its own, as a look-up by key.
-- That keeps these views linear when a run is too new to have statistics.

CREATE VIEW matchday.run_programs AS
SELECT r.run_id, r.round, p.program, p.capacity
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id);
COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it stood when the run was submitted.';

CREATE VIEW matchday.run_applicants AS
SELECT r.run_id, r.round, a.applicant, a.lottery_number
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id);
COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';

CREATE VIEW matchday.run_applicant_preferences AS
SELECT r.run_id, r.round, a.applicant, entry.program, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id),
     LATERAL (SELECT unnest(a.programs), unnest(a.ranks)) AS entry (program, rank);
COMMENT ON VIEW matchday.run_applicant_preferences IS 'matchday.applicant_preferences as it stood when the run was submitted.';

CREATE VIEW matchday.run_program_preferences AS
SELECT r.run_id, r.round, p.program, entry.applicant, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank);
COMMENT ON VIEW matchday.run_program_preferences IS 'matchday.program_preferences as it stood when the run was submitted.';

CREATE VIEW matchday_private.run_results AS
SELECT r.run_id, r.round, r.input_id, result.*
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id)
WHERE r.state = 'succeeded';

CREATE VIEW matchday.assignments AS
SELECT run_id, round, applicant, program, applicant_rank, program_rank, lottery_position FROM matchday_private.run_results;
COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';
COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';
COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';

-- "|| '{}'" unpacks a long list once, rather than for each entry that is looked up in it.
CREATE VIEW matchday_private.run_histories AS
SELECT r.*, list.programs
FROM matchday_private.run_results r,
     LATERAL (SELECT a.programs || '{}'::text[] AS programs FROM matchday_private.frozen_applicants a
              WHERE (a.input_id, a.applicant) = (r.input_id, r.applicant) OFFSET 0) AS list;

CREATE VIEW matchday.rejections AS
SELECT run_id, entry >> 23 AS step, applicant, programs[(entry >> 2) & 2097151] AS program, (entry & 3)::integer AS promotion
FROM matchday_private.run_histories, unnest(rejections) AS entry;
COMMENT ON VIEW matchday.rejections IS
    'The rejection histories of stage 1: a row when a program first rejects one of an applicant''s proposals at a promotion level. The applicant may still end there; use explain for outcomes.';
COMMENT ON COLUMN matchday.rejections.step IS 'The step of the rejection in matchday.events. Steps count every event, traced or not.';

CREATE VIEW matchday.proposals AS
SELECT run_id, applicant, programs[entry >> 16] AS program, (entry & 65535)::integer AS held, promotion::integer
FROM matchday_private.run_histories, unnest(proposals) AS entry;
COMMENT ON VIEW matchday.proposals IS 'The proposals held when stage 1 ended: the paper''s graph G''.';

CREATE VIEW matchday.events AS
SELECT h.run_id, e.step, (ARRAY['propose', 'bounce', 'forward', 'reject', 'promote'])[((e.event >> 2) & 7) + 1] AS kind, h.applicant,
       h.programs[(e.event >> 5) & 2097151] AS program, h.programs[e.event >> 26] AS to_program, (e.event & 3)::integer AS promotion
FROM matchday_private.run_histories h,
     LATERAL (SELECT unnest(t.steps), unnest(t.events) FROM matchday_private.traces t
              WHERE (t.attempt_id, t.applicant) = (h.attempt_id, h.applicant) OFFSET 0) AS e (step, event);
COMMENT ON VIEW matchday.events IS 'Every step of stage 1, for runs submitted with trace => true.';
COMMENT ON COLUMN matchday.events.program IS 'Where it happened. For promote, the program whose rejection caused it.';
COMMENT ON COLUMN matchday.events.promotion IS 'The applicant''s level after the event.';

CREATE VIEW matchday.moves AS
SELECT r.run_id, m.applicant, m.stage, m.from_program, m.to_program, list.from_rank, list.to_rank
FROM matchday_private.runs r JOIN matchday_private.moves m USING (attempt_id),
     LATERAL (SELECT a.ranks[array_position(a.programs, m.from_program)], a.ranks[array_position(a.programs, m.to_program)]
              FROM matchday_private.frozen_applicants a WHERE (a.input_id, a.applicant) = (r.input_id, m.applicant) OFFSET 0) AS list (from_rank, to_rank)
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.moves IS 'Whom method largest moved after the two-stage result, with the applicant''s own ranks. A NULL program is no place.';
COMMENT ON COLUMN matchday.moves.stage IS 'search, which finds more places, or improvement, which follows it and moves nobody down.';

-- The earlier profiles are the final one with the moves taken back.
CREATE VIEW matchday.choice_profile AS
SELECT r.run_id, profile.*
FROM matchday_private.runs r, LATERAL (
    SELECT nullif(list.choice, 0)::integer AS choice, sum(place.final) AS applicants,
           sum(place.two_stage) FILTER (WHERE r.method = 'largest') AS after_two_stage,
           sum(place.searched) FILTER (WHERE r.method = 'largest') AS after_search
    FROM (SELECT applicant, program, 1, 1, 1 FROM matchday_private.results WHERE attempt_id = r.attempt_id
          UNION ALL
          SELECT applicant, undo.program, 0, undo.sign, undo.sign * (stage = 'improvement')::integer
          FROM matchday_private.moves, LATERAL (VALUES (from_program, 1), (to_program, -1)) AS undo (program, sign)
          WHERE attempt_id = r.attempt_id) AS place (applicant, program, final, two_stage, searched),
         LATERAL (SELECT count(DISTINCT rank) AS choice
                  FROM (SELECT unnest(a.ranks), a.ranks[array_position(a.programs, place.program)] FROM matchday_private.frozen_applicants a
                        WHERE (a.input_id, a.applicant) = (r.input_id, place.applicant)) AS entry (rank, own_rank)
                  WHERE rank <= own_rank) AS list
    GROUP BY 1
) AS profile
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.choice_profile IS 'How many applicants got their first, second, ... choice. Tied programs are one choice.';
COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';
COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For method largest: the count before the search.';
COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For method largest: the count before the improvements.';

CREATE VIEW matchday_private.intakes AS
SELECT r.run_id, r.input_id, r.attempt_id, p.program, p.capacity, intake.placed::integer,
       CASE WHEN intake.placed >= p.capacity THEN intake.worst_rank END AS cutoff, p.applicants, p.ranks
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT count(*), max(program_rank) FROM matchday_private.results result
              WHERE (result.attempt_id, result.program) = (r.attempt_id, p.program)) AS intake (placed, worst_rank)
WHERE r.state = 'succeeded';

-- Where an applicant would rather be at a program than where they are, one row with their lottery position.
CREATE FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text)
RETURNS TABLE (lottery_position integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT result.lottery_position
    FROM (SELECT ranks[array_position(programs, wanted)] AS rank FROM matchday_private.frozen_applicants
          WHERE (input_id, applicant) = (input, person) OFFSET 0) AS wish,
         (SELECT applicant_rank, lottery_position FROM matchday_private.results
          WHERE (attempt_id, applicant) = (attempt, person) OFFSET 0) AS result
    WHERE wish.rank < coalesce(result.applicant_rank, 'Infinity');
END;

CREATE VIEW matchday.cutoffs AS
SELECT r.run_id, demand.program, i.capacity, i.placed, demand.applications, i.cutoff,
       (SELECT count(*)::integer FROM (SELECT unnest(i.applicants), unnest(i.ranks)) AS entry (applicant, rank),
               LATERAL (SELECT FROM matchday_private.would_rather(i.input_id, i.attempt_id, entry.applicant, i.program) OFFSET 0) AS wish
        WHERE entry.rank = i.cutoff) AS tied_out
FROM matchday_private.runs r,
     LATERAL (SELECT program, count(*)::integer - 1 AS applications
              FROM (SELECT program FROM matchday_private.frozen_programs WHERE input_id = r.input_id
                    UNION ALL SELECT unnest(programs) FROM matchday_private.frozen_applicants WHERE input_id = r.input_id) AS mention
              GROUP BY program) AS demand,
     LATERAL (SELECT * FROM matchday_private.intakes i WHERE (i.run_id, i.program) = (r.run_id, demand.program) OFFSET 0) AS i
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.cutoffs IS 'Demand, intake and cutoff of each program.';
COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';
COMMENT ON COLUMN matchday.cutoffs.cutoff IS 'The worst rank admitted; NULL unless the program is full.';
COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';

CREATE VIEW matchday.waitlists AS
SELECT r.run_id, p.program, waiting.*
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT (row_number() OVER (ORDER BY entry.rank, wish.lottery_position))::integer AS position,
           entry.applicant, entry.rank AS program_rank, wish.lottery_position
    FROM (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank),
         matchday_private.would_rather(r.input_id, r.attempt_id, entry.applicant, p.program) AS wish
) AS waiting
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.waitlists IS 'Those whom a program ranks and who would rather be there, by rank and then lottery order.';

-- Questions about a run: why, is it right, what changed, what if.

CREATE FUNCTION matchday.explain(run_id bigint, applicant text)
RETURNS TABLE (program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    own matchday_private.results;
    choice record;
BEGIN
    SELECT * INTO own FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, explain.applicant);
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in run %s; names are matched exactly, and matchday.run_applicants lists them', applicant, run_id);
    END IF;
    FOR choice IN
        SELECT entry.*, i.capacity, i.cutoff, i.ranks[array_position(i.applicants, own.applicant)] AS program_rank
        FROM matchday_private.frozen_applicants a, unnest(a.programs, a.ranks) AS entry (program, rank),
             LATERAL (SELECT * FROM matchday_private.intakes i WHERE (i.run_id, i.program) = (run.run_id, entry.program) OFFSET 0) AS i
        WHERE (a.input_id, a.applicant) = (run.input_id, own.applicant)
        ORDER BY entry.rank, entry.program
    LOOP
        program := choice.program;
        applicant_rank := choice.rank;
        program_rank := choice.program_rank;
        cutoff := choice.cutoff;
        outcome := CASE
            WHEN program = own.program THEN 'placed'
            WHEN own.applicant_rank <= applicant_rank THEN 'placed_elsewhere'
            WHEN choice.capacity = 0 THEN 'no_seats'
            WHEN program_rank IS NULL THEN 'not_ranked'
            WHEN program_rank > cutoff THEN 'below_cutoff'
            WHEN program_rank = cutoff THEN 'lost_tie'
        END;
        IF outcome IS NULL THEN
            RAISE data_corrupted USING MESSAGE = format(
                'run %s is not stable: %L should have had a seat at %L; see matchday.verify', run_id, applicant, program);
        END IF;
        reason := CASE outcome
            WHEN 'placed' THEN format('%s has a place at %s.', applicant, program)
            WHEN 'placed_elsewhere' THEN format('%s has a place at %s, which the application ranked %s %s.', applicant, own.program,
                                                CASE WHEN own.applicant_rank < applicant_rank THEN 'above' ELSE 'equally with' END, program)
            WHEN 'no_seats' THEN format('%s had no seats in this round.', program)
            WHEN 'not_ranked' THEN format('%s did not rank %s, and can admit only applicants whom it has ranked.', program, applicant)
            WHEN 'below_cutoff' THEN format('%s filled every seat with applicants it ranked %s or better. It ranked %s at %s, and a lower number comes first.',
                                            program, cutoff, applicant, program_rank)
            ELSE format('%s filled every seat with applicants it ranked %s or better. It also ranked %s at %s, but more applicants shared that rank than there were seats left. ',
                        program, cutoff, applicant, program_rank)
                 || CASE run.method
                    WHEN 'lottery' THEN format('The lottery decided among them: %s had position %s, and the last one admitted had position %s.',
                        applicant, own.lottery_position,
                        (SELECT max(r.lottery_position) FROM matchday_private.results r
                         WHERE (r.attempt_id, r.program, r.program_rank) = (run.attempt_id, choice.program, choice.cutoff)))
                    ELSE 'The matching method chose among them. It aims to place as many applicants as it can, and so takes their other choices into account.'
                 END
        END;
        RETURN NEXT;
    END LOOP;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(applicant);
    END IF;
END $$;
COMMENT ON FUNCTION matchday.explain IS
    'One row for each of an applicant''s choices, with a reason fit to send to a family. Outcomes: placed, placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie.';

-- This takes from the stored result only who is placed where. Ranks and lottery
-- positions are worked out again from the frozen input.
CREATE FUNCTION matchday.verify(run_id bigint) RETURNS TABLE (problem text, applicant text, program text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_nestloop = off SET enable_mergejoin = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(verify.run_id);
BEGIN
    RETURN QUERY
    WITH applicants AS NOT MATERIALIZED (
        SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id
    ), programs AS NOT MATERIALIZED (
        SELECT * FROM matchday_private.frozen_programs WHERE input_id = run.input_id
    ), people AS MATERIALIZED (
        SELECT applicant, a.position, a.programs, a.ranks, a.ranks[array_position(a.programs, stored.program)] AS own_rank,
               stored.program AS place, stored.applicant_rank, stored.program_rank, stored.lottery_position
        FROM (SELECT *, row_number() OVER (ORDER BY lottery_number, matchday_private.digest(run.seed || ':' || applicant)) AS position FROM applicants) AS a
        FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored USING (applicant)
    ), claims AS MATERIALIZED (
        -- Each applicant's place, and every program that they would rather have.
        SELECT wish.*, priority.rank AS program_rank
        FROM (SELECT applicant, position, program, program IS NOT DISTINCT FROM place AS holds, stored_rank
              FROM (SELECT applicant, position, place, own_rank, program_rank AS stored_rank, unnest(programs) AS program, unnest(ranks) AS rank FROM people) AS entry
              WHERE program = place OR rank < coalesce(own_rank, 'Infinity')) AS wish
        LEFT JOIN (SELECT program, unnest(applicants) AS applicant, unnest(ranks) AS rank FROM programs) AS priority USING (applicant, program)
    ), intake AS MATERIALIZED (
        SELECT program, capacity, coalesce(placed, 0) AS placed, last_admitted[1] AS worst_rank, last_admitted[2] AS last_position
        FROM programs
        LEFT JOIN (SELECT place AS program, count(*) AS placed FROM people GROUP BY 1) AS seated USING (program)
        LEFT JOIN (SELECT program, max(ARRAY[program_rank, position]) AS last_admitted FROM claims WHERE holds GROUP BY 1) AS admitted USING (program)
    ), findings (problem, applicant, program) AS (
        SELECT CASE WHEN position IS NULL THEN 'unknown_applicant'
                    WHEN lottery_position IS NULL THEN 'missing_applicant'
                    WHEN place IS NOT NULL AND own_rank IS NULL THEN 'unacceptable_pair'
                    WHEN applicant_rank IS DISTINCT FROM own_rank OR place IS NULL AND program_rank IS NOT NULL THEN 'wrong_rank'
                    WHEN lottery_position <> position THEN 'wrong_lottery_position' END, applicant, place
        FROM people
        UNION ALL
        SELECT CASE WHEN holds AND program_rank IS NULL THEN 'unacceptable_pair'
                    WHEN holds THEN CASE WHEN stored_rank IS DISTINCT FROM program_rank THEN 'wrong_rank' END
                    WHEN program_rank IS NULL THEN NULL
                    WHEN placed < capacity OR program_rank < worst_rank THEN 'blocking_pair'
                    WHEN run.method = 'lottery' AND program_rank = worst_rank AND position < last_position THEN 'lottery_order_broken' END, applicant, program
        FROM claims JOIN intake USING (program)
        UNION ALL
        SELECT 'overfull_program', NULL, program FROM intake WHERE placed > capacity
        UNION ALL
        SELECT unnest(ARRAY[
                   CASE WHEN s.result_hash IS DISTINCT FROM run.result_hash THEN 'result_hash_mismatch' END,
                   CASE WHEN s.history_hash IS DISTINCT FROM run.history_hash THEN 'history_hash_mismatch' END,
                   CASE WHEN s.placed IS DISTINCT FROM run.placed OR s.placed > run.upper_bound THEN 'wrong_count' END]), NULL, NULL
        FROM matchday_private.summarize_results(run.attempt_id) AS s
        UNION ALL
        SELECT 'input_hash_mismatch', NULL, NULL FROM matchday_private.inputs
        WHERE input_id = run.input_id AND input_hash <> matchday_private.input_hash(
            (SELECT string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks), '' ORDER BY applicant) FROM applicants),
            (SELECT string_agg(matchday_private.list_digest(program, capacity, applicants, ranks), '' ORDER BY program) FROM programs))
    )
    SELECT DISTINCT * FROM findings WHERE problem IS NOT NULL ORDER BY 1, 2, 3;
END $$;
COMMENT ON FUNCTION matchday.verify IS 'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';

CREATE FUNCTION matchday.compare(run_a bigint, run_b bigint) RETURNS TABLE (applicant text, program_a text, program_b text, change text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
#variable_conflict use_column
DECLARE
    earlier constant matchday_private.runs := matchday_private.find_succeeded_run(run_a);
    later constant matchday_private.runs := matchday_private.find_succeeded_run(run_b);
BEGIN
    RETURN QUERY
    SELECT applicant, a.program, b.program, CASE
        WHEN a.attempt_id IS NULL THEN 'added'
        WHEN b.attempt_id IS NULL THEN 'removed'
        WHEN a.program IS NULL THEN 'gained'
        WHEN b.program IS NULL THEN 'lost'
        -- The two runs may rank on different scales, so both programs are looked up in one list: the later, if it has both.
        ELSE (ARRAY['moved_up', 'moved_sideways', 'moved_down'])[2 + sign(coalesce(
            (SELECT b.applicant_rank - ranks[array_position(programs, a.program)] FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (later.input_id, b.applicant)),
            (SELECT ranks[array_position(programs, b.program)] - a.applicant_rank FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (earlier.input_id, a.applicant)),
            b.applicant_rank - a.applicant_rank))]
        END
    FROM (SELECT * FROM matchday_private.results WHERE attempt_id = earlier.attempt_id) AS a
    FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = later.attempt_id) AS b USING (applicant)
    WHERE a.program IS DISTINCT FROM b.program OR a.attempt_id IS NULL OR b.attempt_id IS NULL
    ORDER BY 1;
END $$;
COMMENT ON FUNCTION matchday.compare IS
    'One row for each applicant whose place differs from run_a to run_b: gained, lost, moved_up, moved_down, moved_sideways, added or removed.';

CREATE FUNCTION matchday.copy_round(run_id bigint, new_round text) RETURNS text
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
BEGIN
    -- Hold the frozen input against a purge.
    PERFORM FROM matchday_private.inputs WHERE input_id = run.input_id FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('run %s has no frozen input, because its round failed its checks; copy another run', run_id);
    END IF;
    INSERT INTO matchday.rounds VALUES (new_round, run.seed) ON CONFLICT DO NOTHING;
    IF NOT FOUND THEN
        RAISE unique_violation USING MESSAGE = format('round %L already exists; give the copy a new name', new_round);
    END IF;
    INSERT INTO matchday.programs
    SELECT new_round, program, capacity FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    INSERT INTO matchday.applicants
    SELECT new_round, applicant, lottery_number FROM matchday_private.frozen_applicants
    WHERE input_id = run.input_id AND (lottery_number IS NOT NULL OR programs = '{}');
    INSERT INTO matchday.applicant_preferences
    SELECT new_round, applicant, unnest(programs), unnest(ranks) FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
    INSERT INTO matchday.program_preferences
    SELECT new_round, program, unnest(applicants), unnest(ranks) FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    RETURN new_round;
END $$;
COMMENT ON FUNCTION matchday.copy_round IS 'Makes a new, editable round from a run''s frozen input and seed, for corrections and what-ifs. Returns its name.';

INSERT INTO matchday_private.applied_migrations VALUES (5);
