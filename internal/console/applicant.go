package console

import (
	"fmt"
	"slices"
	"time"

	"example.com/matchday/internal/console/query"
)

type applicantPage struct {
	ID         string
	Details    []query.Detail
	Categories []query.Category
	Values     []query.Value
	Relatives  []query.Relative
	// Undoable is the id of the event that can be undone, or "".
	Undoable  string
	Published *query.PublishedPlace
	Choices   []query.Choice
	Offers    []query.Offer
	Timeline  list[query.Event]

	// Runs are the runs in which the applicant can be looked up, and Run is their result in the selected run.
	Runs       []query.RunOption
	Run        *query.Place
	Explained  []query.Explanation
	Rejections list[query.Rejection]
}

// HasGivenUp reports whether the applicant has withdrawn or declined a choice, which reinstating them would undo.
func (p applicantPage) HasGivenUp() bool {
	return slices.ContainsFunc(p.Choices, func(c query.Choice) bool {
		return c.Outcome == "withdrawn" || c.Outcome == "declined"
	})
}

// Waiting returns the choices at which the applicant is on the waiting list.
func (p applicantPage) Waiting() []query.Choice {
	return slices.DeleteFunc(slices.Clone(p.Choices), func(c query.Choice) bool { return c.Position == nil })
}

// IfUndone says what undoing an event of this kind would do.
func (applicantPage) IfUndone(event string) string { return undoEffects[event] }

func readApplicant(v *visit) (p applicantPage) {
	round := v.Param("round")
	p.ID = v.Param("applicant")
	if v.Title = p.ID; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		if p.Published = v.db.PublishedPlace(round, p.ID); p.Published == nil {
			v.notFoundf("applicant %.200q is not in the published result", p.ID)
		}
		return p
	}
	p.Choices = v.db.Standing(round, p.ID).All()
	p.Details = v.db.Details(round, p.ID).All()
	p.Categories = v.db.Categories(round, p.ID).All()
	p.Values, p.Relatives = v.db.Values(round, p.ID).All(), v.db.Relatives(round, p.ID).All()
	p.Undoable = v.db.UndoableEvent(round, p.ID)
	p.Offers = v.db.Offers(round, p.ID).All()
	p.Timeline = paged(v, "timeline", v.db.Timeline(round, p.ID))
	p.readHistory(v)
	return p
}

// readHistory reads what happened to the applicant in the run that the URL names, or else in the first of p.Runs.
func (p *applicantPage) readHistory(v *visit) {
	if p.Runs = v.db.RunsWith(v.Round.Name, p.ID).All(); len(p.Runs) == 0 {
		return
	}
	index := max(0, slices.IndexFunc(p.Runs, func(r query.RunOption) bool { return r.ID == v.Param("run") }))
	run := p.Runs[index].ID
	p.Run = v.db.PlaceIn(v.Round.Name, p.ID, run)
	p.Explained = v.db.Explain(run, p.ID).All()
	p.Rejections = paged(v, "rejections", v.db.Rejections(run, p.ID))
}

// An appealPage is an applicant's complete record, to print for an appeal.
type appealPage struct {
	applicantPage
	Now *time.Time
}

func readAppeal(v *visit) appealPage {
	v.isUnpaged = true
	p := appealPage{readApplicant(v), new(time.Now())}
	v.Title = "Record of " + p.ID
	return p
}

var (
	respond = form{"respond", func(f *postedForm) (string, string) {
		state := f.db.Respond(f.entry(), f.value("program"), f.value("answer"))
		return fmt.Sprintf("The offer at %s is %s.", f.value("program"), stateInWords(state)), ""
	}}
	extend = form{"extend_offer", func(f *postedForm) (string, string) {
		if f.db.ExtendOffer(f.entry(), f.deadline()) == nil {
			return "The offer now has no deadline.", ""
		}
		return "The deadline is moved.", ""
	}}
	offerByHand = form{"offer_by_hand", func(f *postedForm) (string, string) {
		f.db.OfferByHand(f.entry(), f.value("program"))
		return fmt.Sprintf("A seat at %s is offered.", f.value("program")), ""
	}}
	withdraw = form{"withdraw", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.Withdraw(f.entry()), "The application is withdrawn."), ""
	}}
	leaveList = form{"leave_list", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.LeaveList(f.entry(), f.value("list")),
			"They have left the list of "+f.value("list")+"."), ""
	}}
	reinstate = form{"reinstate", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.Reinstate(f.entry()), "They are back on the lists from the next run."), ""
	}}
)
