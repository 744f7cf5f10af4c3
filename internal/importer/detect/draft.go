package detect

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

// A draft is one attempt to read a table from a grid. Its settings and findings count only once it is adopted.
type draft struct {
	*detector
	*grid
	name plan.Name
	// table is a copy of the plan's section, which the draft fills in.
	table *plan.Table
	// found has the draft's own findings.
	found findings.Log
	// taken has the columns that are no longer free.
	taken map[*column]bool
	// trustsCells lets a column get its role from its cells alone, whatever its title. It is set only once the header's
	// rows are settled, because almost any row would otherwise pass for a header.
	trustsCells bool
	// hinted has the column that --column gives each role in this table.
	hinted map[Role]*column
	// ranksAreSettled says that the plan names the rank columns, or that their rivals have been considered, so that
	// another column of ranks raises no doubt.
	ranksAreSettled bool
	// applicantIsGiven says that the plan or a flag names the applicant's column.
	applicantIsGiven bool
	// givenIgnore has the columns that the user ignores, as opposed to those that detection adds.
	givenIgnore plan.List
	// heads has the columns of a matrix that each stand for a program or an applicant. For the season's rules it has
	// the columns that each stand for a rule.
	heads []*column
	// directionIsHinted says that --matrix-of-ranks decided the direction.
	directionIsHinted bool
}

// draftOf returns a table's adopted draft, or nil.
func (d *detector) draftOf(name plan.Name) *draft {
	if index := slices.IndexFunc(d.drafts, func(table *draft) bool { return table.name == name }); index >= 0 {
		return d.drafts[index]
	}
	return nil
}

// hostOf returns the first adopted draft on a sheet, or nil.
func (d *detector) hostOf(at sheetRef) *draft {
	if index := slices.IndexFunc(d.drafts, func(other *draft) bool { return other.ref == at }); index >= 0 {
		return d.drafts[index]
	}
	return nil
}

// start takes the columns whose roles the plan, the hints or another table on the sheet have settled. It returns false
// if the plan names a column that the grid lacks.
func (d *draft) start() bool {
	t := d.table
	if len(d.named(t.Columns())) < len(t.Columns()) {
		return false
	}
	d.take(d.named(t.Ignore)...)
	d.applyHints()
	d.applicantIsGiven, d.givenIgnore = t.Applicant != nil, t.Ignore
	for _, other := range d.drafts {
		if other.ref == d.ref {
			d.take(d.named(slices.Concat(other.table.Columns(), other.table.Ignore))...)
			d.inherit(other.table)
		}
	}
	d.take(d.named(t.Columns())...)
	d.take(d.free(func(c *column) bool { return c.isMoodleExtra })...)
	if d.hostOf(d.ref) == nil && (d.isChoices() || d.name == plan.Applicants) {
		d.findFacts()
	}
	return true
}

// inherit fills open settings from an earlier table on the same sheet: the columns that name a row's applicant and
// program, and the settings for which rows count.
func (d *draft) inherit(host *plan.Table) {
	t := d.table
	if t.Applicant == nil && d.fieldFor(Applicant) != nil {
		t.Applicant = host.Applicant
	}
	if t.Program == nil && (d.name == plan.ProgramPreferences || slices.Contains(aboutPrograms, d.name)) {
		t.Program = host.Program
	}
	t.Resubmitted, t.HiddenRows = cmp.Or(t.Resubmitted, host.Resubmitted), cmp.Or(t.HiddenRows, host.HiddenRows)
	t.Totals, t.Dates = cmp.Or(t.Totals, host.Totals), cmp.Or(t.Dates, host.Dates)
}

// confirms reports whether the draft agrees with a guess at the header. If the guess needs a blank owner, the header's
// last row must be blank in the applicant and program columns.
func (d *draft) confirms(guess headerGuess) bool {
	last := d.rows[slices.IndexFunc(d.rows, func(row sheet.Row) bool { return row.Number == d.header.LastRow() })]
	isFilled := func(c *column) bool { return last.Text(c.index) != "" }
	return !guess.needsBlankOwner ||
		!slices.ContainsFunc(d.named(slices.Concat(d.table.Applicant, d.table.Program)), isFilled)
}

// adopt makes the draft the plan's section for its table, and adds its findings to the log.
func (d *draft) adopt() *draft {
	d.table.File, d.table.Sheet, d.table.Header = d.ref.file, d.ref.sheet, d.header.Rows
	d.plan.Table(d.name) // makes the map if it is nil
	d.plan.Tables[d.name], d.drafts = d.table, append(d.drafts, d)
	d.log.Add(&d.found)
	return d
}

func (d *draft) askf(answers []plan.Answer, format string, args ...any) {
	d.found.Ask(d.name, d.Place+": "+fmt.Sprintf(format, args...), answers...)
}

func (d *draft) notef(format string, args ...any) {
	d.found.Notef("%s: %s", d.Place, fmt.Sprintf(format, args...))
}
