-- Writing new offers, for a run or by hand. The caller has locked the round's row and the applicants concerned.

-- Marks standing offers as replaced by newer offers to the same applicants, and saves what a recall needs to restore
-- them.
CREATE OR REPLACE FUNCTION matchday_private.replace_offers(
    ended bigint[], moment timestamptz, issuer text, issuer_login text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    WITH old AS (
        UPDATE matchday_private.offers
        SET state = 'replaced', changed_at = moment, former_state = state, former_changed_at = changed_at
        WHERE offer_id = ANY (ended) RETURNING *
    )
    INSERT INTO matchday_private.timeline (round, applicant, at, event, offer_id, program, recorded_by, login)
    SELECT round, applicant, moment, 'replaced', offer_id, program, issuer, issuer_login FROM old;
END $$;

-- Points each replaced offer at the offer that replaced it. Call it after the new offers have been written.
CREATE OR REPLACE FUNCTION matchday_private.link_replaced(ended bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE matchday_private.offers old SET replaced_by = (
        SELECT offer_id FROM matchday_private.offers WHERE (round, applicant) = (old.round, old.applicant) AND stands
        ORDER BY is_move DESC LIMIT 1)
    WHERE offer_id = ANY (ended);
END $$;

-- Accepts offers. Accepting a move that awaited consent replaces the applicant's retained seat.
CREATE OR REPLACE FUNCTION matchday_private.accept_offers(
    accepted bigint[], new_state text, moment timestamptz, issuer text, issuer_login text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kept constant bigint[] := ARRAY(
        SELECT (SELECT offer_id FROM matchday_private.offers
                WHERE (round, applicant) = (move.round, move.applicant) AND stands AND NOT is_move)
        FROM matchday_private.offers move WHERE offer_id = ANY (accepted) AND is_move);
BEGIN
    IF kept <> '{}' THEN
        PERFORM matchday_private.replace_offers(kept, moment, issuer, issuer_login);
        PERFORM matchday_private.link_replaced(kept);
    END IF;
    UPDATE matchday_private.offers SET state = new_state, changed_at = moment, is_move = false
    WHERE offer_id = ANY (accepted);
END $$;

-- A recall sets the answers to its offers aside. This applies each such answer to the new offer of the same seat, among
-- the offers that were made at the given moment.
CREATE OR REPLACE FUNCTION matchday_private.apply_answers_set_aside(
    named text, moment timestamptz, issuer text, issuer_login text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    answer record;
BEGIN
    FOR answer IN
        SELECT old.former_state AS state, array_agg(new.offer_id) AS offers, array_agg(old.offer_id) AS recalled,
               array_agg(old.former_changed_at) AS given_at,
               array_agg(new.offer_id) FILTER (WHERE new.state <> old.former_state) AS changed
        FROM matchday_private.offers old, LATERAL (
            SELECT offer_id, state FROM matchday_private.offers
            WHERE (round, applicant, program, offered_at) = (named, old.applicant, old.program, moment) AND stands
            OFFSET 0) AS new
        WHERE round = named AND is_set_aside GROUP BY 1
    LOOP
        IF answer.state = 'declined' THEN
            PERFORM matchday_private.give_up(answer.offers, 'declined');
        ELSE
            PERFORM matchday_private.accept_offers(answer.offers, answer.state, moment, issuer, issuer_login);
        END IF;
        UPDATE matchday_private.offers o SET changed_at = given.at
        FROM unnest(answer.offers, answer.given_at) AS given (offer_id, at) WHERE o.offer_id = given.offer_id;
        UPDATE matchday_private.offers SET is_set_aside = false WHERE offer_id = ANY (answer.recalled);
        INSERT INTO matchday_private.timeline
            (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note)
        SELECT named, applicant, moment, state, offer_id, program, respond_by, issuer, issuer_login,
               'The answer to the recalled offer of this seat carries over.'
        FROM matchday_private.offers WHERE offer_id = ANY (answer.changed);
    END LOOP;
END $$;

-- Offers each person the corresponding place, replacing any offer that they have. An acceptance carries over to the new
-- offer, unless moves need consent: then the new offer is open, and the accepted one remains as well. The caller has
-- recorded the expiries that are due.
DROP FUNCTION IF EXISTS matchday_private.issue_offers; -- schema 10 gave it other arguments
CREATE OR REPLACE FUNCTION matchday_private.issue_offers(
    named text, people text[], places text[], reserves text[], run bigint, deadline timestamptz,
    issuer text, issuer_login text, reason text DEFAULT NULL, passed text[] DEFAULT NULL, prior jsonb DEFAULT NULL
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    moment constant timestamptz := clock_timestamp();
    needs_consent constant boolean := EXISTS (
        SELECT FROM matchday.season_rules WHERE round = named AND moves_need_consent);
    replaced bigint[];
    states text[];
    deadlines timestamptz[];
    moves boolean[];
    last_offer bigint;
BEGIN
    SELECT array_agg(offer_id) FILTER (WHERE offer_id IS NOT NULL AND NOT is_kept),
           array_agg(CASE
               WHEN state IS NULL OR state = 'open' OR is_kept THEN 'open'
               WHEN state = 'accepted_waiting' AND EXISTS (
                   SELECT FROM matchday.applicant_preferences
                   WHERE (round, applicant) = (named, person)
                     AND rank < matchday_private.choice_rank(named, person, place)) THEN 'accepted_waiting'
               ELSE 'accepted' END ORDER BY ordinality),
           -- Never shorten a deadline, since the family may rely on its earlier letter. NULL is no deadline, so the
           -- latest.
           array_agg(CASE WHEN state IS DISTINCT FROM 'open' OR deadline IS NULL OR deadline > respond_by
                          THEN deadline ELSE respond_by END ORDER BY ordinality),
           array_agg(is_kept OR is_move IS TRUE ORDER BY ordinality)
    INTO replaced, states, deadlines, moves
    FROM unnest(people, places) WITH ORDINALITY AS new (person, place)
    LEFT JOIN LATERAL (SELECT offer_id, state, respond_by, is_move FROM matchday_private.offers
                       WHERE (round, applicant) = (named, new.person) AND stands
                       ORDER BY is_move DESC LIMIT 1) AS old ON true,
    LATERAL (SELECT needs_consent AND state IS NOT DISTINCT FROM 'accepted_waiting') AS rule (is_kept);

    PERFORM matchday_private.replace_offers(replaced, moment, issuer, issuer_login);
    WITH new AS (
        INSERT INTO matchday_private.offers
            (round, applicant, program, reserve, run_id, offered_at, changed_at, respond_by, state, is_move)
        SELECT named, person, place, reserve, run, moment, moment, CASE state WHEN 'open' THEN due END, state, is_move
        FROM unnest(people, places, reserves, states, deadlines, moves)
            AS wanted (person, place, reserve, state, due, is_move)
        RETURNING *
    ), recorded AS (
        INSERT INTO matchday_private.timeline
            (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note, passed_over, before)
        SELECT named, applicant, moment, event, offer_id, program, respond_by, issuer, issuer_login, note, passed_over,
               before
        FROM new, LATERAL (VALUES
            (CASE WHEN run IS NULL THEN 'offered_by_hand' ELSE 'offered' END, reason, passed, prior),
            (state, 'The acceptance of the earlier offer carries over.', NULL, NULL)
        ) AS events (event, note, passed_over, before)
        WHERE event <> 'open'
    )
    SELECT max(offer_id) INTO last_offer FROM new;
    PERFORM matchday_private.link_replaced(replaced);
    PERFORM matchday_private.apply_answers_set_aside(named, moment, issuer, issuer_login);

    -- Anyone who can connect can listen, so the payload tells nothing about the round.
    IF last_offer IS NOT NULL THEN
        PERFORM pg_notify('matchday_offers_made', jsonb_build_object('last_offer_id', last_offer)::text);
    END IF;
END $$;
