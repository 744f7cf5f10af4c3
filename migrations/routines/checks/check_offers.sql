-- What to look at before a run's offers go out. Most checks compare the run with the one that was last offered, which
-- is the argument offered.

-- The input tables that look half loaded, because they have lost at least a tenth of their rows. A table about
-- applicants, other than the two tables of ranks, may be so small that one family is a tenth of it. Such a table must
-- also have lost ten rows, or all of them. An office reopens a closed program by deleting its minimum, so those
-- deletions do not count.
CREATE OR REPLACE FUNCTION matchday_private.rows_lost(offered matchday_private.runs, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'rows_lost', NULL, NULL,
           format('matchday.%s had %s rows in run %s, which was offered, and only %s in run %s',
                  name, had, offered.run_id, has, run.run_id)
    FROM matchday.input_tables,
         LATERAL (SELECT (offered.row_counts ->> name)::bigint, (run.row_counts ->> name)::bigint) AS rows (had, has),
         LATERAL (SELECT CASE name WHEN 'minimum_intakes' THEN (
             (SELECT count(*) FROM matchday.closures WHERE run_id = offered.run_id)
             - (SELECT count(*) FROM matchday_private.frozen_earlier_closures WHERE rule_set_id = run.rule_set_id)
         ) ELSE 0 END) AS deleted (to_open)
    WHERE name <> 'rank_details' AND had > 0 AND 10 * (has + to_open) <= 9 * had
      AND (has = 0 OR had - has >= 10 OR 'rank' = ANY (columns) OR 'applicant' <> ALL (columns));
END;

-- Capacities, reserves and caps whose seats have more than doubled, and grown by at least ten.
CREATE OR REPLACE FUNCTION matchday_private.seats_leapt(offered matchday_private.runs, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'seats_leapt', NULL, key ->> 'program',
           format('matchday.%s had %s seats for %s in run %s, which was offered, and %s in run %s', t.name, had,
                  (SELECT string_agg(quote_literal(value), ' and ') FROM jsonb_each_text(key)),
                  offered.run_id, has, run.run_id)
    FROM (SELECT t, t.name, field FROM matchday.input_tables t, unnest(t.columns) AS field
          WHERE field IN ('capacity', 'seats') AND offered.run_id IS NOT NULL OFFSET 0) AS t,
         matchday_private.differing_rows(offered, run, t.t),
         LATERAL (SELECT (row_a ->> field)::bigint, (row_b ->> field)::bigint) AS seats (had, has)
    WHERE has > 2 * had AND has - had >= 10;
END;

CREATE OR REPLACE FUNCTION matchday_private.is_edited_since(run matchday_private.runs) RETURNS boolean
LANGUAGE sql STABLE
RETURN run.marks <> matchday_private.marks_of(run.round);

-- Holders and held programs that are missing from the input, either as the run froze it or as it has been edited since.
-- Those that were already missing from the offered run are not reported again.
CREATE OR REPLACE FUNCTION matchday_private.holders_missing(offered matchday_private.runs, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH seats AS MATERIALIZED (
        SELECT applicant, program, applicant IN (SELECT unnest(run.absent)) OR is_edited AND NOT EXISTS (
                   SELECT FROM matchday.applicant_preferences a WHERE (a.round, a.applicant) = (s.round, s.applicant)
                   UNION ALL SELECT FROM matchday.applicants a WHERE (a.round, a.applicant) = (s.round, s.applicant)
               ) AS is_absent
        FROM matchday_private.is_edited_since(run) AS is_edited, matchday_private.taken_seats s
        WHERE round = run.round AND is_promised
          AND (SELECT matchday_private.is_edited_since(run) OR run.absent || run.absent_programs <> '{}')
    )
    SELECT 'holder_missing', applicant, program,
           format('%L holds a seat at %L, and has left the input; load their rows again, or call matchday.withdraw or '
                  'matchday.rename_applicant', applicant, program)
    FROM seats
    WHERE is_absent AND applicant NOT IN (SELECT unnest(offered.absent)) AND NOT EXISTS (
        SELECT FROM matchday.guaranteed_seats g WHERE (g.round, g.applicant) = (run.round, seats.applicant) OFFSET 0)
    UNION ALL
    SELECT 'holder_missing', NULL, program,
           format('seats are held at %L, which has left matchday.programs; put it back, or call '
                  'matchday.rename_program or matchday.close_program', program)
    FROM (SELECT DISTINCT program FROM seats) AS held
    WHERE program NOT IN (SELECT unnest(offered.absent_programs))
      AND (program = ANY (run.absent_programs) OR NOT EXISTS (
        SELECT FROM matchday.programs p WHERE (p.round, p.program) = (run.round, held.program) OFFSET 0));
END;

-- Deadlines at which at least ten offers, and more than four fifths of those due, expired. Deadlines from before the
-- offered run was submitted are left out, because that run has already given their seats away.
CREATE OR REPLACE FUNCTION matchday_private.mass_expiries(offered matchday_private.runs, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'mass_expiry', NULL, NULL,
           format('%s of the %s offers that were due on %s expired unanswered; if that deadline was wrong, call '
                  'matchday.reopen_offers for run %s', expired, offers,
                  matchday_private.plain_time(run.round, respond_by), coalesce(run_id::text, 'NULL'))
    FROM (SELECT respond_by, count(*) AS offers, count(*) FILTER (WHERE state = 'expired') AS expired,
                 min(run_id) AS run_id
          FROM matchday_private.live_offers
          WHERE round = run.round AND respond_by > offered.submitted_at AND respond_by < now()
            AND state NOT IN ('recalled', 'undone', 'replaced')
          GROUP BY respond_by) AS deadlines
    WHERE expired >= 10 AND 5 * expired > 4 * offers;
END;

-- Applicants who still wait although they are tied with a newcomer, and ahead of that newcomer in the draw that
-- families were told. A stable result cannot pass over anyone else.
CREATE OR REPLACE FUNCTION matchday_private.passed_over(offered matchday_private.runs, run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH claims AS (
        SELECT applicant, program, CASE WHEN step < matchday_private.leftover_step() THEN reserve ELSE '' END AS pool,
               program_rank AS rank, lottery_position, true AS is_placed
        FROM matchday_private.results WHERE attempt_id = run.attempt_id AND program IS NOT NULL AND kept IS NULL
        UNION ALL
        SELECT applicant, program, reserve, rank, lottery_position, false
        FROM matchday_private.waitlists WHERE attempt_id = run.attempt_id
    ), drawn AS (
        SELECT *, max(told) FILTER (WHERE is_placed) OVER (PARTITION BY program, pool, rank) AS last_placed
        FROM claims, LATERAL (SELECT CASE WHEN run.seed <> offered.seed THEN (
            SELECT lottery_position FROM matchday_private.official_places p
            WHERE (p.round, p.applicant) = (run.round, claims.applicant)) ELSE lottery_position END) AS draw (told)
        WHERE (SELECT matchday_private.has_offers(run.round) AND NOT EXISTS (
                          SELECT FROM matchday_private.official_runs WHERE (round, run_id) = (run.round, run.run_id))
                      AND (NOT matchday_private.follows_draw(run.method) OR run.seed <> offered.seed))
    )
    SELECT DISTINCT 'passes_over', applicant, program,
           format('run %s (%s) gives a seat at %L to someone who is behind %L on its waiting list; the method waitlist '
                  'with the round''s own seed keeps the lists'' order', run.run_id, run.method, program, applicant)
    FROM drawn WHERE NOT is_placed AND told < last_placed;
END;

-- Programs without holders where the run would offer fewer seats than the minimum, because an applicant has left or the
-- minimum has changed since the run was frozen.
CREATE OR REPLACE FUNCTION matchday_private.below_minimums(run matchday_private.runs)
RETURNS SETOF matchday_private.finding LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT 'below_minimum', NULL, program,
           format('run %s would offer %s seats at %L, which runs only with %s or more; submit the round again',
                  run.run_id, offered, program, minimum)
    FROM (SELECT program, count(*) FILTER (WHERE is_offered) AS offered,
                 (SELECT minimum FROM matchday.minimum_intakes m WHERE (m.round, m.program) = (run.round, seat.program))
          FROM matchday_private.offer_verdicts(run),
               LATERAL (VALUES (CASE verdict WHEN 'offer' THEN place END, true), (held, false), (retained, false))
                   AS seat (program, is_offered)
          WHERE EXISTS (SELECT FROM matchday.minimum_intakes WHERE round = run.round)
          GROUP BY program HAVING bool_and(is_offered)) AS by_program
    WHERE offered < minimum;
END;

CREATE OR REPLACE FUNCTION matchday.check_offers(run_id bigint)
RETURNS TABLE (problem text, applicant text, program text, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB'
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_column
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    offered matchday_private.runs;
BEGIN
    PERFORM matchday_private.require_grants();
    SELECT r.* INTO offered FROM matchday_private.official_runs o JOIN matchday_private.runs r USING (run_id)
    WHERE o.round = run.round AND o.made_offers;
    RETURN QUERY
    SELECT 'stale_run', NULL, NULL, format('run %s is out of date: %s', run.run_id, why) FROM concat_ws(', and ',
        CASE WHEN matchday_private.is_edited_since(run) THEN 'the round has been edited since it was submitted' END,
        (SELECT 'the later run ' || max(run_id) || ' has succeeded' FROM matchday_private.runs
         WHERE round = run.round AND run_id > run.run_id AND state = 'succeeded'),
        matchday_private.overtaking_correction(run)) AS why
    WHERE why <> '';
    RETURN QUERY
    SELECT * FROM (SELECT * FROM matchday_private.rows_lost(offered, run)
                   UNION ALL SELECT * FROM matchday_private.seats_leapt(offered, run)
                   UNION ALL SELECT * FROM matchday_private.holders_missing(offered, run)
                   UNION ALL SELECT * FROM matchday_private.mass_expiries(offered, run)
                   UNION ALL SELECT * FROM matchday_private.below_minimums(run)
                   UNION ALL SELECT * FROM matchday_private.passed_over(offered, run)) AS f
    ORDER BY problem, applicant COLLATE "C", program COLLATE "C", message COLLATE "C";
END $$;
COMMENT ON FUNCTION matchday.check_offers(bigint) IS
    'What to look at before a run''s offers go out: stale_run, rows_lost, seats_leapt, holder_missing, mass_expiry, '
    'below_minimum or passes_over. make_offers warns of each. All but stale_run withhold automatic offers.';
