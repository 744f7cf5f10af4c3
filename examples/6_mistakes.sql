-- Correct four mistakes after offers have gone out.

INSERT INTO matchday.rounds VALUES ('january', 'drawn on 1 December');
-- The first program is mistyped twice: its name is Hazel, and it has 2 seats.
INSERT INTO matchday.programs VALUES ('january', 'Hazl', 20), ('january', 'Larch', 2);
INSERT INTO matchday.applicant_preferences
SELECT 'january', 'J' || n, program, rank
FROM generate_series(1, 4) AS n, (VALUES ('Hazl', 1), ('Larch', 2)) AS choices (program, rank);
INSERT INTO matchday.program_preferences
SELECT round, program, applicant, substr(applicant, 2)::integer
FROM matchday.applicant_preferences WHERE round = 'january';
INSERT INTO matchday.season_rules (round, time_zone) VALUES ('january', 'Europe/Dublin');

SELECT matchday.submit('january') AS wrong \gset
SELECT state FROM matchday.wait(:wrong);
SELECT matchday.make_offers(:wrong, respond_by => '2099-01-15 12:00 UTC');
SELECT matchday.respond('january', 'J1', 'Hazl', 'accept');

-- All four applicants have an offer at a school with two seats. Recall the offers, correct the capacity and run again.
-- Check the new run, and make its offers.
SELECT matchday.recall_offers(:wrong, '20 seats were typed for 2');
UPDATE matchday.programs SET capacity = 2 WHERE (round, program) = ('january', 'Hazl');
SELECT matchday.submit('january') AS corrected \gset
SELECT state FROM matchday.wait(:corrected);
SELECT * FROM matchday.compare_input(:wrong, :corrected);
SELECT * FROM matchday.check_offers(:corrected);
SELECT matchday.make_offers(:corrected, respond_by => '2099-01-22 12:00 UTC');

-- Correct the name in the input and the offers at once. J1's acceptance has carried over from the recalled offer.
SELECT matchday.rename_program('january', 'Hazl', 'Hazel', 'Spelling');
SELECT applicant, program, state FROM matchday.current_places WHERE round = 'january' ORDER BY 1;

-- A decline is entered for the wrong child. Undo it. The timeline keeps both the mistake and its correction.
SELECT matchday.respond('january', 'J2', 'Hazel', 'decline');
SELECT matchday.undo('january', 'J2', 'declined', 'The call was about J3');
SELECT event, program, note FROM matchday.timeline WHERE (round, applicant) = ('january', 'J2');

-- J1 won a place with a false address. Correct the rank and rescind the offer. The seat goes to the next on the list.
UPDATE matchday.program_preferences SET rank = 9 WHERE (round, applicant) = ('january', 'J1');
SELECT matchday.rescind('january', 'J1', 'The address was false');
SELECT matchday.submit('january', 'waitlist') AS night \gset
SELECT state FROM matchday.wait(:night);
SELECT matchday.make_offers(:night);
SELECT applicant, program, state FROM matchday.current_places WHERE round = 'january' ORDER BY 1;
SELECT * FROM matchday.standing('january', 'J1') \g (format=unaligned)
