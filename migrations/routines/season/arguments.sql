-- Checks on the arguments of calls about one applicant, and the summary that their errors end with.

-- Describes an applicant's standing offers, for the end of an error message. It mentions no other applicant, because
-- the portal sees these errors.
CREATE OR REPLACE FUNCTION matchday_private.offer_summary(named text, person text) RETURNS text LANGUAGE sql STABLE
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

-- Raises an error unless the applicant is in the round. Being in an unpublished run does not count, so that this error
-- reveals nothing about such runs.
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
