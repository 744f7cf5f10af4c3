-- What an office calls to start, await and cancel a run.

CREATE OR REPLACE FUNCTION matchday_private.checked_options(options matchday_private.options)
RETURNS matchday_private.options LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant integer := (SELECT proposals FROM matchday_private.settings);
    problem constant text := CASE
        WHEN NOT EXISTS (SELECT FROM matchday.methods WHERE method = options.method)
        THEN (SELECT format('method %L is unknown; use %s', options.method, regexp_replace(
                         string_agg(quote_literal(method), ', ' ORDER BY position), ', (\S+)$', ' or \1'))
              FROM matchday.methods)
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
    IF matchday_private.follows_draw(options.method) AND options.proposals IS NOT NULL THEN
        RAISE WARNING 'proposals is ignored, because method ''%'' makes one proposal at a time', options.method;
        options.proposals := NULL;
    END IF;
    IF NOT matchday_private.searches(options.method) AND options.effort IS NOT NULL THEN
        RAISE WARNING 'effort is ignored, because method ''%'' does not search', options.method;
        options.effort := NULL;
    END IF;
    IF options.method = 'waitlist' AND options.trace THEN
        RAISE WARNING 'trace is ignored, because method ''waitlist'' rejects nobody; matchday.compare shows its moves';
    END IF;
    options.trace := coalesce(options.trace AND options.method <> 'waitlist', false);
    RETURN options;
END $$;

-- Whether the run has supplied lottery numbers and may have ties: some program ranks two applicants equally, or the
-- round has priority groups.
DROP FUNCTION IF EXISTS matchday_private.has_numbers_and_ties; -- schema 10 gave it another argument
CREATE OR REPLACE FUNCTION matchday_private.has_numbers_and_ties(run matchday_private.runs) RETURNS boolean
LANGUAGE sql STABLE
RETURN (SELECT lottery_number IS NOT NULL FROM matchday_private.frozen_applicants
        WHERE input_id = run.input_id ORDER BY applicant LIMIT 1)
   AND (matchday_private.has_rule(run, 'priority_groups') OR EXISTS (
            SELECT FROM matchday_private.frozen_programs WHERE input_id = run.input_id
               AND cardinality(ranks) > (SELECT count(DISTINCT rank) FROM unnest(ranks) AS rank)));

CREATE OR REPLACE FUNCTION matchday_private.start_run(
    named text, options matchday_private.options, submitter text, submitter_login text, due timestamptz, is_late boolean
)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    frozen record;
    run matchday_private.runs;
    fewest_events bigint;
    most_events constant integer := (SELECT traced_events FROM matchday_private.settings);
BEGIN
    PERFORM matchday_private.lock_against_deletion(named);
    frozen := matchday_private.freeze(named, options.seed);
    run := frozen.run;
    -- The worker enforces the limit exactly. This estimate only refuses a trace that is certain to be too long.
    fewest_events := (SELECT applicants::bigint FROM matchday_private.inputs WHERE input_id = run.input_id)
                     * coalesce(options.proposals, 1);
    IF options.trace AND fewest_events > most_events THEN
        RAISE program_limit_exceeded USING MESSAGE = format(
            'the trace would have about %s events or more, and the limit is %s traced events; '
            'lower proposals, or leave trace off', fewest_events, most_events);
    END IF;
    IF options.seed <> frozen.official_seed THEN
        RAISE WARNING 'the official run has the seed %, so this one may put the waiting lists in another order',
            quote_literal(frozen.official_seed);
    END IF;
    IF NOT matchday_private.follows_draw(options.method) AND NOT run.redrawn
       AND matchday_private.has_numbers_and_ties(run) THEN
        RAISE NOTICE 'the lottery numbers will not settle every tie: method % may give a seat to someone with a '
                     'later number, to %. For the draw alone, use method lottery', options.method,
            CASE WHEN matchday_private.counts_choices(options.method)
                 THEN 'give better choices or because it draws its own lots' ELSE 'place more applicants' END;
    END IF;
    INSERT INTO matchday_private.runs
        (round, input_id, snapshot_id, rule_set_id, edition, absent, unlisted, rank_units, row_counts,
         last_correction, offered_run_id, marks, absent_programs, redrawn,
         method, seed, proposals, effort, trace, submitted_by, login, scheduled_for, late)
    VALUES (named, run.input_id, run.snapshot_id, run.rule_set_id, run.edition, run.absent, run.unlisted,
            run.rank_units, run.row_counts, run.last_correction, run.offered_run_id, run.marks, run.absent_programs,
            run.redrawn, options.method, run.seed,
            options.proposals, options.effort, options.trace, submitter, submitter_login, due, is_late)
    RETURNING * INTO run;
    PERFORM matchday_private.enqueue(run);
    RETURN run.run_id;
END $$;

CREATE OR REPLACE FUNCTION matchday.submit(
    round text, method text DEFAULT NULL, seed text DEFAULT NULL, proposals integer DEFAULT NULL,
    effort bigint DEFAULT NULL, trace boolean DEFAULT false, OUT run_id bigint
)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    IF method IS NULL AND matchday_private.has_offers(round COLLATE "C") THEN
        RAISE WARNING 'round % has offers, and no method was given, so this run uses two_stage, which may pass over '
                      'the head of a waiting list; for the next on each list, give method => ''waitlist''',
            quote_literal(round);
    END IF;
    method := coalesce(method, 'two_stage');
    run_id := matchday_private.start_run(
        round COLLATE "C", matchday_private.checked_options((method, seed, proposals, effort, trace)),
        matchday_private.caller(), session_user, NULL, false);
END $$;
COMMENT ON FUNCTION matchday.submit(text, text, text, integer, bigint, boolean) IS
    'Freezes a round and queues a run, in the caller''s transaction, with one of matchday.methods: by default '
    'two_stage. Returns the run_id.';

CREATE OR REPLACE FUNCTION matchday.wait(run_id bigint, timeout interval DEFAULT '1 hour')
RETURNS matchday.runs LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    began constant timestamptz := clock_timestamp();
    run matchday_private.runs;
    waited interval;
    warned boolean := false;
BEGIN
    PERFORM matchday_private.require_grants();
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
        -- Sleeping for a fiftieth of the time waited so far adds little delay and little load.
        PERFORM pg_sleep(least(0.002 + extract(epoch FROM waited) / 50, 0.5));
    END LOOP;
    RETURN (SELECT r FROM matchday.runs r WHERE r.run_id = wait.run_id);
END $$;
COMMENT ON FUNCTION matchday.wait(bigint, interval) IS
    'Returns the run''s row once it has ended, in whichever state. Raises an error at the timeout. Commit the submit '
    'first.';

CREATE OR REPLACE FUNCTION matchday.cancel(run_id bigint)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM matchday_private.require_grants();
    SELECT * INTO run FROM matchday_private.runs r
    WHERE r.run_id = cancel.run_id AND r.finished_at IS NULL FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE NOTICE 'run % has already ended as %, and stays so', run_id, (matchday_private.find_run(run_id)).state;
        RETURN false;
    END IF;
    PERFORM matchday_private.end_without_result(run, 'cancelled', concat('cancelled by ', matchday_private.caller(),
        ', logged in as ' || nullif(session_user, matchday_private.caller())));
    RETURN true;
END $$;
COMMENT ON FUNCTION matchday.cancel(bigint) IS
    'Stops a queued or running run and returns true. Returns false, and changes nothing, if the run has ended.';
