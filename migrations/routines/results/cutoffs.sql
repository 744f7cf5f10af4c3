-- A run's result by program and by reserve: how many applied, how many were placed, and the cutoff.

-- A pool is a set of seats with one cutoff. Each reserve is a pool for its category, in which any other applicant
-- counts as unranked. The pool '' is open to all: it has the open seats, and the seats that reserves left over.
--
-- Holders in excess of a pool's seats take no seat that anyone else could have had, so they do not move the cutoff. A
-- newcomer is an applicant who did not hold that very seat. The columns cap and programs are there for cap_pools, which
-- has the same columns.
CREATE OR REPLACE VIEW matchday_private.pools AS
SELECT r.run_id, r.attempt_id, p.program, given.reserve, pool.seats, placed.total::integer AS placed,
       placed.ranked::integer,
       CASE WHEN given.reserve <> '' AND placed.ranked < pool.seats THEN NULL
            WHEN placed.total = pool.seats THEN placed.worst_rank
            WHEN placed.total > pool.seats THEN greatest(placed.last_newcomer[1], (SELECT max(rank) FROM (
                SELECT unnest(placed.ranks) AS rank ORDER BY 1 LIMIT pool.seats) AS within_seats))
       END AS cutoff,
       placed.holder_ranks, placed.last_newcomer[1] AS newcomer_rank, placed.last_newcomer[2] AS newcomer_position,
       reserved.seats IS NOT NULL AS has_reserves, p.capacity,
       placed.program_placed::integer, placed.program_held::integer, NULL::text COLLATE "C" AS cap,
       ARRAY[p.program] AS programs
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT '' COLLATE "C", NULL::integer
    UNION ALL
    SELECT category, seats FROM matchday_private.frozen_reserves f
    WHERE (f.rule_set_id, f.program) = (r.rule_set_id, p.program)
) AS given (reserve, seats), LATERAL (
    SELECT count(*) FILTER (WHERE in_pool) AS total, count(rank) FILTER (WHERE in_pool) AS ranked,
           max(rank) FILTER (WHERE in_pool) AS worst_rank, array_agg(rank) FILTER (WHERE in_pool) AS ranks,
           coalesce(array_agg(rank) FILTER (WHERE in_pool AND kept), '{}') AS holder_ranks,
           max(ARRAY[rank, lottery_position]) FILTER (WHERE in_pool AND kept IS NOT TRUE) AS last_newcomer,
           array_agg(reserve) FILTER (WHERE is_member) AS taken_by_members,
           count(*) AS program_placed, count(kept) AS program_held
    FROM (SELECT lottery_position, kept, reserve, is_member,
                 CASE WHEN given.reserve = '' THEN is_open_to_all ELSE reserve = given.reserve END AS in_pool,
                 CASE WHEN given.reserve = '' OR is_member THEN program_rank END AS rank
          FROM matchday_private.run_seats result
          WHERE (result.attempt_id, result.program) = (r.attempt_id, p.program) OFFSET 0) AS admitted
) AS placed, LATERAL (
    SELECT sum(CASE WHEN exclusive THEN seats ELSE least(
               seats, coalesce(cardinality(array_positions(placed.taken_by_members, category)), 0)) END) AS seats
    FROM matchday_private.frozen_reserves f WHERE (f.rule_set_id, f.program) = (r.rule_set_id, p.program)
) AS reserved, LATERAL (
    SELECT coalesce(given.seats, p.capacity - coalesce(reserved.seats, 0))::integer AS seats
) AS pool
WHERE r.state = 'succeeded';

CREATE OR REPLACE VIEW matchday.cutoffs AS
SELECT r.run_id, demand.program, pool.capacity, pool.program_placed AS placed, demand.applications, pool.cutoff,
       CASE WHEN pool.ranked < pool.seats THEN 0
            ELSE coalesce(cardinality(array_positions(demand.waiting, pool.cutoff)), 0) END AS tied_out,
       pool.program_held AS held, pool.seats AS open_seats, pool.ranked AS open_ranked,
       last.priority_group AS cutoff_group, last.measures AS cutoff_measures, last.measure_values AS cutoff_values
