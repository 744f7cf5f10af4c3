package twostage

import "example.com/matchday/algo/internal/market"

// A tieState covers the pairs first:end, which one applicant ranks alike. The cursors withRoom and untried only
// advance, which keeps the search for targets linear over the whole run.
type tieState struct {
	first, end int32
	open       int32 // the number of pairs outside R(a)
	next       int32 // the pair along which the applicant proposes next
	withRoom   int32 // the programs before this pair are full, and a full program stays full
	untried    int32 // the programs before this pair keep a proposal of the applicant, or have rejected one
}

func countTies(round *market.Round) (ties int) {
	for pair := int32(0); int(pair) < len(round.Pairs); {
		end := round.TieEnd(pair)
		ties, pair = ties+market.OneIf(end-pair > 1), end
	}
	return ties
}

// nextInRotation cycles through the pairs of a tie that are outside R(a), and returns the next one.
func (s *stage1) nextInRotation(tie *tieState) int32 {
	for {
		pair := tie.next
		if tie.next++; tie.next == tie.end {
			tie.next = tie.first
		}
		if !s.inRejections(pair) {
			return pair
		}
	}
}

// A targetFinder returns the pair along which one of a pair's proposals could move on, or none.
type targetFinder func(pair int32, proposals uint16) int32

// bounceTarget finds a pair in the same tie whose program is not full.
func (s *stage1) bounceTarget(pair int32, proposals uint16) int32 {
	if proposals == 0 {
		return none
	}
	for tie := &s.ties[s.pairs[pair].tie]; tie.withRoom < tie.end; tie.withRoom++ {
		if !s.full[s.pairs[tie.withRoom].program] {
			return tie.withRoom
		}
	}
	return none
}

// forwardTarget finds a pair in the same tie that is neither in G′ nor in R(a).
func (s *stage1) forwardTarget(pair int32, proposals uint16) int32 {
	if proposals < 2 || s.pairs[pair].promotion > 0 {
		return none
	}
	for tie := &s.ties[s.pairs[pair].tie]; tie.untried < tie.end; tie.untried++ {
		if s.pairs[tie.untried].kept == 0 && !s.inRejections(tie.untried) {
			return tie.untried
		}
	}
	return none
}

// A link selects an element of pairState.beneath. A pair can be on two stacks at once, each chained through one link.
type link int

const (
	bounceLink link = iota
	forwardLink
	capLink = forwardLink // for a cap's bounceable stack; the link is free because nothing under a cap is forwarded
)

// unstacked marks a pair that is not on the stack.
const unstacked int32 = -2

func (s *stage1) push(top *int32, stack link, pair int32) {
	if beneath := &s.pairs[pair].beneath[stack]; *beneath == unstacked {
		*beneath, *top = *top, pair
	}
}

// findMove looks for a proposal that can move on, first the arriving one and then those on a stack. It returns the
// proposal's pair and the pair to move it to, or none for both.
func (s *stage1) findMove(arriving int32, top *int32, stack link, find targetFinder) (pair, target int32) {
	if state := &s.pairs[arriving]; state.tie != none {
		if target = find(arriving, state.kept+1); target != none {
			return arriving, target
		}
	}
	for *top != none {
		state := &s.pairs[*top]
		if target = find(*top, state.kept); target != none {
			return *top, target
		}
		*top, state.beneath[stack] = state.beneath[stack], unstacked
	}
	return none, none
}
