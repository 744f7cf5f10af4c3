package console

import (
	"cmp"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
	"example.com/matchday/internal/report"
)

// runID returns the run's id from the URL. If that is not a number, it returns 0, which no run has.
func (v *visit) runID() int64 {
	id, _ := strconv.ParseInt(v.Param("id"), 10, 64)
	return id
}

// A runProgress is a run's state and headline figures. Every page about a run starts from it.
type runProgress struct {
	*query.Run
	LacksWorker bool
	claims      report.Claims
}

// Verdict says how the result compares with its bounds, in the same words as the report.
func (p runProgress) Verdict() string {
	summary := report.Summary{
		Method: p.Method, Placed: p.Placed, UpperBound: p.UpperBound, LotteryPlaced: p.LotteryPlaced,
		Holders: p.Holders, Pairs: p.Pairs, Claims: p.claims,
	}
	return strings.TrimSpace(summary.Verdict() + " " + summary.ChoiceVerdict())
}

// readProgress reads the run that the URL names, and enters its round. If there is no such run, it fails the visit and
// leaves Run nil.
func readProgress(v *visit) (p runProgress) {
	if p.Run = v.db.Run(v.runID()); p.Run == nil {
		v.notFoundf("there is no run %.40q", v.Param("id"))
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
	runProgress
	// Changes lists the applicants whose place differs from another run's, or would be changed by this run's offers.
	// Kinds counts them.
	Changes list[query.Change]
	Kinds   []pages.Tally
	// Problems are what check_offers finds.
	Problems []pages.Finding
	Facts    *query.RunFacts
	// Others are the round's latest successful runs, with which this run can be compared.
	Others []query.Run
	// Deadline is nil until the officer has chosen a deadline, or chosen to have none.
	Deadline *describedDeadline
}

func (p *runPage) readChanges(v *visit, changes query.Rows[query.Change]) {
	if p.Changes = paged(v, "changes", changes); len(p.Changes.Rows) > 0 {
		p.Kinds = p.Changes.Rows[0].Tallies
	}
}

func readRun(v *visit) (p runPage) {
	if p.runProgress = readProgress(v); v.db.Err != nil || p.State != "succeeded" {
		return p
	}
	p.Facts = v.db.RunFacts(p.Round, p.ID)
	p.Others = slices.DeleteFunc(v.db.Runs(p.Round).Slice(0, pageSize), func(other query.Run) bool {
		return other.State != "succeeded" || other.ID == p.ID
	})
	if v.Round.Official != "" && v.Round.Official != p.ID {
		p.readChanges(v, v.db.Changes(v.Round.Official, p.ID))
	}
	return p
}

func readReport(v *visit) template.HTML {
	if readProgress(v); v.db.Err != nil {
		return ""
	}
	defer v.takeSlowSlot()()
	var sections strings.Builder
	v.db.Err = cmp.Or(v.db.Err, report.Sections(v.ctx, v.session.pool, v.runID(), &sections,
		func(applicant string) string { return applicantLink(v.Round.Name, applicant) }))
	return template.HTML(sections.String())
}

// requireSeen fails the form, which rolls its publication back, if another run became official after the officer was
// shown the changes. The field "against" has the run that was official then.
func (f *postedForm) requireSeen() {
	official := f.db.OfficialBefore(f.runID())
	if official != f.value("against") && official != f.Param("id") {
		f.refusef("run %s has become official since that page was shown, so nothing was done; "+
			"look at the changes again", official)
	}
}

var (
	startRun = form{"submit", func(f *postedForm) (string, string) {
		id := f.db.Submit(f.Param("round"), f.value("method"), f.value("seed"))
		return "Run " + id + " is queued.", link("/run", "id", id)
	}}
	cancelRun = form{"cancel", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.Cancel(f.runID()), "The run is cancelled."), ""
	}}
	publish = form{"publish", func(f *postedForm) (string, string) {
		f.db.Publish(f.runID())
		f.requireSeen()
		return "This run is now the official result.", ""
	}}
)
