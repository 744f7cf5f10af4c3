package read

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A roll is the applicants, and what is known of each by id.
type roll struct {
	spelling.Names
	people []person
	// drawnBy says who has each lottery number.
	drawnBy map[string]drawn
	// unpadded finds "007" from "7", among the applicants of earlier files. Within a file, those are two.
	unpadded map[string]string
	place    string
	// details numbers the titles of kept columns.
	details spelling.Names
}

type person struct {
	lotteryNumber string
	// details has a bit for each that has been written.
	details uint64
	// isListed puts them in the table of applicants. Being ranked alone does not make anyone an applicant.
	isListed, hasRow, hasChoice, isGuaranteed bool
}

func (p person) isApplicant() bool { return p.isListed || p.hasRow || p.hasChoice || p.isGuaranteed }

type drawn struct {
	applicant int32
	row       int
}

func (r *roll) add(name string) int32 {
	id, isNew := r.Add(name)
	if isNew {
		r.people = append(r.people, person{})
	}
	return id
}

func (r *roll) count() (applicants int) {
	for _, p := range r.people {
		if p.isApplicant() {
			applicants++
		}
	}
	return applicants
}

func (r *roll) startFile(place string) {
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

// paddedTwin returns an id of an earlier file that differs from this one only in leading zeros, or "".
func (r *roll) paddedTwin(name string) string { return r.unpadded[strings.TrimLeft(name, "0")] }

func (r *reader) readApplicants() {
	s := r.open(plan.Applicants)
	if s == nil {
		return
	}
	s.each(s.applicant, func() {
		if id := s.applicantOfRow(); s.isTheirRow(id, s.applicant) {
			s.applicants.people[id].isListed = true
			s.readAbout(id, absent)
		}
	})
}

// readAbout takes what a row says about its applicant, who may have several. program is that of a long layout's row.
func (s *scan) readAbout(id, program int32) {
	if id == absent {
		return
	}
	if s.joined(s.lottery) != "" {
		s.draw(id, s.number(s.lottery[0], "lottery number"))
	}
	s.takeFacts(id, program)
	s.takeFamily(id)
	for index, column := range s.keep {
		s.keepDetail(id, column, s.keptTitles[index])
	}
}

func (s *scan) draw(id int32, number string) {
	if s.applicants.drawnBy == nil {
		s.applicants.drawnBy = map[string]drawn{}
	}
	own := &s.applicants.people[id]
	switch other, taken := s.applicants.drawnBy[number]; {
	case number == "" || taken && other.applicant == id:
	case taken:
		s.refusef(s.at(s.lottery[0]), "the lottery number %s is also in row %d; give everyone a different one",
			number, other.row)
	case own.lotteryNumber != "":
		s.refusef(s.at(s.lottery[0]), "applicant %q has the lottery numbers %s and %s; give one, "+
			"or if each program draws its own, add the column to the programs' rank in the plan",
			s.applicants.List[id], own.lotteryNumber, number)
	default:
		own.lotteryNumber, own.isListed = strings.Clone(number), true
		s.applicants.drawnBy[own.lotteryNumber] = drawn{id, s.row.Number}
	}
}

const maxDetails, maxDetailLength = 64, 2000

// keepDetail keeps the first value that an applicant has under a title.
func (s *scan) keepDetail(id int32, column int, title string) {
	value := s.row.Plain(column)
	position, _ := s.applicants.details.Add(title)
	switch own := &s.applicants.people[id]; {
	case position >= maxDetails || utf8.RuneCountInString(title) > maxNameLength || strings.ContainsRune(title, 0):
		s.refusef(cellPlace{s.header.LastRow(), column}, "a plan can keep %d columns, with headers of up to %d "+
			"printable characters; keep fewer, or change the header", maxDetails, maxNameLength)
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

// writeApplicants also lists those with a row and no choices, who would otherwise vanish from the round.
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
			return // a list of all pupils has a blank for those who are new
		}
		applicant, program := s.applicantOfRow(), s.programOfRow()
		if row, twice := s.rows.rowOf[applicant]; twice && s.table.Resubmitted == "" {
			s.refusef(s.at(s.applicant[0]), "applicant %q has a guaranteed seat in row %d too; keep one",
				s.applicants.List[applicant], row)
		} else if s.isTheirRow(applicant, s.applicant) && program != absent {
			s.applicants.people[applicant].isGuaranteed = true
			s.write(plan.GuaranteedSeats, s.applicants.List[applicant], s.programs.List[program])
		}
	})
}
