package layout

import (
	"cmp"
	"slices"
)

// A side is who does the ranking.
type side struct {
	table        Table
	owner, other Role
	rank, score  Role
}

var (
	applicantSide = side{ApplicantPreferences, applicant, program, applicantRank, applicantScore}
	programSide   = side{ProgramPreferences, program, applicant, programRank, programScore}
)

// entries remembers where each row of a preference table came from, to find those that repeat.
type entries []entry

type entry struct{ applicant, program, row, column int32 }

// enter does nothing if a part is missing, which has been recorded as a problem.
func (s *scan) enter(by side, applicantID, programID int32, rank string, column int) {
	if applicantID == absent || programID == absent || rank == "" {
		return
	}
	added := entry{applicantID, programID, int32(s.row.Number), int32(column)}
	applicantName, programName := s.applicants.list[applicantID], s.programs.list[programID]
	if by == applicantSide {
		s.choices = append(s.choices, added)
		s.write(by.table, applicantName, programName, rank)
	} else {
		s.priorities = append(s.priorities, added)
		s.write(by.table, programName, applicantName, rank)
	}
}

func comparePairs(a, b entry) int {
	return cmp.Or(cmp.Compare(a.applicant, b.applicant), cmp.Compare(a.program, b.program))
}

// refuseRepeats leaves the side's entries in order of pair.
func (s *scan) refuseRepeats(by side) {
	list := s.choices
	if by == programSide {
		list = s.priorities
	}
	slices.SortFunc(list, func(a, b entry) int {
		if order := comparePairs(a, b); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	for index := 1; index < len(list) && !s.problems.Stopped; index++ {
		if first, again := list[index-1], list[index]; comparePairs(first, again) == 0 {
			s.refuseAtf(cellPlace{int(again.row), int(again.column)}, "applicant %q and program %q are already paired in row %d; keep one",
				s.applicants.list[again.applicant], s.programs.list[again.program], first.row)
		}
	}
}

// tieAll has every program that ranks nobody give rank 1 to all who apply.
func (r *reader) tieAll() {
	ranks := make([]bool, len(r.programs.list))
	for _, priority := range r.priorities {
		ranks[priority.program] = true
	}
	tied := map[int32]bool{}
	for _, choice := range r.choices {
		if !ranks[choice.program] {
			tied[choice.program] = true
			r.write(ProgramPreferences, r.programs.list[choice.program], r.applicants.list[choice.applicant], "1")
		}
	}
	r.notef("all who apply are tied at the programs that rank nobody: %d of %d", len(tied), len(ranks))
}
