-- A run's result, by applicant and by program.
--
-- A LATERAL subquery with OFFSET 0 is planned on its own, as a look-up by key.
-- That keeps views linear when a run is too new to have statistics.

CREATE OR REPLACE VIEW matchday_private.run_results AS
SELECT r.run_id, r.round, r.input_id, result.attempt_id, result.lottery_position, result.promotion, result.applicant,
       result.program, result.applicant_rank, result.program_rank, result.rejections, result.proposals, r.season_id
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id)
WHERE r.state = 'succeeded';

CREATE OR REPLACE VIEW matchday.assignments AS
SELECT run_id, round, applicant, program, applicant_rank, program_rank, lottery_position
FROM matchday_private.run_results;
COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';
COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';
COMMENT ON COLUMN matchday.assignments.applicant_rank IS 'NULL also for a held seat that the applicant did not list.';
COMMENT ON COLUMN matchday.assignments.program_rank IS 'NULL also for a holder whom the program does not rank.';
COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';

-- The earlier profiles are the final one with the moves taken back.
CREATE OR REPLACE VIEW matchday.choice_profile AS
SELECT r.run_id, profile.*
FROM matchday_private.runs r, LATERAL (
    SELECT CASE WHEN place.program IS NOT NULL THEN list.choice::integer END AS choice,
           sum(place.final) AS applicants,
           sum(place.two_stage) FILTER (WHERE r.method = 'largest') AS after_two_stage,
           sum(place.searched) FILTER (WHERE r.method = 'largest') AS after_search
    FROM (SELECT applicant, program, 1, 1, 1 FROM matchday_private.results WHERE attempt_id = r.attempt_id
          UNION ALL
          SELECT applicant, undo.program, 0, undo.sign, undo.sign * (stage = 'improvement')::integer
          FROM matchday_private.moves, LATERAL (VALUES (from_program, 1), (to_program, -1)) AS undo (program, sign)
          WHERE attempt_id = r.attempt_id) AS place (applicant, program, final, two_stage, searched),
         LATERAL (SELECT count(DISTINCT rank) + (count(own_rank) = 0)::integer AS choice
                  FROM (SELECT unnest(a.ranks), a.ranks[array_position(a.programs, place.program)]
                        FROM matchday_private.frozen_applicants a
                        WHERE (a.input_id, a.applicant) = (r.input_id, place.applicant)) AS entry (rank, own_rank)
                  WHERE rank <= coalesce(own_rank, 'Infinity') AND place.program IS NOT NULL) AS list
    GROUP BY 1
) AS profile
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.choice_profile IS
    'How many applicants got their first, second, ... choice. Tied programs are one choice, and a held seat '
    'that was not listed comes after the last.';
COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';
COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For method largest: the count before the search.';
COMMENT ON COLUMN matchday.choice_profile.after_search IS 'For method largest: the count before the improvements.';

-- Holders above the capacity fill no seat that anyone else could have had, so they do not move the cutoff.
-- A newcomer is anyone who did not hold a seat at the program.
CREATE OR REPLACE VIEW matchday_private.intakes AS
SELECT r.run_id, r.input_id, r.attempt_id, p.program, p.capacity, intake.placed::integer,
       CASE WHEN intake.placed = p.capacity THEN intake.worst_rank
            WHEN intake.placed > p.capacity THEN (SELECT max(rank) FROM (
                SELECT unnest(intake.ranks) AS rank ORDER BY 1 LIMIT p.capacity) AS within_capacity)
       END AS cutoff, p.applicants, p.ranks,
       cardinality(intake.holder_ranks) AS held, (intake.placed - intake.ranked)::integer AS held_unranked,
       intake.holder_ranks, intake.last_newcomer[1] AS newcomer_rank, intake.last_newcomer[2] AS newcomer_position
FROM matchday_private.runs r JOIN matchday_private.frozen_programs p USING (input_id), LATERAL (
    SELECT count(*) AS placed, count(program_rank) AS ranked, max(program_rank) AS worst_rank,
           array_agg(program_rank) AS ranks,
           coalesce(array_agg(program_rank) FILTER (WHERE stays), '{}') AS holder_ranks,
           max(ARRAY[program_rank, lottery_position]) FILTER (WHERE NOT stays) AS last_newcomer
    FROM (SELECT program_rank, lottery_position, r.season_id IS NOT NULL AND EXISTS (
                     SELECT FROM matchday_private.frozen_holds h
                     WHERE (h.season_id, h.applicant, h.held) = (r.season_id, result.applicant, p.program) OFFSET 0
                 ) AS stays
          FROM matchday_private.results result
          WHERE (result.attempt_id, result.program) = (r.attempt_id, p.program) OFFSET 0) AS admitted
) AS intake
WHERE r.state = 'succeeded';

CREATE OR REPLACE VIEW matchday.cutoffs AS
SELECT r.run_id, demand.program, i.capacity, i.placed, demand.applications, i.cutoff,
       (SELECT count(*)::integer FROM matchday_private.waitlists w
        WHERE (w.attempt_id, w.program, w.rank) = (r.attempt_id, demand.program, i.cutoff)
          AND i.placed - i.held_unranked >= i.capacity) AS tied_out,
       i.held, i.held_unranked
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
COMMENT ON COLUMN matchday.cutoffs.cutoff IS
    'The worst rank admitted, not counting holders above the capacity; NULL unless the program is full.';
COMMENT ON COLUMN matchday.cutoffs.held IS 'Of those placed, how many held their seat before the run.';
COMMENT ON COLUMN matchday.cutoffs.held_unranked IS 'Of those holders, how many the program does not rank.';
COMMENT ON COLUMN matchday.cutoffs.tied_out IS 'Applicants ranked at the cutoff who would rather be here.';

CREATE OR REPLACE VIEW matchday.waitlists AS
SELECT r.run_id, w.program, w.position, w.applicant, w.rank AS program_rank, w.lottery_position
FROM matchday_private.runs r JOIN matchday_private.waitlists w USING (attempt_id)
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.waitlists IS
    'Those whom a program ranks and who would rather be there and have not given it up, '
    'by rank and then lottery order.';
