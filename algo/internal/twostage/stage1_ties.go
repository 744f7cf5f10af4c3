package twostage

import "example.com/matchday/algo/internal/market"

// A tieState covers pairs that one applicant ranks alike. Its cursors only
// advance, which keeps the search for targets linear over the whole run.
type tieState struct {
	first, end int32
	open       int32 // pairs outside R(a)
	turn       int32 // where the applicant proposes next
	withRoom   int32 // programs before this are full, and a full program stays full
	untried    int32 // programs before this hold a proposal of the applicant or have rejected one
}

func countTies(round *market.Round) (ties int) {
	for pair := int32(0); int(pair) < len(round.Pairs); {
		end := round.TieEnd(pair)
		ties, pair = ties+market.OneIf(end-pair > 1), end
	}
	return ties
}

// nextInTurn goes round the pairs of a tie that are outside R(a).
func (s *stage1) nextInTurn(tie *tieState) int32 {
	for {
		pair := tie.turn
		if tie.turn++; tie.turn == tie.end {
			tie.turn = tie.first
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
		if s.pairs[tie.untried].held == 0 && !s.inRejections(tie.untried) {
			return tie.untried
		}
	}
	return none
}

// A link names one of a program's two stacks.
type link int

const (
	bounceLink link = iota
	forwardLink
	capLink = forwardLink // for a cap's own stack, since nothing under a cap is forwarded
)

const unstacked int32 = -2

func (s *stage1) push(top *int32, stack link, pair int32) {
	if beneath := &s.pairs[pair].beneath[stack]; *beneath == unstacked {
		*beneath, *top = *top, pair
	}
}

// findMove returns a pair with a proposal that can move on, the arriving one or one on the stack, and where to.
// Both are None if none can.
func (s *stage1) findMove(arriving int32, top *int32, stack link, find targetFinder) (pair, target int32) {
	if state := &s.pairs[arriving]; state.tie != none {
		if target = find(arriving, state.held+1); target != none {
			return arriving, target
		}
	}
	for *top != none {
		state := &s.pairs[*top]
		if target = find(*top, state.held); target != none {
			return *top, target
		}
		*top, state.beneath[stack] = state.beneath[stack], unstacked
	}
	return none, none
}
