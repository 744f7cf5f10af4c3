-- Correct an error: P6 has a sibling at Birch after all.

SELECT run_id AS published FROM matchday.publications WHERE round = 'spring' AND is_current \gset

-- Try the correction on a copy. It keeps the seed, so the draw is the same.
SELECT matchday.copy_round(:published, 'spring, what if');
UPDATE matchday.program_preferences SET rank = 0 WHERE (round, program, applicant) = ('spring, what if', 'Birch', 'P6');
SELECT matchday.submit('spring, what if') AS trial \gset
SELECT state, placed FROM matchday.wait(:trial);
SELECT * FROM matchday.compare(:published, :trial);

-- The correction alone would cost another child their place. So correct the real round, and give Birch one more seat.
UPDATE matchday.program_preferences SET rank = 0 WHERE (round, program, applicant) = ('spring', 'Birch', 'P6');
UPDATE matchday.programs SET capacity = 3 WHERE (round, program) = ('spring', 'Birch');
SELECT matchday.submit('spring') AS corrected \gset
SELECT state, placed FROM matchday.wait(:corrected);
SELECT * FROM matchday.compare(:published, :corrected);

-- Publish the corrected run. The first publication stays on record.
SELECT run_id FROM matchday.publish(:corrected);
SELECT run_id, is_current FROM matchday.publications WHERE round = 'spring' ORDER BY published_at;
