-- Where there is room for one more offer: at a program, in its reserves, and under its shared cap.

-- The reserve in which an offer by hand counts. It is the reserve of the seat that the applicant already has at the
-- program, or else the first one with room.
CREATE OR REPLACE FUNCTION matchday_private.reserve_for(named text, person text, wanted text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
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

CREATE OR REPLACE FUNCTION matchday_private.cap_of(named text, wanted text) RETURNS text LANGUAGE sql STABLE
RETURN (SELECT cap FROM matchday.shared_cap_programs WHERE (round, program) = (named, wanted));

-- The free seats in each pool of some programs, counting the seats of person as free. in_reserve and in_cap are NULL
-- where the program has no such limit. last_given is when a seat was last given at the program, or under its cap. The
-- result also has rows for the other programs under those caps.
CREATE OR REPLACE FUNCTION matchday_private.room_at(named text, programs text[], person text)
RETURNS TABLE (
    program text, reserve text, in_program bigint, in_reserve bigint, cap text, in_cap bigint, last_given timestamptz
) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH wanted AS MATERIALIZED (
        SELECT unnest(programs) COLLATE "C" AS program
        UNION
        SELECT program FROM matchday.shared_cap_programs
        WHERE round = named AND cap IN (SELECT matchday_private.cap_of(named, unnest(programs)))
    ), pools AS (
        SELECT program, reserve, max(seats) AS seats, sum(taken) AS taken, max(given_at) AS given_at,
               matchday_private.cap_of(named, program) AS cap
        FROM (SELECT program, coalesce(reserve, ''), NULL::bigint, 1, given_at FROM matchday_private.taken_seats
              WHERE round = named AND program IN (TABLE wanted) AND is_promised AND applicant IS DISTINCT FROM person
              UNION ALL
              SELECT program, pool.reserve, pool.seats, 0, NULL FROM wanted,
                     LATERAL (SELECT reserve, seats FROM matchday_private.pools_of(named, program)
                              UNION ALL SELECT '', NULL) AS pool
        ) AS seat (program, reserve, seats, taken, given_at)
        GROUP BY program, reserve
    )
    SELECT program, reserve,
           coalesce((SELECT capacity FROM matchday.programs p WHERE (p.round, p.program) = (named, pools.program)), 0)
               - sum(taken) OVER (PARTITION BY program),
           seats - taken, cap,
           (SELECT c.seats FROM matchday.shared_caps c WHERE (c.round, c.cap) = (named, pools.cap))
               - sum(taken) OVER together,
           max(given_at) OVER together
    FROM pools WINDOW together AS (PARTITION BY cap, CASE WHEN cap IS NULL THEN program END);
END;
