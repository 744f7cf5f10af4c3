-- Families' answers, and the calls that an office makes on their behalf. Every statement here is a look-up by key, so
-- the functions force generic plans: planning each statement afresh would triple their time.

-- Takes the locks for one applicant's answer, and returns their standing offer. The deadline is compared with the time
-- at which the call began, so waiting here cannot make an answer late. could_overtake says that the answer could make a
-- schedule's rerun out of date, in which case it waits for that run; see nights.sql.
DROP FUNCTION IF EXISTS matchday_private.begin_answer; -- schema 10 gave an argument another name
CREATE OR REPLACE FUNCTION matchday_private.begin_answer(
    action text, named text, person text, could_overtake boolean DEFAULT false
) RETURNS matchday_private.offers LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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

-- Handles an answer about a program where the applicant has no standing offer. If the answer is a decline, and the last
-- offer there was declined or has expired, it returns that offer's state. Otherwise it raises an error.
CREATE OR REPLACE FUNCTION matchday_private.answer_past_offer(named text, person text, wanted text, new_state text)
RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE FUNCTION matchday.respond(
    round text, applicant text, program text, answer text, note text DEFAULT NULL
) RETURNS text
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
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
COMMENT ON FUNCTION matchday.respond(text, text, text, text, text) IS
    'Answers the standing offer at a program with accept, accept_and_wait or decline, and returns its new state. '
    'The same answer again changes nothing.';

CREATE OR REPLACE FUNCTION matchday.withdraw(round text, applicant text, note text DEFAULT NULL) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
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
COMMENT ON FUNCTION matchday.withdraw(text, text, text) IS
    'Gives up any seat and every list. Returns false, and changes nothing, if the applicant has withdrawn already.';

CREATE OR REPLACE FUNCTION matchday.leave_list(round text, applicant text, program text, note text DEFAULT NULL)
RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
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
COMMENT ON FUNCTION matchday.leave_list(text, text, text, text) IS
    'Gives up one choice, other than the held seat, with immediate effect. Returns false, and changes nothing, if that '
    'choice has been given up already.';

CREATE OR REPLACE FUNCTION matchday.reinstate(round text, applicant text, note text DEFAULT NULL) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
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
COMMENT ON FUNCTION matchday.reinstate(text, text, text) IS
    'Undoes declines, expiries, leaving lists and withdrawal. The applicant is back on their lists from the next run, '
    'but gets no seat back. Returns false, and changes nothing, if there was nothing to undo.';

CREATE OR REPLACE FUNCTION matchday.extend_offer(
    round text, applicant text, respond_by timestamptz, note text DEFAULT NULL
) RETURNS timestamptz
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET plan_cache_mode = force_generic_plan AS $$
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
COMMENT ON FUNCTION matchday.extend_offer(text, text, timestamptz, text) IS
    'Moves the deadline of an open offer, or with NULL removes it. Returns the new deadline.';
