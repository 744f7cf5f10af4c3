-- Hold snapshots: who held which seat, and who had given up what, when a run was submitted. A snapshot is stored as the
-- places of an earlier result (its base) and the rows of hold_changes that differ from those places.

-- The holds of each snapshot, for looking up one applicant. ORDER BY makes the planner read a snapshot's rows by key,
-- whatever the statistics say, and still lets it push down a condition on the applicant.
CREATE OR REPLACE VIEW matchday_private.frozen_holds AS
SELECT s.snapshot_id, hold.*
FROM matchday_private.hold_snapshots s, LATERAL (
    SELECT * FROM (
        SELECT applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve
        FROM matchday_private.hold_changes
        WHERE snapshot_id = s.snapshot_id AND (withdrawn OR num_nonnulls(held, guaranteed, given_up) > 0)
        UNION ALL
        SELECT applicant, program, reserve, NULL, false, false, NULL, NULL, NULL FROM matchday_private.results r
        WHERE attempt_id = s.base_id AND num_nonnulls(program) = 1 AND NOT EXISTS (
            SELECT FROM matchday_private.hold_changes c
            WHERE (c.snapshot_id, c.applicant) = (s.snapshot_id, r.applicant) OFFSET 0)
    ) AS both_kinds ORDER BY applicant
) AS hold;

-- The same rows as frozen_holds, for reading a whole snapshot. One join takes a quarter of the time of a look-up for
-- each applicant.
CREATE OR REPLACE FUNCTION matchday_private.holds_of(snapshot bigint)
RETURNS TABLE (
    applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[],
    retained text, retained_reserve text
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, CASE WHEN snapshot_id IS NULL THEN base.program ELSE held END,
           CASE WHEN snapshot_id IS NULL THEN base.reserve ELSE change.reserve END,
           guaranteed, accepted IS TRUE, withdrawn IS TRUE, given_up, retained, retained_reserve
    FROM (SELECT applicant, program, reserve FROM matchday_private.results
          WHERE attempt_id = (SELECT base_id FROM matchday_private.hold_snapshots WHERE snapshot_id = snapshot)
            AND num_nonnulls(program) = 1) AS base
    FULL JOIN (SELECT * FROM matchday_private.hold_changes WHERE snapshot_id = snapshot) AS change USING (applicant)
    WHERE snapshot_id IS NULL OR withdrawn OR num_nonnulls(held, guaranteed, given_up) > 0;
END;

-- The current holds and answers, as rows for a snapshot. It leaves out an applicant who has no held or guaranteed seat
-- and whose input rows have been deleted.
DROP FUNCTION IF EXISTS matchday_private.holds_to_freeze; -- schema 10 gave it other arguments
CREATE OR REPLACE FUNCTION matchday_private.holds_to_freeze(named text, seed text)
RETURNS SETOF matchday_private.hold_changes LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH holds AS MATERIALIZED (
        SELECT applicant, held, guaranteed, accepted, withdrawn, retained,
               CASE WHEN retained <> held THEN (
                   SELECT category FROM matchday.reserves
                   WHERE (round, program, category) = (named, retained, h.retained_reserve)) END AS retained_reserve,
               CASE WHEN given_up <> '{}' THEN ARRAY(SELECT DISTINCT unnest(given_up) ORDER BY 1) END AS given_up,
               CASE WHEN EXISTS (SELECT FROM matchday.reserves WHERE round = named)
                    THEN (SELECT * FROM matchday_private.promised_reserve(h)) ELSE '' END AS promised
        FROM matchday_private.holds h
        WHERE round = named AND (
            coalesce(held, guaranteed) IS NOT NULL OR (withdrawn OR given_up <> '{}') AND EXISTS (
                SELECT FROM matchday.applicant_preferences a WHERE (a.round, a.applicant) = (named, h.applicant)
                UNION ALL SELECT FROM matchday.applicants a WHERE (a.round, a.applicant) = (named, h.applicant)))
    ), seated AS (
        SELECT seat.*
        FROM (SELECT held, array_agg(applicant) FILTER (WHERE promised IS NULL) AS people,
                     array_agg(promised) AS promised
              FROM holds WHERE EXISTS (SELECT FROM holds WHERE promised IS NULL)
              GROUP BY held HAVING count(promised) < count(*)) AS program,
             matchday_private.first_with_room(named, seed, held, people, promised) AS seat
    )
    SELECT NULL::bigint, accepted, withdrawn, applicant, held, nullif(coalesce(promised, reserve), ''), guaranteed,
           given_up, retained, retained_reserve
    FROM holds FULL JOIN seated USING (applicant);
END;

-- Stores these holds, unless the round already has the same snapshot. Returns the snapshot_id, or NULL if there are no
-- holds. base is the attempt of the run that was last offered.
CREATE OR REPLACE FUNCTION matchday_private.store_holds(named text, holds matchday_private.hold_changes[], base bigint)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    hash text;
    holder_count integer;
    snapshot bigint;
BEGIN
    IF cardinality(holds) = 0 THEN
        RETURN NULL;
    END IF;
    SELECT encode(sha256(string_agg(matchday_private.hold_digest(
               applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve), ''
               ORDER BY applicant)), 'hex'), count(held)
    INTO hash, holder_count FROM unnest(holds);
    INSERT INTO matchday_private.hold_snapshots (round, holds_hash, holders, base_id)
    VALUES (named, hash, holder_count, base)
    ON CONFLICT (round, holds_hash) DO NOTHING RETURNING snapshot_id INTO snapshot;
    IF NOT FOUND THEN
        RETURN (SELECT snapshot_id FROM matchday_private.hold_snapshots WHERE round = named AND holds_hash = hash);
    END IF;
    INSERT INTO matchday_private.hold_changes
        (snapshot_id, applicant, held, reserve, guaranteed, accepted, withdrawn, given_up, retained, retained_reserve)
    SELECT snapshot, applicant, held, hold.reserve, guaranteed, accepted IS TRUE, withdrawn IS TRUE, given_up,
           retained, retained_reserve
    FROM unnest(holds) AS hold
    FULL JOIN (SELECT applicant, program, reserve FROM matchday_private.results WHERE attempt_id = base) AS place
        USING (applicant)
    WHERE accepted OR withdrawn OR num_nonnulls(guaranteed, given_up, retained) > 0
       OR (held, hold.reserve) IS DISTINCT FROM (program, place.reserve);
    RETURN snapshot;
END $$;
