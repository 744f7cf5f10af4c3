-- Making a run's offers.

-- One objection for each shared cap that the run's offers would exceed with a newcomer, by the cap's current seats. A
-- retained seat counts in addition to the seat that its holder is offered.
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

-- Publishes a run and makes its offers. If changes in the season have made the run out of date, it makes no offers and
-- returns the reason as refusal. The caller has verified the run and locked the round.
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
    ), growing_pools AS (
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
        FROM growing_pools g, coalesce((SELECT seats FROM matchday_private.pools_of(run.round, g.program) AS pool
                                        WHERE pool.reserve = coalesce(g.reserve, '')),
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
    -- Answers that were set aside and have carried over can change the waiting lists. The others no longer apply.
    changed := changed || twins || ARRAY(
        SELECT applicant FROM matchday_private.offers
        WHERE (round, run_id) = (run.round, run.run_id) AND changed_at <> offered_at AND has_answers_set_aside);
    UPDATE matchday_private.offers SET is_set_aside = false WHERE round = run.round AND is_set_aside;
    PERFORM matchday_private.make_official(run, issuer, issuer_login, ARRAY(SELECT DISTINCT unnest(changed)));
    INSERT INTO matchday_private.offered_runs VALUES (run.run_id, run.round);
    made := coalesce(cardinality(people || twins), 0);
END $$;

-- Raises one warning for each kind of problem that check_offers finds, with an example.
CREATE OR REPLACE FUNCTION matchday_private.warn_of_offers(run matchday_private.runs) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kind record;
BEGIN
    FOR kind IN SELECT problem, count(*), min(message) FROM matchday.check_offers(run.run_id) GROUP BY 1 ORDER BY 1 LOOP
        RAISE WARNING '%: %',
            kind.problem || CASE WHEN kind.count > 1 THEN format(' (1 of %s)', kind.count) ELSE '' END, kind.min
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
        -- These checks take longest, so they are done before taking the lock that blocks answers.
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
    PERFORM matchday_private.report_deadline(run.round, deadline);
    RETURN outcome.made;
END $$;
COMMENT ON FUNCTION matchday.make_offers(bigint, timestamptz) IS
    'Verifies and publishes a run, and offers each place that is not already a standing offer. Returns the number of '
    'offers, or 0 if called again. Warns of what check_offers finds. Refuses a run that later answers, offers or '
    'corrections have made out of date.';
