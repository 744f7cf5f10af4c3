-- The locks of a round in season.
--
-- An answer takes the round's season lock in shared mode, and locks its applicant's row. A call that can give one
-- applicant a seat also locks the round's row, so that offers get their ids in the order of their commits. A call about
-- the whole round takes the season lock exclusively, and locks the rows of the round and its schedule.
--
-- An office may mix these calls in one transaction, so no fixed order of locks could prevent deadlocks. Instead, a call
-- that meets a locked row releases the locks that it has just taken, waits for that row, and tries again.

-- The key of the season lock. It is an advisory lock because Postgres grants those in the order of the requests, so a
-- stream of answers cannot block offers for ever.
CREATE OR REPLACE FUNCTION matchday_private.season_key(named text) RETURNS bigint LANGUAGE sql IMMUTABLE
RETURN hashtextextended(('matchday season ' || named) COLLATE "C", 0);

CREATE OR REPLACE FUNCTION matchday_private.lock_season(named text) RETURNS void LANGUAGE sql
RETURN pg_advisory_xact_lock(matchday_private.season_key(named));

CREATE OR REPLACE FUNCTION matchday_private.lock_row(named text, person text, which text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    CASE which
    WHEN 'applicant' THEN
        PERFORM matchday_private.require_applicant(named, person);
        INSERT INTO matchday_private.applicant_states (round, applicant) VALUES (named, person) ON CONFLICT DO NOTHING;
        PERFORM FROM matchday_private.applicant_states WHERE (round, applicant) = (named, person) FOR UPDATE;
    WHEN 'round' THEN
        -- Update the row, and do not just lock it, so that a transaction with an older snapshot fails instead of
        -- missing this change.
        UPDATE matchday.rounds SET seed = seed WHERE round = named;
        IF NOT FOUND THEN
            RAISE no_data_found USING MESSAGE = matchday_private.unknown_round_message(named);
        END IF;
    WHEN 'round, to delete it' THEN
        PERFORM FROM matchday.rounds WHERE round = named FOR UPDATE;
    WHEN 'schedule' THEN
        PERFORM FROM matchday_private.schedules WHERE round = named FOR UPDATE;
    END CASE;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.try_lock_row(named text, person text, which text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET lock_timeout = '50ms' AS $$
BEGIN
    PERFORM matchday_private.lock_row(named, person, which);
END $$;

-- Takes the season lock and locks the rows that wanted_rows names, all or none. The season lock is shared if those rows
-- include an applicant's, and exclusive otherwise.
CREATE OR REPLACE FUNCTION matchday_private.take_locks(named text, person text, wanted_rows text[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    busy text;
    tried_at timestamptz;
BEGIN
    LOOP
        busy := NULL;
        BEGIN
            IF 'applicant' = ANY (wanted_rows) THEN
                PERFORM pg_advisory_xact_lock_shared(matchday_private.season_key(named));
            ELSE
                PERFORM matchday_private.lock_season(named);
            END IF;
            FOREACH busy IN ARRAY wanted_rows LOOP
                tried_at := clock_timestamp();
                PERFORM matchday_private.try_lock_row(named, person, busy);
            END LOOP;
            RETURN;
        EXCEPTION
            WHEN lock_not_available THEN
                IF busy IS NULL THEN
                    RAISE; -- the caller's own lock_timeout
                END IF;
            -- If try_lock_row's timeout fires between two waits, Postgres reports it as a cancellation by the user.
            WHEN query_canceled THEN
                IF busy IS NULL OR clock_timestamp() - tried_at < '50ms' THEN
                    RAISE;
                END IF;
        END;
        BEGIN
            PERFORM matchday_private.lock_row(named, person, busy);
            RAISE SQLSTATE 'MD001'; -- the row is free, and only a rollback releases its lock again
        EXCEPTION WHEN SQLSTATE 'MD001' THEN
            NULL;
        END;
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.lock_round(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.take_locks(named, NULL, '{round, schedule}');
END $$;
