package console

import (
	"cmp"
	"html/template"
	"strconv"
	"strings"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
	"example.com/matchday/internal/report"
)

// runID is 0, which no run has, if the address holds no number.
func (v *visit) runID() int64 {
	id, _ := strconv.ParseInt(v.Param("id"), 10, 64)
	return id
}

type progressPart struct {
	*query.Run
	LacksWorker bool
	claims      report.Claims
}

// Verdict is the report's.
func (p progressPart) Verdict() string {
	summary := report.Summary{
		Method: p.Method, Placed: p.Placed, UpperBound: p.UpperBound, LotteryPlaced: p.LotteryPlaced,
		Holders: p.Holders, Pairs: p.Pairs, Claims: p.claims,
	}
	return strings.TrimSpace(summary.Verdict() + " " + summary.ChoiceVerdict())
}

// readProgress leaves the run nil if there is none.
func readProgress(v *visit) (p progressPart) {
	if p.Run = v.db.Run(v.runID()); p.Run == nil {
		v.missf("there is no run %.40q", v.Param("id"))
		return p
	}
	v.Title, p.LacksWorker = "Run "+p.ID, !p.HasEnded && v.lacksWorker()
	if claims := v.db.Claims(v.runID()); claims != nil {
		p.claims = *claims
	}
	v.enterRound(p.Round)
	return p
}

type runPage struct {
	progressPart
	// Changes are from the official result, if there is one and it is another run.
	Changes list[query.Change]
	Kinds   []pages.Tally
	// Problems are those of its offers.
	Problems []pages.Finding
}

func (p *runPage) readChanges(v *visit, changes query.Rows[query.Change]) {
	if p.Changes = paged(v, "changes", changes); len(p.Changes.Rows) > 0 {
		p.Kinds = p.Changes.Rows[0].Tallies
	}
}

func readRun(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.db.Err == nil && p.State == "succeeded" &&
		v.Round.Official != "" && v.Round.Official != p.ID {
		p.readChanges(v, v.db.Changes(v.Round.Official, p.ID))
	}
	return p
}

func readOffers(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.db.Err != nil {
		return p
	}
	v.Title = "The offers of run " + p.ID
	p.readChanges(v, v.db.OfferPreview(p.ID))
	p.Problems = v.db.OfferProblems(v.runID()).All()
	return p
}

func readReport(v *visit) template.HTML {
	if readProgress(v); v.db.Err != nil {
		return ""
	}
	defer v.waitForTurn()()
	var sections strings.Builder
	v.db.Err = cmp.Or(v.db.Err, report.Sections(v.ctx, v.session.pool, v.runID(), &sections))
	return template.HTML(sections.String())
}
