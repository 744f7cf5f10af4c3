-- A run's result, by applicant and by program.
--
-- A LATERAL subquery with OFFSET 0 is planned on its own, as a look-up by key.
-- That keeps views linear when a run is too new to have statistics.

CREATE OR REPLACE VIEW matchday_private.run_results AS
SELECT r.run_id, r.round, r.input_id, result.*
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id)
WHERE r.state = 'succeeded';

CREATE OR REPLACE VIEW matchday.assignments AS
SELECT run_id, round, applicant, program, applicant_rank, program_rank, lottery_position
FROM matchday_private.run_results;
COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';
COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';
COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';

-- The earlier profiles are the final one with the moves taken back.
CREATE OR REPLACE VIEW matchday.choice_profile AS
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
                  FROM (SELECT unnest(a.ranks), a.ranks[array_position(a.programs, place.program)]
                        FROM matchday_private.frozen_applicants a
                        WHERE (a.input_id, a.applicant) = (r.input_id, place.applicant)) AS entry (rank, own_rank)
                  WHERE rank <= own_rank) AS list
    GROUP BY 1
) AS profile
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.choice_profile IS
    'How many applicants got their first, second, ... choice. Tied programs are one choice.';
COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';
COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For method largest: the count before the search.';
COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For method largest: the count before the improvements.';

CREATE OR REPLACE VIEW matchday_private.intakes AS
SELECT r.run_id, r.input_id, r.attempt_id, p.program, p.capacity, intake.placed::integer,
       CASE WHEN intake.placed >= p.capacity THEN intake.worst_rank END AS cutoff, p.applicants, p.ranks
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id),
     LATERAL (SELECT count(*), max(program_rank) FROM matchday_private.results result
              WHERE (result.attempt_id, result.program) = (r.attempt_id, p.program)) AS intake (placed, worst_rank)
WHERE r.state = 'succeeded';

-- Where an applicant would rather be at a program than where they are, one row with their lottery position.
CREATE OR REPLACE FUNCTION matchday_private.would_rather(input bigint, attempt bigint, person text, wanted text)
RETURNS TABLE (lottery_position integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT result.lottery_position
    FROM (SELECT ranks[array_position(programs, wanted)] AS rank FROM matchday_private.frozen_applicants
          WHERE (input_id, applicant) = (input, person) OFFSET 0) AS wish,
         (SELECT applicant_rank, lottery_position FROM matchday_private.results
          WHERE (attempt_id, applicant) = (attempt, person) OFFSET 0) AS result
    WHERE wish.rank < coalesce(result.applicant_rank, 'Infinity');
END;

CREATE OR REPLACE VIEW matchday.cutoffs AS
SELECT r.run_id, demand.program, i.capacity, i.placed, demand.applications, i.cutoff,
       (SELECT count(*)::integer FROM (SELECT unnest(i.applicants), unnest(i.ranks)) AS entry (applicant, rank),
               LATERAL (SELECT FROM matchday_private.would_rather(i.input_id, i.attempt_id, entry.applicant, i.program)
                        OFFSET 0) AS wish
        WHERE entry.rank = i.cutoff) AS tied_out
FROM matchday_private.runs r,
     LATERAL (SELECT program, count(*)::integer - 1 AS applications
              FROM (SELECT program FROM matchday_private.frozen_programs WHERE input_id = r.input_id
                    UNION ALL SELECT unnest(programs)
                    FROM matchday_private.frozen_applicants WHERE input_id = r.input_id) AS mention
              GROUP BY program) AS demand,
     LATERAL (SELECT *
              FROM matchday_private.intakes i WHERE (i.run_id, i.program) = (r.run_id, demand.program) OFFSET 0) AS i
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.cutoffs IS 'Demand, intake and cutoff of each program.';
COMMENT ON COLUMN matchday.cutoffs.applications IS 'Applicants who listed the program, at any rank.';
COMMENT ON COLUMN matchday.cutoffs.cutoff IS 'The worst rank admitted; NULL unless the program is full.';
COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';

CREATE OR REPLACE VIEW matchday.waitlists AS
SELECT r.run_id, p.program, waiting.*
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT (row_number() OVER (ORDER BY entry.rank, wish.lottery_position))::integer AS position,
           entry.applicant, entry.rank AS program_rank, wish.lottery_position
    FROM (SELECT unnest(p.applicants), unnest(p.ranks)) AS entry (applicant, rank),
         matchday_private.would_rather(r.input_id, r.attempt_id, entry.applicant, p.program) AS wish
) AS waiting
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.waitlists IS
    'Those whom a program ranks and who would rather be there, by rank and then lottery order.';
