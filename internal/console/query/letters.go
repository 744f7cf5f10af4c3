package query

import (
	"fmt"
	"time"
)

// A Letter tells one family the present outcome of each choice.
type Letter struct {
	Applicant string
	Details   []Detail
	Choices   []Choice
	// RespondBy is the deadline of their open offer, if any.
	RespondBy *time.Time
}

// Place returns the program at which the applicant has a seat, or "". If they have two, it returns the better.
func (l Letter) Place() string {
	for _, choice := range l.Choices {
		if choice.Outcome == "placed" {
			return choice.Program
		}
	}
	return ""
}

// Recipients are the applicants of one batch of letters.
type Recipients struct {
	t    *Tx
	sql  string
	args []any
}

// RecipientsOfRun selects every applicant in a main run, but only those who got an offer from a waitlist run. An
// applicant who has since been renamed has their present id, and one who has left the round gets no letter.
func (t *Tx) RecipientsOfRun(round string, run *Run) Recipients {
	if run.Method == "waitlist" {
		return Recipients{t,
			`SELECT DISTINCT applicant FROM matchday.offers WHERE (round, run_id) = ($1, $2) ORDER BY 1`,
			[]any{round, run.ID}}
	}
	return Recipients{t, `
		SELECT applicant FROM (
		    SELECT coalesce((SELECT jsonb_object_agg(old_name, applicant) FROM matchday.timeline
		                     WHERE round = $1 AND event = 'renamed' AND old_name IS NOT NULL AND program IS NULL
		                       AND at > $3) ->> applicant, applicant) COLLATE "C" AS applicant
		    FROM matchday.run_applicants a WHERE run_id = $2 ORDER BY a.applicant OFFSET 0) AS entry
		WHERE ` + isInRound("entry.applicant"), []any{round, run.ID, run.SubmittedAt}}
}

// RecipientsOfDay selects the applicants who got an offer between two times, or whose offer was corrected or expired.
func (t *Tx) RecipientsOfDay(round string, from, until time.Time) Recipients {
	return Recipients{t, `
		SELECT DISTINCT applicant FROM matchday.timeline
		WHERE round = $1 AND at >= $2 AND at < $3 AND applicant IS NOT NULL AND event IN (
		    'offered', 'offered_by_hand', 'expired', 'extended', 'rescinded', 'recalled', 'restored', 'reopened',
		    'undone', 'closed')
		ORDER BY 1`, []any{round, from, until}}
}

// MainRunsOfDay returns the ids of the main runs that became official between two times. The applicants whom such a run
// did not place have no event, so [Tx.RecipientsOfDay] misses them.
func (t *Tx) MainRunsOfDay(round string, from, until time.Time) []string {
	return value[[]string](t, `
		SELECT ARRAY(SELECT DISTINCT run_id::text FROM matchday.publications p JOIN matchday.runs USING (run_id)
		             WHERE p.round = $1 AND published_at >= $2 AND published_at < $3 AND recalled_at IS NULL
		               AND method <> 'waitlist')`, round, from, until)
}

// Letters returns the letters of at most the given number of recipients, after skipping some.
func (r Recipients) Letters(skipped, most int64) Rows[Letter] {
	const whereRecipient = ` WHERE (round, applicant) = ($1, entry.applicant)`
	return rows[Letter](r.t, fmt.Sprintf(`
		SELECT applicant,
		       (SELECT json_agg(json_build_object('Detail', detail, 'Value', value) ORDER BY position, detail)
		        FROM matchday.applicant_details`+whereRecipient+`),
		       (SELECT json_agg(json_build_object('Program', program, 'Outcome', outcome, 'Reason', reason))
		        FROM matchday.standing($1, applicant)),
		       (SELECT min(respond_by) FROM matchday.offers`+whereRecipient+` AND state = 'open')
		FROM (%s LIMIT %d OFFSET %d) AS entry`, r.sql, most, skipped), r.args...)
}

// DetailNames returns the names of all the details in a round, in the order of the columns in the office's file.
func (t *Tx) DetailNames(round string) []string {
	return value[[]string](t, `SELECT ARRAY(SELECT detail FROM matchday.applicant_details WHERE round = $1
		GROUP BY 1 ORDER BY min(position), 1)`, round)
}
