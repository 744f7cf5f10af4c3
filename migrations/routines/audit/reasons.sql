-- Why a pool had no seat for an applicant who wanted one. The sentences go to families.

CREATE OR REPLACE FUNCTION matchday_private.kind_of_seat(pool matchday_private.pools) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pool.reserve <> '' THEN 'seat reserved for ' || pool.reserve
            WHEN pool.has_reserves THEN 'open seat' ELSE 'seat' END;

-- The subject of a sentence about a pool. A cap needs no name here, because the sentence before has named it.
CREATE OR REPLACE FUNCTION matchday_private.pool_subject(pool matchday_private.pools) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pool.cap IS NULL THEN pool.program ELSE 'The cap' END;

CREATE OR REPLACE FUNCTION matchday_private.too_few_sentence(program text, placed integer, minimum integer) RETURNS text
LANGUAGE sql STABLE
RETURN format('%s was closed, because it runs only with %s or more, and had %s.', program, minimum, placed);

-- What settled a tie for the last seats.
CREATE OR REPLACE FUNCTION matchday_private.tie_reason(
    method text, pool matchday_private.pools, own matchday_private.results
) RETURNS text LANGUAGE sql STABLE
RETURN concat_ws(' ',
    CASE WHEN pool.cutoff = ANY (pool.holder_ranks)
         THEN 'Seats had already been promised to some of them, and no run takes those back.' END,
    CASE WHEN pool.newcomer_rank IS DISTINCT FROM pool.cutoff THEN NULL
         WHEN matchday_private.follows_draw(method)
         THEN format('The lottery decided among %s: %s had position %s, and the last one admitted had position %s.',
                     CASE WHEN pool.cutoff = ANY (pool.holder_ranks) THEN 'the others' ELSE 'them' END,
                     own.applicant, own.lottery_position, pool.newcomer_position)
         WHEN matchday_private.counts_choices(method)
         THEN 'The matching method chose among them. It goes by what lets more applicants be placed, then by what '
              'gives them better choices overall, and then by lot. That may favour someone whose other choices were '
              'fewer or harder to get.'
         ELSE format('The matching method chose among them. Two things can decide such a tie: what lets more '
                     'applicants be placed, which may favour someone with fewer other choices, and the lottery '
                     'order, in which %s had position %s.', own.applicant, own.lottery_position)
    END);

CREATE OR REPLACE FUNCTION matchday_private.unit_at(run matchday_private.runs, wanted text)
RETURNS matchday.run_rank_units LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF run.rank_units IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN (SELECT u FROM matchday.run_rank_units u
            WHERE u.run_id = run.run_id AND (u.program = wanted OR u.program IS NULL) ORDER BY u.program LIMIT 1);
END $$;

-- A rank as the office would write it, such as 71.5 or 850 metres.
CREATE OR REPLACE FUNCTION matchday_private.rank_in_unit(unit matchday.run_rank_units, rank numeric) RETURNS text
LANGUAGE sql STABLE
RETURN CASE WHEN unit.higher_is_better THEN -rank ELSE rank END
    || CASE WHEN unit.unit = '%' THEN '%' ELSE coalesce(' ' || unit.unit, '') END;

-- The values behind someone's rank, such as "Band 1 and Test mark 71", or NULL if the run has none for that rank.
CREATE OR REPLACE FUNCTION matchday_private.details_in_words(
    run matchday_private.runs, person text, wanted text, given numeric
) RETURNS text LANGUAGE sql STABLE
RETURN (SELECT string_agg(coalesce(name || ' ' || value, 'no ' || name), ' and ' ORDER BY ordinality)
        FROM (SELECT * FROM matchday_private.frozen_rank_details d
              WHERE (rule_set_id, applicant) = (run.rule_set_id, person) AND (d.program = wanted OR d.program IS NULL)
              ORDER BY d.program LIMIT 1) AS detail,
             unnest(measures, measure_values) WITH ORDINALITY AS item (name, value)
        WHERE detail.rank = given);

-- Gives the values behind an applicant's rank, and those of the last applicant admitted. If cutoff is NULL, it says
-- nothing about anyone else.
CREATE OR REPLACE FUNCTION matchday_private.details_sentence(
    run matchday_private.runs, pool matchday_private.pools, person text, shown text, given numeric, cutoff numeric
) RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    own constant text := matchday_private.details_in_words(run, person, pool.program, given);
BEGIN
    IF own IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN format('%s had %s%s.', shown, own, (
        SELECT ', and the last one admitted had ' || matchday_private.details_in_words(run, applicant, program, cutoff)
        FROM matchday_private.run_seats
        WHERE (attempt_id, program_rank) = (run.attempt_id, cutoff) AND program = ANY (pool.programs) AND given > cutoff
        ORDER BY applicant LIMIT 1));
END $$;

