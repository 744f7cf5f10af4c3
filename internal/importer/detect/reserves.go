package detect

import (
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

var (
	categoryTitles = spelling.Patterns(`category|categories`,
		`(reserve|reservation|quota|priority)?(category|categories|groups?)(name|`+idWords+`)?|reserved?for|reserves?`)
	reservedSeatsTitles = spelling.Patterns(`seats`, `(numberof)?(reserved)?`+seatWords+`(reserved)?|reserved|number`)
	exclusiveTitles     = spelling.Patterns(`(is)?exclusive`)
	onTopTitles         = spelling.Patterns(`(is)?ontop`)
	positionTitles      = spelling.Patterns(`position|order|precedence`)
)

func (d *detector) detectReserves() {
	if d.plan.Tables[plan.Reserves] != nil {
		if found := d.propose(plan.Reserves, (*draft).asReserves); found != nil {
			found.eachRow(found.table.Category, func(name string, _ sheet.Row) { d.categories.Add(name) })
		}
	}
	if d.plan.Tables[plan.ApplicantCategories] != nil {
		d.propose(plan.ApplicantCategories, (*draft).asCategories)
	}
}

func (d *draft) asReserves() bool {
	t := d.table
	d.findTitled("exclusive", &t.Exclusive, exclusiveTitles)
	d.findTitled("on_top", &t.OnTop, onTopTitles)
	d.findTitled("position", &t.Position, positionTitles)
	return d.findTitled("category", &t.Category, categoryTitles) &&
		d.findTitled("seats", &t.Seats, reservedSeatsTitles) && d.findProgram() != nil
}

func (d *draft) asCategories() bool {
	t := d.table
	if !d.findTitled("category", &t.Category, categoryTitles) {
		found := d.free(d.hasCategories)
		if found == nil {
			return false
		}
		d.assign(&t.Category, found...)
	}
	// On another table's sheet, a column of programs belongs to that table, and does not limit the categories.
	if d.hostOf(d.ref) == nil {
		d.findTitled("program", &t.Program, ownProgramTitles)
	}
	return d.findApplicant() != nil
}

// hasCategories reports whether a column on an applicant's row has a category of the reserves or the priority groups,
// in its title or in any cell.
func (d *draft) hasCategories(c *column) bool {
	if len(d.categories.List)+len(d.conditions.List) == 0 ||
		!slices.Contains(aboutApplicants, d.name) && d.name != plan.ApplicantCategories {
		return false
	}
	isCategory := func(name string) bool {
		return d.categories.Has(name) || d.conditions.Has(name) || d.conditions.Has(strings.ReplaceAll(name, " ", "_"))
	}
	return d.categories.Has(d.header.Title(c.index)) || d.titleOfFact(d.grid, c, &d.conditions).IsKnown ||
		(!c.isNumeric() || c.isTitled(categoryTitles[1])) && slices.ContainsFunc(c.filled, func(cell string) bool {
			return slices.ContainsFunc(spelling.Several(cell, isCategory), isCategory)
		})
}
