-- A run's life: first what an office calls to start, await and cancel it, then what workers call.

CREATE TABLE matchday_private.workers (
    worker_id      text PRIMARY KEY,
    solver_version text NOT NULL,
    concurrency    integer NOT NULL,
    memory_bytes   bigint NOT NULL,
    attempt_ids    bigint[] NOT NULL, -- what it was working on when last seen
    started_at     timestamptz NOT NULL DEFAULT clock_timestamp(),
    seen_at        timestamptz NOT NULL DEFAULT clock_timestamp()
);

CREATE VIEW matchday.workers AS
SELECT w.worker_id, w.solver_version, w.concurrency, w.memory_bytes, w.started_at, w.seen_at,
       ARRAY(SELECT r.run_id FROM matchday_private.runs r
             WHERE r.finished_at IS NULL AND r.state = 'running' AND r.worker_id = w.worker_id ORDER BY 1) AS run_ids
FROM matchday_private.workers w, matchday_private.settings s
WHERE w.seen_at > clock_timestamp() - s.lease;
COMMENT ON VIEW matchday.workers IS 'The workers that are alive, and the runs that each is working on.';

-- Each River job gets one try. Retrying is our business, with a new job each
-- time, so that a stale attempt can never touch the job of a newer one.
CREATE FUNCTION matchday_private.insert_job(kind text, args jsonb, queue text, delay interval DEFAULT '0') RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    job_id bigint;
BEGIN
    INSERT INTO matchday_river.river_job (kind, args, queue, max_attempts, scheduled_at)
    VALUES (kind, args, queue, 1, clock_timestamp() + delay) RETURNING id INTO job_id;
    PERFORM pg_notify('matchday_river.river_insert', jsonb_build_object('queue', queue)::text);
    RETURN job_id;
END $$;

CREATE FUNCTION matchday_private.end_job(job_id bigint) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE matchday_river.river_job SET state = 'cancelled', finalized_at = clock_timestamp() WHERE id = job_id AND finalized_at IS NULL;
END $$;

-- Short runs have a queue of their own, so that they never wait behind long ones.
CREATE FUNCTION matchday_private.enqueue(run matchday_private.runs, delay interval DEFAULT '0') RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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

