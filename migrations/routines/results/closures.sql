-- Programs that a run closed for having too few applicants. Once that run's offers are made, a closure lasts until the
-- office deletes the program's minimum.

-- A run inherits the closures of the last offered run. It freezes them with its rules, although they come from no input
-- table.
CREATE OR REPLACE VIEW matchday_private.frozen_earlier_closures AS
SELECT rule_set_id, key AS program, fields[2]::integer AS placed, fields[3]::integer AS minimum
FROM matchday_private.frozen_rules WHERE table_name = 'earlier_closures';

CREATE OR REPLACE VIEW matchday.closures AS
SELECT r.run_id, closure.*
FROM matchday_private.runs r, LATERAL (
    SELECT step, program, placed, minimum FROM matchday_private.closures WHERE attempt_id = r.attempt_id
    UNION ALL
    SELECT 0, program, placed, minimum FROM matchday_private.frozen_earlier_closures WHERE rule_set_id = r.rule_set_id
) AS closure
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.closures IS 'Each program that is closed in a run because it had too few applicants.';
COMMENT ON COLUMN matchday.closures.step IS
    'The order of closing, from 1; 0 if an earlier run of the season had closed the program.';
COMMENT ON COLUMN matchday.closures.placed IS 'How many applicants the program had when it was closed.';

-- The official run's closures, for the programs that still have a minimum, under their current names. is_lasting is
-- true once that run has made offers; only then do later runs inherit the closure.
CREATE OR REPLACE VIEW matchday_private.official_closures AS
SELECT m.round, m.program, closure.placed, closure.minimum, closure.is_lasting
FROM matchday.minimum_intakes m, LATERAL (
    SELECT c.placed, c.minimum, o.made_offers AS is_lasting FROM matchday_private.official_runs o, LATERAL (
        SELECT * FROM matchday.closures WHERE run_id = o.run_id AND program = coalesce(
            (SELECT key FROM jsonb_each_text(o.renamed_programs) WHERE value = m.program),
            CASE WHEN NOT o.renamed_programs ? m.program THEN m.program END) OFFSET 0) AS c
    WHERE o.round = m.round OFFSET 0
) AS closure;

-- Every program that is currently closed, whether by the office or by a run.
CREATE OR REPLACE VIEW matchday_private.closed_today AS
SELECT round, program FROM matchday.closed_programs
UNION ALL
SELECT round, program FROM matchday_private.official_closures;

-- The closures that the next run inherits, as rows of frozen_rules.
CREATE OR REPLACE FUNCTION matchday_private.closures_to_freeze(named text) RETURNS TABLE (fields text[])
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT ARRAY[program, placed::text, minimum::text] COLLATE "default" FROM matchday_private.official_closures
    WHERE round = named AND is_lasting ORDER BY program;
END;
