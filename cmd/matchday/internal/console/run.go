package console

import (
	"cmp"
	"html/template"
	"strconv"
	"strings"
	"time"

	"example.com/matchday/cmd/matchday/internal/pages"
	"example.com/matchday/cmd/matchday/internal/report"
)

type run struct {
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

// Verdict is the report's.
func (r run) Verdict() string {
	return (&report.Summary{
		Method: r.Method, Placed: r.Placed, UpperBound: r.UpperBound, LotteryPlaced: r.LotteryPlaced,
		Holders: r.Holders, Pairs: r.Pairs,
	}).Verdict()
}

// runID is 0, which no run has, if the address holds no number.
func (v *visit) runID() int64 {
	id, _ := strconv.ParseInt(v.Param("id"), 10, 64)
	return id
}

type progressPart struct {
	*run
	LacksWorker bool
}

// readProgress leaves the run nil if there is none.
func readProgress(v *visit) (p progressPart) {
	if p.run = first[run](v, runs+` WHERE run_id = $1`, v.runID()); p.run == nil {
		v.missf("there is no run %.40q", v.Param("id"))
		return p
	}
	v.Title, p.LacksWorker = "Run "+p.ID, !p.HasEnded && v.lacksWorker()
	v.enterRound(p.Round)
	return p
}

type runPage struct {
	progressPart
	// Changes are from the official result, if there is one and it is another run.
	Changes list[change]
	Kinds   []pages.Tally
}

type change struct {
	Applicant, From, To, Kind string
	// Tallies are of the whole list.
	Tallies []pages.Tally
}

// withTallies counts a list of changes by kind, without making it twice.
func withTallies(changes string) string {
	return `WITH changes AS MATERIALIZED (` + changes + `)
		SELECT *, (SELECT json_agg(t) FROM (SELECT kind AS "Label", count(*) AS "Count" FROM changes
		                                    GROUP BY 1 ORDER BY 2 DESC, 1) AS t) FROM changes`
}

func (p *runPage) readChanges(v *visit, query string, args ...any) {
	if p.Changes = paged[change](v, "changes", withTallies(query), args...); len(p.Changes.Rows) > 0 {
		p.Kinds = p.Changes.Rows[0].Tallies
	}
}

func readRun(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.err == nil && p.State == "succeeded" &&
		v.Round.Official != "" && v.Round.Official != p.ID {
		p.readChanges(v, report.Changes, v.Round.Official, p.ID)
	}
	return p
}

func readOffers(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.err != nil {
		return p
	}
	v.Title = "The offers of run " + p.ID
	p.readChanges(v, `
		SELECT applicant, coalesce(held, ''), coalesce(program, ''), replace(effect, 'offer', 'offered') AS kind
		FROM matchday.preview_offers($1)
		ORDER BY effect IN ('offer', 'skipped'), effect, applicant COLLATE "C"`, p.ID)
	return p
}

func readReport(v *visit) template.HTML {
	if readProgress(v); v.err != nil {
		return ""
	}
	defer v.waitForTurn()()
	var sections strings.Builder
	v.err = cmp.Or(v.err, report.Sections(v.ctx, v.session.pool, v.runID(), &sections))
	return template.HTML(sections.String())
}
