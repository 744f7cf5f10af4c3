-- Who may do what. Every migrate runs this file.
--
-- It revokes nothing from any role but PUBLIC, and in the schema matchday it names each of our objects. So an office's
-- own grants, and any objects that it has put beside ours, stay as they are.

REVOKE ALL ON SCHEMA matchday_private, matchday_river FROM PUBLIC;
REVOKE ALL ON ALL TABLES IN SCHEMA matchday_private, matchday_river FROM PUBLIC;
REVOKE ALL ON ALL FUNCTIONS IN SCHEMA matchday_private, matchday_river FROM PUBLIC;
GRANT USAGE ON SCHEMA matchday
    TO matchday_reader, matchday_auditor, matchday_officer, matchday_worker, matchday_portal;
GRANT USAGE ON SCHEMA matchday_private TO matchday_auditor, matchday_officer, matchday_worker;

-- Auditors and officers read every public table and view.
DO $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN
        SELECT 'matchday.' || name FROM matchday.input_tables
        UNION ALL SELECT 'matchday.run_' || name FROM matchday.input_tables WHERE is_shown
        UNION ALL SELECT 'matchday.' || unnest('{
            rounds, input_tables, methods, limits, runs, workers, schedules, publications, erasures, run_holds,
            assignments, published_assignments, choice_profile, cutoffs, waitlists, reserve_cutoffs, reserve_waitlists,
            rejections, proposals, events, moves, offers, timeline, current_places, current_holders, current_seats,
            current_reserves, current_waitlists, current_reserve_waitlists,
            priorities, allocations, split_twins, cap_cutoffs, current_caps, closures}'::text[])
    LOOP
        -- A relation that auditors cannot read yet is new. Any grant to PUBLIC on it comes from the owner's default
        -- privileges, and not from a decision by the office.
        IF NOT EXISTS (
            SELECT FROM pg_class, aclexplode(relacl) WHERE oid = relation AND grantee = 'matchday_auditor'::regrole
        ) THEN
            EXECUTE format('REVOKE ALL ON %s FROM PUBLIC', relation);
        END IF;
        EXECUTE format('GRANT SELECT ON %s TO matchday_auditor, matchday_officer', relation);
    END LOOP;
END $$;

-- Who may call each public function, besides its owner. Postgres would let everyone.
DO $$
DECLARE
    auditors constant text := 'matchday_auditor, matchday_officer';
    officers constant text := 'matchday_officer';
    signature text;
    callers text;
BEGIN
    FOR signature, callers IN VALUES
        ('check_round(text)', auditors),
        ('check_run(bigint)', auditors),
        ('wait(bigint, interval)', auditors),
        ('explain(bigint, text)', auditors),
        ('outcomes(bigint, boolean)', auditors),
        ('verify(bigint)', auditors),
        ('compare(bigint, bigint)', auditors),
        ('preview_offers(bigint)', auditors),
        ('check_offers(bigint)', auditors),
        ('compare_input(bigint, bigint)', auditors),
        ('undoable_event(text, text)', auditors),
        ('submit(text, text, text, integer, bigint, boolean)', officers),
        ('cancel(bigint)', officers),
        ('publish(bigint)', officers),
        ('copy_round(bigint, text)', officers),
        ('schedule(text, time, text, integer[], date, text, text, integer, bigint, boolean)', officers),
        ('unschedule(text)', officers),
        ('make_offers(bigint, timestamptz)', officers),
        ('offer_by_hand(text, text, text, text)', officers),
        ('offer_automatically(text, interval, boolean)', officers),
        ('extend_offer(text, text, timestamptz, text)', officers),
        ('reinstate(text, text, text)', officers),
        ('rescind(text, text, text)', officers),
        ('undo(text, text, text, text, boolean)', officers),
        ('reopen_offers(bigint, timestamptz, text, text)', officers),
        ('recall_offers(bigint, text)', officers),
        ('close_program(text, text, text)', officers),
        ('rename_applicant(text, text, text, text)', officers),
        ('rename_program(text, text, text, text)', officers),
        ('leave_list(text, text, text, text)', officers || ', matchday_portal'),
        ('respond(text, text, text, text, text)', officers || ', matchday_portal'),
        ('withdraw(text, text, text)', officers || ', matchday_portal'),
        ('standing(text, text)', auditors || ', matchday_portal'),
        ('purge(interval)', NULL),
        ('delete_round(text)', NULL)
    LOOP
        EXECUTE format('REVOKE ALL ON FUNCTION matchday.%s FROM PUBLIC', signature);
        IF callers IS NOT NULL THEN
            EXECUTE format('GRANT EXECUTE ON FUNCTION matchday.%s TO %s', signature, callers);
        END IF;
    END LOOP;
END $$;

-- A reader sees published results.
GRANT SELECT ON matchday.published_assignments, matchday.publications TO matchday_reader;

-- Auditors and officers can read the private tables too. The command line calls the two functions directly, with its
-- user's own rights.
GRANT SELECT ON ALL TABLES IN SCHEMA matchday_private TO matchday_auditor, matchday_officer;
GRANT EXECUTE ON FUNCTION matchday_private.find_run, matchday_private.find_succeeded_run
    TO matchday_auditor, matchday_officer;

-- Officers edit the input tables, and workers read what runs froze of the rules.
DO $$
DECLARE
    input matchday.input_tables;
BEGIN
    FOR input IN TABLE matchday.input_tables LOOP
        EXECUTE format('GRANT INSERT, UPDATE, DELETE ON matchday.%I TO matchday_officer', input.name);
        IF input.kind = 'rule' THEN
            EXECUTE format('GRANT SELECT ON matchday_private.frozen_%s TO matchday_worker', input.name);
        END IF;
    END LOOP;
END $$;
GRANT INSERT, UPDATE, DELETE ON matchday.rounds TO matchday_officer;
-- The constraints of those tables call these functions.
GRANT EXECUTE ON FUNCTION matchday_private.is_name, matchday_private.is_finite, matchday_private.refuse_row
    TO matchday_officer;

-- A worker reads frozen input, and adds the results of its running attempts.
GRANT SELECT ON matchday.runs, matchday.workers, matchday.schedules,
    matchday_private.applied_migrations, matchday_private.applied_routines, matchday_private.settings,
    matchday_private.runs, matchday_private.inputs, matchday_private.frozen_applicants,
    matchday_private.frozen_programs, matchday_private.frozen_holds, matchday_private.frozen_values,
    matchday_private.frozen_earlier_closures, matchday_private.offer_counts TO matchday_worker;
GRANT INSERT ON matchday_private.results, matchday_private.waits, matchday_private.traces, matchday_private.moves,
    matchday_private.retained_seats, matchday_private.closures TO matchday_worker;
GRANT EXECUTE ON FUNCTION matchday_private.claim, matchday_private.set_phase, matchday_private.finish,
    matchday_private.abandon, matchday_private.heartbeat, matchday_private.sign_off, matchday_private.recover_runs,
    matchday_private.enqueue_due_schedules, matchday_private.fire_schedule, matchday_private.record_expiries,
    matchday_private.enqueue_due_offers, matchday_private.decide_offers, matchday_private.schedule_failed
    TO matchday_worker;
GRANT USAGE ON SCHEMA matchday_river TO matchday_worker;
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA matchday_river TO matchday_worker;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA matchday_river TO matchday_worker;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA matchday_river TO matchday_worker;
