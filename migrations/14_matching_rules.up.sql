-- Rules for the matching itself: priority groups with their measures, families, turns, shared caps and minimum intakes.
-- Also what a run's result records about them.

-- This table has no unique constraint, because check_round reports a repeated position and can name both groups.
-- A trigger in the routines checks each row.
CREATE TABLE matchday.priority_groups (
    round      text COLLATE "C" NOT NULL,
    program    text COLLATE "C",
    position   integer NOT NULL,
    name       text COLLATE "C" NOT NULL,
    categories text[] COLLATE "C" NOT NULL DEFAULT '{}',
    order_by   text[] COLLATE "C" NOT NULL DEFAULT '{}'
);
CREATE INDEX ON matchday.priority_groups (round, program);
ALTER TABLE matchday.priority_groups REPLICA IDENTITY FULL; -- it has no primary key
COMMENT ON TABLE matchday.priority_groups IS
    'Optional: how a program ranks, in place of matchday.program_preferences. An applicant is in the first group '
    'whose categories they all have. Someone in no group is not eligible there.';
COMMENT ON COLUMN matchday.priority_groups.program IS
    'NULL means every program that has neither groups of its own nor rows in matchday.program_preferences.';
COMMENT ON COLUMN matchday.priority_groups.position IS 'Lower comes first.';
COMMENT ON COLUMN matchday.priority_groups.name IS 'The name of the group, as families will read it.';
COMMENT ON COLUMN matchday.priority_groups.categories IS
    'Categories from matchday.applicant_categories, or sibling_placed, which a run works out from matchday.families.';
COMMENT ON COLUMN matchday.priority_groups.order_by IS
    'The measures that order the group, the most important first. A missing value comes last. Applicants who are equal '
    'on every measure are tied.';

CREATE TABLE matchday.measures (
    round            text COLLATE "C",
    measure          text COLLATE "C",
    unit             text,
    higher_is_better boolean NOT NULL DEFAULT false,
    CONSTRAINT one_row_for_each_measure PRIMARY KEY (round, measure),
    CONSTRAINT valid_measure CHECK (CASE
        WHEN matchday_private.is_name(measure) AND matchday_private.is_name(coalesce(unit, '-')) THEN true
        ELSE matchday_private.refuse_row('measures', jsonb_build_object('round', round, 'measure', measure)
                                                     || jsonb_strip_nulls(jsonb_build_object('unit', unit))) END)
);
COMMENT ON TABLE matchday.measures IS 'Optional: what priority groups are ordered by, such as a distance or a score.';

CREATE TABLE matchday.applicant_measures (
    round     text COLLATE "C" NOT NULL,
    applicant text COLLATE "C",
    measure   text COLLATE "C",
    value     numeric,
    program   text COLLATE "C",
    CONSTRAINT one_value_for_each_measure UNIQUE NULLS NOT DISTINCT (round, applicant, measure, program),
    CONSTRAINT valid_value CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(measure)
         AND matchday_private.is_name(coalesce(program, '-'))
         AND (value IS NULL OR scale(value) <= 100 AND value < 1e100 AND value > -1e100) THEN true
        ELSE matchday_private.refuse_row('applicant_measures',
            jsonb_build_object('round', round, 'applicant', applicant, 'measure', measure)
            || jsonb_strip_nulls(jsonb_build_object('program', program)), 'value', value) END)
);
ALTER TABLE matchday.applicant_measures REPLICA IDENTITY FULL; -- it has no primary key
COMMENT ON TABLE matchday.applicant_measures IS 'Optional: each applicant''s values of matchday.measures.';
COMMENT ON COLUMN matchday.applicant_measures.value IS 'As the office writes it, never negated. NULL is missing.';
COMMENT ON COLUMN matchday.applicant_measures.program IS 'NULL means every program that has no row of its own.';

CREATE TABLE matchday.rank_details (
    round          text COLLATE "C" NOT NULL,
    applicant      text COLLATE "C",
    program        text COLLATE "C",
    rank           numeric NOT NULL,
    measures       text[] NOT NULL,
    measure_values text[] NOT NULL,
    CONSTRAINT one_detail_for_each_rank UNIQUE NULLS NOT DISTINCT (round, applicant, program),
    CONSTRAINT valid_rank_detail CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(coalesce(program, '-')) THEN true
        ELSE matchday_private.refuse_row('rank_details', jsonb_build_object('round', round, 'applicant', applicant)
                                                         || jsonb_strip_nulls(jsonb_build_object('program', program)))
    END)
);
ALTER TABLE matchday.rank_details REPLICA IDENTITY FULL; -- it has no primary key
ALTER TABLE matchday.rank_details ALTER applicant SET STATISTICS 0, ALTER measure_values SET STATISTICS 0;
COMMENT ON TABLE matchday.rank_details IS
    'Optional: the values behind a rank in matchday.program_preferences, which reasons quote. It changes no result.';
COMMENT ON COLUMN matchday.rank_details.program IS 'NULL means every program that has no row of its own.';
COMMENT ON COLUMN matchday.rank_details.rank IS 'The values are quoted only while the applicant still has this rank.';

