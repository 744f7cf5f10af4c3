-- Handing out a run's seats.

-- Offers each person a place, in place of any offer that they have. An acceptance carries over to the new offer.
-- The caller has locked the round's row and these people, and has recorded the expiries.
CREATE OR REPLACE FUNCTION matchday_private.issue_offers(
    named text, people text[], places text[], reserves text[], run bigint, deadline timestamptz,
    issuer text, issuer_login text, reason text DEFAULT NULL, passed text[] DEFAULT NULL
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    moment constant timestamptz := clock_timestamp();
    replaced bigint[];
    states text[];
    last_offer bigint;
BEGIN
    SELECT array_agg(old.offer_id) FILTER (WHERE old.offer_id IS NOT NULL), array_agg(CASE
               WHEN old.state IS NULL OR old.state = 'open' THEN 'open'
               WHEN old.state = 'accepted_waiting' AND EXISTS (
                   SELECT FROM matchday.applicant_preferences
                   WHERE (round, applicant) = (named, new.person)
                     AND rank < matchday_private.choice_rank(named, new.person, new.place)) THEN 'accepted_waiting'
               ELSE 'accepted' END ORDER BY new.ordinality)
    INTO replaced, states
    FROM unnest(people, places) WITH ORDINALITY AS new (person, place)
    LEFT JOIN LATERAL (SELECT offer_id, state FROM matchday_private.offers
                       WHERE (round, applicant) = (named, new.person) AND stands OFFSET 0) AS old ON true;

    WITH old AS (
        UPDATE matchday_private.offers SET state = 'replaced', changed_at = moment
        WHERE offer_id = ANY (replaced) RETURNING *
    )
    INSERT INTO matchday_private.timeline (round, applicant, at, event, offer_id, program, recorded_by, login)
    SELECT named, applicant, moment, 'replaced', offer_id, program, issuer, issuer_login FROM old;

    WITH new AS (
        INSERT INTO matchday_private.offers
            (round, applicant, program, reserve, run_id, offered_at, changed_at, respond_by, state)
        SELECT named, person, place, reserve, run, moment, moment, CASE state WHEN 'open' THEN deadline END, state
        FROM unnest(people, places, reserves, states) AS wanted (person, place, reserve, state)
        RETURNING *
    ), recorded AS (
        INSERT INTO matchday_private.timeline
            (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note, passed_over)
        SELECT named, applicant, moment, event, offer_id, program, respond_by, issuer, issuer_login, note, passed_over
        FROM new, LATERAL (VALUES
            (CASE WHEN run IS NULL THEN 'offered_by_hand' ELSE 'offered' END, reason, passed),
            (state, 'The acceptance of the earlier offer carries over.', NULL)
        ) AS events (event, note, passed_over)
        WHERE event <> 'open'
    )
    SELECT max(offer_id) INTO last_offer FROM new;

    -- Anyone who can connect can listen, so the payload tells nothing about the round.
    IF last_offer IS NOT NULL THEN
        PERFORM pg_notify('matchday_offers_made', jsonb_build_object('last_offer_id', last_offer)::text);
    END IF;
END $$;

-- Sets a run against the season as it stands now, which may have changed. The verdict on an applicant is:
--   offer        their place in the run is to be offered;
--   slide        they have that offer, and its seat is now in another reserve;
--   NULL         nothing is to be done, because they have it already, or have since given it up;
--   takes_seat   the run has no place for them that is better than a seat they hold;
--   left_lists   it moves them to a choice that they no longer wait for.
CREATE OR REPLACE FUNCTION matchday_private.offer_verdicts(run matchday_private.runs)
RETURNS TABLE (applicant text, place text, reserve text, kept boolean, held text, has_answered boolean, verdict text)
LANGUAGE sql STABLE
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
        WHEN place IS NULL OR matchday_private.choice_rank(run.round, applicant, place)
                           >= matchday_private.choice_rank(run.round, applicant, held) THEN 'takes_seat'
        WHEN accepted OR place = ANY (given_up) OR kept IS NOT NULL THEN 'left_lists'
        ELSE 'offer' END
    FROM (SELECT applicant, program AS place, reserve, kept
          FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS result
    FULL JOIN (SELECT applicant, accepted AS accepted_then, withdrawn AS withdrawn_then, given_up AS given_up_then
               FROM matchday_private.hold_changes WHERE season_id = run.season_id) AS frozen USING (applicant)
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
    SELECT v.applicant, v.held, v.place, coalesce(v.verdict, 'skipped') FROM matchday_private.offer_verdicts(run) AS v
    WHERE (v.verdict <> 'slide' OR v.place IS DISTINCT FROM v.held)
      AND NOT matchday_private.was_offered(run.run_id);
END $$;
COMMENT ON FUNCTION matchday.preview_offers(bigint) IS
    'What make_offers would do now, for each applicant whom it concerns: offer; skipped, as they have since given the '
    'place up; or takes_seat or left_lists, for which it would refuse the run. It does not count the room at programs.';

-- Publishes a run and makes its offers, or else returns why the season has overtaken it.
-- The caller has verified the run and locked the round.
CREATE OR REPLACE FUNCTION matchday_private.offer_run(
    run matchday_private.runs, deadline timestamptz, issuer text, issuer_login text, OUT made integer, OUT refusal text
) LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET work_mem = '64MB' SET enable_mergejoin = off AS $$
DECLARE
    people text[] COLLATE "C";
    places text[] COLLATE "C";
    reserves text[] COLLATE "C";
    changed text[] COLLATE "C";
    slides jsonb;
BEGIN
    PERFORM matchday_private.expire_offers(run.round);

    WITH verdicts AS MATERIALIZED (
        SELECT * FROM matchday_private.offer_verdicts(run)
    ), growing AS (
        SELECT CASE verdict WHEN 'offer' THEN place ELSE held END AS program, count(*) AS seated
        FROM verdicts GROUP BY 1 HAVING bool_or(verdict = 'offer' AND place IS DISTINCT FROM held)
    ), growing_parts AS (
        SELECT place AS program, reserve, count(*) AS seated FROM verdicts
        WHERE (verdict = 'offer' OR place = held)
          AND ((SELECT matchday_private.has_rule(run, 'reserves'))
               OR EXISTS (SELECT FROM matchday.reserves WHERE round = run.round))
        GROUP BY 1, 2 HAVING bool_or(kept IS NOT TRUE)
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
        SELECT format('it would put %s in the %s %s at %L', seated, seats,
                      coalesce('seats reserved for ' || quote_literal(reserve), 'open seats'), program)
        FROM growing_parts g, coalesce((SELECT seats FROM matchday_private.parts_of(run.round, g.program) AS part
                                        WHERE part.reserve = coalesce(g.reserve, '')),
                                       CASE WHEN g.reserve IS NOT NULL THEN 0 END) AS seats
        WHERE seated > seats
    )
    SELECT array_agg(applicant ORDER BY applicant COLLATE "C"), array_agg(place ORDER BY applicant COLLATE "C"),
           array_agg(reserve ORDER BY applicant COLLATE "C"),
           (SELECT jsonb_object_agg(applicant, reserve) FROM verdicts WHERE verdict = 'slide'),
           (SELECT array_to_string((array_agg(objection ORDER BY objection COLLATE "C"))[:3], '; ')
                   || CASE WHEN count(*) > 3 THEN format('; and %s more', count(*) - 3) ELSE '' END FROM objections),
           ARRAY(SELECT applicant FROM verdicts WHERE has_answered)
    INTO people, places, reserves, slides, refusal, changed FROM verdicts WHERE verdict = 'offer';
    IF refusal IS NOT NULL THEN
        refusal := format('run %s no longer fits round %L: %s', run.run_id, run.round, refusal);
        RETURN;
    END IF;

    UPDATE matchday_private.offers SET reserve = slides ->> applicant WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT offer_id FROM matchday_private.offers
                WHERE (round, applicant) = (run.round, person) AND stands)
        FROM jsonb_object_keys(slides) AS person));
    PERFORM matchday_private.issue_offers(
        run.round, people, places, reserves, run.run_id, deadline, issuer, issuer_login);
    PERFORM matchday_private.make_official(run, issuer, issuer_login, changed);
    INSERT INTO matchday_private.offered_runs VALUES (run.run_id, run.round);
    made := coalesce(cardinality(people), 0);
