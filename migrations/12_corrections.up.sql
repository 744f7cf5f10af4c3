-- An office's own rules for its season, and what putting a mistake right needs to know.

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
    'The zone of every date that families read. By default the schedule''s, or UTC.';
COMMENT ON COLUMN matchday.season_rules.deadline_time IS
    'An automatic deadline moves on to the next time that the clock shows this.';
COMMENT ON COLUMN matchday.season_rules.moves_need_consent IS
    'Someone who has accepted and waits gets a better seat as an open offer, and keeps the old one until they accept.';
COMMENT ON COLUMN matchday.season_rules.latecomers_last IS
    'Those in the run that was last offered keep their lottery order, and anyone new follows them.';
COMMENT ON COLUMN matchday.season_rules.decline_keeps_guarantee IS
    'A decline or an expiry leaves the applicant their guaranteed seat, unless it is of that seat.';
COMMENT ON COLUMN matchday.season_rules.lists_close_at IS 'After this, no schedule makes offers.';
COMMENT ON COLUMN matchday.season_rules.twins_exceed_capacity IS
    'A twin who waits for the program that the other has is offered it too, above capacity if need be.';

CREATE TABLE matchday.closed_programs (
    round   text COLLATE "C",
    program text COLLATE "C",
    CONSTRAINT each_program_closed_once PRIMARY KEY (round, program),
    CONSTRAINT valid_closure CHECK (CASE WHEN matchday_private.is_name(program) THEN true
        ELSE matchday_private.refuse_row('closed_programs', jsonb_build_object('round', round, 'program', program)) END)
);
COMMENT ON TABLE matchday.closed_programs IS
    'Programs that take nobody new and have no waiting list. matchday.close_program adds a row, and also ends the '
    'offers there. Deleting the row opens the program again.';

-- One row for each call that put something right. The ids are in the order of commits within a round.
CREATE TABLE matchday_private.corrections (
    event_id    bigint PRIMARY KEY, -- from the timeline's own numbers
    at          timestamptz NOT NULL,
    run_id      bigint, -- that was recalled or reopened; otherwise the one that was official
    round       text COLLATE "C" NOT NULL,
    event       text NOT NULL,
    name        text COLLATE "C", -- of the applicant or the program, as it was afterwards
    old_name    text COLLATE "C", -- before a renaming
    recorded_by text NOT NULL,
    login       text NOT NULL,
    note        text NOT NULL
);
CREATE INDEX ON matchday_private.corrections (round, event_id);

-- The names in the official run that have changed since, each with today's.
CREATE TABLE matchday_private.official_renames (
    round      text COLLATE "C" PRIMARY KEY REFERENCES matchday.rounds ON DELETE CASCADE,
    applicants jsonb NOT NULL,
    programs   jsonb NOT NULL
);

ALTER TABLE matchday_private.publications ADD recalled_at timestamptz;

-- These say what the run saw when it was frozen, and are NULL in earlier runs.
ALTER TABLE matchday_private.runs
    ADD last_correction bigint,
    ADD offered_run_id  bigint,  -- the run that was last offered
    ADD marks           numeric, -- the sum of the round's edits
    ADD absent_programs text[] COLLATE "C", -- where a seat was held, though matchday.programs lacked them
    ADD redrawn         boolean; -- its lottery numbers keep an earlier order, and are not those that were supplied

ALTER TABLE matchday_private.offers
    DROP CONSTRAINT offers_state_check,
    ADD CONSTRAINT offers_state_check CHECK (state IN (
        'open', 'accepted', 'accepted_waiting', 'declined', 'expired', 'replaced', 'withdrawn',
        'rescinded', 'recalled', 'undone')),
    ADD is_move           boolean NOT NULL DEFAULT false, -- it awaits consent, and an accepted offer stands beside it
    ADD is_set_aside      boolean NOT NULL DEFAULT false, -- it was recalled, and former_state is an answer to keep
    ADD former_state      text COLLATE "C", -- these two as they were when it was replaced or recalled
    ADD former_changed_at timestamptz,
    ADD replaced_by       bigint,
    ADD restored_at       timestamptz; -- when a correction last made it stand again
DROP INDEX matchday_private.one_standing_offer_for_each_applicant;
CREATE UNIQUE INDEX one_standing_offer_for_each_applicant ON matchday_private.offers (round, applicant, is_move)
    WHERE stands;
CREATE INDEX offers_by_hand ON matchday_private.offers (round, program) WHERE run_id IS NULL;
CREATE INDEX answers_set_aside ON matchday_private.offers (round, applicant) WHERE is_set_aside;

