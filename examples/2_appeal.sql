-- Answer an appeal: why has P6 no place?

SELECT run_id AS run FROM matchday.publications WHERE round = 'spring' AND is_current \gset

-- The reason for each choice, for the office. matchday.standing gives the version to send to the family.
SELECT program, outcome, reason FROM matchday.explain(:run, 'P6');

-- Who was admitted to Birch, and who is next if a seat comes free.
SELECT applicant, program_rank FROM matchday.assignments WHERE run_id = :run AND program = 'Birch'
ORDER BY program_rank;
SELECT position, applicant, program_rank FROM matchday.waitlists WHERE run_id = :run AND program = 'Birch'
ORDER BY position;

-- The algorithm tried each of P6's choices three times before it gave up.
SELECT program, promotion FROM matchday.rejections WHERE run_id = :run AND applicant = 'P6' ORDER BY step;

-- verify returns no rows, which means that the result is valid, stable and unaltered.
SELECT * FROM matchday.verify(:run);
