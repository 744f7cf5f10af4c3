-- The views of offers.

CREATE OR REPLACE VIEW matchday.offers AS
SELECT offer_id, round, applicant, program, run_id, offered_at, respond_by, state, reserve
FROM matchday_private.live_offers;
COMMENT ON VIEW matchday.offers IS 'Every offer ever made.';
COMMENT ON COLUMN matchday.offers.offer_id IS 'Within a round, it rises in the order in which offers were committed.';
COMMENT ON COLUMN matchday.offers.run_id IS 'NULL for an offer made by hand.';
COMMENT ON COLUMN matchday.offers.reserve IS
    'The category for which the seat is reserved; NULL if it is open. It changes if a run moves the holder to another '
    'reserve of the same program.';
COMMENT ON COLUMN matchday.offers.state IS
    'A standing offer is open, accepted or accepted_waiting. One that has ended is declined, expired, replaced or '
    'withdrawn; or, after a correction, rescinded, recalled or undone.';

-- Counts for the workers' metrics, so that workers need no access to the offers themselves.
CREATE OR REPLACE VIEW matchday_private.offer_counts AS
SELECT count(*) AS standing, count(*) FILTER (WHERE state = 'open') AS open FROM matchday.current_places;
