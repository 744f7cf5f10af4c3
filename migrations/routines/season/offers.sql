-- Handing out a run's seats.

-- Sets a run against the season as it stands now, which may have changed. The verdict on an applicant is:
--   offer        their place in the run is to be offered;
--   slide        they have that offer, and its seat is now in another reserve;
--   NULL         nothing is to be done, because they have it already, or have since given it up;
--   takes_seat   the run has no place for them that is better than a seat they hold;
--   left_lists   it moves them to a choice that they no longer wait for.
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
        -- The published result and an offer by hand beside it are both promised.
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
    'What make_offers would do now, for each applicant whom it concerns: offer; skipped, as they have since given the '
    'place up; or takes_seat or left_lists, for which it would refuse the run. It does not count the room at programs.';

-- Each cap that a run's offers would put a newcomer above, as it stands now. An accepted seat that is kept until its
-- holder consents to a move counts beside the new one.
CREATE OR REPLACE FUNCTION matchday_private.cap_objections(run matchday_private.runs) RETURNS SETOF text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.shared_caps WHERE round = run.round) THEN
        RETURN;
    END IF;
    RETURN QUERY
    WITH caps AS MATERIALIZED (
        SELECT jsonb_object_agg(program, cap) AS cap_of FROM matchday.shared_cap_programs WHERE round = run.round
    ), seats AS (
        SELECT taken.* FROM matchday_private.offer_verdicts(run),
             LATERAL (SELECT CASE verdict WHEN 'offer' THEN place ELSE held END) AS after (seat),
             LATERAL (VALUES ((TABLE caps) ->> seat, (TABLE caps) ->> seat IS DISTINCT FROM (TABLE caps) ->> held
                                                     OR held = retained AND seat <> held),
                             ((TABLE caps) ->> nullif(retained, seat), false)) AS taken (cap, is_new)
    )
    SELECT format('it would put a newcomer under the cap %L, making %s in its %s seats', cap, seated, room)
           COLLATE "default"
    FROM (SELECT cap, count(*) AS seated, (SELECT c.seats FROM matchday.shared_caps c
                                           WHERE (c.round, c.cap) = (run.round, seats.cap COLLATE "C")) AS room
          FROM seats GROUP BY cap HAVING bool_or(is_new)) AS growing
    WHERE seated > room;
END $$;

-- Publishes a run and makes its offers, or else returns why the season has overtaken it.
-- The caller has verified the run and locked the round.
CREATE OR REPLACE FUNCTION matchday_private.offer_run(
    run matchday_private.runs, deadline timestamptz, issuer text, issuer_login text, OUT made integer, OUT refusal text
) LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET work_mem = '64MB' SET enable_mergejoin = off AS $$
DECLARE
    people text[] COLLATE "C";
    places text[] COLLATE "C";
    reserves text[] COLLATE "C";
    twins text[] COLLATE "C";
    twin_places text[] COLLATE "C";
    changed text[] COLLATE "C";
    has_answers_set_aside constant boolean :=
        EXISTS (SELECT FROM matchday_private.offers WHERE round = run.round AND is_set_aside);
    slides jsonb;
    slide matchday_private.offers;
