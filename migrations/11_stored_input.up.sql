-- How a round's input is stored: the rules and holds that a run freezes, what a run records about its input, and the
-- plan by which the input was imported.

-- A rule set is the frozen rows of every table of rules, of which reserves are only one.
ALTER TABLE matchday_private.reserve_sets RENAME TO rule_sets;
ALTER TABLE matchday_private.rule_sets RENAME reserve_set_id TO rule_set_id;
ALTER TABLE matchday_private.rule_sets RENAME reserves_hash TO rules_hash;
ALTER TABLE matchday_private.runs RENAME reserve_set_id TO rule_set_id;
ALTER TABLE matchday_private.runs RENAME CONSTRAINT runs_reserve_set_id_fkey TO runs_rule_set_id_fkey;
ALTER INDEX matchday_private.reserve_sets_pkey RENAME TO rule_sets_pkey;
ALTER INDEX matchday_private.reserve_sets_round_reserves_hash_key RENAME TO rule_sets_round_rules_hash_key;
ALTER INDEX matchday_private.runs_reserve_set_id_idx RENAME TO runs_rule_set_id_idx;
ALTER SEQUENCE matchday_private.reserve_sets_reserve_set_id_seq RENAME TO rule_sets_rule_set_id_seq;
DROP FUNCTION IF EXISTS matchday_private.frozen_rows; -- it depends on the column that is dropped next
ALTER TABLE matchday_private.rule_sets DROP categories;

-- The rows of each rule set. Read them through the view frozen_<table>, which gives the columns their names and types.
CREATE TABLE matchday_private.frozen_rules (
    rule_set_id bigint NOT NULL,
    table_name  text COLLATE "C" NOT NULL,
    fields      text[] COLLATE "C" NOT NULL, -- the columns after round, as text, with '' for NULL
    key         text COLLATE "C" GENERATED ALWAYS AS (nullif(fields[1], '')) STORED
);
CREATE INDEX ON matchday_private.frozen_rules (rule_set_id, table_name, key);
ALTER TABLE matchday_private.frozen_rules
    REPLICA IDENTITY FULL, -- it has no primary key
    ALTER fields SET STATISTICS 0, ALTER key SET STATISTICS 0; -- statistics would quote names

INSERT INTO matchday_private.frozen_rules
SELECT reserve_set_id, 'reserves', ARRAY[program, category, seats::text, exclusive::text, on_top::text, position::text]
FROM matchday_private.frozen_reserves
UNION ALL
SELECT reserve_set_id, 'applicant_categories', ARRAY[applicant, category, program]
FROM matchday_private.frozen_categories;

-- Public views still depend on these two tables. routines/retired.sql drops them after those views are replaced.
ALTER TABLE matchday_private.frozen_reserves RENAME TO retired_reserves;
ALTER TABLE matchday_private.frozen_categories RENAME TO retired_categories;

-- A hold snapshot is the holds and answers that a run froze.
ALTER TABLE matchday_private.seasons RENAME TO hold_snapshots;
ALTER TABLE matchday_private.hold_snapshots RENAME season_hash TO holds_hash;
ALTER TABLE matchday_private.runs RENAME CONSTRAINT runs_season_id_fkey TO runs_snapshot_id_fkey;
ALTER INDEX matchday_private.seasons_pkey RENAME TO hold_snapshots_pkey;
ALTER INDEX matchday_private.seasons_round_season_hash_key RENAME TO hold_snapshots_round_holds_hash_key;
ALTER INDEX matchday_private.runs_season_id_idx RENAME TO runs_snapshot_id_idx;
ALTER SEQUENCE matchday_private.seasons_season_id_seq RENAME TO hold_snapshots_snapshot_id_seq;
-- The loop covers the views of schema 10 too, because CREATE OR REPLACE VIEW cannot rename a column.
DO $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN SELECT c.oid FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
                    WHERE relnamespace = 'matchday_private'::regnamespace AND relkind IN ('r', 'v')
                      AND attname = 'season_id'
    LOOP
        EXECUTE format('ALTER TABLE %s RENAME season_id TO snapshot_id', relation);
    END LOOP;
END $$;

-- What a run saw when it was frozen, for check_offers. These are NULL in the runs of earlier releases.
ALTER TABLE matchday_private.runs
    ADD row_counts      jsonb,   -- the number of rows in each input table, which shows up a half-loaded round
    ADD marks           numeric, -- the sum of the round's edit marks
    ADD absent_programs text[] COLLATE "C"; -- programs with a held seat that were missing from matchday.programs

-- Runs that have been offered get their row counts from their frozen input.
DO $$
BEGIN
    SET LOCAL matchday.erasing = on;
    SET LOCAL jit = off;
    UPDATE matchday_private.runs r SET row_counts = (
        SELECT jsonb_object_agg(name, rows) FROM (
            SELECT 'programs', programs FROM matchday_private.inputs WHERE input_id = r.input_id
            UNION ALL SELECT 'applicant_preferences', entries FROM matchday_private.inputs WHERE input_id = r.input_id
            UNION ALL SELECT 'program_preferences', sum(cardinality(ranks)) FROM matchday_private.frozen_programs
                      WHERE input_id = r.input_id
            UNION ALL SELECT 'applicants', count(lottery_number) FROM matchday_private.frozen_applicants
                      WHERE input_id = r.input_id
            UNION ALL SELECT 'guaranteed_seats', count(guaranteed) FROM matchday_private.hold_changes
                      WHERE snapshot_id = r.snapshot_id
            UNION ALL SELECT table_name, count(*) FROM matchday_private.frozen_rules
                      WHERE rule_set_id = r.rule_set_id GROUP BY table_name) AS counted (name, rows))
    WHERE run_id IN (SELECT run_id FROM matchday_private.offered_runs);
    SET LOCAL matchday.erasing = off;
END $$;

CREATE TABLE matchday.import_plans (
    round text COLLATE "C" CONSTRAINT one_plan_for_each_round PRIMARY KEY,
    plan  text NOT NULL
);
ALTER TABLE matchday.import_plans ALTER plan SET STATISTICS 0;
COMMENT ON TABLE matchday.import_plans IS
    'Optional: the plan of the round''s last upload, which the console suggests for the next one. No run reads it.';

INSERT INTO matchday_private.applied_migrations VALUES (11);
