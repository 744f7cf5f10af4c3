-- The season after the first result: guaranteed seats, offers and answers, and what a run freezes of them.

CREATE TABLE matchday.guaranteed_seats (
    round     text COLLATE "C",
    applicant text COLLATE "C",
    program   text COLLATE "C",
    CONSTRAINT one_guaranteed_seat_for_each_applicant PRIMARY KEY (round, applicant),
    CONSTRAINT valid_guarantee CHECK (CASE
        WHEN matchday_private.is_name(applicant) AND matchday_private.is_name(program) THEN true
        ELSE matchday_private.refuse_row('guaranteed_seats',
            jsonb_build_object('round', round, 'applicant', applicant, 'program', program)) END)
);
COMMENT ON TABLE matchday.guaranteed_seats IS
    'Optional: a seat that an applicant keeps unless placed at a better choice, such as a pupil''s present school.';

-- An offer that is past its deadline may still say open here. Read it through live_offers.
CREATE TABLE matchday_private.offers (
    offer_id   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id     bigint, -- NULL if made by hand
    offered_at timestamptz NOT NULL,
    respond_by timestamptz,
    changed_at timestamptz NOT NULL, -- when it entered its state
    round      text COLLATE "C" NOT NULL,
    applicant  text COLLATE "C" NOT NULL,
    program    text COLLATE "C" NOT NULL,
    reserve    text COLLATE "C", -- NULL for an open seat; it follows a holder who slides
    state      text COLLATE "C" NOT NULL
        CHECK (state IN ('open', 'accepted', 'accepted_waiting', 'declined', 'expired', 'replaced', 'withdrawn')),
    gave_up    text[] COLLATE "C", -- the choices that went with it
    CHECK ((gave_up IS NOT NULL) = (state IN ('declined', 'expired')))
);
CREATE UNIQUE INDEX one_standing_offer_for_each_applicant ON matchday_private.offers (round, applicant)
    WHERE state IN ('open', 'accepted', 'accepted_waiting');
CREATE INDEX ON matchday_private.offers (round, applicant);
CREATE INDEX offers_with_deadlines ON matchday_private.offers (respond_by) WHERE state = 'open';

-- What an applicant has given up. The row is also the lock that puts one applicant's answers in order.
CREATE TABLE matchday_private.applicant_states (
    round        text COLLATE "C",
    applicant    text COLLATE "C",
    withdrawn_at timestamptz,
    given_up     text[] COLLATE "C" NOT NULL DEFAULT '{}', -- choices, until reinstated
    forfeited    text[] COLLATE "C" NOT NULL DEFAULT '{}', -- guaranteed seats, for good
    PRIMARY KEY (round, applicant)
);

-- Every event but an expiry, which happens whether or not anyone records it.
CREATE TABLE matchday_private.timeline (
    event_id    bigint GENERATED ALWAYS AS IDENTITY,
    at          timestamptz NOT NULL DEFAULT clock_timestamp(),
    offer_id    bigint,
    respond_by  timestamptz,
    round       text COLLATE "C",
    applicant   text COLLATE "C",
    event       text NOT NULL,
    program     text COLLATE "C",
    recorded_by text NOT NULL,
    login       text NOT NULL,
    note        text,
    passed_over text[] COLLATE "C",
    PRIMARY KEY (round, applicant, event_id)
);

CREATE TABLE matchday_private.offered_runs (
    run_id bigint PRIMARY KEY REFERENCES matchday_private.runs ON DELETE CASCADE,
    round  text COLLATE "C" NOT NULL
);
CREATE INDEX ON matchday_private.offered_runs (round);

CREATE TABLE matchday_private.automatic_offers (
    round          text COLLATE "C" PRIMARY KEY REFERENCES matchday.rounds ON DELETE CASCADE,
    respond_within interval,
    enabled_by     text NOT NULL,
    login          text NOT NULL
);

-- Recent servers refuse a new column with a default while a function uses the table's row type, so those come after.
ALTER TABLE matchday_private.schedules
    ADD offers_due             boolean, -- the last run's offers are still to be decided
    ADD offers_job_id          bigint,
    ADD offers_withheld        text,
    ADD reruns                 integer, -- tonight, because answers overtook a run
    ADD acceptances_wait_until timestamptz;
