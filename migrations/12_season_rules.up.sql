-- An office's own rules for its season, and what offers and runs record in order to follow them.

CREATE TABLE matchday.season_rules (
    round                   text COLLATE "C" CONSTRAINT one_row_of_rules_for_each_round PRIMARY KEY,
    time_zone               text,
    deadline_time           time,
    moves_need_consent      boolean NOT NULL DEFAULT false,
    latecomers_last         boolean NOT NULL DEFAULT false,
    decline_keeps_guarantee boolean NOT NULL DEFAULT false,
    lists_close_at          timestamptz,
    twins_exceed_capacity   boolean NOT NULL DEFAULT false
);
COMMENT ON TABLE matchday.season_rules IS 'Optional: how this office runs a round''s season.';
COMMENT ON COLUMN matchday.season_rules.time_zone IS
    'The time zone of every date that families read. The default is the schedule''s time zone, or else UTC.';
COMMENT ON COLUMN matchday.season_rules.deadline_time IS
    'The deadline of an automatic offer is put off until the next occurrence of this time of day.';
COMMENT ON COLUMN matchday.season_rules.moves_need_consent IS
    'Someone who has accepted and waits gets a better seat as an open offer, and keeps the old one until they accept.';
COMMENT ON COLUMN matchday.season_rules.latecomers_last IS
    'The applicants of the run that was last offered keep their lottery order, and new applicants come after them.';
COMMENT ON COLUMN matchday.season_rules.decline_keeps_guarantee IS
    'An applicant who declines an offer or lets it expire keeps their guaranteed seat, unless that was the offer.';
COMMENT ON COLUMN matchday.season_rules.lists_close_at IS 'After this time, no schedule makes offers.';
COMMENT ON COLUMN matchday.season_rules.twins_exceed_capacity IS
    'A twin who waits for the program of the other twin is offered it too, above capacity if need be.';

-- Recent servers refuse to add a generated column, or one with a default, while a function's body depends on the
-- table's row type. Schema 10 has one such function, which nothing needs any more.
DROP FUNCTION IF EXISTS matchday_private.offer_reason;
ALTER TABLE matchday_private.offers
    -- An open offer that is past its deadline counts as standing here until its expiry is recorded.
    ADD stands     boolean GENERATED ALWAYS AS (state IN ('open', 'accepted', 'accepted_waiting')) STORED,
    -- Under moves_need_consent: the offer awaits consent, and the applicant also has an accepted offer.
    ADD is_move    boolean NOT NULL DEFAULT false,
    -- The offer was made under twins_exceed_capacity.
    ADD joins_twin boolean NOT NULL DEFAULT false;
DROP INDEX matchday_private.one_standing_offer_for_each_applicant;
CREATE UNIQUE INDEX one_standing_offer_for_each_applicant ON matchday_private.offers (round, applicant, is_move)
    WHERE stands;
CREATE INDEX offers_as_exceptions ON matchday_private.offers (round, program) WHERE run_id IS NULL OR joins_twin;

-- True if the run's lottery numbers were generated to keep an earlier order, as under latecomers_last, and so are not
-- the numbers that the office supplied. It is NULL in the runs of earlier releases.
ALTER TABLE matchday_private.runs ADD redrawn boolean;

-- Under moves_need_consent, an accepted seat is retained: it stays taken even if the run places its holder elsewhere.
DROP FUNCTION IF EXISTS matchday_private.holds_of CASCADE; -- the routines create it again, with these two columns
ALTER TABLE matchday_private.hold_changes ADD retained text COLLATE "C", ADD retained_reserve text COLLATE "C";

-- The retained seats whose holders a run placed elsewhere. The columns mean the same as in results.
CREATE TABLE matchday_private.retained_seats (
    attempt_id       bigint,
    lottery_position integer NOT NULL,
    step             smallint,
    kept             boolean NOT NULL,
    applicant        text COLLATE "C",
    program          text COLLATE "C" NOT NULL,
    reserve          text COLLATE "C",
    program_rank     numeric,
    PRIMARY KEY (attempt_id, applicant)
);
CREATE INDEX ON matchday_private.retained_seats (attempt_id, program);

-- Statistics would quote names, and tell a reader about unpublished runs.
ALTER TABLE matchday_private.retained_seats
    ALTER applicant SET STATISTICS 0, ALTER program SET STATISTICS 0, ALTER program_rank SET STATISTICS 0,
    ALTER reserve SET STATISTICS 0;

INSERT INTO matchday_private.applied_migrations VALUES (12);
