-- The one list of the input tables. Grants, triggers, freezing, copying, erasing and import --replace follow from it.

CREATE OR REPLACE VIEW matchday.input_tables AS
SELECT name, kind, columns::text[], needs::text[] FROM (VALUES
    ('programs',              'list',    '{program, capacity}', NULL),
    ('applicants',            'list',    '{applicant, lottery_number}', NULL),
    ('applicant_preferences', 'list',    '{applicant, program, rank}', NULL),
    ('program_preferences',   'list',    '{program, applicant, rank}', NULL),
    ('guaranteed_seats',      'promise', '{applicant, program}', NULL),
    ('guaranteed_reserves',   'promise', '{applicant, category}', NULL),
    ('reserves',              'rule',    '{program, category, seats, exclusive, on_top, position}', NULL),
    ('applicant_categories',  'rule',    '{applicant, category, program}', '{reserves}'),
    ('rank_units',            'wording', '{program, measure, unit, higher_is_better, unranked_at}', NULL),
    ('applicant_details',     'detail',  '{applicant, detail, value, position}', NULL)
) AS input (name, kind, columns, needs);
COMMENT ON VIEW matchday.input_tables IS 'The tables that hold a round''s input, besides matchday.rounds.';
COMMENT ON COLUMN matchday.input_tables.kind IS
    'A run freezes and hashes each list, promise and rule. It freezes wording without hashing it, and never a detail.';
COMMENT ON COLUMN matchday.input_tables.columns IS 'The columns after round.';
COMMENT ON COLUMN matchday.input_tables.needs IS
    'If set, a run freezes this table only where the round has rows in one of these.';

-- The input tables that a run reads.
CREATE OR REPLACE FUNCTION matchday_private.frozen_tables() RETURNS regclass[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT ('matchday.' || name)::regclass FROM matchday.input_tables WHERE kind <> 'detail');
