package read

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// readPrograms reads the programs, and reports whether it read them all.
func (r *reader) readPrograms() bool {
	if r.plan.HasNoProgramsTable() {
		r.takeProgramsNamed()
		return true
	}
	s := r.open(plan.Programs)
	if s == nil {
		return false
	}
	var aliases []string
	read := s.each(s.program, func() {
		name := s.checkName(s.joined(s.program), s.at(s.program[0]), "program")
		seats := s.seatsOfRow()
		s.rows.seats += seats
		if s.addProgram(name, s.program[0], seats) {
			aliases = append(aliases, spelling.PlainID(s.joined(s.alias)))
			s.takeProgramRules(int32(len(s.programs.List) - 1))
		}
	})
	for id, alias := range aliases {
		if alias != "" {
			r.programs.Alias(alias, int32(id))
		}
	}
	return read
}

// takeProgramsNamed makes a program of each name in the preferences, for a round with no table of programs. It skips an
// invalid name, so that the name is refused later, with the place of its cell.
func (r *reader) takeProgramsNamed() {
	seats := int64(*r.plan.Tables[plan.Programs].DefaultCapacity)
	for _, name := range r.plan.ProgramsNamed {
		if problemWithName(name) == "" {
			r.writeProgram(name, seats)
		}
	}
	r.Notef(
		"there is no table of programs, so they are the %d that the preferences name, each with a capacity of %d: %s",
		len(r.programs.List), seats, findings.Quote(r.programs.List))
}

func (r *reader) writeProgram(name string, seats int64) int32 {
	id, _ := r.programs.Add(name)
	r.seats = append(r.seats, seats)
	r.write(plan.Programs, name, strconv.FormatInt(seats, 10))
	return id
}

func (s *scan) addProgram(name string, column int, seats int64) (added bool) {
	if name == "" {
		return false
	}
	id, known := s.programs.Alike(name)
	if known && (s.programs.List[id] == name || s.isSame(name, s.programs.List[id], s.at(column))) {
		s.refusef(s.at(column), "program %q is also in row %d; keep one", name, s.rows.rowOf[id])
		return false
	}
	s.rows.rowOf[s.writeProgram(name, seats)] = s.row.Number
	return true
}

func (s *scan) seatsOfRow() int64 {
	switch fallback := s.table.DefaultCapacity; {
	case fallback != nil && s.joined(s.capacity) == "":
		s.tally(fmt.Sprintf("a program has the default capacity of %d", *fallback), s.joined(s.program))
		return int64(*fallback)
	case s.joined(s.capacity) == "":
		s.refusef(s.at(s.capacity[0]), "the capacity is blank; give a number, or set default_capacity in the plan")
		return 0
	default:
		return s.seatsIn(s.capacity[0], "capacity")
	}
}

// seatsIn returns the whole number of seats in a cell, and refuses anything else.
func (s *scan) seatsIn(column int, noun string) int64 {
	shown := s.row.Text(column)
	if s.row.IsDate(column) || strings.HasSuffix(shown, "%") {
		s.refusef(s.at(column),
			"the %s is a date, a time or a percentage, %.40q; "+
				"format the cell as a number, and type the number of seats again",
			noun, s.row.Plain(column))
		return 0
	}
	text := s.number(column, noun)
	seats, err := strconv.ParseInt(text, 10, 32)
	if text != "" && (err != nil || seats < 0) {
		s.refusef(s.at(column),
			"the %s is %.40s; give a whole number of seats, from 0 to %d", noun, shown, math.MaxInt32)
	}
	// Nobody writes whole seats with three decimals, so 1.000 in a text file is either a thousand or a mistake.
	hasThreeZeros := text != "" && len(shown) == len(text)+len(".000") && strings.HasSuffix(shown, "000")
	if hasThreeZeros && s.plan.Decimal == "" && s.Separator != 0 {
		s.refusef(s.at(column),
			"the %s %q could be %s or %[3]s000; write it without a point or comma, or see --decimal", noun, shown, text)
	}
	return seats
}

func (s *scan) seatsAsText(column int, noun string) string {
	return strconv.FormatInt(s.seatsIn(column, noun), 10)
}
