package detect

import (
	"slices"

	"example.com/matchday/internal/importer/plan"
)

// asLong recognises the long layout, which has a row for each entry.
func (d *draft) asLong() bool {
	if !d.allows(plan.Long) {
		return false
	}
	isSettled := d.table.Layout != "" || d.table.Rank != nil
	program := d.findProgram()
	if program == nil {
		return false
	}
	// Several columns of applicants mean that each row is a program's whole list.
	if !isSettled && !d.isChoices() && d.trustsCells && len(filter(d.free(d.hasApplicants), isNotNumeric)) > 1 {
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
		if !d.trustsCells || !isSettled && !owner.repeats() {
			return false
		}
		d.askForRank(owner)
	}
	d.table.Layout = plan.Long
	return true
}

func isNotNumeric(c *column) bool { return !c.isNumeric() }

// hasChoicesBeside reports whether the sheet has the columns of a wide layout or a matrix too. It is then a form whose
// program column is something else, such as the present school, and not a long layout.
func (d *draft) hasChoicesBeside(applicant, program *column) bool {
	isRanked := func(c *column) bool { return d.isProgramHead(c) && c.isNumeric() && !isNumber(c.words) }
	if len(d.free(isRanked)) > 1 && !program.differsWithin(applicant) {
		return true
	}
	choices, _ := d.numberedChoices(d.hasPrograms)
	return slices.ContainsFunc(choices, d.hasPrograms) &&
		(!program.differsWithin(applicant) ||
			slices.ContainsFunc(choices, func(c *column) bool { return c.differsWithin(applicant) }))
}

// asCommon recognises the common layout, which has one rank for each applicant that every program uses.
func (d *draft) asCommon() bool {
	if d.isChoices() || !d.allows(plan.Common) {
		return false
	}
	isGuest := d.hostOf(d.ref) != nil
	namesPrograms := func(c *column) bool {
		return (c.isTitled(startsAsProgram) || !d.programsAreNumbers()) && d.hasPrograms(c)
	}
	if d.table.Layout == "" && !isGuest && d.free(namesPrograms) != nil {
		return false
	}
	applicant := d.findApplicant()
	if applicant == nil {
		return false
	}
	everyone := &column{cells: slices.Repeat([]string{"all"}, len(d.body))}
	if !d.findRank(everyone, applicant) {
		if !d.trustsCells {
			return false
		}
		d.askForRank(everyone)
	}
	d.table.Layout, d.table.Program = plan.Common, nil
	return true
}
