package read

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A membership is a row of applicant_categories, by id. Its program may be absent.
type membership struct{ applicant, category, program int32 }

func (r *reader) readReserves() {
	s := r.open(plan.Reserves)
	if s == nil {
		return
	}
	seats, position := s.find(s.table.Seats), s.find(s.table.Position)
	exclusive, onTop := s.find(s.table.Exclusive), s.find(s.table.OnTop)
	rowOf := map[[2]int32]int{}
	s.each(s.program, func() {
		program, category := s.programOfRow(), s.categoryNamed(s.joined(s.category), s.category[0])
		fields := []string{
			strconv.FormatInt(s.seats(seats[0], "number of seats"), 10),
			s.flag(exclusive, "exclusive"), s.flag(onTop, "on_top"), s.position(position),
		}
		if program == absent || category == absent {
			return
		}
		names := []string{s.programs.List[program], s.categories.List[category]}
		if row, twice := rowOf[[2]int32{program, category}]; twice {
			s.refusef(s.at(s.category[0]), "program %q reserves seats for %q in row %d too; keep one",
				names[0], names[1], row)
		}
		rowOf[[2]int32{program, category}] = s.row.Number
		s.write(plan.Reserves, append(names, fields...)...)
	})
}

func (s *scan) flag(column []int, role string) string {
	isYes, ok := spelling.YesOrNo(s.joined(column))
	if !ok {
		s.refusef(s.at(column[0]), "%s is %.40q; write yes or no, or leave it blank for no", role, s.joined(column))
	}
	return strconv.FormatBool(isYes)
}

func (s *scan) position(column []int) string {
	if s.joined(column) == "" {
		return "0"
	}
	text := s.number(column[0], "position")
	if _, err := strconv.ParseInt(text, 10, 32); text != "" && err != nil {
		s.refusef(s.at(column[0]), "the position is %.40s; give a whole number, or leave it blank", s.joined(column))
	}
	return text
}

// categoryNamed returns a category's id, or absent after recording a problem.
func (s *scan) categoryNamed(text string, column int) int32 {
	name := s.checkName(text, s.at(column), "category")
	if name == "" {
		return absent
	}
	id, known := s.categories.Similar(name)
	if !known || s.plan.SimilarNames == plan.Different {
		id, _ = s.categories.Add(name)
	} else if s.categories.List[id] != name {
		s.tally("a category is found in another case or spacing", name)
	}
	return id
}

func (r *reader) readCategories() {
	s := r.open(plan.ApplicantCategories)
	if s == nil {
		return
	}
	s.each(s.applicant, func() {
		applicant, program := s.applicantOfRow(), int32(absent)
		if !s.isNoChoice(s.joined(s.program), &s.programs) {
			program = s.programOfRow()
		}
		if s.table.Resubmitted == "" || s.isTheirRow(applicant, s.applicant) {
			s.takeCategories(applicant, program)
		}
	})
}

// takeCategories reads cells that list categories, or that say yes or no to the one in their header.
func (s *scan) takeCategories(applicant, program int32) {
	for _, column := range s.category {
		cell, header := s.row.Text(column), s.header.Title(column)
		names := spelling.Several(cell, s.categories.Has)
		if isYes, isFlag := spelling.YesOrNo(cell); isFlag && (s.categories.Has(header) || !s.categories.Has(cell)) {
			if names = nil; isYes {
				names = []string{header}
			}
		}
		for _, name := range names {
			if spelling.IsPlaceholder(name) && !s.categories.Has(name) {
				s.tally("a cell is read as no category", name)
			} else if category := s.categoryNamed(name, column); category != absent && applicant != absent {
				s.memberships = append(s.memberships, membership{applicant, category, program})
			}
		}
	}
}

// writeCategories writes each once, though a long layout repeats it on every row.
func (r *reader) writeCategories() {
	slices.SortFunc(r.memberships, func(a, b membership) int {
		return int(cmp.Or(a.applicant-b.applicant, a.category-b.category, a.program-b.program))
	})
	for _, m := range slices.Compact(r.memberships) {
		program := ""
		if m.program != absent {
			program = r.programs.List[m.program]
		}
		r.write(plan.ApplicantCategories, r.applicants.List[m.applicant], r.categories.List[m.category], program)
	}
}
