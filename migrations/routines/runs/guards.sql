-- The triggers that keep stored runs and records from being changed.

-- Only a running attempt may write results. The check takes this lock, and so does finish, so that a second writer's
-- rows cannot commit after the run has ended.
CREATE OR REPLACE FUNCTION matchday_private.lock_attempt(attempt bigint)
RETURNS void LANGUAGE sql
RETURN pg_advisory_xact_lock(hashtextextended('matchday attempt', attempt));

CREATE OR REPLACE FUNCTION matchday_private.require_running_attempt()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    attempt bigint;
BEGIN
    FOR attempt IN SELECT DISTINCT attempt_id FROM written LOOP
        PERFORM matchday_private.lock_attempt(attempt);
        IF current_setting('transaction_isolation') <> 'read committed'
           OR NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt AND state = 'running') THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format(
                'attempt %s is not running, so it cannot store results', attempt);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

-- No role has the right to change these tables. The triggers guard against a mistake by their owner.
DO $$
DECLARE
    stored text;
    refusal constant text := 'a run''s input, result and history never change; '
                             'remove old runs with matchday.purge or matchday.delete_round';
BEGIN
    FOREACH stored IN ARRAY '{results, retained_seats, waits, traces, moves, closures}'::text[] LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER running_attempt AFTER INSERT ON matchday_private.%I
                        REFERENCING NEW TABLE AS written
                        EXECUTE FUNCTION matchday_private.require_running_attempt()', stored);
    END LOOP;
    FOREACH stored IN ARRAY ARRAY[
        'inputs', 'frozen_applicants', 'frozen_programs', 'hold_snapshots', 'hold_changes',
        'rule_sets', 'frozen_rules', 'results', 'retained_seats', 'waits', 'traces', 'moves', 'closures'
    ] LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON matchday_private.%I
                        WHEN (current_setting(''matchday.erasing'', true) IS DISTINCT FROM ''on'')
                        EXECUTE FUNCTION matchday_private.refuse_change(%L)', stored, refusal);
    END LOOP;
    EXECUTE format('CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE ON matchday_private.runs FOR EACH ROW
                    WHEN (OLD.finished_at IS NOT NULL
                          AND current_setting(''matchday.erasing'', true) IS DISTINCT FROM ''on'')
                    EXECUTE FUNCTION matchday_private.refuse_change(%L)', refusal);
END $$;

CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON matchday_private.timeline
WHEN (current_setting('matchday.erasing', true) IS DISTINCT FROM 'on')
EXECUTE FUNCTION matchday_private.refuse_change('the timeline is only ever added to; matchday.delete_round removes it');

CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON matchday_private.corrections
WHEN (current_setting('matchday.erasing', true) IS DISTINCT FROM 'on')
EXECUTE FUNCTION matchday_private.refuse_change('the timeline is only ever added to; matchday.delete_round removes it');

CREATE OR REPLACE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON matchday_private.offers
WHEN (current_setting('matchday.erasing', true) IS DISTINCT FROM 'on')
EXECUTE FUNCTION matchday_private.refuse_change('an offer stays on record; matchday.delete_round removes them all');

CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE ON matchday_private.publications FOR EACH ROW
WHEN (current_setting('matchday.erasing', true) IS DISTINCT FROM 'on')
EXECUTE FUNCTION matchday_private.refuse_change(
    'a publication stays on record; matchday.delete_round removes them all');

CREATE OR REPLACE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON matchday_private.erasures
EXECUTE FUNCTION matchday_private.refuse_change('the record of erasures is only ever added to');

-- TRUNCATE fires no row triggers, so it would leave no record of the erasure, and would orphan the rows that refer to
-- these tables without a foreign key.
DO $$
DECLARE
    guarded text;
BEGIN
    FOREACH guarded IN ARRAY ARRAY[
        'matchday.rounds', 'matchday_private.runs', 'matchday_private.publications', 'matchday_private.offered_runs',
        'matchday_private.schedules', 'matchday_private.automatic_offers', 'matchday_private.official_renames',
        'matchday_private.applicant_states', 'matchday_private.departures', 'matchday_private.edits'
    ] LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER no_truncate BEFORE TRUNCATE ON %s
                        EXECUTE FUNCTION matchday_private.refuse_change(%L)', guarded,
                       guarded || ' cannot be truncated; to remove every round, on the record, run: '
                       'SELECT matchday.delete_round(round) FROM matchday.rounds');
    END LOOP;
END $$;
