package detect

import (
	"slices"

	"example.com/matchday/internal/importer/plan"
)

// preferenceLayouts are tried in turn. The last has what looks like a layout but has the wrong cells for it,
// so that reading can say which cells those are.
var preferenceLayouts = []layout{
	(*draft).asLong, (*draft).asMatrix, (*draft).asWide, (*draft).asList, (*draft).asMatrixOfPrograms,
	(*draft).asCommon, (*draft).asUnnumberedChoices, (*draft).asFaultyWide,
}

func (d *draft) isChoices() bool { return d.name == plan.ApplicantPreferences }

// allows reports whether the plan leaves room for a layout.
func (d *draft) allows(layout plan.Word) bool {
	switch t := d.table; {
	case t.Layout != "":
		return t.Layout == layout
	case t.Choices != nil:
		return layout == plan.Wide
	case t.List != nil:
		return layout == plan.Listed
	case t.Rows != "":
		return layout == plan.Matrix
	case t.Rank != nil:
		return layout == plan.Long || layout == plan.Common
	}
	return true
}

// asLong has a row for each entry.
func (d *draft) asLong() bool {
	if !d.allows(plan.Long) {
		return false
	}
	isSettled := d.table.Layout != "" || d.table.Rank != nil
	program := d.findProgram()
	if program == nil {
		return false
	}
	// Several columns of applicants are a program's list.
	if !isSettled && !d.isChoices() && d.isLoose && len(filter(d.free(d.holdsApplicants), hasWords)) > 1 {
		return false
	}
	applicant := d.findApplicant()
	if applicant == nil || !isSettled && d.isChoices() && d.hasChoicesBeside(applicant, program) {
		return false
	}
	owner := program
	if d.isChoices() {
		owner = applicant
	}
	if !d.findRank(owner, applicant) {
		if !d.isLoose || !isSettled && !owner.repeats() {
			return false
		}
		d.askForRank(owner)
	}
	d.table.Layout = plan.Long
	return true
}

func hasWords(c *column) bool { return !c.isNumeric() }

// hasChoicesBeside tells a form, which may also ask for the present school and a mark, from a row for each entry.
func (d *draft) hasChoicesBeside(applicant, program *column) bool {
	isRanked := func(c *column) bool { return d.isProgramHead(c) && c.isNumeric() && !isNumber(c.words) }
	if len(d.free(isRanked)) > 1 && !program.differsWithin(applicant) {
		return true
	}
	choices, _ := d.numberedChoices(d.holdsPrograms)
	return slices.ContainsFunc(choices, d.holdsPrograms) &&
		(!program.differsWithin(applicant) ||
			slices.ContainsFunc(choices, func(c *column) bool { return c.differsWithin(applicant) }))
}

// asCommon has one rank for each applicant, which every program uses.
func (d *draft) asCommon() bool {
	if d.isChoices() || !d.allows(plan.Common) {
		return false
	}
	isGuest := d.hostOf(d.place) != nil
	if d.table.Layout == "" && !isGuest && d.free(func(c *column) bool {
		return c.isTitled(startsAsProgram) && d.holdsPrograms(c) || !d.programsAreNumbers() && d.holdsPrograms(c)
	}) != nil {
		return false
	}
	applicant := d.findApplicant()
	if applicant == nil {
		return false
	}
	everyone := &column{cells: slices.Repeat([]string{"all"}, len(d.body))}
	if !d.findRank(everyone, applicant) {
		if !d.isLoose {
			return false
		}
		d.askForRank(everyone)
	}
	d.table.Layout, d.table.Program = plan.Common, nil
	return true
}
