package read

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// A glasgowScan reads the Glasgow format. The header gives the numbers of applicants and of programs, and then each of
// them has a line. A line has an id, for a program perhaps a capacity, and a list from best to worst with ties in
// parentheses.
//
// If the header has a third number, it counts lecturers. A program's line is then its id, its capacity and its
// lecturer, and each lecturer has a line with an id, a capacity and a list. A lecturer becomes a shared cap, and their
// list ranks the applicants for all their programs.
type glasgowScan struct {
	preferenceScan
	file *sheet.File
	// starts has, for each block, the number of lines before it, not counting empty lines. Its last element is the
	// number of lines in the file.
	starts [4]int
}

// The blocks of lines that follow the header, as indexes into starts.
const (
	applicantLines = iota
	programLines
	lecturerLines
)

var spaceOutParentheses = strings.NewReplacer("(", " ( ", ")", " ) ", ":", " ", ",", " ")

const glasgowHeader = "starts with the numbers of applicants and of programs, on one line or on two after a line 0"

// openGlasgow reads the header. It returns nil after recording a problem.
func (r *reader) openGlasgow() *glasgowScan {
	file, err := r.files.Open(r.plan.Glasgow)
	if err == nil && file.Lines == nil {
		err = fmt.Errorf(
			"%s is a workbook, and the Glasgow format is text; remove glasgow from the plan", r.plan.Glasgow)
	}
	if err != nil {
		r.Refusef("%v", err)
		return nil
	}
	s := &glasgowScan{file: file}
	s.scan = &scan{reader: r, Sheet: file.Sheets[0], table: &plan.Table{}, applicant: []int{0}, program: []int{0}}
	s.rows.rowOf = map[int32]int{}
	if !s.readCounts() {
		return nil
	}
	return s
}

func (s *glasgowScan) hasLecturers() bool { return s.starts[lecturerLines+1] > s.starts[lecturerLines] }

func (r *reader) readGlasgow() {
	s := r.openGlasgow()
	if s == nil {
		return
	}
	r.current = s.scan
	hasLecturers := s.hasLecturers()
	hasCapacities := hasLecturers || s.hasCapacities()
	s.readProgramLines(hasCapacities)
	if hasLecturers {
		s.readLecturers()
	}
	if !s.IsClear() {
		return
	}
	s.side = &s.choices
	clear(s.rows.rowOf)
	s.eachLine(applicantLines, func() { s.readList(s.ownerOfRow(true, s.applicant), 1) })
	s.refuseRepeats(s.side)
	s.addUnlisted()

	s.side = &s.priorities
	clear(s.rows.rowOf)
	shape := "with capacities"
	switch {
	case hasLecturers:
		shape = "with lecturers as shared caps"
		s.eachLine(lecturerLines, func() { s.readList(absent, 2) })
	case hasCapacities:
		s.eachLine(programLines, func() { s.readList(s.ownerOfRow(false, s.program), 2) })
	default:
		shape = "one seat a program"
		s.eachLine(programLines, func() { s.readList(s.ownerOfRow(false, s.program), 1) })
	}
	s.refuseRepeats(s.side)
	if hasCapacities && !hasLecturers && s.plan.Capacities == "" {
		s.askIfCapacitiesAreChoices()
	}
	s.Notef("%s: Glasgow format, %s", s.Place, shape)
}

// readCounts sets starts from the header, and reports whether the file has as many lines as the header announces.
func (s *glasgowScan) readCounts() bool {
	const maxHeaderLines = 4
	var start []sheet.Row
	lines := 0
	for line, err := range s.file.Lines {
		if err != nil {
			s.Refusef("%v", err)
			return false
		}
		if lines++; lines <= maxHeaderLines {
			start = append(start, line.Clone())
		}
	}
	counts, headerLines := s.countsIn(start, lines)
	if counts == nil {
		return false
	}
	s.starts[0] = headerLines
	for block, count := range append(counts, 0)[:3] {
		s.starts[block+1] = s.starts[block] + count
	}
	if s.starts[3] != lines {
		announced := fmt.Sprintf("%d applicants and %d programs", counts[0], counts[1])
		if len(counts) > 2 {
			announced = fmt.Sprintf("%d applicants, %d programs and %d lecturers", counts[0], counts[1], counts[2])
		}
		s.Refusef("%s announces %s, but has %d lines for them; correct the counts, or restore the lines",
			s.Place, announced, lines-headerLines)
	}
	return s.IsClear()
}

// countsIn reads the header's counts from start, the first few lines of a file that has the given number of lines. It
// returns nil after recording a problem.
func (s *glasgowScan) countsIn(start []sheet.Row, lines int) (counts []int, headerLines int) {
	if len(start) == 0 || start[0].Text(0) == "0" && len(start) < 3 {
		s.Refusef("%s is empty or breaks off; the Glasgow format %s", s.Place, glasgowHeader)
		return nil, 0
	}
	header, headerLines, minFields, maxFields := start[:1], 1, 2, 3
	if start[0].Text(0) == "0" {
		header, headerLines, minFields, maxFields = start[1:3], 3, 1, 1
	}
	for _, line := range header {
		fields := strings.Fields(line.Text(0))
		for _, field := range fields {
			count, err := strconv.ParseUint(field, 10, 31)
			if err != nil || len(fields) < minFields || len(fields) > maxFields {
				s.Refusef(
					"%s, row %d: a single text file is read in the Glasgow format, which %s, not with %.40q. "+
						"For CSV files give their folder, or --programs and --applicant-preferences",
					s.Place, line.Number, glasgowHeader, line.Text(0))
				return nil, 0
			}
			counts = append(counts, int(count))
		}
	}
	// A lone number on the fourth line counts the lecturers if the file's lines then add up. Otherwise it is an
	// applicant with no choices.
	if headerLines == 3 && len(start) == 4 {
		lecturers, err := strconv.Atoi(start[3].Text(0))
		if err == nil && lecturers > 0 && 4+counts[0]+counts[1]+lecturers == lines {
			return append(counts, lecturers), 4
		}
	}
	return counts, headerLines
}

