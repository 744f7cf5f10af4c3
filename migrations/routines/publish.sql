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

-- One at a time in a round, so that the order of publications and offers is the order of their commits.
CREATE OR REPLACE FUNCTION matchday_private.lock_round(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Writing the row, where a lock would do, makes a transaction with an older snapshot fail rather than miss this.
    UPDATE matchday.rounds SET seed = seed WHERE round = named;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.require_verified(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    problems constant text := (SELECT string_agg(DISTINCT problem, ', ') FROM matchday.verify(run.run_id));
BEGIN
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format(
            'run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run.run_id, problems);
    END IF;
END $$;

-- The caller has locked the round and its season, and names everyone who may have answered since the run was frozen.
CREATE OR REPLACE FUNCTION matchday_private.make_official(run matchday_private.runs, publisher text, changed text[])
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.publications (round, run_id, published_by)
    SELECT run.round, run.run_id, publisher
    WHERE NOT EXISTS (SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id));
    IF FOUND THEN
        DELETE FROM matchday_private.departures WHERE round = run.round;
        PERFORM matchday_private.update_departures(run.round, changed COLLATE "C");
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday.publish(run_id bigint)
RETURNS matchday.publications LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET jit = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
BEGIN
    PERFORM matchday_private.lock_round(run.round);
    IF matchday_private.has_offers(run.round) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'round %L has offers, which a published result must keep; call matchday.make_offers(%s) instead',
            run.round, run_id);
    END IF;
    PERFORM matchday_private.require_verified(run);
    PERFORM matchday_private.lock_season(run.round);
    PERFORM matchday_private.make_official(run, matchday_private.caller(),
        ARRAY(SELECT applicant FROM matchday_private.applicant_states WHERE round = run.round));
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $$;
COMMENT ON FUNCTION matchday.publish(bigint) IS
    'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one. '
    'In a round with offers, use make_offers.';
