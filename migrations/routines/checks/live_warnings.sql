-- Warnings about a round's current holds and rank units.

-- A seat stays held however the input is edited. These warnings show where that may not be what the office meant.
CREATE OR REPLACE FUNCTION matchday_private.season_warnings(named text) RETURNS SETOF matchday_private.finding
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH holders AS MATERIALIZED (
        SELECT * FROM matchday_private.holds WHERE round = named AND held IS NOT NULL
    ), demand AS MATERIALIZED (
        SELECT held AS program, count(*) AS holders,
               (SELECT capacity FROM matchday.programs WHERE (round, program) = (named, held)) AS capacity
        FROM holders GROUP BY held
    )
    SELECT 'offer_without_choice', applicant, offered,
           format('applicant %L has an offer at %L, which is not on their list; it stands until they decline or '
                  'withdraw, and counts as their last choice', applicant, offered)
    FROM holders
    WHERE offered IS DISTINCT FROM guaranteed AND offered IS NOT NULL AND NOT EXISTS (
        SELECT FROM matchday.applicant_preferences a
        WHERE (a.round, a.applicant, a.program) = (named, holders.applicant, offered) OFFSET 0)
    UNION ALL
    SELECT 'guarantee_without_applicant', applicant, guaranteed,
           format('%L is guaranteed a seat at %L but has no choices and is not in matchday.applicants; '
                  'they will take that seat, so check the name', applicant, guaranteed)
    FROM holders
    WHERE held = guaranteed
      AND NOT EXISTS (SELECT FROM matchday.applicant_preferences a
                      WHERE (a.round, a.applicant) = (named, holders.applicant) OFFSET 0)
      AND NOT EXISTS (SELECT FROM matchday.applicants a
                      WHERE (a.round, a.applicant) = (named, holders.applicant) OFFSET 0)
    UNION ALL
    SELECT 'guarantee_without_reserve', applicant, NULL,
           format('matchday.guaranteed_reserves gives %L a seat reserved for %L, but they are guaranteed no seat at a '
                  'program with that reserve; the row is ignored', applicant, category)
    FROM matchday.guaranteed_reserves g
    WHERE round = named AND category IS NOT NULL AND NOT EXISTS (
        SELECT FROM matchday.reserves r WHERE (r.round, r.category) = (named, g.category) AND r.program = (
            SELECT program FROM matchday.guaranteed_seats s WHERE (s.round, s.applicant) = (named, g.applicant))
        OFFSET 0)
    UNION ALL
    SELECT 'holder_outside_category', applicant, held,
           format('%L holds a seat at %L that is reserved for %L, and is not in that category; they keep it, so check '
                  'matchday.applicant_categories', applicant, held, category)
    FROM (SELECT applicant, held, (SELECT * FROM matchday_private.promised_reserve(h)) AS category
          FROM matchday_private.holds h WHERE round = named AND held IS NOT NULL
           AND EXISTS (SELECT FROM matchday.reserves WHERE round = named) OFFSET 0) AS seat
    WHERE CASE WHEN category <> '' AND NOT EXISTS (
        SELECT FROM matchday.applicant_categories c
        WHERE (c.round, c.applicant, c.category) = (named, seat.applicant, seat.category)
          AND coalesce(c.program, held) = held
    ) THEN ( -- Anyone may have a leftover seat, so warn only if the seat is exclusive or was won as a member.
        SELECT exclusive FROM matchday.reserves r WHERE (r.round, r.program, r.category) = (named, held, seat.category)
    ) OR EXISTS (
        SELECT FROM matchday_private.offered_runs o JOIN matchday_private.runs r USING (run_id)
        WHERE o.round = named AND (SELECT (program, reserve) = (held, category)
                                          AND step < matchday_private.leftover_step()
                                   FROM matchday_private.results
                                   WHERE (attempt_id, applicant) = (r.attempt_id, seat.applicant))
    ) END
    UNION ALL
    SELECT 'above_capacity', NULL, program,
           format('%s applicants hold a seat at %L, which %s; they keep their seats, and nobody new is placed there',
                  holders, program, coalesce('has a capacity of ' || capacity, 'is not in matchday.programs'))
    FROM demand WHERE holders > coalesce(capacity, 0);
END;

CREATE OR REPLACE FUNCTION matchday_private.unit_warnings(named text) RETURNS SETOF matchday_private.finding
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'unit_without_program', NULL, program,
           format('matchday.rank_units names program %L, which is not in matchday.programs; check the name', program)
    FROM (SELECT program FROM matchday.rank_units WHERE round = named AND program IS NOT NULL
          EXCEPT SELECT program FROM matchday.programs WHERE round = named) AS unknown
    UNION ALL
    SELECT 'scores_not_negated', NULL, program,
           format('a higher %s is said to be better at %L, but none of its ranks is below 0, and a lower rank '
                  'always wins; store the negative of each %1$s', measure, program)
    FROM (SELECT p.program, u.measure, u.unranked_at FROM matchday.programs p,
          LATERAL (SELECT * FROM matchday.rank_units u
                   WHERE u.round = named AND (u.program = p.program OR u.program IS NULL)
                   ORDER BY u.program LIMIT 1) AS u
          WHERE p.round = named AND u.higher_is_better OFFSET 0) AS scored
    WHERE (SELECT min(rank) >= 0 AND max(rank) > 0 FROM matchday.program_preferences r
           WHERE (r.round, r.program) = (named, scored.program) AND rank IS DISTINCT FROM unranked_at);
END;
