-- The official run of each round, which is the last one that was published or offered and not recalled. A stored run
-- keeps the names that it was frozen with, and these views translate them to the current names.

CREATE OR REPLACE VIEW matchday_private.official_runs AS
SELECT r.round, latest.run_id,
       EXISTS (SELECT FROM matchday_private.offered_runs o WHERE o.run_id = latest.run_id) AS made_offers,
       run.input_id, run.attempt_id, run.seed, latest.published_at,
       coalesce(renames.applicants, '{}') AS renamed_applicants, coalesce(renames.programs, '{}') AS renamed_programs
FROM matchday.rounds r LEFT JOIN matchday_private.official_renames renames USING (round),
     LATERAL (SELECT run_id, published_at FROM matchday_private.publications p
              WHERE p.round = r.round AND recalled_at IS NULL ORDER BY publication_id DESC LIMIT 1) AS latest,
     LATERAL (SELECT * FROM matchday_private.runs WHERE run_id = latest.run_id OFFSET 0) AS run;

-- Whether a round has offers, from a run or by hand. Offers that were recalled or undone do not count.
CREATE OR REPLACE FUNCTION matchday_private.has_offers(named text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.offered_runs WHERE round = named)
    OR EXISTS (SELECT FROM matchday_private.offers WHERE round = named AND run_id IS NULL AND state <> 'undone');

CREATE OR REPLACE FUNCTION matchday_private.was_offered(run bigint) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM matchday_private.offered_runs WHERE run_id = run);

-- Translates a current name back to its old one. names maps old names to new names. The result is NULL if the given
-- name belonged to someone else before the renames.
CREATE OR REPLACE FUNCTION matchday_private.former_name(names jsonb, name text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN coalesce((SELECT key FROM jsonb_each_text(names) WHERE value = name),
                CASE WHEN (names ? name) IS NOT TRUE THEN name END) COLLATE "C";

-- The renames among the corrections whose event_id is above after, up to and including until. The result maps each
-- original name to its latest one. kind is applicant or program.
CREATE OR REPLACE FUNCTION matchday_private.renames(named text, kind text, after bigint, until bigint DEFAULT NULL)
RETURNS jsonb LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    names jsonb := '{}';
    step matchday_private.corrections;
    first_name text;
BEGIN
    FOR step IN SELECT * FROM matchday_private.corrections
                WHERE round = named AND event = kind || '_renamed' AND event_id > coalesce(after, 0)
                  AND (event_id > until) IS NOT TRUE ORDER BY event_id
    LOOP
        first_name := matchday_private.former_name(names, step.old_name);
        IF first_name IS NOT NULL THEN
            names := names || jsonb_build_object(first_name, step.name);
        END IF;
    END LOOP;
    RETURN names;
END $$;

-- In the next two views, the first branch of the union lets the planner push a condition on the applicant down to the
-- index, and the second branch adds the renamed applicants. ORDER BY makes the first branch a look-up by key, whatever
-- the statistics say.
CREATE OR REPLACE VIEW matchday_private.official_places AS
SELECT o.round, o.made_offers, place.applicant,
       coalesce(o.renamed_programs ->> place.program, place.program) AS program, place.reserve, place.lottery_position
FROM matchday_private.official_runs o, LATERAL (
    SELECT * FROM (SELECT applicant, program, reserve, lottery_position FROM matchday_private.results
                   WHERE attempt_id = o.attempt_id AND NOT o.renamed_applicants ? applicant ORDER BY applicant) AS same
    UNION ALL
    SELECT value, program, reserve, lottery_position FROM jsonb_each_text(o.renamed_applicants), LATERAL (
        SELECT * FROM matchday_private.results WHERE (attempt_id, applicant) = (o.attempt_id, key) OFFSET 0) AS renamed
) AS place;

-- The reserve '' is a program's own list.
CREATE OR REPLACE VIEW matchday_private.official_waitlists AS
SELECT o.round, w.applicant, coalesce(o.renamed_programs ->> entry.program, entry.program) AS program,
       coalesce(entry.reserve, '') AS reserve, entry.position
FROM matchday_private.official_runs o, LATERAL (
    SELECT * FROM (SELECT applicant, programs, reserves, positions FROM matchday_private.waits
                   WHERE attempt_id = o.attempt_id AND NOT o.renamed_applicants ? applicant ORDER BY applicant) AS same
    UNION ALL
    SELECT value, programs, reserves, positions FROM jsonb_each_text(o.renamed_applicants), LATERAL (
        SELECT * FROM matchday_private.waits WHERE (attempt_id, applicant) = (o.attempt_id, key) OFFSET 0) AS renamed
) AS w, LATERAL (SELECT unnest(programs), unnest(reserves), unnest(positions)) AS entry (program, reserve, position);

-- The places of a result that was published without offers, except where the program has since closed, or the applicant
-- has had an offer or has withdrawn. These places become promises once the round has an offer by hand.
CREATE OR REPLACE VIEW matchday_private.published_places AS
SELECT round, applicant, program, reserve, EXISTS (
           SELECT FROM matchday_private.offers o WHERE o.round = p.round AND run_id IS NULL AND state <> 'undone'
       ) AS is_promised
FROM matchday_private.official_places p
WHERE NOT made_offers AND program IS NOT NULL AND NOT EXISTS (
    SELECT FROM matchday.closed_programs WHERE (round, program) = (p.round, p.program)
    UNION ALL
    SELECT FROM matchday_private.offers
    WHERE (round, applicant) = (p.round, p.applicant) AND state NOT IN ('recalled', 'undone')
    UNION ALL
    SELECT FROM matchday_private.applicant_states
    WHERE (round, applicant) = (p.round, p.applicant) AND withdrawn_at IS NOT NULL);
