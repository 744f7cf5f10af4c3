-- What changed between two runs.

CREATE OR REPLACE FUNCTION matchday.compare(run_a bigint, run_b bigint)
RETURNS TABLE (applicant text, program_a text, program_b text, change text) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off AS $$
#variable_conflict use_column
DECLARE
    earlier constant matchday_private.runs := matchday_private.find_succeeded_run(run_a);
    later constant matchday_private.runs := matchday_private.find_succeeded_run(run_b);
    applicants constant jsonb := matchday_private.renames_between(earlier, later, 'applicant');
    programs_now constant jsonb := matchday_private.renames_between(earlier, later, 'program');
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    SELECT applicant, a.program, b.program, CASE
        WHEN a.attempt_id IS NULL THEN 'added'
        WHEN b.attempt_id IS NULL THEN 'removed'
        WHEN a.program IS NULL THEN 'gained'
        WHEN b.program IS NULL THEN 'lost'
        -- The two runs may rank on different scales, so both programs are looked up in one list: the later run's, if it
        -- has both.
        ELSE (ARRAY['moved_up', 'moved_sideways', 'moved_down'])[2 + sign(coalesce(
            (SELECT b.applicant_rank - ranks[array_position(programs, a.program)]
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (later.input_id, b.applicant)),
            (SELECT ranks[array_position(programs, b.program)] - a.applicant_rank
             FROM matchday_private.frozen_applicants f
             WHERE (f.input_id, f.applicant) = (earlier.input_id, a.applicant)),
            b.applicant_rank - a.applicant_rank,
            -- A held seat that was not listed is a last choice.
            num_nulls(b.applicant_rank) - num_nulls(a.applicant_rank)))]
        END
    FROM (SELECT attempt_id, applicant_rank, coalesce(applicants ->> applicant, applicant) AS applicant,
                 coalesce(programs_now ->> program, program) AS program
          FROM matchday_private.results WHERE attempt_id = earlier.attempt_id) AS a
    FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = later.attempt_id) AS b USING (applicant)
    WHERE a.program IS DISTINCT FROM b.program OR a.attempt_id IS NULL OR b.attempt_id IS NULL
    ORDER BY 1;
END $$;
COMMENT ON FUNCTION matchday.compare(bigint, bigint) IS
    'One row for each applicant whose place differs from run_a to run_b: gained, lost, moved_up, moved_down, '
    'moved_sideways, added or removed. Names are those of run_b.';
