-- Warnings about a round's lists, either current or as a run froze them. The argument run is NULL for the current
-- input.

-- Returns the applicants who are missing from matchday.applicants, or NULL if they outnumber those who are listed. An
-- office may list only a few special cases there, so being missing is worth a warning only if most are listed.
CREATE OR REPLACE FUNCTION matchday_private.unlisted_to_report(missing text[], listed bigint) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN CASE WHEN cardinality(missing) <= listed THEN missing END;

-- Normalizes a name, so that names which differ only in case, spaces, kind of apostrophe or composition of accents are
-- equal.
CREATE OR REPLACE FUNCTION matchday_private.normalized_name(name text) RETURNS text LANGUAGE sql STABLE
RETURN lower(translate(CASE WHEN octet_length(name) = length(name) THEN name ELSE regexp_replace(regexp_replace(
           normalize(name, NFC), '[\u00a0\u00ad\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]', '', 'g'),
           '[\u00b4\u02bb\u02bc\u2018\u2019\u201b\u2032\uff07]', '''', 'g') END,
       E'` \t\r\n', '''') COLLATE "default");

-- Warns of a program whose ranks are on another scale than the rest. Ranks are compared only within a program, so that
-- is harmless unless the scale also runs the other way. It often does, as when one program gives positions and the
-- others give scores.
--
-- A program stands out if it is the only one that ranks by position, or the only one that does not, or if its mean rank
-- has the opposite sign to all the others, or is twenty times larger or smaller.
CREATE OR REPLACE FUNCTION matchday_private.scale_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH ranges AS (
        SELECT program, min(rank) AS low, max(rank) AS high, avg(rank) AS mean, count(*) AS entries,
               bool_or(min_scale(rank) > 0) AS has_fractions
        FROM matchday_private.priorities_of(named, run) GROUP BY program
    ), kinds AS MATERIALIZED ( -- where every rank is a negated score, positions are negated too
        SELECT ranges.*, by_position, NOT by_position AND (low >= 10 OR low < 0 OR has_fractions) AS by_measure
        FROM ranges, LATERAL (SELECT NOT has_fractions AND (
            low IN (0, 1) AND high <= entries
            OR high IN (0, -1) AND -low <= entries AND (SELECT max(high) <= 0 FROM ranges WHERE low < high)
        )) AS kind (by_position)
        WHERE low < high
    ), totals AS MATERIALIZED (
        SELECT count(*) AS programs, count(*) FILTER (WHERE by_position) AS by_positions,
               count(*) FILTER (WHERE by_measure) AS by_measures, count(*) FILTER (WHERE mean < 0) AS negatives,
               array_agg(abs(mean) ORDER BY abs(mean)) AS means
        FROM kinds
    ), odd AS (
        SELECT kinds.* FROM kinds, totals
        WHERE by_position AND by_measures = programs - 1 AND programs > 1
           OR programs > 2 AND (
                  by_measure AND by_positions = programs - 1
                  OR negatives = CASE WHEN mean < 0 THEN 1 ELSE programs - 1 END AND (high < 0 OR low > 0)
                  OR NOT (by_position AND by_positions > 1) AND (
                      20 * abs(mean) < means[2] AND means[programs] < 20 * means[2]
                      OR abs(mean) > 20 * means[programs - 1] AND means[programs - 1] < 20 * means[1]))
    )
    SELECT 'odd_scale', NULL, program,
           format('program %L ranks from %s to %s, and the others from %s; '
                  'check that a lower number is better there too',
                  program, low, high,
                  (SELECT min(low) || ' to ' || max(high) FROM kinds WHERE program <> odd.program))
    FROM odd;
END;

CREATE OR REPLACE FUNCTION matchday_private.list_warnings(named text, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH people AS MATERIALIZED (
        SELECT * FROM matchday_private.people_of(named, run)
    ), programs AS MATERIALIZED (
        SELECT * FROM matchday_private.programs_of(named, run)
    ), choices AS NOT MATERIALIZED ( -- only at programs without priority groups
        SELECT * FROM matchday_private.choices_of(named, run)
        WHERE program NOT IN (SELECT program FROM matchday_private.groups_of(named, run))
    ), sides AS MATERIALIZED ( -- if both sides have the same checksum, skip the join, which takes a third of the time
        SELECT (SELECT bit_xor(hashtextextended(applicant, hashtextextended(program, 0))) FROM choices)
               IS DISTINCT FROM (SELECT bit_xor(hashtextextended(applicant, hashtextextended(program, 0)))
                                 FROM matchday_private.priorities_of(named, run)) AS differ
    ), unmatched AS MATERIALIZED (
        SELECT applicant, program, priority.rank IS NULL AS chosen
        FROM choices AS choice
        FULL JOIN matchday_private.priorities_of(named, run) AS priority USING (applicant, program)
        WHERE (SELECT differ FROM sides) AND (choice.applicant IS NULL OR priority.rank IS NULL)
    ), one_sided AS MATERIALIZED ( -- neither side needs to rank a held seat
        SELECT applicant, program, chosen FROM unmatched
        EXCEPT SELECT applicant, held, unnest('{true, false}'::boolean[]) FROM people
        WHERE held IS NOT NULL AND EXISTS (TABLE unmatched)
    ), silent AS MATERIALIZED (
        (SELECT program FROM one_sided WHERE chosen INTERSECT SELECT program FROM programs WHERE capacity > 0)
        EXCEPT SELECT program FROM matchday_private.priorities_of(named, run) WHERE EXISTS (TABLE one_sided)
    ), refused AS MATERIALIZED (
        SELECT applicant, program, silent.program IS NOT NULL AS by_silence
        FROM (SELECT * FROM one_sided WHERE chosen) AS choice FULL JOIN silent USING (program)
    ), names AS (
        SELECT kind, name,
               min(name) OVER (PARTITION BY kind, matchday_private.normalized_name(name) COLLATE "C") AS first_spelling
        FROM (SELECT 'applicant', applicant FROM people UNION SELECT 'applicant', applicant FROM one_sided
              UNION ALL SELECT 'program', program FROM programs) AS named_thing (kind, name)
    )
    SELECT 'no_list', NULL, program,
           format('program %L has seats and %s applicants but ranks nobody, so nobody will be placed there; '
                  'load its rows of matchday.program_preferences, or give it priority groups', program, count(*))
    FROM refused WHERE by_silence GROUP BY program
    UNION ALL
    SELECT 'not_ranked', applicant, program,
           format('applicant %L ranks program %L, which does not rank them, so they cannot be placed there',
                  applicant, program)
    FROM refused WHERE NOT by_silence
    UNION ALL
    SELECT 'not_applied', applicant, program,
           format('program %L ranks %L, who did not apply there; the entry is ignored', program, applicant)
    FROM one_sided WHERE NOT chosen
    UNION ALL
    SELECT 'no_pairs', applicant, NULL,
           format('applicant %L has chosen no program that ranks them, and will be unplaced', applicant)
    FROM people FULL JOIN (SELECT applicant, count(*) AS refusals FROM refused GROUP BY 1) AS tally USING (applicant)
    WHERE choices = coalesce(refusals, 0) AND held IS NULL AND NOT withdrawn
    UNION ALL
    SELECT 'no_seats', NULL, program,
           format('program %L has no seats, so nobody %swill be placed there', program,
                  CASE WHEN EXISTS (SELECT FROM people WHERE held IS NOT NULL) THEN 'new ' END)
    FROM programs WHERE capacity = 0
    UNION ALL
    SELECT 'not_listed', applicant, NULL,
           format('applicant %L has choices but is not in matchday.applicants, which lists the others; they are '
                  'matched all the same, so if they have left, call matchday.withdraw', applicant)
    FROM (SELECT unnest(coalesce(run.unlisted, matchday_private.unlisted_to_report(
                     array_agg(applicant) FILTER (WHERE NOT is_listed), count(*) FILTER (WHERE is_listed))))
          FROM people WHERE choices > 0
          EXCEPT SELECT applicant FROM people WHERE withdrawn) AS missing (applicant)
    UNION ALL
    SELECT 'similar_names', CASE kind WHEN 'applicant' THEN name END, CASE kind WHEN 'program' THEN name END,
           format('%ss %L and %L differ only in case, spaces, apostrophes or how accents are encoded, and count as '
                  'two; use one spelling if they are one', kind, first_spelling, name)
    FROM names WHERE name <> first_spelling
    UNION ALL
    SELECT * FROM matchday_private.scale_warnings(named, run);
END;
