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
	// MoreSheets counts those that are not shown.
	MoreSheets int
}

type question struct {
	Field, Text string
	Answers     []answerChoice
}

// An answerChoice that NeedsSeats has a field for the number beside it.
type answerChoice struct {
	option
	NeedsSeats bool
}

const defaultCapacity = "default_capacity"

func readDraftProgress(v *visit) (d draft) {
	if u := v.upload(); u != nil {
		u.awaitBriefly(v.ctx)
		d = u.look()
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
				answerChoice{option{strconv.Itoa(number), answer.Words()}, answer.Key == defaultCapacity})
		}
		p.Asked = append(p.Asked, asked)
	}
	p.Sheets, p.MoreSheets = menusOf(p.Rehearsal.Sheets), max(0, len(p.Rehearsal.Sheets)-sheetsShown)
	if own, err := plan.Parse(p.Plan); err == nil {
		p.Settings, p.NoChoice = settingsOf(own), joinNames(own.NoChoice)
	}
	return p
}

// Warnings are the importer's notes that an officer must not miss.
func (p draftPage) Warnings() (warnings []string) {
	for _, note := range p.notes() {
		if strings.Contains(note, "warning: ") {
			warnings = append(warnings, strings.Replace(note, "warning: ", "", 1))
		}
	}
	return warnings
}

// Notes are the others.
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

// revise has the files read again, by a plan that change makes from the draft as the form showed it.
func (f *filled) revise(change func(d draft) (string, error)) (news, next string) {
	u := f.upload()
	if u == nil {
		return "", ""
	}
	version, _ := strconv.Atoi(f.value("version"))
	d := u.look()
	text := d.Plan
	if d.Version == version && d.Work == "" { // otherwise start refuses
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

// settle writes what the form says into the officer's own plan. A menu that was changed comes after the answers.
func (f *filled) settle(d draft) (string, error) {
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
	settleDraft = form{"settle", func(f *filled) (string, string) { return f.revise(f.settle) }}
	writePlan   = form{"write_plan", func(f *filled) (string, string) {
		return f.revise(func(draft) (string, error) {
			_, err := plan.Parse(f.value("plan"))
			return f.value("plan"), err
		})
	}}
	forgetPlan = form{"forget_plan", func(f *filled) (string, string) {
		return f.revise(func(draft) (string, error) { return "", nil })
	}}
	// loadDraft shares its fields with settleDraft, so that a menu that was changed is never passed over.
	loadDraft = form{"load", func(f *filled) (string, string) {
		u := f.upload()
		if u == nil {
			return "", ""
		}
		d := u.look()
		own, _ := plan.Parse(d.Plan)
		if settled, err := f.settle(d); err != nil || own == nil || settled != own.OwnText() {
			f.revise(f.settle)
			return "You changed how the files are read, so they were read again. Nothing is loaded yet.", ""
		}
		if d.Rehearsal == nil || !d.Rehearsal.IsReady() {
			f.refusef("the files are not ready to be loaded; see what is said of them")
			return "", ""
		}
		version, _ := strconv.Atoi(f.value("version"))
		f.db.Err = u.start(version, nil, u.load)
		return "", ""
	}}
	discardDraft = form{"discard", func(f *filled) (string, string) {
		if u := f.upload(); u != nil {
			u.discard()
		}
		return "The files are deleted.", "/"
	}}
)
