-- The one list of the input tables. Grants, triggers, freezing, comparing, copying, renaming, erasing and
-- import --replace follow from it.

CREATE OR REPLACE VIEW matchday.input_tables AS
SELECT name, kind, string_to_array(replace(columns, '*', ''), ' ') AS columns, needs::text[],
       array_remove(string_to_array(regexp_replace(columns, '\*(\w+)|\w+', '\1', 'g'), ' '), '') AS key_columns,
       kind <> 'detail' AND name <> 'guaranteed_reserves' AS is_shown -- run_holds shows that table
FROM (VALUES -- a star marks the columns of the key
    ('programs',              'list',    '*program capacity', NULL),
    ('applicants',            'list',    '*applicant lottery_number', NULL),
    ('applicant_preferences', 'list',    '*applicant *program rank', NULL),
    ('program_preferences',   'list',    '*program *applicant rank', NULL),
    ('guaranteed_seats',      'promise', '*applicant *program', NULL),
    ('guaranteed_reserves',   'promise', '*applicant category', NULL),
    ('reserves',              'rule',    '*program *category seats exclusive on_top position', NULL),
    ('applicant_categories',  'rule',    '*applicant *category *program', '{reserves, priority_groups}'),
    ('priority_groups',       'rule',    '*program position *name categories order_by', NULL),
    ('measures',              'rule',    '*measure unit higher_is_better', '{priority_groups}'),
    ('applicant_measures',    'rule',    '*applicant *measure value *program', '{priority_groups}'),
    ('rank_details',          'rule',    '*applicant *program rank measures measure_values', NULL),
    ('families',              'rule',    '*applicant family together', NULL),
    ('institutions',          'rule',    '*program institution turn', NULL),
    ('shared_caps',           'rule',    '*cap seats', NULL),
    ('shared_cap_programs',   'rule',    '*program cap', NULL),
    ('minimum_intakes',       'rule',    '*program minimum', NULL),
    ('closed_programs',       'rule',    '*program', NULL),
    ('season_rules',          'rule',    'time_zone deadline_time moves_need_consent latecomers_last '
                                         'decline_keeps_guarantee lists_close_at twins_exceed_capacity', NULL),
    ('rank_units',            'wording', '*program measure unit higher_is_better unranked_at', NULL),
    ('applicant_details',     'detail',  '*applicant *detail value position', NULL),
    ('import_plans',          'detail',  'plan', NULL)
) AS input (name, kind, columns, needs);
COMMENT ON VIEW matchday.input_tables IS 'The tables that contain a round''s input, besides matchday.rounds.';
COMMENT ON COLUMN matchday.input_tables.kind IS
    'A run freezes and hashes the tables of the kinds list, promise and rule. It freezes wording without hashing it, '
    'and does not read detail.';
COMMENT ON COLUMN matchday.input_tables.columns IS 'The columns after round.';
COMMENT ON COLUMN matchday.input_tables.needs IS
    'If set, a run freezes this table only when the round has rows in one of these other tables.';
COMMENT ON COLUMN matchday.input_tables.key_columns IS 'The columns that tell one row of a round from another.';
COMMENT ON COLUMN matchday.input_tables.is_shown IS 'True if the view run_<name> shows the table as each run froze it.';

-- The input tables that a run reads.
CREATE OR REPLACE FUNCTION matchday_private.frozen_tables() RETURNS regclass[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT ('matchday.' || name)::regclass FROM matchday.input_tables WHERE kind <> 'detail');
