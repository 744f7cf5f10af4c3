package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

// A draft is one attempt to read a table in one way. Nothing of it counts until it is adopted.
type draft struct {
	*detector
	*grid
	name  plan.Name
	table *plan.Table
	found findings.Log
	taken map[*column]bool
	// isLoose lets the cells alone give a column its role. It is for a header that is known to be the header.
	isLoose bool
	// hinted has the columns that --column has given a role here.
	hinted map[Role]*column
	// ranksAreSettled says that no other column of ranks on the sheet could matter.
	ranksAreSettled bool
	// applicantIsGiven says that the plan or a flag names the applicant's column.
	applicantIsGiven bool
	// givenIgnore has the columns that the plan itself ignores.
	givenIgnore plan.List
	// heads has the columns of a matrix that stand for a program or an applicant.
	heads []*column
	// wayIsHinted says that --matrix-of-ranks decided which way the numbers run.
	wayIsHinted bool
}

// A layout fills in a draft, or reports that the table is not of its kind.
type layout func(*draft) bool

// propose adopts the first layout that fits the table's own sheet. It returns nil after saying why none does.
func (d *detector) propose(name plan.Name, layouts ...layout) *draft {
	table := d.plan.Tables[name]
	s := d.sampleOf(place{table.File, table.Sheet})
	if s == nil {
		return nil
	}
	if len(s.rows) == 0 {
		d.log.Refusef("%s is empty; it needs a header with %s", s.Place, expected[name])
		return nil
	}
	headerRows := table.Header
	if host := d.hostOf(s.place); host != nil && headerRows == nil {
		headerRows = host.header.Rows
	}
	if headerRows != nil {
		return d.insist(name, newGrid(s, headerRows), layouts)
	}
	// A title can pass for a header, and so can a row of data, so a row with a header's words is tried first.
	for _, needsWord := range []bool{true, false} {
		if found := d.searchHeader(name, s, needsWord, layouts); found != nil {
			found.doubtFirstRow()
			return found.adopt()
		}
	}
	return d.proposeFromCells(name, s, layouts)
}

func (d *detector) searchHeader(name plan.Name, s *sample, needsWord bool, layouts []layout) *draft {
	for start := range min(len(s.rows), titleRows) {
		for _, guess := range headersAt(s.rows[start:]) {
			if needsWord != slices.ContainsFunc(s.rows[start:start+len(guess.rows)], hasHeaderWord) {
				continue
			}
			g := newGrid(s, guess.rows)
			if !needsWord && (len(g.body) == 0 || d.isData(g)) {
				return nil
			}
			if found := d.try(name, g, false, layouts); found != nil && found.bearsOut(guess) {
				return found
			}
		}
	}
	return nil
}

// proposeFromCells is for a sheet with no header of known words.
func (d *detector) proposeFromCells(name plan.Name, s *sample, layouts []layout) *draft {
	start := s.firstFullRow()
	g := newGrid(s, headersAt(s.rows[start:])[0].rows)
	if !d.isData(g) {
		return d.insist(name, g, layouts)
	}
	if start > 0 || d.programsAreNumbers() {
		doubt := &draft{detector: d, grid: g, name: name}
		doubt.askf([]plan.Answer{plan.HeaderIn(rowsAbove(s, start), "no"), plan.HeaderIn(g.header.Rows, "yes")},
			"row %d looks like those below it. Is it the header?", g.header.Rows[0])
		d.log.Add(&doubt.found)
		return nil
	}
	d.log.Notef("%s has no header, so its first row is read like the others", s.Place)
	return d.insist(name, newGrid(s, nil), layouts)
}

func rowsAbove(s *sample, start int) []int {
	if start == 0 {
		return []int{}
	}
	return []int{s.rows[start-1].Number}
}

