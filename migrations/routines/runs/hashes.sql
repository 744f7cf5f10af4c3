-- The hashes of a run's input, result and history. Stored runs must go on verifying, so their values never change.

-- Every hash is the SHA-256 of its rows' digests in order of name.
CREATE OR REPLACE FUNCTION matchday_private.digest(line text)
RETURNS bytea LANGUAGE sql STABLE
RETURN sha256(convert_to(line, 'UTF8'));

-- Quotes a name as Postgres on Linux does in the text of a row. Postgres's own quoting depends on which bytes the C
-- library counts as spaces, and on macOS these include two bytes that occur in UTF-8. as_on_macos reproduces that, and
-- so gives the hashes that schema 6 stored there.
CREATE OR REPLACE FUNCTION matchday_private.quote_field(name text, as_on_macos boolean) RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN name COLLATE "C" ~ '[ \t\n\v\f\r"\\(),]'
         OR as_on_macos AND (position('\x85' IN convert_to(name, 'UTF8')) > 0
                             OR position('\xa0' IN convert_to(name, 'UTF8')) > 0)
    THEN '"' || replace(replace(name, '\', '\\'), '"', '""') || '"'
    ELSE coalesce(name, '') END;

CREATE OR REPLACE FUNCTION matchday_private.list_digest(
    owner text, number numeric, names text[], ranks numeric[], as_on_macos boolean
) RETURNS bytea LANGUAGE sql STABLE
RETURN matchday_private.digest(
    '(' || matchday_private.quote_field(owner, as_on_macos) || ',' || coalesce(number::text, '') || ')'
    || names::text || ranks::text);

CREATE OR REPLACE FUNCTION matchday_private.input_hash(applicant_digests bytea, program_digests bytea)
RETURNS text LANGUAGE sql IMMUTABLE
RETURN encode(sha256(sha256(coalesce(applicant_digests, '')) || sha256(coalesce(program_digests, ''))), 'hex');

CREATE OR REPLACE FUNCTION matchday_private.hold_digest(
    applicant text, held text, reserve text, guaranteed text, accepted boolean, withdrawn boolean, given_up text[],
    retained text, retained_reserve text
) RETURNS bytea LANGUAGE sql STABLE
RETURN matchday_private.digest(
    (ARRAY[applicant, held, reserve, guaranteed, accepted::text, withdrawn::text] || given_up)::text
    || CASE WHEN retained IS NULL THEN '' ELSE ARRAY[retained, retained_reserve]::text END);

-- The hash of a rule set, from the names of its non-empty tables and the digests of each table's rows. Categories and
-- reserves always come first, without their table names, so that the runs of schema 10 keep their hashes.
CREATE OR REPLACE FUNCTION matchday_private.rules_hash(tables text[], digests bytea[]) RETURNS text LANGUAGE sql STABLE
RETURN encode(sha256(
    sha256(coalesce(digests[array_position(tables, 'applicant_categories')], ''))
    || sha256(coalesce(digests[array_position(tables, 'reserves')], ''))
    || (SELECT coalesce(string_agg(matchday_private.digest(name) || sha256(rows), '' ORDER BY name COLLATE "C"), '')
        FROM unnest(tables, digests) AS other (name, rows) WHERE name NOT IN ('applicant_categories', 'reserves'))
), 'hex');

CREATE OR REPLACE FUNCTION matchday_private.moves_digest(attempt bigint, as_on_macos boolean) RETURNS bytea
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT sha256(coalesce(string_agg(matchday_private.digest(format('(%s,%s,%s,%s)',
               matchday_private.quote_field(applicant, as_on_macos), stage,
               matchday_private.quote_field(from_program, as_on_macos),
               matchday_private.quote_field(to_program, as_on_macos))), '' ORDER BY applicant, stage), ''))
    FROM matchday_private.moves WHERE attempt_id = attempt;
END;

CREATE OR REPLACE FUNCTION matchday_private.traces_digest(attempt bigint) RETURNS bytea LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT sha256(coalesce(string_agg(line, '' ORDER BY applicant), ''))
    FROM matchday_private.traces,
         sha256(matchday_private.digest(applicant) || array_send(steps) || array_send(events)) AS line
    WHERE attempt_id = attempt;
END;

CREATE OR REPLACE FUNCTION matchday_private.summarize_results(attempt bigint, as_on_macos boolean)
RETURNS TABLE (applicants bigint, placed bigint, result_hash text, history_hash text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT count(*), count(program),
           encode(sha256(string_agg(matchday_private.digest(
               '(' || matchday_private.quote_field(applicant, as_on_macos) || ','
               || matchday_private.quote_field(program, as_on_macos) || ')' || coalesce(reserve, '')
           ), ''::bytea)), 'hex'),
           encode(sha256(
               sha256(string_agg(sha256(int2send(promotion) || array_send(coalesce(rejections, '{}'))
                                        || array_send(coalesce(proposals, '{}'))), ''::bytea))
               || matchday_private.moves_digest(attempt, as_on_macos) || matchday_private.traces_digest(attempt)
           ), 'hex')
    FROM (SELECT applicant, program, reserve, promotion, rejections, proposals
          FROM matchday_private.results WHERE attempt_id = attempt ORDER BY applicant) AS in_order;
END;
