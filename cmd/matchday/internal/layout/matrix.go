package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// A form's grid question heads each column "The question [North]".
	gridHeader        = regexp.MustCompile(`\[([^\[\]]+)\]$`)
	startsAsApplicant = regexp.MustCompile(`^` + applicantWords)
	startsAsProgram   = regexp.MustCompile(`^` + programWords)
	spelledChoice     = patterns(ordinalWords+`(?:`+choiceWords+`)?`, choiceWords+ordinalWords)
)

// matrix has a row for each applicant and a column for each program, whichever side ranks.
func (s *preferenceScan) matrix() *reading {
	h := s.header
	programOf, found := s.programColumns()
	applicantColumn := h.find(applicant)
	if applicantColumn == absent {
		// Without a telling corner, this could be a title, or a first row of data.
		corner := h.keys[0]
		if h.used[0] || startsAsProgram.MatchString(corner) || corner != "" && !startsAsApplicant.MatchString(corner) && found < max(2, len(s.programs.list)) {
			return nil
		}
		applicantColumn = 0
		h.use(0, applicant)
	}
	if found == 0 {
		return nil
	}
	meaning := "higher is better"
	if s.MatrixOfRanks {
		meaning = "lower is better"
	}
	strays := map[int]bool{}
	return &reading{layout: fmt.Sprintf("matrix of %d programs, in which %s (see --matrix-of-ranks)", found, meaning), readRow: func() {
		applicantID, before := s.ownerOfRow(applicantColumn, applicant), len(s.choices)
		for column, programID := range programOf {
			if s.row.Text(column) == "" || column == applicantColumn || strays[column] {
				continue
			}
			if programID != absent {
				s.enter(s.side, applicantID, programID, s.rankInMatrix(column), column)
			} else if _, isNumber := parseAs(strings.ReplaceAll(s.row.Text(column), ",", "."), point); isNumber {
				// Text is an extra column, such as an address. Numbers may be a misspelt program's.
				strays[column] = true
				s.refuseAtf(cellPlace{h.Number, column}, "%s. If the column is no program, delete it", s.unknownProgram(h.Text(column)))
			}
		}
		s.keepIfSilent(applicantID, before)
	}}
}

// programColumns returns each column's program or absent, and how many have one.
func (s *preferenceScan) programColumns() (programOf []int32, found int) {
	h := s.header
	programOf = slices.Repeat([]int32{absent}, len(h.Cells))
	columnOf := map[int32]int{}
	for column, cell := range h.Cells {
		id, known := s.programs.headed(plainID(cell))
		if grid := gridHeader.FindStringSubmatch(cell); !known && grid != nil {
			id, known = s.programs.headed(grid[1])
		}
		if !known {
			continue
		}
		if earlier, repeated := columnOf[id]; repeated {
			h.doubts = append(h.doubts, fmt.Sprintf("columns %s and %s are the same program; keep one", h.label(earlier), h.label(column)))
		}
		programOf[column], columnOf[id], h.used[column] = id, column, true
	}
	return programOf, len(columnOf)
}

// rankInMatrix returns "" for an unacceptable pair, or after recording a problem.
func (s *preferenceScan) rankInMatrix(column int) string {
	if text := s.row.Text(column); s.MatrixOfRanks && strings.ContainsFunc(text, func(r rune) bool { return r > '9' }) {
		if rank := choiceRank(key(text), spelledChoice); rank > 0 {
			return fmt.Sprint(rank)
		}
	}
	switch value := s.number(column, "score"); {
	case value == "0":
		return ""
	case strings.HasPrefix(value, "-"):
		s.refusef(column, "%s is negative, which could be a poor score or a refusal; leave the cell blank for a refusal, or use the long layout", value)
		return ""
	case s.MatrixOfRanks:
		return value
	default:
		return s.rankOfScore(value)
	}
}
