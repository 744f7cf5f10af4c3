package read

import (
	"strconv"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

func (r *reader) readReserves() {
	s := r.open(plan.Reserves)
	if s == nil {
		return
	}
	seats, position := s.find(s.table.Seats), s.find(s.table.Position)
	exclusive, onTop := s.find(s.table.Exclusive), s.find(s.table.OnTop)
	named, rowOf := s.find(s.table.Category), map[[2]int32]int{}
	s.each(s.program, func() {
		program, category := s.programOfRow(), s.factNamed(&s.policy.categories, s.joined(named), named[0])
		fields := []string{
			s.seatsAsText(seats[0], "number of seats"),
			s.boolean(exclusive, "exclusive"), s.boolean(onTop, "on_top"), s.wholeNumber(position, "position", "0"),
		}
		if program == absent || category == absent {
			return
		}
		names := []string{s.programs.List[program], s.policy.categories.List[category]}
		if row, twice := rowOf[[2]int32{program, category}]; twice {
			s.refusef(s.at(named[0]),
				"program %q reserves seats for %q in row %d too; keep one", names[0], names[1], row)
		}
		rowOf[[2]int32{program, category}] = s.row.Number
		s.write(plan.Reserves, append(names, fields...)...)
	})
}

// boolean returns a cell of yes or no as "true" or "false". A blank or a missing column gives "false".
func (s *scan) boolean(column []int, noun string) string {
	isYes, ok := spelling.YesOrNo(s.joined(column))
	if !ok {
		s.refusef(s.at(column[0]), "%s is %.40q; write yes or no, or leave it blank for no", noun, s.joined(column))
	}
	return strconv.FormatBool(isYes)
}

// wholeNumber returns the whole number in a cell, or ifBlank for a blank or a missing column.
func (s *scan) wholeNumber(column []int, noun, ifBlank string) string {
	if s.joined(column) == "" {
		return ifBlank
	}
	text := s.number(column[0], noun)
	if _, err := strconv.ParseInt(text, 10, 32); text != "" && err != nil {
		s.refusef(s.at(column[0]), "the %s is %.40s; give a whole number, or leave it blank", noun, s.joined(column))
	}
	return text
}
