-- Corrections: closed programs, the record of each correction, and what undoing or recalling needs to restore.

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

-- One row for each correction. Within a round, the ids are in the order of the commits.
CREATE TABLE matchday_private.corrections (
    event_id    bigint PRIMARY KEY, -- from the same sequence as timeline.event_id
    at          timestamptz NOT NULL,
    run_id      bigint, -- the run whose offers were recalled or reopened; otherwise the official run at the time
    round       text COLLATE "C" NOT NULL,
    event       text NOT NULL,
    name        text COLLATE "C", -- the applicant's or the program's name after the correction
    old_name    text COLLATE "C", -- the name before a renaming
    recorded_by text NOT NULL,
    login       text NOT NULL,
    note        text NOT NULL
);
CREATE INDEX ON matchday_private.corrections (round, event_id);

-- The names that have changed since the official run was frozen. Each object maps a frozen name to the current one.
CREATE TABLE matchday_private.official_renames (
    round      text COLLATE "C" PRIMARY KEY REFERENCES matchday.rounds ON DELETE CASCADE,
    applicants jsonb NOT NULL,
    programs   jsonb NOT NULL
);

ALTER TABLE matchday_private.publications ADD recalled_at timestamptz;

-- What a run saw when it was frozen, which tells whether a correction has outdated it. These are NULL in the runs of
-- earlier releases.
ALTER TABLE matchday_private.runs
    ADD last_correction bigint, -- the event_id of the round's latest correction
    ADD offered_run_id  bigint; -- the run that was last offered

ALTER TABLE matchday_private.offers
    DROP CONSTRAINT offers_state_check,
    ADD CONSTRAINT offers_state_check CHECK (state IN (
        'open', 'accepted', 'accepted_waiting', 'declined', 'expired', 'replaced', 'withdrawn',
        'rescinded', 'recalled', 'undone')),
    -- The offer was recalled after it had been answered. The answer, in former_state, applies again if the next offers
    -- give the same seat.
    ADD is_set_aside      boolean NOT NULL DEFAULT false,
    ADD former_state      text COLLATE "C", -- its state just before it was replaced or recalled
    ADD former_changed_at timestamptz,      -- its changed_at at that moment
    ADD replaced_by       bigint,           -- an offer_id
    ADD restored_at       timestamptz;      -- when a correction last made it a standing offer again
CREATE INDEX answers_set_aside ON matchday_private.offers (round, applicant) WHERE is_set_aside;

-- An expiry gets a row only when a correction reverses it. No user caused it, so that row has no recorded_by or login.
ALTER TABLE matchday_private.timeline
    ALTER recorded_by DROP NOT NULL, ALTER login DROP NOT NULL,
    ADD before   jsonb,  -- for an event that undo can take back: the result of applicant_record before it
    ADD undoes   bigint, -- the event_id of the event that this one takes back
    ADD old_name text COLLATE "C";

-- Statistics would quote names, and tell a reader about unpublished runs.
ALTER TABLE matchday_private.corrections
    ALTER name SET STATISTICS 0, ALTER old_name SET STATISTICS 0, ALTER note SET STATISTICS 0;
ALTER TABLE matchday_private.official_renames ALTER applicants SET STATISTICS 0;
ALTER TABLE matchday_private.timeline ALTER before SET STATISTICS 0, ALTER old_name SET STATISTICS 0;

-- Fill in the new columns, so that a season that is already under way can be corrected too. The timeline shows the
-- state of each offer before it was replaced, and each applicant's record before their latest event.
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
        -- The events of one call share their time. Where an acceptance carried over, the offer is the latest event.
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

INSERT INTO matchday_private.applied_migrations VALUES (13);
