-- Which run is official.

CREATE OR REPLACE VIEW matchday.publications AS
SELECT round, run_id, published_by, published_at,
       lead(published_at) OVER later AS superseded_at, lead(run_id) OVER later IS NULL AS is_current
FROM matchday_private.publications WINDOW later AS (PARTITION BY round ORDER BY publication_id);
COMMENT ON VIEW matchday.publications IS
    'Who published which run, and when. The latest of a round is its official result.';

-- The barrier keeps a reader's own conditions from being tried on unpublished rows.
CREATE OR REPLACE VIEW matchday.published_assignments WITH (security_barrier) AS
SELECT * FROM matchday.assignments WHERE run_id IN (SELECT run_id FROM matchday.publications WHERE is_current);
COMMENT ON VIEW matchday.published_assignments IS 'matchday.assignments, for the official run of each round only.';

CREATE OR REPLACE FUNCTION matchday.publish(run_id bigint)
RETURNS matchday.publications LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    problems text;
BEGIN
    -- One at a time in a round, so that the order of publications is the order of their commits.
    PERFORM FROM matchday.rounds WHERE round = run.round FOR NO KEY UPDATE;
    SELECT string_agg(DISTINCT problem, ', ') INTO problems FROM matchday.verify(run_id);
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format(
            'run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run_id, problems);
    END IF;
    INSERT INTO matchday_private.publications (round, run_id, published_by)
    VALUES (run.round, run.run_id, matchday_private.caller());
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $$;
COMMENT ON FUNCTION matchday.publish(bigint) IS
    'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one.';