// eachLine visits the lines of one block. It sets s.row to each line, with a cell for each id, number or parenthesis.
func (s *glasgowScan) eachLine(block int, visit func()) {
	index := 0
	for line, err := range s.file.Lines {
		if err != nil {
			s.Refusef("%v", err)
		}
		if index++; err != nil || index > s.starts[block+1] || !s.keepReading(s.Place, index) {
			return
		}
		if index > s.starts[block] {
			s.row = sheet.Row{Number: line.Number, Cells: strings.Fields(spaceOutParentheses.Replace(line.Text(0)))}
			visit()
		}
	}
}

// hasCapacities reports whether each program's id is followed by a capacity. Unless the plan says, it assumes so, with
// two exceptions: no program's id is followed by anything but a parenthesis, or every list on both sides is complete
// when that first number is read as part of the list.
func (s *glasgowScan) hasCapacities() (found bool) {
	if s.plan.Capacities != "" {
		return s.plan.Capacities == plan.Read
	}
	programs, applicants := s.starts[lecturerLines]-s.starts[programLines], map[string]bool{}
	isComplete := programs > 1
	s.eachLine(applicantLines, func() {
		applicants[s.row.Text(0)], isComplete = true, isComplete && len(s.items()) == programs
	})
	s.eachLine(programLines, func() {
		found = found || s.row.Text(1) != "" && s.row.Text(1) != "("
		isComplete = isComplete &&
			slices.Equal(slices.Sorted(slices.Values(s.items())), slices.Sorted(maps.Keys(applicants)))
	})
	return found && !isComplete
}

// items returns the current line's cells after its id, without the parentheses.
func (s *glasgowScan) items() []string {
	afterID := slices.Clone(s.row.Cells[min(1, len(s.row.Cells)):])
	return slices.DeleteFunc(afterID, func(item string) bool { return item == "(" || item == ")" })
}

func (s *glasgowScan) readLecturers() {
	s.eachLine(lecturerLines, func() {
		if name := s.checkName(s.row.Text(0), s.at(0), "lecturer"); name != "" {
			s.takeCapSeats(s.spellAsBefore(&s.caps.Names, name), 1)
		}
	})
	s.rules.sharedCap = []int{2}
	s.eachLine(programLines, func() {
		if program, known := s.programs.Exact(s.row.Text(0)); len(s.row.Cells) != 3 {
			s.refusef(s.at(0),
				"where there are lecturers, a program's line is its id, its capacity and its lecturer; "+
					"this one has %d items",
				len(s.row.Cells))
		} else if known {
			s.takeCap(program)
		}
	})
	s.refuseCapsWithoutSeats()
}

func (s *glasgowScan) readProgramLines(hasCapacities bool) {
	s.eachLine(programLines, func() {
		seats := int64(1)
		if hasCapacities && !spelling.IsDigits(s.row.Text(1)) {
			s.refusef(s.at(1),
				`%q is not a capacity; give every program one after its id, or set capacities = "none" in the plan`,
				s.row.Text(1))
		} else if hasCapacities {
			seats = s.seatsIn(1, "capacity")
		}
		s.addProgram(s.checkName(s.row.Text(0), s.at(0), "program"), 0, seats)
	})
}

// readList reads the list that starts at cell first of the current line. For a lecturer's list, owner is absent, and
// the ranks go to each of the lecturer's programs.
func (s *glasgowScan) readList(owner int32, first int) {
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
		case s.isChoices():
			s.enter(s.side, owner, s.programNamed(text, s.at(item)), strconv.Itoa(rank), s.at(item))
		case len(s.caps.List) > 0:
			programs := s.caps.programsOf[s.row.Text(0)]
			s.enterAtEach(programs, s.applicantNamed(text, s.at(item)), strconv.Itoa(rank), s.at(item))
		default:
			s.enter(s.side, s.applicantNamed(text, s.at(item)), owner, strconv.Itoa(rank), s.at(item))
		}
	}
	if opened != absent {
		s.refusef(s.at(opened), "this parenthesis is never closed; write a tie as (1 2)")
	}
}

// askIfCapacitiesAreChoices catches a one-to-one file that has neither capacities nor parentheses. It asks if, for
// every program, the number read as its capacity is the id of an applicant who chose the program and is missing from
// its list.
func (s *glasgowScan) askIfCapacitiesAreChoices() {
	suspects, row := 0, 0
	s.eachLine(programLines, func() {
		applicant, known := s.applicants.Exact(s.row.Text(1))
		program, _ := s.programs.Exact(s.row.Text(0))
		if known && s.choices.has(applicant, program) && !s.priorities.has(applicant, program) {
			suspects, row = suspects+1, s.row.Number
		}
	})
	if suspects > 1 && suspects == len(s.programs.List) {
		s.Ask("", s.placeOf(cellPlace{row, 1})+": each program's capacity could also be its first choice. Which is it?",
			plan.Say("capacities", plan.None, "a choice: each program has one seat"),
			plan.Say("capacities", plan.Read, "a capacity"))
	}
}
