-- What freeze reads. Postgres inlines these into its one statement, or runs them on that statement's snapshot.

-- Every applicant, with their choices in order of name.
CREATE OR REPLACE FUNCTION matchday_private.applicant_lists(named text)
RETURNS TABLE (applicant text, lottery_number numeric, programs text[], ranks numeric[], is_listed boolean)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, lottery_number, coalesce(programs, '{}'), coalesce(ranks, '{}'), listed.applicant IS NOT NULL
    FROM (SELECT applicant, array_agg(program) AS programs, array_agg(rank) AS ranks
          FROM (SELECT * FROM matchday.applicant_preferences WHERE round = named ORDER BY applicant, program) AS entry
          GROUP BY applicant) AS list
    FULL JOIN (SELECT applicant, lottery_number FROM matchday.applicants WHERE round = named) AS listed
        USING (applicant);
END;

-- Every program, with its priorities in order of name.
CREATE OR REPLACE FUNCTION matchday_private.program_lists(named text)
RETURNS TABLE (program text, capacity integer, applicants text[], ranks numeric[]) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, capacity, coalesce(applicants, '{}'), coalesce(ranks, '{}')
    FROM (SELECT program, array_agg(applicant) AS applicants, array_agg(rank) AS ranks
          FROM (SELECT * FROM matchday.program_preferences WHERE round = named ORDER BY program, applicant) AS entry
          GROUP BY program) AS list
    FULL JOIN (SELECT program, capacity FROM matchday.programs WHERE round = named) AS listed USING (program);
END;

-- The holds and answers that bear on a run. Someone who has left and whose rows are deleted is not in it.
CREATE OR REPLACE FUNCTION matchday_private.holds_to_freeze(named text)
RETURNS TABLE (
    applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[]
) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH holds AS MATERIALIZED (
        SELECT applicant, held, guaranteed, accepted, withdrawn,
               CASE WHEN given_up <> '{}' THEN ARRAY(SELECT DISTINCT unnest(given_up) ORDER BY 1) END AS given_up,
               CASE WHEN EXISTS (SELECT FROM matchday.reserves WHERE round = named)
                    THEN (SELECT * FROM matchday_private.promised_reserve(h)) ELSE '' END AS promised
        FROM matchday_private.holds h
        WHERE round = named AND (
            coalesce(offered, guaranteed) IS NOT NULL OR (withdrawn OR given_up <> '{}') AND EXISTS (
                SELECT FROM matchday.applicant_preferences a WHERE (a.round, a.applicant) = (named, h.applicant)
                UNION ALL SELECT FROM matchday.applicants a WHERE (a.round, a.applicant) = (named, h.applicant)))
    ), seated AS (
        SELECT seat.*
        FROM (SELECT held, array_agg(applicant) FILTER (WHERE promised IS NULL) AS people,
                     array_agg(promised) AS promised
              FROM holds WHERE EXISTS (SELECT FROM holds WHERE promised IS NULL)
              GROUP BY held HAVING count(promised) < count(*)) AS program,
             matchday_private.first_with_room(named, held, people, promised) AS seat
    )
    SELECT applicant, held, nullif(coalesce(promised, reserve), ''), guaranteed, accepted, withdrawn, given_up
    FROM holds FULL JOIN seated USING (applicant);
END;

-- A round without reserves has no use for its categories, so they are not copied.
CREATE OR REPLACE FUNCTION matchday_private.categories_to_freeze(named text)
RETURNS TABLE (applicant text, category text, program text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, category, coalesce(program, '') FROM matchday.applicant_categories
    WHERE round = named AND EXISTS (SELECT FROM matchday.reserves WHERE round = named);
END;

-- The latest run that froze this edition of the input tables. A held seat outlasts its input rows, so that copy serves
-- only if it has just the holders who are missing from them today.
CREATE OR REPLACE FUNCTION matchday_private.run_to_reuse(named text, today bytea, holders text[], held text[])
RETURNS SETOF matchday_private.runs LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM (SELECT * FROM matchday_private.runs WHERE round = named AND edition = today
                   ORDER BY run_id DESC LIMIT 1) AS run
    WHERE NOT matchday_private.may_be_editing() AND (holders = '{}' AND absent = '{}' OR NOT EXISTS (
        (SELECT unnest(holders) COLLATE "C"
         EXCEPT SELECT applicant FROM matchday_private.frozen_applicants WHERE input_id = run.input_id)
        UNION ALL (SELECT unnest(absent) EXCEPT SELECT unnest(holders) WHERE absent <> '{}')
        UNION ALL (SELECT unnest(held) COLLATE "C" EXCEPT SELECT program FROM matchday.programs WHERE round = named)));
END;
