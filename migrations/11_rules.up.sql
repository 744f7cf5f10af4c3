-- One store for every table of rules that a run freezes, and one definition of a standing offer.

ALTER TABLE matchday_private.reserve_sets RENAME TO rule_sets;
ALTER TABLE matchday_private.rule_sets RENAME reserve_set_id TO rule_set_id;
ALTER TABLE matchday_private.rule_sets RENAME reserves_hash TO rules_hash;
ALTER TABLE matchday_private.runs RENAME reserve_set_id TO rule_set_id;
DROP FUNCTION IF EXISTS matchday_private.frozen_rows; -- it reads the column below
ALTER TABLE matchday_private.rule_sets DROP categories;

-- Read it through the view frozen_<table>, which gives the columns their names and types.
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

-- By input table, to tell a half-loaded round. Runs that were offered get the counts that their copies show.
ALTER TABLE matchday_private.runs ADD row_counts jsonb;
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
                      WHERE season_id = r.season_id
            UNION ALL SELECT table_name, count(*) FROM matchday_private.frozen_rules
                      WHERE rule_set_id = r.rule_set_id GROUP BY table_name) AS counted (name, rows))
    WHERE run_id IN (SELECT run_id FROM matchday_private.offered_runs);
    SET LOCAL matchday.erasing = off;
END $$;

-- Public views are still built on these, so routines/retired.sql drops them once those are replaced.
ALTER TABLE matchday_private.frozen_reserves RENAME TO retired_reserves;
ALTER TABLE matchday_private.frozen_categories RENAME TO retired_categories;

-- Recent servers refuse such a column while a function uses the table's row type. The routines put this one back.
DROP FUNCTION IF EXISTS matchday_private.offer_reason;
-- An open offer that is past its deadline stands here until its expiry is recorded.
ALTER TABLE matchday_private.offers
    ADD stands boolean GENERATED ALWAYS AS (state IN ('open', 'accepted', 'accepted_waiting')) STORED;
DROP INDEX matchday_private.one_standing_offer_for_each_applicant;
CREATE UNIQUE INDEX one_standing_offer_for_each_applicant ON matchday_private.offers (round, applicant) WHERE stands;

INSERT INTO matchday_private.applied_migrations VALUES (11);
