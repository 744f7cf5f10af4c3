-- The steps of verify for shared caps and minimums. They trust what its other steps check: each program's waiting
-- list, and the stored ranks, lottery positions and kept.

-- Checks that no newcomer takes a cap above its seats, and that nobody waits who could have both a seat at the program
-- and a seat under its cap. An applicant who is already placed under the cap needs no second seat of it, unless their
-- seat is retained.
CREATE OR REPLACE FUNCTION matchday_private.verify_caps(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH under_caps AS MATERIALIZED (
        SELECT program, cap, seats, capacity
        FROM (SELECT * FROM matchday_private.frozen_shared_cap_programs WHERE rule_set_id = run.rule_set_id) AS given
        JOIN (SELECT * FROM matchday_private.frozen_shared_caps WHERE rule_set_id = run.rule_set_id) AS caps USING (cap)
        JOIN (SELECT * FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS known USING (program)
    ), holds AS (
        SELECT applicant, retained, CASE WHEN held IS DISTINCT FROM retained THEN cap END AS held_cap
        FROM matchday_private.holds_of(run.snapshot_id) LEFT JOIN under_caps ON program = held
    ), seated AS MATERIALIZED (
        SELECT applicant, program, cap, ARRAY[program_rank, lottery_position] AS claim, kept IS NULL AS is_new,
               kept IS NULL AND held_cap IS DISTINCT FROM cap AS has_entered,
               program IS DISTINCT FROM retained AS may_move
        FROM (SELECT * FROM matchday_private.run_seats WHERE attempt_id = run.attempt_id) AS seat
        JOIN under_caps USING (program) LEFT JOIN holds USING (applicant)
    ), by_program AS (
        SELECT program, count(*) AS placed, max(claim) FILTER (WHERE is_new) AS last FROM seated GROUP BY program
    ), by_cap AS MATERIALIZED (
        SELECT cap, count(*) AS placed, max(claim) FILTER (WHERE has_entered) AS last FROM seated GROUP BY cap
    ), waiting AS (
        SELECT applicant, program, ARRAY[rank, lottery_position] AS claim,
               p.last AS last_here, c.last AS last_under_cap,
               coalesce(p.placed, 0) < capacity AS has_room,
               coalesce(c.placed, 0) < seats OR may_move IS TRUE AS has_cap_seat
        FROM (SELECT * FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id) AS list
        JOIN under_caps USING (program) LEFT JOIN by_program p USING (program) LEFT JOIN by_cap c USING (cap)
        LEFT JOIN (SELECT applicant, cap, may_move FROM seated WHERE may_move) AS own USING (applicant, cap)
    )
    SELECT CASE WHEN (has_room OR claim[1] < last_here[1]) AND (has_cap_seat OR claim[1] < last_under_cap[1])
                THEN 'blocking_pair' ELSE 'lottery_order_broken' END, applicant, program
    FROM waiting
    WHERE (has_room OR claim[1] < last_here[1]) AND (has_cap_seat OR claim[1] < last_under_cap[1])
       OR (SELECT matchday_private.follows_draw(run.method))
          AND (has_room OR claim < last_here) AND (has_cap_seat OR claim < last_under_cap)
    UNION ALL
    SELECT 'overfull_cap', NULL, program FROM seated JOIN under_caps USING (program, cap) JOIN by_cap USING (cap)
    WHERE has_entered AND placed > seats;
END;

-- Checks that each program is empty, has its minimum, or has a held seat; and that each closure was allowed. Only the
-- solver can tell whether a closure was necessary, so replay checks that.
CREATE OR REPLACE FUNCTION matchday_private.verify_minimums(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN closure.program IS NULL THEN 'below_minimum' ELSE 'wrong_closure' END, NULL, program
    FROM (SELECT program, minimum FROM matchday_private.frozen_minimum_intakes
          WHERE rule_set_id = run.rule_set_id) AS due
    FULL JOIN (SELECT * FROM matchday_private.closures WHERE attempt_id = run.attempt_id) AS closure USING (program)
    LEFT JOIN (SELECT program, count(*) AS total FROM matchday_private.run_seats
               WHERE attempt_id = run.attempt_id GROUP BY program) AS placed USING (program)
    LEFT JOIN (SELECT DISTINCT unnest(ARRAY[held, retained]) AS program, true AS is_held
               FROM matchday_private.holds_of(run.snapshot_id)) AS holds USING (program)
    WHERE CASE WHEN closure.program IS NULL THEN placed.total < due.minimum AND is_held IS NULL
               ELSE (closure.minimum = due.minimum AND closure.placed BETWEEN 1 AND due.minimum - 1
                     AND is_held IS NULL AND placed.total IS NULL) IS NOT TRUE END;
END;
