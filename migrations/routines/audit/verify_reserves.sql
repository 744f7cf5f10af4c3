-- The steps of verify for programs that have reserves. They trust what its other steps check: each program's own
-- waiting list, and the stored ranks, lottery positions and kept. The reserve '' is a program's open seats.

-- The pools of each program that has reserves, from the frozen input. place is a pool's order within a step.
CREATE OR REPLACE FUNCTION matchday_private.verified_pools(run matchday_private.runs)
RETURNS TABLE (program text, pool text, seats bigint, exclusive boolean, on_top boolean, place bigint, capacity integer)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH reserves AS (
        SELECT *, (SELECT capacity FROM matchday_private.frozen_programs p
                   WHERE (p.input_id, p.program) = (run.input_id, f.program))
        FROM matchday_private.frozen_reserves f WHERE rule_set_id = run.rule_set_id
    )
    SELECT program, category, seats, exclusive, on_top,
           row_number() OVER (PARTITION BY program ORDER BY position, category), capacity FROM reserves
    UNION ALL
    SELECT program, '', capacity - sum(seats), false, false, 0, capacity FROM reserves GROUP BY program, capacity;
END;

-- A row for each pool of a program and each applicant who is placed at that program or waits for it. own is the pool
-- that the applicant is in, and promised the pool of their held seat. step is the step at which this pool could take
-- them, or outsider_step if it never could. fill_order sorts an applicant's pools by step and then by place.
DROP FUNCTION IF EXISTS matchday_private.reserve_claims CASCADE; -- schema 10 gave its columns other names
CREATE OR REPLACE FUNCTION matchday_private.reserve_claims(run matchday_private.runs)
RETURNS TABLE (
    applicant text, program text, pool text, own text, promised text, stored_step smallint,
    step integer, fill_order bigint, rank numeric, drawn integer
) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH people AS MATERIALIZED (
        SELECT *, ARRAY(SELECT category FROM matchday_private.frozen_applicant_categories c
                        WHERE (c.rule_set_id, c.applicant) = (run.rule_set_id, person.applicant)
                          AND coalesce(c.program, person.program) = person.program) AS categories
        FROM (SELECT applicant, program, coalesce(reserve, '') AS own, step, program_rank, lottery_position,
                     CASE WHEN kept THEN coalesce(reserve, '') WHEN NOT kept THEN (
                         SELECT coalesce(CASE WHEN h.held = r.program THEN h.reserve ELSE h.retained_reserve END, '')
                         FROM matchday_private.frozen_holds h
                         WHERE (h.snapshot_id, h.applicant) = (run.snapshot_id, r.applicant)) END AS promised
              FROM matchday_private.run_seats r WHERE attempt_id = run.attempt_id AND program IS NOT NULL
              UNION ALL
              SELECT applicant, program, NULL, NULL, rank, lottery_position, NULL
              FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id AND reserve = '') AS person
    )
    SELECT applicant, program, pool, own, promised, people.step, taken.step, taken.step * 1000 + place,
           coalesce(program_rank, 'Infinity'), lottery_position
    FROM people JOIN matchday_private.verified_pools(run) USING (program),
         LATERAL (SELECT CASE WHEN pool = '' THEN matchday_private.open_step()
                              WHEN pool = ANY (categories)
                              THEN CASE WHEN on_top THEN matchday_private.on_top_step()
                                        ELSE matchday_private.minimum_step() END
                              WHEN exclusive THEN matchday_private.outsider_step()
                              ELSE matchday_private.leftover_step() END) AS taken (step);
END;

-- Checks that each pool has only applicants who may be in it, within its seats, and nobody in place of an applicant
-- with a better claim. A placed applicant has a claim on the pools that come earlier in their fill_order. Also checks
-- that each reserve's waiting list is the waiting members of its category, in order.
CREATE OR REPLACE FUNCTION matchday_private.verify_reserves(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH claims AS MATERIALIZED (
        SELECT *, (step = matchday_private.leftover_step())::integer AS class FROM matchday_private.reserve_claims(run)
    ), seated AS MATERIALIZED (
        SELECT * FROM claims WHERE pool = own
    ), counted AS (
        SELECT program, pool, count(*) AS placed,
               max(ARRAY[class, rank, drawn]) FILTER (WHERE pool IS DISTINCT FROM promised) AS last
        FROM seated GROUP BY program, pool
    ), occupancy AS MATERIALIZED (
        SELECT program, pool, last, coalesce(placed, 0) - seats AS excess,
               coalesce(sum(placed) OVER (PARTITION BY program), 0) < capacity AS program_has_room
        FROM matchday_private.verified_pools(run) LEFT JOIN counted USING (program, pool)
    ), wronged AS MATERIALIZED (
        SELECT applicant, program, own, fill_order,
               excess < 0 AND program_has_room OR ARRAY[class, rank] < last[:2] AS is_outright
        FROM claims JOIN occupancy USING (program, pool)
        WHERE step < matchday_private.outsider_step() AND pool IS DISTINCT FROM own AND (
            excess < 0 AND program_has_room OR ARRAY[class, rank] < last[:2]
            OR (SELECT matchday_private.follows_draw(run.method)) AND ARRAY[class, rank, drawn] < last)
    ), lists AS (
        SELECT program, pool AS reserve, applicant, rank, drawn,
               row_number() OVER (PARTITION BY program, pool ORDER BY rank, drawn) AS position
        FROM claims WHERE own IS NULL AND step IN (matchday_private.minimum_step(), matchday_private.on_top_step())
    )
    SELECT CASE WHEN NOT is_outright THEN 'lottery_order_broken' WHEN w.own IS NULL THEN 'blocking_pair'
                ELSE 'steps_out_of_order' END, applicant, program
    FROM wronged w LEFT JOIN seated s USING (applicant, program) WHERE (w.fill_order < s.fill_order) IS NOT FALSE
    UNION ALL
    SELECT 'steps_out_of_order', applicant, program
    FROM (SELECT * FROM claims WHERE pool = promised AND pool <> own) AS held JOIN seated s USING (applicant, program)
    WHERE held.fill_order < s.fill_order
    UNION ALL
    SELECT CASE WHEN step = matchday_private.outsider_step() AND pool IS DISTINCT FROM promised THEN 'not_in_category'
                WHEN stored_step IS DISTINCT FROM nullif(step, matchday_private.open_step()) THEN 'wrong_reserve' END,
           applicant, program
    FROM seated
    UNION ALL
    SELECT 'overfull_reserve', NULL, program FROM occupancy WHERE excess > 0 AND last IS NOT NULL
    UNION ALL
    SELECT 'wrong_waitlist', NULL, program
    FROM lists FULL JOIN (SELECT * FROM matchday_private.waitlists
                          WHERE attempt_id = run.attempt_id AND reserve <> '') AS stored
        USING (program, reserve, position)
    WHERE (lists.applicant, lists.rank, drawn) IS DISTINCT FROM (stored.applicant, stored.rank, lottery_position);
END;
