-- A run's result by shared cap.

-- Each shared cap as a pool, with the same columns as the view pools. Here a newcomer is an applicant who held no seat
-- at any program under the cap.
CREATE OR REPLACE VIEW matchday_private.cap_pools AS
SELECT r.run_id, r.attempt_id, NULL::text COLLATE "C" AS program, '' COLLATE "C" AS reserve, c.seats,
       placed.total::integer AS placed, placed.ranked::integer,
       CASE WHEN placed.total >= c.seats THEN greatest(placed.last_newcomer[1], (SELECT max(rank) FROM (
           SELECT unnest(placed.ranks) AS rank ORDER BY 1 LIMIT c.seats) AS within_seats)) END AS cutoff,
       placed.holder_ranks, placed.last_newcomer[1] AS newcomer_rank, placed.last_newcomer[2] AS newcomer_position,
       false AS has_reserves, c.seats AS capacity, placed.total::integer AS program_placed,
       placed.held::integer AS program_held, c.cap, c.programs
FROM matchday_private.runs r, LATERAL (
    SELECT cap, max(seats) AS seats, array_remove(array_agg(program), NULL) AS programs
    FROM (SELECT cap, seats, NULL FROM matchday_private.frozen_shared_caps WHERE rule_set_id = r.rule_set_id
          UNION ALL
          SELECT cap, NULL, program FROM matchday_private.frozen_shared_cap_programs WHERE rule_set_id = r.rule_set_id
    ) AS mention (cap, seats, program) GROUP BY cap
) AS c, LATERAL (
    SELECT count(*) AS total, count(rank) AS ranked, count(*) FILTER (WHERE is_held) AS held, array_agg(rank) AS ranks,
           coalesce(array_agg(rank) FILTER (WHERE is_held), '{}') AS holder_ranks,
           max(ARRAY[rank, lottery_position]) FILTER (WHERE NOT is_held) AS last_newcomer
    FROM (SELECT unnest(c.programs)) AS under_cap (program), LATERAL (
        SELECT program_rank AS rank, lottery_position, kept IS NOT NULL OR r.snapshot_id IS NOT NULL AND EXISTS (
                   SELECT FROM matchday_private.frozen_holds h
                   WHERE (h.snapshot_id, h.applicant) = (r.snapshot_id, seat.applicant)
                     AND held = ANY (c.programs) AND held IS DISTINCT FROM retained OFFSET 0) AS is_held
        FROM matchday_private.run_seats seat
        WHERE (seat.attempt_id, seat.program) = (r.attempt_id, under_cap.program) OFFSET 0) AS admitted
) AS placed
WHERE r.state = 'succeeded';

CREATE OR REPLACE VIEW matchday.cap_cutoffs AS
SELECT run_id, cap, seats, placed, cutoff, program_held AS held, programs,
       last.priority_group AS cutoff_group, last.measures AS cutoff_measures, last.measure_values AS cutoff_values
FROM matchday_private.cap_pools pool LEFT JOIN LATERAL (
    SELECT s.* FROM (SELECT unnest(pool.programs)) AS under_cap (program), LATERAL (
        SELECT priority_group, measures, measure_values FROM matchday_private.seat_priorities s
        WHERE (s.run_id, s.program, s.rank) = (pool.run_id, under_cap.program, pool.cutoff) LIMIT 1) AS s
    LIMIT 1
) AS last ON true;
COMMENT ON VIEW matchday.cap_cutoffs IS 'The number placed and the cutoff under each shared cap.';
COMMENT ON COLUMN matchday.cap_cutoffs.cutoff IS
    'The worst rank admitted, not counting holders in excess of the cap''s seats; NULL unless the cap is full.';
COMMENT ON COLUMN matchday.cap_cutoffs.held IS
    'How many of the placed applicants held a seat under the cap before the run.';

CREATE OR REPLACE FUNCTION matchday_private.cap_in(run matchday_private.runs, wanted text) RETURNS text
LANGUAGE sql STABLE
RETURN (SELECT cap FROM matchday_private.frozen_shared_cap_programs
        WHERE (rule_set_id, program) = (run.rule_set_id, wanted));

-- The pool of a program's cap, with its column program set to that program. NULL if the program is under no cap.
CREATE OR REPLACE FUNCTION matchday_private.cap_pool_at(run matchday_private.runs, wanted text)
RETURNS matchday_private.pools LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    shared constant text COLLATE "C" := matchday_private.cap_in(run, wanted);
    pool matchday_private.pools;
BEGIN
    IF shared IS NOT NULL THEN
        SELECT * INTO pool FROM matchday_private.cap_pools WHERE (run_id, cap) = (run.run_id, shared);
        pool.program := wanted;
    END IF;
    RETURN pool;
END $$;

-- Such as: the shared cap 'Dr Smith'.
CREATE OR REPLACE FUNCTION matchday_private.cap_in_words(pool matchday_private.pools) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'the shared cap ''' || pool.cap || '''';