CREATE FUNCTION matchday_private.end_without_result(run matchday_private.runs, final_state text, reason text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.end_job(run.job_id);
    UPDATE matchday_private.runs
    SET state = final_state, error = reason, phase = NULL, progress = NULL, attempt_id = NULL, finished_at = clock_timestamp()
    WHERE run_id = run.run_id;
END $$;

-- Anyone who can connect can listen, so the payload tells nothing about the round.
CREATE FUNCTION matchday_private.announce_end() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM pg_notify('matchday_run_ended', jsonb_build_object('run_id', NEW.run_id, 'state', NEW.state)::text);
    RETURN NULL;
END $$;
CREATE TRIGGER announce_end AFTER INSERT OR UPDATE OF finished_at ON matchday_private.runs
FOR EACH ROW WHEN (NEW.finished_at IS NOT NULL) EXECUTE FUNCTION matchday_private.announce_end();

CREATE TYPE matchday_private.options AS (method text, seed text, proposals integer, effort bigint, trace boolean);

CREATE FUNCTION matchday_private.checked_options(options matchday_private.options) RETURNS matchday_private.options
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant integer := (SELECT proposals FROM matchday_private.settings);
    problem constant text := CASE
        WHEN (options.method IN ('two_stage', 'largest', 'lottery')) IS NOT TRUE
        THEN format('method %L is unknown; use ''two_stage'', ''largest'' or ''lottery''', options.method)
        WHEN NOT matchday_private.is_name(options.seed)
        THEN format('seed %L is blank or beyond the limit of 200 characters; give another, or NULL for the round''s own', left(options.seed, 60))
        WHEN options.proposals NOT BETWEEN 1 AND most
        THEN format('proposals is %s; give a number from 1 to the limit of %s, or NULL for the default', options.proposals, most)
        WHEN options.effort NOT BETWEEN 1 AND 1e18
        THEN format('effort is %s; give a number of steps from 1 to the limit of 1e18, or NULL for the default', options.effort)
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

-- The lock keeps delete_round and purge away until the transaction ends. It does not stop edits.
CREATE FUNCTION matchday_private.hold_round(named text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
    END IF;
END $$;

-- One statement reads, checks and copies the round, so all of that sees one snapshot.
-- The settings have it read each list in key order, whatever the statistics say.
CREATE FUNCTION matchday_private.freeze(named text, OUT input matchday_private.inputs, OUT round_seed text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_seqscan = off SET enable_bitmapscan = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    hash text;
    problems text[] := ARRAY(SELECT message FROM matchday_private.size_errors(named));
BEGIN
    IF cardinality(problems) = 0 THEN
        WITH applicants AS MATERIALIZED (
            SELECT applicant, lottery_number, coalesce(programs, '{}') AS programs, coalesce(ranks, '{}') AS ranks
            FROM (SELECT applicant, array_agg(program) AS programs, array_agg(rank) AS ranks
                  FROM (SELECT * FROM matchday.applicant_preferences WHERE round = named ORDER BY applicant, program) AS entry
                  GROUP BY applicant) AS list
            FULL JOIN (SELECT applicant, lottery_number FROM matchday.applicants WHERE round = named) AS listed USING (applicant)
        ), programs AS MATERIALIZED (
            SELECT program, capacity, coalesce(applicants, '{}') AS applicants, coalesce(ranks, '{}') AS ranks
            FROM (SELECT program, array_agg(applicant) AS applicants, array_agg(rank) AS ranks
                  FROM (SELECT * FROM matchday.program_preferences WHERE round = named ORDER BY program, applicant) AS entry
                  GROUP BY program) AS list
            FULL JOIN (SELECT program, capacity FROM matchday.programs WHERE round = named) AS listed USING (program)
        ), errors AS MATERIALIZED (
            SELECT message FROM matchday_private.round_errors(named)
            UNION ALL
            SELECT format('the list of %L has %s entries, and the limit is %s; split the round', owner, length, list_length)
            FROM matchday_private.settings, (SELECT applicant, cardinality(ranks) FROM applicants
                                             UNION ALL SELECT program, cardinality(ranks) FROM programs) AS list (owner, length)
            WHERE length > list_length
        ), summary AS MATERIALIZED (
            SELECT matchday_private.input_hash(a.digests, p.digests) AS input_hash, a.count AS applicants, p.count AS programs, p.seats, a.entries
            FROM (SELECT count(*), sum(cardinality(ranks)) AS entries,
                         string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks), '' ORDER BY applicant) AS digests
                  FROM applicants) AS a,
                 (SELECT count(*), coalesce(sum(capacity), 0) AS seats,
                         string_agg(matchday_private.list_digest(program, capacity, applicants, ranks), '' ORDER BY program) AS digests
                  FROM programs) AS p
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
        SELECT input_hash, ARRAY(SELECT message FROM errors ORDER BY message COLLATE "C" LIMIT 6), (SELECT seed FROM matchday.rounds WHERE round = named)
        INTO hash, problems, round_seed FROM summary;
    END IF;
    IF cardinality(problems) > 0 THEN
        RAISE check_violation USING MESSAGE = format('round %L cannot be matched: %s%s', named, array_to_string(problems[:5], '. Also, '),
            CASE WHEN cardinality(problems) > 5 THEN '. There is more, which matchday.check_round lists' END);
    END IF;
    SELECT * INTO STRICT input FROM matchday_private.inputs WHERE round = named AND input_hash = hash;
END $$;

CREATE FUNCTION matchday_private.start_run(named text, options matchday_private.options, submitter text, due timestamptz DEFAULT NULL, is_late boolean DEFAULT false)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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
            'the trace would have about %s events or more, and the limit is %s traced events; lower proposals, or leave trace off', fewest_events, most_events);
    END IF;
    INSERT INTO matchday_private.runs (round, input_id, method, seed, proposals, effort, trace, submitted_by, scheduled_for, late)
    VALUES (named, (frozen.input).input_id, options.method, coalesce(options.seed, frozen.round_seed),
            options.proposals, options.effort, options.trace, submitter, due, is_late)
    RETURNING * INTO run;
    PERFORM matchday_private.enqueue(run);
    RETURN run.run_id;
END $$;

CREATE FUNCTION matchday.submit(round text, method text DEFAULT 'two_stage', seed text DEFAULT NULL,
                                proposals integer DEFAULT NULL, effort bigint DEFAULT NULL, trace boolean DEFAULT false, OUT run_id bigint)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
RETURN matchday_private.start_run(round, matchday_private.checked_options((method, seed, proposals, effort, trace)), matchday_private.caller());
COMMENT ON FUNCTION matchday.submit IS
    'Freezes a round and queues a run, in the caller''s transaction. Methods: two_stage, largest, lottery. Returns the run_id.';

CREATE FUNCTION matchday.wait(run_id bigint, timeout interval DEFAULT '1 hour') RETURNS matchday.runs
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
                'a %s transaction could never see run %s end; wait under read committed', current_setting('transaction_isolation'), run_id);
        ELSIF NOT warned AND NOT EXISTS (SELECT FROM matchday.workers) THEN
            RAISE NOTICE 'no worker is alive, so run % cannot go on; start one with: matchday worker', run_id;
            warned := true;
        END IF;
        IF waited >= timeout THEN
            RAISE lock_not_available USING MESSAGE = format(
                'run %s is still %s (%s) after the timeout of %s; wait again, or stop it with matchday.cancel', run_id, run.state, run.phase, timeout);
        END IF;
        -- Looking again after a fiftieth of the time so far adds little delay and little load.
        PERFORM pg_sleep(least(0.002 + extract(epoch FROM waited) / 50, 0.5));
    END LOOP;
    RETURN (SELECT r FROM matchday.runs r WHERE r.run_id = wait.run_id);
