package read

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"example.com/matchday/internal/importer/plan"
)

// A side is who does the ranking, and what has been read of it.
type side struct {
	into plan.Name
	// entries remembers where each row of the table came from, to find those that repeat.
	entries []entry
	// firstLists has the lists of the first few owners, of which one is shown.
	firstLists []sampledList
	// lengths has that of each owner's list.
	lengths []int32
	// worst is no less than any rank.
	worst float64
}

type entry struct{ applicant, program, row, column int32 }

// enter does nothing if a part is missing, which has been recorded as a problem.
func (r *reader) enter(by *side, applicant, program int32, rank string, at cellPlace) {
	if applicant == absent || program == absent || rank == "" || r.Stopped {
		return
	}
	if under := r.caps.standingFor(program); under != nil {
		r.enterAtEach(under, applicant, rank, at)
		return
	}
	by.entries = append(by.entries, entry{applicant, program, int32(at.row), int32(at.column)})
	owner, ownerName, otherName := program, r.programs.List[program], r.applicants.List[applicant]
	last := r.plan.Unranked
	if by == &r.choices {
		r.applicants.people[applicant].hasChoice = true
		if r.tiesEveryone {
			r.countInList(&r.appliers, program, ownerName)
		}
		owner, ownerName, otherName, last = applicant, otherName, ownerName, r.plan.Unlisted
	}
	if last == plan.Last {
		value, _ := strconv.ParseFloat(rank, 64)
		by.worst = max(by.worst, value)
	}
	by.sample(owner, otherName, rank)
	r.countInList(by, owner, ownerName)
	r.write(by.into, ownerName, otherName, rank)
}

// enterAtEach gives an applicant one rank at each of some programs that they chose.
func (r *reader) enterAtEach(programs []int32, applicant int32, rank string, at cellPlace) {
	for _, program := range programs {
		if r.choices.has(applicant, program) {
			r.enter(&r.priorities, applicant, program, rank, at)
		}
	}
}

// afterAll returns a rank that follows every one so far, whatever a float has rounded away.
func (by *side) afterAll() string {
	return strconv.FormatFloat(math.Floor(by.worst*(1+1e-12))+1, 'f', 0, 64)
}

func comparePairs(a, b entry) int {
	return cmp.Or(cmp.Compare(a.applicant, b.applicant), cmp.Compare(a.program, b.program))
}

// has needs the entries in order of pair.
func (by *side) has(applicant, program int32) bool {
	_, found := slices.BinarySearchFunc(by.entries, entry{applicant: applicant, program: program}, comparePairs)
	return found
}

// refuseRepeats leaves the side's entries in order of pair.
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

// refuseStrangers catches two files that name the applicants in different ways.
func (s *scan) refuseStrangers() {
	choices, priorities := s.choices.entries, s.priorities.entries
	isKnown := func(e entry) bool { return s.applicants.people[e.applicant].hasChoice }
	if s.IsClear() && len(choices) > 0 && len(priorities) > 0 && !slices.ContainsFunc(priorities, isKnown) {
		s.refuseAsStrangers(priorities[0].applicant)
	}
}

func (s *scan) refuseAsStrangers(example int32) {
	s.Refusef("%s ranks applicants such as %q, and none of them is among those who chose, such as %q; "+
		"write them alike in both files, or set applicant in the plan to a column that both have",
		s.Place, s.applicants.List[example], s.applicants.List[s.choices.entries[0].applicant])
}
