package twostage

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

// A Stepper lets a test choose the order of proposals, which the paper leaves open.
type Stepper struct {
	s         *stage1
	proposals int
	// Rule, if set, replaces the solver's forward step with a simple scan that follows this rule.
	Rule *ForwardRule
}

// A ForwardRule is a reading of the paper's forward step.
type ForwardRule struct{ CountArriving, BasicOnly bool }

func NewStepper(round *market.Round, proposals int) *Stepper {
	return &Stepper{s: newStage1(round, proposals, 1<<30), proposals: proposals}
}

// Moves lists the pairs along which a proposal may be made now.
func (t *Stepper) Moves() (moves []int32) {
	for index, applicant := range t.s.applicants {
		best := none
		for pair := t.s.round.First[index]; pair < t.s.round.First[index+1] && applicant.free > 0; pair++ {
			if !t.s.inRejections(pair) && (best == none || !t.s.round.Prefers(best, pair)) {
				best, moves = pair, append(moves, pair)
			}
		}
	}
	return moves
}

func (t *Stepper) Propose(pair int32) {
	s := t.s
	if t.Rule == nil || s.programOf(pair).room > 0 {
		s.propose(pair, 1)
		return
	}
	s.applicantOf(pair).free--
	s.Record(history.Propose, pair, none, s.applicantOf(pair).promotion, 1)
	for pair != none && !s.bounce(pair) {
		arriving := pair
		if pair = t.forward(arriving); pair == none {
			s.reject(arriving)
		}
	}
}

func (t *Stepper) forward(arriving int32) int32 {
	s := t.s
	for _, key := range append(slices.Clone(s.programOf(arriving).kept), s.desirability(arriving)) {
		pair := key.Pair()
		state := s.pairs[pair]
		if int(state.kept)+market.OneIf(pair == arriving && t.Rule.CountArriving) < 2 ||
			t.Rule.BasicOnly && state.promotion > 0 {
			continue
		}
		for target := s.round.First[state.applicant]; target < s.round.First[state.applicant+1]; target++ {
			if s.pairs[target].tie == state.tie && state.tie != none && s.pairs[target].kept == 0 &&
				!s.inRejections(target) {
				s.Record(history.Forward, pair, target, state.promotion, 1)
				s.exchange(pair, arriving)
				return target
			}
		}
	}
	return none
}

func (t *Stepper) Finish(ctx context.Context) (market.Matching, history.History, error) {
	log := t.s.history()
	matching, err := runStage2(ctx, t.s.round, log.Held, t.proposals)
	return matching, log.History, err
}

// Operations counts the events of stage 1, and the edges that a largest assignment of all pairs scans.
func Operations(ctx context.Context, round *market.Round, proposals int) (events, scanned int64, err error) {
	log, err := runStage1(ctx, round, proposals, 0)
	if err != nil {
		return 0, 0, err
	}
	a := assign.New(round, func(pair int32) bool { return log.Held[pair] > 0 })
	err = a.Augment(ctx, a.Unplaced, assign.AnyProgram)
	return log.Steps, a.Work, err
}
