package sqltest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// An Act is something that a family or an officer does in season.
type Act struct {
	Name string
	// Weight is how often it is drawn, relative to the others of its list.
	Weight int
	// sql takes a round and a note. It picks its subject by hashing the note, so a seed decides that too.
	sql string
}

// anyOf picks one row of a view. OFFSET 0 keeps the planner from making the call for the other rows.
func anyOf(view, condition string) string {
	return ` FROM (SELECT * FROM matchday.` + view + ` AS candidate WHERE round = $1 AND ` + condition +
		` ORDER BY md5($2 || candidate::text) LIMIT 1 OFFSET 0) AS picked`
}

// latestOf picks the applicant of one of the last few events of some kinds.
func latestOf(events string) string {
	return ` FROM (SELECT * FROM (
	    SELECT round, applicant, event FROM matchday.timeline WHERE round = $1 AND event = ANY ('{` + events + `}')
	    ORDER BY at DESC, applicant LIMIT 4) AS candidate ORDER BY md5($2 || applicant) LIMIT 1 OFFSET 0) AS picked`
}

const officialRun = ` FROM (SELECT max(run_id) AS run_id FROM matchday.publications
	WHERE round = $1 AND recalled_at IS NULL HAVING count(*) > 0) AS picked`

// Answers are the acts of families.
var Answers = []Act{
	{"accept", 2, `SELECT matchday.respond(round, applicant, program, 'accept', $2)` +
		anyOf("current_places", "state <> 'accepted'")},
	{"accept and wait", 5, `SELECT matchday.respond(round, applicant, program, 'accept_and_wait', $2)` +
		anyOf("current_places", "state = 'open'")},
	{"decline", 4, `SELECT matchday.respond(round, applicant, program, 'decline', $2)` +
		anyOf("current_places", "true")},
	{"leave a list", 1, `SELECT matchday.leave_list(round, applicant, program, $2)` +
		anyOf("current_waitlists", "true")},
	{"withdraw", 1, `SELECT matchday.withdraw(round, applicant, $2)` + anyOf("applicants", "true")},
	{"reinstate", 4, `SELECT matchday.reinstate(round, applicant, $2)` + anyOf("applicants", "true")},
}

// Corrections are the acts of an officer.
var Corrections = []Act{
	{"undo", 12, `SELECT matchday.undo(round, applicant, event, $2)` +
		latestOf("accepted, accepted_waiting, declined, withdrawn, left_list, extended, offered_by_hand, rescinded")},
	{"rescind", 4, `SELECT matchday.rescind(round, applicant, $2)` + anyOf("current_places", "true")},
	{"offer by hand", 3, `SELECT matchday.offer_by_hand(round, applicant, program, $2)` +
		anyOf("current_waitlists", "true")},
	{"extend", 3, `SELECT matchday.extend_offer(round, applicant, now() + '1 minute', $2)` +
		anyOf("current_places", "state = 'open'")},
	{"reopen", 3, `SELECT matchday.reopen_offers(run_id, now() + '2 minutes', $2)` + officialRun},
	{"recall", 3, `SELECT matchday.recall_offers(run_id, $2)` + officialRun},
	{"rename an applicant", 3, `SELECT matchday.rename_applicant(round, applicant, 'a' || $2, $2)` +
		anyOf("applicants", "true")},
	{"rename a program", 1, `SELECT matchday.rename_program(round, program, 'P' || $2, $2)` +
		anyOf("programs", "true")},
	// It first opens any that is closed, so that a long season does not run out of programs.
	{"close a program", 1, `WITH opened AS (DELETE FROM matchday.closed_programs WHERE round = $1)
		SELECT matchday.close_program(round, program, $2)` + anyOf("programs",
		"program NOT IN (SELECT program FROM matchday.closed_programs WHERE round = $1)")},
}

// Latecomer adds an applicant with one choice. Like any edit of the input, it leaves nothing in the timeline.
var Latecomer = Act{"latecomer", 6, `
	WITH choice AS (
	    INSERT INTO matchday.applicant_preferences
	    SELECT round, 'late' || $2, program, 1` + anyOf("programs", "true") + `
	    RETURNING round, applicant, program
	), listed AS (
	    INSERT INTO matchday.applicants SELECT round, applicant FROM choice
	)
	INSERT INTO matchday.program_preferences SELECT round, program, applicant, 1 FROM choice
	WHERE EXISTS (SELECT FROM matchday.program_preferences p WHERE (p.round, p.program) = ($1, choice.program))`}

// DrawAct picks one by the weights.
func DrawAct(random *rand.Rand, acts []Act) Act {
	var tickets []Act
	for _, act := range acts {
		tickets = append(tickets, slices.Repeat([]Act{act}, act.Weight)...)
	}
	return tickets[random.IntN(len(tickets))]
}

// Do commits an act, and reports whether the timeline then has its note. A refusal in Matchday's own words is not an
// error, since the subject is picked at random.
func (db *DB) Do(ctx context.Context, act Act, round, note string) (isRecorded bool, err error) {
	err = pgx.BeginFunc(ctx, db.Pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, act.sql, round, note); err != nil {
			return err
		}
		return tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM matchday.timeline WHERE (round, note) = ($1, $2))`,
			round, note).Scan(&isRecorded)
	})
	refusals := []string{pgerrcode.ObjectNotInPrerequisiteState, pgerrcode.InvalidParameterValue, pgerrcode.NoDataFound}
	if refusal, isRefusal := errors.AsType[*pgconn.PgError](err); isRefusal && slices.Contains(refusals, refusal.Code) {
		return false, nil
	}
	return isRecorded && err == nil, err
}
