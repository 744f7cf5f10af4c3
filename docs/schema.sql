SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA matchday;


COMMENT ON SCHEMA matchday IS 'Stable matching: load a round, call submit, query the result.';


CREATE SCHEMA matchday_private;


CREATE TYPE matchday_private.finding AS (
	problem text,
	applicant text,
	program text,
	message text
);


CREATE TYPE matchday_private.options AS (
	method text,
	seed text,
	proposals integer,
	effort bigint,
	trace boolean
);


CREATE FUNCTION matchday.cancel(run_id bigint) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    SELECT * INTO run FROM matchday_private.runs r
    WHERE r.run_id = cancel.run_id AND r.finished_at IS NULL FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE NOTICE 'run % has already ended as %, and stays so', run_id, (matchday_private.find_run(run_id)).state;
        RETURN false;
    END IF;
    PERFORM matchday_private.end_without_result(run, 'cancelled', format('cancelled by %s', matchday_private.caller()));
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.cancel(run_id bigint) IS 'Stops a queued or running run and returns true. Returns false, and changes nothing, if the run has ended.';


CREATE FUNCTION matchday.check_round(round text) RETURNS TABLE(severity text, problem text, applicant text, program text, message text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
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


COMMENT ON FUNCTION matchday.check_round(round text) IS 'Lists what is wrong with a round. submit refuses a round with errors; warnings are for you to judge.';


CREATE FUNCTION matchday.compare(run_a bigint, run_b bigint) RETURNS TABLE(applicant text, program_a text, program_b text, change text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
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
        -- The two runs may rank on different scales, so both programs
        -- are looked up in one list: the later, if it has both.
        ELSE (ARRAY['moved_up', 'moved_sideways', 'moved_down'])[2 + sign(coalesce(
            (SELECT b.applicant_rank - ranks[array_position(programs, a.program)]
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (later.input_id, b.applicant)),
            (SELECT ranks[array_position(programs, b.program)] - a.applicant_rank
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (earlier.input_id, a.applicant)),
            b.applicant_rank - a.applicant_rank))]
        END
    FROM (SELECT * FROM matchday_private.results WHERE attempt_id = earlier.attempt_id) AS a
    FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = later.attempt_id) AS b USING (applicant)
    WHERE a.program IS DISTINCT FROM b.program OR a.attempt_id IS NULL OR b.attempt_id IS NULL
    ORDER BY 1;
END $$;


COMMENT ON FUNCTION matchday.compare(run_a bigint, run_b bigint) IS 'One row for each applicant whose place differs from run_a to run_b: gained, lost, moved_up, moved_down, moved_sideways, added or removed.';


CREATE FUNCTION matchday.copy_round(run_id bigint, new_round text) RETURNS text
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
BEGIN
    -- Hold the frozen input against a purge.
    PERFORM FROM matchday_private.inputs WHERE input_id = run.input_id FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no frozen input, because its round failed its checks; copy another run', run_id);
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
    SELECT new_round, applicant, unnest(programs), unnest(ranks)
    FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
    INSERT INTO matchday.program_preferences
    SELECT new_round, program, unnest(applicants), unnest(ranks)
    FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    RETURN new_round;
END $$;


COMMENT ON FUNCTION matchday.copy_round(run_id bigint, new_round text) IS 'Makes a new, editable round from a run''s frozen input and seed, for corrections and what-ifs. Returns its name.';


CREATE FUNCTION matchday.delete_round(round text) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    doomed bigint[];
BEGIN
    PERFORM matchday_private.require_read_committed('delete_round');
    PERFORM FROM matchday.rounds r WHERE r.round = delete_round.round FOR UPDATE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            'round %L does not exist; matchday.rounds lists those that do', round);
    END IF;
    doomed := ARRAY(SELECT run_id FROM matchday_private.runs r WHERE r.round = delete_round.round ORDER BY 1);
    PERFORM matchday_private.erase_runs(doomed);
    DELETE FROM matchday.rounds r WHERE r.round = delete_round.round;
    INSERT INTO matchday_private.erasures (erased_by, action, round, run_ids)
    VALUES (matchday_private.caller(), 'delete_round', round, doomed);
    RETURN cardinality(doomed);
END $$;


COMMENT ON FUNCTION matchday.delete_round(round text) IS 'Removes a round with its input, schedule and every run, published or not. Returns the number of runs. For the owner only.';


CREATE FUNCTION matchday.explain(run_id bigint, applicant text) RETURNS TABLE(program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    own matchday_private.results;
    choice record;
BEGIN
    SELECT * INTO own
    FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, explain.applicant);
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in run %s; names are matched exactly, and matchday.run_applicants lists them',
            applicant, run_id);
    END IF;
    FOR choice IN
        SELECT entry.*, i.capacity, i.cutoff, i.ranks[array_position(i.applicants, own.applicant)] AS program_rank
        FROM matchday_private.frozen_applicants a, unnest(a.programs, a.ranks) AS entry (program, rank),
             LATERAL (SELECT * FROM matchday_private.intakes i
                      WHERE (i.run_id, i.program) = (run.run_id, entry.program) OFFSET 0) AS i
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
                'run %s is not stable: %L should have had a seat at %L; see matchday.verify',
                run_id, applicant, program);
        END IF;
        reason := CASE outcome
            WHEN 'placed' THEN format('%s has a place at %s.', applicant, program)
            WHEN 'placed_elsewhere' THEN format(
                '%s has a place at %s, which the application ranked %s %s.', applicant, own.program,
                CASE WHEN own.applicant_rank < applicant_rank THEN 'above' ELSE 'equally with' END, program)
            WHEN 'no_seats' THEN format('%s had no seats in this round.', program)
            WHEN 'not_ranked' THEN format(
                '%s did not rank %s, and can admit only applicants whom it has ranked.', program, applicant)
            WHEN 'below_cutoff' THEN format(
                '%s filled every seat with applicants it ranked %s or better. '
                'It ranked %s at %s, and a lower number comes first.', program, cutoff, applicant, program_rank)
            ELSE format(
                '%s filled every seat with applicants it ranked %s or better. It also ranked %s at %s, '
                'but more applicants shared that rank than there were seats left. ',
                program, cutoff, applicant, program_rank
            ) || CASE run.method
                WHEN 'lottery' THEN format(
                    'The lottery decided among them: %s had position %s, and the last one admitted had position %s.',
                    applicant, own.lottery_position,
                    (SELECT max(r.lottery_position) FROM matchday_private.results r
                     WHERE (r.attempt_id, r.program, r.program_rank) = (run.attempt_id, choice.program, choice.cutoff)))
                ELSE 'The matching method chose among them. It aims to place as many applicants as it can, '
                     'and so takes their other choices into account.'
            END
        END;
        RETURN NEXT;
    END LOOP;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(applicant);
    END IF;
END $$;


COMMENT ON FUNCTION matchday.explain(run_id bigint, applicant text) IS 'One row for each of an applicant''s choices, with a reason fit to send to a family. Outcomes: placed, placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie.';


SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE matchday_private.publications (
    publication_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    run_id bigint NOT NULL,
    published_by text NOT NULL,
    published_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL
);


CREATE VIEW matchday.publications AS
 SELECT publications.round,
    publications.run_id,
    publications.published_by,
    publications.published_at,
    lead(publications.published_at) OVER later AS superseded_at,
    (lead(publications.run_id) OVER later IS NULL) AS is_current
   FROM matchday_private.publications
  WINDOW later AS (PARTITION BY publications.round ORDER BY publications.publication_id);


COMMENT ON VIEW matchday.publications IS 'Who published which run, and when. The latest of a round is its official result.';


CREATE FUNCTION matchday.publish(run_id bigint) RETURNS matchday.publications
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    problems text;
BEGIN
    -- One at a time in a round, so that the order of publications is the order of their commits.
    PERFORM FROM matchday.rounds WHERE round = run.round FOR NO KEY UPDATE;
    SELECT string_agg(DISTINCT problem, ', ') INTO problems FROM matchday.verify(run_id);
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format(
            'run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run_id, problems);
    END IF;
    INSERT INTO matchday_private.publications (round, run_id, published_by)
    VALUES (run.round, run.run_id, matchday_private.caller());
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $_$;


COMMENT ON FUNCTION matchday.publish(run_id bigint) IS 'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one.';


CREATE FUNCTION matchday.purge(older_than interval) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    horizon constant timestamptz := clock_timestamp() - older_than;
    held text[];
    doomed bigint[];
BEGIN
    IF older_than IS NULL OR older_than < '0' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'older_than is %L; give an age such as ''90 days''', older_than);
    END IF;
    PERFORM matchday_private.require_read_committed('purge');
    held := ARRAY(SELECT round FROM matchday.rounds
                  WHERE round IN (SELECT round FROM matchday_private.runs WHERE finished_at < horizon)
                  ORDER BY round FOR UPDATE);
    doomed := ARRAY(SELECT run_id FROM matchday_private.runs WHERE round = ANY (held) AND finished_at < horizon
                    EXCEPT SELECT run_id FROM matchday_private.publications ORDER BY 1);
    PERFORM matchday_private.erase_runs(doomed);
    INSERT INTO matchday_private.erasures (erased_by, action, older_than, run_ids)
    VALUES (matchday_private.caller(), 'purge', older_than, doomed);
    RETURN cardinality(doomed);
END $$;


COMMENT ON FUNCTION matchday.purge(older_than interval) IS 'Removes runs that ended longer ago than this and were never published, and frozen input that no run uses. Returns the number of runs. For the owner only.';


CREATE TABLE matchday_private.runs (
    run_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    input_id bigint,
    method text NOT NULL,
    seed text NOT NULL,
    proposals integer,
    effort bigint,
    trace boolean NOT NULL,
    submitted_by text NOT NULL,
    submitted_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    submitted_in xid8 DEFAULT pg_current_xact_id() NOT NULL,
    scheduled_for timestamp with time zone,
    late boolean DEFAULT false NOT NULL,
    state text DEFAULT 'queued'::text NOT NULL,
    phase text,
    progress text,
    error text,
    attempts integer DEFAULT 0 NOT NULL,
    workers_lost integer DEFAULT 0 NOT NULL,
    job_id bigint,
    attempt_id bigint,
    worker_id text,
    started_at timestamp with time zone,
    finished_at timestamp with time zone,
    largest_tie integer,
    pairs integer,
    placed integer,
    guarantee numeric,
    upper_bound integer,
    lottery_placed integer,
    result_hash text,
    history_hash text,
    solver_version text,
    CONSTRAINT runs_check CHECK (((finished_at IS NULL) = (state = ANY (ARRAY['queued'::text, 'running'::text])))),
    CONSTRAINT runs_check1 CHECK (((attempt_id IS NOT NULL) = (state = ANY (ARRAY['running'::text, 'succeeded'::text])))),
    CONSTRAINT runs_check2 CHECK (((result_hash IS NOT NULL) = (state = 'succeeded'::text))),
    CONSTRAINT runs_state_check CHECK ((state = ANY (ARRAY['queued'::text, 'running'::text, 'succeeded'::text, 'failed'::text, 'cancelled'::text])))
);


CREATE TABLE matchday_private.schedules (
    schedule_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    at time without time zone NOT NULL,
    time_zone text NOT NULL,
    weekdays integer[],
    until date,
    options matchday_private.options NOT NULL,
    scheduled_by text NOT NULL,
    next_run_at timestamp with time zone,
    last_day date,
    last_run_id bigint,
    job_id bigint
);


CREATE VIEW matchday.schedules AS
 SELECT s.round,
    s.at,
    s.time_zone,
    s.weekdays,
    s.until,
    (s.options).method AS method,
    (s.options).seed AS seed,
    (s.options).proposals AS proposals,
    (s.options).effort AS effort,
    (s.options).trace AS trace,
    s.scheduled_by,
    s.next_run_at,
    COALESCE((s.next_run_at < (clock_timestamp() - '00:00:30'::interval)), false) AS overdue,
    r.run_id AS last_run_id,
    r.submitted_at AS last_run_at,
    r.state AS last_state,
    r.error AS last_error
   FROM (matchday_private.schedules s
     LEFT JOIN matchday_private.runs r ON ((r.run_id = s.last_run_id)));


