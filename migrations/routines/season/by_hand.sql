-- A seat that is offered outside any run, as after an appeal.

CREATE OR REPLACE FUNCTION matchday.offer_by_hand(round text, applicant text, program text, note text) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off AS $$
#variable_conflict use_column
DECLARE
    named constant text COLLATE "C" := round;
    person constant text COLLATE "C" := applicant;
    wanted constant text COLLATE "C" := program;
    reason constant text COLLATE "C" := matchday_private.checked_note(note);
    offer matchday_private.offers;
    hold matchday_private.holds;
    best text COLLATE "C";
    prior jsonb;
    problem text;
    ahead text[];
    seat_reserve text COLLATE "C";
BEGIN
    offer := matchday_private.begin_applicant_correction('offer_by_hand', named, person);
    SELECT * INTO hold FROM matchday_private.holds WHERE (round, applicant) = (named, person);
    -- Published places count here too, because they become promises if this is the round's first offer.
    best := (SELECT program FROM matchday_private.taken_seats WHERE (round, applicant) = (named, person)
             ORDER BY matchday_private.choice_rank(named, person, program) LIMIT 1);
    problem := CASE
        WHEN coalesce(reason, '') !~ '\S' THEN 'the note is blank; say why this offer is made'
        WHEN NOT EXISTS (SELECT FROM matchday.programs WHERE (round, program) = (named, wanted))
        THEN format('program %L is not in round %L; matchday.programs lists those that are', wanted, named)
        WHEN EXISTS (SELECT FROM matchday.closed_programs WHERE (round, program) = (named, wanted))
        THEN format('program %L is closed; to open it, delete its row of matchday.closed_programs', wanted)
        WHEN EXISTS (SELECT FROM matchday_private.official_closures WHERE (round, program) = (named, wanted))
        THEN format('program %L was closed for having too few applicants; to open it, delete its row of '
                    'matchday.minimum_intakes', wanted)
        WHEN hold.withdrawn THEN format('%L cannot be offered a seat; call matchday.reinstate first', person)
        WHEN matchday_private.choice_rank(named, person, best) < matchday_private.choice_rank(named, person, wanted)
        THEN format('an offer at %L would take the seat at %L from %L, whose list ranks it higher; '
                    'if the family now prefers %1$L, change their list first', wanted, best, person)
        ELSE (SELECT format('%L is in another turn than %L, which %L has chosen; change their list first',
                            wanted, program, person)
              FROM matchday.applicant_preferences WHERE (round, applicant) = (named, person)
               AND matchday_private.turn_of(named, program) <> matchday_private.turn_of(named, wanted)
              ORDER BY program LIMIT 1)
    END;
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = problem || '. ' || matchday_private.offer_summary(named, person);
    ELSIF wanted IN (offer.program, hold.retained) THEN
        RAISE NOTICE 'nothing has changed. %', matchday_private.offer_summary(named, person);
        RETURN (SELECT offer_id FROM matchday_private.offers
                WHERE (round, applicant, program) = (named, person, wanted) AND stands);
    END IF;

    prior := matchday_private.applicant_record(named, person);
    ahead := ARRAY(
        SELECT applicant FROM matchday.current_waitlists w
        WHERE (round, program) = (named, wanted)
          AND matchday_private.rank_today(named, w.applicant, wanted)
              < (SELECT coalesce(matchday_private.rank_today(named, person, wanted), '{Infinity}'))
        ORDER BY position);
    UPDATE matchday_private.applicant_states SET given_up = array_remove(given_up, wanted)
    WHERE (round, applicant) = (named, person);
    IF EXISTS (SELECT FROM matchday.reserves WHERE (round, program) = (named, wanted)) THEN
        seat_reserve := matchday_private.reserve_for(named, person, wanted);
    END IF;
    PERFORM matchday_private.issue_offers(named, ARRAY[person], ARRAY[wanted], ARRAY[seat_reserve], NULL, NULL,
        matchday_private.caller() COLLATE "C", session_user, reason, ahead COLLATE "C", prior);
    PERFORM matchday_private.update_departures(named, ARRAY[person]);
    IF cardinality(ahead) > 0 THEN
        RAISE NOTICE 'this offer passes over % on the waiting list; matchday.timeline names them', cardinality(ahead);
    END IF;
    RETURN (SELECT max(offer_id) FROM matchday_private.offers WHERE (round, applicant) = (named, person));
END $$;
COMMENT ON FUNCTION matchday.offer_by_hand(text, text, text, text) IS
    'Offers a seat outside any run, even above capacity, in place of any offer that is no better. Records who made the '
    'offer, why, and whom it passes over. Returns the offer_id. The offer has no deadline until extend_offer gives it '
    'one.';
