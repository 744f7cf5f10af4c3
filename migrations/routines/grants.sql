-- Who may do what. Every migration ends with this file.
--
-- It takes nothing from any role but PUBLIC, and in the schema matchday it names each of our objects,
-- so an office's own grants, and any objects that it has put beside ours, stay as they are.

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
    FOR relation IN SELECT 'matchday.' || unnest('{
        rounds, programs, applicants, applicant_preferences, program_preferences, guaranteed_seats, limits,
        rank_units, run_rank_units, applicant_details,
        reserves, applicant_categories, guaranteed_reserves, run_reserves, run_applicant_categories,
        reserve_cutoffs, reserve_waitlists, current_reserves, current_reserve_waitlists,
        runs, workers, schedules, publications, published_assignments, erasures,
        run_programs, run_applicants, run_applicant_preferences, run_program_preferences,
        run_guaranteed_seats, run_holds, offers, current_places, current_waitlists, current_seats, timeline,
        assignments, choice_profile, cutoffs, waitlists, rejections, proposals, events, moves}'::text[])
    LOOP
        -- What PUBLIC has on a relation that is new here comes from the owner's defaults, not from a decision.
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
        ('verify(bigint)', auditors),
        ('compare(bigint, bigint)', auditors),
        ('preview_offers(bigint)', auditors),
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

-- An auditor reads down to the stored rows. The command line calls these functions with the caller's own rights.
GRANT SELECT ON ALL TABLES IN SCHEMA matchday_private TO matchday_auditor, matchday_officer;
GRANT EXECUTE ON FUNCTION matchday_private.find_run, matchday_private.find_succeeded_run
    TO matchday_auditor, matchday_officer;

-- An officer edits rounds, whose constraints call these functions.
GRANT INSERT, UPDATE, DELETE ON matchday.rounds, matchday.programs, matchday.applicants,
    matchday.applicant_preferences, matchday.program_preferences, matchday.guaranteed_seats,
    matchday.rank_units, matchday.applicant_details,
    matchday.reserves, matchday.applicant_categories, matchday.guaranteed_reserves TO matchday_officer;
GRANT EXECUTE ON FUNCTION matchday_private.is_name, matchday_private.is_finite, matchday_private.refuse_row
    TO matchday_officer;

-- A worker reads frozen input, and adds the results of its running attempts.
GRANT SELECT ON matchday.runs, matchday.workers, matchday.schedules,
    matchday_private.applied_migrations, matchday_private.applied_routines, matchday_private.settings,
    matchday_private.runs, matchday_private.inputs, matchday_private.frozen_applicants,
    matchday_private.frozen_programs, matchday_private.frozen_holds, matchday_private.frozen_reserves,
    matchday_private.frozen_categories, matchday_private.offer_counts TO matchday_worker;
GRANT INSERT ON matchday_private.results, matchday_private.waits, matchday_private.traces, matchday_private.moves
    TO matchday_worker;
GRANT EXECUTE ON FUNCTION matchday_private.claim, matchday_private.set_phase, matchday_private.finish,
    matchday_private.abandon, matchday_private.heartbeat, matchday_private.sign_off, matchday_private.recover_runs,
    matchday_private.enqueue_due_schedules, matchday_private.fire_schedule, matchday_private.record_expiries,
    matchday_private.enqueue_due_offers, matchday_private.decide_offers, matchday_private.schedule_failed
    TO matchday_worker;
GRANT USAGE ON SCHEMA matchday_river TO matchday_worker;
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA matchday_river TO matchday_worker;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA matchday_river TO matchday_worker;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA matchday_river TO matchday_worker;
