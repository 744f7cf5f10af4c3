-- Reserved seats: an office's input, what a run freezes of it, and the reserve of each place.

CREATE TABLE matchday.reserves (
    round     text COLLATE "C",
    program   text COLLATE "C",
    category  text COLLATE "C",
    seats     integer,
    exclusive boolean NOT NULL DEFAULT false,
    on_top    boolean NOT NULL DEFAULT false,
    position  integer NOT NULL DEFAULT 0,
    CONSTRAINT one_reserve_for_each_program_and_category PRIMARY KEY (round, program, category),
    CONSTRAINT valid_reserve CHECK (CASE
        WHEN matchday_private.is_name(program) AND matchday_private.is_name(category) AND seats >= 0 THEN true
        ELSE matchday_private.refuse_row('reserves',
            jsonb_build_object('round', round, 'program', program, 'category', category), 'seats', seats) END)
);
COMMENT ON TABLE matchday.reserves IS
    'Optional: seats of a program that are set aside for a category. They are part of its capacity; the rest are open.';
COMMENT ON COLUMN matchday.reserves.exclusive IS 'Seats that the category leaves empty go to nobody else.';
COMMENT ON COLUMN matchday.reserves.on_top IS
    'Filled after the open seats, so that those who would have won anyway do not use it up.';
COMMENT ON COLUMN matchday.reserves.position IS 'Within a step, reserves are filled by position and then by name.';

CREATE TABLE matchday.applicant_categories (
    round     text COLLATE "C" NOT NULL,
    applicant text COLLATE "C",
    category  text COLLATE "C",
    program   text COLLATE "C",
    CONSTRAINT each_category_once UNIQUE NULLS NOT DISTINCT (round, applicant, category, program),
    CONSTRAINT valid_category CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(category)
         AND matchday_private.is_name(coalesce(program, '-')) THEN true
        ELSE matchday_private.refuse_row('applicant_categories',
            jsonb_build_object('round', round, 'applicant', applicant, 'category', category)
            || jsonb_strip_nulls(jsonb_build_object('program', program))) END)
);
ALTER TABLE matchday.applicant_categories REPLICA IDENTITY FULL; -- it has no primary key
COMMENT ON TABLE matchday.applicant_categories IS 'Optional: who is in which category of matchday.reserves.';
COMMENT ON COLUMN matchday.applicant_categories.program IS 'The one program at which it holds; NULL for all.';

CREATE TABLE matchday.guaranteed_reserves (
    round     text COLLATE "C",
    applicant text COLLATE "C",
    category  text COLLATE "C",
    CONSTRAINT one_guaranteed_reserve_for_each_applicant PRIMARY KEY (round, applicant),
    CONSTRAINT valid_guaranteed_reserve CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(coalesce(category, '-')) THEN true
        ELSE matchday_private.refuse_row('guaranteed_reserves',
            jsonb_build_object('round', round, 'applicant', applicant)
            || jsonb_strip_nulls(jsonb_build_object('category', category))) END)
);
COMMENT ON TABLE matchday.guaranteed_reserves IS
    'Optional: the reserve in which a guaranteed seat counts, or with a NULL category that it is open. '
    'Without a row, it is the first with room.';

-- Frozen apart from the lists, and only for a round that has reserves.
CREATE TABLE matchday_private.reserve_sets (
    reserve_set_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    round          text COLLATE "C" NOT NULL,
    reserves_hash  text NOT NULL,
    categories     integer NOT NULL, -- rows of frozen_categories
    UNIQUE (round, reserves_hash)
);

CREATE TABLE matchday_private.frozen_reserves (
    reserve_set_id bigint,
    seats          integer NOT NULL,
    position       integer NOT NULL,
    exclusive      boolean NOT NULL,
    on_top         boolean NOT NULL,
    program        text COLLATE "C",
    category       text COLLATE "C",
    PRIMARY KEY (reserve_set_id, program, category)
);

CREATE TABLE matchday_private.frozen_categories (
    reserve_set_id bigint,
    applicant      text COLLATE "C",
    category       text COLLATE "C",
    program        text COLLATE "C", -- '' for all
    PRIMARY KEY (reserve_set_id, applicant, category, program)
);

ALTER TABLE matchday_private.runs ADD reserve_set_id bigint REFERENCES matchday_private.reserve_sets;
CREATE INDEX ON matchday_private.runs (reserve_set_id);

-- Both are NULL for an open seat. The step is 1, 3 or 4 of the four, or 5 for an exclusive seat
-- that someone outside its category had been promised.
ALTER TABLE matchday_private.results ADD reserve text COLLATE "C", ADD step smallint;

ALTER TABLE matchday.applicant_categories ALTER applicant SET STATISTICS 0;
ALTER TABLE matchday.guaranteed_reserves ALTER applicant SET STATISTICS 0;
ALTER TABLE matchday_private.frozen_categories ALTER applicant SET STATISTICS 0;
ALTER TABLE matchday_private.results ALTER reserve SET STATISTICS 0;

INSERT INTO matchday_private.applied_migrations VALUES (10);
