package console

import (
	"fmt"
	"slices"

	"example.com/matchday/internal/pages"
)

// requireSeen rolls a publication back unless it replaced the run that its page compared it with.
func (f *filled) requireSeen() {
	official := f.db.OfficialBefore(f.runID())
	if official != f.value("against") && official != f.Param("id") {
		f.refusef("run %s has become official since that page was shown, so nothing was done; "+
			"look at the changes again", official)
	}
}

// requireConfirmed rolls offers back unless the officer has ticked each problem, which may be newer than the page.
func (f *filled) requireConfirmed(problems []pages.Finding) {
	for _, p := range problems {
		if !slices.Contains(f.r.PostForm["confirmed"], p.Problem) {
			f.refusef("no offer was made, because this was not confirmed: %s", p.Example)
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
	leaveList = form{"leave_list", func(f *filled) (string, string) {
		return orUnchanged(f.db.LeaveList(f.entry(), f.value("list")),
			"They have left the list of "+f.value("list")+"."), ""
	}}
	reinstate = form{"reinstate", func(f *filled) (string, string) {
		return orUnchanged(f.db.Reinstate(f.entry()), "They are back on the lists from the next run."), ""
	}}
)
