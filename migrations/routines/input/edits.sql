-- How to tell that a round has not changed since an earlier run froze it, without reading its rows.
--
-- Each statement that changes a table which runs freeze inserts a random number, called a mark, for the round. It does
-- so in the same transaction, so a snapshot sees a mark exactly when it sees the edit, whatever the order of commits.
-- The sum of the marks that a snapshot sees therefore identifies the state of the round's input, called its edition.
-- Writers only insert marks, so they never wait for each other.

-- Inserts a mark. It is a uuid read as a number, which gives 122 random bits. The factor is 2 to the power of 64.
CREATE OR REPLACE FUNCTION matchday_private.mark_edit(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    bits constant bit(128) := ('x' || encode(uuid_send(gen_random_uuid()), 'hex'))::bit(128);
BEGIN
    INSERT INTO matchday_private.edits
    VALUES (named, bits::bit(64)::bigint * 18446744073709551616 + (bits << 64)::bit(64)::bigint);
END $$;

-- Marks the rounds of the old rows of an UPDATE or a DELETE. require_known_rounds marks the rounds of new rows, since
-- it reads those rows anyway.
CREATE OR REPLACE FUNCTION matchday_private.mark_former_rounds()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
BEGIN
    PERFORM matchday_private.mark_edit(round) FROM (SELECT DISTINCT round FROM former) AS edited;
    RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION matchday_private.mark_every_round()
RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM matchday_private.mark_edit('');
    RETURN NULL;
END $$;

DO $$
DECLARE
    frozen regclass;
BEGIN
    FOREACH frozen IN ARRAY matchday_private.frozen_tables() LOOP
        EXECUTE format('
            CREATE OR REPLACE TRIGGER mark_update AFTER UPDATE ON %1$s REFERENCING OLD TABLE AS former
                EXECUTE FUNCTION matchday_private.mark_former_rounds();
            CREATE OR REPLACE TRIGGER mark_delete AFTER DELETE ON %1$s REFERENCING OLD TABLE AS former
                EXECUTE FUNCTION matchday_private.mark_former_rounds();
            CREATE OR REPLACE TRIGGER mark_truncate AFTER TRUNCATE ON %1$s
                EXECUTE FUNCTION matchday_private.mark_every_round();
            -- The triggers above do not fire under session_replication_role = replica, which loading tools set.
            CREATE OR REPLACE TRIGGER mark_as_replica AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                EXECUTE FUNCTION matchday_private.mark_every_round();
            -- Logical replication fires only row triggers. Its worker is recognized by having no current query.
            CREATE OR REPLACE TRIGGER mark_replicated_row AFTER INSERT OR UPDATE OR DELETE ON %1$s
                FOR EACH ROW WHEN (current_query() IS NULL) EXECUTE FUNCTION matchday_private.mark_every_round();
            ALTER TABLE %1$s ENABLE REPLICA TRIGGER mark_as_replica, ENABLE REPLICA TRIGGER mark_replicated_row',
            frozen);
    END LOOP;
END $$;

-- The sum of a round's marks, including those of the round '', which apply to every round.
CREATE OR REPLACE FUNCTION matchday_private.marks_of(named text) RETURNS numeric LANGUAGE sql STABLE
RETURN (SELECT coalesce(sum(mark), 0) FROM matchday_private.edits WHERE round IN (named, ''));

-- Returns a digest that identifies the state of a round's input. Besides the marks, it covers everything that could
-- change rows without leaving a mark, or change the result of checking them: a table that was rewritten or restored, a
-- trigger that was ever disabled, a parent table that was attached and detached again (which leaves a trace in
-- pg_attribute), the limits, and these routines.
--
-- It is NULL while an edit could go unmarked: while a table has a parent, a child or row security, or while any of its
-- seven triggers is missing or not enabled in the right mode.
CREATE OR REPLACE FUNCTION matchday_private.edition(named text) RETURNS TABLE (edition bytea) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN count(*) = 7 * cardinality(matchday_private.frozen_tables())
    THEN matchday_private.digest(concat_ws(' ',
        matchday_private.marks_of(named),
        string_agg(concat_ws(' ', c.relfilenode, t.oid, t.xmin), ' ' ORDER BY t.oid),
        (SELECT sum(xmin::text::bigint) FROM pg_attribute WHERE attrelid = ANY (matchday_private.frozen_tables())),
        (SELECT concat_ws(' ', entries, list_length) FROM matchday_private.settings),
        (SELECT checksum FROM matchday_private.applied_routines))) END
    FROM pg_class c JOIN pg_trigger t ON t.tgrelid = c.oid
    WHERE c.oid = ANY (matchday_private.frozen_tables()) AND NOT relhassubclass AND relpersistence = 'p'
      AND NOT relforcerowsecurity AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)
      AND tgenabled = CASE
          WHEN tgname IN ('mark_as_replica', 'mark_replicated_row') THEN 'R'
          WHEN tgname IN ('known_round_on_insert', 'known_round_on_update',
                          'mark_update', 'mark_delete', 'mark_truncate') THEN 'O' END::"char";
END;

-- Whether this transaction may be in the middle of editing an input table. A statement leaves its mark only when it
-- ends, so a submit called from within it, as by an office's trigger, would see changed rows that have no mark yet.
CREATE OR REPLACE FUNCTION matchday_private.may_be_editing() RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM pg_locks WHERE pid = pg_backend_pid() AND mode NOT IN ('AccessShareLock', 'RowShareLock')
                                      AND relation = ANY (matchday_private.frozen_tables()::oid[]));

-- Replaces a round's marks by their sum, once there are more than 100, so that they stay quick to add up. The edition
-- does not change. It skips locked rows, so it never waits.
CREATE OR REPLACE FUNCTION matchday_private.merge_marks(named text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Under a stricter isolation level, deleting marks that another transaction has merged would raise an error.
    IF current_setting('transaction_isolation') <> 'read committed'
       OR NOT EXISTS (SELECT FROM matchday_private.edits WHERE round = named OFFSET 100) THEN
        RETURN;
    END IF;
    WITH merged AS (
        DELETE FROM matchday_private.edits WHERE ctid = ANY (ARRAY(
            SELECT ctid FROM matchday_private.edits WHERE round = named LIMIT 5000000 FOR UPDATE SKIP LOCKED))
        RETURNING mark
    )
    INSERT INTO matchday_private.edits SELECT named, sum(mark) FROM merged HAVING count(*) > 0;
END $$;

-- Raises an error if an input table was truncated or otherwise rewritten after this transaction's snapshot was taken,
-- because the table would look empty in that snapshot. Call it with the tables locked, or after reading them.
CREATE OR REPLACE FUNCTION matchday_private.require_visible_input() RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    rewritten regclass;
BEGIN
    WITH RECURSIVE tables (oid) AS (
        SELECT unnest(matchday_private.frozen_tables())::oid
        UNION SELECT inhrelid FROM pg_inherits JOIN tables ON inhparent = tables.oid
    )
    SELECT oid INTO rewritten FROM pg_class
    WHERE oid = ANY (ARRAY(TABLE tables)) AND relfilenode <> pg_relation_filenode(oid);
    IF FOUND THEN
        RAISE serialization_failure USING MESSAGE = format(
            '%s was reloaded after this transaction began, and would look empty to it; try again', rewritten);
    END IF;
END $$;
