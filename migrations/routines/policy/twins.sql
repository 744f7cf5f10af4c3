-- Twins whom a run has split, and the seats that twins_exceed_capacity gives them.

-- Each twin, with their latest offer or their published place.
CREATE OR REPLACE VIEW matchday_private.twins AS
SELECT round, family, applicant, (
           SELECT program FROM matchday_private.taken_seats s
           WHERE (s.round, s.applicant) = (f.round, f.applicant) AND state <> 'guaranteed'
           ORDER BY state = 'open' DESC, given_at DESC LIMIT 1) AS program
FROM matchday.families f WHERE together;

CREATE OR REPLACE VIEW matchday.split_twins AS
SELECT own.round, own.family, own.applicant, own.program, other.program AS waits_for
FROM matchday_private.twins own, LATERAL (
    SELECT DISTINCT program FROM matchday_private.twins t
    WHERE (t.round, t.family) = (own.round, own.family) AND t.applicant <> own.applicant
) AS other
WHERE EXISTS (SELECT FROM matchday_private.live_waitlists w
              WHERE (w.round, w.applicant, w.program) = (own.round, own.applicant, other.program) OFFSET 0);
COMMENT ON VIEW matchday.split_twins IS
    'Each twin who still waits for a program at which another twin of the family has a place.';
COMMENT ON COLUMN matchday.split_twins.program IS 'Their own place; NULL if they have none.';

-- Whether an applicant is on the run's waiting list for the program wanted, and would still take it in place of seat.
CREATE OR REPLACE FUNCTION matchday_private.still_waits(run matchday_private.runs, person text, seat text, wanted text)
RETURNS boolean LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN EXISTS (SELECT FROM matchday_private.waits
                   WHERE (attempt_id, applicant) = (run.attempt_id, person) AND wanted = ANY (programs))
       AND matchday_private.choice_rank(run.round, person, wanted)
           < matchday_private.choice_rank(run.round, person, seat)
       AND NOT EXISTS (SELECT FROM matchday.closed_programs WHERE (round, program) = (run.round, wanted))
       AND NOT EXISTS (SELECT FROM matchday_private.holds
                       WHERE (round, applicant) = (run.round, person)
                         AND (withdrawn OR accepted OR wanted = ANY (given_up)));
END $$;

-- Moves the twins of one family together. seats maps each twin to their program, and so does the result. Two twins who
-- each wait for the other's program both stay where they are. Among triplets, nobody follows a sibling who is about to
-- move too.
CREATE OR REPLACE FUNCTION matchday_private.join_twins(run matchday_private.runs, seats jsonb) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    moves jsonb;
BEGIN
    LOOP
        WITH twins AS (
            SELECT key COLLATE "C" AS name, value COLLATE "C" AS seat FROM jsonb_each_text(seats)
        ), wishes AS MATERIALIZED (
            SELECT own.name, other.name AS twin, other.seat FROM twins own, twins other
            WHERE CASE WHEN own.name <> other.name
                       THEN matchday_private.still_waits(run, own.name, own.seat, other.seat) END
        ), one_way AS (
            SELECT * FROM wishes WHERE (twin, name) NOT IN (SELECT name, twin FROM wishes)
        )
        SELECT jsonb_object_agg(name, seat) INTO moves
        FROM (SELECT DISTINCT ON (name) name, seat FROM one_way WHERE twin NOT IN (SELECT name FROM one_way)
              ORDER BY name, matchday_private.choice_rank(run.round, name, seat), seat) AS best;
        EXIT WHEN moves IS NULL;
        seats := seats || moves;
    END LOOP;
    RETURN seats;
END $$;

-- The seats that twins_exceed_capacity adds to a run's offers. Each replaces the place that the run gave that twin.
CREATE OR REPLACE FUNCTION matchday_private.twin_places(run matchday_private.runs)
RETURNS TABLE (applicant text, held text, program text) LANGUAGE plpgsql STABLE
SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
    split record;
BEGIN
    IF NOT EXISTS (SELECT FROM matchday.season_rules WHERE round = run.round AND twins_exceed_capacity) THEN
        RETURN;
    END IF;
    FOR split IN
        SELECT jsonb_object_agg(applicant, seat) AS seats, jsonb_object_agg(applicant, held) AS holds
        FROM (SELECT applicant, held, CASE verdict WHEN 'offer' THEN place ELSE held END AS seat
              FROM matchday_private.offer_verdicts(run)) AS offered
        FULL JOIN (SELECT applicant, family FROM matchday.families WHERE round = run.round AND together) AS twins
            USING (applicant)
        WHERE num_nonnulls(family) = 1 GROUP BY family HAVING count(DISTINCT coalesce(seat, '')) > 1
    LOOP
        RETURN QUERY SELECT key, split.holds ->> key, value
        FROM jsonb_each_text(matchday_private.join_twins(run, split.seats))
        WHERE value IS DISTINCT FROM split.seats ->> key;
    END LOOP;
END $$;

-- The caller has locked the round.
CREATE OR REPLACE FUNCTION matchday_private.offer_to_twins(
    run matchday_private.runs, twins text[], places text[], deadline timestamptz, issuer text, issuer_login text
) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.issue_offers(run.round, twins, places, '{}', run.run_id, deadline, issuer, issuer_login,
        'A twin has a seat here, and season_rules.twins_exceed_capacity keeps them together.');
    UPDATE matchday_private.offers SET joins_twin = true WHERE offer_id = ANY (ARRAY(
        SELECT (SELECT max(offer_id) FROM (SELECT offer_id FROM matchday_private.offers
                                           WHERE (round, applicant) = (run.round, twin) OFFSET 0) AS theirs)
        FROM unnest(twins) AS twin));
END $$;
