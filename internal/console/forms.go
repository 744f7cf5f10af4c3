package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
)

// A form is one call of a public function. It returns what to tell of it, and where to go on to, or "" to stay.
type form struct {
	name string
	call func(f *filled) (news, next string)
}

// A filled form has a transaction of its own.
type filled struct{ *visit }

func (f *filled) value(name string) string { return f.r.FormValue(name) }

func (f *filled) entry() query.Entry {
	return query.Entry{Round: f.Param("round"), Applicant: f.Param("applicant"), Note: f.value("note")}
}

// A mistyped error is about a value that could not even be put to the database.
type mistyped struct{ error }

// deadline is nil if left blank. It is read in the zone that the form showed.
func (f *filled) deadline() *time.Time {
	text := f.value("respond_by")
	if text == "" {
		return nil
	}
	for _, layout := range []string{"2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02 15:04"} {
		if clock, err := time.Parse(layout, text); err == nil {
			return f.db.Moment(clock, cmp.Or(f.value("zone"), "UTC"))
		}
	}
	f.db.Err = mistyped{fmt.Errorf("the deadline is %.40q; give a day and a time, such as 2027-03-15 12:00", text)}
	return nil
}

// requireSeen rolls a publication back unless it replaced the run that its page compared it with.
func (f *filled) requireSeen() {
	official := f.db.OfficialBefore(f.runID())
	if f.db.Err == nil && official != f.value("against") && official != f.Param("id") {
		f.db.Err = mistyped{fmt.Errorf("run %s has become official since that page was shown, so nothing was done; "+
			"look at the changes again", official)}
	}
}

// requireConfirmed rolls offers back unless the officer has ticked each problem, which may be newer than the page.
func (f *filled) requireConfirmed(problems []pages.Finding) {
	for _, p := range problems {
		if f.db.Err == nil && !slices.Contains(f.r.PostForm["confirmed"], p.Problem) {
			f.db.Err = mistyped{fmt.Errorf("no offer was made, because this was not confirmed: %s", p.Example)}
		}
	}
}

func orUnchanged(changed bool, news string) string {
	if changed {
		return news
	}
	return "Nothing needed to change."
}

var (
	startRun = form{"submit", func(f *filled) (string, string) {
		id := f.db.Submit(f.Param("round"), f.value("method"), f.value("seed"))
		return "Run " + id + " is queued.", link("/run", "id", id)
	}}
	cancelRun = form{"cancel", func(f *filled) (string, string) {
		return orUnchanged(f.db.Cancel(f.runID()), "The run is cancelled."), ""
	}}
	publish = form{"publish", func(f *filled) (string, string) {
		f.db.Publish(f.runID())
		f.requireSeen()
		return "This run is now the official result.", ""
	}}
	makeOffers = form{"make_offers", func(f *filled) (string, string) {
		problems := f.db.OfferProblems(f.runID()).All()
		made := f.db.MakeOffers(f.runID(), f.deadline())
		f.requireSeen()
		if made > 0 {
			f.requireConfirmed(problems)
		}
		return fmt.Sprintf("Offers made: %d.", made), link("/run", "id", f.Param("id"))
	}}
	respond = form{"respond", func(f *filled) (string, string) {
		state := f.db.Respond(f.entry(), f.value("program"), f.value("answer"))
		return fmt.Sprintf("The offer at %s is %s.", f.value("program"), stateInWords(state)), ""
	}}
	extend = form{"extend_offer", func(f *filled) (string, string) {
		if f.db.ExtendOffer(f.entry(), f.deadline()) == nil {
			return "The offer now has no deadline.", ""
		}
		return "The deadline is moved.", ""
	}}
	offerByHand = form{"offer_by_hand", func(f *filled) (string, string) {
		f.db.OfferByHand(f.entry(), f.value("program"))
		return fmt.Sprintf("A seat at %s is offered.", f.value("program")), ""
	}}
	withdraw = form{"withdraw", func(f *filled) (string, string) {
		return orUnchanged(f.db.Withdraw(f.entry()), "The application is withdrawn."), ""
	}}
	reinstate = form{"reinstate", func(f *filled) (string, string) {
		return orUnchanged(f.db.Reinstate(f.entry()), "They are back on the lists from the next run."), ""
	}}
)

// act calls a form's function. If the database refuses, the page is shown again with that beside the form.
func (p page) act(v *visit) {
	name := v.r.PostFormValue("do")
	index := slices.IndexFunc(p.forms, func(f form) bool { return f.name == name })
	if index < 0 {
		http.Error(v.w, "This page has no such form; load it again.", http.StatusBadRequest)
		return
	}
	var news, next string
	notices, err := query.Write(v.ctx, v.session.pool, func(db *query.Tx) {
		v.db = db
		news, next = p.forms[index].call(&filled{v})
	})
	if err != nil {
		v.refusal = &refusal{Form: name, Text: v.describe(err)}
		p.show(v)
		return
	}
	v.session.swapNews(append([]string{news}, notices...))
	parameters := v.r.URL.Query()
	parameters.Del("program")
	http.Redirect(v.w, v.r, cmp.Or(next, v.r.URL.Path+"?"+parameters.Encode()), http.StatusSeeOther)
}

type refusal struct{ Form, Text string }

// A blank is a form as a page shows it.
type blank struct {
	Name, Token, Refusal string
	typed                url.Values
}

// Form hands over the refusal that belongs beside it. One that no form takes is shown at the top of the page.
func (v *visit) Form(name string) blank {
	b := blank{Name: name, Token: v.Token()}
	if v.refusal != nil && v.refusal.Form == name {
		b.Refusal, b.typed, v.refusal = v.refusal.Text, v.r.PostForm, nil
	}
	return b
}

// Typed is what a field held when the form was refused.
func (b blank) Typed(field string) string { return b.typed.Get(field) }

// ZoneID goes with a deadline.
func (v *visit) ZoneID() string { return v.zone.String() }
