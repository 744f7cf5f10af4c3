package policy

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// A Ranker computes the priorities of a round, one turn at a time.
type Ranker struct {
	*Policy
	// Priorities is by application. An element is zero until the application's turn has been ranked.
	Priorities []Priority

	round     *market.Round
	held      market.Matching   // nil if no seat is held
	reserves  *market.Reserves  // nil if no seat is reserved
	lead      []int32           // by program: its lead; see leads
	byProgram [][]int32         // by lead: its applications, if it has groups
	ranks     []int32           // by lead: the worst rank that its groups have given
	families  map[int32][]int32 // by family: its applicants
}

// NewRanker takes a round, held seats, reserves and a policy that have all been validated.
func NewRanker(round *market.Round, held market.Matching, reserves *market.Reserves, policy *Policy) *Ranker {
	r := &Ranker{
		Policy: policy, Priorities: make([]Priority, len(policy.Applications)),
		round: round, held: held, reserves: reserves, families: map[int32][]int32{},
		byProgram: make([][]int32, len(round.Capacity)), ranks: make([]int32, len(round.Capacity)),
	}
	r.lead = leads(round)
	for index, application := range policy.Applications {
		if program := r.lead[application.Program]; len(policy.Groups[program]) > 0 {
			r.byProgram[program] = append(r.byProgram[program], int32(index))
		}
	}
	for applicant, member := range policy.Members {
		if member.Family != none {
			r.families[member.Family] = append(r.families[member.Family], int32(applicant))
		}
	}
	return r
}

// leads returns each program's lead: the program whose ranking it uses. The programs under a cap share the ranking of
// the first of them, and any other program is its own lead.
func leads(round *market.Round) []int32 {
	lead, underCap := make([]int32, len(round.Capacity)), round.ProgramsByCap()
	for program := range int32(len(lead)) {
		if lead[program] = program; round.CapOf(program) != none {
			lead[program] = underCap[round.CapOf(program)][0]
		}
	}
	return lead
}

// A candidate is an application with its sort keys.
type candidate struct {
	application, group int32
	// firstValue is the value of the group's first measure. It decides most comparisons, and having it here saves a
	// cache miss in each.
	firstValue uint32
}

// rankPrograms ranks the applications to the programs of one turn. placed has the places from the earlier turns.
func (r *Ranker) rankPrograms(programs []int32, placed market.Matching) {
	parallel.Run(len(programs), func(index int) { r.rankProgram(programs[index], placed) })
}

func (r *Ranker) rankProgram(program int32, placed market.Matching) {
	groups, list := r.Groups[program], make([]candidate, 0, len(r.byProgram[program]))
	for _, application := range r.byProgram[program] {
		if group := r.groupOf(r.Applications[application], placed); group != none {
			c := candidate{application: application, group: group}
			if orderBy := groups[group].OrderBy; len(orderBy) > 0 {
				c.firstValue = r.value(orderBy[0], application)
			}
			list = append(list, c)
		}
	}
	compare := func(a, b candidate) int {
		if a.group != b.group || a.firstValue != b.firstValue {
			return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.firstValue, b.firstValue))
		}
		for _, measure := range groups[a.group].OrderBy {
			if order := cmp.Compare(r.value(measure, a.application), r.value(measure, b.application)); order != 0 {
				return order
			}
		}
		return 0
	}
	slices.SortFunc(list, compare)
	for index, c := range list {
		if index == 0 || compare(list[index-1], c) != 0 {
			r.ranks[program]++
		}
		r.Priorities[c.application] = Priority{Group: c.group, Rank: r.ranks[program]}
	}
}

// value returns an application's value of a measure. The conversion to unsigned makes none the largest value.
func (r *Ranker) value(measure, application int32) uint32 {
	return uint32(r.Values[measure][application])
}

func (r *Ranker) groupOf(application Application, placed market.Matching) int32 {
	for index, group := range r.Groups[application.Program] {
		if application.Categories&group.Categories == group.Categories &&
			(!group.NeedsSibling || r.hasSibling(application, placed)) {
			return int32(index)
		}
	}
	return none
}

func (r *Ranker) hasSibling(application Application, placed market.Matching) bool {
	if r.Members == nil {
		return false
	}
	own := r.Members[application.Applicant]
	for _, other := range r.families[own.Family] {
		// So far only applicants of earlier turns have places. For them the place counts, and for others the held seat.
		seat := placed[other]
		if seat == none && r.held != nil {
			seat = r.held[other]
		}
		if seat != none && r.Members[other].Person != own.Person &&
			r.Institutions[r.round.Pairs[seat].Program] == r.Institutions[application.Program] {
			return true
		}
	}
	return false
}
