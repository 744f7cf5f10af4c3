-- The outcome of each choice in a run. matchday.explain and matchday.outcomes both decide it with the private functions
-- in this file.

CREATE OR REPLACE FUNCTION matchday_private.closed_in(run matchday_private.runs) RETURNS text[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT program FROM matchday_private.frozen_closed_programs WHERE rule_set_id = run.rule_set_id
             UNION ALL SELECT program FROM matchday.closures WHERE run_id = run.run_id);

-- The outcome of a choice that the applicant got or did not need, or NULL for one that the program refused them.
CREATE OR REPLACE FUNCTION matchday_private.settled_outcome(
    wanted text, wanted_rank numeric, place text, place_rank numeric,
    accepted boolean, withdrawn boolean, given_up text[], retained text, closed text[]
) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN wanted = place THEN 'placed'
    WHEN withdrawn THEN 'withdrawn'
    WHEN wanted = retained THEN 'placed_elsewhere'
    WHEN wanted = ANY (closed) THEN 'closed'
    WHEN wanted = ANY (given_up) THEN 'declined'
    WHEN place_rank <= wanted_rank THEN 'placed_elsewhere'
    WHEN accepted THEN 'declined'
END;

-- Why one pool had no seat for an applicant of this rank. NULL means that the pool would have taken them.
CREATE OR REPLACE FUNCTION matchday_private.refusal_outcome(pool matchday_private.pools, rank numeric) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN pool.seats = 0 THEN 'no_seats'
    WHEN rank IS NULL THEN 'not_ranked'
    WHEN pool.placed < pool.seats AND pool.program_placed < pool.capacity OR rank < pool.newcomer_rank THEN NULL
    WHEN rank < pool.cutoff OR pool.ranked < pool.seats THEN 'seats_held'
    WHEN rank > pool.cutoff THEN 'below_cutoff'
    ELSE 'lost_tie'
END;

-- The pool that refused an applicant: the program's own pool, unless that would have taken them, and otherwise the pool
-- of its cap.
--
-- An applicant who already has a seat under the cap (is_under_cap) can be refused by it only while that seat is
-- retained. Such a refusal is due to held seats and not to rank. Setting ranked to 0 makes refusal_outcome say so.
CREATE OR REPLACE FUNCTION matchday_private.refusing_pool(
    own matchday_private.pools, of_cap matchday_private.pools, rank numeric, is_under_cap boolean
) RETURNS matchday_private.pools LANGUAGE sql STABLE
RETURN CASE WHEN of_cap.cap IS NULL OR matchday_private.refusal_outcome(own, rank) IS NOT NULL THEN own
            WHEN is_under_cap THEN jsonb_populate_record(of_cap, '{"ranked": 0}')
            ELSE of_cap END;

-- Of the outcomes at each pool that was open to an applicant, the one in which they came closest to a seat.
CREATE OR REPLACE FUNCTION matchday_private.closest_outcome(outcomes text[]) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN array_position(outcomes, NULL) IS NOT NULL THEN NULL
    WHEN 'seats_held' = ANY (outcomes) THEN 'seats_held'
    WHEN 'lost_tie' = ANY (outcomes) THEN 'lost_tie'
    WHEN 'below_cutoff' = ANY (outcomes) THEN 'below_cutoff'
    WHEN 'not_ranked' = ANY (outcomes) THEN 'not_ranked'
    ELSE 'no_seats'
END;

-- A new run has no statistics, so the settings allow only hash joins, which are linear.
CREATE OR REPLACE FUNCTION matchday.outcomes(run_id bigint, only_unplaced boolean DEFAULT false)
RETURNS TABLE (
    applicant text, program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text,
    full_cap text
) LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_nestloop = off SET enable_mergejoin = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    closed constant text[] := matchday_private.closed_in(run);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    WITH choices AS MATERIALIZED (
        SELECT applicant, wanted AS program, program AS place, wanted_rank, matchday_private.settled_outcome(
                   wanted, wanted_rank, program, applicant_rank, accepted, withdrawn, given_up, retained, closed
               ) AS settled
        FROM (SELECT applicant, program, applicant_rank, accepted, withdrawn, given_up, retained,
                     unnest(ranks) AS wanted_rank,
                     unnest(programs || CASE WHEN program <> ALL (programs) THEN ARRAY[program] END) AS wanted
              FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
              JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS own USING (applicant)
              LEFT JOIN matchday_private.holds_of(run.snapshot_id) AS hold USING (applicant)
              WHERE program IS NULL OR only_unplaced IS NOT TRUE) AS entry
    ), pools AS MATERIALIZED ( -- without their lists, which the join would copy for each choice
        SELECT program, jsonb_populate_record(p, '{"holder_ranks": null, "programs": null}') AS own_pool
        FROM matchday_private.pools p WHERE run_id = run.run_id
    ), caps AS MATERIALIZED (
        SELECT unnest(programs) AS program, cap, jsonb_populate_record(
                   ROW(c.*)::matchday_private.pools, '{"holder_ranks": null, "programs": null}') AS cap_pool
        FROM matchday_private.cap_pools c WHERE run_id = run.run_id
    ), judged AS (
        SELECT applicant, choices.program, wanted_rank, rank, settled,
               CASE WHEN settled IS NULL AND caps.cap IS NOT NULL
                    THEN matchday_private.refusing_pool(own_pool, caps.cap_pool, rank, caps.cap = of_place.cap)
                    ELSE own_pool END AS pool
        FROM choices LEFT JOIN matchday_private.program_ranks_in(run) USING (applicant, program)
        JOIN pools USING (program) LEFT JOIN caps USING (program) LEFT JOIN caps of_place ON of_place.program = place
        OFFSET 0
    )
    SELECT applicant, program, wanted_rank, rank,
           CASE WHEN bool_and((pool).cutoff IS NOT NULL) FILTER (WHERE (pool).seats > 0)
                THEN max((pool).cutoff) FILTER (WHERE (pool).seats > 0) END,
           coalesce(settled, matchday_private.closest_outcome(array_agg(matchday_private.refusal_outcome(pool, rank)))),
           max((pool).cap)
    FROM judged
    WHERE (pool).reserve = '' OR EXISTS (
        SELECT FROM matchday_private.frozen_applicant_categories c
        WHERE (c.rule_set_id, c.applicant, c.category) = (run.rule_set_id, judged.applicant, (pool).reserve)
          AND coalesce(c.program, judged.program) = judged.program)
    GROUP BY applicant, wanted_rank, program, rank, settled ORDER BY applicant, wanted_rank, program;
END $$;
COMMENT ON FUNCTION matchday.outcomes(bigint, boolean) IS
    'The rows of explain for every applicant of a run, or only for the unplaced, without the reasons. full_cap names '
    'the shared cap that refused the applicant, if one did. In a damaged run, the outcome is NULL where none applies.';