COMMENT ON VIEW matchday.schedules IS 'Each round''s schedule, with its next and last run.';


COMMENT ON COLUMN matchday.schedules.next_run_at IS 'NULL once until has passed.';


COMMENT ON COLUMN matchday.schedules.overdue IS 'The next run is more than 30 seconds late: is a worker alive?';


CREATE FUNCTION matchday.schedule(round text, at time without time zone, time_zone text DEFAULT 'UTC'::text, weekdays integer[] DEFAULT NULL::integer[], until date DEFAULT NULL::date, method text DEFAULT 'two_stage'::text, seed text DEFAULT NULL::text, proposals integer DEFAULT NULL::integer, effort bigint DEFAULT NULL::bigint, trace boolean DEFAULT false) RETURNS matchday.schedules
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
#variable_conflict use_column
DECLARE
    moment constant timestamptz := clock_timestamp();
    -- Postgres reads an abbreviation such as CET as a fixed offset, which would ignore summer time.
    zone constant text := (SELECT min(name) FROM pg_timezone_names WHERE lower(name) = lower(time_zone)
                           AND (name IN ('UTC', 'GMT') OR name NOT IN (SELECT abbrev FROM pg_timezone_abbrevs)));
    problem constant text := CASE
        WHEN at IS NULL THEN 'at is NULL; give a time of day such as ''02:30'''
        WHEN zone IS NULL
        THEN format('time_zone %L is not the name of a region; '
                    'use one from pg_timezone_names, such as ''Europe/Berlin''', time_zone)
        WHEN weekdays = '{}' OR NOT weekdays <@ '{1,2,3,4,5,6,7}'
        THEN format('weekdays is %s; list days from 1 (Monday) to 7 (Sunday), or give NULL for every day', weekdays)
    END;
    s matchday_private.schedules;
BEGIN
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem;
    END IF;
    PERFORM matchday_private.hold_round(schedule.round);
    INSERT INTO matchday_private.schedules (round, at, time_zone, weekdays, until, options, scheduled_by)
    VALUES (schedule.round, schedule.at, zone, schedule.weekdays, schedule.until,
            matchday_private.checked_options((method, seed, proposals, effort, trace)), matchday_private.caller())
    ON CONFLICT (round) DO UPDATE SET (at, time_zone, weekdays, until, options, scheduled_by)
        = (excluded.at, excluded.time_zone, excluded.weekdays, excluded.until, excluded.options, excluded.scheduled_by)
    RETURNING * INTO s;
    s.next_run_at := matchday_private.next_due(s, moment);
    IF s.next_run_at IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'until is %s, which leaves no day to run on; give a later date, or NULL', s.until);
    ELSIF (s.last_day + s.at) AT TIME ZONE zone > moment THEN
        RAISE NOTICE 'today has had its scheduled run, so the next is at %; for one more now, call matchday.submit',
            s.next_run_at;
    END IF;
    UPDATE matchday_private.schedules SET next_run_at = s.next_run_at WHERE round = s.round;
    RETURN (SELECT v FROM matchday.schedules v WHERE v.round = s.round);
END $$;


COMMENT ON FUNCTION matchday.schedule(round text, at time without time zone, time_zone text, weekdays integer[], until date, method text, seed text, proposals integer, effort bigint, trace boolean) IS 'Submits the round once each local day, replacing any earlier schedule. weekdays run from 1 (Monday) to 7; until is the last day. The other options are those of submit.';


CREATE FUNCTION matchday_private.caller() RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE WHEN (current_setting('role'::text) = ANY (ARRAY['none'::text, 'matchday_officer'::text, 'matchday_worker'::text])) THEN (SESSION_USER)::text ELSE current_setting('role'::text) END;


CREATE FUNCTION matchday_private.checked_options(options matchday_private.options) RETURNS matchday_private.options
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    most constant integer := (SELECT proposals FROM matchday_private.settings);
    problem constant text := CASE
        WHEN (options.method IN ('two_stage', 'largest', 'lottery')) IS NOT TRUE
        THEN format('method %L is unknown; use ''two_stage'', ''largest'' or ''lottery''', options.method)
        WHEN NOT matchday_private.is_name(options.seed)
        THEN format('seed %L is blank or beyond the limit of 200 characters; '
                    'give another, or NULL for the round''s own', left(options.seed, 60))
        WHEN options.proposals NOT BETWEEN 1 AND most
        THEN format('proposals is %s; give a number from 1 to the limit of %s, or NULL for the default',
                    options.proposals, most)
        WHEN options.effort NOT BETWEEN 1 AND 1e18
        THEN format('effort is %s; give a number of steps from 1 to the limit of 1e18, or NULL for the default',
                    options.effort)
    END;
BEGIN
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem;
    END IF;
    IF options.method = 'lottery' AND options.proposals IS NOT NULL THEN
        RAISE WARNING 'proposals is ignored, because method ''lottery'' makes one proposal at a time';
        options.proposals := NULL;
    END IF;
    IF options.method <> 'largest' AND options.effort IS NOT NULL THEN
        RAISE WARNING 'effort is ignored, because only method ''largest'' searches';
        options.effort := NULL;
    END IF;
    options.trace := coalesce(options.trace, false);
    RETURN options;
END $$;


CREATE FUNCTION matchday_private.start_run(named text, options matchday_private.options, submitter text, due timestamp with time zone DEFAULT NULL::timestamp with time zone, is_late boolean DEFAULT false) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    frozen record;
    run matchday_private.runs;
    fewest_events bigint;
    most_events constant integer := (SELECT traced_events FROM matchday_private.settings);
BEGIN
    PERFORM matchday_private.hold_round(named);
    frozen := matchday_private.freeze(named);
    -- The worker counts the events. This only refuses a trace that is plainly too long.
    fewest_events := (frozen.input).applicants::bigint * coalesce(options.proposals, 1);
    IF options.trace AND fewest_events > most_events THEN
        RAISE program_limit_exceeded USING MESSAGE = format(
            'the trace would have about %s events or more, and the limit is %s traced events; '
            'lower proposals, or leave trace off', fewest_events, most_events);
    END IF;
    INSERT INTO matchday_private.runs (round, input_id, method, seed, proposals, effort, trace, submitted_by,
                                       scheduled_for, late)
    VALUES (named, (frozen.input).input_id, options.method, coalesce(options.seed, frozen.round_seed),
            options.proposals, options.effort, options.trace, submitter, due, is_late)
    RETURNING * INTO run;
    PERFORM matchday_private.enqueue(run);
    RETURN run.run_id;
END $$;


CREATE FUNCTION matchday.submit(round text, method text DEFAULT 'two_stage'::text, seed text DEFAULT NULL::text, proposals integer DEFAULT NULL::integer, effort bigint DEFAULT NULL::bigint, trace boolean DEFAULT false, OUT run_id bigint) RETURNS bigint
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    RETURN matchday_private.start_run(round, matchday_private.checked_options(ROW(method, seed, proposals, effort, trace)), matchday_private.caller());


COMMENT ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) IS 'Freezes a round and queues a run, in the caller''s transaction. Methods: two_stage, largest, lottery. Returns the run_id.';


CREATE FUNCTION matchday.unschedule(round text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.hold_round(round);
    DELETE FROM matchday_private.schedules s WHERE s.round = unschedule.round;
    RETURN FOUND;
END $$;


COMMENT ON FUNCTION matchday.unschedule(round text) IS 'Removes a round''s schedule, and returns whether it had one. Runs already submitted go on.';


CREATE FUNCTION matchday.verify(run_id bigint) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_nestloop TO 'off'
    SET enable_mergejoin TO 'off'
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
BEGIN
    RETURN QUERY
    SELECT DISTINCT problem, applicant COLLATE "C", program COLLATE "C" FROM (
        SELECT * FROM matchday_private.verify_rows(run)
        UNION ALL SELECT * FROM matchday_private.verify_stability(run)
        UNION ALL SELECT problem, NULL, NULL FROM matchday_private.verify_hashes(run)
    ) AS findings
    WHERE problem IS NOT NULL ORDER BY 1, 2, 3;
END $$;


COMMENT ON FUNCTION matchday.verify(run_id bigint) IS 'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';


CREATE TABLE matchday_private.inputs (
    input_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    input_hash text NOT NULL,
    applicants integer NOT NULL,
    programs integer NOT NULL,
    seats bigint NOT NULL,
    entries integer NOT NULL
);


CREATE VIEW matchday.runs AS
 SELECT r.run_id,
    r.round,
    r.method,
    r.state,
    r.phase,
    r.error,
    r.attempts,
    r.seed,
    r.proposals,
    r.largest_tie,
    i.applicants,
    i.seats,
    r.pairs,
    r.placed,
    r.guarantee,
    r.upper_bound,
    r.lottery_placed,
    i.input_hash,
    r.result_hash,
    r.solver_version,
    r.submitted_by,
    r.submitted_at,
    r.started_at,
    r.finished_at,
    r.effort,
    r.trace,
    r.history_hash,
    r.progress,
    r.worker_id,
    r.scheduled_for,
    r.late
   FROM (matchday_private.runs r
     LEFT JOIN matchday_private.inputs i USING (input_id));


COMMENT ON VIEW matchday.runs IS 'One row for each run. The figures of its result are NULL until it has succeeded.';


COMMENT ON COLUMN matchday.runs.state IS 'queued, running, succeeded, failed or cancelled.';


COMMENT ON COLUMN matchday.runs.phase IS 'What a queued run is waiting for, or what a running one is doing.';


COMMENT ON COLUMN matchday.runs.error IS 'Why the run failed, who cancelled it, or why its last attempt ended.';


COMMENT ON COLUMN matchday.runs.proposals IS 'The proposals that each applicant makes in stage 1: the paper''s L.';


COMMENT ON COLUMN matchday.runs.guarantee IS 'The share of the largest stable matching that the method is proved to place, rounded down.';


COMMENT ON COLUMN matchday.runs.upper_bound IS 'No stable matching places more. Where it equals placed, the run is proved optimal.';


COMMENT ON COLUMN matchday.runs.lottery_placed IS 'How many the lottery method places with the same seed.';


COMMENT ON COLUMN matchday.runs.progress IS 'How far the search of method largest has got.';


COMMENT ON COLUMN matchday.runs.late IS 'The schedule fired more than 30 seconds after scheduled_for, as after downtime.';


CREATE FUNCTION matchday.wait(run_id bigint, timeout interval DEFAULT '01:00:00'::interval) RETURNS matchday.runs
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    began constant timestamptz := clock_timestamp();
    run matchday_private.runs;
    waited interval;
    warned boolean := false;
BEGIN
    LOOP
        run := matchday_private.find_run(run_id);
        EXIT WHEN run.finished_at IS NOT NULL;
        waited := clock_timestamp() - began;
        IF run.submitted_in = pg_current_xact_id_if_assigned() AND run.submitted_at >= now() THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'run %s was submitted in this transaction, so no worker can see it yet; commit, then wait', run_id);
        ELSIF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'a %s transaction could never see run %s end; wait under read committed',
                current_setting('transaction_isolation'), run_id);
        ELSIF NOT warned AND NOT EXISTS (SELECT FROM matchday.workers) THEN
            RAISE NOTICE 'no worker is alive, so run % cannot go on; start one with: matchday worker', run_id;
            warned := true;
        END IF;
        IF waited >= timeout THEN
            RAISE lock_not_available USING MESSAGE = format(
                'run %s is still %s (%s) after the timeout of %s; wait again, or stop it with matchday.cancel',
                run_id, run.state, run.phase, timeout);
        END IF;
        -- Looking again after a fiftieth of the time so far adds little delay and little load.
        PERFORM pg_sleep(least(0.002 + extract(epoch FROM waited) / 50, 0.5));
    END LOOP;
    RETURN (SELECT r FROM matchday.runs r WHERE r.run_id = wait.run_id);
END $$;


COMMENT ON FUNCTION matchday.wait(run_id bigint, timeout interval) IS 'Returns the run''s row once it has ended, in whichever state. Raises an error at the timeout. Commit the submit first.';


