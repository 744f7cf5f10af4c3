package read

import (
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A preferenceScan reads one side's preferences.
type preferenceScan struct {
	*scan
	*side
	// listed has the others that the list in hand has named.
	listed map[int32]bool
}

func (r *reader) readChoices() { r.readPreferences(&r.choices) }

// readPriorities lets the name of a shared cap stand for its programs, as when a supervisor ranks for all theirs.
func (r *reader) readPriorities() {
	programs := r.programs
	r.programs = r.caps.besidePrograms(programs)
	r.readPreferences(&r.priorities)
	r.programs, r.caps.asProgram = programs, nil
}

func (r *reader) readPreferences(by *side) {
	opened := r.open(by.into)
	if opened == nil {
		return
	}
	s := &preferenceScan{scan: opened, side: by, listed: map[int32]bool{}}
	switch s.table.Layout {
	case plan.Long:
		s.readLong()
	case plan.Common:
		s.readCommon()
	case plan.Matrix:
		s.readMatrix()
	default:
		s.readLists()
	}
	s.settleFacts()
	if s.refuseRepeats(by); !s.isApplicants() {
		s.refuseStrangers()
	}
}

func (s *preferenceScan) isApplicants() bool { return s.side == &s.choices }

// sawRow records that an applicant has a row here, and reads what it says about them.
func (s *preferenceScan) sawRow(applicant, program int32) {
	if applicant != absent && s.isApplicants() {
		s.applicants.people[applicant].hasRow = true
	}
	s.readAbout(applicant, program)
}

// readLong reads a row for each entry.
func (s *preferenceScan) readLong() {
	lead, ranker := s.program, s.newRanker()
	if s.isApplicants() {
		lead = s.applicant
	}
	// Where one sheet holds both sides, a blank says that the program does not rank the applicant.
	mayBeBlank := !s.isApplicants() && s.plan.FirstOnSheet(s.name) == plan.ApplicantPreferences
	s.each(lead, func() {
		applicant, program := s.applicantOfRow(), int32(absent)
		text := s.joined(s.program)
		isEntry := (text == "" || !s.isNoChoice(text, &s.programs)) && !ranker.isUnranked(mayBeBlank)
		if isEntry {
			program = s.programOfRow()
		}
		if s.sawRow(applicant, program); isEntry {
			ranker.add(entry{applicant, program, int32(s.row.Number), int32(s.program[0])})
		}
	})
	ranker.finish()
}

// readCommon reads one rank for each applicant, and gives it to every program that they chose.
func (s *preferenceScan) readCommon() {
	ranker, rankOf := s.newRanker(), map[int32]string{}
	ranker.enter = func(e entry, rank string) { rankOf[e.applicant] = strings.Clone(rank) }
	stranger := int32(absent)
	s.each(s.applicant, func() {
		applicant := s.applicantOfRow()
		if !s.isTheirRow(applicant, s.applicant) {
			return
		}
		if s.sawRow(applicant, absent); !ranker.isUnranked(true) {
			ranker.add(entry{applicant: applicant})
			stranger = applicant
		}
	})
	ranker.finish()
	for _, choice := range s.choices.entries {
		if !s.policy.ranksAt(choice.program, true) {
			s.enter(s.side, choice.applicant, choice.program, rankOf[choice.applicant], cellPlace{})
		}
	}
	if s.IsClear() && stranger != absent && len(s.choices.entries) > 0 && len(s.entries) == 0 &&
		!s.policy.hasGroups() {
		s.refuseAsStrangers(stranger)
	}
}

// readLists reads a row for each owner, with a column for each choice or the whole list in one cell.
func (s *preferenceScan) readLists() {
	lead, others := s.program, &s.applicants.Names
	if s.isApplicants() {
		lead, others = s.applicant, &s.programs
	}
	s.each(lead, func() {
		owner := s.ownerOfRow(s.isApplicants(), lead)
		clear(s.listed)
		if owner == absent {
			return
		}
		for index, column := range s.choice {
			s.addToList(owner, s.joined(s.choice[index:index+1]), index+1, column)
		}
		if text := s.joined(s.list); s.list != nil && !s.isNoChoice(text, others) {
			for _, item := range spelling.Split(text, others.Has) {
				s.addToList(owner, item.Name, item.Rank, s.list[0])
			}
		}
	})
}

// ownerOfRow returns absent for a row that does not count.
func (s *preferenceScan) ownerOfRow(isApplicant bool, lead []int) int32 {
	find := s.programOfRow
	if isApplicant {
		find = s.applicantOfRow
	}
	owner := find()
	if !s.isTheirRow(owner, lead) {
		return absent
	}
	if isApplicant {
		s.sawRow(owner, absent)
	}
	return owner
}

func (s *preferenceScan) addToList(owner int32, name string, rank, column int) {
	applicant, program := owner, owner
	other, names, find := &applicant, &s.applicants.Names, s.applicantNamed
	if s.isApplicants() {
		other, names, find = &program, &s.programs, s.programNamed
	}
	if s.isNoChoice(name, names) {
		return
	}
	if *other = find(name, s.at(column)); s.listed[*other] && *other != absent {
		s.tally("a name that is repeated in a list counts where it first stands", name)
		return
	}
	if s.listed[*other] = true; s.table.Way(0) == plan.Tied {
		rank = 1
	}
	s.enter(s.side, applicant, program, strconv.Itoa(rank), s.at(column))
}
