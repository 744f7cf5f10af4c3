-- What a family reads about its offers. Each function gives sentences, the most important first.

-- The choices that are better than a seat, and that the applicant still waits for.
CREATE OR REPLACE FUNCTION matchday_private.better_choices(hold matchday_private.holds, seat text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN ARRAY(
        SELECT program FROM matchday.applicant_preferences a
        WHERE (round, applicant) = (hold.round, hold.applicant) AND program <> ALL (hold.given_up)
          AND rank < (SELECT matchday_private.choice_rank(hold.round, hold.applicant, seat))
          AND NOT EXISTS (SELECT FROM matchday_private.closed_today c
                          WHERE (c.round, c.program) = (a.round, a.program) OFFSET 0)
          AND NOT EXISTS (SELECT FROM matchday.season_rules WHERE round = hold.round AND lists_close_at < now())
        ORDER BY rank, program);
END $$;

-- Says what accepting an open offer would give up, and what declining it or not answering would.
CREATE OR REPLACE FUNCTION matchday_private.cost_of_answers(offer matchday_private.offers, hold matchday_private.holds)
RETURNS text[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    better constant text := matchday_private.list_in_words(
        matchday_private.better_choices(hold, offer.program), 'higher choices');
    refusing constant text :=
        CASE WHEN offer.respond_by IS NULL THEN 'Declining it' ELSE 'Declining it, or not answering in time,' END;
    lost constant text[] := (SELECT gave_up FROM matchday_private.live_offers WHERE offer_id = offer.offer_id);
    guarantee constant text := (
        SELECT hold.guaranteed FROM (SELECT) AS one_row
        WHERE hold.guaranteed <> ALL (hold.given_up || coalesce((
            SELECT forfeited FROM matchday_private.applicant_states
            WHERE (round, applicant) = (offer.round, offer.applicant)), '{}')));
    other_seat constant text := CASE WHEN offer.is_move THEN 'the place at ' || hold.retained
                                     ELSE 'the guaranteed place at ' || nullif(guarantee, offer.program) END;
    lower constant text := matchday_private.list_in_words(ARRAY(
        SELECT program FROM unnest(lost) AS choice (program)
        WHERE program <> ALL (hold.given_up || offer.program) AND program IS DISTINCT FROM guarantee
          AND NOT EXISTS (SELECT FROM matchday_private.closed_today c
                          WHERE (c.round, c.program) = (offer.round, choice.program) OFFSET 0)
        ORDER BY matchday_private.choice_rank(offer.round, offer.applicant, program), program), 'other choices');
BEGIN
    RETURN ARRAY[
        'Accepting it gives up ' || coalesce(
            other_seat || '; unless you accept and wait, it also ends the wait for ' || better,
            other_seat, 'the wait for ' || better || ' unless you accept and wait') || '.',
        refusing || CASE
            WHEN offer.is_move THEN ' ends only this offer, and keeps ' || other_seat
            WHEN guarantee = offer.program THEN concat(' gives up this guaranteed place', ', and also ' || lower)
            WHEN guarantee = ANY (lost) THEN concat(' gives up this place and ', other_seat, ', and also ' || lower)
            ELSE concat(' gives up this place', ', and also ' || lower, ', but keeps ' || other_seat)
        END || '.'];
END $$;

-- Says how an offer came about, if it replaced another, was made by hand, or was made to a twin. Otherwise NULL.
CREATE OR REPLACE FUNCTION matchday_private.origin_of(offer matchday_private.offers, zone text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    replaced record;
BEGIN
    SELECT CASE WHEN former_state = 'open' THEN 'the offer at ' ELSE 'the place at ' END || program AS seat, changed_at
    INTO replaced FROM matchday_private.offers
    WHERE (round, applicant) = (offer.round, offer.applicant) AND state = 'replaced' AND replaced_by = offer.offer_id
    ORDER BY changed_at DESC LIMIT 1;
    RETURN CASE
        WHEN offer.run_id IS NULL THEN concat('The office made this offer on ',
            matchday_private.plain_day(zone, offer.offered_at), ', in place of ' || replaced.seat, '.')
        WHEN offer.joins_twin
        THEN concat('It was offered so that twins can stay together', ', in place of ' || replaced.seat, '.')
        ELSE 'It replaced ' || replaced.seat || ' on ' || matchday_private.plain_day(zone, replaced.changed_at) || '.'
    END;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.offer_sentences(
    offer matchday_private.offers, hold matchday_private.holds, zone text, correction text
) RETURNS text[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    origin constant text := matchday_private.origin_of(offer, zone);
    accepted constant text := format('The place at %s for %s has been accepted.', offer.program, offer.applicant);
BEGIN
    IF offer.state = 'open' THEN
        -- A correction and a move share a sentence, to leave room for what the answers would cost.
        RETURN ARRAY[
            format('%s has been offered a place at %s%s.', offer.applicant, offer.program,
                   '; please answer before ' || matchday_private.plain_time(offer.round, offer.respond_by)),
            coalesce(rtrim(origin, '.') || '; ' || overlay(correction PLACING 't' FROM 1), origin, correction)
        ] || matchday_private.cost_of_answers(offer, hold);
    ELSIF offer.state = 'accepted' THEN
        RETURN ARRAY[accepted, origin, correction];
    ELSIF hold.offered <> offer.program THEN
        RETURN ARRAY[accepted, format('It is kept unless the offer at %s is accepted.', hold.offered),
                     origin, correction];
    END IF;
    RETURN ARRAY[accepted, origin, correction, CASE
        WHEN matchday_private.better_choices(hold, offer.program) = '{}' THEN NULL
        WHEN hold.retained IS NULL THEN 'If a place comes free at a higher choice, that will replace it.'
        ELSE 'If a place comes free at a higher choice, it will be offered, and this one kept until you accept.' END];
END $$;

-- Why a choice is given up: by an offer that ended, or by leaving its list.
CREATE OR REPLACE FUNCTION matchday_private.given_up_sentences(hold matchday_private.holds, wanted text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    offer matchday_private.live_offers;
    left_at timestamptz;
BEGIN
    SELECT * INTO offer FROM matchday_private.live_offers
    WHERE (round, applicant) = (hold.round, hold.applicant)
      AND CASE WHEN state IN ('declined', 'expired') THEN wanted = ANY (gave_up) END
    ORDER BY program = wanted DESC, offer_id DESC LIMIT 1;
    SELECT max(at) INTO left_at FROM matchday_private.timeline t
    WHERE (round, applicant, event, program) = (hold.round, hold.applicant, 'left_list', wanted) AND NOT EXISTS (
        SELECT FROM matchday_private.timeline u
        WHERE (u.round, u.applicant) = (t.round, t.applicant)
          AND (undoes = t.event_id OR event = 'reinstated' AND u.event_id > t.event_id));
    IF left_at IS NOT NULL AND offer.program IS DISTINCT FROM wanted THEN
        RETURN ARRAY[format('%s left the waiting list for %s on %s.', hold.applicant, wanted,
                            matchday_private.plain_time(hold.round, left_at))];
    END IF;
    RETURN ARRAY[
        format('The offer of a place at %s %s %s.', offer.program,
               CASE offer.state WHEN 'expired' THEN 'ended, because it was not answered before'
                                ELSE 'was declined on' END,
               matchday_private.plain_time(hold.round, offer.changed_at)),
        CASE WHEN offer.program <> wanted THEN format('%s was given up with it, as it was not a higher choice.', wanted)
             WHEN hold.guaranteed = ANY (offer.gave_up) AND hold.guaranteed = ANY (hold.given_up)
             THEN format('That also gave up the guaranteed place at %s.', hold.guaranteed) END];
END $$;

-- Describes the applicant's latest event about this program or about their whole application, if that event was a
-- correction by the office. Otherwise NULL.
CREATE OR REPLACE FUNCTION matchday_private.correction_sentence(named text, person text, wanted text, zone text)
RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    latest matchday_private.timeline;
BEGIN
    SELECT * INTO latest FROM matchday_private.timeline
    WHERE (round, applicant) = (named, person) AND (program = wanted OR program IS NULL AND event <> 'renamed')
    ORDER BY event_id DESC LIMIT 1;
    RETURN 'The office ' || CASE latest.event
        WHEN 'rescinded' THEN 'took back the offer at ' || wanted
        WHEN 'recalled' THEN 'recalled the offer at ' || wanted
        WHEN 'restored' THEN 'put this offer back'
        WHEN 'reopened' THEN 'reopened this offer'
        WHEN 'extended' THEN 'changed the deadline'
        WHEN 'renamed' THEN 'corrected the name ' || latest.old_name || ' to ' || wanted
        WHEN 'undone' THEN CASE WHEN EXISTS (SELECT FROM matchday_private.offers
                                             WHERE offer_id = latest.offer_id AND state = 'undone')
                                THEN 'took back an offer at ' || wanted || ' that was made in error'
                                ELSE 'corrected an entry that was made in error' END
    END || CASE WHEN latest.event = 'undone' THEN ', on ' ELSE ' on ' END
        || matchday_private.plain_day(zone, latest.at) || '.';
END $$;

CREATE OR REPLACE FUNCTION matchday_private.closed_sentences(named text, person text, wanted text, zone text)
RETURNS text[] LANGUAGE sql STABLE
RETURN ARRAY[
    concat('The office closed ', wanted, ' on ' || matchday_private.plain_day(zone, (
        SELECT max(at) FROM matchday_private.corrections
        WHERE (round, event, name) = (named, 'program_closed', wanted))),
        ', so it has no places.'),
    (SELECT 'That ended the offer there.' FROM matchday_private.timeline t
     WHERE (round, applicant, program, event) = (named, person, wanted, 'rescinded') AND before IS NULL LIMIT 1)];