FROM matchday_private.runs r,
     LATERAL (SELECT program, (count(*) - count(rank) - 1)::integer AS applications,
                     array_agg(rank) FILTER (WHERE rank IS NOT NULL) AS waiting
              FROM (SELECT program, NULL::numeric FROM matchday_private.frozen_programs WHERE input_id = r.input_id
                    UNION ALL
                    SELECT unnest(programs), NULL FROM matchday_private.frozen_applicants WHERE input_id = r.input_id
                    UNION ALL
                    SELECT program, rank FROM matchday_private.waitlists
                    WHERE attempt_id = r.attempt_id AND reserve = ''
              ) AS mention (program, rank)
              GROUP BY program) AS demand,
     LATERAL (SELECT * FROM matchday_private.pools p
              WHERE (p.run_id, p.program, p.reserve) = (r.run_id, demand.program, '') OFFSET 0) AS pool
     LEFT JOIN LATERAL (SELECT * FROM matchday_private.seat_priorities s
                        WHERE (s.run_id, s.program, s.rank) = (r.run_id, demand.program, pool.cutoff)
                          AND (r.row_counts ->> 'priority_groups')::bigint > 0 LIMIT 1) AS last ON true
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.cutoffs IS 'How many applied to each program, how many were placed, and its cutoff.';
COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';
COMMENT ON COLUMN matchday.cutoffs.cutoff IS
    'The worst rank admitted to the seats that were open to all, not counting holders in excess of those seats; NULL '
    'unless those seats are full.';
COMMENT ON COLUMN matchday.cutoffs.cutoff_group IS
    'If the program has priority groups: the group of the cutoff rank. cutoff_measures and cutoff_values are that '
    'group''s measures and the values at that rank.';
COMMENT ON COLUMN matchday.cutoffs.held IS 'How many of the placed applicants held their seat before the run.';
COMMENT ON COLUMN matchday.cutoffs.open_seats IS
    'The seats that were open to all: those not reserved, and those that a reserve left over for others.';
COMMENT ON COLUMN matchday.cutoffs.open_ranked IS
    'How many applicants in the open_seats the program ranks. Any others in those seats are holders.';
COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';

CREATE OR REPLACE VIEW matchday.reserve_cutoffs AS
SELECT r.run_id, demand.program, demand.category, f.seats, f.exclusive, f.on_top, demand.applications, pool.placed,
       (SELECT count(*)::integer FROM matchday_private.run_seats result
        WHERE (result.attempt_id, result.program, result.reserve) = (r.attempt_id, demand.program, demand.category)
          AND is_member) AS members, pool.cutoff, demand.waiting,
       last.priority_group AS cutoff_group, last.measures AS cutoff_measures, last.measure_values AS cutoff_values
FROM matchday_private.runs r,
     LATERAL (SELECT program, category, count(DISTINCT applicant)::integer AS applications,
                     count(waits)::integer AS waiting
              FROM (SELECT program, category, NULL, NULL::boolean FROM matchday_private.frozen_reserves
                    WHERE rule_set_id = r.rule_set_id
                    UNION ALL
                    SELECT choice, category, applicant, NULL FROM matchday_private.frozen_applicant_categories c,
                           unnest((SELECT programs FROM matchday_private.frozen_applicants a
                                   WHERE (a.input_id, a.applicant) = (r.input_id, c.applicant))) AS choice
                    WHERE rule_set_id = r.rule_set_id AND coalesce(program, choice) = choice
                    UNION ALL
                    SELECT program, reserve, applicant, true FROM matchday_private.waitlists
                    WHERE attempt_id = r.attempt_id AND reserve <> ''
              ) AS mention (program, category, applicant, waits)
              GROUP BY program, category HAVING bool_or(applicant IS NULL)) AS demand,
     LATERAL (SELECT * FROM matchday_private.frozen_reserves f
              WHERE (f.rule_set_id, f.program, f.category) = (r.rule_set_id, demand.program, demand.category)
              OFFSET 0) AS f,
     LATERAL (SELECT * FROM matchday_private.pools p
              WHERE (p.run_id, p.program, p.reserve) = (r.run_id, demand.program, demand.category) OFFSET 0) AS pool
     LEFT JOIN LATERAL (SELECT * FROM matchday_private.seat_priorities s
                        WHERE (s.run_id, s.program, s.rank) = (r.run_id, demand.program, pool.cutoff)
                          AND (r.row_counts ->> 'priority_groups')::bigint > 0 LIMIT 1) AS last ON true
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.reserve_cutoffs IS
    'How many applied for each reserve, how many were placed in it, and its cutoff.';
COMMENT ON COLUMN matchday.reserve_cutoffs.applications IS 'Applicants in the category who listed the program.';
COMMENT ON COLUMN matchday.reserve_cutoffs.members IS
    'How many of the applicants placed in the reserve are in its category.';
COMMENT ON COLUMN matchday.reserve_cutoffs.cutoff IS 'The worst rank admitted; NULL unless the category fills it.';
