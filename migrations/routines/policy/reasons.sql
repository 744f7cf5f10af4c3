-- Reasons in the words of a program's priority groups. The sentences go to families.

-- Such as "X, Y and Z". A long list is counted instead, to keep the sentence short.
CREATE OR REPLACE FUNCTION matchday_private.list_in_words(names text[], kind text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN cardinality(names) > 3 THEN cardinality(names)::text || ' ' || kind
            WHEN cardinality(names) > 1
            THEN array_to_string(names[:cardinality(names) - 1], ', ') || ' and ' || names[cardinality(names)]
            ELSE names[1] END;

CREATE OR REPLACE FUNCTION matchday_private.priority_in(run matchday_private.runs, person text, wanted text)
RETURNS matchday.priorities LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (SELECT p FROM matchday.priorities p WHERE (run_id, applicant, program) = (run.run_id, person, wanted));
END $$;

-- An applicant's first how_many values, such as ", at a distance of 850 metres", or NULL if their group has no
-- measures. If there is one value and its measure has just been named, the unit is enough: ", at 910 metres".
CREATE OR REPLACE FUNCTION matchday_private.values_in_words(
    run matchday_private.runs, priority matchday.priorities, how_many integer, was_named boolean
) RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (
        SELECT CASE WHEN bool_and(value IS NOT NULL) THEN ', at ' ELSE ', with ' END || string_agg(CASE
                   WHEN value IS NULL THEN format('no %s on record', name)
                   WHEN was_named AND how_many = 1 AND unit IS NOT NULL THEN amount
                   ELSE format('%s %s of %s', CASE WHEN name ~* '^[aeio]' THEN 'an' ELSE 'a' END, name, amount)
               END, ' and ' ORDER BY ordinality)
        FROM unnest(priority.measures[:how_many], priority.measure_values[:how_many])
                 WITH ORDINALITY AS m (name, value),
             LATERAL (SELECT unit FROM matchday_private.frozen_measures
                      WHERE (rule_set_id, measure) = (run.rule_set_id, name) OFFSET 0) AS known,
             LATERAL (SELECT value || CASE unit WHEN '%' THEN '%' ELSE coalesce(' ' || unit, '') END) AS a (amount));
END $$;

CREATE OR REPLACE FUNCTION matchday_private.group_in_words(
    run matchday_private.runs, priority matchday.priorities, how_many integer
) RETURNS text LANGUAGE sql STABLE
RETURN format('the group ''%s''%s', priority.priority_group,
              matchday_private.values_in_words(run, priority, how_many, was_named => false));

-- Compares a refused applicant with the last one admitted. It mentions no measure after the one that decided.
-- For example:
--   last_place   the group 'The catchment area', at a distance of 850 metres
--   own_place    that group, at 910 metres
--   rule         a lower distance comes first; NULL for a tie or a later group
CREATE OR REPLACE FUNCTION matchday_private.compare_with_last(
    run matchday_private.runs, own matchday.priorities, last matchday.priorities,
    OUT last_place text, OUT own_place text, OUT rule text
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    deciding constant integer := (SELECT min(step) FROM generate_subscripts(own.measures, 1) AS step
                                  WHERE own.measure_values[step] IS DISTINCT FROM last.measure_values[step]);
    how_many constant integer := coalesce(deciding, cardinality(own.measures));
BEGIN
    IF own.position <> last.position THEN
        last_place := matchday_private.group_in_words(run, last, 1);
        own_place := format('the group ''%s'', which comes later', own.priority_group);
        RETURN;
    END IF;
    last_place := matchday_private.group_in_words(run, last, how_many);
    own_place := concat('that group', CASE WHEN deciding IS NULL THEN ' too' END,
                        matchday_private.values_in_words(run, own, how_many, was_named => true));
    SELECT CASE WHEN own.measure_values[deciding] IS NULL THEN 'such applicants come last'
                ELSE format('a %s %s comes first', CASE WHEN higher_is_better THEN 'higher' ELSE 'lower' END, measure)
           END
    INTO rule FROM matchday_private.frozen_measures
    WHERE (rule_set_id, measure) = (run.rule_set_id, own.measures[deciding]);
END $$;

-- Says that an applicant is in none of a program's groups. wanted is the program's name in the run; person and shown
-- are the names to print for the applicant and the program.
CREATE OR REPLACE FUNCTION matchday_private.not_eligible_reason(
    run matchday_private.runs, wanted text, person text, shown text
) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT format('%s did not meet the conditions for a place at %s, which admits only those in %s%s.', person, shown,
                  CASE WHEN count(*) = 1 THEN 'the group ' WHEN count(*) <= 3 THEN 'the groups ' ELSE 'its ' END,
                  matchday_private.list_in_words(array_agg('''' || name || '''' ORDER BY position), 'priority groups'))
    FROM matchday_private.run_groups WHERE (run_id, program) = (run.run_id, wanted);
END;

-- The counterpart of cutoff_reason for a program with priority groups.
CREATE OR REPLACE FUNCTION matchday_private.group_cutoff_reason(
    run matchday_private.runs, pool matchday_private.pools, person text
) RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    own constant matchday.priorities := matchday_private.priority_in(run, person, pool.program);
    last record;
    words record;
BEGIN
    SELECT applicant, program INTO last FROM matchday_private.run_seats
    WHERE (attempt_id, program_rank) = (run.attempt_id, pool.cutoff) AND program = ANY (pool.programs)
    ORDER BY applicant LIMIT 1;
    words := matchday_private.compare_with_last(
        run, own, matchday_private.priority_in(run, last.applicant, last.program));
    RETURN format('%s filled every %s, and the last went to %s. %s is in %s%s.',
                  matchday_private.pool_subject(pool), matchday_private.kind_of_seat(pool), words.last_place,
                  person, words.own_place,
                  CASE WHEN own.rank = pool.cutoff THEN ', but more applicants were tied than there were seats left'
                       ELSE ', and ' || words.rule END);
END $$;
