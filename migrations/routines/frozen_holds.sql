-- Who held which seat when a run was submitted: the places of an earlier result, and the changes to them.

-- For looking one up. ORDER BY keeps each season's rows a look-up by key, whatever the statistics say,
-- yet lets a condition on the applicant through.
CREATE OR REPLACE VIEW matchday_private.frozen_holds AS
SELECT s.season_id, hold.*
FROM matchday_private.seasons s, LATERAL (
    SELECT * FROM (
        SELECT applicant, held, reserve, guaranteed, accepted, withdrawn, given_up FROM matchday_private.hold_changes
        WHERE season_id = s.season_id AND (withdrawn OR num_nonnulls(held, guaranteed, given_up) > 0)
        UNION ALL
        SELECT applicant, program, reserve, NULL, false, false, NULL FROM matchday_private.results r
        WHERE attempt_id = s.base_id AND num_nonnulls(program) = 1 AND NOT EXISTS (
            SELECT FROM matchday_private.hold_changes c
            WHERE (c.season_id, c.applicant) = (s.season_id, r.applicant) OFFSET 0)
    ) AS both_kinds ORDER BY applicant
) AS hold;

-- The same, for reading them all, which one join does in a quarter of the time of a look-up for each.
CREATE OR REPLACE FUNCTION matchday_private.holds_of(season bigint)
RETURNS TABLE (
    applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[]
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, CASE WHEN season_id IS NULL THEN base.program ELSE held END,
           CASE WHEN season_id IS NULL THEN base.reserve ELSE change.reserve END,
           guaranteed, accepted IS TRUE, withdrawn IS TRUE, given_up
    FROM (SELECT applicant, program, reserve FROM matchday_private.results
          WHERE attempt_id = (SELECT base_id FROM matchday_private.seasons WHERE season_id = season)
            AND num_nonnulls(program) = 1) AS base
    FULL JOIN (SELECT * FROM matchday_private.hold_changes WHERE season_id = season) AS change USING (applicant)
    WHERE season_id IS NULL OR withdrawn OR num_nonnulls(held, guaranteed, given_up) > 0;
END;
