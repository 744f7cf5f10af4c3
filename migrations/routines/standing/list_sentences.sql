-- What a family reads about a choice that the official run refused. The sentences describe that run and not the
-- present, so they give its date.

CREATE OR REPLACE FUNCTION matchday_private.ordinal(number integer) RETURNS text LANGUAGE sql STABLE
RETURN to_char(number, 'FM9999999999th');

-- The exceptions in a pool: applicants who were offered a seat at its programs by hand or as a twin, under their names
-- in the official run. Their ranks are private, and are not a cutoff that anyone else could have met.
CREATE OR REPLACE FUNCTION matchday_private.exceptions_in(
    official matchday_private.official_runs, pool matchday_private.pools
) RETURNS TABLE (applicant text, joins_twin boolean) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT matchday_private.former_name(official.renamed_applicants, applicant), joins_twin
    FROM matchday_private.offers
    WHERE round = official.round AND (run_id IS NULL OR joins_twin) AND program = ANY (ARRAY(
        SELECT coalesce(official.renamed_programs ->> name, name) FROM unnest(pool.programs) AS name));
END;

-- The seats of a pool in the official run whose applicants the program ranks.
CREATE OR REPLACE FUNCTION matchday_private.seats_in(
    official matchday_private.official_runs, pool matchday_private.pools
) RETURNS TABLE (applicant text, program text, rank numeric, is_exception boolean) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT applicant, program, program_rank, kept IS NOT NULL AND applicant = ANY (ARRAY(
               SELECT e.applicant FROM matchday_private.exceptions_in(official, pool) AS e))
    FROM matchday_private.run_seats
    WHERE attempt_id = official.attempt_id AND program = ANY (pool.programs) AND program_rank IS NOT NULL
      AND CASE WHEN is_member THEN reserve ELSE '' END = pool.reserve;
END;

