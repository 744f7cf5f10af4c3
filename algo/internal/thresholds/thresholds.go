// Package thresholds steps from one stable matching to another that is no worse. It supports shared caps and minimum
// intakes, which packages search and improve do not, but each step solves a whole flow.
//
// Each applicant, program and cap gets a threshold: the worst rank that it accepts, or unlimited. An assignment is
// within the thresholds if it uses only pairs that all of them accept, places every applicant with a limited threshold,
// and fills every program and cap with a limited threshold.
//
// A threshold covers a pair if the pair's rank is no better than the threshold. Its owner then gains nothing from the
// pair, so the pair cannot block. If every pair is covered by its applicant, its program or its cap, then every
// assignment within the thresholds is stable. To loosen a threshold is to raise it as far as possible while every pair
// stays covered.
//
// A step reads the thresholds from the current matching, loosens some of them, and takes the best assignment within
// them.
package thresholds

import (
	"math"
	"slices"

	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

const (
	none = market.None
	// unlimited is the threshold that accepts every rank, and covers no pair.
	unlimited = math.MaxInt32
)

// A Market is a round, with the conditions that its matchings must meet besides being stable.
type Market struct {
	Round    *market.Round
	Rankings market.Rankings
	// Fewest is by program: the number of seats that must stay filled. It may be nil.
	Fewest []int32
	// Empty is by program: true if it must take nobody. It may be nil.
	Empty []bool
	// Fixed is by applicant: true if they must keep their place, or stay unplaced. It may be nil.
	Fixed []bool
}

// thresholds has a threshold for each applicant, program and cap.
//
// Invariant: every pair is covered, and the matching that the thresholds were read from is within them.
type thresholds struct {
	*Market
	matching                   market.Matching
	applicants, programs, caps []int32
	underCap                   [][]int32 // by cap: its programs
}

func (m *Market) isFixed(applicant int32) bool { return m.Fixed != nil && m.Fixed[applicant] }

// IsStable reports whether an assignment is stable. The assignment must respect the capacities and the caps.
func (m *Market) IsStable(matching market.Matching) bool {
	t := m.read(matching)
	return !slices.ContainsFunc(m.Round.Pairs, func(pair market.Pair) bool {
		return !t.coveredByApplicant(pair) && !t.coveredByProgram(pair) && !t.coveredByCap(pair)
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

// limitIfFull turns numbers of empty seats into starting thresholds, in place. A program or cap with room gets
// unlimited. A full one gets none, which is below every rank, and which read raises to the worst rank that it has
// taken.
func limitIfFull(room []int32) []int32 {
	for index, seats := range room {
		if room[index] = none; seats > 0 {
			room[index] = unlimited
		}
	}
	return room
}

func (t *thresholds) coveredByApplicant(pair market.Pair) bool {
	return t.applicants[pair.Applicant] <= pair.ApplicantRank
}

func (t *thresholds) coveredByProgram(pair market.Pair) bool {
	return t.programs[pair.Program] <= pair.ProgramRank
}

// coveredByCap is false for an applicant who is already placed under the pair's cap, because they need no further seat
// of it.
func (t *thresholds) coveredByCap(pair market.Pair) bool {
	shared := t.Round.CapOf(pair.Program)
	return shared != none && t.caps[shared] <= pair.ProgramRank && t.Round.CapAt(t.matching[pair.Applicant]) != shared
}

// nodes returns the number of thresholds. As nodes, the applicants come first, then the programs, and then the caps.
func (t *thresholds) nodes() int32 { return int32(len(t.applicants) + len(t.programs) + len(t.caps)) }

// loosen raises one node's threshold to the rank of its best pair that no other threshold covers.
func (t *thresholds) loosen(node int32) {
	applicants, programs := int32(len(t.applicants)), int32(len(t.programs))
	switch {
	case node < applicants:
		t.applicants[node] = max(t.applicants[node], t.neededOfApplicant(node))
	case node < applicants+programs:
		if program := node - applicants; t.Round.Capacity[program] > 0 {
			t.programs[program] = max(t.programs[program], t.neededAt(program, t.coveredByCap))
		}
	default:
		shared, needed := node-applicants-programs, int32(unlimited)
		for _, program := range t.underCap[shared] {
			needed = min(needed, t.neededAt(program, t.coveredByProgram))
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
		if !t.coveredByProgram(pair) && !t.coveredByCap(pair) {
			return pair.ApplicantRank
		}
	}
	return unlimited
}

func (t *thresholds) neededAt(program int32, coveredByOther func(market.Pair) bool) int32 {
	for _, index := range t.Rankings.Of(program) {
		if pair := t.Round.Pairs[index]; !t.coveredByApplicant(pair) && !coveredByOther(pair) {
			return pair.ProgramRank
		}
	}
	return unlimited
}

// admits reports whether an assignment within the thresholds may use a pair. It also rules out a pair under a cap if
// the applicant has a better choice under the same cap that its program does not cover. Once the applicant is placed
// under the cap, the cap no longer covers that better choice.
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
		if t.Round.CapAt(better) == shared && !t.coveredByProgram(t.Round.Pairs[better]) {
			return false
		}
	}
	return pair.ProgramRank <= t.caps[shared]
}

// problem returns the flow problem whose solutions are the assignments within the thresholds.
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
