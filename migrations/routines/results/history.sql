-- How a run came to its result. Migration 2 describes the packed formats.

-- Each result with the list of programs that its packed history refers to. A held program that the applicant did not
-- list follows the last choice. Appending it also unpacks a long list once, instead of once for each entry.
CREATE OR REPLACE VIEW matchday_private.run_histories AS
SELECT r.run_id, r.round, r.input_id, r.attempt_id, r.lottery_position, r.promotion, r.applicant, r.program,
       r.applicant_rank, r.program_rank, r.rejections, r.proposals, list.programs
FROM matchday_private.run_results r, LATERAL (
    SELECT a.programs || (SELECT h.held FROM matchday_private.frozen_holds h
                          WHERE (h.snapshot_id, h.applicant) = (r.snapshot_id, r.applicant)) AS programs
    FROM matchday_private.frozen_applicants a WHERE (a.input_id, a.applicant) = (r.input_id, r.applicant) OFFSET 0
) AS list;

CREATE OR REPLACE VIEW matchday.rejections AS
SELECT run_id, entry >> 23 AS step, applicant, programs[(entry >> 2) & 2097151] AS program,
       (entry & 3)::integer AS promotion
FROM matchday_private.run_histories, unnest(rejections) AS entry;
COMMENT ON VIEW matchday.rejections IS
    'The rejection histories of stage 1: a row when a program first rejects one of an applicant''s proposals at a '
    'promotion level. The applicant may still end there; use explain for outcomes.';
COMMENT ON COLUMN matchday.rejections.step IS
    'The step of the rejection in matchday.events. Steps count every event, traced or not.';

CREATE OR REPLACE VIEW matchday.proposals AS
SELECT run_id, applicant, programs[entry >> 16] AS program, (entry & 65535)::integer AS held, promotion::integer
FROM matchday_private.run_histories, unnest(proposals) AS entry;
COMMENT ON VIEW matchday.proposals IS 'The proposals that programs kept when stage 1 ended: the paper''s graph G''.';

CREATE OR REPLACE VIEW matchday.events AS
SELECT h.run_id, e.step,
       (ARRAY['propose', 'bounce', 'forward', 'reject', 'promote'])[((e.event >> 2) & 7) + 1] AS kind, h.applicant,
       h.programs[(e.event >> 5) & 2097151] AS program, h.programs[e.event >> 26] AS to_program,
       (e.event & 3)::integer AS promotion
FROM matchday_private.run_histories h,
     LATERAL (SELECT unnest(t.steps), unnest(t.events) FROM matchday_private.traces t
              WHERE (t.attempt_id, t.applicant) = (h.attempt_id, h.applicant) OFFSET 0) AS e (step, event);
COMMENT ON VIEW matchday.events IS 'Every step of stage 1, for runs submitted with trace => true.';
COMMENT ON COLUMN matchday.events.program IS 'Where it happened. For promote, the program whose rejection caused it.';
COMMENT ON COLUMN matchday.events.promotion IS 'The applicant''s level after the event.';

CREATE OR REPLACE VIEW matchday.moves AS
SELECT r.run_id, m.applicant, m.stage, m.from_program, m.to_program, list.from_rank, list.to_rank
FROM matchday_private.runs r JOIN matchday_private.moves m USING (attempt_id),
     LATERAL (SELECT a.ranks[array_position(a.programs, m.from_program)],
                     a.ranks[array_position(a.programs, m.to_program)]
              FROM matchday_private.frozen_applicants a
              WHERE (a.input_id, a.applicant) = (r.input_id, m.applicant) OFFSET 0) AS list (from_rank, to_rank)
WHERE r.state = 'succeeded';
COMMENT ON VIEW matchday.moves IS
    'The applicants whom a search moved after the two-stage result, with their own ranks. A NULL program is no place.';
COMMENT ON COLUMN matchday.moves.stage IS
    'search, which finds more places, or improvement, which follows it. Under method best_choices, improvement lowers '
    'the sum of the choice numbers; under largest, it moves nobody to a worse choice.';
