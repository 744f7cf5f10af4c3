package read

import (
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// footRows is how many rows at the end of a sheet may be totals and remarks.
const footRows = 5

// rowChecks has the state that a scan needs to decide which rows count.
type rowChecks struct {
	// lastName is the latest owner's name that was found not to be the label of a total.
	lastName string
	// seats is the sum of the capacities so far, in a table of programs.
	seats int64
	// rowOf has the row in which each owner was seen, in layouts with one row for each.
	rowOf map[int32]int
	// lastRowOf has the last row for each owner's name, and footStart is the first of the sheet's last footRows rows.
	// Each takes an extra pass over the sheet, so it is computed when first needed.
	lastRowOf map[string]int
	footStart int
}

// shouldRead reports whether the current row is data to be read. It is false for a skipped hidden row, a total, and a
// row with a problem of its own.
func (s *scan) shouldRead(lead []int) bool {
	if s.row.Hidden {
		switch s.table.HiddenRows {
		case plan.Skip:
			s.tally("hidden rows are skipped", s.joined(lead))
			return false
		case plan.Read:
			s.tally("hidden rows are read", s.joined(lead))
		default:
			s.askOfSheet(s.at(lead[0]), "the row is hidden, or filtered out. Do hidden rows count?",
				plan.Say("hidden_rows", plan.Read, "they count like the others"),
				plan.Say("hidden_rows", plan.Skip, "they are left out"))
		}
	}
	if s.isTotal(lead) || !s.fitsHeader() {
		return false
	}
	s.askIfIgnoredNamesProgram()
	return s.isCalculated()
}

// isCalculated reports whether the row's formulas have real results, and refuses the row if not. Ignored columns do not
// matter.
func (s *scan) isCalculated() bool {
	for _, column := range s.row.Uncalculated {
		if !s.ignored[column] {
			s.refusef(s.at(column),
				"the formula has never been calculated, and is saved as 0; "+
					"open the workbook in a spreadsheet and save it")
			return false
		}
	}
	return true
}

// askIfIgnoredNamesProgram asks about a column that detection ignored, if the current row has a program in it.
// Detection saw only the start of the sheet.
func (s *scan) askIfIgnoredNamesProgram() {
	for index, column := range s.unverified {
		text := s.row.Text(column)
		_, isProgram := s.programs.Exact(text)
		if isProgram && !spelling.IsDigits(text) && text != s.joined(s.program) {
			title := plan.List{s.header.Name(column)}
			answers := []plan.Answer{plan.Give("ignore", title, "yes")}
			if s.name == plan.ApplicantPreferences && s.table.Layout == plan.Wide {
				choices := slices.Concat(s.table.Choices, title)
				answers = append(answers, plan.Give("choices", choices, "no, it is a choice"))
			}
			question := fmt.Sprintf("%q is a program. Is it right to ignore its column?", text)
			s.askOfSheet(s.at(column), question, answers...)
			s.unverified = slices.Delete(s.unverified, index, index+1)
			return
		}
	}
}

// isTotal reports whether the current row is a total or a footnote, and so is skipped. It asks, unless the plan says to
// skip such rows or the row's capacity is the sum of the programs above it.
func (s *scan) isTotal(lead []int) bool {
	label, isOfPrograms := s.joined(lead), s.name == plan.Programs
	if s.table.Totals == plan.Read || !s.looksLikeTotal(label) {
		return false
	}
	isTheSum := isOfPrograms && s.capacity != nil && len(s.programs.List) > 0 &&
		(label != "" || len(s.programs.List) > 1)
	if isTheSum {
		seats, _ := spelling.Rough(s.row.Text(s.capacity[0]))
		isTheSum = seats == float64(s.rows.seats)
	}
	if isTheSum || s.table.Totals == plan.Skip {
		s.Notef("%s: row %d is a total, and is ignored", s.Place, s.row.Number)
	} else if label == "" && isOfPrograms {
		return false // more likely a program whose name is missing
	} else {
		s.askOfSheet(s.at(lead[0]), fmt.Sprintf("%.40q looks like a row of totals or a footnote. Is it one?", label),
			plan.Say("totals", plan.Skip, "yes, leave such rows out"),
			plan.Say("totals", plan.Read, "no, it is a name"))
	}
	return true
}

func (s *scan) looksLikeTotal(label string) bool {
	if label == "" {
		return (s.name == plan.Programs || s.table.Layout == plan.Matrix) && s.isAtFoot()
	}
	if label == s.rows.lastName { // a shortcut: most rows of a long layout repeat the name above
		return false
	}
	_, isApplicant := s.applicants.Exact(label)
	_, isProgram := s.programs.Exact(label)
	if !isApplicant && !isProgram && (spelling.IsTotal(label) || spelling.IsFootnote(label) && s.isAtFoot()) {
		return true
	}
	s.rows.lastName = label
	return false
}

// isAtFoot reports whether the current row is among the last footRows rows of the sheet.
func (s *scan) isAtFoot() bool {
	if s.rows.footStart == 0 {
		last := []int{s.row.Number}
		for row, err := range s.Rows {
			if err == nil && row.Number > s.row.Number {
				last = append(last[max(0, len(last)+1-footRows):], row.Number)
			}
		}
		s.rows.footStart = last[0]
	}
	return s.row.Number >= s.rows.footStart
}

// fitsHeader refuses a row that has a cell beyond the last column of the header. The usual cause is a separator inside
// a name or a number, which shifts every later cell.
func (s *scan) fitsHeader() bool {
	for column := s.header.Width(); column < len(s.row.Cells); column++ {
		if s.row.Cells[column] == "" || s.accounted[column] {
			continue
		}
		letter := sheet.ColumnName(column)
		mend := fmt.Sprintf(`give its column a header, or add "column %s" to ignore in the plan`, letter)
		if s.Separator != 0 {
			mend += fmt.Sprintf(
				". If a %q inside a name or a decimal has split a cell, put that cell in quotes", s.Separator)
		}
		s.refusef(s.at(column), "%.40q lies beyond the last header; %s", s.row.Cells[column], mend)
		return false
	}
	return true
}

// countsFor reports whether the current row is the one that counts for its owner, who may have sent a form twice. It
// asks about a second row unless the plan says which counts.
func (s *scan) countsFor(owner int32, lead []int) bool {
	earlier, seen := s.rows.rowOf[owner]
	switch {
	case owner == absent:
		return false
	case s.table.Resubmitted == plan.Last && s.lastRowFor(lead) != s.row.Number:
		s.tally("a row is dropped for a later one", s.joined(lead))
	case !seen:
		s.rows.rowOf[owner] = s.row.Number
		return true
	case s.table.Resubmitted == plan.First:
		s.tally("a row is dropped for an earlier one", s.joined(lead))
	case s.plan.Glasgow != "" || s.table.Resubmitted == plan.Last:
		s.refusef(s.at(lead[0]), "%q is also in row %d; keep the row that counts", s.joined(lead), earlier)
	default:
		question := fmt.Sprintf(
			"%q is also in row %d. Which row counts? If these are namesakes, tell them apart in the file.",
			s.joined(lead), earlier)
		s.askOfSheet(s.at(lead[0]), question,
			plan.Say("resubmitted", plan.Last, "the last, further down the sheet"),
			plan.Say("resubmitted", plan.First, "the first, nearer the top"))
	}
	return false
}

// lastRowFor returns the number of the last row that has the same owner as the current row.
func (s *scan) lastRowFor(lead []int) int {
	key := func(row sheet.Row) string {
		name := spelling.PlainID(source.Name(row, lead))
		if s.plan.SimilarNames != plan.Different {
			return spelling.Fold(name)
		}
		return name
	}
	if s.rows.lastRowOf == nil {
		s.rows.lastRowOf = map[string]int{}
		for row, err := range s.Rows {
			if err == nil && (!row.Hidden || s.table.HiddenRows != plan.Skip) {
				s.rows.lastRowOf[strings.Clone(key(row))] = row.Number
			}
		}
	}
	return s.rows.lastRowOf[key(s.row)]
}

// joined returns the current row's cells in some columns, joined with spaces.
func (s *scan) joined(columns []int) string { return source.Name(s.row, columns) }
