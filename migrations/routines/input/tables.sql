-- The one list of the input tables. Grants, triggers, freezing, comparing, copying, renaming, erasing and
-- import --replace follow from it.

CREATE OR REPLACE VIEW matchday.input_tables AS
SELECT name, kind, columns::text[], needs::text[], key_length,
       kind <> 'detail' AND name <> 'guaranteed_reserves' AS is_shown -- run_holds shows those
FROM (VALUES
    ('programs',              'list',    1, '{program, capacity}', NULL),
    ('applicants',            'list',    1, '{applicant, lottery_number}', NULL),
    ('applicant_preferences', 'list',    2, '{applicant, program, rank}', NULL),
    ('program_preferences',   'list',    2, '{program, applicant, rank}', NULL),
    ('guaranteed_seats',      'promise', 2, '{applicant, program}', NULL),
    ('guaranteed_reserves',   'promise', 1, '{applicant, category}', NULL),
    ('reserves',              'rule',    2, '{program, category, seats, exclusive, on_top, position}', NULL),
    ('applicant_categories',  'rule',    3, '{applicant, category, program}', '{reserves}'),
    ('closed_programs',       'rule',    1, '{program}', NULL),
    ('season_rules',          'rule',    0, '{time_zone, deadline_time, moves_need_consent, latecomers_last,
                                              decline_keeps_guarantee, lists_close_at}', NULL),
    ('rank_units',            'wording', 1, '{program, measure, unit, higher_is_better, unranked_at}', NULL),
    ('applicant_details',     'detail',  2, '{applicant, detail, value, position}', NULL)
) AS input (name, kind, key_length, columns, needs);
COMMENT ON VIEW matchday.input_tables IS 'The tables that hold a round''s input, besides matchday.rounds.';
COMMENT ON COLUMN matchday.input_tables.kind IS
    'A run freezes and hashes each list, promise and rule. It freezes wording without hashing it, and never a detail.';
COMMENT ON COLUMN matchday.input_tables.columns IS 'The columns after round.';
COMMENT ON COLUMN matchday.input_tables.needs IS
    'If set, a run freezes this table only where the round has rows in one of these.';
COMMENT ON COLUMN matchday.input_tables.key_length IS 'How many of those, from the first, tell one row from another.';
COMMENT ON COLUMN matchday.input_tables.is_shown IS 'The view run_<name> shows it as each run froze it.';

-- The input tables that a run reads.
CREATE OR REPLACE FUNCTION matchday_private.frozen_tables() RETURNS regclass[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT ('matchday.' || name)::regclass FROM matchday.input_tables WHERE kind <> 'detail');
