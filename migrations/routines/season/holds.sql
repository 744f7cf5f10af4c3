-- Who currently holds which seat, and who has given up what.
--
-- These are views and not functions, because a public view can use a private view without any further grant. They
-- compare deadlines with now(), the start of the transaction, so that an offer does not expire for a transaction while
-- its answer is waiting for that transaction's locks.

-- The rank that an applicant's current list gives a program. A program that is not on the list ranks last.
CREATE OR REPLACE FUNCTION matchday_private.choice_rank(named text, person text, wanted text) RETURNS numeric
LANGUAGE sql STABLE
RETURN coalesce((SELECT rank FROM matchday.applicant_preferences
                 WHERE (round, applicant, program) = (named, person, wanted)), 'Infinity');

-- Offers, with the state expired for an open offer that is past its deadline. gave_up is the choices that a decline or
-- an expiry gave up, or would give up now: the offer's program and every choice that is no better. Declining a move
-- that awaits consent gives up only that program. given_at is when the offer was made or last restored.
CREATE OR REPLACE VIEW matchday_private.live_offers AS
SELECT o.offer_id, o.round, o.applicant, o.program, o.run_id, o.offered_at, o.respond_by,
       CASE WHEN deadline.is_past THEN 'expired' ELSE o.state END AS state,
       CASE WHEN deadline.is_past THEN o.respond_by ELSE o.changed_at END AS changed_at,
       o.state AS recorded_state,
       coalesce(o.gave_up, CASE WHEN o.is_move THEN ARRAY[o.program] END, ARRAY(
           WITH listed AS (
               SELECT program, rank FROM matchday.applicant_preferences a
               WHERE (a.round, a.applicant) = (o.round, o.applicant)
           ), choices AS (
               TABLE listed
               UNION ALL -- While the list is missing, as during a reload, use the official run's copy.
               SELECT coalesce(run.renamed_programs ->> entry.program, entry.program), entry.rank
               FROM matchday_private.official_runs run, matchday_private.frozen_applicants a,
                    unnest(a.programs, a.ranks) AS entry (program, rank)
               WHERE run.round = o.round AND NOT EXISTS (TABLE listed) AND a.input_id = run.input_id
                 AND a.applicant = coalesce((SELECT key FROM jsonb_each_text(run.renamed_applicants)
                                             WHERE value = o.applicant), o.applicant)
               UNION ALL
               SELECT program, 'Infinity' FROM matchday.guaranteed_seats g
               WHERE (g.round, g.applicant) = (o.round, o.applicant)
               UNION ALL
               SELECT o.program, 'Infinity'
           )
           SELECT program FROM choices
           WHERE program = o.program OR program NOT IN (
               SELECT g.program FROM matchday.guaranteed_seats g JOIN matchday.season_rules USING (round)
               WHERE (g.round, g.applicant) = (o.round, o.applicant) AND decline_keeps_guarantee)
           GROUP BY program
           HAVING min(rank) >= (SELECT min(rank) FROM choices WHERE program = o.program) ORDER BY program
       )) AS gave_up, o.reserve, o.stands, o.is_move, greatest(o.offered_at, o.restored_at) AS given_at
FROM matchday_private.offers o, LATERAL (SELECT o.state = 'open' AND o.respond_by < now()) AS deadline (is_past);

-- One row for each applicant who has an offer, an answer, a guarantee or a promised published place.
--
-- held is the seat that a run must keep for them: the better of their guarantee (unless they gave it up) and their
-- offer or published place. retained is an accepted seat that stays theirs until they consent to a move; offered is
-- then the program of that move, if one has been offered.
--
-- The view groups a union instead of joining, because a join could be planned as quadratic.
CREATE OR REPLACE VIEW matchday_private.holds AS
SELECT round, applicant,
       CASE WHEN guaranteed IS NULL OR withdrawn OR offer_state = 'accepted' OR guaranteed = ANY (given_up || forfeited)
            THEN seat
            WHEN seat IS NULL THEN guaranteed
            ELSE coalesce((SELECT program FROM matchday.applicant_preferences a
                           WHERE (a.round, a.applicant) = (facts.round, facts.applicant)
                             AND program IN (seat, guaranteed)
                           ORDER BY rank, program <> seat LIMIT 1), seat)
       END AS held,
       CASE WHEN offer_state <> 'placed' THEN seat END AS offered, nullif(offer_state, 'placed') AS offer_state,
       coalesce(offer_state = 'accepted', false) AS accepted, guaranteed, withdrawn, given_up, offered_reserve,
       seat AS offered_or_published,
       CASE WHEN waits_at <> seat OR round IN (SELECT round FROM matchday.season_rules WHERE moves_need_consent)
            THEN waits_at END AS retained,
       waits_in AS retained_reserve
FROM (
    SELECT round, applicant, coalesce(max(seat) FILTER (WHERE is_move), max(seat)) AS seat,
           coalesce(max(state) FILTER (WHERE is_move), max(state)) AS offer_state,
           CASE WHEN bool_or(is_move) THEN max(reserve) FILTER (WHERE is_move) ELSE max(reserve) END AS offered_reserve,
           max(seat) FILTER (WHERE state = 'accepted_waiting') AS waits_at,
           max(reserve) FILTER (WHERE state = 'accepted_waiting') AS waits_in,
           max(guaranteed) AS guaranteed, bool_or(withdrawn) AS withdrawn,
           coalesce(max(given_up) || max(lapsed), '{}') AS given_up, max(forfeited) AS forfeited
    FROM (
        SELECT round, applicant, CASE WHEN state <> 'expired' THEN program END, nullif(state, 'expired'),
               CASE WHEN state <> 'expired' THEN reserve END, is_move AND state <> 'expired',
               CASE WHEN state = 'expired' THEN gave_up END, NULL::text, false, NULL::text[], NULL::text[]
        FROM matchday_private.live_offers WHERE stands
        UNION ALL
        SELECT round, applicant, program, 'placed', reserve, false, NULL, NULL, false, NULL, NULL
        FROM matchday_private.published_places WHERE is_promised
        UNION ALL
        SELECT round, applicant, NULL, NULL, NULL, false, NULL, program, false, NULL, NULL
        FROM matchday.guaranteed_seats
        UNION ALL
        SELECT round, applicant, NULL, NULL, NULL, false, NULL, NULL, withdrawn_at IS NOT NULL, given_up, forfeited
        FROM matchday_private.applicant_states
    ) AS fact (round, applicant, seat, state, reserve, is_move, lapsed, guaranteed, withdrawn, given_up, forfeited)
    GROUP BY round, applicant
) AS facts;
