-- Reserve a seat, compare a minimum with a reserve on top, and see where a freed reserved seat goes.

INSERT INTO matchday.rounds VALUES ('winter', 'drawn on 1 December');
INSERT INTO matchday.programs VALUES ('winter', 'Fir', 3);
INSERT INTO matchday.applicant_preferences SELECT 'winter', 'W' || n, 'Fir', 1 FROM generate_series(1, 6) AS n;
INSERT INTO matchday.program_preferences SELECT 'winter', 'Fir', 'W' || n, n FROM generate_series(1, 6) AS n;
INSERT INTO matchday.applicant_categories (round, applicant, category)
VALUES ('winter', 'W1', 'low income'), ('winter', 'W5', 'low income'), ('winter', 'W6', 'low income');

-- As a minimum, the reserved seat goes to W1, who would have won an open seat anyway. On top, it goes to W5.
INSERT INTO matchday.reserves (round, program, category, seats) VALUES ('winter', 'Fir', 'low income', 1);
SELECT matchday.submit('winter') AS minimum \gset
UPDATE matchday.reserves SET on_top = true WHERE round = 'winter';
SELECT matchday.submit('winter') AS on_top \gset
SELECT state FROM matchday.wait(:minimum) UNION ALL SELECT state FROM matchday.wait(:on_top);
SELECT * FROM matchday.compare(:minimum, :on_top);

SELECT matchday.make_offers(:on_top);
SELECT applicant, reserve FROM matchday.current_places WHERE round = 'winter' ORDER BY 1;
SELECT category, seats, applications, members, cutoff, waiting FROM matchday.reserve_cutoffs WHERE run_id = :on_top;

-- A family's reason mentions only the seats that their child could take.
SELECT reason FROM matchday.standing('winter', 'W3')
UNION ALL SELECT reason FROM matchday.standing('winter', 'W6') \g (format=unaligned)

-- W5 declines. The seat goes to W6, who is next in the category, and not to W3.
SELECT matchday.respond('winter', 'W5', 'Fir', 'decline');
SELECT matchday.submit('winter', 'waitlist') AS run \gset
SELECT state FROM matchday.wait(:run);
SELECT matchday.make_offers(:run);
SELECT applicant, reserve FROM matchday.current_places WHERE round = 'winter' ORDER BY 1;