-- How an applicant who was refused compares with the last one admitted.
CREATE OR REPLACE FUNCTION matchday_private.cutoff_reason(
    pool matchday_private.pools, unit matchday.run_rank_units, person text, rank numeric
) RETURNS text LANGUAGE sql STABLE
RETURN format('%s filled every %s', matchday_private.pool_subject(pool), matchday_private.kind_of_seat(pool)) || CASE
    WHEN unit.measure IS NULL THEN format(' with applicants it ranked %s or better. ', pool.cutoff) || format(
        CASE WHEN rank > pool.cutoff THEN 'It ranked %s at %s, and a lower number comes first.'
             ELSE 'It also ranked %s at %s, but more applicants shared that rank than there were seats left.' END,
        person, rank)
    WHEN pool.cutoff = unit.unranked_at THEN format(
        '. It has no %s for %s, and such applicants outnumbered the seats that the others left.', unit.measure, person)
    ELSE format(
        ' with applicants whose %s was %s or %s. ', unit.measure,
        matchday_private.rank_in_unit(unit, pool.cutoff), CASE WHEN unit.higher_is_better THEN 'more' ELSE 'less' END
    ) || format(
        CASE WHEN rank = unit.unranked_at THEN 'It has no %1$s for %2$s, and such applicants come last.'
             WHEN rank > pool.cutoff THEN 'The %1$s for %2$s was %3$s, and a %4$s %1$s comes first.'
             ELSE 'The %1$s for %2$s was also %3$s, but more applicants had that %1$s than there were seats left.' END,
        unit.measure, person, matchday_private.rank_in_unit(unit, rank),
        CASE WHEN unit.higher_is_better THEN 'higher' ELSE 'lower' END)
END;

CREATE OR REPLACE FUNCTION matchday_private.refusal_reason(
    outcome text, method text, pool matchday_private.pools, unit matchday.run_rank_units,
    own matchday_private.results, rank numeric
) RETURNS text LANGUAGE sql STABLE
RETURN CASE outcome
    WHEN 'no_seats' THEN format(
        CASE WHEN pool.capacity > 0 THEN '%s had only reserved seats, and none of them was open to %s.'
             WHEN pool.program_held > 0 THEN '%s had no seats for anyone who had not already been promised one.'
             ELSE '%s had no seats in this round.' END, pool.program, own.applicant)
    WHEN 'not_ranked' THEN format(
        '%s did not rank %s, and can admit only applicants whom it has ranked.', pool.program, own.applicant)
    WHEN 'seats_held' THEN format(
        CASE WHEN pool.cap IS NOT NULL
             THEN 'A seat that %2$s could otherwise have been considered for is taken up by an earlier promise'
             WHEN pool.has_reserves
             THEN '%1$s had no %3$s left. One that %2$s could otherwise have been considered for is taken up by an '
                  'earlier promise'
             ELSE '%s was full. It ranks %s ahead of someone who has a seat there, but that seat was promised earlier'
        END || ', and no run takes a promised seat back.',
        pool.program, own.applicant, matchday_private.kind_of_seat(pool))
    WHEN 'below_cutoff' THEN matchday_private.cutoff_reason(pool, unit, own.applicant, rank)
    WHEN 'lost_tie' THEN concat_ws(' ', matchday_private.cutoff_reason(pool, unit, own.applicant, rank),
                                   matchday_private.tie_reason(method, pool, own))
END;

-- The outcome and the reason for a refused choice. The outcome is that of the pool in which the applicant came closest
-- to a seat. The reason covers every pool that had seats.
DROP FUNCTION IF EXISTS matchday_private.refusal; -- schema 10 gave it another result
CREATE OR REPLACE FUNCTION matchday_private.refusal(
    run matchday_private.runs, pools matchday_private.pools[], own matchday_private.results, rank numeric,
    OUT outcome text, OUT reason text, OUT closest matchday_private.pools
) LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    unit matchday.run_rank_units;
    pool matchday_private.pools;
    here text;
    has_groups constant boolean := matchday_private.has_groups(run, pools[1].program);
BEGIN
    unit := matchday_private.unit_at(run, pools[1].program);
    closest := pools[1];
    outcome := 'no_seats';
    FOREACH pool IN ARRAY pools LOOP
        here := matchday_private.refusal_outcome(pool, rank);
        CONTINUE WHEN here = 'no_seats' OR outcome = 'not_ranked';
        IF matchday_private.closest_outcome(ARRAY[outcome, here]) <> outcome THEN
            closest := pool;
        END IF;
        outcome := matchday_private.closest_outcome(ARRAY[outcome, here]);
        IF has_groups AND here = 'not_ranked' THEN
            reason := matchday_private.not_eligible_reason(run, pool.program, own.applicant, pool.program);
        ELSIF has_groups AND here <> 'seats_held' THEN
            reason := concat_ws(' ', reason, matchday_private.group_cutoff_reason(run, pool, own.applicant),
                                CASE here WHEN 'lost_tie' THEN matchday_private.tie_reason(run.method, pool, own) END);
        ELSE
            reason := concat_ws(' ', reason, matchday_private.refusal_reason(here, run.method, pool, unit, own, rank),
                CASE WHEN here IN ('below_cutoff', 'lost_tie') AND run.rule_set_id IS NOT NULL
                THEN matchday_private.details_sentence(run, pool, own.applicant, own.applicant, rank, pool.cutoff) END);
        END IF;
    END LOOP;
    IF closest.cap IS NULL THEN
        reason := coalesce(reason, matchday_private.refusal_reason('no_seats', run.method, closest, unit, own, rank));
    ELSE
        reason := concat(closest.program, ' is under ', matchday_private.cap_in_words(closest), ', which ',
                         CASE outcome WHEN 'no_seats' THEN 'had no seats.' ELSE 'was full. ' END, reason);
    END IF;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.position_in_words(reserve text, place integer) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'position ' || place
    || CASE WHEN reserve = '' THEN ' on its waiting list' ELSE ' for the seats reserved for ' || reserve END;
