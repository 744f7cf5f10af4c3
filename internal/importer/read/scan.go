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
	// The columns that the plan names.
	applicant, program, capacity, alias, lottery, choice, list, rank, keep []int
	rules                                                                  ruleColumns
	facts                                                                  factColumns
	// keptTitles has one for each of keep.
	keptTitles []string
	// accounted has every column that the plan reads or ignores on this sheet.
	accounted map[int]bool
	// ignored has those that it ignores, and unseen those of them that detection judged by their start alone.
	ignored map[int]bool
	unseen  []int
	numbers numberStyle
	rows    rowChecks
	// tallies count the cells that were not taken as they stand.
	tallies []tally
}

// open returns nil if the plan has no such table, or after recording a problem.
func (r *reader) open(name plan.Name) *scan {
	table := r.plan.Tables[name]
	if table == nil || r.Stopped {
		return nil
	}
	s, faults := &scan{reader: r, name: name, table: table, accounted: map[int]bool{}}, r.Faults
	s.ignored = map[int]bool{}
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
	s.unseen = s.find(table.Unseen)
	s.findRuleColumns()
	s.findFactColumns()
	for _, column := range s.keep {
		s.keptTitles = append(s.keptTitles, s.header.Name(column))
	}
	for otherName, other := range r.plan.Tables {
		if r.plan.FirstOnSheet(otherName) == r.plan.FirstOnSheet(name) {
			for _, title := range append(other.Columns(), other.Ignore...) {
				for _, column := range s.header.Matches(title) {
					s.ignored[column] = slices.Contains(other.Ignore, title) &&
						(s.ignored[column] || !s.accounted[column])
					s.accounted[column] = true
				}
			}
		}
	}
	if r.Faults > faults {
		return nil
	}
	r.applicants.startFile(s.Place)
	return s
}

func (s *scan) readHeader() {
	var rows []sheet.Row
	for row, err := range s.Rows {
		if err != nil || len(rows) == len(s.table.Header) {
			break // each reports the error
		}
		if slices.Contains(s.table.Header, row.Number) {
			rows = append(rows, row.Clone())
		}
	}
	s.header = source.NewHeader(rows)
}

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

// each visits the rows that count. lead has the columns that say whose a row is. It reports whether it reached the end.
func (s *scan) each(lead []int, visit func()) bool {
	count, headerEnds := 0, s.header.LastRow()
	s.current = s
	defer func() { s.current = nil }()
	for row, err := range s.Rows {
		if err != nil {
			s.Refusef("%v", err)
			return false
		}
		if s.row, count = row, count+1; !s.goOn(s.Place, count) {
			return false
		}
		if row.Number > headerEnds && s.counts(lead) {
			visit()
		}
	}
	s.settleNumbers()
	s.describe()
	return true
}

// describe says what was taken from the sheet, and what was not.
func (s *scan) describe() {
	t, said := s.table, []string{s.name.Words()}
	if t.Layout != "" {
		said = append(said, string(t.Layout)+" layout")
	}
	if t.Layout == plan.Matrix {
		said = append(said, string(t.Rows)+" in rows")
	}
	if t.Layout == plan.Matrix && t.Best != nil {
		said = append(said, string(t.Way(0))+" is best")
	}
	for _, role := range t.Roles(s.name) {
		if words := roleWords(role.Key); words != "" && len(*role.Columns) > 0 {
			said = append(said, words+" from "+findings.Quote(*role.Columns))
		}
	}
	for level, title := range t.Rank {
		said = append(said, fmt.Sprintf("%s %.60q is best", t.Way(level), title))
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

// roleWords returns "" for the roles that describe words in its own way.
func roleWords(key string) string {
	switch key {
	case "rank", "ignore":
		return ""
	case "keep":
		return "details"
	}
	return strings.ReplaceAll(key, "_", " ")
}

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

// A cellPlace is where a problem lies.
type cellPlace struct{ row, column int }

func (s *scan) at(column int) cellPlace { return cellPlace{s.row.Number, column} }

func (s *scan) spell(at cellPlace) string {
	if s.plan.Glasgow != "" {
		return fmt.Sprintf("%s, row %d, item %d", s.Place, at.row, at.column+1)
	}
	return fmt.Sprintf("%s, row %d, column %s", s.Place, at.row, s.header.Label(at.column))
}

func (s *scan) refusef(at cellPlace, format string, args ...any) {
	s.Refusef("%s: %s", s.spell(at), fmt.Sprintf(format, args...))
}

// askOfSheet asks about the sheet's rows, for every table on it.
func (s *scan) askOfSheet(at cellPlace, question string, answers ...plan.Answer) {
	s.Ask(s.plan.FirstOnSheet(s.name), s.spell(at)+": "+question, answers...)
}
