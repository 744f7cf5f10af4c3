// Package thresholds steps from one stable matching to another that is no worse. It works under caps and minimum
// intakes, which packages search and improve do not, but each step solves a whole flow.
//
// Each applicant, program and cap gets a threshold, which is a rank or none. An assignment is within the thresholds if
// it uses only pairs within them, places every applicant who has one, and fills every program and cap that has one. A
// threshold covers a pair if the pair's rank is no better. If every pair is covered by its applicant, its program or
// its cap, then nobody prefers a seat that they could claim, and every assignment within the thresholds is stable.
package thresholds

import (
	"math"
	"slices"

	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

const (
	none = market.None
	// unlimited is no threshold, and covers nothing.
	unlimited = math.MaxInt32
)

// A Market is a round, and what its matchings must keep to besides being stable.
type Market struct {
	Round    *market.Round
	Rankings market.Rankings
	// Fewest is by program: the seats that must stay filled. It may be nil, like Empty.
	Fewest []int32
	// Empty is by program: it must take nobody.
	Empty []bool
	// Fixed is by applicant: they keep their place, or stay without one. It may be nil.
	Fixed []bool
}

// thresholds cover every pair, and admit the matching that they were read from.
type thresholds struct {
	*Market
	matching                   market.Matching
	applicants, programs, caps []int32
	underCap                   [][]int32 // by cap: its programs
}

func (m *Market) isFixed(applicant int32) bool { return m.Fixed != nil && m.Fixed[applicant] }

// IsStable reports whether an assignment within the seats is stable.
func (m *Market) IsStable(matching market.Matching) bool {
	t := m.read(matching)
	return !slices.ContainsFunc(m.Round.Pairs, func(pair market.Pair) bool {
		return !t.byApplicant(pair) && !t.byProgram(pair) && !t.byCap(pair)
	})
}

// read returns the tightest thresholds of a stable matching.
func (m *Market) read(matching market.Matching) *thresholds {
	round := m.Round
	t := &thresholds{
		Market: m, matching: matching, applicants: make([]int32, len(matching)), underCap: round.ProgramsByCap(),
		programs: limitIfFull(round.EmptySeats(matching)), caps: limitIfFull(round.EmptyCapSeats(matching)),
	}
	for applicant, place := range matching {
		if t.applicants[applicant] = unlimited; place == none {
			continue
		}
		pair := round.Pairs[place]
		t.applicants[applicant] = pair.ApplicantRank
		t.programs[pair.Program] = max(t.programs[pair.Program], pair.ProgramRank)
		if shared := round.CapOf(pair.Program); shared != none {
			t.caps[shared] = max(t.caps[shared], pair.ProgramRank)
		}
	}
	return t
}

func limitIfFull(room []int32) []int32 {
	for index, seats := range room {
		if room[index] = none; seats > 0 {
			room[index] = unlimited
		}
	}
	return room
}

func (t *thresholds) byApplicant(pair market.Pair) bool {
	return t.applicants[pair.Applicant] <= pair.ApplicantRank
}

func (t *thresholds) byProgram(pair market.Pair) bool {
	return t.programs[pair.Program] <= pair.ProgramRank
}

// byCap is false for an applicant who is under that cap, since they need none of its seats.
func (t *thresholds) byCap(pair market.Pair) bool {
	shared := t.Round.CapOf(pair.Program)
	return shared != none && t.caps[shared] <= pair.ProgramRank && t.Round.CapAt(t.matching[pair.Applicant]) != shared
}

// nodes counts the applicants, the programs and the caps, which loosen numbers in that order.
func (t *thresholds) nodes() int32 { return int32(len(t.applicants) + len(t.programs) + len(t.caps)) }

// loosen raises one threshold to the best pair that no other covers.
func (t *thresholds) loosen(node int32) {
	applicants, programs := int32(len(t.applicants)), int32(len(t.programs))
	switch {
	case node < applicants:
		t.applicants[node] = max(t.applicants[node], t.neededOfApplicant(node))
	case node < applicants+programs:
		if program := node - applicants; t.Round.Capacity[program] > 0 {
			t.programs[program] = max(t.programs[program], t.neededAt(program, t.byCap))
		}
	default:
		shared, needed := node-applicants-programs, int32(unlimited)
		for _, program := range t.underCap[shared] {
			needed = min(needed, t.neededAt(program, t.byProgram))
		}
		t.caps[shared] = max(t.caps[shared], needed)
	}
}

func (t *thresholds) loosenAll(nodes []int32) {
	for _, node := range nodes {
		t.loosen(node)
	}
}

func (t *thresholds) neededOfApplicant(applicant int32) int32 {
	for _, pair := range t.Round.Pairs[t.Round.First[applicant]:t.Round.First[applicant+1]] {
		if !t.byProgram(pair) && !t.byCap(pair) {
			return pair.ApplicantRank
		}
	}
	return unlimited
}

func (t *thresholds) neededAt(program int32, byOther func(market.Pair) bool) int32 {
	for _, index := range t.Rankings.Of(program) {
		if pair := t.Round.Pairs[index]; !t.byApplicant(pair) && !byOther(pair) {
			return pair.ProgramRank
		}
	}
	return unlimited
}

// admits also rules out a pair if a better choice under the same cap is covered only by the cap.
func (t *thresholds) admits(index int32) bool {
	pair := t.Round.Pairs[index]
	switch {
	case index == t.matching[pair.Applicant]:
		return true
	case pair.ApplicantRank > t.applicants[pair.Applicant], pair.ProgramRank > t.programs[pair.Program]:
		return false
	case t.Empty != nil && t.Empty[pair.Program], t.isFixed(pair.Applicant):
		return false
	}
	shared := t.Round.CapOf(pair.Program)
	if shared == none {
		return true
	}
	for better := t.Round.First[pair.Applicant]; t.Round.Prefers(better, index); better++ {
		if t.Round.CapAt(better) == shared && !t.byProgram(t.Round.Pairs[better]) {
			return false
		}
	}
	return pair.ProgramRank <= t.caps[shared]
}

// problem asks for an assignment within the thresholds.
func (t *thresholds) problem() *flow.Problem {
	return &flow.Problem{
		Round: t.Round, Admits: t.admits,
		MustPlace: func(applicant int32) bool {
			return t.applicants[applicant] != unlimited || t.isFixed(applicant)
		},
		Fewest: func(program int32) int32 {
			if t.programs[program] != unlimited {
				return t.Round.Capacity[program]
			} else if t.Fewest != nil {
				return t.Fewest[program]
			}
			return 0
		},
		FewestUnderCap: func(shared int32) int32 {
			return t.Round.Caps.Seats[shared] * int32(market.OneIf(t.caps[shared] != unlimited))
		},
	}
}
