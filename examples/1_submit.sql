-- Match a round from an office's own tables. With a worker running:
--   psql -f examples/1_submit.sql
-- Walk-throughs 2 and 3 continue this round. Each script's output is in the .out file beside it.

CREATE TABLE schools (school text PRIMARY KEY, seats integer);
CREATE TABLE applications (
    pupil text, school text, choice integer, sibling boolean, in_catchment boolean, metres integer
);
INSERT INTO schools VALUES ('Alder', 2), ('Birch', 2), ('Cedar', 1);
INSERT INTO applications VALUES
    ('P1', 'Alder', 1, true,  false, 2100), ('P1', 'Birch', 2, false, true,   400),
    ('P2', 'Alder', 1, false, true,   300), ('P2', 'Cedar', 2, false, false, 1800),
    ('P3', 'Alder', 1, false, true,   450),
    ('P4', 'Birch', 1, false, true,   250), ('P4', 'Alder', 2, false, false, 1200),
    ('P5', 'Birch', 1, false, false,  900), ('P5', 'Cedar', 2, false, true,   700),
    ('P6', 'Birch', 1, false, false, 1600), ('P6', 'Alder', 2, false, false, 2600);

BEGIN;
-- The second value is the seed of the lottery. For a real round, leave it random or draw it in public.
INSERT INTO matchday.rounds VALUES ('spring', 'drawn on 1 March');
INSERT INTO matchday.programs SELECT 'spring', school, seats FROM schools;
INSERT INTO matchday.applicant_preferences SELECT 'spring', pupil, school, choice FROM applications;

-- Siblings come first, then the catchment, then distance in bands of 500 m. Pupils who are equal get one rank.
INSERT INTO matchday.program_preferences
SELECT 'spring', school, pupil,
       dense_rank() OVER (PARTITION BY school ORDER BY sibling DESC, in_catchment DESC, metres / 500)
FROM applications;

SELECT severity, message FROM matchday.check_round('spring');
SELECT matchday.submit('spring') AS run \gset
COMMIT;

-- P2 and P3 tie for Alder's last seat. It goes to P3, because P2 can be placed at Cedar.
SELECT state, applicants, placed, upper_bound, lottery_placed FROM matchday.wait(:run);
SELECT applicant, program, applicant_rank FROM matchday.assignments WHERE run_id = :run ORDER BY applicant;
SELECT round, is_current FROM matchday.publish(:run);
