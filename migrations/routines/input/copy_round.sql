-- Copying a run's frozen input into a new round, for corrections and what-ifs.

CREATE OR REPLACE FUNCTION matchday.copy_round(run_id bigint, new_round text)
RETURNS text LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(run_id);
    copied matchday.input_tables;
BEGIN
    PERFORM matchday_private.require_grants();
    -- Lock the run, so that a purge cannot remove it or its frozen input during the copy.
    PERFORM FROM matchday_private.runs r WHERE r.run_id = run.run_id AND input_id IS NOT NULL FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'run %s has no frozen input, because its round failed its checks; copy another run', run_id);
    END IF;
    INSERT INTO matchday.rounds VALUES (new_round, run.seed) ON CONFLICT DO NOTHING;
    IF NOT FOUND THEN
        RAISE unique_violation USING MESSAGE = format('round %L already exists; give the copy a new name', new_round);
    END IF;
    INSERT INTO matchday.programs
    SELECT new_round, program, capacity FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    INSERT INTO matchday.guaranteed_seats
    SELECT new_round, applicant, held FROM matchday_private.holds_of(run.snapshot_id)
    WHERE held IS NOT NULL;
    INSERT INTO matchday.guaranteed_reserves
    SELECT new_round, applicant, reserve FROM matchday_private.holds_of(run.snapshot_id)
    WHERE held IS NOT NULL AND (SELECT matchday_private.has_rule(run, 'reserves'));
    FOR copied IN SELECT * FROM matchday.input_tables WHERE kind IN ('rule', 'wording') LOOP
        EXECUTE format('INSERT INTO matchday.%I (round, %s) SELECT $1, %2$s FROM matchday.run_%1$s WHERE run_id = $2',
                       copied.name, array_to_string(copied.columns, ', ')) USING new_round, run.run_id;
    END LOOP;
    INSERT INTO matchday.closed_programs
    SELECT new_round, program FROM matchday_private.frozen_earlier_closures WHERE rule_set_id = run.rule_set_id
    ON CONFLICT DO NOTHING;
    -- Choices that were given up are left out.
    INSERT INTO matchday.applicant_preferences
    SELECT new_round, applicant, program, rank
    FROM (SELECT applicant, held, accepted OR withdrawn AS has_left, given_up,
                 unnest(programs) AS program, unnest(ranks) AS rank
          FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
          FULL JOIN matchday_private.holds_of(run.snapshot_id) AS holds
              USING (applicant)) AS entry
    WHERE program = held OR (has_left OR program = ANY (given_up)) IS NOT TRUE;
    IF EXISTS (SELECT FROM matchday_private.frozen_applicants
               WHERE input_id = run.input_id AND lottery_number IS NOT NULL) THEN
        INSERT INTO matchday.applicants
        SELECT new_round, applicant, lottery_number FROM matchday_private.frozen_applicants
        WHERE input_id = run.input_id AND lottery_number IS NOT NULL;
    ELSE
        INSERT INTO matchday.applicants (round, applicant)
        SELECT new_round, applicant FROM (
            SELECT applicant FROM matchday_private.frozen_applicants WHERE input_id = run.input_id
            EXCEPT SELECT applicant FROM matchday.applicant_preferences WHERE round = new_round COLLATE "C"
        ) AS without_choices;
    END IF;
    INSERT INTO matchday.program_preferences
    SELECT new_round, program, unnest(applicants), unnest(ranks)
    FROM matchday_private.frozen_programs WHERE input_id = run.input_id;
    RETURN new_round;
END $$;
COMMENT ON FUNCTION matchday.copy_round(bigint, text) IS
    'Makes a new, editable round from a run''s frozen input and seed, for corrections and what-ifs. Held seats become '
    'guaranteed seats, and choices that were given up are left out. Returns its name.';
