-- What all corrections share: a reason, locks, a record, and the refusal of runs that were frozen before them.

CREATE OR REPLACE FUNCTION matchday_private.checked_reason(note text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    IF coalesce(note, '') !~ '\S' THEN
        RAISE invalid_parameter_value USING MESSAGE =
            'the note is blank, so nothing was changed; say why this correction is made';
    END IF;
    RETURN matchday_private.checked_note(note);
END $$;

-- Takes the locks for a correction of the whole round, and records the expiries that are due.
CREATE OR REPLACE FUNCTION matchday_private.begin_correction(action text, named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_read_committed(action);
    PERFORM matchday_private.lock_round(named);
    PERFORM matchday_private.expire_offers(named);
END $$;

-- Takes the locks for a correction about one applicant, records their expiry if it is due, and returns their standing
-- offer.
CREATE OR REPLACE FUNCTION matchday_private.begin_applicant_correction(action text, named text, person text)
RETURNS matchday_private.offers LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.require_grants();
    PERFORM matchday_private.require_read_committed(action);
    PERFORM matchday_private.take_locks(named, person, '{applicant, round}');
    RETURN matchday_private.offer_at(named, person, clock_timestamp());
END $$;

-- Anyone who can connect can listen, so the payload tells nothing about the round.
CREATE OR REPLACE FUNCTION matchday_private.announce_correction() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM pg_notify('matchday_corrections', jsonb_build_object(
        'last_event_id', currval(pg_get_serial_sequence('matchday_private.timeline', 'event_id')))::text);
END $$;

-- The last step of every correction. The caller has locked the round's row, so the ids are in the order of commits.
CREATE OR REPLACE FUNCTION matchday_private.record_correction(
    named text, kind text, reason text, subject text, run bigint DEFAULT NULL, former text DEFAULT NULL
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.corrections
        (event_id, at, run_id, round, event, name, old_name, recorded_by, login, note)
    VALUES (nextval(pg_get_serial_sequence('matchday_private.timeline', 'event_id')), clock_timestamp(),
            coalesce(run, (SELECT run_id FROM matchday_private.official_runs WHERE round = named)),
            named, kind, subject, former, matchday_private.caller(), session_user, reason);
    PERFORM matchday_private.announce_correction();
END $$;

-- Adds the same event to the timeline for each of these offers.
CREATE OR REPLACE FUNCTION matchday_private.record_for_offers(ids bigint[], kind text, reason text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    officer constant text := matchday_private.caller();
BEGIN
    INSERT INTO matchday_private.timeline
        (round, applicant, event, offer_id, program, respond_by, recorded_by, login, note)
    SELECT round, applicant, kind, offer_id, program, respond_by, officer, session_user, reason
    FROM matchday_private.offers WHERE offer_id = ANY (ids);
END $$;

-- Removes from items one occurrence of each element of others. The result is sorted.
CREATE OR REPLACE FUNCTION matchday_private.array_subtract(items text[], others text[]) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT unnest(items) EXCEPT ALL SELECT unnest(others) ORDER BY 1);

-- Gives back the choices that were given up with declined or expired offers, before the caller changes the offers'
-- state. matchday.timeline derives an expiry from that state, so each expiry is first stored as a row of its own.
CREATE OR REPLACE FUNCTION matchday_private.give_back_choices(ended bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO matchday_private.timeline (round, applicant, at, event, offer_id, program, respond_by)
    SELECT round, applicant, respond_by, 'expired', offer_id, program, respond_by
    FROM matchday_private.offers WHERE offer_id = ANY (ended) AND state = 'expired';
    INSERT INTO matchday_private.applicant_states AS s (round, applicant, given_up)
    SELECT round, applicant, gave_up FROM matchday_private.offers WHERE offer_id = ANY (ended) AND gave_up IS NOT NULL
    ON CONFLICT (round, applicant) DO UPDATE -- the row always exists; this finds it by key whatever the statistics
    SET given_up = matchday_private.array_subtract(s.given_up, excluded.given_up),
        forfeited = matchday_private.array_subtract(s.forfeited, excluded.given_up);
END $$;

-- Why a run that was frozen before a correction may not become official, or NULL if it may. A recall bars only the
-- recalled run, and the runs that froze its offers as holds.
CREATE OR REPLACE FUNCTION matchday_private.overtaking_correction(run matchday_private.runs) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN run_id = run.run_id AND event = 'offers_recalled' THEN 'its offers were recalled'
                ELSE format('it was frozen before a correction (%s)', replace(event, '_', ' ')) END
    FROM matchday_private.corrections
    WHERE round = run.round AND event_id > coalesce(run.last_correction, 0)
      AND (event <> 'offers_recalled' OR run_id IN (run.run_id, run.offered_run_id)
           OR run.marks IS NULL AND run_id < run.run_id) -- schema 10 did not record offered_run_id
      -- An undo or a recall does not bar the official run, because its published places already reflect them.
      AND NOT EXISTS (SELECT FROM matchday_private.official_runs o WHERE (o.round, o.run_id) = (run.round, run.run_id)
                      AND event IN ('undone', 'offers_recalled'))
    ORDER BY event_id DESC LIMIT 1;
END;
