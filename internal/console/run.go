package console

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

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
	Facts    *query.RunFacts
	// Others are the round's latest runs, to set beside it.
	Others []query.Run
	// Deadline is nil until the officer has chosen one, or none.
	Deadline *toldDeadline
}

// A toldDeadline is one as it was typed, in words, and with what a hurried officer might overlook.
type toldDeadline struct{ Typed, Words, Warning string }

func (v *visit) tellDeadline(typed string) *toldDeadline {
	at := v.moment("the deadline", typed, v.Round.TimeZone)
	if at == nil {
		return &toldDeadline{Words: "The offers have no deadline. Each holds its seat until it is answered."}
	}
	told := &toldDeadline{Typed: typed, Words: fmt.Sprintf("Families must answer before %s, which is %s.",
		v.inWords(*at), fromNow(time.Until(*at)))}
	const longWait = 90 * hoursInDay * time.Hour
	switch local := at.In(v.zone); {
	case time.Until(*at) < hoursInDay*time.Hour:
		told.Warning = "That leaves them less than a day."
	case time.Until(*at) > longWait:
		told.Warning = "That is months away, and unanswered offers hold their seats until then. Check the month " +
			"and the year."
	case local.Hour() == 0 && local.Minute() == 0:
		told.Warning = "That is the very start of the day, so the last day to answer is the one before."
	}
	return told
}

func fromNow(wait time.Duration) string {
	switch hours := int(wait.Hours()); {
	case wait <= 0:
		return "in the past"
	case hours < 2:
		return "within two hours"
	case hours < 2*hoursInDay:
		return fmt.Sprintf("in %d hours", hours)
	default:
		return "in " + humanize.Comma(int64(hours/hoursInDay)) + " days"
	}
}

func (p *runPage) readChanges(v *visit, changes query.Rows[query.Change]) {
	if p.Changes = paged(v, "changes", changes); len(p.Changes.Rows) > 0 {
		p.Kinds = p.Changes.Rows[0].Tallies
	}
}

func readRun(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.db.Err != nil || p.State != "succeeded" {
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

func readOffers(v *visit) (p runPage) {
	if p.progressPart = readProgress(v); v.db.Err != nil {
		return p
	}
	v.Title = "The offers of run " + p.ID
	p.readChanges(v, v.db.OfferPreview(p.ID))
	p.Problems = v.linkFindings(v.db.OfferProblems(v.runID()).All(), p.Round)
	if v.r.Form.Has("respond_by") || v.refusal != nil {
		p.Deadline = v.tellDeadline(v.r.FormValue("respond_by"))
	}
	// A deadline that was refused is asked for again.
	if _, isMistyped := errors.AsType[mistyped](v.db.Err); isMistyped && v.refusal != nil {
		p.Deadline, v.db.Err = nil, nil
	}
	return p
}

func readReport(v *visit) template.HTML {
	if readProgress(v); v.db.Err != nil {
		return ""
	}
	defer v.waitForTurn()()
	var sections strings.Builder
	v.db.Err = cmp.Or(v.db.Err, report.Sections(v.ctx, v.session.pool, v.runID(), &sections,
		func(applicant string) string { return applicantLink(v.Round.Name, applicant) }))
	return template.HTML(sections.String())
}