-- An expiry is stored only when a correction ends it, and nobody recorded it.
ALTER TABLE matchday_private.timeline
    ALTER recorded_by DROP NOT NULL, ALTER login DROP NOT NULL,
    ADD before   jsonb,  -- what applicant_record gave before an event that undo can take back
    ADD undoes   bigint, -- an event_id
    ADD old_name text COLLATE "C";

-- Under moves_need_consent, an accepted seat stays taken even if the run places its holder elsewhere.
DROP FUNCTION IF EXISTS matchday_private.holds_of CASCADE; -- the routines put it back with these columns
ALTER TABLE matchday_private.hold_changes ADD retained text COLLATE "C", ADD retained_reserve text COLLATE "C";

-- Those seats, where the holder is placed elsewhere. The columns are those of results.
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

-- Statistics would quote names, and tell a reader about drafts.
ALTER TABLE matchday_private.corrections
    ALTER name SET STATISTICS 0, ALTER old_name SET STATISTICS 0, ALTER note SET STATISTICS 0;
ALTER TABLE matchday_private.official_renames ALTER applicants SET STATISTICS 0;
ALTER TABLE matchday_private.timeline ALTER before SET STATISTICS 0, ALTER old_name SET STATISTICS 0;
ALTER TABLE matchday_private.retained_seats
    ALTER applicant SET STATISTICS 0, ALTER program SET STATISTICS 0, ALTER program_rank SET STATISTICS 0,
    ALTER reserve SET STATISTICS 0;

-- A season that is under way can be corrected too. The timeline tells what each offer was before it was replaced,
-- and what stood before each applicant's latest event.
DO $$
BEGIN
    SET LOCAL matchday.erasing = on;
    SET LOCAL jit = off;
    CREATE TEMPORARY TABLE states ON COMMIT DROP AS
    SELECT offer_id, at, event_id, respond_by,
           CASE WHEN event LIKE 'offered%' THEN 'open' WHEN event LIKE 'accepted%' THEN event END AS state
    FROM matchday_private.timeline WHERE offer_id IS NOT NULL AND event <> 'replaced';
    CREATE INDEX ON states (offer_id, event_id);
    ANALYZE states;

    UPDATE matchday_private.offers o
    SET (former_state, former_changed_at) = (SELECT state, at FROM states s
                                             WHERE s.offer_id = o.offer_id AND state IS NOT NULL
                                             ORDER BY event_id DESC LIMIT 1),
        replaced_by = (SELECT offer_id FROM matchday_private.offers n
                       WHERE (n.round, n.applicant, n.offered_at) = (o.round, o.applicant, o.changed_at))
    WHERE state = 'replaced';

    WITH latest AS MATERIALIZED (
        -- The events of one call share their time. An acceptance that carried over comes with its offer.
        SELECT DISTINCT ON (round, applicant) * FROM matchday_private.timeline
        ORDER BY round, applicant, at DESC, event LIKE 'offered%' DESC
    )
    UPDATE matchday_private.timeline t SET before = (
        SELECT jsonb_build_object(
            'withdrawn_at', NULL,
            'given_up', given_up[:cardinality(given_up) - coalesce(cardinality(gave_up), 0)],
            'forfeited', forfeited[:cardinality(forfeited) - (SELECT count(*) FROM matchday.guaranteed_seats g
                WHERE (g.round, g.applicant, g.program) = (e.round, e.applicant, forfeited[cardinality(forfeited)])
                  AND (e.event = 'withdrawn' OR g.program = ANY (gave_up)))],
            'offers', (
                SELECT jsonb_agg(jsonb_build_object(
                    'offer_id', offer_id, 'state', state, 'changed_at', at, 'is_move', false, 'is_set_aside', false,
                    'respond_by', (SELECT respond_by FROM states s WHERE s.offer_id = stood.offer_id AND s.at < e.at
                                   ORDER BY event_id DESC LIMIT 1)))
                FROM (SELECT * FROM states s WHERE s.at < e.at AND state IS NOT NULL AND s.offer_id = coalesce((
                          SELECT offer_id FROM matchday_private.offers
                          WHERE (round, applicant, replaced_by) = (e.round, e.applicant, e.offer_id)
                            AND e.event = 'offered_by_hand'), e.offer_id)
                      ORDER BY event_id DESC LIMIT 1) AS stood))
        FROM matchday_private.applicant_states a
        LEFT JOIN matchday_private.offers o ON o.offer_id = e.offer_id AND e.event = 'declined'
        WHERE (a.round, a.applicant) = (e.round, e.applicant))
    FROM latest e
    WHERE (t.round, t.applicant, t.event_id) = (e.round, e.applicant, e.event_id)
      AND e.event NOT IN ('offered', 'reinstated');
    SET LOCAL matchday.erasing = off;
END $$;

INSERT INTO matchday_private.applied_migrations VALUES (12);
