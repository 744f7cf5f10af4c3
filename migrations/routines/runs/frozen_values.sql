-- How applicant_measures is frozen. It may have a row for every pair, and storing those rows one by one would take
-- longer than all the rest of a run. So one row of frozen_rules contains all of an applicant's values of one measure,
-- as an array of values and an array of programs. The program '' stands for NULL.

CREATE OR REPLACE FUNCTION matchday_private.values_to_freeze(named text) RETURNS TABLE (fields text[])
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT ARRAY[applicant, measure, array_agg(value)::text, array_agg(coalesce(program, ''))::text] COLLATE "default"
    FROM (SELECT * FROM matchday.applicant_measures WHERE round = named ORDER BY applicant, measure, program) AS entry
    WHERE EXISTS (SELECT FROM matchday.priority_groups WHERE round = named)
    GROUP BY applicant, measure;
END;

CREATE OR REPLACE VIEW matchday_private.frozen_values AS
SELECT rule_set_id, key AS applicant, fields[2] AS measure, fields[3]::numeric[] AS measure_values,
       fields[4]::text[] AS programs
FROM matchday_private.frozen_rules WHERE table_name = 'applicant_measures';

CREATE OR REPLACE VIEW matchday_private.frozen_applicant_measures AS
SELECT rule_set_id, applicant, measure, entry.value, nullif(entry.program, '') AS program
FROM matchday_private.frozen_values,
     LATERAL (SELECT unnest(measure_values), unnest(programs)) AS entry (value, program);
