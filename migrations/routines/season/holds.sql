-- Who holds which seat, and who has given up what, as things stand.
--
-- These are views, since a public view can use them with no grant beyond its own. They judge deadlines
-- by now(), the start of the transaction, so that an answer which waits behind it is not late for it.

CREATE OR REPLACE VIEW matchday_private.official_runs AS
SELECT r.round, latest.run_id,
       EXISTS (SELECT FROM matchday_private.offered_runs o WHERE o.run_id = latest.run_id) AS made_offers,
       run.input_id, run.attempt_id, run.seed
FROM matchday.rounds r,
     LATERAL (SELECT run_id FROM matchday_private.publications p WHERE p.round = r.round
              ORDER BY publication_id DESC LIMIT 1) AS latest,
     LATERAL (SELECT * FROM matchday_private.runs WHERE run_id = latest.run_id OFFSET 0) AS run;

CREATE OR REPLACE FUNCTION matchday_private.has_offers(named text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.offered_runs WHERE round = named)
    OR EXISTS (SELECT FROM matchday_private.offers WHERE round = named);

CREATE OR REPLACE FUNCTION matchday_private.was_offered(run bigint) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.offered_runs WHERE run_id = run);

-- What an applicant's list says now. A program that is not on it is their last choice.
CREATE OR REPLACE FUNCTION matchday_private.choice_rank(named text, person text, wanted text) RETURNS numeric
LANGUAGE sql STABLE
RETURN coalesce((SELECT rank FROM matchday.applicant_preferences
                 WHERE (round, applicant, program) = (named, person, wanted)), 'Infinity');

-- Offers with their deadlines applied. gave_up is what a decline has given up, or would now.
CREATE OR REPLACE VIEW matchday_private.live_offers AS
SELECT o.offer_id, o.round, o.applicant, o.program, o.run_id, o.offered_at, o.respond_by,
       CASE WHEN deadline.is_past THEN 'expired' ELSE o.state END AS state,
       CASE WHEN deadline.is_past THEN o.respond_by ELSE o.changed_at END AS changed_at,
       o.state AS recorded_state,
       coalesce(o.gave_up, ARRAY(
           WITH listed AS (
               SELECT program, rank FROM matchday.applicant_preferences a
               WHERE (a.round, a.applicant) = (o.round, o.applicant)
           ), choices AS (
               TABLE listed
               UNION ALL -- While a list is missing, as in a reload, the official run's copy stands in.
               SELECT unnest(a.programs), unnest(a.ranks)
               FROM matchday_private.frozen_applicants a
               WHERE a.applicant = o.applicant AND NOT EXISTS (TABLE listed) AND a.input_id = (
                   SELECT input_id FROM matchday_private.official_runs WHERE round = o.round)
               UNION ALL
               SELECT program, 'Infinity' FROM matchday.guaranteed_seats g
               WHERE (g.round, g.applicant) = (o.round, o.applicant)
               UNION ALL
               SELECT o.program, 'Infinity'
           )
           SELECT program FROM choices GROUP BY program
           HAVING min(rank) >= (SELECT min(rank) FROM choices WHERE program = o.program) ORDER BY program
       )) AS gave_up, o.reserve, o.stands
FROM matchday_private.offers o, LATERAL (SELECT o.state = 'open' AND o.respond_by < now()) AS deadline (is_past);

-- One row for each applicant who has an offer, an answer or a guarantee. held is the seat that counts: the better of
-- the offer and the guarantee, unless that was given up. Grouping stands in for joins, which could be quadratic.
CREATE OR REPLACE VIEW matchday_private.holds AS
SELECT round, applicant,
       CASE WHEN guaranteed IS NULL OR withdrawn OR offer_state = 'accepted' OR guaranteed = ANY (given_up || forfeited)
            THEN offered
            WHEN offered IS NULL THEN guaranteed
            ELSE coalesce((SELECT program FROM matchday.applicant_preferences a
                           WHERE (a.round, a.applicant) = (facts.round, facts.applicant)
                             AND program IN (offered, guaranteed)
                           ORDER BY rank, program <> offered LIMIT 1), offered)
       END AS held,
       offered, offer_state, coalesce(offer_state = 'accepted', false) AS accepted, guaranteed, withdrawn, given_up,
       offered_reserve
FROM (
    SELECT round, applicant, max(offered) AS offered, max(offer_state) AS offer_state, max(guaranteed) AS guaranteed,
           bool_or(withdrawn) AS withdrawn, coalesce(max(given_up) || max(lapsed), '{}') AS given_up,
           max(forfeited) AS forfeited, max(reserve) AS offered_reserve
    FROM (
        SELECT round, applicant, CASE WHEN state <> 'expired' THEN program END, nullif(state, 'expired'),
               CASE WHEN state = 'expired' THEN gave_up END, NULL::text, false, NULL::text[], NULL::text[], reserve
        FROM matchday_private.live_offers WHERE stands
        UNION ALL
        SELECT round, applicant, NULL, NULL, NULL, program, false, NULL, NULL, NULL FROM matchday.guaranteed_seats
        UNION ALL
        SELECT round, applicant, NULL, NULL, NULL, NULL, withdrawn_at IS NOT NULL, given_up, forfeited, NULL
        FROM matchday_private.applicant_states
    ) AS fact (round, applicant, offered, offer_state, lapsed, guaranteed, withdrawn, given_up, forfeited, reserve)
    GROUP BY round, applicant
) AS facts;
