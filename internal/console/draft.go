package console

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

type draftPage struct {
	draft
	Asked    []question
	Sheets   []sheetMenus
	Settings []menu
	NoChoice string
	// MoreSheets counts the sheets that are not shown.
	MoreSheets int
}

// A question is one that the importer asks about the files. Field names its radio buttons.
type question struct {
	Field, Text string
	Answers     []answerOption
}

// An answerOption is one answer to a question. If NeedsSeats is set, a field for the number of seats follows it.
type answerOption struct {
	option
	NeedsSeats bool
}

// defaultCapacity is the plan's setting that gives every program the same number of seats.
const defaultCapacity = "default_capacity"

func readDraftProgress(v *visit) (d draft) {
	if u := v.upload(); u != nil {
		u.awaitBriefly(v.ctx)
		d = u.snapshot()
		v.Title = "The files for " + d.Round
	}
	return d
}

func readDraft(v *visit) (p draftPage) {
	if p.draft = readDraftProgress(v); p.Rehearsal == nil {
		return p
	}
	for index, q := range p.Rehearsal.Questions {
		asked := question{Field: fmt.Sprint("answer", index), Text: q.Text}
		for number, answer := range q.Answers {
			asked.Answers = append(asked.Answers,
				answerOption{option{strconv.Itoa(number), answer.Words()}, answer.Key == defaultCapacity})
		}
		p.Asked = append(p.Asked, asked)
	}
	p.Sheets, p.MoreSheets = menusOf(p.Rehearsal.Sheets), max(0, len(p.Rehearsal.Sheets)-sheetsShown)
	if own, err := plan.Parse(p.Plan); err == nil {
		p.Settings, p.NoChoice = settingsOf(own), joinNames(own.NoChoice)
	}
	return p
}

// Warnings returns the importer's notes that are marked as warnings, without the mark.
func (p draftPage) Warnings() (warnings []string) {
	for _, note := range p.notes() {
		if strings.Contains(note, "warning: ") {
			warnings = append(warnings, strings.Replace(note, "warning: ", "", 1))
		}
	}
	return warnings
}

// Notes returns the importer's other notes, except the one that names the console's own plan file.
func (p draftPage) Notes() []string {
	return slices.DeleteFunc(slices.Clone(p.notes()), func(note string) bool {
		return strings.Contains(note, "warning: ") || note == "the plan is "+planName
	})
}

func (p draftPage) notes() []string {
	if p.Receipt != nil {
		return p.Receipt.Understood
	}
	return p.Rehearsal.Notes
}

// revise has the files read again with the plan that change returns. It fails the form if the draft has changed since
// the form was shown.
func (f *postedForm) revise(change func(d draft) (string, error)) (news, next string) {
	u := f.upload()
	if u == nil {
		return "", ""
	}
	version, _ := strconv.Atoi(f.value("version"))
	d := u.snapshot()
	text := d.Plan
	if d.Version == version && d.Work == "" { // otherwise u.start refuses the form below
		var err error
		if text, err = change(d); err != nil {
			f.refusef("%v", err)
			return "", ""
		}
	}
	f.db.Err = u.start(version, func(d *draft) {
		d.Plan, d.HasLastPlan = text, d.HasLastPlan && text != ""
	}, u.rehearse)
	return "", ""
}

// settle returns the officer's own plan with the form's settings, answers and menus written into it. The menus are
// applied last, so a changed menu overrides an answer.
func (f *postedForm) settle(d draft) (string, error) {
	own, err := plan.Parse(d.Plan)
	if err != nil || d.Rehearsal == nil {
		return d.Plan, err
	}
	failures := []error{f.applySettings(own)}
	for index, q := range d.Rehearsal.Questions {
		number, err := strconv.Atoi(f.value(fmt.Sprint("answer", index)))
		if err != nil || number < 0 || number >= len(q.Answers) {
			continue
		}
		answer := q.Answers[number]
		if answer.Key == defaultCapacity {
			seats, err := strconv.ParseUint(f.name("seats"), 10, 31)
			if err != nil {
				return "", fmt.Errorf("the seats of each program are %.40q; give a whole number", f.value("seats"))
			}
			answer.Value = fmt.Sprint(seats)
		}
		failures = append(failures, own.Settle(q.Table, answer))
	}
	failures = append(failures, f.applyMenus(own, d.Rehearsal.Sheets))
	return own.OwnText(), errors.Join(failures...)
}

var (
	settleDraft = form{"settle", func(f *postedForm) (string, string) { return f.revise(f.settle) }}
	writePlan   = form{"write_plan", func(f *postedForm) (string, string) {
		return f.revise(func(draft) (string, error) {
			_, err := plan.Parse(f.value("plan"))
			return f.value("plan"), err
		})
	}}
	forgetPlan = form{"forget_plan", func(f *postedForm) (string, string) {
		return f.revise(func(draft) (string, error) { return "", nil })
	}}
	// loadDraft is posted with the same fields as settleDraft. If the officer has changed any of them, the files are
	// read again and not loaded, so that the change is not ignored.
	loadDraft = form{"load", func(f *postedForm) (string, string) {
		u := f.upload()
		if u == nil {
			return "", ""
		}
		d := u.snapshot()
		own, _ := plan.Parse(d.Plan)
		if settled, err := f.settle(d); err != nil || own == nil || settled != own.OwnText() {
			f.revise(f.settle)
			return "You changed how the files are read, so they were read again. Nothing is loaded yet.", ""
		}
		if d.Rehearsal == nil || !d.Rehearsal.IsReady() {
			f.refusef("the files are not ready to be loaded; see the questions and problems on this page")
			return "", ""
		}
		version, _ := strconv.Atoi(f.value("version"))
		f.db.Err = u.start(version, nil, u.load)
		return "", ""
	}}
	discardDraft = form{"discard", func(f *postedForm) (string, string) {
		if u := f.upload(); u != nil {
			u.discard()
		}
		return "The files are deleted.", "/"
	}}
)
