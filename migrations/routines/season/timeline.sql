-- The timeline: how an applicant's events are recorded, and the view that lists them.

-- An applicant's current answers and standing offers, which undo needs in order to restore them.
CREATE OR REPLACE FUNCTION matchday_private.applicant_record(named text, person text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (
        SELECT jsonb_build_object(
            'withdrawn_at', withdrawn_at, 'given_up', coalesce(given_up, '{}'), 'forfeited', coalesce(forfeited, '{}'),
            'offers', (SELECT jsonb_agg(o) FROM (
                SELECT offer_id, state, respond_by, changed_at, is_move, is_set_aside FROM matchday_private.offers
                WHERE (round, applicant) = (named, person) AND (stands OR is_set_aside)) AS o))
        FROM (SELECT) AS one_row LEFT JOIN matchday_private.applicant_states ON (round, applicant) = (named, person));
END $$;

-- Records an answer on the timeline and updates the waiting lists. It is the last step of every answer. prior is the
-- applicant_record from before the event, or NULL if the event cannot be undone.
DROP FUNCTION IF EXISTS matchday_private.record_event; -- schema 10 gave it other arguments
CREATE OR REPLACE FUNCTION matchday_private.record_event(
    named text, person text, event text, offer matchday_private.offers, note text, prior jsonb,
    moment timestamptz DEFAULT clock_timestamp()
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE VIEW matchday.timeline AS
SELECT * FROM (
    SELECT round, applicant, at, event, program, recorded_by, note, login, offer_id, respond_by, passed_over,
           event_id, undoes, old_name, NULL::bigint AS run_id
    FROM matchday_private.timeline
    UNION ALL
    SELECT round, applicant, respond_by, 'expired', program, NULL, NULL, NULL, offer_id, respond_by, NULL,
           NULL, NULL, NULL, NULL
    FROM matchday_private.live_offers WHERE state = 'expired'
    UNION ALL
    SELECT round, NULL, at, event, name, recorded_by, note, login, NULL, NULL, NULL, event_id, NULL, old_name,
           CASE WHEN event LIKE 'offers%' THEN run_id END
    FROM matchday_private.corrections WHERE event LIKE ANY ('{offers%, program%}')
) AS events ORDER BY at, event_id, offer_id;
COMMENT ON VIEW matchday.timeline IS 'Every offer, answer and correction, in order. Only ever added to.';
COMMENT ON COLUMN matchday.timeline.event IS
    'offered, offered_by_hand, extended, accepted, accepted_waiting, declined, expired, replaced, withdrawn, '
    'reinstated or left_list. By a correction: rescinded, undone, restored, reopened, recalled, closed or renamed. '
    'With no applicant: offers_recalled, offers_reopened, program_closed or program_renamed.';
COMMENT ON COLUMN matchday.timeline.event_id IS 'NULL for an expiry, unless a correction has reversed it.';
COMMENT ON COLUMN matchday.timeline.undoes IS 'For the event undone: the event_id of the event that it took back.';
COMMENT ON COLUMN matchday.timeline.run_id IS
    'For offers_recalled and offers_reopened: the run whose offers they were.';
COMMENT ON COLUMN matchday.timeline.recorded_by IS
    'The role that called; for automatic offers, the one that turned them on; NULL for an expiry.';
COMMENT ON COLUMN matchday.timeline.passed_over IS
    'For an offer by hand: the applicants on the waiting list whom the program ranks higher, in order.';
