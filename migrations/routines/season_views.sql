-- The season as it stands.

CREATE OR REPLACE VIEW matchday.offers AS
SELECT offer_id, round, applicant, program, run_id, offered_at, respond_by, state, reserve
FROM matchday_private.live_offers;
COMMENT ON VIEW matchday.offers IS 'Every offer ever made.';
COMMENT ON COLUMN matchday.offers.offer_id IS 'Within a round, it rises in the order in which offers were committed.';
COMMENT ON COLUMN matchday.offers.run_id IS 'NULL for an offer made by hand.';
COMMENT ON COLUMN matchday.offers.reserve IS
    'The category for which the seat is reserved; NULL if it is open. It follows a holder who slides to another.';
COMMENT ON COLUMN matchday.offers.state IS
    'open, accepted or accepted_waiting while it stands; then declined, expired, replaced or withdrawn.';

CREATE OR REPLACE VIEW matchday.current_places AS
SELECT round, applicant, program, state, reserve FROM matchday_private.live_offers
WHERE recorded_state IN ('open', 'accepted', 'accepted_waiting') AND state <> 'expired';
COMMENT ON VIEW matchday.current_places IS 'Each offer that stands: open, accepted or accepted_waiting.';

CREATE OR REPLACE VIEW matchday_private.live_waitlists AS
SELECT o.round, w.program, w.reserve, w.position - (
           SELECT count(*)::integer FROM matchday_private.departures d
           WHERE (d.round, d.program, d.reserve) = (o.round, w.program, w.reserve) AND d.position < w.position
       ) AS position, w.applicant
FROM matchday_private.official_runs o JOIN matchday_private.waitlists w USING (attempt_id)
WHERE NOT EXISTS (
    SELECT FROM matchday_private.departures d
    WHERE (d.round, d.program, d.reserve, d.position) = (o.round, w.program, w.reserve, w.position) OFFSET 0);

-- The length of each of those lists is the sum of these.
CREATE OR REPLACE VIEW matchday_private.comings_and_goings AS
SELECT o.round, w.program, w.reserve, 1 AS waiting
FROM matchday_private.official_runs o,
     LATERAL (SELECT program, reserve FROM matchday_private.waitlists WHERE attempt_id = o.attempt_id OFFSET 0) AS w
UNION ALL
SELECT round, program, reserve, -1 FROM matchday_private.departures;

CREATE OR REPLACE VIEW matchday.current_waitlists AS
SELECT round, program, position, applicant FROM matchday_private.live_waitlists WHERE reserve = '';
COMMENT ON VIEW matchday.current_waitlists IS
    'The waiting lists of each round''s official run, less those who have since left them.';

CREATE OR REPLACE VIEW matchday.current_reserve_waitlists AS
SELECT round, program, reserve AS category, position, applicant
FROM matchday_private.live_waitlists WHERE reserve <> '';
COMMENT ON VIEW matchday.current_reserve_waitlists IS
    'For each reserve of the official run, those on matchday.current_waitlists who were in its category.';

CREATE OR REPLACE VIEW matchday.current_seats AS
SELECT r.round, seats.program, seats.capacity, seats.offered, seats.accepted,
       greatest(seats.capacity - seats.offered - seats.guaranteed, 0) AS free, seats.waiting
