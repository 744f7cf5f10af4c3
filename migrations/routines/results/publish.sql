-- Which run is official.

CREATE OR REPLACE VIEW matchday.publications AS
SELECT round, run_id, published_by, published_at,
       coalesce(recalled_at, min(published_at) FILTER (WHERE recalled_at IS NULL) OVER later) AS superseded_at,
       recalled_at IS NULL AND count(*) FILTER (WHERE recalled_at IS NULL) OVER later = 0 AS is_current, login,
       recalled_at
FROM matchday_private.publications
WINDOW later AS (PARTITION BY round ORDER BY publication_id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);
COMMENT ON VIEW matchday.publications IS
    'Who published which run, and when. The latest of a round that was not recalled is its official result.';

-- No plan of this view may read the rows of an unpublished run, because EXPLAIN ANALYZE would count them for a reader.
-- security_barrier keeps a reader's own functions from seeing them. ORDER BY makes the results a look-up for each
-- publication, and still lets the planner push down a condition on the applicant.
CREATE OR REPLACE VIEW matchday.published_assignments WITH (security_barrier) AS
SELECT p.run_id, p.round, result.*
FROM matchday.publications p,
     LATERAL (SELECT attempt_id FROM matchday_private.runs WHERE run_id = p.run_id OFFSET 0) AS run,
     LATERAL (SELECT applicant, program, applicant_rank, program_rank, lottery_position
              FROM matchday_private.results WHERE attempt_id = run.attempt_id ORDER BY applicant) AS result
WHERE p.is_current;
COMMENT ON VIEW matchday.published_assignments IS 'matchday.assignments, for the official run of each round only.';

CREATE OR REPLACE FUNCTION matchday_private.require_verified(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    problems text;
BEGIN
    -- The lock keeps a purge from removing the run before it is published.
    PERFORM matchday_private.lock_against_deletion(run.round);
    problems := (SELECT string_agg(DISTINCT problem, ', ') FROM matchday.verify(run.run_id));
    IF problems IS NOT NULL THEN
        RAISE data_corrupted USING MESSAGE = format(
            'run %s does not verify (%s); see matchday.verify(%1$s), and submit the round again', run.run_id, problems);
    END IF;
END $$;

-- Raises one warning for each kind of problem that check_run finds, with an example.
CREATE OR REPLACE FUNCTION matchday_private.raise_warnings(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kind record;
BEGIN
    FOR kind IN SELECT problem, count(*), min(message) FROM matchday.check_run(run.run_id) GROUP BY 1 ORDER BY 1 LOOP
        RAISE WARNING 'run % has the warning % (% in all), such as: %', run.run_id, kind.problem, kind.count, kind.min
            USING HINT = format('matchday.check_run(%s) lists them all.', run.run_id);
    END LOOP;
END $$;

-- Makes a run official, and updates the waiting lists for the applicants in changed, which must include everyone who
-- may have answered since the run was frozen. The caller has locked the round.
CREATE OR REPLACE FUNCTION matchday_private.make_official(
    run matchday_private.runs, publisher text, publisher_login text, changed text[]
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.publications (round, run_id, published_by, login)
    SELECT run.round, run.run_id, publisher, publisher_login
    WHERE NOT EXISTS (SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id));
    IF FOUND THEN
        PERFORM matchday_private.refresh_official_renames(run.round);
        DELETE FROM matchday_private.departures WHERE round = run.round;
    END IF;
    PERFORM matchday_private.update_departures(run.round, changed COLLATE "C");
END $$;

CREATE OR REPLACE FUNCTION matchday.publish(run_id bigint)
RETURNS matchday.publications LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET jit = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    correction text;
BEGIN
    PERFORM matchday_private.require_grants();
    -- Verifying takes longest, so it is done before taking the lock that blocks answers.
    IF NOT matchday_private.has_offers(run.round) THEN
        PERFORM matchday_private.require_verified(run);
        PERFORM matchday_private.raise_warnings(run);
    END IF;
    PERFORM matchday_private.lock_round(run.round);
    IF matchday_private.has_offers(run.round) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'round %L has offers, which a published result must keep; call matchday.make_offers(%s) instead',
            run.round, run_id);
    END IF;
    correction := matchday_private.overtaking_correction(run);
    IF correction IS NOT NULL AND run.run_id NOT IN (SELECT o.run_id FROM matchday_private.official_runs o) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s no longer fits round %L: %s; submit the round again', run_id, run.round, correction);
    END IF;
    -- Under a stricter isolation level, the snapshot could miss a later withdrawal. Inserting these rows raises a
    -- serialization failure in that case.
    INSERT INTO matchday_private.applicant_states (round, applicant)
    SELECT run.round, applicant FROM matchday_private.waits
    WHERE attempt_id = run.attempt_id AND current_setting('transaction_isolation') <> 'read committed'
    ON CONFLICT DO NOTHING;
    PERFORM matchday_private.make_official(run, matchday_private.caller(), session_user,
        ARRAY(SELECT applicant FROM matchday_private.applicant_states WHERE round = run.round));
    RETURN (SELECT p FROM matchday.publications p WHERE p.round = run.round AND p.is_current);
END $$;
COMMENT ON FUNCTION matchday.publish(bigint) IS
    'Verifies a succeeded run and makes it the official result of its round, superseding any earlier one. '
    'In a round with offers, use make_offers.';
