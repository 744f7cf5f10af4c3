package read

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// An applicantSet has every applicant's name that the files mention, and what is known about each.
type applicantSet struct {
	spelling.Names
	// people is indexed by the names' ids.
	people []person
	// drawnBy maps each lottery number to the applicant who has it and the row that gives it.
	drawnBy map[string]drawn
	// unpadded maps "7" to "007", for the numeric ids from earlier sheets. Within one sheet, 7 and 007 are two
	// applicants.
	unpadded map[string]string
	// place is that of the sheet being read.
	place string
	// details gives an id to the title of each kept column.
	details spelling.Names
}

type person struct {
	lotteryNumber string
	// details has a bit, by the id of its title, for each kept column whose value has been written.
	details uint64
	// isListed says that the person needs a row in the applicants table, and hasRow that they have a row on the sheet
	// of choices. Someone whom only a program mentions has none of these four, and is no applicant.
	isListed, hasRow, hasChoice, isGuaranteed bool
}

func (p person) isApplicant() bool { return p.isListed || p.hasRow || p.hasChoice || p.isGuaranteed }

type drawn struct {
	applicant int32
	row       int
}

func (r *applicantSet) add(name string) int32 {
	id, isNew := r.Add(name)
	if isNew {
		r.people = append(r.people, person{})
	}
	return id
}

func (r *applicantSet) count() (applicants int) {
	for _, p := range r.people {
		if p.isApplicant() {
			applicants++
		}
	}
	return applicants
}

// startSheet is called before each scan. For a new sheet, it indexes the numeric ids seen so far for paddedTwin.
func (r *applicantSet) startSheet(place string) {
	if r.place == place {
		return
	}
	r.place, r.unpadded = place, map[string]string{}
	for _, known := range r.List {
		if spelling.IsDigits(known) {
			r.unpadded[strings.TrimLeft(known, "0")] = known
		}
	}
}

// paddedTwin returns the id from an earlier sheet that differs from name only in leading zeros, or "".
func (r *applicantSet) paddedTwin(name string) string { return r.unpadded[strings.TrimLeft(name, "0")] }

func (r *reader) readApplicants() {
	s := r.open(plan.Applicants)
	if s == nil {
		return
	}
	s.each(s.applicant, func() {
		if id := s.applicantOfRow(); s.countsFor(id, s.applicant) {
			s.applicants.people[id].isListed = true
			s.readAbout(id, absent)
		}
	})
}

// readAbout reads the lottery number, the facts, the family and the kept columns on an applicant's row. An applicant
// may have several rows. program is the row's program in the long layout, and otherwise absent.
func (s *scan) readAbout(id, program int32) {
	if id == absent {
		return
	}
	if s.joined(s.lottery) != "" {
		s.takeLotteryNumber(id, s.number(s.lottery[0], "lottery number"))
	}
	s.takeFacts(id, program)
	s.takeFamily(id)
	for index, column := range s.keep {
		s.keepDetail(id, column, s.keptTitles[index])
	}
}

// takeLotteryNumber records an applicant's lottery number. It refuses a number that someone else has, and a second
// number for the same applicant.
func (s *scan) takeLotteryNumber(id int32, number string) {
	if s.applicants.drawnBy == nil {
		s.applicants.drawnBy = map[string]drawn{}
	}
	own := &s.applicants.people[id]
	switch other, taken := s.applicants.drawnBy[number]; {
	case number == "" || taken && other.applicant == id:
	case taken:
		s.refusef(s.at(s.lottery[0]),
			"the lottery number %s is also in row %d; give everyone a different one", number, other.row)
	case own.lotteryNumber != "":
		s.refusef(s.at(s.lottery[0]),
			"applicant %q has the lottery numbers %s and %s; "+
				"give one, or if each program draws its own, add the column to the programs' rank in the plan",
			s.applicants.List[id], own.lotteryNumber, number)
	default:
		own.lotteryNumber, own.isListed = strings.Clone(number), true
		s.applicants.drawnBy[own.lotteryNumber] = drawn{id, s.row.Number}
	}
}

const (
	maxDetails      = 64   // kept columns; person.details has one bit for each
	maxDetailLength = 2000 // characters
)

// keepDetail writes the cell of a kept column to applicant_details. If an applicant has several rows, the first value
// that is not blank counts.
func (s *scan) keepDetail(id int32, column int, title string) {
	value := s.row.Plain(column)
	position, _ := s.applicants.details.Add(title)
	switch own := &s.applicants.people[id]; {
	case position >= maxDetails || utf8.RuneCountInString(title) > maxNameLength || strings.ContainsRune(title, 0):
		s.refusef(s.inHeader(column),
			"a plan can keep %d columns, with headers of up to %d printable characters; "+
				"keep fewer, or change the header",
			maxDetails, maxNameLength)
	case value == "" || own.details&(1<<position) != 0:
	case utf8.RuneCountInString(value) > maxDetailLength || strings.ContainsRune(value, 0):
		s.refusef(s.at(column),
			"%.40q has a control character or over %d characters; mend it, or do not keep its column",
			value, maxDetailLength)
	default:
		own.details |= 1 << position
		s.writeLater(Details, s.applicants.List[id], title, value, fmt.Sprint(position))
	}
}

// writeApplicants writes the applicants table. It includes anyone who has a row but no choices, because no other table
// would mention them.
func (r *reader) writeApplicants() {
	for id, p := range r.applicants.people {
		if p.isListed || p.hasRow && !p.hasChoice {
			r.write(plan.Applicants, r.applicants.List[id], p.lotteryNumber)
		}
	}
}

func (r *reader) readGuarantees() {
	s := r.open(plan.GuaranteedSeats)
	if s == nil {
		return
	}
	s.each(s.applicant, func() {
		if s.isNoChoice(s.joined(s.program), &s.programs) {
			return // the sheet may list all pupils, with a blank for those who have no guaranteed seat
		}
		applicant, program := s.applicantOfRow(), s.programOfRow()
		if row, twice := s.rows.rowOf[applicant]; twice && s.table.Resubmitted == "" {
			s.refusef(s.at(s.applicant[0]), "applicant %q has a guaranteed seat in row %d too; keep one",
				s.applicants.List[applicant], row)
		} else if s.countsFor(applicant, s.applicant) && program != absent {
			s.applicants.people[applicant].isGuaranteed = true
			s.write(plan.GuaranteedSeats, s.applicants.List[applicant], s.programs.List[program])
		}
	})
}
