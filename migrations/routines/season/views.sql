-- Offers, waiting lists and the timeline as they stand.

CREATE OR REPLACE VIEW matchday.offers AS
SELECT offer_id, round, applicant, program, run_id, offered_at, respond_by, state, reserve
FROM matchday_private.live_offers;
COMMENT ON VIEW matchday.offers IS 'Every offer ever made.';
COMMENT ON COLUMN matchday.offers.offer_id IS 'Within a round, it rises in the order in which offers were committed.';
COMMENT ON COLUMN matchday.offers.run_id IS 'NULL for an offer made by hand.';
COMMENT ON COLUMN matchday.offers.reserve IS
    'The category for which the seat is reserved; NULL if it is open. It follows a holder who slides to another.';
COMMENT ON COLUMN matchday.offers.state IS
    'open, accepted or accepted_waiting while it stands; then declined, expired, replaced or withdrawn; '
    'or, by a correction, rescinded, recalled or undone.';

CREATE OR REPLACE VIEW matchday_private.live_waitlists AS
SELECT w.round, w.program, w.reserve, w.position - (
           SELECT count(*)::integer FROM matchday_private.departures d
           WHERE (d.round, d.program, d.reserve) = (w.round, w.program, w.reserve) AND d.position < w.position
       ) AS position, w.applicant
FROM matchday_private.official_waitlists w
WHERE NOT EXISTS (
    SELECT FROM matchday_private.departures d
    WHERE (d.round, d.program, d.reserve, d.position) = (w.round, w.program, w.reserve, w.position) OFFSET 0);

CREATE OR REPLACE VIEW matchday.current_waitlists AS
SELECT round, program, position, applicant FROM matchday_private.live_waitlists WHERE reserve = '';
COMMENT ON VIEW matchday.current_waitlists IS
    'The waiting lists of each round''s official run, less those who have since left them.';

CREATE OR REPLACE VIEW matchday.current_reserve_waitlists AS
SELECT round, program, reserve AS category, position, applicant
FROM matchday_private.live_waitlists WHERE reserve <> '';
COMMENT ON VIEW matchday.current_reserve_waitlists IS
    'For each reserve of the official run, those on matchday.current_waitlists who were in its category.';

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
COMMENT ON COLUMN matchday.timeline.event_id IS 'NULL for an expiry, unless a correction has ended it.';
COMMENT ON COLUMN matchday.timeline.undoes IS 'For the event undone: the event_id of the one that it took back.';
COMMENT ON COLUMN matchday.timeline.run_id IS 'For offers_recalled and offers_reopened.';
COMMENT ON COLUMN matchday.timeline.recorded_by IS
    'The role that called; for automatic offers, the one that turned them on; NULL for an expiry.';
COMMENT ON COLUMN matchday.timeline.passed_over IS
    'For an offer by hand: those on the waiting list whom the program ranks ahead, in order.';

-- For the metrics of workers, who have no need of the names.
CREATE OR REPLACE VIEW matchday_private.offer_counts AS
SELECT count(*) AS standing, count(*) FILTER (WHERE state = 'open') AS open FROM matchday.current_places;
