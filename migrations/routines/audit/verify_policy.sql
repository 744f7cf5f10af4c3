-- The steps of verify for priority groups and families. They take from the stored result only who is placed where.

-- The choices at which an applicant has sibling_placed: another of their family is placed at that institution in an
-- earlier turn, or held a seat there in the same or a later one.
CREATE OR REPLACE FUNCTION matchday_private.verified_siblings(run matchday_private.runs)
RETURNS TABLE (applicants text[], programs text[]) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH members AS MATERIALIZED (
        SELECT applicant, family FROM matchday_private.frozen_families WHERE rule_set_id = run.rule_set_id
    ), sites AS MATERIALIZED (
        SELECT program, coalesce(institution, program) AS institution, coalesce(turn, 0) AS turn
        FROM (SELECT program FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS known
        LEFT JOIN (SELECT * FROM matchday_private.frozen_institutions WHERE rule_set_id = run.rule_set_id) AS given
            USING (program)
    ), seats AS MATERIALIZED (
        SELECT applicant, family, institution, turn, is_place
        FROM (SELECT applicant, program, true FROM matchday_private.run_seats WHERE attempt_id = run.attempt_id
              UNION ALL
              SELECT applicant, unnest(ARRAY[held, retained]), false FROM matchday_private.holds_of(run.snapshot_id)
        ) AS seat (applicant, program, is_place) JOIN members USING (applicant) JOIN sites USING (program)
    ), choices AS MATERIALIZED (
        SELECT applicant, family, program, institution, turn
        FROM matchday_private.choices_of(run.round, run) JOIN members USING (applicant) JOIN sites USING (program)
    )
    SELECT array_agg(choices.applicant), array_agg(program) FROM choices JOIN seats USING (family, institution)
    WHERE seats.applicant <> choices.applicant AND is_place = (seats.turn < choices.turn)
      AND (SELECT matchday_private.has_rule(run, 'families'));
END;

-- Checks that each choice has the group and the rank that the frozen groups, categories and values give it. The
-- programs under a cap share one ranking.
CREATE OR REPLACE FUNCTION matchday_private.verify_priorities(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE plpgsql STABLE
SET search_path = pg_catalog, pg_temp SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    siblings record;
BEGIN
    SELECT * INTO siblings FROM matchday_private.verified_siblings(run);
    RETURN QUERY
    SELECT 'wrong_priority', applicant, program
    FROM (SELECT applicant, program, position,
                 dense_rank() OVER (PARTITION BY coalesce(lead, program) COLLATE "C" ORDER BY position, sort_values)
                     AS rank
          FROM matchday_private.applications_of(run.round, run, siblings.applicants, siblings.programs)
          LEFT JOIN (SELECT program, min(program) OVER (PARTITION BY cap) AS lead
                     FROM matchday_private.frozen_shared_cap_programs WHERE rule_set_id = run.rule_set_id) AS caps
              USING (program)
          WHERE num_nonnulls(position) = 1) AS due
    FULL JOIN matchday_private.group_ranks_in(run) AS stored USING (applicant, program)
    WHERE (due.position, due.rank) IS DISTINCT FROM (stored.position, stored.rank);
END $$;

-- Checks that the lottery order is that of the draw, with each twin moved up to follow the earliest twin of the family.
CREATE OR REPLACE FUNCTION matchday_private.verify_draw(run matchday_private.runs)
RETURNS TABLE (problem text, applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH drawn AS (
        SELECT applicant, family,
               row_number() OVER (ORDER BY lottery_number, matchday_private.digest(run.seed || ':' || applicant)) AS own
        FROM (SELECT applicant, lottery_number FROM matchday_private.frozen_applicants
              WHERE input_id = run.input_id) AS everyone
        LEFT JOIN (SELECT applicant, family FROM matchday_private.frozen_families
                   WHERE rule_set_id = run.rule_set_id AND together) AS twins USING (applicant)
    ), joined AS (
        SELECT applicant, row_number() OVER (ORDER BY earliest, own) AS position
        FROM (SELECT *, CASE WHEN family IS NULL THEN own ELSE min(own) OVER (PARTITION BY family) END AS earliest
              FROM drawn) AS draws
    )
    SELECT 'wrong_lottery_position', applicant, program
    FROM joined JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS stored
        USING (applicant)
    WHERE lottery_position <> position;
END;
