package console

import (
	"fmt"
	"strconv"
)

// undoEffects tells the officer what undoing each kind of event does.
var undoEffects = map[string]string{
	"accepted":         "The offer is as it was before this answer, and so are their higher choices.",
	"accepted_waiting": "The offer is as it was before this answer.",
	"declined":         "The offer stands again, with its deadline, and the choices that they gave up are restored.",
	"withdrawn":        "They are back in the round, with any seat that they had.",
	"left_list":        "They are back on that waiting list.",
	"extended":         "The offer has its earlier deadline again, and expires if that has passed.",
	"offered_by_hand":  "The offer is taken back, and any offer that it replaced stands again.",
	"rescinded":        "The offer stands again.",
}

var (
	undo = form{"undo", func(f *postedForm) (string, string) {
		entry := f.entry()
		if f.db.UndoableEvent(entry.Round, entry.Applicant) != f.value("event_id") {
			f.refusef("the timeline has changed since that page was shown, so nothing was undone; look at it again")
		}
		return orUnchanged(f.db.Undo(entry, f.value("event"), f.isTicked("above_capacity")), "That is undone."), ""
	}}
	rescind = form{"rescind", func(f *postedForm) (string, string) {
		return orUnchanged(f.db.Rescind(f.entry()), "The offer is taken back."), ""
	}}
	reopenOffer = form{"reopen_offers", func(f *postedForm) (string, string) {
		run, _ := strconv.ParseInt(f.value("run_id"), 10, 64)
		count := f.db.ReopenOffers(run, f.deadline(), f.value("note"), f.Param("applicant"))
		return orUnchanged(count > 0, "The offer is open again."), ""
	}}
	renameApplicant = form{"rename_applicant", func(f *postedForm) (string, string) {
		changed := f.db.RenameApplicant(f.entry(), f.name("new"))
		return orUnchanged(changed, "The id is changed. Correct your own files too."),
			applicantLink(f.Param("round"), f.name("new"))
	}}

	recallOffers = form{"recall_offers", func(f *postedForm) (string, string) {
		return fmt.Sprintf("Offers recalled: %d.", f.db.RecallOffers(f.runID(), f.value("note"))), ""
	}}
	reopenOffers = form{"reopen_offers", func(f *postedForm) (string, string) {
		count := f.db.ReopenOffers(f.runID(), f.deadline(), f.value("note"), "")
		return fmt.Sprintf("Offers with the new deadline: %d.", count), ""
	}}

	closeProgram = form{"close_program", func(f *postedForm) (string, string) {
		round, program := f.Param("round"), f.Param("program")
		return fmt.Sprintf("It is closed. Offers taken back: %d.", f.db.CloseProgram(round, program, f.value("note"))),
			programLink(round, program)
	}}
	openProgram = form{"open_program", func(f *postedForm) (string, string) {
		f.db.OpenProgram(f.Param("round"), f.Param("program"))
		return "It is open again from the next run.", programLink(f.Param("round"), f.Param("program"))
	}}
	renameProgram = form{"rename_program", func(f *postedForm) (string, string) {
		changed := f.db.RenameProgram(f.Param("round"), f.Param("program"), f.name("new"), f.value("note"))
		return orUnchanged(changed, "The name is changed. Correct your own files too."),
			programLink(f.Param("round"), f.name("new"))
	}}
)
