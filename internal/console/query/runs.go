package query

import (
	"time"

	"example.com/matchday/internal/pages"
	"example.com/matchday/internal/report"
)

// A Run has zeros for the figures that it lacks.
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

// Runs has the latest first.
func (t *Tx) Runs(round string) Rows[Run] {
	return rows[Run](t, runs+` WHERE round = $1 ORDER BY run_id DESC`, round)
}

// Run returns nil if there is no such run.
func (t *Tx) Run(id int64) *Run { return rows[Run](t, runs+` WHERE run_id = $1`, id).first() }

// Claims returns nil if there is no such run.
func (t *Tx) Claims(id int64) *report.Claims {
	return rows[report.Claims](t, report.ClaimsSQL, id).first()
}

// A Change is to one applicant's place.
type Change struct {
	Applicant, From, To, Kind string
	// Tallies are of the whole list.
	Tallies []pages.Tally
	Name    string
}

// withTallies counts a list of changes by kind, without making it twice.
func withTallies(changes string) string {
	return `WITH changes AS MATERIALIZED (` + changes + `)
		SELECT *, (SELECT json_agg(t) FROM (SELECT kind AS "Label", count(*) AS "Count" FROM changes
		                                    GROUP BY 1 ORDER BY 2 DESC, 1) AS t),
		       ` + pages.KeptName("(SELECT round FROM matchday.runs WHERE run_id = $1)") + ` FROM changes entry`
}

// Changes has those who are worse off first.
func (t *Tx) Changes(fromRun, toRun string) Rows[Change] {
	return rows[Change](t, withTallies(report.Changes), fromRun, toRun)
}

// OfferPreview has first those for whom make_offers would refuse the run.
func (t *Tx) OfferPreview(run string) Rows[Change] {
	return rows[Change](t, withTallies(`
		SELECT applicant, coalesce(held, ''), coalesce(program, ''), replace(effect, 'offer', 'offered') AS kind
		FROM matchday.preview_offers($1)
		ORDER BY effect IN ('offer', 'skipped'), effect, applicant COLLATE "C"`), run)
}

// OfferProblems sums up check_offers.
func (t *Tx) OfferProblems(run int64) Rows[pages.Finding] {
	return rows[pages.Finding](t, `
		SELECT false, problem, min(message), count(*), (min(ARRAY[message, coalesce(applicant, '')]))[2]
		FROM matchday.check_offers($1) GROUP BY 2 ORDER BY 2`, run)
}

// A RunFacts says what can be done with a run, and taken from it.
type RunFacts struct {
	// IsPublished is true of the official run, and of those before it that were not recalled.
	IsPublished, HasGroups bool
	// Standing counts its offers that stand, and Unanswered those that are open or have expired.
	Standing, Unanswered int64
}

// RunFacts is for a run that has succeeded.
func (t *Tx) RunFacts(round, run string) *RunFacts {
	return rows[RunFacts](t, `
		SELECT EXISTS (SELECT FROM matchday.publications WHERE run_id = $2 AND recalled_at IS NULL),
		       EXISTS (SELECT FROM matchday.run_priority_groups WHERE run_id = $2),
		       count(*) FILTER (WHERE state IN ('open', 'accepted', 'accepted_waiting')),
		       count(*) FILTER (WHERE state IN ('open', 'expired'))
		FROM matchday.offers WHERE (round, run_id) = ($1, $2)
		  AND EXISTS (SELECT FROM matchday.publications WHERE run_id = $2)`, round, run).first()
}

// A ChoiceCount is how many applicants two runs each give one choice. Choice is 0 for the unplaced.
type ChoiceCount struct{ Choice, InFirst, InSecond int64 }

// LastChoiceCounted stands for all the later ones too.
const LastChoiceCounted = 6

// ChoiceCounts has the unplaced last.
func (t *Tx) ChoiceCounts(first, second string) Rows[ChoiceCount] {
	return rows[ChoiceCount](t, `
		SELECT CASE WHEN choice IS NULL THEN 0 ELSE least(choice, $3) END, sum(a)::bigint, sum(b)::bigint
		FROM (SELECT choice, applicants AS a, 0 AS b FROM matchday.choice_profile WHERE run_id = $1
		      UNION ALL SELECT choice, 0, applicants FROM matchday.choice_profile WHERE run_id = $2) AS profiles
		GROUP BY 1 ORDER BY min(choice)`, first, second, LastChoiceCounted)
}
