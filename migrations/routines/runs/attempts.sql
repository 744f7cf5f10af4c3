-- The functions that workers call. A run's row in runs decides who may work on it; River only delivers jobs. Claiming a
-- run starts an attempt, and only the current attempt can change the run. Locks are taken in the order round, schedule,
-- run, job.

CREATE OR REPLACE FUNCTION matchday_private.claim(run bigint, job bigint, worker text)
RETURNS bigint LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT matchday_private.require_grants();
    UPDATE matchday_private.runs
    SET state = 'running', phase = 'loading', attempts = attempts + 1,
        attempt_id = nextval('matchday_private.attempt_ids'), worker_id = worker, started_at = clock_timestamp()
    WHERE run_id = run AND job_id = job AND state = 'queued'
    RETURNING attempt_id;
$$;

-- Progress updates are best effort, so this waits neither for the disk nor for a lock.
CREATE OR REPLACE FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    SET LOCAL synchronous_commit = off;
    UPDATE matchday_private.runs SET phase = new_phase, progress = new_progress
    WHERE run_id = (SELECT run_id FROM matchday_private.runs
                    WHERE run_id = run AND job_id = job AND finished_at IS NULL FOR NO KEY UPDATE SKIP LOCKED);
END $$;

-- Marks a run as succeeded. The worker computes the hashes while it sends its rows, and verify computes them again from
-- the stored rows.
CREATE OR REPLACE FUNCTION matchday_private.finish(
    attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer,
    guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer,
    result_hash text, history_hash text, choice_sum bigint, least_choice_sum bigint
)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    stored record;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.lock_attempt(attempt);
    SELECT count(*) AS applicants, count(program) AS placed INTO stored
    FROM matchday_private.results WHERE attempt_id = attempt;
    -- From here until it commits, the worker has the lock on the run's row. If the worker hangs, this timeout of half a
    -- lease makes the server end its session and release the lock.
    PERFORM set_config('idle_in_transaction_session_timeout', (extract(epoch FROM lease) * 500)::integer::text, true)
    FROM matchday_private.settings;
    UPDATE matchday_private.runs r
    SET state = 'succeeded', phase = NULL, progress = NULL, error = NULL, finished_at = clock_timestamp(),
        solver_version = finish.solver_version, proposals = finish.proposals, effort = finish.effort,
        largest_tie = finish.largest_tie, pairs = finish.pairs, upper_bound = finish.upper_bound,
        lottery_placed = finish.lottery_placed, choice_sum = finish.choice_sum,
        least_choice_sum = finish.least_choice_sum,
        guarantee = trim_scale(trunc(guarantee_numerator::numeric / guarantee_denominator, 12)),
        placed = stored.placed, result_hash = finish.result_hash, history_hash = finish.history_hash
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

CREATE OR REPLACE FUNCTION matchday_private.retry_or_fail(run matchday_private.runs, reason text)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF run.attempts >= (SELECT attempts FROM matchday_private.settings) THEN
        PERFORM matchday_private.end_without_result(run, 'failed',
            format('gave up after %s attempts: %s', run.attempts, reason));
    ELSE
        UPDATE matchday_private.runs SET error = reason WHERE run_id = run.run_id;
        PERFORM matchday_private.enqueue(run, make_interval(secs => run.attempts - 1));
    END IF;
END $$;

-- Ends an attempt without a result. An attempt that is no longer current changes nothing.
CREATE OR REPLACE FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM matchday_private.require_grants();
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

-- Renews a worker's lease on its attempts. Returns the attempts that the worker should stop, because their runs were
-- cancelled or given to another worker.
CREATE OR REPLACE FUNCTION matchday_private.heartbeat(
    worker text, version text, slots integer, memory bigint, attempts bigint[]
)
RETURNS bigint[] LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    SET LOCAL synchronous_commit = off;
    INSERT INTO matchday_private.workers (worker_id, solver_version, concurrency, memory_bytes, attempt_ids)
    VALUES (worker, version, slots, memory, attempts)
    ON CONFLICT (worker_id) DO UPDATE SET attempt_ids = excluded.attempt_ids, seen_at = excluded.seen_at;
    RETURN ARRAY(SELECT attempt FROM unnest(heartbeat.attempts) AS attempt
                 WHERE NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt));
END $$;

CREATE OR REPLACE FUNCTION matchday_private.sign_off(worker text)
RETURNS void LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT matchday_private.require_grants();
    DELETE FROM matchday_private.workers WHERE worker_id = worker;
$$;

-- Requeues the runs whose jobs or workers were lost, and returns the runs that lost a worker. Every worker calls this
-- periodically, so recovery needs no leader.
CREATE OR REPLACE FUNCTION matchday_private.recover_runs()
RETURNS SETOF bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET lock_timeout = '1s' AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    run matchday_private.runs;
BEGIN
    PERFORM matchday_private.require_grants();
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