END $$;
COMMENT ON FUNCTION matchday.wait IS 'Returns the run''s row once it has ended, in whichever state. Raises an error at the timeout. Commit the submit first.';

CREATE FUNCTION matchday.cancel(run_id bigint) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    SELECT * INTO run FROM matchday_private.runs r WHERE r.run_id = cancel.run_id AND r.finished_at IS NULL FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE NOTICE 'run % has already ended as %, and stays so', run_id, (matchday_private.find_run(run_id)).state;
        RETURN false;
    END IF;
    PERFORM matchday_private.end_without_result(run, 'cancelled', format('cancelled by %s', matchday_private.caller()));
    RETURN true;
END $$;
COMMENT ON FUNCTION matchday.cancel IS 'Stops a queued or running run and returns true. Returns false, and changes nothing, if the run has ended.';

-- What workers call. The row in runs is the truth and River only delivers jobs:
-- claiming a run starts an attempt, and only the current attempt can change the
-- run. Locks are taken in the order round, schedule, run, job.

CREATE FUNCTION matchday_private.claim(run bigint, job bigint, worker text) RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    UPDATE matchday_private.runs
    SET state = 'running', phase = 'loading', attempts = attempts + 1, attempt_id = nextval('matchday_private.attempt_ids'),
        worker_id = worker, started_at = clock_timestamp()
    WHERE run_id = run AND job_id = job AND state = 'queued'
    RETURNING attempt_id;
$$;

-- A phase is only news, so it waits neither for the disk nor for a lock.
CREATE FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    SET LOCAL synchronous_commit = off;
    UPDATE matchday_private.runs SET phase = new_phase, progress = new_progress
    WHERE run_id = (SELECT run_id FROM matchday_private.runs
                    WHERE run_id = run AND job_id = job AND finished_at IS NULL FOR NO KEY UPDATE SKIP LOCKED);
END $$;

CREATE FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer,
                                        guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    stored record;
