package layout

import (
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// A glasgowScan reads the Glasgow format: a line 0, the numbers of applicants and
// of programs, and then a line for each. A line is an id, for a program perhaps
// a capacity, and a list from best to worst with ties in parentheses.
type glasgowScan struct {
	preferenceScan
	file   *sheet.File
	counts map[Role]int
}

var spaceOutParentheses = strings.NewReplacer("(", " ( ", ")", " ) ", ":", " ", ",", " ")

func (r *reader) readGlasgow(file *sheet.File) {
	s := &glasgowScan{preferenceScan: preferenceScan{scan: scan{reader: r, Sheet: file.Sheets[0]}}, file: file}
	if !s.readCounts() {
		return
	}
	hasCapacities := s.readProgramLines()
	if s.problems.Count > 0 {
		return
	}
	for _, s.side = range []side{applicantSide, programSide} {
		s.rowOf = map[int32]int{}
		s.eachLine(s.owner, func() {
			first := 1
			if s.side == programSide && hasCapacities {
				first = 2
			}
			s.readList(first)
		})
		s.refuseRepeats(s.side)
	}
	if hasCapacities {
		s.refuseCapacitiesThatAreChoices()
	}
	for _, id := range s.silent {
		s.write(Applicants, s.applicants.list[id], "")
	}
	s.notef("%s: Glasgow format, %s", s.Place, map[bool]string{true: "with capacities", false: "one seat a program"}[hasCapacities])
}

func (s *glasgowScan) readCounts() bool {
	var numbers []int
	lists := 0
	for line, err := range s.file.Lines {
		if err != nil {
			s.problems.addf("%v", err)
			return false
		}
		if len(numbers) == 3 {
			lists++
			continue
		}
		number, err := strconv.Atoi(line.Text(0))
		if err != nil || number < 0 || len(numbers) == 0 && number != 0 {
			s.problems.addf("%s, row %d: a single text file is read in the Glasgow format, which starts with lines for 0, the number of applicants and the number of programs, not with %.40q. "+
				"For CSV files give their folder, or --programs and --applicant-preferences", s.Place, line.Number, line.Text(0))
			return false
		}
		numbers = append(numbers, number)
	}
	if len(numbers) < 3 {
		s.problems.addf("%s is empty or breaks off; the Glasgow format starts with lines for 0, the number of applicants and the number of programs", s.Place)
		return false
	}
	if s.counts = (map[Role]int{applicant: numbers[1], program: numbers[2]}); lists-numbers[1] != numbers[2] {
		s.problems.addf("%s announces %d applicants and %d programs, but has %d lines for them; correct the counts, or restore the lines", s.Place, numbers[1], numbers[2], lists)
	}
	return s.problems.Count == 0
}

// eachLine visits the applicants' lines, or the programs', as rows of items.
func (s *glasgowScan) eachLine(role Role, visit func()) {
	first, index := 3, 0
	if role == program {
		first += s.counts[applicant]
	}
	for line, err := range s.file.Lines {
		if err != nil {
			s.problems.addf("%v", err)
		}
		if index++; err != nil || index > first+s.counts[role] || !s.goOn(s.Place, index) {
			return
		}
		if index > first {
			s.row = sheet.Row{Number: line.Number, Cells: strings.Fields(spaceOutParentheses.Replace(line.Text(0)))}
			visit()
		}
	}
}

func (s *glasgowScan) readProgramLines() (hasCapacities bool) {
	s.eachLine(program, func() { hasCapacities = hasCapacities || s.row.Text(1) != "" && s.row.Text(1) != "(" })
	var rowOf []int
	s.eachLine(program, func() {
		seats := int64(1)
		if hasCapacities && !isDigits(s.row.Text(1)) {
			s.refusef(1, "%q is no capacity; give every program one after its id, or give none and put every group in parentheses", s.row.Text(1))
		} else if hasCapacities {
			seats = s.seats(1)
		}
		s.addProgram(0, s.name(0, program), seats, &rowOf)
	})
	return hasCapacities
}

func (s *glasgowScan) readList(first int) {
	owner, before := s.ownerOfRow(0, s.owner), len(s.choices)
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
			s.refusef(item, "this parenthesis has no partner; write a tie as (1 2)")
			return
		case s.side == applicantSide:
			s.enter(s.side, owner, s.programIn(item), strconv.Itoa(rank), item)
		default:
			s.enter(s.side, s.applicantIn(item), owner, strconv.Itoa(rank), item)
		}
	}
	if opened != absent {
		s.refusef(opened, "this parenthesis is never closed; write a tie as (1 2)")
	}
	s.keepIfSilent(owner, before)
}

// refuseCapacitiesThatAreChoices catches a one-to-one file without parentheses: there,
// each seeming capacity is an applicant who chose the program and is missing from its list.
func (s *glasgowScan) refuseCapacitiesThatAreChoices() {
	holds := func(list entries, applicantID, programID int32) bool {
		_, found := slices.BinarySearchFunc(list, entry{applicant: applicantID, program: programID}, comparePairs)
		return found
	}
	suspects, row := 0, 0
	s.eachLine(program, func() {
		applicantID, known := s.applicants.ids[s.row.Text(1)]
		if programID := s.programs.ids[s.row.Text(0)]; known && holds(s.choices, applicantID, programID) && !holds(s.priorities, applicantID, programID) {
			suspects, row = suspects+1, s.row.Number
		}
	})
	if suspects > 1 && suspects == s.counts[program] {
		s.refuseAtf(cellPlace{row, 1}, "each program's capacity could also be its first choice; in a file without capacities, put every group in parentheses")
	}
}
