-- Comparing a run's result with the current season, which may have changed since the run was frozen.

-- Decides what making a run's offers would do to each applicant. The verdict is one of:
--   offer        their place in the run is to be offered;
--   slide        they already have that offer, but the run puts its seat in another reserve;
--   NULL         nothing is to be done, because they have the place already, or have since given it up;
--   takes_seat   the run has no place for them that is better than a seat they hold;
--   left_lists   the run moves them to a choice that they no longer wait for.
-- has_answered is true if the applicant's answers have changed since the run was frozen.
DROP FUNCTION IF EXISTS matchday_private.offer_verdicts CASCADE; -- schema 10 gave it another result
CREATE OR REPLACE FUNCTION matchday_private.offer_verdicts(run matchday_private.runs)
RETURNS TABLE (
    applicant text, place text, reserve text, kept boolean, held text, has_answered boolean, verdict text,
    retained text, retained_reserve text
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, place, reserve, kept, held,
           (accepted IS TRUE, withdrawn IS TRUE, nullif(given_up, '{}'))
           IS DISTINCT FROM (accepted_then IS TRUE, withdrawn_then IS TRUE, given_up_then),
           CASE
        WHEN place IS NOT DISTINCT FROM held THEN CASE
            WHEN place IS DISTINCT FROM offered THEN 'offer'
            WHEN place IS NOT NULL AND reserve IS DISTINCT FROM offered_reserve THEN 'slide' END
        WHEN held IS NULL
        THEN CASE WHEN (withdrawn OR place = ANY (given_up) OR kept IS NOT NULL) IS NOT TRUE THEN 'offer' END
        -- An offer by hand that was made after this run was published does not make the run out of date.
        WHEN offered = held AND (SELECT run_id = run.run_id FROM matchday_private.official_runs WHERE round = run.round)
             AND NOT EXISTS (SELECT FROM matchday_private.offered_runs WHERE round = run.round) THEN NULL
        WHEN place IS NULL OR matchday_private.choice_rank(run.round, applicant, place)
                           >= matchday_private.choice_rank(run.round, applicant, held) THEN 'takes_seat'
        WHEN accepted OR place = ANY (given_up) OR kept IS NOT NULL THEN 'left_lists'
        ELSE 'offer' END, retained, retained_reserve
    FROM (SELECT applicant, program AS place, reserve, kept
          FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS result
    FULL JOIN (SELECT applicant, accepted AS accepted_then, withdrawn AS withdrawn_then, given_up AS given_up_then
               FROM matchday_private.hold_changes WHERE snapshot_id = run.snapshot_id) AS frozen USING (applicant)
    FULL JOIN (SELECT * FROM matchday_private.holds WHERE round = run.round) AS live USING (applicant);
END;

CREATE OR REPLACE FUNCTION matchday.preview_offers(run_id bigint)
RETURNS TABLE (applicant text, held text, program text, effect text) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' SET enable_mergejoin = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
BEGIN
    PERFORM matchday_private.require_grants();
    RETURN QUERY
    WITH twins AS MATERIALIZED (
        SELECT * FROM matchday_private.twin_places(run)
    )
    SELECT * FROM (
        SELECT v.applicant, v.held, v.place, coalesce(v.verdict, 'skipped')
        FROM matchday_private.offer_verdicts(run) AS v
        WHERE (v.verdict <> 'slide' OR v.place IS DISTINCT FROM v.held)
          AND (v.verdict IN ('takes_seat', 'left_lists') OR v.applicant NOT IN (SELECT t.applicant FROM twins t))
        UNION ALL SELECT *, 'offer' FROM twins
    ) AS effects WHERE NOT matchday_private.was_offered(run.run_id);
END $$;
COMMENT ON FUNCTION matchday.preview_offers(bigint) IS
    'What make_offers would do now, for each applicant concerned. The effect is offer; skipped, if the applicant has '
    'since given the place up; or takes_seat or left_lists, for which make_offers would refuse the run. It does not '
    'check that programs have room.';