CREATE FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    SELECT * INTO run FROM matchday_private.runs WHERE attempt_id = attempt AND state = 'running' FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RETURN;
    END IF;
    CASE outcome
    WHEN 'fail' THEN
        PERFORM matchday_private.end_without_result(run, 'failed', reason);
    WHEN 'retry' THEN
        PERFORM matchday_private.retry_or_fail(run, reason);
    WHEN 'hand_back' THEN
        UPDATE matchday_private.runs SET attempts = attempts - 1, started_at = NULL WHERE run_id = run.run_id;
        PERFORM matchday_private.enqueue(run);
    END CASE;
END $$;


CREATE FUNCTION matchday_private.announce_end() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM pg_notify('matchday_run_ended', jsonb_build_object('run_id', NEW.run_id, 'state', NEW.state)::text);
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.is_finite(value numeric) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN (scale(value) IS NOT NULL);


CREATE FUNCTION matchday_private.is_name(name text) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN (((octet_length(name) <= 200) OR (length(name) <= 200)) AND (((ascii(name) >= 33) AND (ascii(name) <= 126)) OR (name !~ '^[\s\u00a0\u2000-\u200d\u202f\u3000\ufeff]*$'::text)));


CREATE FUNCTION matchday_private.refuse_row(place text, names jsonb, number_column text DEFAULT NULL::text, number numeric DEFAULT NULL::numeric) RETURNS boolean
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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
    RAISE check_violation USING MESSAGE = format(
        '%s: the %s is %s; %s', place, number_column, coalesce(number::text, 'NULL'),
        CASE number_column
            WHEN 'capacity' THEN 'give a number of seats, 0 or more'
            WHEN 'rank' THEN 'give a finite number, or leave the row out if the pair is unacceptable'
            ELSE 'give a finite number, or NULL for everyone'
        END);
END $$;


CREATE TABLE matchday.applicant_preferences (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    rank numeric,
    CONSTRAINT valid_entry CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(program) AND matchday_private.is_finite(rank)) THEN true
    ELSE matchday_private.refuse_row('applicant_preferences'::text, jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank'::text, rank)
END)
);


COMMENT ON TABLE matchday.applicant_preferences IS 'Each applicant''s choices. A program that is absent is unacceptable.';


COMMENT ON COLUMN matchday.applicant_preferences.rank IS 'Lower is better; equal is a tie.';


CREATE TABLE matchday.applicants (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    lottery_number numeric,
    CONSTRAINT valid_applicant CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND ((lottery_number IS NULL) OR matchday_private.is_finite(lottery_number))) THEN true
    ELSE matchday_private.refuse_row('applicants'::text, jsonb_build_object('round', round, 'applicant', applicant), 'lottery_number'::text, lottery_number)
END)
);


COMMENT ON TABLE matchday.applicants IS 'Optional: applicants who have no choices, and a draw made elsewhere.';


COMMENT ON COLUMN matchday.applicants.lottery_number IS 'Lower is luckier. Give everyone a different number, or give none.';


CREATE FUNCTION matchday_private.applicant_lists(named text) RETURNS TABLE(applicant text, lottery_number numeric, programs text[], ranks numeric[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant,
     listed.lottery_number,
     COALESCE(list.programs, '{}'::text[]) AS "coalesce",
     COALESCE(list.ranks, '{}'::numeric[]) AS "coalesce"
    FROM (( SELECT entry.applicant,
             array_agg(entry.program) AS programs,
             array_agg(entry.rank) AS ranks
            FROM ( SELECT applicant_preferences.round,
                     applicant_preferences.applicant,
                     applicant_preferences.program,
                     applicant_preferences.rank
                    FROM matchday.applicant_preferences
                   WHERE (applicant_preferences.round = applicant_lists.named)
                   ORDER BY applicant_preferences.applicant, applicant_preferences.program) entry
           GROUP BY entry.applicant) list
      FULL JOIN ( SELECT applicants.applicant,
             applicants.lottery_number
            FROM matchday.applicants
           WHERE (applicants.round = applicant_lists.named)) listed USING (applicant));
END;


CREATE FUNCTION matchday_private.claim(run bigint, job bigint, worker text) RETURNS bigint
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    UPDATE matchday_private.runs
    SET state = 'running', phase = 'loading', attempts = attempts + 1,
        attempt_id = nextval('matchday_private.attempt_ids'), worker_id = worker, started_at = clock_timestamp()
    WHERE run_id = run AND job_id = job AND state = 'queued'
    RETURNING attempt_id;
$$;


CREATE TABLE matchday_private.frozen_applicants (
    input_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    lottery_number numeric,
    programs text[] NOT NULL COLLATE pg_catalog."C",
    ranks numeric[] NOT NULL
);


CREATE TABLE matchday_private.frozen_programs (
    input_id bigint NOT NULL,
    capacity integer NOT NULL,
    program text NOT NULL COLLATE pg_catalog."C",
    applicants text[] NOT NULL COLLATE pg_catalog."C",
    ranks numeric[] NOT NULL
);
ALTER TABLE ONLY matchday_private.frozen_programs ALTER COLUMN applicants SET STORAGE EXTERNAL;
ALTER TABLE ONLY matchday_private.frozen_programs ALTER COLUMN ranks SET STORAGE EXTERNAL;


CREATE TABLE matchday_private.results (
    attempt_id bigint NOT NULL,
    lottery_position integer NOT NULL,
    promotion smallint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    applicant_rank numeric,
    program_rank numeric,
    rejections bigint[],
    proposals bigint[]
);


CREATE FUNCTION matchday_private.claims(run matchday_private.runs) RETURNS TABLE(applicant text, program text, is_place boolean, rank numeric, stored_rank numeric, drawn integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH choices AS (
          SELECT list.applicant,
             stored.program AS place,
             stored.program_rank,
             stored.lottery_position,
             list.ranks[array_position(list.programs, stored.program)] AS own_rank,
             unnest(list.programs) AS program,
             unnest(list.ranks) AS rank
            FROM (( SELECT frozen_applicants.input_id,
                     frozen_applicants.applicant,
                     frozen_applicants.lottery_number,
                     frozen_applicants.programs,
                     frozen_applicants.ranks
                    FROM matchday_private.frozen_applicants
                   WHERE (frozen_applicants.input_id = (claims.run).input_id)) list
              LEFT JOIN ( SELECT results.attempt_id,
                     results.lottery_position,
                     results.promotion,
                     results.applicant,
                     results.program,
                     results.applicant_rank,
                     results.program_rank,
                     results.rejections,
                     results.proposals
                    FROM matchday_private.results
                   WHERE (results.attempt_id = (claims.run).attempt_id)) stored USING (applicant))
         ), priorities AS (
          SELECT frozen_programs.program,
             unnest(frozen_programs.applicants) AS applicant,
             unnest(frozen_programs.ranks) AS rank
            FROM matchday_private.frozen_programs
           WHERE (frozen_programs.input_id = (claims.run).input_id)
         )
  SELECT choices.applicant,
     choices.program,
     (NOT (choices.program IS DISTINCT FROM choices.place)),
     priorities.rank,
     choices.program_rank,
     choices.lottery_position
    FROM (choices
      LEFT JOIN priorities USING (applicant, program))
   WHERE ((choices.program = choices.place) OR (choices.rank < COALESCE(choices.own_rank, 'Infinity'::numeric)));
END;


CREATE FUNCTION matchday_private.delete_input() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    DELETE FROM matchday.applicant_preferences WHERE round = OLD.round;
    DELETE FROM matchday.program_preferences WHERE round = OLD.round;
    DELETE FROM matchday.applicants WHERE round = OLD.round;
    DELETE FROM matchday.programs WHERE round = OLD.round;
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.digest(line text) RETURNS bytea
    LANGUAGE sql STABLE
    RETURN sha256(convert_to(line, 'UTF8'::name));


CREATE FUNCTION matchday_private.end_job(job_id bigint) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE matchday_river.river_job SET state = 'cancelled', finalized_at = clock_timestamp()
    WHERE id = job_id AND finalized_at IS NULL;
END $$;


CREATE FUNCTION matchday_private.end_without_result(run matchday_private.runs, final_state text, reason text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.end_job(run.job_id);
    UPDATE matchday_private.runs
    SET state = final_state, error = reason, phase = NULL, progress = NULL, attempt_id = NULL,
        finished_at = clock_timestamp()
    WHERE run_id = run.run_id;
END $$;


CREATE FUNCTION matchday_private.enqueue(run matchday_private.runs, delay interval DEFAULT '00:00:00'::interval) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    entries constant bigint := (SELECT i.entries FROM matchday_private.inputs i WHERE i.input_id = run.input_id);
    short constant boolean := entries <= 200000 AND entries * coalesce(run.proposals, 1) <= 10000000
                              AND (run.method <> 'largest' OR coalesce(run.effort, entries * 100000) <= 200000000);
BEGIN
    PERFORM matchday_private.end_job(run.job_id);
    UPDATE matchday_private.runs
    SET state = 'queued', attempt_id = NULL, worker_id = NULL, progress = NULL,
        phase = CASE WHEN delay > '0' THEN 'waiting to retry' ELSE 'waiting for a worker' END,
        job_id = matchday_private.insert_job('matchday_solve', jsonb_build_object('run_id', run.run_id),
                                             CASE WHEN short THEN 'short_runs' ELSE 'long_runs' END, delay)
    WHERE run_id = run.run_id;
END $$;


CREATE FUNCTION matchday_private.enqueue_due_schedules() RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '1s'
    AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    s matchday_private.schedules;
BEGIN
    FOR s IN SELECT * FROM matchday_private.schedules
             WHERE next_run_at <= clock_timestamp() AND matchday_private.job_is_lost(job_id, expiry)
             FOR UPDATE SKIP LOCKED
    LOOP
        PERFORM matchday_private.end_job(s.job_id);
        UPDATE matchday_private.schedules
        SET job_id = matchday_private.insert_job('matchday_schedule', jsonb_build_object('schedule_id', s.schedule_id),
                                                 'schedules')
        WHERE schedule_id = s.schedule_id;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.erase_runs(doomed bigint[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR run IN DELETE FROM matchday_private.runs WHERE run_id = ANY (doomed) RETURNING * LOOP
        PERFORM matchday_private.end_job(run.job_id);
        DELETE FROM matchday_private.results WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.traces WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.moves WHERE attempt_id = run.attempt_id;
        CONTINUE WHEN EXISTS (SELECT FROM matchday_private.runs WHERE input_id = run.input_id);
        DELETE FROM matchday_private.inputs WHERE input_id = run.input_id;
        CONTINUE WHEN NOT FOUND;
        DELETE FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
        DELETE FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;


CREATE FUNCTION matchday_private.find_run(id bigint) RETURNS matchday_private.runs
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    SELECT * INTO run FROM matchday_private.runs WHERE run_id = id;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            'run %s does not exist; matchday.runs lists those that do', coalesce(id::text, 'NULL'));
    END IF;
    RETURN run;
END $$;


CREATE FUNCTION matchday_private.find_succeeded_run(id bigint) RETURNS matchday_private.runs
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(id);
BEGIN
    IF run.state <> 'succeeded' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no result, because its state is %s; %s', id, run.state,
            CASE WHEN run.finished_at IS NULL THEN 'wait for it with matchday.wait'
                 ELSE 'see matchday.runs.error, and submit the round again' END);
    END IF;
    RETURN run;
END $$;


CREATE FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
DECLARE
    stored record;
BEGIN
    PERFORM matchday_private.lock_attempt(attempt);
    SELECT * INTO stored FROM matchday_private.summarize_results(attempt);
    -- From here to its commit the worker holds the run's row. Should it freeze, the server lets go for it.
    PERFORM set_config('idle_in_transaction_session_timeout', (extract(epoch FROM lease) * 500)::integer::text, true)
    FROM matchday_private.settings;
    UPDATE matchday_private.runs r
    SET state = 'succeeded', phase = NULL, progress = NULL, error = NULL, finished_at = clock_timestamp(),
        solver_version = finish.solver_version, proposals = finish.proposals, effort = finish.effort,
        largest_tie = finish.largest_tie, pairs = finish.pairs, upper_bound = finish.upper_bound,
        lottery_placed = finish.lottery_placed,
        guarantee = trim_scale(trunc(guarantee_numerator::numeric / guarantee_denominator, 12)),
        placed = stored.placed, result_hash = stored.result_hash, history_hash = stored.history_hash
    WHERE r.attempt_id = attempt AND r.state = 'running';
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'attempt %s is not running, so it cannot finish', attempt);
    ELSIF stored.applicants <> (SELECT applicants FROM matchday.runs JOIN matchday_private.runs r USING (run_id)
                                WHERE r.attempt_id = attempt) THEN
        RAISE check_violation USING MESSAGE = format(
            'attempt %s stored %s results, which is not one for each applicant', attempt, stored.applicants);
    END IF;
END $$;


CREATE FUNCTION matchday_private.fire_schedule_at(id bigint, moment timestamp with time zone) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    s matchday_private.schedules;
    is_late boolean;
BEGIN
    PERFORM FROM matchday.rounds
    WHERE round = (SELECT round FROM matchday_private.schedules WHERE schedule_id = id) FOR KEY SHARE;
    SELECT * INTO s FROM matchday_private.schedules WHERE schedule_id = id AND next_run_at <= moment FOR UPDATE;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    is_late := moment > s.next_run_at + interval '30 seconds';
    BEGIN
        s.last_run_id := matchday_private.start_run(s.round, s.options, s.scheduled_by, s.next_run_at, is_late);
    -- What is wrong with the round becomes a failed run. Any other error leaves the schedule due, to be tried again.
    EXCEPTION WHEN check_violation OR program_limit_exceeded THEN
        INSERT INTO matchday_private.runs (round, method, seed, proposals, effort, trace, submitted_by, scheduled_for,
                                           late, state, error, finished_at)
        SELECT round, (s.options).method, coalesce((s.options).seed, seed), (s.options).proposals, (s.options).effort,
               (s.options).trace,
               s.scheduled_by, s.next_run_at, is_late, 'failed', SQLERRM, clock_timestamp()
        FROM matchday.rounds WHERE round = s.round
        RETURNING run_id INTO s.last_run_id;
    END;
    s.last_day := coalesce((SELECT max(day) FROM matchday_private.owed_days(s, moment) WHERE due <= moment),
                           s.last_day);
    UPDATE matchday_private.schedules
    SET last_day = s.last_day, last_run_id = s.last_run_id, next_run_at = matchday_private.next_due(s, moment),
        job_id = NULL
    WHERE schedule_id = id;
    RETURN s.last_run_id;
END $$;


CREATE FUNCTION matchday_private.fire_schedule(id bigint) RETURNS bigint
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '10s'
    RETURN matchday_private.fire_schedule_at(id, clock_timestamp());


CREATE FUNCTION matchday_private."freeze"(named text, OUT input matchday_private.inputs, OUT round_seed text) RETURNS record
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    hash text;
    problems text[];
BEGIN
    PERFORM matchday_private.refuse_round(named, ARRAY(SELECT message FROM matchday_private.size_errors(named)));

    -- Read.
    WITH applicants AS MATERIALIZED (
        SELECT * FROM matchday_private.applicant_lists(named)
    ), programs AS MATERIALIZED (
        SELECT * FROM matchday_private.program_lists(named)

    -- Check.
    ), lengths (owner, length) AS (
        SELECT applicant, cardinality(ranks) FROM applicants UNION ALL SELECT program, cardinality(ranks) FROM programs
    ), errors AS MATERIALIZED (
        SELECT message FROM matchday_private.round_errors(named)
        UNION ALL
        SELECT format('the list of %L has %s entries, and the limit is %s; split the round', owner, length, list_length)
        FROM matchday_private.settings, lengths WHERE length > list_length

    -- Count and hash.
    ), applicant_totals AS (
        SELECT count(*) AS applicants, coalesce(sum(cardinality(ranks)), 0) AS entries,
               string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks), ''
                          ORDER BY applicant COLLATE "C") AS digests
        FROM applicants
    ), program_totals AS (
        SELECT count(*) AS programs, coalesce(sum(capacity), 0) AS seats,
               string_agg(matchday_private.list_digest(program, capacity, applicants, ranks), ''
                          ORDER BY program COLLATE "C") AS digests
        FROM programs
    ), summary AS MATERIALIZED (
        SELECT matchday_private.input_hash(a.digests, p.digests), a.applicants, p.programs, p.seats, a.entries
        FROM applicant_totals a, program_totals p

    -- Copy, unless an earlier run has the same.
    ), new_input AS (
        INSERT INTO matchday_private.inputs (round, input_hash, applicants, programs, seats, entries)
        SELECT named, * FROM summary WHERE NOT EXISTS (SELECT FROM errors)
        ON CONFLICT (round, input_hash) DO NOTHING
        RETURNING input_id
    ), new_applicants AS (
        INSERT INTO matchday_private.frozen_applicants (input_id, applicant, lottery_number, programs, ranks)
        SELECT (TABLE new_input), * FROM applicants WHERE EXISTS (TABLE new_input)
    ), new_programs AS (
        INSERT INTO matchday_private.frozen_programs (input_id, program, capacity, applicants, ranks)
        SELECT (TABLE new_input), * FROM programs WHERE EXISTS (TABLE new_input)
    )
    SELECT input_hash, ARRAY(SELECT message FROM errors ORDER BY message COLLATE "C" LIMIT 6),
           (SELECT seed FROM matchday.rounds WHERE round = named)
    INTO hash, problems, round_seed FROM summary;

    PERFORM matchday_private.refuse_round(named, problems);
    SELECT * INTO STRICT input FROM matchday_private.inputs WHERE round = named AND input_hash = hash;
END $$;


CREATE FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) RETURNS bigint[]
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    SET LOCAL synchronous_commit = off;
    INSERT INTO matchday_private.workers (worker_id, solver_version, concurrency, memory_bytes, attempt_ids)
    VALUES (worker, version, slots, memory, attempts)
    ON CONFLICT (worker_id) DO UPDATE SET attempt_ids = excluded.attempt_ids, seen_at = excluded.seen_at;
    RETURN ARRAY(SELECT attempt FROM unnest(heartbeat.attempts) AS attempt
                 WHERE NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt));