BEGIN
    refusal := matchday_private.overtaking_correction(run);
    IF refusal IS NOT NULL THEN
        refusal := format('run %s no longer fits round %L: %s', run.run_id, run.round, refusal);
        RETURN;
    END IF;
    PERFORM matchday_private.expire_offers(run.round);
    SELECT array_agg(applicant), array_agg(program) INTO twins, twin_places
    FROM (SELECT * FROM matchday_private.twin_places(run) ORDER BY applicant COLLATE "C") AS joined;

    WITH verdicts AS MATERIALIZED (
        SELECT * FROM matchday_private.offer_verdicts(run)
    ), retained AS MATERIALIZED ( -- seats that stay taken though their holders are offered others
        SELECT retained AS program, coalesce((
                   SELECT coalesce(s.reserve, '') FROM matchday_private.retained_seats s
                   WHERE (s.attempt_id, s.applicant, s.program) = (run.attempt_id, v.applicant, v.retained)
               ), retained_reserve, '') AS reserve
        FROM verdicts v WHERE retained <> CASE verdict WHEN 'offer' THEN place ELSE held END
    ), growing AS (
        SELECT program, count(*) AS seated
        FROM (SELECT CASE verdict WHEN 'offer' THEN place ELSE held END,
                     verdict = 'offer' AND place IS DISTINCT FROM held
              FROM verdicts UNION ALL SELECT program, false FROM retained) AS seat (program, is_new)
        GROUP BY program HAVING bool_or(is_new)
    ), growing_parts AS (
        SELECT program, reserve, count(*) AS seated
        FROM (SELECT place, reserve, kept IS NOT TRUE
              FROM verdicts WHERE verdict = 'offer' OR place = held
              UNION ALL SELECT program, nullif(reserve, ''), false FROM retained) AS seat (program, reserve, is_new)
        WHERE (SELECT matchday_private.has_rule(run, 'reserves'))
           OR EXISTS (SELECT FROM matchday.reserves WHERE round = run.round)
        GROUP BY 1, 2 HAVING bool_or(is_new)
    ), objections (objection) AS (
        SELECT format('it would take the seat at %L from %L', held, applicant)
        FROM verdicts WHERE verdict = 'takes_seat'
        UNION ALL
        SELECT format('it would move %L from %L to %L, for which they no longer wait', applicant, held, place)
        FROM verdicts WHERE verdict = 'left_lists'
        UNION ALL
        SELECT format('it would put a newcomer at %L, making %s in its %s seats', program, seated, capacity)
        FROM growing, coalesce((SELECT capacity FROM matchday.programs p
                                WHERE (p.round, p.program) = (run.round, growing.program)), 0) AS capacity
        WHERE seated > capacity
        UNION ALL
        SELECT format('it would put a newcomer at %L, which is closed', program)
        FROM growing WHERE program IN (
            SELECT program FROM matchday.closed_programs WHERE round = run.round
            UNION ALL SELECT program FROM matchday_private.official_closures WHERE round = run.round AND is_lasting)
        UNION ALL
        SELECT * FROM matchday_private.cap_objections(run)
        UNION ALL
        SELECT format('it would put %s in the %s %s at %L', seated, seats,
                      coalesce('seats reserved for ' || quote_literal(reserve), 'open seats'), program)
        FROM growing_parts g, coalesce((SELECT seats FROM matchday_private.parts_of(run.round, g.program) AS part
                                        WHERE part.reserve = coalesce(g.reserve, '')),
                                       CASE WHEN g.reserve IS NOT NULL THEN 0 END) AS seats
        WHERE seated > seats
    )
    SELECT array_agg(applicant ORDER BY applicant COLLATE "C"), array_agg(place ORDER BY applicant COLLATE "C"),
           array_agg(reserve ORDER BY applicant COLLATE "C"),
           (SELECT jsonb_agg(slid) FROM (
                SELECT applicant, place AS program, reserve FROM verdicts WHERE verdict = 'slide'
                UNION ALL SELECT applicant, program, reserve FROM matchday_private.retained_seats
                          WHERE attempt_id = run.attempt_id AND NOT kept) AS slid),
           (SELECT array_to_string((array_agg(objection ORDER BY objection COLLATE "C"))[:3], '; ')
                   || CASE WHEN count(*) > 3 THEN format('; and %s more', count(*) - 3) ELSE '' END FROM objections),
           ARRAY(SELECT applicant FROM verdicts WHERE has_answered)
    INTO people, places, reserves, slides, refusal, changed
    FROM verdicts WHERE verdict = 'offer' AND applicant NOT IN (SELECT unnest(twins));
    IF refusal IS NOT NULL THEN
        refusal := format('run %s no longer fits round %L: %s', run.run_id, run.round, refusal);
        RETURN;
    END IF;

    FOR slide IN SELECT * FROM jsonb_populate_recordset(NULL::matchday_private.offers, slides) LOOP
        UPDATE matchday_private.offers SET reserve = slide.reserve
        WHERE (round, applicant, program) = (run.round, slide.applicant, slide.program) AND stands;
    END LOOP;
    PERFORM matchday_private.issue_offers(
        run.round, people, places, reserves, run.run_id, deadline, issuer, issuer_login);
    IF twins IS NOT NULL THEN
        PERFORM matchday_private.offer_to_twins(run, twins, twin_places, deadline, issuer, issuer_login);
    END IF;
    -- An answer that was set aside may have carried over, and the rest are now spent.
    changed := changed || twins || ARRAY(
        SELECT applicant FROM matchday_private.offers
        WHERE (round, run_id) = (run.round, run.run_id) AND changed_at <> offered_at AND has_answers_set_aside);
    UPDATE matchday_private.offers SET is_set_aside = false WHERE round = run.round AND is_set_aside;
    PERFORM matchday_private.make_official(run, issuer, issuer_login, ARRAY(SELECT DISTINCT unnest(changed)));
    INSERT INTO matchday_private.offered_runs VALUES (run.run_id, run.round);
    made := coalesce(cardinality(people || twins), 0);
END $$;

-- One warning for each kind that check_offers finds, with an example.
CREATE OR REPLACE FUNCTION matchday_private.warn_of_offers(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kind record;
BEGIN
    FOR kind IN SELECT problem, count(*), min(message) FROM matchday.check_offers(run.run_id) GROUP BY 1 ORDER BY 1 LOOP
        RAISE WARNING '%: %',
            kind.problem || CASE WHEN kind.count > 1 THEN format(' (1 of %s)', kind.count) ELSE '' END,
                              kind.min
            USING HINT = format('If these offers are a mistake, matchday.recall_offers(%s, note) takes them back.',
                                run.run_id);
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION matchday.make_offers(run_id bigint, respond_by timestamptz DEFAULT NULL) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    deadline constant timestamptz := matchday_private.checked_deadline(run.round, respond_by, 'No offer was made');
    outcome record;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('make_offers');
    IF NOT matchday_private.was_offered(run.run_id) THEN
        -- These take longest, so they come before the lock that answers wait for.
        PERFORM matchday_private.require_verified(run);
        IF run.method <> 'waitlist' OR NOT matchday_private.has_offers(run.round) THEN
            PERFORM matchday_private.raise_warnings(run);
        END IF;
        PERFORM matchday_private.warn_of_offers(run);
        PERFORM matchday_private.lock_round(run.round);
    END IF;
    IF matchday_private.was_offered(run.run_id) THEN
        RAISE NOTICE 'the offers of run % have been made already, so their deadline is unchanged; '
                     'matchday.reopen_offers can move it', run_id;
        RETURN 0;
    END IF;
    UPDATE matchday_private.schedules SET offers_withheld = NULL WHERE round = run.round;
    outcome := matchday_private.offer_run(run, deadline, matchday_private.caller(), session_user);
    IF outcome.refusal IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = outcome.refusal
            || '. Nothing has changed; submit the round again, and make the offers of that run';
    END IF;
    PERFORM matchday_private.tell_deadline(run.round, deadline);
    RETURN outcome.made;
END $$;
COMMENT ON FUNCTION matchday.make_offers(bigint, timestamptz) IS
    'Verifies and publishes a run, and offers each place that is not already a standing offer. Returns how many; '
    '0 if called again. Warns of what check_offers finds. Refuses a run that later answers, offers or corrections '
    'have overtaken.';