CREATE TABLE matchday.families (
    round     text COLLATE "C",
    applicant text COLLATE "C",
    family    text COLLATE "C",
    together  boolean NOT NULL DEFAULT false,
    CONSTRAINT one_family_for_each_applicant PRIMARY KEY (round, applicant),
    CONSTRAINT valid_member CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(family) THEN true
        ELSE matchday_private.refuse_row('families',
            jsonb_build_object('round', round, 'applicant', applicant, 'family', family)) END)
);
CREATE INDEX ON matchday.families (round, family);
COMMENT ON TABLE matchday.families IS 'Optional: which applicants are siblings.';
COMMENT ON COLUMN matchday.families.together IS
    'For twins: they share one draw, and are next to each other in the lottery order.';

CREATE TABLE matchday.institutions (
    round       text COLLATE "C",
    program     text COLLATE "C",
    institution text COLLATE "C",
    turn        integer NOT NULL DEFAULT 0,
    CONSTRAINT one_institution_for_each_program PRIMARY KEY (round, program),
    CONSTRAINT valid_institution CHECK (CASE
        WHEN matchday_private.is_name(program) AND matchday_private.is_name(coalesce(institution, '-')) THEN true
        ELSE matchday_private.refuse_row('institutions', jsonb_build_object('round', round, 'program', program)
            || jsonb_strip_nulls(jsonb_build_object('institution', institution))) END)
);
COMMENT ON TABLE matchday.institutions IS
    'Optional: the school of which a program is one grade. Without a row, a program is its own school, in turn 0.';
COMMENT ON COLUMN matchday.institutions.turn IS 'A run matches the programs one turn at a time, lowest first.';

COMMENT ON TABLE matchday.applicant_categories IS
    'Optional: who is in which category of matchday.reserves or matchday.priority_groups.';

-- The group and the rank that an applicant has at each choice. They belong to the result, because a sibling's place can
-- change them. Both arrays follow the order of frozen_applicants.programs, with 0 where the applicant is in no group.
-- They are NULL in a run without groups.
ALTER TABLE matchday_private.results ADD group_positions integer[], ADD group_ranks integer[];

-- Statistics would quote names and values, and tell a reader about unpublished runs.
ALTER TABLE matchday.applicant_measures ALTER applicant SET STATISTICS 0, ALTER value SET STATISTICS 0;
ALTER TABLE matchday.families ALTER applicant SET STATISTICS 0, ALTER family SET STATISTICS 0;
ALTER TABLE matchday_private.results ALTER group_positions SET STATISTICS 0, ALTER group_ranks SET STATISTICS 0;

CREATE TABLE matchday.shared_caps (
    round text COLLATE "C",
    cap   text COLLATE "C",
    seats integer,
    CONSTRAINT one_row_for_each_cap PRIMARY KEY (round, cap),
    CONSTRAINT valid_cap CHECK (CASE WHEN matchday_private.is_name(cap) AND seats >= 0 THEN true
        ELSE matchday_private.refuse_row('shared_caps', jsonb_build_object('round', round, 'cap', cap), 'seats', seats)
    END)
);
COMMENT ON TABLE matchday.shared_caps IS
    'Optional: the most applicants that some programs may take together, such as a supervisor''s load.';

CREATE TABLE matchday.shared_cap_programs (
    round   text COLLATE "C",
    program text COLLATE "C",
    cap     text COLLATE "C",
    CONSTRAINT one_cap_for_each_program PRIMARY KEY (round, program),
    CONSTRAINT valid_program_under_cap CHECK (CASE
        WHEN matchday_private.is_name(program) AND matchday_private.is_name(cap) THEN true
        ELSE matchday_private.refuse_row('shared_cap_programs',
            jsonb_build_object('round', round, 'program', program, 'cap', cap)) END)
);
CREATE INDEX ON matchday.shared_cap_programs (round, cap);
COMMENT ON TABLE matchday.shared_cap_programs IS
    'Optional: the programs under each of matchday.shared_caps. They must rank each applicant alike.';

CREATE TABLE matchday.minimum_intakes (
    round   text COLLATE "C",
    program text COLLATE "C",
    minimum integer,
    CONSTRAINT one_minimum_for_each_program PRIMARY KEY (round, program),
    CONSTRAINT valid_minimum CHECK (CASE WHEN matchday_private.is_name(program) AND minimum >= 0 THEN true
        ELSE matchday_private.refuse_row('minimum_intakes',
            jsonb_build_object('round', round, 'program', program), 'minimum', minimum) END)
);
COMMENT ON TABLE matchday.minimum_intakes IS
    'Optional: the fewest applicants that a program needs. A run closes a program that has too few, unless a seat '
    'there is held.';

-- The programs that a run closed for having too few applicants; step is the order of closing. Closures that the run
-- inherited from the last offered run are not here, but in its frozen rules.
CREATE TABLE matchday_private.closures (
    attempt_id bigint,
    step       integer NOT NULL,
    placed     integer NOT NULL,
    minimum    integer NOT NULL,
    program    text COLLATE "C",
    PRIMARY KEY (attempt_id, program)
);
ALTER TABLE matchday_private.closures ALTER program SET STATISTICS 0;

-- Method best_choices records the sum of its choice numbers, and a proved lower bound on that sum.
ALTER TABLE matchday_private.runs ADD choice_sum bigint, ADD least_choice_sum bigint;

INSERT INTO matchday_private.applied_migrations VALUES (14);
