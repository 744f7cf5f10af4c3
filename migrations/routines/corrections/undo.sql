-- Undoing an applicant's latest event. Each event that can be undone stores the applicant's record from before it, in
-- timeline.before.

-- An applicant's latest event that has not been undone. The events of one call share their time, and the one that has a
-- stored record represents them all. An expiry has no row on the timeline, so this makes one up.
CREATE OR REPLACE FUNCTION matchday_private.latest_event(named text, person text) RETURNS matchday_private.timeline
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE FUNCTION matchday_private.why_not_undone(latest matchday_private.timeline, given text) RETURNS text
LANGUAGE sql STABLE
RETURN CASE
    WHEN latest.event IS NULL THEN 'there is no event to undo'
    WHEN latest.event IS DISTINCT FROM given THEN format(
        'the latest event is not %L but %L, on %s, and only that one can be undone',
        left(given, 60), latest.event, matchday_private.plain_time(latest.round, latest.at))
    WHEN latest.before IS NOT NULL THEN NULL
    WHEN given = 'offered' THEN 'a run''s offer cannot be undone; use matchday.rescind or matchday.recall_offers'
    WHEN given IN ('expired', 'reopened') THEN 'a deadline is moved with matchday.reopen_offers or extend_offer'
    WHEN given = 'reinstated' THEN 'reinstating cannot be undone; use matchday.withdraw or matchday.leave_list'
    ELSE format('this event %L cannot be undone, as it came with a change to several applicants or was '
                'recorded before the last upgrade; matchday.offer_by_hand can give a seat', given)
END;

CREATE OR REPLACE FUNCTION matchday.undoable_event(round text, applicant text) RETURNS bigint
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN (SELECT event_id FROM matchday_private.latest_event(undoable_event.round COLLATE "C",
                                                               undoable_event.applicant COLLATE "C")
            WHERE before IS NOT NULL);
END $$;
COMMENT ON FUNCTION matchday.undoable_event(text, text) IS
    'The event_id in matchday.timeline of the event that matchday.undo would take back, or NULL if there is none.';

-- Restores an applicant's record from before an event. Returns the offers that are standing offers again.
CREATE OR REPLACE FUNCTION matchday_private.restore_record(undone matchday_private.timeline) RETURNS bigint[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE FUNCTION matchday.undo(
    round text, applicant text, event text, note text, above_capacity boolean DEFAULT false
) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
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
COMMENT ON FUNCTION matchday.undo(text, text, text, text, boolean) IS
    'Takes back the applicant''s latest event, and restores their offers and answers from before it. The argument '
    'event must name it as matchday.timeline does: accepted, accepted_waiting, declined, withdrawn, left_list, '
    'extended, offered_by_hand or rescinded. Returns whether anything changed.';