FROM matchday.rounds r, LATERAL (
    SELECT program, max(capacity) AS capacity, sum(offered)::integer AS offered, sum(accepted)::integer AS accepted,
           sum(guaranteed)::integer AS guaranteed, sum(waiting)::integer AS waiting
    FROM (SELECT program, capacity, 0, 0, 0, 0 FROM matchday.programs WHERE round = r.round
          UNION ALL
          SELECT program, 0, 1, (state <> 'open')::integer, 0, 0 FROM matchday.current_places WHERE round = r.round
          UNION ALL
          SELECT program, NULL, 0, 0, 0, waiting FROM matchday_private.comings_and_goings
          WHERE round = r.round AND reserve = ''
          UNION ALL
          SELECT program, 0, 0, 0, 1, 0 FROM matchday.guaranteed_seats g
          WHERE round = r.round AND EXISTS (
              SELECT FROM matchday_private.holds h
              WHERE (h.round, h.applicant, h.held) = (g.round, g.applicant, g.program)
                AND h.offered IS DISTINCT FROM g.program OFFSET 0)
    ) AS seat (program, capacity, offered, accepted, guaranteed, waiting)
    GROUP BY program HAVING max(capacity) IS NOT NULL
) AS seats;
COMMENT ON VIEW matchday.current_seats IS 'Each program''s seats as they stand.';
COMMENT ON COLUMN matchday.current_seats.offered IS 'Offers that stand, accepted or not.';
COMMENT ON COLUMN matchday.current_seats.free IS 'Seats neither offered nor guaranteed; never below 0.';

CREATE OR REPLACE VIEW matchday.current_reserves AS
SELECT r.round, seats.program, seats.category, seats.seats, seats.offered, seats.accepted,
       least(greatest(seats.seats - seats.offered, 0), seats.free_at_program) AS free, seats.waiting
FROM matchday.rounds r, LATERAL (
    SELECT program, category, max(seats) AS seats, sum(offered)::integer AS offered, sum(accepted)::integer AS accepted,
           sum(waiting)::integer AS waiting,
           greatest((SELECT capacity FROM matchday.programs p WHERE (p.round, p.program) = (r.round, seat.program))
                    - sum(sum(offered)) OVER (PARTITION BY program), 0)::integer AS free_at_program
    FROM (SELECT program, category, seats, 0, 0, 0 FROM matchday.reserves WHERE round = r.round
          UNION ALL
          SELECT program, reserve, NULL, 1, (state <> 'open')::integer, 0
          FROM matchday.current_places WHERE round = r.round
          UNION ALL
          SELECT program, reserve, NULL, 0, 0, waiting FROM matchday_private.comings_and_goings WHERE round = r.round
    ) AS seat (program, category, seats, offered, accepted, waiting)
    GROUP BY program, category
) AS seats
WHERE seats.seats IS NOT NULL;
COMMENT ON VIEW matchday.current_reserves IS 'Each reserve''s seats as they stand.';
COMMENT ON COLUMN matchday.current_reserves.free IS 'Seats not offered, and no more than its program has left.';

CREATE OR REPLACE VIEW matchday.timeline AS
SELECT round, applicant, at, event, program, recorded_by, note, login, offer_id, respond_by, passed_over
FROM (SELECT round, applicant, at, event, program, recorded_by, note, login, offer_id, respond_by, passed_over, event_id
      FROM matchday_private.timeline
      UNION ALL
      SELECT round, applicant, respond_by, 'expired', program, NULL, NULL, NULL, offer_id, respond_by, NULL, NULL
      FROM matchday_private.live_offers WHERE state = 'expired') AS events
ORDER BY at, event_id, offer_id;
COMMENT ON VIEW matchday.timeline IS 'Every offer and answer, in order. Only ever added to.';
COMMENT ON COLUMN matchday.timeline.event IS
    'offered, offered_by_hand, extended, accepted, accepted_waiting, declined, expired, replaced, withdrawn or '
    'reinstated.';
COMMENT ON COLUMN matchday.timeline.recorded_by IS
    'The role that called; for automatic offers, the one that turned them on; NULL for an expiry.';
COMMENT ON COLUMN matchday.timeline.passed_over IS 'For an offer by hand: who was ahead on the waiting list, in order.';

-- For the metrics of workers, who have no need of the names.
CREATE OR REPLACE VIEW matchday_private.offer_counts AS
SELECT count(*) AS standing, count(*) FILTER (WHERE state = 'open') AS open FROM matchday.current_places;
