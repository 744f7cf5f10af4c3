-- Take a round through its season: offers, answers, a latecomer and an appeal.

INSERT INTO matchday.rounds VALUES ('summer', 'drawn on 1 June');
INSERT INTO matchday.programs VALUES ('summer', 'Alder', 1), ('summer', 'Birch', 1), ('summer', 'Cedar', 2);
INSERT INTO matchday.applicant_preferences VALUES
    ('summer', 'S1', 'Alder', 1),
    ('summer', 'S2', 'Alder', 1), ('summer', 'S2', 'Birch', 2),
    ('summer', 'S3', 'Birch', 1), ('summer', 'S3', 'Cedar', 2),
    ('summer', 'S4', 'Birch', 1), ('summer', 'S4', 'Cedar', 2), -- the twin of S3
    ('summer', 'S5', 'Alder', 1);
INSERT INTO matchday.program_preferences -- by metres from the school
SELECT round, program, applicant, 100 * substr(applicant, 2)::integer
FROM matchday.applicant_preferences WHERE round = 'summer';

-- An officer always makes a round's first offers. A schedule never does.
SELECT matchday.submit('summer') AS run \gset
SELECT state FROM matchday.wait(:run);
SELECT matchday.make_offers(:run, respond_by => '2099-06-15 12:00 UTC');
SELECT * FROM matchday.standing('summer', 'S2') \g (format=unaligned)

-- S1 declines, and S2 accepts but goes on waiting. A waitlist run then moves S2 to Alder, and S3 to S2's seat at Birch.
-- With a schedule and offer_automatically, the submit, wait and make_offers below would happen every night.
SELECT matchday.respond('summer', 'S1', 'Alder', 'decline'),
       matchday.respond('summer', 'S2', 'Birch', 'accept_and_wait');
SELECT matchday.submit('summer', 'waitlist') AS run \gset
SELECT state FROM matchday.wait(:run);
SELECT matchday.make_offers(:run);
SELECT applicant, program, state FROM matchday.offers WHERE round = 'summer' ORDER BY offer_id;

-- A latecomer lives nearest to Alder. S6 takes nobody's seat, but becomes first on the waiting list.
INSERT INTO matchday.applicant_preferences VALUES ('summer', 'S6', 'Alder', 1);
INSERT INTO matchday.program_preferences VALUES ('summer', 'Alder', 'S6', 50);
SELECT matchday.submit('summer', 'waitlist') AS run \gset
SELECT state FROM matchday.wait(:run);
SELECT matchday.make_offers(:run);
SELECT * FROM matchday.standing('summer', 'S6') \g (format=unaligned)

-- S5 wins an appeal, and S4 joins their twin at Birch. Both offers exceed the capacity, and the timeline records why.
SELECT matchday.offer_by_hand('summer', 'S5', 'Alder', 'Appeal upheld: medical need');
SELECT matchday.offer_by_hand('summer', 'S4', 'Birch', 'Twin of S3');
SELECT applicant, program, note, passed_over FROM matchday.timeline
WHERE round = 'summer' AND event = 'offered_by_hand';
SELECT program, capacity, offered, accepted, free, waiting FROM matchday.current_seats
WHERE round = 'summer' ORDER BY 1;
