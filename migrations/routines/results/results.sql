-- A run's result by applicant: places, choices won, and waiting lists.
--
-- A LATERAL subquery with OFFSET 0 is planned on its own, as a look-up by key.
-- That keeps views linear when a run is too new to have statistics.

CREATE OR REPLACE VIEW matchday_private.run_results AS
SELECT r.run_id, r.round, r.input_id, result.attempt_id, result.lottery_position, result.promotion, result.applicant,
       result.program, result.applicant_rank, result.program_rank, result.rejections, result.proposals, r.snapshot_id,
       result.reserve
FROM matchday_private.runs r JOIN matchday_private.results result USING (attempt_id)
WHERE r.state = 'succeeded';

-- Each seat that a run leaves taken: the places, and the retained seats of holders who are placed elsewhere. is_member
-- is true for a reserved seat that went to a member of its category, and is_open_to_all for an open or leftover seat.
--
-- The 4 is leftover_step(). A view cannot call that function, because every reader would need the right to execute it.
CREATE OR REPLACE VIEW matchday_private.run_seats AS
SELECT *, step < 4 AS is_member, coalesce(step, 4) = 4 AS is_open_to_all
FROM (SELECT attempt_id, applicant, program, program_rank, lottery_position, reserve, step, kept
      FROM matchday_private.results
      UNION ALL
      SELECT attempt_id, applicant, program, program_rank, lottery_position, reserve, step, kept
      FROM matchday_private.retained_seats) AS seat;

-- The rank and the group's position that a run's priority groups gave each choice. A choice in no group has no row.
CREATE OR REPLACE FUNCTION matchday_private.group_ranks_in(run matchday_private.runs)
RETURNS TABLE (program text, applicant text, rank numeric, "position" integer) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM (
        SELECT unnest(programs), applicant, unnest(group_ranks)::numeric AS rank, unnest(group_positions)
        FROM matchday_private.frozen_applicants JOIN matchday_private.results USING (applicant)
        WHERE input_id = run.input_id AND attempt_id = run.attempt_id
          AND (SELECT matchday_private.has_rule(run, 'priority_groups'))) AS choice
    WHERE rank > 0;
END;

-- Every rank that a program gave in a run, by its list or by its groups.
CREATE OR REPLACE FUNCTION matchday_private.program_ranks_in(run matchday_private.runs)
RETURNS TABLE (program text, applicant text, rank numeric) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT program, unnest(applicants), unnest(ranks)
    FROM matchday_private.frozen_programs WHERE input_id = run.input_id
    UNION ALL
    SELECT program, applicant, rank FROM matchday_private.group_ranks_in(run);
END;

-- The reserve '' is a program's own list.
CREATE OR REPLACE VIEW matchday_private.waitlists AS
SELECT attempt_id, applicant, lottery_position, entry.program, coalesce(entry.reserve, '') AS reserve, entry.position,
       entry.rank
FROM matchday_private.waits, LATERAL (
    SELECT unnest(programs), unnest(reserves), unnest(positions), unnest(ranks)
) AS entry (program, reserve, position, rank);

CREATE OR REPLACE VIEW matchday.assignments AS
SELECT run_id, round, applicant, program, applicant_rank, program_rank, lottery_position, reserve
FROM matchday_private.run_results;
COMMENT ON VIEW matchday.assignments IS 'The result: one row for each applicant of each succeeded run.';
COMMENT ON COLUMN matchday.assignments.program IS 'NULL when unplaced.';
COMMENT ON COLUMN matchday.assignments.applicant_rank IS 'NULL also for a held seat that the applicant did not list.';
COMMENT ON COLUMN matchday.assignments.program_rank IS 'NULL also for a holder whom the program does not rank.';
COMMENT ON COLUMN matchday.assignments.lottery_position IS 'From 1, the luckiest.';
COMMENT ON COLUMN matchday.assignments.reserve IS 'The category for which the seat is reserved; NULL if it is open.';

-- The counts at earlier stages are worked out from the final result, by reversing the rows of moves.
CREATE OR REPLACE VIEW matchday.choice_profile AS
SELECT r.run_id, profile.*
FROM matchday_private.runs r JOIN matchday.methods m USING (method), LATERAL (
    SELECT CASE WHEN place.program IS NULL THEN NULL
                WHEN list.own_rank <= ALL (list.ranks) THEN 1
                ELSE (SELECT count(DISTINCT rank)::integer + 1 FROM unnest(list.ranks) AS rank
                      WHERE rank < coalesce(list.own_rank, 'Infinity')) END AS choice,
           sum(place.final) AS applicants,
           sum(place.two_stage) FILTER (WHERE m.searches) AS after_two_stage,
           sum(place.searched) FILTER (WHERE m.searches) AS after_search
    FROM (SELECT applicant, program, 1, 1, 1 FROM matchday_private.results WHERE attempt_id = r.attempt_id
          UNION ALL
          SELECT applicant, undo.program, 0, undo.sign, undo.sign * (stage = 'improvement')::integer
          FROM matchday_private.moves, LATERAL (VALUES (from_program, 1), (to_program, -1)) AS undo (program, sign)
          WHERE attempt_id = r.attempt_id) AS place (applicant, program, final, two_stage, searched),
         LATERAL (SELECT ranks, ranks[array_position(programs, place.program)] AS own_rank
                  FROM matchday_private.frozen_applicants a
                  WHERE (a.input_id, a.applicant) = (r.input_id, place.applicant) OFFSET 0) AS list
    GROUP BY 1
) AS profile
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.choice_profile IS
    'How many applicants got their first, second, ... choice. Tied programs are one choice, and a held seat '
    'that was not listed comes after the last.';
COMMENT ON COLUMN matchday.choice_profile.choice IS 'NULL counts the unplaced.';
COMMENT ON COLUMN matchday.choice_profile.after_two_stage IS 'For a method that searches: the count before the search.';
COMMENT ON COLUMN matchday.choice_profile.after_search IS
    'For a method that searches: the count after the search, and before the improvements.';

CREATE OR REPLACE VIEW matchday.waitlists AS
SELECT r.run_id, w.program, w.position, w.applicant, w.rank AS program_rank, w.lottery_position
FROM matchday_private.runs r JOIN matchday_private.waitlists w USING (attempt_id)
WHERE r.state = 'succeeded' AND w.reserve = '';
COMMENT ON VIEW matchday.waitlists IS
    'For each program, the applicants whom it ranks, who would rather be there and have not given it up, by rank and '
    'then lottery order.';

CREATE OR REPLACE VIEW matchday.reserve_waitlists AS
SELECT r.run_id, w.program, w.reserve AS category, w.position, w.applicant, w.rank AS program_rank, w.lottery_position
FROM matchday_private.runs r JOIN matchday_private.waitlists w USING (attempt_id)
WHERE r.state = 'succeeded' AND w.reserve <> '';
COMMENT ON VIEW matchday.reserve_waitlists IS
    'For each reserve, the applicants on matchday.waitlists who are in its category.';
