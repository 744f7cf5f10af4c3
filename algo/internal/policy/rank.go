package policy

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// A Ranker works out the priorities of one turn after another.
type Ranker struct {
	*Policy
	// Priorities are by application, and zero until its turn is ranked.
	Priorities []Priority

	round     *market.Round
	held      market.Matching   // nil if no seat is
	reserves  *market.Reserves  // nil if no seat is reserved
	lead      []int32           // by program: the first under its cap, which ranks for them all, or itself
	byProgram [][]int32         // by lead: the applications, at programs that have groups
	ranks     []int32           // by lead: the worst that its groups have given
	families  map[int32][]int32 // the applicants in each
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

func leads(round *market.Round) []int32 {
	lead, underCap := make([]int32, len(round.Capacity)), round.ProgramsByCap()
	for program := range int32(len(lead)) {
		if lead[program] = program; round.CapOf(program) != none {
			lead[program] = underCap[round.CapOf(program)][0]
		}
	}
	return lead
}

// A candidate is an application while its program's list is sorted.
type candidate struct {
	application, group int32
	// The first measure settles most comparisons, and having it here spares a cache miss for each.
	firstValue uint32
}

// rankPrograms takes the places that the earlier turns have given.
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

// value is unsigned, which makes a missing one the largest.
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
		// Only earlier turns have places yet, and there the place counts instead of the seat that was held.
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
