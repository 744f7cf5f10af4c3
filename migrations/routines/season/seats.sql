-- Who currently has a seat. Everything that lists or counts seats reads taken_seats.

-- The reserve is '' for an open seat. It is NULL for a guarantee that names no reserve, until the next run chooses one.
-- An applicant can have two rows through a guarantee: when they also have a published place that is not yet promised,
-- and, until the next run, when they also have a worse offer. given_at is when an offer was made or last restored.
CREATE OR REPLACE VIEW matchday_private.taken_seats AS
SELECT round, applicant, program, state, coalesce(reserve, '') AS reserve, respond_by, true AS is_promised, given_at
FROM matchday_private.live_offers WHERE stands AND state <> 'expired'
UNION ALL
SELECT round, applicant, program, 'placed', coalesce(reserve, ''), NULL, is_promised, NULL
FROM matchday_private.published_places
UNION ALL
SELECT round, applicant, program, 'guaranteed', (
           SELECT coalesce(category, '') FROM matchday.guaranteed_reserves promise
           WHERE (promise.round, promise.applicant) = (g.round, g.applicant) AND (category IS NULL OR EXISTS (
               SELECT FROM matchday.reserves r
               WHERE (r.round, r.program, r.category) = (g.round, g.program, promise.category)))
       ), NULL, true, NULL
FROM matchday.guaranteed_seats g
WHERE EXISTS (SELECT FROM matchday_private.holds h
              WHERE (h.round, h.applicant, h.held) = (g.round, g.applicant, g.program)
                AND g.program <> ALL (array_remove(ARRAY[h.offered_or_published, h.retained], NULL)) OFFSET 0);

CREATE OR REPLACE VIEW matchday.current_holders AS
SELECT round, applicant, program, state, nullif(reserve, '') AS reserve, respond_by FROM matchday_private.taken_seats;
COMMENT ON VIEW matchday.current_holders IS 'Each seat that is taken: by an offer, a published place or a guarantee.';
COMMENT ON COLUMN matchday.current_holders.state IS
    'The state of a standing offer; or placed, in a result that was published without offers; or guaranteed.';
COMMENT ON COLUMN matchday.current_holders.reserve IS 'NULL for an open seat, and for a guarantee that names none.';

CREATE OR REPLACE VIEW matchday.current_places AS
SELECT round, applicant, program, state, reserve FROM matchday_private.live_offers WHERE stands AND state <> 'expired';
COMMENT ON VIEW matchday.current_places IS
    'Each standing offer: open, accepted or accepted_waiting. An applicant has two rows while a move awaits consent.';

-- The three views below sum these rows by cap, by program and by reserve. They use a union and not joins, which could
-- be planned as quadratic without statistics.
CREATE OR REPLACE VIEW matchday_private.seat_counts AS
SELECT round, program, reserve, is_promised::integer AS promised,
       (state NOT IN ('placed', 'guaranteed'))::integer AS offered,
       (state IN ('accepted', 'accepted_waiting'))::integer AS accepted, 0 AS waiting
FROM matchday_private.taken_seats
UNION ALL
SELECT round, program, reserve, 0, 0, 0, 1 FROM matchday_private.official_waitlists
UNION ALL
SELECT round, program, reserve, 0, 0, 0, -1 FROM matchday_private.departures;

CREATE OR REPLACE VIEW matchday.current_caps AS
SELECT r.round, caps.cap, caps.seats, caps.offered, caps.accepted, greatest(caps.seats - caps.promised, 0) AS free,
       caps.programs
