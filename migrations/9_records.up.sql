-- An office's own terms; fuller records, of edits too; a limit on digits; and no names in the planner's statistics.

CREATE TABLE matchday.rank_units (
    round            text COLLATE "C" NOT NULL,
    program          text COLLATE "C",
    measure          text NOT NULL,
    unit             text,
    higher_is_better boolean NOT NULL DEFAULT false,
    unranked_at      numeric,
    CONSTRAINT one_unit_for_each_program UNIQUE NULLS NOT DISTINCT (round, program),
    CONSTRAINT valid_unit CHECK (CASE
        WHEN matchday_private.is_name(measure) AND matchday_private.is_name(coalesce(program, '-'))
         AND matchday_private.is_name(coalesce(unit, '-')) THEN true
        ELSE matchday_private.refuse_row('rank_units', jsonb_strip_nulls(
            jsonb_build_object('round', round, 'program', program, 'measure', measure, 'unit', unit))) END)
);
ALTER TABLE matchday.rank_units REPLICA IDENTITY FULL; -- it has no primary key
COMMENT ON TABLE matchday.rank_units IS
    'Optional: what a program''s ranks are, such as a score or a distance in metres, for telling results in those '
    'terms. A row without a program is for all the others. It changes no result.';
COMMENT ON COLUMN matchday.rank_units.higher_is_better IS
    'Says that each rank is the negative of the measure: a score of 71.5 is the rank -71.5.';
COMMENT ON COLUMN matchday.rank_units.unranked_at IS 'The rank given to those who have no measure, if there is one.';

-- By program, with '' for the round's own. It is outside the hashes, since it changes no result.
ALTER TABLE matchday_private.runs ADD rank_units jsonb;

CREATE TABLE matchday.applicant_details (
    round     text COLLATE "C",
    applicant text COLLATE "C",
    detail    text COLLATE "C",
    value     text NOT NULL,
    position  integer NOT NULL DEFAULT 0,
    CONSTRAINT one_value_for_each_detail PRIMARY KEY (round, applicant, detail),
    CONSTRAINT valid_detail CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(detail) THEN true
        ELSE matchday_private.refuse_row('applicant_details',
            jsonb_build_object('round', round, 'applicant', applicant, 'detail', detail)) END)
);
ALTER TABLE matchday.applicant_details ALTER value SET STATISTICS 0;
COMMENT ON TABLE matchday.applicant_details IS
    'Optional: names, addresses and the like, which exports add in order of position. '
    'No run copies them, so deleting a person''s rows erases them.';

-- Who was logged in, beside the role that they had put on. NULL in earlier records.
ALTER TABLE matchday_private.runs ADD login text;
ALTER TABLE matchday_private.schedules ADD login text;
ALTER TABLE matchday_private.publications ADD login text;
ALTER TABLE matchday_private.erasures ADD login text;

-- Those with choices whom matchday.applicants left out. The frozen lists do not tell.
ALTER TABLE matchday_private.runs ADD unlisted text[] COLLATE "C";

-- Each statement that edits a round leaves a random number here; see routines/edits.sql. The round '' is every round.
CREATE TABLE matchday_private.edits (
    round text COLLATE "C" NOT NULL,
    mark  numeric NOT NULL
);
CREATE INDEX ON matchday_private.edits (round);
ALTER TABLE matchday_private.edits REPLICA IDENTITY FULL;

ALTER TABLE matchday_private.runs
    ADD edition bytea, -- of the input tables, as the run froze them; NULL where it may not be reused
    ADD absent  text[] COLLATE "C"; -- holders who were in none of those tables

ALTER TABLE matchday_private.schedules
    ADD failures integer, -- of the job in hand, in a row; NULL if none
    ADD trouble  text,    -- the last of them
    ADD retry_at timestamptz;

-- NOT VALID leaves stored rows alone, and lets a dump of them be restored.
ALTER TABLE matchday.applicants ADD CONSTRAINT digits_within_limit CHECK (CASE
    WHEN lottery_number IS NULL OR scale(lottery_number) <= 100 AND abs(lottery_number) < 1e100 THEN true
    ELSE matchday_private.refuse_row('applicants', jsonb_build_object('round', round, 'applicant', applicant),
                                     'lottery_number', lottery_number) END) NOT VALID;
ALTER TABLE matchday.applicant_preferences ADD CONSTRAINT digits_within_limit CHECK (CASE
    WHEN scale(rank) <= 100 AND rank < 1e100 AND rank > -1e100 THEN true
    ELSE matchday_private.refuse_row('applicant_preferences',
        jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank', rank) END) NOT VALID;
ALTER TABLE matchday.program_preferences ADD CONSTRAINT digits_within_limit CHECK (CASE
    WHEN scale(rank) <= 100 AND rank < 1e100 AND rank > -1e100 THEN true
    ELSE matchday_private.refuse_row('program_preferences',
        jsonb_build_object('round', round, 'applicant', applicant, 'program', program), 'rank', rank) END) NOT VALID;

-- Statistics quote values and outlive their rows, and a plan's estimates would tell a reader about drafts.
DO $$
DECLARE
    private record;
BEGIN
    FOR private IN
        SELECT attrelid::regclass AS relation, attname, attnum FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
        WHERE relkind = 'r' AND relnamespace IN ('matchday'::regnamespace, 'matchday_private'::regnamespace)
          AND relowner = (SELECT relowner FROM pg_class WHERE oid = 'matchday.rounds'::regclass)
          AND (relname = 'results' AND attname IN ('program', 'applicant_rank', 'program_rank')
               OR attname IN ('applicant', 'passed_over', 'unlisted', 'absent', 'note', 'error', 'trouble',
                              'offers_withheld')
               OR (relname, attname) = ('frozen_programs', 'applicants'))
    LOOP
        EXECUTE format('ALTER TABLE %s ALTER %I SET STATISTICS 0', private.relation, private.attname);
        -- Only a superuser can remove what was already gathered. For anyone else, matchday migrate says so.
        IF has_table_privilege('pg_catalog.pg_statistic', 'DELETE') THEN
            DELETE FROM pg_catalog.pg_statistic WHERE (starelid, staattnum) = (private.relation, private.attnum);
        END IF;
    END LOOP;
END $$;

INSERT INTO matchday_private.applied_migrations VALUES (9);
