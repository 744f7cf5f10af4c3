package read

import (
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// readMatrix reads a row for each applicant and a column for each program, or the other way round.
func (s *preferenceScan) readMatrix() {
	rowsAreApplicants, lead := s.table.Rows == plan.OfApplicants, s.program
	if rowsAreApplicants {
		lead = s.applicant
	}
	heads := s.matrixHeads(rowsAreApplicants)
	s.each(lead, func() {
		owner := s.ownerOfRow(rowsAreApplicants, lead)
		for column, head := range heads[:min(len(heads), len(s.row.Cells))] {
			switch text := s.row.Text(column); {
			case text == "" || owner == absent || s.accounted[column]:
			case head == absent:
				s.refuseIfNumeric(column)
			case rowsAreApplicants:
				s.enter(s.side, owner, head, s.rankInMatrix(column), s.at(column))
			default:
				s.enter(s.side, head, owner, s.rankInMatrix(column), s.at(column))
			}
		}
	})
}

// matrixHeads returns, for each column, the id of the program or the applicant in its title, or absent if it has none.
func (s *preferenceScan) matrixHeads(arePrograms bool) []int32 {
	heads, columnOf := slices.Repeat([]int32{absent}, s.header.Width()), map[int32]int{}
	for column := range heads {
		parts, at := s.header.Parts(column), s.inHeader(column)
		if s.accounted[column] || len(parts) == 0 {
			continue
		}
		if !arePrograms {
			heads[column] = s.applicantNamed(parts[len(parts)-1], at)
			s.sawRow(heads[column], absent)
		} else if id, known := s.programs.InTitle(parts); known {
			heads[column] = id
		}
		if earlier, repeated := columnOf[heads[column]]; repeated && heads[column] != absent {
			s.refusef(at, "column %s has the same name; keep one, or add the other to ignore in the plan",
				s.header.Label(earlier))
		}
		columnOf[heads[column]] = column
	}
	return heads
}

// refuseIfNumeric refuses a number in a column whose title is no program, since the title may be misspelt. A column of
// text, such as an address, is passed over.
func (s *preferenceScan) refuseIfNumeric(column int) {
	if _, isNumber := spelling.Rough(s.row.Text(column)); isNumber {
		s.accounted[column] = true
		s.refusef(s.inHeader(column),
			"row %d has a number here, but the header is not a program; correct it, or add %q to ignore in the plan",
			s.row.Number, s.header.Name(column))
	}
}

// rankInMatrix returns a cell of the matrix as a rank. It returns "" for an unacceptable pair, or after recording a
// problem.
func (s *preferenceScan) rankInMatrix(column int) string {
	text := s.row.Text(column)
	if s.saysBlank(text) {
		s.tally("a cell is read as not ranked", text)
		return ""
	}
	rank := s.rankIn(column, 0)
	switch {
	case rank == "" || rank == "0" && s.table.Zero == plan.Read:
		return rank
	case rank == "0":
		if s.table.Zero == "" && s.table.Direction(0) == plan.Lowest {
			s.tally(`warning: a 0 is read as unacceptable; if it is the best rank, set zero = "read" in the plan`, text)
		}
		return ""
	}
	// rankIn negates a score, so this is true of any cell whose own number is negative.
	if strings.HasPrefix(rank, "-") != (s.table.Direction(0) == plan.Highest) {
		s.refusef(s.at(column),
			"%.40s is negative, which could be a poor score or a refusal; "+
				"leave the cell blank for a refusal, or use the long layout",
			text)
		return ""
	}
	return rank
}