-- The cutoff that families are told, and the number of seats that it is based on. It leaves out the exceptions, and
-- proviso is then a clause that says so.
CREATE OR REPLACE FUNCTION matchday_private.cutoff_to_disclose(
    official matchday_private.official_runs, pool matchday_private.pools,
    OUT cutoff numeric, OUT seats integer, OUT proviso text
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    exceptions constant text := (
        SELECT concat_ws(' or ', max('by hand') FILTER (WHERE NOT joins_twin),
                         max('to keep twins together') FILTER (WHERE joins_twin))
        FROM matchday_private.exceptions_in(official, pool));
    ranks numeric[];
BEGIN
    cutoff := pool.cutoff;
    seats := pool.ranked;
    IF exceptions <> '' THEN
        SELECT array_agg(rank ORDER BY rank) FILTER (WHERE NOT is_exception),
               CASE WHEN bool_or(is_exception) THEN ', apart from any that the office gave ' || exceptions END
        INTO ranks, proviso FROM matchday_private.seats_in(official, pool);
        seats := coalesce(cardinality(ranks), 0);
        cutoff := greatest(ranks[least(seats, pool.seats)], pool.newcomer_rank);
    END IF;
END $$;

-- A cutoff is disclosed only if it is based on at least this many seats. With fewer, it would reveal one child's rank.
CREATE OR REPLACE FUNCTION matchday_private.fewest_seats_to_disclose() RETURNS integer LANGUAGE sql IMMUTABLE RETURN 5;

-- How a sentence about a pool's seats begins.
CREATE OR REPLACE FUNCTION matchday_private.sentence_opening(pool matchday_private.pools, day text, comma text)
RETURNS text LANGUAGE sql IMMUTABLE
RETURN 'On ' || day || coalesce(' ' || matchday_private.cap_in_words(pool) || ' was full:', comma);

-- Says how a tie was lost. seat describes what the tie was for, such as "the last of them".
CREATE OR REPLACE FUNCTION matchday_private.tie_sentence(
    run matchday_private.runs, pool matchday_private.pools, person text, rank numeric, drawn integer, seat text
) RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN pool.newcomer_rank IS DISTINCT FROM rank
    THEN format('%s was tied with others whose places had been promised earlier.', person)
    WHEN matchday_private.follows_draw(run.method)
    THEN format('%s was tied for %s, and had position %s in the lottery that decided.', person, seat, drawn)
    WHEN matchday_private.counts_choices(run.method)
    THEN format('%s was tied for %s, and the tie was settled to place more applicants or to give better choices '
                'overall, or else by lot.', person, seat)
    ELSE format('%s was tied for %s, and the tie was settled to place more applicants, or else by the lottery.',
                person, seat) END;

-- The words that replace the cutoff when it is based on too few seats to be disclosed.
CREATE OR REPLACE FUNCTION matchday_private.undisclosed_cutoff(person text, is_tied boolean) RETURNS text
LANGUAGE sql STABLE
RETURN CASE WHEN is_tied THEN 'whom it ranked at least as high as ' ELSE 'whom it ranked ahead of ' END || person;

-- The sentences for a refusal by a program with priority groups. They name the last group admitted only if enough seats
-- went to that group to disclose it.
CREATE OR REPLACE FUNCTION matchday_private.group_sentences(
    official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools,
    person text, drawn integer, day text, seats text, cutoff numeric, proviso text
) RETURNS text[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    fewest constant integer := matchday_private.fewest_seats_to_disclose();
    last_few constant text[] COLLATE "C" := ARRAY(
        SELECT ARRAY[applicant, program] FROM matchday_private.seats_in(official, pool)
        WHERE NOT is_exception AND rank <= cutoff ORDER BY rank DESC LIMIT fewest);
    last constant matchday.priorities := matchday_private.priority_in(run, last_few[1][1], last_few[1][2]);
    own constant matchday.priorities := matchday_private.priority_in(
        run, matchday_private.former_name(official.renamed_applicants, person), pool.program);
    is_tied constant boolean := own.rank = cutoff;
    own_sentence constant text := (
        SELECT CASE WHEN (priority_group, measure_values) = (own.priority_group, own.measure_values)
                    THEN '%s is in %s.' ELSE '%s was in %s; those details have changed since.' END
        FROM matchday_private.priority_today(
            official.round, person, coalesce(official.renamed_programs ->> pool.program, pool.program)));
    words record;
BEGIN
    IF (matchday_private.priority_in(run, last_few[fewest][1], last_few[fewest][2])).position
       IS DISTINCT FROM last.position THEN
        RETURN ARRAY[
            format('%s its %s went to applicants %s%s.', matchday_private.sentence_opening(pool, day, ','), seats,
                   matchday_private.undisclosed_cutoff(person, is_tied), proviso),
            -- In a tie, the applicant's own group is that of the last one admitted.
            CASE WHEN is_tied THEN matchday_private.tie_sentence(run, pool, person, own.rank, drawn, 'the last of them')
                 ELSE format(own_sentence, person, matchday_private.group_in_words(run, own, cardinality(own.measures)))
            END];
    END IF;
    words := matchday_private.compare_with_last(run, own, last);
    RETURN ARRAY[
        format('%s its last %s went to %s%s.', matchday_private.sentence_opening(pool, day, ''),
               CASE seats WHEN 'seats' THEN 'place' ELSE matchday_private.kind_of_seat(pool) END,
               words.last_place, proviso),
        format(own_sentence, person, words.own_place),
        CASE WHEN is_tied THEN matchday_private.tie_sentence(run, pool, person, own.rank, drawn, 'that place') END];
END $$;

-- The sentences for a choice that the official run refused with this outcome.
CREATE OR REPLACE FUNCTION matchday_private.refusal_sentences(
    official matchday_private.official_runs, run matchday_private.runs, pool matchday_private.pools,
    outcome text, person text, rank numeric, drawn integer, day text
) RETURNS text[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    program constant text := coalesce(official.renamed_programs ->> pool.program, pool.program);
    seats constant text := CASE WHEN pool.reserve <> '' THEN 'seats reserved for ' || pool.reserve
                                WHEN pool.has_reserves THEN 'open seats' ELSE 'seats' END;
    has_groups constant boolean := matchday_private.has_groups(run, pool.program);
    unit matchday.run_rank_units;
    told record;
    bar text;
BEGIN
    IF outcome = 'not_ranked' AND has_groups THEN
        RETURN ARRAY[format('On %s, %s', day,
                            matchday_private.not_eligible_reason(run, pool.program, person, program))];
    ELSIF outcome = 'not_ranked' THEN
        RETURN ARRAY[format('On %s, %s had not ranked %s, and it can admit only applicants whom it has ranked.',
                            day, program, person)];
    ELSIF outcome = 'no_seats' AND pool.cap IS NOT NULL THEN
        RETURN ARRAY[format('On %s %s had no seats to give out.', day, matchday_private.cap_in_words(pool))];
    ELSIF outcome = 'no_seats' THEN
        RETURN ARRAY[format(CASE WHEN pool.capacity > 0
                                 THEN 'On %s, %s had only reserved seats, and none was open to %s.'
                                 ELSE 'On %s, %s had no seats to give out.' END, day, program, person)];
    END IF;
    told := matchday_private.cutoff_to_disclose(official, pool);
    IF outcome = 'seats_held' OR told.cutoff IS NULL THEN
        RETURN ARRAY[CASE
            WHEN pool.cap IS NOT NULL
            THEN matchday_private.sentence_opening(pool, day, '') || ' places had been promised earlier.'
            ELSE format('On %s, %s had no %s left, as places had been promised earlier.', day, program, seats) END];
    ELSIF has_groups THEN
        RETURN matchday_private.group_sentences(
            official, run, pool, person, drawn, day, seats, told.cutoff, told.proviso);
    END IF;

    unit := matchday_private.unit_at(run, pool.program);
    IF told.seats >= matchday_private.fewest_seats_to_disclose() AND told.cutoff IS DISTINCT FROM unit.unranked_at THEN
        bar := CASE WHEN unit.measure IS NULL THEN format('whom it ranked %s or better', told.cutoff)
                    ELSE format('whose %s was %s or %s', unit.measure, matchday_private.rank_in_unit(unit, told.cutoff),
                                CASE WHEN unit.higher_is_better THEN 'more' ELSE 'less' END) END;
    END IF;
    RETURN ARRAY[
        format('%s its %s went to applicants %s%s.', matchday_private.sentence_opening(pool, day, ','), seats,
               coalesce(bar, matchday_private.undisclosed_cutoff(person, rank <= told.cutoff)), told.proviso),
        CASE WHEN rank <= told.cutoff
             THEN matchday_private.tie_sentence(run, pool, person, rank, drawn, 'the last of them')
             WHEN rank = unit.unranked_at
             THEN format('It had no %s for %s, and such applicants come last.', unit.measure, person)
             WHEN bar IS NULL THEN NULL
             WHEN unit.measure IS NULL THEN format('It ranked %s at %s.', person, rank)
             ELSE format('The %s for %s was %s.', unit.measure, person, matchday_private.rank_in_unit(unit, rank)) END,
        -- In a tie, the applicant's own values are those of the last one admitted.
        CASE WHEN run.rule_set_id IS NOT NULL AND (bar IS NOT NULL OR rank > told.cutoff)
             THEN matchday_private.details_sentence(
                 run, pool, matchday_private.former_name(official.renamed_applicants, person), person, rank,
                 CASE WHEN bar IS NOT NULL THEN told.cutoff END) END];
END $$;