END $$;


CREATE FUNCTION matchday_private.hold_round(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
    END IF;
END $$;


CREATE FUNCTION matchday_private.input_hash(applicant_digests bytea, program_digests bytea) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN encode(sha256((sha256(COALESCE(applicant_digests, '\x'::bytea)) || sha256(COALESCE(program_digests, '\x'::bytea)))), 'hex'::text);


CREATE FUNCTION matchday_private.insert_job(kind text, args jsonb, queue text, delay interval DEFAULT '00:00:00'::interval) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    job_id bigint;
BEGIN
    INSERT INTO matchday_river.river_job (kind, args, queue, max_attempts, scheduled_at)
    VALUES (kind, args, queue, 1, clock_timestamp() + delay) RETURNING id INTO job_id;
    PERFORM pg_notify('matchday_river.river_insert', jsonb_build_object('queue', queue)::text);
    RETURN job_id;
END $$;


CREATE FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT NOT EXISTS (SELECT FROM matchday_river.river_job
                       WHERE id = job AND finalized_at IS NULL AND (state <> 'running' OR attempted_at > expiry));
$$;


CREATE FUNCTION matchday_private.list_digest(owner text, number numeric, names text[], ranks numeric[]) RETURNS bytea
    LANGUAGE sql STABLE
    RETURN matchday_private.digest((((ROW(owner, number))::text || (names)::text) || (ranks)::text));


CREATE FUNCTION matchday_private.lock_attempt(attempt bigint) RETURNS void
    LANGUAGE sql
    RETURN pg_advisory_xact_lock(hashtextextended('matchday attempt'::text, attempt));


CREATE TABLE matchday_private.moves (
    attempt_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    stage text NOT NULL COLLATE pg_catalog."C",
    from_program text COLLATE pg_catalog."C",
    to_program text COLLATE pg_catalog."C",
    CONSTRAINT moves_stage_check CHECK ((stage = ANY (ARRAY['search'::text, 'improvement'::text])))
);


CREATE FUNCTION matchday_private.moves_digest(attempt bigint) RETURNS bytea
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT sha256(COALESCE(string_agg(line.line, '\x'::bytea ORDER BY moves.applicant, moves.stage), '\x'::bytea)) AS sha256
    FROM matchday_private.moves,
     LATERAL matchday_private.digest((ROW(moves.applicant, moves.stage, moves.from_program, moves.to_program))::text) line(line)
   WHERE (moves.attempt_id = moves_digest.attempt);
END;


CREATE FUNCTION matchday_private.owed_days(s matchday_private.schedules, moment timestamp with time zone) RETURNS TABLE(day date, due timestamp with time zone)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT near.day,
     ((near.day + (owed_days.s).at) AT TIME ZONE (owed_days.s).time_zone) AS timezone
    FROM ( SELECT (((owed_days.moment AT TIME ZONE (owed_days.s).time_zone))::date + distance.distance) AS "?column?"
            FROM generate_series('-9'::integer, 9) distance(distance)) near(day)
   WHERE ((near.day > COALESCE((owed_days.s).last_day, '-infinity'::date)) AND (near.day <= COALESCE((owed_days.s).until, 'infinity'::date)) AND (((owed_days.s).weekdays IS NULL) OR (EXTRACT(isodow FROM near.day) = ANY (((owed_days.s).weekdays)::numeric[]))));
END;


CREATE FUNCTION matchday_private.next_due(s matchday_private.schedules, moment timestamp with time zone) RETURNS timestamp with time zone
    LANGUAGE sql STABLE
    RETURN (SELECT min(owed_days.due) AS min FROM matchday_private.owed_days(next_due.s, next_due.moment) owed_days(day, due) WHERE (owed_days.due > next_due.moment));


CREATE TABLE matchday.program_preferences (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    rank numeric,
    CONSTRAINT valid_entry CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(program) AND matchday_private.is_finite(rank)) THEN true
    ELSE matchday_private.refuse_row('program_preferences'::text, jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank'::text, rank)
END)
);


COMMENT ON TABLE matchday.program_preferences IS 'Each program''s priorities. An applicant who is absent is unacceptable.';


COMMENT ON COLUMN matchday.program_preferences.rank IS 'Lower is better; equal is a tie. In your own units: cutoffs are reported in them.';


CREATE TABLE matchday.programs (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    capacity integer,
    CONSTRAINT valid_program CHECK (
CASE
    WHEN (matchday_private.is_name(program) AND (capacity >= 0)) THEN true
    ELSE matchday_private.refuse_row('programs'::text, jsonb_build_object('round', round, 'program', program), 'capacity'::text, (capacity)::numeric)
END)
);


COMMENT ON TABLE matchday.programs IS 'The programs of a round.';


COMMENT ON COLUMN matchday.programs.capacity IS 'Seats; 0 or more.';