var expected = map[plan.Name]string{
	plan.Programs:            "a program and a capacity column",
	plan.Applicants:          "an applicant column",
	plan.GuaranteedSeats:     "columns for the applicant and the program",
	plan.Reserves:            "columns for the program, the category and the seats",
	plan.ApplicantCategories: "columns for the applicant and the category",
	plan.PriorityGroups:      "a column for the group's name, and one for its categories or for order_by",
	plan.Measures:            "a column for the measure",
	plan.ApplicantMeasures: "columns for the applicant, the measure and the value; or for the applicant and each " +
		"measure",
	plan.Families:          "columns for the applicant and the family",
	plan.Institutions:      "columns for the program, and its institution or turn",
	plan.SharedCaps:        "columns for the cap and its seats",
	plan.SharedCapPrograms: "columns for the program and its cap",
	plan.MinimumIntakes:    "columns for the program and its minimum",
	plan.SeasonRules:       "columns for the rule and its value; or a column for each rule, such as time_zone",
	plan.ApplicantPreferences: `columns for applicant, program and rank or score; ` +
		`or for the applicant and "Choice 1", "Choice 2" and so on; or for the applicant and each program`,
	plan.ProgramPreferences: "columns for program, applicant and rank or score; or for the applicant and one score; " +
		"or for the applicant and each program",
}

// insist takes the header as settled.
func (d *detector) insist(name plan.Name, g *grid, layouts []layout) *draft {
	faults := d.log.Faults
	for _, title := range d.plan.Tables[name].Columns() {
		if _, err := g.header.Find(title); err != nil {
			d.log.Refusef("%s: %v", g.Place, err)
		}
	}
	for _, isLoose := range []bool{false, true} {
		if found := d.try(name, g, isLoose, layouts); found != nil {
			return found.adopt()
		}
	}
	if d.log.Faults == faults {
		d.log.Refusef("%s: found no header with %s; the first row is %.120q. Add a header or rename the columns, "+
			"or name them in a plan or with --column ROLE=HEADER", g.Place, expected[name],
			strings.Join(g.rows[0].Cells, ", "))
	}
	return nil
}

// peek returns the way in which a table could be read from a sheet, without adopting it. It is nil if none fits.
func (d *detector) peek(name plan.Name, at place, layouts ...layout) *draft {
	s, err := d.trySample(at)
	if err != nil {
		return nil
	}
	return d.searchHeader(name, s, true, layouts)
}

// draftOf returns nil for a table that has not been recognised.
func (d *detector) draftOf(name plan.Name) *draft {
	if index := slices.IndexFunc(d.drafts, func(table *draft) bool { return table.name == name }); index >= 0 {
		return d.drafts[index]
	}
	return nil
}

// hostOf returns the first table on a sheet, or nil.
func (d *detector) hostOf(at place) *draft {
	if index := slices.IndexFunc(d.drafts, func(other *draft) bool { return other.place == at }); index >= 0 {
		return d.drafts[index]
	}
	return nil
}

func (d *detector) try(name plan.Name, g *grid, isLoose bool, layouts []layout) *draft {
	for _, fits := range layouts {
		attempt := &draft{
			detector: d, grid: g, name: name, isLoose: isLoose,
			table: new(*cmp.Or(d.plan.Tables[name], &plan.Table{})), taken: map[*column]bool{},
			hinted: map[Role]*column{},
		}
		if attempt.start() && fits(attempt) {
			return attempt
		}
	}
	return nil
}

// start sets aside the columns whose roles are settled, and reports whether they are all there.
func (d *draft) start() bool {
	t := d.table
	if len(d.named(t.Columns())) < len(t.Columns()) {
		return false
	}
	d.take(d.named(t.Ignore)...)
	d.applyHints()
	d.applicantIsGiven, d.givenIgnore = t.Applicant != nil, t.Ignore
	for _, other := range d.drafts {
		if other.place == d.place {
			d.take(d.named(slices.Concat(other.table.Columns(), other.table.Ignore))...)
			d.inherit(other.table)
		}
	}
	d.take(d.named(t.Columns())...)
	d.take(d.free(func(c *column) bool { return c.isMoodlesOwn })...)
	if d.hostOf(d.place) == nil && (d.isChoices() || d.name == plan.Applicants) {
		d.findFacts()
	}
	return true
}

// inherit takes from an earlier table on the sheet whose rows they are, and which of them count.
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

func (d *draft) bearsOut(guess headerGuess) bool {
	last := d.rows[slices.IndexFunc(d.rows, func(row sheet.Row) bool { return row.Number == d.header.LastRow() })]
	return !guess.needsBlankOwner || !slices.ContainsFunc(d.named(slices.Concat(d.table.Applicant, d.table.Program)),
		func(c *column) bool { return last.Text(c.index) != "" })
}

func (d *draft) adopt() *draft {
	d.table.File, d.table.Sheet, d.table.Header = d.place.file, d.place.sheet, d.header.Rows
	d.plan.Table(d.name)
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