BEGIN
    PERFORM matchday_private.lock_attempt(attempt);
    SELECT * INTO stored FROM matchday_private.summarize_results(attempt);
    -- From here to its commit the worker holds the run's row. Should it freeze, the server lets go for it.
    PERFORM set_config('idle_in_transaction_session_timeout', (extract(epoch FROM lease) * 500)::integer::text, true) FROM matchday_private.settings;
    UPDATE matchday_private.runs r
    SET state = 'succeeded', phase = NULL, progress = NULL, error = NULL, finished_at = clock_timestamp(),
        solver_version = finish.solver_version, proposals = finish.proposals, effort = finish.effort,
        largest_tie = finish.largest_tie, pairs = finish.pairs, upper_bound = finish.upper_bound, lottery_placed = finish.lottery_placed,
        guarantee = trim_scale(trunc(guarantee_numerator::numeric / guarantee_denominator, 12)),
        placed = stored.placed, result_hash = stored.result_hash, history_hash = stored.history_hash
    WHERE r.attempt_id = attempt AND r.state = 'running';
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('attempt %s is not running, so it cannot finish', attempt);
    ELSIF stored.applicants <> (SELECT applicants FROM matchday.runs JOIN matchday_private.runs r USING (run_id) WHERE r.attempt_id = attempt) THEN
        RAISE check_violation USING MESSAGE = format('attempt %s stored %s results, which is not one for each applicant', attempt, stored.applicants);
    END IF;
END $$;

CREATE FUNCTION matchday_private.retry_or_fail(run matchday_private.runs, reason text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF run.attempts >= (SELECT attempts FROM matchday_private.settings) THEN
        PERFORM matchday_private.end_without_result(run, 'failed', format('gave up after %s attempts: %s', run.attempts, reason));
    ELSE
        UPDATE matchday_private.runs SET error = reason WHERE run_id = run.run_id;
        PERFORM matchday_private.enqueue(run, make_interval(secs => run.attempts - 1));
    END IF;
END $$;

-- Ends an attempt without a result. An attempt that is no longer current changes nothing.
CREATE FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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

-- Renews a worker's lease on its attempts, and returns those that it should drop: cancelled, or given to another.
CREATE FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) RETURNS bigint[]
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    SET LOCAL synchronous_commit = off;
    INSERT INTO matchday_private.workers (worker_id, solver_version, concurrency, memory_bytes, attempt_ids)
    VALUES (worker, version, slots, memory, attempts)
    ON CONFLICT (worker_id) DO UPDATE SET attempt_ids = excluded.attempt_ids, seen_at = excluded.seen_at;
    RETURN ARRAY(SELECT attempt FROM unnest(heartbeat.attempts) AS attempt
                 WHERE NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt));
END $$;

CREATE FUNCTION matchday_private.sign_off(worker text) RETURNS void LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    DELETE FROM matchday_private.workers WHERE worker_id = worker;
$$;

-- A job is lost if it has ended or vanished, or was fetched a whole lease ago, while its work is still to be claimed.
CREATE FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamptz) RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT NOT EXISTS (SELECT FROM matchday_river.river_job
                       WHERE id = job AND finalized_at IS NULL AND (state <> 'running' OR attempted_at > expiry));
$$;

-- Every worker calls this now and then, so recovery needs no leader. It returns the runs whose workers were lost.
CREATE FUNCTION matchday_private.recover_runs() RETURNS SETOF bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '1s' AS $$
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
                SELECT FROM matchday_private.workers w WHERE w.worker_id = r.worker_id AND w.seen_at > expiry AND r.attempt_id = ANY (w.attempt_ids))
        END
        ORDER BY run_id FOR NO KEY UPDATE SKIP LOCKED
    LOOP
        IF run.state = 'queued' THEN
            PERFORM matchday_private.enqueue(run);
        ELSE
            UPDATE matchday_private.runs SET workers_lost = workers_lost + 1 WHERE run_id = run.run_id;
            PERFORM matchday_private.retry_or_fail(run, format(
                'worker %s stopped answering while %s; it crashed, ran out of memory or lost its connection', run.worker_id, run.phase));
            RETURN NEXT run.run_id;
        END IF;
    END LOOP;
    DELETE FROM matchday_private.workers WHERE worker_id IN (SELECT worker_id FROM matchday_private.workers WHERE seen_at < expiry - interval '1 hour' FOR UPDATE SKIP LOCKED);
END $$;

INSERT INTO matchday_private.applied_migrations VALUES (3);
