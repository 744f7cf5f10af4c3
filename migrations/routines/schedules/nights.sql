-- Automatic offers. When a scheduled waitlist run has ended, a separate job decides whether to make its offers. If a
-- worker dies between the run and that job, the offers stay due, and another worker makes them.
--
-- An acceptance that arrives during the run can make its result out of date, and the schedule then runs again at once.
-- So that a stream of acceptances cannot cause reruns for ever, those that could outdate the rerun wait for it. They
-- wait until a time stored in the schedule's row, and not on a lock, so a failed worker cannot delay them any longer.

CREATE OR REPLACE FUNCTION matchday.offer_automatically(
    round text, respond_within interval DEFAULT NULL, enabled boolean DEFAULT true
) RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    time_allowed constant interval := respond_within;
BEGIN
    PERFORM matchday_private.require_grants();
    IF enabled IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'enabled is NULL; give true or false';
    ELSIF time_allowed <= '0' OR time_allowed > '10 years' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'respond_within is %L; give a time such as ''7 days'', up to 10 years, or NULL for no deadline',
            time_allowed);
    END IF;
    PERFORM matchday_private.lock_round(named);
    DELETE FROM matchday_private.automatic_offers WHERE round = named;
    IF NOT enabled THEN
        UPDATE matchday_private.schedules SET offers_withheld = NULL WHERE round = named;
        RETURN;
    END IF;
    INSERT INTO matchday_private.automatic_offers VALUES (named, time_allowed, matchday_private.caller(), session_user);
    IF NOT EXISTS (SELECT FROM matchday_private.schedules WHERE round = named) THEN
        RAISE NOTICE 'round % has no schedule yet; set one with matchday.schedule', quote_literal(named);
    END IF;
    IF NOT EXISTS (SELECT FROM matchday_private.offered_runs WHERE round = named) THEN
        RAISE NOTICE 'automatic offers begin once a person has called matchday.make_offers in this round';
    END IF;
END $$;
COMMENT ON FUNCTION matchday.offer_automatically(text, interval, boolean) IS
    'From now on, each scheduled waitlist run of the round makes its own offers, with this long to answer. '
    'A round''s first offers are always made by a person.';

-- Why an answer must wait for a rerun, or NULL if it need not. The result is 'may move' while the rerun has no place
-- for the applicant yet, and 'moves' once it has placed them elsewhere. Only an applicant who has a better choice can
-- be moved. An answer is not delayed if the offer's deadline would pass during the wait.
CREATE OR REPLACE FUNCTION matchday_private.reason_to_delay_answer(named text, person text) RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    s matchday_private.schedules;
BEGIN
    SELECT * INTO s FROM matchday_private.schedules WHERE round = named AND acceptances_wait_until > clock_timestamp();
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    RETURN (
        SELECT CASE WHEN place IS NULL THEN 'may move' WHEN place <> o.program THEN 'moves' END
        FROM matchday_private.offers o, LATERAL (SELECT (
            SELECT program FROM matchday_private.run_results
            WHERE (run_id, applicant) = (s.last_run_id, person) AND s.offers_due) AS place) AS result
        WHERE (round, applicant) = (named, person) AND stands AND state <> 'accepted'
          AND (state <> 'open' OR coalesce(respond_by, 'infinity') > s.acceptances_wait_until)
          AND EXISTS (SELECT FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
                      AND rank < matchday_private.choice_rank(named, person, o.program))
        ORDER BY is_move DESC LIMIT 1);
END $$;

-- Why a run may not make offers without a person, or NULL if it may.
CREATE OR REPLACE FUNCTION matchday_private.reason_to_withhold(run matchday_private.runs) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF run.state <> 'succeeded' THEN
        RETURN format('run %s ended as %s: %s', run.run_id, run.state, run.error);
    ELSIF NOT EXISTS (SELECT FROM matchday_private.offered_runs WHERE round = run.round) THEN
        RETURN format('a round''s first offers are made by a person; check run %s, and call matchday.make_offers(%1$s)',
                      run.run_id);
    ELSIF matchday_private.overtaking_correction(run) IS NOT NULL THEN
        RETURN NULL; -- offer_run will refuse this run, and the rerun is checked instead
    END IF;
    RETURN (SELECT array_to_string((array_agg(message))[:3], '. Also, ')
                   || CASE WHEN count(*) > 3 THEN format('. matchday.check_offers(%s) has more', run.run_id) ELSE '' END
            FROM matchday.check_offers(run.run_id) WHERE problem <> 'stale_run')
        || format('. If that is a mistake, put it right; if it is meant, call matchday.make_offers(%s)', run.run_id);