UPDATE matchday_private.schedules SET offers_due = false, reruns = 0;
ALTER TABLE matchday_private.schedules
    ALTER offers_due SET DEFAULT false, ALTER offers_due SET NOT NULL,
    ALTER reruns SET DEFAULT 0, ALTER reruns SET NOT NULL;

-- Holds and answers are frozen apart from the lists, so a night on which only they have changed copies no list.
CREATE TABLE matchday_private.seasons (
    season_id   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    round       text COLLATE "C" NOT NULL,
    season_hash text NOT NULL,
    holders     integer NOT NULL,
    base_id     bigint, -- the attempt of the run that was last offered, if any; such a run is never purged
    UNIQUE (round, season_hash)
);

-- Most hold just the place that they have in the base, so only the others get a row. One that says nothing is for
-- someone who has a place there and no hold. Read it through frozen_holds or holds_of.
CREATE TABLE matchday_private.hold_changes (
    season_id  bigint,
    accepted   boolean NOT NULL, -- and so has given up every other choice
    withdrawn  boolean NOT NULL,
    applicant  text COLLATE "C",
    held       text COLLATE "C",
    reserve    text COLLATE "C", -- of the held seat; NULL if it is open
    guaranteed text COLLATE "C", -- the row of guaranteed_seats, whether or not it counts
    given_up   text[] COLLATE "C", -- in order of name; NULL if none
    PRIMARY KEY (season_id, applicant)
);

-- In a run's history, a held program that its holder did not list is the choice after the last.
ALTER TABLE matchday_private.runs ADD season_id bigint REFERENCES matchday_private.seasons; -- NULL without any hold
CREATE INDEX ON matchday_private.runs (season_id);

-- NULL for a newcomer to the program. For a holder: whether the seat is the very one that they held, in its reserve.
ALTER TABLE matchday_private.results ADD kept boolean;

-- Where each applicant who waits is on which list, in order of program and reserve. Families ask by applicant; one
-- program's list takes a pass over the run's rows. A row and two index entries for each place would make a run's save
-- twice as long.
CREATE TABLE matchday_private.waits (
    attempt_id       bigint,
    lottery_position integer NOT NULL,
    applicant        text COLLATE "C",
    programs         text[] COLLATE "C" NOT NULL,
    reserves         text[] COLLATE "C", -- '' for a program's own list; NULL if all are
    positions        integer[] NOT NULL,
    ranks            numeric[] NOT NULL,
    PRIMARY KEY (attempt_id, applicant)
);

-- Earlier runs get the lists that their results imply. Full joins stay linear without statistics.
DO $$
DECLARE
    run record;
BEGIN
    SET LOCAL jit = off;
    SET LOCAL work_mem = '64MB';
    FOR run IN SELECT attempt_id, input_id FROM matchday_private.runs WHERE state = 'succeeded' LOOP
        WITH choices AS (
            SELECT applicant, applicant_rank, lottery_position, unnest(programs) AS program, unnest(ranks) AS rank
            FROM (SELECT * FROM matchday_private.frozen_applicants WHERE input_id = run.input_id) AS list
            FULL JOIN (SELECT * FROM matchday_private.results WHERE attempt_id = run.attempt_id) AS result
                USING (applicant)
        ), entries AS MATERIALIZED (
            SELECT applicant, program, lottery_position, priority.rank
            FROM (SELECT * FROM choices WHERE rank < coalesce(applicant_rank, 'Infinity')) AS wish
            FULL JOIN (SELECT program, unnest(applicants) AS applicant, unnest(ranks) AS rank
                       FROM matchday_private.frozen_programs WHERE input_id = run.input_id) AS priority
                USING (applicant, program)
            WHERE coalesce(lottery_position + priority.rank IS NOT NULL, false)
        )
        INSERT INTO matchday_private.waits
        SELECT run.attempt_id, lottery_position, applicant, array_agg(program ORDER BY program), NULL,
               array_agg(position ORDER BY program), array_agg(rank ORDER BY program)
        FROM (SELECT *, row_number() OVER (PARTITION BY program ORDER BY rank, lottery_position) AS position
              FROM entries) AS numbered
        GROUP BY applicant, lottery_position;
    END LOOP;
END $$;

-- The entries of the official run's lists whose applicants have since left them.
CREATE TABLE matchday_private.departures (
    round    text COLLATE "C",
    program  text COLLATE "C",
    reserve  text COLLATE "C",
    position integer,
    PRIMARY KEY (round, program, reserve, position)
);

INSERT INTO matchday_private.applied_migrations VALUES (8);
