package algo

import (
	"context"
	"slices"
)

// A Stepper lets a test choose the order of proposals, which the paper leaves open.
type Stepper struct {
	s         *stage1
	proposals int
	// Rule, if set, replaces the forward step with a plain scan that follows it.
	Rule *ForwardRule
}

// A ForwardRule is a reading of the paper's forward step.
type ForwardRule struct{ CountArriving, BasicOnly bool }

func NewStepper(round *Round, proposals int) *Stepper {
	return &Stepper{s: newStage1(round, proposals, 1<<30), proposals: proposals}
}

// Moves lists the pairs along which a proposal may be made now.
func (t *Stepper) Moves() (moves []int32) {
	for index, applicant := range t.s.applicants {
		best := None
		for pair := t.s.round.First[index]; pair < t.s.round.First[index+1] && applicant.free > 0; pair++ {
			if !t.s.inRejections(pair) && (best == None || !t.s.round.prefers(best, pair)) {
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
	s.record(Propose, pair, None, s.applicantOf(pair).promotion, 1)
	for pair != None && !s.bounce(pair) {
		arriving := pair
		if pair = t.forward(arriving); pair == None {
			s.reject(arriving)
		}
	}
}

func (t *Stepper) forward(arriving int32) int32 {
	s := t.s
	for _, key := range append(slices.Clone(s.programOf(arriving).held), s.desirability(arriving)) {
		pair := key.pair()
		state := s.pairs[pair]
		if int(state.held)+oneIf(pair == arriving && t.Rule.CountArriving) < 2 || t.Rule.BasicOnly && state.promotion > 0 {
			continue
		}
		for target := s.round.First[state.applicant]; target < s.round.First[state.applicant+1]; target++ {
			if s.pairs[target].tie == state.tie && state.tie != None && s.pairs[target].held == 0 && !s.inRejections(target) {
				s.record(Forward, pair, target, state.promotion, 1)
				s.exchange(pair, arriving)
				return target
			}
		}
	}
	return None
}

func (t *Stepper) Finish(ctx context.Context) (Matching, History, error) {
	log := t.s.history()
	matching, err := runStage2(ctx, t.s.round, log.Held, t.proposals)
	return matching, log.History, err
}

// Operations counts the events of stage 1, and the edges that a largest assignment of all pairs scans.
func Operations(ctx context.Context, round *Round, proposals int) (events, scanned int64, err error) {
	log, err := runStage1(ctx, round, proposals, 0)
	if err != nil {
		return 0, 0, err
	}
	a := newAssigner(round, func(pair int32) bool { return log.Held[pair] > 0 })
	err = a.augment(ctx, a.unplaced, anyProgram)
	return log.steps, a.work, err
}

// KernelPairs lists the pairs that the reduction leaves open, and counts the applicants that it settles.
func KernelPairs(round *Round) (pairs []int32, settled int) {
	k := newKernel(round, newRankings(round))
	return k.origin, k.settled
}

// RelaxedBound is the lowest bound of a descent that never stops early.
func RelaxedBound(ctx context.Context, round *Round, iterations int) (int, error) {
	c, err := newCeiling(ctx, round, newRankings(round))
	if err != nil {
		return 0, err
	}
	relaxation := newRelaxation(newCutoffGraph(c.Round), c.crowded)
	for iteration := range iterations {
		c.lower(relaxation.iterate(fallingStep(iteration, iterations), 0))
	}
	return c.bound(), nil
}

// StabilizeRandomCutoffs returns the size of the assignment that arbitrary cutoffs admit, and what stabilize makes of it.
func StabilizeRandomCutoffs(ctx context.Context, round *Round, seed uint64) (int, Matching, error) {
	g, draws := newCutoffGraph(round), random(seed)
	cutoff := make([]int32, len(round.Capacity))
	for program := range cutoff {
		cutoff[program] = g.firstClass[program] + draws.below(g.firstClass[program+1]-g.firstClass[program])
	}
	admitted, _, err := g.fillCutoffs(ctx, cutoff, nil)
	if err != nil {
		return 0, nil, err
	}
	stable, err := stabilize(ctx, g, admitted.matching)
	return admitted.placed, stable, err
}

// The methods alone, for benchmarks.
var (
	RunLottery  = lottery
	RunTwoStage = twoStage
)
