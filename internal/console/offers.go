package console

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"example.com/matchday/internal/pages"
)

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
	// If the form was refused for an unreadable deadline, the page asks for the deadline again instead of failing.
	if _, isBadInput := errors.AsType[inputError](v.db.Err); isBadInput && v.refusal != nil {
		p.Deadline, v.db.Err = nil, nil
	}
	return p
}

// A describedDeadline is a deadline for the officer to confirm: as it was typed, in words, and with a warning if it
// looks like a mistake.
type describedDeadline struct{ Typed, Words, Warning string }

func (v *visit) describeDeadline(typed string) *describedDeadline {
	at := v.moment("the deadline", typed, v.Round.TimeZone)
	if at == nil {
		return &describedDeadline{Words: "The offers have no deadline. Each holds its seat until it is answered."}
	}
	words := fmt.Sprintf("Families must answer before %s, which is %s.", v.inWords(*at), fromNow(time.Until(*at)))
	described := &describedDeadline{Typed: typed, Words: words}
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

// requireConfirmed fails the form, which rolls its offers back, unless the officer has ticked every problem. That
// includes problems that arose after the page was shown.
func (f *postedForm) requireConfirmed(problems []pages.Finding) {
	for _, p := range problems {
		if !slices.Contains(f.r.PostForm["confirmed"], p.Problem) {
			f.refusef("no offer was made, because this was not confirmed: %s", p.Example)
		}
	}
}

var makeOffers = form{"make_offers", func(f *postedForm) (string, string) {
	problems := f.db.OfferProblems(f.runID()).All()
	made := f.db.MakeOffers(f.runID(), f.deadline())
	f.requireSeen()
	if made > 0 {
		f.requireConfirmed(problems)
	}
	return fmt.Sprintf("Offers made: %d.", made), link("/run", "id", f.Param("id"))
}}
