-- How runs are stored: frozen input, results and history, all immutable.
--
-- A list is one row of arrays, not a row for each entry. That is a fifth of the
-- size, and one applicant is still one index look-up. The large tables have no
-- foreign keys, which would make writing them many times slower.

CREATE TABLE matchday_private.inputs (
    input_id   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    round      text COLLATE "C" NOT NULL,
    input_hash text NOT NULL,
    applicants integer NOT NULL,
    programs   integer NOT NULL,
    seats      bigint NOT NULL,
    entries    integer NOT NULL, -- the applicants' choices: at least the pairs
    UNIQUE (round, input_hash)
);

CREATE TABLE matchday_private.frozen_applicants (
    input_id       bigint,
    applicant      text COLLATE "C",
    lottery_number numeric,
    programs       text[] COLLATE "C" NOT NULL, -- in order of name
    ranks          numeric[] NOT NULL,
    PRIMARY KEY (input_id, applicant)
);

CREATE TABLE matchday_private.frozen_programs (
    input_id   bigint,
    capacity   integer NOT NULL,
    program    text COLLATE "C",
    applicants text[] COLLATE "C" NOT NULL, -- in order of name
    ranks      numeric[] NOT NULL,
    PRIMARY KEY (input_id, program)
);
-- Compressing the long lists would take longer than the rest of freezing them.
ALTER TABLE matchday_private.frozen_programs ALTER applicants SET STORAGE EXTERNAL, ALTER ranks SET STORAGE EXTERNAL;

CREATE SEQUENCE matchday_private.attempt_ids;

CREATE TABLE matchday_private.runs (
    run_id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    round          text COLLATE "C" NOT NULL CONSTRAINT use_delete_round_on_a_round_with_runs REFERENCES matchday.rounds,
    input_id       bigint REFERENCES matchday_private.inputs, -- NULL if a scheduled round failed its checks
    method         text NOT NULL,
    seed           text NOT NULL,
    proposals      integer, -- as asked for, and once succeeded as used
    effort         bigint,  -- likewise
    trace          boolean NOT NULL,
    submitted_by   text NOT NULL,
    submitted_at   timestamptz NOT NULL DEFAULT clock_timestamp(),
    submitted_in   xid8 NOT NULL DEFAULT pg_current_xact_id(),
    scheduled_for  timestamptz,
    late           boolean NOT NULL DEFAULT false,

    state          text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    phase          text,
    progress       text,
    error          text,
    attempts       integer NOT NULL DEFAULT 0,
    workers_lost   integer NOT NULL DEFAULT 0,
    job_id         bigint, -- the one River job that may claim the run
    attempt_id     bigint UNIQUE, -- the one attempt that may finish it, and then the key of its results
    worker_id      text,
    started_at     timestamptz, -- of the latest attempt
    finished_at    timestamptz,

    largest_tie    integer,
    pairs          integer,
    placed         integer,
    guarantee      numeric,
    upper_bound    integer,
    lottery_placed integer,
    result_hash    text,
    history_hash   text,
    solver_version text,

    CHECK ((finished_at IS NULL) = (state IN ('queued', 'running'))),
    CHECK ((attempt_id IS NOT NULL) = (state IN ('running', 'succeeded'))),
    CHECK ((result_hash IS NOT NULL) = (state = 'succeeded'))
);
CREATE INDEX ON matchday_private.runs (round, run_id);
CREATE INDEX ON matchday_private.runs (input_id);
CREATE INDEX runs_unfinished ON matchday_private.runs (run_id) WHERE finished_at IS NULL;

-- Results are keyed by attempt, not by run. The uncommitted rows of a worker that
-- froze in the middle of its save then cannot block the worker that takes over.
--
-- A choice is a position in the applicant's frozen_applicants.programs, from 1.
CREATE TABLE matchday_private.results (
    attempt_id       bigint,
    lottery_position integer NOT NULL,
    promotion        smallint NOT NULL,
    applicant        text COLLATE "C",
    program          text COLLATE "C",
    applicant_rank   numeric,
    program_rank     numeric,
    rejections       bigint[], -- step << 23 | choice << 2 | promotion
    proposals        bigint[], -- choice << 16 | held
    PRIMARY KEY (attempt_id, applicant)
);
CREATE INDEX ON matchday_private.results (attempt_id, program) WHERE program IS NOT NULL;

