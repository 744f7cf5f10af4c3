package console

import (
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
	// Undoable is the id of the event that can be undone, if any.
	Undoable  string
	Published *query.PublishedPlace
	Choices   []query.Choice
	Offers    []query.Offer
	Timeline  list[query.Event]

	// Runs are those in which to look the applicant up, and Run is the one that was chosen.
	Runs       []query.RunChoice
	Run        *query.Place
	Explained  []query.Explanation
	Rejections list[query.Rejection]
}

// HasGivenUp says whether reinstating would undo anything.
func (p applicantPage) HasGivenUp() bool {
	return slices.ContainsFunc(p.Choices, func(c query.Choice) bool {
		return c.Outcome == "withdrawn" || c.Outcome == "declined"
	})
}

// Waiting has the choices on whose lists they are.
func (p applicantPage) Waiting() []query.Choice {
	return slices.DeleteFunc(slices.Clone(p.Choices), func(c query.Choice) bool { return c.Position == nil })
}

// IfUndone says what undoing an event would do.
func (applicantPage) IfUndone(event string) string { return undoing[event] }

func readApplicant(v *visit) (p applicantPage) {
	round := v.Param("round")
	p.ID = v.Param("applicant")
	if v.Title = p.ID; !v.enterRound(round) {
		return p
	}
	if !v.SeesAll() {
		if p.Published = v.db.PublishedPlace(round, p.ID); p.Published == nil {
			v.missf("applicant %.200q is not in the published result", p.ID)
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

func (p *applicantPage) readHistory(v *visit) {
	if p.Runs = v.db.RunsWith(v.Round.Name, p.ID).All(); len(p.Runs) == 0 {
		return
	}
	index := max(0, slices.IndexFunc(p.Runs, func(r query.RunChoice) bool { return r.ID == v.Param("run") }))
	run := p.Runs[index].ID
	p.Run = v.db.PlaceIn(v.Round.Name, p.ID, run)
	p.Explained = v.db.Explain(run, p.ID).All()
	p.Rejections = paged(v, "rejections", v.db.Rejections(run, p.ID))
}

type appealPage struct {
	applicantPage
	Now *time.Time
}

func readAppeal(v *visit) appealPage {
	v.printsWhole = true
	p := appealPage{readApplicant(v), new(time.Now())}
	v.Title = "Record of " + p.ID
	return p
}
