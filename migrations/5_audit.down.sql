DROP FUNCTION matchday.copy_round;
DROP FUNCTION matchday.compare;
DROP FUNCTION matchday.verify;
DROP FUNCTION matchday.explain;

DROP VIEW matchday.waitlists;
DROP VIEW matchday.cutoffs;
DROP FUNCTION matchday_private.would_rather;
DROP VIEW matchday_private.intakes;
DROP VIEW matchday.choice_profile;
DROP VIEW matchday.moves;
DROP VIEW matchday.events;
DROP VIEW matchday.proposals;
DROP VIEW matchday.rejections;
DROP VIEW matchday_private.run_histories;
DROP VIEW matchday.assignments;
DROP VIEW matchday_private.run_results;
DROP VIEW matchday.run_program_preferences;
DROP VIEW matchday.run_applicant_preferences;
DROP VIEW matchday.run_applicants;
DROP VIEW matchday.run_programs;

DELETE FROM matchday_private.applied_migrations WHERE version = 5;
