-- The reserve in which a promised seat is held.
-- In private functions and tables, the reserve '' is a program's open seats.

-- The current pools of a program that has reserves: each reserve, and the open seats. Within a step, pools are filled
-- in order of place and then of name. A program without reserves has no rows.
CREATE OR REPLACE FUNCTION matchday_private.pools_of(named text, wanted text)
RETURNS TABLE (reserve text, seats bigint, exclusive boolean, on_top boolean, place integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT category, seats, exclusive, on_top, position FROM matchday.reserves WHERE (round, program) = (named, wanted)
    UNION ALL
    SELECT '', (SELECT capacity FROM matchday.programs WHERE (round, program) = (named, wanted)) - sum(seats),
           false, false, 0
    FROM matchday.reserves WHERE (round, program) = (named, wanted) HAVING count(*) > 0;
END;

-- Chooses a reserve for each holder in people, who were promised a seat at the program but no particular reserve.
-- promised has the reserve of each other holder there. The room that those leave is filled in the four steps of
-- results/steps.sql, and a holder for whom no room is left counts among the open seats.
CREATE OR REPLACE FUNCTION matchday_private.first_with_room(
    named text, seed text, wanted text, people text[], promised text[]
) RETURNS TABLE (applicant text, reserve text) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
    filling record;
    seated text[];
BEGIN
    people := ARRAY(
        SELECT person FROM unnest(people) AS person
        ORDER BY matchday_private.rank_today(named, person, wanted),
                 (SELECT lottery_number FROM matchday.applicants WHERE (round, applicant) = (named, person)),
                 matchday_private.digest(seed || ':' || person));
    FOR filling IN
        SELECT pool.reserve, pool.seats, step
        FROM matchday_private.pools_of(named, wanted) AS pool,
             unnest(ARRAY[CASE WHEN pool.reserve = '' THEN matchday_private.open_step()
                               WHEN on_top THEN matchday_private.on_top_step()
                               ELSE matchday_private.minimum_step() END,
                          CASE WHEN pool.reserve <> '' AND NOT exclusive
                               THEN matchday_private.leftover_step() END]) AS step
        WHERE step IS NOT NULL ORDER BY step, place, pool.reserve COLLATE "C"
    LOOP
        WITH taken AS MATERIALIZED (
            SELECT * FROM (SELECT * FROM unnest(people) WITH ORDINALITY AS queue (person) ORDER BY ordinality) AS queue
            WHERE filling.step IN (matchday_private.open_step(), matchday_private.leftover_step()) OR EXISTS (
                SELECT FROM matchday.applicant_categories
                WHERE (round, applicant, category) = (named, person, filling.reserve)
                  AND coalesce(program, wanted) = wanted)
            ORDER BY ordinality
            LIMIT greatest(filling.seats - cardinality(array_positions(promised, filling.reserve)), 0)
        )
        SELECT ARRAY(SELECT person FROM taken),
               ARRAY(SELECT person FROM (SELECT * FROM unnest(people) WITH ORDINALITY AS queue (person)
                                         EXCEPT TABLE taken) AS rest ORDER BY ordinality)
        INTO seated, people;
        promised := promised || array_fill(filling.reserve, ARRAY[cardinality(seated)]);
        RETURN QUERY SELECT unnest(seated), filling.reserve;
    END LOOP;
    RETURN QUERY SELECT unnest(people), '';
END $$;

-- The reserve that a holder was promised: '' for an open seat, and NULL if none was named or it has been deleted.
CREATE OR REPLACE FUNCTION matchday_private.promised_reserve(hold matchday_private.holds)
RETURNS TABLE (reserve text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN promised = '' OR promised = ANY (categories) THEN promised WHEN categories = '{}' THEN '' END
    FROM (SELECT ARRAY(SELECT category FROM matchday.reserves WHERE (round, program) = (hold.round, hold.held)),
                 CASE WHEN hold.held = hold.offered_or_published THEN coalesce(hold.offered_reserve, '')
                      ELSE (SELECT coalesce(category, '') FROM matchday.guaranteed_reserves
                            WHERE (round, applicant) = (hold.round, hold.applicant)) END
    ) AS facts (categories, promised);
END;