CREATE FUNCTION matchday_private.program_lists(named text) RETURNS TABLE(program text, capacity integer, applicants text[], ranks numeric[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT program,
     listed.capacity,
     COALESCE(list.applicants, '{}'::text[]) AS "coalesce",
     COALESCE(list.ranks, '{}'::numeric[]) AS "coalesce"
    FROM (( SELECT entry.program,
             array_agg(entry.applicant) AS applicants,
             array_agg(entry.rank) AS ranks
            FROM ( SELECT program_preferences.round,
                     program_preferences.program,
                     program_preferences.applicant,
                     program_preferences.rank
                    FROM matchday.program_preferences
                   WHERE (program_preferences.round = program_lists.named)
                   ORDER BY program_preferences.program, program_preferences.applicant) entry
           GROUP BY entry.program) list
      FULL JOIN ( SELECT programs.program,
             programs.capacity
            FROM matchday.programs
           WHERE (programs.round = program_lists.named)) listed USING (program));
END;


CREATE FUNCTION matchday_private.recover_runs() RETURNS SETOF bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '1s'
    AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    run matchday_private.runs;
BEGIN
    FOR run IN
        SELECT * FROM matchday_private.runs r
        WHERE finished_at IS NULL AND CASE state
            WHEN 'queued' THEN matchday_private.job_is_lost(job_id, expiry)
            -- After a restart of the server, workers get a whole lease to reconnect.
            ELSE greatest(started_at, pg_postmaster_start_time()) < expiry AND NOT EXISTS (
                SELECT FROM matchday_private.workers w
                WHERE w.worker_id = r.worker_id AND w.seen_at > expiry AND r.attempt_id = ANY (w.attempt_ids))
        END
        ORDER BY run_id FOR NO KEY UPDATE SKIP LOCKED
    LOOP
        IF run.state = 'queued' THEN
            PERFORM matchday_private.enqueue(run);
        ELSE
            UPDATE matchday_private.runs SET workers_lost = workers_lost + 1 WHERE run_id = run.run_id;
            PERFORM matchday_private.retry_or_fail(run, format(
                'worker %s stopped answering while %s; it crashed, ran out of memory or lost its connection',
                run.worker_id, run.phase));
            RETURN NEXT run.run_id;
        END IF;
    END LOOP;
    DELETE FROM matchday_private.workers WHERE worker_id IN (
        SELECT worker_id FROM matchday_private.workers
        WHERE seen_at < expiry - interval '1 hour' FOR UPDATE SKIP LOCKED);
END $$;


CREATE FUNCTION matchday_private.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_ARGV[0];
END $$;


CREATE FUNCTION matchday_private.refuse_round(named text, problems text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF cardinality(problems) > 0 THEN
        RAISE check_violation USING MESSAGE = format('round %L cannot be matched: %s%s',
            named, array_to_string(problems[:5], '. Also, '),
            CASE WHEN cardinality(problems) > 5 THEN '. There is more, which matchday.check_round lists' END);
    END IF;
END $$;


CREATE FUNCTION matchday_private.require_known_rounds() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
DECLARE
    named text;
BEGIN
    FOR named IN SELECT DISTINCT round FROM written LOOP
        PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
        IF NOT FOUND THEN
            RAISE foreign_key_violation USING MESSAGE = format('matchday.%s, row %s: %s', TG_TABLE_NAME,
                (SELECT written FROM written WHERE round = named LIMIT 1),
                matchday_private.unknown_round_message(named));
        END IF;
    END LOOP;
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.require_read_committed(action text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            '%s cannot run in a %s transaction; call it under read committed',
            action, current_setting('transaction_isolation'));
    END IF;
END $$;


CREATE FUNCTION matchday_private.require_running_attempt() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
DECLARE
    attempt bigint;
BEGIN
    FOR attempt IN SELECT DISTINCT attempt_id FROM written LOOP
        PERFORM matchday_private.lock_attempt(attempt);
        IF current_setting('transaction_isolation') <> 'read committed'
           OR NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt AND state = 'running') THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'attempt %s is not running, so it cannot store results', attempt);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.retry_or_fail(run matchday_private.runs, reason text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF run.attempts >= (SELECT attempts FROM matchday_private.settings) THEN
        PERFORM matchday_private.end_without_result(run, 'failed',
            format('gave up after %s attempts: %s', run.attempts, reason));
    ELSE
        UPDATE matchday_private.runs SET error = reason WHERE run_id = run.run_id;
        PERFORM matchday_private.enqueue(run, make_interval(secs => run.attempts - 1));
    END IF;
END $$;


CREATE FUNCTION matchday_private.round_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    SET enable_seqscan TO 'off'
    SET enable_mergejoin TO 'off'
    SET work_mem TO '2MB'
    BEGIN ATOMIC
 WITH known AS NOT MATERIALIZED (
          SELECT programs.program,
             programs.capacity
            FROM matchday.programs
           WHERE (programs.round = round_errors.named)
         ), numbered AS MATERIALIZED (
          SELECT applicants.applicant,
             applicants.lottery_number
            FROM matchday.applicants
           WHERE ((applicants.round = round_errors.named) AND (applicants.lottery_number IS NOT NULL))
         )
  SELECT 'unknown_program'::text,
     entry.applicant,
     program,
     format('applicant %L ranks program %L, which is not in matchday.programs; add the program or correct the name'::text, entry.applicant, program) AS format
    FROM (( SELECT applicant_preferences.applicant,
             applicant_preferences.program
            FROM matchday.applicant_preferences
           WHERE (applicant_preferences.round = round_errors.named)) entry
      FULL JOIN known USING (program))
   WHERE (known.capacity IS NULL)
 UNION ALL
  SELECT 'unknown_program'::text,
     entry.applicant,
     unknown.program,
     format('program %L ranks applicant %L but is not in matchday.programs; add the program or correct the name'::text, unknown.program, entry.applicant) AS format
    FROM ( SELECT DISTINCT program_preferences.program
            FROM matchday.program_preferences
           WHERE (program_preferences.round = round_errors.named)
         EXCEPT
          SELECT known.program
            FROM known) unknown,
     LATERAL ( SELECT p.applicant
            FROM matchday.program_preferences p
           WHERE ((p.round = round_errors.named) AND (p.program = unknown.program))
          OFFSET 0) entry
 UNION ALL
  SELECT 'missing_lottery_number'::text,
     unnumbered.applicant,
     NULL::text,
     format('applicant %L has no lottery_number in matchday.applicants, though others have; give everyone a number, or no one'::text, unnumbered.applicant) AS format
    FROM ((
                  SELECT applicant_preferences.applicant
                    FROM matchday.applicant_preferences
                   WHERE (applicant_preferences.round = round_errors.named)
                 UNION
                  SELECT applicants.applicant
                    FROM matchday.applicants
                   WHERE (applicants.round = round_errors.named)
         ) EXCEPT
          SELECT numbered.applicant
            FROM numbered) unnumbered
   WHERE (EXISTS ( SELECT
            FROM numbered))
 UNION ALL
  SELECT 'repeated_lottery_number'::text,
     drawn.applicant,
     NULL::text,
     format('applicants %L and %L share the lottery_number %s; give each a different one'::text, drawn.holder, drawn.applicant, drawn.lottery_number) AS format
    FROM ( SELECT numbered.applicant,
             numbered.lottery_number,
             min(numbered.applicant) OVER (PARTITION BY numbered.lottery_number) AS holder
            FROM numbered) drawn
   WHERE (drawn.applicant <> drawn.holder)
 UNION ALL
  SELECT 'no_applicants'::text,
     NULL::text,
     NULL::text,
     'the round has no applicants; load matchday.applicant_preferences'::text
   WHERE ((NOT (EXISTS ( SELECT
            FROM matchday.applicant_preferences
           WHERE (applicant_preferences.round = round_errors.named)))) AND (NOT (EXISTS ( SELECT
            FROM matchday.applicants
           WHERE (applicants.round = round_errors.named)))));
END;


CREATE FUNCTION matchday_private.round_warnings(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH entries AS (
          SELECT applicant_preferences.applicant,
             applicant_preferences.program,
             true AS chosen,
             false AS ranked
            FROM matchday.applicant_preferences
           WHERE (applicant_preferences.round = round_warnings.named)
         UNION ALL
          SELECT program_preferences.applicant,
             program_preferences.program,
             false,
             true
            FROM matchday.program_preferences
           WHERE (program_preferences.round = round_warnings.named)
         UNION ALL
          SELECT applicants.applicant,
             NULL::text,
             false,
             false
            FROM matchday.applicants
           WHERE (applicants.round = round_warnings.named)
         ), people AS MATERIALIZED (
          SELECT merged.applicant,
             bool_or((merged.chosen OR (merged.program IS NULL))) AS applied,
             bool_or((merged.chosen AND merged.ranked)) AS has_pair,
             array_agg(merged.program) FILTER (WHERE (merged.chosen AND (NOT merged.ranked))) AS not_ranked_by,
             array_agg(merged.program) FILTER (WHERE (merged.ranked AND (NOT merged.chosen))) AS not_chosen
            FROM ( SELECT entries.applicant,
                     entries.program,
                     bool_or(entries.chosen) AS chosen,
                     bool_or(entries.ranked) AS ranked
                    FROM entries
                   GROUP BY entries.applicant, entries.program) merged
           GROUP BY merged.applicant
         ), names AS (
          SELECT named_thing.kind,
             named_thing.name,
             min(named_thing.name) OVER (PARTITION BY named_thing.kind, (lower((btrim(named_thing.name, ' 	
'::text) COLLATE "default")) COLLATE "C")) AS twin
            FROM ( SELECT 'applicant'::text AS "?column?",
                     people.applicant
                    FROM people
                 UNION ALL
                  SELECT 'program'::text,
                     programs.program
                    FROM matchday.programs
                   WHERE (programs.round = round_warnings.named)) named_thing(kind, name)
         )
  SELECT 'not_ranked'::text,
     one_sided.applicant,
     one_sided.program,
     format('applicant %L ranks program %L, which does not rank them, so they cannot be placed there'::text, one_sided.applicant, one_sided.program) AS format
    FROM ( SELECT people.applicant,
             unnest(people.not_ranked_by) AS program
            FROM people) one_sided
 UNION ALL
  SELECT 'not_applied'::text,
     one_sided.applicant,
     one_sided.program,
     format('program %L ranks %L, who did not apply there; the entry is ignored'::text, one_sided.program, one_sided.applicant) AS format
    FROM ( SELECT people.applicant,
             unnest(people.not_chosen) AS program
            FROM people) one_sided
 UNION ALL
  SELECT 'no_pairs'::text,
     people.applicant,
     NULL::text,
     format('applicant %L has chosen no program that ranks them, and will be unplaced'::text, people.applicant) AS format
    FROM people
   WHERE (people.applied AND (NOT people.has_pair))
 UNION ALL
  SELECT 'no_seats'::text,
     NULL::text,
     programs.program,
     format('program %L has no seats, so nobody will be placed there'::text, programs.program) AS format
    FROM matchday.programs
   WHERE ((programs.round = round_warnings.named) AND (programs.capacity = 0))
 UNION ALL
  SELECT 'similar_names'::text,
         CASE names.kind
             WHEN 'applicant'::text THEN names.name
             ELSE NULL::text
         END AS "case",
         CASE names.kind
             WHEN 'program'::text THEN names.name
             ELSE NULL::text
         END AS "case",
     format('%ss %L and %L differ only in case or outer spaces, and count as two; use one spelling if they are one'::text, names.kind, names.twin, names.name) AS format
    FROM names
   WHERE (names.name <> names.twin);
END;


CREATE FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    SET LOCAL synchronous_commit = off;
    UPDATE matchday_private.runs SET phase = new_phase, progress = new_progress
    WHERE run_id = (SELECT run_id FROM matchday_private.runs
                    WHERE run_id = run AND job_id = job AND finished_at IS NULL FOR NO KEY UPDATE SKIP LOCKED);
END $$;


CREATE FUNCTION matchday_private.sign_off(worker text) RETURNS void
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    DELETE FROM matchday_private.workers WHERE worker_id = worker;
$$;


CREATE FUNCTION matchday_private.size_errors(round text) RETURNS SETOF matchday_private.finding
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    most constant bigint := (SELECT entries FROM matchday_private.settings);
    input_table regclass;
    too_many boolean;
BEGIN
    FOREACH input_table IN ARRAY ARRAY[
        'matchday.applicant_preferences', 'matchday.program_preferences', 'matchday.applicants', 'matchday.programs'
    ]::regclass[] LOOP
        -- A row takes more than 32 bytes, so a small table needs no counting.
        CONTINUE WHEN pg_relation_size(input_table) <= 32 * most;
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE round = $1 OFFSET $2)', input_table)
        INTO too_many USING round, most;
        IF too_many THEN
            RETURN NEXT ('too_large'::text, NULL::text, NULL::text,
                format('%s has more rows of this round than the limit of %s entries; split the round',
                       input_table, most));
            RETURN;
        END IF;
    END LOOP;
END $_$;


CREATE TABLE matchday_private.traces (
    attempt_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    steps bigint[] NOT NULL,
    events bigint[] NOT NULL
);


CREATE FUNCTION matchday_private.traces_digest(attempt bigint) RETURNS bytea
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT sha256(COALESCE(string_agg(line.line, '\x'::bytea ORDER BY traces.applicant), '\x'::bytea)) AS sha256
    FROM matchday_private.traces,
     LATERAL sha256(((matchday_private.digest(traces.applicant) || array_send(traces.steps)) || array_send(traces.events))) line(line)
   WHERE (traces.attempt_id = traces_digest.attempt);
END;


CREATE FUNCTION matchday_private.summarize_results(attempt bigint) RETURNS TABLE(applicants bigint, placed bigint, result_hash text, history_hash text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT count(*) AS count,
     count(in_order.program) AS count,
     encode(sha256(string_agg(matchday_private.digest((ROW(in_order.applicant, in_order.program))::text), '\x'::bytea)), 'hex'::text) AS encode,
     encode(sha256(((sha256(string_agg(sha256(((int2send(in_order.promotion) || array_send(COALESCE(in_order.rejections, '{}'::bigint[]))) || array_send(COALESCE(in_order.proposals, '{}'::bigint[])))), '\x'::bytea)) || matchday_private.moves_digest(summarize_results.attempt)) || matchday_private.traces_digest(summarize_results.attempt))), 'hex'::text) AS encode
    FROM ( SELECT results.applicant,
             results.program,
             results.promotion,
             results.rejections,
             results.proposals
            FROM matchday_private.results
           WHERE (results.attempt_id = summarize_results.attempt)
           ORDER BY results.applicant) in_order;
END;


CREATE FUNCTION matchday_private.unknown_round_message(round text) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('round %L does not exist; check its spelling, or insert it into matchday.rounds first'::text, round);


CREATE FUNCTION matchday_private.verify_hashes(run matchday_private.runs) RETURNS TABLE(problem text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT unnest(ARRAY[
         CASE
             WHEN (summarize_results.result_hash IS DISTINCT FROM (verify_hashes.run).result_hash) THEN 'result_hash_mismatch'::text
             ELSE NULL::text
         END,
         CASE
             WHEN (summarize_results.history_hash IS DISTINCT FROM (verify_hashes.run).history_hash) THEN 'history_hash_mismatch'::text
             ELSE NULL::text
         END,
         CASE
             WHEN ((summarize_results.placed IS DISTINCT FROM (verify_hashes.run).placed) OR (summarize_results.placed > (verify_hashes.run).upper_bound)) THEN 'wrong_count'::text
             ELSE NULL::text
         END]) AS unnest
    FROM matchday_private.summarize_results((verify_hashes.run).attempt_id) summarize_results(applicants, placed, result_hash, history_hash)
 UNION ALL
  SELECT 'input_hash_mismatch'::text
    FROM matchday_private.inputs
   WHERE ((inputs.input_id = (verify_hashes.run).input_id) AND (inputs.input_hash <> matchday_private.input_hash(( SELECT string_agg(matchday_private.list_digest(frozen_applicants.applicant, frozen_applicants.lottery_number, frozen_applicants.programs, frozen_applicants.ranks), '\x'::bytea ORDER BY frozen_applicants.applicant) AS string_agg
            FROM matchday_private.frozen_applicants
           WHERE (frozen_applicants.input_id = (verify_hashes.run).input_id)), ( SELECT string_agg(matchday_private.list_digest(frozen_programs.program, (frozen_programs.capacity)::numeric, frozen_programs.applicants, frozen_programs.ranks), '\x'::bytea ORDER BY frozen_programs.program) AS string_agg
            FROM matchday_private.frozen_programs
           WHERE (frozen_programs.input_id = (verify_hashes.run).input_id)))));
END;


CREATE FUNCTION matchday_private.verify_rows(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH drawn AS (
          SELECT frozen_applicants.applicant,
             frozen_applicants.programs,
             frozen_applicants.ranks,
             row_number() OVER (ORDER BY frozen_applicants.lottery_number, (matchday_private.digest((((verify_rows.run).seed || ':'::text) || frozen_applicants.applicant)))) AS row_number
            FROM matchday_private.frozen_applicants
           WHERE (frozen_applicants.input_id = (verify_rows.run).input_id)
         ), people AS (
          SELECT applicant,
             drawn.programs,
             drawn.ranks,
             drawn.row_number,
             stored.attempt_id,
             stored.lottery_position,
             stored.promotion,
             stored.program,
             stored.applicant_rank,
             stored.program_rank,
             stored.rejections,
             stored.proposals,
             drawn.ranks[array_position(drawn.programs, stored.program)] AS own_rank
            FROM (drawn
              FULL JOIN ( SELECT results.attempt_id,
                     results.lottery_position,
                     results.promotion,
                     results.applicant,
                     results.program,
                     results.applicant_rank,
                     results.program_rank,
                     results.rejections,
                     results.proposals
                    FROM matchday_private.results
                   WHERE (results.attempt_id = (verify_rows.run).attempt_id)) stored USING (applicant))
         )
  SELECT
         CASE
             WHEN (people.row_number IS NULL) THEN 'unknown_applicant'::text
             WHEN (people.lottery_position IS NULL) THEN 'missing_applicant'::text
             WHEN ((people.program IS NOT NULL) AND (people.own_rank IS NULL)) THEN 'unacceptable_pair'::text
             WHEN (people.applicant_rank IS DISTINCT FROM people.own_rank) THEN 'wrong_rank'::text
             WHEN ((people.program IS NULL) AND (people.program_rank IS NOT NULL)) THEN 'wrong_rank'::text
             WHEN (people.lottery_position <> people.row_number) THEN 'wrong_lottery_position'::text
             ELSE NULL::text
         END AS "case",
     people.applicant,
     people.program
    FROM people;
END;


CREATE FUNCTION matchday_private.verify_stability(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH claims AS MATERIALIZED (
          SELECT claims.applicant,
             claims.program,
             claims.is_place,
             claims.rank,
             claims.stored_rank,
             claims.drawn
            FROM matchday_private.claims(verify_stability.run) claims(applicant, program, is_place, rank, stored_rank, drawn)
         ), seated AS (
          SELECT results.program,
             count(*) AS placed
            FROM matchday_private.results
           WHERE (results.attempt_id = (verify_stability.run).attempt_id)
           GROUP BY results.program
         ), last_admitted AS (
          SELECT claims.program,
             max(ARRAY[claims.rank, (claims.drawn)::numeric]) AS last
            FROM claims
           WHERE claims.is_place
           GROUP BY claims.program
         ), intakes AS MATERIALIZED (
          SELECT programs.program,
             programs.capacity,
             COALESCE(seated.placed, (0)::bigint) AS placed,
             last_admitted.last[1] AS last_rank,
             last_admitted.last[2] AS last_drawn
            FROM ((( SELECT frozen_programs.input_id,
                     frozen_programs.capacity,
                     frozen_programs.program,
                     frozen_programs.applicants,
                     frozen_programs.ranks
                    FROM matchday_private.frozen_programs
                   WHERE (frozen_programs.input_id = (verify_stability.run).input_id)) programs
              LEFT JOIN seated USING (program))
              LEFT JOIN last_admitted USING (program))
         )
  SELECT
         CASE
             WHEN (claims.is_place AND (claims.rank IS NULL)) THEN 'unacceptable_pair'::text
             WHEN claims.is_place THEN
             CASE
                 WHEN (claims.stored_rank IS DISTINCT FROM claims.rank) THEN 'wrong_rank'::text
                 ELSE NULL::text
             END
             WHEN (claims.rank IS NULL) THEN NULL::text
             WHEN ((intakes.placed < intakes.capacity) OR (claims.rank < intakes.last_rank)) THEN 'blocking_pair'::text
             WHEN (((verify_stability.run).method = 'lottery'::text) AND (claims.rank = intakes.last_rank) AND ((claims.drawn)::numeric < intakes.last_drawn)) THEN 'lottery_order_broken'::text
             ELSE NULL::text
         END AS "case",
     claims.applicant,
     claims.program
    FROM (claims
      JOIN intakes USING (program))
 UNION ALL
  SELECT 'overfull_program'::text,
     NULL::text,
     intakes.program
    FROM intakes
   WHERE (intakes.placed > intakes.capacity);
END;


CREATE FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text) RETURNS TABLE(lottery_position integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT result.lottery_position
    FROM ( SELECT frozen_applicants.ranks[array_position(frozen_applicants.programs, would_rather.wanted)] AS rank
            FROM matchday_private.frozen_applicants
           WHERE ((frozen_applicants.input_id = would_rather.input) AND (frozen_applicants.applicant = would_rather.person))
          OFFSET 0) wish,
     ( SELECT results.applicant_rank,
             results.lottery_position
            FROM matchday_private.results
           WHERE ((results.attempt_id = would_rather.attempt) AND (results.applicant = would_rather.person))
          OFFSET 0) result
   WHERE (wish.rank < COALESCE(result.applicant_rank, 'Infinity'::numeric));
END;


CREATE VIEW matchday_private.run_results AS
 SELECT r.run_id,
    r.round,
    r.input_id,
    result.attempt_id,
    result.lottery_position,
    result.promotion,
    result.applicant,
    result.program,
    result.applicant_rank,
    result.program_rank,
    result.rejections,
    result.proposals
   FROM (matchday_private.runs r
     JOIN matchday_private.results result USING (attempt_id))
  WHERE (r.state = 'succeeded'::text);


CREATE VIEW matchday.assignments AS
 SELECT run_results.run_id,
    run_results.round,
    run_results.applicant,
    run_results.program,
    run_results.applicant_rank,
    run_results.program_rank,
    run_results.lottery_position
   FROM matchday_private.run_results;


COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';


COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';


COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';


CREATE VIEW matchday.choice_profile AS
 SELECT r.run_id,
    profile.choice,
    profile.applicants,
    profile.after_two_stage,
    profile.after_search
   FROM matchday_private.runs r,
    LATERAL ( SELECT (NULLIF(list.choice, 0))::integer AS choice,
            sum(place.final) AS applicants,
            sum(place.two_stage) FILTER (WHERE (r.method = 'largest'::text)) AS after_two_stage,
            sum(place.searched) FILTER (WHERE (r.method = 'largest'::text)) AS after_search
           FROM ( SELECT results.applicant,
                    results.program,
                    1 AS "?column?",
                    1 AS "?column?",
                    1 AS "?column?"
                   FROM matchday_private.results
                  WHERE (results.attempt_id = r.attempt_id)
                UNION ALL
                 SELECT moves.applicant,
                    undo.program,
                    0,
                    undo.sign,
                    (undo.sign * ((moves.stage = 'improvement'::text))::integer)
                   FROM matchday_private.moves,
                    LATERAL ( VALUES (moves.from_program,1), (moves.to_program,'-1'::integer)) undo(program, sign)
                  WHERE (moves.attempt_id = r.attempt_id)) place(applicant, program, final, two_stage, searched),
            LATERAL ( SELECT count(DISTINCT entry.rank) AS choice
                   FROM ( SELECT unnest(a.ranks) AS unnest,
                            a.ranks[array_position(a.programs, place.program)] AS ranks
                           FROM matchday_private.frozen_applicants a
                          WHERE ((a.input_id = r.input_id) AND (a.applicant = place.applicant))) entry(rank, own_rank)
                  WHERE (entry.rank <= entry.own_rank)) list
          GROUP BY ((NULLIF(list.choice, 0))::integer)) profile
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.choice_profile IS 'How many applicants got their first, second, ... choice. Tied programs are one choice.';


COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';


COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For method largest: the count before the search.';


COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For method largest: the count before the improvements.';


CREATE VIEW matchday_private.intakes AS
 SELECT r.run_id,
    r.input_id,
    r.attempt_id,
    p.program,
    p.capacity,
    (intake.placed)::integer AS placed,
        CASE
            WHEN (intake.placed >= p.capacity) THEN intake.worst_rank
            ELSE NULL::numeric
        END AS cutoff,
    p.applicants,
    p.ranks
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id)),
    LATERAL ( SELECT count(*) AS count,
            max(result.program_rank) AS max
           FROM matchday_private.results result
          WHERE ((result.attempt_id = r.attempt_id) AND (result.program = p.program))) intake(placed, worst_rank)
  WHERE (r.state = 'succeeded'::text);


CREATE VIEW matchday.cutoffs AS
 SELECT r.run_id,
    demand.program,
    i.capacity,
    i.placed,
    demand.applications,
    i.cutoff,
    ( SELECT (count(*))::integer AS count
           FROM ( SELECT unnest(i.applicants) AS unnest,
                    unnest(i.ranks) AS unnest) entry(applicant, rank),
            LATERAL ( SELECT
                   FROM matchday_private.would_rather(i.input_id, i.attempt_id, entry.applicant, i.program) would_rather(lottery_position)
                 OFFSET 0) wish
          WHERE (entry.rank = i.cutoff)) AS tied_out
   FROM matchday_private.runs r,
    LATERAL ( SELECT mention.program,
            ((count(*))::integer - 1) AS applications
           FROM ( SELECT frozen_programs.program
                   FROM matchday_private.frozen_programs
                  WHERE (frozen_programs.input_id = r.input_id)
                UNION ALL
                 SELECT unnest(frozen_applicants.programs) AS unnest
                   FROM matchday_private.frozen_applicants
                  WHERE (frozen_applicants.input_id = r.input_id)) mention
          GROUP BY mention.program) demand,
    LATERAL ( SELECT i_1.run_id,
            i_1.input_id,
            i_1.attempt_id,
            i_1.program,
            i_1.capacity,
            i_1.placed,
            i_1.cutoff,
            i_1.applicants,
            i_1.ranks
           FROM matchday_private.intakes i_1
          WHERE ((i_1.run_id = r.run_id) AND (i_1.program = demand.program))
         OFFSET 0) i
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.cutoffs IS 'Demand, intake and cutoff of each program.';


COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';


COMMENT ON COLUMN matchday.cutoffs.cutoff IS 'The worst rank admitted; NULL unless the program is full.';


COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';


CREATE TABLE matchday_private.erasures (
    erased_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    erased_by text NOT NULL,
    action text NOT NULL,
    round text COLLATE pg_catalog."C",
    older_than interval,
    run_ids bigint[] NOT NULL
);


CREATE VIEW matchday.erasures AS
 SELECT erasures.erased_at,
    erasures.erased_by,
    erasures.action,
    erasures.round,
    erasures.older_than,
    erasures.run_ids
   FROM matchday_private.erasures
 OFFSET 0;


COMMENT ON VIEW matchday.erasures IS 'A record of every purge and delete_round: who, when and which runs.';


CREATE VIEW matchday_private.run_histories AS
 SELECT r.run_id,
    r.round,
    r.input_id,
    r.attempt_id,
    r.lottery_position,
    r.promotion,
    r.applicant,
    r.program,
    r.applicant_rank,
    r.program_rank,
    r.rejections,
    r.proposals,
    list.programs
   FROM matchday_private.run_results r,
    LATERAL ( SELECT (a.programs || '{}'::text[]) AS programs
           FROM matchday_private.frozen_applicants a
          WHERE ((a.input_id = r.input_id) AND (a.applicant = r.applicant))
         OFFSET 0) list;


CREATE VIEW matchday.events AS
 SELECT h.run_id,
    e.step,
    (ARRAY['propose'::text, 'bounce'::text, 'forward'::text, 'reject'::text, 'promote'::text])[(((e.event >> 2) & (7)::bigint) + 1)] AS kind,
    h.applicant,
    h.programs[((e.event >> 5) & (2097151)::bigint)] AS program,
    h.programs[(e.event >> 26)] AS to_program,
    ((e.event & (3)::bigint))::integer AS promotion
   FROM matchday_private.run_histories h,
    LATERAL ( SELECT unnest(t.steps) AS unnest,
            unnest(t.events) AS unnest
           FROM matchday_private.traces t
          WHERE ((t.attempt_id = h.attempt_id) AND (t.applicant = h.applicant))
         OFFSET 0) e(step, event);


COMMENT ON VIEW matchday.events IS 'Every step of stage 1, for runs submitted with trace => true.';


COMMENT ON COLUMN matchday.events.program IS 'Where it happened. For promote, the program whose rejection caused it.';


COMMENT ON COLUMN matchday.events.promotion IS 'The applicant''s level after the event.';


CREATE TABLE matchday_private.settings (
    only_row boolean DEFAULT true NOT NULL,
    entries integer DEFAULT 25000000 NOT NULL,
    list_length integer DEFAULT 2000000 NOT NULL,
    proposals integer DEFAULT 4000 NOT NULL,
    traced_events integer DEFAULT 10000000 NOT NULL,
    attempts integer DEFAULT 5 NOT NULL,
    lease interval DEFAULT '00:00:20'::interval NOT NULL,
    CONSTRAINT settings_attempts_check CHECK ((attempts > 0)),
    CONSTRAINT settings_entries_check CHECK ((entries <= 25000000)),
    CONSTRAINT settings_lease_check CHECK ((lease >= '00:00:02'::interval)),
    CONSTRAINT settings_list_length_check CHECK ((list_length <= 2000000)),
    CONSTRAINT settings_only_row_check CHECK (only_row),
    CONSTRAINT settings_proposals_check CHECK ((proposals <= 4000)),
    CONSTRAINT settings_traced_events_check CHECK ((traced_events > 0))
);


CREATE VIEW matchday.limits AS
 SELECT entry.name,
    entry.value,
    entry.meaning
   FROM matchday_private.settings,
    LATERAL ( VALUES ('entries'::text,settings.entries,'rows of one round in each input table'::text), ('list_length'::text,settings.list_length,'rows in the list of one applicant or one program'::text), ('name_length'::text,200,'characters in a name or a seed'::text), ('proposals'::text,settings.proposals,'the proposals option'::text), ('traced_events'::text,settings.traced_events,'events of a run with trace'::text), ('attempts'::text,settings.attempts,'attempts at one run'::text)) entry(name, value, meaning);


COMMENT ON VIEW matchday.limits IS 'The most that Matchday accepts of each thing.';


CREATE VIEW matchday.moves AS
 SELECT r.run_id,
    m.applicant,
    m.stage,
    m.from_program,
    m.to_program,
    list.from_rank,
    list.to_rank
   FROM (matchday_private.runs r
     JOIN matchday_private.moves m USING (attempt_id)),
    LATERAL ( SELECT a.ranks[array_position(a.programs, m.from_program)] AS ranks,
            a.ranks[array_position(a.programs, m.to_program)] AS ranks
           FROM matchday_private.frozen_applicants a
          WHERE ((a.input_id = r.input_id) AND (a.applicant = m.applicant))
         OFFSET 0) list(from_rank, to_rank)
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.moves IS 'Whom method largest moved after the two-stage result, with the applicant''s own ranks. A NULL program is no place.';


COMMENT ON COLUMN matchday.moves.stage IS 'search, which finds more places, or improvement, which follows it and moves nobody down.';


CREATE VIEW matchday.proposals AS
 SELECT run_histories.run_id,
    run_histories.applicant,
    run_histories.programs[(entry.entry >> 16)] AS program,
    ((entry.entry & (65535)::bigint))::integer AS held,
    (run_histories.promotion)::integer AS promotion
   FROM matchday_private.run_histories,
    LATERAL unnest(run_histories.proposals) entry(entry);


COMMENT ON VIEW matchday.proposals IS 'The proposals held when stage 1 ended: the paper''s graph G''.';


CREATE VIEW matchday.published_assignments WITH (security_barrier='true') AS
 SELECT assignments.run_id,
    assignments.round,
    assignments.applicant,
    assignments.program,
    assignments.applicant_rank,
    assignments.program_rank,
    assignments.lottery_position
   FROM matchday.assignments
  WHERE (assignments.run_id IN ( SELECT publications.run_id
           FROM matchday.publications
          WHERE publications.is_current));


COMMENT ON VIEW matchday.published_assignments IS 'matchday.assignments, for the official run of each round only.';


CREATE VIEW matchday.rejections AS
 SELECT run_histories.run_id,
    (entry.entry >> 23) AS step,
    run_histories.applicant,
    run_histories.programs[((entry.entry >> 2) & (2097151)::bigint)] AS program,
    ((entry.entry & (3)::bigint))::integer AS promotion
   FROM matchday_private.run_histories,
    LATERAL unnest(run_histories.rejections) entry(entry);


COMMENT ON VIEW matchday.rejections IS 'The rejection histories of stage 1: a row when a program first rejects one of an applicant''s proposals at a promotion level. The applicant may still end there; use explain for outcomes.';


COMMENT ON COLUMN matchday.rejections.step IS 'The step of the rejection in matchday.events. Steps count every event, traced or not.';


CREATE TABLE matchday.rounds (
    round text NOT NULL COLLATE pg_catalog."C",
    seed text DEFAULT (gen_random_uuid())::text NOT NULL,
    CONSTRAINT valid_round CHECK (
CASE
    WHEN (matchday_private.is_name(round) AND matchday_private.is_name(seed)) THEN true
    ELSE matchday_private.refuse_row('rounds'::text, jsonb_build_object('round', round, 'seed', seed))
END)
);


COMMENT ON TABLE matchday.rounds IS 'One row for each admissions round.';


COMMENT ON COLUMN matchday.rounds.seed IS 'Draws the lottery: applicants are ordered by sha256(seed || '':'' || applicant). Random by default.';


CREATE VIEW matchday.run_applicant_preferences AS
 SELECT r.run_id,
    r.round,
    a.applicant,
    entry.program,
    entry.rank
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_applicants a USING (input_id)),
    LATERAL ( SELECT unnest(a.programs) AS unnest,
            unnest(a.ranks) AS unnest) entry(program, rank);


COMMENT ON VIEW matchday.run_applicant_preferences IS 'matchday.applicant_preferences as it stood when the run was submitted.';


CREATE VIEW matchday.run_applicants AS
 SELECT r.run_id,
    r.round,
    a.applicant,
    a.lottery_number
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_applicants a USING (input_id));


COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';


CREATE VIEW matchday.run_program_preferences AS
 SELECT r.run_id,
    r.round,
    p.program,
    entry.applicant,
    entry.rank
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id)),
    LATERAL ( SELECT unnest(p.applicants) AS unnest,
            unnest(p.ranks) AS unnest) entry(applicant, rank);


COMMENT ON VIEW matchday.run_program_preferences IS 'matchday.program_preferences as it stood when the run was submitted.';


CREATE VIEW matchday.run_programs AS
 SELECT r.run_id,
    r.round,
    p.program,
    p.capacity
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id));


COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it stood when the run was submitted.';


CREATE VIEW matchday.waitlists AS
 SELECT r.run_id,
    p.program,
    waiting."position",
    waiting.applicant,
    waiting.program_rank,
    waiting.lottery_position
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id)),
    LATERAL ( SELECT (row_number() OVER (ORDER BY entry.rank, wish.lottery_position))::integer AS "position",
            entry.applicant,
            entry.rank AS program_rank,
            wish.lottery_position
           FROM ( SELECT unnest(p.applicants) AS unnest,
                    unnest(p.ranks) AS unnest) entry(applicant, rank),
            LATERAL matchday_private.would_rather(r.input_id, r.attempt_id, entry.applicant, p.program) wish(lottery_position)) waiting
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.waitlists IS 'Those whom a program ranks and who would rather be there, by rank and then lottery order.';


CREATE TABLE matchday_private.workers (
    worker_id text NOT NULL,
    solver_version text NOT NULL,
    concurrency integer NOT NULL,
    memory_bytes bigint NOT NULL,
    attempt_ids bigint[] NOT NULL,
    started_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    seen_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL
);


CREATE VIEW matchday.workers AS
 SELECT w.worker_id,
    w.solver_version,
    w.concurrency,
    w.memory_bytes,
    w.started_at,
    w.seen_at,
    ARRAY( SELECT r.run_id
           FROM matchday_private.runs r
          WHERE ((r.finished_at IS NULL) AND (r.state = 'running'::text) AND (r.worker_id = w.worker_id))
          ORDER BY r.run_id) AS run_ids
   FROM matchday_private.workers w,
    matchday_private.settings s
  WHERE (w.seen_at > (clock_timestamp() - s.lease));


COMMENT ON VIEW matchday.workers IS 'The workers that are alive, and the runs that each is working on.';


CREATE TABLE matchday_private.applied_migrations (
    version integer NOT NULL
);


CREATE TABLE matchday_private.applied_routines (
    only_row boolean DEFAULT true NOT NULL,
    revision integer NOT NULL,
    checksum text NOT NULL,
    definitions text NOT NULL,
    CONSTRAINT applied_routines_only_row_check CHECK (only_row)
);


CREATE SEQUENCE matchday_private.attempt_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER TABLE matchday_private.inputs ALTER COLUMN input_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.inputs_input_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


ALTER TABLE matchday_private.publications ALTER COLUMN publication_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.publications_publication_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


ALTER TABLE matchday_private.runs ALTER COLUMN run_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.runs_run_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


ALTER TABLE matchday_private.schedules ALTER COLUMN schedule_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.schedules_schedule_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE matchday_private.schema_migrations (
    version bigint NOT NULL,
    dirty boolean NOT NULL
);


ALTER TABLE ONLY matchday.applicant_preferences
    ADD CONSTRAINT applicant_ranks_a_program_once PRIMARY KEY (round, applicant, program);


ALTER TABLE ONLY matchday.applicants
    ADD CONSTRAINT one_row_for_each_applicant PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday.programs
    ADD CONSTRAINT one_row_for_each_program PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.program_preferences
    ADD CONSTRAINT program_ranks_an_applicant_once PRIMARY KEY (round, program, applicant);


ALTER TABLE ONLY matchday.rounds
    ADD CONSTRAINT rounds_pkey PRIMARY KEY (round);


ALTER TABLE ONLY matchday_private.applied_migrations
    ADD CONSTRAINT applied_migrations_pkey PRIMARY KEY (version);


ALTER TABLE ONLY matchday_private.applied_routines
    ADD CONSTRAINT applied_routines_pkey PRIMARY KEY (only_row);


ALTER TABLE ONLY matchday_private.frozen_applicants
    ADD CONSTRAINT frozen_applicants_pkey PRIMARY KEY (input_id, applicant);


ALTER TABLE ONLY matchday_private.frozen_programs
    ADD CONSTRAINT frozen_programs_pkey PRIMARY KEY (input_id, program);


ALTER TABLE ONLY matchday_private.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (input_id);


ALTER TABLE ONLY matchday_private.inputs
    ADD CONSTRAINT inputs_round_input_hash_key UNIQUE (round, input_hash);


ALTER TABLE ONLY matchday_private.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (attempt_id, applicant, stage);


ALTER TABLE ONLY matchday_private.publications
    ADD CONSTRAINT publications_pkey PRIMARY KEY (publication_id);


ALTER TABLE ONLY matchday_private.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_attempt_id_key UNIQUE (attempt_id);


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);


