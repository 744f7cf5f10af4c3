package layout

import "example.com/matchday/cmd/matchday/internal/sheet"

func (r *reader) readGuarantees(from sheet.Sheet) {
	s := &scan{reader: r, Sheet: from}
	rowOf := map[int32]int{}
	s.run("columns for the applicant and the program", func() *reading {
		applicantColumn, programColumn := s.header.find(applicant), s.header.find(program)
		if applicantColumn == absent || programColumn == absent {
			return nil
		}
		return &reading{layout: "guaranteed seats", readRow: func() {
			if s.row.Text(programColumn) == "" {
				return // a list of all pupils has a blank for those who are new
			}
			applicantID, programID := s.applicantIn(applicantColumn), s.programIn(programColumn)
			if applicantID == absent || programID == absent {
				return
			}
			name := s.applicants.list[applicantID]
			if row, twice := rowOf[applicantID]; twice {
				s.refusef(applicantColumn, "applicant %q has a guaranteed seat in row %d too; keep one", name, row)
				return
			}
			rowOf[applicantID] = s.row.Number
			s.write(GuaranteedSeats, name, s.programs.list[programID])
		}}
	})
}
