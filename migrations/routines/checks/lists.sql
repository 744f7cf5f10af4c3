-- A round's lists, either current or as a run froze them, for the checks. Each function takes the round's name and a
-- run, which is NULL for the current input.

CREATE OR REPLACE FUNCTION matchday_private.choices_of(named text, run matchday_private.runs)
RETURNS TABLE (applicant text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, program FROM matchday.applicant_preferences WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT applicant, unnest(programs) FROM matchday_private.frozen_applicants WHERE input_id = run.input_id;
END;

CREATE OR REPLACE FUNCTION matchday_private.priorities_of(named text, run matchday_private.runs)
RETURNS TABLE (program text, applicant text, rank numeric) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, applicant, rank FROM matchday.program_preferences WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT program, unnest(applicants), unnest(ranks)
    FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
END;

CREATE OR REPLACE FUNCTION matchday_private.programs_of(named text, run matchday_private.runs)
RETURNS TABLE (program text, capacity integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, capacity FROM matchday.programs WHERE round = named AND run.run_id IS NULL
    UNION ALL
    SELECT program, capacity FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
END;

-- Everyone who applied or holds a seat.
CREATE OR REPLACE FUNCTION matchday_private.people_of(named text, run matchday_private.runs)
RETURNS TABLE (applicant text, choices bigint, is_listed boolean, held text, withdrawn boolean) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, sum(choices)::bigint, bool_or(is_listed), max(held), bool_or(withdrawn)
    FROM (SELECT applicant, count(*), false, NULL::text, false FROM matchday.applicant_preferences
          WHERE round = named AND run.run_id IS NULL GROUP BY applicant
          UNION ALL
          SELECT applicant, 0, true, NULL, false FROM matchday.applicants WHERE round = named AND run.run_id IS NULL
          UNION ALL
          SELECT applicant, 0, false, held, withdrawn FROM matchday_private.holds
          WHERE round = named AND run.run_id IS NULL AND (held IS NOT NULL OR withdrawn)
          UNION ALL
          SELECT applicant, cardinality(programs), false, NULL, false FROM matchday_private.frozen_applicants
          WHERE input_id = run.input_id
          UNION ALL
          SELECT applicant, 0, false, held, withdrawn FROM matchday_private.holds_of(run.snapshot_id)
    ) AS fact (applicant, choices, is_listed, held, withdrawn)
    GROUP BY applicant;
END;
