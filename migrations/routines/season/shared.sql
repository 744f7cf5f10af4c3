-- What offers and answers share: checks, the end of an offer, and words for what stands.

-- A moment as a family would write it, in the zone of the round's schedule or else in UTC.
CREATE OR REPLACE FUNCTION matchday_private.plain_time(named text, moment timestamptz) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(regexp_replace(to_char(moment AT TIME ZONE zone, 'FMDD FMMonth YYYY "at" HH24:MI:SS'), ':00$', '')
                    || ' (' || replace(zone, '_', ' ') || CASE WHEN zone LIKE '%/%' THEN ' time)' ELSE ')' END,
                    moment::text)
    FROM coalesce((SELECT time_zone FROM matchday_private.schedules WHERE round = named), 'UTC') AS zone;
END;

-- The end of an error about an applicant. It tells of nobody else, since the portal sees it.
CREATE OR REPLACE FUNCTION matchday_private.what_stands(named text, person text) RETURNS text LANGUAGE sql STABLE
RETURN 'As things stand, ' || coalesce(
    (SELECT format('the offer to %L is at %L, and is %s', person, program, CASE
                WHEN state = 'accepted' THEN 'accepted'
                WHEN state = 'accepted_waiting' THEN 'accepted while they wait for a better choice'
                ELSE coalesce('open until ' || matchday_private.plain_time(named, respond_by), 'open with no deadline')
            END)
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
        UNION ALL SELECT FROM matchday_private.frozen_applicants WHERE applicant = person AND input_id = (
            SELECT input_id FROM matchday_private.official_runs WHERE round = named)
    ) THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in round %L; names are matched exactly', left(person, 200), named);
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.checked_deadline(named text, deadline timestamptz, state text)
RETURNS timestamptz LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF deadline <= clock_timestamp() THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'respond_by is %s, which has passed: it is now %s. Give a later time, or NULL for no deadline. %s',
            matchday_private.plain_time(named, deadline), matchday_private.plain_time(named, clock_timestamp()), state);
    END IF;
    RETURN nullif(deadline, 'infinity');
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

-- The last step of every answer.
CREATE OR REPLACE FUNCTION matchday_private.record_event(
    named text, person text, event text, offer matchday_private.offers, note text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, respond_by, recorded_by, login, note)
    VALUES (named, person, event, offer.offer_id, offer.program, offer.respond_by,
            matchday_private.caller(), session_user, note);
    -- Most have their first choice, and are on no list.
    IF EXISTS (SELECT FROM matchday_private.waits WHERE applicant = person AND attempt_id = (
                   SELECT attempt_id FROM matchday_private.official_runs WHERE round = named)) THEN
        PERFORM matchday_private.update_departures(named, ARRAY[person]);
    END IF;
END $$;

-- Takes these people off the official run's waiting lists, or puts them back, by what now stands. Kept as a table,
-- that lets one family's position be counted without a look at everyone else's answers.
CREATE OR REPLACE FUNCTION matchday_private.update_departures(named text, people text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    WITH entries AS MATERIALIZED (
        SELECT w.program, w.reserve, w.position, EXISTS (
            SELECT FROM matchday_private.holds h
            WHERE (h.round, h.applicant) = (named, w.applicant) AND (
                h.withdrawn OR h.accepted OR w.program = ANY (h.given_up)
                OR h.offered IS NOT NULL
                   AND h.offered IS DISTINCT FROM (SELECT program FROM matchday_private.results r
                                                   WHERE (r.attempt_id, r.applicant) = (o.attempt_id, w.applicant))
                   AND matchday_private.choice_rank(named, w.applicant, h.offered)
                       <= matchday_private.choice_rank(named, w.applicant, w.program))
            OFFSET 0) AS has_left
        FROM matchday_private.official_runs o, unnest(people) AS person,
             LATERAL (SELECT * FROM matchday_private.waitlists
                      WHERE (attempt_id, applicant) = (o.attempt_id, person) OFFSET 0) AS w
        WHERE o.round = named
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
    PERFORM matchday_private.update_departures(round, array_agg(applicant))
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

-- Returns a locked applicant's standing offer at a moment, or NULLs.
CREATE OR REPLACE FUNCTION matchday_private.offer_at(named text, person text, moment timestamptz)
RETURNS matchday_private.offers LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    offer matchday_private.offers;
BEGIN
    SELECT * INTO offer FROM matchday_private.offers
    WHERE (round, applicant) = (named, person) AND stands;
    IF offer.state = 'open' AND offer.respond_by < moment THEN
        PERFORM matchday_private.give_up(ARRAY[offer.offer_id], 'expired');
        RETURN NULL;
    END IF;
    RETURN offer;
END $$;
