package layout

import "example.com/matchday/cmd/matchday/internal/sheet"

func (r *reader) readApplicants(from sheet.Sheet) {
	s := &scan{reader: r, Sheet: from}
	var rowOf []int
	drawnIn := map[string]int{}
	s.run("an applicant column", func() *reading {
		nameColumn, numberColumn := s.header.find(applicant), s.header.find(lotteryNumber)
		if nameColumn == absent {
			return nil
		}
		return &reading{layout: "applicants", readRow: func() {
			name, number := s.name(nameColumn, applicant), ""
			if numberColumn != absent && s.row.Text(numberColumn) != "" {
				number = s.number(numberColumn, lotteryNumber)
				if row, drawn := drawnIn[number]; drawn && number != "" {
					s.refusef(numberColumn, "the lottery number %s is also in row %d; give everyone a different one", number, row)
				}
				drawnIn[number] = s.row.Number
			}
			if name == "" {
				return
			}
			if id, isNew := s.applicants.add(name); !isNew {
				s.refusef(nameColumn, "applicant %q is also in row %d; keep one", name, rowOf[id])
				return
			}
			rowOf = append(rowOf, s.row.Number)
			s.write(Applicants, name, number)
		}}
	})
}