ALTER TABLE ONLY matchday_private.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (round);


ALTER TABLE ONLY matchday_private.schedules
    ADD CONSTRAINT schedules_schedule_id_key UNIQUE (schedule_id);


ALTER TABLE ONLY matchday_private.schema_migrations
    ADD CONSTRAINT schema_migrations_pkey PRIMARY KEY (version);


ALTER TABLE ONLY matchday_private.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (only_row);


ALTER TABLE ONLY matchday_private.traces
    ADD CONSTRAINT traces_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (worker_id);


CREATE INDEX publications_round_publication_id_idx ON matchday_private.publications USING btree (round, publication_id);


CREATE INDEX publications_run_id_idx ON matchday_private.publications USING btree (run_id);


CREATE INDEX results_attempt_id_program_idx ON matchday_private.results USING btree (attempt_id, program) WHERE (program IS NOT NULL);


CREATE INDEX runs_input_id_idx ON matchday_private.runs USING btree (input_id);


CREATE INDEX runs_round_run_id_idx ON matchday_private.runs USING btree (round, run_id);


CREATE INDEX runs_unfinished ON matchday_private.runs USING btree (run_id) WHERE (finished_at IS NULL);


CREATE TRIGGER delete_input AFTER DELETE ON matchday.rounds FOR EACH ROW EXECUTE FUNCTION matchday_private.delete_input();


