package read

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// A glasgowScan reads the Glasgow format: the numbers of applicants and of programs, and then a line for each.
// A line is an id, for a program perhaps a capacity, and a list from best to worst with ties in parentheses.
type glasgowScan struct {
	preferenceScan
	file                                  *sheet.File
	headerLines, applicantLines, allLines int
}

var spaceOutParentheses = strings.NewReplacer("(", " ( ", ")", " ) ", ":", " ", ",", " ")

const glasgowHeader = "starts with the numbers of applicants and of programs, on one line or on two after a line 0"

func (r *reader) readGlasgow() {
	file, err := r.files.Open(r.plan.Glasgow)
	if err == nil && file.Lines == nil {
		err = fmt.Errorf("%s is a workbook, and the Glasgow format is text; remove glasgow from the plan",
			r.plan.Glasgow)
	}
	if err != nil {
		r.Refusef("%v", err)
		return
	}
	s := &glasgowScan{file: file}
	s.scan = &scan{reader: r, Sheet: file.Sheets[0], table: &plan.Table{}, applicant: []int{0}, program: []int{0}}
	s.rows.rowOf = map[int32]int{}
	if !s.readCounts() {
		return
	}
	hasCapacities := s.readProgramLines()
	if !s.IsClear() {
		return
	}
	for _, s.side = range []*side{&r.choices, &r.priorities} {
		clear(s.rows.rowOf)
		first := 1
		if hasCapacities && !s.isApplicants() {
			first = 2
		}
		s.eachLine(s.isApplicants(), func() { s.readList(first) })
		s.refuseRepeats(s.side)
	}
	if hasCapacities {
		s.refuseCapacitiesThatAreChoices()
	}
	s.Notef("%s: Glasgow format, %s", s.Place,
		map[bool]string{true: "with capacities", false: "one seat a program"}[hasCapacities])
}

func (s *glasgowScan) readCounts() bool {
	var counts []int
	for line, err := range s.file.Lines {
		if err != nil {
			s.Refusef("%v", err)
			return false
		}
		if s.allLines++; len(counts) == 2 {
			continue
		}
		s.headerLines++
		fields := strings.Fields(line.Text(0))
		if s.headerLines == 1 && line.Text(0) == "0" {
			continue
		}
		for _, field := range fields {
			count, err := strconv.Atoi(field)
			if err != nil || count < 0 || len(fields) != 1 && s.headerLines > 1 ||
				len(fields) != 2 && s.headerLines == 1 {
				s.Refusef("%s, row %d: a single text file is read in the Glasgow format, which %s, not with %.40q. "+
					"For CSV files give their folder, or --programs and --applicant-preferences",
					s.Place, line.Number, glasgowHeader, line.Text(0))
				return false
			}
			counts = append(counts, count)
		}
	}
	if len(counts) < 2 {
		s.Refusef("%s is empty or breaks off; the Glasgow format %s", s.Place, glasgowHeader)
		return false
	}
	if s.applicantLines = counts[0]; s.allLines-s.headerLines-counts[0] != counts[1] {
		s.Refusef("%s announces %d applicants and %d programs, but has %d lines for them; "+
			"correct the counts, or restore the lines", s.Place, counts[0], counts[1], s.allLines-s.headerLines)
	}
	return s.IsClear()
}

// eachLine visits the applicants' lines, or the programs', as rows of items.
func (s *glasgowScan) eachLine(ofApplicants bool, visit func()) {
	after, last, index := s.headerLines+s.applicantLines, s.allLines, 0
	if ofApplicants {
		after, last = s.headerLines, after
	}
	for line, err := range s.file.Lines {
		if err != nil {
			s.Refusef("%v", err)
		}
		if index++; err != nil || index > last || !s.goOn(s.Place, index) {
			return
		}
		if index > after {
			s.row = sheet.Row{Number: line.Number, Cells: strings.Fields(spaceOutParentheses.Replace(line.Text(0)))}
			visit()
		}
	}
}

func (s *glasgowScan) readProgramLines() (hasCapacities bool) {
	s.eachLine(false, func() { hasCapacities = hasCapacities || s.row.Text(1) != "" && s.row.Text(1) != "(" })
	s.eachLine(false, func() {
		seats := int64(1)
		if hasCapacities && !spelling.IsDigits(s.row.Text(1)) {
			s.refusef(s.at(1), "%q is no capacity; "+
				"give every program one after its id, or give none and put every group in parentheses", s.row.Text(1))
		} else if hasCapacities {
			seats = s.seats(1, "capacity")
		}
		s.addProgram(s.checkName(s.row.Text(0), s.at(0), "program"), 0, seats)
	})
	return hasCapacities
}

func (s *glasgowScan) readList(first int) {
	owner := s.ownerOfRow(s.isApplicants(), s.applicant)
	rank, opened := 0, absent
	for item := first; item < len(s.row.Cells); item++ {
		text := s.row.Text(item)
		if opened == absent {
			rank++
		}
		switch {
		case text == "(" && opened == absent:
			opened = item
		case text == ")" && opened != absent:
			opened = absent
		case text == "(" || text == ")":
			s.refusef(s.at(item), "this parenthesis has no partner; write a tie as (1 2)")
			return
		case s.isApplicants():
			s.enter(s.side, owner, s.programNamed(text, s.at(item)), strconv.Itoa(rank), s.at(item))
		default:
			s.enter(s.side, s.applicantNamed(text, s.at(item)), owner, strconv.Itoa(rank), s.at(item))
		}
	}
	if opened != absent {
		s.refusef(s.at(opened), "this parenthesis is never closed; write a tie as (1 2)")
	}
}

// refuseCapacitiesThatAreChoices catches a one-to-one file without parentheses: there,
// each seeming capacity is an applicant who chose the program and is missing from its list.
func (s *glasgowScan) refuseCapacitiesThatAreChoices() {
	suspects, row := 0, 0
	s.eachLine(false, func() {
		applicant, known := s.applicants.Exact(s.row.Text(1))
		program, _ := s.programs.Exact(s.row.Text(0))
		if known && s.choices.has(applicant, program) && !s.priorities.has(applicant, program) {
			suspects, row = suspects+1, s.row.Number
		}
	})
	if suspects > 1 && suspects == len(s.programs.List) {
		s.refusef(cellPlace{row, 1}, "each program's capacity could also be its first choice; "+
			"in a file without capacities, put every group in parentheses")
	}
}
