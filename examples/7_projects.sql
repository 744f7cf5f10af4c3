-- A department allocates projects. Each supervisor can take only so many students, and a team project needs three.

INSERT INTO matchday.rounds VALUES ('projects', 'drawn on 1 October');

-- The department's own sheets: what is on offer, and what the students chose.
CREATE TEMP TABLE offered (project text, supervisor text, most integer, fewest integer);
INSERT INTO offered VALUES
    ('Compilers', 'Supervisor A', 2, NULL), ('Type systems', 'Supervisor A', 2, NULL),
    ('Robot team', 'Supervisor B', 4, 3), ('Drone team', 'Supervisor B', 4, 3),
    ('Databases', 'Supervisor C', 3, NULL);
CREATE TEMP TABLE chosen (student text, mark integer, choices text[]);
INSERT INTO chosen VALUES
    ('S1', 78, '{Compilers,Databases}'), ('S2', 71, '{Type systems,Databases}'),
    ('S3', 66, '{Compilers,Databases}'), ('S4', 64, '{Robot team,Drone team}'),
    ('S5', 62, '{Robot team,Databases}'), ('S6', 59, '{Drone team,Robot team}');

INSERT INTO matchday.programs SELECT 'projects', project, most FROM offered;
INSERT INTO matchday.shared_caps VALUES ('projects', 'Supervisor A', 2), ('projects', 'Supervisor B', 4);
INSERT INTO matchday.shared_cap_programs SELECT 'projects', project, supervisor FROM offered;
INSERT INTO matchday.minimum_intakes SELECT 'projects', project, fewest FROM offered WHERE fewest IS NOT NULL;
INSERT INTO matchday.applicant_preferences
SELECT 'projects', student, project, choice FROM chosen, unnest(choices) WITH ORDINALITY AS c (project, choice);

-- Every project takes the best marks first, so the projects under one cap give a student the same rank, as they must.
INSERT INTO matchday.measures VALUES ('projects', 'mark', NULL, true);
INSERT INTO matchday.priority_groups (round, position, name, order_by) VALUES ('projects', 1, 'Students', '{mark}');
INSERT INTO matchday.applicant_measures SELECT 'projects', student, 'mark', mark FROM chosen;

-- Supervisor C has no row in shared_caps, which check_round reports.
SELECT problem, message FROM matchday.check_round('projects') \g (format=unaligned)
INSERT INTO matchday.shared_caps VALUES ('projects', 'Supervisor C', 3);

-- Both teams start below their minimum. The run closes the smaller team, and its student completes the other.
SELECT matchday.submit('projects') AS run \gset
SELECT state, placed FROM matchday.wait(:run);
SELECT applicant, program FROM matchday.assignments WHERE run_id = :run ORDER BY 1;
SELECT step, program, placed, minimum FROM matchday.closures WHERE run_id = :run;
SELECT cap, seats, placed, cutoff_values FROM matchday.cap_cutoffs WHERE run_id = :run ORDER BY 1;

-- S3 asks why Compilers has an empty seat, and S6 asks why the drone team does not run.
SELECT reason FROM matchday.explain(:run, 'S3') WHERE program = 'Compilers'
UNION ALL SELECT reason FROM matchday.explain(:run, 'S6') WHERE program = 'Drone team' \g (format=unaligned)

-- S2 leaves Type systems. That frees one of Supervisor A's seats, so S3 gets a place at Compilers.
SELECT matchday.make_offers(:run);
SELECT reason FROM matchday.standing('projects', 'S3') WHERE program = 'Compilers' \g (format=unaligned)
SELECT matchday.withdraw('projects', 'S2');
SELECT cap, seats, offered, free FROM matchday.current_caps WHERE round = 'projects' ORDER BY 1;
SELECT matchday.submit('projects', 'waitlist') AS night \gset
SELECT state FROM matchday.wait(:night);
SELECT matchday.make_offers(:night);
SELECT applicant, program FROM matchday.current_places WHERE round = 'projects' ORDER BY 1;

-- A withdrawal leaves a team below its minimum. No run closes a program that has holders, so check_round warns instead.
SELECT matchday.withdraw('projects', 'S4');
SELECT problem, message FROM matchday.check_round('projects') \g (format=unaligned)
