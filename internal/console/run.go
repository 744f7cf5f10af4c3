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

// A describedDeadline is a deadline for the officer to confirm: as it was typed, in words, and with a warning if it
// looks like a mistake.
type describedDeadline struct{ Typed, Words, Warning string }

func (v *visit) describeDeadline(typed string) *describedDeadline {
	at := v.moment("the deadline", typed, v.Round.TimeZone)
	if at == nil {
		return &describedDeadline{Words: "The offers have no deadline. Each holds its seat until it is answered."}
	}
	described := &describedDeadline{Typed: typed, Words: fmt.Sprintf("Families must answer before %s, which is %s.",
		v.inWords(*at), fromNow(time.Until(*at)))}
	const longWait = 90 * hoursInDay * time.Hour
	switch local := at.In(v.zone); {
	case time.Until(*at) < hoursInDay*time.Hour:
		described.Warning = "That leaves them less than a day."
	case time.Until(*at) > longWait:
		described.Warning = "That is months away, and unanswered offers hold their seats until then. " +
			"Check the month and the year."
	case local.Hour() == 0 && local.Minute() == 0:
		described.Warning = "That is the very start of the day, so the last day to answer is the one before."
	}
	return described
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

func readOffers(v *visit) (p runPage) {
	if p.runProgress = readProgress(v); v.db.Err != nil {
		return p
	}
	v.Title = "The offers of run " + p.ID
	p.readChanges(v, v.db.OfferPreview(p.ID))
	p.Problems = v.linkFindings(v.db.OfferProblems(v.runID()).All(), p.Round)
	if v.r.Form.Has("respond_by") || v.refusal != nil {
		p.Deadline = v.describeDeadline(v.r.FormValue("respond_by"))
	}
	// If the form was refused because its deadline cannot be read, the page asks for the deadline again and does not
	// fail.
	if _, isBadInput := errors.AsType[inputError](v.db.Err); isBadInput && v.refusal != nil {
		p.Deadline, v.db.Err = nil, nil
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
