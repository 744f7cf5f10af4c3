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
	// listed has the ids that the current row's list has named so far.
	listed map[int32]bool
}

func (r *reader) readChoices() { r.readPreferences(&r.choices) }

// readPriorities reads the programs' side. While it does, a shared cap's name stands for all the programs under it, as
// when a supervisor has one list for all their projects.
func (r *reader) readPriorities() {
	programs := r.programs
	r.programs = r.caps.withPrograms(programs)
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
	s.refuseRepeats(by)
	if !s.isChoices() {
		s.refuseIfNoApplicantShared()
	}
}

func (s *preferenceScan) isChoices() bool { return s.side == &s.choices }

// sawRow reads what the current row says about its applicant. On the sheet of choices, it also records that the
// applicant has a row.
func (s *preferenceScan) sawRow(applicant, program int32) {
	if applicant != absent && s.isChoices() {
		s.applicants.people[applicant].hasRow = true
	}
	s.readAbout(applicant, program)
}

// readLong reads the long layout, which has a row for each entry.
func (s *preferenceScan) readLong() {
	lead, ranker := s.program, s.newRanker()
	if s.isChoices() {
		lead = s.applicant
	}
	// If one sheet has both sides, a blank rank means that the program does not rank the applicant.
	mayBeBlank := !s.isChoices() && s.plan.FirstOnSheet(s.name) == plan.ApplicantPreferences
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

// readCommon reads the common layout. It has one rank for each applicant, which goes to every program that the
// applicant chose.
func (s *preferenceScan) readCommon() {
	ranker, rankOf := s.newRanker(), map[int32]string{}
	ranker.enter = func(e entry, rank string) { rankOf[e.applicant] = strings.Clone(rank) }
	lastRanked := int32(absent)
	s.each(s.applicant, func() {
		applicant := s.applicantOfRow()
		if !s.countsFor(applicant, s.applicant) {
			return
		}
		if s.sawRow(applicant, absent); !ranker.isUnranked(true) {
			ranker.add(entry{applicant: applicant})
			lastRanked = applicant
		}
	})
	ranker.finish()
	for _, choice := range s.choices.entries {
		if !s.policy.ranksAt(choice.program, true) {
			s.enter(s.side, choice.applicant, choice.program, rankOf[choice.applicant], cellPlace{})
		}
	}
	ranksNoChoice := lastRanked != absent && len(s.choices.entries) > 0 && len(s.entries) == 0
	if s.IsClear() && ranksNoChoice && !s.policy.hasGroups() {
		s.refuseUnknownApplicants(lastRanked)
	}
}

// readLists reads the wide and the list layouts. Each owner has one row, with a column for each choice or the whole
// list in one cell.
func (s *preferenceScan) readLists() {
	lead, others := s.program, &s.applicants.Names
	if s.isChoices() {
		lead, others = s.applicant, &s.programs
	}
	s.each(lead, func() {
		owner := s.ownerOfRow(s.isChoices(), lead)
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

// ownerOfRow returns the id of the applicant or the program whose row this is, or absent if the row does not count.
func (s *preferenceScan) ownerOfRow(isApplicant bool, lead []int) int32 {
	find := s.programOfRow
	if isApplicant {
		find = s.applicantOfRow
	}
	owner := find()
	if !s.countsFor(owner, lead) {
		return absent
	}
	if isApplicant {
		s.sawRow(owner, absent)
	}
	return owner
}

// addToList enters one name of an owner's list. It skips a blank, and a name that the list already has.
func (s *preferenceScan) addToList(owner int32, name string, rank, column int) {
	applicant, program := owner, owner
	other, names, find := &applicant, &s.applicants.Names, s.applicantNamed
	if s.isChoices() {
		other, names, find = &program, &s.programs, s.programNamed
	}
	if s.isNoChoice(name, names) {
		return
	}
	if *other = find(name, s.at(column)); s.listed[*other] && *other != absent {
		s.tally("a name that is repeated in a list counts where it first stands", name)
		return
	}
	if s.listed[*other] = true; s.table.Direction(0) == plan.Tied {
		rank = 1
	}
	s.enter(s.side, applicant, program, strconv.Itoa(rank), s.at(column))
}
