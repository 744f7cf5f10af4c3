package console

import (
	"fmt"
	"slices"

	"example.com/matchday/internal/pages"
)

// requireSeen fails the form, which rolls its publication back, if another run became official after the officer was
// shown the changes. The field "against" has the run that was official then.
func (f *postedForm) requireSeen() {
	official := f.db.OfficialBefore(f.runID())
	if official != f.value("against") && official != f.Param("id") {
		f.refusef("run %s has become official since that page was shown, so nothing was done; "+
			"look at the changes again", official)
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

// orUnchanged returns the news of a call, or says that the call changed nothing.
func orUnchanged(changed bool, news string) string {
	if changed {
		return news
	}
	return "Nothing needed to change."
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
	makeOffers = form{"make_offers", func(f *postedForm) (string, string) {
		problems := f.db.OfferProblems(f.runID()).All()
		made := f.db.MakeOffers(f.runID(), f.deadline())
		f.requireSeen()
		if made > 0 {
			f.requireConfirmed(problems)
		}
		return fmt.Sprintf("Offers made: %d.", made), link("/run", "id", f.Param("id"))
	}}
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