CREATE TRIGGER keep_name BEFORE UPDATE OF round ON matchday.rounds FOR EACH ROW WHEN ((new.round <> old.round)) EXECUTE FUNCTION matchday_private.refuse_change('a round cannot be renamed; make a new one with matchday.copy_round');


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicant_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicants REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.program_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicant_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicants REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.program_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER announce_end AFTER INSERT OR UPDATE OF finished_at ON matchday_private.runs FOR EACH ROW WHEN ((new.finished_at IS NOT NULL)) EXECUTE FUNCTION matchday_private.announce_end();


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.frozen_applicants FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.frozen_programs FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.inputs FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.moves FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.results FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE ON matchday_private.runs FOR EACH ROW WHEN (((old.finished_at IS NOT NULL) AND (current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text))) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.traces FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.moves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.results REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.traces REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


ALTER TABLE ONLY matchday_private.publications
    ADD CONSTRAINT publications_run_id_fkey FOREIGN KEY (run_id) REFERENCES matchday_private.runs(run_id) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_input_id_fkey FOREIGN KEY (input_id) REFERENCES matchday_private.inputs(input_id);


ALTER TABLE ONLY matchday_private.schedules
    ADD CONSTRAINT schedules_round_fkey FOREIGN KEY (round) REFERENCES matchday.rounds(round) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT use_delete_round_on_a_round_with_runs FOREIGN KEY (round) REFERENCES matchday.rounds(round);


