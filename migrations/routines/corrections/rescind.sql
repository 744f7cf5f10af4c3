-- The office takes offers back: one applicant's, or all at a program that closes.

CREATE OR REPLACE FUNCTION matchday.rescind(round text, applicant text, note text) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    offer constant matchday_private.offers := matchday_private.begin_applicant_correction('rescind', named, person);
    prior constant jsonb := matchday_private.applicant_record(named, person);
    latest constant matchday_private.timeline := matchday_private.latest_event(named, person);
BEGIN
    -- Repeating the call must change nothing, even if moves need consent and the applicant still has a second offer.
    IF latest.event = 'rescinded' AND (offer.offer_id IS NULL OR latest.note = reason) THEN
        RETURN false;
    ELSIF offer.offer_id IS NULL THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE =
            'there is no standing offer to take back. ' || matchday_private.offer_summary(named, person);
    END IF;
    UPDATE matchday_private.offers SET state = 'rescinded', changed_at = clock_timestamp()
    WHERE offer_id = offer.offer_id;
    PERFORM matchday_private.record_event(named, person, 'rescinded', offer, reason, prior);
    PERFORM matchday_private.record_correction(named, 'rescinded', reason, person);
    IF EXISTS (SELECT FROM matchday_private.holds WHERE (round, applicant, held) = (named, person, offer.program)) THEN
        RAISE NOTICE '% is guaranteed a seat at %, and will be offered it again unless you delete that row of '
                     'matchday.guaranteed_seats', quote_literal(person), quote_literal(offer.program);
    END IF;
    RETURN true;
END $$;
COMMENT ON FUNCTION matchday.rescind(text, text, text) IS
    'Takes back an applicant''s standing offer. The applicant keeps any guaranteed seat. From the next run they are on '
    'all their lists again, including this program''s, so correct their rank first. Returns whether anything changed.';

CREATE OR REPLACE FUNCTION matchday.close_program(round text, program text, note text) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    wanted constant text COLLATE "C" := program;
    reason constant text COLLATE "C" := matchday_private.checked_reason(note);
    is_new boolean;
    rescinded bigint[];
    holders text[] COLLATE "C";
    guaranteed text[] COLLATE "C";
    waiting text[] COLLATE "C";
BEGIN
    PERFORM matchday_private.begin_correction('close_program', named);
    IF NOT EXISTS (SELECT FROM matchday.programs WHERE (round, program) = (named, wanted))
       AND NOT matchday_private.season_has_name(named, 'program', wanted) THEN
        RAISE no_data_found USING MESSAGE = format(
            'program %L is not in round %L; matchday.programs lists those that are', left(wanted, 200), named);
    END IF;
    waiting := ARRAY(SELECT applicant FROM matchday.current_waitlists WHERE (round, program) = (named, wanted)
                     UNION SELECT applicant FROM matchday_private.published_places
                           WHERE (round, program) = (named, wanted));
    INSERT INTO matchday.closed_programs VALUES (named, wanted) ON CONFLICT DO NOTHING;
    is_new := FOUND;

    WITH ended AS (
        UPDATE matchday_private.offers SET state = 'rescinded', changed_at = clock_timestamp()
        WHERE (round, program) = (named, wanted) AND stands RETURNING offer_id, applicant
    )
    SELECT coalesce(array_agg(offer_id), '{}'), array_agg(applicant) INTO rescinded, holders FROM ended;
    WITH ended AS (
        INSERT INTO matchday_private.applicant_states AS s (round, applicant, forfeited)
        SELECT round, applicant, ARRAY[wanted] FROM matchday.guaranteed_seats WHERE (round, program) = (named, wanted)
        ON CONFLICT (round, applicant) DO UPDATE SET forfeited = s.forfeited || wanted WHERE wanted <> ALL (s.forfeited)
        RETURNING applicant
    )
    SELECT array_agg(applicant) INTO guaranteed FROM ended;
    IF NOT is_new AND holders IS NULL AND guaranteed IS NULL THEN
        RETURN 0;
    END IF;

    PERFORM matchday_private.settle_moves(named, holders);
    PERFORM matchday_private.update_departures(named, ARRAY(SELECT DISTINCT unnest(holders || waiting)));
    PERFORM matchday_private.record_for_offers(rescinded, 'rescinded', reason);
    INSERT INTO matchday_private.timeline (round, applicant, event, program, recorded_by, login, note)
    SELECT named, applicant, 'closed', wanted, matchday_private.caller(), session_user, reason
    FROM (SELECT unnest(guaranteed || waiting) EXCEPT SELECT unnest(holders) ORDER BY 1) AS told (applicant);
    PERFORM matchday_private.record_correction(named, 'program_closed', reason, wanted);
    RETURN cardinality(rescinded);
END $$;
COMMENT ON FUNCTION matchday.close_program(text, text, text) IS
    'Rescinds every offer at a program, and ends its waiting list and its guarantees. Returns the number of offers.';
