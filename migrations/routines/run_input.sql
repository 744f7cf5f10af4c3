-- A run's frozen input, in the shape of the input tables.

CREATE OR REPLACE VIEW matchday.run_programs AS
SELECT r.run_id, r.round, p.program, p.capacity
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id);
COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it stood when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_applicants AS
SELECT r.run_id, r.round, a.applicant, a.lottery_number
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id);
COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';

CREATE OR REPLACE VIEW matchday.run_applicant_preferences AS
SELECT r.run_id, r.round, a.applicant, entry.program, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id),
     LATERAL (SELECT unnest(a.programs), unnest(a.ranks)) AS entry (program, rank);
COMMENT ON VIEW matchday.run_applicant_preferences IS
    'matchday.applicant_preferences as it stood when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_program_preferences AS
SELECT r.run_id, r.round, p.program, entry.applicant, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank);
COMMENT ON VIEW matchday.run_program_preferences IS
    'matchday.program_preferences as it stood when the run was submitted.';
