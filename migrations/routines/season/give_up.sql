-- How an offer ends by a decline or an expiry, and what the applicant gives up with it.

-- Turns a move that awaited consent into an ordinary offer, if the applicant's retained seat has ended.
CREATE OR REPLACE FUNCTION matchday_private.settle_moves(named text, people text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE matchday_private.offers SET is_move = false WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT max(offer_id) FROM (SELECT offer_id, is_move FROM matchday_private.offers
                                           WHERE (round, applicant) = (named, person) AND stands OFFSET 0) AS theirs
                HAVING bool_and(is_move))
        FROM unnest(people) AS person));
END $$;

-- Ends offers as declined or expired. It stores the choices that are given up with each, so that later edits to the
-- applicant's list do not change them.
CREATE OR REPLACE FUNCTION matchday_private.give_up(ended bigint[], final_state text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF ended = '{}' THEN
        RETURN;
    END IF;
    WITH lost AS (
        UPDATE matchday_private.offers o
        SET state = final_state,
            changed_at = CASE final_state WHEN 'expired' THEN respond_by ELSE clock_timestamp() END,
            gave_up = (SELECT l.gave_up FROM matchday_private.live_offers l WHERE l.offer_id = o.offer_id)
        WHERE offer_id = ANY (ended) RETURNING round, applicant, gave_up
    )
    INSERT INTO matchday_private.applicant_states AS s (round, applicant, given_up, forfeited)
    SELECT round, applicant, gave_up,
           ARRAY(SELECT program FROM matchday.guaranteed_seats g
                 WHERE (g.round, g.applicant) = (lost.round, lost.applicant) AND program = ANY (gave_up))
    FROM lost
    ON CONFLICT (round, applicant) DO UPDATE
    SET given_up = s.given_up || excluded.given_up, forfeited = s.forfeited || excluded.forfeited;
    PERFORM matchday_private.settle_moves(round, array_agg(applicant)),
            matchday_private.update_departures(round, array_agg(applicant))
    FROM matchday_private.offers WHERE offer_id = ANY (ended) GROUP BY round;
END $$;

-- Records the expiry of overdue offers. The caller has taken the season lock exclusively.
CREATE OR REPLACE FUNCTION matchday_private.expire_offers(named text, most integer DEFAULT NULL) RETURNS void
LANGUAGE sql
RETURN matchday_private.give_up(ARRAY(SELECT offer_id FROM matchday_private.offers
                                      WHERE state = 'open' AND respond_by < now() AND round = named LIMIT most),
                                'expired');

-- Workers call this every second. An overdue offer counts as expired even without it, but recording the expiry promptly
-- fixes the choices given up by the applicant's list as it was at the deadline. It skips rounds that are locked.
CREATE OR REPLACE FUNCTION matchday_private.record_expiries() RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
    SELECT matchday_private.require_grants();
    SELECT matchday_private.expire_offers(round, most => 2000)
    FROM (SELECT DISTINCT round FROM matchday_private.offers WHERE state = 'open' AND respond_by < now()) AS overdue
    WHERE pg_try_advisory_xact_lock(matchday_private.season_key(round));
$$;

-- Returns an applicant's standing offer at a moment, or a row of NULLs, after recording any expiry that is due by then.
-- If they have two offers, it returns the move that awaits consent. The caller has locked the applicant.
CREATE OR REPLACE FUNCTION matchday_private.offer_at(named text, person text, moment timestamptz)
RETURNS matchday_private.offers LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    offer matchday_private.offers;
BEGIN
    SELECT * INTO offer FROM matchday_private.offers WHERE (round, applicant) = (named, person) AND stands
    ORDER BY is_move DESC LIMIT 1;
    IF offer.state = 'open' AND offer.respond_by < moment THEN
        PERFORM matchday_private.give_up(ARRAY[offer.offer_id], 'expired');
        RETURN matchday_private.offer_at(named, person, moment);
    END IF;
    RETURN offer;
END $$;
