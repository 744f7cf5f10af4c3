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


CREATE SCHEMA matchday_river;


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


CREATE TYPE matchday_river.river_job_state AS ENUM (
    'available',
    'cancelled',
    'completed',
    'discarded',
    'pending',
    'retryable',
    'running',
    'scheduled'
);


CREATE FUNCTION matchday.cancel(run_id bigint) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


COMMENT ON FUNCTION matchday.cancel(run_id bigint) IS 'Stops a queued or running run and returns true. Returns false, and changes nothing, if the run has ended.';


CREATE FUNCTION matchday.check_offers(run_id bigint) RETURNS TABLE(problem text, applicant text, program text, message text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    offered matchday_private.runs;
BEGIN
    PERFORM matchday_private.require_grants();
    SELECT r.* INTO offered FROM matchday_private.official_runs o JOIN matchday_private.runs r USING (run_id)
    WHERE o.round = run.round AND o.made_offers;
    RETURN QUERY
    SELECT 'stale_run', NULL, NULL, format('run %s is out of date: %s', run.run_id, why) FROM concat_ws(', and ',
        CASE WHEN matchday_private.is_edited_since(run) THEN 'the round has been edited since it was submitted' END,
        (SELECT 'the later run ' || max(run_id) || ' has succeeded' FROM matchday_private.runs
         WHERE round = run.round AND run_id > run.run_id AND state = 'succeeded'),
        matchday_private.overtaking_correction(run)) AS why
    WHERE why <> '';
    RETURN QUERY
    SELECT * FROM (SELECT * FROM matchday_private.rows_lost(offered, run)
                   UNION ALL SELECT * FROM matchday_private.seats_leapt(offered, run)
                   UNION ALL SELECT * FROM matchday_private.holders_missing(offered, run)
                   UNION ALL SELECT * FROM matchday_private.mass_expiries(offered, run)
                   UNION ALL SELECT * FROM matchday_private.below_minimums(run)
                   UNION ALL SELECT * FROM matchday_private.passed_over(offered, run)) AS f
    ORDER BY problem, applicant COLLATE "C", program COLLATE "C", message COLLATE "C";
END $$;


COMMENT ON FUNCTION matchday.check_offers(run_id bigint) IS 'What to look at before a run''s offers go out: stale_run, rows_lost, seats_leapt, holder_missing, mass_expiry, below_minimum or passes_over. make_offers warns of each. All but stale_run withhold automatic offers.';


CREATE FUNCTION matchday.check_round(round text) RETURNS TABLE(severity text, problem text, applicant text, program text, message text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_mergejoin TO 'off'
    SET enable_nestloop TO 'off'
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
DECLARE
    named constant text COLLATE "C" := round;
    has_turns constant boolean := matchday_private.has_turns(named);
    holders text[];
    seats text[];
BEGIN
    PERFORM matchday_private.require_grants();
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = named) THEN
        RETURN QUERY SELECT 'error', 'unknown_round', NULL, NULL, matchday_private.unknown_round_message(named);
        RETURN;
    END IF;
    IF has_turns THEN
        SELECT array_agg(h.applicant) || array_agg(h.applicant), array_agg(held) || array_agg(retained)
        INTO holders, seats FROM matchday_private.holds h WHERE h.round = named;
    END IF;
    RETURN QUERY SELECT 'error', * FROM matchday_private.size_errors(named);
    IF NOT FOUND THEN
        RETURN QUERY
        SELECT * FROM (SELECT 'error' AS severity, * FROM matchday_private.round_errors(named)
                       UNION ALL SELECT 'error', * FROM matchday_private.turn_errors(named, holders, seats)
                                 WHERE has_turns
                       UNION ALL SELECT 'warning', * FROM matchday_private.list_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.policy_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.season_warnings(named)
                       UNION ALL SELECT 'warning', * FROM matchday_private.cap_and_minimum_warnings(named)
                       UNION ALL SELECT 'warning', * FROM matchday_private.reserve_warnings(named, NULL)
                       UNION ALL SELECT 'warning', * FROM matchday_private.unit_warnings(named)) AS f
        ORDER BY f.severity, f.problem, f.applicant COLLATE "C", f.program COLLATE "C", f.message COLLATE "C";
    END IF;
    PERFORM matchday_private.require_visible_input();
END $$;


COMMENT ON FUNCTION matchday.check_round(round text) IS 'Lists what is wrong with a round. submit refuses a round with errors; warnings are for you to judge.';


CREATE FUNCTION matchday.check_run(run_id bigint) RETURNS TABLE(severity text, problem text, applicant text, program text, message text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_mergejoin TO 'off'
    SET enable_nestloop TO 'off'
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    SELECT 'warning', * FROM (SELECT * FROM matchday_private.list_warnings(run.round, run)
                              UNION ALL SELECT * FROM matchday_private.policy_warnings(run.round, run)
                              UNION ALL SELECT * FROM matchday_private.reserve_warnings(run.round, run)) AS f
    ORDER BY f.problem, f.applicant COLLATE "C", f.program COLLATE "C", f.message COLLATE "C";
END $$;


COMMENT ON FUNCTION matchday.check_run(run_id bigint) IS 'The warnings of check_round about what a run froze.';


CREATE FUNCTION matchday.close_program(round text, program text, note text) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    wanted constant text COLLATE "C" := program;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    is_new boolean;
    rescinded bigint[];
    holders text[] COLLATE "C";
    guaranteed text[] COLLATE "C";
    waiting text[] COLLATE "C";
BEGIN
    PERFORM matchday_private.begin_correction('close_program', named);
    IF NOT EXISTS (SELECT FROM matchday.programs WHERE (round, program) = (named, wanted))
       AND NOT matchday_private.season_has_name(named, 'program', wanted) THEN
        RAISE no_data_found USING MESSAGE = format(
            'program %L is not in round %L; matchday.programs lists those that are', left(wanted, 200), named);
    END IF;
    waiting := ARRAY(SELECT applicant FROM matchday.current_waitlists WHERE (round, program) = (named, wanted)
                     UNION SELECT applicant FROM matchday_private.published_places
                           WHERE (round, program) = (named, wanted));
    INSERT INTO matchday.closed_programs VALUES (named, wanted) ON CONFLICT DO NOTHING;
    is_new := FOUND;

    WITH ended AS (
        UPDATE matchday_private.offers SET state = 'rescinded', changed_at = clock_timestamp()
        WHERE (round, program) = (named, wanted) AND stands RETURNING offer_id, applicant
    )
    SELECT coalesce(array_agg(offer_id), '{}'), array_agg(applicant) INTO rescinded, holders FROM ended;
    WITH ended AS (
        INSERT INTO matchday_private.applicant_states AS s (round, applicant, forfeited)
        SELECT round, applicant, ARRAY[wanted] FROM matchday.guaranteed_seats WHERE (round, program) = (named, wanted)
        ON CONFLICT (round, applicant) DO UPDATE SET forfeited = s.forfeited || wanted WHERE wanted <> ALL (s.forfeited)
        RETURNING applicant
    )
    SELECT array_agg(applicant) INTO guaranteed FROM ended;
    IF NOT is_new AND holders IS NULL AND guaranteed IS NULL THEN
        RETURN 0;
    END IF;

    PERFORM matchday_private.settle_moves(named, holders);
    PERFORM matchday_private.update_departures(named, ARRAY(SELECT DISTINCT unnest(holders || waiting)));
    PERFORM matchday_private.record_for_offers(rescinded, 'rescinded', reason);
    INSERT INTO matchday_private.timeline (round, applicant, event, program, recorded_by, login, note)
    SELECT named, applicant, 'closed', wanted, matchday_private.caller(), session_user, reason
    FROM (SELECT unnest(guaranteed || waiting) EXCEPT SELECT unnest(holders) ORDER BY 1) AS told (applicant);
    PERFORM matchday_private.record_correction(named, 'program_closed', reason, wanted);
    RETURN cardinality(rescinded);
END $$;


COMMENT ON FUNCTION matchday.close_program(round text, program text, note text) IS 'Rescinds every offer at a program, and ends its waiting list and its guarantees. Returns the number of offers.';


CREATE FUNCTION matchday.compare(run_a bigint, run_b bigint) RETURNS TABLE(applicant text, program_a text, program_b text, change text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    earlier constant matchday_private.runs := matchday_private.find_succeeded_run(run_a);
    later constant matchday_private.runs := matchday_private.find_succeeded_run(run_b);
    applicants constant jsonb := matchday_private.renames_between(earlier, later, 'applicant');
    programs_now constant jsonb := matchday_private.renames_between(earlier, later, 'program');
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    SELECT applicant, a.program, b.program, CASE
        WHEN a.attempt_id IS NULL THEN 'added'
        WHEN b.attempt_id IS NULL THEN 'removed'
        WHEN a.program IS NULL THEN 'gained'
        WHEN b.program IS NULL THEN 'lost'
        -- The two runs may rank on different scales, so both programs are looked up in one list: the later run's, if it
        -- has both.
        ELSE (ARRAY['moved_up', 'moved_sideways', 'moved_down'])[2 + sign(coalesce(
            (SELECT b.applicant_rank - ranks[array_position(programs, a.program)]
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (later.input_id, b.applicant)),
            (SELECT ranks[array_position(programs, b.program)] - a.applicant_rank
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (earlier.input_id, a.applicant)),
            b.applicant_rank - a.applicant_rank,
            -- A held seat that was not listed is a last choice.
            num_nulls(b.applicant_rank) - num_nulls(a.applicant_rank)))]
        END
    FROM (SELECT attempt_id, applicant_rank, coalesce(applicants ->> applicant, applicant) AS applicant,
                 coalesce(programs_now ->> program, program) AS program
          FROM matchday_private.results WHERE attempt_id = earlier.attempt_id) AS a
    FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = later.attempt_id) AS b USING (applicant)
    WHERE a.program IS DISTINCT FROM b.program OR a.attempt_id IS NULL OR b.attempt_id IS NULL
    ORDER BY 1;
END $$;


COMMENT ON FUNCTION matchday.compare(run_a bigint, run_b bigint) IS 'One row for each applicant whose place differs from run_a to run_b: gained, lost, moved_up, moved_down, moved_sideways, added or removed. Names are those of run_b.';


CREATE FUNCTION matchday.compare_input(run_a bigint, run_b bigint) RETURNS TABLE(input_table text, change text, applicant text, program text, detail text, value_a text, value_b text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET "TimeZone" TO 'UTC'
    AS $$
#variable_conflict use_column
DECLARE
    a constant matchday_private.runs := matchday_private.find_run(run_a);
    b constant matchday_private.runs := matchday_private.find_run(run_b);
BEGIN
    PERFORM matchday_private.require_grants();
    IF a.input_id IS NULL OR b.input_id IS NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no frozen input, because its round failed its checks; compare another run',
            CASE WHEN a.input_id IS NULL THEN run_a ELSE run_b END);
    END IF;
    RETURN QUERY
    SELECT * FROM (
        SELECT t.name,
               CASE WHEN row_a IS NULL THEN CASE t.name WHEN 'applicants' THEN 'joined' ELSE 'added' END
                    WHEN row_b IS NULL THEN CASE t.name WHEN 'applicants' THEN 'left' ELSE 'removed' END
                    ELSE 'changed' END,
               key ->> 'applicant', key ->> 'program',
               nullif(concat_ws(': ', (SELECT string_agg(value, ', ')
                                       FROM jsonb_each_text(key - '{applicant, program}'::text[])), field), ''),
               row_a ->> field, row_b ->> field
        FROM matchday.input_tables t, matchday_private.differing_rows(a, b, t)
        LEFT JOIN LATERAL (SELECT field FROM jsonb_object_keys(coalesce(row_a, row_b)) AS field
                           WHERE row_a ->> field IS DISTINCT FROM row_b ->> field) AS differing ON true
        WHERE t.is_shown
        UNION ALL
        SELECT kind || 's', 'renamed', CASE kind WHEN 'applicant' THEN value END,
               CASE kind WHEN 'program' THEN value END, 'name', key, value
        FROM unnest('{applicant, program}'::text[]) AS kind,
             jsonb_each_text(matchday_private.renames_between(a, b, kind))
        WHERE key <> value
    ) AS difference (input_table, change, applicant, program, detail, value_a, value_b)
    ORDER BY input_table COLLATE "C", applicant COLLATE "C", program COLLATE "C", detail COLLATE "C";
END $$;


COMMENT ON FUNCTION matchday.compare_input(run_a bigint, run_b bigint) IS 'What differs between the input of two runs, with a row for each value: who joined or left, which rows were added, removed or changed, and which names were changed. Answers are not input; matchday.timeline has those.';


CREATE FUNCTION matchday.copy_round(run_id bigint, new_round text) RETURNS text
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
    copied matchday.input_tables;
BEGIN
    PERFORM matchday_private.require_grants();
    -- Lock the run, so that a purge cannot remove it or its frozen input during the copy.
    PERFORM FROM matchday_private.runs r WHERE r.run_id = run.run_id AND input_id IS NOT NULL FOR KEY SHARE;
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
    INSERT INTO matchday.guaranteed_seats
    SELECT new_round, applicant, held FROM matchday_private.holds_of(run.snapshot_id)
    WHERE held IS NOT NULL;
    INSERT INTO matchday.guaranteed_reserves
    SELECT new_round, applicant, reserve FROM matchday_private.holds_of(run.snapshot_id)
    WHERE held IS NOT NULL AND (SELECT matchday_private.has_rule(run, 'reserves'));
    FOR copied IN SELECT * FROM matchday.input_tables WHERE kind IN ('rule', 'wording') LOOP
        EXECUTE format('INSERT INTO matchday.%I (round, %s) SELECT $1, %2$s FROM matchday.run_%1$s WHERE run_id = $2',
                       copied.name, array_to_string(copied.columns, ', ')) USING new_round, run.run_id;
    END LOOP;
    INSERT INTO matchday.closed_programs
    SELECT new_round, program FROM matchday_private.frozen_earlier_closures WHERE rule_set_id = run.rule_set_id
    ON CONFLICT DO NOTHING;
    -- Choices that were given up are left out.
    INSERT INTO matchday.applicant_preferences
    SELECT new_round, applicant, program, rank
    FROM (SELECT applicant, held, accepted OR withdrawn AS has_left, given_up,
                 unnest(programs) AS program, unnest(ranks) AS rank
          FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
          FULL JOIN matchday_private.holds_of(run.snapshot_id) AS holds
              USING (applicant)) AS entry
    WHERE program = held OR (has_left OR program = ANY (given_up)) IS NOT TRUE;
    IF EXISTS (SELECT FROM matchday_private.frozen_applicants
               WHERE input_id = run.input_id AND lottery_number IS NOT NULL) THEN
        INSERT INTO matchday.applicants
        SELECT new_round, applicant, lottery_number FROM matchday_private.frozen_applicants
        WHERE input_id = run.input_id AND lottery_number IS NOT NULL;
    ELSE
        INSERT INTO matchday.applicants (round, applicant)
        SELECT new_round, applicant FROM (
            SELECT applicant FROM matchday_private.frozen_applicants WHERE input_id = run.input_id
            EXCEPT SELECT applicant FROM matchday.applicant_preferences WHERE round = new_round COLLATE "C"
        ) AS without_choices;
    END IF;
    INSERT INTO matchday.program_preferences
    SELECT new_round, program, unnest(applicants), unnest(ranks)
    FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    RETURN new_round;
END $_$;


COMMENT ON FUNCTION matchday.copy_round(run_id bigint, new_round text) IS 'Makes a new, editable round from a run''s frozen input and seed, for corrections and what-ifs. Held seats become guaranteed seats, and choices that were given up are left out. Returns its name.';


CREATE FUNCTION matchday.delete_round(round text) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    named constant text COLLATE "C" := round;
    erased bigint[];
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('delete_round');
    PERFORM matchday_private.take_locks(named, NULL, ARRAY['round, to delete it', 'schedule']);
    IF NOT EXISTS (SELECT FROM matchday.rounds r WHERE r.round = named) THEN
        RAISE no_data_found USING MESSAGE = format(
            'round %L does not exist; matchday.rounds lists those that do', named);
    END IF;
    erased := ARRAY(SELECT run_id FROM matchday_private.runs r WHERE r.round = named ORDER BY 1);
    INSERT INTO matchday_private.erasures (erased_by, login, action, round, run_ids)
    VALUES (matchday_private.caller(), session_user, 'delete_round', named, erased);
    PERFORM matchday_private.erase_season(named);
    PERFORM matchday_private.erase_runs(erased);
    DELETE FROM matchday.rounds r WHERE r.round = named;
    PERFORM matchday_private.erase_orphans();
    RETURN cardinality(erased);
END $$;


COMMENT ON FUNCTION matchday.delete_round(round text) IS 'Removes a round with its input, schedule, offers, timeline and every run, published or not. Returns the number of runs. For the owner only.';


CREATE FUNCTION matchday.explain(run_id bigint, applicant text) RETURNS TABLE(program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    person constant text COLLATE "C" := applicant;
    in_season constant boolean := run.snapshot_id IS NOT NULL OR run.method = 'waitlist';
BEGIN
    PERFORM matchday_private.require_grants();
    IF NOT EXISTS (SELECT FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, person))
    THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in run %s; names are matched exactly, and matchday.run_applicants lists them',
            person, run_id);
    END IF;
    RETURN QUERY
    SELECT e.program, e.applicant_rank, e.program_rank, e.cutoff, e.outcome, concat_ws(' ', e.reason,
           CASE WHEN in_season AND e.outcome IN ('no_seats', 'seats_held', 'below_cutoff', 'lost_tie') THEN (
               SELECT person || ' was at ' || string_agg(
                          matchday_private.position_in_words(reserve, position), ', and ' ORDER BY reserve) || '.'
               FROM matchday_private.waitlists w
               WHERE (w.attempt_id, w.program, w.applicant) = (run.attempt_id, e.program, person)) END)
    FROM matchday_private.explain_choices(run, person, with_all_figures => true) AS e;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(person);
    END IF;
END $$;


COMMENT ON FUNCTION matchday.explain(run_id bigint, applicant text) IS 'One row for each of an applicant''s choices, with a reason for the office; matchday.standing has the one for the family. Outcomes: placed, placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie, seats_held, declined, withdrawn, closed.';


CREATE FUNCTION matchday.extend_offer(round text, applicant text, respond_by timestamp with time zone, note text DEFAULT NULL::text) RETURNS timestamp with time zone
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    remark constant text COLLATE "C" := matchday_private.checked_note(note);
    offer matchday_private.offers := matchday_private.begin_answer('extend_offer', named, person);
    prior constant jsonb := matchday_private.applicant_record(named, person);
    summary constant text COLLATE "C" := matchday_private.offer_summary(named, person);
    deadline constant timestamptz := matchday_private.checked_deadline(named, respond_by, summary);
BEGIN
    IF offer.state IS DISTINCT FROM 'open' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'only an open offer has a deadline to move; after an expiry, use matchday.reopen_offers, '
            'matchday.reinstate or matchday.offer_by_hand. %s', summary);
    ELSIF offer.respond_by IS DISTINCT FROM deadline THEN
        UPDATE matchday_private.offers SET respond_by = deadline WHERE offer_id = offer.offer_id RETURNING * INTO offer;
        PERFORM matchday_private.record_event(named, person, 'extended', offer, remark, prior);
        PERFORM matchday_private.report_deadline(named, deadline);
    END IF;
    RETURN deadline;
END $$;


COMMENT ON FUNCTION matchday.extend_offer(round text, applicant text, respond_by timestamp with time zone, note text) IS 'Moves the deadline of an open offer, or with NULL removes it. Returns the new deadline.';


CREATE FUNCTION matchday.leave_list(round text, applicant text, program text, note text DEFAULT NULL::text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    wanted constant text COLLATE "C" := program;
    remark constant text COLLATE "C" := matchday_private.checked_note(note);
    subject matchday_private.offers;
    prior jsonb;
BEGIN
    PERFORM matchday_private.begin_answer('leave_list', named, person, could_overtake => true);
    IF EXISTS (SELECT FROM matchday_private.taken_seats
               WHERE (round, applicant, program) = (named, person, wanted)) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            '%L has a seat at %L, and is not waiting for it; to give it up, decline its offer or withdraw. %s',
            person, wanted, matchday_private.offer_summary(named, person));
    ELSIF EXISTS (SELECT FROM matchday_private.applicant_states
                  WHERE (round, applicant) = (named, person)
                    AND (withdrawn_at IS NOT NULL OR wanted = ANY (given_up))) THEN
        RETURN false;
    ELSIF matchday_private.choice_rank(named, person, wanted) = 'Infinity' AND NOT EXISTS (
        SELECT FROM matchday_private.live_waitlists WHERE (round, applicant, program) = (named, person, wanted)
    ) THEN
        RAISE no_data_found USING MESSAGE = format(
            '%L is not one of the choices of %L; names are matched exactly. %s',
            left(wanted, 200), person, matchday_private.offer_summary(named, person));
    END IF;
    prior := matchday_private.applicant_record(named, person);
    UPDATE matchday_private.applicant_states SET given_up = given_up || wanted
    WHERE (round, applicant) = (named, person);
    subject.program := wanted;
    PERFORM matchday_private.record_event(named, person, 'left_list', subject, remark, prior);
    PERFORM matchday_private.announce_correction();
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.leave_list(round text, applicant text, program text, note text) IS 'Gives up one choice, other than the held seat, with immediate effect. Returns false, and changes nothing, if that choice has been given up already.';


CREATE FUNCTION matchday.make_offers(run_id bigint, respond_by timestamp with time zone DEFAULT NULL::timestamp with time zone) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    deadline constant timestamptz := matchday_private.checked_deadline(run.round, respond_by, 'No offer was made');
    outcome record;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('make_offers');
    IF NOT matchday_private.was_offered(run.run_id) THEN
        -- These checks take longest, so they are done before taking the lock that blocks answers.
        PERFORM matchday_private.require_verified(run);
        IF run.method <> 'waitlist' OR NOT matchday_private.has_offers(run.round) THEN
            PERFORM matchday_private.raise_warnings(run);
        END IF;
        PERFORM matchday_private.warn_of_offers(run);
        PERFORM matchday_private.lock_round(run.round);
    END IF;
    IF matchday_private.was_offered(run.run_id) THEN
        RAISE NOTICE 'the offers of run % have been made already, so their deadline is unchanged; '
                     'matchday.reopen_offers can move it', run_id;
        RETURN 0;
    END IF;
    UPDATE matchday_private.schedules SET offers_withheld = NULL WHERE round = run.round;
    outcome := matchday_private.offer_run(run, deadline, matchday_private.caller(), session_user);
    IF outcome.refusal IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = outcome.refusal
            || '. Nothing has changed; submit the round again, and make the offers of that run';
    END IF;
    PERFORM matchday_private.report_deadline(run.round, deadline);
    RETURN outcome.made;
END $$;


COMMENT ON FUNCTION matchday.make_offers(run_id bigint, respond_by timestamp with time zone) IS 'Verifies and publishes a run, and offers each place that is not already a standing offer. Returns the number of offers, or 0 if called again. Warns of what check_offers finds. Refuses a run that later answers, offers or corrections have made out of date.';


CREATE FUNCTION matchday.offer_automatically(round text, respond_within interval DEFAULT NULL::interval, enabled boolean DEFAULT true) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


COMMENT ON FUNCTION matchday.offer_automatically(round text, respond_within interval, enabled boolean) IS 'From now on, each scheduled waitlist run of the round makes its own offers, with this long to answer. A round''s first offers are always made by a person.';


CREATE FUNCTION matchday.offer_by_hand(round text, applicant text, program text, note text) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $_$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    wanted constant text COLLATE "C" := program;
    reason constant text COLLATE "C" := matchday_private.checked_note(note);
    offer matchday_private.offers;
    hold matchday_private.holds;
    best text COLLATE "C";
    prior jsonb;
    problem text;
    ahead text[];
    seat_reserve text COLLATE "C";
BEGIN
    offer := matchday_private.begin_applicant_correction('offer_by_hand', named, person);
    SELECT * INTO hold FROM matchday_private.holds WHERE (round, applicant) = (named, person);
    -- Published places count here too, because they become promises if this is the round's first offer.
    best := (SELECT program FROM matchday_private.taken_seats WHERE (round, applicant) = (named, person)
             ORDER BY matchday_private.choice_rank(named, person, program) LIMIT 1);
    problem := CASE
        WHEN coalesce(reason, '') !~ '\S' THEN 'the note is blank; say why this offer is made'
        WHEN NOT EXISTS (SELECT FROM matchday.programs WHERE (round, program) = (named, wanted))
        THEN format('program %L is not in round %L; matchday.programs lists those that are', wanted, named)
        WHEN EXISTS (SELECT FROM matchday.closed_programs WHERE (round, program) = (named, wanted))
        THEN format('program %L is closed; to open it, delete its row of matchday.closed_programs', wanted)
        WHEN EXISTS (SELECT FROM matchday_private.official_closures WHERE (round, program) = (named, wanted))
        THEN format('program %L was closed for having too few applicants; to open it, delete its row of '
                    'matchday.minimum_intakes', wanted)
        WHEN hold.withdrawn THEN format('%L cannot be offered a seat; call matchday.reinstate first', person)
        WHEN matchday_private.choice_rank(named, person, best) < matchday_private.choice_rank(named, person, wanted)
        THEN format('an offer at %L would take the seat at %L from %L, whose list ranks it higher; '
                    'if the family now prefers %1$L, change their list first', wanted, best, person)
        ELSE (SELECT format('%L is in another turn than %L, which %L has chosen; change their list first',
                            wanted, program, person)
              FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
               AND matchday_private.turn_of(named, program) <> matchday_private.turn_of(named, wanted)
              ORDER BY program LIMIT 1)
    END;
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem || '. ' || matchday_private.offer_summary(named, person);
    ELSIF wanted IN (offer.program, hold.retained) THEN
        RAISE NOTICE 'nothing has changed. %', matchday_private.offer_summary(named, person);
        RETURN (SELECT offer_id FROM matchday_private.offers
                WHERE (round, applicant, program) = (named, person, wanted) AND stands);
    END IF;

    prior := matchday_private.applicant_record(named, person);
    ahead := ARRAY(
        SELECT applicant FROM matchday.current_waitlists w
        WHERE (round, program) = (named, wanted)
          AND matchday_private.rank_today(named, w.applicant, wanted)
              < (SELECT coalesce(matchday_private.rank_today(named, person, wanted), '{Infinity}'))
        ORDER BY position);
    UPDATE matchday_private.applicant_states SET given_up = array_remove(given_up, wanted)
    WHERE (round, applicant) = (named, person);
    IF EXISTS (SELECT FROM matchday.reserves WHERE (round, program) = (named, wanted)) THEN
        seat_reserve := matchday_private.reserve_for(named, person, wanted);
    END IF;
    PERFORM matchday_private.issue_offers(named, ARRAY[person], ARRAY[wanted], ARRAY[seat_reserve], NULL, NULL,
        matchday_private.caller() COLLATE "C", session_user, reason, ahead COLLATE "C", prior);
    PERFORM matchday_private.update_departures(named, ARRAY[person]);
    IF cardinality(ahead) > 0 THEN
        RAISE NOTICE 'this offer passes over % on the waiting list; matchday.timeline names them', cardinality(ahead);
    END IF;
    RETURN (SELECT max(offer_id) FROM matchday_private.offers WHERE (round, applicant) = (named, person));
END $_$;


COMMENT ON FUNCTION matchday.offer_by_hand(round text, applicant text, program text, note text) IS 'Offers a seat outside any run, even above capacity, in place of any offer that is no better. Records who made the offer, why, and whom it passes over. Returns the offer_id. The offer has no deadline until extend_offer gives it one.';


CREATE FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean DEFAULT false) RETURNS TABLE(applicant text, program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, full_cap text)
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
    closed constant text[] := matchday_private.closed_in(run);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    WITH choices AS MATERIALIZED (
        SELECT applicant, wanted AS program, program AS place, wanted_rank, matchday_private.settled_outcome(
                   wanted, wanted_rank, program, applicant_rank, accepted, withdrawn, given_up, retained, closed
               ) AS settled
        FROM (SELECT applicant, program, applicant_rank, accepted, withdrawn, given_up, retained,
                     unnest(ranks) AS wanted_rank,
                     unnest(programs || CASE WHEN program <> ALL (programs) THEN ARRAY[program] END) AS wanted
              FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
              JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS own USING (applicant)
              LEFT JOIN matchday_private.holds_of(run.snapshot_id) AS hold USING (applicant)
              WHERE program IS NULL OR only_unplaced IS NOT TRUE) AS entry
    ), pools AS MATERIALIZED ( -- without their lists, which the join would copy for each choice
        SELECT program, jsonb_populate_record(p, '{"holder_ranks": null, "programs": null}') AS own_pool
        FROM matchday_private.pools p WHERE run_id = run.run_id
    ), caps AS MATERIALIZED (
        SELECT unnest(programs) AS program, cap, jsonb_populate_record(
                   ROW(c.*)::matchday_private.pools, '{"holder_ranks": null, "programs": null}') AS cap_pool
        FROM matchday_private.cap_pools c WHERE run_id = run.run_id
    ), judged AS (
        SELECT applicant, choices.program, wanted_rank, rank, settled,
               CASE WHEN settled IS NULL AND caps.cap IS NOT NULL
                    THEN matchday_private.refusing_pool(own_pool, caps.cap_pool, rank, caps.cap = of_place.cap)
                    ELSE own_pool END AS pool
        FROM choices LEFT JOIN matchday_private.program_ranks_in(run) USING (applicant, program)
        JOIN pools USING (program) LEFT JOIN caps USING (program) LEFT JOIN caps of_place ON of_place.program = place
        OFFSET 0
    )
    SELECT applicant, program, wanted_rank, rank,
           CASE WHEN bool_and((pool).cutoff IS NOT NULL) FILTER (WHERE (pool).seats > 0)
                THEN max((pool).cutoff) FILTER (WHERE (pool).seats > 0) END,
           coalesce(settled, matchday_private.closest_outcome(array_agg(matchday_private.refusal_outcome(pool, rank)))),
           max((pool).cap)
    FROM judged
    WHERE (pool).reserve = '' OR EXISTS (
        SELECT FROM matchday_private.frozen_applicant_categories c
        WHERE (c.rule_set_id, c.applicant, c.category) = (run.rule_set_id, judged.applicant, (pool).reserve)
          AND coalesce(c.program, judged.program) = judged.program)
    GROUP BY applicant, wanted_rank, program, rank, settled ORDER BY applicant, wanted_rank, program;
END $$;


COMMENT ON FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean) IS 'The rows of explain for every applicant of a run, or only for the unplaced, without the reasons. full_cap names the shared cap that refused the applicant, if one did. In a damaged run, the outcome is NULL where none applies.';


CREATE FUNCTION matchday.preview_offers(run_id bigint) RETURNS TABLE(applicant text, held text, program text, effect text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_mergejoin TO 'off'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    WITH twins AS MATERIALIZED (
        SELECT * FROM matchday_private.twin_places(run)
    )
    SELECT * FROM (
        SELECT v.applicant, v.held, v.place, coalesce(v.verdict, 'skipped')
        FROM matchday_private.offer_verdicts(run) AS v
        WHERE (v.verdict <> 'slide' OR v.place IS DISTINCT FROM v.held)
          AND (v.verdict IN ('takes_seat', 'left_lists') OR v.applicant NOT IN (SELECT t.applicant FROM twins t))
        UNION ALL SELECT *, 'offer' FROM twins
    ) AS effects WHERE NOT matchday_private.was_offered(run.run_id);
END $$;


COMMENT ON FUNCTION matchday.preview_offers(run_id bigint) IS 'What make_offers would do now, for each applicant concerned. The effect is offer; skipped, if the applicant has since given the place up; or takes_seat or left_lists, for which make_offers would refuse the run. It does not check that programs have room.';


SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE matchday_private.publications (
    publication_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    run_id bigint NOT NULL,
    published_by text NOT NULL,
    published_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    login text,
    recalled_at timestamp with time zone
);


CREATE VIEW matchday.publications AS
 SELECT publications.round,
    publications.run_id,
    publications.published_by,
    publications.published_at,
    COALESCE(publications.recalled_at, min(publications.published_at) FILTER (WHERE (publications.recalled_at IS NULL)) OVER later) AS superseded_at,
    ((publications.recalled_at IS NULL) AND (count(*) FILTER (WHERE (publications.recalled_at IS NULL)) OVER later = 0)) AS is_current,
    publications.login,
    publications.recalled_at
   FROM matchday_private.publications
  WINDOW later AS (PARTITION BY publications.round ORDER BY publications.publication_id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);


COMMENT ON VIEW matchday.publications IS 'Who published which run, and when. The latest of a round that was not recalled is its official result.';


CREATE FUNCTION matchday.publish(run_id bigint) RETURNS matchday.publications
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    correction text;
BEGIN
    PERFORM matchday_private.require_grants();
    -- Verifying takes longest, so it is done before taking the lock that blocks answers.
    IF NOT matchday_private.has_offers(run.round) THEN
        PERFORM matchday_private.require_verified(run);
        PERFORM matchday_private.raise_warnings(run);
    END IF;
    PERFORM matchday_private.lock_round(run.round);
    IF matchday_private.has_offers(run.round) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'round %L has offers, which a published result must keep; call matchday.make_offers(%s) instead',
            run.round, run_id);
    END IF;
    correction := matchday_private.overtaking_correction(run);
    IF correction IS NOT NULL AND run.run_id NOT IN (SELECT o.run_id FROM matchday_private.official_runs o) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s no longer fits round %L: %s; submit the round again', run_id, run.round, correction);
    END IF;
    -- Under a stricter isolation level, the snapshot could miss a later withdrawal. Inserting these rows raises a
    -- serialization failure in that case.
    INSERT INTO matchday_private.applicant_states (round, applicant)
    SELECT run.round, applicant FROM matchday_private.waits
    WHERE attempt_id = run.attempt_id AND current_setting('transaction_isolation') <> 'read committed'
    ON CONFLICT DO NOTHING;
    PERFORM matchday_private.make_official(run, matchday_private.caller(), session_user,
        ARRAY(SELECT applicant FROM matchday_private.applicant_states WHERE round = run.round));
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $$;


COMMENT ON FUNCTION matchday.publish(run_id bigint) IS 'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one. In a round with offers, use make_offers.';


CREATE FUNCTION matchday.purge(older_than interval) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    horizon constant timestamptz := clock_timestamp() - older_than;
    locked text[];
    erased bigint[];
BEGIN
    PERFORM matchday_private.require_grants();
    IF older_than IS NULL OR older_than < '0' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'older_than is %L; give an age such as ''90 days''', older_than);
    END IF;
    PERFORM matchday_private.require_read_committed('purge');
    locked := ARRAY(SELECT round FROM matchday.rounds
                  WHERE round IN (SELECT round FROM matchday_private.runs WHERE finished_at < horizon)
                  ORDER BY round FOR UPDATE);
    erased := ARRAY(SELECT run_id FROM matchday_private.runs WHERE round = ANY (locked) AND finished_at < horizon
                    EXCEPT SELECT run_id FROM matchday_private.publications ORDER BY 1);
    PERFORM matchday_private.erase_runs(erased);
    PERFORM matchday_private.erase_orphans();
    INSERT INTO matchday_private.erasures (erased_by, login, action, older_than, run_ids)
    VALUES (matchday_private.caller(), session_user, 'purge', older_than, erased);
    RETURN cardinality(erased);
END $$;


COMMENT ON FUNCTION matchday.purge(older_than interval) IS 'Removes runs that ended longer ago than this and were never published, and frozen input that no run uses. Returns the number of runs. For the owner only.';


CREATE FUNCTION matchday.recall_offers(run_id bigint, note text) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET work_mem TO '64MB'
    AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    moment timestamptz;
    recalled bigint[];
    still_given_up bigint[];
    restored bigint[];
    offered timestamptz;
    room_before jsonb;
    overbooked record;
BEGIN
    PERFORM matchday_private.begin_correction('recall_offers', run.round);
    IF matchday_private.was_recalled(run) THEN
        RETURN 0;
    END IF;
    PERFORM matchday_private.require_offered(run);
    IF NOT EXISTS (SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id)) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'later offers are built on those of run %s. As things stand, %s; recall the later runs first, '
            'starting with that one',
            run.run_id, matchday_private.what_is_official(run.round));
    END IF;
    moment := clock_timestamp();
    restored := matchday_private.replaced_by_run(run);
    offered := (SELECT min(offered_at) FROM matchday_private.offers WHERE (round, run_id) = (run.round, run.run_id));
    room_before := (SELECT jsonb_object_agg(program, room) FROM matchday_private.given_back_since(run, offered));
    SELECT coalesce(array_agg(offer_id), '{}'), array_agg(offer_id) FILTER (WHERE CASE WHEN gave_up IS NOT NULL THEN (
               SELECT o.program = ANY (given_up) FROM matchday_private.applicant_states s
               WHERE (s.round, s.applicant) = (o.round, o.applicant)) END)
    INTO recalled, still_given_up FROM matchday_private.offers o WHERE (round, run_id) = (run.round, run.run_id);

    PERFORM matchday_private.give_back_choices(ARRAY(
        SELECT offer_id FROM matchday_private.offers WHERE offer_id = ANY (recalled) AND gave_up IS NOT NULL));
    -- Set aside the answers that families gave to these offers. That excludes an acceptance that only carried over,
    -- which has the same time as its offer, and a decline that reinstate has cancelled.
    UPDATE matchday_private.offers
    SET is_set_aside = changed_at <> offered_at AND state IN ('accepted', 'accepted_waiting')
                       OR state = 'declined' AND offer_id IN (SELECT unnest(still_given_up)),
        former_state = state, former_changed_at = changed_at, state = 'recalled', changed_at = moment, gave_up = NULL
    WHERE offer_id = ANY (recalled);
    PERFORM matchday_private.record_for_offers(recalled, 'recalled', reason);

    -- If a restored offer's deadline has passed while it was replaced, the family gets the same length of time again.
    UPDATE matchday_private.offers
    SET state = former_state, changed_at = former_changed_at, restored_at = moment,
        respond_by = CASE WHEN former_state = 'open' AND respond_by < moment THEN moment + (respond_by - offered_at)
                          ELSE respond_by END
    WHERE offer_id = ANY (restored);
    PERFORM matchday_private.settle_moves(
        run.round, ARRAY(SELECT applicant FROM matchday_private.offers WHERE round = run.round AND stands AND is_move));
    PERFORM matchday_private.record_for_offers(restored, 'restored', reason);
    PERFORM matchday_private.slide_back(run);

    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.publications SET recalled_at = moment WHERE run_id = run.run_id;
    PERFORM set_config('matchday.erasing', 'off', true);
    DELETE FROM matchday_private.offered_runs WHERE run_id = run.run_id;
    SELECT * INTO overbooked FROM matchday_private.given_back_since(run, offered)
    WHERE room < least(0, (room_before ->> program)::bigint) ORDER BY program LIMIT 1;
    IF FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'recalling run %s would promise a seat at %L twice: the run freed it, and it has since been given back to '
            '%L. Nothing has changed; first take that seat back with matchday.rescind, or raise the capacity or cap',
            run.run_id, overbooked.program, overbooked.applicant);
    END IF;
    PERFORM matchday_private.record_correction(run.round, 'offers_recalled', reason, NULL, run.run_id);
    PERFORM matchday_private.refresh_official_renames(run.round);
    DELETE FROM matchday_private.departures WHERE round = run.round;
    PERFORM matchday_private.update_departures(run.round, ARRAY(
        SELECT DISTINCT applicant FROM matchday_private.official_waitlists WHERE round = run.round));

    IF run.seed <> coalesce((SELECT seed FROM matchday_private.official_runs WHERE round = run.round AND made_offers),
                            (SELECT seed FROM matchday.rounds WHERE round = run.round)) THEN
        RAISE NOTICE 'to keep the draw of run %, submit the next with seed => %', run.run_id, quote_literal(run.seed);
    END IF;
    RETURN cardinality(recalled);
END $$;


COMMENT ON FUNCTION matchday.recall_offers(run_id bigint, note text) IS 'Takes back every offer of the official run, and makes the run before it official again. Each answer is set aside, and applies again if the next offers give the same seat. Withdrawals remain in force. Returns the number of offers.';


CREATE FUNCTION matchday.reinstate(round text, applicant text, note text DEFAULT NULL::text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    remark constant text COLLATE "C" := matchday_private.checked_note(note);
    lost text[] COLLATE "C";
BEGIN
    PERFORM matchday_private.begin_answer('reinstate', named, person);
    UPDATE matchday_private.applicant_states SET withdrawn_at = NULL, given_up = '{}'
    WHERE (round, applicant) = (named, person) AND (withdrawn_at IS NOT NULL OR given_up <> '{}')
    RETURNING forfeited INTO lost;
    IF NOT FOUND THEN
        RETURN false;
    END IF;
    PERFORM matchday_private.record_event(named, person, 'reinstated', NULL, remark, NULL);
    -- Reinstating also cancels a decline that was set aside by a recall.
    UPDATE matchday_private.offers SET is_set_aside = false
    WHERE (round, applicant) = (named, person) AND is_set_aside AND former_state = 'declined';
    IF lost <> '{}' THEN
        RAISE NOTICE 'the guaranteed seat at % stays given up; matchday.offer_by_hand can offer it again',
            quote_literal(lost[cardinality(lost)]);
    END IF;
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.reinstate(round text, applicant text, note text) IS 'Undoes declines, expiries, leaving lists and withdrawal. The applicant is back on their lists from the next run, but gets no seat back. Returns false, and changes nothing, if there was nothing to undo.';


CREATE FUNCTION matchday.rename_applicant(round text, old text, new text, note text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    former constant text COLLATE "C" := old;
    person constant text COLLATE "C" := new;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
BEGIN
    PERFORM matchday_private.begin_correction('rename_applicant', named);
    IF NOT matchday_private.rename_input(named, 'applicant', former, person) THEN
        RETURN false;
    END IF;
    UPDATE matchday_private.offers SET applicant = person WHERE (round, applicant) = (named, former);
    -- A call that changed nothing may have left an empty row under the new name.
    DELETE FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person);
    UPDATE matchday_private.applicant_states SET applicant = person WHERE (round, applicant) = (named, former);
    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.timeline SET applicant = person WHERE (round, applicant) = (named, former);
    UPDATE matchday_private.timeline SET passed_over = array_replace(passed_over, former, person)
    WHERE round = named AND former = ANY (passed_over);
    PERFORM set_config('matchday.erasing', 'off', true);

    INSERT INTO matchday_private.timeline (round, applicant, event, old_name, recorded_by, login, note)
    VALUES (named, person, 'renamed', former, matchday_private.caller(), session_user, reason);
    PERFORM matchday_private.record_correction(named, 'applicant_renamed', reason, person, former => former);
    PERFORM matchday_private.refresh_official_renames(named);
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.rename_applicant(round text, old text, new text, note text) IS 'Moves an applicant''s input, offers and answers to a new name. They keep their place in the draw, and stored runs keep the old name. Returns whether anything changed.';


CREATE FUNCTION matchday.rename_program(round text, old text, new text, note text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    former constant text COLLATE "C" := old;
    wanted constant text COLLATE "C" := new;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    list text;
BEGIN
    PERFORM matchday_private.begin_correction('rename_program', named);
    IF NOT matchday_private.rename_input(named, 'program', former, wanted) THEN
        RETURN false;
    END IF;
    UPDATE matchday_private.offers
    SET program = CASE program WHEN former THEN wanted ELSE program END,
        gave_up = array_replace(gave_up, former, wanted)
    WHERE round = named AND former = ANY (gave_up || program);
    UPDATE matchday_private.applicant_states
    SET given_up = array_replace(given_up, former, wanted), forfeited = array_replace(forfeited, former, wanted)
    WHERE round = named AND former = ANY (given_up || forfeited);
    UPDATE matchday_private.departures SET program = wanted WHERE (round, program) = (named, former);
    PERFORM set_config('matchday.erasing', 'on', true);
    UPDATE matchday_private.timeline SET program = wanted WHERE (round, program) = (named, former);
    FOREACH list IN ARRAY '{given_up, forfeited}'::text[] LOOP
        UPDATE matchday_private.timeline
        SET before = jsonb_set(before, ARRAY[list], to_jsonb(array_replace(
            ARRAY(SELECT jsonb_array_elements_text(before -> list)), former, wanted)))
        WHERE round = named AND before -> list ? former;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);

    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, old_name, recorded_by, login, note)
    SELECT named, applicant, 'renamed', offer_id, wanted, former, matchday_private.caller(), session_user, reason
    FROM matchday_private.offers WHERE (round, program) = (named, wanted) AND stands ORDER BY offer_id;
    PERFORM matchday_private.record_correction(named, 'program_renamed', reason, wanted, former => former);
    PERFORM matchday_private.refresh_official_renames(named);
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.rename_program(round text, old text, new text, note text) IS 'Moves a program''s input, offers and answers to a new name. Stored runs keep the old one. Returns whether anything changed.';


CREATE FUNCTION matchday.reopen_offers(run_id bigint, respond_by timestamp with time zone, note text, applicant text DEFAULT NULL::text) RETURNS integer
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    person constant text COLLATE "C" := applicant;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    deadline constant timestamptz := matchday_private.checked_deadline(run.round, respond_by, 'Nothing has changed');
    extended bigint[];
    expired bigint[];
    reopened bigint[];
    refused text[];
BEGIN
    PERFORM matchday_private.begin_correction('reopen_offers', run.round);
    PERFORM matchday_private.require_offered(run);
    IF person IS NOT NULL THEN
        PERFORM matchday_private.require_applicant(run.round, person);
        IF NOT EXISTS (SELECT FROM matchday_private.offers
                       WHERE (round, applicant, run_id) = (run.round, person, run.run_id)
                         AND state IN ('open', 'expired')) THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'run %s has no open or expired offer to %L. %s', run.run_id, person,
                matchday_private.offer_summary(run.round, person));
        END IF;
    END IF;
    SELECT coalesce(array_agg(offer_id) FILTER (WHERE state = 'open' AND respond_by IS DISTINCT FROM deadline), '{}'),
           array_agg(offer_id) FILTER (WHERE state = 'expired')
    INTO extended, expired FROM matchday_private.offers
    WHERE (round, run_id) = (run.round, run.run_id) AND applicant = coalesce(person, applicant);
    reopened := matchday_private.reopenable_offers(run, expired);
    refused := ARRAY(SELECT quote_literal(applicant) FROM matchday_private.offers
                     WHERE offer_id = ANY (ARRAY(SELECT unnest(expired) EXCEPT SELECT unnest(reopened))) ORDER BY 1);
    IF refused <> '{}' THEN
        RAISE NOTICE '% could not be reopened, as the seat has gone, or the applicant has withdrawn or had another '
                     'offer: %. matchday.offer_by_hand can give a seat', cardinality(refused),
            array_to_string(refused[:10], ', ') || CASE WHEN cardinality(refused) > 10 THEN ' and more' ELSE '' END;
    END IF;
    IF extended = '{}' AND reopened = '{}' THEN
        RETURN 0;
    END IF;

    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, respond_by, recorded_by, login, note, before)
    SELECT round, applicant, 'extended', offer_id, program, deadline, matchday_private.caller(), session_user, reason,
           matchday_private.applicant_record(round, applicant)
    FROM matchday_private.offers WHERE offer_id = ANY (extended);
    UPDATE matchday_private.offers SET respond_by = deadline WHERE offer_id = ANY (extended);
    PERFORM matchday_private.give_back_choices(reopened);
    UPDATE matchday_private.offers
    SET state = 'open', respond_by = deadline, gave_up = NULL, changed_at = offered_at, restored_at = clock_timestamp()
    WHERE offer_id = ANY (reopened);
    PERFORM matchday_private.record_for_offers(reopened, 'reopened', reason);
    PERFORM matchday_private.update_departures(
        run.round, ARRAY(SELECT applicant FROM matchday_private.offers WHERE offer_id = ANY (reopened)));
    PERFORM matchday_private.record_correction(run.round, 'offers_reopened', reason, NULL, run.run_id);
    PERFORM matchday_private.report_deadline(run.round, deadline);
    RETURN cardinality(extended) + cardinality(reopened);
END $$;


COMMENT ON FUNCTION matchday.reopen_offers(run_id bigint, respond_by timestamp with time zone, note text, applicant text) IS 'Gives a run''s open offers, or one applicant''s, a new deadline, and reopens its expired offers whose seats are still free. Returns the number of offers changed, with a notice of any that it could not reopen.';


CREATE FUNCTION matchday.rescind(round text, applicant text, note text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    offer constant matchday_private.offers := matchday_private.begin_applicant_correction('rescind', named, person);
    prior constant jsonb := matchday_private.applicant_record(named, person);
    latest constant matchday_private.timeline := matchday_private.latest_event(named, person);
BEGIN
    -- Repeating the call must change nothing, even if moves need consent and the applicant still has a second offer.
    IF latest.event = 'rescinded' AND (offer.offer_id IS NULL OR latest.note = reason) THEN
        RETURN false;
    ELSIF offer.offer_id IS NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE =
            'there is no standing offer to take back. ' || matchday_private.offer_summary(named, person);
    END IF;
    UPDATE matchday_private.offers SET state = 'rescinded', changed_at = clock_timestamp()
    WHERE offer_id = offer.offer_id;
    PERFORM matchday_private.record_event(named, person, 'rescinded', offer, reason, prior);
    PERFORM matchday_private.record_correction(named, 'rescinded', reason, person);
    IF EXISTS (SELECT FROM matchday_private.holds WHERE (round, applicant, held) = (named, person, offer.program)) THEN
        RAISE NOTICE '% is guaranteed a seat at %, and will be offered it again unless you delete that row of '
                     'matchday.guaranteed_seats', quote_literal(person), quote_literal(offer.program);
    END IF;
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.rescind(round text, applicant text, note text) IS 'Takes back an applicant''s standing offer. The applicant keeps any guaranteed seat. From the next run they are on all their lists again, including this program''s, so correct their rank first. Returns whether anything changed.';


CREATE FUNCTION matchday.respond(round text, applicant text, program text, answer text, note text DEFAULT NULL::text) RETURNS text
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    wanted constant text COLLATE "C" := program;
    remark constant text COLLATE "C" := matchday_private.checked_note(note);
    new_state constant text COLLATE "C" := CASE answer COLLATE "C"
        WHEN 'accept' THEN 'accepted' WHEN 'accept_and_wait' THEN 'accepted_waiting' WHEN 'decline' THEN 'declined' END;
    could_overtake constant boolean := new_state = 'accepted' OR new_state = 'accepted_waiting' AND EXISTS (
        SELECT FROM matchday.season_rules r WHERE r.round = named AND moves_need_consent);
    newest constant matchday_private.offers := matchday_private.begin_answer('respond', named, person, could_overtake);
    offer matchday_private.offers := newest;
    moment timestamptz;
    prior jsonb;
BEGIN
    IF newest.is_move AND newest.program <> wanted THEN
        SELECT * INTO offer FROM matchday_private.offers o
        WHERE (o.round, o.applicant) = (named, person) AND stands AND NOT is_move;
    END IF;
    IF new_state IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'answer %L is unknown; use ''accept'', ''accept_and_wait'' or ''decline''. %s',
            left(answer, 60), matchday_private.offer_summary(named, person));
    ELSIF (offer.program = wanted) IS NOT TRUE THEN
        RETURN matchday_private.answer_past_offer(named, person, wanted, new_state);
    ELSIF offer.state = new_state THEN
        RETURN new_state;
    END IF;

    moment := clock_timestamp();
    prior := matchday_private.applicant_record(named, person);
    IF new_state = 'declined' THEN
        PERFORM matchday_private.give_up(ARRAY[offer.offer_id], new_state);
    ELSE
        PERFORM matchday_private.accept_offers(
            ARRAY[offer.offer_id], new_state, moment, matchday_private.caller(), session_user);
    END IF;
    IF new_state = 'accepted' AND offer.offer_id <> newest.offer_id THEN
        PERFORM matchday_private.give_up(ARRAY[newest.offer_id], 'declined');
        PERFORM matchday_private.record_event(named, person, 'declined', newest,
            'They accepted their earlier place outright, which gives up this higher choice.', NULL, moment);
    END IF;
    PERFORM matchday_private.record_event(named, person, new_state, offer, remark, prior, moment);
    RETURN new_state;
END $$;


COMMENT ON FUNCTION matchday.respond(round text, applicant text, program text, answer text, note text) IS 'Answers the standing offer at a program with accept, accept_and_wait or decline, and returns its new state. The same answer again changes nothing.';


CREATE TABLE matchday_private.automatic_offers (
    round text NOT NULL COLLATE pg_catalog."C",
    respond_within interval,
    enabled_by text NOT NULL,
    login text NOT NULL
);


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
    snapshot_id bigint,
    rank_units jsonb,
    login text,
    unlisted text[] COLLATE pg_catalog."C",
    edition bytea,
    absent text[] COLLATE pg_catalog."C",
    rule_set_id bigint,
    row_counts jsonb,
    marks numeric,
    absent_programs text[] COLLATE pg_catalog."C",
    redrawn boolean,
    last_correction bigint,
    offered_run_id bigint,
    choice_sum bigint,
    least_choice_sum bigint,
    CONSTRAINT runs_check CHECK (((finished_at IS NULL) = (state = ANY (ARRAY['queued'::text, 'running'::text])))),
    CONSTRAINT runs_check1 CHECK (((attempt_id IS NOT NULL) = (state = ANY (ARRAY['running'::text, 'succeeded'::text])))),
    CONSTRAINT runs_check2 CHECK (((result_hash IS NOT NULL) = (state = 'succeeded'::text))),
    CONSTRAINT runs_state_check CHECK ((state = ANY (ARRAY['queued'::text, 'running'::text, 'succeeded'::text, 'failed'::text, 'cancelled'::text])))
);
ALTER TABLE ONLY matchday_private.runs ALTER COLUMN error SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.runs ALTER COLUMN unlisted SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.runs ALTER COLUMN absent SET STATISTICS 0;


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
    job_id bigint,
    offers_due boolean DEFAULT false NOT NULL,
    offers_job_id bigint,
    offers_withheld text,
    reruns integer DEFAULT 0 NOT NULL,
    acceptances_wait_until timestamp with time zone,
    login text,
    failures integer,
    trouble text,
    retry_at timestamp with time zone
);
ALTER TABLE ONLY matchday_private.schedules ALTER COLUMN offers_withheld SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.schedules ALTER COLUMN trouble SET STATISTICS 0;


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
    COALESCE(s.trouble, r.error) AS last_error,
    (a.round IS NOT NULL) AS offers_automatically,
    a.respond_within,
    s.offers_withheld,
    s.login
   FROM ((matchday_private.schedules s
     LEFT JOIN matchday_private.runs r ON ((r.run_id = s.last_run_id)))
     LEFT JOIN matchday_private.automatic_offers a ON ((a.round = s.round)));


COMMENT ON VIEW matchday.schedules IS 'Each round''s schedule, with its next and last run.';


COMMENT ON COLUMN matchday.schedules.method IS 'The method that was set. Once the round has offers, the schedule uses waitlist instead.';


COMMENT ON COLUMN matchday.schedules.next_run_at IS 'NULL once until has passed.';


COMMENT ON COLUMN matchday.schedules.overdue IS 'The next run is more than 30 seconds late: is a worker alive?';


COMMENT ON COLUMN matchday.schedules.last_error IS 'The error that is delaying the scheduled run or its offers, or else the last run''s error.';


COMMENT ON COLUMN matchday.schedules.offers_withheld IS 'Why the last run made no automatic offers. It is cleared when offers are next made.';


CREATE FUNCTION matchday.schedule(round text, at time without time zone, time_zone text DEFAULT 'UTC'::text, weekdays integer[] DEFAULT NULL::integer[], until date DEFAULT NULL::date, method text DEFAULT 'two_stage'::text, seed text DEFAULT NULL::text, proposals integer DEFAULT NULL::integer, effort bigint DEFAULT NULL::bigint, trace boolean DEFAULT false) RETURNS matchday.schedules
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    moment constant timestamptz := clock_timestamp();
    zone text COLLATE "C";
    problem constant text := CASE
        WHEN at IS NULL THEN 'at is NULL; give a time of day such as ''02:30'''
        WHEN weekdays = '{}' OR NOT weekdays <@ '{1,2,3,4,5,6,7}'
        THEN format('weekdays is %s; list days from 1 (Monday) to 7 (Sunday), or give NULL for every day', weekdays)
    END;
    s matchday_private.schedules;
    due_day date;
BEGIN
    PERFORM matchday_private.require_grants();
    zone := matchday_private.checked_zone(time_zone);
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem;
    END IF;
    -- Postgres drops the zone from a time value before this function sees it, so look for one in the statement's text.
    IF current_query() ~ '''\d?\d:\d\d(:\d\d)? *([+-]\d|Z''|[A-Za-z]{3})' THEN
        RAISE WARNING 'a zone within at is ignored: the schedule runs at % in %. Give the zone as time_zone', at, zone;
    END IF;
    PERFORM matchday_private.lock_against_deletion(named);
    SELECT * INTO s FROM matchday_private.schedules WHERE round = named AND next_run_at <= moment FOR UPDATE;
    IF FOUND THEN
        due_day := coalesce((SELECT max(day) FROM matchday_private.owed_days(s, moment) WHERE due <= moment),
                            s.last_day);
    END IF;
    INSERT INTO matchday_private.schedules (round, at, time_zone, weekdays, until, options, scheduled_by, login)
    VALUES (named, schedule.at, zone, schedule.weekdays, schedule.until,
            matchday_private.checked_options((method, seed, proposals, effort, trace)),
            matchday_private.caller(), session_user)
    ON CONFLICT (round) DO UPDATE SET (at, time_zone, weekdays, until, options, scheduled_by, login) = (
        excluded.at, excluded.time_zone, excluded.weekdays, excluded.until, excluded.options, excluded.scheduled_by,
        excluded.login)
    RETURNING * INTO s;
    -- A run that is due stays due, with the new options, and counts for its own day.
    IF due_day <= coalesce(s.until, 'infinity') THEN
        s.last_day := due_day;
    ELSE
        s.next_run_at := matchday_private.next_due(s, moment);
    END IF;
    IF s.next_run_at IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'until is %s, which leaves no day to run on; give a later date, or NULL', s.until);
    ELSIF s.next_run_at <= moment THEN
        RAISE NOTICE 'the run that was due at % is still to come', s.next_run_at;
    ELSIF (s.last_day + s.at) AT TIME ZONE zone > moment THEN
        RAISE NOTICE 'today has had its scheduled run, so the next is at %; for one more now, call matchday.submit',
            s.next_run_at;
    END IF;
    UPDATE matchday_private.schedules SET next_run_at = s.next_run_at, last_day = s.last_day WHERE round = named;
    RETURN (SELECT v FROM matchday.schedules v WHERE v.round = s.round);
END $$;


COMMENT ON FUNCTION matchday.schedule(round text, at time without time zone, time_zone text, weekdays integer[], until date, method text, seed text, proposals integer, effort bigint, trace boolean) IS 'Submits the round once each local day, replacing any earlier schedule. weekdays run from 1 (Monday) to 7; until is the last day. The other options are those of submit.';


CREATE FUNCTION matchday.standing(round text, applicant text) RETURNS TABLE(program text, outcome text, waitlist_position integer, reason text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $_$
#variable_conflict use_column
DECLARE
    most_sentences constant integer := 4;
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    zone constant text := matchday_private.zone_of(named);
    closing constant timestamptz := (SELECT lists_close_at FROM matchday.season_rules r WHERE r.round = named);
    closed constant text[] COLLATE "C" := ARRAY(SELECT c.program FROM matchday.closed_programs c WHERE c.round = named);
    has_minimums constant boolean := EXISTS (SELECT FROM matchday.minimum_intakes m WHERE m.round = named);
    official matchday_private.official_runs;
    run matchday_private.runs;
    hold matchday_private.holds;
    offer matchday_private.offers;
    own record;            -- the applicant's result in the official run
    seat text COLLATE "C"; -- the program of their current offer or published place
    corrected text[] COLLATE "C";
    choice record;
    correction text;
    too_few text;
    positions text;
    sentences text[];
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_applicant(named, person);
    SELECT * INTO official FROM matchday_private.official_runs WHERE round = named;
    SELECT * INTO run FROM matchday_private.runs WHERE run_id = official.run_id;
    SELECT program, reserve, lottery_position INTO own FROM matchday_private.official_places
    WHERE (round, applicant) = (named, person);
    SELECT * INTO hold FROM matchday_private.holds WHERE (round, applicant) = (named, person);
    seat := hold.offered;
    IF seat IS NULL AND NOT official.made_offers THEN
        SELECT program INTO seat FROM matchday_private.published_places WHERE (round, applicant) = (named, person);
    END IF;
    corrected := ARRAY(SELECT program FROM matchday_private.timeline WHERE (round, applicant) = (named, person)
                       AND event IN ('rescinded', 'recalled', 'restored', 'reopened', 'extended', 'renamed', 'undone'));

    FOR choice IN
        WITH choices AS (
            SELECT * FROM matchday_private.choices_today(official, run, named, person,
                                                         ARRAY[seat, hold.held, hold.retained])
        )
        -- A choice counts as no better than the seat only if the applicant's current list says so too.
        SELECT c.*, c.rank_now >= held.rank_now
                    AND (c.rank_then >= held.rank_then OR seat IS DISTINCT FROM own.program) AS is_no_better
        FROM choices c LEFT JOIN choices held ON held.program = seat
        ORDER BY c.rank_now, c.rank_then, c.program COLLATE "C"
    LOOP
        program := choice.program;
        waitlist_position := NULL;
        correction := NULL;
        IF corrected <> '{}' THEN
            correction := matchday_private.correction_sentence(named, person, choice.program, zone);
        END IF;
        IF has_minimums THEN
            too_few := (SELECT matchday_private.too_few_sentence(program, placed, minimum)
                        FROM matchday_private.official_closures WHERE (round, program) = (named, choice.program));
        END IF;
        IF choice.outcome IN ('no_seats', 'seats_held', 'below_cutoff', 'lost_tie') THEN
            SELECT min(position) FILTER (WHERE reserve = ''),
                   string_agg(matchday_private.ordinal(position) || CASE reserve
                       WHEN '' THEN ' on the waiting list for ' || choice.program
                       ELSE ' for its seats reserved for ' || reserve END, ', and ' ORDER BY reserve)
            INTO waitlist_position, positions FROM matchday_private.live_waitlists
            WHERE (round, program, applicant) = (named, choice.program, person);
        END IF;

        IF hold.withdrawn THEN
            outcome := 'withdrawn';
            sentences := (
                SELECT ARRAY[format('The application for %s was withdrawn on %s.', person,
                                    matchday_private.plain_time(named, withdrawn_at)),
                             CASE WHEN hold.guaranteed = ANY (forfeited) AND hold.guaranteed <> ALL (given_up || closed)
                                  THEN format('That also gave up the guaranteed place at %s.', hold.guaranteed) END]
                FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person));
        ELSIF choice.program IN (hold.offered, hold.retained) THEN
            outcome := 'placed';
            SELECT * INTO offer FROM matchday_private.offers
            WHERE (round, applicant, program) = (named, person, choice.program) AND stands;
            sentences := matchday_private.offer_sentences(offer, hold, zone, correction);
        ELSIF choice.program = seat THEN
            outcome := 'placed';
            sentences := ARRAY[format('%s has a place at %s%s.', person, seat,
                                      substring(choice.reason FROM ', in a seat reserved for .*(?=\.$)')), correction];
        ELSIF choice.program = ANY (closed) AND choice.program IS DISTINCT FROM hold.held THEN
            outcome := 'closed';
            sentences := matchday_private.closed_sentences(named, person, choice.program, zone);
        ELSIF too_few IS NOT NULL AND choice.program IS DISTINCT FROM hold.held THEN
            outcome := 'closed';
            sentences := ARRAY[too_few];
        ELSIF choice.program = ANY (hold.given_up) THEN
            outcome := 'declined';
            sentences := matchday_private.given_up_sentences(hold, choice.program);
        ELSIF choice.is_no_better AND waitlist_position IS NULL THEN
            outcome := 'placed_elsewhere';
            sentences := ARRAY[format('%s has a place at %s, and %s is not a higher choice.',
                                      person, seat, choice.program), correction];
        ELSIF hold.accepted THEN
            outcome := 'declined';
            sentences := ARRAY[
                format('%s is not waiting for %s, because the place at %s has been accepted.',
                       person, choice.program, seat),
                CASE WHEN (closing < now()) IS NOT TRUE AND choice.rank_now < 'Infinity'
                     THEN 'To wait for it, change that answer to accept and wait.' END, correction];
        ELSIF choice.program = hold.held THEN
            outcome := 'pending';
            sentences := ARRAY[format('%s is guaranteed a place at %s, unless one is offered at a higher choice.',
                                      person, choice.program), correction];
        ELSIF waitlist_position IS NOT NULL OR choice.outcome IN ('no_seats', 'not_ranked')
              AND choice.program_rank IS NULL
              AND matchday_private.rank_today(named, person, choice.program) IS NULL THEN
            outcome := choice.outcome;
            sentences := matchday_private.refusal_sentences(
                official, run, choice.pool, choice.outcome, person, choice.program_rank, own.lottery_position,
                matchday_private.plain_day(zone, official.published_at));
            IF waitlist_position IS NULL THEN
                sentences := sentences || correction;
            ELSIF closing < now() THEN
                waitlist_position := NULL;
                sentences := ARRAY[format('The waiting list for %s closed on %s.', choice.program,
                                          matchday_private.plain_time(named, closing)), correction] || sentences;
            ELSE
                sentences := ARRAY[
                    CASE WHEN choice.rank_now = 'Infinity'
                         THEN format('%s was %s, but no longer has it as a choice.', person, positions)
                         ELSE format('%s is %s.', person, positions) END,
                    correction,
                    'The list closes on ' || matchday_private.plain_time(named, nullif(closing, 'infinity')) || '.'
                ] || sentences;
            END IF;
        ELSIF choice.rank_now = 'Infinity' THEN
            CONTINUE; -- no longer one of their choices
        ELSE
            outcome := 'pending';
            sentences := ARRAY[correction, CASE
                WHEN closing < now() THEN format('The waiting list for %s closed on %s.', choice.program,
                                                 matchday_private.plain_time(named, closing))
                ELSE format('%s will be considered for %s the next time that places are given out.',
                            person, choice.program) END,
                (SELECT 'The answer that was given will count if the next offers give the same place.'
                 FROM matchday_private.offers
                 WHERE (round, applicant, program) = (named, person, choice.program) AND is_set_aside LIMIT 1)];
        END IF;
        reason := array_to_string((array_remove(sentences, NULL))[:most_sentences], ' ');
        RETURN NEXT;
    END LOOP;
    PERFORM matchday_private.require_visible_input();
END $_$;


COMMENT ON FUNCTION matchday.standing(round text, applicant text) IS 'One row for each of an applicant''s choices, by the official run and what has happened since, with a reason fit to show the family. The outcomes are those of explain, and pending for a choice that no official run has decided yet.';


CREATE FUNCTION matchday.submit(round text, method text DEFAULT NULL::text, seed text DEFAULT NULL::text, proposals integer DEFAULT NULL::integer, effort bigint DEFAULT NULL::bigint, trace boolean DEFAULT false, OUT run_id bigint) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


COMMENT ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) IS 'Freezes a round and queues a run, in the caller''s transaction, with one of matchday.methods: by default two_stage. Returns the run_id.';


CREATE FUNCTION matchday.undo(round text, applicant text, event text, note text, above_capacity boolean DEFAULT false) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    given constant text COLLATE "C" := event;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    latest matchday_private.timeline;
    summary text;
    problem text;
    had text[] COLLATE "C";
    restored bigint[];
    seat record;
BEGIN
    PERFORM matchday_private.begin_applicant_correction('undo', named, person);
    latest := matchday_private.latest_event(named, person);
    summary := matchday_private.offer_summary(named, person);
    -- Repeating the call must change nothing. But two events in a row may have the same name, so a call with a
    -- different note is taken as a request to undo the earlier one too.
    IF EXISTS (SELECT FROM (SELECT * FROM matchday_private.timeline
                            WHERE (round, applicant) = (named, person) AND event NOT IN ('restored', 'renamed')
                            ORDER BY event_id DESC LIMIT 1) AS last, matchday_private.timeline undone
               WHERE (undone.round, undone.applicant, undone.event_id) = (named, person, last.undoes)
                 AND undone.event = given AND (last.note = reason OR latest.event IS DISTINCT FROM given)) THEN
        RETURN false;
    END IF;
    problem := matchday_private.why_not_undone(latest, given);
    IF problem IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = problem || '. ' || summary;
    END IF;

    had := ARRAY(SELECT program FROM matchday_private.taken_seats WHERE (round, applicant) = (named, person));
    restored := matchday_private.restore_record(latest);
    FOR seat IN SELECT * FROM matchday_private.taken_seats
                WHERE (round, applicant) = (named, person) AND program <> ALL (had)
    LOOP
        IF EXISTS (SELECT FROM matchday_private.closed_today WHERE (round, program) = (named, seat.program)) THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                '%L has been closed, so the seat there cannot be given back. %s', seat.program, summary);
        ELSIF above_capacity IS NOT TRUE AND EXISTS (
            SELECT FROM matchday_private.room_at(named, ARRAY[seat.program], person) AS room
            WHERE (room.program, room.reserve) = (seat.program, coalesce(seat.reserve, '')) AND last_given > latest.at
              AND least(in_program, in_reserve, in_cap) < 1
        ) THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'the seat at %L has since gone to someone else; to give it back all the same, pass above_capacity => '
                'true. %s', seat.program, summary);
        END IF;
    END LOOP;

    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, undoes, recorded_by, login, note)
    VALUES (named, person, 'undone', latest.offer_id, latest.program, latest.event_id,
            matchday_private.caller(), session_user, reason);
    PERFORM matchday_private.record_for_offers(array_remove(restored, latest.offer_id), 'restored', reason);
    PERFORM matchday_private.update_departures(named, ARRAY[person]);
    PERFORM matchday_private.record_correction(named, 'undone', reason, person);
    IF EXISTS (SELECT FROM matchday_private.offers
               WHERE (round, applicant, state) = (named, person, 'open') AND respond_by < clock_timestamp()) THEN
        RAISE WARNING 'the offer''s deadline has passed meanwhile, so it has expired; matchday.reopen_offers can '
                      'give % a new one', quote_literal(person);
    END IF;
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.undo(round text, applicant text, event text, note text, above_capacity boolean) IS 'Takes back the applicant''s latest event, and restores their offers and answers from before it. The argument event must name it as matchday.timeline does: accepted, accepted_waiting, declined, withdrawn, left_list, extended, offered_by_hand or rescinded. Returns whether anything changed.';


CREATE FUNCTION matchday.undoable_event(round text, applicant text) RETURNS bigint
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN (SELECT event_id FROM matchday_private.latest_event(undoable_event.round COLLATE "C",
                                                               undoable_event.applicant COLLATE "C")
            WHERE before IS NOT NULL);
END $$;


COMMENT ON FUNCTION matchday.undoable_event(round text, applicant text) IS 'The event_id in matchday.timeline of the event that matchday.undo would take back, or NULL if there is none.';


CREATE FUNCTION matchday.unschedule(round text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.lock_against_deletion(round COLLATE "C");
    DELETE FROM matchday_private.schedules s WHERE s.round = unschedule.round COLLATE "C";
    RETURN FOUND;
END $$;


COMMENT ON FUNCTION matchday.unschedule(round text) IS 'Removes a round''s schedule, and returns whether it had one. Runs already submitted go on.';


CREATE FUNCTION matchday.verify(run_id bigint) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET plan_cache_mode TO 'force_custom_plan'
    SET parallel_setup_cost TO '1000'
    AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    has_reserves constant boolean := matchday_private.has_rule(run, 'reserves');
    has_groups constant boolean := matchday_private.has_rule(run, 'priority_groups');
    has_families constant boolean := matchday_private.has_rule(run, 'families');
    has_caps constant boolean := matchday_private.has_rule(run, 'shared_caps');
    has_minimums constant boolean := matchday_private.has_rule(run, 'minimum_intakes')
                                     OR EXISTS (SELECT FROM matchday.closures c WHERE c.run_id = run.run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    IF run.pairs < 50000 THEN -- starting parallel workers would take longer than the steps
        PERFORM set_config('parallel_setup_cost', '1e20', true);
    END IF;
    RETURN QUERY
    SELECT DISTINCT problem, applicant COLLATE "C", program COLLATE "C" FROM (
        SELECT * FROM matchday_private.verify_step(run, 'priorities') WHERE has_groups
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'reserves') WHERE has_reserves
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'draw') WHERE has_families
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'caps') WHERE has_caps
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'minimums') WHERE has_minimums
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'stability')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'applicants')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'result hashes')
        UNION ALL SELECT * FROM matchday_private.verify_step(run, 'input hash')
    ) AS findings ORDER BY 1, 2, 3;
END $$;


COMMENT ON FUNCTION matchday.verify(run_id bigint) IS 'Checks a run in plain SQL, trusting nothing that the worker computed. No rows means valid, stable and unaltered.';


CREATE TABLE matchday_private.hold_snapshots (
    snapshot_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    holds_hash text NOT NULL,
    holders integer NOT NULL,
    base_id bigint
);


CREATE TABLE matchday_private.inputs (
    input_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    input_hash text NOT NULL,
    applicants integer NOT NULL,
    programs integer NOT NULL,
    seats bigint NOT NULL,
    entries integer NOT NULL
);


CREATE TABLE matchday_private.rule_sets (
    rule_set_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    rules_hash text NOT NULL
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
    COALESCE(encode(sha256(decode((i.input_hash || NULLIF(concat(s.holds_hash, v.rules_hash), ''::text)), 'hex'::text)), 'hex'::text), i.input_hash) AS input_hash,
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
    r.late,
    COALESCE(s.holders, 0) AS holders,
    r.login,
    r.choice_sum,
    r.least_choice_sum
   FROM (((matchday_private.runs r
     LEFT JOIN matchday_private.inputs i USING (input_id))
     LEFT JOIN matchday_private.hold_snapshots s USING (snapshot_id))
     LEFT JOIN matchday_private.rule_sets v USING (rule_set_id));


COMMENT ON VIEW matchday.runs IS 'One row for each run. The figures of its result are NULL until it has succeeded.';


COMMENT ON COLUMN matchday.runs.state IS 'queued, running, succeeded, failed or cancelled.';


COMMENT ON COLUMN matchday.runs.phase IS 'What a queued run is waiting for, or what a running one is doing.';


COMMENT ON COLUMN matchday.runs.error IS 'Why the run failed, who cancelled it, or why its last attempt ended.';


COMMENT ON COLUMN matchday.runs.proposals IS 'The proposals that each applicant makes in stage 1: the paper''s L.';


COMMENT ON COLUMN matchday.runs.guarantee IS 'The share of the largest stable matching that the method is proved to place, rounded down.';


COMMENT ON COLUMN matchday.runs.upper_bound IS 'No stable matching places more. Where it equals placed, the run is proved to place the most.';


COMMENT ON COLUMN matchday.runs.lottery_placed IS 'How many the lottery method places with the same seed.';


COMMENT ON COLUMN matchday.runs.progress IS 'How far the search has got, for a method that has one.';


COMMENT ON COLUMN matchday.runs.late IS 'The schedule fired more than 30 seconds after scheduled_for, as after downtime.';


COMMENT ON COLUMN matchday.runs.holders IS 'Applicants who held a seat when the run was submitted.';


COMMENT ON COLUMN matchday.runs.login IS 'Who was logged in. submitted_by is the role that they had taken with SET ROLE, if any.';


COMMENT ON COLUMN matchday.runs.choice_sum IS 'For method best_choices: the sum of the placed applicants'' choice numbers, as choice_profile counts them.';


COMMENT ON COLUMN matchday.runs.least_choice_sum IS 'For method best_choices: no stable matching that places as many or more has a lower choice_sum.';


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


COMMENT ON FUNCTION matchday.wait(run_id bigint, timeout interval) IS 'Returns the run''s row once it has ended, in whichever state. Raises an error at the timeout. Commit the submit first.';


CREATE FUNCTION matchday.withdraw(round text, applicant text, note text DEFAULT NULL::text) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    remark constant text COLLATE "C" := matchday_private.checked_note(note);
    offer constant matchday_private.offers := matchday_private.begin_answer('withdraw', named, person);
    prior constant jsonb := matchday_private.applicant_record(named, person);
BEGIN
    UPDATE matchday_private.applicant_states
    SET withdrawn_at = clock_timestamp(), forfeited = forfeited || ARRAY(
        SELECT program FROM matchday.guaranteed_seats WHERE (round, applicant) = (named, person))
    WHERE (round, applicant) = (named, person) AND withdrawn_at IS NULL;
    IF NOT FOUND THEN
        RETURN false;
    END IF;
    UPDATE matchday_private.offers SET state = 'withdrawn', changed_at = clock_timestamp()
    WHERE (round, applicant) = (named, person) AND stands;
    PERFORM matchday_private.record_event(named, person, 'withdrawn', offer, remark, prior);
    RETURN true;
END $$;


COMMENT ON FUNCTION matchday.withdraw(round text, applicant text, note text) IS 'Gives up any seat and every list. Returns false, and changes nothing, if the applicant has withdrawn already.';


CREATE FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


CREATE FUNCTION matchday_private.accept_offers(accepted bigint[], new_state text, moment timestamp with time zone, issuer text, issuer_login text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    kept constant bigint[] := ARRAY(
        SELECT (SELECT offer_id FROM matchday_private.offers
                WHERE (round, applicant) = (move.round, move.applicant) AND stands AND NOT is_move)
        FROM matchday_private.offers move WHERE offer_id = ANY (accepted) AND is_move);
BEGIN
    IF kept <> '{}' THEN
        PERFORM matchday_private.replace_offers(kept, moment, issuer, issuer_login);
        PERFORM matchday_private.link_replaced(kept);
    END IF;
    UPDATE matchday_private.offers SET state = new_state, changed_at = moment, is_move = false
    WHERE offer_id = ANY (accepted);
END $$;


CREATE FUNCTION matchday_private.announce_correction() RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM pg_notify('matchday_corrections', jsonb_build_object(
        'last_event_id', currval(pg_get_serial_sequence('matchday_private.timeline', 'event_id')))::text);
END $$;


CREATE FUNCTION matchday_private.announce_end() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM pg_notify('matchday_run_ended', jsonb_build_object('run_id', NEW.run_id, 'state', NEW.state)::text);
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.answer_past_offer(named text, person text, wanted text, new_state text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    past matchday_private.offers;
BEGIN
    -- Without OFFSET 0, the planner may look for it by reading everyone's offers backwards.
    SELECT * INTO past FROM (SELECT * FROM matchday_private.offers
                             WHERE (round, applicant, program) = (named, person, wanted) OFFSET 0) AS theirs
    ORDER BY offer_id DESC LIMIT 1;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            '%L has had no offer at %L. %s', person, left(wanted, 200), matchday_private.offer_summary(named, person));
    ELSIF new_state = 'declined' AND past.state IN ('declined', 'expired') THEN
        RETURN past.state;
    END IF;
    RAISE object_not_in_prerequisite_state USING MESSAGE = format(
        'the offer to %L at %L %s on %s, and it is now %s, so it can no longer be answered. %s', person, wanted,
        CASE past.state WHEN 'expired' THEN 'expired' ELSE 'was ' || past.state END,
        matchday_private.plain_time(named, past.changed_at), matchday_private.plain_time(named, clock_timestamp()),
        matchday_private.offer_summary(named, person));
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
    IF scale(number) > 100 OR scale(number) >= 0 AND abs(number) >= 1e100 THEN
        RAISE check_violation USING MESSAGE = format(
            '%s: the %s has %s digits before its point and %s after, and the limit is 100 on each side; '
            'round it, or use a smaller number', place, number_column, length(trunc(abs(number))::text), scale(number));
    END IF;
    RAISE check_violation USING MESSAGE = format(
        '%s: the %s is %s; %s', place,
        replace(number_column, 'seats', 'number of seats'), coalesce(number::text, 'NULL'),
        CASE number_column
            WHEN 'capacity' THEN 'give a number of seats, 0 or more'
            WHEN 'seats' THEN CASE WHEN names ? 'cap' THEN 'give how many its programs may take together, 0 or more'
                                   ELSE 'give how many are reserved, 0 or more' END
            WHEN 'minimum' THEN 'give the fewest applicants that the program needs, or leave the row out'
            WHEN 'rank' THEN 'give a finite number, or leave the row out if the pair is unacceptable'
            WHEN 'value' THEN 'give a finite number, or leave the row out if the value is missing'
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
ALTER TABLE ONLY matchday.applicant_preferences ALTER COLUMN applicant SET STATISTICS 0;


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
ALTER TABLE ONLY matchday.applicants ALTER COLUMN applicant SET STATISTICS 0;


COMMENT ON TABLE matchday.applicants IS 'Optional: applicants who have no choices, and a draw made elsewhere.';


COMMENT ON COLUMN matchday.applicants.lottery_number IS 'Lower is luckier. Give everyone a different number, or give none.';


CREATE FUNCTION matchday_private.applicant_lists(named text, holders text[]) RETURNS TABLE(applicant text, lottery_number numeric, programs text[], ranks numeric[], is_listed boolean, is_absent boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant,
     listed.lottery_number,
     COALESCE(list.programs, '{}'::text[]) AS "coalesce",
     COALESCE(list.ranks, '{}'::numeric[]) AS "coalesce",
     (listed.applicant IS NOT NULL),
     ((listed.applicant IS NULL) AND (list.programs IS NULL))
    FROM ((( SELECT entry.applicant,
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
           WHERE (applicants.round = applicant_lists.named)) listed USING (applicant))
      FULL JOIN ( SELECT (unnest(applicant_lists.holders) COLLATE "C") AS applicant) holder USING (applicant));
END;


CREATE FUNCTION matchday_private.applicant_record(named text, person text) RETURNS jsonb
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN (
        SELECT jsonb_build_object(
            'withdrawn_at', withdrawn_at, 'given_up', coalesce(given_up, '{}'), 'forfeited', coalesce(forfeited, '{}'),
            'offers', (SELECT jsonb_agg(o) FROM (
                SELECT offer_id, state, respond_by, changed_at, is_move, is_set_aside FROM matchday_private.offers
                WHERE (round, applicant) = (named, person) AND (stands OR is_set_aside)) AS o))
        FROM (SELECT) AS one_row LEFT JOIN matchday_private.applicant_states ON (round, applicant) = (named, person));
END $$;


CREATE TABLE matchday.applicant_categories (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text COLLATE pg_catalog."C",
    category text COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    CONSTRAINT valid_category CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(category) AND matchday_private.is_name(COALESCE(program, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('applicant_categories'::text, (jsonb_build_object('round', round, 'applicant', applicant, 'category', category) || jsonb_strip_nulls(jsonb_build_object('program', program))))
END)
);
ALTER TABLE ONLY matchday.applicant_categories ALTER COLUMN applicant SET STATISTICS 0;

ALTER TABLE ONLY matchday.applicant_categories REPLICA IDENTITY FULL;


COMMENT ON TABLE matchday.applicant_categories IS 'Optional: who is in which category of matchday.reserves or matchday.priority_groups.';


COMMENT ON COLUMN matchday.applicant_categories.program IS 'The one program at which it holds; NULL for all.';


CREATE TABLE matchday_private.frozen_rules (
    rule_set_id bigint NOT NULL,
    table_name text NOT NULL COLLATE pg_catalog."C",
    fields text[] NOT NULL COLLATE pg_catalog."C",
    key text GENERATED ALWAYS AS (NULLIF(fields[1], ''::text)) STORED COLLATE pg_catalog."C"
);
ALTER TABLE ONLY matchday_private.frozen_rules ALTER COLUMN fields SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.frozen_rules ALTER COLUMN key SET STATISTICS 0;

ALTER TABLE ONLY matchday_private.frozen_rules REPLICA IDENTITY FULL;


CREATE VIEW matchday_private.frozen_applicant_categories AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS applicant,
    NULLIF(frozen_rules.fields[2], ''::text) AS category,
    NULLIF(frozen_rules.fields[3], ''::text) AS program
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'applicant_categories'::text);


CREATE FUNCTION matchday_private.categories_of(named text, run matchday_private.runs) RETURNS TABLE(applicant text, category text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant_categories.applicant,
     applicant_categories.category,
     applicant_categories.program
    FROM matchday.applicant_categories
   WHERE ((applicant_categories.round = categories_of.named) AND ((categories_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_applicant_categories.applicant,
     frozen_applicant_categories.category,
     frozen_applicant_categories.program
    FROM matchday_private.frozen_applicant_categories
   WHERE (frozen_applicant_categories.rule_set_id = (categories_of.run).rule_set_id);
END;


CREATE TABLE matchday_private.frozen_applicants (
    input_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    lottery_number numeric,
    programs text[] NOT NULL COLLATE pg_catalog."C",
    ranks numeric[] NOT NULL
);
ALTER TABLE ONLY matchday_private.frozen_applicants ALTER COLUMN applicant SET STATISTICS 0;


CREATE FUNCTION matchday_private.choices_of(named text, run matchday_private.runs) RETURNS TABLE(applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant_preferences.applicant,
     applicant_preferences.program
    FROM matchday.applicant_preferences
   WHERE ((applicant_preferences.round = choices_of.named) AND ((choices_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_applicants.applicant,
     unnest(frozen_applicants.programs) AS unnest
    FROM matchday_private.frozen_applicants
   WHERE (frozen_applicants.input_id = (choices_of.run).input_id);
END;


CREATE FUNCTION matchday_private.groups_of(named text, run matchday_private.runs) RETURNS TABLE(program text, "position" integer, name text, categories text[], order_by text[])
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_nestloop TO 'on'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
#variable_conflict use_column
BEGIN
    RETURN QUERY
    WITH given AS MATERIALIZED (
        SELECT * FROM matchday_private.group_rows_of(named, run)
    ), without_ranks AS (
        SELECT program FROM matchday.programs p WHERE round = named AND run.run_id IS NULL AND NOT EXISTS (
            SELECT FROM matchday.program_preferences r WHERE (r.round, r.program) = (named, p.program) OFFSET 0)
        UNION ALL
        SELECT program FROM matchday_private.frozen_programs WHERE input_id = run.input_id AND ranks = '{}'
    )
    SELECT * FROM given WHERE program IS NOT NULL
    UNION ALL
    SELECT other.program, position, name, categories, order_by
    FROM (TABLE without_ranks EXCEPT SELECT program FROM given) AS other, given
    WHERE given.program IS NULL AND EXISTS (SELECT FROM given WHERE program IS NULL);
END $$;


CREATE TABLE matchday.measures (
    round text NOT NULL COLLATE pg_catalog."C",
    measure text NOT NULL COLLATE pg_catalog."C",
    unit text,
    higher_is_better boolean DEFAULT false NOT NULL,
    CONSTRAINT valid_measure CHECK (
CASE
    WHEN (matchday_private.is_name(measure) AND matchday_private.is_name(COALESCE(unit, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('measures'::text, (jsonb_build_object('round', round, 'measure', measure) || jsonb_strip_nulls(jsonb_build_object('unit', unit))))
END)
);


COMMENT ON TABLE matchday.measures IS 'Optional: what priority groups are ordered by, such as a distance or a score.';


CREATE VIEW matchday_private.frozen_measures AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS measure,
    NULLIF(frozen_rules.fields[2], ''::text) AS unit,
    (NULLIF(frozen_rules.fields[3], ''::text))::boolean AS higher_is_better
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'measures'::text);


CREATE FUNCTION matchday_private.measures_of(named text, run matchday_private.runs) RETURNS TABLE(measure text, unit text, higher_is_better boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT measures.measure,
     measures.unit,
     measures.higher_is_better
    FROM matchday.measures
   WHERE ((measures.round = measures_of.named) AND ((measures_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_measures.measure,
     frozen_measures.unit,
     frozen_measures.higher_is_better
    FROM matchday_private.frozen_measures
   WHERE (frozen_measures.rule_set_id = (measures_of.run).rule_set_id);
END;


CREATE FUNCTION matchday_private.sort_value(value numeric, higher_is_better boolean) RETURNS numeric
    LANGUAGE sql IMMUTABLE
    RETURN COALESCE(CASE WHEN higher_is_better THEN (- value) ELSE value END, 'Infinity'::numeric);


CREATE TABLE matchday.applicant_measures (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text COLLATE pg_catalog."C",
    measure text COLLATE pg_catalog."C",
    value numeric,
    program text COLLATE pg_catalog."C",
    CONSTRAINT valid_value CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(measure) AND matchday_private.is_name(COALESCE(program, '-'::text)) AND ((value IS NULL) OR ((scale(value) <= 100) AND (value < '10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric) AND (value > '-10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric)))) THEN true
    ELSE matchday_private.refuse_row('applicant_measures'::text, (jsonb_build_object('round', round, 'applicant', applicant, 'measure', measure) || jsonb_strip_nulls(jsonb_build_object('program', program))), 'value'::text, value)
END)
);
ALTER TABLE ONLY matchday.applicant_measures ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday.applicant_measures ALTER COLUMN value SET STATISTICS 0;

ALTER TABLE ONLY matchday.applicant_measures REPLICA IDENTITY FULL;


COMMENT ON TABLE matchday.applicant_measures IS 'Optional: each applicant''s values of matchday.measures.';


COMMENT ON COLUMN matchday.applicant_measures.value IS 'As the office writes it, never negated. NULL is missing.';


COMMENT ON COLUMN matchday.applicant_measures.program IS 'NULL means every program that has no row of its own.';


CREATE VIEW matchday_private.frozen_values AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS applicant,
    frozen_rules.fields[2] AS measure,
    (frozen_rules.fields[3])::numeric[] AS measure_values,
    (frozen_rules.fields[4])::text[] AS programs
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'applicant_measures'::text);


CREATE FUNCTION matchday_private.values_of(named text, run matchday_private.runs) RETURNS TABLE(applicant text, measure text, measure_values numeric[], programs text[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant_measures.applicant,
     applicant_measures.measure,
     array_agg(applicant_measures.value) AS array_agg,
     array_agg(COALESCE(applicant_measures.program, ''::text)) AS array_agg
    FROM matchday.applicant_measures
   WHERE ((applicant_measures.round = values_of.named) AND ((values_of.run).run_id IS NULL))
   GROUP BY applicant_measures.applicant, applicant_measures.measure
 UNION ALL
  SELECT frozen_values.applicant,
     frozen_values.measure,
     frozen_values.measure_values,
     frozen_values.programs
    FROM matchday_private.frozen_values
   WHERE (frozen_values.rule_set_id = (values_of.run).rule_set_id);
END;


CREATE FUNCTION matchday_private.applications_of(named text, run matchday_private.runs, siblings text[], sibling_programs text[]) RETURNS TABLE(applicant text, program text, "position" integer, order_by text[], sort_values numeric[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH groups AS MATERIALIZED (
          SELECT (groups_of.program COLLATE "C") AS program,
             groups_of."position",
             groups_of.categories,
             groups_of.order_by
            FROM matchday_private.groups_of(applications_of.named, applications_of.run) groups_of(program, "position", name, categories, order_by)
         ), members AS MATERIALIZED (
          SELECT member.applicant,
             COALESCE(member.program, ''::text) AS program,
             array_agg(member.category) AS categories
            FROM ( SELECT categories_of.applicant,
                     categories_of.category,
                     categories_of.program
                    FROM matchday_private.categories_of(applications_of.named, applications_of.run) categories_of(applicant, category, program)
                 UNION ALL
                  SELECT unnest(applications_of.siblings) AS unnest,
                     'sibling_placed'::text,
                     unnest(applications_of.sibling_programs) AS unnest) member
           GROUP BY member.applicant, COALESCE(member.program, ''::text)
         ), applications AS MATERIALIZED (
          SELECT choice.applicant,
             choice.program,
             COALESCE((everywhere.categories || here.categories), '{}'::text[]) AS categories
            FROM ((matchday_private.choices_of(applications_of.named, applications_of.run) choice(applicant, program)
              LEFT JOIN members here USING (applicant, program))
              LEFT JOIN ( SELECT members.applicant,
                     members.program,
                     members.categories
                    FROM members
                   WHERE (members.program = ''::text)) everywhere USING (applicant))
           WHERE (choice.program IN ( SELECT groups.program
                    FROM groups))
         ), first_groups AS MATERIALIZED (
          SELECT DISTINCT ON (own.program, own.categories) own.program,
             own.categories,
             groups."position",
             groups.order_by
            FROM (( SELECT DISTINCT applications_1.program,
                     applications_1.categories
                    FROM applications applications_1) own
              JOIN groups USING (program))
           WHERE (groups.categories <@ own.categories)
           ORDER BY own.program, own.categories, groups."position"
         ), facts AS MATERIALIZED (
          SELECT values_of.applicant,
             jsonb_object_agg(values_of.measure, jsonb_object(values_of.programs, (values_of.measure_values)::text[])) AS value
            FROM matchday_private.values_of(applications_of.named, applications_of.run) values_of(applicant, measure, measure_values, programs)
           GROUP BY values_of.applicant
         )
  SELECT applications.applicant,
     applications.program,
     first_groups."position",
     first_groups.order_by,
     ARRAY( SELECT matchday_private.sort_value(((COALESCE(((facts.value -> in_order.measure) -> applications.program), ((facts.value -> in_order.measure) -> ''::text)) #>> '{}'::text[]))::numeric, (in_order.measure IN ( SELECT measures_of.measure
                    FROM matchday_private.measures_of(applications_of.named, applications_of.run) measures_of(measure, unit, higher_is_better)
                   WHERE measures_of.higher_is_better))) AS sort_value
            FROM ( SELECT unnest(first_groups.order_by) AS measure) in_order) AS "array"
    FROM ((applications
      LEFT JOIN first_groups USING (program, categories))
      LEFT JOIN facts USING (applicant));
END;


CREATE FUNCTION matchday_private.application_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH doubtful AS MATERIALIZED (
          SELECT application.applicant,
             application.program,
             application."position",
             application.order_by,
             application.sort_values
            FROM ( SELECT applications_of.applicant,
                     applications_of.program,
                     applications_of."position",
                     applications_of.order_by,
                     applications_of.sort_values
                    FROM matchday_private.applications_of(application_warnings.named, application_warnings.run, NULL::text[], NULL::text[]) applications_of(applicant, program, "position", order_by, sort_values)
                  OFFSET 0) application
           WHERE ((application."position" IS NULL) OR ('Infinity'::numeric = ANY (application.sort_values)))
         )
  SELECT 'not_eligible'::text,
         CASE
             WHEN (count(*) = 1) THEN min(doubtful.applicant)
             ELSE NULL::text
         END AS "case",
     doubtful.program,
     format('at program %L, %s in no priority group, and cannot be placed there; if it is open to all, give it a last group without categories'::text, doubtful.program,
         CASE
             WHEN (count(*) = 1) THEN (quote_literal(min(doubtful.applicant)) || ' is'::text)
             ELSE format('%L and %s more are'::text, min((doubtful.applicant COLLATE "C")), (count(*) - 1))
         END) AS format
    FROM doubtful
   WHERE (doubtful."position" IS NULL)
   GROUP BY doubtful.program
 UNION ALL
  SELECT 'missing_value'::text,
     fact.applicant,
         CASE
             WHEN (count(*) = 1) THEN min(fact.program)
             ELSE NULL::text
         END AS "case",
     format('applicant %L has no %L for %L%s, and comes after those who have one; add it to matchday.applicant_measures'::text, fact.applicant, fact.measure, min((fact.program COLLATE "C")),
         CASE
             WHEN (count(*) > 1) THEN format(' and %s more of their choices'::text, (count(*) - 1))
             ELSE NULL::text
         END) AS format
    FROM ( SELECT doubtful.applicant,
             doubtful.program,
             unnest(doubtful.order_by) AS measure,
             unnest(doubtful.sort_values) AS value
            FROM doubtful) fact
   WHERE (fact.value = 'Infinity'::numeric)
   GROUP BY fact.applicant, fact.measure;
END;


CREATE FUNCTION matchday_private.apply_answers_set_aside(named text, moment timestamp with time zone, issuer text, issuer_login text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    answer record;
BEGIN
    FOR answer IN
        SELECT old.former_state AS state, array_agg(new.offer_id) AS offers, array_agg(old.offer_id) AS recalled,
               array_agg(old.former_changed_at) AS given_at,
               array_agg(new.offer_id) FILTER (WHERE new.state <> old.former_state) AS changed
        FROM matchday_private.offers old, LATERAL (
            SELECT offer_id, state FROM matchday_private.offers
            WHERE (round, applicant, program, offered_at) = (named, old.applicant, old.program, moment) AND stands
            OFFSET 0) AS new
        WHERE round = named AND is_set_aside GROUP BY 1
    LOOP
        IF answer.state = 'declined' THEN
            PERFORM matchday_private.give_up(answer.offers, 'declined');
        ELSE
            PERFORM matchday_private.accept_offers(answer.offers, answer.state, moment, issuer, issuer_login);
        END IF;
        UPDATE matchday_private.offers o SET changed_at = given.at
        FROM unnest(answer.offers, answer.given_at) AS given (offer_id, at) WHERE o.offer_id = given.offer_id;
        UPDATE matchday_private.offers SET is_set_aside = false WHERE offer_id = ANY (answer.recalled);
        INSERT INTO matchday_private.timeline
            (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note)
        SELECT named, applicant, moment, state, offer_id, program, respond_by, issuer, issuer_login,
               'The answer to the recalled offer of this seat carries over.'
        FROM matchday_private.offers WHERE offer_id = ANY (answer.changed);
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.array_subtract(items text[], others text[]) RETURNS text[]
    LANGUAGE sql IMMUTABLE
    RETURN ARRAY(SELECT unnest(array_subtract.items) AS unnest EXCEPT ALL SELECT unnest(array_subtract.others) AS unnest ORDER BY 1);


CREATE FUNCTION matchday_private.automatic_deadline(named text, allowed interval) RETURNS timestamp with time zone
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    AS $$
DECLARE
    clock constant time := (SELECT deadline_time FROM matchday.season_rules WHERE round = named);
    earliest timestamptz;
BEGIN
    PERFORM set_config('TimeZone', matchday_private.zone_of(named), true);
    earliest := clock_timestamp() + allowed;
    RETURN coalesce((SELECT min(later) FROM generate_series(0, 1) AS days,
                                            LATERAL (SELECT (earliest::date + days + clock)::timestamptz) AS d (later)
                     WHERE later >= earliest), earliest);
END $$;


CREATE TABLE matchday_private.offers (
    offer_id bigint NOT NULL,
    run_id bigint,
    offered_at timestamp with time zone NOT NULL,
    respond_by timestamp with time zone,
    changed_at timestamp with time zone NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    reserve text COLLATE pg_catalog."C",
    state text NOT NULL COLLATE pg_catalog."C",
    gave_up text[] COLLATE pg_catalog."C",
    stands boolean GENERATED ALWAYS AS ((state = ANY (ARRAY['open'::text, 'accepted'::text, 'accepted_waiting'::text]))) STORED,
    is_move boolean DEFAULT false NOT NULL,
    joins_twin boolean DEFAULT false NOT NULL,
    is_set_aside boolean DEFAULT false NOT NULL,
    former_state text COLLATE pg_catalog."C",
    former_changed_at timestamp with time zone,
    replaced_by bigint,
    restored_at timestamp with time zone,
    CONSTRAINT offers_check CHECK (((gave_up IS NOT NULL) = (state = ANY (ARRAY['declined'::text, 'expired'::text])))),
    CONSTRAINT offers_state_check CHECK ((state = ANY (ARRAY['open'::text, 'accepted'::text, 'accepted_waiting'::text, 'declined'::text, 'expired'::text, 'replaced'::text, 'withdrawn'::text, 'rescinded'::text, 'recalled'::text, 'undone'::text])))
);
ALTER TABLE ONLY matchday_private.offers ALTER COLUMN applicant SET STATISTICS 0;


CREATE FUNCTION matchday_private.begin_answer(action text, named text, person text, could_overtake boolean DEFAULT false) RETURNS matchday_private.offers
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    arrived constant timestamptz := clock_timestamp();
    delay text;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed(action);
    LOOP
        BEGIN
            PERFORM matchday_private.take_locks(named, person, '{applicant}');
            delay := CASE WHEN could_overtake THEN matchday_private.reason_to_delay_answer(named, person) END;
            EXIT WHEN delay IS NULL;
            -- The answer would be refused anyway once the new offer is made, so refuse it after a short wait.
            IF delay = 'moves' AND clock_timestamp() > arrived + interval '4 seconds' THEN
                RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                    'the offer to %L may be about to be replaced, as places are being given out; nothing was recorded, '
                    'so look again in a moment. %s', person, matchday_private.offer_summary(named, person));
            END IF;
            RAISE SQLSTATE 'MD001'; -- roll back to release the locks, which the rerun's offers will need
        EXCEPTION WHEN SQLSTATE 'MD001' THEN
            PERFORM pg_sleep(0.02);
        END;
    END LOOP;
    RETURN matchday_private.offer_at(named, person, arrived);
END $$;


CREATE FUNCTION matchday_private.begin_applicant_correction(action text, named text, person text) RETURNS matchday_private.offers
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed(action);
    PERFORM matchday_private.take_locks(named, person, '{applicant, round}');
    RETURN matchday_private.offer_at(named, person, clock_timestamp());
END $$;


CREATE FUNCTION matchday_private.begin_correction(action text, named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_read_committed(action);
    PERFORM matchday_private.lock_round(named);
    PERFORM matchday_private.expire_offers(named);
END $$;


CREATE FUNCTION matchday_private.choice_rank(named text, person text, wanted text) RETURNS numeric
    LANGUAGE sql STABLE
    RETURN COALESCE((SELECT applicant_preferences.rank FROM matchday.applicant_preferences WHERE ((applicant_preferences.round = choice_rank.named) AND (applicant_preferences.applicant = choice_rank.person) AND (applicant_preferences.program = choice_rank.wanted))), 'Infinity'::numeric);


CREATE TABLE matchday.closed_programs (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT valid_closure CHECK (
CASE
    WHEN matchday_private.is_name(program) THEN true
    ELSE matchday_private.refuse_row('closed_programs'::text, jsonb_build_object('round', round, 'program', program))
END)
);


COMMENT ON TABLE matchday.closed_programs IS 'Programs that take nobody new and have no waiting list. matchday.close_program adds a row, and also ends the offers there. Deleting the row opens the program again.';


CREATE TABLE matchday.guaranteed_seats (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    CONSTRAINT valid_guarantee CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(program)) THEN true
    ELSE matchday_private.refuse_row('guaranteed_seats'::text, jsonb_build_object('round', round, 'applicant', applicant, 'program', program))
END)
);
ALTER TABLE ONLY matchday.guaranteed_seats ALTER COLUMN applicant SET STATISTICS 0;


COMMENT ON TABLE matchday.guaranteed_seats IS 'Optional: a seat that an applicant keeps unless placed at a better choice, such as a pupil''s present school.';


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


CREATE TABLE matchday.season_rules (
    round text NOT NULL COLLATE pg_catalog."C",
    time_zone text,
    deadline_time time without time zone,
    moves_need_consent boolean DEFAULT false NOT NULL,
    latecomers_last boolean DEFAULT false NOT NULL,
    decline_keeps_guarantee boolean DEFAULT false NOT NULL,
    lists_close_at timestamp with time zone,
    twins_exceed_capacity boolean DEFAULT false NOT NULL
);


COMMENT ON TABLE matchday.season_rules IS 'Optional: how this office runs a round''s season.';


COMMENT ON COLUMN matchday.season_rules.time_zone IS 'The time zone of every date that families read. The default is the schedule''s time zone, or else UTC.';


COMMENT ON COLUMN matchday.season_rules.deadline_time IS 'The deadline of an automatic offer is put off until the next occurrence of this time of day.';


COMMENT ON COLUMN matchday.season_rules.moves_need_consent IS 'Someone who has accepted and waits gets a better seat as an open offer, and keeps the old one until they accept.';


COMMENT ON COLUMN matchday.season_rules.latecomers_last IS 'The applicants of the run that was last offered keep their lottery order, and new applicants come after them.';


COMMENT ON COLUMN matchday.season_rules.decline_keeps_guarantee IS 'An applicant who declines an offer or lets it expire keeps their guaranteed seat, unless that was the offer.';


COMMENT ON COLUMN matchday.season_rules.lists_close_at IS 'After this time, no schedule makes offers.';


COMMENT ON COLUMN matchday.season_rules.twins_exceed_capacity IS 'A twin who waits for the program of the other twin is offered it too, above capacity if need be.';


CREATE TABLE matchday_private.applicant_states (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    withdrawn_at timestamp with time zone,
    given_up text[] DEFAULT '{}'::text[] NOT NULL COLLATE pg_catalog."C",
    forfeited text[] DEFAULT '{}'::text[] NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY matchday_private.applicant_states ALTER COLUMN applicant SET STATISTICS 0;


CREATE TABLE matchday_private.hold_changes (
    snapshot_id bigint NOT NULL,
    accepted boolean NOT NULL,
    withdrawn boolean NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    held text COLLATE pg_catalog."C",
    reserve text COLLATE pg_catalog."C",
    guaranteed text COLLATE pg_catalog."C",
    given_up text[] COLLATE pg_catalog."C",
    retained text COLLATE pg_catalog."C",
    retained_reserve text COLLATE pg_catalog."C"
);
ALTER TABLE ONLY matchday_private.hold_changes ALTER COLUMN applicant SET STATISTICS 0;


CREATE TABLE matchday_private.offered_runs (
    run_id bigint NOT NULL,
    round text NOT NULL COLLATE pg_catalog."C"
);


CREATE TABLE matchday_private.official_renames (
    round text NOT NULL COLLATE pg_catalog."C",
    applicants jsonb NOT NULL,
    programs jsonb NOT NULL
);
ALTER TABLE ONLY matchday_private.official_renames ALTER COLUMN applicants SET STATISTICS 0;


CREATE VIEW matchday_private.official_runs AS
 SELECT r.round,
    latest.run_id,
    (EXISTS ( SELECT
           FROM matchday_private.offered_runs o
          WHERE (o.run_id = latest.run_id))) AS made_offers,
    run.input_id,
    run.attempt_id,
    run.seed,
    latest.published_at,
    COALESCE(renames.applicants, '{}'::jsonb) AS renamed_applicants,
    COALESCE(renames.programs, '{}'::jsonb) AS renamed_programs
   FROM (matchday.rounds r
     LEFT JOIN matchday_private.official_renames renames USING (round)),
    LATERAL ( SELECT p.run_id,
            p.published_at
           FROM matchday_private.publications p
          WHERE ((p.round = r.round) AND (p.recalled_at IS NULL))
          ORDER BY p.publication_id DESC
         LIMIT 1) latest,
    LATERAL ( SELECT runs.run_id,
            runs.round,
            runs.input_id,
            runs.method,
            runs.seed,
            runs.proposals,
            runs.effort,
            runs.trace,
            runs.submitted_by,
            runs.submitted_at,
            runs.submitted_in,
            runs.scheduled_for,
            runs.late,
            runs.state,
            runs.phase,
            runs.progress,
            runs.error,
            runs.attempts,
            runs.workers_lost,
            runs.job_id,
            runs.attempt_id,
            runs.worker_id,
            runs.started_at,
            runs.finished_at,
            runs.largest_tie,
            runs.pairs,
            runs.placed,
            runs.guarantee,
            runs.upper_bound,
            runs.lottery_placed,
            runs.result_hash,
            runs.history_hash,
            runs.solver_version,
            runs.snapshot_id,
            runs.rank_units,
            runs.login,
            runs.unlisted,
            runs.edition,
            runs.absent,
            runs.rule_set_id,
            runs.row_counts,
            runs.marks,
            runs.absent_programs,
            runs.redrawn,
            runs.last_correction,
            runs.offered_run_id,
            runs.choice_sum,
            runs.least_choice_sum
           FROM matchday_private.runs
          WHERE (runs.run_id = latest.run_id)
         OFFSET 0) run;


CREATE VIEW matchday_private.live_offers AS
 SELECT o.offer_id,
    o.round,
    o.applicant,
    o.program,
    o.run_id,
    o.offered_at,
    o.respond_by,
        CASE
            WHEN deadline.is_past THEN 'expired'::text
            ELSE o.state
        END AS state,
        CASE
            WHEN deadline.is_past THEN o.respond_by
            ELSE o.changed_at
        END AS changed_at,
    o.state AS recorded_state,
    COALESCE(o.gave_up,
        CASE
            WHEN o.is_move THEN ARRAY[o.program]
            ELSE NULL::text[]
        END, ARRAY( WITH listed AS (
                 SELECT a.program,
                    a.rank
                   FROM matchday.applicant_preferences a
                  WHERE ((a.round = o.round) AND (a.applicant = o.applicant))
                ), choices AS (
                 SELECT listed.program,
                    listed.rank
                   FROM listed
                UNION ALL
                 SELECT COALESCE((run.renamed_programs ->> entry.program), entry.program) AS "coalesce",
                    entry.rank
                   FROM matchday_private.official_runs run,
                    matchday_private.frozen_applicants a,
                    LATERAL UNNEST(a.programs, a.ranks) entry(program, rank)
                  WHERE ((run.round = o.round) AND (NOT (EXISTS ( SELECT listed.program,
                            listed.rank
                           FROM listed))) AND (a.input_id = run.input_id) AND (a.applicant = COALESCE(( SELECT jsonb_each_text.key
                           FROM jsonb_each_text(run.renamed_applicants) jsonb_each_text(key, value)
                          WHERE (jsonb_each_text.value = o.applicant)), o.applicant)))
                UNION ALL
                 SELECT g.program,
                    'Infinity'::numeric
                   FROM matchday.guaranteed_seats g
                  WHERE ((g.round = o.round) AND (g.applicant = o.applicant))
                UNION ALL
                 SELECT o.program,
                    'Infinity'::numeric
                )
         SELECT choices.program
           FROM choices
          WHERE ((choices.program = o.program) OR (NOT (choices.program IN ( SELECT g.program
                   FROM (matchday.guaranteed_seats g
                     JOIN matchday.season_rules USING (round))
                  WHERE (((g.round = o.round) AND (g.applicant = o.applicant)) AND season_rules.decline_keeps_guarantee)))))
          GROUP BY choices.program
         HAVING (min(choices.rank) >= ( SELECT min(choices_1.rank) AS min
                   FROM choices choices_1
                  WHERE (choices_1.program = o.program)))
          ORDER BY choices.program)) AS gave_up,
    o.reserve,
    o.stands,
    o.is_move,
    GREATEST(o.offered_at, o.restored_at) AS given_at
   FROM matchday_private.offers o,
    LATERAL ( SELECT ((o.state = 'open'::text) AND (o.respond_by < now())) AS "?column?") deadline(is_past);


CREATE TABLE matchday_private.results (
    attempt_id bigint NOT NULL,
    lottery_position integer NOT NULL,
    promotion smallint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    applicant_rank numeric,
    program_rank numeric,
    rejections bigint[],
    proposals bigint[],
    kept boolean,
    reserve text COLLATE pg_catalog."C",
    step smallint,
    group_positions integer[],
    group_ranks integer[]
);
ALTER TABLE ONLY matchday_private.results ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN program SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN applicant_rank SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN program_rank SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN reserve SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN group_positions SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.results ALTER COLUMN group_ranks SET STATISTICS 0;


CREATE VIEW matchday_private.official_places AS
 SELECT o.round,
    o.made_offers,
    place.applicant,
    COALESCE((o.renamed_programs ->> place.program), place.program) AS program,
    place.reserve,
    place.lottery_position
   FROM matchday_private.official_runs o,
    LATERAL ( SELECT same.applicant,
            same.program,
            same.reserve,
            same.lottery_position
           FROM ( SELECT results.applicant,
                    results.program,
                    results.reserve,
                    results.lottery_position
                   FROM matchday_private.results
                  WHERE ((results.attempt_id = o.attempt_id) AND (NOT (o.renamed_applicants ? results.applicant)))
                  ORDER BY results.applicant) same
        UNION ALL
         SELECT jsonb_each_text.value,
            renamed.program,
            renamed.reserve,
            renamed.lottery_position
           FROM jsonb_each_text(o.renamed_applicants) jsonb_each_text(key, value),
            LATERAL ( SELECT results.attempt_id,
                    results.lottery_position,
                    results.promotion,
                    results.applicant,
                    results.program,
                    results.applicant_rank,
                    results.program_rank,
                    results.rejections,
                    results.proposals,
                    results.kept,
                    results.reserve,
                    results.step,
                    results.group_positions,
                    results.group_ranks
                   FROM matchday_private.results
                  WHERE ((results.attempt_id = o.attempt_id) AND (results.applicant = jsonb_each_text.key))
                 OFFSET 0) renamed) place;


CREATE VIEW matchday_private.published_places AS
 SELECT p.round,
    p.applicant,
    p.program,
    p.reserve,
    (EXISTS ( SELECT
           FROM matchday_private.offers o
          WHERE ((o.round = p.round) AND (o.run_id IS NULL) AND (o.state <> 'undone'::text)))) AS is_promised
   FROM matchday_private.official_places p
  WHERE ((NOT p.made_offers) AND (p.program IS NOT NULL) AND (NOT (EXISTS ( SELECT
           FROM matchday.closed_programs
          WHERE ((closed_programs.round = p.round) AND (closed_programs.program = p.program))
        UNION ALL
         SELECT
           FROM matchday_private.offers
          WHERE (((offers.round = p.round) AND (offers.applicant = p.applicant)) AND (offers.state <> ALL (ARRAY['recalled'::text, 'undone'::text])))
        UNION ALL
         SELECT
           FROM matchday_private.applicant_states
          WHERE (((applicant_states.round = p.round) AND (applicant_states.applicant = p.applicant)) AND (applicant_states.withdrawn_at IS NOT NULL))))));


CREATE VIEW matchday_private.holds AS
 SELECT facts.round,
    facts.applicant,
        CASE
            WHEN ((facts.guaranteed IS NULL) OR facts.withdrawn OR (facts.offer_state = 'accepted'::text) OR (facts.guaranteed = ANY ((facts.given_up || facts.forfeited)))) THEN facts.seat
            WHEN (facts.seat IS NULL) THEN facts.guaranteed
            ELSE COALESCE(( SELECT a.program
               FROM matchday.applicant_preferences a
              WHERE (((a.round = facts.round) AND (a.applicant = facts.applicant)) AND (a.program = ANY (ARRAY[facts.seat, facts.guaranteed])))
              ORDER BY a.rank, (a.program <> facts.seat)
             LIMIT 1), facts.seat)
        END AS held,
        CASE
            WHEN (facts.offer_state <> 'placed'::text) THEN facts.seat
            ELSE NULL::text
        END AS offered,
    NULLIF(facts.offer_state, 'placed'::text) AS offer_state,
    COALESCE((facts.offer_state = 'accepted'::text), false) AS accepted,
    facts.guaranteed,
    facts.withdrawn,
    facts.given_up,
    facts.offered_reserve,
    facts.seat AS offered_or_published,
        CASE
            WHEN ((facts.waits_at <> facts.seat) OR (facts.round IN ( SELECT season_rules.round
               FROM matchday.season_rules
              WHERE season_rules.moves_need_consent))) THEN facts.waits_at
            ELSE NULL::text
        END AS retained,
    facts.waits_in AS retained_reserve
   FROM ( SELECT fact.round,
            fact.applicant,
            COALESCE(max(fact.seat) FILTER (WHERE fact.is_move), max(fact.seat)) AS seat,
            COALESCE(max(fact.state) FILTER (WHERE fact.is_move), max(fact.state)) AS offer_state,
                CASE
                    WHEN bool_or(fact.is_move) THEN max(fact.reserve) FILTER (WHERE fact.is_move)
                    ELSE max(fact.reserve)
                END AS offered_reserve,
            max(fact.seat) FILTER (WHERE (fact.state = 'accepted_waiting'::text)) AS waits_at,
            max(fact.reserve) FILTER (WHERE (fact.state = 'accepted_waiting'::text)) AS waits_in,
            max(fact.guaranteed) AS guaranteed,
            bool_or(fact.withdrawn) AS withdrawn,
            COALESCE((max(fact.given_up) || max(fact.lapsed)), '{}'::text[]) AS given_up,
            max(fact.forfeited) AS forfeited
           FROM ( SELECT live_offers.round,
                    live_offers.applicant,
                        CASE
                            WHEN (live_offers.state <> 'expired'::text) THEN live_offers.program
                            ELSE NULL::text
                        END AS "case",
                    NULLIF(live_offers.state, 'expired'::text) AS "nullif",
                        CASE
                            WHEN (live_offers.state <> 'expired'::text) THEN live_offers.reserve
                            ELSE NULL::text
                        END AS "case",
                    (live_offers.is_move AND (live_offers.state <> 'expired'::text)) AS "?column?",
                        CASE
                            WHEN (live_offers.state = 'expired'::text) THEN live_offers.gave_up
                            ELSE NULL::text[]
                        END AS "case",
                    NULL::text AS text,
                    false AS "?column?",
                    NULL::text[] AS text,
                    NULL::text[] AS text
                   FROM matchday_private.live_offers
                  WHERE live_offers.stands
                UNION ALL
                 SELECT published_places.round,
                    published_places.applicant,
                    published_places.program,
                    'placed'::text,
                    published_places.reserve,
                    false,
                    NULL::text[],
                    NULL::text,
                    false,
                    NULL::text[],
                    NULL::text[]
                   FROM matchday_private.published_places
                  WHERE published_places.is_promised
                UNION ALL
                 SELECT guaranteed_seats.round,
                    guaranteed_seats.applicant,
                    NULL::text,
                    NULL::text,
                    NULL::text,
                    false,
                    NULL::text[],
                    guaranteed_seats.program,
                    false,
                    NULL::text[],
                    NULL::text[]
                   FROM matchday.guaranteed_seats
                UNION ALL
                 SELECT applicant_states.round,
                    applicant_states.applicant,
                    NULL::text,
                    NULL::text,
                    NULL::text,
                    false,
                    NULL::text[],
                    NULL::text,
                    (applicant_states.withdrawn_at IS NOT NULL),
                    applicant_states.given_up,
                    applicant_states.forfeited
                   FROM matchday_private.applicant_states) fact(round, applicant, seat, state, reserve, is_move, lapsed, guaranteed, withdrawn, given_up, forfeited)
          GROUP BY fact.round, fact.applicant) facts;


CREATE FUNCTION matchday_private.offer_verdicts(run matchday_private.runs) RETURNS TABLE(applicant text, place text, reserve text, kept boolean, held text, has_answered boolean, verdict text, retained text, retained_reserve text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant,
     result.place,
     result.reserve,
     result.kept,
     live.held,
     ((((live.accepted IS TRUE) IS DISTINCT FROM (frozen.accepted_then IS TRUE)) OR ((live.withdrawn IS TRUE) IS DISTINCT FROM (frozen.withdrawn_then IS TRUE))) OR (NULLIF(live.given_up, '{}'::text[]) IS DISTINCT FROM frozen.given_up_then)),
         CASE
             WHEN (NOT (result.place IS DISTINCT FROM live.held)) THEN
             CASE
                 WHEN (result.place IS DISTINCT FROM live.offered) THEN 'offer'::text
                 WHEN ((result.place IS NOT NULL) AND (result.reserve IS DISTINCT FROM live.offered_reserve)) THEN 'slide'::text
                 ELSE NULL::text
             END
             WHEN (live.held IS NULL) THEN
             CASE
                 WHEN ((live.withdrawn OR (result.place = ANY (live.given_up)) OR (result.kept IS NOT NULL)) IS NOT TRUE) THEN 'offer'::text
                 ELSE NULL::text
             END
             WHEN ((live.offered = live.held) AND ( SELECT (official_runs.run_id = (offer_verdicts.run).run_id)
                FROM matchday_private.official_runs
               WHERE (official_runs.round = (offer_verdicts.run).round)) AND (NOT (EXISTS ( SELECT
                FROM matchday_private.offered_runs
               WHERE (offered_runs.round = (offer_verdicts.run).round))))) THEN NULL::text
             WHEN ((result.place IS NULL) OR (matchday_private.choice_rank((offer_verdicts.run).round, applicant, result.place) >= matchday_private.choice_rank((offer_verdicts.run).round, applicant, live.held))) THEN 'takes_seat'::text
             WHEN (live.accepted OR (result.place = ANY (live.given_up)) OR (result.kept IS NOT NULL)) THEN 'left_lists'::text
             ELSE 'offer'::text
         END AS "case",
     live.retained,
     live.retained_reserve
    FROM ((( SELECT results.applicant,
             results.program AS place,
             results.reserve,
             results.kept
            FROM matchday_private.results
           WHERE (results.attempt_id = (offer_verdicts.run).attempt_id)) result
      FULL JOIN ( SELECT hold_changes.applicant,
             hold_changes.accepted AS accepted_then,
             hold_changes.withdrawn AS withdrawn_then,
             hold_changes.given_up AS given_up_then
            FROM matchday_private.hold_changes
           WHERE (hold_changes.snapshot_id = (offer_verdicts.run).snapshot_id)) frozen USING (applicant))
      FULL JOIN ( SELECT holds.round,
             holds.applicant,
             holds.held,
             holds.offered,
             holds.offer_state,
             holds.accepted,
             holds.guaranteed,
             holds.withdrawn,
             holds.given_up,
             holds.offered_reserve,
             holds.offered_or_published,
             holds.retained,
             holds.retained_reserve
            FROM matchday_private.holds
           WHERE (holds.round = (offer_verdicts.run).round)) live USING (applicant));
END;


CREATE TABLE matchday.minimum_intakes (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    minimum integer,
    CONSTRAINT valid_minimum CHECK (
CASE
    WHEN (matchday_private.is_name(program) AND (minimum >= 0)) THEN true
    ELSE matchday_private.refuse_row('minimum_intakes'::text, jsonb_build_object('round', round, 'program', program), 'minimum'::text, (minimum)::numeric)
END)
);


COMMENT ON TABLE matchday.minimum_intakes IS 'Optional: the fewest applicants that a program needs. A run closes a program that has too few, unless a seat there is held.';


CREATE FUNCTION matchday_private.below_minimums(run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'below_minimum'::text,
     NULL::text,
     by_program.program,
     format('run %s would offer %s seats at %L, which runs only with %s or more; submit the round again'::text, (below_minimums.run).run_id, by_program.offered, by_program.program, by_program.minimum) AS format
    FROM ( SELECT seat.program,
             count(*) FILTER (WHERE seat.is_offered) AS offered,
             ( SELECT m.minimum
                    FROM matchday.minimum_intakes m
                   WHERE ((m.round = (below_minimums.run).round) AND (m.program = seat.program))) AS minimum
            FROM matchday_private.offer_verdicts(below_minimums.run) offer_verdicts(applicant, place, reserve, kept, held, has_answered, verdict, retained, retained_reserve),
             LATERAL ( VALUES (
                         CASE offer_verdicts.verdict
                             WHEN 'offer'::text THEN offer_verdicts.place
                             ELSE NULL::text
                         END,true), (offer_verdicts.held,false), (offer_verdicts.retained,false)) seat(program, is_offered)
           WHERE (EXISTS ( SELECT
                    FROM matchday.minimum_intakes
                   WHERE (minimum_intakes.round = (below_minimums.run).round)))
           GROUP BY seat.program
          HAVING bool_and(seat.is_offered)) by_program
   WHERE (by_program.offered < by_program.minimum);
END;


CREATE FUNCTION matchday_private.better_choices(hold matchday_private.holds, seat text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN ARRAY(
        SELECT program FROM matchday.applicant_preferences a
        WHERE (round, applicant) = (hold.round, hold.applicant) AND program <> ALL (hold.given_up)
          AND rank < (SELECT matchday_private.choice_rank(hold.round, hold.applicant, seat))
          AND NOT EXISTS (SELECT FROM matchday_private.closed_today c
                          WHERE (c.round, c.program) = (a.round, a.program) OFFSET 0)
          AND NOT EXISTS (SELECT FROM matchday.season_rules WHERE round = hold.round AND lists_close_at < now())
        ORDER BY rank, program);
END $$;


CREATE FUNCTION matchday_private.caller() RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE WHEN (current_setting('role'::text) = ANY (ARRAY['none'::text, 'matchday_officer'::text, 'matchday_worker'::text, 'matchday_portal'::text])) THEN (SESSION_USER)::text ELSE current_setting('role'::text) END;


CREATE FUNCTION matchday_private.cap_and_minimum_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF EXISTS (SELECT FROM matchday.shared_cap_programs WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.cap_errors(named);
        IF EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
            RETURN QUERY SELECT * FROM matchday_private.cap_policy_errors(named);
        END IF;
    END IF;
    RETURN QUERY
    SELECT 'unknown_program', NULL::text, program COLLATE "default",
           format('matchday.minimum_intakes names %L, which is not in matchday.programs; '
                  'add the program or correct the name', program) COLLATE "default"
    FROM matchday.minimum_intakes m WHERE round = named AND NOT EXISTS (
        SELECT FROM matchday.programs p WHERE (p.round, p.program) = (named, m.program) OFFSET 0);
END $$;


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


CREATE TABLE matchday.shared_cap_programs (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    cap text COLLATE pg_catalog."C",
    CONSTRAINT valid_program_under_cap CHECK (
CASE
    WHEN (matchday_private.is_name(program) AND matchday_private.is_name(cap)) THEN true
    ELSE matchday_private.refuse_row('shared_cap_programs'::text, jsonb_build_object('round', round, 'program', program, 'cap', cap))
END)
);


COMMENT ON TABLE matchday.shared_cap_programs IS 'Optional: the programs under each of matchday.shared_caps. They must rank each applicant alike.';


CREATE TABLE matchday.shared_caps (
    round text NOT NULL COLLATE pg_catalog."C",
    cap text NOT NULL COLLATE pg_catalog."C",
    seats integer,
    CONSTRAINT valid_cap CHECK (
CASE
    WHEN (matchday_private.is_name(cap) AND (seats >= 0)) THEN true
    ELSE matchday_private.refuse_row('shared_caps'::text, jsonb_build_object('round', round, 'cap', cap), 'seats'::text, (seats)::numeric)
END)
);


COMMENT ON TABLE matchday.shared_caps IS 'Optional: the most applicants that some programs may take together, such as a supervisor''s load.';


CREATE FUNCTION matchday_private.cap_and_minimum_warnings(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH holders AS MATERIALIZED (
          SELECT seat.program,
             count(*) AS holders
            FROM ( SELECT unnest(ARRAY[holds.held, NULLIF(holds.retained, holds.held)]) AS unnest
                    FROM matchday_private.holds
                   WHERE (holds.round = cap_and_minimum_warnings.named)) seat(program)
           WHERE ((seat.program IS NOT NULL) AND (EXISTS ( SELECT
                    FROM matchday.minimum_intakes
                   WHERE (minimum_intakes.round = cap_and_minimum_warnings.named)
                 UNION ALL
                  SELECT
                    FROM matchday.shared_caps
                   WHERE (shared_caps.round = cap_and_minimum_warnings.named))))
           GROUP BY seat.program
         ), minimums AS MATERIALIZED (
          SELECT m.program,
             m.minimum,
             holders.holders,
             LEAST(( SELECT p.capacity
                    FROM matchday.programs p
                   WHERE ((p.round = cap_and_minimum_warnings.named) AND (p.program = m.program))), ( SELECT shared_caps.seats
                    FROM matchday.shared_caps
                   WHERE ((shared_caps.round = cap_and_minimum_warnings.named) AND (shared_caps.cap = ( SELECT u.cap
                            FROM matchday.shared_cap_programs u
                           WHERE ((u.round = cap_and_minimum_warnings.named) AND (u.program = m.program))))))) AS most
            FROM (( SELECT minimum_intakes.round,
                     minimum_intakes.program,
                     minimum_intakes.minimum
                    FROM matchday.minimum_intakes
                   WHERE (minimum_intakes.round = cap_and_minimum_warnings.named)) m
              LEFT JOIN holders USING (program))
         )
  SELECT 'below_minimum'::text,
     NULL::text,
     minimums.program,
     format('program %L runs only with %s or more, and has %s; no run closes a program where a seat is held, so if it cannot run, call matchday.close_program'::text, minimums.program, minimums.minimum, minimums.holders) AS format
    FROM minimums
   WHERE (minimums.holders < minimums.minimum)
 UNION ALL
  SELECT 'minimum_above_capacity'::text,
     NULL::text,
     minimums.program,
     format('program %L runs only with %s or more, but can take only %s, so it will be closed; lower its minimum, or raise its capacity or cap'::text, minimums.program, minimums.minimum, minimums.most) AS format
    FROM minimums
   WHERE ((minimums.minimum > minimums.most) AND (minimums.holders IS NULL))
 UNION ALL
  SELECT
         CASE
             WHEN (count(under_caps.program) = 0) THEN 'cap_without_programs'::text
             ELSE 'above_cap'::text
         END AS "case",
     NULL::text,
     NULL::text,
         CASE
             WHEN (count(under_caps.program) = 0) THEN format('no program is under the cap %L; check its spelling in matchday.shared_cap_programs'::text, caps.cap)
             ELSE format('%s seats are held under the cap %L, which has %s; they are kept, and nobody new enters'::text, sum(holders.holders), caps.cap, caps.seats)
         END AS format
    FROM ((( SELECT shared_caps.round,
             shared_caps.cap,
             shared_caps.seats
            FROM matchday.shared_caps
           WHERE (shared_caps.round = cap_and_minimum_warnings.named)) caps
      LEFT JOIN ( SELECT shared_cap_programs.round,
             shared_cap_programs.program,
             shared_cap_programs.cap
            FROM matchday.shared_cap_programs
           WHERE (shared_cap_programs.round = cap_and_minimum_warnings.named)) under_caps USING (cap))
      LEFT JOIN holders USING (program))
   GROUP BY caps.cap, caps.seats
  HAVING ((count(under_caps.program) = 0) OR (sum(holders.holders) > (caps.seats)::numeric));
END;


CREATE TABLE matchday.institutions (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    institution text COLLATE pg_catalog."C",
    turn integer DEFAULT 0 NOT NULL,
    CONSTRAINT valid_institution CHECK (
CASE
    WHEN (matchday_private.is_name(program) AND matchday_private.is_name(COALESCE(institution, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('institutions'::text, (jsonb_build_object('round', round, 'program', program) || jsonb_strip_nulls(jsonb_build_object('institution', institution))))
END)
);


COMMENT ON TABLE matchday.institutions IS 'Optional: the school of which a program is one grade. Without a row, a program is its own school, in turn 0.';


COMMENT ON COLUMN matchday.institutions.turn IS 'A run matches the programs one turn at a time, lowest first.';


CREATE FUNCTION matchday_private.turn_of(named text, wanted text) RETURNS integer
    LANGUAGE sql STABLE
    RETURN COALESCE((SELECT institutions.turn FROM matchday.institutions WHERE ((institutions.round = turn_of.named) AND (institutions.program = turn_of.wanted))), 0);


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
ALTER TABLE ONLY matchday.program_preferences ALTER COLUMN applicant SET STATISTICS 0;


COMMENT ON TABLE matchday.program_preferences IS 'Each program''s priorities. An applicant who is absent is unacceptable.';


COMMENT ON COLUMN matchday.program_preferences.rank IS 'Lower is better; equal is a tie. In your own units: cutoffs are reported in them.';


CREATE TABLE matchday.reserves (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    category text NOT NULL COLLATE pg_catalog."C",
    seats integer,
    exclusive boolean DEFAULT false NOT NULL,
    on_top boolean DEFAULT false NOT NULL,
    "position" integer DEFAULT 0 NOT NULL,
    CONSTRAINT valid_reserve CHECK (
CASE
    WHEN (matchday_private.is_name(program) AND matchday_private.is_name(category) AND (seats >= 0)) THEN true
    ELSE matchday_private.refuse_row('reserves'::text, jsonb_build_object('round', round, 'program', program, 'category', category), 'seats'::text, (seats)::numeric)
END)
);


COMMENT ON TABLE matchday.reserves IS 'Optional: seats of a program that are set aside for a category. They are part of its capacity; the rest are open.';


COMMENT ON COLUMN matchday.reserves.exclusive IS 'Seats that the category leaves empty go to nobody else.';


COMMENT ON COLUMN matchday.reserves.on_top IS 'Filled after the open seats, so that those who would have won anyway do not use it up.';


COMMENT ON COLUMN matchday.reserves."position" IS 'Within a step, reserves are filled by position and then by name.';


CREATE FUNCTION matchday_private.cap_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH under_caps AS MATERIALIZED (
          SELECT shared_cap_programs.program,
             shared_cap_programs.cap,
             matchday_private.turn_of(cap_errors.named, shared_cap_programs.program) AS turn
            FROM matchday.shared_cap_programs
           WHERE (shared_cap_programs.round = cap_errors.named)
         )
  SELECT 'unknown_program'::text,
     NULL::text,
     unknown.program,
     format('matchday.shared_cap_programs names %L, which is not in matchday.programs; add the program or correct the name'::text, unknown.program) AS format
    FROM ( SELECT under_caps.program
            FROM under_caps
         EXCEPT
          SELECT programs.program
            FROM matchday.programs
           WHERE (programs.round = cap_errors.named)) unknown
 UNION ALL
  SELECT 'unknown_cap'::text,
     NULL::text,
     u.program,
     format('program %L is under the cap %L, which is not in matchday.shared_caps; add the cap or correct the name'::text, u.program, u.cap) AS format
    FROM under_caps u
   WHERE (NOT (EXISTS ( SELECT
            FROM matchday.shared_caps c
           WHERE ((c.round = cap_errors.named) AND (c.cap = u.cap))
          OFFSET 0)))
 UNION ALL
  SELECT 'cap_over_reserves'::text,
     NULL::text,
     u.program,
     format('program %L has reserves and is under the cap %L, which cannot be combined; delete its rows of matchday.reserves or of matchday.shared_cap_programs'::text, u.program, u.cap) AS format
    FROM under_caps u
   WHERE (EXISTS ( SELECT
            FROM matchday.reserves r
           WHERE ((r.round = cap_errors.named) AND (r.program = u.program))
          OFFSET 0))
 UNION ALL
  SELECT 'cap_spans_turns'::text,
     NULL::text,
     NULL::text,
     format('cap %L is over %L in turn %s and %L in turn %s; give its programs one turn, or each turn its own cap'::text, under_caps.cap, (array_agg(under_caps.program ORDER BY under_caps.turn, under_caps.program))[1], min(under_caps.turn), (array_agg(under_caps.program ORDER BY under_caps.turn DESC, under_caps.program))[1], max(under_caps.turn)) AS format
    FROM under_caps
   GROUP BY under_caps.cap
  HAVING (min(under_caps.turn) < max(under_caps.turn))
 UNION ALL
  SELECT 'cap_ranks_differ'::text,
     differing.applicant,
     NULL::text,
     format('the programs under the cap %L must rank each applicant alike, but they rank %L at %s; give the cap one list, and copy its ranks to each program'::text, differing.cap, differing.applicant, ( SELECT string_agg(format('%s (%L)'::text, p.rank, u.program), ' and '::text ORDER BY u.program) AS string_agg
            FROM matchday.shared_cap_programs u,
             LATERAL ( SELECT p_1.rank
                    FROM matchday.program_preferences p_1
                   WHERE ((p_1.round = cap_errors.named) AND (p_1.program = u.program) AND (p_1.applicant = differing.applicant))
                  OFFSET 0) p
           WHERE ((u.round = cap_errors.named) AND (u.cap = differing.cap)))) AS format
    FROM ( SELECT u.cap,
             p.applicant
            FROM under_caps u,
             LATERAL ( SELECT p_1.applicant,
                     p_1.rank
                    FROM matchday.program_preferences p_1
                   WHERE ((p_1.round = cap_errors.named) AND (p_1.program = u.program))
                  OFFSET 0) p
           GROUP BY u.cap, p.applicant
          HAVING (min(p.rank) < max(p.rank))) differing;
END;


CREATE VIEW matchday_private.frozen_shared_cap_programs AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    NULLIF(frozen_rules.fields[2], ''::text) AS cap
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'shared_cap_programs'::text);


CREATE FUNCTION matchday_private.cap_in(run matchday_private.runs, wanted text) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT frozen_shared_cap_programs.cap FROM matchday_private.frozen_shared_cap_programs WHERE ((frozen_shared_cap_programs.rule_set_id = (cap_in.run).rule_set_id) AND (frozen_shared_cap_programs.program = cap_in.wanted)));


CREATE TABLE matchday_private.frozen_programs (
    input_id bigint NOT NULL,
    capacity integer NOT NULL,
    program text NOT NULL COLLATE pg_catalog."C",
    applicants text[] NOT NULL COLLATE pg_catalog."C",
    ranks numeric[] NOT NULL
);
ALTER TABLE ONLY matchday_private.frozen_programs ALTER COLUMN applicants SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.frozen_programs ALTER COLUMN applicants SET STORAGE EXTERNAL;
ALTER TABLE ONLY matchday_private.frozen_programs ALTER COLUMN ranks SET STORAGE EXTERNAL;


CREATE VIEW matchday_private.frozen_reserves AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    NULLIF(frozen_rules.fields[2], ''::text) AS category,
    (NULLIF(frozen_rules.fields[3], ''::text))::integer AS seats,
    (NULLIF(frozen_rules.fields[4], ''::text))::boolean AS exclusive,
    (NULLIF(frozen_rules.fields[5], ''::text))::boolean AS on_top,
    (NULLIF(frozen_rules.fields[6], ''::text))::integer AS "position"
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'reserves'::text);


CREATE TABLE matchday_private.retained_seats (
    attempt_id bigint NOT NULL,
    lottery_position integer NOT NULL,
    step smallint,
    kept boolean NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    reserve text COLLATE pg_catalog."C",
    program_rank numeric
);
ALTER TABLE ONLY matchday_private.retained_seats ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.retained_seats ALTER COLUMN program SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.retained_seats ALTER COLUMN reserve SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.retained_seats ALTER COLUMN program_rank SET STATISTICS 0;


CREATE VIEW matchday_private.run_seats AS
 SELECT seat.attempt_id,
    seat.applicant,
    seat.program,
    seat.program_rank,
    seat.lottery_position,
    seat.reserve,
    seat.step,
    seat.kept,
    (seat.step < 4) AS is_member,
    (COALESCE((seat.step)::integer, 4) = 4) AS is_open_to_all
   FROM ( SELECT results.attempt_id,
            results.applicant,
            results.program,
            results.program_rank,
            results.lottery_position,
            results.reserve,
            results.step,
            results.kept
           FROM matchday_private.results
        UNION ALL
         SELECT retained_seats.attempt_id,
            retained_seats.applicant,
            retained_seats.program,
            retained_seats.program_rank,
            retained_seats.lottery_position,
            retained_seats.reserve,
            retained_seats.step,
            retained_seats.kept
           FROM matchday_private.retained_seats) seat;


CREATE VIEW matchday_private.pools AS
 SELECT r.run_id,
    r.attempt_id,
    p.program,
    given.reserve,
    pool.seats,
    (placed.total)::integer AS placed,
    (placed.ranked)::integer AS ranked,
        CASE
            WHEN ((given.reserve <> ''::text) AND (placed.ranked < pool.seats)) THEN NULL::numeric
            WHEN (placed.total = pool.seats) THEN placed.worst_rank
            WHEN (placed.total > pool.seats) THEN GREATEST(placed.last_newcomer[1], ( SELECT max(within_seats.rank) AS max
               FROM ( SELECT unnest(placed.ranks) AS rank
                      ORDER BY (unnest(placed.ranks))
                     LIMIT pool.seats) within_seats))
            ELSE NULL::numeric
        END AS cutoff,
    placed.holder_ranks,
    placed.last_newcomer[1] AS newcomer_rank,
    placed.last_newcomer[2] AS newcomer_position,
    (reserved.seats IS NOT NULL) AS has_reserves,
    p.capacity,
    (placed.program_placed)::integer AS program_placed,
    (placed.program_held)::integer AS program_held,
    (NULL::text COLLATE "C") AS cap,
    ARRAY[p.program] AS programs
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id)),
    LATERAL ( SELECT ('' COLLATE "C") AS "?column?",
            NULL::integer AS int4
        UNION ALL
         SELECT f.category,
            f.seats
           FROM matchday_private.frozen_reserves f
          WHERE ((f.rule_set_id = r.rule_set_id) AND (f.program = p.program))) given(reserve, seats),
    LATERAL ( SELECT count(*) FILTER (WHERE admitted.in_pool) AS total,
            count(admitted.rank) FILTER (WHERE admitted.in_pool) AS ranked,
            max(admitted.rank) FILTER (WHERE admitted.in_pool) AS worst_rank,
            array_agg(admitted.rank) FILTER (WHERE admitted.in_pool) AS ranks,
            COALESCE(array_agg(admitted.rank) FILTER (WHERE (admitted.in_pool AND admitted.kept)), '{}'::numeric[]) AS holder_ranks,
            max(ARRAY[admitted.rank, (admitted.lottery_position)::numeric]) FILTER (WHERE (admitted.in_pool AND (admitted.kept IS NOT TRUE))) AS last_newcomer,
            array_agg(admitted.reserve) FILTER (WHERE admitted.is_member) AS taken_by_members,
            count(*) AS program_placed,
            count(admitted.kept) AS program_held
           FROM ( SELECT result.lottery_position,
                    result.kept,
                    result.reserve,
                    result.is_member,
                        CASE
                            WHEN (given.reserve = ''::text) THEN result.is_open_to_all
                            ELSE (result.reserve = given.reserve)
                        END AS in_pool,
                        CASE
                            WHEN ((given.reserve = ''::text) OR result.is_member) THEN result.program_rank
                            ELSE NULL::numeric
                        END AS rank
                   FROM matchday_private.run_seats result
                  WHERE ((result.attempt_id = r.attempt_id) AND (result.program = p.program))
                 OFFSET 0) admitted) placed,
    LATERAL ( SELECT sum(
                CASE
                    WHEN f.exclusive THEN f.seats
                    ELSE LEAST(f.seats, COALESCE(cardinality(array_positions(placed.taken_by_members, f.category)), 0))
                END) AS seats
           FROM matchday_private.frozen_reserves f
          WHERE ((f.rule_set_id = r.rule_set_id) AND (f.program = p.program))) reserved,
    LATERAL ( SELECT (COALESCE((given.seats)::bigint, (p.capacity - COALESCE(reserved.seats, (0)::bigint))))::integer AS seats) pool
  WHERE (r.state = 'succeeded'::text);


CREATE FUNCTION matchday_private.cap_in_words(pool matchday_private.pools) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN (('the shared cap '''::text || (pool).cap) || ''''::text);


CREATE FUNCTION matchday_private.cap_objections(run matchday_private.runs) RETURNS SETOF text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.shared_caps WHERE round = run.round) THEN
        RETURN;
    END IF;
    RETURN QUERY
    WITH caps AS MATERIALIZED (
        SELECT jsonb_object_agg(program, cap) AS cap_of FROM matchday.shared_cap_programs WHERE round = run.round
    ), seats AS (
        SELECT taken.* FROM matchday_private.offer_verdicts(run),
             LATERAL (SELECT CASE verdict WHEN 'offer' THEN place ELSE held END) AS after (seat),
             LATERAL (VALUES ((TABLE caps) ->> seat, (TABLE caps) ->> seat IS DISTINCT FROM (TABLE caps) ->> held
                                                     OR held = retained AND seat <> held),
                             ((TABLE caps) ->> nullif(retained, seat), false)) AS taken (cap, is_new)
    )
    SELECT format('it would put a newcomer under the cap %L, making %s in its %s seats', cap, seated, room)
           COLLATE "default"
    FROM (SELECT cap, count(*) AS seated, (SELECT c.seats FROM matchday.shared_caps c
                                           WHERE (c.round, c.cap) = (run.round, seats.cap COLLATE "C")) AS room
          FROM seats GROUP BY cap HAVING bool_or(is_new)) AS growing
    WHERE seated > room;
END $$;


CREATE FUNCTION matchday_private.cap_of(named text, wanted text) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT shared_cap_programs.cap FROM matchday.shared_cap_programs WHERE ((shared_cap_programs.round = cap_of.named) AND (shared_cap_programs.program = cap_of.wanted)));


CREATE FUNCTION matchday_private.institution_of(named text, wanted text) RETURNS text
    LANGUAGE sql STABLE
    RETURN COALESCE((SELECT institutions.institution FROM matchday.institutions WHERE ((institutions.round = institution_of.named) AND (institutions.program = institution_of.wanted))), wanted);


CREATE TABLE matchday.families (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    family text COLLATE pg_catalog."C",
    together boolean DEFAULT false NOT NULL,
    CONSTRAINT valid_member CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(family)) THEN true
    ELSE matchday_private.refuse_row('families'::text, jsonb_build_object('round', round, 'applicant', applicant, 'family', family))
END)
);
ALTER TABLE ONLY matchday.families ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday.families ALTER COLUMN family SET STATISTICS 0;


COMMENT ON TABLE matchday.families IS 'Optional: which applicants are siblings.';


COMMENT ON COLUMN matchday.families.together IS 'For twins: they share one draw, and are next to each other in the lottery order.';


CREATE FUNCTION matchday_private.cap_policy_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    SET enable_nestloop TO 'off'
    SET work_mem TO '64MB'
    BEGIN ATOMIC
 WITH under_caps AS MATERIALIZED (
          SELECT shared_cap_programs.program,
             shared_cap_programs.cap
            FROM matchday.shared_cap_programs
           WHERE (shared_cap_programs.round = cap_policy_errors.named)
         ), policies AS MATERIALIZED (
          SELECT under_caps.cap,
             under_caps.program,
             bool_or(('sibling_placed'::text = ANY (groups_of.categories))) AS needs_siblings,
             string_agg((ROW(groups_of."position", ARRAY( SELECT DISTINCT unnest(groups_of.categories) AS unnest
                   ORDER BY (unnest(groups_of.categories))), groups_of.order_by))::text, ''::text ORDER BY groups_of."position") AS groups
            FROM (under_caps
              LEFT JOIN matchday_private.groups_of(cap_policy_errors.named, NULL::matchday_private.runs) groups_of(program, "position", name, categories, order_by) USING (program))
           GROUP BY under_caps.cap, under_caps.program
         ), unlike AS MATERIALIZED (
          SELECT policies.cap,
             min(policies.program) AS program,
                 CASE
                     WHEN policies.needs_siblings THEN matchday_private.institution_of(cap_policy_errors.named, policies.program)
                     ELSE NULL::text
                 END AS "case"
            FROM policies
           GROUP BY policies.cap, policies.groups,
                 CASE
                     WHEN policies.needs_siblings THEN matchday_private.institution_of(cap_policy_errors.named, policies.program)
                     ELSE NULL::text
                 END
         ), siblings AS MATERIALIZED (
          SELECT array_agg(applicant_preferences.applicant) AS applicants,
             array_agg(applicant_preferences.program) AS programs
            FROM (matchday.applicant_preferences
              JOIN matchday.families USING (round, applicant))
           WHERE ((applicant_preferences.round = cap_policy_errors.named) AND ( SELECT bool_or(policies.needs_siblings) AS bool_or
                    FROM policies))
         ), applications AS (
          SELECT applications_of.applicant,
             applications_of.program,
             applications_of."position",
             applications_of.order_by,
             applications_of.sort_values,
             false AS is_sibling
            FROM matchday_private.applications_of(cap_policy_errors.named, NULL::matchday_private.runs, NULL::text[], NULL::text[]) applications_of(applicant, program, "position", order_by, sort_values)
         UNION ALL
          SELECT a.applicant,
             a.program,
             a."position",
             a.order_by,
             a.sort_values,
             true
            FROM siblings,
             LATERAL matchday_private.applications_of(cap_policy_errors.named, NULL::matchday_private.runs, siblings.applicants, siblings.programs) a(applicant, program, "position", order_by, sort_values)
           WHERE (siblings.applicants IS NOT NULL)
         )
  SELECT 'cap_groups_differ'::text,
     NULL::text,
     NULL::text,
     format('the programs under the cap %L must rank each applicant alike, but %L and %L have different priority groups, or count siblings at different institutions; give them the same'::text, unlike.cap, min(unlike.program), max(unlike.program)) AS format
    FROM unlike
   GROUP BY unlike.cap
  HAVING (count(*) > 1)
 UNION
  SELECT 'cap_ranks_differ'::text,
     ranked.applicant,
     NULL::text,
     format('the programs under the cap %L must rank each applicant alike, but they put %L in %s; give them the same categories and values at each'::text, ranked.cap, ranked.applicant, string_agg(format('group %s with %s (%L)'::text, ranked."position", ranked.sort_values, ranked.program), ' and '::text ORDER BY ranked.program)) AS format
    FROM ( SELECT under_caps.cap,
             applications.applicant,
             applications.is_sibling,
             applications."position",
             applications.sort_values,
             min((applications.program COLLATE "C")) AS program
            FROM (applications
              JOIN under_caps USING (program))
           WHERE (applications."position" IS NOT NULL)
           GROUP BY under_caps.cap, applications.applicant, applications.is_sibling, applications."position", applications.sort_values) ranked
   GROUP BY ranked.cap, ranked.applicant, ranked.is_sibling
  HAVING (count(*) > 1);
END;


CREATE FUNCTION matchday_private.cap_pool_at(run matchday_private.runs, wanted text) RETURNS matchday_private.pools
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    shared constant text COLLATE "C" := matchday_private.cap_in(run, wanted);
    pool matchday_private.pools;
BEGIN
    IF shared IS NOT NULL THEN
        SELECT * INTO pool FROM matchday_private.cap_pools WHERE (run_id, cap) = (run.run_id, shared);
        pool.program := wanted;
    END IF;
    RETURN pool;
END $$;


CREATE FUNCTION matchday_private.check_priority_group() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    problem text;
BEGIN
    IF (matchday_private.is_name(NEW.name) AND matchday_private.is_name(coalesce(NEW.program, '-'))) IS NOT TRUE THEN
        PERFORM matchday_private.refuse_row('priority_groups', jsonb_build_object('round', NEW.round, 'name', NEW.name)
                                            || jsonb_strip_nulls(jsonb_build_object('program', NEW.program)));
    END IF;
    NEW.categories := ARRAY(SELECT unnest(NEW.categories));
    NEW.order_by := ARRAY(SELECT unnest(NEW.order_by));
    problem := CASE
        WHEN NEW.position IS NULL THEN 'the position is NULL; give a number, lowest for the group that comes first'
        WHEN EXISTS (SELECT FROM unnest(NEW.categories || NEW.order_by) AS name
                     WHERE matchday_private.is_name(name) IS NOT TRUE)
        THEN 'a name in its categories or order_by is blank or beyond the limit of 200 characters; correct it'
        ELSE (SELECT format('order_by has %L twice; name each measure once', measure)
              FROM unnest(NEW.order_by) AS measure GROUP BY measure HAVING count(*) > 1 ORDER BY measure LIMIT 1)
    END;
    IF problem IS NOT NULL THEN
        RAISE check_violation USING MESSAGE = format(
            'matchday.priority_groups, round %L, group %L: %s', NEW.round, NEW.name, problem);
    END IF;
    RETURN NEW;
END $$;


CREATE FUNCTION matchday_private.check_season_rules() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    NEW.time_zone := matchday_private.checked_zone(NEW.time_zone);
    RETURN NEW;
END $$;


CREATE FUNCTION matchday_private.checked_deadline(named text, deadline timestamp with time zone, state text) RETURNS timestamp with time zone
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF deadline <= clock_timestamp() THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'respond_by is %s, which has passed: it is now %s. Give a later time, or NULL for no deadline. %s',
            matchday_private.plain_time(named, deadline), matchday_private.plain_time(named, clock_timestamp()), state);
    END IF;
    RETURN nullif(deadline, 'infinity');
END $$;


CREATE FUNCTION matchday_private.checked_note(note text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    most constant integer := (SELECT value FROM matchday.limits WHERE name = 'note_length');
BEGIN
    IF length(note) > most THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'the note has %s characters, and the limit is %s; shorten it', length(note), most);
    END IF;
    RETURN note;
END $$;


CREATE FUNCTION matchday_private.checked_options(options matchday_private.options) RETURNS matchday_private.options
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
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
END $_$;


CREATE FUNCTION matchday_private.checked_reason(note text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    IF coalesce(note, '') !~ '\S' THEN
        RAISE invalid_parameter_value USING MESSAGE =
            'the note is blank, so nothing was changed; say why this correction is made';
    END IF;
    RETURN matchday_private.checked_note(note);
END $$;


CREATE FUNCTION matchday_private.checked_zone(given text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    zone constant text COLLATE "C" :=
        (SELECT min(name) FROM pg_timezone_names WHERE lower(name) = lower(given COLLATE "C")
         AND (name IN ('UTC', 'GMT') OR name NOT IN (SELECT abbrev FROM pg_timezone_abbrevs)));
BEGIN
    IF zone IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'time_zone %L is not the name of a region; use one from pg_timezone_names, such as ''Europe/Berlin''',
            left(given, 200));
    END IF;
    RETURN zone;
END $$;


CREATE FUNCTION matchday_private.explain_choices(run matchday_private.runs, person text, with_all_figures boolean) RETURNS TABLE(program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text, pool matchday_private.pools)
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    own matchday_private.results;
    hold matchday_private.frozen_holds;
    closed constant text[] := CASE WHEN run.rule_set_id IS NOT NULL THEN matchday_private.closed_in(run) END;
    pools matchday_private.pools[];
    priority matchday.priorities;
    refusal record;
BEGIN
    SELECT * INTO own FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, person);
    SELECT * INTO hold FROM matchday_private.frozen_holds h
    WHERE (h.snapshot_id, h.applicant) = (run.snapshot_id, person);
    FOR program, applicant_rank, program_rank, cutoff, outcome IN
        SELECT entry.program, entry.rank, nullif(entry.group_rank, 0), NULL, NULL
        FROM matchday_private.frozen_applicants a,
             array_remove(CASE WHEN own.program <> ALL (a.programs) THEN ARRAY[own.program] END, NULL) AS unlisted,
             unnest(a.programs || unlisted, a.ranks, own.group_ranks) AS entry (program, rank, group_rank)
        WHERE (a.input_id, a.applicant) = (run.input_id, person) ORDER BY 2, 1
    LOOP
        outcome := matchday_private.settled_outcome(
            program, applicant_rank, own.program, own.applicant_rank, hold.accepted, hold.withdrawn, hold.given_up,
            hold.retained, closed);
        reason := CASE
            WHEN outcome = 'placed'
            THEN format('%s has a place at %s%s.', person, program,
                        CASE WHEN own.step < matchday_private.leftover_step()
                             THEN ', in a seat reserved for ' || own.reserve END)
            WHEN outcome = 'withdrawn' THEN format('The application for %s had been withdrawn.', person)
            WHEN program = hold.retained
            THEN format('%s keeps the place at %s until they accept the one at %s.', person, program, own.program)
            WHEN outcome = 'closed' THEN coalesce(
                (SELECT matchday_private.too_few_sentence(c.program, c.placed, c.minimum) FROM matchday.closures c
                 WHERE (c.run_id, c.program) = (run.run_id, explain_choices.program)),
                format('The office had closed %s, so it had no places.', program))
            WHEN outcome = 'placed_elsewhere'
            THEN format('%s has a place at %s, which the application ranked %s %s.', person, own.program,
                        CASE WHEN own.applicant_rank = applicant_rank THEN 'equally with' ELSE 'above' END, program)
            WHEN program = ANY (hold.given_up)
            THEN format('%s had been given up: by leaving its waiting list, or when an offer there, or at a choice '
                        'ranked at least as high, was declined or not answered in time.', program)
            WHEN outcome = 'declined'
            THEN format('%s was not waiting for %s, because the place at %s had been accepted.',
                        person, program, hold.held)
        END;
        IF outcome IS NULL OR with_all_figures THEN
            pools := matchday_private.open_pools(run, person, program COLLATE "C");
            SELECT coalesce(program_rank, ranks[array_position(applicants, person)])
            INTO program_rank FROM matchday_private.frozen_programs f
            WHERE (f.input_id, f.program) = (run.input_id, explain_choices.program);
            IF outcome IS NULL AND matchday_private.refusal_outcome(pools[1], program_rank) IS NULL THEN
                pool := matchday_private.cap_pool_at(run, program COLLATE "C");
                pools[1] := matchday_private.refusing_pool(
                    pools[1], pool, program_rank, own.program = ANY (pool.programs));
            END IF;
            cutoff := (SELECT max(p.cutoff) FROM unnest(pools) p WHERE p.seats > 0 HAVING count(p.cutoff) = count(*));
        END IF;
        IF outcome = 'placed' AND with_all_figures AND own.group_ranks IS NOT NULL THEN
            priority := matchday_private.priority_in(run, person, program COLLATE "C");
            IF priority.rank IS NOT NULL THEN
                reason := format('%s %s is in %s.', reason, person,
                                 matchday_private.group_in_words(run, priority, cardinality(priority.measures)));
            END IF;
        ELSIF outcome IS NULL THEN
            refusal := matchday_private.refusal(run, pools, own, program_rank);
            outcome := refusal.outcome;
            reason := refusal.reason;
            pool := refusal.closest;
        END IF;
        IF outcome IS NULL THEN
            RAISE data_corrupted USING MESSAGE = format(
                'run %s is not stable: %L should have had a seat at %L; see matchday.verify',
                run.run_id, person, program);
        END IF;
        RETURN NEXT;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.former_name(names jsonb, name text) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN (COALESCE((SELECT jsonb_each_text.key FROM jsonb_each_text(former_name.names) jsonb_each_text(key, value) WHERE (jsonb_each_text.value = former_name.name)), CASE WHEN ((names ? name) IS NOT TRUE) THEN name ELSE NULL::text END) COLLATE "C");


CREATE FUNCTION matchday_private.choices_today(official matchday_private.official_runs, run matchday_private.runs, named text, person text, seats text[]) RETURNS TABLE(program text, outcome text, reason text, program_rank numeric, pool matchday_private.pools, rank_then numeric, rank_now numeric)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT program,
     matched.outcome,
     matched.reason,
     matched.program_rank,
     matched.pool,
     COALESCE(matched.applicant_rank, 'Infinity'::numeric) AS "coalesce",
     COALESCE(today.rank, 'Infinity'::numeric) AS "coalesce"
    FROM ((( SELECT (COALESCE(((choices_today.official).renamed_programs ->> explain_choices.program), explain_choices.program) COLLATE "C") AS program,
             explain_choices.outcome,
             explain_choices.reason,
             explain_choices.program_rank,
             explain_choices.applicant_rank,
             explain_choices.pool
            FROM matchday_private.explain_choices(choices_today.run, matchday_private.former_name((choices_today.official).renamed_applicants, choices_today.person), with_all_figures => false) explain_choices(program, applicant_rank, program_rank, cutoff, outcome, reason, pool)) matched
      FULL JOIN ( SELECT applicant_preferences.program,
             applicant_preferences.rank
            FROM matchday.applicant_preferences
           WHERE ((applicant_preferences.round = choices_today.named) AND (applicant_preferences.applicant = choices_today.person))) today USING (program))
      FULL JOIN ( SELECT DISTINCT (unnest(array_remove(choices_today.seats, NULL::text)) COLLATE "C") AS program) promised USING (program));
END;


CREATE FUNCTION matchday_private.claim(run bigint, job bigint, worker text) RETURNS bigint
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT matchday_private.require_grants();
    UPDATE matchday_private.runs
    SET state = 'running', phase = 'loading', attempts = attempts + 1,
        attempt_id = nextval('matchday_private.attempt_ids'), worker_id = worker, started_at = clock_timestamp()
    WHERE run_id = run AND job_id = job AND state = 'queued'
    RETURNING attempt_id;
$$;


CREATE FUNCTION matchday_private.claims(run matchday_private.runs) RETURNS TABLE(applicant text, program text, claim text, stored_rank numeric, drawn integer)
    LANGUAGE sql STABLE ROWS 10
    SET work_mem TO '32MB'
    BEGIN ATOMIC
 WITH stored AS NOT MATERIALIZED (
          SELECT results.attempt_id,
             results.lottery_position,
             results.promotion,
             results.applicant,
             results.program,
             results.applicant_rank,
             results.program_rank,
             results.rejections,
             results.proposals,
             results.kept,
             results.reserve,
             results.step,
             results.group_positions,
             results.group_ranks
            FROM matchday_private.results
           WHERE (results.attempt_id = (claims.run).attempt_id)
         ), wishes AS (
          SELECT list.applicant,
             stored.lottery_position,
             COALESCE(stored.applicant_rank, 'Infinity'::numeric) AS own_rank,
             answers.given_up,
             answers.retained,
             unnest(list.programs) AS program,
             unnest(list.ranks) AS rank
            FROM ((( SELECT frozen_applicants.input_id,
                     frozen_applicants.applicant,
                     frozen_applicants.lottery_number,
                     frozen_applicants.programs,
                     frozen_applicants.ranks
                    FROM matchday_private.frozen_applicants
                   WHERE (frozen_applicants.input_id = (claims.run).input_id)) list
              LEFT JOIN stored USING (applicant))
              LEFT JOIN ( SELECT hold_changes.snapshot_id,
                     hold_changes.accepted,
                     hold_changes.withdrawn,
                     hold_changes.applicant,
                     hold_changes.held,
                     hold_changes.reserve,
                     hold_changes.guaranteed,
                     hold_changes.given_up,
                     hold_changes.retained,
                     hold_changes.retained_reserve
                    FROM matchday_private.hold_changes
                   WHERE (hold_changes.snapshot_id = (claims.run).snapshot_id)) answers USING (applicant))
           WHERE (((answers.accepted OR answers.withdrawn) IS NOT TRUE) AND (COALESCE(stored.applicant_rank, 'Infinity'::numeric) > ANY (list.ranks)))
         )
  SELECT stored.applicant,
     stored.program,
         CASE
             WHEN (stored.kept IS NULL) THEN 'newcomer'::text
             ELSE 'holder'::text
         END AS "case",
     stored.program_rank,
     stored.lottery_position
    FROM stored
   WHERE (num_nonnulls(stored.program) = 1)
 UNION ALL
  SELECT retained_seats.applicant,
     retained_seats.program,
     'holder'::text,
     retained_seats.program_rank,
     retained_seats.lottery_position
    FROM matchday_private.retained_seats
   WHERE (retained_seats.attempt_id = (claims.run).attempt_id)
 UNION ALL
  SELECT wishes.applicant,
     wishes.program,
     'waiting'::text,
     NULL::numeric,
     wishes.lottery_position
    FROM wishes
   WHERE ((wishes.rank < wishes.own_rank) AND (((wishes.program = ANY (wishes.given_up)) OR (wishes.program = wishes.retained)) IS NOT TRUE));
END;


CREATE TABLE matchday_private.closures (
    attempt_id bigint NOT NULL,
    step integer NOT NULL,
    placed integer NOT NULL,
    minimum integer NOT NULL,
    program text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY matchday_private.closures ALTER COLUMN program SET STATISTICS 0;


CREATE VIEW matchday_private.frozen_earlier_closures AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    (frozen_rules.fields[2])::integer AS placed,
    (frozen_rules.fields[3])::integer AS minimum
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'earlier_closures'::text);


CREATE VIEW matchday.closures AS
 SELECT r.run_id,
    closure.step,
    closure.program,
    closure.placed,
    closure.minimum
   FROM matchday_private.runs r,
    LATERAL ( SELECT closures.step,
            closures.program,
            closures.placed,
            closures.minimum
           FROM matchday_private.closures
          WHERE (closures.attempt_id = r.attempt_id)
        UNION ALL
         SELECT 0,
            frozen_earlier_closures.program,
            frozen_earlier_closures.placed,
            frozen_earlier_closures.minimum
           FROM matchday_private.frozen_earlier_closures
          WHERE (frozen_earlier_closures.rule_set_id = r.rule_set_id)) closure
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.closures IS 'Each program that is closed in a run because it had too few applicants.';


COMMENT ON COLUMN matchday.closures.step IS 'The order of closing, from 1; 0 if an earlier run of the season had closed the program.';


COMMENT ON COLUMN matchday.closures.placed IS 'How many applicants the program had when it was closed.';


CREATE VIEW matchday_private.frozen_closed_programs AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'closed_programs'::text);


CREATE FUNCTION matchday_private.closed_in(run matchday_private.runs) RETURNS text[]
    LANGUAGE sql STABLE
    RETURN ARRAY(SELECT frozen_closed_programs.program FROM matchday_private.frozen_closed_programs WHERE (frozen_closed_programs.rule_set_id = (closed_in.run).rule_set_id) UNION ALL SELECT closures.program FROM matchday.closures WHERE (closures.run_id = (closed_in.run).run_id));


CREATE FUNCTION matchday_private.plain_day(zone text, moment timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE
    RETURN to_char((moment AT TIME ZONE zone), 'FMDD FMMonth YYYY'::text);


CREATE TABLE matchday_private.corrections (
    event_id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    run_id bigint,
    round text NOT NULL COLLATE pg_catalog."C",
    event text NOT NULL,
    name text COLLATE pg_catalog."C",
    old_name text COLLATE pg_catalog."C",
    recorded_by text NOT NULL,
    login text NOT NULL,
    note text NOT NULL
);
ALTER TABLE ONLY matchday_private.corrections ALTER COLUMN name SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.corrections ALTER COLUMN old_name SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.corrections ALTER COLUMN note SET STATISTICS 0;


CREATE TABLE matchday_private.timeline (
    event_id bigint NOT NULL,
    at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    offer_id bigint,
    respond_by timestamp with time zone,
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    event text NOT NULL,
    program text COLLATE pg_catalog."C",
    recorded_by text,
    login text,
    note text,
    passed_over text[] COLLATE pg_catalog."C",
    before jsonb,
    undoes bigint,
    old_name text COLLATE pg_catalog."C"
);
ALTER TABLE ONLY matchday_private.timeline ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.timeline ALTER COLUMN note SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.timeline ALTER COLUMN passed_over SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.timeline ALTER COLUMN before SET STATISTICS 0;
ALTER TABLE ONLY matchday_private.timeline ALTER COLUMN old_name SET STATISTICS 0;


CREATE FUNCTION matchday_private.closed_sentences(named text, person text, wanted text, zone text) RETURNS text[]
    LANGUAGE sql STABLE
    RETURN ARRAY[concat('The office closed ', wanted, (' on '::text || matchday_private.plain_day(zone, (SELECT max(corrections.at) AS max FROM matchday_private.corrections WHERE ((corrections.round = closed_sentences.named) AND (corrections.event = 'program_closed'::text) AND (corrections.name = closed_sentences.wanted))))), ', so it has no places.'), (SELECT 'That ended the offer there.'::text FROM matchday_private.timeline t WHERE (((t.round = closed_sentences.named) AND (t.applicant = closed_sentences.person) AND (t.program = closed_sentences.wanted) AND (t.event = 'rescinded'::text)) AND (t.before IS NULL)) LIMIT 1)];


CREATE FUNCTION matchday_private.closest_outcome(outcomes text[]) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (array_position(outcomes, NULL::text) IS NOT NULL) THEN NULL::text WHEN ('seats_held'::text = ANY (outcomes)) THEN 'seats_held'::text WHEN ('lost_tie'::text = ANY (outcomes)) THEN 'lost_tie'::text WHEN ('below_cutoff'::text = ANY (outcomes)) THEN 'below_cutoff'::text WHEN ('not_ranked'::text = ANY (outcomes)) THEN 'not_ranked'::text ELSE 'no_seats'::text END;


CREATE VIEW matchday_private.official_closures AS
 SELECT m.round,
    m.program,
    closure.placed,
    closure.minimum,
    closure.is_lasting
   FROM matchday.minimum_intakes m,
    LATERAL ( SELECT c.placed,
            c.minimum,
            o.made_offers AS is_lasting
           FROM matchday_private.official_runs o,
            LATERAL ( SELECT closures.run_id,
                    closures.step,
                    closures.program,
                    closures.placed,
                    closures.minimum
                   FROM matchday.closures
                  WHERE ((closures.run_id = o.run_id) AND (closures.program = COALESCE(( SELECT jsonb_each_text.key
                           FROM jsonb_each_text(o.renamed_programs) jsonb_each_text(key, value)
                          WHERE (jsonb_each_text.value = m.program)),
                        CASE
                            WHEN (NOT (o.renamed_programs ? m.program)) THEN m.program
                            ELSE NULL::text
                        END)))
                 OFFSET 0) c
          WHERE (o.round = m.round)
         OFFSET 0) closure;


CREATE FUNCTION matchday_private.closures_to_freeze(named text) RETURNS TABLE(fields text[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT (ARRAY[official_closures.program, (official_closures.placed)::text, (official_closures.minimum)::text] COLLATE "default") AS "array"
    FROM matchday_private.official_closures
   WHERE ((official_closures.round = closures_to_freeze.named) AND official_closures.is_lasting)
   ORDER BY official_closures.program;
END;


CREATE VIEW matchday_private.frozen_priority_groups AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    (NULLIF(frozen_rules.fields[2], ''::text))::integer AS "position",
    NULLIF(frozen_rules.fields[3], ''::text) AS name,
    (NULLIF(frozen_rules.fields[4], ''::text))::text[] AS categories,
    (NULLIF(frozen_rules.fields[5], ''::text))::text[] AS order_by
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'priority_groups'::text);


CREATE VIEW matchday.priorities AS
 SELECT r.run_id,
    entry.program,
    result.applicant,
    g.name AS priority_group,
    g.order_by AS measures,
    ARRAY( SELECT ( SELECT v.measure_values[COALESCE(array_position(v.programs, entry.program), array_position(v.programs, ''::text))] AS measure_values
                   FROM matchday_private.frozen_values v
                  WHERE ((v.rule_set_id = r.rule_set_id) AND (v.applicant = result.applicant) AND (v.measure = in_order.measure))) AS measure_values
           FROM ( SELECT unnest(g.order_by) AS measure) in_order) AS measure_values,
    entry."position",
    entry.rank
   FROM (matchday_private.runs r
     JOIN matchday_private.results result USING (attempt_id)),
    LATERAL ( SELECT unnest(a.programs) AS unnest,
            unnest(result.group_positions) AS unnest,
            unnest(result.group_ranks) AS unnest
           FROM matchday_private.frozen_applicants a
          WHERE (((a.input_id = r.input_id) AND (a.applicant = result.applicant)) AND (result.group_ranks IS NOT NULL))
         OFFSET 0) entry(program, "position", rank),
    LATERAL ( SELECT g_1.rule_set_id,
            g_1.program,
            g_1."position",
            g_1.name,
            g_1.categories,
            g_1.order_by
           FROM matchday_private.frozen_priority_groups g_1
          WHERE ((g_1.rule_set_id = r.rule_set_id) AND (g_1.program = entry.program) AND (g_1."position" = entry."position"))
        UNION ALL
         SELECT g_1.rule_set_id,
            g_1.program,
            g_1."position",
            g_1.name,
            g_1.categories,
            g_1.order_by
           FROM matchday_private.frozen_priority_groups g_1
          WHERE (((g_1.rule_set_id = r.rule_set_id) AND (g_1."position" = entry."position")) AND (g_1.program IS NULL))
  ORDER BY 2
 LIMIT 1) g
  WHERE ((r.state = 'succeeded'::text) AND (entry.rank > 0));


COMMENT ON VIEW matchday.priorities IS 'Each choice of a program that has priority groups, with the applicant''s group. An applicant in no group has no row.';


COMMENT ON COLUMN matchday.priorities.measure_values IS 'The applicant''s value of each measure; NULL where missing.';


COMMENT ON COLUMN matchday.priorities."position" IS 'The position of the group.';


COMMENT ON COLUMN matchday.priorities.rank IS 'From 1 at each program, without gaps. Equal is a tie.';


CREATE FUNCTION matchday_private.compare_with_last(run matchday_private.runs, own matchday.priorities, last matchday.priorities, OUT last_place text, OUT own_place text, OUT rule text) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    deciding constant integer := (SELECT min(step) FROM generate_subscripts(own.measures, 1) AS step
                                  WHERE own.measure_values[step] IS DISTINCT FROM last.measure_values[step]);
    how_many constant integer := coalesce(deciding, cardinality(own.measures));
BEGIN
    IF own.position <> last.position THEN
        last_place := matchday_private.group_in_words(run, last, 1);
        own_place := format('the group ''%s'', which comes later', own.priority_group);
        RETURN;
    END IF;
    last_place := matchday_private.group_in_words(run, last, how_many);
    own_place := concat('that group', CASE WHEN deciding IS NULL THEN ' too' END,
                        matchday_private.values_in_words(run, own, how_many, was_named => true));
    SELECT CASE WHEN own.measure_values[deciding] IS NULL THEN 'such applicants come last'
                ELSE format('a %s %s comes first', CASE WHEN higher_is_better THEN 'higher' ELSE 'lower' END, measure)
           END
    INTO rule FROM matchday_private.frozen_measures
    WHERE (rule_set_id, measure) = (run.rule_set_id, own.measures[deciding]);
END $$;


CREATE FUNCTION matchday_private.correction_sentence(named text, person text, wanted text, zone text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    latest matchday_private.timeline;
BEGIN
    SELECT * INTO latest FROM matchday_private.timeline
    WHERE (round, applicant) = (named, person) AND (program = wanted OR program IS NULL AND event <> 'renamed')
    ORDER BY event_id DESC LIMIT 1;
    RETURN 'The office ' || CASE latest.event
        WHEN 'rescinded' THEN 'took back the offer at ' || wanted
        WHEN 'recalled' THEN 'recalled the offer at ' || wanted
        WHEN 'restored' THEN 'put this offer back'
        WHEN 'reopened' THEN 'reopened this offer'
        WHEN 'extended' THEN 'changed the deadline'
        WHEN 'renamed' THEN 'corrected the name ' || latest.old_name || ' to ' || wanted
        WHEN 'undone' THEN CASE WHEN EXISTS (SELECT FROM matchday_private.offers
                                             WHERE offer_id = latest.offer_id AND state = 'undone')
                                THEN 'took back an offer at ' || wanted || ' that was made in error'
                                ELSE 'corrected an entry that was made in error' END
    END || CASE WHEN latest.event = 'undone' THEN ', on ' ELSE ' on ' END
        || matchday_private.plain_day(zone, latest.at) || '.';
END $$;


CREATE FUNCTION matchday_private.cost_of_answers(offer matchday_private.offers, hold matchday_private.holds) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    better constant text := matchday_private.list_in_words(
        matchday_private.better_choices(hold, offer.program), 'higher choices');
    refusing constant text :=
        CASE WHEN offer.respond_by IS NULL THEN 'Declining it' ELSE 'Declining it, or not answering in time,' END;
    lost constant text[] := (SELECT gave_up FROM matchday_private.live_offers WHERE offer_id = offer.offer_id);
    guarantee constant text := (
        SELECT hold.guaranteed FROM (SELECT) AS one_row
        WHERE hold.guaranteed <> ALL (hold.given_up || coalesce((
            SELECT forfeited FROM matchday_private.applicant_states
            WHERE (round, applicant) = (offer.round, offer.applicant)), '{}')));
    other_seat constant text := CASE WHEN offer.is_move THEN 'the place at ' || hold.retained
                                     ELSE 'the guaranteed place at ' || nullif(guarantee, offer.program) END;
    lower constant text := matchday_private.list_in_words(ARRAY(
        SELECT program FROM unnest(lost) AS choice (program)
        WHERE program <> ALL (hold.given_up || offer.program) AND program IS DISTINCT FROM guarantee
          AND NOT EXISTS (SELECT FROM matchday_private.closed_today c
                          WHERE (c.round, c.program) = (offer.round, choice.program) OFFSET 0)
        ORDER BY matchday_private.choice_rank(offer.round, offer.applicant, program), program), 'other choices');
BEGIN
    RETURN ARRAY[
        'Accepting it gives up ' || coalesce(
            other_seat || '; unless you accept and wait, it also ends the wait for ' || better,
            other_seat, 'the wait for ' || better || ' unless you accept and wait') || '.',
        refusing || CASE
            WHEN offer.is_move THEN ' ends only this offer, and keeps ' || other_seat
            WHEN guarantee = offer.program THEN concat(' gives up this guaranteed place', ', and also ' || lower)
            WHEN guarantee = ANY (lost) THEN concat(' gives up this place and ', other_seat, ', and also ' || lower)
            ELSE concat(' gives up this place', ', and also ' || lower, ', but keeps ' || other_seat)
        END || '.'];
END $$;


CREATE FUNCTION matchday_private.count_rows(named text) RETURNS jsonb
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'on'
    AS $_$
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
END $_$;


CREATE VIEW matchday.methods AS
 SELECT method."position",
    method.method,
    method.follows_draw,
    method.searches,
    method.counts_choices,
    method.summary
   FROM ( VALUES (1,'two_stage'::text,false,false,false,'Usually places more than a lottery, in seconds. A tie may go to whoever has fewer other choices.'::text), (2,'largest'::text,false,true,false,'Searches on for the most places, which may take a minute. A tie goes to whoever lets the most be placed.'::text), (3,'lottery'::text,true,false,false,'The draw alone settles ties. It usually places fewer, but a shorter list wins no tie.'::text), (4,'waitlist'::text,true,false,false,'For after offers are out: gives each free seat to the head of its waiting list.'::text), (5,'best_choices'::text,false,true,true,'Places the most, and then gives the best choices overall. It suits programs that rank nobody.'::text)) method("position", method, follows_draw, searches, counts_choices, summary);


COMMENT ON VIEW matchday.methods IS 'The methods that submit and schedule take.';


COMMENT ON COLUMN matchday.methods.follows_draw IS 'The lottery order alone settles ties, so the method ignores the option proposals.';


COMMENT ON COLUMN matchday.methods.searches IS 'The method starts from the two-stage result and searches for a better one, within the option effort.';


COMMENT ON COLUMN matchday.methods.counts_choices IS 'After placing as many as it can, the method makes the sum of the choice numbers small.';


CREATE FUNCTION matchday_private.counts_choices(name text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SELECT methods.counts_choices FROM matchday.methods WHERE (methods.method = counts_choices.name));


CREATE FUNCTION matchday_private.kind_of_seat(pool matchday_private.pools) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN ((pool).reserve <> ''::text) THEN ('seat reserved for '::text || (pool).reserve) WHEN (pool).has_reserves THEN 'open seat'::text ELSE 'seat'::text END;


CREATE FUNCTION matchday_private.pool_subject(pool matchday_private.pools) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN ((pool).cap IS NULL) THEN (pool).program ELSE 'The cap'::text END;


CREATE VIEW matchday.run_rank_units AS
 SELECT runs.run_id,
    (NULLIF(entry.key, ''::text) COLLATE "C") AS program,
    unit.measure,
    unit.unit,
    unit.higher_is_better,
    unit.unranked_at
   FROM matchday_private.runs,
    LATERAL jsonb_each(runs.rank_units) entry(key, value),
    LATERAL jsonb_to_record(entry.value) unit(measure text, unit text, higher_is_better boolean, unranked_at numeric);


COMMENT ON VIEW matchday.run_rank_units IS 'matchday.rank_units as it was when the run was submitted.';


CREATE FUNCTION matchday_private.rank_in_unit(unit matchday.run_rank_units, rank numeric) RETURNS text
    LANGUAGE sql STABLE
    RETURN (CASE WHEN (unit).higher_is_better THEN (- rank) ELSE rank END || CASE WHEN ((unit).unit = '%'::text) THEN '%'::text ELSE COALESCE((' '::text || (unit).unit), ''::text) END);


CREATE FUNCTION matchday_private.cutoff_reason(pool matchday_private.pools, unit matchday.run_rank_units, person text, rank numeric) RETURNS text
    LANGUAGE sql STABLE
    RETURN (format('%s filled every %s'::text, matchday_private.pool_subject(pool), matchday_private.kind_of_seat(pool)) || CASE WHEN ((unit).measure IS NULL) THEN (format(' with applicants it ranked %s or better. '::text, (pool).cutoff) || format(CASE WHEN (rank > (pool).cutoff) THEN 'It ranked %s at %s, and a lower number comes first.'::text ELSE 'It also ranked %s at %s, but more applicants shared that rank than there were seats left.'::text END, person, rank)) WHEN ((pool).cutoff = (unit).unranked_at) THEN format('. It has no %s for %s, and such applicants outnumbered the seats that the others left.'::text, (unit).measure, person) ELSE (format(' with applicants whose %s was %s or %s. '::text, (unit).measure, matchday_private.rank_in_unit(unit, (pool).cutoff), CASE WHEN (unit).higher_is_better THEN 'more'::text ELSE 'less'::text END) || format(CASE WHEN (rank = (unit).unranked_at) THEN 'It has no %1$s for %2$s, and such applicants come last.'::text WHEN (rank > (pool).cutoff) THEN 'The %1$s for %2$s was %3$s, and a %4$s %1$s comes first.'::text ELSE 'The %1$s for %2$s was also %3$s, but more applicants had that %1$s than there were seats left.'::text END, (unit).measure, person, matchday_private.rank_in_unit(unit, rank), CASE WHEN (unit).higher_is_better THEN 'higher'::text ELSE 'lower'::text END)) END);


CREATE FUNCTION matchday_private.cutoff_to_disclose(official matchday_private.official_runs, pool matchday_private.pools, OUT cutoff numeric, OUT seats integer, OUT proviso text) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    exceptions constant text := (
        SELECT concat_ws(' or ', max('by hand') FILTER (WHERE NOT joins_twin),
                         max('to keep twins together') FILTER (WHERE joins_twin))
        FROM matchday_private.exceptions_in(official, pool));
    ranks numeric[];
BEGIN
    cutoff := pool.cutoff;
    seats := pool.ranked;
    IF exceptions <> '' THEN
        SELECT array_agg(rank ORDER BY rank) FILTER (WHERE NOT is_exception),
               CASE WHEN bool_or(is_exception) THEN ', apart from any that the office gave ' || exceptions END
        INTO ranks, proviso FROM matchday_private.seats_in(official, pool);
        seats := coalesce(cardinality(ranks), 0);
        cutoff := greatest(ranks[least(seats, pool.seats)], pool.newcomer_rank);
    END IF;
END $$;


CREATE FUNCTION matchday_private.decide_offers(id bigint, OUT run_id bigint, OUT outcome text, OUT made integer) RETURNS record
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET lock_timeout TO '3s'
    AS $$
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


CREATE FUNCTION matchday_private.delete_input() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    input_table text;
BEGIN
    -- If another transaction has the season lock, it is recording an answer, and may go on to wait for this round's
    -- row. Waiting for that lock here could deadlock.
    IF NOT pg_try_advisory_xact_lock(matchday_private.season_key(OLD.round))
       OR EXISTS (SELECT FROM matchday_private.timeline WHERE round = OLD.round
                  UNION ALL SELECT FROM matchday_private.corrections WHERE round = OLD.round) THEN
        RAISE restrict_violation USING MESSAGE = format(
            'round %L has offers or answers on record; only its owner can remove it, with matchday.delete_round',
            OLD.round);
    END IF;
    DELETE FROM matchday_private.applicant_states WHERE round = OLD.round;
    DELETE FROM matchday_private.departures WHERE round = OLD.round;
    FOR input_table IN SELECT name FROM matchday.input_tables LOOP
        EXECUTE format('DELETE FROM matchday.%I WHERE round = $1', input_table) USING OLD.round;
    END LOOP;
    DELETE FROM matchday_private.edits WHERE round = OLD.round;
    -- Record the deletion, unless it is part of delete_round, which has already written a fuller record.
    INSERT INTO matchday_private.erasures (erased_by, login, action, round, run_ids)
    SELECT matchday_private.caller(), session_user, 'delete', OLD.round, '{}'
    WHERE NOT EXISTS (SELECT FROM matchday_private.erasures
                      WHERE (action, round) = ('delete_round', OLD.round) AND erased_at >= statement_timestamp());
    RETURN NULL;
END $_$;


CREATE VIEW matchday_private.frozen_rank_details AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS applicant,
    NULLIF(frozen_rules.fields[2], ''::text) AS program,
    (NULLIF(frozen_rules.fields[3], ''::text))::numeric AS rank,
    (NULLIF(frozen_rules.fields[4], ''::text))::text[] AS measures,
    (NULLIF(frozen_rules.fields[5], ''::text))::text[] AS measure_values
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'rank_details'::text);


CREATE FUNCTION matchday_private.details_in_words(run matchday_private.runs, person text, wanted text, given numeric) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT string_agg(COALESCE(((item.name || ' '::text) || item.value), ('no '::text || item.name)), ' and '::text ORDER BY item.ordinality) AS string_agg FROM (SELECT d.rule_set_id, d.applicant, d.program, d.rank, d.measures, d.measure_values FROM matchday_private.frozen_rank_details d WHERE (((d.rule_set_id = (details_in_words.run).rule_set_id) AND (d.applicant = details_in_words.person)) AND ((d.program = details_in_words.wanted) OR (d.program IS NULL))) ORDER BY d.program LIMIT 1) detail, LATERAL UNNEST(detail.measures, detail.measure_values) WITH ORDINALITY item(name, value, ordinality) WHERE (detail.rank = details_in_words.given));


CREATE FUNCTION matchday_private.details_sentence(run matchday_private.runs, pool matchday_private.pools, person text, shown text, given numeric, cutoff numeric) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    own constant text := matchday_private.details_in_words(run, person, pool.program, given);
BEGIN
    IF own IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN format('%s had %s%s.', shown, own, (
        SELECT ', and the last one admitted had ' || matchday_private.details_in_words(run, applicant, program, cutoff)
        FROM matchday_private.run_seats
        WHERE (attempt_id, program_rank) = (run.attempt_id, cutoff) AND program = ANY (pool.programs) AND given > cutoff
        ORDER BY applicant LIMIT 1));
END $$;


CREATE VIEW matchday.input_tables AS
 SELECT input.name,
    input.kind,
    string_to_array(replace(input.columns, '*'::text, ''::text), ' '::text) AS columns,
    (input.needs)::text[] AS needs,
    array_remove(string_to_array(regexp_replace(input.columns, '\*(\w+)|\w+'::text, '\1'::text, 'g'::text), ' '::text), ''::text) AS key_columns,
    ((input.kind <> 'detail'::text) AND (input.name <> 'guaranteed_reserves'::text)) AS is_shown
   FROM ( VALUES ('programs'::text,'list'::text,'*program capacity'::text,NULL::text), ('applicants'::text,'list'::text,'*applicant lottery_number'::text,NULL::text), ('applicant_preferences'::text,'list'::text,'*applicant *program rank'::text,NULL::text), ('program_preferences'::text,'list'::text,'*program *applicant rank'::text,NULL::text), ('guaranteed_seats'::text,'promise'::text,'*applicant *program'::text,NULL::text), ('guaranteed_reserves'::text,'promise'::text,'*applicant category'::text,NULL::text), ('reserves'::text,'rule'::text,'*program *category seats exclusive on_top position'::text,NULL::text), ('applicant_categories'::text,'rule'::text,'*applicant *category *program'::text,'{reserves, priority_groups}'::text), ('priority_groups'::text,'rule'::text,'*program position *name categories order_by'::text,NULL::text), ('measures'::text,'rule'::text,'*measure unit higher_is_better'::text,'{priority_groups}'::text), ('applicant_measures'::text,'rule'::text,'*applicant *measure value *program'::text,'{priority_groups}'::text), ('rank_details'::text,'rule'::text,'*applicant *program rank measures measure_values'::text,NULL::text), ('families'::text,'rule'::text,'*applicant family together'::text,NULL::text), ('institutions'::text,'rule'::text,'*program institution turn'::text,NULL::text), ('shared_caps'::text,'rule'::text,'*cap seats'::text,NULL::text), ('shared_cap_programs'::text,'rule'::text,'*program cap'::text,NULL::text), ('minimum_intakes'::text,'rule'::text,'*program minimum'::text,NULL::text), ('closed_programs'::text,'rule'::text,'*program'::text,NULL::text), ('season_rules'::text,'rule'::text,'time_zone deadline_time moves_need_consent latecomers_last decline_keeps_guarantee lists_close_at twins_exceed_capacity'::text,NULL::text), ('rank_units'::text,'wording'::text,'*program measure unit higher_is_better unranked_at'::text,NULL::text), ('applicant_details'::text,'detail'::text,'*applicant *detail value position'::text,NULL::text), ('import_plans'::text,'detail'::text,'plan'::text,NULL::text)) input(name, kind, columns, needs);


COMMENT ON VIEW matchday.input_tables IS 'The tables that contain a round''s input, besides matchday.rounds.';


COMMENT ON COLUMN matchday.input_tables.kind IS 'A run freezes and hashes the tables of the kinds list, promise and rule. It freezes wording without hashing it, and does not read detail.';


COMMENT ON COLUMN matchday.input_tables.columns IS 'The columns after round.';


COMMENT ON COLUMN matchday.input_tables.needs IS 'If set, a run freezes this table only when the round has rows in one of these other tables.';


COMMENT ON COLUMN matchday.input_tables.key_columns IS 'The columns that tell one row of a round from another.';


COMMENT ON COLUMN matchday.input_tables.is_shown IS 'True if the view run_<name> shows the table as each run froze it.';


CREATE FUNCTION matchday_private.differing_rows(a matchday_private.runs, b matchday_private.runs, input matchday.input_tables) RETURNS TABLE(key jsonb, row_a jsonb, row_b jsonb)
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET work_mem TO '64MB'
    SET enable_seqscan TO 'off'
    AS $_$
DECLARE
    -- A run that keeps an earlier lottery order has generated lottery numbers, which are not the office's input.
    compared constant text[] :=
        CASE WHEN a.redrawn OR b.redrawn THEN array_remove(input.columns, 'lottery_number') ELSE input.columns END;
BEGIN
    IF input.kind = 'list' AND a.input_id = b.input_id
       OR input.kind = 'rule' AND a.rule_set_id IS NOT DISTINCT FROM b.rule_set_id THEN
        RETURN;
    END IF;
    RETURN QUERY EXECUTE format('
        WITH a AS MATERIALIZED (SELECT %2$s FROM matchday.run_%1$s WHERE run_id = $1),
             b AS MATERIALIZED (SELECT %3$s FROM matchday.run_%1$s WHERE run_id = $2)
        SELECT key, only_a.row - $5, only_b.row - $5
        FROM (SELECT to_jsonb(a) AS row, to_jsonb(a) - $6 AS key FROM (TABLE a EXCEPT TABLE b) AS a) AS only_a
        FULL JOIN (SELECT to_jsonb(b) AS row, to_jsonb(b) - $6 AS key FROM (TABLE b EXCEPT TABLE a) AS b) AS only_b
            USING (key)',
        input.name,
        (SELECT string_agg(CASE name WHEN 'applicant' THEN 'coalesce($3 ->> applicant, applicant) AS applicant'
                                     WHEN 'program' THEN 'coalesce($4 ->> program, program) AS program'
                                     ELSE quote_ident(name) END, ', ') FROM unnest(compared) AS name),
        (SELECT string_agg(quote_ident(name), ', ') FROM unnest(compared) AS name)
    ) USING a.run_id, b.run_id, matchday_private.renames_between(a, b, 'applicant'),
            matchday_private.renames_between(a, b, 'program'),
            input.key_columns, ARRAY(SELECT unnest(input.columns) EXCEPT SELECT unnest(input.key_columns));
END $_$;


CREATE FUNCTION matchday_private.digest(line text) RETURNS bytea
    LANGUAGE sql STABLE
    RETURN sha256(convert_to(line, 'UTF8'::name));


CREATE FUNCTION matchday_private.draws_by_former_names(named text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN ((EXISTS (SELECT FROM matchday_private.corrections WHERE ((corrections.round = draws_by_former_names.named) AND (corrections.event = 'applicant_renamed'::text) AND (corrections.run_id IS NOT NULL)))) AND (NOT (EXISTS (SELECT FROM matchday.applicants WHERE ((applicants.round = draws_by_former_names.named) AND (applicants.lottery_number IS NOT NULL))))));


CREATE FUNCTION matchday_private.frozen_tables() RETURNS regclass[]
    LANGUAGE sql STABLE
    RETURN ARRAY(SELECT (('matchday.'::text || input_tables.name))::regclass AS regclass FROM matchday.input_tables WHERE (input_tables.kind <> 'detail'::text));


CREATE TABLE matchday_private.edits (
    round text NOT NULL COLLATE pg_catalog."C",
    mark numeric NOT NULL
);

ALTER TABLE ONLY matchday_private.edits REPLICA IDENTITY FULL;


CREATE FUNCTION matchday_private.marks_of(named text) RETURNS numeric
    LANGUAGE sql STABLE
    RETURN (SELECT COALESCE(sum(edits.mark), (0)::numeric) AS "coalesce" FROM matchday_private.edits WHERE (edits.round = ANY (ARRAY[marks_of.named, ''::text])));


CREATE TABLE matchday_private.applied_routines (
    only_row boolean DEFAULT true NOT NULL,
    revision integer NOT NULL,
    checksum text NOT NULL,
    definitions text NOT NULL,
    CONSTRAINT applied_routines_only_row_check CHECK (only_row)
);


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


CREATE FUNCTION matchday_private.edition(named text) RETURNS TABLE(edition bytea)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN (count(*) = (7 * cardinality(matchday_private.frozen_tables()))) THEN matchday_private.digest(concat_ws(' '::text, matchday_private.marks_of(edition.named), string_agg(concat_ws(' '::text, c.relfilenode, t.oid, t.xmin), ' '::text ORDER BY t.oid), ( SELECT sum(((pg_attribute.xmin)::text)::bigint) AS sum
                FROM pg_attribute
               WHERE (pg_attribute.attrelid = ANY ((matchday_private.frozen_tables())::oid[]))), ( SELECT concat_ws(' '::text, settings.entries, settings.list_length) AS concat_ws
                FROM matchday_private.settings), ( SELECT applied_routines.checksum
                FROM matchday_private.applied_routines)))
             ELSE NULL::bytea
         END AS "case"
    FROM (pg_class c
      JOIN pg_trigger t ON ((t.tgrelid = c.oid)))
   WHERE ((c.oid = ANY ((matchday_private.frozen_tables())::oid[])) AND (NOT c.relhassubclass) AND (c.relpersistence = 'p'::"char") AND (NOT c.relforcerowsecurity) AND (NOT (EXISTS ( SELECT
            FROM pg_inherits
           WHERE (pg_inherits.inhrelid = c.oid)))) AND (t.tgenabled = (
         CASE
             WHEN (t.tgname = ANY (ARRAY['mark_as_replica'::name, 'mark_replicated_row'::name])) THEN 'R'::text
             WHEN (t.tgname = ANY (ARRAY['known_round_on_insert'::name, 'known_round_on_update'::name, 'mark_update'::name, 'mark_delete'::name, 'mark_truncate'::name])) THEN 'O'::text
             ELSE NULL::text
         END)::"char"));
END;


CREATE FUNCTION matchday_private.end_job(job_id bigint) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE matchday_river.river_job SET state = 'cancelled', finalized_at = clock_timestamp()
    WHERE id = job_id AND finalized_at IS NULL;
END $$;


CREATE FUNCTION matchday_private.end_night(id bigint, why_withheld text) RETURNS void
    LANGUAGE sql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    UPDATE matchday_private.schedules
    SET offers_due = false, offers_withheld = why_withheld, reruns = 0, acceptances_wait_until = NULL,
        failures = NULL, trouble = NULL, retry_at = NULL
    WHERE schedule_id = id;
$$;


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


CREATE FUNCTION matchday_private.enqueue_due_offers() RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '1s'
    AS $$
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


CREATE FUNCTION matchday_private.enqueue_due_schedules() RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '1s'
    AS $$
DECLARE
    expiry constant timestamptz := clock_timestamp() - (SELECT lease FROM matchday_private.settings);
    s matchday_private.schedules;
BEGIN
    PERFORM matchday_private.require_grants();
    FOR s IN SELECT * FROM matchday_private.schedules
             WHERE greatest(next_run_at, retry_at) <= clock_timestamp() AND next_run_at IS NOT NULL
               AND matchday_private.job_is_lost(job_id, expiry)
             FOR UPDATE SKIP LOCKED
    LOOP
        PERFORM matchday_private.end_job(s.job_id);
        UPDATE matchday_private.schedules
        SET job_id = matchday_private.insert_job('matchday_schedule', jsonb_build_object('schedule_id', s.schedule_id),
                                                 'schedules')
        WHERE schedule_id = s.schedule_id;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.erase_orphans() RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    relation text;
    key text;
    parent text;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR relation, key, parent IN
        SELECT unnest('{matchday_private.results, matchday_private.traces, matchday_private.moves,
                        matchday_private.inputs, matchday_private.frozen_applicants,
                        matchday_private.frozen_programs}'::text[]),
               unnest('{attempt_id, attempt_id, attempt_id, input_id, input_id, input_id}'::text[]),
               'matchday_private.runs'
        UNION ALL
        SELECT 'matchday.' || name, 'round', 'matchday.rounds' FROM matchday.input_tables
    LOOP
        -- The recursive query skips through the index from one key to the next, so it reads only one row for each key.
        EXECUTE format('
            WITH RECURSIVE keys (key) AS (
                SELECT min(%2$I) FROM %1$s
                UNION ALL SELECT (SELECT min(%2$I) FROM %1$s WHERE %2$I > key) FROM keys WHERE key IS NOT NULL
            )
            DELETE FROM %1$s WHERE %2$I = ANY (ARRAY(SELECT key FROM keys EXCEPT SELECT %2$I FROM %3$s))',
            relation, key, parent);
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $_$;


CREATE FUNCTION matchday_private.erase_runs(erased bigint[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    FOR run IN DELETE FROM matchday_private.runs WHERE run_id = ANY (erased) RETURNING * LOOP
        PERFORM matchday_private.end_job(run.job_id);
        DELETE FROM matchday_private.results WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.retained_seats WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.waits WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.traces WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.moves WHERE attempt_id = run.attempt_id;
        DELETE FROM matchday_private.closures WHERE attempt_id = run.attempt_id;
        IF NOT EXISTS (SELECT FROM matchday_private.runs WHERE snapshot_id = run.snapshot_id) THEN
            DELETE FROM matchday_private.hold_snapshots WHERE snapshot_id = run.snapshot_id;
            DELETE FROM matchday_private.hold_changes WHERE snapshot_id = run.snapshot_id;
        END IF;
        IF NOT EXISTS (SELECT FROM matchday_private.runs WHERE rule_set_id = run.rule_set_id) THEN
            DELETE FROM matchday_private.rule_sets WHERE rule_set_id = run.rule_set_id;
            DELETE FROM matchday_private.frozen_rules WHERE rule_set_id = run.rule_set_id;
        END IF;
        CONTINUE WHEN EXISTS (SELECT FROM matchday_private.runs WHERE input_id = run.input_id);
        DELETE FROM matchday_private.inputs WHERE input_id = run.input_id;
        CONTINUE WHEN NOT FOUND;
        DELETE FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
        DELETE FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    END LOOP;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;


CREATE FUNCTION matchday_private.erase_season(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM set_config('matchday.erasing', 'on', true);
    DELETE FROM matchday_private.timeline WHERE round = named;
    DELETE FROM matchday_private.corrections WHERE round = named;
    DELETE FROM matchday_private.offers WHERE round = named;
    PERFORM set_config('matchday.erasing', 'off', true);
END $$;


CREATE FUNCTION matchday_private.exceptions_in(official matchday_private.official_runs, pool matchday_private.pools) RETURNS TABLE(applicant text, joins_twin boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT matchday_private.former_name((exceptions_in.official).renamed_applicants, offers.applicant) AS former_name,
     offers.joins_twin
    FROM matchday_private.offers
   WHERE ((offers.round = (exceptions_in.official).round) AND ((offers.run_id IS NULL) OR offers.joins_twin) AND (offers.program = ANY (ARRAY( SELECT COALESCE(((exceptions_in.official).renamed_programs ->> name.name), name.name) AS "coalesce"
            FROM unnest((exceptions_in.pool).programs) name(name)))));
END;


CREATE FUNCTION matchday_private.give_up(ended bigint[], final_state text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF ended = '{}' THEN
        RETURN;
    END IF;
    WITH lost AS (
        UPDATE matchday_private.offers o
        SET state = final_state,
            changed_at = CASE final_state WHEN 'expired' THEN respond_by ELSE clock_timestamp() END,
            gave_up = (SELECT l.gave_up FROM matchday_private.live_offers l WHERE l.offer_id = o.offer_id)
        WHERE offer_id = ANY (ended) RETURNING round, applicant, gave_up
    )
    INSERT INTO matchday_private.applicant_states AS s (round, applicant, given_up, forfeited)
    SELECT round, applicant, gave_up,
           ARRAY(SELECT program FROM matchday.guaranteed_seats g
                 WHERE (g.round, g.applicant) = (lost.round, lost.applicant) AND program = ANY (gave_up))
    FROM lost
    ON CONFLICT (round, applicant) DO UPDATE
    SET given_up = s.given_up || excluded.given_up, forfeited = s.forfeited || excluded.forfeited;
    PERFORM matchday_private.settle_moves(round, array_agg(applicant)),
            matchday_private.update_departures(round, array_agg(applicant))
    FROM matchday_private.offers WHERE offer_id = ANY (ended) GROUP BY round;
END $$;


CREATE FUNCTION matchday_private.expire_offers(named text, most integer DEFAULT NULL::integer) RETURNS void
    LANGUAGE sql
    RETURN matchday_private.give_up(ARRAY(SELECT offers.offer_id FROM matchday_private.offers WHERE ((offers.state = 'open'::text) AND (offers.respond_by < now()) AND (offers.round = expire_offers.named)) LIMIT expire_offers.most), 'expired'::text);


CREATE VIEW matchday.limits AS
 SELECT entry.name,
    entry.value,
    entry.meaning
   FROM matchday_private.settings,
    LATERAL ( VALUES ('entries'::text,settings.entries,'rows of one round in each input table'::text), ('list_length'::text,settings.list_length,'rows in the list of one applicant or one program'::text), ('name_length'::text,200,'characters in a name or a seed'::text), ('digits'::text,100,'digits of a rank, a value or a lottery number, on each side of the point'::text), ('note_length'::text,2000,'characters in a note on the timeline'::text), ('reserves'::text,20,'reserves of one program'::text), ('priority_groups'::text,50,'priority groups of one program'::text), ('group_categories'::text,60,'categories that the priority groups of one program name'::text), ('measures'::text,20,'measures of one round'::text), ('turns'::text,100,'turns of one round'::text), ('family_members'::text,20,'applicants in one family'::text), ('proposals'::text,settings.proposals,'the proposals option'::text), ('traced_events'::text,settings.traced_events,'events of a run with trace'::text), ('attempts'::text,settings.attempts,'attempts at one run'::text)) entry(name, value, meaning);


COMMENT ON VIEW matchday.limits IS 'The largest size or number that Matchday accepts of each thing.';


CREATE FUNCTION matchday_private.limit_on(thing text) RETURNS integer
    LANGUAGE sql STABLE
    RETURN (SELECT limits.value FROM matchday.limits WHERE (limits.name = limit_on.thing));


CREATE FUNCTION matchday_private.family_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'unknown_program'::text,
     NULL::text,
     unknown.program,
     format('matchday.institutions names %L, which is not in matchday.programs; add the program or correct the name'::text, unknown.program) AS format
    FROM ( SELECT institutions.program
            FROM matchday.institutions
           WHERE (institutions.round = family_errors.named)
         EXCEPT
          SELECT programs.program
            FROM matchday.programs
           WHERE (programs.round = family_errors.named)) unknown
 UNION ALL
  SELECT 'too_many_turns'::text,
     NULL::text,
     NULL::text,
     format('matchday.institutions has %s turns, and the limit is %s; give all the programs of a grade one turn'::text, count(DISTINCT institutions.turn), matchday_private.limit_on('turns'::text)) AS format
    FROM matchday.institutions
   WHERE (institutions.round = family_errors.named)
  HAVING (count(DISTINCT institutions.turn) > matchday_private.limit_on('turns'::text))
 UNION ALL
  SELECT 'family_too_large'::text,
     NULL::text,
     NULL::text,
     format('family %L has %s applicants, and the limit is %s; if that name stands for no family, delete those rows of matchday.families'::text, families.family, count(*), matchday_private.limit_on('family_members'::text)) AS format
    FROM matchday.families
   WHERE (families.round = family_errors.named)
   GROUP BY families.family
  HAVING (count(*) > ( SELECT matchday_private.limit_on('family_members'::text) AS limit_on));
END;


CREATE FUNCTION matchday_private.holds_of(snapshot bigint) RETURNS TABLE(applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[], retained text, retained_reserve text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT applicant,
         CASE
             WHEN (change.snapshot_id IS NULL) THEN base.program
             ELSE change.held
         END AS held,
         CASE
             WHEN (change.snapshot_id IS NULL) THEN base.reserve
             ELSE change.reserve
         END AS reserve,
     change.guaranteed,
     (change.accepted IS TRUE),
     (change.withdrawn IS TRUE),
     change.given_up,
     change.retained,
     change.retained_reserve
    FROM (( SELECT results.applicant,
             results.program,
             results.reserve
            FROM matchday_private.results
           WHERE ((results.attempt_id = ( SELECT hold_snapshots.base_id
                    FROM matchday_private.hold_snapshots
                   WHERE (hold_snapshots.snapshot_id = holds_of.snapshot))) AND (num_nonnulls(results.program) = 1))) base
      FULL JOIN ( SELECT hold_changes.snapshot_id,
             hold_changes.accepted,
             hold_changes.withdrawn,
             hold_changes.applicant,
             hold_changes.held,
             hold_changes.reserve,
             hold_changes.guaranteed,
             hold_changes.given_up,
             hold_changes.retained,
             hold_changes.retained_reserve
            FROM matchday_private.hold_changes
           WHERE (hold_changes.snapshot_id = holds_of.snapshot)) change USING (applicant))
   WHERE ((change.snapshot_id IS NULL) OR change.withdrawn OR (num_nonnulls(change.held, change.guaranteed, change.given_up) > 0));
END;


CREATE FUNCTION matchday_private.people_of(named text, run matchday_private.runs) RETURNS TABLE(applicant text, choices bigint, is_listed boolean, held text, withdrawn boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT fact.applicant,
     (sum(fact.choices))::bigint AS sum,
     bool_or(fact.is_listed) AS bool_or,
     max(fact.held) AS max,
     bool_or(fact.withdrawn) AS bool_or
    FROM ( SELECT applicant_preferences.applicant,
             count(*) AS count,
             false AS "?column?",
             NULL::text AS text,
             false AS "?column?"
            FROM matchday.applicant_preferences
           WHERE ((applicant_preferences.round = people_of.named) AND ((people_of.run).run_id IS NULL))
           GROUP BY applicant_preferences.applicant
         UNION ALL
          SELECT applicants.applicant,
             0,
             true,
             NULL::text,
             false
            FROM matchday.applicants
           WHERE ((applicants.round = people_of.named) AND ((people_of.run).run_id IS NULL))
         UNION ALL
          SELECT holds.applicant,
             0,
             false,
             holds.held,
             holds.withdrawn
            FROM matchday_private.holds
           WHERE ((holds.round = people_of.named) AND ((people_of.run).run_id IS NULL) AND ((holds.held IS NOT NULL) OR holds.withdrawn))
         UNION ALL
          SELECT frozen_applicants.applicant,
             cardinality(frozen_applicants.programs) AS cardinality,
             false,
             NULL::text,
             false
            FROM matchday_private.frozen_applicants
           WHERE (frozen_applicants.input_id = (people_of.run).input_id)
         UNION ALL
          SELECT holds_of.applicant,
             0,
             false,
             holds_of.held,
             holds_of.withdrawn
            FROM matchday_private.holds_of((people_of.run).snapshot_id) holds_of(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)) fact(applicant, choices, is_listed, held, withdrawn)
   GROUP BY fact.applicant;
END;


CREATE VIEW matchday_private.frozen_families AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS applicant,
    NULLIF(frozen_rules.fields[2], ''::text) AS family,
    (NULLIF(frozen_rules.fields[3], ''::text))::boolean AS together
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'families'::text);


CREATE FUNCTION matchday_private.family_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH members AS MATERIALIZED (
          SELECT families.applicant,
             families.family,
             families.together
            FROM matchday.families
           WHERE ((families.round = family_warnings.named) AND ((family_warnings.run).run_id IS NULL))
         UNION ALL
          SELECT frozen_families.applicant,
             frozen_families.family,
             frozen_families.together
            FROM matchday_private.frozen_families
           WHERE (frozen_families.rule_set_id = (family_warnings.run).rule_set_id)
         )
  SELECT 'family_without_applicant'::text,
     unknown.applicant,
     NULL::text,
     format('matchday.families names %L, who is not in the round; check the name'::text, unknown.applicant) AS format
    FROM ( SELECT members.applicant
            FROM members
         EXCEPT
          SELECT people_of.applicant
            FROM matchday_private.people_of(family_warnings.named, family_warnings.run) people_of(applicant, choices, is_listed, held, withdrawn)) unknown
 UNION ALL
  SELECT 'lone_twin'::text,
     min(members.applicant) AS min,
     NULL::text,
     format('%L is the only one of family %L with together set; set it for each twin'::text, min(members.applicant), members.family) AS format
    FROM members
   WHERE members.together
   GROUP BY members.family
  HAVING (count(*) = 1);
END;


CREATE FUNCTION matchday_private.fetch_all(source refcursor) RETURNS SETOF record
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN QUERY EXECUTE format('FETCH ALL FROM %I', source);
    CLOSE source;
END $$;


CREATE FUNCTION matchday_private.fewest_seats_to_disclose() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 5;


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


CREATE FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer, result_hash text, history_hash text, choice_sum bigint, least_choice_sum bigint) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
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


CREATE FUNCTION matchday_private.fire_schedule(id bigint) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '10s'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN matchday_private.fire_schedule_at(id, clock_timestamp());
END $$;


CREATE FUNCTION matchday_private.fire_schedule_at(id bigint, moment timestamp with time zone) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    s matchday_private.schedules;
BEGIN
    PERFORM FROM matchday.rounds
    WHERE round = (SELECT round FROM matchday_private.schedules WHERE schedule_id = id) FOR KEY SHARE;
    SELECT * INTO s FROM matchday_private.schedules WHERE schedule_id = id AND next_run_at <= moment FOR UPDATE;
    RETURN CASE WHEN FOUND THEN matchday_private.run_night(s, moment, NULL) END;
END $$;


CREATE FUNCTION matchday_private.first_with_room(named text, seed text, wanted text, people text[], promised text[]) RETURNS TABLE(applicant text, reserve text)
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
#variable_conflict use_column
DECLARE
    filling record;
    seated text[];
BEGIN
    people := ARRAY(
        SELECT person FROM unnest(people) AS person
        ORDER BY matchday_private.rank_today(named, person, wanted),
                 (SELECT lottery_number FROM matchday.applicants WHERE (round, applicant) = (named, person)),
                 matchday_private.digest(seed || ':' || person));
    FOR filling IN
        SELECT pool.reserve, pool.seats, step
        FROM matchday_private.pools_of(named, wanted) AS pool,
             unnest(ARRAY[CASE WHEN pool.reserve = '' THEN matchday_private.open_step()
                               WHEN on_top THEN matchday_private.on_top_step()
                               ELSE matchday_private.minimum_step() END,
                          CASE WHEN pool.reserve <> '' AND NOT exclusive
                               THEN matchday_private.leftover_step() END]) AS step
        WHERE step IS NOT NULL ORDER BY step, place, pool.reserve COLLATE "C"
    LOOP
        WITH taken AS MATERIALIZED (
            SELECT * FROM (SELECT * FROM unnest(people) WITH ORDINALITY AS queue (person) ORDER BY ordinality) AS queue
            WHERE filling.step IN (matchday_private.open_step(), matchday_private.leftover_step()) OR EXISTS (
                SELECT FROM matchday.applicant_categories
                WHERE (round, applicant, category) = (named, person, filling.reserve)
                  AND coalesce(program, wanted) = wanted)
            ORDER BY ordinality
            LIMIT greatest(filling.seats - cardinality(array_positions(promised, filling.reserve)), 0)
        )
        SELECT ARRAY(SELECT person FROM taken),
               ARRAY(SELECT person FROM (SELECT * FROM unnest(people) WITH ORDINALITY AS queue (person)
                                         EXCEPT TABLE taken) AS rest ORDER BY ordinality)
        INTO seated, people;
        promised := promised || array_fill(filling.reserve, ARRAY[cardinality(seated)]);
        RETURN QUERY SELECT unnest(seated), filling.reserve;
    END LOOP;
    RETURN QUERY SELECT unnest(people), '';
END $$;


CREATE FUNCTION matchday_private.follows_draw(name text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SELECT methods.follows_draw FROM matchday.methods WHERE (methods.method = follows_draw.name));


CREATE FUNCTION matchday_private."freeze"(named text, given_seed text, OUT run matchday_private.runs, OUT official_seed text) RETURNS record
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '64MB'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET cursor_tuple_fraction TO '1'
    AS $$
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


CREATE FUNCTION matchday_private.give_back_choices(ended bigint[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO matchday_private.timeline (round, applicant, at, event, offer_id, program, respond_by)
    SELECT round, applicant, respond_by, 'expired', offer_id, program, respond_by
    FROM matchday_private.offers WHERE offer_id = ANY (ended) AND state = 'expired';
    INSERT INTO matchday_private.applicant_states AS s (round, applicant, given_up)
    SELECT round, applicant, gave_up FROM matchday_private.offers WHERE offer_id = ANY (ended) AND gave_up IS NOT NULL
    ON CONFLICT (round, applicant) DO UPDATE -- the row always exists; this finds it by key whatever the statistics
    SET given_up = matchday_private.array_subtract(s.given_up, excluded.given_up),
        forfeited = matchday_private.array_subtract(s.forfeited, excluded.given_up);
END $$;


CREATE FUNCTION matchday_private.pools_of(named text, wanted text) RETURNS TABLE(reserve text, seats bigint, exclusive boolean, on_top boolean, place integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT reserves.category,
     reserves.seats,
     reserves.exclusive,
     reserves.on_top,
     reserves."position"
    FROM matchday.reserves
   WHERE ((reserves.round = pools_of.named) AND (reserves.program = pools_of.wanted))
 UNION ALL
  SELECT ''::text,
     (( SELECT programs.capacity
            FROM matchday.programs
           WHERE ((programs.round = pools_of.named) AND (programs.program = pools_of.wanted))) - sum(reserves.seats)),
     false,
     false,
     0
    FROM matchday.reserves
   WHERE ((reserves.round = pools_of.named) AND (reserves.program = pools_of.wanted))
  HAVING (count(*) > 0);
END;


CREATE TABLE matchday.guaranteed_reserves (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    category text COLLATE pg_catalog."C",
    CONSTRAINT valid_guaranteed_reserve CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(COALESCE(category, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('guaranteed_reserves'::text, (jsonb_build_object('round', round, 'applicant', applicant) || jsonb_strip_nulls(jsonb_build_object('category', category))))
END)
);
ALTER TABLE ONLY matchday.guaranteed_reserves ALTER COLUMN applicant SET STATISTICS 0;


COMMENT ON TABLE matchday.guaranteed_reserves IS 'Optional: the reserve in which a guaranteed seat counts, or with a NULL category that it is open. Without a row, it is the first with room.';


CREATE VIEW matchday_private.taken_seats AS
 SELECT live_offers.round,
    live_offers.applicant,
    live_offers.program,
    live_offers.state,
    COALESCE(live_offers.reserve, ''::text) AS reserve,
    live_offers.respond_by,
    true AS is_promised,
    live_offers.given_at
   FROM matchday_private.live_offers
  WHERE (live_offers.stands AND (live_offers.state <> 'expired'::text))
UNION ALL
 SELECT published_places.round,
    published_places.applicant,
    published_places.program,
    'placed'::text AS state,
    COALESCE(published_places.reserve, ''::text) AS reserve,
    NULL::timestamp with time zone AS respond_by,
    published_places.is_promised,
    NULL::timestamp with time zone AS given_at
   FROM matchday_private.published_places
UNION ALL
 SELECT g.round,
    g.applicant,
    g.program,
    'guaranteed'::text AS state,
    ( SELECT COALESCE(promise.category, ''::text) AS "coalesce"
           FROM matchday.guaranteed_reserves promise
          WHERE (((promise.round = g.round) AND (promise.applicant = g.applicant)) AND ((promise.category IS NULL) OR (EXISTS ( SELECT
                   FROM matchday.reserves r
                  WHERE ((r.round = g.round) AND (r.program = g.program) AND (r.category = promise.category))))))) AS reserve,
    NULL::timestamp with time zone AS respond_by,
    true AS is_promised,
    NULL::timestamp with time zone AS given_at
   FROM matchday.guaranteed_seats g
  WHERE (EXISTS ( SELECT
           FROM matchday_private.holds h
          WHERE (((h.round = g.round) AND (h.applicant = g.applicant) AND (h.held = g.program)) AND (g.program <> ALL (array_remove(ARRAY[h.offered_or_published, h.retained], NULL::text))))
         OFFSET 0));


CREATE FUNCTION matchday_private.room_at(named text, programs text[], person text) RETURNS TABLE(program text, reserve text, in_program bigint, in_reserve bigint, cap text, in_cap bigint, last_given timestamp with time zone)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH wanted AS MATERIALIZED (
          SELECT (unnest(room_at.programs) COLLATE "C") AS program
         UNION
          SELECT shared_cap_programs.program
            FROM matchday.shared_cap_programs
           WHERE ((shared_cap_programs.round = room_at.named) AND (shared_cap_programs.cap IN ( SELECT matchday_private.cap_of(room_at.named, unnest(room_at.programs)) AS cap_of)))
         ), pools AS (
          SELECT seat.program,
             seat.reserve,
             max(seat.seats) AS seats,
             sum(seat.taken) AS taken,
             max(seat.given_at) AS given_at,
             matchday_private.cap_of(room_at.named, seat.program) AS cap
            FROM ( SELECT taken_seats.program,
                     COALESCE(taken_seats.reserve, ''::text) AS "coalesce",
                     NULL::bigint AS int8,
                     1 AS "?column?",
                     taken_seats.given_at
                    FROM matchday_private.taken_seats
                   WHERE ((taken_seats.round = room_at.named) AND (taken_seats.program IN ( SELECT wanted.program
                            FROM wanted)) AND taken_seats.is_promised AND (taken_seats.applicant IS DISTINCT FROM room_at.person))
                 UNION ALL
                  SELECT wanted.program,
                     pool.reserve,
                     pool.seats,
                     0,
                     NULL::timestamp with time zone
                    FROM wanted,
                     LATERAL ( SELECT pools_of.reserve,
                             pools_of.seats
                            FROM matchday_private.pools_of(room_at.named, wanted.program) pools_of(reserve, seats, exclusive, on_top, place)
                         UNION ALL
                          SELECT ''::text,
                             NULL::bigint) pool) seat(program, reserve, seats, taken, given_at)
           GROUP BY seat.program, seat.reserve
         )
  SELECT pools.program,
     pools.reserve,
     ((COALESCE(( SELECT p.capacity
            FROM matchday.programs p
           WHERE ((p.round = room_at.named) AND (p.program = pools.program))), 0))::numeric - sum(pools.taken) OVER (PARTITION BY pools.program)),
     (pools.seats - pools.taken),
     pools.cap,
     ((( SELECT c.seats
            FROM matchday.shared_caps c
           WHERE ((c.round = room_at.named) AND (c.cap = pools.cap))))::numeric - sum(pools.taken) OVER together),
     max(pools.given_at) OVER together AS max
    FROM pools
   WINDOW together AS (PARTITION BY pools.cap,
         CASE
             WHEN (pools.cap IS NULL) THEN pools.program
             ELSE NULL::text
         END);
END;


CREATE FUNCTION matchday_private.given_back_since(run matchday_private.runs, offered timestamp with time zone) RETURNS TABLE(applicant text, program text, room bigint)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH given_back AS MATERIALIZED (
          SELECT o.applicant,
             o.program
            FROM matchday_private.offers o
           WHERE ((o.round = (given_back_since.run).round) AND o.stands AND (o.restored_at > given_back_since.offered) AND (( SELECT t.event
                    FROM matchday_private.timeline t
                   WHERE (((t.round = o.round) AND (t.applicant = o.applicant)) AND (t.at < given_back_since.offered) AND ((t.offer_id = o.offer_id) OR (t.event = 'withdrawn'::text)))
                   ORDER BY t.at DESC, t.event_id DESC
                  LIMIT 1) = ANY (ARRAY['declined'::text, 'expired'::text, 'withdrawn'::text, 'rescinded'::text, 'replaced'::text])))
         )
  SELECT min(given_back.applicant) AS min,
     program,
     min(LEAST(room_at.in_program, room_at.in_cap)) AS min
    FROM (given_back
      FULL JOIN matchday_private.room_at((given_back_since.run).round, ARRAY( SELECT DISTINCT given_back_1.program
            FROM given_back given_back_1), NULL::text) room_at(program, reserve, in_program, in_reserve, cap, in_cap, last_given) USING (program))
   WHERE (EXISTS ( SELECT given_back_1.applicant,
             given_back_1.program
            FROM given_back given_back_1))
   GROUP BY program
  HAVING (count(given_back.applicant) > 0);
END;


CREATE FUNCTION matchday_private.given_up_sentences(hold matchday_private.holds, wanted text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    offer matchday_private.live_offers;
    left_at timestamptz;
BEGIN
    SELECT * INTO offer FROM matchday_private.live_offers
    WHERE (round, applicant) = (hold.round, hold.applicant)
      AND CASE WHEN state IN ('declined', 'expired') THEN wanted = ANY (gave_up) END
    ORDER BY program = wanted DESC, offer_id DESC LIMIT 1;
    SELECT max(at) INTO left_at FROM matchday_private.timeline t
    WHERE (round, applicant, event, program) = (hold.round, hold.applicant, 'left_list', wanted) AND NOT EXISTS (
        SELECT FROM matchday_private.timeline u
        WHERE (u.round, u.applicant) = (t.round, t.applicant)
          AND (undoes = t.event_id OR event = 'reinstated' AND u.event_id > t.event_id));
    IF left_at IS NOT NULL AND offer.program IS DISTINCT FROM wanted THEN
        RETURN ARRAY[format('%s left the waiting list for %s on %s.', hold.applicant, wanted,
                            matchday_private.plain_time(hold.round, left_at))];
    END IF;
    RETURN ARRAY[
        format('The offer of a place at %s %s %s.', offer.program,
               CASE offer.state WHEN 'expired' THEN 'ended, because it was not answered before'
                                ELSE 'was declined on' END,
               matchday_private.plain_time(hold.round, offer.changed_at)),
        CASE WHEN offer.program <> wanted THEN format('%s was given up with it, as it was not a higher choice.', wanted)
             WHEN hold.guaranteed = ANY (offer.gave_up) AND hold.guaranteed = ANY (hold.given_up)
             THEN format('That also gave up the guaranteed place at %s.', hold.guaranteed) END];
END $$;


CREATE FUNCTION matchday_private.group_cutoff_reason(run matchday_private.runs, pool matchday_private.pools, person text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    own constant matchday.priorities := matchday_private.priority_in(run, person, pool.program);
    last record;
    words record;
BEGIN
    SELECT applicant, program INTO last FROM matchday_private.run_seats
    WHERE (attempt_id, program_rank) = (run.attempt_id, pool.cutoff) AND program = ANY (pool.programs)
    ORDER BY applicant LIMIT 1;
    words := matchday_private.compare_with_last(
        run, own, matchday_private.priority_in(run, last.applicant, last.program));
    RETURN format('%s filled every %s, and the last went to %s. %s is in %s%s.',
                  matchday_private.pool_subject(pool), matchday_private.kind_of_seat(pool), words.last_place,
                  person, words.own_place,
                  CASE WHEN own.rank = pool.cutoff THEN ', but more applicants were tied than there were seats left'
                       ELSE ', and ' || words.rule END);
END $$;


CREATE FUNCTION matchday_private.group_label(name text, program text) RETURNS text
    LANGUAGE sql STABLE
    RETURN concat('group ', quote_literal(name), (' of program '::text || quote_literal(program)));


CREATE TABLE matchday.priority_groups (
    round text NOT NULL COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    categories text[] DEFAULT '{}'::text[] NOT NULL COLLATE pg_catalog."C",
    order_by text[] DEFAULT '{}'::text[] NOT NULL COLLATE pg_catalog."C"
);

ALTER TABLE ONLY matchday.priority_groups REPLICA IDENTITY FULL;


COMMENT ON TABLE matchday.priority_groups IS 'Optional: how a program ranks, in place of matchday.program_preferences. An applicant is in the first group whose categories they all have. Someone in no group is not eligible there.';


COMMENT ON COLUMN matchday.priority_groups.program IS 'NULL means every program that has neither groups of its own nor rows in matchday.program_preferences.';


COMMENT ON COLUMN matchday.priority_groups."position" IS 'Lower comes first.';


COMMENT ON COLUMN matchday.priority_groups.name IS 'The name of the group, as families will read it.';


COMMENT ON COLUMN matchday.priority_groups.categories IS 'Categories from matchday.applicant_categories, or sibling_placed, which a run works out from matchday.families.';


COMMENT ON COLUMN matchday.priority_groups.order_by IS 'The measures that order the group, the most important first. A missing value comes last. Applicants who are equal on every measure are tied.';


CREATE FUNCTION matchday_private.group_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH groups AS MATERIALIZED (
          SELECT priority_groups.round,
             priority_groups.program,
             priority_groups."position",
             priority_groups.name,
             priority_groups.categories,
             priority_groups.order_by,
             matchday_private.group_label(priority_groups.name, priority_groups.program) AS label,
             COALESCE(('program '::text || quote_literal(priority_groups.program)), 'the policy for all programs'::text) AS owner
            FROM matchday.priority_groups
           WHERE (priority_groups.round = group_errors.named)
         )
  SELECT 'repeated_position'::text,
     NULL::text,
     groups.program,
     format('%s has the groups %s at the position %s; give each its own in matchday.priority_groups'::text, groups.owner, string_agg(quote_literal(groups.name), ' and '::text ORDER BY groups.name), groups."position") AS format
    FROM groups
   GROUP BY groups.program, groups.owner, groups."position"
  HAVING (count(DISTINCT groups.name) > 1)
 UNION ALL
  SELECT 'repeated_group'::text,
     NULL::text,
     groups.program,
     format('%s is in matchday.priority_groups %s times; keep one, or give each its own name'::text, groups.label, count(*)) AS format
    FROM groups
   GROUP BY groups.program, groups.label
  HAVING (count(*) > 1)
 UNION ALL
  SELECT 'unknown_measure'::text,
     NULL::text,
     groups.program,
     format('%s is ordered by %L, which is not in matchday.measures; add the measure or correct the name'::text, groups.label, wanted.wanted) AS format
    FROM groups,
     LATERAL unnest(groups.order_by) wanted(wanted)
   WHERE (NOT (wanted.wanted IN ( SELECT measures.measure
            FROM matchday.measures
           WHERE (measures.round = group_errors.named))))
 UNION ALL
  SELECT 'unknown_program'::text,
     NULL::text,
     groups.program,
     format('%s is at a program that is not in matchday.programs; add the program or correct the name'::text, groups.label) AS format
    FROM groups
   WHERE ((groups.program IS NOT NULL) AND (NOT (EXISTS ( SELECT
            FROM matchday.programs p
           WHERE ((p.round = group_errors.named) AND (p.program = groups.program))
          OFFSET 0))))
 UNION ALL
  SELECT 'groups_and_ranks'::text,
     NULL::text,
     groups.program,
     format('%s has priority groups, such as %L, and rows in matchday.program_preferences; delete one or the other'::text, groups.owner, min(groups.name)) AS format
    FROM groups
   GROUP BY groups.program, groups.owner
  HAVING (EXISTS ( SELECT
            FROM matchday.program_preferences p
           WHERE ((p.round = group_errors.named) AND (p.program = groups.program))))
 UNION ALL
  SELECT 'too_many_groups'::text,
     NULL::text,
     groups.program,
     format('%s has %s priority groups, and the limit is %s; merge some, or order one by a measure'::text, groups.owner, count(*), matchday_private.limit_on('priority_groups'::text)) AS format
    FROM groups
   GROUP BY groups.program, groups.owner
  HAVING (count(*) > ( SELECT matchday_private.limit_on('priority_groups'::text) AS limit_on))
 UNION ALL
  SELECT 'too_many_categories'::text,
     NULL::text,
     groups.program,
     format('the groups of %s name %s categories, and the limit is %s; merge some'::text, groups.owner, count(DISTINCT category.category), matchday_private.limit_on('group_categories'::text)) AS format
    FROM groups,
     LATERAL unnest(groups.categories) category(category)
   GROUP BY groups.program, groups.owner
  HAVING (count(DISTINCT category.category) > ( SELECT matchday_private.limit_on('group_categories'::text) AS limit_on))
 UNION ALL
  SELECT 'too_many_measures'::text,
     NULL::text,
     NULL::text,
     format('the round has %s measures, and the limit is %s; use one measure with a value for each program'::text, count(*), matchday_private.limit_on('measures'::text)) AS format
    FROM matchday.measures
   WHERE (measures.round = group_errors.named)
  HAVING (count(*) > matchday_private.limit_on('measures'::text))
 UNION ALL
  SELECT 'built_in_category'::text,
     applicant_categories.applicant,
     applicant_categories.program,
     format('matchday.applicant_categories gives %L the category sibling_placed, which a run works out from matchday.families; for a sibling who is at the school already, use a category of your own'::text, applicant_categories.applicant) AS format
    FROM matchday.applicant_categories
   WHERE ((applicant_categories.round = group_errors.named) AND (applicant_categories.category = 'sibling_placed'::text));
END;


CREATE FUNCTION matchday_private.values_in_words(run matchday_private.runs, priority matchday.priorities, how_many integer, was_named boolean) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN (
        SELECT CASE WHEN bool_and(value IS NOT NULL) THEN ', at ' ELSE ', with ' END || string_agg(CASE
                   WHEN value IS NULL THEN format('no %s on record', name)
                   WHEN was_named AND how_many = 1 AND unit IS NOT NULL THEN amount
                   ELSE format('%s %s of %s', CASE WHEN name ~* '^[aeio]' THEN 'an' ELSE 'a' END, name, amount)
               END, ' and ' ORDER BY ordinality)
        FROM unnest(priority.measures[:how_many], priority.measure_values[:how_many])
                 WITH ORDINALITY AS m (name, value),
             LATERAL (SELECT unit FROM matchday_private.frozen_measures
                      WHERE (rule_set_id, measure) = (run.rule_set_id, name) OFFSET 0) AS known,
             LATERAL (SELECT value || CASE unit WHEN '%' THEN '%' ELSE coalesce(' ' || unit, '') END) AS a (amount));
END $$;


CREATE FUNCTION matchday_private.group_in_words(run matchday_private.runs, priority matchday.priorities, how_many integer) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('the group ''%s''%s'::text, (priority).priority_group, matchday_private.values_in_words(run, priority, how_many, was_named => false));


CREATE FUNCTION matchday_private.has_rule(run matchday_private.runs, name text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM matchday_private.frozen_rules WHERE ((frozen_rules.rule_set_id = (has_rule.run).rule_set_id) AND (frozen_rules.table_name = has_rule.name))));


CREATE FUNCTION matchday_private.group_ranks_in(run matchday_private.runs) RETURNS TABLE(program text, applicant text, rank numeric, "position" integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT choice.unnest,
     choice.applicant,
     choice.rank,
     choice.unnest_1 AS unnest
    FROM ( SELECT unnest(frozen_applicants.programs) AS unnest,
             frozen_applicants.applicant,
             (unnest(results.group_ranks))::numeric AS rank,
             unnest(results.group_positions) AS unnest
            FROM (matchday_private.frozen_applicants
              JOIN matchday_private.results USING (applicant))
           WHERE ((frozen_applicants.input_id = (group_ranks_in.run).input_id) AND (results.attempt_id = (group_ranks_in.run).attempt_id) AND ( SELECT matchday_private.has_rule(group_ranks_in.run, 'priority_groups'::text) AS has_rule))) choice(unnest, applicant, rank, unnest_1)
   WHERE (choice.rank > (0)::numeric);
END;


CREATE FUNCTION matchday_private.group_rows_of(named text, run matchday_private.runs) RETURNS TABLE(program text, "position" integer, name text, categories text[], order_by text[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT priority_groups.program,
     priority_groups."position",
     priority_groups.name,
     priority_groups.categories,
     priority_groups.order_by
    FROM matchday.priority_groups
   WHERE ((priority_groups.round = group_rows_of.named) AND ((group_rows_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_priority_groups.program,
     frozen_priority_groups."position",
     frozen_priority_groups.name,
     frozen_priority_groups.categories,
     frozen_priority_groups.order_by
    FROM matchday_private.frozen_priority_groups
   WHERE (frozen_priority_groups.rule_set_id = (group_rows_of.run).rule_set_id);
END;


CREATE FUNCTION matchday_private.group_sentences(official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools, person text, drawn integer, day text, seats text, cutoff numeric, proviso text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    fewest constant integer := matchday_private.fewest_seats_to_disclose();
    last_few constant text[] COLLATE "C" := ARRAY(
        SELECT ARRAY[applicant, program] FROM matchday_private.seats_in(official, pool)
        WHERE NOT is_exception AND rank <= cutoff ORDER BY rank DESC LIMIT fewest);
    last constant matchday.priorities := matchday_private.priority_in(run, last_few[1][1], last_few[1][2]);
    own constant matchday.priorities := matchday_private.priority_in(
        run, matchday_private.former_name(official.renamed_applicants, person), pool.program);
    is_tied constant boolean := own.rank = cutoff;
    own_sentence constant text := (
        SELECT CASE WHEN (priority_group, measure_values) = (own.priority_group, own.measure_values)
                    THEN '%s is in %s.' ELSE '%s was in %s; those details have changed since.' END
        FROM matchday_private.priority_today(
            official.round, person, coalesce(official.renamed_programs ->> pool.program, pool.program)));
    words record;
BEGIN
    IF (matchday_private.priority_in(run, last_few[fewest][1], last_few[fewest][2])).position
       IS DISTINCT FROM last.position THEN
        RETURN ARRAY[
            format('%s its %s went to applicants %s%s.', matchday_private.sentence_opening(pool, day, ','), seats,
                   matchday_private.undisclosed_cutoff(person, is_tied), proviso),
            -- In a tie, the applicant's own group is that of the last one admitted.
            CASE WHEN is_tied THEN matchday_private.tie_sentence(run, pool, person, own.rank, drawn, 'the last of them')
                 ELSE format(own_sentence, person, matchday_private.group_in_words(run, own, cardinality(own.measures)))
            END];
    END IF;
    words := matchday_private.compare_with_last(run, own, last);
    RETURN ARRAY[
        format('%s its last %s went to %s%s.', matchday_private.sentence_opening(pool, day, ''),
               CASE seats WHEN 'seats' THEN 'place' ELSE matchday_private.kind_of_seat(pool) END,
               words.last_place, proviso),
        format(own_sentence, person, words.own_place),
        CASE WHEN is_tied THEN matchday_private.tie_sentence(run, pool, person, own.rank, drawn, 'that place') END];
END $$;


CREATE FUNCTION matchday_private.group_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH groups AS MATERIALIZED (
          SELECT group_rows_of.program,
             group_rows_of."position",
             group_rows_of.name,
             group_rows_of.categories,
             group_rows_of.order_by,
             COALESCE(group_rows_of.program, ''::text) AS owner,
             matchday_private.group_label(group_rows_of.name, group_rows_of.program) AS label
            FROM matchday_private.group_rows_of(group_warnings.named, group_warnings.run) group_rows_of(program, "position", name, categories, order_by)
         )
  SELECT 'unreachable_group'::text,
     NULL::text,
     later.program,
     format('nobody can reach %s, because %L comes before it and takes everyone who would be in it; change their positions or categories'::text, later.label, (array_agg(earlier.name ORDER BY earlier."position"))[1]) AS format
    FROM (groups later
      JOIN groups earlier USING (owner))
   WHERE ((earlier."position" < later."position") AND (earlier.categories <@ later.categories))
   GROUP BY later.program, later.label
 UNION ALL
  SELECT 'category_without_members'::text,
     NULL::text,
         CASE
             WHEN (count(*) = 1) THEN min(needed.program)
             ELSE NULL::text
         END AS "case",
     format('nobody can reach %s%s, because nobody has the category %L; check its spelling, or load matchday.%s'::text, min(needed.label),
         CASE
             WHEN (count(*) > 1) THEN format(' or %s more'::text, (count(*) - 1))
             ELSE NULL::text
         END, needed.category,
         CASE needed.category
             WHEN 'sibling_placed'::text THEN 'families'::text
             ELSE 'applicant_categories'::text
         END) AS format
    FROM ( SELECT groups.program,
             groups.label,
             unnest(groups.categories) AS category
            FROM groups) needed
   WHERE (NOT (needed.category IN ( SELECT DISTINCT categories_of.category
            FROM matchday_private.categories_of(group_warnings.named, group_warnings.run) categories_of(applicant, category, program)
         UNION ALL
          SELECT 'sibling_placed'::text
           WHERE (matchday_private.has_rule(group_warnings.run, 'families'::text) OR (((group_warnings.run).run_id IS NULL) AND (EXISTS ( SELECT
                    FROM matchday.families
                   WHERE (families.round = group_warnings.named))))))))
   GROUP BY needed.category;
END;


CREATE FUNCTION matchday_private.has_groups(run matchday_private.runs, wanted text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF run.rule_set_id IS NULL THEN
        RETURN false;
    END IF;
    RETURN EXISTS (SELECT FROM matchday_private.run_groups WHERE (run_id, program) = (run.run_id, wanted));
END $$;


CREATE FUNCTION matchday_private.has_numbers_and_ties(run matchday_private.runs) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN ((SELECT (frozen_applicants.lottery_number IS NOT NULL) FROM matchday_private.frozen_applicants WHERE (frozen_applicants.input_id = (has_numbers_and_ties.run).input_id) ORDER BY frozen_applicants.applicant LIMIT 1) AND (matchday_private.has_rule(run, 'priority_groups'::text) OR (EXISTS (SELECT FROM matchday_private.frozen_programs WHERE ((frozen_programs.input_id = (has_numbers_and_ties.run).input_id) AND (cardinality(frozen_programs.ranks) > (SELECT count(DISTINCT rank.rank) AS count FROM unnest(frozen_programs.ranks) rank(rank))))))));


CREATE FUNCTION matchday_private.has_offers(named text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN ((EXISTS (SELECT FROM matchday_private.offered_runs WHERE (offered_runs.round = has_offers.named))) OR (EXISTS (SELECT FROM matchday_private.offers WHERE ((offers.round = has_offers.named) AND (offers.run_id IS NULL) AND (offers.state <> 'undone'::text)))));


CREATE FUNCTION matchday_private.has_sibling_today(named text, person text, wanted text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    sibling text COLLATE "C";
BEGIN
    FOR sibling IN
        SELECT applicant FROM matchday.families WHERE round = named AND applicant <> person
           AND family = (SELECT family FROM matchday.families WHERE (round, applicant) = (named, person))
    LOOP
        IF EXISTS (
            SELECT FROM (SELECT *, bool_or(state <> 'guaranteed') OVER () AS has_place
                         FROM matchday_private.taken_seats WHERE (round, applicant) = (named, sibling)) AS seat
            WHERE matchday_private.institution_of(named, program) = matchday_private.institution_of(named, wanted)
              AND CASE WHEN matchday_private.turn_of(named, program) < matchday_private.turn_of(named, wanted)
                       THEN state <> 'guaranteed' OR NOT has_place ELSE is_promised END
        ) THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END $$;


CREATE FUNCTION matchday_private.has_turns(named text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM matchday.institutions WHERE ((institutions.round = has_turns.named) AND (institutions.turn <> 0))));


CREATE FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) RETURNS bigint[]
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    SET LOCAL synchronous_commit = off;
    INSERT INTO matchday_private.workers (worker_id, solver_version, concurrency, memory_bytes, attempt_ids)
    VALUES (worker, version, slots, memory, attempts)
    ON CONFLICT (worker_id) DO UPDATE SET attempt_ids = excluded.attempt_ids, seen_at = excluded.seen_at;
    RETURN ARRAY(SELECT attempt FROM unnest(heartbeat.attempts) AS attempt
                 WHERE NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt));
END $$;


CREATE FUNCTION matchday_private.hold_digest(applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[], retained text, retained_reserve text) RETURNS bytea
    LANGUAGE sql STABLE
    RETURN matchday_private.digest((((ARRAY[applicant, held, reserve, guaranteed, (accepted)::text, (withdrawn)::text] || given_up))::text || CASE WHEN (retained IS NULL) THEN ''::text ELSE (ARRAY[retained, retained_reserve])::text END));


CREATE FUNCTION matchday_private.is_edited_since(run matchday_private.runs) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN ((run).marks <> matchday_private.marks_of((run).round));


CREATE FUNCTION matchday_private.holders_missing(offered matchday_private.runs, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH seats AS MATERIALIZED (
          SELECT s.applicant,
             s.program,
             ((s.applicant IN ( SELECT unnest((holders_missing.run).absent) AS unnest)) OR (is_edited.is_edited AND (NOT (EXISTS ( SELECT
                    FROM matchday.applicant_preferences a
                   WHERE ((a.round = s.round) AND (a.applicant = s.applicant))
                 UNION ALL
                  SELECT
                    FROM matchday.applicants a
                   WHERE ((a.round = s.round) AND (a.applicant = s.applicant))))))) AS is_absent
            FROM matchday_private.is_edited_since(holders_missing.run) is_edited(is_edited),
             matchday_private.taken_seats s
           WHERE ((s.round = (holders_missing.run).round) AND s.is_promised AND ( SELECT (matchday_private.is_edited_since(holders_missing.run) OR (((holders_missing.run).absent || (holders_missing.run).absent_programs) <> '{}'::text[]))))
         )
  SELECT 'holder_missing'::text,
     seats.applicant,
     seats.program,
     format('%L holds a seat at %L, and has left the input; load their rows again, or call matchday.withdraw or matchday.rename_applicant'::text, seats.applicant, seats.program) AS format
    FROM seats
   WHERE (seats.is_absent AND (NOT (seats.applicant IN ( SELECT unnest((holders_missing.offered).absent) AS unnest))) AND (NOT (EXISTS ( SELECT
            FROM matchday.guaranteed_seats g
           WHERE ((g.round = (holders_missing.run).round) AND (g.applicant = seats.applicant))
          OFFSET 0))))
 UNION ALL
  SELECT 'holder_missing'::text,
     NULL::text,
     held.program,
     format('seats are held at %L, which has left matchday.programs; put it back, or call matchday.rename_program or matchday.close_program'::text, held.program) AS format
    FROM ( SELECT DISTINCT seats.program
            FROM seats) held
   WHERE ((NOT (held.program IN ( SELECT unnest((holders_missing.offered).absent_programs) AS unnest))) AND ((held.program = ANY ((holders_missing.run).absent_programs)) OR (NOT (EXISTS ( SELECT
            FROM matchday.programs p
           WHERE ((p.round = (holders_missing.run).round) AND (p.program = held.program))
          OFFSET 0)))));
END;


CREATE FUNCTION matchday_private.promised_reserve(hold matchday_private.holds) RETURNS TABLE(reserve text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN ((facts.promised = ''::text) OR (facts.promised = ANY (facts.categories))) THEN facts.promised
             WHEN (facts.categories = '{}'::text[]) THEN ''::text
             ELSE NULL::text
         END AS "case"
    FROM ( SELECT ARRAY( SELECT reserves.category
                    FROM matchday.reserves
                   WHERE ((reserves.round = (promised_reserve.hold).round) AND (reserves.program = (promised_reserve.hold).held))) AS "array",
                 CASE
                     WHEN ((promised_reserve.hold).held = (promised_reserve.hold).offered_or_published) THEN COALESCE((promised_reserve.hold).offered_reserve, ''::text)
                     ELSE ( SELECT COALESCE(guaranteed_reserves.category, ''::text) AS "coalesce"
                        FROM matchday.guaranteed_reserves
                       WHERE ((guaranteed_reserves.round = (promised_reserve.hold).round) AND (guaranteed_reserves.applicant = (promised_reserve.hold).applicant)))
                 END AS "coalesce") facts(categories, promised);
END;


CREATE FUNCTION matchday_private.holds_to_freeze(named text, seed text) RETURNS SETOF matchday_private.hold_changes
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH holds AS MATERIALIZED (
          SELECT h.applicant,
             h.held,
             h.guaranteed,
             h.accepted,
             h.withdrawn,
             h.retained,
                 CASE
                     WHEN (h.retained <> h.held) THEN ( SELECT reserves.category
                        FROM matchday.reserves
                       WHERE ((reserves.round = holds_to_freeze.named) AND (reserves.program = h.retained) AND (reserves.category = h.retained_reserve)))
                     ELSE NULL::text
                 END AS retained_reserve,
                 CASE
                     WHEN (h.given_up <> '{}'::text[]) THEN ARRAY( SELECT DISTINCT unnest(h.given_up) AS unnest
                       ORDER BY (unnest(h.given_up)))
                     ELSE NULL::text[]
                 END AS given_up,
                 CASE
                     WHEN (EXISTS ( SELECT
                        FROM matchday.reserves
                       WHERE (reserves.round = holds_to_freeze.named))) THEN ( SELECT promised_reserve.reserve
                        FROM matchday_private.promised_reserve(h.*) promised_reserve(reserve))
                     ELSE ''::text
                 END AS promised
            FROM matchday_private.holds h
           WHERE ((h.round = holds_to_freeze.named) AND ((COALESCE(h.held, h.guaranteed) IS NOT NULL) OR ((h.withdrawn OR (h.given_up <> '{}'::text[])) AND (EXISTS ( SELECT
                    FROM matchday.applicant_preferences a
                   WHERE ((a.round = holds_to_freeze.named) AND (a.applicant = h.applicant))
                 UNION ALL
                  SELECT
                    FROM matchday.applicants a
                   WHERE ((a.round = holds_to_freeze.named) AND (a.applicant = h.applicant)))))))
         ), seated AS (
          SELECT seat.applicant,
             seat.reserve
            FROM ( SELECT holds_1.held,
                     array_agg(holds_1.applicant) FILTER (WHERE (holds_1.promised IS NULL)) AS people,
                     array_agg(holds_1.promised) AS promised
                    FROM holds holds_1
                   WHERE (EXISTS ( SELECT
                            FROM holds holds_2
                           WHERE (holds_2.promised IS NULL)))
                   GROUP BY holds_1.held
                  HAVING (count(holds_1.promised) < count(*))) program,
             LATERAL matchday_private.first_with_room(holds_to_freeze.named, holds_to_freeze.seed, program.held, program.people, program.promised) seat(applicant, reserve)
         )
  SELECT NULL::bigint AS int8,
     holds.accepted,
     holds.withdrawn,
     applicant,
     holds.held,
     NULLIF(COALESCE(holds.promised, seated.reserve), ''::text) AS "nullif",
     holds.guaranteed,
     holds.given_up,
     holds.retained,
     holds.retained_reserve
    FROM (holds
      FULL JOIN seated USING (applicant));
END;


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


CREATE FUNCTION matchday_private.issue_offers(named text, people text[], places text[], reserves text[], run bigint, deadline timestamp with time zone, issuer text, issuer_login text, reason text DEFAULT NULL::text, passed text[] DEFAULT NULL::text[], prior jsonb DEFAULT NULL::jsonb) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    moment constant timestamptz := clock_timestamp();
    needs_consent constant boolean := EXISTS (
        SELECT FROM matchday.season_rules WHERE round = named AND moves_need_consent);
    replaced bigint[];
    states text[];
    deadlines timestamptz[];
    moves boolean[];
    last_offer bigint;
BEGIN
    SELECT array_agg(offer_id) FILTER (WHERE offer_id IS NOT NULL AND NOT is_kept),
           array_agg(CASE
               WHEN state IS NULL OR state = 'open' OR is_kept THEN 'open'
               WHEN state = 'accepted_waiting' AND EXISTS (
                   SELECT FROM matchday.applicant_preferences
                   WHERE (round, applicant) = (named, person)
                     AND rank < matchday_private.choice_rank(named, person, place)) THEN 'accepted_waiting'
               ELSE 'accepted' END ORDER BY ordinality),
           -- Never shorten a deadline, since the family may rely on its earlier letter. NULL is no deadline, so the
           -- latest.
           array_agg(CASE WHEN state IS DISTINCT FROM 'open' OR deadline IS NULL OR deadline > respond_by
                          THEN deadline ELSE respond_by END ORDER BY ordinality),
           array_agg(is_kept OR is_move IS TRUE ORDER BY ordinality)
    INTO replaced, states, deadlines, moves
    FROM unnest(people, places) WITH ORDINALITY AS new (person, place)
    LEFT JOIN LATERAL (SELECT offer_id, state, respond_by, is_move FROM matchday_private.offers
                       WHERE (round, applicant) = (named, new.person) AND stands
                       ORDER BY is_move DESC LIMIT 1) AS old ON true,
    LATERAL (SELECT needs_consent AND state IS NOT DISTINCT FROM 'accepted_waiting') AS rule (is_kept);

    PERFORM matchday_private.replace_offers(replaced, moment, issuer, issuer_login);
    WITH new AS (
        INSERT INTO matchday_private.offers
            (round, applicant, program, reserve, run_id, offered_at, changed_at, respond_by, state, is_move)
        SELECT named, person, place, reserve, run, moment, moment, CASE state WHEN 'open' THEN due END, state, is_move
        FROM unnest(people, places, reserves, states, deadlines, moves)
            AS wanted (person, place, reserve, state, due, is_move)
        RETURNING *
    ), recorded AS (
        INSERT INTO matchday_private.timeline
            (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note, passed_over, before)
        SELECT named, applicant, moment, event, offer_id, program, respond_by, issuer, issuer_login, note, passed_over,
               before
        FROM new, LATERAL (VALUES
            (CASE WHEN run IS NULL THEN 'offered_by_hand' ELSE 'offered' END, reason, passed, prior),
            (state, 'The acceptance of the earlier offer carries over.', NULL, NULL)
        ) AS events (event, note, passed_over, before)
        WHERE event <> 'open'
    )
    SELECT max(offer_id) INTO last_offer FROM new;
    PERFORM matchday_private.link_replaced(replaced);
    PERFORM matchday_private.apply_answers_set_aside(named, moment, issuer, issuer_login);

    -- Anyone who can connect can listen, so the payload tells nothing about the round.
    IF last_offer IS NOT NULL THEN
        PERFORM pg_notify('matchday_offers_made', jsonb_build_object('last_offer_id', last_offer)::text);
    END IF;
END $$;


CREATE FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT NOT EXISTS (SELECT FROM matchday_river.river_job
                       WHERE id = job AND finalized_at IS NULL AND (state <> 'running' OR attempted_at > expiry));
$$;


CREATE FUNCTION matchday_private.join_twins(run matchday_private.runs, seats jsonb) RETURNS jsonb
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    moves jsonb;
BEGIN
    LOOP
        WITH twins AS (
            SELECT key COLLATE "C" AS name, value COLLATE "C" AS seat FROM jsonb_each_text(seats)
        ), wishes AS MATERIALIZED (
            SELECT own.name, other.name AS twin, other.seat FROM twins own, twins other
            WHERE CASE WHEN own.name <> other.name
                       THEN matchday_private.still_waits(run, own.name, own.seat, other.seat) END
        ), one_way AS (
            SELECT * FROM wishes WHERE (twin, name) NOT IN (SELECT name, twin FROM wishes)
        )
        SELECT jsonb_object_agg(name, seat) INTO moves
        FROM (SELECT DISTINCT ON (name) name, seat FROM one_way WHERE twin NOT IN (SELECT name FROM one_way)
              ORDER BY name, matchday_private.choice_rank(run.round, name, seat), seat) AS best;
        EXIT WHEN moves IS NULL;
        seats := seats || moves;
    END LOOP;
    RETURN seats;
END $$;


CREATE FUNCTION matchday_private.keeps_lottery_order(named text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN ((EXISTS (SELECT FROM matchday.season_rules WHERE ((season_rules.round = keeps_lottery_order.named) AND season_rules.latecomers_last))) AND matchday_private.has_offers(named) AND (EXISTS (SELECT FROM matchday_private.official_runs WHERE (official_runs.round = keeps_lottery_order.named))));


CREATE FUNCTION matchday_private.latest_event(named text, person text) RETURNS matchday_private.timeline
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    latest matchday_private.timeline;
    expiry matchday_private.offers;
BEGIN
    WITH events AS MATERIALIZED (
        SELECT * FROM matchday_private.timeline WHERE (round, applicant) = (named, person)
    )
    SELECT * INTO latest FROM events
    WHERE event NOT IN ('undone', 'restored', 'renamed', 'closed', 'expired')
      AND at NOT IN (SELECT at FROM events WHERE event_id IN (SELECT undoes FROM events))
    ORDER BY at DESC, before IS NULL, event LIKE 'offered%' DESC, event_id DESC LIMIT 1;
    SELECT * INTO expiry FROM matchday_private.offers
    WHERE (round, applicant) = (named, person) AND state = 'expired' AND respond_by > latest.at;
    IF FOUND THEN
        latest.event := 'expired';
        latest.at := expiry.respond_by;
        latest.before := NULL;
    END IF;
    RETURN latest;
END $$;


CREATE FUNCTION matchday_private.leftover_step() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 4;


CREATE FUNCTION matchday_private.link_replaced(ended bigint[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE matchday_private.offers old SET replaced_by = (
        SELECT offer_id FROM matchday_private.offers WHERE (round, applicant) = (old.round, old.applicant) AND stands
        ORDER BY is_move DESC LIMIT 1)
    WHERE offer_id = ANY (ended);
END $$;


CREATE FUNCTION matchday_private.quote_field(name text, as_on_macos boolean) RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE WHEN (((name COLLATE "C") ~ '[ \t\n\v\f\r"\\(),]'::text) OR (as_on_macos AND ((POSITION(('\x85'::bytea) IN (convert_to(name, 'UTF8'::name))) > 0) OR (POSITION(('\xa0'::bytea) IN (convert_to(name, 'UTF8'::name))) > 0)))) THEN (('"'::text || replace(replace(name, '\'::text, '\\'::text), '"'::text, '""'::text)) || '"'::text) ELSE COALESCE(name, ''::text) END;


CREATE FUNCTION matchday_private.list_digest(owner text, number numeric, names text[], ranks numeric[], as_on_macos boolean) RETURNS bytea
    LANGUAGE sql STABLE
    RETURN matchday_private.digest((((((('('::text || matchday_private.quote_field(owner, as_on_macos)) || ','::text) || COALESCE((number)::text, ''::text)) || ')'::text) || (names)::text) || (ranks)::text));


CREATE FUNCTION matchday_private.list_in_words(names text[], kind text) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (cardinality(names) > 3) THEN (((cardinality(names))::text || ' '::text) || kind) WHEN (cardinality(names) > 1) THEN ((array_to_string((names)[:(cardinality(names) - 1)], ', '::text) || ' and '::text) || (names)[cardinality(names)]) ELSE (names)[1] END;


CREATE FUNCTION matchday_private.normalized_name(name text) RETURNS text
    LANGUAGE sql STABLE
    RETURN lower((translate(CASE WHEN (octet_length(name) = length(name)) THEN name ELSE regexp_replace(regexp_replace(NORMALIZE(name, NFC), '[\u00a0\u00ad\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]'::text, ''::text, 'g'::text), '[\u00b4\u02bb\u02bc\u2018\u2019\u201b\u2032\uff07]'::text, ''''::text, 'g'::text) END, '` 	
'::text, ''''::text) COLLATE "default"));


CREATE FUNCTION matchday_private.priorities_of(named text, run matchday_private.runs) RETURNS TABLE(program text, applicant text, rank numeric)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT program_preferences.program,
     program_preferences.applicant,
     program_preferences.rank
    FROM matchday.program_preferences
   WHERE ((program_preferences.round = priorities_of.named) AND ((priorities_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_programs.program,
     unnest(frozen_programs.applicants) AS unnest,
     unnest(frozen_programs.ranks) AS unnest
    FROM matchday_private.frozen_programs
   WHERE (frozen_programs.input_id = (priorities_of.run).input_id);
END;


CREATE FUNCTION matchday_private.programs_of(named text, run matchday_private.runs) RETURNS TABLE(program text, capacity integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT programs.program,
     programs.capacity
    FROM matchday.programs
   WHERE ((programs.round = programs_of.named) AND ((programs_of.run).run_id IS NULL))
 UNION ALL
  SELECT frozen_programs.program,
     frozen_programs.capacity
    FROM matchday_private.frozen_programs
   WHERE (frozen_programs.input_id = (programs_of.run).input_id);
END;


CREATE FUNCTION matchday_private.scale_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH ranges AS (
          SELECT priorities_of.program,
             min(priorities_of.rank) AS low,
             max(priorities_of.rank) AS high,
             avg(priorities_of.rank) AS mean,
             count(*) AS entries,
             bool_or((min_scale(priorities_of.rank) > 0)) AS has_fractions
            FROM matchday_private.priorities_of(scale_warnings.named, scale_warnings.run) priorities_of(program, applicant, rank)
           GROUP BY priorities_of.program
         ), kinds AS MATERIALIZED (
          SELECT ranges.program,
             ranges.low,
             ranges.high,
             ranges.mean,
             ranges.entries,
             ranges.has_fractions,
             kind.by_position,
             ((NOT kind.by_position) AND ((ranges.low >= (10)::numeric) OR (ranges.low < (0)::numeric) OR ranges.has_fractions)) AS by_measure
            FROM ranges,
             LATERAL ( SELECT ((NOT ranges.has_fractions) AND (((ranges.low = ANY (ARRAY[(0)::numeric, (1)::numeric])) AND (ranges.high <= (ranges.entries)::numeric)) OR ((ranges.high = ANY (ARRAY[(0)::numeric, ('-1'::integer)::numeric])) AND ((- ranges.low) <= (ranges.entries)::numeric) AND ( SELECT (max(ranges_1.high) <= (0)::numeric)
                            FROM ranges ranges_1
                           WHERE (ranges_1.low < ranges_1.high))))) AS "?column?") kind(by_position)
           WHERE (ranges.low < ranges.high)
         ), totals AS MATERIALIZED (
          SELECT count(*) AS programs,
             count(*) FILTER (WHERE kinds.by_position) AS by_positions,
             count(*) FILTER (WHERE kinds.by_measure) AS by_measures,
             count(*) FILTER (WHERE (kinds.mean < (0)::numeric)) AS negatives,
             array_agg(abs(kinds.mean) ORDER BY (abs(kinds.mean))) AS means
            FROM kinds
         ), odd AS (
          SELECT kinds.program,
             kinds.low,
             kinds.high,
             kinds.mean,
             kinds.entries,
             kinds.has_fractions,
             kinds.by_position,
             kinds.by_measure
            FROM kinds,
             totals
           WHERE ((kinds.by_position AND (totals.by_measures = (totals.programs - 1)) AND (totals.programs > 1)) OR ((totals.programs > 2) AND ((kinds.by_measure AND (totals.by_positions = (totals.programs - 1))) OR ((totals.negatives =
                 CASE
                     WHEN (kinds.mean < (0)::numeric) THEN (1)::bigint
                     ELSE (totals.programs - 1)
                 END) AND ((kinds.high < (0)::numeric) OR (kinds.low > (0)::numeric))) OR ((NOT (kinds.by_position AND (totals.by_positions > 1))) AND (((((20)::numeric * abs(kinds.mean)) < totals.means[2]) AND (totals.means[totals.programs] < ((20)::numeric * totals.means[2]))) OR ((abs(kinds.mean) > ((20)::numeric * totals.means[(totals.programs - 1)])) AND (totals.means[(totals.programs - 1)] < ((20)::numeric * totals.means[1]))))))))
         )
  SELECT 'odd_scale'::text,
     NULL::text,
     odd.program,
     format('program %L ranks from %s to %s, and the others from %s; check that a lower number is better there too'::text, odd.program, odd.low, odd.high, ( SELECT ((min(kinds.low) || ' to '::text) || max(kinds.high))
            FROM kinds
           WHERE (kinds.program <> odd.program))) AS format
    FROM odd;
END;


CREATE FUNCTION matchday_private.unlisted_to_report(missing text[], listed bigint) RETURNS text[]
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (cardinality(missing) <= listed) THEN missing ELSE NULL::text[] END;


CREATE FUNCTION matchday_private.list_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH people AS MATERIALIZED (
          SELECT people_of.applicant,
             people_of.choices,
             people_of.is_listed,
             people_of.held,
             people_of.withdrawn
            FROM matchday_private.people_of(list_warnings.named, list_warnings.run) people_of(applicant, choices, is_listed, held, withdrawn)
         ), programs AS MATERIALIZED (
          SELECT programs_of.program,
             programs_of.capacity
            FROM matchday_private.programs_of(list_warnings.named, list_warnings.run) programs_of(program, capacity)
         ), choices AS NOT MATERIALIZED (
          SELECT choices_of.applicant,
             choices_of.program
            FROM matchday_private.choices_of(list_warnings.named, list_warnings.run) choices_of(applicant, program)
           WHERE (NOT (choices_of.program IN ( SELECT groups_of.program
                    FROM matchday_private.groups_of(list_warnings.named, list_warnings.run) groups_of(program, "position", name, categories, order_by))))
         ), sides AS MATERIALIZED (
          SELECT (( SELECT bit_xor(hashtextextended(choices.applicant, hashtextextended(choices.program, (0)::bigint))) AS bit_xor
                    FROM choices) IS DISTINCT FROM ( SELECT bit_xor(hashtextextended(priorities_of.applicant, hashtextextended(priorities_of.program, (0)::bigint))) AS bit_xor
                    FROM matchday_private.priorities_of(list_warnings.named, list_warnings.run) priorities_of(program, applicant, rank))) AS differ
         ), unmatched AS MATERIALIZED (
          SELECT applicant,
             program,
             (priority.rank IS NULL) AS chosen
            FROM (choices choice
              FULL JOIN matchday_private.priorities_of(list_warnings.named, list_warnings.run) priority(program, applicant, rank) USING (applicant, program))
           WHERE (( SELECT sides.differ
                    FROM sides) AND ((choice.applicant IS NULL) OR (priority.rank IS NULL)))
         ), one_sided AS MATERIALIZED (
          SELECT unmatched.applicant,
             unmatched.program,
             unmatched.chosen
            FROM unmatched
         EXCEPT
          SELECT people.applicant,
             people.held,
             unnest('{t,f}'::boolean[]) AS unnest
            FROM people
           WHERE ((people.held IS NOT NULL) AND (EXISTS ( SELECT unmatched.applicant,
                     unmatched.program,
                     unmatched.chosen
                    FROM unmatched)))
         ), silent AS MATERIALIZED (
         (
                  SELECT one_sided.program
                    FROM one_sided
                   WHERE one_sided.chosen
                 INTERSECT
                  SELECT programs.program
                    FROM programs
                   WHERE (programs.capacity > 0)
         ) EXCEPT
          SELECT priorities_of.program
            FROM matchday_private.priorities_of(list_warnings.named, list_warnings.run) priorities_of(program, applicant, rank)
           WHERE (EXISTS ( SELECT one_sided.applicant,
                     one_sided.program,
                     one_sided.chosen
                    FROM one_sided))
         ), refused AS MATERIALIZED (
          SELECT choice.applicant,
             program,
             (silent.program IS NOT NULL) AS by_silence
            FROM (( SELECT one_sided.applicant,
                     one_sided.program,
                     one_sided.chosen
                    FROM one_sided
                   WHERE one_sided.chosen) choice
              FULL JOIN silent USING (program))
         ), names AS (
          SELECT named_thing.kind,
             named_thing.name,
             min(named_thing.name) OVER (PARTITION BY named_thing.kind, (matchday_private.normalized_name(named_thing.name) COLLATE "C")) AS first_spelling
            FROM ((
                          SELECT 'applicant'::text AS "?column?",
                             people.applicant
                            FROM people
                         UNION
                          SELECT 'applicant'::text,
                             one_sided.applicant
                            FROM one_sided
                 ) UNION ALL
                  SELECT 'program'::text,
                     programs.program
                    FROM programs) named_thing(kind, name)
         )
  SELECT 'no_list'::text,
     NULL::text,
     refused.program,
     format('program %L has seats and %s applicants but ranks nobody, so nobody will be placed there; load its rows of matchday.program_preferences, or give it priority groups'::text, refused.program, count(*)) AS format
    FROM refused
   WHERE refused.by_silence
   GROUP BY refused.program
 UNION ALL
  SELECT 'not_ranked'::text,
     refused.applicant,
     refused.program,
     format('applicant %L ranks program %L, which does not rank them, so they cannot be placed there'::text, refused.applicant, refused.program) AS format
    FROM refused
   WHERE (NOT refused.by_silence)
 UNION ALL
  SELECT 'not_applied'::text,
     one_sided.applicant,
     one_sided.program,
     format('program %L ranks %L, who did not apply there; the entry is ignored'::text, one_sided.program, one_sided.applicant) AS format
    FROM one_sided
   WHERE (NOT one_sided.chosen)
 UNION ALL
  SELECT 'no_pairs'::text,
     applicant,
     NULL::text,
     format('applicant %L has chosen no program that ranks them, and will be unplaced'::text, applicant) AS format
    FROM (people
      FULL JOIN ( SELECT refused.applicant,
             count(*) AS refusals
            FROM refused
           GROUP BY refused.applicant) tally USING (applicant))
   WHERE ((people.choices = COALESCE(tally.refusals, (0)::bigint)) AND (people.held IS NULL) AND (NOT people.withdrawn))
 UNION ALL
  SELECT 'no_seats'::text,
     NULL::text,
     programs.program,
     format('program %L has no seats, so nobody %swill be placed there'::text, programs.program,
         CASE
             WHEN (EXISTS ( SELECT
                FROM people
               WHERE (people.held IS NOT NULL))) THEN 'new '::text
             ELSE NULL::text
         END) AS format
    FROM programs
   WHERE (programs.capacity = 0)
 UNION ALL
  SELECT 'not_listed'::text,
     missing.applicant,
     NULL::text,
     format('applicant %L has choices but is not in matchday.applicants, which lists the others; they are matched all the same, so if they have left, call matchday.withdraw'::text, missing.applicant) AS format
    FROM ( SELECT unnest(COALESCE((list_warnings.run).unlisted, matchday_private.unlisted_to_report(array_agg(people.applicant) FILTER (WHERE (NOT people.is_listed)), count(*) FILTER (WHERE people.is_listed)))) AS unnest
            FROM people
           WHERE (people.choices > 0)
         EXCEPT
          SELECT people.applicant
            FROM people
           WHERE people.withdrawn) missing(applicant)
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
     format('%ss %L and %L differ only in case, spaces, apostrophes or how accents are encoded, and count as two; use one spelling if they are one'::text, names.kind, names.first_spelling, names.name) AS format
    FROM names
   WHERE (names.name <> names.first_spelling)
 UNION ALL
  SELECT scale_warnings.problem,
     scale_warnings.applicant,
     scale_warnings.program,
     scale_warnings.message
    FROM matchday_private.scale_warnings(list_warnings.named, list_warnings.run) scale_warnings(problem, applicant, program, message);
END;


CREATE FUNCTION matchday_private.lock_against_deletion(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM FROM matchday.rounds WHERE round = named FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
    END IF;
END $$;


CREATE FUNCTION matchday_private.lock_attempt(attempt bigint) RETURNS void
    LANGUAGE sql
    RETURN pg_advisory_xact_lock(hashtextextended('matchday attempt'::text, attempt));


CREATE FUNCTION matchday_private.lock_round(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.take_locks(named, NULL, '{round, schedule}');
END $$;


CREATE FUNCTION matchday_private.lock_row(named text, person text, which text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    CASE which
    WHEN 'applicant' THEN
        PERFORM matchday_private.require_applicant(named, person);
        INSERT INTO matchday_private.applicant_states (round, applicant) VALUES (named, person) ON CONFLICT DO NOTHING;
        PERFORM FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person) FOR UPDATE;
    WHEN 'round' THEN
        -- Update the row, and do not just lock it, so that a transaction with an older snapshot fails instead of
        -- missing this change.
        UPDATE matchday.rounds SET seed = seed WHERE round = named;
        IF NOT FOUND THEN
            RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
        END IF;
    WHEN 'round, to delete it' THEN
        PERFORM FROM matchday.rounds WHERE round = named FOR UPDATE;
    WHEN 'schedule' THEN
        PERFORM FROM matchday_private.schedules WHERE round = named FOR UPDATE;
    END CASE;
END $$;


CREATE FUNCTION matchday_private.season_key(named text) RETURNS bigint
    LANGUAGE sql IMMUTABLE
    RETURN hashtextextended((('matchday season '::text || named) COLLATE "C"), (0)::bigint);


CREATE FUNCTION matchday_private.lock_season(named text) RETURNS void
    LANGUAGE sql
    RETURN pg_advisory_xact_lock(matchday_private.season_key(named));


CREATE FUNCTION matchday_private.make_official(run matchday_private.runs, publisher text, publisher_login text, changed text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO matchday_private.publications (round, run_id, published_by, login)
    SELECT run.round, run.run_id, publisher, publisher_login
    WHERE NOT EXISTS (SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id));
    IF FOUND THEN
        PERFORM matchday_private.refresh_official_renames(run.round);
        DELETE FROM matchday_private.departures WHERE round = run.round;
    END IF;
    PERFORM matchday_private.update_departures(run.round, changed COLLATE "C");
END $$;


CREATE FUNCTION matchday_private.mark_edit(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    bits constant bit(128) := ('x' || encode(uuid_send(gen_random_uuid()), 'hex'))::bit(128);
BEGIN
    INSERT INTO matchday_private.edits
    VALUES (named, bits::bit(64)::bigint * 18446744073709551616 + (bits << 64)::bit(64)::bigint);
END $$;


CREATE FUNCTION matchday_private.mark_every_round() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.mark_edit('');
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.mark_former_rounds() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
BEGIN
    PERFORM matchday_private.mark_edit(round) FROM (SELECT DISTINCT round FROM former) AS edited;
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.zone_of(named text) RETURNS text
    LANGUAGE sql STABLE
    RETURN COALESCE((SELECT season_rules.time_zone FROM matchday.season_rules WHERE (season_rules.round = zone_of.named)), (SELECT schedules.time_zone FROM matchday_private.schedules WHERE (schedules.round = zone_of.named)), 'UTC'::text);


CREATE FUNCTION matchday_private.plain_time(named text, moment timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT COALESCE((((regexp_replace(to_char((plain_time.moment AT TIME ZONE zone.zone), 'FMDD FMMonth YYYY "at" HH24:MI:SS'::text), ':00$'::text, ''::text) || ' ('::text) || replace(zone.zone, '_'::text, ' '::text)) ||
         CASE
             WHEN (zone.zone ~~ '%/%'::text) THEN ' time)'::text
             ELSE ')'::text
         END), (plain_time.moment)::text) AS "coalesce"
    FROM matchday_private.zone_of(plain_time.named) zone(zone);
END;


CREATE FUNCTION matchday_private.mass_expiries(offered matchday_private.runs, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'mass_expiry'::text,
     NULL::text,
     NULL::text,
     format('%s of the %s offers that were due on %s expired unanswered; if that deadline was wrong, call matchday.reopen_offers for run %s'::text, deadlines.expired, deadlines.offers, matchday_private.plain_time((mass_expiries.run).round, deadlines.respond_by), COALESCE((deadlines.run_id)::text, 'NULL'::text)) AS format
    FROM ( SELECT live_offers.respond_by,
             count(*) AS offers,
             count(*) FILTER (WHERE (live_offers.state = 'expired'::text)) AS expired,
             min(live_offers.run_id) AS run_id
            FROM matchday_private.live_offers
           WHERE ((live_offers.round = (mass_expiries.run).round) AND (live_offers.respond_by > (mass_expiries.offered).submitted_at) AND (live_offers.respond_by < now()) AND (live_offers.state <> ALL (ARRAY['recalled'::text, 'undone'::text, 'replaced'::text])))
           GROUP BY live_offers.respond_by) deadlines
   WHERE ((deadlines.expired >= 10) AND ((5 * deadlines.expired) > (4 * deadlines.offers)));
END;


CREATE FUNCTION matchday_private.may_be_editing() RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM pg_locks WHERE ((pg_locks.pid = pg_backend_pid()) AND (pg_locks.mode <> ALL (ARRAY['AccessShareLock'::text, 'RowShareLock'::text])) AND (pg_locks.relation = ANY ((matchday_private.frozen_tables())::oid[])))));


CREATE FUNCTION matchday_private.merge_marks(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    -- Under a stricter isolation level, deleting marks that another transaction has merged would raise an error.
    IF current_setting('transaction_isolation') <> 'read committed'
       OR NOT EXISTS (SELECT FROM matchday_private.edits WHERE round = named OFFSET 100) THEN
        RETURN;
    END IF;
    WITH merged AS (
        DELETE FROM matchday_private.edits WHERE ctid = ANY (ARRAY(
            SELECT ctid FROM matchday_private.edits WHERE round = named LIMIT 5000000 FOR UPDATE SKIP LOCKED))
        RETURNING mark
    )
    INSERT INTO matchday_private.edits SELECT named, sum(mark) FROM merged HAVING count(*) > 0;
END $$;


CREATE FUNCTION matchday_private.minimum_step() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 1;


CREATE TABLE matchday_private.moves (
    attempt_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    stage text NOT NULL COLLATE pg_catalog."C",
    from_program text COLLATE pg_catalog."C",
    to_program text COLLATE pg_catalog."C",
    CONSTRAINT moves_stage_check CHECK ((stage = ANY (ARRAY['search'::text, 'improvement'::text])))
);
ALTER TABLE ONLY matchday_private.moves ALTER COLUMN applicant SET STATISTICS 0;


CREATE FUNCTION matchday_private.moves_digest(attempt bigint, as_on_macos boolean) RETURNS bytea
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT sha256(COALESCE(string_agg(matchday_private.digest(format('(%s,%s,%s,%s)'::text, matchday_private.quote_field(moves.applicant, moves_digest.as_on_macos), moves.stage, matchday_private.quote_field(moves.from_program, moves_digest.as_on_macos), matchday_private.quote_field(moves.to_program, moves_digest.as_on_macos))), '\x'::bytea ORDER BY moves.applicant, moves.stage), '\x'::bytea)) AS sha256
    FROM matchday_private.moves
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


CREATE VIEW matchday_private.run_groups AS
 SELECT r.run_id,
    p.program,
    g."position",
    g.name,
    g.order_by
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id)),
    LATERAL ( SELECT g_1.rule_set_id,
            g_1.program,
            g_1."position",
            g_1.name,
            g_1.categories,
            g_1.order_by
           FROM matchday_private.frozen_priority_groups g_1
          WHERE ((g_1.rule_set_id = r.rule_set_id) AND (g_1.program = p.program))
        UNION ALL
         SELECT g_1.rule_set_id,
            g_1.program,
            g_1."position",
            g_1.name,
            g_1.categories,
            g_1.order_by
           FROM matchday_private.frozen_priority_groups g_1
          WHERE ((g_1.rule_set_id = r.rule_set_id) AND (g_1.program IS NULL) AND (p.ranks = '{}'::numeric[]) AND (NOT (EXISTS ( SELECT
                   FROM matchday_private.frozen_priority_groups own
                  WHERE ((own.rule_set_id = r.rule_set_id) AND (own.program = p.program))
                 OFFSET 0))))
 OFFSET 0) g
  WHERE (r.rule_set_id IS NOT NULL);


CREATE FUNCTION matchday_private.not_eligible_reason(run matchday_private.runs, wanted text, person text, shown text) RETURNS text
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT format('%s did not meet the conditions for a place at %s, which admits only those in %s%s.'::text, not_eligible_reason.person, not_eligible_reason.shown,
         CASE
             WHEN (count(*) = 1) THEN 'the group '::text
             WHEN (count(*) <= 3) THEN 'the groups '::text
             ELSE 'its '::text
         END, matchday_private.list_in_words(array_agg(((''''::text || run_groups.name) || ''''::text) ORDER BY run_groups."position"), 'priority groups'::text)) AS format
    FROM matchday_private.run_groups
   WHERE ((run_groups.run_id = (not_eligible_reason.run).run_id) AND (run_groups.program = not_eligible_reason.wanted));
END;


CREATE FUNCTION matchday_private.offer_at(named text, person text, moment timestamp with time zone) RETURNS matchday_private.offers
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    offer matchday_private.offers;
BEGIN
    SELECT * INTO offer FROM matchday_private.offers WHERE (round, applicant) = (named, person) AND stands
    ORDER BY is_move DESC LIMIT 1;
    IF offer.state = 'open' AND offer.respond_by < moment THEN
        PERFORM matchday_private.give_up(ARRAY[offer.offer_id], 'expired');
        RETURN matchday_private.offer_at(named, person, moment);
    END IF;
    RETURN offer;
END $$;


CREATE FUNCTION matchday_private.offer_run(run matchday_private.runs, deadline timestamp with time zone, issuer text, issuer_login text, OUT made integer, OUT refusal text) RETURNS record
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET work_mem TO '64MB'
    SET enable_mergejoin TO 'off'
    AS $$
DECLARE
    people text[] COLLATE "C";
    places text[] COLLATE "C";
    reserves text[] COLLATE "C";
    twins text[] COLLATE "C";
    twin_places text[] COLLATE "C";
    changed text[] COLLATE "C";
    has_answers_set_aside constant boolean :=
        EXISTS (SELECT FROM matchday_private.offers WHERE round = run.round AND is_set_aside);
    slides jsonb;
    slide matchday_private.offers;
BEGIN
    refusal := matchday_private.overtaking_correction(run);
    IF refusal IS NOT NULL THEN
        refusal := format('run %s no longer fits round %L: %s', run.run_id, run.round, refusal);
        RETURN;
    END IF;
    PERFORM matchday_private.expire_offers(run.round);
    SELECT array_agg(applicant), array_agg(program) INTO twins, twin_places
    FROM (SELECT * FROM matchday_private.twin_places(run) ORDER BY applicant COLLATE "C") AS joined;

    WITH verdicts AS MATERIALIZED (
        SELECT * FROM matchday_private.offer_verdicts(run)
    ), retained AS MATERIALIZED ( -- seats that stay taken though their holders are offered others
        SELECT retained AS program, coalesce((
                   SELECT coalesce(s.reserve, '') FROM matchday_private.retained_seats s
                   WHERE (s.attempt_id, s.applicant, s.program) = (run.attempt_id, v.applicant, v.retained)
               ), retained_reserve, '') AS reserve
        FROM verdicts v WHERE retained <> CASE verdict WHEN 'offer' THEN place ELSE held END
    ), growing AS (
        SELECT program, count(*) AS seated
        FROM (SELECT CASE verdict WHEN 'offer' THEN place ELSE held END,
                     verdict = 'offer' AND place IS DISTINCT FROM held
              FROM verdicts UNION ALL SELECT program, false FROM retained) AS seat (program, is_new)
        GROUP BY program HAVING bool_or(is_new)
    ), growing_pools AS (
        SELECT program, reserve, count(*) AS seated
        FROM (SELECT place, reserve, kept IS NOT TRUE
              FROM verdicts WHERE verdict = 'offer' OR place = held
              UNION ALL SELECT program, nullif(reserve, ''), false FROM retained) AS seat (program, reserve, is_new)
        WHERE (SELECT matchday_private.has_rule(run, 'reserves'))
           OR EXISTS (SELECT FROM matchday.reserves WHERE round = run.round)
        GROUP BY 1, 2 HAVING bool_or(is_new)
    ), objections (objection) AS (
        SELECT format('it would take the seat at %L from %L', held, applicant)
        FROM verdicts WHERE verdict = 'takes_seat'
        UNION ALL
        SELECT format('it would move %L from %L to %L, for which they no longer wait', applicant, held, place)
        FROM verdicts WHERE verdict = 'left_lists'
        UNION ALL
        SELECT format('it would put a newcomer at %L, making %s in its %s seats', program, seated, capacity)
        FROM growing, coalesce((SELECT capacity FROM matchday.programs p
                                WHERE (p.round, p.program) = (run.round, growing.program)), 0) AS capacity
        WHERE seated > capacity
        UNION ALL
        SELECT format('it would put a newcomer at %L, which is closed', program)
        FROM growing WHERE program IN (
            SELECT program FROM matchday.closed_programs WHERE round = run.round
            UNION ALL SELECT program FROM matchday_private.official_closures WHERE round = run.round AND is_lasting)
        UNION ALL
        SELECT * FROM matchday_private.cap_objections(run)
        UNION ALL
        SELECT format('it would put %s in the %s %s at %L', seated, seats,
                      coalesce('seats reserved for ' || quote_literal(reserve), 'open seats'), program)
        FROM growing_pools g, coalesce((SELECT seats FROM matchday_private.pools_of(run.round, g.program) AS pool
                                        WHERE pool.reserve = coalesce(g.reserve, '')),
                                       CASE WHEN g.reserve IS NOT NULL THEN 0 END) AS seats
        WHERE seated > seats
    )
    SELECT array_agg(applicant ORDER BY applicant COLLATE "C"), array_agg(place ORDER BY applicant COLLATE "C"),
           array_agg(reserve ORDER BY applicant COLLATE "C"),
           (SELECT jsonb_agg(slid) FROM (
                SELECT applicant, place AS program, reserve FROM verdicts WHERE verdict = 'slide'
                UNION ALL SELECT applicant, program, reserve FROM matchday_private.retained_seats
                          WHERE attempt_id = run.attempt_id AND NOT kept) AS slid),
           (SELECT array_to_string((array_agg(objection ORDER BY objection COLLATE "C"))[:3], '; ')
                   || CASE WHEN count(*) > 3 THEN format('; and %s more', count(*) - 3) ELSE '' END FROM objections),
           ARRAY(SELECT applicant FROM verdicts WHERE has_answered)
    INTO people, places, reserves, slides, refusal, changed
    FROM verdicts WHERE verdict = 'offer' AND applicant NOT IN (SELECT unnest(twins));
    IF refusal IS NOT NULL THEN
        refusal := format('run %s no longer fits round %L: %s', run.run_id, run.round, refusal);
        RETURN;
    END IF;

    FOR slide IN SELECT * FROM jsonb_populate_recordset(NULL::matchday_private.offers, slides) LOOP
        UPDATE matchday_private.offers SET reserve = slide.reserve
        WHERE (round, applicant, program) = (run.round, slide.applicant, slide.program) AND stands;
    END LOOP;
    PERFORM matchday_private.issue_offers(
        run.round, people, places, reserves, run.run_id, deadline, issuer, issuer_login);
    IF twins IS NOT NULL THEN
        PERFORM matchday_private.offer_to_twins(run, twins, twin_places, deadline, issuer, issuer_login);
    END IF;
    -- Answers that were set aside and have carried over can change the waiting lists. The others no longer apply.
    changed := changed || twins || ARRAY(
        SELECT applicant FROM matchday_private.offers
        WHERE (round, run_id) = (run.round, run.run_id) AND changed_at <> offered_at AND has_answers_set_aside);
    UPDATE matchday_private.offers SET is_set_aside = false WHERE round = run.round AND is_set_aside;
    PERFORM matchday_private.make_official(run, issuer, issuer_login, ARRAY(SELECT DISTINCT unnest(changed)));
    INSERT INTO matchday_private.offered_runs VALUES (run.run_id, run.round);
    made := coalesce(cardinality(people || twins), 0);
END $$;


CREATE FUNCTION matchday_private.offer_sentences(offer matchday_private.offers, hold matchday_private.holds, zone text, correction text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    origin constant text := matchday_private.origin_of(offer, zone);
    accepted constant text := format('The place at %s for %s has been accepted.', offer.program, offer.applicant);
BEGIN
    IF offer.state = 'open' THEN
        -- A correction and a move share a sentence, to leave room for what the answers would cost.
        RETURN ARRAY[
            format('%s has been offered a place at %s%s.', offer.applicant, offer.program,
                   '; please answer before ' || matchday_private.plain_time(offer.round, offer.respond_by)),
            coalesce(rtrim(origin, '.') || '; ' || overlay(correction PLACING 't' FROM 1), origin, correction)
        ] || matchday_private.cost_of_answers(offer, hold);
    ELSIF offer.state = 'accepted' THEN
        RETURN ARRAY[accepted, origin, correction];
    ELSIF hold.offered <> offer.program THEN
        RETURN ARRAY[accepted, format('It is kept unless the offer at %s is accepted.', hold.offered),
                     origin, correction];
    END IF;
    RETURN ARRAY[accepted, origin, correction, CASE
        WHEN matchday_private.better_choices(hold, offer.program) = '{}' THEN NULL
        WHEN hold.retained IS NULL THEN 'If a place comes free at a higher choice, that will replace it.'
        ELSE 'If a place comes free at a higher choice, it will be offered, and this one kept until you accept.' END];
END $$;


CREATE FUNCTION matchday_private.offer_summary(named text, person text) RETURNS text
    LANGUAGE sql STABLE
    RETURN ('As things stand, '::text || COALESCE((SELECT string_agg(format('the offer to %L is at %L, and is %s'::text, offer_summary.person, live_offers.program, CASE WHEN (live_offers.state = 'accepted'::text) THEN 'accepted'::text WHEN (live_offers.state = 'accepted_waiting'::text) THEN 'accepted while they wait for a better choice'::text ELSE COALESCE(('open until '::text || matchday_private.plain_time(offer_summary.named, live_offers.respond_by)), 'open with no deadline'::text) END), '; also, '::text ORDER BY live_offers.offer_id) AS string_agg FROM matchday_private.live_offers WHERE (((live_offers.round = offer_summary.named) AND (live_offers.applicant = offer_summary.person)) AND live_offers.stands AND (live_offers.state <> 'expired'::text))), (SELECT format('%L withdrew on %s'::text, offer_summary.person, matchday_private.plain_time(offer_summary.named, applicant_states.withdrawn_at)) AS format FROM matchday_private.applicant_states WHERE (((applicant_states.round = offer_summary.named) AND (applicant_states.applicant = offer_summary.person)) AND (applicant_states.withdrawn_at IS NOT NULL))), format('%L has no offer'::text, person)));


CREATE FUNCTION matchday_private.offer_to_twins(run matchday_private.runs, twins text[], places text[], deadline timestamp with time zone, issuer text, issuer_login text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.issue_offers(run.round, twins, places, '{}', run.run_id, deadline, issuer, issuer_login,
        'A twin has a seat here, and season_rules.twins_exceed_capacity keeps them together.');
    UPDATE matchday_private.offers SET joins_twin = true WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT max(offer_id) FROM (SELECT offer_id FROM matchday_private.offers
                                           WHERE (round, applicant) = (run.round, twin) OFFSET 0) AS theirs)
        FROM unnest(twins) AS twin));
END $$;


CREATE FUNCTION matchday_private.on_top_step() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 3;


CREATE FUNCTION matchday_private.open_pools(run matchday_private.runs, person text, wanted text) RETURNS matchday_private.pools[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN ARRAY(
        SELECT p FROM matchday_private.pools p
        WHERE (p.run_id, p.program) = (run.run_id, wanted) AND p.reserve = ANY (ARRAY(
            SELECT '' UNION ALL SELECT category FROM matchday_private.frozen_applicant_categories c
            WHERE (c.rule_set_id, c.applicant) = (run.rule_set_id, person) AND coalesce(c.program, wanted) = wanted))
        ORDER BY p.reserve);
END $$;


CREATE FUNCTION matchday_private.open_step() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 2;


CREATE FUNCTION matchday_private.ordinal(number integer) RETURNS text
    LANGUAGE sql STABLE
    RETURN to_char(number, 'FM9999999999th'::text);


CREATE FUNCTION matchday_private.origin_of(offer matchday_private.offers, zone text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    replaced record;
BEGIN
    SELECT CASE WHEN former_state = 'open' THEN 'the offer at ' ELSE 'the place at ' END || program AS seat, changed_at
    INTO replaced FROM matchday_private.offers
    WHERE (round, applicant) = (offer.round, offer.applicant) AND state = 'replaced' AND replaced_by = offer.offer_id
    ORDER BY changed_at DESC LIMIT 1;
    RETURN CASE
        WHEN offer.run_id IS NULL THEN concat('The office made this offer on ',
            matchday_private.plain_day(zone, offer.offered_at), ', in place of ' || replaced.seat, '.')
        WHEN offer.joins_twin
        THEN concat('It was offered so that twins can stay together', ', in place of ' || replaced.seat, '.')
        ELSE 'It replaced ' || replaced.seat || ' on ' || matchday_private.plain_day(zone, replaced.changed_at) || '.'
    END;
END $$;


CREATE FUNCTION matchday_private.outsider_step() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 5;


CREATE FUNCTION matchday_private.overtaking_correction(run matchday_private.runs) RETURNS text
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN ((corrections.run_id = (overtaking_correction.run).run_id) AND (corrections.event = 'offers_recalled'::text)) THEN 'its offers were recalled'::text
             ELSE format('it was frozen before a correction (%s)'::text, replace(corrections.event, '_'::text, ' '::text))
         END AS format
    FROM matchday_private.corrections
   WHERE ((corrections.round = (overtaking_correction.run).round) AND (corrections.event_id > COALESCE((overtaking_correction.run).last_correction, (0)::bigint)) AND ((corrections.event <> 'offers_recalled'::text) OR (corrections.run_id = ANY (ARRAY[(overtaking_correction.run).run_id, (overtaking_correction.run).offered_run_id])) OR (((overtaking_correction.run).marks IS NULL) AND (corrections.run_id < (overtaking_correction.run).run_id))) AND (NOT (EXISTS ( SELECT
            FROM matchday_private.official_runs o
           WHERE (((o.round = (overtaking_correction.run).round) AND (o.run_id = (overtaking_correction.run).run_id)) AND (corrections.event = ANY (ARRAY['undone'::text, 'offers_recalled'::text])))))))
   ORDER BY corrections.event_id DESC
  LIMIT 1;
END;


CREATE TABLE matchday_private.waits (
    attempt_id bigint NOT NULL,
    lottery_position integer NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    programs text[] NOT NULL COLLATE pg_catalog."C",
    reserves text[] COLLATE pg_catalog."C",
    positions integer[] NOT NULL,
    ranks numeric[] NOT NULL
);
ALTER TABLE ONLY matchday_private.waits ALTER COLUMN applicant SET STATISTICS 0;


CREATE VIEW matchday_private.waitlists AS
 SELECT waits.attempt_id,
    waits.applicant,
    waits.lottery_position,
    entry.program,
    COALESCE(entry.reserve, ''::text) AS reserve,
    entry."position",
    entry.rank
   FROM matchday_private.waits,
    LATERAL ( SELECT unnest(waits.programs) AS unnest,
            unnest(waits.reserves) AS unnest,
            unnest(waits.positions) AS unnest,
            unnest(waits.ranks) AS unnest) entry(program, reserve, "position", rank);


CREATE FUNCTION matchday_private.passed_over(offered matchday_private.runs, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH claims AS (
          SELECT results.applicant,
             results.program,
                 CASE
                     WHEN (results.step < matchday_private.leftover_step()) THEN results.reserve
                     ELSE ''::text
                 END AS pool,
             results.program_rank AS rank,
             results.lottery_position,
             true AS is_placed
            FROM matchday_private.results
           WHERE ((results.attempt_id = (passed_over.run).attempt_id) AND (results.program IS NOT NULL) AND (results.kept IS NULL))
         UNION ALL
          SELECT waitlists.applicant,
             waitlists.program,
             waitlists.reserve,
             waitlists.rank,
             waitlists.lottery_position,
             false
            FROM matchday_private.waitlists
           WHERE (waitlists.attempt_id = (passed_over.run).attempt_id)
         ), drawn AS (
          SELECT claims.applicant,
             claims.program,
             claims.pool,
             claims.rank,
             claims.lottery_position,
             claims.is_placed,
             draw.told,
             max(draw.told) FILTER (WHERE claims.is_placed) OVER (PARTITION BY claims.program, claims.pool, claims.rank) AS last_placed
            FROM claims,
             LATERAL ( SELECT
                         CASE
                             WHEN ((passed_over.run).seed <> (passed_over.offered).seed) THEN ( SELECT p.lottery_position
                                FROM matchday_private.official_places p
                               WHERE ((p.round = (passed_over.run).round) AND (p.applicant = claims.applicant)))
                             ELSE claims.lottery_position
                         END AS lottery_position) draw(told)
           WHERE ( SELECT (matchday_private.has_offers((passed_over.run).round) AND (NOT (EXISTS ( SELECT
                            FROM matchday_private.official_runs
                           WHERE ((official_runs.round = (passed_over.run).round) AND (official_runs.run_id = (passed_over.run).run_id))))) AND ((NOT matchday_private.follows_draw((passed_over.run).method)) OR ((passed_over.run).seed <> (passed_over.offered).seed))))
         )
  SELECT DISTINCT 'passes_over'::text,
     drawn.applicant,
     drawn.program,
     format('run %s (%s) gives a seat at %L to someone who is behind %L on its waiting list; the method waitlist with the round''s own seed keeps the lists'' order'::text, (passed_over.run).run_id, (passed_over.run).method, drawn.program, drawn.applicant) AS format
    FROM drawn
   WHERE ((NOT drawn.is_placed) AND (drawn.told < drawn.last_placed));
END;


CREATE FUNCTION matchday_private.policy_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.group_errors(named);
    END IF;
    IF EXISTS (SELECT FROM matchday.families WHERE round = named
               UNION ALL SELECT FROM matchday.institutions WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.family_errors(named);
    END IF;
END $$;


CREATE FUNCTION matchday_private.policy_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    is_live constant boolean := run.run_id IS NULL;
    has_groups constant boolean := matchday_private.has_rule(run, 'priority_groups')
        OR is_live AND EXISTS (SELECT FROM matchday.priority_groups WHERE round = named);
BEGIN
    IF has_groups THEN
        RETURN QUERY SELECT * FROM matchday_private.group_warnings(named, run);
        RETURN QUERY SELECT * FROM matchday_private.application_warnings(named, run);
    END IF;
    IF has_groups OR is_live AND EXISTS (SELECT FROM matchday.measures WHERE round = named
                                         UNION ALL SELECT FROM matchday.applicant_measures WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.value_warnings(named, run);
    END IF;
    IF matchday_private.has_rule(run, 'families')
       OR is_live AND EXISTS (SELECT FROM matchday.families WHERE round = named) THEN
        RETURN QUERY SELECT * FROM matchday_private.family_warnings(named, run);
    END IF;
END $$;


CREATE FUNCTION matchday_private.position_in_words(reserve text, place integer) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN (('position '::text || place) || CASE WHEN (reserve = ''::text) THEN ' on its waiting list'::text ELSE (' for the seats reserved for '::text || reserve) END);


CREATE FUNCTION matchday_private.priority_in(run matchday_private.runs, person text, wanted text) RETURNS matchday.priorities
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN (SELECT p FROM matchday.priorities p WHERE (run_id, applicant, program) = (run.run_id, person, wanted));
END $$;


CREATE FUNCTION matchday_private.priority_today(named text, person text, wanted text, OUT sort_key numeric[], OUT priority_group text, OUT measure_values numeric[]) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    own_categories text[] COLLATE "C";
    chosen matchday.priority_groups;
BEGIN
    sort_key := (SELECT ARRAY[rank] FROM matchday.program_preferences
                 WHERE (round, program, applicant) = (named, wanted, person));
    IF sort_key IS NOT NULL OR NOT EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
        RETURN;
    ELSIF EXISTS (SELECT FROM matchday.program_preferences WHERE (round, program) = (named, wanted))
          OR matchday_private.choice_rank(named, person, wanted) = 'Infinity' THEN
        RETURN;
    END IF;
    own_categories := ARRAY(SELECT category FROM matchday.applicant_categories
                            WHERE (round, applicant) = (named, person) AND coalesce(program, wanted) = wanted);
    IF matchday_private.has_sibling_today(named, person, wanted) THEN
        own_categories := own_categories || '{sibling_placed}';
    END IF;
    SELECT * INTO chosen FROM (
        SELECT * FROM matchday.priority_groups WHERE (round, program) = (named, wanted)
        UNION ALL
        SELECT * FROM matchday.priority_groups WHERE round = named AND program IS NULL
           AND NOT EXISTS (SELECT FROM matchday.priority_groups WHERE (round, program) = (named, wanted))
    ) AS here WHERE categories <@ own_categories ORDER BY position LIMIT 1;
    IF FOUND THEN
        SELECT chosen.position::numeric
                   || array_agg(matchday_private.sort_value(value, higher_is_better) ORDER BY ordinality),
               chosen.name, coalesce(array_agg(value ORDER BY ordinality), '{}')
        INTO sort_key, priority_group, measure_values
        FROM unnest(chosen.order_by) WITH ORDINALITY AS step (name), LATERAL (SELECT
            (SELECT value FROM matchday.applicant_measures WHERE (round, applicant, measure) = (named, person, name)
             AND coalesce(program, wanted) = wanted ORDER BY program LIMIT 1),
            (SELECT higher_is_better FROM matchday.measures WHERE (round, measure) = (named, name))) AS fact;
    END IF;
END $$;


CREATE FUNCTION matchday_private.program_lists(named text, held text[]) RETURNS TABLE(program text, capacity integer, applicants text[], ranks numeric[], is_absent boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT program,
     COALESCE(listed.capacity, 0) AS "coalesce",
     COALESCE(list.applicants, '{}'::text[]) AS "coalesce",
     COALESCE(list.ranks, '{}'::numeric[]) AS "coalesce",
     (listed.capacity IS NULL)
    FROM ((( SELECT entry.program,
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
           WHERE (programs.round = program_lists.named)) listed USING (program))
      FULL JOIN ( SELECT (unnest(program_lists.held) COLLATE "C") AS program) promised USING (program));
END;


CREATE FUNCTION matchday_private.program_ranks_in(run matchday_private.runs) RETURNS TABLE(program text, applicant text, rank numeric)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT frozen_programs.program,
     unnest(frozen_programs.applicants) AS unnest,
     unnest(frozen_programs.ranks) AS unnest
    FROM matchday_private.frozen_programs
   WHERE (frozen_programs.input_id = (program_ranks_in.run).input_id)
 UNION ALL
  SELECT group_ranks_in.program,
     group_ranks_in.applicant,
     group_ranks_in.rank
    FROM matchday_private.group_ranks_in(program_ranks_in.run) group_ranks_in(program, applicant, rank, "position");
END;


CREATE FUNCTION matchday_private.raise_warnings(run matchday_private.runs) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    kind record;
BEGIN
    FOR kind IN SELECT problem, count(*), min(message) FROM matchday.check_run(run.run_id) GROUP BY 1 ORDER BY 1 LOOP
        RAISE WARNING 'run % has the warning % (% in all), such as: %', run.run_id, kind.problem, kind.count, kind.min
            USING HINT = format('matchday.check_run(%s) lists them all.', run.run_id);
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.rank_today(named text, person text, wanted text) RETURNS numeric[]
    LANGUAGE sql STABLE
    RETURN (matchday_private.priority_today(named, person, wanted)).sort_key;


CREATE FUNCTION matchday_private.read_round(named text, given_seed text, OUT run matchday_private.runs, OUT official matchday_private.official_runs, OUT holds matchday_private.hold_changes[], OUT applicants refcursor, OUT programs refcursor, OUT rules refcursor) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


CREATE FUNCTION matchday_private.reason_to_delay_answer(named text, person text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


CREATE FUNCTION matchday_private.reason_to_withhold(run matchday_private.runs) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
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
END $_$;


CREATE FUNCTION matchday_private.record_correction(named text, kind text, reason text, subject text, run bigint DEFAULT NULL::bigint, former text DEFAULT NULL::text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO matchday_private.corrections
        (event_id, at, run_id, round, event, name, old_name, recorded_by, login, note)
    VALUES (nextval(pg_get_serial_sequence('matchday_private.timeline', 'event_id')), clock_timestamp(),
            coalesce(run, (SELECT run_id FROM matchday_private.official_runs WHERE round = named)),
            named, kind, subject, former, matchday_private.caller(), session_user, reason);
    PERFORM matchday_private.announce_correction();
END $$;


CREATE FUNCTION matchday_private.record_event(named text, person text, event text, offer matchday_private.offers, note text, prior jsonb, moment timestamp with time zone DEFAULT clock_timestamp()) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO matchday_private.timeline
        (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note, before)
    VALUES (named, person, moment, event, offer.offer_id, offer.program, offer.respond_by,
            matchday_private.caller(), session_user, note, prior);
    -- A new answer supersedes any answer to a recalled offer that was set aside.
    IF prior -> 'offers' @> '[{"is_set_aside": true}]' AND event NOT IN ('extended', 'rescinded', 'left_list') THEN
        UPDATE matchday_private.offers SET is_set_aside = false WHERE (round, applicant) = (named, person);
    END IF;
    -- Most applicants have their first choice and are on no waiting list, so they need no update.
    IF EXISTS (SELECT FROM matchday_private.official_waitlists WHERE (round, applicant) = (named, person)) THEN
        PERFORM matchday_private.update_departures(named, ARRAY[person]);
    END IF;
END $$;


CREATE FUNCTION matchday_private.record_expiries() RETURNS void
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    AS $$
    SELECT matchday_private.require_grants();
    SELECT matchday_private.expire_offers(round, most => 2000)
    FROM (SELECT DISTINCT round FROM matchday_private.offers WHERE state = 'open' AND respond_by < now()) AS overdue
    WHERE pg_try_advisory_xact_lock(matchday_private.season_key(round));
$$;


CREATE FUNCTION matchday_private.record_for_offers(ids bigint[], kind text, reason text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    officer constant text := matchday_private.caller();
BEGIN
    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, respond_by, recorded_by, login, note)
    SELECT round, applicant, kind, offer_id, program, respond_by, officer, session_user, reason
    FROM matchday_private.offers WHERE offer_id = ANY (ids);
END $$;


CREATE FUNCTION matchday_private.recover_runs() RETURNS SETOF bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '1s'
    AS $$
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


CREATE FUNCTION matchday_private.renames(named text, kind text, after bigint, until bigint DEFAULT NULL::bigint) RETURNS jsonb
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    names jsonb := '{}';
    step matchday_private.corrections;
    first_name text;
BEGIN
    FOR step IN SELECT * FROM matchday_private.corrections
                WHERE round = named AND event = kind || '_renamed' AND event_id > coalesce(after, 0)
                  AND (event_id > until) IS NOT TRUE ORDER BY event_id
    LOOP
        first_name := matchday_private.former_name(names, step.old_name);
        IF first_name IS NOT NULL THEN
            names := names || jsonb_build_object(first_name, step.name);
        END IF;
    END LOOP;
    RETURN names;
END $$;


CREATE FUNCTION matchday_private.redrawn_lists(named text, holders text[], seed text, keeps_order boolean) RETURNS TABLE(applicant text, lottery_number numeric, programs text[], ranks numeric[], is_listed boolean, is_absent boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH first_names AS MATERIALIZED (
          SELECT jsonb_object_agg(jsonb_each_text.value, jsonb_each_text.key) AS names
            FROM jsonb_each_text(matchday_private.renames(redrawn_lists.named, 'applicant'::text, ( SELECT (min(corrections.event_id) - 1)
                    FROM matchday_private.corrections
                   WHERE ((corrections.round = redrawn_lists.named) AND (corrections.run_id IS NOT NULL))))) jsonb_each_text(key, value)
         )
  SELECT applicant,
     row_number() OVER (ORDER BY told.lottery_position, applicant_lists.lottery_number, (matchday_private.digest(((redrawn_lists.seed || ':'::text) || COALESCE((( SELECT first_names.names
            FROM first_names) ->> applicant), applicant))))) AS row_number,
     applicant_lists.programs,
     applicant_lists.ranks,
     applicant_lists.is_listed,
     applicant_lists.is_absent
    FROM (matchday_private.applicant_lists(redrawn_lists.named, redrawn_lists.holders) applicant_lists(applicant, lottery_number, programs, ranks, is_listed, is_absent)
      FULL JOIN ( SELECT official_places.applicant,
             official_places.lottery_position
            FROM matchday_private.official_places
           WHERE ((official_places.round = redrawn_lists.named) AND redrawn_lists.keeps_order)) told USING (applicant))
   WHERE (num_nonnulls(applicant_lists.programs) = 1)
   ORDER BY applicant;
END;


CREATE FUNCTION matchday_private.refresh_official_renames(named text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    DELETE FROM matchday_private.official_renames WHERE round = named;
    INSERT INTO matchday_private.official_renames
    SELECT named, applicants, programs
    FROM matchday_private.official_runs o JOIN matchday_private.runs r USING (run_id),
         matchday_private.renames(named, 'applicant', r.last_correction) AS applicants,
         matchday_private.renames(named, 'program', r.last_correction) AS programs
    WHERE o.round = named AND (applicants <> '{}' OR programs <> '{}');
END $$;


CREATE FUNCTION matchday_private.refusal(run matchday_private.runs, pools matchday_private.pools[], own matchday_private.results, rank numeric, OUT outcome text, OUT reason text, OUT closest matchday_private.pools) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    unit matchday.run_rank_units;
    pool matchday_private.pools;
    here text;
    has_groups constant boolean := matchday_private.has_groups(run, pools[1].program);
BEGIN
    unit := matchday_private.unit_at(run, pools[1].program);
    closest := pools[1];
    outcome := 'no_seats';
    FOREACH pool IN ARRAY pools LOOP
        here := matchday_private.refusal_outcome(pool, rank);
        CONTINUE WHEN here = 'no_seats' OR outcome = 'not_ranked';
        IF matchday_private.closest_outcome(ARRAY[outcome, here]) <> outcome THEN
            closest := pool;
        END IF;
        outcome := matchday_private.closest_outcome(ARRAY[outcome, here]);
        IF has_groups AND here = 'not_ranked' THEN
            reason := matchday_private.not_eligible_reason(run, pool.program, own.applicant, pool.program);
        ELSIF has_groups AND here <> 'seats_held' THEN
            reason := concat_ws(' ', reason, matchday_private.group_cutoff_reason(run, pool, own.applicant),
                                CASE here WHEN 'lost_tie' THEN matchday_private.tie_reason(run.method, pool, own) END);
        ELSE
            reason := concat_ws(' ', reason, matchday_private.refusal_reason(here, run.method, pool, unit, own, rank),
                CASE WHEN here IN ('below_cutoff', 'lost_tie') AND run.rule_set_id IS NOT NULL
                THEN matchday_private.details_sentence(run, pool, own.applicant, own.applicant, rank, pool.cutoff) END);
        END IF;
    END LOOP;
    IF closest.cap IS NULL THEN
        reason := coalesce(reason, matchday_private.refusal_reason('no_seats', run.method, closest, unit, own, rank));
    ELSE
        reason := concat(closest.program, ' is under ', matchday_private.cap_in_words(closest), ', which ',
                         CASE outcome WHEN 'no_seats' THEN 'had no seats.' ELSE 'was full. ' END, reason);
    END IF;
END $$;


CREATE FUNCTION matchday_private.refusal_outcome(pool matchday_private.pools, rank numeric) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN ((pool).seats = 0) THEN 'no_seats'::text WHEN (rank IS NULL) THEN 'not_ranked'::text WHEN ((((pool).placed < (pool).seats) AND ((pool).program_placed < (pool).capacity)) OR (rank < (pool).newcomer_rank)) THEN NULL::text WHEN ((rank < (pool).cutoff) OR ((pool).ranked < (pool).seats)) THEN 'seats_held'::text WHEN (rank > (pool).cutoff) THEN 'below_cutoff'::text ELSE 'lost_tie'::text END;


CREATE FUNCTION matchday_private.tie_reason(method text, pool matchday_private.pools, own matchday_private.results) RETURNS text
    LANGUAGE sql STABLE
    RETURN concat_ws(' '::text, CASE WHEN ((pool).cutoff = ANY ((pool).holder_ranks)) THEN 'Seats had already been promised to some of them, and no run takes those back.'::text ELSE NULL::text END, CASE WHEN ((pool).newcomer_rank IS DISTINCT FROM (pool).cutoff) THEN NULL::text WHEN matchday_private.follows_draw(method) THEN format('The lottery decided among %s: %s had position %s, and the last one admitted had position %s.'::text, CASE WHEN ((pool).cutoff = ANY ((pool).holder_ranks)) THEN 'the others'::text ELSE 'them'::text END, (own).applicant, (own).lottery_position, (pool).newcomer_position) WHEN matchday_private.counts_choices(method) THEN 'The matching method chose among them. It goes by what lets more applicants be placed, then by what gives them better choices overall, and then by lot. That may favour someone whose other choices were fewer or harder to get.'::text ELSE format('The matching method chose among them. Two things can decide such a tie: what lets more applicants be placed, which may favour someone with fewer other choices, and the lottery order, in which %s had position %s.'::text, (own).applicant, (own).lottery_position) END);


CREATE FUNCTION matchday_private.refusal_reason(outcome text, method text, pool matchday_private.pools, unit matchday.run_rank_units, own matchday_private.results, rank numeric) RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE outcome WHEN 'no_seats'::text THEN format(CASE WHEN ((pool).capacity > 0) THEN '%s had only reserved seats, and none of them was open to %s.'::text WHEN ((pool).program_held > 0) THEN '%s had no seats for anyone who had not already been promised one.'::text ELSE '%s had no seats in this round.'::text END, (pool).program, (own).applicant) WHEN 'not_ranked'::text THEN format('%s did not rank %s, and can admit only applicants whom it has ranked.'::text, (pool).program, (own).applicant) WHEN 'seats_held'::text THEN format((CASE WHEN ((pool).cap IS NOT NULL) THEN 'A seat that %2$s could otherwise have been considered for is taken up by an earlier promise'::text WHEN (pool).has_reserves THEN '%1$s had no %3$s left. One that %2$s could otherwise have been considered for is taken up by an earlier promise'::text ELSE '%s was full. It ranks %s ahead of someone who has a seat there, but that seat was promised earlier'::text END || ', and no run takes a promised seat back.'::text), (pool).program, (own).applicant, matchday_private.kind_of_seat(pool)) WHEN 'below_cutoff'::text THEN matchday_private.cutoff_reason(pool, unit, (own).applicant, rank) WHEN 'lost_tie'::text THEN concat_ws(' '::text, matchday_private.cutoff_reason(pool, unit, (own).applicant, rank), matchday_private.tie_reason(method, pool, own)) ELSE NULL::text END;


CREATE FUNCTION matchday_private.refusal_sentences(official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools, outcome text, person text, rank numeric, drawn integer, day text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    program constant text := coalesce(official.renamed_programs ->> pool.program, pool.program);
    seats constant text := CASE WHEN pool.reserve <> '' THEN 'seats reserved for ' || pool.reserve
                                WHEN pool.has_reserves THEN 'open seats' ELSE 'seats' END;
    has_groups constant boolean := matchday_private.has_groups(run, pool.program);
    unit matchday.run_rank_units;
    told record;
    bar text;
BEGIN
    IF outcome = 'not_ranked' AND has_groups THEN
        RETURN ARRAY[format('On %s, %s', day,
                            matchday_private.not_eligible_reason(run, pool.program, person, program))];
    ELSIF outcome = 'not_ranked' THEN
        RETURN ARRAY[format('On %s, %s had not ranked %s, and it can admit only applicants whom it has ranked.',
                            day, program, person)];
    ELSIF outcome = 'no_seats' AND pool.cap IS NOT NULL THEN
        RETURN ARRAY[format('On %s %s had no seats to give out.', day, matchday_private.cap_in_words(pool))];
    ELSIF outcome = 'no_seats' THEN
        RETURN ARRAY[format(CASE WHEN pool.capacity > 0
                                 THEN 'On %s, %s had only reserved seats, and none was open to %s.'
                                 ELSE 'On %s, %s had no seats to give out.' END, day, program, person)];
    END IF;
    told := matchday_private.cutoff_to_disclose(official, pool);
    IF outcome = 'seats_held' OR told.cutoff IS NULL THEN
        RETURN ARRAY[CASE
            WHEN pool.cap IS NOT NULL
            THEN matchday_private.sentence_opening(pool, day, '') || ' places had been promised earlier.'
            ELSE format('On %s, %s had no %s left, as places had been promised earlier.', day, program, seats) END];
    ELSIF has_groups THEN
        RETURN matchday_private.group_sentences(
            official, run, pool, person, drawn, day, seats, told.cutoff, told.proviso);
    END IF;

    unit := matchday_private.unit_at(run, pool.program);
    IF told.seats >= matchday_private.fewest_seats_to_disclose() AND told.cutoff IS DISTINCT FROM unit.unranked_at THEN
        bar := CASE WHEN unit.measure IS NULL THEN format('whom it ranked %s or better', told.cutoff)
                    ELSE format('whose %s was %s or %s', unit.measure, matchday_private.rank_in_unit(unit, told.cutoff),
                                CASE WHEN unit.higher_is_better THEN 'more' ELSE 'less' END) END;
    END IF;
    RETURN ARRAY[
        format('%s its %s went to applicants %s%s.', matchday_private.sentence_opening(pool, day, ','), seats,
               coalesce(bar, matchday_private.undisclosed_cutoff(person, rank <= told.cutoff)), told.proviso),
        CASE WHEN rank <= told.cutoff
             THEN matchday_private.tie_sentence(run, pool, person, rank, drawn, 'the last of them')
             WHEN rank = unit.unranked_at
             THEN format('It had no %s for %s, and such applicants come last.', unit.measure, person)
             WHEN bar IS NULL THEN NULL
             WHEN unit.measure IS NULL THEN format('It ranked %s at %s.', person, rank)
             ELSE format('The %s for %s was %s.', unit.measure, person, matchday_private.rank_in_unit(unit, rank)) END,
        -- In a tie, the applicant's own values are those of the last one admitted.
        CASE WHEN run.rule_set_id IS NOT NULL AND (bar IS NOT NULL OR rank > told.cutoff)
             THEN matchday_private.details_sentence(
                 run, pool, matchday_private.former_name(official.renamed_applicants, person), person, rank,
                 CASE WHEN bar IS NOT NULL THEN told.cutoff END) END];
END $$;


CREATE FUNCTION matchday_private.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_ARGV[0];
END $$;


CREATE FUNCTION matchday_private.refuse_round(named text, problems text[]) RETURNS void
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF cardinality(problems) > 0 THEN
        RAISE check_violation USING MESSAGE = format('round %L cannot be matched: %s%s',
            named, array_to_string(problems[:5], '. Also, '),
            CASE WHEN cardinality(problems) > 5 THEN '. There is more, which matchday.check_round lists' END);
    END IF;
END $$;


CREATE FUNCTION matchday_private.refusing_pool(own matchday_private.pools, of_cap matchday_private.pools, rank numeric, is_under_cap boolean) RETURNS matchday_private.pools
    LANGUAGE sql STABLE
    RETURN CASE WHEN (((of_cap).cap IS NULL) OR (matchday_private.refusal_outcome(own, rank) IS NOT NULL)) THEN own WHEN is_under_cap THEN jsonb_populate_record(of_cap, '{"ranked": 0}'::jsonb) ELSE of_cap END;


CREATE FUNCTION matchday_private.rename_input(named text, kind text, old text, new text) RETURNS boolean
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    with_old constant text[] := matchday_private.tables_naming(named, kind, old);
    with_new constant text[] := matchday_private.tables_naming(named, kind, new);
    is_old_in_season constant boolean := matchday_private.season_has_name(named, kind, old);
    defining constant text[] :=
        CASE kind WHEN 'program' THEN '{programs}' ELSE '{applicants, applicant_preferences}' END;
    input_table text;
BEGIN
    IF with_old = '{}' AND NOT is_old_in_season THEN
        IF EXISTS (SELECT FROM matchday_private.corrections
                   WHERE (round, event, old_name, name) = (named, kind || '_renamed', old, new)) THEN
            RETURN false;
        END IF;
        RAISE no_data_found USING MESSAGE = format(
            '%s %L is not in round %L; names are matched exactly', kind, left(old, 200), named);
    ELSIF matchday_private.is_name(new) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'the new name %L is blank or beyond the limit of 200 characters; give another', left(new, 60));
    -- The new name may be in the input already if the office has corrected its own tables, so that the old name is left
    -- only in the season. Any other use of the new name would merge two applicants or programs.
    ELSIF matchday_private.season_has_name(named, kind, new)
          OR with_new <> '{}' AND (with_old && defining OR with_old && with_new OR NOT is_old_in_season) THEN
        RAISE unique_violation USING MESSAGE = format(
            'round %L already has the %s %L, and two cannot be merged; nothing was changed, so give another name',
            named, kind, new);
    END IF;
    FOREACH input_table IN ARRAY with_old LOOP
        EXECUTE format('UPDATE matchday.%I SET %I = $3 WHERE round = $1 AND %2$I = $2', input_table, kind)
        USING named, old, new;
    END LOOP;
    RETURN true;
END $_$;


CREATE FUNCTION matchday_private.renames_between(a matchday_private.runs, b matchday_private.runs, kind text) RETURNS jsonb
    LANGUAGE sql STABLE
    RETURN CASE WHEN ((a).round <> (b).round) THEN '{}'::jsonb WHEN (COALESCE((a).last_correction, (0)::bigint) <= COALESCE((b).last_correction, (0)::bigint)) THEN matchday_private.renames((a).round, kind, (a).last_correction, COALESCE((b).last_correction, (0)::bigint)) ELSE (SELECT COALESCE(jsonb_object_agg(jsonb_each_text.value, jsonb_each_text.key), '{}'::jsonb) AS "coalesce" FROM jsonb_each_text(matchday_private.renames((renames_between.a).round, renames_between.kind, (renames_between.b).last_correction, (renames_between.a).last_correction)) jsonb_each_text(key, value)) END;


CREATE VIEW matchday_private.closed_today AS
 SELECT closed_programs.round,
    closed_programs.program
   FROM matchday.closed_programs
UNION ALL
 SELECT official_closures.round,
    official_closures.program
   FROM matchday_private.official_closures;


CREATE FUNCTION matchday_private.reopenable_offers(run matchday_private.runs, expired bigint[]) RETURNS bigint[]
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH wanted AS MATERIALIZED (
          SELECT o.offer_id,
             o.program,
             COALESCE(o.reserve, ''::text) AS reserve,
             o.respond_by,
             matchday_private.rank_today(o.round, o.applicant, o.program) AS rank,
             ( SELECT p.lottery_position
                    FROM matchday_private.official_places p
                   WHERE ((p.round = o.round) AND (p.applicant = o.applicant))) AS lottery_position
            FROM matchday_private.offers o
           WHERE ((o.offer_id = ANY (reopenable_offers.expired)) AND (NOT (EXISTS ( SELECT
                    FROM matchday_private.closed_today c
                   WHERE ((c.round = o.round) AND (c.program = o.program))
                  OFFSET 0))) AND (NOT (EXISTS ( SELECT
                    FROM matchday_private.applicant_states s
                   WHERE (((s.round = o.round) AND (s.applicant = o.applicant)) AND (s.withdrawn_at IS NOT NULL))
                  OFFSET 0))) AND (NOT (EXISTS ( SELECT
                    FROM matchday_private.offers later
                   WHERE (((later.round = o.round) AND (later.applicant = o.applicant)) AND (later.offer_id > o.offer_id) AND (later.state <> ALL (ARRAY['recalled'::text, 'undone'::text])))
                  OFFSET 0))) AND ((NOT o.is_move) OR (EXISTS ( SELECT
                    FROM matchday_private.offers kept
                   WHERE ((kept.round = o.round) AND (kept.applicant = o.applicant) AND (kept.state = 'accepted_waiting'::text))))))
         ), by_reserve AS (
          SELECT wanted.offer_id,
             wanted.program,
             wanted.reserve,
             wanted.respond_by,
             wanted.rank,
             wanted.lottery_position,
             room_at.in_program,
             room_at.in_reserve,
             room_at.cap,
             room_at.in_cap,
             ((room_at.last_given > wanted.respond_by) IS NOT TRUE) AS is_untouched,
             row_number() OVER (PARTITION BY program, reserve ORDER BY wanted.rank, wanted.lottery_position) AS nth
            FROM (wanted
              FULL JOIN matchday_private.room_at((reopenable_offers.run).round, ARRAY( SELECT DISTINCT wanted_1.program
                    FROM wanted wanted_1), NULL::text) room_at(program, reserve, in_program, in_reserve, cap, in_cap, last_given) USING (program, reserve))
         ), by_program AS (
          SELECT by_reserve.offer_id,
             by_reserve.is_untouched,
             by_reserve.in_program,
             by_reserve.cap,
             by_reserve.in_cap,
             by_reserve.rank,
             by_reserve.lottery_position,
             row_number() OVER (PARTITION BY by_reserve.program ORDER BY (NOT by_reserve.is_untouched), by_reserve.rank, by_reserve.lottery_position) AS nth
            FROM by_reserve
           WHERE ((num_nonnulls(by_reserve.offer_id) = 1) AND (by_reserve.is_untouched OR (by_reserve.nth <= COALESCE(by_reserve.in_reserve, by_reserve.nth))))
         ), by_cap AS (
          SELECT by_program.offer_id,
             by_program.is_untouched,
             by_program.in_cap,
             row_number() OVER (PARTITION BY by_program.cap ORDER BY (NOT by_program.is_untouched), by_program.rank, by_program.lottery_position) AS nth
            FROM by_program
           WHERE (by_program.is_untouched OR (by_program.nth <= by_program.in_program))
         )
  SELECT COALESCE(array_agg(by_cap.offer_id), '{}'::bigint[]) AS "coalesce"
    FROM by_cap
   WHERE (by_cap.is_untouched OR (by_cap.nth <= COALESCE(by_cap.in_cap, by_cap.nth)));
END;


CREATE FUNCTION matchday_private.replace_offers(ended bigint[], moment timestamp with time zone, issuer text, issuer_login text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    WITH old AS (
        UPDATE matchday_private.offers
        SET state = 'replaced', changed_at = moment, former_state = state, former_changed_at = changed_at
        WHERE offer_id = ANY (ended) RETURNING *
    )
    INSERT INTO matchday_private.timeline (round, applicant, at, event, offer_id, program, recorded_by, login)
    SELECT round, applicant, moment, 'replaced', offer_id, program, issuer, issuer_login FROM old;
END $$;


CREATE FUNCTION matchday_private.replaced_by_run(run matchday_private.runs) RETURNS bigint[]
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT COALESCE(array_agg(old.offer_id), '{}'::bigint[]) AS "coalesce"
    FROM matchday_private.offers old
   WHERE ((old.round = (replaced_by_run.run).round) AND (old.state = 'replaced'::text) AND (EXISTS ( SELECT
            FROM matchday_private.offers new
           WHERE ((new.offer_id = old.replaced_by) AND (new.run_id = (replaced_by_run.run).run_id) AND (new.state <> ALL (ARRAY['withdrawn'::text, 'replaced'::text])))
          OFFSET 0)) AND (NOT (EXISTS ( SELECT
            FROM matchday_private.offers later
           WHERE (((later.round = old.round) AND (later.applicant = old.applicant)) AND (later.offer_id > old.replaced_by) AND (later.state <> ALL (ARRAY['recalled'::text, 'undone'::text])) AND (NOT (later.is_move AND (NOT old.is_move))))
         UNION ALL
          SELECT
            FROM matchday_private.applicant_states s
           WHERE (((s.round = old.round) AND (s.applicant = old.applicant)) AND (s.withdrawn_at IS NOT NULL))
         UNION ALL
          SELECT
            FROM matchday.closed_programs c
           WHERE ((c.round = old.round) AND (c.program = old.program))))));
END;


CREATE FUNCTION matchday_private.report_deadline(named text, deadline timestamp with time zone) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF deadline IS NULL THEN
        RETURN;
    END IF;
    RAISE NOTICE 'families must answer before %', matchday_private.plain_time(named, deadline);
    IF deadline::time = '00:00' THEN
        RAISE WARNING 'that is the midnight at which % begins in the zone %, so it leaves none of that day; if you '
                      'meant its end, move the deadline with matchday.reopen_offers or matchday.extend_offer',
            to_char(deadline, 'FMDD FMMonth'), current_setting('TimeZone');
    END IF;
END $$;


CREATE FUNCTION matchday_private.require_applicant(named text, person text) RETURNS void
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.rounds WHERE round = named) THEN
        RAISE no_data_found USING MESSAGE = format('round %L does not exist; check its spelling', left(named, 200));
    END IF;
    IF NOT EXISTS (
        SELECT FROM matchday_private.timeline WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.applicants WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.guaranteed_seats WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday_private.official_places WHERE (round, applicant) = (named, person)
    ) THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in round %L; names are matched exactly', left(person, 200), named);
    END IF;
END $$;


CREATE FUNCTION matchday_private.require_grants() RETURNS void
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF has_function_privilege('public', 'matchday_private.require_grants()'::regprocedure, 'EXECUTE')
       AND NOT pg_has_role(coalesce(nullif(current_setting('role'), 'none'), session_user), current_user, 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE =
            'this database has lost its grants, as in a restore; its owner must run matchday migrate';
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
        ELSIF TG_RELID = ANY (matchday_private.frozen_tables()::oid[]) THEN
            PERFORM matchday_private.mark_edit(named);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;


CREATE FUNCTION matchday_private.require_offered(run matchday_private.runs) RETURNS void
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF NOT matchday_private.was_offered(run.run_id) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no offers, as they were %s. As things stand, %s', run.run_id,
            CASE WHEN matchday_private.was_recalled(run) THEN 'recalled' ELSE 'never made' END,
            matchday_private.what_is_official(run.round));
    END IF;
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


CREATE FUNCTION matchday_private.require_verified(run matchday_private.runs) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    problems text;
BEGIN
    -- The lock keeps a purge from removing the run before it is published.
    PERFORM matchday_private.lock_against_deletion(run.round);
    problems := (SELECT string_agg(DISTINCT problem, ', ') FROM matchday.verify(run.run_id));
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format(
            'run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run.run_id, problems);
    END IF;
END $_$;


CREATE FUNCTION matchday_private.require_visible_input() RETURNS void
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    rewritten regclass;
BEGIN
    WITH RECURSIVE tables (oid) AS (
        SELECT unnest(matchday_private.frozen_tables())::oid
        UNION SELECT inhrelid FROM pg_inherits JOIN tables ON inhparent = tables.oid
    )
    SELECT oid INTO rewritten FROM pg_class
    WHERE oid = ANY (ARRAY(TABLE tables)) AND relfilenode <> pg_relation_filenode(oid);
    IF FOUND THEN
        RAISE serialization_failure USING MESSAGE = format(
            '%s was reloaded after this transaction began, and would look empty to it; try again', rewritten);
    END IF;
END $$;


CREATE FUNCTION matchday_private.verified_pools(run matchday_private.runs) RETURNS TABLE(program text, pool text, seats bigint, exclusive boolean, on_top boolean, place bigint, capacity integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH reserves AS (
          SELECT f.rule_set_id,
             f.program,
             f.category,
             f.seats,
             f.exclusive,
             f.on_top,
             f."position",
             ( SELECT p.capacity
                    FROM matchday_private.frozen_programs p
                   WHERE ((p.input_id = (verified_pools.run).input_id) AND (p.program = f.program))) AS capacity
            FROM matchday_private.frozen_reserves f
           WHERE (f.rule_set_id = (verified_pools.run).rule_set_id)
         )
  SELECT reserves.program,
     reserves.category,
     reserves.seats,
     reserves.exclusive,
     reserves.on_top,
     row_number() OVER (PARTITION BY reserves.program ORDER BY reserves."position", reserves.category) AS row_number,
     reserves.capacity
    FROM reserves
 UNION ALL
  SELECT reserves.program,
     ''::text,
     (reserves.capacity - sum(reserves.seats)),
     false,
     false,
     0,
     reserves.capacity
    FROM reserves
   GROUP BY reserves.program, reserves.capacity;
END;


CREATE VIEW matchday_private.frozen_holds AS
 SELECT s.snapshot_id,
    hold.applicant,
    hold.held,
    hold.reserve,
    hold.guaranteed,
    hold.accepted,
    hold.withdrawn,
    hold.given_up,
    hold.retained,
    hold.retained_reserve
   FROM matchday_private.hold_snapshots s,
    LATERAL ( SELECT both_kinds.applicant,
            both_kinds.held,
            both_kinds.reserve,
            both_kinds.guaranteed,
            both_kinds.accepted,
            both_kinds.withdrawn,
            both_kinds.given_up,
            both_kinds.retained,
            both_kinds.retained_reserve
           FROM ( SELECT hold_changes.applicant,
                    hold_changes.held,
                    hold_changes.reserve,
                    hold_changes.guaranteed,
                    hold_changes.accepted,
                    hold_changes.withdrawn,
                    hold_changes.given_up,
                    hold_changes.retained,
                    hold_changes.retained_reserve
                   FROM matchday_private.hold_changes
                  WHERE ((hold_changes.snapshot_id = s.snapshot_id) AND (hold_changes.withdrawn OR (num_nonnulls(hold_changes.held, hold_changes.guaranteed, hold_changes.given_up) > 0)))
                UNION ALL
                 SELECT r.applicant,
                    r.program,
                    r.reserve,
                    NULL::text,
                    false,
                    false,
                    NULL::text[],
                    NULL::text,
                    NULL::text
                   FROM matchday_private.results r
                  WHERE ((r.attempt_id = s.base_id) AND (num_nonnulls(r.program) = 1) AND (NOT (EXISTS ( SELECT
                           FROM matchday_private.hold_changes c
                          WHERE ((c.snapshot_id = s.snapshot_id) AND (c.applicant = r.applicant))
                         OFFSET 0))))) both_kinds
          ORDER BY both_kinds.applicant) hold;


CREATE FUNCTION matchday_private.reserve_claims(run matchday_private.runs) RETURNS TABLE(applicant text, program text, pool text, own text, promised text, stored_step smallint, step integer, fill_order bigint, rank numeric, drawn integer)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH people AS MATERIALIZED (
          SELECT person.applicant,
             person.program,
             person.own,
             person.step,
             person.program_rank,
             person.lottery_position,
             person.promised,
             ARRAY( SELECT c.category
                    FROM matchday_private.frozen_applicant_categories c
                   WHERE (((c.rule_set_id = (reserve_claims.run).rule_set_id) AND (c.applicant = person.applicant)) AND (COALESCE(c.program, person.program) = person.program))) AS categories
            FROM ( SELECT r.applicant,
                     r.program,
                     COALESCE(r.reserve, ''::text) AS own,
                     r.step,
                     r.program_rank,
                     r.lottery_position,
                         CASE
                             WHEN r.kept THEN COALESCE(r.reserve, ''::text)
                             WHEN (NOT r.kept) THEN ( SELECT COALESCE(
                                     CASE
WHEN (h.held = r.program) THEN h.reserve
ELSE h.retained_reserve
                                     END, ''::text) AS "coalesce"
                                FROM matchday_private.frozen_holds h
                               WHERE ((h.snapshot_id = (reserve_claims.run).snapshot_id) AND (h.applicant = r.applicant)))
                             ELSE NULL::text
                         END AS promised
                    FROM matchday_private.run_seats r
                   WHERE ((r.attempt_id = (reserve_claims.run).attempt_id) AND (r.program IS NOT NULL))
                 UNION ALL
                  SELECT waitlists.applicant,
                     waitlists.program,
                     NULL::text,
                     NULL::smallint,
                     waitlists.rank,
                     waitlists.lottery_position,
                     NULL::text
                    FROM matchday_private.waitlists
                   WHERE ((waitlists.attempt_id = (reserve_claims.run).attempt_id) AND (waitlists.reserve = ''::text))) person
         )
  SELECT people.applicant,
     people.program,
     verified_pools.pool,
     people.own,
     people.promised,
     people.step,
     taken.step,
     ((taken.step * 1000) + verified_pools.place),
     COALESCE(people.program_rank, 'Infinity'::numeric) AS "coalesce",
     people.lottery_position
    FROM (people
      JOIN matchday_private.verified_pools(reserve_claims.run) verified_pools(program, pool, seats, exclusive, on_top, place, capacity) USING (program)),
     LATERAL ( SELECT
                 CASE
                     WHEN (verified_pools.pool = ''::text) THEN matchday_private.open_step()
                     WHEN (verified_pools.pool = ANY (people.categories)) THEN
                     CASE
                         WHEN verified_pools.on_top THEN matchday_private.on_top_step()
                         ELSE matchday_private.minimum_step()
                     END
                     WHEN verified_pools.exclusive THEN matchday_private.outsider_step()
                     ELSE matchday_private.leftover_step()
                 END AS leftover_step) taken(step);
END;


CREATE FUNCTION matchday_private.reserve_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN (reserved.capacity IS NULL) THEN 'unknown_program'::text
             ELSE 'reserves_beyond_capacity'::text
         END AS "case",
     NULL::text,
     reserved.program,
         CASE
             WHEN (reserved.capacity IS NULL) THEN format('matchday.reserves has seats at %L, which is not in matchday.programs; add the program or correct the name'::text, reserved.program)
             ELSE format('program %L reserves %s seats, and its capacity is %s; reserved seats are part of the capacity, so raise that or lower them'::text, reserved.program, reserved.seats, reserved.capacity)
         END AS format
    FROM ( SELECT r.program,
             sum(r.seats) AS seats,
             ( SELECT p.capacity
                    FROM matchday.programs p
                   WHERE ((p.round = reserve_errors.named) AND (p.program = r.program))) AS capacity
            FROM matchday.reserves r
           WHERE (r.round = reserve_errors.named)
           GROUP BY r.program) reserved
   WHERE ((reserved.seats <= reserved.capacity) IS NOT TRUE);
END;


CREATE FUNCTION matchday_private.reserve_for(named text, person text, wanted text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    seed constant text := coalesce((SELECT seed FROM matchday_private.official_runs WHERE round = named),
                                   (SELECT seed FROM matchday.rounds WHERE round = named));
    own text;
    promised text[];
    unsettled text[];
BEGIN
    SELECT max(reserve) FILTER (WHERE applicant = person),
           coalesce(array_agg(reserve) FILTER (WHERE applicant <> person AND reserve IS NOT NULL), '{}'),
           coalesce(array_agg(applicant) FILTER (WHERE applicant <> person AND reserve IS NULL), '{}')
    INTO own, promised, unsettled
    FROM (SELECT DISTINCT ON (applicant) * FROM matchday_private.taken_seats WHERE (round, program) = (named, wanted)
          ORDER BY applicant, state = 'guaranteed') AS seat;
    promised := promised || ARRAY(
        SELECT reserve FROM matchday_private.first_with_room(named, seed, wanted, unsettled, promised));
    RETURN nullif(coalesce(own, (
        SELECT reserve FROM matchday_private.first_with_room(named, seed, wanted, ARRAY[person], promised))), '');
END $$;


CREATE FUNCTION matchday_private.reserve_size_errors(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    most constant integer := matchday_private.limit_on('reserves');
    most_entries constant bigint := (SELECT entries FROM matchday_private.settings);
    entries bigint;
BEGIN
    RETURN QUERY
    SELECT 'too_many_reserves', NULL::text, program COLLATE "default",
           format('program %L has %s reserves, and the limit is %s; merge some categories', program, count(*), most)
               COLLATE "default"
    FROM matchday.reserves WHERE round = named GROUP BY program HAVING count(*) > most ORDER BY program;
    -- A row takes more than 32 bytes, so a small table needs no counting.
    IF FOUND OR (pg_relation_size('matchday.program_preferences')
                 + pg_relation_size('matchday.applicant_preferences')) / 32 * (1 + coalesce((
        SELECT count(*) FROM matchday.reserves WHERE round = named GROUP BY program ORDER BY 1 DESC LIMIT 1), -1)
    ) <= most_entries THEN
        RETURN;
    END IF;
    SELECT sum(length * (SELECT count(*) + 1 FROM matchday.reserves r WHERE (r.round, r.program) = (named, l.program)))
    INTO entries FROM (
        SELECT program, count(*) FROM matchday.program_preferences WHERE round = named GROUP BY program
        UNION ALL
        SELECT program, count(*) FROM matchday.applicant_preferences WHERE round = named GROUP BY program
        HAVING program IN (SELECT g.program FROM matchday_private.groups_of(named, NULL) AS g)
    ) AS l (program, length);
    IF entries > most_entries THEN
        RETURN NEXT ('too_large'::text, NULL::text, NULL::text, format(
            'each reserve has its own copy of its program''s list, which makes %s entries, and the limit is %s; '
            'split the round, or merge some categories', entries, most_entries));
    END IF;
END $$;


CREATE FUNCTION matchday_private.reserve_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH reserved AS MATERIALIZED (
          SELECT DISTINCT reserves.category
            FROM matchday.reserves
           WHERE ((reserves.round = reserve_warnings.named) AND ((reserve_warnings.run).run_id IS NULL))
         UNION
          SELECT frozen_reserves.category
            FROM matchday_private.frozen_reserves
           WHERE (frozen_reserves.rule_set_id = (reserve_warnings.run).rule_set_id)
         ), members AS MATERIALIZED (
          SELECT categories_of.applicant,
             categories_of.category,
             categories_of.program
            FROM matchday_private.categories_of(reserve_warnings.named, reserve_warnings.run) categories_of(applicant, category, program)
         ), needed AS MATERIALIZED (
          SELECT group_rows_of.categories
            FROM matchday_private.group_rows_of(reserve_warnings.named, reserve_warnings.run) group_rows_of(program, "position", name, categories, order_by)
         )
  SELECT 'reserve_without_members'::text,
     NULL::text,
     NULL::text,
     format('seats are reserved for category %L, but nobody is in it; check its spelling, or load matchday.applicant_categories'::text, unknown.category) AS format
    FROM ( SELECT reserved.category
            FROM reserved
         EXCEPT
          SELECT members.category
            FROM members) unknown
 UNION ALL
  SELECT 'category_without_reserve'::text,
     NULL::text,
     NULL::text,
     format('matchday.applicant_categories names category %L, for which no seat is reserved and which no priority group needs; check its spelling, or add it to matchday.%s'::text, unknown.category,
         CASE
             WHEN (EXISTS ( SELECT needed.categories
                FROM needed)) THEN 'priority_groups'::text
             ELSE 'reserves'::text
         END) AS format
    FROM ( SELECT members.category
            FROM members
         EXCEPT
          SELECT reserved.category
            FROM reserved
         EXCEPT
          SELECT unnest(needed.categories) AS unnest
            FROM needed) unknown
 UNION ALL
  SELECT 'category_without_applicant'::text,
     unknown.applicant,
     NULL::text,
     format('matchday.applicant_categories names %L, who is not in the round; check the name'::text, unknown.applicant) AS format
    FROM ( SELECT members.applicant
            FROM members
         EXCEPT
          SELECT people_of.applicant
            FROM matchday_private.people_of(reserve_warnings.named, reserve_warnings.run) people_of(applicant, choices, is_listed, held, withdrawn)
           WHERE (EXISTS ( SELECT members.applicant,
                     members.category,
                     members.program
                    FROM members))) unknown
 UNION ALL
  SELECT 'category_without_program'::text,
     NULL::text,
     unknown.program,
     format('matchday.applicant_categories names program %L, which is not in matchday.programs; check the name'::text, unknown.program) AS format
    FROM ( SELECT members.program
            FROM members
           WHERE (members.program IS NOT NULL)
         EXCEPT
          SELECT programs_of.program
            FROM matchday_private.programs_of(reserve_warnings.named, reserve_warnings.run) programs_of(program, capacity)) unknown;
END;


CREATE FUNCTION matchday_private.restore_record(undone matchday_private.timeline) RETURNS bigint[]
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    prior constant matchday_private.applicant_states :=
        jsonb_populate_record(NULL::matchday_private.applicant_states, undone.before);
    offer matchday_private.offers;
    has_ended boolean;
    restored bigint[] := '{}';
BEGIN
    IF undone.event = 'offered_by_hand' THEN
        UPDATE matchday_private.offers SET state = 'undone', changed_at = clock_timestamp(), gave_up = NULL
        WHERE offer_id = undone.offer_id;
    END IF;
    -- A guarantee that has ended since, because its program closed, stays ended.
    UPDATE matchday_private.applicant_states s
    SET withdrawn_at = prior.withdrawn_at, given_up = prior.given_up, forfeited = prior.forfeited || ARRAY(
        SELECT program FROM matchday.closed_programs
        WHERE round = undone.round AND program = ANY (matchday_private.array_subtract(s.forfeited, prior.forfeited)))
    WHERE (round, applicant) = (undone.round, undone.applicant);
    -- Restore a move first, so that the unique index then admits the retained seat as a second standing offer.
    FOR offer IN SELECT * FROM jsonb_populate_recordset(NULL::matchday_private.offers,
                                                        nullif(undone.before -> 'offers', 'null'))
                 ORDER BY is_move DESC
    LOOP
        has_ended := (SELECT NOT stands FROM matchday_private.offers WHERE offer_id = offer.offer_id);
        UPDATE matchday_private.offers
        SET (state, respond_by, changed_at, is_move, is_set_aside, gave_up, restored_at)
          = (offer.state, offer.respond_by, offer.changed_at, offer.is_move, offer.is_set_aside, NULL,
             CASE WHEN has_ended THEN clock_timestamp() ELSE restored_at END)
        WHERE offer_id = offer.offer_id;
        IF has_ended AND NOT offer.is_set_aside THEN
            restored := restored || offer.offer_id;
        END IF;
    END LOOP;
    RETURN restored;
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
    SET enable_nestloop TO 'on'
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
  SELECT 'unknown_program'::text,
     entry.applicant,
     program,
     format('applicant %L is guaranteed a seat at %L, which is not in matchday.programs; add the program or correct the name'::text, entry.applicant, program) AS format
    FROM (( SELECT guaranteed_seats.applicant,
             guaranteed_seats.program
            FROM matchday.guaranteed_seats
           WHERE (guaranteed_seats.round = round_errors.named)) entry
      FULL JOIN known USING (program))
   WHERE ((known.capacity IS NULL) AND (EXISTS ( SELECT
            FROM matchday.guaranteed_seats
           WHERE (guaranteed_seats.round = round_errors.named))))
 UNION ALL
  SELECT reserve_errors.problem,
     reserve_errors.applicant,
     reserve_errors.program,
     reserve_errors.message
    FROM matchday_private.reserve_errors(round_errors.named) reserve_errors(problem, applicant, program, message)
 UNION ALL
  SELECT policy_errors.problem,
     policy_errors.applicant,
     policy_errors.program,
     policy_errors.message
    FROM matchday_private.policy_errors(round_errors.named) policy_errors(problem, applicant, program, message)
 UNION ALL
  SELECT cap_and_minimum_errors.problem,
     cap_and_minimum_errors.applicant,
     cap_and_minimum_errors.program,
     cap_and_minimum_errors.message
    FROM matchday_private.cap_and_minimum_errors(round_errors.named) cap_and_minimum_errors(problem, applicant, program, message)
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
   WHERE ((EXISTS ( SELECT
            FROM numbered)) AND (NOT ( SELECT matchday_private.keeps_lottery_order(round_errors.named) AS keeps_lottery_order)))
 UNION ALL
  SELECT 'repeated_lottery_number'::text,
     drawn.applicant,
     NULL::text,
     format('applicants %L and %L share the lottery_number %s; give each a different one'::text, drawn.first_applicant, drawn.applicant, drawn.lottery_number) AS format
    FROM ( SELECT numbered.applicant,
             numbered.lottery_number,
             min(numbered.applicant) OVER (PARTITION BY numbered.lottery_number) AS first_applicant
            FROM numbered) drawn
   WHERE (drawn.applicant <> drawn.first_applicant)
 UNION ALL
  SELECT 'no_applicants'::text,
     NULL::text,
     NULL::text,
     'the round has no applicants; load matchday.applicant_preferences'::text
   WHERE ((NOT (EXISTS ( SELECT
            FROM matchday.applicant_preferences
           WHERE (applicant_preferences.round = round_errors.named)))) AND (NOT (EXISTS ( SELECT
            FROM matchday.applicants
           WHERE (applicants.round = round_errors.named)))) AND (NOT (EXISTS ( SELECT
            FROM matchday.guaranteed_seats
           WHERE (guaranteed_seats.round = round_errors.named)))));
END;


CREATE FUNCTION matchday_private.rows_lost(offered matchday_private.runs, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'rows_lost'::text,
     NULL::text,
     NULL::text,
     format('matchday.%s had %s rows in run %s, which was offered, and only %s in run %s'::text, input_tables.name, rows.had, (rows_lost.offered).run_id, rows.has, (rows_lost.run).run_id) AS format
    FROM matchday.input_tables,
     LATERAL ( SELECT (((rows_lost.offered).row_counts ->> input_tables.name))::bigint AS int8,
             (((rows_lost.run).row_counts ->> input_tables.name))::bigint AS int8) rows(had, has),
     LATERAL ( SELECT
                 CASE input_tables.name
                     WHEN 'minimum_intakes'::text THEN (( SELECT count(*) AS count
                        FROM matchday.closures
                       WHERE (closures.run_id = (rows_lost.offered).run_id)) - ( SELECT count(*) AS count
                        FROM matchday_private.frozen_earlier_closures
                       WHERE (frozen_earlier_closures.rule_set_id = (rows_lost.run).rule_set_id)))
                     ELSE (0)::bigint
                 END AS "case") deleted(to_open)
   WHERE ((input_tables.name <> 'rank_details'::text) AND (rows.had > 0) AND ((10 * (rows.has + deleted.to_open)) <= (9 * rows.had)) AND ((rows.has = 0) OR ((rows.had - rows.has) >= 10) OR ('rank'::text = ANY (input_tables.columns)) OR ('applicant'::text <> ALL (input_tables.columns))));
END;


CREATE FUNCTION matchday_private.rules_hash(tables text[], digests bytea[]) RETURNS text
    LANGUAGE sql STABLE
    RETURN encode(sha256(((sha256(COALESCE((digests)[array_position(tables, 'applicant_categories'::text)], '\x'::bytea)) || sha256(COALESCE((digests)[array_position(tables, 'reserves'::text)], '\x'::bytea))) || (SELECT COALESCE(string_agg((matchday_private.digest(other.name) || sha256(other.rows)), '\x'::bytea ORDER BY (other.name COLLATE "C")), '\x'::bytea) AS "coalesce" FROM UNNEST(rules_hash.tables, rules_hash.digests) other(name, rows) WHERE (other.name <> ALL (ARRAY['applicant_categories'::text, 'reserves'::text]))))), 'hex'::text);


CREATE FUNCTION matchday_private.rules_to_freeze(named text) RETURNS TABLE(table_name text, fields text[])
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'iso_8601'
    AS $_$
DECLARE
    rule matchday.input_tables;
BEGIN
    FOR rule IN SELECT * FROM matchday.input_tables WHERE kind = 'rule' AND name <> 'applicant_measures' LOOP
        RETURN QUERY EXECUTE format(
            'SELECT %L, ARRAY[%s] COLLATE "default" FROM matchday.%1$I WHERE round = $1 AND (%3$s)', rule.name,
            (SELECT string_agg(format('coalesce(%I::text, '''')', name), ', ') FROM unnest(rule.columns) AS name),
            (SELECT coalesce(string_agg(format('EXISTS (SELECT FROM matchday.%I WHERE round = $1)', name), ' OR '),
                             'true') FROM unnest(rule.needs) AS name)
        ) USING named;
    END LOOP;
    RETURN QUERY SELECT 'applicant_measures', * FROM matchday_private.values_to_freeze(named);
    RETURN QUERY SELECT 'earlier_closures', * FROM matchday_private.closures_to_freeze(named);
END $_$;


CREATE FUNCTION matchday_private.run_night(s matchday_private.schedules, moment timestamp with time zone, failure text) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    is_late constant boolean := moment > s.next_run_at + interval '30 seconds';
BEGIN
    IF matchday_private.has_offers(s.round) THEN
        s.options := ROW('waitlist', CASE WHEN NOT EXISTS (
            SELECT FROM matchday_private.offered_runs WHERE round = s.round) THEN (s.options).seed END,
            NULL, NULL, false);
    END IF;
    IF failure IS NULL THEN
        BEGIN
            s.last_run_id := matchday_private.start_run(
                s.round, s.options, s.scheduled_by, s.login, s.next_run_at, is_late);
        -- An error in the round's input would recur, so it fails the run. Other errors are retried by schedule_failed.
        EXCEPTION WHEN check_violation OR program_limit_exceeded THEN
            failure := SQLERRM;
        END;
    END IF;
    IF failure IS NOT NULL THEN
        INSERT INTO matchday_private.runs (round, method, seed, proposals, effort, trace, submitted_by, login,
                                           scheduled_for, late, state, error, finished_at)
        SELECT round, (s.options).method, coalesce((s.options).seed, seed), (s.options).proposals, (s.options).effort,
               (s.options).trace, s.scheduled_by, s.login, s.next_run_at, is_late, 'failed', failure, clock_timestamp()
        FROM matchday.rounds WHERE round = s.round
        RETURNING run_id INTO s.last_run_id;
    END IF;
    s.last_day := coalesce((SELECT max(day) FROM matchday_private.owed_days(s, moment) WHERE due <= moment),
                           s.last_day);
    UPDATE matchday_private.schedules
    SET last_day = s.last_day, last_run_id = s.last_run_id, next_run_at = matchday_private.next_due(s, moment),
        job_id = NULL, offers_due = (s.options).method = 'waitlist', offers_job_id = NULL,
        failures = NULL, trouble = NULL, retry_at = NULL
    WHERE schedule_id = s.schedule_id;
    RETURN s.last_run_id;
END $$;


CREATE FUNCTION matchday_private.run_to_reuse(named text, today bytea, holders text[], held text[]) RETURNS SETOF matchday_private.runs
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT run.run_id,
     run.round,
     run.input_id,
     run.method,
     run.seed,
     run.proposals,
     run.effort,
     run.trace,
     run.submitted_by,
     run.submitted_at,
     run.submitted_in,
     run.scheduled_for,
     run.late,
     run.state,
     run.phase,
     run.progress,
     run.error,
     run.attempts,
     run.workers_lost,
     run.job_id,
     run.attempt_id,
     run.worker_id,
     run.started_at,
     run.finished_at,
     run.largest_tie,
     run.pairs,
     run.placed,
     run.guarantee,
     run.upper_bound,
     run.lottery_placed,
     run.result_hash,
     run.history_hash,
     run.solver_version,
     run.snapshot_id,
     run.rank_units,
     run.login,
     run.unlisted,
     run.edition,
     run.absent,
     run.rule_set_id,
     run.row_counts,
     run.marks,
     run.absent_programs,
     run.redrawn,
     run.last_correction,
     run.offered_run_id,
     run.choice_sum,
     run.least_choice_sum
    FROM ( SELECT runs.run_id,
             runs.round,
             runs.input_id,
             runs.method,
             runs.seed,
             runs.proposals,
             runs.effort,
             runs.trace,
             runs.submitted_by,
             runs.submitted_at,
             runs.submitted_in,
             runs.scheduled_for,
             runs.late,
             runs.state,
             runs.phase,
             runs.progress,
             runs.error,
             runs.attempts,
             runs.workers_lost,
             runs.job_id,
             runs.attempt_id,
             runs.worker_id,
             runs.started_at,
             runs.finished_at,
             runs.largest_tie,
             runs.pairs,
             runs.placed,
             runs.guarantee,
             runs.upper_bound,
             runs.lottery_placed,
             runs.result_hash,
             runs.history_hash,
             runs.solver_version,
             runs.snapshot_id,
             runs.rank_units,
             runs.login,
             runs.unlisted,
             runs.edition,
             runs.absent,
             runs.rule_set_id,
             runs.row_counts,
             runs.marks,
             runs.absent_programs,
             runs.redrawn,
             runs.last_correction,
             runs.offered_run_id,
             runs.choice_sum,
             runs.least_choice_sum
            FROM matchday_private.runs
           WHERE ((runs.round = run_to_reuse.named) AND (runs.edition = run_to_reuse.today))
           ORDER BY runs.run_id DESC
          LIMIT 1) run
   WHERE ((NOT matchday_private.may_be_editing()) AND (((run_to_reuse.holders = '{}'::text[]) AND (run.absent = '{}'::text[])) OR (NOT (EXISTS ((
                  SELECT (unnest(run_to_reuse.holders) COLLATE "C") AS unnest
                 EXCEPT
                  SELECT frozen_applicants.applicant
                    FROM matchday_private.frozen_applicants
                   WHERE (frozen_applicants.input_id = run.input_id)
         ) UNION ALL (
                  SELECT unnest(run.absent) AS unnest
                 EXCEPT
                  SELECT unnest(run_to_reuse.holders) AS unnest
                   WHERE (run.absent <> '{}'::text[])
         )
         UNION ALL (
                  SELECT (unnest(run_to_reuse.held) COLLATE "C") AS unnest
                 EXCEPT
                  SELECT programs.program
                    FROM matchday.programs
                   WHERE (programs.round = run_to_reuse.named)
         ))))));
END;


CREATE FUNCTION matchday_private.schedule_failed(id bigint, job bigint, reason text) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '3s'
    AS $$
DECLARE
    s matchday_private.schedules;
BEGIN
    PERFORM matchday_private.require_grants();
    UPDATE matchday_private.schedules
    SET failures = coalesce(failures, 0) + 1, trouble = 'it failed, and will be tried again: ' || reason,
        retry_at = clock_timestamp() + least(4 ^ coalesce(failures, 0), 600) * interval '1 second'
    WHERE schedule_id = id AND (job = job_id OR job = offers_job_id AND offers_due) RETURNING * INTO s;
    IF NOT FOUND OR s.failures < (SELECT attempts FROM matchday_private.settings) THEN
        RETURN;
    END IF;
    reason := format('gave up after %s attempts: %s', s.failures, reason);
    IF job = s.job_id THEN
        PERFORM matchday_private.run_night(s, clock_timestamp(), reason);
    ELSE
        PERFORM matchday_private.end_night(id, reason);
    END IF;
END $$;


CREATE FUNCTION matchday_private.searches(name text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SELECT methods.searches FROM matchday.methods WHERE (methods.method = searches.name));


CREATE FUNCTION matchday_private.season_has_name(named text, kind text, subject text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN CASE kind WHEN 'applicant'::text THEN (EXISTS (SELECT FROM matchday_private.timeline WHERE ((timeline.round = season_has_name.named) AND (timeline.applicant = season_has_name.subject)) UNION ALL SELECT FROM matchday_private.official_places WHERE ((official_places.round = season_has_name.named) AND (official_places.applicant = season_has_name.subject)))) ELSE (EXISTS (SELECT FROM matchday_private.offers WHERE ((offers.round = season_has_name.named) AND (offers.program = season_has_name.subject)) UNION ALL SELECT FROM (matchday_private.official_runs JOIN matchday_private.frozen_programs USING (input_id)) WHERE ((official_runs.round = season_has_name.named) AND (frozen_programs.program = matchday_private.former_name(official_runs.renamed_programs, season_has_name.subject))))) END;


CREATE FUNCTION matchday_private.season_warnings(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH holders AS MATERIALIZED (
          SELECT holds.round,
             holds.applicant,
             holds.held,
             holds.offered,
             holds.offer_state,
             holds.accepted,
             holds.guaranteed,
             holds.withdrawn,
             holds.given_up,
             holds.offered_reserve,
             holds.offered_or_published,
             holds.retained,
             holds.retained_reserve
            FROM matchday_private.holds
           WHERE ((holds.round = season_warnings.named) AND (holds.held IS NOT NULL))
         ), demand AS MATERIALIZED (
          SELECT holders.held AS program,
             count(*) AS holders,
             ( SELECT programs.capacity
                    FROM matchday.programs
                   WHERE ((programs.round = season_warnings.named) AND (programs.program = holders.held))) AS capacity
            FROM holders
           GROUP BY holders.held
         )
  SELECT 'offer_without_choice'::text,
     holders.applicant,
     holders.offered,
     format('applicant %L has an offer at %L, which is not on their list; it stands until they decline or withdraw, and counts as their last choice'::text, holders.applicant, holders.offered) AS format
    FROM holders
   WHERE ((holders.offered IS DISTINCT FROM holders.guaranteed) AND (holders.offered IS NOT NULL) AND (NOT (EXISTS ( SELECT
            FROM matchday.applicant_preferences a
           WHERE ((a.round = season_warnings.named) AND (a.applicant = holders.applicant) AND (a.program = holders.offered))
          OFFSET 0))))
 UNION ALL
  SELECT 'guarantee_without_applicant'::text,
     holders.applicant,
     holders.guaranteed,
     format('%L is guaranteed a seat at %L but has no choices and is not in matchday.applicants; they will take that seat, so check the name'::text, holders.applicant, holders.guaranteed) AS format
    FROM holders
   WHERE ((holders.held = holders.guaranteed) AND (NOT (EXISTS ( SELECT
            FROM matchday.applicant_preferences a
           WHERE ((a.round = season_warnings.named) AND (a.applicant = holders.applicant))
          OFFSET 0))) AND (NOT (EXISTS ( SELECT
            FROM matchday.applicants a
           WHERE ((a.round = season_warnings.named) AND (a.applicant = holders.applicant))
          OFFSET 0))))
 UNION ALL
  SELECT 'guarantee_without_reserve'::text,
     g.applicant,
     NULL::text,
     format('matchday.guaranteed_reserves gives %L a seat reserved for %L, but they are guaranteed no seat at a program with that reserve; the row is ignored'::text, g.applicant, g.category) AS format
    FROM matchday.guaranteed_reserves g
   WHERE ((g.round = season_warnings.named) AND (g.category IS NOT NULL) AND (NOT (EXISTS ( SELECT
            FROM matchday.reserves r
           WHERE (((r.round = season_warnings.named) AND (r.category = g.category)) AND (r.program = ( SELECT s.program
                    FROM matchday.guaranteed_seats s
                   WHERE ((s.round = season_warnings.named) AND (s.applicant = g.applicant)))))
          OFFSET 0))))
 UNION ALL
  SELECT 'holder_outside_category'::text,
     seat.applicant,
     seat.held,
     format('%L holds a seat at %L that is reserved for %L, and is not in that category; they keep it, so check matchday.applicant_categories'::text, seat.applicant, seat.held, seat.category) AS format
    FROM ( SELECT h.applicant,
             h.held,
             ( SELECT promised_reserve.reserve
                    FROM matchday_private.promised_reserve(h.*) promised_reserve(reserve)) AS category
            FROM matchday_private.holds h
           WHERE ((h.round = season_warnings.named) AND (h.held IS NOT NULL) AND (EXISTS ( SELECT
                    FROM matchday.reserves
                   WHERE (reserves.round = season_warnings.named))))
          OFFSET 0) seat
   WHERE
         CASE
             WHEN ((seat.category <> ''::text) AND (NOT (EXISTS ( SELECT
                FROM matchday.applicant_categories c
               WHERE (((c.round = season_warnings.named) AND (c.applicant = seat.applicant) AND (c.category = seat.category)) AND (COALESCE(c.program, seat.held) = seat.held)))))) THEN (( SELECT r.exclusive
                FROM matchday.reserves r
               WHERE ((r.round = season_warnings.named) AND (r.program = seat.held) AND (r.category = seat.category))) OR (EXISTS ( SELECT
                FROM (matchday_private.offered_runs o
                  JOIN matchday_private.runs r USING (run_id))
               WHERE ((o.round = season_warnings.named) AND ( SELECT (((results.program = seat.held) AND (results.reserve = seat.category)) AND (results.step < matchday_private.leftover_step()))
                        FROM matchday_private.results
                       WHERE ((results.attempt_id = r.attempt_id) AND (results.applicant = seat.applicant)))))))
             ELSE NULL::boolean
         END
 UNION ALL
  SELECT 'above_capacity'::text,
     NULL::text,
     demand.program,
     format('%s applicants hold a seat at %L, which %s; they keep their seats, and nobody new is placed there'::text, demand.holders, demand.program, COALESCE(('has a capacity of '::text || demand.capacity), 'is not in matchday.programs'::text)) AS format
    FROM demand
   WHERE (demand.holders > COALESCE(demand.capacity, 0));
END;


CREATE FUNCTION matchday_private.seats_in(official matchday_private.official_runs, pool matchday_private.pools) RETURNS TABLE(applicant text, program text, rank numeric, is_exception boolean)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT run_seats.applicant,
     run_seats.program,
     run_seats.program_rank,
     ((run_seats.kept IS NOT NULL) AND (run_seats.applicant = ANY (ARRAY( SELECT e.applicant
            FROM matchday_private.exceptions_in(seats_in.official, seats_in.pool) e(applicant, joins_twin)))))
    FROM matchday_private.run_seats
   WHERE ((run_seats.attempt_id = (seats_in.official).attempt_id) AND (run_seats.program = ANY ((seats_in.pool).programs)) AND (run_seats.program_rank IS NOT NULL) AND (
         CASE
             WHEN run_seats.is_member THEN run_seats.reserve
             ELSE ''::text
         END = (seats_in.pool).reserve));
END;


CREATE FUNCTION matchday_private.seats_leapt(offered matchday_private.runs, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'seats_leapt'::text,
     NULL::text,
     (differing_rows.key ->> 'program'::text),
     format('matchday.%s had %s seats for %s in run %s, which was offered, and %s in run %s'::text, t.name, seats.had, ( SELECT string_agg(quote_literal(jsonb_each_text.value), ' and '::text) AS string_agg
            FROM jsonb_each_text(differing_rows.key) jsonb_each_text(key, value)), (seats_leapt.offered).run_id, seats.has, (seats_leapt.run).run_id) AS format
    FROM ( SELECT t_1.*::matchday.input_tables AS t,
             t_1.name,
             field.field
            FROM matchday.input_tables t_1,
             LATERAL unnest(t_1.columns) field(field)
           WHERE ((field.field = ANY (ARRAY['capacity'::text, 'seats'::text])) AND ((seats_leapt.offered).run_id IS NOT NULL))
          OFFSET 0) t,
     LATERAL matchday_private.differing_rows(seats_leapt.offered, seats_leapt.run, t.t) differing_rows(key, row_a, row_b),
     LATERAL ( SELECT ((differing_rows.row_a ->> t.field))::bigint AS int8,
             ((differing_rows.row_b ->> t.field))::bigint AS int8) seats(had, has)
   WHERE ((seats.has > (2 * seats.had)) AND ((seats.has - seats.had) >= 10));
END;


CREATE FUNCTION matchday_private.sentence_opening(pool matchday_private.pools, day text, comma text) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN (('On '::text || day) || COALESCE(((' '::text || matchday_private.cap_in_words(pool)) || ' was full:'::text), comma));


CREATE FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    SET LOCAL synchronous_commit = off;
    UPDATE matchday_private.runs SET phase = new_phase, progress = new_progress
    WHERE run_id = (SELECT run_id FROM matchday_private.runs
                    WHERE run_id = run AND job_id = job AND finished_at IS NULL FOR NO KEY UPDATE SKIP LOCKED);
END $$;


CREATE FUNCTION matchday_private.settle_moves(named text, people text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE matchday_private.offers SET is_move = false WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT max(offer_id) FROM (SELECT offer_id, is_move FROM matchday_private.offers
                                           WHERE (round, applicant) = (named, person) AND stands OFFSET 0) AS theirs
                HAVING bool_and(is_move))
        FROM unnest(people) AS person));
END $$;


CREATE FUNCTION matchday_private.settled_outcome(wanted text, wanted_rank numeric, place text, place_rank numeric, accepted boolean, withdrawn boolean, given_up text[], retained text, closed text[]) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (wanted = place) THEN 'placed'::text WHEN withdrawn THEN 'withdrawn'::text WHEN (wanted = retained) THEN 'placed_elsewhere'::text WHEN (wanted = ANY (closed)) THEN 'closed'::text WHEN (wanted = ANY (given_up)) THEN 'declined'::text WHEN (place_rank <= wanted_rank) THEN 'placed_elsewhere'::text WHEN accepted THEN 'declined'::text ELSE NULL::text END;


CREATE FUNCTION matchday_private.sign_off(worker text) RETURNS void
    LANGUAGE sql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT matchday_private.require_grants();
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
    FOREACH input_table IN ARRAY matchday_private.frozen_tables() LOOP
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
    RETURN QUERY SELECT * FROM matchday_private.reserve_size_errors(round);
END $_$;


CREATE FUNCTION matchday_private.slide_back(run matchday_private.runs) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    official constant matchday_private.official_runs :=
        (SELECT o FROM matchday_private.official_runs o WHERE round = run.round);
    slid record;
BEGIN
    FOR slid IN
        SELECT applicant, program, (SELECT CASE WHEN h.held = seat.program THEN h.reserve ELSE h.retained_reserve END
                                    FROM matchday_private.frozen_holds h
                                    WHERE (h.snapshot_id, h.applicant) = (run.snapshot_id, seat.applicant)) AS reserve
        FROM matchday_private.run_seats seat WHERE attempt_id = run.attempt_id AND NOT kept
    LOOP
        UPDATE matchday_private.offers SET reserve = slid.reserve
        WHERE round = run.round AND applicant = coalesce(official.renamed_applicants ->> slid.applicant, slid.applicant)
          AND program = coalesce(official.renamed_programs ->> slid.program, slid.program) AND stands;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.start_run(named text, options matchday_private.options, submitter text, submitter_login text, due timestamp with time zone, is_late boolean) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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


CREATE FUNCTION matchday_private.still_waits(run matchday_private.runs, person text, seat text, wanted text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    RETURN EXISTS (SELECT FROM matchday_private.waits
                   WHERE (attempt_id, applicant) = (run.attempt_id, person) AND wanted = ANY (programs))
       AND matchday_private.choice_rank(run.round, person, wanted)
           < matchday_private.choice_rank(run.round, person, seat)
       AND NOT EXISTS (SELECT FROM matchday.closed_programs WHERE (round, program) = (run.round, wanted))
       AND NOT EXISTS (SELECT FROM matchday_private.holds
                       WHERE (round, applicant) = (run.round, person)
                         AND (withdrawn OR accepted OR wanted = ANY (given_up)));
END $$;


CREATE FUNCTION matchday_private.store_holds(named text, holds matchday_private.hold_changes[], base bigint) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
DECLARE
    hash text;
    holder_count integer;
    snapshot bigint;
BEGIN
    IF cardinality(holds) = 0 THEN
        RETURN NULL;
    END IF;
    SELECT encode(sha256(string_agg(matchday_private.hold_digest(
               applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve), ''
               ORDER BY applicant)), 'hex'), count(held)
    INTO hash, holder_count FROM unnest(holds);
    INSERT INTO matchday_private.hold_snapshots (round, holds_hash, holders, base_id)
    VALUES (named, hash, holder_count, base)
    ON CONFLICT (round, holds_hash) DO NOTHING RETURNING snapshot_id INTO snapshot;
    IF NOT FOUND THEN
        RETURN (SELECT snapshot_id FROM matchday_private.hold_snapshots WHERE round = named AND holds_hash = hash);
    END IF;
    INSERT INTO matchday_private.hold_changes
        (snapshot_id, applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)
    SELECT snapshot, applicant, held, hold.reserve, guaranteed, accepted IS TRUE, withdrawn IS TRUE, given_up,
           retained, retained_reserve
    FROM unnest(holds) AS hold
    FULL JOIN (SELECT applicant, program, reserve FROM matchday_private.results WHERE attempt_id = base) AS place
        USING (applicant)
    WHERE accepted OR withdrawn OR num_nonnulls(guaranteed, given_up, retained) > 0
       OR (held, hold.reserve) IS DISTINCT FROM (program, place.reserve);
    RETURN snapshot;
END $$;


CREATE FUNCTION matchday_private.store_lists(named text, applicant_rows refcursor, program_rows refcursor, OUT input_id bigint, OUT absent text[], OUT unlisted text[], OUT absent_programs text[]) RETURNS record
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
#variable_conflict use_column
DECLARE
    longest constant integer := (SELECT list_length FROM matchday_private.settings);
    hash text;
    too_long text[];
BEGIN
    WITH applicants AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(applicant_rows) AS list (
            applicant text COLLATE "C", lottery_number numeric, programs text[], ranks numeric[],
            is_listed boolean, is_absent boolean)
    ), programs AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(program_rows) AS list (
            program text COLLATE "C", capacity integer, applicants text[], ranks numeric[], is_absent boolean)
    ), summary AS MATERIALIZED (
        SELECT matchday_private.input_hash(a.digests, p.digests), a.applicants, p.programs, p.seats, a.entries
        FROM (SELECT count(*) AS applicants, coalesce(sum(cardinality(ranks)), 0) AS entries,
                     string_agg(matchday_private.list_digest(applicant, lottery_number, programs, ranks, false), ''
                                ORDER BY applicant) AS digests FROM applicants) AS a,
             (SELECT count(*) AS programs, coalesce(sum(capacity), 0) AS seats,
                     string_agg(matchday_private.list_digest(program, capacity, applicants, ranks, false), ''
                                ORDER BY program) AS digests FROM programs) AS p
    ), new_input AS (
        INSERT INTO matchday_private.inputs (round, input_hash, applicants, programs, seats, entries)
        SELECT named, * FROM summary ON CONFLICT (round, input_hash) DO NOTHING RETURNING input_id
    ), new_applicants AS (
        INSERT INTO matchday_private.frozen_applicants (input_id, applicant, lottery_number, programs, ranks)
        SELECT input_id, applicant, lottery_number, programs, ranks FROM new_input, applicants
    ), new_programs AS (
        INSERT INTO matchday_private.frozen_programs (input_id, program, capacity, applicants, ranks)
        SELECT input_id, program, capacity, applicants, ranks FROM new_input, programs
    )
    SELECT input_hash, ARRAY(SELECT applicant FROM applicants WHERE is_absent),
           (SELECT matchday_private.unlisted_to_report(array_agg(applicant) FILTER (WHERE NOT is_listed),
                                             count(*) FILTER (WHERE is_listed))
            FROM applicants WHERE programs <> '{}'),
           ARRAY(SELECT program FROM programs WHERE is_absent),
           ARRAY(SELECT format('the list of %L has %s entries, and the limit is %s; split the round',
                               owner, length, longest)
                 FROM (SELECT applicant, cardinality(ranks) FROM applicants
                       UNION ALL SELECT program, cardinality(ranks) FROM programs) AS list (owner, length)
                 WHERE length > longest ORDER BY owner LIMIT 6)
    INTO hash, absent, unlisted, absent_programs, too_long FROM summary;
    PERFORM matchday_private.refuse_round(named, too_long);
    SELECT input_id INTO STRICT input_id FROM matchday_private.inputs WHERE round = named AND input_hash = hash;
END $$;


CREATE FUNCTION matchday_private.store_rules(named text, rule_rows refcursor) RETURNS bigint
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    hash text;
BEGIN
    WITH rules AS MATERIALIZED (
        SELECT * FROM matchday_private.fetch_all(rule_rows) AS rule (table_name text, fields text[] COLLATE "C")
    ), summary AS MATERIALIZED (
        SELECT matchday_private.rules_hash(array_agg(table_name), array_agg(digests))
        FROM (SELECT table_name, string_agg(matchday_private.digest(fields::text), '' ORDER BY fields) AS digests
              FROM rules GROUP BY table_name) AS tables
        HAVING count(*) > 0
    ), new_set AS (
        INSERT INTO matchday_private.rule_sets (round, rules_hash) SELECT named, rules_hash FROM summary
        ON CONFLICT (round, rules_hash) DO NOTHING RETURNING rule_set_id
    ), new_rules AS (
        INSERT INTO matchday_private.frozen_rules SELECT rule_set_id, table_name, fields FROM new_set, rules
    )
    SELECT rules_hash INTO hash FROM summary;
    RETURN (SELECT rule_set_id FROM matchday_private.rule_sets WHERE round = named AND rules_hash = hash);
END $$;


CREATE TABLE matchday_private.traces (
    attempt_id bigint NOT NULL,
    applicant text NOT NULL COLLATE pg_catalog."C",
    steps bigint[] NOT NULL,
    events bigint[] NOT NULL
);
ALTER TABLE ONLY matchday_private.traces ALTER COLUMN applicant SET STATISTICS 0;


CREATE FUNCTION matchday_private.traces_digest(attempt bigint) RETURNS bytea
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT sha256(COALESCE(string_agg(line.line, '\x'::bytea ORDER BY traces.applicant), '\x'::bytea)) AS sha256
    FROM matchday_private.traces,
     LATERAL sha256(((matchday_private.digest(traces.applicant) || array_send(traces.steps)) || array_send(traces.events))) line(line)
   WHERE (traces.attempt_id = traces_digest.attempt);
END;


CREATE FUNCTION matchday_private.summarize_results(attempt bigint, as_on_macos boolean) RETURNS TABLE(applicants bigint, placed bigint, result_hash text, history_hash text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT count(*) AS count,
     count(in_order.program) AS count,
     encode(sha256(string_agg(matchday_private.digest(((((('('::text || matchday_private.quote_field(in_order.applicant, summarize_results.as_on_macos)) || ','::text) || matchday_private.quote_field(in_order.program, summarize_results.as_on_macos)) || ')'::text) || COALESCE(in_order.reserve, ''::text))), '\x'::bytea)), 'hex'::text) AS encode,
     encode(sha256(((sha256(string_agg(sha256(((int2send(in_order.promotion) || array_send(COALESCE(in_order.rejections, '{}'::bigint[]))) || array_send(COALESCE(in_order.proposals, '{}'::bigint[])))), '\x'::bytea)) || matchday_private.moves_digest(summarize_results.attempt, summarize_results.as_on_macos)) || matchday_private.traces_digest(summarize_results.attempt))), 'hex'::text) AS encode
    FROM ( SELECT results.applicant,
             results.program,
             results.reserve,
             results.promotion,
             results.rejections,
             results.proposals
            FROM matchday_private.results
           WHERE (results.attempt_id = summarize_results.attempt)
           ORDER BY results.applicant) in_order;
END;


CREATE FUNCTION matchday_private.tables_naming(named text, kind text, subject text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    input_table text;
    is_there boolean;
    tables text[] := '{}';
BEGIN
    FOR input_table IN SELECT name FROM matchday.input_tables t WHERE tables_naming.kind = ANY (t.columns) LOOP
        EXECUTE format('SELECT EXISTS (SELECT FROM matchday.%I WHERE round = $1 AND %I = $2)', input_table, kind)
        INTO is_there USING named, subject;
        IF is_there THEN
            tables := tables || input_table;
        END IF;
    END LOOP;
    RETURN tables;
END $_$;


CREATE FUNCTION matchday_private.take_locks(named text, person text, wanted_rows text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    busy text;
    tried_at timestamptz;
BEGIN
    LOOP
        busy := NULL;
        BEGIN
            IF 'applicant' = ANY (wanted_rows) THEN
                PERFORM pg_advisory_xact_lock_shared(matchday_private.season_key(named));
            ELSE
                PERFORM matchday_private.lock_season(named);
            END IF;
            FOREACH busy IN ARRAY wanted_rows LOOP
                tried_at := clock_timestamp();
                PERFORM matchday_private.try_lock_row(named, person, busy);
            END LOOP;
            RETURN;
        EXCEPTION
            WHEN lock_not_available THEN
                IF busy IS NULL THEN
                    RAISE; -- the caller's own lock_timeout
                END IF;
            -- If try_lock_row's timeout fires between two waits, Postgres reports it as a cancellation by the user.
            WHEN query_canceled THEN
                IF busy IS NULL OR clock_timestamp() - tried_at < '50ms' THEN
                    RAISE;
                END IF;
        END;
        BEGIN
            PERFORM matchday_private.lock_row(named, person, busy);
            RAISE SQLSTATE 'MD001'; -- the row is free, and only a rollback releases its lock again
        EXCEPTION WHEN SQLSTATE 'MD001' THEN
            NULL;
        END;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.tie_sentence(run matchday_private.runs, pool matchday_private.pools, person text, rank numeric, drawn integer, seat text) RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE WHEN ((pool).newcomer_rank IS DISTINCT FROM rank) THEN format('%s was tied with others whose places had been promised earlier.'::text, person) WHEN matchday_private.follows_draw((run).method) THEN format('%s was tied for %s, and had position %s in the lottery that decided.'::text, person, seat, drawn) WHEN matchday_private.counts_choices((run).method) THEN format('%s was tied for %s, and the tie was settled to place more applicants or to give better choices overall, or else by lot.'::text, person, seat) ELSE format('%s was tied for %s, and the tie was settled to place more applicants, or else by the lottery.'::text, person, seat) END;


CREATE FUNCTION matchday_private.too_few_sentence(program text, placed integer, minimum integer) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('%s was closed, because it runs only with %s or more, and had %s.'::text, program, minimum, placed);


CREATE FUNCTION matchday_private.try_lock_row(named text, person text, which text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '50ms'
    AS $$
BEGIN
    PERFORM matchday_private.lock_row(named, person, which);
END $$;


CREATE FUNCTION matchday_private.turn_errors(named text, holders text[], seats text[]) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    SET enable_mergejoin TO 'off'
    SET work_mem TO '64MB'
    BEGIN ATOMIC
 SELECT 'spans_turns'::text,
     by_turn.applicant,
     NULL::text,
     format('applicant %L has %s; everything that one applicant lists or holds must be in one turn, so correct their list%s or matchday.institutions'::text, by_turn.applicant, string_agg(format('%s %L in turn %s'::text,
         CASE
             WHEN by_turn.is_chosen THEN 'chosen'::text
             ELSE 'a seat at'::text
         END, by_turn.program, by_turn.turn), ', and '::text ORDER BY by_turn.turn),
         CASE
             WHEN (NOT bool_and(by_turn.is_chosen)) THEN ', their seat'::text
             ELSE NULL::text
         END) AS format
    FROM ( SELECT entry.applicant,
             COALESCE(given.turn, 0) AS turn,
             bool_or(entry.is_chosen) AS is_chosen,
             COALESCE(min(program) FILTER (WHERE entry.is_chosen), min(program)) AS program
            FROM (( SELECT applicant_preferences.applicant,
                     applicant_preferences.program,
                     true AS "?column?"
                    FROM matchday.applicant_preferences
                   WHERE (applicant_preferences.round = turn_errors.named)
                 UNION ALL
                  SELECT unnest(turn_errors.holders) AS unnest,
                     unnest(turn_errors.seats) AS unnest,
                     false) entry(applicant, program, is_chosen)
              FULL JOIN ( SELECT institutions.program,
                     institutions.turn
                    FROM matchday.institutions
                   WHERE (institutions.round = turn_errors.named)) given USING (program))
           WHERE (num_nonnulls(entry.applicant, program) = 2)
           GROUP BY entry.applicant, COALESCE(given.turn, 0)) by_turn
   GROUP BY by_turn.applicant
  HAVING (count(*) > 1);
END;


CREATE FUNCTION matchday_private.twin_places(run matchday_private.runs) RETURNS TABLE(applicant text, held text, program text)
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
#variable_conflict use_column
DECLARE
    split record;
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.season_rules WHERE round = run.round AND twins_exceed_capacity) THEN
        RETURN;
    END IF;
    FOR split IN
        SELECT jsonb_object_agg(applicant, seat) AS seats, jsonb_object_agg(applicant, held) AS holds
        FROM (SELECT applicant, held, CASE verdict WHEN 'offer' THEN place ELSE held END AS seat
              FROM matchday_private.offer_verdicts(run)) AS offered
        FULL JOIN (SELECT applicant, family FROM matchday.families WHERE round = run.round AND together) AS twins
            USING (applicant)
        WHERE num_nonnulls(family) = 1 GROUP BY family HAVING count(DISTINCT coalesce(seat, '')) > 1
    LOOP
        RETURN QUERY SELECT key, split.holds ->> key, value
        FROM jsonb_each_text(matchday_private.join_twins(run, split.seats))
        WHERE value IS DISTINCT FROM split.seats ->> key;
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.undisclosed_cutoff(person text, is_tied boolean) RETURNS text
    LANGUAGE sql STABLE
    RETURN (CASE WHEN is_tied THEN 'whom it ranked at least as high as '::text ELSE 'whom it ranked ahead of '::text END || person);


CREATE FUNCTION matchday_private.unit_at(run matchday_private.runs, wanted text) RETURNS matchday.run_rank_units
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF run.rank_units IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN (SELECT u FROM matchday.run_rank_units u
            WHERE u.run_id = run.run_id AND (u.program = wanted OR u.program IS NULL) ORDER BY u.program LIMIT 1);
END $$;


CREATE TABLE matchday.rank_units (
    round text NOT NULL COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    measure text NOT NULL,
    unit text,
    higher_is_better boolean DEFAULT false NOT NULL,
    unranked_at numeric,
    CONSTRAINT valid_unit CHECK (
CASE
    WHEN (matchday_private.is_name(measure) AND matchday_private.is_name(COALESCE(program, '-'::text)) AND matchday_private.is_name(COALESCE(unit, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('rank_units'::text, jsonb_strip_nulls(jsonb_build_object('round', round, 'program', program, 'measure', measure, 'unit', unit)))
END)
);

ALTER TABLE ONLY matchday.rank_units REPLICA IDENTITY FULL;


COMMENT ON TABLE matchday.rank_units IS 'Optional: what a program''s ranks are, such as a score or a distance in metres, for telling results in those terms. A row without a program is for all the others. It changes no result.';


COMMENT ON COLUMN matchday.rank_units.higher_is_better IS 'Says that each rank is the negative of the measure: a score of 71.5 is the rank -71.5.';


COMMENT ON COLUMN matchday.rank_units.unranked_at IS 'The rank given to those who have no measure, if there is one.';


CREATE FUNCTION matchday_private.unit_warnings(named text) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'unit_without_program'::text,
     NULL::text,
     unknown.program,
     format('matchday.rank_units names program %L, which is not in matchday.programs; check the name'::text, unknown.program) AS format
    FROM ( SELECT rank_units.program
            FROM matchday.rank_units
           WHERE ((rank_units.round = unit_warnings.named) AND (rank_units.program IS NOT NULL))
         EXCEPT
          SELECT programs.program
            FROM matchday.programs
           WHERE (programs.round = unit_warnings.named)) unknown
 UNION ALL
  SELECT 'scores_not_negated'::text,
     NULL::text,
     scored.program,
     format('a higher %s is said to be better at %L, but none of its ranks is below 0, and a lower rank always wins; store the negative of each %1$s'::text, scored.measure, scored.program) AS format
    FROM ( SELECT p.program,
             u.measure,
             u.unranked_at
            FROM matchday.programs p,
             LATERAL ( SELECT u_1.round,
                     u_1.program,
                     u_1.measure,
                     u_1.unit,
                     u_1.higher_is_better,
                     u_1.unranked_at
                    FROM matchday.rank_units u_1
                   WHERE ((u_1.round = unit_warnings.named) AND ((u_1.program = p.program) OR (u_1.program IS NULL)))
                   ORDER BY u_1.program
                  LIMIT 1) u
           WHERE ((p.round = unit_warnings.named) AND u.higher_is_better)
          OFFSET 0) scored
   WHERE ( SELECT ((min(r.rank) >= (0)::numeric) AND (max(r.rank) > (0)::numeric))
            FROM matchday.program_preferences r
           WHERE (((r.round = unit_warnings.named) AND (r.program = scored.program)) AND (r.rank IS DISTINCT FROM scored.unranked_at)));
END;


CREATE FUNCTION matchday_private.unknown_round_message(round text) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('round %L does not exist; check its spelling, or insert it into matchday.rounds first'::text, round);


CREATE FUNCTION matchday_private.update_departures(named text, people text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    closed constant text[] := ARRAY(SELECT program FROM matchday.closed_programs WHERE round = named);
BEGIN
    WITH entries AS MATERIALIZED (
        SELECT w.program, w.reserve, w.position, w.program = ANY (closed) OR (
                   h.withdrawn OR h.accepted OR w.program = ANY (h.given_up)
                   OR h.offered IS NOT NULL
                      AND h.offered IS DISTINCT FROM (SELECT program FROM matchday_private.official_places p
                                                      WHERE (p.round, p.applicant) = (named, person))
                      AND matchday_private.choice_rank(named, person, h.offered)
                          <= matchday_private.choice_rank(named, person, w.program)) IS TRUE AS has_left
        FROM unnest(people) AS person
        LEFT JOIN LATERAL (SELECT * FROM matchday_private.holds
                           WHERE (round, applicant) = (named, person) OFFSET 0) AS h ON true,
        LATERAL (SELECT * FROM matchday_private.official_waitlists
                 WHERE (round, applicant) = (named, person) OFFSET 0) AS w
    ), returned AS (
        DELETE FROM matchday_private.departures WHERE ctid = ANY (ARRAY(
            SELECT (SELECT ctid FROM matchday_private.departures d
                    WHERE (d.round, d.program, d.reserve, d.position) = (named, e.program, e.reserve, e.position))
            FROM entries e WHERE NOT has_left))
    )
    INSERT INTO matchday_private.departures SELECT named, program, reserve, position FROM entries WHERE has_left
    ON CONFLICT DO NOTHING;
END $$;


CREATE FUNCTION matchday_private.value_warnings(named text, run matchday_private.runs) RETURNS SETOF matchday_private.finding
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH given AS MATERIALIZED (
          SELECT values_of.applicant,
             values_of.measure,
             unnest(values_of.measure_values) AS value,
             NULLIF(unnest(values_of.programs), ''::text) AS program
            FROM matchday_private.values_of(value_warnings.named, value_warnings.run) values_of(applicant, measure, measure_values, programs)
         ), medians AS MATERIALIZED (
          SELECT given.measure,
             count(given.value) AS count,
             (percentile_cont((0.5)::double precision) WITHIN GROUP (ORDER BY ((abs(given.value))::double precision)))::numeric AS median
            FROM given
           GROUP BY given.measure
         ), used AS MATERIALIZED (
          SELECT DISTINCT unnest(group_rows_of.order_by) AS measure
            FROM matchday_private.group_rows_of(value_warnings.named, value_warnings.run) group_rows_of(program, "position", name, categories, order_by)
         )
  SELECT 'odd_value'::text,
     given.applicant,
     given.program,
     format('applicant %L has the value %s of %L%s, where %s is usual; check its unit'::text, given.applicant, given.value, given.measure, (' for '::text || quote_literal(given.program)), medians.median) AS format
    FROM (given
      JOIN medians USING (measure)),
     LATERAL ( SELECT
                 CASE given.value
                     WHEN 0 THEN (1)::numeric
                     ELSE abs(given.value)
                 END AS abs) s(size)
   WHERE ((medians.count >= 3) AND (medians.median > (0)::numeric) AND (((s.size > ((100)::numeric * medians.median)) AND (given.value <> (0)::numeric)) OR (((100)::numeric * s.size) < medians.median)))
 UNION ALL
  SELECT 'measure_without_values'::text,
     NULL::text,
     NULL::text,
     format('nobody has a value of the measure %L; check its spelling, or load matchday.applicant_measures'::text, unknown.measure) AS format
    FROM ( SELECT measures_of.measure
            FROM matchday_private.measures_of(value_warnings.named, value_warnings.run) measures_of(measure, unit, higher_is_better)
         EXCEPT
          SELECT medians.measure
            FROM medians) unknown
 UNION ALL
  SELECT 'measure_without_group'::text,
     NULL::text,
     NULL::text,
     format('no priority group is ordered by %L, so it decides nothing; check its spelling, or add it to order_by in matchday.priority_groups'::text, unknown.measure) AS format
    FROM ((
                  SELECT medians.measure
                    FROM medians
                 UNION
                  SELECT measures_of.measure
                    FROM matchday_private.measures_of(value_warnings.named, value_warnings.run) measures_of(measure, unit, higher_is_better)
         ) EXCEPT
          SELECT used.measure
            FROM used) unknown
 UNION ALL
  SELECT 'value_without_applicant'::text,
     unknown.applicant,
     NULL::text,
     format('matchday.applicant_measures names %L, who is not in the round; check the name'::text, unknown.applicant) AS format
    FROM ( SELECT DISTINCT given.applicant
            FROM given
         EXCEPT
          SELECT people_of.applicant
            FROM matchday_private.people_of(value_warnings.named, value_warnings.run) people_of(applicant, choices, is_listed, held, withdrawn)) unknown
 UNION ALL
  SELECT 'value_without_program'::text,
     NULL::text,
     unknown.program,
     format('matchday.applicant_measures names program %L, which is not in matchday.programs; check the name'::text, unknown.program) AS format
    FROM ( SELECT DISTINCT given.program
            FROM given
           WHERE (given.program IS NOT NULL)
         EXCEPT
          SELECT programs_of.program
            FROM matchday_private.programs_of(value_warnings.named, value_warnings.run) programs_of(program, capacity)) unknown;
END;


CREATE FUNCTION matchday_private.values_to_freeze(named text) RETURNS TABLE(fields text[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT (ARRAY[entry.applicant, entry.measure, (array_agg(entry.value))::text, (array_agg(COALESCE(entry.program, ''::text)))::text] COLLATE "default") AS "array"
    FROM ( SELECT applicant_measures.round,
             applicant_measures.applicant,
             applicant_measures.measure,
             applicant_measures.value,
             applicant_measures.program
            FROM matchday.applicant_measures
           WHERE (applicant_measures.round = values_to_freeze.named)
           ORDER BY applicant_measures.applicant, applicant_measures.measure, applicant_measures.program) entry
   WHERE (EXISTS ( SELECT
            FROM matchday.priority_groups
           WHERE (priority_groups.round = values_to_freeze.named)))
   GROUP BY entry.applicant, entry.measure;
END;


CREATE VIEW matchday_private.frozen_institutions AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    NULLIF(frozen_rules.fields[2], ''::text) AS institution,
    (NULLIF(frozen_rules.fields[3], ''::text))::integer AS turn
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'institutions'::text);


CREATE FUNCTION matchday_private.verified_siblings(run matchday_private.runs) RETURNS TABLE(applicants text[], programs text[])
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH members AS MATERIALIZED (
          SELECT frozen_families.applicant,
             frozen_families.family
            FROM matchday_private.frozen_families
           WHERE (frozen_families.rule_set_id = (verified_siblings.run).rule_set_id)
         ), sites AS MATERIALIZED (
          SELECT known.program,
             COALESCE(given.institution, known.program) AS institution,
             COALESCE(given.turn, 0) AS turn
            FROM (( SELECT frozen_programs.program
                    FROM matchday_private.frozen_programs
                   WHERE (frozen_programs.input_id = (verified_siblings.run).input_id)) known
              LEFT JOIN ( SELECT frozen_institutions.rule_set_id,
                     frozen_institutions.program,
                     frozen_institutions.institution,
                     frozen_institutions.turn
                    FROM matchday_private.frozen_institutions
                   WHERE (frozen_institutions.rule_set_id = (verified_siblings.run).rule_set_id)) given USING (program))
         ), seats AS MATERIALIZED (
          SELECT seat.applicant,
             members.family,
             sites.institution,
             sites.turn,
             seat.is_place
            FROM ((( SELECT run_seats.applicant,
                     run_seats.program,
                     true AS "?column?"
                    FROM matchday_private.run_seats
                   WHERE (run_seats.attempt_id = (verified_siblings.run).attempt_id)
                 UNION ALL
                  SELECT holds_of.applicant,
                     unnest(ARRAY[holds_of.held, holds_of.retained]) AS unnest,
                     false
                    FROM matchday_private.holds_of((verified_siblings.run).snapshot_id) holds_of(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)) seat(applicant, program, is_place)
              JOIN members USING (applicant))
              JOIN sites USING (program))
         ), choices AS MATERIALIZED (
          SELECT choices_of.applicant,
             members.family,
             choices_of.program,
             sites.institution,
             sites.turn
            FROM ((matchday_private.choices_of((verified_siblings.run).round, verified_siblings.run) choices_of(applicant, program)
              JOIN members USING (applicant))
              JOIN sites USING (program))
         )
  SELECT array_agg(choices.applicant) AS array_agg,
     array_agg(choices.program) AS array_agg
    FROM (choices
      JOIN seats USING (family, institution))
   WHERE ((seats.applicant <> choices.applicant) AND (seats.is_place = (seats.turn < choices.turn)) AND ( SELECT matchday_private.has_rule(verified_siblings.run, 'families'::text) AS has_rule));
END;


CREATE FUNCTION matchday_private.verify_applicants(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH people AS (
          SELECT applicant,
             (list.applicant IS NOT NULL) AS is_known,
             list.lottery_number,
             list.ranks[array_position(list.programs, stored.program)] AS own_rank,
                 CASE
                     WHEN (stored.program <> holds.held) THEN list.ranks[array_position(list.programs, holds.held)]
                     ELSE NULL::numeric
                 END AS held_rank,
             stored.program,
             stored.applicant_rank,
             stored.program_rank,
             stored.lottery_position,
             stored.reserve,
             stored.step,
             stored.kept,
             holds.held,
             holds.reserve AS held_reserve,
             holds.accepted,
             (holds.withdrawn OR (stored.program = ANY (holds.given_up))) AS has_refused
            FROM (( SELECT frozen_applicants.input_id,
                     frozen_applicants.applicant,
                     frozen_applicants.lottery_number,
                     frozen_applicants.programs,
                     frozen_applicants.ranks
                    FROM matchday_private.frozen_applicants
                   WHERE (frozen_applicants.input_id = (verify_applicants.run).input_id)) list
              FULL JOIN (( SELECT results.attempt_id,
                     results.lottery_position,
                     results.promotion,
                     results.applicant,
                     results.program,
                     results.applicant_rank,
                     results.program_rank,
                     results.rejections,
                     results.proposals,
                     results.kept,
                     results.reserve,
                     results.step,
                     results.group_positions,
                     results.group_ranks
                    FROM matchday_private.results
                   WHERE (results.attempt_id = (verify_applicants.run).attempt_id)) stored
              FULL JOIN matchday_private.holds_of((verify_applicants.run).snapshot_id) holds(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve) USING (applicant)) USING (applicant))
         ), judged AS (
          SELECT people.applicant,
             people.program,
             people.held,
             people.lottery_position,
                 CASE
                     WHEN (NOT people.is_known) THEN 'unknown_applicant'::text
                     WHEN (people.lottery_position IS NULL) THEN 'missing_applicant'::text
                     WHEN ((people.program IS NOT NULL) AND (people.own_rank IS NULL) AND (people.program IS DISTINCT FROM people.held)) THEN 'unacceptable_pair'::text
                     WHEN (people.applicant_rank IS DISTINCT FROM people.own_rank) THEN 'wrong_rank'::text
                     WHEN ((people.program IS NULL) AND (people.program_rank IS NOT NULL)) THEN 'wrong_rank'::text
                     WHEN (people.kept IS DISTINCT FROM
                     CASE
                         WHEN (people.program = people.held) THEN (NOT (people.reserve IS DISTINCT FROM people.held_reserve))
                         ELSE NULL::boolean
                     END) THEN 'wrong_holder'::text
                     WHEN ((num_nonnulls(people.reserve, people.step) > 0) AND (NOT (EXISTS ( SELECT
                        FROM matchday_private.frozen_reserves f
                       WHERE ((f.rule_set_id = (verify_applicants.run).rule_set_id) AND (f.program = people.program) AND (f.category = people.reserve))
                      OFFSET 0)))) THEN 'wrong_reserve'::text
                     ELSE NULL::text
                 END AS fault,
             ((people.held IS NOT NULL) AND (people.program IS DISTINCT FROM people.held) AND (people.accepted OR (people.own_rank IS NULL) OR (people.own_rank >= people.held_rank))) AS is_let_down,
             ((people.program IS NOT NULL) AND (people.program IS DISTINCT FROM people.held) AND (people.accepted OR people.has_refused)) AS is_ignored,
             people.lottery_number,
                 CASE
                     WHEN people.is_known THEN matchday_private.digest((((verify_applicants.run).seed || ':'::text) || people.applicant))
                     ELSE NULL::bytea
                 END AS ticket
            FROM people
          OFFSET 0
         ), drawn AS (
          SELECT judged.applicant,
             judged.program,
             judged.held,
             judged.lottery_position,
             judged.fault,
             judged.is_let_down,
             judged.is_ignored,
             judged.lottery_number,
             judged.ticket,
                 CASE
                     WHEN (NOT ( SELECT matchday_private.has_rule(verify_applicants.run, 'families'::text) AS has_rule)) THEN row_number() OVER (ORDER BY judged.lottery_number, judged.ticket)
                     ELSE NULL::bigint
                 END AS row_number
            FROM judged
         )
  SELECT finding.problem,
     drawn.applicant,
     finding.program
    FROM drawn,
     LATERAL ( VALUES (COALESCE(drawn.fault,
                 CASE
                     WHEN (drawn.lottery_position <> drawn.row_number) THEN 'wrong_lottery_position'::text
                     ELSE NULL::text
                 END),drawn.program), (
                 CASE
                     WHEN drawn.is_let_down THEN 'broken_promise'::text
                     ELSE NULL::text
                 END,drawn.held), (
                 CASE
                     WHEN drawn.is_ignored THEN 'answer_ignored'::text
                     ELSE NULL::text
                 END,drawn.program)) finding(problem, program)
   WHERE ((drawn.fault IS NOT NULL) OR (drawn.lottery_position <> drawn.row_number) OR drawn.is_let_down OR drawn.is_ignored);
END;


CREATE VIEW matchday_private.frozen_shared_caps AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS cap,
    (NULLIF(frozen_rules.fields[2], ''::text))::integer AS seats
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'shared_caps'::text);


CREATE FUNCTION matchday_private.verify_caps(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH under_caps AS MATERIALIZED (
          SELECT given.program,
             given.cap,
             caps.seats,
             known.capacity
            FROM ((( SELECT frozen_shared_cap_programs.rule_set_id,
                     frozen_shared_cap_programs.program,
                     frozen_shared_cap_programs.cap
                    FROM matchday_private.frozen_shared_cap_programs
                   WHERE (frozen_shared_cap_programs.rule_set_id = (verify_caps.run).rule_set_id)) given
              JOIN ( SELECT frozen_shared_caps.rule_set_id,
                     frozen_shared_caps.cap,
                     frozen_shared_caps.seats
                    FROM matchday_private.frozen_shared_caps
                   WHERE (frozen_shared_caps.rule_set_id = (verify_caps.run).rule_set_id)) caps USING (cap))
              JOIN ( SELECT frozen_programs.input_id,
                     frozen_programs.capacity,
                     frozen_programs.program,
                     frozen_programs.applicants,
                     frozen_programs.ranks
                    FROM matchday_private.frozen_programs
                   WHERE (frozen_programs.input_id = (verify_caps.run).input_id)) known USING (program))
         ), holds AS (
          SELECT holds_of.applicant,
             holds_of.retained,
                 CASE
                     WHEN (holds_of.held IS DISTINCT FROM holds_of.retained) THEN under_caps.cap
                     ELSE NULL::text
                 END AS held_cap
            FROM (matchday_private.holds_of((verify_caps.run).snapshot_id) holds_of(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)
              LEFT JOIN under_caps ON ((under_caps.program = holds_of.held)))
         ), seated AS MATERIALIZED (
          SELECT seat.applicant,
             seat.program,
             under_caps.cap,
             ARRAY[seat.program_rank, (seat.lottery_position)::numeric] AS claim,
             (seat.kept IS NULL) AS is_new,
             ((seat.kept IS NULL) AND (holds.held_cap IS DISTINCT FROM under_caps.cap)) AS has_entered,
             (seat.program IS DISTINCT FROM holds.retained) AS may_move
            FROM ((( SELECT run_seats.attempt_id,
                     run_seats.applicant,
                     run_seats.program,
                     run_seats.program_rank,
                     run_seats.lottery_position,
                     run_seats.reserve,
                     run_seats.step,
                     run_seats.kept,
                     run_seats.is_member,
                     run_seats.is_open_to_all
                    FROM matchday_private.run_seats
                   WHERE (run_seats.attempt_id = (verify_caps.run).attempt_id)) seat
              JOIN under_caps USING (program))
              LEFT JOIN holds USING (applicant))
         ), by_program AS (
          SELECT seated.program,
             count(*) AS placed,
             max(seated.claim) FILTER (WHERE seated.is_new) AS last
            FROM seated
           GROUP BY seated.program
         ), by_cap AS MATERIALIZED (
          SELECT seated.cap,
             count(*) AS placed,
             max(seated.claim) FILTER (WHERE seated.has_entered) AS last
            FROM seated
           GROUP BY seated.cap
         ), waiting AS (
          SELECT list.applicant,
             list.program,
             ARRAY[list.rank, (list.lottery_position)::numeric] AS claim,
             p.last AS last_here,
             c.last AS last_under_cap,
             (COALESCE(p.placed, (0)::bigint) < under_caps.capacity) AS has_room,
             ((COALESCE(c.placed, (0)::bigint) < under_caps.seats) OR (own.may_move IS TRUE)) AS has_cap_seat
            FROM ((((( SELECT waitlists.attempt_id,
                     waitlists.applicant,
                     waitlists.lottery_position,
                     waitlists.program,
                     waitlists.reserve,
                     waitlists."position",
                     waitlists.rank
                    FROM matchday_private.waitlists
                   WHERE (waitlists.attempt_id = (verify_caps.run).attempt_id)) list
              JOIN under_caps USING (program))
              LEFT JOIN by_program p USING (program))
              LEFT JOIN by_cap c USING (cap))
              LEFT JOIN ( SELECT seated.applicant,
                     seated.cap,
                     seated.may_move
                    FROM seated
                   WHERE seated.may_move) own USING (applicant, cap))
         )
  SELECT
         CASE
             WHEN ((waiting.has_room OR (waiting.claim[1] < waiting.last_here[1])) AND (waiting.has_cap_seat OR (waiting.claim[1] < waiting.last_under_cap[1]))) THEN 'blocking_pair'::text
             ELSE 'lottery_order_broken'::text
         END AS "case",
     waiting.applicant,
     waiting.program
    FROM waiting
   WHERE (((waiting.has_room OR (waiting.claim[1] < waiting.last_here[1])) AND (waiting.has_cap_seat OR (waiting.claim[1] < waiting.last_under_cap[1]))) OR (( SELECT matchday_private.follows_draw((verify_caps.run).method) AS follows_draw) AND (waiting.has_room OR (waiting.claim < waiting.last_here)) AND (waiting.has_cap_seat OR (waiting.claim < waiting.last_under_cap))))
 UNION ALL
  SELECT 'overfull_cap'::text,
     NULL::text,
     seated.program
    FROM ((seated
      JOIN under_caps USING (program, cap))
      JOIN by_cap USING (cap))
   WHERE (seated.has_entered AND (by_cap.placed > under_caps.seats));
END;


CREATE FUNCTION matchday_private.verify_draw(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH drawn AS (
          SELECT everyone.applicant,
             twins.family,
             row_number() OVER (ORDER BY everyone.lottery_number, (matchday_private.digest((((verify_draw.run).seed || ':'::text) || everyone.applicant)))) AS own
            FROM (( SELECT frozen_applicants.applicant,
                     frozen_applicants.lottery_number
                    FROM matchday_private.frozen_applicants
                   WHERE (frozen_applicants.input_id = (verify_draw.run).input_id)) everyone
              LEFT JOIN ( SELECT frozen_families.applicant,
                     frozen_families.family
                    FROM matchday_private.frozen_families
                   WHERE ((frozen_families.rule_set_id = (verify_draw.run).rule_set_id) AND frozen_families.together)) twins USING (applicant))
         ), joined AS (
          SELECT draws.applicant,
             row_number() OVER (ORDER BY draws.earliest, draws.own) AS "position"
            FROM ( SELECT drawn.applicant,
                     drawn.family,
                     drawn.own,
                         CASE
                             WHEN (drawn.family IS NULL) THEN drawn.own
                             ELSE min(drawn.own) OVER (PARTITION BY drawn.family)
                         END AS earliest
                    FROM drawn) draws
         )
  SELECT 'wrong_lottery_position'::text,
     joined.applicant,
     stored.program
    FROM (joined
      JOIN ( SELECT results.attempt_id,
             results.lottery_position,
             results.promotion,
             results.applicant,
             results.program,
             results.applicant_rank,
             results.program_rank,
             results.rejections,
             results.proposals,
             results.kept,
             results.reserve,
             results.step,
             results.group_positions,
             results.group_ranks
            FROM matchday_private.results
           WHERE (results.attempt_id = (verify_draw.run).attempt_id)) stored USING (applicant))
   WHERE (stored.lottery_position <> joined."position");
END;


CREATE FUNCTION matchday_private.verify_input_hash(run matchday_private.runs, as_on_macos boolean) RETURNS TABLE(problem text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'input_hash_mismatch'::text
    FROM matchday_private.inputs
   WHERE ((inputs.input_id = (verify_input_hash.run).input_id) AND (inputs.input_hash <> matchday_private.input_hash(( SELECT string_agg(matchday_private.list_digest(frozen_applicants.applicant, frozen_applicants.lottery_number, frozen_applicants.programs, frozen_applicants.ranks, verify_input_hash.as_on_macos), '\x'::bytea ORDER BY frozen_applicants.applicant) AS string_agg
            FROM matchday_private.frozen_applicants
           WHERE (frozen_applicants.input_id = (verify_input_hash.run).input_id)), ( SELECT string_agg(matchday_private.list_digest(frozen_programs.program, (frozen_programs.capacity)::numeric, frozen_programs.applicants, frozen_programs.ranks, verify_input_hash.as_on_macos), '\x'::bytea ORDER BY frozen_programs.program) AS string_agg
            FROM matchday_private.frozen_programs
           WHERE (frozen_programs.input_id = (verify_input_hash.run).input_id)))))
 UNION ALL
  SELECT 'input_hash_mismatch'::text
    FROM matchday_private.rule_sets
   WHERE ((rule_sets.rule_set_id = (verify_input_hash.run).rule_set_id) AND (rule_sets.rules_hash <> ( SELECT matchday_private.rules_hash(array_agg(tables.table_name), array_agg(tables.digests)) AS rules_hash
            FROM ( SELECT frozen_rules.table_name,
                     string_agg(matchday_private.digest((frozen_rules.fields)::text), '\x'::bytea ORDER BY frozen_rules.fields) AS digests
                    FROM matchday_private.frozen_rules
                   WHERE (frozen_rules.rule_set_id = (verify_input_hash.run).rule_set_id)
                   GROUP BY frozen_rules.table_name) tables)));
END;


CREATE VIEW matchday_private.frozen_minimum_intakes AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS program,
    (NULLIF(frozen_rules.fields[2], ''::text))::integer AS minimum
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'minimum_intakes'::text);


CREATE FUNCTION matchday_private.verify_minimums(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT
         CASE
             WHEN (closure.program IS NULL) THEN 'below_minimum'::text
             ELSE 'wrong_closure'::text
         END AS "case",
     NULL::text,
     program
    FROM (((( SELECT frozen_minimum_intakes.program,
             frozen_minimum_intakes.minimum
            FROM matchday_private.frozen_minimum_intakes
           WHERE (frozen_minimum_intakes.rule_set_id = (verify_minimums.run).rule_set_id)) due
      FULL JOIN ( SELECT closures.attempt_id,
             closures.step,
             closures.placed,
             closures.minimum,
             closures.program
            FROM matchday_private.closures
           WHERE (closures.attempt_id = (verify_minimums.run).attempt_id)) closure USING (program))
      LEFT JOIN ( SELECT run_seats.program,
             count(*) AS total
            FROM matchday_private.run_seats
           WHERE (run_seats.attempt_id = (verify_minimums.run).attempt_id)
           GROUP BY run_seats.program) placed USING (program))
      LEFT JOIN ( SELECT DISTINCT unnest(ARRAY[holds_of.held, holds_of.retained]) AS program,
             true AS is_held
            FROM matchday_private.holds_of((verify_minimums.run).snapshot_id) holds_of(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)) holds USING (program))
   WHERE
         CASE
             WHEN (closure.program IS NULL) THEN ((placed.total < due.minimum) AND (holds.is_held IS NULL))
             ELSE (((closure.minimum = due.minimum) AND ((closure.placed >= 1) AND (closure.placed <= (due.minimum - 1))) AND (holds.is_held IS NULL) AND (placed.total IS NULL)) IS NOT TRUE)
         END;
END;


CREATE FUNCTION matchday_private.verify_priorities(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET work_mem TO '64MB'
    AS $$
#variable_conflict use_column
DECLARE
    siblings record;
BEGIN
    SELECT * INTO siblings FROM matchday_private.verified_siblings(run);
    RETURN QUERY
    SELECT 'wrong_priority', applicant, program
    FROM (SELECT applicant, program, position,
                 dense_rank() OVER (PARTITION BY coalesce(lead, program) COLLATE "C" ORDER BY position, sort_values)
                     AS rank
          FROM matchday_private.applications_of(run.round, run, siblings.applicants, siblings.programs)
          LEFT JOIN (SELECT program, min(program) OVER (PARTITION BY cap) AS lead
                     FROM matchday_private.frozen_shared_cap_programs WHERE rule_set_id = run.rule_set_id) AS caps
              USING (program)
          WHERE num_nonnulls(position) = 1) AS due
    FULL JOIN matchday_private.group_ranks_in(run) AS stored USING (applicant, program)
    WHERE (due.position, due.rank) IS DISTINCT FROM (stored.position, stored.rank);
END $$;


CREATE FUNCTION matchday_private.verify_reserves(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH claims AS MATERIALIZED (
          SELECT reserve_claims.applicant,
             reserve_claims.program,
             reserve_claims.pool,
             reserve_claims.own,
             reserve_claims.promised,
             reserve_claims.stored_step,
             reserve_claims.step,
             reserve_claims.fill_order,
             reserve_claims.rank,
             reserve_claims.drawn,
             ((reserve_claims.step = matchday_private.leftover_step()))::integer AS class
            FROM matchday_private.reserve_claims(verify_reserves.run) reserve_claims(applicant, program, pool, own, promised, stored_step, step, fill_order, rank, drawn)
         ), seated AS MATERIALIZED (
          SELECT claims.applicant,
             claims.program,
             claims.pool,
             claims.own,
             claims.promised,
             claims.stored_step,
             claims.step,
             claims.fill_order,
             claims.rank,
             claims.drawn,
             claims.class
            FROM claims
           WHERE (claims.pool = claims.own)
         ), counted AS (
          SELECT seated.program,
             seated.pool,
             count(*) AS placed,
             max(ARRAY[(seated.class)::numeric, seated.rank, (seated.drawn)::numeric]) FILTER (WHERE (seated.pool IS DISTINCT FROM seated.promised)) AS last
            FROM seated
           GROUP BY seated.program, seated.pool
         ), occupancy AS MATERIALIZED (
          SELECT verified_pools.program,
             verified_pools.pool,
             counted.last,
             (COALESCE(counted.placed, (0)::bigint) - verified_pools.seats) AS excess,
             (COALESCE(sum(counted.placed) OVER (PARTITION BY verified_pools.program), (0)::numeric) < (verified_pools.capacity)::numeric) AS program_has_room
            FROM (matchday_private.verified_pools(verify_reserves.run) verified_pools(program, pool, seats, exclusive, on_top, place, capacity)
              LEFT JOIN counted USING (program, pool))
         ), wronged AS MATERIALIZED (
          SELECT claims.applicant,
             claims.program,
             claims.own,
             claims.fill_order,
             (((occupancy.excess < 0) AND occupancy.program_has_room) OR (ARRAY[(claims.class)::numeric, claims.rank] < occupancy.last[:2])) AS is_outright
            FROM (claims
              JOIN occupancy USING (program, pool))
           WHERE ((claims.step < matchday_private.outsider_step()) AND (claims.pool IS DISTINCT FROM claims.own) AND (((occupancy.excess < 0) AND occupancy.program_has_room) OR (ARRAY[(claims.class)::numeric, claims.rank] < occupancy.last[:2]) OR (( SELECT matchday_private.follows_draw((verify_reserves.run).method) AS follows_draw) AND (ARRAY[(claims.class)::numeric, claims.rank, (claims.drawn)::numeric] < occupancy.last))))
         ), lists AS (
          SELECT claims.program,
             claims.pool AS reserve,
             claims.applicant,
             claims.rank,
             claims.drawn,
             row_number() OVER (PARTITION BY claims.program, claims.pool ORDER BY claims.rank, claims.drawn) AS "position"
            FROM claims
           WHERE ((claims.own IS NULL) AND (claims.step = ANY (ARRAY[matchday_private.minimum_step(), matchday_private.on_top_step()])))
         )
  SELECT
         CASE
             WHEN (NOT w.is_outright) THEN 'lottery_order_broken'::text
             WHEN (w.own IS NULL) THEN 'blocking_pair'::text
             ELSE 'steps_out_of_order'::text
         END AS "case",
     w.applicant,
     w.program
    FROM (wronged w
      LEFT JOIN seated s USING (applicant, program))
   WHERE ((w.fill_order < s.fill_order) IS NOT FALSE)
 UNION ALL
  SELECT 'steps_out_of_order'::text,
     held.applicant,
     held.program
    FROM (( SELECT claims.applicant,
             claims.program,
             claims.pool,
             claims.own,
             claims.promised,
             claims.stored_step,
             claims.step,
             claims.fill_order,
             claims.rank,
             claims.drawn,
             claims.class
            FROM claims
           WHERE ((claims.pool = claims.promised) AND (claims.pool <> claims.own))) held
      JOIN seated s USING (applicant, program))
   WHERE (held.fill_order < s.fill_order)
 UNION ALL
  SELECT
         CASE
             WHEN ((seated.step = matchday_private.outsider_step()) AND (seated.pool IS DISTINCT FROM seated.promised)) THEN 'not_in_category'::text
             WHEN (seated.stored_step IS DISTINCT FROM NULLIF(seated.step, matchday_private.open_step())) THEN 'wrong_reserve'::text
             ELSE NULL::text
         END AS "case",
     seated.applicant,
     seated.program
    FROM seated
 UNION ALL
  SELECT 'overfull_reserve'::text,
     NULL::text,
     occupancy.program
    FROM occupancy
   WHERE ((occupancy.excess > 0) AND (occupancy.last IS NOT NULL))
 UNION ALL
  SELECT 'wrong_waitlist'::text,
     NULL::text,
     program
    FROM (lists
      FULL JOIN ( SELECT waitlists.attempt_id,
             waitlists.applicant,
             waitlists.lottery_position,
             waitlists.program,
             waitlists.reserve,
             waitlists."position",
             waitlists.rank
            FROM matchday_private.waitlists
           WHERE ((waitlists.attempt_id = (verify_reserves.run).attempt_id) AND (waitlists.reserve <> ''::text))) stored USING (program, reserve, "position"))
   WHERE (((lists.applicant IS DISTINCT FROM stored.applicant) OR (lists.rank IS DISTINCT FROM stored.rank)) OR (lists.drawn IS DISTINCT FROM stored.lottery_position));
END;


CREATE VIEW matchday.choice_profile AS
 SELECT r.run_id,
    profile.choice,
    profile.applicants,
    profile.after_two_stage,
    profile.after_search
   FROM (matchday_private.runs r
     JOIN matchday.methods m USING (method)),
    LATERAL ( SELECT
                CASE
                    WHEN (place.program IS NULL) THEN NULL::integer
                    WHEN (list.own_rank <= ALL (list.ranks)) THEN 1
                    ELSE ( SELECT ((count(DISTINCT rank.rank))::integer + 1)
                       FROM unnest(list.ranks) rank(rank)
                      WHERE (rank.rank < COALESCE(list.own_rank, 'Infinity'::numeric)))
                END AS choice,
            sum(place.final) AS applicants,
            sum(place.two_stage) FILTER (WHERE m.searches) AS after_two_stage,
            sum(place.searched) FILTER (WHERE m.searches) AS after_search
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
            LATERAL ( SELECT a.ranks,
                    a.ranks[array_position(a.programs, place.program)] AS own_rank
                   FROM matchday_private.frozen_applicants a
                  WHERE ((a.input_id = r.input_id) AND (a.applicant = place.applicant))
                 OFFSET 0) list
          GROUP BY
                CASE
                    WHEN (place.program IS NULL) THEN NULL::integer
                    WHEN (list.own_rank <= ALL (list.ranks)) THEN 1
                    ELSE ( SELECT ((count(DISTINCT rank.rank))::integer + 1)
                       FROM unnest(list.ranks) rank(rank)
                      WHERE (rank.rank < COALESCE(list.own_rank, 'Infinity'::numeric)))
                END) profile
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.choice_profile IS 'How many applicants got their first, second, ... choice. Tied programs are one choice, and a held seat that was not listed comes after the last.';


COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';


COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For a method that searches: the count before the search.';


COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For a method that searches: the count after the search, and before the improvements.';


CREATE FUNCTION matchday_private.verify_result_hashes(run matchday_private.runs, as_on_macos boolean) RETURNS TABLE(problem text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT unnest(array_remove(ARRAY[
         CASE
             WHEN (summarize_results.result_hash IS DISTINCT FROM (verify_result_hashes.run).result_hash) THEN 'result_hash_mismatch'::text
             ELSE NULL::text
         END,
         CASE
             WHEN (summarize_results.history_hash IS DISTINCT FROM (verify_result_hashes.run).history_hash) THEN 'history_hash_mismatch'::text
             ELSE NULL::text
         END,
         CASE
             WHEN ((summarize_results.placed IS DISTINCT FROM (verify_result_hashes.run).placed) OR (summarize_results.placed > (verify_result_hashes.run).upper_bound)) THEN 'wrong_count'::text
             ELSE NULL::text
         END], NULL::text)) AS unnest
    FROM matchday_private.summarize_results((verify_result_hashes.run).attempt_id, verify_result_hashes.as_on_macos) summarize_results(applicants, placed, result_hash, history_hash)
 UNION ALL
  SELECT 'wrong_count'::text
   WHERE
         CASE
             WHEN matchday_private.counts_choices((verify_result_hashes.run).method) THEN ((((verify_result_hashes.run).least_choice_sum <= (verify_result_hashes.run).choice_sum) AND (((verify_result_hashes.run).choice_sum)::numeric = ( SELECT COALESCE(sum((choice_profile.choice * choice_profile.applicants)), (0)::numeric) AS "coalesce"
                FROM matchday.choice_profile
               WHERE (choice_profile.run_id = (verify_result_hashes.run).run_id)))) IS NOT TRUE)
             ELSE (num_nonnulls((verify_result_hashes.run).choice_sum, (verify_result_hashes.run).least_choice_sum) > 0)
         END
 UNION ALL
  SELECT 'input_hash_mismatch'::text
    FROM matchday_private.hold_snapshots
   WHERE ((hold_snapshots.snapshot_id = (verify_result_hashes.run).snapshot_id) AND (ROW(hold_snapshots.holds_hash, hold_snapshots.holders) IS DISTINCT FROM ( SELECT ROW(encode(sha256(string_agg(matchday_private.hold_digest(holds_of.applicant, holds_of.held, holds_of.reserve, holds_of.guaranteed, holds_of.accepted, holds_of.withdrawn, holds_of.given_up, holds_of.retained, holds_of.retained_reserve), '\x'::bytea ORDER BY (holds_of.applicant COLLATE "C"))), 'hex'::text), (count(holds_of.held))::integer) AS "row"
            FROM matchday_private.holds_of((verify_result_hashes.run).snapshot_id) holds_of(applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve))));
END;


CREATE FUNCTION matchday_private.verify_retained(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT 'wrong_holder'::text,
     applicant,
     COALESCE(owed.program, stored.program) AS "coalesce"
    FROM (( SELECT h.applicant,
             h.retained AS program,
             place.lottery_position,
                 CASE
                     WHEN (h.retained = h.held) THEN h.reserve
                     ELSE h.retained_reserve
                 END AS reserve
            FROM matchday_private.hold_changes h,
             LATERAL ( SELECT r.program,
                     r.lottery_position
                    FROM matchday_private.results r
                   WHERE ((r.attempt_id = (verify_retained.run).attempt_id) AND (r.applicant = h.applicant))
                  OFFSET 0) place
           WHERE ((h.snapshot_id = (verify_retained.run).snapshot_id) AND (h.retained IS NOT NULL) AND (place.program IS DISTINCT FROM h.retained))) owed
      FULL JOIN ( SELECT retained_seats.attempt_id,
             retained_seats.lottery_position,
             retained_seats.step,
             retained_seats.kept,
             retained_seats.applicant,
             retained_seats.program,
             retained_seats.reserve,
             retained_seats.program_rank
            FROM matchday_private.retained_seats
           WHERE (retained_seats.attempt_id = (verify_retained.run).attempt_id)) stored USING (applicant))
   WHERE (((owed.program IS DISTINCT FROM stored.program) OR (owed.lottery_position IS DISTINCT FROM stored.lottery_position)) OR ((NOT (owed.reserve IS DISTINCT FROM stored.reserve)) IS DISTINCT FROM stored.kept));
END;


CREATE FUNCTION matchday_private.verify_stability(run matchday_private.runs) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 WITH priorities AS (
          SELECT program_ranks_in.program,
             program_ranks_in.applicant,
             program_ranks_in.rank
            FROM matchday_private.program_ranks_in(verify_stability.run) program_ranks_in(program, applicant, rank)
           WHERE (NOT (program_ranks_in.program IN ( SELECT frozen_closed_programs.program
                    FROM matchday_private.frozen_closed_programs
                   WHERE (frozen_closed_programs.rule_set_id = (verify_stability.run).rule_set_id)
                 UNION ALL
                  SELECT closures.program
                    FROM matchday.closures
                   WHERE (closures.run_id = (verify_stability.run).run_id))))
         ), claims AS MATERIALIZED (
          SELECT (claims.applicant COLLATE "C") AS applicant,
             (claims.program COLLATE "C") AS program,
             claims.claim,
             priorities.rank,
             claims.stored_rank,
             claims.drawn
            FROM (matchday_private.claims(verify_stability.run) claims(applicant, program, claim, stored_rank, drawn)
              LEFT JOIN priorities USING (applicant, program))
         ), admitted AS (
          SELECT claims.program,
             count(*) AS placed,
             count(*) FILTER (WHERE (claims.claim = 'holder'::text)) AS holders,
             max(ARRAY[claims.rank, (claims.drawn)::numeric]) FILTER (WHERE (claims.claim = 'newcomer'::text)) AS last
            FROM claims
           WHERE (claims.claim <> 'waiting'::text)
           GROUP BY claims.program
         ), occupancy AS MATERIALIZED (
          SELECT programs.program,
             programs.capacity,
             COALESCE(admitted.placed, (0)::bigint) AS placed,
             admitted.holders,
             admitted.last[1] AS last_rank,
             admitted.last[2] AS last_drawn,
             ((EXISTS ( SELECT
                    FROM matchday_private.frozen_reserves f
                   WHERE ((f.rule_set_id = (verify_stability.run).rule_set_id) AND (f.program = programs.program))
                  OFFSET 0)) OR (EXISTS ( SELECT
                    FROM matchday_private.frozen_shared_cap_programs f
                   WHERE ((f.rule_set_id = (verify_stability.run).rule_set_id) AND (f.program = programs.program))
                  OFFSET 0))) AS is_weighed_elsewhere
            FROM (( SELECT frozen_programs.input_id,
                     frozen_programs.capacity,
                     frozen_programs.program,
                     frozen_programs.applicants,
                     frozen_programs.ranks
                    FROM matchday_private.frozen_programs
                   WHERE (frozen_programs.input_id = (verify_stability.run).input_id)) programs
              LEFT JOIN admitted USING (program))
         ), waiting AS (
          SELECT claims.applicant,
             claims.program,
             claims.rank,
             claims.drawn,
             row_number() OVER (PARTITION BY claims.program ORDER BY claims.rank, claims.drawn) AS "position"
            FROM claims
           WHERE ((claims.claim = 'waiting'::text) AND (claims.rank IS NOT NULL))
         )
  SELECT
         CASE
             WHEN ((claims.claim = 'newcomer'::text) AND (claims.rank IS NULL)) THEN 'unacceptable_pair'::text
             WHEN (claims.claim <> 'waiting'::text) THEN
             CASE
                 WHEN (claims.stored_rank IS DISTINCT FROM claims.rank) THEN 'wrong_rank'::text
                 ELSE NULL::text
             END
             WHEN ((claims.rank IS NULL) OR occupancy.is_weighed_elsewhere) THEN NULL::text
             WHEN ((occupancy.placed < occupancy.capacity) OR (claims.rank < occupancy.last_rank)) THEN 'blocking_pair'::text
             WHEN ((claims.rank = occupancy.last_rank) AND ((claims.drawn)::numeric < occupancy.last_drawn) AND ( SELECT matchday_private.follows_draw((verify_stability.run).method) AS follows_draw)) THEN 'lottery_order_broken'::text
             ELSE NULL::text
         END AS "case",
     claims.applicant,
     claims.program
    FROM (claims
      JOIN occupancy USING (program))
 UNION ALL
  SELECT 'overfull_program'::text,
     NULL::text,
     occupancy.program
    FROM occupancy
   WHERE (occupancy.placed > GREATEST((occupancy.capacity)::bigint, occupancy.holders))
 UNION ALL
  SELECT 'wrong_waitlist'::text,
     NULL::text,
     program
    FROM (waiting
      FULL JOIN ( SELECT waitlists.attempt_id,
             waitlists.applicant,
             waitlists.lottery_position,
             waitlists.program,
             waitlists.reserve,
             waitlists."position",
             waitlists.rank
            FROM matchday_private.waitlists
           WHERE ((waitlists.attempt_id = (verify_stability.run).attempt_id) AND ((waitlists.reserve = ''::text) OR (NOT ( SELECT matchday_private.has_rule(verify_stability.run, 'reserves'::text) AS has_rule))))) stored USING (program, "position"))
   WHERE (((waiting.applicant IS DISTINCT FROM stored.applicant) OR (waiting.rank IS DISTINCT FROM stored.rank)) OR (waiting.drawn IS DISTINCT FROM stored.lottery_position));
END;


CREATE FUNCTION matchday_private.verify_step(run matchday_private.runs, step text) RETURNS TABLE(problem text, applicant text, program text)
    LANGUAGE plpgsql STABLE COST 1e+09 ROWS 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    SET work_mem TO '8MB'
    SET max_parallel_workers_per_gather TO '0'
    SET enable_nestloop TO 'off'
    SET enable_mergejoin TO 'off'
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
DECLARE
    altered text[];
BEGIN
    CASE step
    WHEN 'applicants' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_applicants(run);
        RETURN QUERY SELECT * FROM matchday_private.verify_retained(run);
    WHEN 'stability' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_stability(run) AS f WHERE f.problem IS NOT NULL;
    WHEN 'reserves' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_reserves(run) AS f WHERE f.problem IS NOT NULL;
    WHEN 'priorities' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_priorities(run);
    WHEN 'caps' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_caps(run);
    WHEN 'minimums' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_minimums(run);
    WHEN 'draw' THEN
        RETURN QUERY SELECT * FROM matchday_private.verify_draw(run);
    WHEN 'result hashes' THEN
        altered := ARRAY(SELECT * FROM matchday_private.verify_result_hashes(run, false));
        RETURN QUERY SELECT f.problem, NULL, NULL FROM matchday_private.verify_result_hashes(run, true) AS f
        WHERE altered <> '{}' AND f.problem = ANY (altered);
    WHEN 'input hash' THEN
        altered := ARRAY(SELECT * FROM matchday_private.verify_input_hash(run, false));
        RETURN QUERY SELECT f.problem, NULL, NULL FROM matchday_private.verify_input_hash(run, true) AS f
        WHERE altered <> '{}';
    END CASE;
END $$;


CREATE FUNCTION matchday_private.warn_of_offers(run matchday_private.runs) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    kind record;
BEGIN
    FOR kind IN SELECT problem, count(*), min(message) FROM matchday.check_offers(run.run_id) GROUP BY 1 ORDER BY 1 LOOP
        RAISE WARNING '%: %',
            kind.problem || CASE WHEN kind.count > 1 THEN format(' (1 of %s)', kind.count) ELSE '' END, kind.min
            USING HINT = format('If these offers are a mistake, matchday.recall_offers(%s, note) takes them back.',
                                run.run_id);
    END LOOP;
END $$;


CREATE FUNCTION matchday_private.was_offered(run bigint) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM matchday_private.offered_runs WHERE (offered_runs.run_id = was_offered.run)));


CREATE FUNCTION matchday_private.was_recalled(run matchday_private.runs) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM matchday_private.corrections WHERE ((corrections.round = (was_recalled.run).round) AND (corrections.run_id = (was_recalled.run).run_id) AND (corrections.event = 'offers_recalled'::text))));


CREATE FUNCTION matchday_private.what_is_official(named text) RETURNS text
    LANGUAGE sql STABLE
    RETURN COALESCE((SELECT format('run %s is official'::text, official_runs.run_id) AS format FROM matchday_private.official_runs WHERE (official_runs.round = what_is_official.named)), 'no run is official'::text);


CREATE FUNCTION matchday_private.why_not_undone(latest matchday_private.timeline, given text) RETURNS text
    LANGUAGE sql STABLE
    RETURN CASE WHEN ((latest).event IS NULL) THEN 'there is no event to undo'::text WHEN ((latest).event IS DISTINCT FROM given) THEN format('the latest event is not %L but %L, on %s, and only that one can be undone'::text, "left"(given, 60), (latest).event, matchday_private.plain_time((latest).round, (latest).at)) WHEN ((latest).before IS NOT NULL) THEN NULL::text WHEN (given = 'offered'::text) THEN 'a run''s offer cannot be undone; use matchday.rescind or matchday.recall_offers'::text WHEN (given = ANY (ARRAY['expired'::text, 'reopened'::text])) THEN 'a deadline is moved with matchday.reopen_offers or extend_offer'::text WHEN (given = 'reinstated'::text) THEN 'reinstating cannot be undone; use matchday.withdraw or matchday.leave_list'::text ELSE format('this event %L cannot be undone, as it came with a change to several applicants or was recorded before the last upgrade; matchday.offer_by_hand can give a seat'::text, given) END;


CREATE FUNCTION matchday_river.river_job_state_in_bitmask(bitmask bit, state matchday_river.river_job_state) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE state
        WHEN 'available' THEN get_bit(bitmask, 7)
        WHEN 'cancelled' THEN get_bit(bitmask, 6)
        WHEN 'completed' THEN get_bit(bitmask, 5)
        WHEN 'discarded' THEN get_bit(bitmask, 4)
        WHEN 'pending'   THEN get_bit(bitmask, 3)
        WHEN 'retryable' THEN get_bit(bitmask, 2)
        WHEN 'running'   THEN get_bit(bitmask, 1)
        WHEN 'scheduled' THEN get_bit(bitmask, 0)
        ELSE 0
    END = 1;
$$;


CREATE VIEW matchday_private.seat_priorities AS
 SELECT r.run_id,
    seat.program,
    seat.applicant,
    p.priority_group,
    p.measures,
    p.measure_values,
    p."position",
    seat.program_rank AS rank
   FROM (matchday_private.runs r
     JOIN matchday_private.run_seats seat USING (attempt_id)),
    LATERAL ( SELECT p_1.run_id,
            p_1.program,
            p_1.applicant,
            p_1.priority_group,
            p_1.measures,
            p_1.measure_values,
            p_1."position",
            p_1.rank
           FROM matchday.priorities p_1
          WHERE ((p_1.run_id = r.run_id) AND (p_1.applicant = seat.applicant) AND (p_1.program = seat.program))
         OFFSET 0) p;


CREATE VIEW matchday.allocations AS
 SELECT r.run_id,
    tally.program,
    tally."position",
    tally.priority_group,
    tally.applications,
    tally.placed,
    tally.measures,
    ( SELECT last.measure_values
           FROM matchday_private.seat_priorities last
          WHERE ((last.run_id = r.run_id) AND (last.program = tally.program) AND (last.rank = (tally.last_rank)::numeric))
         LIMIT 1) AS last_values,
    tally.waiting
   FROM matchday_private.runs r,
    LATERAL ( SELECT mention.program,
            mention."position",
            max(mention.name) AS priority_group,
            max(mention.order_by) AS measures,
            (count(mention.rank))::integer AS applications,
            (count(*) FILTER (WHERE (mention.program = ANY (mention.seats))))::integer AS placed,
            max(mention.rank) FILTER (WHERE (mention.program = ANY (mention.seats))) AS last_rank,
            (count(*) FILTER (WHERE (mention.program = ANY (mention.waits))))::integer AS waiting
           FROM ( SELECT run_groups.program,
                    run_groups."position",
                    run_groups.name,
                    run_groups.order_by,
                    NULL::integer AS int4,
                    NULL::text[] AS text,
                    NULL::text[] AS text
                   FROM matchday_private.run_groups
                  WHERE (run_groups.run_id = r.run_id)
                UNION ALL
                 SELECT unnest(( SELECT a.programs
                           FROM matchday_private.frozen_applicants a
                          WHERE ((a.input_id = r.input_id) AND (a.applicant = result.applicant)))) AS unnest,
                    unnest(result.group_positions) AS unnest,
                    NULL::text,
                    NULL::text[],
                    unnest(result.group_ranks) AS unnest,
                    result.seats,
                    result.waits
                   FROM ( SELECT own.applicant,
                            own.group_positions,
                            own.group_ranks,
                            ARRAY[own.program, ( SELECT s.program
                                   FROM matchday_private.retained_seats s
                                  WHERE ((s.attempt_id = r.attempt_id) AND (s.applicant = own.applicant)))] AS seats,
                            ( SELECT w.programs
                                   FROM matchday_private.waits w
                                  WHERE ((w.attempt_id = r.attempt_id) AND (w.applicant = own.applicant))) AS waits
                           FROM matchday_private.results own
                          WHERE ((own.attempt_id = r.attempt_id) AND (own.group_ranks IS NOT NULL))
                         OFFSET 0) result) mention(program, "position", name, order_by, rank, seats, waits)
          WHERE (mention.rank IS DISTINCT FROM 0)
          GROUP BY mention.program, mention."position") tally
  WHERE ((r.state = 'succeeded'::text) AND (r.rule_set_id IS NOT NULL));


COMMENT ON VIEW matchday.allocations IS 'How many applied, were placed and are waiting in each priority group of each program.';


COMMENT ON COLUMN matchday.allocations.applications IS 'Applicants in the group who listed the program, at any rank.';


COMMENT ON COLUMN matchday.allocations.last_values IS 'The value of each measure for the worst ranked applicant of the group who is placed; NULL if nobody is.';


COMMENT ON COLUMN matchday.allocations.waiting IS 'Applicants in the group who are on the program''s waiting list.';


CREATE TABLE matchday.applicant_details (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text NOT NULL COLLATE pg_catalog."C",
    detail text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL,
    "position" integer DEFAULT 0 NOT NULL,
    CONSTRAINT valid_detail CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(detail)) THEN true
    ELSE matchday_private.refuse_row('applicant_details'::text, jsonb_build_object('round', round, 'applicant', applicant, 'detail', detail))
END)
);
ALTER TABLE ONLY matchday.applicant_details ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday.applicant_details ALTER COLUMN value SET STATISTICS 0;


COMMENT ON TABLE matchday.applicant_details IS 'Optional: names, addresses and the like, which exports add in order of position. No run copies them, so deleting a person''s rows erases them.';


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
    result.proposals,
    r.snapshot_id,
    result.reserve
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
    run_results.lottery_position,
    run_results.reserve
   FROM matchday_private.run_results;


COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';


COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';


COMMENT ON COLUMN matchday.assignments.applicant_rank IS 'NULL also for a held seat that the applicant did not list.';


COMMENT ON COLUMN matchday.assignments.program_rank IS 'NULL also for a holder whom the program does not rank.';


COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';


COMMENT ON COLUMN matchday.assignments.reserve IS 'The category for which the seat is reserved; NULL if it is open.';


CREATE VIEW matchday_private.cap_pools AS
 SELECT r.run_id,
    r.attempt_id,
    (NULL::text COLLATE "C") AS program,
    (''::text COLLATE "C") AS reserve,
    c.seats,
    (placed.total)::integer AS placed,
    (placed.ranked)::integer AS ranked,
        CASE
            WHEN (placed.total >= c.seats) THEN GREATEST(placed.last_newcomer[1], ( SELECT max(within_seats.rank) AS max
               FROM ( SELECT unnest(placed.ranks) AS rank
                      ORDER BY (unnest(placed.ranks))
                     LIMIT c.seats) within_seats))
            ELSE NULL::numeric
        END AS cutoff,
    placed.holder_ranks,
    placed.last_newcomer[1] AS newcomer_rank,
    placed.last_newcomer[2] AS newcomer_position,
    false AS has_reserves,
    c.seats AS capacity,
    (placed.total)::integer AS program_placed,
    (placed.held)::integer AS program_held,
    c.cap,
    c.programs
   FROM matchday_private.runs r,
    LATERAL ( SELECT mention.cap,
            max(mention.seats) AS seats,
            array_remove(array_agg(mention.program), NULL::text) AS programs
           FROM ( SELECT frozen_shared_caps.cap,
                    frozen_shared_caps.seats,
                    NULL::text AS "?column?"
                   FROM matchday_private.frozen_shared_caps
                  WHERE (frozen_shared_caps.rule_set_id = r.rule_set_id)
                UNION ALL
                 SELECT frozen_shared_cap_programs.cap,
                    NULL::integer,
                    frozen_shared_cap_programs.program
                   FROM matchday_private.frozen_shared_cap_programs
                  WHERE (frozen_shared_cap_programs.rule_set_id = r.rule_set_id)) mention(cap, seats, program)
          GROUP BY mention.cap) c,
    LATERAL ( SELECT count(*) AS total,
            count(admitted.rank) AS ranked,
            count(*) FILTER (WHERE admitted.is_held) AS held,
            array_agg(admitted.rank) AS ranks,
            COALESCE(array_agg(admitted.rank) FILTER (WHERE admitted.is_held), '{}'::numeric[]) AS holder_ranks,
            max(ARRAY[admitted.rank, (admitted.lottery_position)::numeric]) FILTER (WHERE (NOT admitted.is_held)) AS last_newcomer
           FROM ( SELECT unnest(c.programs) AS unnest) under_cap(program),
            LATERAL ( SELECT seat.program_rank AS rank,
                    seat.lottery_position,
                    ((seat.kept IS NOT NULL) OR ((r.snapshot_id IS NOT NULL) AND (EXISTS ( SELECT
                           FROM matchday_private.frozen_holds h
                          WHERE (((h.snapshot_id = r.snapshot_id) AND (h.applicant = seat.applicant)) AND (h.held = ANY (c.programs)) AND (h.held IS DISTINCT FROM h.retained))
                         OFFSET 0)))) AS is_held
                   FROM matchday_private.run_seats seat
                  WHERE ((seat.attempt_id = r.attempt_id) AND (seat.program = under_cap.program))
                 OFFSET 0) admitted) placed
  WHERE (r.state = 'succeeded'::text);


CREATE VIEW matchday.cap_cutoffs AS
 SELECT pool.run_id,
    pool.cap,
    pool.seats,
    pool.placed,
    pool.cutoff,
    pool.program_held AS held,
    pool.programs,
    last.priority_group AS cutoff_group,
    last.measures AS cutoff_measures,
    last.measure_values AS cutoff_values
   FROM (matchday_private.cap_pools pool
     LEFT JOIN LATERAL ( SELECT s.priority_group,
            s.measures,
            s.measure_values
           FROM ( SELECT unnest(pool.programs) AS unnest) under_cap(program),
            LATERAL ( SELECT s_1.priority_group,
                    s_1.measures,
                    s_1.measure_values
                   FROM matchday_private.seat_priorities s_1
                  WHERE ((s_1.run_id = pool.run_id) AND (s_1.program = under_cap.program) AND (s_1.rank = pool.cutoff))
                 LIMIT 1) s
         LIMIT 1) last ON (true));


COMMENT ON VIEW matchday.cap_cutoffs IS 'The number placed and the cutoff under each shared cap.';


COMMENT ON COLUMN matchday.cap_cutoffs.cutoff IS 'The worst rank admitted, not counting holders in excess of the cap''s seats; NULL unless the cap is full.';


COMMENT ON COLUMN matchday.cap_cutoffs.held IS 'How many of the placed applicants held a seat under the cap before the run.';


CREATE TABLE matchday_private.departures (
    round text NOT NULL COLLATE pg_catalog."C",
    program text NOT NULL COLLATE pg_catalog."C",
    reserve text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL
);


CREATE VIEW matchday_private.official_waitlists AS
 SELECT o.round,
    w.applicant,
    COALESCE((o.renamed_programs ->> entry.program), entry.program) AS program,
    COALESCE(entry.reserve, ''::text) AS reserve,
    entry."position"
   FROM matchday_private.official_runs o,
    LATERAL ( SELECT same.applicant,
            same.programs,
            same.reserves,
            same.positions
           FROM ( SELECT waits.applicant,
                    waits.programs,
                    waits.reserves,
                    waits.positions
                   FROM matchday_private.waits
                  WHERE ((waits.attempt_id = o.attempt_id) AND (NOT (o.renamed_applicants ? waits.applicant)))
                  ORDER BY waits.applicant) same
        UNION ALL
         SELECT jsonb_each_text.value,
            renamed.programs,
            renamed.reserves,
            renamed.positions
           FROM jsonb_each_text(o.renamed_applicants) jsonb_each_text(key, value),
            LATERAL ( SELECT waits.attempt_id,
                    waits.lottery_position,
                    waits.applicant,
                    waits.programs,
                    waits.reserves,
                    waits.positions,
                    waits.ranks
                   FROM matchday_private.waits
                  WHERE ((waits.attempt_id = o.attempt_id) AND (waits.applicant = jsonb_each_text.key))
                 OFFSET 0) renamed) w,
    LATERAL ( SELECT unnest(w.programs) AS unnest,
            unnest(w.reserves) AS unnest,
            unnest(w.positions) AS unnest) entry(program, reserve, "position");


CREATE VIEW matchday_private.seat_counts AS
 SELECT taken_seats.round,
    taken_seats.program,
    taken_seats.reserve,
    (taken_seats.is_promised)::integer AS promised,
    ((taken_seats.state <> ALL (ARRAY['placed'::text, 'guaranteed'::text])))::integer AS offered,
    ((taken_seats.state = ANY (ARRAY['accepted'::text, 'accepted_waiting'::text])))::integer AS accepted,
    0 AS waiting
   FROM matchday_private.taken_seats
UNION ALL
 SELECT official_waitlists.round,
    official_waitlists.program,
    official_waitlists.reserve,
    0 AS promised,
    0 AS offered,
    0 AS accepted,
    1 AS waiting
   FROM matchday_private.official_waitlists
UNION ALL
 SELECT departures.round,
    departures.program,
    departures.reserve,
    0 AS promised,
    0 AS offered,
    0 AS accepted,
    '-1'::integer AS waiting
   FROM matchday_private.departures;


CREATE VIEW matchday.current_caps AS
 SELECT r.round,
    caps.cap,
    caps.seats,
    caps.offered,
    caps.accepted,
    GREATEST((caps.seats - caps.promised), 0) AS free,
    caps.programs
   FROM matchday.rounds r,
    LATERAL ( SELECT by_program.cap,
            max(by_program.seats) AS seats,
            (sum(by_program.promised))::integer AS promised,
            (sum(by_program.offered))::integer AS offered,
            (sum(by_program.accepted))::integer AS accepted,
            array_remove(array_agg(by_program.program ORDER BY by_program.program), NULL::text) AS programs
           FROM ( SELECT shared_caps.cap,
                    shared_caps.seats,
                    NULL::text AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?"
                   FROM matchday.shared_caps
                  WHERE (shared_caps.round = r.round)
                UNION ALL
                 SELECT max(seat.cap) AS max,
                    NULL::integer,
                    seat.program,
                    sum(seat.promised) AS sum,
                    sum(seat.offered) AS sum,
                    sum(seat.accepted) AS sum
                   FROM ( SELECT shared_cap_programs.program,
                            shared_cap_programs.cap,
                            0 AS "?column?",
                            0 AS "?column?",
                            0 AS "?column?"
                           FROM matchday.shared_cap_programs
                          WHERE (shared_cap_programs.round = r.round)
                        UNION ALL
                         SELECT seat_counts.program,
                            NULL::text,
                            seat_counts.promised,
                            seat_counts.offered,
                            seat_counts.accepted
                           FROM matchday_private.seat_counts
                          WHERE ((seat_counts.round = r.round) AND (seat_counts.waiting = 0) AND (EXISTS ( SELECT
                                   FROM matchday.shared_caps
                                  WHERE (shared_caps.round = r.round))))) seat(program, cap, promised, offered, accepted)
                  GROUP BY seat.program) by_program(cap, seats, program, promised, offered, accepted)
          GROUP BY by_program.cap
         HAVING (max(by_program.seats) IS NOT NULL)) caps;


COMMENT ON VIEW matchday.current_caps IS 'The current state of each shared cap''s seats.';


COMMENT ON COLUMN matchday.current_caps.free IS 'Seats that are not promised; never below 0.';


CREATE VIEW matchday.current_holders AS
 SELECT taken_seats.round,
    taken_seats.applicant,
    taken_seats.program,
    taken_seats.state,
    NULLIF(taken_seats.reserve, ''::text) AS reserve,
    taken_seats.respond_by
   FROM matchday_private.taken_seats;


COMMENT ON VIEW matchday.current_holders IS 'Each seat that is taken: by an offer, a published place or a guarantee.';


COMMENT ON COLUMN matchday.current_holders.state IS 'The state of a standing offer; or placed, in a result that was published without offers; or guaranteed.';


COMMENT ON COLUMN matchday.current_holders.reserve IS 'NULL for an open seat, and for a guarantee that names none.';


CREATE VIEW matchday.current_places AS
 SELECT live_offers.round,
    live_offers.applicant,
    live_offers.program,
    live_offers.state,
    live_offers.reserve
   FROM matchday_private.live_offers
  WHERE (live_offers.stands AND (live_offers.state <> 'expired'::text));


COMMENT ON VIEW matchday.current_places IS 'Each standing offer: open, accepted or accepted_waiting. An applicant has two rows while a move awaits consent.';


CREATE VIEW matchday_private.live_waitlists AS
 SELECT w.round,
    w.program,
    w.reserve,
    (w."position" - ( SELECT (count(*))::integer AS count
           FROM matchday_private.departures d
          WHERE (((d.round = w.round) AND (d.program = w.program) AND (d.reserve = w.reserve)) AND (d."position" < w."position")))) AS "position",
    w.applicant
   FROM matchday_private.official_waitlists w
  WHERE (NOT (EXISTS ( SELECT
           FROM matchday_private.departures d
          WHERE ((d.round = w.round) AND (d.program = w.program) AND (d.reserve = w.reserve) AND (d."position" = w."position"))
         OFFSET 0)));


CREATE VIEW matchday.current_reserve_waitlists AS
 SELECT live_waitlists.round,
    live_waitlists.program,
    live_waitlists.reserve AS category,
    live_waitlists."position",
    live_waitlists.applicant
   FROM matchday_private.live_waitlists
  WHERE (live_waitlists.reserve <> ''::text);


COMMENT ON VIEW matchday.current_reserve_waitlists IS 'For each reserve of the official run, the applicants on matchday.current_waitlists who were in its category.';


CREATE VIEW matchday.current_reserves AS
 SELECT r.round,
    seats.program,
    seats.category,
    seats.seats,
    seats.offered,
    seats.accepted,
        CASE
            WHEN (EXISTS ( SELECT
               FROM matchday_private.closed_today c
              WHERE ((c.round = r.round) AND (c.program = seats.program))
             OFFSET 0)) THEN 0
            ELSE GREATEST(LEAST((seats.seats - seats.promised), seats.free_at_program), 0)
        END AS free,
    seats.waiting
   FROM matchday.rounds r,
    LATERAL ( SELECT seat.program,
            seat.category,
            max(seat.seats) AS seats,
            (sum(seat.promised))::integer AS promised,
            (sum(seat.offered))::integer AS offered,
            (sum(seat.accepted))::integer AS accepted,
            (sum(seat.waiting))::integer AS waiting,
            (((COALESCE(( SELECT p.capacity
                   FROM matchday.programs p
                  WHERE ((p.round = r.round) AND (p.program = seat.program))), 0))::numeric - sum(sum(seat.promised)) OVER (PARTITION BY seat.program)))::integer AS free_at_program
           FROM ( SELECT reserves.program,
                    reserves.category,
                    reserves.seats,
                    0 AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?"
                   FROM matchday.reserves
                  WHERE (reserves.round = r.round)
                UNION ALL
                 SELECT seat_counts.program,
                    seat_counts.reserve,
                    NULL::integer,
                    seat_counts.promised,
                    seat_counts.offered,
                    seat_counts.accepted,
                    seat_counts.waiting
                   FROM matchday_private.seat_counts
                  WHERE (seat_counts.round = r.round)) seat(program, category, seats, promised, offered, accepted, waiting)
          GROUP BY seat.program, seat.category) seats
  WHERE (seats.seats IS NOT NULL);


COMMENT ON VIEW matchday.current_reserves IS 'The current state of each reserve''s seats.';


COMMENT ON COLUMN matchday.current_reserves.free IS 'Seats that are not promised, and no more than its program has free.';


CREATE VIEW matchday.current_seats AS
 SELECT r.round,
    seats.program,
    seats.capacity,
    seats.offered,
    seats.accepted,
    GREATEST(LEAST((seats.capacity - seats.promised), ((limits.free ->> seats.program))::integer), 0) AS free,
    seats.waiting
   FROM matchday.rounds r,
    LATERAL ( SELECT jsonb_object_agg(lowest.program, lowest.free) AS free
           FROM ( SELECT bound.program,
                    min(bound.free) AS free
                   FROM ( SELECT unnest(current_caps.programs) AS unnest,
                            current_caps.free
                           FROM matchday.current_caps
                          WHERE (current_caps.round = r.round)
                        UNION ALL
                         SELECT closed_today.program,
                            0
                           FROM matchday_private.closed_today
                          WHERE (closed_today.round = r.round)) bound(program, free)
                  GROUP BY bound.program) lowest) limits,
    LATERAL ( SELECT seat.program,
            COALESCE(max(seat.capacity), 0) AS capacity,
            (sum(seat.promised))::integer AS promised,
            (sum(seat.offered))::integer AS offered,
            (sum(seat.accepted))::integer AS accepted,
            (sum(seat.waiting))::integer AS waiting
           FROM ( SELECT programs.program,
                    programs.capacity,
                    0 AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?",
                    0 AS "?column?"
                   FROM matchday.programs
                  WHERE (programs.round = r.round)
                UNION ALL
                 SELECT seat_counts.program,
                    NULL::integer,
                    seat_counts.promised,
                    seat_counts.offered,
                    seat_counts.accepted,
                        CASE seat_counts.reserve
                            WHEN ''::text THEN seat_counts.waiting
                            ELSE 0
                        END AS "case"
                   FROM matchday_private.seat_counts
                  WHERE (seat_counts.round = r.round)) seat(program, capacity, promised, offered, accepted, waiting)
          GROUP BY seat.program
         HAVING ((max(seat.capacity) IS NOT NULL) OR (sum(seat.promised) > 0))) seats;


COMMENT ON VIEW matchday.current_seats IS 'The current state of each program''s seats.';


COMMENT ON COLUMN matchday.current_seats.offered IS 'Standing offers, whether accepted or not.';


COMMENT ON COLUMN matchday.current_seats.free IS 'Seats that are not promised, and no more than its shared cap has free; never below 0, and 0 if closed.';


CREATE VIEW matchday.current_waitlists AS
 SELECT live_waitlists.round,
    live_waitlists.program,
    live_waitlists."position",
    live_waitlists.applicant
   FROM matchday_private.live_waitlists
  WHERE (live_waitlists.reserve = ''::text);


COMMENT ON VIEW matchday.current_waitlists IS 'The waiting lists of each round''s official run, without the applicants who have since left them.';


CREATE VIEW matchday.cutoffs AS
 SELECT r.run_id,
    demand.program,
    pool.capacity,
    pool.program_placed AS placed,
    demand.applications,
    pool.cutoff,
        CASE
            WHEN (pool.ranked < pool.seats) THEN 0
            ELSE COALESCE(cardinality(array_positions(demand.waiting, pool.cutoff)), 0)
        END AS tied_out,
    pool.program_held AS held,
    pool.seats AS open_seats,
    pool.ranked AS open_ranked,
    last.priority_group AS cutoff_group,
    last.measures AS cutoff_measures,
    last.measure_values AS cutoff_values
   FROM matchday_private.runs r,
    LATERAL ( SELECT mention.program,
            (((count(*) - count(mention.rank)) - 1))::integer AS applications,
            array_agg(mention.rank) FILTER (WHERE (mention.rank IS NOT NULL)) AS waiting
           FROM ( SELECT frozen_programs.program,
                    NULL::numeric AS "numeric"
                   FROM matchday_private.frozen_programs
                  WHERE (frozen_programs.input_id = r.input_id)
                UNION ALL
                 SELECT unnest(frozen_applicants.programs) AS unnest,
                    NULL::numeric
                   FROM matchday_private.frozen_applicants
                  WHERE (frozen_applicants.input_id = r.input_id)
                UNION ALL
                 SELECT waitlists.program,
                    waitlists.rank
                   FROM matchday_private.waitlists
                  WHERE ((waitlists.attempt_id = r.attempt_id) AND (waitlists.reserve = ''::text))) mention(program, rank)
          GROUP BY mention.program) demand,
    (LATERAL ( SELECT p.run_id,
            p.attempt_id,
            p.program,
            p.reserve,
            p.seats,
            p.placed,
            p.ranked,
            p.cutoff,
            p.holder_ranks,
            p.newcomer_rank,
            p.newcomer_position,
            p.has_reserves,
            p.capacity,
            p.program_placed,
            p.program_held,
            p.cap,
            p.programs
           FROM matchday_private.pools p
          WHERE ((p.run_id = r.run_id) AND (p.program = demand.program) AND (p.reserve = ''::text))
         OFFSET 0) pool
     LEFT JOIN LATERAL ( SELECT s.run_id,
            s.program,
            s.applicant,
            s.priority_group,
            s.measures,
            s.measure_values,
            s."position",
            s.rank
           FROM matchday_private.seat_priorities s
          WHERE (((s.run_id = r.run_id) AND (s.program = demand.program) AND (s.rank = pool.cutoff)) AND (((r.row_counts ->> 'priority_groups'::text))::bigint > 0))
         LIMIT 1) last ON (true))
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.cutoffs IS 'How many applied to each program, how many were placed, and its cutoff.';


COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';


COMMENT ON COLUMN matchday.cutoffs.cutoff IS 'The worst rank admitted to the seats that were open to all, not counting holders in excess of those seats; NULL unless those seats are full.';


COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';


COMMENT ON COLUMN matchday.cutoffs.held IS 'How many of the placed applicants held their seat before the run.';


COMMENT ON COLUMN matchday.cutoffs.open_seats IS 'The seats that were open to all: those not reserved, and those that a reserve left over for others.';


COMMENT ON COLUMN matchday.cutoffs.open_ranked IS 'How many applicants in the open_seats the program ranks. Any others in those seats are holders.';


COMMENT ON COLUMN matchday.cutoffs.cutoff_group IS 'If the program has priority groups: the group of the cutoff rank. cutoff_measures and cutoff_values are that group''s measures and the values at that rank.';


CREATE TABLE matchday_private.erasures (
    erased_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    erased_by text NOT NULL,
    action text NOT NULL,
    round text COLLATE pg_catalog."C",
    older_than interval,
    run_ids bigint[] NOT NULL,
    login text
);


CREATE VIEW matchday.erasures AS
 SELECT erasures.erased_at,
    erasures.erased_by,
    erasures.action,
    erasures.round,
    erasures.older_than,
    erasures.run_ids,
    erasures.login
   FROM matchday_private.erasures
 OFFSET 0;


COMMENT ON VIEW matchday.erasures IS 'A record of every purge and deleted round: who, when and which runs.';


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
    LATERAL ( SELECT (a.programs || ( SELECT h.held
                   FROM matchday_private.frozen_holds h
                  WHERE ((h.snapshot_id = r.snapshot_id) AND (h.applicant = r.applicant)))) AS programs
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


CREATE TABLE matchday.import_plans (
    round text NOT NULL COLLATE pg_catalog."C",
    plan text NOT NULL
);
ALTER TABLE ONLY matchday.import_plans ALTER COLUMN plan SET STATISTICS 0;


COMMENT ON TABLE matchday.import_plans IS 'Optional: the plan of the round''s last upload, which the console suggests for the next one. No run reads it.';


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


COMMENT ON VIEW matchday.moves IS 'The applicants whom a search moved after the two-stage result, with their own ranks. A NULL program is no place.';


COMMENT ON COLUMN matchday.moves.stage IS 'search, which finds more places, or improvement, which follows it. Under method best_choices, improvement lowers the sum of the choice numbers; under largest, it moves nobody to a worse choice.';


CREATE VIEW matchday.offers AS
 SELECT live_offers.offer_id,
    live_offers.round,
    live_offers.applicant,
    live_offers.program,
    live_offers.run_id,
    live_offers.offered_at,
    live_offers.respond_by,
    live_offers.state,
    live_offers.reserve
   FROM matchday_private.live_offers;


COMMENT ON VIEW matchday.offers IS 'Every offer ever made.';


COMMENT ON COLUMN matchday.offers.offer_id IS 'Within a round, it rises in the order in which offers were committed.';


COMMENT ON COLUMN matchday.offers.run_id IS 'NULL for an offer made by hand.';


COMMENT ON COLUMN matchday.offers.state IS 'A standing offer is open, accepted or accepted_waiting. One that has ended is declined, expired, replaced or withdrawn; or, after a correction, rescinded, recalled or undone.';


COMMENT ON COLUMN matchday.offers.reserve IS 'The category for which the seat is reserved; NULL if it is open. It changes if a run moves the holder to another reserve of the same program.';


CREATE VIEW matchday.proposals AS
 SELECT run_histories.run_id,
    run_histories.applicant,
    run_histories.programs[(entry.entry >> 16)] AS program,
    ((entry.entry & (65535)::bigint))::integer AS held,
    (run_histories.promotion)::integer AS promotion
   FROM matchday_private.run_histories,
    LATERAL unnest(run_histories.proposals) entry(entry);


COMMENT ON VIEW matchday.proposals IS 'The proposals that programs kept when stage 1 ended: the paper''s graph G''.';


CREATE VIEW matchday.published_assignments WITH (security_barrier='true') AS
 SELECT p.run_id,
    p.round,
    result.applicant,
    result.program,
    result.applicant_rank,
    result.program_rank,
    result.lottery_position
   FROM matchday.publications p,
    LATERAL ( SELECT runs.attempt_id
           FROM matchday_private.runs
          WHERE (runs.run_id = p.run_id)
         OFFSET 0) run,
    LATERAL ( SELECT results.applicant,
            results.program,
            results.applicant_rank,
            results.program_rank,
            results.lottery_position
           FROM matchday_private.results
          WHERE (results.attempt_id = run.attempt_id)
          ORDER BY results.applicant) result
  WHERE p.is_current;


COMMENT ON VIEW matchday.published_assignments IS 'matchday.assignments, for the official run of each round only.';


CREATE TABLE matchday.rank_details (
    round text NOT NULL COLLATE pg_catalog."C",
    applicant text COLLATE pg_catalog."C",
    program text COLLATE pg_catalog."C",
    rank numeric NOT NULL,
    measures text[] NOT NULL,
    measure_values text[] NOT NULL,
    CONSTRAINT valid_rank_detail CHECK (
CASE
    WHEN (matchday_private.is_name(applicant) AND matchday_private.is_name(COALESCE(program, '-'::text))) THEN true
    ELSE matchday_private.refuse_row('rank_details'::text, (jsonb_build_object('round', round, 'applicant', applicant) || jsonb_strip_nulls(jsonb_build_object('program', program))))
END)
);
ALTER TABLE ONLY matchday.rank_details ALTER COLUMN applicant SET STATISTICS 0;
ALTER TABLE ONLY matchday.rank_details ALTER COLUMN measure_values SET STATISTICS 0;

ALTER TABLE ONLY matchday.rank_details REPLICA IDENTITY FULL;


COMMENT ON TABLE matchday.rank_details IS 'Optional: the values behind a rank in matchday.program_preferences, which reasons quote. It changes no result.';


COMMENT ON COLUMN matchday.rank_details.program IS 'NULL means every program that has no row of its own.';


COMMENT ON COLUMN matchday.rank_details.rank IS 'The values are quoted only while the applicant still has this rank.';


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


CREATE VIEW matchday.reserve_cutoffs AS
 SELECT r.run_id,
    demand.program,
    demand.category,
    f.seats,
    f.exclusive,
    f.on_top,
    demand.applications,
    pool.placed,
    ( SELECT (count(*))::integer AS count
           FROM matchday_private.run_seats result
          WHERE (((result.attempt_id = r.attempt_id) AND (result.program = demand.program) AND (result.reserve = demand.category)) AND result.is_member)) AS members,
    pool.cutoff,
    demand.waiting,
    last.priority_group AS cutoff_group,
    last.measures AS cutoff_measures,
    last.measure_values AS cutoff_values
   FROM matchday_private.runs r,
    LATERAL ( SELECT mention.program,
            mention.category,
            (count(DISTINCT mention.applicant))::integer AS applications,
            (count(mention.waits))::integer AS waiting
           FROM ( SELECT frozen_reserves.program,
                    frozen_reserves.category,
                    NULL::text AS "?column?",
                    NULL::boolean AS bool
                   FROM matchday_private.frozen_reserves
                  WHERE (frozen_reserves.rule_set_id = r.rule_set_id)
                UNION ALL
                 SELECT choice.choice,
                    c.category,
                    c.applicant,
                    NULL::boolean
                   FROM matchday_private.frozen_applicant_categories c,
                    LATERAL unnest(( SELECT a.programs
                           FROM matchday_private.frozen_applicants a
                          WHERE ((a.input_id = r.input_id) AND (a.applicant = c.applicant)))) choice(choice)
                  WHERE ((c.rule_set_id = r.rule_set_id) AND (COALESCE(c.program, choice.choice) = choice.choice))
                UNION ALL
                 SELECT waitlists.program,
                    waitlists.reserve,
                    waitlists.applicant,
                    true
                   FROM matchday_private.waitlists
                  WHERE ((waitlists.attempt_id = r.attempt_id) AND (waitlists.reserve <> ''::text))) mention(program, category, applicant, waits)
          GROUP BY mention.program, mention.category
         HAVING bool_or((mention.applicant IS NULL))) demand,
    LATERAL ( SELECT f_1.rule_set_id,
            f_1.program,
            f_1.category,
            f_1.seats,
            f_1.exclusive,
            f_1.on_top,
            f_1."position"
           FROM matchday_private.frozen_reserves f_1
          WHERE ((f_1.rule_set_id = r.rule_set_id) AND (f_1.program = demand.program) AND (f_1.category = demand.category))
         OFFSET 0) f,
    (LATERAL ( SELECT p.run_id,
            p.attempt_id,
            p.program,
            p.reserve,
            p.seats,
            p.placed,
            p.ranked,
            p.cutoff,
            p.holder_ranks,
            p.newcomer_rank,
            p.newcomer_position,
            p.has_reserves,
            p.capacity,
            p.program_placed,
            p.program_held,
            p.cap,
            p.programs
           FROM matchday_private.pools p
          WHERE ((p.run_id = r.run_id) AND (p.program = demand.program) AND (p.reserve = demand.category))
         OFFSET 0) pool
     LEFT JOIN LATERAL ( SELECT s.run_id,
            s.program,
            s.applicant,
            s.priority_group,
            s.measures,
            s.measure_values,
            s."position",
            s.rank
           FROM matchday_private.seat_priorities s
          WHERE (((s.run_id = r.run_id) AND (s.program = demand.program) AND (s.rank = pool.cutoff)) AND (((r.row_counts ->> 'priority_groups'::text))::bigint > 0))
         LIMIT 1) last ON (true))
  WHERE (r.state = 'succeeded'::text);


COMMENT ON VIEW matchday.reserve_cutoffs IS 'How many applied for each reserve, how many were placed in it, and its cutoff.';


COMMENT ON COLUMN matchday.reserve_cutoffs.applications IS 'Applicants in the category who listed the program.';


COMMENT ON COLUMN matchday.reserve_cutoffs.members IS 'How many of the applicants placed in the reserve are in its category.';


COMMENT ON COLUMN matchday.reserve_cutoffs.cutoff IS 'The worst rank admitted; NULL unless the category fills it.';


CREATE VIEW matchday.reserve_waitlists AS
 SELECT r.run_id,
    w.program,
    w.reserve AS category,
    w."position",
    w.applicant,
    w.rank AS program_rank,
    w.lottery_position
   FROM (matchday_private.runs r
     JOIN matchday_private.waitlists w USING (attempt_id))
  WHERE ((r.state = 'succeeded'::text) AND (w.reserve <> ''::text));


COMMENT ON VIEW matchday.reserve_waitlists IS 'For each reserve, the applicants on matchday.waitlists who are in its category.';


CREATE VIEW matchday.run_applicant_categories AS
 SELECT r.run_id,
    r.round,
    f.applicant,
    f.category,
    f.program
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_applicant_categories f USING (rule_set_id));


COMMENT ON VIEW matchday.run_applicant_categories IS 'matchday.applicant_categories as it was when the run was submitted, if the round had reserves or priority_groups.';


CREATE VIEW matchday_private.frozen_applicant_measures AS
 SELECT frozen_values.rule_set_id,
    frozen_values.applicant,
    frozen_values.measure,
    entry.value,
    NULLIF(entry.program, ''::text) AS program
   FROM matchday_private.frozen_values,
    LATERAL ( SELECT unnest(frozen_values.measure_values) AS unnest,
            unnest(frozen_values.programs) AS unnest) entry(value, program);


CREATE VIEW matchday.run_applicant_measures AS
 SELECT r.run_id,
    r.round,
    f.applicant,
    f.measure,
    f.value,
    f.program
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_applicant_measures f USING (rule_set_id));


COMMENT ON VIEW matchday.run_applicant_measures IS 'matchday.applicant_measures as it was when the run was submitted, if the round had priority_groups.';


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


COMMENT ON VIEW matchday.run_applicant_preferences IS 'matchday.applicant_preferences as it was when the run was submitted.';


CREATE VIEW matchday.run_applicants AS
 SELECT r.run_id,
    r.round,
    a.applicant,
    a.lottery_number
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_applicants a USING (input_id));


COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';


CREATE VIEW matchday.run_closed_programs AS
 SELECT r.run_id,
    r.round,
    f.program
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_closed_programs f USING (rule_set_id));


COMMENT ON VIEW matchday.run_closed_programs IS 'matchday.closed_programs as it was when the run was submitted.';


CREATE VIEW matchday.run_families AS
 SELECT r.run_id,
    r.round,
    f.applicant,
    f.family,
    f.together
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_families f USING (rule_set_id));


COMMENT ON VIEW matchday.run_families IS 'matchday.families as it was when the run was submitted.';


CREATE VIEW matchday.run_guaranteed_seats AS
 SELECT r.run_id,
    r.round,
    h.applicant,
    h.guaranteed AS program
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_holds h USING (snapshot_id))
  WHERE (h.guaranteed IS NOT NULL);


COMMENT ON VIEW matchday.run_guaranteed_seats IS 'matchday.guaranteed_seats as it was when the run was submitted.';


CREATE VIEW matchday.run_holds AS
 SELECT r.run_id,
    r.round,
    h.applicant,
    h.held AS program,
    h.accepted,
    h.withdrawn,
    COALESCE(h.given_up, '{}'::text[]) AS given_up,
    h.reserve,
    h.retained
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_holds h USING (snapshot_id));


COMMENT ON VIEW matchday.run_holds IS 'Who held which seat, and who had given up what, when the run was submitted.';


COMMENT ON COLUMN matchday.run_holds.program IS 'The program of the held seat, whether by offer or by guarantee; NULL if there was none.';


COMMENT ON COLUMN matchday.run_holds.accepted IS 'The applicant had accepted that seat, and given up better choices.';


COMMENT ON COLUMN matchday.run_holds.given_up IS 'The choices given up by a decline, an expiry or leaving a list.';


COMMENT ON COLUMN matchday.run_holds.reserve IS 'The category of that seat; NULL if it was open.';


COMMENT ON COLUMN matchday.run_holds.retained IS 'Under moves_need_consent: the accepted seat, which stays taken even if the run places its holder elsewhere.';


CREATE VIEW matchday.run_institutions AS
 SELECT r.run_id,
    r.round,
    f.program,
    f.institution,
    f.turn
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_institutions f USING (rule_set_id));


COMMENT ON VIEW matchday.run_institutions IS 'matchday.institutions as it was when the run was submitted.';


CREATE VIEW matchday.run_measures AS
 SELECT r.run_id,
    r.round,
    f.measure,
    f.unit,
    f.higher_is_better
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_measures f USING (rule_set_id));


COMMENT ON VIEW matchday.run_measures IS 'matchday.measures as it was when the run was submitted, if the round had priority_groups.';


CREATE VIEW matchday.run_minimum_intakes AS
 SELECT r.run_id,
    r.round,
    f.program,
    f.minimum
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_minimum_intakes f USING (rule_set_id));


COMMENT ON VIEW matchday.run_minimum_intakes IS 'matchday.minimum_intakes as it was when the run was submitted.';


CREATE VIEW matchday.run_priority_groups AS
 SELECT r.run_id,
    r.round,
    f.program,
    f."position",
    f.name,
    f.categories,
    f.order_by
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_priority_groups f USING (rule_set_id));


COMMENT ON VIEW matchday.run_priority_groups IS 'matchday.priority_groups as it was when the run was submitted.';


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


COMMENT ON VIEW matchday.run_program_preferences IS 'matchday.program_preferences as it was when the run was submitted.';


CREATE VIEW matchday.run_programs AS
 SELECT r.run_id,
    r.round,
    p.program,
    p.capacity
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_programs p USING (input_id));


COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it was when the run was submitted.';


CREATE VIEW matchday.run_rank_details AS
 SELECT r.run_id,
    r.round,
    f.applicant,
    f.program,
    f.rank,
    f.measures,
    f.measure_values
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_rank_details f USING (rule_set_id));


COMMENT ON VIEW matchday.run_rank_details IS 'matchday.rank_details as it was when the run was submitted.';


CREATE VIEW matchday.run_reserves AS
 SELECT r.run_id,
    r.round,
    f.program,
    f.category,
    f.seats,
    f.exclusive,
    f.on_top,
    f."position"
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_reserves f USING (rule_set_id));


COMMENT ON VIEW matchday.run_reserves IS 'matchday.reserves as it was when the run was submitted.';


CREATE VIEW matchday_private.frozen_season_rules AS
 SELECT frozen_rules.rule_set_id,
    frozen_rules.key AS time_zone,
    (NULLIF(frozen_rules.fields[2], ''::text))::time without time zone AS deadline_time,
    (NULLIF(frozen_rules.fields[3], ''::text))::boolean AS moves_need_consent,
    (NULLIF(frozen_rules.fields[4], ''::text))::boolean AS latecomers_last,
    (NULLIF(frozen_rules.fields[5], ''::text))::boolean AS decline_keeps_guarantee,
    (NULLIF(frozen_rules.fields[6], ''::text))::timestamp with time zone AS lists_close_at,
    (NULLIF(frozen_rules.fields[7], ''::text))::boolean AS twins_exceed_capacity
   FROM matchday_private.frozen_rules
  WHERE (frozen_rules.table_name = 'season_rules'::text);


CREATE VIEW matchday.run_season_rules AS
 SELECT r.run_id,
    r.round,
    f.time_zone,
    f.deadline_time,
    f.moves_need_consent,
    f.latecomers_last,
    f.decline_keeps_guarantee,
    f.lists_close_at,
    f.twins_exceed_capacity
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_season_rules f USING (rule_set_id));


COMMENT ON VIEW matchday.run_season_rules IS 'matchday.season_rules as it was when the run was submitted.';


CREATE VIEW matchday.run_shared_cap_programs AS
 SELECT r.run_id,
    r.round,
    f.program,
    f.cap
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_shared_cap_programs f USING (rule_set_id));


COMMENT ON VIEW matchday.run_shared_cap_programs IS 'matchday.shared_cap_programs as it was when the run was submitted.';


CREATE VIEW matchday.run_shared_caps AS
 SELECT r.run_id,
    r.round,
    f.cap,
    f.seats
   FROM (matchday_private.runs r
     JOIN matchday_private.frozen_shared_caps f USING (rule_set_id));


COMMENT ON VIEW matchday.run_shared_caps IS 'matchday.shared_caps as it was when the run was submitted.';


CREATE VIEW matchday_private.twins AS
 SELECT f.round,
    f.family,
    f.applicant,
    ( SELECT s.program
           FROM matchday_private.taken_seats s
          WHERE (((s.round = f.round) AND (s.applicant = f.applicant)) AND (s.state <> 'guaranteed'::text))
          ORDER BY (s.state = 'open'::text) DESC, s.given_at DESC
         LIMIT 1) AS program
   FROM matchday.families f
  WHERE f.together;


CREATE VIEW matchday.split_twins AS
 SELECT own.round,
    own.family,
    own.applicant,
    own.program,
    other.program AS waits_for
   FROM matchday_private.twins own,
    LATERAL ( SELECT DISTINCT t.program
           FROM matchday_private.twins t
          WHERE (((t.round = own.round) AND (t.family = own.family)) AND (t.applicant <> own.applicant))) other
  WHERE (EXISTS ( SELECT
           FROM matchday_private.live_waitlists w
          WHERE ((w.round = own.round) AND (w.applicant = own.applicant) AND (w.program = other.program))
         OFFSET 0));


COMMENT ON VIEW matchday.split_twins IS 'Each twin who still waits for a program at which another twin of the family has a place.';


COMMENT ON COLUMN matchday.split_twins.program IS 'Their own place; NULL if they have none.';


CREATE VIEW matchday.timeline AS
 SELECT events.round,
    events.applicant,
    events.at,
    events.event,
    events.program,
    events.recorded_by,
    events.note,
    events.login,
    events.offer_id,
    events.respond_by,
    events.passed_over,
    events.event_id,
    events.undoes,
    events.old_name,
    events.run_id
   FROM ( SELECT timeline.round,
            timeline.applicant,
            timeline.at,
            timeline.event,
            timeline.program,
            timeline.recorded_by,
            timeline.note,
            timeline.login,
            timeline.offer_id,
            timeline.respond_by,
            timeline.passed_over,
            timeline.event_id,
            timeline.undoes,
            timeline.old_name,
            NULL::bigint AS run_id
           FROM matchday_private.timeline
        UNION ALL
         SELECT live_offers.round,
            live_offers.applicant,
            live_offers.respond_by,
            'expired'::text,
            live_offers.program,
            NULL::text,
            NULL::text,
            NULL::text,
            live_offers.offer_id,
            live_offers.respond_by,
            NULL::text[],
            NULL::bigint,
            NULL::bigint,
            NULL::text,
            NULL::bigint
           FROM matchday_private.live_offers
          WHERE (live_offers.state = 'expired'::text)
        UNION ALL
         SELECT corrections.round,
            NULL::text,
            corrections.at,
            corrections.event,
            corrections.name,
            corrections.recorded_by,
            corrections.note,
            corrections.login,
            NULL::bigint,
            NULL::timestamp with time zone,
            NULL::text[],
            corrections.event_id,
            NULL::bigint,
            corrections.old_name,
                CASE
                    WHEN (corrections.event ~~ 'offers%'::text) THEN corrections.run_id
                    ELSE NULL::bigint
                END AS "case"
           FROM matchday_private.corrections
          WHERE (corrections.event ~~ ANY ('{offers%,program%}'::text[]))) events
  ORDER BY events.at, events.event_id, events.offer_id;


COMMENT ON VIEW matchday.timeline IS 'Every offer, answer and correction, in order. Only ever added to.';


COMMENT ON COLUMN matchday.timeline.event IS 'offered, offered_by_hand, extended, accepted, accepted_waiting, declined, expired, replaced, withdrawn, reinstated or left_list. By a correction: rescinded, undone, restored, reopened, recalled, closed or renamed. With no applicant: offers_recalled, offers_reopened, program_closed or program_renamed.';


COMMENT ON COLUMN matchday.timeline.recorded_by IS 'The role that called; for automatic offers, the one that turned them on; NULL for an expiry.';


COMMENT ON COLUMN matchday.timeline.passed_over IS 'For an offer by hand: the applicants on the waiting list whom the program ranks higher, in order.';


COMMENT ON COLUMN matchday.timeline.event_id IS 'NULL for an expiry, unless a correction has reversed it.';


COMMENT ON COLUMN matchday.timeline.undoes IS 'For the event undone: the event_id of the event that it took back.';


COMMENT ON COLUMN matchday.timeline.run_id IS 'For offers_recalled and offers_reopened: the run whose offers they were.';


CREATE VIEW matchday.waitlists AS
 SELECT r.run_id,
    w.program,
    w."position",
    w.applicant,
    w.rank AS program_rank,
    w.lottery_position
   FROM (matchday_private.runs r
     JOIN matchday_private.waitlists w USING (attempt_id))
  WHERE ((r.state = 'succeeded'::text) AND (w.reserve = ''::text));


COMMENT ON VIEW matchday.waitlists IS 'For each program, the applicants whom it ranks, who would rather be there and have not given it up, by rank and then lottery order.';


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


CREATE SEQUENCE matchday_private.attempt_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER TABLE matchday_private.hold_snapshots ALTER COLUMN snapshot_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.hold_snapshots_snapshot_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


ALTER TABLE matchday_private.inputs ALTER COLUMN input_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.inputs_input_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE VIEW matchday_private.offer_counts AS
 SELECT count(*) AS standing,
    count(*) FILTER (WHERE (current_places.state = 'open'::text)) AS open
   FROM matchday.current_places;


ALTER TABLE matchday_private.offers ALTER COLUMN offer_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.offers_offer_id_seq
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


ALTER TABLE matchday_private.rule_sets ALTER COLUMN rule_set_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.rule_sets_rule_set_id_seq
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


ALTER TABLE matchday_private.timeline ALTER COLUMN event_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME matchday_private.timeline_event_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE matchday_river.river_job (
    id bigint NOT NULL,
    state matchday_river.river_job_state DEFAULT 'available'::matchday_river.river_job_state NOT NULL,
    attempt smallint DEFAULT 0 NOT NULL,
    max_attempts smallint DEFAULT 25 NOT NULL,
    attempted_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finalized_at timestamp with time zone,
    scheduled_at timestamp with time zone DEFAULT now() NOT NULL,
    priority smallint DEFAULT 1 NOT NULL,
    args jsonb NOT NULL,
    attempted_by text[],
    errors jsonb[],
    kind text NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    queue text DEFAULT 'default'::text NOT NULL,
    tags character varying(255)[] DEFAULT '{}'::character varying[] NOT NULL,
    unique_key bytea,
    unique_states bit(8),
    CONSTRAINT finalized_or_finalized_at_null CHECK ((((finalized_at IS NULL) AND (state <> ALL (ARRAY['cancelled'::matchday_river.river_job_state, 'completed'::matchday_river.river_job_state, 'discarded'::matchday_river.river_job_state]))) OR ((finalized_at IS NOT NULL) AND (state = ANY (ARRAY['cancelled'::matchday_river.river_job_state, 'completed'::matchday_river.river_job_state, 'discarded'::matchday_river.river_job_state]))))),
    CONSTRAINT kind_length CHECK (((char_length(kind) > 0) AND (char_length(kind) < 128))),
    CONSTRAINT max_attempts_is_positive CHECK ((max_attempts > 0)),
    CONSTRAINT priority_in_range CHECK (((priority >= 1) AND (priority <= 4))),
    CONSTRAINT queue_length CHECK (((char_length(queue) > 0) AND (char_length(queue) < 128)))
);


CREATE SEQUENCE matchday_river.river_job_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE matchday_river.river_job_id_seq OWNED BY matchday_river.river_job.id;


CREATE UNLOGGED TABLE matchday_river.river_leader (
    elected_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    leader_id text NOT NULL,
    name text DEFAULT 'default'::text NOT NULL,
    CONSTRAINT leader_id_length CHECK (((char_length(leader_id) > 0) AND (char_length(leader_id) < 128))),
    CONSTRAINT name_length CHECK ((name = 'default'::text))
);


CREATE TABLE matchday_river.river_migration (
    line text NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT line_length CHECK (((char_length(line) > 0) AND (char_length(line) < 128))),
    CONSTRAINT version_gte_1 CHECK ((version >= 1))
);


CREATE TABLE matchday_river.river_notification (
    id bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (((length(topic) > 0) AND (length(topic) < 128)))
);


CREATE SEQUENCE matchday_river.river_notification_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE matchday_river.river_notification_id_seq OWNED BY matchday_river.river_notification.id;


CREATE TABLE matchday_river.river_queue (
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    paused_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);


ALTER TABLE ONLY matchday_river.river_job ALTER COLUMN id SET DEFAULT nextval('matchday_river.river_job_id_seq'::regclass);


ALTER TABLE ONLY matchday_river.river_notification ALTER COLUMN id SET DEFAULT nextval('matchday_river.river_notification_id_seq'::regclass);


COPY matchday.applicant_categories (round, applicant, category, program) FROM stdin;
winter	v	near	\N
winter	w	near	\N
r	f	near	Z
r	d	near	\N
r	c	sibling	\N
r	bea	sibling	\N
\.


COPY matchday.applicant_details (round, applicant, detail, value, "position") FROM stdin;
r	g	Form	7b	0
\.


COPY matchday.applicant_measures (round, applicant, measure, value, program) FROM stdin;
schools	kim	distance	900	\N
schools	kit	distance	900	Oak1
schools	tia	distance	250.5	\N
schools	tom	distance	250.5	\N
\.


COPY matchday.applicant_preferences (round, applicant, program, rank) FROM stdin;
autumn	a0	P14	1
autumn	a0	P11	1
autumn	a0	P4	2
autumn	a0	P18	2
autumn	a0	P12	3
autumn	a0	P13	3
autumn	a0	P7	3
autumn	a0	P9	4
autumn	a0	P5	5
autumn	a0	P16	5
autumn	a0	P17	6
autumn	a0	P19	7
autumn	a0	P8	8
autumn	a0	P10	9
autumn	a0	P1	10
autumn	a1	P11	1
autumn	a1	P18	2
autumn	a1	P3	3
autumn	a1	P2	3
autumn	a1	P10	3
autumn	a1	P19	3
autumn	a1	P8	4
autumn	a1	P1	4
autumn	a1	P15	4
autumn	a1	P13	5
autumn	a1	P0	6
autumn	a1	P6	7
autumn	a2	P18	1
autumn	a2	P16	2
autumn	a2	P17	2
autumn	a2	P13	2
autumn	a2	P19	3
autumn	a2	P9	3
autumn	a2	P3	4
autumn	a2	P8	5
autumn	a3	P12	1
autumn	a3	P16	1
autumn	a3	P19	1
autumn	a3	P6	1
autumn	a3	P13	2
autumn	a3	P4	2
autumn	a3	P14	2
autumn	a3	P7	2
autumn	a3	P5	3
autumn	a3	P18	3
autumn	a3	P15	4
autumn	a3	P9	5
autumn	a4	P19	1
autumn	a4	P8	2
autumn	a4	P17	2
autumn	a4	P9	2
autumn	a4	P12	3
autumn	a4	P16	4
autumn	a4	P15	4
autumn	a5	P8	1
autumn	a5	P17	2
autumn	a5	P11	2
autumn	a5	P7	2
autumn	a5	P12	3
autumn	a5	P16	4
autumn	a5	P18	5
autumn	a5	P9	5
autumn	a5	P13	5
autumn	a5	P3	6
autumn	a5	P6	6
autumn	a5	P19	6
autumn	a5	P14	7
autumn	a5	P4	7
autumn	a5	P5	8
autumn	a6	P9	1
autumn	a6	P7	1
autumn	a6	P18	1
autumn	a6	P13	2
autumn	a6	P19	2
autumn	a6	P5	3
autumn	a6	P11	4
autumn	a6	P14	4
autumn	a7	P6	1
autumn	a7	P5	2
autumn	a7	P9	3
autumn	a7	P8	3
autumn	a7	P12	4
autumn	a7	P19	4
autumn	a7	P14	4
autumn	a7	P15	4
autumn	a8	P18	1
autumn	a8	P19	1
autumn	a8	P13	1
autumn	a8	P4	1
autumn	a8	P6	2
autumn	a8	P14	3
autumn	a8	P5	4
autumn	a8	P12	4
autumn	a8	P15	4
autumn	a8	P9	4
autumn	a9	P19	1
autumn	a9	P15	2
autumn	a9	P5	3
autumn	a9	P14	4
autumn	a9	P7	4
autumn	a9	P8	4
autumn	a9	P2	5
autumn	a9	P16	6
autumn	a9	P18	6
autumn	a9	P4	6
autumn	a9	P13	7
autumn	a9	P11	8
autumn	a10	P13	1
autumn	a10	P19	2
autumn	a10	P6	2
autumn	a10	P15	2
autumn	a10	P10	3
autumn	a10	P11	4
autumn	a10	P3	5
autumn	a10	P17	6
autumn	a11	P16	1
autumn	a11	P12	1
autumn	a11	P17	1
autumn	a11	P7	2
autumn	a11	P10	3
autumn	a11	P11	4
autumn	a11	P4	4
autumn	a11	P15	5
autumn	a12	P15	1
autumn	a12	P5	2
autumn	a12	P19	2
autumn	a12	P7	3
autumn	a12	P17	4
autumn	a12	P10	5
autumn	a12	P3	6
autumn	a12	P18	6
autumn	a13	P10	1
autumn	a13	P15	1
autumn	a13	P12	1
autumn	a13	P16	2
autumn	a13	P14	2
autumn	a14	P13	1
autumn	a14	P17	2
autumn	a14	P18	3
autumn	a14	P14	3
autumn	a14	P10	4
autumn	a14	P19	5
autumn	a15	P6	1
autumn	a15	P16	1
autumn	a15	P15	2
autumn	a15	P0	3
autumn	a15	P17	4
autumn	a15	P8	4
autumn	a15	P18	4
autumn	a15	P4	5
autumn	a15	P19	5
autumn	a15	P11	6
autumn	a15	P14	6
autumn	a15	P3	6
autumn	a15	P13	6
autumn	a15	P12	7
autumn	a16	P18	1
autumn	a16	P10	2
autumn	a16	P14	2
autumn	a16	P5	3
autumn	a16	P19	3
autumn	a16	P17	4
autumn	a16	P12	5
autumn	a16	P7	5
autumn	a16	P15	6
autumn	a16	P8	7
autumn	a17	P11	1
autumn	a17	P17	2
autumn	a17	P9	2
autumn	a17	P12	3
autumn	a17	P7	4
autumn	a17	P16	5
autumn	a18	P9	1
autumn	a18	P13	2
autumn	a18	P5	2
autumn	a18	P17	2
autumn	a18	P15	2
autumn	a18	P11	3
autumn	a18	P14	3
autumn	a18	P18	3
autumn	a18	P7	3
autumn	a18	P3	4
autumn	a18	P4	5
autumn	a18	P6	5
autumn	a19	P2	1
autumn	a19	P19	1
autumn	a19	P13	1
autumn	a19	P1	1
autumn	a19	P9	2
autumn	a19	P18	2
autumn	a19	P6	2
autumn	a19	P15	2
spring	zoë	Oak	1
spring	zoë	Elm	2
spring	ali	Oak	1
spring	bo	Oak	1
spring	bo	Ash	2
schools	kim	Oak2	1
schools	kit	Oak1	1
schools	tia	Oak1	1
schools	tia	Elm	2
schools	tom	Oak1	1
schools	tom	Elm	2
projects	p	A	1
projects	p	B	2
projects	q	A	1
projects	q	B	2
projects	s	C	1
projects	s	A	2
winter	a	X	1
winter	a	Y	2
winter	b	X	1
winter	t	Z	1
winter	u	Z	1
winter	v	W	1
winter	w	W	1
r	a	X	1
r	c	Z	2
r	e	X	1
r	f	Z	1
r	h	X	1
r	bea	X	1
r	bea	Yew	2
r	c	Yew	1
r	d	Yew	1
\.


COPY matchday.applicants (round, applicant, lottery_number) FROM stdin;
autumn	a0	\N
autumn	a1	\N
autumn	a2	\N
autumn	a3	\N
autumn	a4	\N
autumn	a5	\N
autumn	a6	\N
autumn	a7	\N
autumn	a8	\N
autumn	a9	\N
autumn	a10	\N
autumn	a11	\N
autumn	a12	\N
autumn	a13	\N
autumn	a14	\N
autumn	a15	\N
autumn	a16	\N
autumn	a17	\N
autumn	a18	\N
autumn	a19	\N
spring	zoë	61.0000000000000000
spring	ali	48.5000000000000000
spring	bo	49.0000000000000000
schools	kim	\N
schools	kit	\N
schools	tia	\N
schools	tom	\N
projects	p	\N
projects	q	\N
projects	s	\N
winter	a	\N
winter	b	\N
winter	t	\N
winter	u	\N
winter	v	\N
winter	w	\N
r	a	97
r	c	99
r	d	100
r	e	101
r	f	102
r	h	104
r	bea	98
\.


COPY matchday.closed_programs (round, program) FROM stdin;
r	Z
\.


COPY matchday.families (round, applicant, family, together) FROM stdin;
schools	kim	K	f
schools	kit	K	f
schools	tia	T	t
schools	tom	T	t
winter	t	T	t
winter	u	T	t
\.


COPY matchday.guaranteed_reserves (round, applicant, category) FROM stdin;
r	g	\N
\.


COPY matchday.guaranteed_seats (round, applicant, program) FROM stdin;
r	g	Z
\.


COPY matchday.import_plans (round, plan) FROM stdin;
spring	# the plan of the last upload
\.


COPY matchday.institutions (round, program, institution, turn) FROM stdin;
schools	Oak2	Oak	0
schools	Oak1	Oak	1
schools	Elm	\N	1
\.


COPY matchday.measures (round, measure, unit, higher_is_better) FROM stdin;
schools	distance	metres	f
\.


COPY matchday.minimum_intakes (round, program, minimum) FROM stdin;
projects	C	2
\.


COPY matchday.priority_groups (round, program, "position", name, categories, order_by) FROM stdin;
schools	\N	1	Siblings	{sibling_placed}	{distance}
schools	\N	2	Others	{}	{distance}
\.


COPY matchday.program_preferences (round, program, applicant, rank) FROM stdin;
autumn	P0	a1	1
autumn	P0	a15	1
autumn	P1	a0	1
autumn	P1	a19	1
autumn	P1	a1	1
autumn	P2	a9	1
autumn	P2	a1	1
autumn	P2	a19	1
autumn	P3	a18	1
autumn	P3	a2	1
autumn	P3	a10	1
autumn	P3	a1	1
autumn	P3	a5	2
autumn	P3	a12	2
autumn	P3	a15	2
autumn	P4	a9	1
autumn	P4	a18	1
autumn	P4	a8	1
autumn	P4	a0	1
autumn	P4	a3	2
autumn	P4	a5	2
autumn	P4	a11	2
autumn	P4	a15	2
autumn	P5	a9	1
autumn	P5	a6	1
autumn	P5	a8	1
autumn	P5	a0	1
autumn	P5	a18	2
autumn	P5	a7	2
autumn	P5	a16	2
autumn	P5	a3	2
autumn	P5	a12	3
autumn	P5	a5	3
autumn	P6	a8	1
autumn	P6	a7	1
autumn	P6	a10	1
autumn	P6	a18	1
autumn	P6	a1	2
autumn	P6	a5	2
autumn	P6	a3	2
autumn	P6	a15	2
autumn	P6	a19	3
autumn	P7	a9	1
autumn	P7	a0	1
autumn	P7	a18	1
autumn	P7	a12	1
autumn	P7	a6	2
autumn	P7	a11	2
autumn	P7	a16	2
autumn	P7	a5	2
autumn	P7	a17	3
autumn	P7	a3	3
autumn	P8	a9	1
autumn	P8	a2	1
autumn	P8	a0	1
autumn	P8	a1	1
autumn	P8	a7	2
autumn	P8	a4	2
autumn	P8	a15	2
autumn	P8	a5	2
autumn	P8	a16	3
autumn	P9	a18	1
autumn	P9	a2	1
autumn	P9	a0	1
autumn	P9	a7	1
autumn	P9	a8	2
autumn	P9	a19	2
autumn	P9	a3	2
autumn	P9	a5	2
autumn	P9	a17	3
autumn	P9	a6	3
autumn	P9	a4	3
autumn	P10	a0	1
autumn	P10	a10	1
autumn	P10	a13	1
autumn	P10	a14	1
autumn	P10	a1	2
autumn	P10	a11	2
autumn	P10	a12	2
autumn	P10	a16	2
autumn	P11	a0	1
autumn	P11	a9	1
autumn	P11	a18	1
autumn	P11	a10	1
autumn	P11	a6	2
autumn	P11	a11	2
autumn	P11	a5	2
autumn	P11	a17	2
autumn	P11	a1	3
autumn	P11	a15	3
autumn	P12	a0	1
autumn	P12	a8	1
autumn	P12	a13	1
autumn	P12	a5	1
autumn	P12	a7	2
autumn	P12	a3	2
autumn	P12	a11	2
autumn	P12	a16	2
autumn	P12	a4	3
autumn	P12	a15	3
autumn	P12	a17	3
autumn	P13	a9	1
autumn	P13	a2	1
autumn	P13	a18	1
autumn	P13	a10	1
autumn	P13	a0	2
autumn	P13	a14	2
autumn	P13	a8	2
autumn	P13	a1	2
autumn	P13	a5	3
autumn	P13	a19	3
autumn	P13	a15	3
autumn	P13	a6	3
autumn	P13	a3	4
autumn	P14	a0	1
autumn	P14	a8	1
autumn	P14	a9	1
autumn	P14	a14	1
autumn	P14	a18	2
autumn	P14	a7	2
autumn	P14	a13	2
autumn	P14	a5	2
autumn	P14	a3	3
autumn	P14	a6	3
autumn	P14	a16	3
autumn	P14	a15	3
autumn	P15	a8	1
autumn	P15	a13	1
autumn	P15	a18	1
autumn	P15	a7	1
autumn	P15	a9	2
autumn	P15	a1	2
autumn	P15	a10	2
autumn	P15	a11	2
autumn	P15	a12	3
autumn	P15	a3	3
autumn	P15	a16	3
autumn	P15	a19	3
autumn	P15	a4	4
autumn	P15	a15	4
autumn	P16	a9	1
autumn	P16	a2	1
autumn	P16	a0	1
autumn	P16	a5	1
autumn	P16	a13	2
autumn	P16	a11	2
autumn	P16	a17	2
autumn	P16	a15	2
autumn	P16	a3	3
autumn	P16	a4	3
autumn	P17	a10	1
autumn	P17	a18	1
autumn	P17	a0	1
autumn	P17	a2	1
autumn	P17	a11	2
autumn	P17	a14	2
autumn	P17	a12	2
autumn	P17	a15	2
autumn	P17	a5	3
autumn	P17	a16	3
autumn	P17	a4	3
autumn	P17	a17	3
autumn	P18	a9	1
autumn	P18	a0	1
autumn	P18	a14	1
autumn	P18	a8	1
autumn	P18	a2	2
autumn	P18	a18	2
autumn	P18	a12	2
autumn	P18	a1	2
autumn	P18	a3	3
autumn	P18	a5	3
autumn	P18	a6	3
autumn	P18	a19	3
autumn	P18	a15	4
autumn	P18	a16	4
autumn	P19	a2	1
autumn	P19	a0	1
autumn	P19	a8	1
autumn	P19	a1	1
autumn	P19	a9	2
autumn	P19	a10	2
autumn	P19	a7	2
autumn	P19	a6	2
autumn	P19	a12	3
autumn	P19	a16	3
autumn	P19	a14	3
autumn	P19	a19	3
autumn	P19	a3	4
autumn	P19	a4	4
autumn	P19	a5	4
autumn	P19	a15	4
spring	Oak	zoë	1.25
spring	Oak	ali	1.25
spring	Oak	bo	2.50
spring	Elm	zoë	1.25
spring	Ash	bo	1.25
projects	A	p	1
projects	A	q	2
projects	A	s	3
projects	B	p	1
projects	B	q	2
projects	C	s	1
winter	W	v	1
winter	W	w	2
winter	X	b	1
winter	X	a	2
winter	Y	a	1
winter	Z	t	1
winter	Z	u	2
r	X	a	1
r	X	e	3
r	X	h	4
r	Z	c	1
r	Z	f	2
r	X	bea	2
r	Yew	bea	1
r	Yew	c	2
r	Yew	d	3
\.


COPY matchday.programs (round, program, capacity) FROM stdin;
autumn	P0	1
autumn	P1	1
autumn	P2	1
autumn	P3	1
autumn	P4	1
autumn	P5	1
autumn	P6	1
autumn	P7	1
autumn	P8	1
autumn	P9	1
autumn	P10	1
autumn	P11	1
autumn	P12	1
autumn	P13	1
autumn	P14	1
autumn	P15	1
autumn	P16	1
autumn	P17	1
autumn	P18	1
autumn	P19	1
spring	Elm	2
spring	Ash	0
schools	Oak1	1
schools	Oak2	1
schools	Elm	1
projects	A	2
projects	B	2
projects	C	3
winter	W	1
winter	X	1
winter	Y	1
winter	Z	1
r	X	1
r	Z	2
r	Yew	1
spring	Oak	2
\.


COPY matchday.rank_details (round, applicant, program, rank, measures, measure_values) FROM stdin;
spring	bo	Oak	2.5	{Band,Mark}	{2,71}
\.


COPY matchday.rank_units (round, program, measure, unit, higher_is_better, unranked_at) FROM stdin;
r	\N	distance	km	f	\N
\.


COPY matchday.reserves (round, program, category, seats, exclusive, on_top, "position") FROM stdin;
winter	W	near	1	f	f	0
r	Z	near	1	t	t	2
r	Yew	sibling	1	f	f	0
\.


COPY matchday.rounds (round, seed) FROM stdin;
autumn	test
spring	test
schools	test
projects	test
winter	test
r	test
\.


COPY matchday.season_rules (round, time_zone, deadline_time, moves_need_consent, latecomers_last, decline_keeps_guarantee, lists_close_at, twins_exceed_capacity) FROM stdin;
winter	Europe/Berlin	17:00:00	t	t	t	2999-01-01 00:00:00+00	t
\.


COPY matchday.shared_cap_programs (round, program, cap) FROM stdin;
projects	A	Dr Smith
projects	B	Dr Smith
\.


COPY matchday.shared_caps (round, cap, seats) FROM stdin;
projects	Dr Smith	2
\.


COPY matchday_private.applicant_states (round, applicant, withdrawn_at, given_up, forfeited) FROM stdin;
winter	a	\N	{}	{}
winter	b	2026-12-24 17:33:16.735419+00	{}	{}
r	e	\N	{}	{}
r	h	\N	{X}	{}
r	a	\N	{}	{}
r	g	\N	{Z}	{Z}
r	f	\N	{}	{}
r	d	\N	{}	{}
r	c	\N	{}	{}
r	bea	\N	{}	{}
\.


COPY matchday_private.applied_migrations (version) FROM stdin;
1
2
3
4
5
6
7
8
9
10
11
12
13
14
\.


COPY matchday_private.applied_routines (only_row, revision, checksum, definitions) FROM stdin;
t	18	8198c0102682e57d2a09cbe28a9237a3eb24bd91f5fe1b78489b3fb557516435	8c5409186e721863c47ffc944ecf5915d03477cef14fbb4aa6fb7ea840d446dc
\.


COPY matchday_private.automatic_offers (round, respond_within, enabled_by, login) FROM stdin;
r	7 days	postgres	postgres
\.


COPY matchday_private.closures (attempt_id, step, placed, minimum, program) FROM stdin;
6	1	1	2	C
\.


COPY matchday_private.corrections (event_id, at, run_id, round, event, name, old_name, recorded_by, login, note) FROM stdin;
28	2026-12-24 17:33:19.602463+00	10	r	offers_reopened	\N	\N	postgres	postgres	Letter lost
30	2026-12-24 17:33:19.634518+00	11	r	undone	d	\N	postgres	postgres	Wrong child
32	2026-12-24 17:33:19.637167+00	11	r	rescinded	c	\N	postgres	postgres	False address
34	2026-12-24 17:33:19.79412+00	11	r	applicant_renamed	bea	b	postgres	postgres	Spelling
35	2026-12-24 17:33:19.969634+00	11	r	program_renamed	Yew	Y	postgres	postgres	Full name
37	2026-12-24 17:33:20.102855+00	11	r	program_closed	Z	\N	postgres	postgres	Flood
40	2026-12-24 17:33:21.336123+00	12	r	offers_recalled	\N	\N	postgres	postgres	Too soon
\.


COPY matchday_private.departures (round, program, reserve, "position") FROM stdin;
r	X		2
r	X		1
\.


COPY matchday_private.edits (round, mark) FROM stdin;
autumn	22575263475450638625915936094722321633
autumn	-33989163420686885523362087518768982859
autumn	-121125858533786328640530181940533970110
autumn	-96401313552674417915229927542857583039
spring	-66335306621378395055989075183364197220
spring	53830309941960547400983365938006640344
spring	141005193483755799058466843143605351590
spring	-157142511470333618331446834043311123580
spring	-90817024478203520329988351510916151639
spring	109588638202382978560141791986469012041
spring	-151085863191783872457675168062050129809
spring	48334087747646777317798071715011479416
spring	144074213129130096810198838071758730460
schools	-84275009200732190418998805111469278986
schools	53056431555279955720210299871262597066
schools	-56679914750319550730443441274773988422
schools	-147054324402882188626778465015918049968
schools	33806069788614159790262148657253978661
schools	162059338486089892398451832687234690950
schools	166331532684219106250117921479852327768
schools	12130732716644771312313018014072028317
projects	-110414649279351558100588326434625783854
projects	86378660284070494797096076722820167
projects	-37537692778122520106764851624268149462
projects	-4417321150622898384565282538474509569
projects	-32718473869120944270293574007010490191
projects	-22142606388833312006809183101933771978
projects	40102494430179498029171400331579930048
winter	-21659882084011187477984675299469632765
winter	75398775586022377591047133258551160402
winter	41007178868027188553304236742033749299
winter	-82398163731048949110708530978447975921
winter	-24747143390234397261934112314399489948
winter	66923192608420208886400843498940402151
winter	157906895022526684292803556225393824318
winter	-118937955390954882253319153650229097715
r	54484262110205198845717263376850534508
r	-122225535166306131854222279205760654997
r	25596529944362027371187070211747353107
r	121530617216402401588433007555300868491
r	-101119068006959134043293088475051831748
r	-72487534044197462833155251030577665618
r	-13137836030933385772787757204449639256
r	6010559885956682236235053160628850702
r	29149082244559429268620098212204639120
r	88945741977953676905638708044131492032
r	33619800736136710936685624427233789073
r	-19893018684670665380310043638727586801
r	30974576542345852706353804520832169048
r	68367981382676434801688748224323062533
r	-165062720436056930316439969966506847488
r	-48017453500899641810625108606093643139
r	51130237956538122478986263148918104278
r	-91548811244458549654663652100596462696
r	115302091930577144415639656173321186814
r	49877638789029729430678657151062053672
r	-83246316692431375424705354358069954175
r	-22922031496406965248658323939113224042
r	35341337310746285227222791879178739526
r	66617434155539654285567505049658064476
r	80933238595819486161439210132541200093
r	135964199260001862958854524201383161564
r	131262690167481045791860398186367940787
r	-113257993125330776054596402438752373160
spring	-37886492577565934235904772625289873334
spring	160583418635679020811310324625614145226
\.


COPY matchday_private.erasures (erased_at, erased_by, action, round, older_than, run_ids, login) FROM stdin;
2026-12-24 17:33:04.914669+00	postgres	delete_round	erased	\N	{}	postgres
\.


COPY matchday_private.frozen_applicants (input_id, applicant, lottery_number, programs, ranks) FROM stdin;
1	a0	\N	{P1,P10,P11,P12,P13,P14,P16,P17,P18,P19,P4,P5,P7,P8,P9}	{10,9,1,3,3,1,5,6,2,7,2,5,3,8,4}
1	a1	\N	{P0,P1,P10,P11,P13,P15,P18,P19,P2,P3,P6,P8}	{6,4,3,1,5,4,2,3,3,3,7,4}
1	a10	\N	{P10,P11,P13,P15,P17,P19,P3,P6}	{3,4,1,2,6,2,5,2}
1	a11	\N	{P10,P11,P12,P15,P16,P17,P4,P7}	{3,4,1,5,1,1,4,2}
1	a12	\N	{P10,P15,P17,P18,P19,P3,P5,P7}	{5,1,4,6,2,6,2,3}
1	a13	\N	{P10,P12,P14,P15,P16}	{1,1,2,1,2}
1	a14	\N	{P10,P13,P14,P17,P18,P19}	{4,1,3,2,3,5}
1	a15	\N	{P0,P11,P12,P13,P14,P15,P16,P17,P18,P19,P3,P4,P6,P8}	{3,6,7,6,6,2,1,4,4,5,6,5,1,4}
1	a16	\N	{P10,P12,P14,P15,P17,P18,P19,P5,P7,P8}	{2,5,2,6,4,1,3,3,5,7}
1	a17	\N	{P11,P12,P16,P17,P7,P9}	{1,3,5,2,4,2}
1	a18	\N	{P11,P13,P14,P15,P17,P18,P3,P4,P5,P6,P7,P9}	{3,2,3,2,2,3,4,5,2,5,3,1}
1	a19	\N	{P1,P13,P15,P18,P19,P2,P6,P9}	{1,1,2,2,1,1,2,2}
1	a2	\N	{P13,P16,P17,P18,P19,P3,P8,P9}	{2,2,2,1,3,4,5,3}
1	a3	\N	{P12,P13,P14,P15,P16,P18,P19,P4,P5,P6,P7,P9}	{1,2,2,4,1,3,1,2,3,1,2,5}
1	a4	\N	{P12,P15,P16,P17,P19,P8,P9}	{3,4,4,2,1,2,2}
1	a5	\N	{P11,P12,P13,P14,P16,P17,P18,P19,P3,P4,P5,P6,P7,P8,P9}	{2,3,5,7,4,2,5,6,6,7,8,6,2,1,5}
1	a6	\N	{P11,P13,P14,P18,P19,P5,P7,P9}	{4,2,4,1,2,3,1,1}
1	a7	\N	{P12,P14,P15,P19,P5,P6,P8,P9}	{4,4,4,4,2,1,3,3}
1	a8	\N	{P12,P13,P14,P15,P18,P19,P4,P5,P6,P9}	{4,1,3,4,1,1,1,4,2,4}
1	a9	\N	{P11,P13,P14,P15,P16,P18,P19,P2,P4,P5,P7,P8}	{8,7,4,2,6,6,1,5,6,3,4,4}
2	ali	48.5000000000000000	{Oak}	{1}
2	bo	49.0000000000000000	{Ash,Oak}	{2,1}
2	zoë	61.0000000000000000	{Elm,Oak}	{2,1}
3	kim	\N	{Oak2}	{1}
3	kit	\N	{Oak1}	{1}
3	tia	\N	{Elm,Oak1}	{2,1}
3	tom	\N	{Elm,Oak1}	{2,1}
4	p	\N	{A,B}	{1,2}
4	q	\N	{A,B}	{1,2}
4	s	\N	{A,C}	{2,1}
6	a	\N	{X,Y}	{1,2}
6	b	\N	{X}	{1}
6	t	\N	{Z}	{1}
6	u	\N	{Z}	{1}
6	v	\N	{W}	{1}
6	w	\N	{W}	{1}
7	a	5	{X,Y}	{1,2}
7	b	2	{X}	{1}
7	t	4	{Z}	{1}
7	u	3	{Z}	{1}
7	v	6	{W}	{1}
7	w	1	{W}	{1}
8	a	97	{X}	{1}
8	b	98	{X,Y}	{1,2}
8	c	99	{Y,Z}	{1,2}
8	d	100	{Y}	{1}
8	e	101	{X}	{1}
8	f	102	{Z}	{1}
8	h	104	{X}	{1}
8	g	\N	{}	{}
9	a	97	{X}	{1}
9	bea	98	{X,Yew}	{1,2}
9	c	99	{Yew,Z}	{1,2}
9	d	100	{Yew}	{1}
9	e	101	{X}	{1}
9	f	102	{Z}	{1}
9	h	104	{X}	{1}
9	g	\N	{}	{}
10	ali	48.5000000000000000	{Oak}	{1}
10	bo	49.0000000000000000	{Ash,Oak}	{2,1}
10	zoë	61.0000000000000000	{Elm,Oak}	{2,1}
\.


COPY matchday_private.frozen_programs (input_id, capacity, program, applicants, ranks) FROM stdin;
1	1	P0	{a1,a15}	{1,1}
1	1	P1	{a0,a1,a19}	{1,1,1}
1	1	P10	{a0,a1,a10,a11,a12,a13,a14,a16}	{1,2,1,2,2,1,1,2}
1	1	P11	{a0,a1,a10,a11,a15,a17,a18,a5,a6,a9}	{1,3,1,2,3,2,1,2,2,1}
1	1	P12	{a0,a11,a13,a15,a16,a17,a3,a4,a5,a7,a8}	{1,2,1,3,2,3,2,3,1,2,1}
1	1	P13	{a0,a1,a10,a14,a15,a18,a19,a2,a3,a5,a6,a8,a9}	{2,2,1,2,3,1,3,1,4,3,3,2,1}
1	1	P14	{a0,a13,a14,a15,a16,a18,a3,a5,a6,a7,a8,a9}	{1,2,1,3,3,2,3,2,3,2,1,1}
1	1	P15	{a1,a10,a11,a12,a13,a15,a16,a18,a19,a3,a4,a7,a8,a9}	{2,2,2,3,1,4,3,1,3,3,4,1,1,2}
1	1	P16	{a0,a11,a13,a15,a17,a2,a3,a4,a5,a9}	{1,2,2,2,2,1,3,3,1,1}
1	1	P17	{a0,a10,a11,a12,a14,a15,a16,a17,a18,a2,a4,a5}	{1,1,2,2,2,2,3,3,1,1,3,3}
1	1	P18	{a0,a1,a12,a14,a15,a16,a18,a19,a2,a3,a5,a6,a8,a9}	{1,2,2,1,4,4,2,3,2,3,3,3,1,1}
1	1	P19	{a0,a1,a10,a12,a14,a15,a16,a19,a2,a3,a4,a5,a6,a7,a8,a9}	{1,1,2,3,3,4,3,3,1,4,4,4,2,2,1,2}
1	1	P2	{a1,a19,a9}	{1,1,1}
1	1	P3	{a1,a10,a12,a15,a18,a2,a5}	{1,1,2,2,1,1,2}
1	1	P4	{a0,a11,a15,a18,a3,a5,a8,a9}	{1,2,2,1,2,2,1,1}
1	1	P5	{a0,a12,a16,a18,a3,a5,a6,a7,a8,a9}	{1,3,2,2,2,3,1,2,1,1}
1	1	P6	{a1,a10,a15,a18,a19,a3,a5,a7,a8}	{2,1,2,1,3,2,2,1,1}
1	1	P7	{a0,a11,a12,a16,a17,a18,a3,a5,a6,a9}	{1,2,1,2,3,1,3,2,2,1}
1	1	P8	{a0,a1,a15,a16,a2,a4,a5,a7,a9}	{1,1,2,3,1,2,2,2,1}
1	1	P9	{a0,a17,a18,a19,a2,a3,a4,a5,a6,a7,a8}	{1,3,1,2,1,2,3,2,3,1,2}
2	0	Ash	{bo}	{1.25}
2	2	Elm	{zoë}	{1.25}
2	1	Oak	{ali,bo,zoë}	{1.25,2.50,1.25}
3	1	Elm	{}	{}
3	1	Oak1	{}	{}
3	1	Oak2	{}	{}
4	2	A	{p,q,s}	{1,2,3}
4	2	B	{p,q}	{1,2}
4	3	C	{s}	{1}
6	1	W	{v,w}	{1,2}
6	1	X	{a,b}	{2,1}
6	1	Y	{a}	{1}
6	1	Z	{t,u}	{1,2}
7	1	W	{v,w}	{1,2}
7	1	X	{a,b}	{2,1}
7	1	Y	{a}	{1}
7	1	Z	{t,u}	{1,2}
8	1	X	{a,b,e,h}	{1,2,3,4}
8	1	Y	{b,c,d}	{1,2,3}
8	2	Z	{c,f}	{1,2}
9	1	X	{a,bea,e,h}	{1,2,3,4}
9	1	Yew	{bea,c,d}	{1,2,3}
9	2	Z	{c,f}	{1,2}
10	0	Ash	{bo}	{1.25}
10	2	Elm	{zoë}	{1.25}
10	2	Oak	{ali,bo,zoë}	{1.25,2.50,1.25}
\.


COPY matchday_private.frozen_rules (rule_set_id, table_name, fields) FROM stdin;
1	rank_details	{bo,Oak,2.5,"{Band,Mark}","{2,71}"}
2	priority_groups	{"",1,Siblings,"{sibling_placed}","{distance}"}
2	priority_groups	{"",2,Others,"{}","{distance}"}
2	measures	{distance,metres,false}
2	families	{kim,K,false}
2	families	{kit,K,false}
2	families	{tia,T,true}
2	families	{tom,T,true}
2	institutions	{Elm,"",1}
2	institutions	{Oak1,Oak,1}
2	institutions	{Oak2,Oak,0}
2	applicant_measures	{kim,distance,"{900}","{\\"\\"}"}
2	applicant_measures	{kit,distance,"{900}","{Oak1}"}
2	applicant_measures	{tia,distance,"{250.5}","{\\"\\"}"}
2	applicant_measures	{tom,distance,"{250.5}","{\\"\\"}"}
3	shared_caps	{"Dr Smith",2}
3	shared_cap_programs	{A,"Dr Smith"}
3	shared_cap_programs	{B,"Dr Smith"}
3	minimum_intakes	{C,2}
4	shared_caps	{"Dr Smith",2}
4	shared_cap_programs	{A,"Dr Smith"}
4	shared_cap_programs	{B,"Dr Smith"}
4	minimum_intakes	{C,2}
4	earlier_closures	{C,1,2}
5	reserves	{W,near,1,false,false,0}
5	applicant_categories	{v,near,""}
5	applicant_categories	{w,near,""}
5	families	{t,T,true}
5	families	{u,T,true}
5	season_rules	{Europe/Berlin,17:00:00,true,true,true,"2999-01-01 00:00:00+00",true}
7	reserves	{Y,sibling,1,false,false,0}
7	reserves	{Z,near,1,true,true,2}
7	applicant_categories	{b,sibling,""}
7	applicant_categories	{c,sibling,""}
7	applicant_categories	{d,near,""}
7	applicant_categories	{f,near,Z}
8	reserves	{Yew,sibling,1,false,false,0}
8	reserves	{Z,near,1,true,true,2}
8	applicant_categories	{bea,sibling,""}
8	applicant_categories	{c,sibling,""}
8	applicant_categories	{d,near,""}
8	applicant_categories	{f,near,Z}
8	closed_programs	{Z}
\.


COPY matchday_private.hold_changes (snapshot_id, accepted, withdrawn, applicant, held, reserve, guaranteed, given_up, retained, retained_reserve) FROM stdin;
2	f	f	u	Z	\N	\N	\N	\N	\N
2	f	f	a	Y	\N	\N	\N	Y	\N
2	f	t	b	\N	\N	\N	\N	\N	\N
3	f	f	g	Z	\N	Z	\N	\N	\N
4	f	f	a	\N	\N	\N	{X}	\N	\N
4	f	t	d	\N	\N	\N	\N	\N	\N
4	f	f	g	Z	\N	Z	\N	\N	\N
5	f	f	e	X	\N	\N	\N	\N	\N
5	t	f	bea	X	\N	\N	\N	\N	\N
5	f	f	g	\N	\N	Z	{Z}	\N	\N
5	f	f	h	\N	\N	\N	{X}	\N	\N
5	f	f	c	\N	\N	\N	\N	\N	\N
5	f	f	f	\N	\N	\N	\N	\N	\N
5	f	f	b	\N	\N	\N	\N	\N	\N
\.


COPY matchday_private.hold_snapshots (snapshot_id, round, holds_hash, holders, base_id) FROM stdin;
1	projects	204dc4d4a355bf01a1e06c145e8d505c05ceb882048b55a931b41b08dc117ffe	2	6
2	winter	555ef4422f5cfa9847c37b62e8732826c74abc06de7e8c312ce25296a8f186c7	4	8
3	r	c792d12ea7e042dc2b16142e08d6b8625df1c0e8259cd9bb20087556fdae40b9	1	\N
4	r	382c6d582ee0d5d0d8790913f6393da76ebe58badf8cf2bad062f9ca750194ee	3	10
5	r	531ad3c6fe5bc1bc534665a61a082fd687dc3c7a5751cb1c40baddf42451b207	2	11
\.


COPY matchday_private.inputs (input_id, round, input_hash, applicants, programs, seats, entries) FROM stdin;
1	autumn	01b10d2d20164d9cb4474512f7e52b83d3583703e7c9c16e9807ddd78f76f51c	20	20	20	192
2	spring	a4e5f9b73f7d1c245e0444a577f9debba7436dcb8fd4e3767dadd844c1073242	3	3	3	5
3	schools	67dfca807ac28c265dcbcbba917c1951a13e0b7e1ed10b25a5b5fea8477cadd1	4	3	3	6
4	projects	17884cf77cc42cd0671557b36c405fdcca33a5c4a5cbab01b7d652d10984b436	3	3	7	6
6	winter	904982632d3509bac4d0c5addd3105254644a73e004e3fc166321a2e576517a7	6	4	4	7
7	winter	1a70312d362b602ae00a2de9d0e33ab9cff22ccbe8a5e49d24e0e974ecf8f295	6	4	4	7
8	r	76f3835b738544fb56b4c1670613547faf51a399d1bd746261c7dac1c2f55072	8	3	4	9
9	r	d43573c058d25c9f44922805094554d5e9965921cd35bc9d26c0ed2345417490	8	3	4	9
10	spring	df3a0426494e786d7c1183af0b5f4dddddf5ccbc4f6c3f6ed18b5b872fa69cae	3	3	4	5
\.


COPY matchday_private.moves (attempt_id, applicant, stage, from_program, to_program) FROM stdin;
3	a0	search	P14	P11
3	a1	search	P3	P2
3	a10	search	P6	P3
3	a12	improvement	P7	P5
3	a14	improvement	P14	P18
3	a14	search	P18	P14
3	a15	search	P16	P0
3	a16	improvement	P5	P14
3	a16	search	\N	P5
3	a17	search	P11	P16
3	a3	improvement	P4	P12
3	a3	search	\N	P4
3	a5	improvement	P12	P7
3	a6	search	P5	P19
3	a7	search	P15	P6
3	a8	improvement	P18	P4
3	a8	search	P4	P18
3	a9	search	P19	P15
\.


COPY matchday_private.offered_runs (run_id, round) FROM stdin;
6	projects
7	projects
8	winter
9	winter
10	r
11	r
\.


COPY matchday_private.offers (offer_id, run_id, offered_at, respond_by, changed_at, round, applicant, program, reserve, state, gave_up, is_move, joins_twin, is_set_aside, former_state, former_changed_at, replaced_by, restored_at) FROM stdin;
1	6	2026-12-24 17:33:09.285927+00	\N	2026-12-24 17:33:09.285927+00	projects	p	A	\N	open	\N	f	f	f	\N	\N	\N	\N
2	6	2026-12-24 17:33:09.285927+00	\N	2026-12-24 17:33:09.285927+00	projects	q	A	\N	open	\N	f	f	f	\N	\N	\N	\N
5	8	2026-12-24 17:33:16.49251+00	\N	2026-12-24 17:33:16.49251+00	winter	t	Z	\N	open	\N	f	f	f	\N	\N	\N	\N
6	8	2026-12-24 17:33:16.49251+00	\N	2026-12-24 17:33:16.49251+00	winter	v	W	near	open	\N	f	f	f	\N	\N	\N	\N
7	8	2026-12-24 17:33:16.509213+00	\N	2026-12-24 17:33:16.509213+00	winter	u	Z	\N	open	\N	f	t	f	\N	\N	\N	\N
3	8	2026-12-24 17:33:16.49251+00	\N	2026-12-24 17:33:16.672176+00	winter	a	Y	\N	accepted_waiting	\N	f	f	f	\N	\N	\N	\N
4	8	2026-12-24 17:33:16.49251+00	\N	2026-12-24 17:33:16.735562+00	winter	b	X	\N	withdrawn	\N	f	f	f	\N	\N	\N	\N
8	9	2026-12-24 17:33:18.307477+00	\N	2026-12-24 17:33:18.307477+00	winter	a	X	\N	open	\N	t	f	f	\N	\N	\N	\N
9	10	2026-12-24 17:33:18.691449+00	\N	2026-12-24 17:33:18.763087+00	r	a	X	\N	declined	{X}	f	f	f	\N	\N	\N	\N
15	\N	2026-12-24 17:33:19.213001+00	2999-01-01 00:00:00+00	2026-12-24 17:33:19.213001+00	r	e	X	\N	open	\N	f	f	f	\N	\N	\N	\N
12	10	2026-12-24 17:33:18.691449+00	2026-12-24 17:33:19.130548+00	2026-12-24 17:33:19.130548+00	r	g	Z	\N	expired	{Z}	f	f	f	\N	\N	\N	\N
13	11	2026-12-24 17:33:19.107104+00	\N	2026-12-24 17:33:19.107104+00	r	bea	X	\N	accepted	\N	f	f	f	\N	\N	\N	\N
10	10	2026-12-24 17:33:18.691449+00	\N	2026-12-24 17:33:19.107104+00	r	bea	Yew	sibling	replaced	\N	f	f	f	accepted_waiting	2026-12-24 17:33:18.799614+00	13	\N
14	11	2026-12-24 17:33:19.107104+00	\N	2026-12-24 17:33:19.636232+00	r	c	Yew	sibling	rescinded	\N	f	f	f	\N	\N	\N	\N
11	10	2026-12-24 17:33:18.691449+00	2999-01-01 00:00:00+00	2026-12-24 17:33:20.002973+00	r	f	Z	near	rescinded	\N	f	f	f	\N	\N	\N	2026-12-24 17:33:19.581388+00
16	12	2026-12-24 17:33:21.247791+00	\N	2026-12-24 17:33:21.328999+00	r	c	Yew	sibling	recalled	\N	f	f	f	open	2026-12-24 17:33:21.247791+00	\N	\N
\.


COPY matchday_private.official_renames (round, applicants, programs) FROM stdin;
r	{"b": "bea"}	{"Y": "Yew"}
\.


COPY matchday_private.publications (publication_id, round, run_id, published_by, published_at, login, recalled_at) FROM stdin;
1	autumn	1	postgres	2026-12-24 17:33:05.845758+00	postgres	\N
2	autumn	2	postgres	2026-12-24 17:33:06.793647+00	postgres	\N
3	autumn	3	postgres	2026-12-24 17:33:07.261985+00	postgres	\N
4	spring	4	postgres	2026-12-24 17:33:07.654843+00	postgres	\N
5	schools	5	postgres	2026-12-24 17:33:08.331869+00	postgres	\N
6	projects	6	postgres	2026-12-24 17:33:09.308809+00	postgres	\N
7	projects	7	postgres	2026-12-24 17:33:09.626021+00	postgres	\N
8	winter	8	postgres	2026-12-24 17:33:16.516932+00	postgres	\N
9	winter	9	postgres	2026-12-24 17:33:18.33688+00	postgres	\N
10	r	10	postgres	2026-12-24 17:33:18.737562+00	postgres	\N
11	r	11	postgres	2026-12-24 17:33:19.108095+00	postgres	\N
12	r	12	postgres	2026-12-24 17:33:21.287604+00	postgres	2026-12-24 17:33:21.328999+00
\.


COPY matchday_private.results (attempt_id, lottery_position, promotion, applicant, program, applicant_rank, program_rank, rejections, proposals, kept, reserve, step, group_positions, group_ranks) FROM stdin;
1	4	0	a0	P14	1	1	\N	{393217}	\N	\N	\N	\N	\N
1	6	0	a1	P3	3	1	{260046864,754974748}	{655361}	\N	\N	\N	\N	\N
1	9	0	a10	P6	2	1	{293601292,310378520,780140560}	{524289}	\N	\N	\N	\N	\N
1	8	0	a11	P17	1	2	\N	{393217}	\N	\N	\N	\N	\N
1	16	0	a12	P7	3	1	{377487368,587202588,603979796}	{524289}	\N	\N	\N	\N	\N
1	19	0	a13	P10	1	1	{914358288}	{65537}	\N	\N	\N	\N	\N
1	18	0	a14	P18	3	1	{721420296,738197520}	{327681}	\N	\N	\N	\N	\N
1	3	0	a15	P16	1	2	{125829172}	{458753}	\N	\N	\N	\N	\N
1	15	0	a16	\N	\N	\N	{335544344,352321548,931135492,947912736,964689948,981467156,998244360,1015021604,1031798800,1048576040}	\N	\N	\N	\N	\N	\N
1	14	0	a17	P11	1	2	\N	{65537}	\N	\N	\N	\N	\N
1	1	0	a18	P9	1	1	\N	{786433}	\N	\N	\N	\N	\N
1	20	0	a19	P1	1	1	{1065353236}	{65537}	\N	\N	\N	\N	\N
1	7	0	a2	P13	2	1	{276824080}	{65537}	\N	\N	\N	\N	\N
1	12	0	a3	\N	\N	\N	{192938024,209715220,469762052,486539292,503316512,520093740,536870924,553648136,570425368,671088676,687865872,704643120}	\N	\N	\N	\N	\N	\N
1	5	0	a4	P8	2	2	{50331668,92274704}	{393217}	\N	\N	\N	\N	\N
1	17	0	a5	P12	3	1	{402653240,419430424,436207620,452984884}	{131073}	\N	\N	\N	\N	\N
1	11	0	a6	P5	3	1	{150994960,167772192,620757020,637534216,654311444}	{393217}	\N	\N	\N	\N	\N
1	10	0	a7	P15	4	1	{796917784,813694996,830472224,847249436,864026640,880803844,897581064}	{196609}	\N	\N	\N	\N	\N
1	13	0	a8	P4	1	1	{234881032}	{458753}	\N	\N	\N	\N	\N
1	2	0	a9	P19	1	2	\N	{458753}	\N	\N	\N	\N	\N
2	4	0	a0	P14	1	1	{3951034392}	{393218,196610}	\N	\N	\N	\N	\N
2	6	0	a1	P3	3	1	{654311440,1426063388}	{458753,655362,589825}	\N	\N	\N	\N	\N
2	9	0	a10	P13	1	1	{1459617804,3917479960,4135583760,4219469856}	{196609,524290,65537}	\N	\N	\N	\N	\N
2	8	1	a11	P17	1	2	{1493172244,1761607692,2256535576,2373976096,3128950788,3472883720,3489660956,3523215376,3758096405,3774873613,4034920473,4068474913,4085252101,4102029321,4118806557}	{393218,262146}	\N	\N	\N	\N	\N
2	16	0	a12	P7	3	1	{998244360,2206203924,2306867228}	{524292}	\N	\N	\N	\N	\N
2	19	0	a13	P15	1	1	\N	{262145,65537,131074}	\N	\N	\N	\N	\N
2	18	0	a14	P18	3	1	{897581064,964689936}	{327682,196610}	\N	\N	\N	\N	\N
2	3	0	a15	P0	3	1	{385876020,1166016540,1182793752}	{65540}	\N	\N	\N	\N	\N
2	15	2	a16	P10	2	2	{721420312,1535115276,2030043140,2424307744,2986344476,3003121684,3019898888,3036676132,3053453328,3070230568,3095396377,3112173581,3162505221,3179282465,3196059677,3212836885,3229614089,3246391333,3263168529,3279945769,3305111578,3321888782,3338665990,3355443234,3372220446,3388997654,3405774858,3422552102,3439329298,3456106538}	{65538}	\N	\N	\N	\N	\N
2	14	2	a17	P11	1	2	{1040187396,1551892496,1568669720,1585446920,1677721620,1988100108,3548381197,3581935621,3598712849,3615490073,3632267273,3649044501,3674210310,3690987538,3707764762,3724541962,3741319190,4051697678}	{65538,196609}	\N	\N	\N	\N	\N
2	1	0	a18	P9	1	1	{4001366064,4018143268}	{786434,327681,131073}	\N	\N	\N	\N	\N
2	20	0	a19	P1	1	1	\N	{65539,393217}	\N	\N	\N	\N	\N
2	7	0	a2	P16	2	1	{981467152}	{65538,196609,131073}	\N	\N	\N	\N	\N
2	12	2	a3	\N	\N	\N	{520093724,536870952,553648148,570425348,1694498860,1887436808,1929379852,2164260896,2181038104,2390753316,2533359632,2550136880,2575302685,2592079913,2608857109,2625634309,2642411565,2659188749,2675965961,2692743201,2709520409,2726297637,2743074833,2759852081,2785017886,2801795114,2818572310,2835349510,2852126766,2868903950,2885681162,2902458402,2919235610,2936012838,2952790034,2969567282}	{524290}	\N	\N	\N	\N	\N
2	5	1	a4	P8	2	2	{150994964,880803868,914358288,1233125400,1249902596,1266679820,1283457032,1308622869,1325400093,1342177297}	{393220}	\N	\N	\N	\N	\N
2	17	0	a5	P12	3	1	{855638072,931135512,1711276036,1728053300,2457862152}	{131074,327682}	\N	\N	\N	\N	\N
2	11	1	a6	P5	3	1	{1518338064,1610612768,1811939356,1828716552,1862270996,3565158424,3808428036,3825205260,3850371089,3867148321,3883925533,3900702729}	{327682,393218}	\N	\N	\N	\N	\N
2	10	0	a7	P6	1	1	{3934257176,3984588820,4169138204}	{393218,524290}	\N	\N	\N	\N	\N
2	13	0	a8	P4	1	1	{1912602632}	{458754,327681,393217}	\N	\N	\N	\N	\N
2	2	0	a9	P19	1	2	{637534236,2290090000}	{458753,262145,655362}	\N	\N	\N	\N	\N
3	4	0	a0	P11	1	1	\N	{393217}	\N	\N	\N	\N	\N
3	6	0	a1	P2	3	1	{184549392,746586140}	{655361}	\N	\N	\N	\N	\N
3	9	0	a10	P3	5	1	{377487372,494927896,511705104}	{524289}	\N	\N	\N	\N	\N
3	8	0	a11	P17	1	2	{318767124,461373452}	{393217}	\N	\N	\N	\N	\N
3	16	0	a12	P5	2	3	{285212680,679477276,713031700}	{524289}	\N	\N	\N	\N	\N
3	19	0	a13	P10	1	1	{1392508944}	{65537}	\N	\N	\N	\N	\N
3	18	0	a14	P18	3	1	{251658248,478150672}	{327681}	\N	\N	\N	\N	\N
3	3	0	a15	P0	3	1	{117440564}	{458753}	\N	\N	\N	\N	\N
3	15	2	a16	P14	2	3	{201326616,1409286148,1426063372,1442840608,1459617820,1476395028,1493172232,1509949476,1526726672,1543503912,1568669721,1585446917,1602224141,1619001377,1635778589,1652555797,1669333001,1686110245,1702887441,1719664681,1744830490,1761607686,1778384910,1795162146,1811939358,1828716566,1845493770,1862271014,1879048210,1895825450}	\N	\N	\N	\N	\N	\N
3	14	0	a17	P16	5	2	\N	{65537}	\N	\N	\N	\N	\N
3	1	0	a18	P9	1	1	\N	{786433}	\N	\N	\N	\N	\N
3	20	0	a19	P1	1	1	\N	{65537}	\N	\N	\N	\N	\N
3	7	0	a2	P13	2	1	{352321552}	{65537}	\N	\N	\N	\N	\N
3	12	2	a3	P12	1	2	{394264580,545259540,562036764,578813992,595591200,612368428,629145612,645922824,662700056,696254500,855638032,872415280,897581077,914358277,931135517,947912745,964689953,981467181,998244365,1015021577,1031798809,1048576037,1065353233,1082130481,1107296278,1124073478,1140850718,1157627946,1174405154,1191182382,1207959566,1224736778,1241514010,1258291238,1275068434,1291845682}	\N	\N	\N	\N	\N	\N
3	5	0	a4	P8	2	2	{50331668,268435472}	{393217}	\N	\N	\N	\N	\N
3	17	0	a5	P7	2	2	{335544376,411041816,427819012,444596276}	{131073}	\N	\N	\N	\N	\N
3	11	0	a6	P19	2	2	{729808924,771751968,788529168,805306376,822083604}	{393217}	\N	\N	\N	\N	\N
3	10	0	a7	P6	1	1	{528482328,838860820,1308622880,1325400092,1342177296,1358954500,1375731720}	{196609}	\N	\N	\N	\N	\N
3	13	0	a8	P4	1	1	\N	{458753}	\N	\N	\N	\N	\N
3	2	0	a9	P15	2	2	\N	{458753}	\N	\N	\N	\N	\N
7	2	0	p	A	1	1	\N	\N	t	\N	\N	\N	\N
7	3	0	q	A	1	2	\N	\N	t	\N	\N	\N	\N
7	1	0	s	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
4	1	1	ali	Oak	1	1.25	{100663300}	{65538}	\N	\N	\N	\N	\N
4	2	2	bo	\N	\N	\N	{33554440,58720265,83886090}	\N	\N	\N	\N	\N	\N
4	3	0	zoë	Elm	2	1.25	{125829128}	{65538}	\N	\N	\N	\N	\N
5	1	0	kim	Oak2	1	1	\N	{65537}	\N	\N	\N	{2}	{1}
5	4	0	kit	Oak1	1	1	\N	{65537}	\N	\N	\N	{1}	{1}
5	2	0	tia	Elm	2	1	{58720264}	{65537}	\N	\N	\N	{2,2}	{1,2}
5	3	0	tom	\N	\N	\N	{33554440,75497476}	\N	\N	\N	\N	{2,2}	{1,2}
6	2	0	p	A	1	1	\N	{65537}	\N	\N	\N	\N	\N
6	3	0	q	A	1	2	\N	{65537}	\N	\N	\N	\N	\N
6	1	2	s	\N	\N	\N	{33554436,58720261,83886086}	\N	\N	\N	\N	\N	\N
8	5	0	a	Y	2	1	{58720260}	{131073}	\N	\N	\N	\N	\N
8	2	0	b	X	1	1	\N	{65537}	\N	\N	\N	\N	\N
8	4	0	t	Z	1	1	\N	{65537}	\N	\N	\N	\N	\N
8	3	0	u	\N	\N	\N	{41943044}	\N	\N	\N	\N	\N	\N
8	6	0	v	W	1	1	\N	{65537}	\N	near	1	\N	\N
8	1	0	w	\N	\N	\N	{83886084}	\N	\N	\N	\N	\N	\N
9	5	0	a	X	1	2	\N	\N	\N	\N	\N	\N	\N
9	2	0	b	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
9	4	0	t	Z	1	1	\N	\N	t	\N	\N	\N	\N
9	3	0	u	Z	1	2	\N	\N	t	\N	\N	\N	\N
9	6	0	v	W	1	1	\N	\N	t	near	1	\N	\N
9	1	0	w	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
10	1	0	a	X	1	1	\N	{65537}	\N	\N	\N	\N	\N
10	2	0	b	Y	2	1	{25165828}	{131073}	\N	sibling	1	\N	\N
10	3	0	c	\N	\N	\N	{50331652,150994952}	\N	\N	\N	\N	\N	\N
10	4	0	d	\N	\N	\N	{75497476}	\N	\N	\N	\N	\N	\N
10	5	0	e	\N	\N	\N	{92274692}	\N	\N	\N	\N	\N	\N
10	6	0	f	Z	1	2	\N	{65537}	\N	near	3	\N	\N
10	8	0	g	Z	\N	\N	\N	{65537}	t	\N	\N	\N	\N
10	7	0	h	\N	\N	\N	{134217732}	\N	\N	\N	\N	\N	\N
11	1	0	a	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
11	2	0	b	X	1	2	\N	\N	\N	\N	\N	\N	\N
11	3	0	c	Y	1	2	\N	\N	\N	sibling	1	\N	\N
11	4	0	d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
11	5	0	e	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
11	6	0	f	Z	1	2	\N	\N	t	near	3	\N	\N
11	8	0	g	Z	\N	\N	\N	\N	t	\N	\N	\N	\N
11	7	0	h	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
12	1	0	a	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
12	2	0	bea	X	1	2	\N	\N	t	\N	\N	\N	\N
12	3	0	c	Yew	1	2	\N	\N	\N	sibling	1	\N	\N
12	4	0	d	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
12	5	0	e	X	1	3	\N	\N	t	\N	\N	\N	\N
12	6	0	f	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
12	8	0	g	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
12	7	0	h	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
\.


COPY matchday_private.retained_seats (attempt_id, lottery_position, step, kept, applicant, program, reserve, program_rank) FROM stdin;
9	5	\N	t	a	Y	\N	1
\.


COPY matchday_private.rule_sets (rule_set_id, round, rules_hash) FROM stdin;
1	spring	84ba55a3775578191a709158d5efcfcbb7d6f19e763affed8dcc61de10e5b2eb
2	schools	4041a8644cd43f36c60fc641f704bcd6c65bf3903993260c22086c52b36342df
3	projects	633aeeda890eec84ad3a9a6fbf66a1f53fc496e3ea378bada30f79006c44e2ac
4	projects	85d312616e668125499c9864e3b3f172597a0f271302236c730f22a21667677f
5	winter	2b0685d6250bb60173b47deb2110c0a3e4576b30f8ad1bb2737ddcc7b84f397c
7	r	d8364ec614a86290cab97ae5ca648f22256a6c3af76598011f296387d5415707
8	r	c20aeefd1a43fcbaf997a9c23c58425d4cc183276f9332dbbf404fd3aaef3b42
\.


COPY matchday_private.runs (run_id, round, input_id, method, seed, proposals, effort, trace, submitted_by, submitted_at, submitted_in, scheduled_for, late, state, phase, progress, error, attempts, workers_lost, job_id, attempt_id, worker_id, started_at, finished_at, largest_tie, pairs, placed, guarantee, upper_bound, lottery_placed, result_hash, history_hash, solver_version, snapshot_id, rank_units, login, unlisted, edition, absent, rule_set_id, row_counts, marks, absent_programs, redrawn, last_correction, offered_run_id, choice_sum, least_choice_sum) FROM stdin;
2	autumn	1	two_stage	test	4	\N	f	postgres	2026-12-24 17:33:06.167623+00	1180	\N	f	succeeded	\N	\N	\N	1	0	2	2	vm-24403-zoveyk	2026-12-24 17:33:06.313021+00	2026-12-24 17:33:06.665284+00	4	192	19	0.7	20	18	b740be224cfc65a4792d8b1aff3b0f89607dfd06690ef12ff244f00488643dfc	b222c7c10958953334335a584b213a1197132b578b9b7d8b84d95dfb64a7c8dc	1	\N	\N	postgres	\N	\\xa0fd42eac08bb3a1988ef889586427a0ac6556a8ed02d1fb2a2f0222f6825b34	{}	\N	{"families": 0, "programs": 20, "reserves": 0, "applicants": 20, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 192, "shared_cap_programs": 0, "applicant_preferences": 192}	-228941072031696993453206260907438214375	{}	f	\N	\N	\N	\N
1	autumn	1	lottery	test	1	\N	f	postgres	2026-12-24 17:33:05.356786+00	919	\N	f	succeeded	\N	\N	\N	1	0	1	1	vm-24403-zoveyk	2026-12-24 17:33:05.411591+00	2026-12-24 17:33:05.501876+00	4	192	18	0.5	20	18	eec7a2704235cc74088a620a2f4b4b1887958280b9562543148651f8519fa056	1611c3eff4844a2ee8d942e36f81df564d82aa2d5aba50adadfde6b0b0e78214	1	\N	\N	postgres	\N	\\xa0fd42eac08bb3a1988ef889586427a0ac6556a8ed02d1fb2a2f0222f6825b34	{}	\N	{"families": 0, "programs": 20, "reserves": 0, "applicants": 20, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 192, "shared_cap_programs": 0, "applicant_preferences": 192}	-228941072031696993453206260907438214375	{}	f	\N	\N	\N	\N
3	autumn	1	largest	test	1	3314560	f	postgres	2026-12-24 17:33:06.866919+00	1272	\N	f	succeeded	\N	\N	\N	1	0	3	3	vm-24403-zoveyk	2026-12-24 17:33:06.888994+00	2026-12-24 17:33:07.07046+00	4	192	20	0.666666666666	20	18	107af9057f842cc36ad868dc1af65ec308b4d548c753230ef0f7d4bb52138f29	3969c012d439e1129b78753baf8e75da6fecd7aab1eb7308ac1a16daf651b66f	1	\N	\N	postgres	\N	\\xa0fd42eac08bb3a1988ef889586427a0ac6556a8ed02d1fb2a2f0222f6825b34	{}	\N	{"families": 0, "programs": 20, "reserves": 0, "applicants": 20, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 192, "shared_cap_programs": 0, "applicant_preferences": 192}	-228941072031696993453206260907438214375	{}	f	\N	\N	\N	\N
4	spring	2	two_stage	test	2	\N	t	postgres	2026-12-24 17:33:07.380944+00	1338	\N	f	succeeded	\N	\N	\N	1	0	4	4	vm-24403-zoveyk	2026-12-24 17:33:07.423395+00	2026-12-24 17:33:07.495307+00	2	5	2	0.666666666666	2	2	73ffa96f02c20cdc6a14bd15787ccf798290a3598b611d6b8d2a77849ae7d821	6e9593d2ff9a036454406235a920d8d4897566fdbd4d8eac0de4571c7e3f90cf	1	\N	\N	postgres	\N	\\x5504d9a74e214fc5079c370aef9e0120adcda70cc7ab99f709c4ad9e7a24ee11	{}	1	{"families": 0, "programs": 3, "reserves": 0, "applicants": 3, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 1, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 5, "shared_cap_programs": 0, "applicant_preferences": 5}	31451736743176792972489482055209611603	{}	f	\N	\N	\N	\N
6	projects	4	best_choices	test	1	446440	f	postgres	2026-12-24 17:33:08.454961+00	1418	\N	f	succeeded	\N	\N	\N	1	0	6	6	vm-24403-zoveyk	2026-12-24 17:33:08.471658+00	2026-12-24 17:33:08.519663+00	1	6	2	1	2	2	f7834b5772340d3e68802143f6f3e92d387129b41916cf76ed91f6fc3aa8674c	dba9007a68a73afc3e6c0409d876aa589cee3ec9a6eb4adb5173e4b7af82516f	1	\N	\N	postgres	\N	\\xf3d6163e3da4d7d9aeeca174b1baf0315aed2ecffcf891eb733553d707c59a15	{}	3	{"families": 0, "programs": 3, "reserves": 0, "applicants": 3, "rank_units": 0, "shared_caps": 1, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 1, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 6, "shared_cap_programs": 2, "applicant_preferences": 6}	-167041870375587664345052721298009954839	{}	f	\N	\N	2	2
5	schools	3	lottery	test	1	\N	f	postgres	2026-12-24 17:33:07.906243+00	1369	\N	f	succeeded	\N	\N	\N	1	0	5	5	vm-24403-zoveyk	2026-12-24 17:33:07.963218+00	2026-12-24 17:33:08.078719+00	2	6	3	0.5	3	3	f49dbf1b469ae37de545b221553573a5c95d916fecffe3a68fe89c67b9d077fa	d9aa748c3e1697122a02ceb03fe9081918168094163870ae1c627134ffaec6d5	1	\N	\N	postgres	\N	\\xca041cd70efa8ed82c214927d09555b015f288024b8816b6d5b5e23be1b70114	{}	2	{"families": 4, "measures": 1, "programs": 3, "reserves": 0, "applicants": 4, "rank_units": 0, "shared_caps": 0, "institutions": 3, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 2, "guaranteed_seats": 0, "applicant_measures": 4, "guaranteed_reserves": 0, "program_preferences": 0, "shared_cap_programs": 0, "applicant_categories": 0, "applicant_preferences": 6}	139374856876913955695134509307514305386	{}	f	\N	\N	\N	\N
7	projects	4	waitlist	test	1	\N	f	postgres	2026-12-24 17:33:09.353308+00	1631	\N	f	succeeded	\N	\N	\N	1	0	7	7	vm-24403-zoveyk	2026-12-24 17:33:09.36838+00	2026-12-24 17:33:09.40324+00	1	5	2	1	2	2	f7834b5772340d3e68802143f6f3e92d387129b41916cf76ed91f6fc3aa8674c	8ad6b267e2c768bb4089bef13e481cd155d52b167a1ee7a13c41a12be15baa3f	1	1	\N	postgres	\N	\\xf3d6163e3da4d7d9aeeca174b1baf0315aed2ecffcf891eb733553d707c59a154a554ad5e89d197152146aca007d68a8abfe38ae9ad41a3e5011ca76a55de538	{}	4	{"families": 0, "programs": 3, "reserves": 0, "applicants": 3, "rank_units": 0, "shared_caps": 1, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 1, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 6, "shared_cap_programs": 2, "applicant_preferences": 6}	-167041870375587664345052721298009954839	{}	f	\N	6	\N	\N
8	winter	6	lottery	test	1	\N	f	postgres	2026-12-24 17:33:15.488925+00	2527	\N	f	succeeded	\N	\N	\N	1	0	8	8	vm-24403-zoveyk	2026-12-24 17:33:15.543396+00	2026-12-24 17:33:15.721765+00	1	7	4	1	4	4	9ae39a841474562137640ae3d6d3f48588e02923349b1f941c86b4ef0c290fee	8a21a6b5a67fff4a4cfa9130082d44f52840b0bc06b4e09e72264be0093a59fc	1	\N	\N	postgres	\N	\\x958f8cab46c39c772a8a14e54e53bb31226b219c45d81f1112d98451de64c5a1	{}	5	{"families": 2, "programs": 4, "reserves": 1, "applicants": 6, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 1, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 7, "shared_cap_programs": 0, "applicant_categories": 2, "applicant_preferences": 7}	93492897488747043219609297482372939821	{}	f	\N	\N	\N	\N
9	winter	7	waitlist	test	1	\N	f	postgres	2026-12-24 17:33:17.225355+00	2547	\N	f	succeeded	\N	\N	\N	1	0	9	9	vm-24403-zoveyk	2026-12-24 17:33:17.427872+00	2026-12-24 17:33:17.838124+00	1	6	4	0.5	5	4	b4f2aa9a2694763e3b300ac2fff81fd3731a2ed64f72d49518812faca38a9c1d	6b033e050805248c066d4335909ac5721d19cf8582e6569f2d00d6f6b181701a	1	2	\N	postgres	\N	\N	{}	5	{"families": 2, "programs": 4, "reserves": 1, "applicants": 6, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 1, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 7, "shared_cap_programs": 0, "applicant_categories": 2, "applicant_preferences": 7}	93492897488747043219609297482372939821	{}	t	\N	8	\N	\N
10	r	8	lottery	test	1	\N	f	postgres	2026-12-24 17:33:18.54727+00	2567	\N	f	succeeded	\N	\N	\N	1	0	10	10	vm-24403-zoveyk	2026-12-24 17:33:18.56492+00	2026-12-24 17:33:18.597134+00	1	10	4	1	4	4	a467621cc865b7f8b1452c39153ba8c51f9e4b89e932905b3c2fbd02ecdc7e09	2cc877ab5986215aa189aa539b0f95ab1b56da63c8affdda346f9c038f526148	1	3	{"": {"unit": "km", "measure": "distance", "unranked_at": null, "higher_is_better": false}}	postgres	\N	\\x4f73971510eaa708269c3876f483a4f03b6c6d27b34e0f93aec77fd5d1e833d5	{g}	7	{"families": 0, "programs": 3, "reserves": 2, "applicants": 7, "rank_units": 1, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 1, "guaranteed_reserves": 1, "program_preferences": 9, "shared_cap_programs": 0, "applicant_categories": 4, "applicant_preferences": 9}	50366620867180012649058449072257735414	{}	f	\N	\N	\N	\N
11	r	8	waitlist	test	1	\N	f	postgres	2026-12-24 17:33:18.860276+00	2584	\N	f	succeeded	\N	\N	\N	1	0	11	11	vm-24403-zoveyk	2026-12-24 17:33:18.895011+00	2026-12-24 17:33:18.981724+00	1	8	4	1	4	4	eb85a455c798937fb6b833d1f3129665bc2640e84829e399c2f294af1a91250a	95aa34b66887ce81b0ff8cc62b7bb9ef30b1ad221be16ea31f483452ef97d82a	1	4	{"": {"unit": "km", "measure": "distance", "unranked_at": null, "higher_is_better": false}}	postgres	\N	\\x4f73971510eaa708269c3876f483a4f03b6c6d27b34e0f93aec77fd5d1e833d5	{g}	7	{"families": 0, "programs": 3, "reserves": 2, "applicants": 7, "rank_units": 1, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 1, "guaranteed_reserves": 1, "program_preferences": 9, "shared_cap_programs": 0, "applicant_categories": 4, "applicant_preferences": 9}	50366620867180012649058449072257735414	{}	f	\N	10	\N	\N
12	r	9	waitlist	test	1	\N	f	postgres	2026-12-24 17:33:20.449024+00	2616	\N	f	succeeded	\N	\N	\N	1	0	12	12	vm-24403-zoveyk	2026-12-24 17:33:20.603181+00	2026-12-24 17:33:20.797514+00	1	5	3	1	3	3	9f48ac5a99499c3567585674fa482dff93a14850463120ef042af80ad723a8e9	95aa34b66887ce81b0ff8cc62b7bb9ef30b1ad221be16ea31f483452ef97d82a	1	5	{"": {"unit": "km", "measure": "distance", "unranked_at": null, "higher_is_better": false}}	postgres	\N	\\xdbdfa8c603c64f54ae030c4e92b8dec1e8e47adac1da45ae96ee6d3c6058effa	{g}	8	{"families": 0, "programs": 3, "reserves": 2, "applicants": 7, "rank_units": 1, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 1, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 1, "guaranteed_reserves": 1, "program_preferences": 9, "shared_cap_programs": 0, "applicant_categories": 4, "applicant_preferences": 9}	272189701777680727017351152691983326704	{}	f	37	11	\N	\N
13	autumn	1	two_stage	test	\N	\N	f	postgres	2026-12-24 17:33:25.744556+00	2669	\N	f	cancelled	\N	\N	cancelled by postgres	0	0	13	\N	\N	\N	2026-12-24 17:33:25.749755+00	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	postgres	\N	\\xa0fd42eac08bb3a1988ef889586427a0ac6556a8ed02d1fb2a2f0222f6825b34	{}	\N	{"families": 0, "programs": 20, "reserves": 0, "applicants": 20, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 0, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 192, "shared_cap_programs": 0, "applicant_preferences": 192}	-228941072031696993453206260907438214375	{}	f	\N	\N	\N	\N
14	spring	10	two_stage	test	\N	\N	f	postgres	2026-12-24 17:33:25.797124+00	2669	\N	f	queued	waiting for a worker	\N	\N	0	0	14	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	postgres	\N	\\x14ffc75bb82d4f38b874bab929a8303b6f17c937ca19d73b7ff9f5a14c248800	{}	1	{"families": 0, "programs": 3, "reserves": 0, "applicants": 3, "rank_units": 0, "shared_caps": 0, "institutions": 0, "rank_details": 1, "season_rules": 0, "closed_programs": 0, "minimum_intakes": 0, "priority_groups": 0, "guaranteed_seats": 0, "guaranteed_reserves": 0, "program_preferences": 5, "shared_cap_programs": 0, "applicant_preferences": 5}	154148662801289879547895034055533883495	{}	f	\N	\N	\N	\N
\.


COPY matchday_private.schedules (schedule_id, round, at, time_zone, weekdays, until, options, scheduled_by, next_run_at, last_day, last_run_id, job_id, offers_due, offers_job_id, offers_withheld, reruns, acceptances_wait_until, login, failures, trouble, retry_at) FROM stdin;
1	autumn	02:30:00	Europe/Berlin	{1,2,3,4,5}	\N	(largest,,,,f)	postgres	2026-12-25 01:30:00+00	\N	\N	\N	f	\N	\N	0	\N	postgres	\N	\N	\N
\.


COPY matchday_private.schema_migrations (version, dirty) FROM stdin;
14	f
\.


COPY matchday_private.settings (only_row, entries, list_length, proposals, traced_events, attempts, lease) FROM stdin;
t	25000000	2000000	4000	10000000	5	00:00:20
\.


COPY matchday_private.timeline (event_id, at, offer_id, respond_by, round, applicant, event, program, recorded_by, login, note, passed_over, before, undoes, old_name) FROM stdin;
1	2026-12-24 17:33:09.285927+00	1	\N	projects	p	offered	A	postgres	postgres	\N	\N	\N	\N	\N
2	2026-12-24 17:33:09.285927+00	2	\N	projects	q	offered	A	postgres	postgres	\N	\N	\N	\N	\N
3	2026-12-24 17:33:16.49251+00	3	\N	winter	a	offered	Y	postgres	postgres	\N	\N	\N	\N	\N
4	2026-12-24 17:33:16.49251+00	4	\N	winter	b	offered	X	postgres	postgres	\N	\N	\N	\N	\N
5	2026-12-24 17:33:16.49251+00	5	\N	winter	t	offered	Z	postgres	postgres	\N	\N	\N	\N	\N
6	2026-12-24 17:33:16.49251+00	6	\N	winter	v	offered	W	postgres	postgres	\N	\N	\N	\N	\N
7	2026-12-24 17:33:16.509213+00	7	\N	winter	u	offered	Z	postgres	postgres	A twin has a seat here, and season_rules.twins_exceed_capacity keeps them together.	\N	\N	\N	\N
8	2026-12-24 17:33:16.672176+00	3	\N	winter	a	accepted_waiting	Y	postgres	postgres	\N	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 3, "changed_at": "2026-12-24T17:33:16.49251+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
9	2026-12-24 17:33:16.735616+00	4	\N	winter	b	withdrawn	X	postgres	postgres	\N	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 4, "changed_at": "2026-12-24T17:33:16.49251+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
10	2026-12-24 17:33:18.307477+00	8	\N	winter	a	offered	X	postgres	postgres	\N	\N	\N	\N	\N
11	2026-12-24 17:33:18.691449+00	9	\N	r	a	offered	X	postgres	postgres	\N	\N	\N	\N	\N
13	2026-12-24 17:33:18.691449+00	11	\N	r	f	offered	Z	postgres	postgres	\N	\N	\N	\N	\N
14	2026-12-24 17:33:18.691449+00	12	\N	r	g	offered	Z	postgres	postgres	\N	\N	\N	\N	\N
15	2026-12-24 17:33:18.761654+00	9	\N	r	a	declined	X	postgres	postgres	Moved	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 9, "changed_at": "2026-12-24T17:33:18.691449+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
16	2026-12-24 17:33:18.782976+00	\N	\N	r	d	withdrawn	\N	postgres	postgres	\N	\N	{"offers": null, "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
22	2026-12-24 17:33:19.213001+00	15	\N	r	e	offered_by_hand	X	postgres	postgres	Appeal	{}	{"offers": null, "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
23	2026-12-24 17:33:19.274965+00	15	2999-01-01 00:00:00+00	r	e	extended	X	postgres	postgres	\N	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 15, "changed_at": "2026-12-24T17:33:19.213001+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
24	2026-12-24 17:33:19.350641+00	\N	\N	r	h	left_list	X	postgres	postgres	\N	\N	{"offers": null, "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
25	2026-12-24 17:33:19.381387+00	\N	\N	r	a	reinstated	\N	postgres	postgres	Moved back	\N	\N	\N	\N
26	2026-12-24 17:33:19.129529+00	11	2026-12-24 17:33:19.129529+00	r	f	expired	Z	\N	\N	\N	\N	\N	\N	\N
27	2026-12-24 17:33:19.58164+00	11	2999-01-01 00:00:00+00	r	f	reopened	Z	postgres	postgres	Letter lost	\N	\N	\N	\N
29	2026-12-24 17:33:19.63107+00	\N	\N	r	d	undone	\N	postgres	postgres	Wrong child	\N	\N	16	\N
19	2026-12-24 17:33:19.107104+00	13	\N	r	bea	offered	X	postgres	postgres	\N	\N	\N	\N	\N
20	2026-12-24 17:33:19.107104+00	13	\N	r	bea	accepted	X	postgres	postgres	The acceptance of the earlier offer carries over.	\N	\N	\N	\N
33	2026-12-24 17:33:19.764924+00	\N	\N	r	bea	renamed	\N	postgres	postgres	Spelling	\N	\N	\N	b
12	2026-12-24 17:33:18.691449+00	10	\N	r	bea	offered	Yew	postgres	postgres	\N	\N	\N	\N	\N
17	2026-12-24 17:33:18.799614+00	10	\N	r	bea	accepted_waiting	Yew	postgres	postgres	\N	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 10, "changed_at": "2026-12-24T17:33:18.691449+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
18	2026-12-24 17:33:19.107104+00	10	\N	r	bea	replaced	Yew	postgres	postgres	\N	\N	\N	\N	\N
21	2026-12-24 17:33:19.107104+00	14	\N	r	c	offered	Yew	postgres	postgres	\N	\N	\N	\N	\N
31	2026-12-24 17:33:19.636316+00	14	\N	r	c	rescinded	Yew	postgres	postgres	False address	\N	{"offers": [{"state": "open", "is_move": false, "offer_id": 14, "changed_at": "2026-12-24T17:33:19.107104+00:00", "respond_by": null, "is_set_aside": false}], "given_up": [], "forfeited": [], "withdrawn_at": null}	\N	\N
36	2026-12-24 17:33:20.102037+00	11	2999-01-01 00:00:00+00	r	f	rescinded	Z	postgres	postgres	Flood	\N	\N	\N	\N
38	2026-12-24 17:33:21.247791+00	16	\N	r	c	offered	Yew	postgres	postgres	\N	\N	\N	\N	\N
39	2026-12-24 17:33:21.334191+00	16	\N	r	c	recalled	Yew	postgres	postgres	Too soon	\N	\N	\N	\N
\.


COPY matchday_private.traces (attempt_id, applicant, steps, events) FROM stdin;
4	ali	{1,2,12,13,17}	{32,32,44,49,33}
4	bo	{3,4,5,6,7,8,9,10}	{64,76,81,65,77,82,66,78}
4	zoë	{11,14,15,16,18,19}	{64,64,76,32,76,32}
\.


COPY matchday_private.waits (attempt_id, lottery_position, applicant, programs, reserves, positions, ranks) FROM stdin;
1	6	a1	{P11,P18}	\N	{2,1}	{3,2}
1	9	a10	{P13}	\N	{1}	{1}
1	16	a12	{P15,P19,P5}	\N	{3,3,4}	{3,3,3}
1	18	a14	{P13,P17}	\N	{2,1}	{2,2}
1	15	a16	{P10,P12,P14,P15,P17,P18,P19,P5,P7,P8}	\N	{1,2,2,2,2,5,2,3,2,3}	{2,2,3,3,3,4,3,2,2,3}
1	7	a2	{P18}	\N	{2}	{2}
1	12	a3	{P12,P13,P14,P15,P16,P18,P19,P4,P5,P6,P7,P9}	\N	{1,4,1,1,1,4,5,1,2,2,4,2}	{2,4,3,3,3,3,4,2,2,2,3,2}
1	5	a4	{P19}	\N	{4}	{4}
1	17	a5	{P11,P17,P7,P8}	\N	{1,3,3,2}	{2,3,2,2}
1	11	a6	{P13,P18,P19,P7,P9}	\N	{3,3,1,1,3}	{3,3,2,2,3}
1	10	a7	{P5,P6,P8,P9}	\N	{1,1,1,1}	{2,1,2,1}
2	6	a1	{P11,P18}	\N	{2,1}	{3,2}
2	16	a12	{P15,P19,P5}	\N	{2,2,2}	{3,3,3}
2	18	a14	{P13,P17}	\N	{1,1}	{2,2}
2	3	a15	{P15,P16,P6}	\N	{3,1,1}	{4,2,2}
2	15	a16	{P18}	\N	{5}	{4}
2	7	a2	{P18}	\N	{2}	{2}
2	12	a3	{P12,P13,P14,P15,P16,P18,P19,P4,P5,P6,P7,P9}	\N	{1,3,1,1,2,4,4,1,1,2,3,1}	{2,4,3,3,3,3,4,2,2,2,3,2}
2	5	a4	{P19}	\N	{3}	{4}
2	17	a5	{P11,P17,P7,P8}	\N	{1,2,2,1}	{2,3,2,2}
2	11	a6	{P13,P18,P19,P7,P9}	\N	{2,3,1,1,2}	{3,3,2,2,3}
3	6	a1	{P11,P18}	\N	{3,1}	{3,2}
3	9	a10	{P10,P11,P13,P15,P19,P6}	\N	{1,1,1,1,2,1}	{1,1,1,2,2,1}
3	16	a12	{P15}	\N	{2}	{3}
3	18	a14	{P13,P17}	\N	{2,1}	{2,2}
3	3	a15	{P15,P16,P6}	\N	{3,1,2}	{4,2,2}
3	15	a16	{P18}	\N	{4}	{4}
3	14	a17	{P11,P12,P17,P7,P9}	\N	{2,1,2,2,2}	{2,3,3,3,3}
3	7	a2	{P18}	\N	{2}	{2}
3	5	a4	{P19}	\N	{3}	{4}
3	17	a5	{P8}	\N	{1}	{2}
3	11	a6	{P18,P7,P9}	\N	{3,1,1}	{3,2,3}
3	2	a9	{P19}	\N	{1}	{2}
4	2	bo	{Ash,Oak}	\N	{1,2}	{1.25,2.50}
4	3	zoë	{Oak}	\N	{1}	{1.25}
5	2	tia	{Oak1}	\N	{1}	{2}
5	3	tom	{Elm,Oak1}	\N	{1,2}	{1,2}
6	1	s	{A}	\N	{1}	{3}
7	1	s	{A}	\N	{1}	{3}
8	5	a	{X}	\N	{1}	{2}
8	3	u	{Z}	\N	{1}	{2}
8	1	w	{W,W}	{"",near}	{1,1}	{2,2}
9	1	w	{W,W}	{"",near}	{1,1}	{2,2}
10	2	b	{X}	\N	{1}	{2}
10	3	c	{Y,Y,Z}	{"",sibling,""}	{1,1,1}	{2,2,1}
10	4	d	{Y}	\N	{2}	{3}
10	5	e	{X}	\N	{2}	{3}
10	7	h	{X}	\N	{3}	{4}
11	5	e	{X}	\N	{1}	{3}
11	7	h	{X}	\N	{2}	{4}
12	1	a	{X}	\N	{1}	{1}
12	4	d	{Yew}	\N	{1}	{3}
\.


COPY matchday_private.workers (worker_id, solver_version, concurrency, memory_bytes, attempt_ids, started_at, seen_at) FROM stdin;
\.


COPY matchday_river.river_job (id, state, attempt, max_attempts, attempted_at, created_at, finalized_at, scheduled_at, priority, args, attempted_by, errors, kind, metadata, queue, tags, unique_key, unique_states) FROM stdin;
1	completed	1	1	2026-12-24 17:33:05.375401+00	2026-12-24 17:33:05.164643+00	2026-12-24 17:33:05.540881+00	2026-12-24 17:33:05.362951+00	1	{"run_id": 1}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
2	completed	1	1	2026-12-24 17:33:06.219867+00	2026-12-24 17:33:05.997733+00	2026-12-24 17:33:06.674192+00	2026-12-24 17:33:06.168037+00	1	{"run_id": 2}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
3	completed	1	1	2026-12-24 17:33:06.878383+00	2026-12-24 17:33:06.821416+00	2026-12-24 17:33:07.071896+00	2026-12-24 17:33:06.867378+00	1	{"run_id": 3}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
4	completed	1	1	2026-12-24 17:33:07.408592+00	2026-12-24 17:33:07.291024+00	2026-12-24 17:33:07.516928+00	2026-12-24 17:33:07.381445+00	1	{"run_id": 4}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
5	completed	1	1	2026-12-24 17:33:07.928449+00	2026-12-24 17:33:07.778725+00	2026-12-24 17:33:08.080273+00	2026-12-24 17:33:07.914199+00	1	{"run_id": 5}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
6	completed	1	1	2026-12-24 17:33:08.45981+00	2026-12-24 17:33:08.387617+00	2026-12-24 17:33:08.521048+00	2026-12-24 17:33:08.455583+00	1	{"run_id": 6}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
7	completed	1	1	2026-12-24 17:33:09.35742+00	2026-12-24 17:33:09.332825+00	2026-12-24 17:33:09.404098+00	2026-12-24 17:33:09.353628+00	1	{"run_id": 7}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
8	completed	1	1	2026-12-24 17:33:15.523021+00	2026-12-24 17:33:15.330196+00	2026-12-24 17:33:15.73886+00	2026-12-24 17:33:15.493126+00	1	{"run_id": 8}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
9	completed	1	1	2026-12-24 17:33:17.296113+00	2026-12-24 17:33:16.789799+00	2026-12-24 17:33:17.910056+00	2026-12-24 17:33:17.275073+00	1	{"run_id": 9}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
10	completed	1	1	2026-12-24 17:33:18.553067+00	2026-12-24 17:33:18.52859+00	2026-12-24 17:33:18.597755+00	2026-12-24 17:33:18.547653+00	1	{"run_id": 10}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
11	completed	1	1	2026-12-24 17:33:18.875526+00	2026-12-24 17:33:18.818411+00	2026-12-24 17:33:18.99136+00	2026-12-24 17:33:18.869256+00	1	{"run_id": 11}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
12	completed	1	1	2026-12-24 17:33:20.498108+00	2026-12-24 17:33:20.106784+00	2026-12-24 17:33:20.829915+00	2026-12-24 17:33:20.487513+00	1	{"run_id": 12}	{vm-24403-zoveyk}	\N	matchday_solve	{}	short_runs	{}	\N	\N
13	cancelled	0	1	\N	2026-12-24 17:33:21.402442+00	2026-12-24 17:33:25.749554+00	2026-12-24 17:33:25.744971+00	1	{"run_id": 13}	\N	\N	matchday_solve	{}	short_runs	{}	\N	\N
14	available	0	1	\N	2026-12-24 17:33:21.402442+00	\N	2026-12-24 17:33:25.797581+00	1	{"run_id": 14}	\N	\N	matchday_solve	{}	short_runs	{}	\N	\N
\.


COPY matchday_river.river_leader (elected_at, expires_at, leader_id, name) FROM stdin;
\.


COPY matchday_river.river_migration (line, version, created_at) FROM stdin;
main	1	2026-12-24 17:33:01.140698+00
main	2	2026-12-24 17:33:01.154762+00
main	3	2026-12-24 17:33:01.175787+00
main	4	2026-12-24 17:33:01.17808+00
main	5	2026-12-24 17:33:01.183939+00
main	6	2026-12-24 17:33:01.199113+00
main	7	2026-12-24 17:33:01.202692+00
main	8	2026-12-24 17:33:01.210544+00
\.


COPY matchday_river.river_notification (id, created_at, payload, topic) FROM stdin;
\.


COPY matchday_river.river_queue (name, created_at, metadata, paused_at, updated_at) FROM stdin;
long_runs	2026-12-24 17:33:05.033347+00	{}	\N	2026-12-24 17:33:05.033347+00
schedules	2026-12-24 17:33:05.06852+00	{}	\N	2026-12-24 17:33:05.06852+00
offers	2026-12-24 17:33:05.084226+00	{}	\N	2026-12-24 17:33:05.084226+00
short_runs	2026-12-24 17:33:05.104289+00	{}	\N	2026-12-24 17:33:05.104289+00
\.


SELECT pg_catalog.setval('matchday_private.attempt_ids', 12, true);


SELECT pg_catalog.setval('matchday_private.hold_snapshots_snapshot_id_seq', 5, true);


SELECT pg_catalog.setval('matchday_private.inputs_input_id_seq', 10, true);


SELECT pg_catalog.setval('matchday_private.offers_offer_id_seq', 16, true);


SELECT pg_catalog.setval('matchday_private.publications_publication_id_seq', 12, true);


SELECT pg_catalog.setval('matchday_private.rule_sets_rule_set_id_seq', 9, true);


SELECT pg_catalog.setval('matchday_private.runs_run_id_seq', 14, true);


SELECT pg_catalog.setval('matchday_private.schedules_schedule_id_seq', 1, true);


SELECT pg_catalog.setval('matchday_private.timeline_event_id_seq', 40, true);


SELECT pg_catalog.setval('matchday_river.river_job_id_seq', 14, true);


SELECT pg_catalog.setval('matchday_river.river_notification_id_seq', 1, false);


ALTER TABLE ONLY matchday.applicant_preferences
    ADD CONSTRAINT applicant_ranks_a_program_once PRIMARY KEY (round, applicant, program);


ALTER TABLE matchday.applicant_preferences
    ADD CONSTRAINT digits_within_limit CHECK (
CASE
    WHEN ((scale(rank) <= 100) AND (rank < '10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric) AND (rank > '-10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric)) THEN true
    ELSE matchday_private.refuse_row('applicant_preferences'::text, jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank'::text, rank)
END) NOT VALID;


ALTER TABLE matchday.applicants
    ADD CONSTRAINT digits_within_limit CHECK (
CASE
    WHEN ((lottery_number IS NULL) OR ((scale(lottery_number) <= 100) AND (abs(lottery_number) < '10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric))) THEN true
    ELSE matchday_private.refuse_row('applicants'::text, jsonb_build_object('round', round, 'applicant', applicant), 'lottery_number'::text, lottery_number)
END) NOT VALID;


ALTER TABLE matchday.program_preferences
    ADD CONSTRAINT digits_within_limit CHECK (
CASE
    WHEN ((scale(rank) <= 100) AND (rank < '10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric) AND (rank > '-10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric)) THEN true
    ELSE matchday_private.refuse_row('program_preferences'::text, jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank'::text, rank)
END) NOT VALID;


ALTER TABLE ONLY matchday.applicant_categories
    ADD CONSTRAINT each_category_once UNIQUE NULLS NOT DISTINCT (round, applicant, category, program);


ALTER TABLE ONLY matchday.closed_programs
    ADD CONSTRAINT each_program_closed_once PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.shared_cap_programs
    ADD CONSTRAINT one_cap_for_each_program PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.rank_details
    ADD CONSTRAINT one_detail_for_each_rank UNIQUE NULLS NOT DISTINCT (round, applicant, program);


ALTER TABLE ONLY matchday.families
    ADD CONSTRAINT one_family_for_each_applicant PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday.guaranteed_reserves
    ADD CONSTRAINT one_guaranteed_reserve_for_each_applicant PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday.guaranteed_seats
    ADD CONSTRAINT one_guaranteed_seat_for_each_applicant PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday.institutions
    ADD CONSTRAINT one_institution_for_each_program PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.minimum_intakes
    ADD CONSTRAINT one_minimum_for_each_program PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.import_plans
    ADD CONSTRAINT one_plan_for_each_round PRIMARY KEY (round);


ALTER TABLE ONLY matchday.reserves
    ADD CONSTRAINT one_reserve_for_each_program_and_category PRIMARY KEY (round, program, category);


ALTER TABLE ONLY matchday.applicants
    ADD CONSTRAINT one_row_for_each_applicant PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday.shared_caps
    ADD CONSTRAINT one_row_for_each_cap PRIMARY KEY (round, cap);


ALTER TABLE ONLY matchday.measures
    ADD CONSTRAINT one_row_for_each_measure PRIMARY KEY (round, measure);


ALTER TABLE ONLY matchday.programs
    ADD CONSTRAINT one_row_for_each_program PRIMARY KEY (round, program);


ALTER TABLE ONLY matchday.season_rules
    ADD CONSTRAINT one_row_of_rules_for_each_round PRIMARY KEY (round);


ALTER TABLE ONLY matchday.rank_units
    ADD CONSTRAINT one_unit_for_each_program UNIQUE NULLS NOT DISTINCT (round, program);


ALTER TABLE ONLY matchday.applicant_details
    ADD CONSTRAINT one_value_for_each_detail PRIMARY KEY (round, applicant, detail);


ALTER TABLE ONLY matchday.applicant_measures
    ADD CONSTRAINT one_value_for_each_measure UNIQUE NULLS NOT DISTINCT (round, applicant, measure, program);


ALTER TABLE ONLY matchday.program_preferences
    ADD CONSTRAINT program_ranks_an_applicant_once PRIMARY KEY (round, program, applicant);


ALTER TABLE ONLY matchday.rounds
    ADD CONSTRAINT rounds_pkey PRIMARY KEY (round);


ALTER TABLE ONLY matchday_private.applicant_states
    ADD CONSTRAINT applicant_states_pkey PRIMARY KEY (round, applicant);


ALTER TABLE ONLY matchday_private.applied_migrations
    ADD CONSTRAINT applied_migrations_pkey PRIMARY KEY (version);


ALTER TABLE ONLY matchday_private.applied_routines
    ADD CONSTRAINT applied_routines_pkey PRIMARY KEY (only_row);


ALTER TABLE ONLY matchday_private.automatic_offers
    ADD CONSTRAINT automatic_offers_pkey PRIMARY KEY (round);


ALTER TABLE ONLY matchday_private.closures
    ADD CONSTRAINT closures_pkey PRIMARY KEY (attempt_id, program);


ALTER TABLE ONLY matchday_private.corrections
    ADD CONSTRAINT corrections_pkey PRIMARY KEY (event_id);


ALTER TABLE ONLY matchday_private.departures
    ADD CONSTRAINT departures_pkey PRIMARY KEY (round, program, reserve, "position");


ALTER TABLE ONLY matchday_private.frozen_applicants
    ADD CONSTRAINT frozen_applicants_pkey PRIMARY KEY (input_id, applicant);


ALTER TABLE ONLY matchday_private.frozen_programs
    ADD CONSTRAINT frozen_programs_pkey PRIMARY KEY (input_id, program);


ALTER TABLE ONLY matchday_private.hold_changes
    ADD CONSTRAINT hold_changes_pkey PRIMARY KEY (snapshot_id, applicant);


ALTER TABLE ONLY matchday_private.hold_snapshots
    ADD CONSTRAINT hold_snapshots_pkey PRIMARY KEY (snapshot_id);


ALTER TABLE ONLY matchday_private.hold_snapshots
    ADD CONSTRAINT hold_snapshots_round_holds_hash_key UNIQUE (round, holds_hash);


ALTER TABLE ONLY matchday_private.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (input_id);


ALTER TABLE ONLY matchday_private.inputs
    ADD CONSTRAINT inputs_round_input_hash_key UNIQUE (round, input_hash);


ALTER TABLE ONLY matchday_private.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (attempt_id, applicant, stage);


ALTER TABLE ONLY matchday_private.offered_runs
    ADD CONSTRAINT offered_runs_pkey PRIMARY KEY (run_id);


ALTER TABLE ONLY matchday_private.offers
    ADD CONSTRAINT offers_pkey PRIMARY KEY (offer_id);


ALTER TABLE ONLY matchday_private.official_renames
    ADD CONSTRAINT official_renames_pkey PRIMARY KEY (round);


ALTER TABLE ONLY matchday_private.publications
    ADD CONSTRAINT publications_pkey PRIMARY KEY (publication_id);


ALTER TABLE ONLY matchday_private.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.retained_seats
    ADD CONSTRAINT retained_seats_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.rule_sets
    ADD CONSTRAINT rule_sets_pkey PRIMARY KEY (rule_set_id);


ALTER TABLE ONLY matchday_private.rule_sets
    ADD CONSTRAINT rule_sets_round_rules_hash_key UNIQUE (round, rules_hash);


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


ALTER TABLE ONLY matchday_private.timeline
    ADD CONSTRAINT timeline_pkey PRIMARY KEY (round, applicant, event_id);


ALTER TABLE ONLY matchday_private.traces
    ADD CONSTRAINT traces_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.waits
    ADD CONSTRAINT waits_pkey PRIMARY KEY (attempt_id, applicant);


ALTER TABLE ONLY matchday_private.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (worker_id);


ALTER TABLE ONLY matchday_river.river_job
    ADD CONSTRAINT river_job_pkey PRIMARY KEY (id);


ALTER TABLE ONLY matchday_river.river_leader
    ADD CONSTRAINT river_leader_pkey PRIMARY KEY (name);


ALTER TABLE ONLY matchday_river.river_migration
    ADD CONSTRAINT river_migration_pkey1 PRIMARY KEY (line, version);


ALTER TABLE ONLY matchday_river.river_notification
    ADD CONSTRAINT river_notification_pkey PRIMARY KEY (id);


ALTER TABLE ONLY matchday_river.river_queue
    ADD CONSTRAINT river_queue_pkey PRIMARY KEY (name);


CREATE INDEX families_round_family_idx ON matchday.families USING btree (round, family);


CREATE INDEX priority_groups_round_program_idx ON matchday.priority_groups USING btree (round, program);


CREATE INDEX shared_cap_programs_round_cap_idx ON matchday.shared_cap_programs USING btree (round, cap);


CREATE INDEX answers_set_aside ON matchday_private.offers USING btree (round, applicant) WHERE is_set_aside;


CREATE INDEX corrections_round_event_id_idx ON matchday_private.corrections USING btree (round, event_id);


CREATE INDEX edits_round_idx ON matchday_private.edits USING btree (round);


CREATE INDEX frozen_rules_rule_set_id_table_name_key_idx ON matchday_private.frozen_rules USING btree (rule_set_id, table_name, key);


CREATE INDEX offered_runs_round_idx ON matchday_private.offered_runs USING btree (round);


CREATE INDEX offers_as_exceptions ON matchday_private.offers USING btree (round, program) WHERE ((run_id IS NULL) OR joins_twin);


CREATE INDEX offers_round_applicant_idx ON matchday_private.offers USING btree (round, applicant);


CREATE INDEX offers_with_deadlines ON matchday_private.offers USING btree (respond_by) WHERE (state = 'open'::text);


CREATE UNIQUE INDEX one_standing_offer_for_each_applicant ON matchday_private.offers USING btree (round, applicant, is_move) WHERE stands;


CREATE INDEX publications_round_publication_id_idx ON matchday_private.publications USING btree (round, publication_id);


CREATE INDEX publications_run_id_idx ON matchday_private.publications USING btree (run_id);


CREATE INDEX results_attempt_id_program_idx ON matchday_private.results USING btree (attempt_id, program) WHERE (program IS NOT NULL);


CREATE INDEX retained_seats_attempt_id_program_idx ON matchday_private.retained_seats USING btree (attempt_id, program);


CREATE INDEX runs_input_id_idx ON matchday_private.runs USING btree (input_id);


CREATE INDEX runs_round_run_id_idx ON matchday_private.runs USING btree (round, run_id);


CREATE INDEX runs_rule_set_id_idx ON matchday_private.runs USING btree (rule_set_id);


CREATE INDEX runs_snapshot_id_idx ON matchday_private.runs USING btree (snapshot_id);


CREATE INDEX runs_unfinished ON matchday_private.runs USING btree (run_id) WHERE (finished_at IS NULL);


CREATE INDEX river_job_args_index ON matchday_river.river_job USING gin (args);


CREATE INDEX river_job_kind ON matchday_river.river_job USING btree (kind);


CREATE INDEX river_job_metadata_index ON matchday_river.river_job USING gin (metadata);


CREATE INDEX river_job_prioritized_fetching_index ON matchday_river.river_job USING btree (state, queue, priority, scheduled_at, id);


CREATE INDEX river_job_state_and_finalized_at_index ON matchday_river.river_job USING btree (state, finalized_at) WHERE (finalized_at IS NOT NULL);


CREATE UNIQUE INDEX river_job_unique_idx ON matchday_river.river_job USING btree (unique_key) WHERE ((unique_key IS NOT NULL) AND (unique_states IS NOT NULL) AND matchday_river.river_job_state_in_bitmask(unique_states, state));


CREATE INDEX river_notification_created_at_idx ON matchday_river.river_notification USING btree (created_at);


CREATE INDEX river_notification_topic_id_idx ON matchday_river.river_notification USING btree (topic, id);


CREATE TRIGGER delete_input AFTER DELETE ON matchday.rounds FOR EACH ROW EXECUTE FUNCTION matchday_private.delete_input();


CREATE TRIGGER keep_name BEFORE UPDATE OF round ON matchday.rounds FOR EACH ROW WHEN ((new.round <> old.round)) EXECUTE FUNCTION matchday_private.refuse_change('a round cannot be renamed; make a new one with matchday.copy_round');


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicant_categories REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicant_details REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicant_measures REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicant_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.applicants REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.closed_programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.families REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.guaranteed_reserves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.guaranteed_seats REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.import_plans REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.institutions REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.measures REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.minimum_intakes REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.priority_groups REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.program_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.rank_details REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.rank_units REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.reserves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.season_rules REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.shared_cap_programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_insert AFTER INSERT ON matchday.shared_caps REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicant_categories REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicant_details REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicant_measures REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicant_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.applicants REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.closed_programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.families REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.guaranteed_reserves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.guaranteed_seats REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.import_plans REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.institutions REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.measures REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.minimum_intakes REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.priority_groups REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.program_preferences REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.rank_details REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.rank_units REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.reserves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.season_rules REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.shared_cap_programs REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_round_on_update AFTER UPDATE ON matchday.shared_caps REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_known_rounds();


CREATE TRIGGER known_zone BEFORE INSERT OR UPDATE OF time_zone ON matchday.season_rules FOR EACH ROW WHEN ((new.time_zone IS NOT NULL)) EXECUTE FUNCTION matchday_private.check_season_rules();


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.applicant_categories FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_categories ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.applicant_measures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_measures ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.applicant_preferences FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_preferences ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.applicants FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicants ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.closed_programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.closed_programs ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.families FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.families ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.guaranteed_reserves FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.guaranteed_reserves ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.guaranteed_seats FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.guaranteed_seats ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.institutions FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.institutions ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.measures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.measures ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.minimum_intakes FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.minimum_intakes ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.priority_groups FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.priority_groups ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.program_preferences FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.program_preferences ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.programs ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.rank_details FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.rank_details ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.rank_units FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.rank_units ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.reserves FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.reserves ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.season_rules FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.season_rules ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.shared_cap_programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.shared_cap_programs ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_as_replica AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON matchday.shared_caps FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.shared_caps ENABLE REPLICA TRIGGER mark_as_replica;


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.applicant_categories REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.applicant_measures REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.applicant_preferences REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.applicants REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.closed_programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.families REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.guaranteed_reserves REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.guaranteed_seats REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.institutions REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.measures REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.minimum_intakes REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.priority_groups REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.program_preferences REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.rank_details REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.rank_units REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.reserves REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.season_rules REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.shared_cap_programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_delete AFTER DELETE ON matchday.shared_caps REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.applicant_categories FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_categories ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.applicant_measures FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_measures ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.applicant_preferences FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicant_preferences ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.applicants FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.applicants ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.closed_programs FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.closed_programs ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.families FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.families ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.guaranteed_reserves FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.guaranteed_reserves ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.guaranteed_seats FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.guaranteed_seats ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.institutions FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.institutions ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.measures FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.measures ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.minimum_intakes FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.minimum_intakes ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.priority_groups FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.priority_groups ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.program_preferences FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.program_preferences ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.programs FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.programs ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.rank_details FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.rank_details ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.rank_units FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.rank_units ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.reserves FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.reserves ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.season_rules FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.season_rules ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.shared_cap_programs FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.shared_cap_programs ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_replicated_row AFTER INSERT OR DELETE OR UPDATE ON matchday.shared_caps FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION matchday_private.mark_every_round();

ALTER TABLE matchday.shared_caps ENABLE REPLICA TRIGGER mark_replicated_row;


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.applicant_categories FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.applicant_measures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.applicant_preferences FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.applicants FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.closed_programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.families FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.guaranteed_reserves FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.guaranteed_seats FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.institutions FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.measures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.minimum_intakes FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.priority_groups FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.program_preferences FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.rank_details FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.rank_units FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.reserves FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.season_rules FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.shared_cap_programs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_truncate AFTER TRUNCATE ON matchday.shared_caps FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_every_round();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.applicant_categories REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.applicant_measures REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.applicant_preferences REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.applicants REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.closed_programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.families REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.guaranteed_reserves REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.guaranteed_seats REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.institutions REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.measures REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.minimum_intakes REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.priority_groups REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.program_preferences REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.rank_details REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.rank_units REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.reserves REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.season_rules REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.shared_cap_programs REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER mark_update AFTER UPDATE ON matchday.shared_caps REFERENCING OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.mark_former_rounds();


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday.rounds FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday.rounds cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER valid_group BEFORE INSERT OR UPDATE ON matchday.priority_groups FOR EACH ROW EXECUTE FUNCTION matchday_private.check_priority_group();


CREATE TRIGGER announce_end AFTER INSERT OR UPDATE OF finished_at ON matchday_private.runs FOR EACH ROW WHEN ((new.finished_at IS NOT NULL)) EXECUTE FUNCTION matchday_private.announce_end();


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.closures FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.corrections FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('the timeline is only ever added to; matchday.delete_round removes it');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.erasures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('the record of erasures is only ever added to');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.frozen_applicants FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.frozen_programs FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.frozen_rules FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.hold_changes FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.hold_snapshots FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.inputs FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.moves FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE ON matchday_private.publications FOR EACH ROW WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a publication stays on record; matchday.delete_round removes them all');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.results FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.retained_seats FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.rule_sets FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE ON matchday_private.runs FOR EACH ROW WHEN (((old.finished_at IS NOT NULL) AND (current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text))) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.timeline FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('the timeline is only ever added to; matchday.delete_round removes it');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.traces FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER immutable BEFORE DELETE OR UPDATE OR TRUNCATE ON matchday_private.waits FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.applicant_states FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.applicant_states cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.automatic_offers FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.automatic_offers cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.departures FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.departures cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.edits FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.edits cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.offered_runs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.offered_runs cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.official_renames FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.official_renames cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.publications FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.publications cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.runs FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.runs cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER no_truncate BEFORE TRUNCATE ON matchday_private.schedules FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.refuse_change('matchday_private.schedules cannot be truncated; to remove every round, on the record, run: SELECT matchday.delete_round(round) FROM matchday.rounds');


CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON matchday_private.offers FOR EACH STATEMENT WHEN ((current_setting('matchday.erasing'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION matchday_private.refuse_change('an offer stays on record; matchday.delete_round removes them all');


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.closures REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.moves REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.results REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.retained_seats REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.traces REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.waits REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION matchday_private.require_running_attempt();


ALTER TABLE ONLY matchday_private.automatic_offers
    ADD CONSTRAINT automatic_offers_round_fkey FOREIGN KEY (round) REFERENCES matchday.rounds(round) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.offered_runs
    ADD CONSTRAINT offered_runs_run_id_fkey FOREIGN KEY (run_id) REFERENCES matchday_private.runs(run_id) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.official_renames
    ADD CONSTRAINT official_renames_round_fkey FOREIGN KEY (round) REFERENCES matchday.rounds(round) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.publications
    ADD CONSTRAINT publications_run_id_fkey FOREIGN KEY (run_id) REFERENCES matchday_private.runs(run_id) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_input_id_fkey FOREIGN KEY (input_id) REFERENCES matchday_private.inputs(input_id);


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_rule_set_id_fkey FOREIGN KEY (rule_set_id) REFERENCES matchday_private.rule_sets(rule_set_id);


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT runs_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES matchday_private.hold_snapshots(snapshot_id);


ALTER TABLE ONLY matchday_private.schedules
    ADD CONSTRAINT schedules_round_fkey FOREIGN KEY (round) REFERENCES matchday.rounds(round) ON DELETE CASCADE;


ALTER TABLE ONLY matchday_private.runs
    ADD CONSTRAINT use_delete_round_on_a_round_with_runs FOREIGN KEY (round) REFERENCES matchday.rounds(round);


GRANT USAGE ON SCHEMA matchday TO matchday_reader;
GRANT USAGE ON SCHEMA matchday TO matchday_auditor;
GRANT USAGE ON SCHEMA matchday TO matchday_officer;
GRANT USAGE ON SCHEMA matchday TO matchday_worker;
GRANT USAGE ON SCHEMA matchday TO matchday_portal;


GRANT USAGE ON SCHEMA matchday_private TO matchday_auditor;
GRANT USAGE ON SCHEMA matchday_private TO matchday_officer;
GRANT USAGE ON SCHEMA matchday_private TO matchday_worker;


GRANT USAGE ON SCHEMA matchday_river TO matchday_worker;


REVOKE ALL ON FUNCTION matchday.cancel(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.cancel(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.check_offers(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.check_offers(run_id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.check_offers(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.check_round(round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.check_round(round text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.check_round(round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.check_run(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.check_run(run_id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.check_run(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.close_program(round text, program text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.close_program(round text, program text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.compare(run_a bigint, run_b bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.compare_input(run_a bigint, run_b bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.compare_input(run_a bigint, run_b bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.compare_input(run_a bigint, run_b bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.copy_round(run_id bigint, new_round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.copy_round(run_id bigint, new_round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.delete_round(round text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.explain(run_id bigint, applicant text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.extend_offer(round text, applicant text, respond_by timestamp with time zone, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.extend_offer(round text, applicant text, respond_by timestamp with time zone, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.leave_list(round text, applicant text, program text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.leave_list(round text, applicant text, program text, note text) TO matchday_officer;
GRANT ALL ON FUNCTION matchday.leave_list(round text, applicant text, program text, note text) TO matchday_portal;


REVOKE ALL ON FUNCTION matchday.make_offers(run_id bigint, respond_by timestamp with time zone) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.make_offers(run_id bigint, respond_by timestamp with time zone) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.offer_automatically(round text, respond_within interval, enabled boolean) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.offer_automatically(round text, respond_within interval, enabled boolean) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.offer_by_hand(round text, applicant text, program text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.offer_by_hand(round text, applicant text, program text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.preview_offers(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.preview_offers(run_id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.preview_offers(run_id bigint) TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.publications TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.publications TO matchday_officer;


GRANT SELECT ON TABLE matchday.publications TO matchday_reader;
GRANT SELECT ON TABLE matchday.publications TO matchday_auditor;
GRANT SELECT ON TABLE matchday.publications TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.publish(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.publish(run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.purge(older_than interval) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday.recall_offers(run_id bigint, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.recall_offers(run_id bigint, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.reinstate(round text, applicant text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.reinstate(round text, applicant text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.rename_applicant(round text, old text, new text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.rename_applicant(round text, old text, new text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.rename_program(round text, old text, new text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.rename_program(round text, old text, new text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.reopen_offers(run_id bigint, respond_by timestamp with time zone, note text, applicant text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.reopen_offers(run_id bigint, respond_by timestamp with time zone, note text, applicant text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.rescind(round text, applicant text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.rescind(round text, applicant text, note text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.respond(round text, applicant text, program text, answer text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.respond(round text, applicant text, program text, answer text, note text) TO matchday_officer;
GRANT ALL ON FUNCTION matchday.respond(round text, applicant text, program text, answer text, note text) TO matchday_portal;


GRANT SELECT ON TABLE matchday_private.automatic_offers TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.automatic_offers TO matchday_officer;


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


REVOKE ALL ON FUNCTION matchday.standing(round text, applicant text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.standing(round text, applicant text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.standing(round text, applicant text) TO matchday_officer;
GRANT ALL ON FUNCTION matchday.standing(round text, applicant text) TO matchday_portal;


REVOKE ALL ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.submit(round text, method text, seed text, proposals integer, effort bigint, trace boolean, OUT run_id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.undo(round text, applicant text, event text, note text, above_capacity boolean) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.undo(round text, applicant text, event text, note text, above_capacity boolean) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.undoable_event(round text, applicant text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.undoable_event(round text, applicant text) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.undoable_event(round text, applicant text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.unschedule(round text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.unschedule(round text) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.verify(run_id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.verify(run_id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.verify(run_id bigint) TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.hold_snapshots TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.hold_snapshots TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.inputs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.inputs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.inputs TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.rule_sets TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.rule_sets TO matchday_officer;


GRANT SELECT ON TABLE matchday.runs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.runs TO matchday_officer;
GRANT SELECT ON TABLE matchday.runs TO matchday_worker;


REVOKE ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday.wait(run_id bigint, timeout interval) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday.withdraw(round text, applicant text, note text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday.withdraw(round text, applicant text, note text) TO matchday_officer;
GRANT ALL ON FUNCTION matchday.withdraw(round text, applicant text, note text) TO matchday_portal;


REVOKE ALL ON FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.abandon(attempt bigint, outcome text, reason text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.accept_offers(accepted bigint[], new_state text, moment timestamp with time zone, issuer text, issuer_login text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.announce_correction() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.announce_end() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.answer_past_offer(named text, person text, wanted text, new_state text) FROM PUBLIC;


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


REVOKE ALL ON FUNCTION matchday_private.applicant_lists(named text, holders text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.applicant_record(named text, person text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.applicant_categories TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.applicant_categories TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_rules TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_rules TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_applicant_categories TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_applicant_categories TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_applicant_categories TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.categories_of(named text, run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_applicants TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.choices_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.groups_of(named text, run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.measures TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.measures TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_measures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_measures TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_measures TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.measures_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.sort_value(value numeric, higher_is_better boolean) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.applicant_measures TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.applicant_measures TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_values TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_values TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_values TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.values_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.applications_of(named text, run matchday_private.runs, siblings text[], sibling_programs text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.application_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.apply_answers_set_aside(named text, moment timestamp with time zone, issuer text, issuer_login text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.array_subtract(items text[], others text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.automatic_deadline(named text, allowed interval) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.offers TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.offers TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.begin_answer(action text, named text, person text, could_overtake boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.begin_applicant_correction(action text, named text, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.begin_correction(action text, named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.choice_rank(named text, person text, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.closed_programs TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.closed_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.guaranteed_seats TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.guaranteed_seats TO matchday_officer;


GRANT SELECT ON TABLE matchday.rounds TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.rounds TO matchday_officer;


GRANT SELECT ON TABLE matchday.season_rules TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.season_rules TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.applicant_states TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.applicant_states TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.hold_changes TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.hold_changes TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.offered_runs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.offered_runs TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.official_renames TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.official_renames TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.official_runs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.official_runs TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.live_offers TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.live_offers TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.results TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.results TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.results TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.official_places TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.official_places TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.published_places TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.published_places TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.holds TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.holds TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.offer_verdicts(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.minimum_intakes TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.minimum_intakes TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.below_minimums(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.better_choices(hold matchday_private.holds, seat text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.caller() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cap_and_minimum_errors(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.programs TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.shared_cap_programs TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.shared_cap_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.shared_caps TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.shared_caps TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.cap_and_minimum_warnings(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.institutions TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.institutions TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.turn_of(named text, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.program_preferences TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.program_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.reserves TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.reserves TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.cap_errors(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_shared_cap_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_shared_cap_programs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_shared_cap_programs TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.cap_in(run matchday_private.runs, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_programs TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.frozen_reserves TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_reserves TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_reserves TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.retained_seats TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.retained_seats TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.retained_seats TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.run_seats TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.run_seats TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.pools TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.pools TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.cap_in_words(pool matchday_private.pools) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cap_objections(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cap_of(named text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.institution_of(named text, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.families TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.families TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.cap_policy_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cap_pool_at(run matchday_private.runs, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.check_priority_group() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.check_season_rules() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_deadline(named text, deadline timestamp with time zone, state text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_note(note text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_options(options matchday_private.options) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_reason(note text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.checked_zone(given text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.explain_choices(run matchday_private.runs, person text, with_all_figures boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.former_name(names jsonb, name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.choices_today(official matchday_private.official_runs, run matchday_private.runs, named text, person text, seats text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.claim(run bigint, job bigint, worker text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.claim(run bigint, job bigint, worker text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.claims(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.closures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.closures TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.closures TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.frozen_earlier_closures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_earlier_closures TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_earlier_closures TO matchday_worker;


GRANT SELECT ON TABLE matchday.closures TO matchday_auditor;
GRANT SELECT ON TABLE matchday.closures TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_closed_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_closed_programs TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_closed_programs TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.closed_in(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.plain_day(zone text, moment timestamp with time zone) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.corrections TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.corrections TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.timeline TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.timeline TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.closed_sentences(named text, person text, wanted text, zone text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.closest_outcome(outcomes text[]) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.official_closures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.official_closures TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.closures_to_freeze(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_priority_groups TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_priority_groups TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_priority_groups TO matchday_worker;


GRANT SELECT ON TABLE matchday.priorities TO matchday_auditor;
GRANT SELECT ON TABLE matchday.priorities TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.compare_with_last(run matchday_private.runs, own matchday.priorities, last matchday.priorities, OUT last_place text, OUT own_place text, OUT rule text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.correction_sentence(named text, person text, wanted text, zone text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cost_of_answers(offer matchday_private.offers, hold matchday_private.holds) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.count_rows(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.methods TO matchday_auditor;
GRANT SELECT ON TABLE matchday.methods TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.counts_choices(name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.kind_of_seat(pool matchday_private.pools) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.pool_subject(pool matchday_private.pools) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.run_rank_units TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_rank_units TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.rank_in_unit(unit matchday.run_rank_units, rank numeric) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cutoff_reason(pool matchday_private.pools, unit matchday.run_rank_units, person text, rank numeric) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.cutoff_to_disclose(official matchday_private.official_runs, pool matchday_private.pools, OUT cutoff numeric, OUT seats integer, OUT proviso text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.decide_offers(id bigint, OUT run_id bigint, OUT outcome text, OUT made integer) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.decide_offers(id bigint, OUT run_id bigint, OUT outcome text, OUT made integer) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.delete_input() FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_rank_details TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_rank_details TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_rank_details TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.details_in_words(run matchday_private.runs, person text, wanted text, given numeric) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.details_sentence(run matchday_private.runs, pool matchday_private.pools, person text, shown text, given numeric, cutoff numeric) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.input_tables TO matchday_auditor;
GRANT SELECT ON TABLE matchday.input_tables TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.differing_rows(a matchday_private.runs, b matchday_private.runs, input matchday.input_tables) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.digest(line text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.draws_by_former_names(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.frozen_tables() FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.edits TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.edits TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.marks_of(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.applied_routines TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.settings TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.settings TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.settings TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.edition(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.end_job(job_id bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.end_night(id bigint, why_withheld text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.end_without_result(run matchday_private.runs, final_state text, reason text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.enqueue(run matchday_private.runs, delay interval) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.enqueue_due_offers() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.enqueue_due_offers() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.enqueue_due_schedules() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.enqueue_due_schedules() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.erase_orphans() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.erase_runs(erased bigint[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.erase_season(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.exceptions_in(official matchday_private.official_runs, pool matchday_private.pools) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.give_up(ended bigint[], final_state text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.expire_offers(named text, most integer) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.limits TO matchday_auditor;
GRANT SELECT ON TABLE matchday.limits TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.limit_on(thing text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.family_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.holds_of(snapshot bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.people_of(named text, run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_families TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_families TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_families TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.family_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.fetch_all(source refcursor) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.fewest_seats_to_disclose() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.find_run(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.find_run(id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday_private.find_run(id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) TO matchday_auditor;
GRANT ALL ON FUNCTION matchday_private.find_succeeded_run(id bigint) TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer, result_hash text, history_hash text, choice_sum bigint, least_choice_sum bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.finish(attempt bigint, solver_version text, proposals integer, effort bigint, largest_tie integer, pairs integer, guarantee_numerator integer, guarantee_denominator integer, upper_bound integer, lottery_placed integer, result_hash text, history_hash text, choice_sum bigint, least_choice_sum bigint) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.fire_schedule(id bigint) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.fire_schedule(id bigint) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.fire_schedule_at(id bigint, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.first_with_room(named text, seed text, wanted text, people text[], promised text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.follows_draw(name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private."freeze"(named text, given_seed text, OUT run matchday_private.runs, OUT official_seed text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.give_back_choices(ended bigint[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.pools_of(named text, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.guaranteed_reserves TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.guaranteed_reserves TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.taken_seats TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.taken_seats TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.room_at(named text, programs text[], person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.given_back_since(run matchday_private.runs, offered timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.given_up_sentences(hold matchday_private.holds, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_cutoff_reason(run matchday_private.runs, pool matchday_private.pools, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_label(name text, program text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.priority_groups TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.priority_groups TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.group_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.values_in_words(run matchday_private.runs, priority matchday.priorities, how_many integer, was_named boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_in_words(run matchday_private.runs, priority matchday.priorities, how_many integer) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_rule(run matchday_private.runs, name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_ranks_in(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_rows_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_sentences(official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools, person text, drawn integer, day text, seats text, cutoff numeric, proviso text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.group_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_groups(run matchday_private.runs, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_numbers_and_ties(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_offers(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_sibling_today(named text, person text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.has_turns(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.heartbeat(worker text, version text, slots integer, memory bigint, attempts bigint[]) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.hold_digest(applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[], retained text, retained_reserve text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.is_edited_since(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.holders_missing(offered matchday_private.runs, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.promised_reserve(hold matchday_private.holds) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.holds_to_freeze(named text, seed text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.input_hash(applicant_digests bytea, program_digests bytea) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.insert_job(kind text, args jsonb, queue text, delay interval) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.issue_offers(named text, people text[], places text[], reserves text[], run bigint, deadline timestamp with time zone, issuer text, issuer_login text, reason text, passed text[], prior jsonb) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.job_is_lost(job bigint, expiry timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.join_twins(run matchday_private.runs, seats jsonb) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.keeps_lottery_order(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.latest_event(named text, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.leftover_step() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.link_replaced(ended bigint[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.quote_field(name text, as_on_macos boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.list_digest(owner text, number numeric, names text[], ranks numeric[], as_on_macos boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.list_in_words(names text[], kind text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.normalized_name(name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.priorities_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.programs_of(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.scale_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.unlisted_to_report(missing text[], listed bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.list_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_against_deletion(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_attempt(attempt bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_round(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_row(named text, person text, which text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.season_key(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.lock_season(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.make_official(run matchday_private.runs, publisher text, publisher_login text, changed text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.mark_edit(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.mark_every_round() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.mark_former_rounds() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.zone_of(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.plain_time(named text, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.mass_expiries(offered matchday_private.runs, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.may_be_editing() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.merge_marks(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.minimum_step() FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.moves TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.moves TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.moves TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.moves_digest(attempt bigint, as_on_macos boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.owed_days(s matchday_private.schedules, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.next_due(s matchday_private.schedules, moment timestamp with time zone) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.run_groups TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.run_groups TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.not_eligible_reason(run matchday_private.runs, wanted text, person text, shown text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.offer_at(named text, person text, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.offer_run(run matchday_private.runs, deadline timestamp with time zone, issuer text, issuer_login text, OUT made integer, OUT refusal text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.offer_sentences(offer matchday_private.offers, hold matchday_private.holds, zone text, correction text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.offer_summary(named text, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.offer_to_twins(run matchday_private.runs, twins text[], places text[], deadline timestamp with time zone, issuer text, issuer_login text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.on_top_step() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.open_pools(run matchday_private.runs, person text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.open_step() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.ordinal(number integer) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.origin_of(offer matchday_private.offers, zone text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.outsider_step() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.overtaking_correction(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.waits TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.waits TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.waits TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.waitlists TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.passed_over(offered matchday_private.runs, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.policy_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.policy_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.position_in_words(reserve text, place integer) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.priority_in(run matchday_private.runs, person text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.priority_today(named text, person text, wanted text, OUT sort_key numeric[], OUT priority_group text, OUT measure_values numeric[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.program_lists(named text, held text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.program_ranks_in(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.raise_warnings(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.rank_today(named text, person text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.read_round(named text, given_seed text, OUT run matchday_private.runs, OUT official matchday_private.official_runs, OUT holds matchday_private.hold_changes[], OUT applicants refcursor, OUT programs refcursor, OUT rules refcursor) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reason_to_delay_answer(named text, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reason_to_withhold(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.record_correction(named text, kind text, reason text, subject text, run bigint, former text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.record_event(named text, person text, event text, offer matchday_private.offers, note text, prior jsonb, moment timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.record_expiries() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.record_expiries() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.record_for_offers(ids bigint[], kind text, reason text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.recover_runs() FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.recover_runs() TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.renames(named text, kind text, after bigint, until bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.redrawn_lists(named text, holders text[], seed text, keeps_order boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refresh_official_renames(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refusal(run matchday_private.runs, pools matchday_private.pools[], own matchday_private.results, rank numeric, OUT outcome text, OUT reason text, OUT closest matchday_private.pools) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refusal_outcome(pool matchday_private.pools, rank numeric) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.tie_reason(method text, pool matchday_private.pools, own matchday_private.results) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refusal_reason(outcome text, method text, pool matchday_private.pools, unit matchday.run_rank_units, own matchday_private.results, rank numeric) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refusal_sentences(official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools, outcome text, person text, rank numeric, drawn integer, day text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refuse_change() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refuse_round(named text, problems text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.refusing_pool(own matchday_private.pools, of_cap matchday_private.pools, rank numeric, is_under_cap boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.rename_input(named text, kind text, old text, new text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.renames_between(a matchday_private.runs, b matchday_private.runs, kind text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.closed_today TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.closed_today TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.reopenable_offers(run matchday_private.runs, expired bigint[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.replace_offers(ended bigint[], moment timestamp with time zone, issuer text, issuer_login text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.replaced_by_run(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.report_deadline(named text, deadline timestamp with time zone) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_applicant(named text, person text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_grants() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_known_rounds() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_offered(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_read_committed(action text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_running_attempt() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_verified(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.require_visible_input() FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verified_pools(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_holds TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_holds TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_holds TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.reserve_claims(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reserve_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reserve_for(named text, person text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reserve_size_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.reserve_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.restore_record(undone matchday_private.timeline) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.retry_or_fail(run matchday_private.runs, reason text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.round_errors(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.rows_lost(offered matchday_private.runs, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.rules_hash(tables text[], digests bytea[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.rules_to_freeze(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.run_night(s matchday_private.schedules, moment timestamp with time zone, failure text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.run_to_reuse(named text, today bytea, holders text[], held text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.schedule_failed(id bigint, job bigint, reason text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.schedule_failed(id bigint, job bigint, reason text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.searches(name text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.season_has_name(named text, kind text, subject text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.season_warnings(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.seats_in(official matchday_private.official_runs, pool matchday_private.pools) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.seats_leapt(offered matchday_private.runs, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.sentence_opening(pool matchday_private.pools, day text, comma text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.set_phase(run bigint, job bigint, new_phase text, new_progress text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.settle_moves(named text, people text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.settled_outcome(wanted text, wanted_rank numeric, place text, place_rank numeric, accepted boolean, withdrawn boolean, given_up text[], retained text, closed text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.sign_off(worker text) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_private.sign_off(worker text) TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.size_errors(round text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.slide_back(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.start_run(named text, options matchday_private.options, submitter text, submitter_login text, due timestamp with time zone, is_late boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.still_waits(run matchday_private.runs, person text, seat text, wanted text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.store_holds(named text, holds matchday_private.hold_changes[], base bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.store_lists(named text, applicant_rows refcursor, program_rows refcursor, OUT input_id bigint, OUT absent text[], OUT unlisted text[], OUT absent_programs text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.store_rules(named text, rule_rows refcursor) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.traces TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.traces TO matchday_officer;
GRANT INSERT ON TABLE matchday_private.traces TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.traces_digest(attempt bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.summarize_results(attempt bigint, as_on_macos boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.tables_naming(named text, kind text, subject text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.take_locks(named text, person text, wanted_rows text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.tie_sentence(run matchday_private.runs, pool matchday_private.pools, person text, rank numeric, drawn integer, seat text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.too_few_sentence(program text, placed integer, minimum integer) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.try_lock_row(named text, person text, which text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.turn_errors(named text, holders text[], seats text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.twin_places(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.undisclosed_cutoff(person text, is_tied boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.unit_at(run matchday_private.runs, wanted text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.rank_units TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.rank_units TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.unit_warnings(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.unknown_round_message(round text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.update_departures(named text, people text[]) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.value_warnings(named text, run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.values_to_freeze(named text) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_institutions TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_institutions TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_institutions TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.verified_siblings(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_applicants(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_shared_caps TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_shared_caps TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_shared_caps TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.verify_caps(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_draw(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_input_hash(run matchday_private.runs, as_on_macos boolean) FROM PUBLIC;


GRANT SELECT ON TABLE matchday_private.frozen_minimum_intakes TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_minimum_intakes TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_minimum_intakes TO matchday_worker;


REVOKE ALL ON FUNCTION matchday_private.verify_minimums(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_priorities(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_reserves(run matchday_private.runs) FROM PUBLIC;


GRANT SELECT ON TABLE matchday.choice_profile TO matchday_auditor;
GRANT SELECT ON TABLE matchday.choice_profile TO matchday_officer;


REVOKE ALL ON FUNCTION matchday_private.verify_result_hashes(run matchday_private.runs, as_on_macos boolean) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_retained(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_stability(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.verify_step(run matchday_private.runs, step text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.warn_of_offers(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.was_offered(run bigint) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.was_recalled(run matchday_private.runs) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.what_is_official(named text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_private.why_not_undone(latest matchday_private.timeline, given text) FROM PUBLIC;


REVOKE ALL ON FUNCTION matchday_river.river_job_state_in_bitmask(bitmask bit, state matchday_river.river_job_state) FROM PUBLIC;
GRANT ALL ON FUNCTION matchday_river.river_job_state_in_bitmask(bitmask bit, state matchday_river.river_job_state) TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.seat_priorities TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.seat_priorities TO matchday_officer;


GRANT SELECT ON TABLE matchday.allocations TO matchday_auditor;
GRANT SELECT ON TABLE matchday.allocations TO matchday_officer;


GRANT SELECT ON TABLE matchday.applicant_details TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.applicant_details TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.run_results TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.run_results TO matchday_officer;


GRANT SELECT ON TABLE matchday.assignments TO matchday_auditor;
GRANT SELECT ON TABLE matchday.assignments TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.cap_pools TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.cap_pools TO matchday_officer;


GRANT SELECT ON TABLE matchday.cap_cutoffs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.cap_cutoffs TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.departures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.departures TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.official_waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.official_waitlists TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.seat_counts TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.seat_counts TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_caps TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_caps TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_holders TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_holders TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_places TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_places TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.live_waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.live_waitlists TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_reserve_waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_reserve_waitlists TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_reserves TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_reserves TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_seats TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_seats TO matchday_officer;


GRANT SELECT ON TABLE matchday.current_waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday.current_waitlists TO matchday_officer;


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


GRANT SELECT ON TABLE matchday.import_plans TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.import_plans TO matchday_officer;


GRANT SELECT ON TABLE matchday.moves TO matchday_auditor;
GRANT SELECT ON TABLE matchday.moves TO matchday_officer;


GRANT SELECT ON TABLE matchday.offers TO matchday_auditor;
GRANT SELECT ON TABLE matchday.offers TO matchday_officer;


GRANT SELECT ON TABLE matchday.proposals TO matchday_auditor;
GRANT SELECT ON TABLE matchday.proposals TO matchday_officer;


GRANT SELECT ON TABLE matchday.published_assignments TO matchday_reader;
GRANT SELECT ON TABLE matchday.published_assignments TO matchday_auditor;
GRANT SELECT ON TABLE matchday.published_assignments TO matchday_officer;


GRANT SELECT ON TABLE matchday.rank_details TO matchday_auditor;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday.rank_details TO matchday_officer;


GRANT SELECT ON TABLE matchday.rejections TO matchday_auditor;
GRANT SELECT ON TABLE matchday.rejections TO matchday_officer;


GRANT SELECT ON TABLE matchday.reserve_cutoffs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.reserve_cutoffs TO matchday_officer;


GRANT SELECT ON TABLE matchday.reserve_waitlists TO matchday_auditor;
GRANT SELECT ON TABLE matchday.reserve_waitlists TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_applicant_categories TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicant_categories TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_applicant_measures TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_applicant_measures TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_applicant_measures TO matchday_worker;


GRANT SELECT ON TABLE matchday.run_applicant_measures TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicant_measures TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_applicant_preferences TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicant_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_applicants TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_applicants TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_closed_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_closed_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_families TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_families TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_guaranteed_seats TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_guaranteed_seats TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_holds TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_holds TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_institutions TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_institutions TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_measures TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_measures TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_minimum_intakes TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_minimum_intakes TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_priority_groups TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_priority_groups TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_program_preferences TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_program_preferences TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_rank_details TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_rank_details TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_reserves TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_reserves TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.frozen_season_rules TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.frozen_season_rules TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.frozen_season_rules TO matchday_worker;


GRANT SELECT ON TABLE matchday.run_season_rules TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_season_rules TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_shared_cap_programs TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_shared_cap_programs TO matchday_officer;


GRANT SELECT ON TABLE matchday.run_shared_caps TO matchday_auditor;
GRANT SELECT ON TABLE matchday.run_shared_caps TO matchday_officer;


GRANT SELECT ON TABLE matchday_private.twins TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.twins TO matchday_officer;


GRANT SELECT ON TABLE matchday.split_twins TO matchday_auditor;
GRANT SELECT ON TABLE matchday.split_twins TO matchday_officer;


GRANT SELECT ON TABLE matchday.timeline TO matchday_auditor;
GRANT SELECT ON TABLE matchday.timeline TO matchday_officer;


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


GRANT SELECT ON TABLE matchday_private.offer_counts TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.offer_counts TO matchday_officer;
GRANT SELECT ON TABLE matchday_private.offer_counts TO matchday_worker;


GRANT SELECT ON TABLE matchday_private.schema_migrations TO matchday_auditor;
GRANT SELECT ON TABLE matchday_private.schema_migrations TO matchday_officer;


GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday_river.river_job TO matchday_worker;


GRANT USAGE ON SEQUENCE matchday_river.river_job_id_seq TO matchday_worker;


GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday_river.river_leader TO matchday_worker;


GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday_river.river_migration TO matchday_worker;


GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday_river.river_notification TO matchday_worker;


GRANT USAGE ON SEQUENCE matchday_river.river_notification_id_seq TO matchday_worker;


GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE matchday_river.river_queue TO matchday_worker;


