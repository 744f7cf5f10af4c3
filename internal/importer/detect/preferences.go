package detect

import (
	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// detectChoices detects the applicants' choices. It returns nil after recording a problem or a question.
func (d *detector) detectChoices() *draft {
	table := d.plan.Tables[plan.ApplicantPreferences]
	at := refOf(table)
	if d.refuseShape(at, choiceShapes) {
		return nil
	}
	// The findings are kept aside, because the message of a shape below would be more useful than they are.
	log, trial := d.log, &findings.Log{}
	d.log = trial
	found := d.propose(plan.ApplicantPreferences, preferenceRecognisers...)
	d.log = log
	isRead := found != nil && (len(found.table.List) == 0 || found.given(found.table.List).hasLists(d.programs.Has))
	if !isRead && d.refuseShape(at, lastShapes) {
		return nil
	}
	d.log.Add(trial)
	return found
}

// preferenceRecognisers are tried in this order. The last accepts the titles of a wide layout over cells that do not
// fit it, so that reading can report which cells are wrong.
var preferenceRecognisers = []recogniser{
	(*draft).asLong, (*draft).asMatrix, (*draft).asWide, (*draft).asList, (*draft).asMatrixOfPrograms,
	(*draft).asCommon, (*draft).asUnnumberedChoices, (*draft).asWideByTitlesAlone,
}

func (d *draft) isChoices() bool { return d.name == plan.ApplicantPreferences }

// allows reports whether the table's settings so far are compatible with a layout.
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

// findOwner finds the column that names a row's owner, in a layout with a row for each list.
func (d *draft) findOwner() *column {
	if d.isChoices() {
		d.table.Program = nil
		return d.findApplicant()
	}
	d.table.Applicant = nil
	return d.findProgram()
}

// isListed reports whether a name can be on this side's lists: a program for the choices, and an applicant for the
// priorities.
func (d *draft) isListed(name string) bool {
	if d.isChoices() {
		return d.programs.Has(name)
	}
	return d.isApplicant(name)
}

func (d *draft) hasListedNames(c *column) bool { return c.mostly(d.isListed) }

// finishLists gives the draft the wide or the list layout, and reports whether it found the owner's column.
func (d *draft) finishLists(layout plan.Word) bool {
	if way := d.table.Direction(0); way == plan.Lowest || way == plan.Highest {
		d.found.Refusef(`under [%s], best is %q, but the %s layout has no numbers; use "first" or "tied"`,
			d.name, way, layout)
	}
	found := d.findOwner() != nil
	d.table.Layout, d.table.Rank = layout, nil
	return found
}
