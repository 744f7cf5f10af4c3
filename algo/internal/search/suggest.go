package search

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/market"
)

// A Judge keeps the stable matching with the most places, and then the least cost.
type Judge interface {
	Best() (matching market.Matching, cost int64)
	// Try lowers the cost of a stable matching in one step, and in more if the effort allows.
	Try(ctx context.Context, start market.Matching, effort int64) error
}

// A suggester looks for cutoffs under which as many are placed as in the judge's best, at a lower cost.
type suggester struct {
	*search
	whole *market.Round
	floor *bound.Floor
	judge Judge
}

// Suggest gives the judge a stable matching for each promising set of cutoffs. On the way it raises the floor.
//
// Cutoffs that place the most lie far apart, so that moving one at a time seldom finds others. The relaxation weighs
// the whole round at once, and annealing wins back the few places that its cutoffs lose. Single moves come last.
func Suggest(ctx context.Context, round *market.Round, floor *bound.Floor, judge Judge, options Options) error {
	const fewest, most = 40, 1200
	s := &suggester{search: newSearch(floor.Ceiling, options), whole: round, floor: floor, judge: judge}
	if len(s.graph.Contested) == 0 {
		return nil
	}
	start, _ := judge.Best()
	s.enough = start.Placed() - s.Settled
	iterations := int(min(s.effort/5/bound.IterationWork(s.graph), most, 10*int64(len(s.Pairs))))
	if iterations >= fewest {
		relaxation := floor.Relax(s.graph)
		if err := s.descend(ctx, relaxation, iterations); err != nil {
			return err
		}
		if err := s.dive(ctx, relaxation, iterations); err != nil {
			return err
		}
	}
	return s.moveEachCutoff(ctx)
}

func (s *suggester) isOpen() bool {
	_, cost := s.judge.Best()
	return cost > s.floor.Least && s.spent < s.effort
}

// descend goes to good prices twice, since the worth of a place that proves the most differs from round to round.
func (s *suggester) descend(ctx context.Context, relaxation *bound.CostRelaxation, iterations int) error {
	for _, worth := range []int64{12, 48} {
		relaxation.SetWorth(worth)
		for iteration := 0; iteration < iterations && s.isOpen(); iteration++ {
			if relaxation.Descend(iteration, iterations); iteration == iterations*3/4 {
				relaxation.Poll() // so that only the last votes count
			}
			if err := s.spend(ctx, bound.IterationWork(s.graph)); err != nil {
				return err
			}
		}
	}
	return nil
}

// dive makes places worth more, since settling on one cutoff for each program loses some.
func (s *suggester) dive(ctx context.Context, relaxation *bound.CostRelaxation, iterations int) error {
	const polls, worth = 4, 160
	relaxation.SetWorth(worth)
	var tried []int32
	for iteration := 0; iteration <= iterations && s.isOpen(); iteration++ {
		if iteration%(iterations/polls) == 0 {
			if cutoff := relaxation.Poll(); !slices.Equal(cutoff, tried) {
				tried = cutoff
				if err := s.regainPlaces(ctx, cutoff, s.effort/6/(polls+1)); err != nil {
					return err
				}
			}
		}
		relaxation.Dive(iteration, iterations)
		if err := s.spend(ctx, bound.IterationWork(s.graph)); err != nil {
			return err
		}
	}
	return nil
}

// regainPlaces submits a matching with cutoffs near these, if it finds one that places enough.
func (s *suggester) regainPlaces(ctx context.Context, cutoff []int32, effort int64) error {
	s.best = candidate{}
	if err := s.try(ctx, cutoff, nil); err != nil {
		return err
	}
	if err := s.anneal(ctx, effort, 0, certain/128); err != nil || !s.isEnough(s.best.placed) {
		return err
	}
	return s.submit(ctx, s.best, effort)
}

// moveEachCutoff submits each step by one class that changes the assignment and loses no place, until none gains.
func (s *suggester) moveEachCutoff(ctx context.Context) error {
	a, steps := newAdmission(s.graph), 2*len(s.graph.Contested)
	adopted := int64(-1) // the cost of the matching that a started from
	for step, left := 0, steps; left > 0 && s.isOpen(); step, left = step+1, left-1 {
		if best, cost := s.judge.Best(); cost != adopted {
			a.adopt(candidateOf(s.graph, s.Project(s.whole, best)))
			adopted, left = cost, steps
		}
		program := s.graph.Contested[step%steps/2]
		old, before := a.cutoff[program], a.work
		cutoff := old + int32(step%2*2-1)
		if cutoff < a.FirstClass[program] || cutoff >= a.FirstClass[program+1] {
			continue
		}
		if a.change(program, cutoff); len(a.journal) > 0 && s.isEnough(a.placed) {
			if err := s.submit(ctx, a.snapshot(), 0); err != nil {
				return err
			}
		}
		a.revert(program, old)
		if err := s.spend(ctx, a.work-before); err != nil {
			return err
		}
	}
	return nil
}

func (s *suggester) submit(ctx context.Context, found candidate, effort int64) error {
	const workOfAStep = 700 // for each pair, as measured on rounds of 5,000
	stable, err := stabilize(ctx, s.graph, found.matching)
	if err != nil {
		return err
	}
	best, _ := s.judge.Best()
	if err := s.judge.Try(ctx, s.Lift(s.whole, best, stable), effort); err != nil {
		return err
	}
	return s.spend(ctx, max(effort, workOfAStep*int64(len(s.whole.Pairs))))
}