END $$;

-- Decides on the offers of a schedule's last run, once. The outcome is made, withheld, rerun, or NULL if none was due.
CREATE OR REPLACE FUNCTION matchday_private.decide_offers(
    id bigint, OUT run_id bigint, OUT outcome text, OUT made integer
) LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET lock_timeout = '3s' AS $$
#variable_conflict use_column
DECLARE
    settings matchday_private.settings;
    s matchday_private.schedules;
    automatic matchday_private.automatic_offers;
    run matchday_private.runs;
    is_verified boolean := false;
    reason text;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('decide_offers');
    SELECT * INTO settings FROM matchday_private.settings;
    SELECT r.* INTO run FROM matchday_private.schedules JOIN matchday_private.runs r ON r.run_id = last_run_id
    WHERE schedule_id = id AND offers_due;
    IF run.state IN ('queued', 'running') THEN
        RETURN;
    ELSIF run.state = 'succeeded' AND run.round IN (SELECT round FROM matchday_private.automatic_offers) THEN
        -- Verifying takes longest, so it is done before taking the lock that blocks answers.
        BEGIN
            PERFORM matchday_private.require_verified(run);
            is_verified := true;
        EXCEPTION WHEN data_corrupted THEN
            reason := SQLERRM;
        END;
    END IF;

    PERFORM matchday_private.lock_round(round) FROM matchday_private.schedules WHERE schedule_id = id AND offers_due;
    SELECT * INTO s FROM matchday_private.schedules
    WHERE schedule_id = id AND offers_due AND (last_run_id = run.run_id OR NOT EXISTS (
        SELECT FROM matchday_private.runs r WHERE r.run_id = last_run_id));
    IF NOT FOUND THEN
        RETURN;
    END IF;
    SELECT * INTO automatic FROM matchday_private.automatic_offers WHERE round = s.round;
    IF NOT FOUND OR run.run_id IS NULL OR matchday_private.was_offered(run.run_id) OR EXISTS (
        SELECT FROM matchday.season_rules WHERE round = s.round AND lists_close_at < clock_timestamp()
    ) THEN
        PERFORM matchday_private.end_night(id, NULL);
        RETURN;
    END IF;

    run_id := run.run_id;
    outcome := 'withheld';
    reason := coalesce(matchday_private.reason_to_withhold(run), reason);
    IF reason IS NULL THEN
        IF NOT is_verified THEN -- automatic offers were turned on meanwhile
            PERFORM matchday_private.require_verified(run);
        END IF;
        SELECT * INTO made, reason FROM matchday_private.offer_run(
            run, matchday_private.automatic_deadline(s.round, automatic.respond_within),
            automatic.enabled_by, automatic.login);
        outcome := CASE WHEN reason IS NULL THEN 'made' WHEN s.reruns + 1 < settings.attempts THEN 'rerun'
                        ELSE 'withheld' END;
    END IF;

    IF outcome = 'rerun' THEN
        UPDATE matchday_private.schedules
        SET offers_due = false, reruns = reruns + 1, next_run_at = clock_timestamp(), retry_at = NULL,
            acceptances_wait_until = clock_timestamp() + settings.lease * (reruns + 1)
        WHERE schedule_id = id;
        PERFORM matchday_private.enqueue_due_schedules();
    ELSE
        PERFORM matchday_private.end_night(id, reason);
    END IF;
END $$;

-- Gives a River job to each schedule whose run has ended with its offers due, unless it has one.
CREATE OR REPLACE FUNCTION matchday_private.enqueue_due_offers() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '1s' AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    s matchday_private.schedules;
BEGIN
    PERFORM matchday_private.require_grants();
    FOR s IN SELECT * FROM matchday_private.schedules
             WHERE offers_due AND (retry_at > clock_timestamp()) IS NOT TRUE
               AND matchday_private.job_is_lost(offers_job_id, expiry) AND NOT EXISTS (
                 SELECT FROM matchday_private.runs WHERE run_id = last_run_id AND finished_at IS NULL)
             FOR UPDATE SKIP LOCKED
    LOOP
        PERFORM matchday_private.end_job(s.offers_job_id);
        UPDATE matchday_private.schedules
        SET offers_job_id = matchday_private.insert_job(
            'matchday_offers', jsonb_build_object('schedule_id', s.schedule_id), 'offers')
        WHERE schedule_id = s.schedule_id;
    END LOOP;
END $$;
