-- How a program would rank one applicant by the current input, whether or not a run has frozen that input.

-- Whether an applicant currently has sibling_placed at a program. In an earlier turn, a sibling's offer or published
-- place counts even before it is promised, and their guarantee counts only if they have neither. In the same turn or a
-- later one, only promised seats count.
CREATE OR REPLACE FUNCTION matchday_private.has_sibling_today(named text, person text, wanted text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    sibling text COLLATE "C";
BEGIN
    FOR sibling IN
        SELECT applicant FROM matchday.families WHERE round = named AND applicant <> person
           AND family = (SELECT family FROM matchday.families WHERE (round, applicant) = (named, person))
    LOOP
        IF EXISTS (
            SELECT FROM (SELECT *, bool_or(state <> 'guaranteed') OVER () AS has_place
                         FROM matchday_private.taken_seats WHERE (round, applicant) = (named, sibling)) AS seat
            WHERE matchday_private.institution_of(named, program) = matchday_private.institution_of(named, wanted)
              AND CASE WHEN matchday_private.turn_of(named, program) < matchday_private.turn_of(named, wanted)
                       THEN state <> 'guaranteed' OR NOT has_place ELSE is_promised END
        ) THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END $$;

-- An applicant's current priority at a program. sort_key orders the program's applicants, whether it uses ranks or
-- groups, and is NULL for an applicant whom it does not rank.
CREATE OR REPLACE FUNCTION matchday_private.priority_today(
    named text, person text, wanted text, OUT sort_key numeric[], OUT priority_group text, OUT measure_values numeric[]
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    own_categories text[] COLLATE "C";
    chosen matchday.priority_groups;
BEGIN
    sort_key := (SELECT ARRAY[rank] FROM matchday.program_preferences
                 WHERE (round, program, applicant) = (named, wanted, person));
    IF sort_key IS NOT NULL OR NOT EXISTS (SELECT FROM matchday.priority_groups WHERE round = named) THEN
        RETURN;
    ELSIF EXISTS (SELECT FROM matchday.program_preferences WHERE (round, program) = (named, wanted))
          OR matchday_private.choice_rank(named, person, wanted) = 'Infinity' THEN
        RETURN;
    END IF;
    own_categories := ARRAY(SELECT category FROM matchday.applicant_categories
                            WHERE (round, applicant) = (named, person) AND coalesce(program, wanted) = wanted);
    IF matchday_private.has_sibling_today(named, person, wanted) THEN
        own_categories := own_categories || '{sibling_placed}';
    END IF;
    SELECT * INTO chosen FROM (
        SELECT * FROM matchday.priority_groups WHERE (round, program) = (named, wanted)
        UNION ALL
        SELECT * FROM matchday.priority_groups WHERE round = named AND program IS NULL
           AND NOT EXISTS (SELECT FROM matchday.priority_groups WHERE (round, program) = (named, wanted))
    ) AS here WHERE categories <@ own_categories ORDER BY position LIMIT 1;
    IF FOUND THEN
        SELECT chosen.position::numeric
                   || array_agg(matchday_private.sort_value(value, higher_is_better) ORDER BY ordinality),
               chosen.name, coalesce(array_agg(value ORDER BY ordinality), '{}')
        INTO sort_key, priority_group, measure_values
        FROM unnest(chosen.order_by) WITH ORDINALITY AS step (name), LATERAL (SELECT
            (SELECT value FROM matchday.applicant_measures WHERE (round, applicant, measure) = (named, person, name)
             AND coalesce(program, wanted) = wanted ORDER BY program LIMIT 1),
            (SELECT higher_is_better FROM matchday.measures WHERE (round, measure) = (named, name))) AS fact;
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.rank_today(named text, person text, wanted text) RETURNS numeric[]
LANGUAGE sql STABLE
RETURN (matchday_private.priority_today(named, person, wanted)).sort_key;
