package read

import "example.com/matchday/internal/importer/plan"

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