FROM matchday.rounds r, LATERAL (
    SELECT cap, max(seats) AS seats, sum(promised)::integer AS promised, sum(offered)::integer AS offered,
           sum(accepted)::integer AS accepted, array_remove(array_agg(program ORDER BY program), NULL) AS programs
    FROM (SELECT cap, seats, NULL, 0, 0, 0 FROM matchday.shared_caps WHERE round = r.round
          UNION ALL
          SELECT max(cap), NULL, program, sum(promised), sum(offered), sum(accepted)
          FROM (SELECT program, cap, 0, 0, 0 FROM matchday.shared_cap_programs WHERE round = r.round
                UNION ALL
                SELECT program, NULL, promised, offered, accepted FROM matchday_private.seat_counts
                WHERE round = r.round AND waiting = 0
                  AND EXISTS (SELECT FROM matchday.shared_caps WHERE round = r.round)
          ) AS seat (program, cap, promised, offered, accepted) GROUP BY program
    ) AS by_program (cap, seats, program, promised, offered, accepted)
    GROUP BY cap HAVING max(seats) IS NOT NULL
) AS caps;
COMMENT ON VIEW matchday.current_caps IS 'The current state of each shared cap''s seats.';
COMMENT ON COLUMN matchday.current_caps.free IS 'Seats that are not promised; never below 0.';

CREATE OR REPLACE VIEW matchday.current_seats AS
SELECT r.round, seats.program, seats.capacity, seats.offered, seats.accepted,
       greatest(least(seats.capacity - seats.promised, (limits.free ->> seats.program)::integer), 0) AS free,
       seats.waiting
FROM matchday.rounds r, LATERAL ( -- the most seats that a cap or a closure leaves free at each program
    SELECT jsonb_object_agg(program, free) AS free FROM (
        SELECT program, min(free) AS free
        FROM (SELECT unnest(programs), free FROM matchday.current_caps WHERE round = r.round
              UNION ALL SELECT program, 0 FROM matchday_private.closed_today WHERE round = r.round
        ) AS bound (program, free) GROUP BY program) AS lowest
) AS limits, LATERAL (
    SELECT program, coalesce(max(capacity), 0) AS capacity, sum(promised)::integer AS promised,
           sum(offered)::integer AS offered, sum(accepted)::integer AS accepted, sum(waiting)::integer AS waiting
    FROM (SELECT program, capacity, 0, 0, 0, 0 FROM matchday.programs WHERE round = r.round
          UNION ALL
          SELECT program, NULL, promised, offered, accepted, CASE reserve WHEN '' THEN waiting ELSE 0 END
          FROM matchday_private.seat_counts WHERE round = r.round
    ) AS seat (program, capacity, promised, offered, accepted, waiting)
    GROUP BY program HAVING max(capacity) IS NOT NULL OR sum(promised) > 0
) AS seats;
COMMENT ON VIEW matchday.current_seats IS 'The current state of each program''s seats.';
COMMENT ON COLUMN matchday.current_seats.offered IS 'Standing offers, whether accepted or not.';
COMMENT ON COLUMN matchday.current_seats.free IS
    'Seats that are not promised, and no more than its shared cap has free; never below 0, and 0 if closed.';

CREATE OR REPLACE VIEW matchday.current_reserves AS
SELECT r.round, seats.program, seats.category, seats.seats, seats.offered, seats.accepted,
       CASE WHEN EXISTS (SELECT FROM matchday_private.closed_today c
                         WHERE (c.round, c.program) = (r.round, seats.program) OFFSET 0) THEN 0
            ELSE greatest(least(seats.seats - seats.promised, seats.free_at_program), 0) END AS free, seats.waiting
FROM matchday.rounds r, LATERAL (
    SELECT program, category, max(seats) AS seats, sum(promised)::integer AS promised,
           sum(offered)::integer AS offered, sum(accepted)::integer AS accepted, sum(waiting)::integer AS waiting,
           (coalesce((SELECT capacity FROM matchday.programs p WHERE (p.round, p.program) = (r.round, seat.program)), 0)
            - sum(sum(promised)) OVER (PARTITION BY program))::integer AS free_at_program
    FROM (SELECT program, category, seats, 0, 0, 0, 0 FROM matchday.reserves WHERE round = r.round
          UNION ALL
          SELECT program, reserve, NULL, promised, offered, accepted, waiting
          FROM matchday_private.seat_counts WHERE round = r.round
    ) AS seat (program, category, seats, promised, offered, accepted, waiting)
    GROUP BY program, category
) AS seats
WHERE seats.seats IS NOT NULL;
COMMENT ON VIEW matchday.current_reserves IS 'The current state of each reserve''s seats.';
COMMENT ON COLUMN matchday.current_reserves.free IS
    'Seats that are not promised, and no more than its program has free.';