END $$;

-- How many still wait although they are tied with a newcomer and ahead of them in the draw.
CREATE OR REPLACE FUNCTION matchday_private.passed_over_in_ties(run matchday_private.runs) RETURNS bigint
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT count(DISTINCT applicant) FILTER (WHERE rank = newcomer_rank AND lottery_position < newcomer_position)
    FROM (SELECT * FROM matchday_private.pools WHERE run_id = run.run_id) AS pools
    FULL JOIN (SELECT * FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id) AS lists
        USING (program, reserve);
END;

CREATE OR REPLACE FUNCTION matchday.make_offers(run_id bigint, respond_by timestamptz DEFAULT NULL) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    deadline constant timestamptz := matchday_private.checked_deadline(run.round, respond_by, 'No offer was made');
    passed_over bigint;
    outcome record;
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed('make_offers');
    IF matchday_private.was_offered(run.run_id) THEN
        RETURN 0;
    END IF;
    -- These take longest, so they come before the lock that answers wait for.
    PERFORM matchday_private.require_verified(run);
    IF run.method <> 'waitlist' OR NOT matchday_private.has_offers(run.round) THEN
        PERFORM matchday_private.raise_warnings(run);
    END IF;
    IF run.method <> 'waitlist' AND matchday_private.has_offers(run.round) THEN
        passed_over := matchday_private.passed_over_in_ties(run);
    END IF;
    PERFORM matchday_private.lock_round(run.round);
    IF matchday_private.was_offered(run.run_id) THEN
        RETURN 0;
    END IF;
    UPDATE matchday_private.schedules SET offers_withheld = NULL WHERE round = run.round;
    outcome := matchday_private.offer_run(run, deadline, matchday_private.caller(), session_user);
    IF outcome.refusal IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = outcome.refusal
            || '. Nothing has changed; submit the round again, and make the offers of that run';
    ELSIF passed_over IS NOT NULL THEN
        RAISE NOTICE 'run % (%) passes over % applicants within a tie, who are ahead in the draw of someone it admits',
            run_id, run.method, passed_over;
    END IF;
    RETURN outcome.made;
END $$;
COMMENT ON FUNCTION matchday.make_offers(bigint, timestamptz) IS
    'Verifies and publishes a run, and offers each place that is not already a standing offer. Returns how many; '
    '0 if called again. Refuses a run that later answers or offers have overtaken.';
