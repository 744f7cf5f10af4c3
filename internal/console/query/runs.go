package query

import (
	"time"

	"example.com/matchday/internal/pages"
	"example.com/matchday/internal/report"
)

// A Run is a row of matchday.runs. Figures that the run does not have are 0.
type Run struct {
	ID, Round, Method, State, Phase, Progress, Error, By          string
	SubmittedAt                                                   *time.Time
	Placed, Applicants, UpperBound, LotteryPlaced, Holders, Pairs int64
	HasEnded                                                      bool
}

const runs = `
	SELECT run_id::text AS id, round, method, state, coalesce(phase, ''), coalesce(progress, ''), coalesce(error, ''),
	       submitted_by, submitted_at, coalesce(placed, 0), coalesce(applicants, 0), coalesce(upper_bound, 0),
	       coalesce(lottery_placed, 0), holders, coalesce(pairs, 0), finished_at IS NOT NULL
	FROM matchday.runs`

// Runs returns a round's runs, latest first.
func (t *Tx) Runs(round string) Rows[Run] {
	return rows[Run](t, runs+` WHERE round = $1 ORDER BY run_id DESC`, round)
}

// Run returns nil if there is no such run.
func (t *Tx) Run(id int64) *Run { return rows[Run](t, runs+` WHERE run_id = $1`, id).first() }

// Claims returns nil if there is no such run.
func (t *Tx) Claims(id int64) *report.Claims {
	return rows[report.Claims](t, report.ClaimsSQL, id).first()
}

// A Change says how one applicant's place differs. From or To is "" for no place.
type Change struct {
	Applicant, From, To, Kind string
	// Tallies counts all the changes by kind, and is the same in every row.
	Tallies []pages.Tally
	Name    string
}

// withTallies adds the tallies and the kept names to a query of changes, and computes the changes only once. $1 must be
// a run of the round.
func withTallies(changes string) string {
	return `WITH changes AS MATERIALIZED (` + changes + `)
		SELECT *, (SELECT json_agg(t) FROM (SELECT kind AS "Label", count(*) AS "Count" FROM changes
		                                    GROUP BY 1 ORDER BY 2 DESC, 1) AS t),
		       ` + pages.KeptName("(SELECT round FROM matchday.runs WHERE run_id = $1)") + ` FROM changes entry`
}

// Changes returns the changes from one run to another. Applicants who are worse off come first.
func (t *Tx) Changes(fromRun, toRun string) Rows[Change] {
	return rows[Change](t, withTallies(report.ChangesSQL), fromRun, toRun)
}

// OfferPreview returns what a run's offers would change. Changes that would make make_offers refuse the run come first.
func (t *Tx) OfferPreview(run string) Rows[Change] {
	return rows[Change](t, withTallies(`
		SELECT applicant, coalesce(held, ''), coalesce(program, ''), replace(effect, 'offer', 'offered') AS kind
		FROM matchday.preview_offers($1)
		ORDER BY effect IN ('offer', 'skipped'), effect, applicant COLLATE "C"`), run)
}

// OfferProblems returns a row for each kind of problem that check_offers finds.
func (t *Tx) OfferProblems(run int64) Rows[pages.Finding] {
	return rows[pages.Finding](t, `
		SELECT false, problem, min(message), count(*), (min(ARRAY[message, coalesce(applicant, '')]))[2]
		FROM matchday.check_offers($1) GROUP BY 2 ORDER BY 2`, run)
}

// RunFacts decides which forms and downloads a run's page has.
type RunFacts struct {
	// IsPublished is true for the official run, and for earlier official runs that were not recalled.
	IsPublished, HasGroups bool
	// Standing counts the run's standing offers, and Unanswered its open and expired offers.
	Standing, Unanswered int64
}

// RunFacts reads the facts of a run that has succeeded.
func (t *Tx) RunFacts(round, run string) *RunFacts {
	return rows[RunFacts](t, `
		SELECT EXISTS (SELECT FROM matchday.publications WHERE run_id = $2 AND recalled_at IS NULL),
		       EXISTS (SELECT FROM matchday.run_priority_groups WHERE run_id = $2),
		       count(*) FILTER (WHERE state IN ('open', 'accepted', 'accepted_waiting')),
		       count(*) FILTER (WHERE state IN ('open', 'expired'))
		FROM matchday.offers WHERE (round, run_id) = ($1, $2)
		  AND EXISTS (SELECT FROM matchday.publications WHERE run_id = $2)`, round, run).first()
}

// A ChoiceCount says how many applicants got their first (or second, and so on) choice in each of two runs. Choice is 0
// for the unplaced.
type ChoiceCount struct{ Choice, InFirst, InSecond int64 }

// LastChoiceCounted is the last choice with a row of its own. Its row includes all later choices.
const LastChoiceCounted = 6

// ChoiceCounts returns the counts in order of choice, with the unplaced last.
func (t *Tx) ChoiceCounts(first, second string) Rows[ChoiceCount] {
	return rows[ChoiceCount](t, `
		SELECT CASE WHEN choice IS NULL THEN 0 ELSE least(choice, $3) END, sum(a)::bigint, sum(b)::bigint
		FROM (SELECT choice, applicants AS a, 0 AS b FROM matchday.choice_profile WHERE run_id = $1
		      UNION ALL SELECT choice, 0, applicants FROM matchday.choice_profile WHERE run_id = $2) AS profiles
		GROUP BY 1 ORDER BY min(choice)`, first, second, LastChoiceCounted)
}
