-- What offers and answers share: checks, the end of an offer, and words for what stands.

-- The end of an error about an applicant. It tells of nobody else, since the portal sees it.
CREATE OR REPLACE FUNCTION matchday_private.what_stands(named text, person text) RETURNS text LANGUAGE sql STABLE
RETURN 'As things stand, ' || coalesce(
    (SELECT string_agg(format('the offer to %L is at %L, and is %s', person, program, CASE
                WHEN state = 'accepted' THEN 'accepted'
                WHEN state = 'accepted_waiting' THEN 'accepted while they wait for a better choice'
                ELSE coalesce('open until ' || matchday_private.plain_time(named, respond_by), 'open with no deadline')
            END), '; also, ' ORDER BY offer_id)
     FROM matchday_private.live_offers
     WHERE (round, applicant) = (named, person) AND stands AND state <> 'expired'),
    (SELECT format('%L withdrew on %s', person, matchday_private.plain_time(named, withdrawn_at))
     FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person) AND withdrawn_at IS NOT NULL),
    format('%L has no offer', person));

-- A draft does not count, so that nobody learns of one by asking.
CREATE OR REPLACE FUNCTION matchday_private.require_applicant(named text, person text) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.rounds WHERE round = named) THEN
        RAISE no_data_found USING MESSAGE = format('round %L does not exist; check its spelling', left(named, 200));
    END IF;
    IF NOT EXISTS (
        SELECT FROM matchday_private.timeline WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.applicants WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday.guaranteed_seats WHERE (round, applicant) = (named, person)
        UNION ALL SELECT FROM matchday_private.official_places WHERE (round, applicant) = (named, person)
    ) THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in round %L; names are matched exactly', left(person, 200), named);
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.checked_note(note text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most constant integer := (SELECT value FROM matchday.limits WHERE name = 'note_length');
BEGIN
    IF length(note) > most THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'the note has %s characters, and the limit is %s; shorten it', length(note), most);
    END IF;
    RETURN note;
END $$;

-- What undo needs to put an applicant back as they are now.
CREATE OR REPLACE FUNCTION matchday_private.applicant_record(named text, person text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (
        SELECT jsonb_build_object(
            'withdrawn_at', withdrawn_at, 'given_up', coalesce(given_up, '{}'), 'forfeited', coalesce(forfeited, '{}'),
            'offers', (SELECT jsonb_agg(o) FROM (
                SELECT offer_id, state, respond_by, changed_at, is_move, is_set_aside FROM matchday_private.offers
                WHERE (round, applicant) = (named, person) AND (stands OR is_set_aside)) AS o))
        FROM (SELECT) AS one_row LEFT JOIN matchday_private.applicant_states ON (round, applicant) = (named, person));
END $$;

-- The last step of every answer. was is the applicant's record before it, if it can be undone.
DROP FUNCTION IF EXISTS matchday_private.record_event; -- schema 10 gave it other arguments
CREATE OR REPLACE FUNCTION matchday_private.record_event(
    named text, person text, event text, offer matchday_private.offers, note text, was jsonb,
    moment timestamptz DEFAULT clock_timestamp()
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.timeline
        (round, applicant, at, event, offer_id, program, respond_by, recorded_by, login, note, before)
    VALUES (named, person, moment, event, offer.offer_id, offer.program, offer.respond_by,
            matchday_private.caller(), session_user, note, was);
    -- What the family says now outdates what it said to a recalled offer.
    IF was -> 'offers' @> '[{"is_set_aside": true}]' AND event NOT IN ('extended', 'rescinded', 'left_list') THEN
        UPDATE matchday_private.offers SET is_set_aside = false WHERE (round, applicant) = (named, person);
    END IF;
    -- Most have their first choice, and are on no list.
    IF EXISTS (SELECT FROM matchday_private.official_waitlists WHERE (round, applicant) = (named, person)) THEN
        PERFORM matchday_private.update_departures(named, ARRAY[person]);
    END IF;
END $$;

-- A move needs no more consent once the seat that was kept beside it has ended.
CREATE OR REPLACE FUNCTION matchday_private.settle_moves(named text, people text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE matchday_private.offers SET is_move = false WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT max(offer_id) FROM (SELECT offer_id, is_move FROM matchday_private.offers
                                           WHERE (round, applicant) = (named, person) AND stands OFFSET 0) AS theirs
                HAVING bool_and(is_move))
        FROM unnest(people) AS person));
END $$;

-- Takes these people off the official run's waiting lists, or puts them back, by what now stands. Kept as a table,
-- that lets one family's position be counted without a look at everyone else's answers.
CREATE OR REPLACE FUNCTION matchday_private.update_departures(named text, people text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    closed constant text[] := ARRAY(SELECT program FROM matchday.closed_programs WHERE round = named);
BEGIN
    WITH entries AS MATERIALIZED (
        SELECT w.program, w.reserve, w.position, w.program = ANY (closed) OR (
                   h.withdrawn OR h.accepted OR w.program = ANY (h.given_up)
                   OR h.offered IS NOT NULL
                      AND h.offered IS DISTINCT FROM (SELECT program FROM matchday_private.official_places p
                                                      WHERE (p.round, p.applicant) = (named, person))
                      AND matchday_private.choice_rank(named, person, h.offered)
                          <= matchday_private.choice_rank(named, person, w.program)) IS TRUE AS has_left
        FROM unnest(people) AS person
        LEFT JOIN LATERAL (SELECT * FROM matchday_private.holds
                           WHERE (round, applicant) = (named, person) OFFSET 0) AS h ON true,
        LATERAL (SELECT * FROM matchday_private.official_waitlists
                 WHERE (round, applicant) = (named, person) OFFSET 0) AS w
    ), returned AS (
        DELETE FROM matchday_private.departures WHERE ctid = ANY (ARRAY(
            SELECT (SELECT ctid FROM matchday_private.departures d
                    WHERE (d.round, d.program, d.reserve, d.position) = (named, e.program, e.reserve, e.position))
            FROM entries e WHERE NOT has_left))
    )
    INSERT INTO matchday_private.departures SELECT named, program, reserve, position FROM entries WHERE has_left
    ON CONFLICT DO NOTHING;
END $$;

-- Ends offers as declined or expired. Which choices go with them is settled now, whatever becomes of the lists.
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

-- The caller has the season lock exclusively.
CREATE OR REPLACE FUNCTION matchday_private.expire_offers(named text, most integer DEFAULT NULL) RETURNS void
LANGUAGE sql
RETURN matchday_private.give_up(ARRAY(SELECT offer_id FROM matchday_private.offers
                                      WHERE state = 'open' AND respond_by < now() AND round = named LIMIT most),
                                'expired');

-- Workers call this each second. An offer is expired without it, but this fixes what was given up by the list as it
-- was at the deadline. It waits for nobody.
CREATE OR REPLACE FUNCTION matchday_private.record_expiries() RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
    SELECT matchday_private.require_grants();
    SELECT matchday_private.expire_offers(round, most => 2000)
    FROM (SELECT DISTINCT round FROM matchday_private.offers WHERE state = 'open' AND respond_by < now()) AS overdue
    WHERE pg_try_advisory_xact_lock(matchday_private.season_key(round));
$$;

-- Returns a locked applicant's standing offer at a moment, or NULLs. Of two, it is the move that awaits consent.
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
