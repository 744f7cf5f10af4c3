package layout

import (
	"math"
	"strconv"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

func (r *reader) readPrograms(from sheet.Sheet) bool {
	s := &scan{reader: r, Sheet: from}
	var (
		rowOf []int
		total int64
	)
	return s.run("a program and a capacity column", func() *reading {
		nameColumn, seatsColumn := s.header.find(program), s.header.find(capacity)
		if nameColumn == absent || seatsColumn == absent {
			return nil
		}
		return &reading{layout: "programs", readRow: func() {
			name, seats := s.name(nameColumn, program), s.seats(seatsColumn)
			if totalsLabel.MatchString(name) && len(rowOf) > 0 && seats == total {
				s.notef("%s: row %d is a total, and is ignored", s.Place, s.row.Number)
				return
			}
			total += seats
			s.addProgram(nameColumn, name, seats, &rowOf)
		}}
	})
}

func (s *scan) addProgram(column int, name string, seats int64, rowOf *[]int) {
	if name == "" {
		return
	}
	if id, isNew := s.programs.add(name); !isNew {
		s.refusef(column, "program %q is also in row %d; keep one", name, (*rowOf)[id])
		return
	}
	*rowOf = append(*rowOf, s.row.Number)
	s.write(Programs, name, strconv.FormatInt(seats, 10))
}

func (s *scan) seats(column int) int64 {
	text := s.number(column, capacity)
	seats, err := strconv.ParseInt(text, 10, 32)
	if text != "" && (err != nil || seats < 0) {
		s.refusef(column, "the capacity is %.40s; give a whole number of seats, from 0 to %d", s.row.Text(column), math.MaxInt32)
	}
	// Nobody writes whole seats with three decimals, so 1.000 is a thousand or a slip.
	if text != "" && s.Decimal == "" && s.Separator != 0 && len(s.row.Text(column)) == len(text)+4 && s.row.Text(column)[len(text)+1:] == "000" {
		s.refusef(column, "the capacity %q could be %s or %[2]s000; write it without a mark, or see --decimal", s.row.Text(column), text)
	}
	return seats
}
