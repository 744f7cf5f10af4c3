-- How a run gets a River job, and how it ends without a result.

-- Each River job gets one try. Matchday does its own retries, with a new job each time, so that a stale attempt can
-- never touch the job of a newer one.
CREATE OR REPLACE FUNCTION matchday_private.insert_job(kind text, args jsonb, queue text, delay interval DEFAULT '0')
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    job_id bigint;
BEGIN
    INSERT INTO matchday_river.river_job (kind, args, queue, max_attempts, scheduled_at)
    VALUES (kind, args, queue, 1, clock_timestamp() + delay) RETURNING id INTO job_id;
    PERFORM pg_notify('matchday_river.river_insert', jsonb_build_object('queue', queue)::text);
    RETURN job_id;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.end_job(job_id bigint)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE matchday_river.river_job SET state = 'cancelled', finalized_at = clock_timestamp()
    WHERE id = job_id AND finalized_at IS NULL;
END $$;

-- For work that no worker has claimed yet: whether its job is lost. A job is lost if it has ended or vanished, or if a
-- worker fetched it before expiry, which is one lease ago.
CREATE OR REPLACE FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamptz)
RETURNS boolean LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT NOT EXISTS (SELECT FROM matchday_river.river_job
                       WHERE id = job AND finalized_at IS NULL AND (state <> 'running' OR attempted_at > expiry));
$$;

-- Short runs have a queue of their own, so that they never wait behind long ones.
CREATE OR REPLACE FUNCTION matchday_private.enqueue(run matchday_private.runs, delay interval DEFAULT '0')
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    -- A short run stays within these limits. Its effort counts only if its method searches.
    most_entries constant bigint := 200000;
    most_proposals constant bigint := 10000000;
    most_effort constant bigint := 200000000;
    assumed_effort_per_entry constant bigint := 100000;
    entries constant bigint := (SELECT i.entries FROM matchday_private.inputs i WHERE i.input_id = run.input_id);
    short constant boolean := run.method = 'waitlist' OR entries <= most_entries
                              AND entries * coalesce(run.proposals, 1) <= most_proposals
                              AND (NOT matchday_private.searches(run.method)
                                   OR coalesce(run.effort, entries * assumed_effort_per_entry) <= most_effort);
BEGIN
    PERFORM matchday_private.end_job(run.job_id);
    UPDATE matchday_private.runs
    SET state = 'queued', attempt_id = NULL, worker_id = NULL, progress = NULL,
        phase = CASE WHEN delay > '0' THEN 'waiting to retry' ELSE 'waiting for a worker' END,
        job_id = matchday_private.insert_job('matchday_solve', jsonb_build_object('run_id', run.run_id),
                                             CASE WHEN short THEN 'short_runs' ELSE 'long_runs' END, delay)
    WHERE run_id = run.run_id;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.end_without_result(run matchday_private.runs, final_state text, reason text)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.end_job(run.job_id);
    UPDATE matchday_private.runs
    SET state = final_state, error = reason, phase = NULL, progress = NULL, attempt_id = NULL,
        finished_at = clock_timestamp()
    WHERE run_id = run.run_id;
END $$;

-- Anyone who can connect can listen, so the payload tells nothing about the round.
CREATE OR REPLACE FUNCTION matchday_private.announce_end()
RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM pg_notify('matchday_run_ended', jsonb_build_object('run_id', NEW.run_id, 'state', NEW.state)::text);
    RETURN NULL;
END $$;
CREATE OR REPLACE TRIGGER announce_end AFTER INSERT OR UPDATE OF finished_at ON matchday_private.runs
FOR EACH ROW WHEN (NEW.finished_at IS NOT NULL) EXECUTE FUNCTION matchday_private.announce_end();
