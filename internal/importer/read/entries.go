package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"example.com/matchday/internal/importer/plan"
)

// A side is the applicants' choices or the programs' priorities, as far as they have been read.
type side struct {
	// into is the input table that the entries are written to.
	into plan.Name
	// entries has every entry with the cell that it came from, to find and report a pair that is given twice.
	entries []entry
	// firstLists has the lists of the first few owners. The summary shows one of them as an example.
	firstLists []exampleList
	// lengths has the length of each owner's list, indexed by the owner's id.
	lengths []int32
	// worst is an upper bound on the ranks so far. It is kept only if the plan ranks the missing entries last.
	worst float64
}

type entry struct{ applicant, program, row, column int32 }

// enter adds one entry to a side and writes it. It does nothing if the applicant, the program or the rank is missing,
// because the entry is then either not ranked or already recorded as a problem.
func (r *reader) enter(by *side, applicant, program int32, rank string, at cellPlace) {
	if applicant == absent || program == absent || rank == "" || r.Stopped {
		return
	}
	if under := r.caps.programsUnder(program); under != nil {
		r.enterAtEach(under, applicant, rank, at)
		return
	}
	by.entries = append(by.entries, entry{applicant, program, int32(at.row), int32(at.column)})
	owner, ownerName, otherName := program, r.programs.List[program], r.applicants.List[applicant]
	ifMissing := r.plan.Unranked
	if by == &r.choices {
		r.applicants.people[applicant].hasChoice = true
		if r.listsEveryone {
			r.countInList(&r.choosers, program, ownerName)
		}
		owner, ownerName, otherName, ifMissing = applicant, otherName, ownerName, r.plan.Unlisted
	}
	if ifMissing == plan.Last {
		value, _ := strconv.ParseFloat(rank, 64)
		by.worst = max(by.worst, value)
	}
	by.keepForExample(owner, otherName, rank)
	r.countInList(by, owner, ownerName)
	r.write(by.into, ownerName, otherName, rank)
}

// enterAtEach enters one priority for an applicant at each of the given programs that the applicant chose.
func (r *reader) enterAtEach(programs []int32, applicant int32, rank string, at cellPlace) {
	for _, program := range programs {
		if r.choices.has(applicant, program) {
			r.enter(&r.priorities, applicant, program, rank, at)
		}
	}
}

// rankAfterAll returns a whole rank that is worse than every rank so far. The margin covers what was rounded away when
// the ranks were converted to floats.
func (by *side) rankAfterAll() string {
	const margin = 1e-12
	return strconv.FormatFloat(math.Floor(by.worst*(1+margin))+1, 'f', 0, 64)
}

func comparePairs(a, b entry) int {
	return cmp.Or(cmp.Compare(a.applicant, b.applicant), cmp.Compare(a.program, b.program))
}

// has reports whether the side has an entry for a pair. The entries must be sorted by comparePairs.
func (by *side) has(applicant, program int32) bool {
	_, found := slices.BinarySearchFunc(by.entries, entry{applicant: applicant, program: program}, comparePairs)
	return found
}

// refuseRepeats refuses each pair that a side gives twice. It leaves the entries sorted by comparePairs.
func (s *scan) refuseRepeats(by *side) {
	if s.Stopped {
		return
	}
	slices.SortFunc(by.entries, func(a, b entry) int {
		if order := comparePairs(a, b); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	for index := 1; index < len(by.entries) && !s.Stopped; index++ {
		if first, again := by.entries[index-1], by.entries[index]; comparePairs(first, again) == 0 {
			s.refusef(cellPlace{int(again.row), int(again.column)},
				"applicant %q and program %q are already paired in row %d; keep one",
				s.applicants.List[again.applicant], s.programs.List[again.program], first.row)
		}
	}
}

// refuseIfNoApplicantShared refuses priorities in which no applicant has made a choice. That happens when two files
// name the applicants in different ways.
func (s *scan) refuseIfNoApplicantShared() {
	choices, priorities := s.choices.entries, s.priorities.entries
	isKnown := func(e entry) bool { return s.applicants.people[e.applicant].hasChoice }
	if s.IsClear() && len(choices) > 0 && len(priorities) > 0 && !slices.ContainsFunc(priorities, isKnown) {
		s.refuseUnknownApplicants(priorities[0].applicant)
	}
}

func (s *scan) refuseUnknownApplicants(example int32) {
	s.Refusef("%s ranks applicants such as %q, and none of them is among those who chose, such as %q; "+
		"write them alike in both files, or set applicant in the plan to a column that both have",
		s.Place, s.applicants.List[example], s.applicants.List[s.choices.entries[0].applicant])
}
