-- The views of offers.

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

-- For the metrics of workers, who have no need of the names.
CREATE OR REPLACE VIEW matchday_private.offer_counts AS
SELECT count(*) AS standing, count(*) FILTER (WHERE state = 'open') AS open FROM matchday.current_places;
