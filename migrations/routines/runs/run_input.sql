-- A run's frozen input, in the shape of the input tables. frozen_rules.sql makes the views of the rules.

CREATE OR REPLACE VIEW matchday.run_programs AS
SELECT r.run_id, r.round, p.program, p.capacity
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id);
COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it was when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_applicants AS
SELECT r.run_id, r.round, a.applicant, a.lottery_number
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id);
COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';

CREATE OR REPLACE VIEW matchday.run_applicant_preferences AS
SELECT r.run_id, r.round, a.applicant, entry.program, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id),
     LATERAL (SELECT unnest(a.programs), unnest(a.ranks)) AS entry (program, rank);
COMMENT ON VIEW matchday.run_applicant_preferences IS
    'matchday.applicant_preferences as it was when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_program_preferences AS
SELECT r.run_id, r.round, p.program, entry.applicant, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank);
COMMENT ON VIEW matchday.run_program_preferences IS
    'matchday.program_preferences as it was when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_guaranteed_seats AS
SELECT r.run_id, r.round, h.applicant, h.guaranteed AS program
FROM matchday_private.runs r JOIN matchday_private.frozen_holds h USING (snapshot_id)
WHERE h.guaranteed IS NOT NULL;
COMMENT ON VIEW matchday.run_guaranteed_seats IS 'matchday.guaranteed_seats as it was when the run was submitted.';

CREATE OR REPLACE VIEW matchday.run_holds AS
SELECT r.run_id, r.round, h.applicant, h.held AS program, h.accepted, h.withdrawn,
       coalesce(h.given_up, '{}') AS given_up, h.reserve, h.retained
FROM matchday_private.runs r JOIN matchday_private.frozen_holds h USING (snapshot_id);
COMMENT ON VIEW matchday.run_holds IS 'Who held which seat, and who had given up what, when the run was submitted.';
COMMENT ON COLUMN matchday.run_holds.program IS
    'The program of the held seat, whether by offer or by guarantee; NULL if there was none.';
COMMENT ON COLUMN matchday.run_holds.reserve IS 'The category of that seat; NULL if it was open.';
COMMENT ON COLUMN matchday.run_holds.accepted IS 'The applicant had accepted that seat, and given up better choices.';
COMMENT ON COLUMN matchday.run_holds.given_up IS 'The choices given up by a decline, an expiry or leaving a list.';
COMMENT ON COLUMN matchday.run_holds.retained IS
    'Under moves_need_consent: the accepted seat, which stays taken even if the run places its holder elsewhere.';

CREATE OR REPLACE VIEW matchday.run_rank_units AS
SELECT run_id, nullif(entry.key, '') COLLATE "C" AS program, unit.*
FROM matchday_private.runs, jsonb_each(rank_units) AS entry,
     jsonb_to_record(entry.value) AS unit (measure text, unit text, higher_is_better boolean, unranked_at numeric);
COMMENT ON VIEW matchday.run_rank_units IS 'matchday.rank_units as it was when the run was submitted.';
