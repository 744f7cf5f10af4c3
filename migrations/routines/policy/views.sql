-- A run's result in the terms of its policy.

-- The groups of each program of a run.
CREATE OR REPLACE VIEW matchday_private.run_groups AS
SELECT r.run_id, p.program, g.position, g.name, g.order_by
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT * FROM matchday_private.frozen_priority_groups g
    WHERE (g.rule_set_id, g.program) = (r.rule_set_id, p.program)
    UNION ALL
    SELECT * FROM matchday_private.frozen_priority_groups g
    WHERE g.rule_set_id = r.rule_set_id AND g.program IS NULL AND p.ranks = '{}' AND NOT EXISTS (
        SELECT FROM matchday_private.frozen_priority_groups own
        WHERE (own.rule_set_id, own.program) = (r.rule_set_id, p.program) OFFSET 0)
    OFFSET 0
) AS g
WHERE r.rule_set_id IS NOT NULL;

CREATE OR REPLACE FUNCTION matchday_private.has_groups(run matchday_private.runs, wanted text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF run.rule_set_id IS NULL THEN
        RETURN false;
    END IF;
    RETURN EXISTS (SELECT FROM matchday_private.run_groups WHERE (run_id, program) = (run.run_id, wanted));
END $$;

CREATE OR REPLACE VIEW matchday.priorities AS
SELECT r.run_id, entry.program, result.applicant, g.name AS priority_group, g.order_by AS measures, ARRAY(
           SELECT (SELECT measure_values[coalesce(array_position(programs, entry.program),
                                                  array_position(programs, ''))]
                   FROM matchday_private.frozen_values v
                   WHERE (v.rule_set_id, v.applicant, v.measure) = (r.rule_set_id, result.applicant, in_order.measure))
           FROM (SELECT unnest(g.order_by) AS measure) AS in_order
       ) AS measure_values, entry.position, entry.rank
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id), LATERAL (
    SELECT unnest(a.programs), unnest(result.group_positions), unnest(result.group_ranks)
    FROM matchday_private.frozen_applicants a
    WHERE (a.input_id, a.applicant) = (r.input_id, result.applicant) AND result.group_ranks IS NOT NULL OFFSET 0
) AS entry (program, position, rank), LATERAL (
    SELECT * FROM matchday_private.frozen_priority_groups g
    WHERE (g.rule_set_id, g.program, g.position) = (r.rule_set_id, entry.program, entry.position)
    UNION ALL
    SELECT * FROM matchday_private.frozen_priority_groups g
    WHERE (g.rule_set_id, g.position) = (r.rule_set_id, entry.position) AND g.program IS NULL
    ORDER BY program LIMIT 1
) AS g
WHERE r.state = 'succeeded' AND entry.rank > 0;
COMMENT ON VIEW matchday.priorities IS
    'Each choice of a program that has priority groups, with the applicant''s group. An applicant in no group has no '
    'row.';
COMMENT ON COLUMN matchday.priorities.measure_values IS 'The applicant''s value of each measure; NULL where missing.';
COMMENT ON COLUMN matchday.priorities.position IS 'The position of the group.';
COMMENT ON COLUMN matchday.priorities.rank IS 'From 1 at each program, without gaps. Equal is a tie.';

-- The rows of matchday.priorities for the seats that are taken, to be looked up by program and rank.
CREATE OR REPLACE VIEW matchday_private.seat_priorities AS
SELECT r.run_id, seat.program, seat.applicant, p.priority_group, p.measures, p.measure_values, p.position,
       seat.program_rank AS rank
FROM matchday_private.runs r JOIN matchday_private.run_seats seat USING (attempt_id), LATERAL (
    SELECT * FROM matchday.priorities p
    WHERE (p.run_id, p.applicant, p.program) = (r.run_id, seat.applicant, seat.program) OFFSET 0
) AS p;

CREATE OR REPLACE VIEW matchday.allocations AS
SELECT r.run_id, tally.program, tally.position, tally.priority_group, tally.applications, tally.placed, tally.measures,
       (SELECT measure_values FROM matchday_private.seat_priorities last
        WHERE (last.run_id, last.program, last.rank) = (r.run_id, tally.program, tally.last_rank) LIMIT 1
       ) AS last_values, tally.waiting
FROM matchday_private.runs r, LATERAL (
    SELECT program, position, max(name) AS priority_group, max(order_by) AS measures,
           count(rank)::integer AS applications, count(*) FILTER (WHERE program = ANY (seats))::integer AS placed,
           max(rank) FILTER (WHERE program = ANY (seats)) AS last_rank,
           count(*) FILTER (WHERE program = ANY (waits))::integer AS waiting
    FROM (SELECT program, position, name, order_by, NULL::integer, NULL::text[], NULL::text[]
          FROM matchday_private.run_groups WHERE run_id = r.run_id
          UNION ALL
          SELECT unnest((SELECT programs FROM matchday_private.frozen_applicants a
                         WHERE (a.input_id, a.applicant) = (r.input_id, result.applicant))),
                 unnest(group_positions), NULL, NULL, unnest(group_ranks), seats, waits
          FROM (SELECT applicant, group_positions, group_ranks,
                       ARRAY[program, (SELECT program FROM matchday_private.retained_seats s
                                       WHERE (s.attempt_id, s.applicant) = (r.attempt_id, own.applicant))] AS seats,
                       (SELECT programs FROM matchday_private.waits w
                        WHERE (w.attempt_id, w.applicant) = (r.attempt_id, own.applicant)) AS waits
                FROM matchday_private.results own
                WHERE attempt_id = r.attempt_id AND group_ranks IS NOT NULL OFFSET 0) AS result
    ) AS mention (program, position, name, order_by, rank, seats, waits)
    WHERE rank IS DISTINCT FROM 0 GROUP BY program, position
) AS tally
WHERE r.state = 'succeeded' AND r.rule_set_id IS NOT NULL;
COMMENT ON VIEW matchday.allocations IS
    'How many applied, were placed and are waiting in each priority group of each program.';
COMMENT ON COLUMN matchday.allocations.applications IS 'Applicants in the group who listed the program, at any rank.';
COMMENT ON COLUMN matchday.allocations.last_values IS
    'The value of each measure for the worst ranked applicant of the group who is placed; NULL if nobody is.';
COMMENT ON COLUMN matchday.allocations.waiting IS 'Applicants in the group who are on the program''s waiting list.';
