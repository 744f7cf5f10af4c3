-- The current waiting lists: the official run's lists, less the entries in departures.

-- Takes these applicants off the official run's waiting lists, or puts them back, according to their current offers and
-- answers. Storing the departures lets one family's position be counted without reading everyone else's answers.
CREATE OR REPLACE FUNCTION matchday_private.update_departures(named text, people text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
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
    'The waiting lists of each round''s official run, without the applicants who have since left them.';

CREATE OR REPLACE VIEW matchday.current_reserve_waitlists AS
SELECT round, program, reserve AS category, position, applicant
FROM matchday_private.live_waitlists WHERE reserve <> '';
COMMENT ON VIEW matchday.current_reserve_waitlists IS
    'For each reserve of the official run, the applicants on matchday.current_waitlists who were in its category.';