GRANT USAGE ON SCHEMA matchday TO matchday_reader;
GRANT USAGE ON SCHEMA matchday TO matchday_auditor;
GRANT USAGE ON SCHEMA matchday TO matchday_officer;
GRANT USAGE ON SCHEMA matchday TO matchday_worker;


GRANT USAGE ON SCHEMA matchday_private TO matchday_auditor;
GRANT USAGE ON SCHEMA matchday_private TO matchday_officer;
GRANT USAGE ON SCHEMA matchday_private TO matchday_worker;


REVOKE ALL ON FUNCTION matchday.cancel(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.cancel(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.check_round(round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.check_round(round text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.check_round(round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.copy_round(run_id bigint, new_round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.copy_round(run_id bigint, new_round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.delete_round(round text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.publications TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.publications TO matchday_officer;


GRANT SELECT ON TABLE matchday.publications TO matchday_reader;
GRANT SELECT ON TABLE matchday.publications TO matchday_auditor;
GRANT SELECT ON TABLE matchday.publications TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.publish(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.publish(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.purge(older_than interval) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.runs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.runs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.runs TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.schedules TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.schedules TO matchday_officer;


GRANT SELECT ON TABLE matchday.schedules TO matchday_auditor;
GRANT SELECT ON TABLE matchday.schedules TO matchday_officer;
GRANT SELECT ON TABLE matchday.schedules TO matchday_worker;


REVOKE ALL ON FUNCTION matchday.schedule(round text, at time without time zone, time_zone text, weekdays integer[], until date, method text, seed text, proposals integer, effort bigint, trace boolean) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.schedule(round text, at time without time zone, time_zone text, weekdays integer[], until date, method text, seed text, proposals integer, effort bigint, trace boolean) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.caller() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_options(options matchday_private.options) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.start_run(named text, options matchday_private.options, submitter text, due timestamp with time zone, is_late boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.unschedule(round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.unschedule(round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.verify(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.verify(run_id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.verify(run_id bigint) TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.inputs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.inputs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.inputs TO matchday_worker;


GRANT SELECT ON TABLE matchday.runs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.runs TO matchday_officer;
GRANT SELECT ON TABLE matchday.runs TO matchday_worker;


REVOKE ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.announce_end() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.is_finite(value numeric) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.is_finite(value numeric) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.is_name(name text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.is_name(name text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.refuse_row(place text, names jsonb, number_column text, number numeric) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.refuse_row(place text, names jsonb, number_column text, number numeric) TO matchday_officer;


GRANT SELECT ON TABLE matchday.applicant_preferences TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.applicant_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.applicants TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.applicants TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.applicant_lists(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.claim(run bigint, job bigint, worker text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.claim(run bigint, job bigint, worker text) TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.results TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.results TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.results TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.claims(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.delete_input() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.digest(line text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.end_job(job_id bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.end_without_result(run matchday_private.runs, final_state text, reason text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.enqueue(run matchday_private.runs, delay interval) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.enqueue_due_schedules() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.enqueue_due_schedules() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.erase_runs(doomed bigint[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.find_run(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.find_run(id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday_private.find_run(id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.fire_schedule_at(id bigint, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.fire_schedule(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.fire_schedule(id bigint) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private."freeze"(named text, OUT input matchday_private.inputs, OUT round_seed text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.hold_round(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.input_hash(applicant_digests bytea, program_digests bytea) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.insert_job(kind text, args jsonb, queue text, delay interval) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.list_digest(owner text, number numeric, names text[], ranks numeric[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_attempt(attempt bigint) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.moves TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.moves TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.moves TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.moves_digest(attempt bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.owed_days(s matchday_private.schedules, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.next_due(s matchday_private.schedules, moment timestamp with time zone) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.program_preferences TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.program_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.programs TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.programs TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.program_lists(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.recover_runs() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.recover_runs() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.refuse_change() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refuse_round(named text, problems text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_known_rounds() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_read_committed(action text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_running_attempt() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.retry_or_fail(run matchday_private.runs, reason text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.round_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.round_warnings(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.sign_off(worker text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.sign_off(worker text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.size_errors(round text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.traces TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.traces TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.traces TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.traces_digest(attempt bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.summarize_results(attempt bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.unknown_round_message(round text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_hashes(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_rows(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_stability(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text) TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.run_results TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.run_results TO matchday_officer;


GRANT SELECT ON TABLE matchday.assignments TO matchday_auditor;
GRANT SELECT ON TABLE matchday.assignments TO matchday_officer;


GRANT SELECT ON TABLE matchday.choice_profile TO matchday_auditor;
GRANT SELECT ON TABLE matchday.choice_profile TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.intakes TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.intakes TO matchday_officer;


GRANT SELECT ON TABLE matchday.cutoffs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.cutoffs TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.erasures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.erasures TO matchday_officer;


GRANT SELECT ON TABLE matchday.erasures TO matchday_auditor;
GRANT SELECT ON TABLE matchday.erasures TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.run_histories TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.run_histories TO matchday_officer;


GRANT SELECT ON TABLE matchday.events TO matchday_auditor;
GRANT SELECT ON TABLE matchday.events TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.settings TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.settings TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.settings TO matchday_worker;


GRANT SELECT ON TABLE matchday.limits TO matchday_auditor;
GRANT SELECT ON TABLE matchday.limits TO matchday_officer;


GRANT SELECT ON TABLE matchday.moves TO matchday_auditor;
GRANT SELECT ON TABLE matchday.moves TO matchday_officer;


GRANT SELECT ON TABLE matchday.proposals TO matchday_auditor;
GRANT SELECT ON TABLE matchday.proposals TO matchday_officer;


GRANT SELECT ON TABLE matchday.published_assignments TO matchday_reader;
GRANT SELECT ON TABLE matchday.published_assignments TO matchday_auditor;
GRANT SELECT ON TABLE matchday.published_assignments TO matchday_officer;


GRANT SELECT ON TABLE matchday.rejections TO matchday_auditor;
GRANT SELECT ON TABLE matchday.rejections TO matchday_officer;


GRANT SELECT ON TABLE matchday.rounds TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.rounds TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_applicant_preferences TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicant_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_applicants TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicants TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_program_preferences TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_program_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday.waitlists TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.workers TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.workers TO matchday_officer;


GRANT SELECT ON TABLE matchday.workers TO matchday_auditor;
GRANT SELECT ON TABLE matchday.workers TO matchday_officer;
GRANT SELECT ON TABLE matchday.workers TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.applied_migrations TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.applied_migrations TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.applied_migrations TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.schema_migrations TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.schema_migrations TO matchday_officer;


