-- Why an applicant did or did not get each choice.

CREATE OR REPLACE FUNCTION matchday.explain(run_id bigint, applicant text)
RETURNS TABLE (program text, applicant_rank numeric, program_rank numeric, cutoff numeric, outcome text, reason text)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off
SET enable_seqscan = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_succeeded_run(run_id);
    own matchday_private.results;
    choice record;
BEGIN
    SELECT * INTO own
    FROM matchday_private.results r WHERE (r.attempt_id, r.applicant) = (run.attempt_id, explain.applicant);
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format(
            'applicant %L is not in run %s; names are matched exactly, and matchday.run_applicants lists them',
            applicant, run_id);
    END IF;
    FOR choice IN
        SELECT entry.*, i.capacity, i.cutoff, i.ranks[array_position(i.applicants, own.applicant)] AS program_rank
        FROM matchday_private.frozen_applicants a, unnest(a.programs, a.ranks) AS entry (program, rank),
             LATERAL (SELECT * FROM matchday_private.intakes i
                      WHERE (i.run_id, i.program) = (run.run_id, entry.program) OFFSET 0) AS i
        WHERE (a.input_id, a.applicant) = (run.input_id, own.applicant)
        ORDER BY entry.rank, entry.program
    LOOP
        program := choice.program;
        applicant_rank := choice.rank;
        program_rank := choice.program_rank;
        cutoff := choice.cutoff;
        outcome := CASE
            WHEN program = own.program THEN 'placed'
            WHEN own.applicant_rank <= applicant_rank THEN 'placed_elsewhere'
            WHEN choice.capacity = 0 THEN 'no_seats'
            WHEN program_rank IS NULL THEN 'not_ranked'
            WHEN program_rank > cutoff THEN 'below_cutoff'
            WHEN program_rank = cutoff THEN 'lost_tie'
        END;
        IF outcome IS NULL THEN
            RAISE data_corrupted USING MESSAGE = format(
                'run %s is not stable: %L should have had a seat at %L; see matchday.verify',
                run_id, applicant, program);
        END IF;
        reason := CASE outcome
            WHEN 'placed' THEN format('%s has a place at %s.', applicant, program)
            WHEN 'placed_elsewhere' THEN format(
                '%s has a place at %s, which the application ranked %s %s.', applicant, own.program,
                CASE WHEN own.applicant_rank < applicant_rank THEN 'above' ELSE 'equally with' END, program)
            WHEN 'no_seats' THEN format('%s had no seats in this round.', program)
            WHEN 'not_ranked' THEN format(
                '%s did not rank %s, and can admit only applicants whom it has ranked.', program, applicant)
            WHEN 'below_cutoff' THEN format(
                '%s filled every seat with applicants it ranked %s or better. '
                'It ranked %s at %s, and a lower number comes first.', program, cutoff, applicant, program_rank)
            ELSE format(
                '%s filled every seat with applicants it ranked %s or better. It also ranked %s at %s, '
                'but more applicants shared that rank than there were seats left. ',
                program, cutoff, applicant, program_rank
            ) || CASE run.method
                WHEN 'lottery' THEN format(
                    'The lottery decided among them: %s had position %s, and the last one admitted had position %s.',
                    applicant, own.lottery_position,
                    (SELECT max(r.lottery_position) FROM matchday_private.results r
                     WHERE (r.attempt_id, r.program, r.program_rank) = (run.attempt_id, choice.program, choice.cutoff)))
                ELSE 'The matching method chose among them. It aims to place as many applicants as it can, '
                     'and so takes their other choices into account.'
            END
        END;
        RETURN NEXT;
    END LOOP;
    IF NOT FOUND THEN
        RAISE NOTICE 'applicant % listed no program, and so has no place', quote_literal(applicant);
    END IF;
END $$;
COMMENT ON FUNCTION matchday.explain(bigint, text) IS
    'One row for each of an applicant''s choices, with a reason fit to send to a family. Outcomes: placed, '
    'placed_elsewhere, no_seats, not_ranked, below_cutoff, lost_tie.';
