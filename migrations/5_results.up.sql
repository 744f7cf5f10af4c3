-- Views of a run's input, result and history.
--
-- A LATERAL subquery with OFFSET 0 is planned on its own, as a look-up by key.
-- That keeps these views linear when a run is too new to have statistics.

CREATE VIEW matchday.run_programs AS
SELECT r.run_id, r.round, p.program, p.capacity
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id);
COMMENT ON VIEW matchday.run_programs IS 'matchday.programs as it stood when the run was submitted.';

CREATE VIEW matchday.run_applicants AS
SELECT r.run_id, r.round, a.applicant, a.lottery_number
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id);
COMMENT ON VIEW matchday.run_applicants IS 'Every applicant of the run, with the lottery number supplied, if any.';

CREATE VIEW matchday.run_applicant_preferences AS
SELECT r.run_id, r.round, a.applicant, entry.program, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_applicants a USING (input_id),
     LATERAL (SELECT unnest(a.programs), unnest(a.ranks)) AS entry (program, rank);
COMMENT ON VIEW matchday.run_applicant_preferences IS 'matchday.applicant_preferences as it stood when the run was submitted.';

CREATE VIEW matchday.run_program_preferences AS
SELECT r.run_id, r.round, p.program, entry.applicant, entry.rank
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank);
COMMENT ON VIEW matchday.run_program_preferences IS 'matchday.program_preferences as it stood when the run was submitted.';

CREATE VIEW matchday_private.run_results AS
SELECT r.run_id, r.round, r.input_id, result.*
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id)
WHERE r.state = 'succeeded';

CREATE VIEW matchday.assignments AS
SELECT run_id, round, applicant, program, applicant_rank, program_rank, lottery_position FROM matchday_private.run_results;
COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';
COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';
COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';

-- "|| '{}'" unpacks a long list once, rather than for each entry that is looked up in it.
CREATE VIEW matchday_private.run_histories AS
SELECT r.*, list.programs
FROM matchday_private.run_results r,
     LATERAL (SELECT a.programs || '{}'::text[] AS programs FROM matchday_private.frozen_applicants a
              WHERE (a.input_id, a.applicant) = (r.input_id, r.applicant) OFFSET 0) AS list;

CREATE VIEW matchday.rejections AS
SELECT run_id, entry >> 23 AS step, applicant, programs[(entry >> 2) & 2097151] AS program, (entry & 3)::integer AS promotion
FROM matchday_private.run_histories, unnest(rejections) AS entry;
COMMENT ON VIEW matchday.rejections IS
    'The rejection histories of stage 1: a row when a program first rejects one of an applicant''s proposals at a promotion level. The applicant may still end there; use explain for outcomes.';
COMMENT ON COLUMN matchday.rejections.step IS 'The step of the rejection in matchday.events. Steps count every event, traced or not.';

CREATE VIEW matchday.proposals AS
SELECT run_id, applicant, programs[entry >> 16] AS program, (entry & 65535)::integer AS held, promotion::integer
FROM matchday_private.run_histories, unnest(proposals) AS entry;
COMMENT ON VIEW matchday.proposals IS 'The proposals held when stage 1 ended: the paper''s graph G''.';

CREATE VIEW matchday.events AS
SELECT h.run_id, e.step, (ARRAY['propose', 'bounce', 'forward', 'reject', 'promote'])[((e.event >> 2) & 7) + 1] AS kind, h.applicant,
       h.programs[(e.event >> 5) & 2097151] AS program, h.programs[e.event >> 26] AS to_program, (e.event & 3)::integer AS promotion
FROM matchday_private.run_histories h,
     LATERAL (SELECT unnest(t.steps), unnest(t.events) FROM matchday_private.traces t
              WHERE (t.attempt_id, t.applicant) = (h.attempt_id, h.applicant) OFFSET 0) AS e (step, event);
COMMENT ON VIEW matchday.events IS 'Every step of stage 1, for runs submitted with trace => true.';
COMMENT ON COLUMN matchday.events.program IS 'Where it happened. For promote, the program whose rejection caused it.';
COMMENT ON COLUMN matchday.events.promotion IS 'The applicant''s level after the event.';

CREATE VIEW matchday.moves AS
SELECT r.run_id, m.applicant, m.stage, m.from_program, m.to_program, list.from_rank, list.to_rank
FROM matchday_private.runs r JOIN matchday_private.moves m USING (attempt_id),
     LATERAL (SELECT a.ranks[array_position(a.programs, m.from_program)], a.ranks[array_position(a.programs, m.to_program)]
              FROM matchday_private.frozen_applicants a WHERE (a.input_id, a.applicant) = (r.input_id, m.applicant) OFFSET 0) AS list (from_rank, to_rank)
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.moves IS 'Whom method largest moved after the two-stage result, with the applicant''s own ranks. A NULL program is no place.';
COMMENT ON COLUMN matchday.moves.stage IS 'search, which finds more places, or improvement, which follows it and moves nobody down.';

