package detect

import (
	"cmp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

// A recogniser fills in a draft and returns true, or returns false if the grid is not arranged in the way that it
// knows. Each is a method whose name starts with "as".
type recogniser func(*draft) bool

// propose finds the header of a table's sheet, and adopts the draft of the first recogniser that accepts it. It returns
// nil after recording a problem or a question.
func (d *detector) propose(name plan.Name, recognisers ...recogniser) *draft {
	table := d.plan.Tables[name]
	s := d.sampleOf(refOf(table))
	if s == nil {
		return nil
	}
	if len(s.rows) == 0 {
		d.log.Refusef("%s is empty; it needs a header with %s", s.Place, expectedColumns[name])
		return nil
	}
	headerRows := table.Header
	if host := d.hostOf(s.ref); host != nil && headerRows == nil {
		headerRows = host.header.Rows
	}
	if headerRows != nil {
		return d.proposeWithHeader(name, newGrid(s, headerRows), recognisers)
	}
	// A caption or a row of data can pass for a header, so rows that have a known title are tried first.
	for _, needsWord := range []bool{true, false} {
		if found := d.searchHeader(name, s, needsWord, recognisers); found != nil {
			found.askIfFirstRowIsHeader()
			return found.adopt()
		}
	}
	return d.proposeFromCells(name, s, recognisers)
}

// searchHeader tries each possible header near the top of a sample, and returns the first draft that a recogniser
// accepts, or nil. needsWord says whether to try the headers that have a known title, or those that have none.
func (d *detector) searchHeader(name plan.Name, s *sample, needsWord bool, recognisers []recogniser) *draft {
	for start := range min(len(s.rows), headerSearchRows) {
		for _, guess := range headersAt(s.rows[start:]) {
			if needsWord != slices.ContainsFunc(s.rows[start:start+len(guess.rows)], hasHeaderWord) {
				continue
			}
			g := newGrid(s, guess.rows)
			if !needsWord && (len(g.body) == 0 || d.isData(g)) {
				return nil
			}
			if found := d.try(name, g, false, recognisers); found != nil && found.confirms(guess) {
				return found
			}
		}
	}
	return nil
}

// proposeFromCells is the last resort of propose, for a sheet on which no header was recognised by its titles. It
// decides from the cells whether the first full row is a header or data, and asks if they cannot tell.
func (d *detector) proposeFromCells(name plan.Name, s *sample, recognisers []recogniser) *draft {
	start := s.firstFullRow()
	g := newGrid(s, headersAt(s.rows[start:])[0].rows)
	if !d.isData(g) {
		return d.proposeWithHeader(name, g, recognisers)
	}
	if start > 0 || d.programsAreNumbers() {
		asker := &draft{detector: d, grid: g, name: name}
		answers := []plan.Answer{plan.HeaderIn(rowsAbove(s, start), "no"), plan.HeaderIn(g.header.Rows, "yes")}
		asker.askf(answers, "row %d looks like those below it. Is it the header?", g.header.Rows[0])
		d.log.Add(&asker.found)
		return nil
	}
	d.log.Notef("%s has no header, so its first row is read like the others", s.Place)
	return d.proposeWithHeader(name, newGrid(s, nil), recognisers)
}

// rowsAbove returns the header for data that starts at s.rows[start]: the row above it, or no rows.
func rowsAbove(s *sample, start int) []int {
	if start == 0 {
		return []int{}
	}
	return []int{s.rows[start-1].Number}
}

// expectedColumns says what each table's header needs, for the message when none is found.
var expectedColumns = map[plan.Name]string{
	plan.Programs:            "a program and a capacity column",
	plan.Applicants:          "an applicant column",
	plan.GuaranteedSeats:     "columns for the applicant and the program",
	plan.Reserves:            "columns for the program, the category and the seats",
	plan.ApplicantCategories: "columns for the applicant and the category",
	plan.PriorityGroups:      "a column for the group's name, and one for its categories or for order_by",
	plan.Measures:            "a column for the measure",
	plan.ApplicantMeasures: "columns for the applicant, the measure and the value; " +
		"or for the applicant and each measure",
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

// proposeWithHeader is propose for a grid whose header is settled. It tries the recognisers on the titles first, and
// then lets them trust the cells.
func (d *detector) proposeWithHeader(name plan.Name, g *grid, recognisers []recogniser) *draft {
	problemsBefore := d.log.ProblemCount
	for _, title := range d.plan.Tables[name].Columns() {
		if _, err := g.header.Find(title); err != nil {
			d.log.Refusef("%s: %v", g.Place, err)
		}
	}
	for _, trustsCells := range []bool{false, true} {
		if found := d.try(name, g, trustsCells, recognisers); found != nil {
			return found.adopt()
		}
	}
	if d.log.ProblemCount == problemsBefore {
		d.log.Refusef(
			"%s: found no header with %s; the first row is %.120q. "+
				"Add a header or rename the columns, or name them in a plan or with --column ROLE=HEADER",
			g.Place, expectedColumns[name], strings.Join(g.rows[0].Cells, ", "))
	}
	return nil
}

// peek returns a draft of a table on a sheet without adopting it, or nil if no header with a known title fits.
func (d *detector) peek(name plan.Name, at sheetRef, recognisers ...recogniser) *draft {
	s, err := d.trySample(at)
	if err != nil {
		return nil
	}
	return d.searchHeader(name, s, true, recognisers)
}

// try gives each recogniser a fresh draft, and returns the first that is accepted, or nil.
func (d *detector) try(name plan.Name, g *grid, trustsCells bool, recognisers []recogniser) *draft {
	for _, fits := range recognisers {
		attempt := &draft{
			detector: d, grid: g, name: name, trustsCells: trustsCells,
			table: new(*cmp.Or(d.plan.Tables[name], &plan.Table{})), taken: map[*column]bool{},
			hinted: map[Role]*column{},
		}
		if attempt.start() && fits(attempt) {
			return attempt
		}
	}
	return nil
}
