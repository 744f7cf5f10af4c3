-- The views of runs and workers, and the checks with which functions about a run begin.

CREATE OR REPLACE VIEW matchday.runs AS
SELECT r.run_id, r.round, r.method, r.state, r.phase, r.error, r.attempts, r.seed, r.proposals, r.largest_tie,
       i.applicants, i.seats, r.pairs, r.placed, r.guarantee, r.upper_bound, r.lottery_placed,
       coalesce(encode(sha256(decode(i.input_hash || nullif(concat(s.holds_hash, v.rules_hash), ''), 'hex')),
                       'hex'), i.input_hash) AS input_hash,
       r.result_hash, r.solver_version, r.submitted_by, r.submitted_at, r.started_at, r.finished_at,
       r.effort, r.trace, r.history_hash, r.progress, r.worker_id, r.scheduled_for, r.late,
       coalesce(s.holders, 0) AS holders, r.login, r.choice_sum, r.least_choice_sum
FROM matchday_private.runs r
LEFT JOIN matchday_private.inputs i USING (input_id) LEFT JOIN matchday_private.hold_snapshots s USING (snapshot_id)
LEFT JOIN matchday_private.rule_sets v USING (rule_set_id);
COMMENT ON VIEW matchday.runs IS 'One row for each run. The figures of its result are NULL until it has succeeded.';
COMMENT ON COLUMN matchday.runs.state IS 'queued, running, succeeded, failed or cancelled.';
COMMENT ON COLUMN matchday.runs.phase IS 'What a queued run is waiting for, or what a running one is doing.';
COMMENT ON COLUMN matchday.runs.error IS 'Why the run failed, who cancelled it, or why its last attempt ended.';
COMMENT ON COLUMN matchday.runs.proposals IS 'The proposals that each applicant makes in stage 1: the paper''s L.';
COMMENT ON COLUMN matchday.runs.guarantee IS
    'The share of the largest stable matching that the method is proved to place, rounded down.';
COMMENT ON COLUMN matchday.runs.upper_bound IS
    'No stable matching places more. Where it equals placed, the run is proved to place the most.';
COMMENT ON COLUMN matchday.runs.lottery_placed IS 'How many the lottery method places with the same seed.';
COMMENT ON COLUMN matchday.runs.progress IS 'How far the search has got, for a method that has one.';
COMMENT ON COLUMN matchday.runs.choice_sum IS
    'For method best_choices: the sum of the placed applicants'' choice numbers, as choice_profile counts them.';
COMMENT ON COLUMN matchday.runs.least_choice_sum IS
    'For method best_choices: no stable matching that places as many or more has a lower choice_sum.';
COMMENT ON COLUMN matchday.runs.login IS
    'Who was logged in. submitted_by is the role that they had taken with SET ROLE, if any.';
COMMENT ON COLUMN matchday.runs.holders IS 'Applicants who held a seat when the run was submitted.';
COMMENT ON COLUMN matchday.runs.late IS
    'The schedule fired more than 30 seconds after scheduled_for, as after downtime.';

CREATE OR REPLACE VIEW matchday.workers AS
SELECT w.worker_id, w.solver_version, w.concurrency, w.memory_bytes, w.started_at, w.seen_at,
       ARRAY(SELECT r.run_id FROM matchday_private.runs r
             WHERE r.finished_at IS NULL AND r.state = 'running' AND r.worker_id = w.worker_id ORDER BY 1) AS run_ids
FROM matchday_private.workers w, matchday_private.settings s
WHERE w.seen_at > clock_timestamp() - s.lease;
COMMENT ON VIEW matchday.workers IS 'The workers that are alive, and the runs that each is working on.';

CREATE OR REPLACE FUNCTION matchday_private.find_run(id bigint)
RETURNS matchday_private.runs LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE FUNCTION matchday_private.find_succeeded_run(id bigint)
RETURNS matchday_private.runs LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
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

-- Blocks delete_round and purge for this round until the transaction ends. It does not block edits.
CREATE OR REPLACE FUNCTION matchday_private.lock_against_deletion(named text)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
    END IF;
END $$;

-- Refuses the stricter isolation levels. Their snapshot would miss a publication or a row that was committed while the
-- caller waited for the round's lock.
CREATE OR REPLACE FUNCTION matchday_private.require_read_committed(action text)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            '%s cannot run in a %s transaction; call it under read committed',
            action, current_setting('transaction_isolation'));
    END IF;
END $$;