CREATE TABLE matchday_private.traces (
    attempt_id bigint,
    applicant  text COLLATE "C",
    steps      bigint[] NOT NULL,
    events     bigint[] NOT NULL, -- to_choice << 26 | choice << 5 | kind << 2 | promotion
    PRIMARY KEY (attempt_id, applicant)
);

CREATE TABLE matchday_private.moves (
    attempt_id   bigint,
    applicant    text COLLATE "C",
    stage        text COLLATE "C" CHECK (stage IN ('search', 'improvement')),
    from_program text COLLATE "C",
    to_program   text COLLATE "C",
    PRIMARY KEY (attempt_id, applicant, stage)
);

-- Every hash is the SHA-256 of its rows' digests in order of name.
CREATE FUNCTION matchday_private.digest(line text) RETURNS bytea LANGUAGE sql STABLE
RETURN sha256(convert_to(line, 'UTF8'));

CREATE FUNCTION matchday_private.list_digest(owner text, number numeric, names text[], ranks numeric[]) RETURNS bytea LANGUAGE sql STABLE
RETURN matchday_private.digest(ROW(owner, number)::text || names::text || ranks::text);

CREATE FUNCTION matchday_private.input_hash(applicant_digests bytea, program_digests bytea) RETURNS text LANGUAGE sql IMMUTABLE
RETURN encode(sha256(sha256(coalesce(applicant_digests, '')) || sha256(coalesce(program_digests, ''))), 'hex');