-- The earlier profiles are the final one with the moves taken back.
CREATE VIEW matchday.choice_profile AS
SELECT r.run_id, profile.*
FROM matchday_private.runs r, LATERAL (
    SELECT nullif(list.choice, 0)::integer AS choice, sum(place.final) AS applicants,
           sum(place.two_stage) FILTER (WHERE r.method = 'largest') AS after_two_stage,
           sum(place.searched) FILTER (WHERE r.method = 'largest') AS after_search
    FROM (SELECT applicant, program, 1, 1, 1 FROM matchday_private.results WHERE attempt_id = r.attempt_id
          UNION ALL
          SELECT applicant, undo.program, 0, undo.sign, undo.sign * (stage = 'improvement')::integer
          FROM matchday_private.moves, LATERAL (VALUES (from_program, 1), (to_program, -1)) AS undo (program, sign)
          WHERE attempt_id = r.attempt_id) AS place (applicant, program, final, two_stage, searched),
         LATERAL (SELECT count(DISTINCT rank) AS choice
                  FROM (SELECT unnest(a.ranks), a.ranks[array_position(a.programs, place.program)] FROM matchday_private.frozen_applicants a
                        WHERE (a.input_id, a.applicant) = (r.input_id, place.applicant)) AS entry (rank, own_rank)
                  WHERE rank <= own_rank) AS list
    GROUP BY 1
) AS profile
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.choice_profile IS 'How many applicants got their first, second, ... choice. Tied programs are one choice.';
COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';
COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For method largest: the count before the search.';
COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For method largest: the count before the improvements.';

CREATE VIEW matchday_private.intakes AS
SELECT r.run_id, r.input_id, r.attempt_id, p.program, p.capacity, intake.placed::integer,
       CASE WHEN intake.placed >= p.capacity THEN intake.worst_rank END AS cutoff, p.applicants, p.ranks
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT count(*), max(program_rank) FROM matchday_private.results result
              WHERE (result.attempt_id, result.program) = (r.attempt_id, p.program)) AS intake (placed, worst_rank)
WHERE r.state = 'succeeded';

-- Where an applicant would rather be at a program than where they are, one row with their lottery position.
CREATE FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text)
RETURNS TABLE (lottery_position integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT result.lottery_position
    FROM (SELECT ranks[array_position(programs, wanted)] AS rank FROM matchday_private.frozen_applicants
          WHERE (input_id, applicant) = (input, person) OFFSET 0) AS wish,
         (SELECT applicant_rank, lottery_position FROM matchday_private.results
          WHERE (attempt_id, applicant) = (attempt, person) OFFSET 0) AS result
    WHERE wish.rank < coalesce(result.applicant_rank, 'Infinity');
END;

CREATE VIEW matchday.cutoffs AS
SELECT r.run_id, demand.program, i.capacity, i.placed, demand.applications, i.cutoff,
       (SELECT count(*)::integer FROM (SELECT unnest(i.applicants), unnest(i.ranks)) AS entry (applicant, rank),
               LATERAL (SELECT FROM matchday_private.would_rather(i.input_id, i.attempt_id, entry.applicant, i.program) OFFSET 0) AS wish
        WHERE entry.rank = i.cutoff) AS tied_out
FROM matchday_private.runs r,
     LATERAL (SELECT program, count(*)::integer - 1 AS applications
              FROM (SELECT program FROM matchday_private.frozen_programs WHERE input_id = r.input_id
                    UNION ALL SELECT unnest(programs) FROM matchday_private.frozen_applicants WHERE input_id = r.input_id) AS mention
              GROUP BY program) AS demand,
     LATERAL (SELECT * FROM matchday_private.intakes i WHERE (i.run_id, i.program) = (r.run_id, demand.program) OFFSET 0) AS i
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.cutoffs IS 'Demand, intake and cutoff of each program.';
COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';
COMMENT ON COLUMN matchday.cutoffs.cutoff IS 'The worst rank admitted; NULL unless the program is full.';
COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';

CREATE VIEW matchday.waitlists AS
SELECT r.run_id, p.program, waiting.*
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT (row_number() OVER (ORDER BY entry.rank, wish.lottery_position))::integer AS position,
           entry.applicant, entry.rank AS program_rank, wish.lottery_position
    FROM (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank),
         matchday_private.would_rather(r.input_id, r.attempt_id, entry.applicant, p.program) AS wish
) AS waiting
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.waitlists IS 'Those whom a program ranks and who would rather be there, by rank and then lottery order.';

INSERT INTO matchday_private.applied_migrations VALUES (5);
