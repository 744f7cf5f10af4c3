-- What a family reads about a choice that the official run refused. These speak of that run, so they give its day.

CREATE OR REPLACE FUNCTION matchday_private.ordinal(number integer) RETURNS text LANGUAGE sql STABLE
RETURN to_char(number, 'FM9999999999th');

-- The cutoff that families are told, and how many seats it speaks for. It leaves out the seats given by hand, whose
-- holders' ranks are no mark that anyone could have reached, and are their own business.
CREATE OR REPLACE FUNCTION matchday_private.told_cutoff(
    official matchday_private.official_runs, pool matchday_private.pools,
    OUT cutoff numeric, OUT seats integer, OUT leaves_some_out boolean
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    by_hand constant text[] COLLATE "C" := ARRAY(
        SELECT matchday_private.former_name(official.renamed_applicants, applicant) FROM matchday_private.offers
        WHERE round = official.round AND run_id IS NULL
          AND program = coalesce(official.renamed_programs ->> pool.program, pool.program));
    ranks numeric[];
BEGIN
    cutoff := pool.cutoff;
    seats := pool.ranked;
    leaves_some_out := false;
    IF by_hand <> '{}' THEN
        SELECT array_agg(program_rank ORDER BY program_rank) FILTER (WHERE NOT is_by_hand), bool_or(is_by_hand)
        INTO ranks, leaves_some_out
        FROM (SELECT program_rank, kept IS NOT NULL AND applicant = ANY (by_hand) AS is_by_hand
              FROM matchday_private.run_seats
              WHERE (attempt_id, program) = (official.attempt_id, pool.program) AND program_rank IS NOT NULL
                AND CASE WHEN step < 4 THEN reserve ELSE '' END = pool.reserve) AS admitted;
        seats := coalesce(cardinality(ranks), 0);
        cutoff := greatest(ranks[least(seats, pool.seats)], pool.newcomer_rank);
    END IF;
END $$;

-- A figure that fewer seats than this stand behind would give away one child's own.
CREATE OR REPLACE FUNCTION matchday_private.fewest_behind_a_figure() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 5;

CREATE OR REPLACE FUNCTION matchday_private.refusal_sentences(
    official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools,
    outcome text, person text, rank numeric, drawn integer, day text
) RETURNS text[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    program constant text := coalesce(official.renamed_programs ->> pool.program, pool.program);
    seats constant text := CASE WHEN pool.reserve <> '' THEN 'seats reserved for ' || pool.reserve
                                WHEN pool.has_reserves THEN 'open seats' ELSE 'seats' END;
    unit matchday.run_rank_units;
    told record;
    bar text;
BEGIN
    IF outcome = 'not_ranked' THEN
        RETURN ARRAY[format('On %s, %s had not ranked %s, and it can admit only applicants whom it has ranked.',
                            day, program, person)];
    ELSIF outcome = 'no_seats' THEN
        RETURN ARRAY[format(CASE WHEN pool.capacity > 0
                                 THEN 'On %s, %s had only reserved seats, and none was open to %s.'
                                 ELSE 'On %s, %s had no seats to give out.' END, day, program, person)];
    END IF;
    told := matchday_private.told_cutoff(official, pool);
    IF outcome = 'seats_held' OR told.cutoff IS NULL THEN
        RETURN ARRAY[format('On %s, %s had no %s left, as places had been promised earlier.', day, program, seats)];
    END IF;

    unit := matchday_private.unit_at(run, pool.program);
    IF told.seats >= matchday_private.fewest_behind_a_figure() AND told.cutoff IS DISTINCT FROM unit.unranked_at THEN
        bar := CASE WHEN unit.measure IS NULL THEN format('whom it ranked %s or better', told.cutoff)
                    ELSE format('whose %s was %s or %s', unit.measure, matchday_private.measured(unit, told.cutoff),
                                CASE WHEN unit.higher_is_better THEN 'more' ELSE 'less' END) END;
    END IF;
    RETURN ARRAY[
        format('On %s, its %s went to applicants %s%s.', day, seats, coalesce(bar, format(
                   CASE WHEN rank > told.cutoff THEN 'whom it ranked ahead of %s'
                        ELSE 'whom it ranked at least as high as %s' END, person)),
               CASE WHEN told.leaves_some_out THEN ', apart from any that the office gave by hand' END),
        CASE WHEN rank > told.cutoff THEN CASE
                 WHEN rank = unit.unranked_at
                 THEN format('It had no %s for %s, and such applicants come last.', unit.measure, person)
                 WHEN bar IS NULL THEN NULL
                 WHEN unit.measure IS NULL THEN format('It ranked %s at %s.', person, rank)
                 ELSE format('The %s for %s was %s.', unit.measure, person, matchday_private.measured(unit, rank)) END
             WHEN pool.newcomer_rank IS DISTINCT FROM rank
             THEN format('%s was tied with some of them, whose places had been promised earlier.', person)
             WHEN matchday_private.follows_draw(run.method)
             THEN format('%s was tied for the last of them, and had position %s in the lottery that decided.',
                         person, drawn)
             ELSE format('%s was tied for the last of them, and the tie was settled to place more applicants, or else '
                         'by the lottery.', person) END];
END $$;