CREATE FUNCTION matchday_private.summarize_results(attempt bigint)
RETURNS TABLE (applicants bigint, placed bigint, result_hash text, history_hash text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT count(*), count(program),
           encode(sha256(string_agg(matchday_private.digest(ROW(applicant, program)::text), ''::bytea)), 'hex'),
           encode(sha256(
               sha256(string_agg(sha256(int2send(promotion) || array_send(coalesce(rejections, '{}')) || array_send(coalesce(proposals, '{}'))), ''::bytea))
               || (SELECT sha256(coalesce(string_agg(matchday_private.digest(ROW(m.applicant, m.stage, m.from_program, m.to_program)::text), ''::bytea
                                                     ORDER BY m.applicant, m.stage), ''))
                   FROM matchday_private.moves m WHERE m.attempt_id = attempt)
               || (SELECT sha256(coalesce(string_agg(sha256(matchday_private.digest(t.applicant) || array_send(t.steps) || array_send(t.events)), ''::bytea
                                                     ORDER BY t.applicant), ''))
                   FROM matchday_private.traces t WHERE t.attempt_id = attempt)
           ), 'hex')
    FROM (SELECT applicant, program, promotion, rejections, proposals
          FROM matchday_private.results WHERE attempt_id = attempt ORDER BY applicant) AS in_order;
END;

-- Only a running attempt may write results. The lock, which finish takes too,
-- keeps a second writer's rows from committing after the run has ended.
CREATE FUNCTION matchday_private.lock_attempt(attempt bigint) RETURNS void LANGUAGE sql
RETURN pg_advisory_xact_lock(hashtextextended('matchday attempt', attempt));

CREATE FUNCTION matchday_private.require_running_attempt() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    attempt bigint;
BEGIN
    FOR attempt IN SELECT DISTINCT attempt_id FROM written LOOP
        PERFORM matchday_private.lock_attempt(attempt);
        IF current_setting('transaction_isolation') <> 'read committed'
           OR NOT EXISTS (SELECT FROM matchday_private.runs WHERE attempt_id = attempt AND state = 'running') THEN
            RAISE object_not_in_prerequisite_state USING MESSAGE = format('attempt %s is not running, so it cannot store results', attempt);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

-- No role has the right to change these tables. The triggers guard against a slip by their owner.
DO $$
DECLARE
    stored text;
    refusal constant text := 'a run''s input, result and history never change; remove old runs with matchday.purge or matchday.delete_round';
BEGIN
    FOREACH stored IN ARRAY '{results, traces, moves}'::text[] LOOP
        EXECUTE format('CREATE TRIGGER running_attempt AFTER INSERT ON matchday_private.%I REFERENCING NEW TABLE AS written
                        EXECUTE FUNCTION matchday_private.require_running_attempt()', stored);
    END LOOP;
    FOREACH stored IN ARRAY '{inputs, frozen_applicants, frozen_programs, results, traces, moves}'::text[] LOOP
        EXECUTE format('CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON matchday_private.%I
                        WHEN (current_setting(''matchday.erasing'', true) IS DISTINCT FROM ''on'')
                        EXECUTE FUNCTION matchday_private.refuse_change(%L)', stored, refusal);
    END LOOP;
    EXECUTE format('CREATE TRIGGER immutable BEFORE UPDATE OR DELETE ON matchday_private.runs FOR EACH ROW
                    WHEN (OLD.finished_at IS NOT NULL AND current_setting(''matchday.erasing'', true) IS DISTINCT FROM ''on'')
                    EXECUTE FUNCTION matchday_private.refuse_change(%L)', refusal);
END $$;

CREATE VIEW matchday.runs AS
SELECT r.run_id, r.round, r.method, r.state, r.phase, r.error, r.attempts, r.seed, r.proposals, r.largest_tie,
       i.applicants, i.seats, r.pairs, r.placed, r.guarantee, r.upper_bound, r.lottery_placed,
       i.input_hash, r.result_hash, r.solver_version, r.submitted_by, r.submitted_at, r.started_at, r.finished_at,
       r.effort, r.trace, r.history_hash, r.progress, r.worker_id, r.scheduled_for, r.late
FROM matchday_private.runs r LEFT JOIN matchday_private.inputs i USING (input_id);
COMMENT ON VIEW matchday.runs IS 'One row for each run. The figures of its result are NULL until it has succeeded.';
COMMENT ON COLUMN matchday.runs.state IS 'queued, running, succeeded, failed or cancelled.';
COMMENT ON COLUMN matchday.runs.phase IS 'What a queued run is waiting for, or what a running one is doing.';
COMMENT ON COLUMN matchday.runs.error IS 'Why the run failed, who cancelled it, or why its last attempt ended.';
COMMENT ON COLUMN matchday.runs.proposals IS 'The proposals that each applicant makes in stage 1: the paper''s L.';
COMMENT ON COLUMN matchday.runs.guarantee IS 'The share of the largest stable matching that the method is proved to place, rounded down.';
COMMENT ON COLUMN matchday.runs.upper_bound IS 'No stable matching places more. Where it equals placed, the run is proved optimal.';
COMMENT ON COLUMN matchday.runs.lottery_placed IS 'How many the lottery method places with the same seed.';
COMMENT ON COLUMN matchday.runs.progress IS 'How far the search of method largest has got.';
COMMENT ON COLUMN matchday.runs.late IS 'The schedule fired more than 30 seconds after scheduled_for, as after downtime.';

CREATE FUNCTION matchday_private.find_run(id bigint) RETURNS matchday_private.runs
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run matchday_private.runs;
BEGIN
    SELECT * INTO run FROM matchday_private.runs WHERE run_id = id;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('run %s does not exist; matchday.runs lists those that do', coalesce(id::text, 'NULL'));
    END IF;
    RETURN run;
END $$;

CREATE FUNCTION matchday_private.find_succeeded_run(id bigint) RETURNS matchday_private.runs
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run constant matchday_private.runs := matchday_private.find_run(id);
BEGIN
    IF run.state <> 'succeeded' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('run %s has no result, because its state is %s; %s', id, run.state,
            CASE WHEN run.finished_at IS NULL THEN 'wait for it with matchday.wait' ELSE 'see matchday.runs.error, and submit the round again' END);
    END IF;
    RETURN run;
END $$;

-- Inside SECURITY DEFINER, current_user is the owner. A login that has merely
-- put on one of our own roles is still known by its login.
CREATE FUNCTION matchday_private.caller() RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN current_setting('role') IN ('none', 'matchday_officer', 'matchday_worker') THEN session_user::text ELSE current_setting('role') END;

INSERT INTO matchday_private.applied_migrations VALUES (2);
