package read

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
)

// A scan is one pass over one table's sheet.
type scan struct {
	*reader
	sheet.Sheet
	name   plan.Name
	table  *plan.Table
	header source.Header
	row    sheet.Row
	// These are the indexes of the columns that the plan names for each role.
	applicant, program, capacity, alias, lottery, choice, list, rank, keep []int
	rules                                                                  ruleColumns
	facts                                                                  factColumns
	// keptTitles has the title of each column in keep.
	keptTitles []string
	// accounted has every column that the plan reads or ignores on this sheet.
	accounted map[int]bool
	// ignored has the columns that the plan ignores and no table reads. unverified has the columns of
	// [plan.Table.Unverified] that have not been asked about yet.
	ignored    map[int]bool
	unverified []int
	numbers    numberStyle
	rows       rowChecks
	// tallies count the cells that were not taken literally.
	tallies []tally
}

// open starts a scan of a table: it finds the sheet, the header and the columns. It returns nil if the plan has no such
// table, or after recording a problem.
func (r *reader) open(name plan.Name) *scan {
	table := r.plan.Tables[name]
	if table == nil || r.Stopped {
		return nil
	}
	problemsBefore := r.ProblemCount
	s := &scan{reader: r, name: name, table: table, accounted: map[int]bool{}, ignored: map[int]bool{}}
	s.rows.rowOf = map[int32]int{}
	var err error
	if s.Sheet, err = r.files.Sheet(table.File, table.Sheet); err != nil {
		r.Refusef("%v", err)
		return nil
	}
	s.readHeader()
	s.applicant, s.program, s.alias = s.find(table.Applicant), s.find(table.Program), s.find(table.Alias)
	s.capacity, s.lottery, s.keep = s.find(table.Capacity), s.find(table.LotteryNumber), s.find(table.Keep)
	s.choice, s.list, s.rank = s.find(table.Choices), s.find(table.List), s.find(table.Rank)
	s.unverified = s.find(table.Unverified)
	s.findRuleColumns()
	s.findFactColumns()
	for _, column := range s.keep {
		s.keptTitles = append(s.keptTitles, s.header.Name(column))
	}
	s.findAccountedColumns()
	if r.ProblemCount > problemsBefore {
		return nil
	}
	r.applicants.startSheet(s.Place)
	return s
}

// findAccountedColumns sets accounted and ignored from all the tables on the scan's sheet.
func (s *scan) findAccountedColumns() {
	for name, table := range s.plan.Tables {
		if s.plan.FirstOnSheet(name) != s.plan.FirstOnSheet(s.name) {
			continue
		}
		for _, title := range append(table.Columns(), table.Ignore...) {
			for _, column := range s.header.Matches(title) {
				isRead := s.accounted[column] && !s.ignored[column]
				s.ignored[column] = slices.Contains(table.Ignore, title) && !isRead
				s.accounted[column] = true
			}
		}
	}
}

func (s *scan) readHeader() {
	var rows []sheet.Row
	for row, err := range s.Rows {
		if err != nil || len(rows) == len(s.table.Header) {
			break // scan.each meets the same error, and reports it
		}
		if slices.Contains(s.table.Header, row.Number) {
			rows = append(rows, row.Clone())
		}
	}
	s.header = source.NewHeader(rows)
}

// find returns the indexes of the columns that a role names, and records a problem for any that is not there.
func (s *scan) find(titles plan.List) (columns []int) {
	for _, title := range titles {
		column, err := s.header.Find(title)
		if err != nil {
			s.Refusef("%s: %v", s.Place, err)
		}
		columns = append(columns, column)
	}
	return columns
}

// each sets s.row to each row of data in turn, and calls visit. lead has the columns that name a row's owner. It
// reports whether it reached the end of the sheet.
func (s *scan) each(lead []int, visit func()) bool {
	count, headerEnds := 0, s.header.LastRow()
	s.current = s
	defer func() { s.current = nil }()
	for row, err := range s.Rows {
		if err != nil {
			s.Refusef("%v", err)
			return false
		}
		if s.row, count = row, count+1; !s.keepReading(s.Place, count) {
			return false
		}
		if row.Number > headerEnds && s.shouldRead(lead) {
			visit()
		}
	}
	s.settleNumbers()
	s.describe()
	return true
}

// describe adds the notes that say which columns were read and which were ignored, and a note for each tally.
func (s *scan) describe() {
	t, said := s.table, []string{s.name.Words()}
	if t.Layout != "" {
		said = append(said, string(t.Layout)+" layout")
	}
	if t.Layout == plan.Matrix {
		said = append(said, string(t.Rows)+" in rows")
	}
	if t.Layout == plan.Matrix && t.Best != nil {
		said = append(said, string(t.Direction(0))+" is best")
	}
	for _, role := range t.Roles(s.name) {
		if words := roleWords(role.Key); words != "" && len(*role.Columns) > 0 {
			said = append(said, words+" from "+findings.Quote(*role.Columns))
		}
	}
	for level, title := range t.Rank {
		said = append(said, fmt.Sprintf("%s %.60q is best", t.Direction(level), title))
	}
	if len(t.Ignore) > 0 {
		said = append(said, "ignored "+findings.Quote(t.Ignore))
	}
	s.Notef("%s: %s", s.Place, strings.Join(said, "; "))
	if s.Remark != "" {
		s.Notef("%s %s", s.Place, s.Remark)
	}
	for _, tally := range s.tallies {
		s.Notef("%s: %s (%d, first in row %d: %.40q)", s.Place, tally.what, tally.count, tally.row, tally.example)
	}
}

// roleWords returns a role's name for the note that describe writes, or "" for the roles that the note lists
// separately.
func roleWords(key string) string {
	switch key {
	case "rank", "ignore":
		return ""
	case "keep":
		return "details"
	}
	return strings.ReplaceAll(key, "_", " ")
}

// A tally counts the cells that were reinterpreted in one way, and keeps the first as an example.
type tally struct {
	what, example string
	row, count    int
}

func (s *scan) tally(what, example string) {
	index := slices.IndexFunc(s.tallies, func(t tally) bool { return t.what == what })
	if index < 0 {
		index, s.tallies = len(s.tallies), append(s.tallies, tally{what, strings.Clone(example), s.row.Number, 0})
	}
	s.tallies[index].count++
}

// A cellPlace is the position of a cell, for a message about it.
type cellPlace struct{ row, column int }

// at returns the position of a cell in the current row.
func (s *scan) at(column int) cellPlace { return cellPlace{s.row.Number, column} }

// inHeader returns the position of a column's title.
func (s *scan) inHeader(column int) cellPlace { return cellPlace{s.header.LastRow(), column} }

// placeOf returns the text that names a cell in a message.
func (s *scan) placeOf(at cellPlace) string {
	if s.plan.Glasgow != "" {
		return fmt.Sprintf("%s, row %d, item %d", s.Place, at.row, at.column+1)
	}
	return fmt.Sprintf("%s, row %d, column %s", s.Place, at.row, s.header.Label(at.column))
}

func (s *scan) refusef(at cellPlace, format string, args ...any) {
	s.Refusef("%s: %s", s.placeOf(at), fmt.Sprintf(format, args...))
}

// askOfSheet asks a question about the sheet's rows. It goes in the section of the first table on the sheet, whose
// answer applies to every table there.
func (s *scan) askOfSheet(at cellPlace, question string, answers ...plan.Answer) {
	s.Ask(s.plan.FirstOnSheet(s.name), s.placeOf(at)+": "+question, answers...)
}
