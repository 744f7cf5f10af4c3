package search

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/market"
)

// A Judge receives the matchings that [Suggest] finds. It keeps the one with the most places, and then the least cost.
type Judge interface {
	// Best returns the best matching so far, and its cost.
	Best() (matching market.Matching, cost int64)
	// Try lowers the cost of a stable matching, and keeps the result unless it is worse than the best. It takes one
	// step even with no effort, and more if the effort allows.
	Try(ctx context.Context, start market.Matching, effort int64) error
}

// A suggester looks for cutoffs that place as many applicants as the judge's best matching, at a lower cost.
type suggester struct {
	*search
	whole *market.Round // the round that the kernel is from
	floor *bound.Floor
	judge Judge
}

// Suggest gives the judge a stable matching for each promising set of cutoffs. It also raises the floor.
//
// The sets of cutoffs that place the most applicants are far apart, so changing one cutoff at a time seldom leads from
// one to another. Suggest therefore takes cutoffs from the relaxation, which considers the whole round at once, and
// anneals them to recover the few places that they lose. Last, it tries changing each single cutoff.
func Suggest(ctx context.Context, round *market.Round, floor *bound.Floor, judge Judge, options Options) error {
	const fewest, most, mostPerPair = 40, 1200, 10 // iterations of the relaxation
	s := &suggester{search: newSearch(floor.Ceiling, options), whole: round, floor: floor, judge: judge}
	if len(s.graph.Contested) == 0 {
		return nil
	}
	start, _ := judge.Best()
	s.enough = start.Placed() - s.Settled
	iterations := int(min(s.effort/5/bound.IterationWork(s.graph), most, mostPerPair*int64(len(s.Pairs))))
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

// canImprove reports whether effort is left and the best cost is still above the floor.
func (s *suggester) canImprove() bool {
	_, cost := s.judge.Best()
	return cost > s.floor.Least && s.spent < s.effort
}

// descend runs the descent twice, with a different worth of a place each time, because the worth that proves the best
// bound differs from round to round.
func (s *suggester) descend(ctx context.Context, relaxation *bound.CostRelaxation, iterations int) error {
	for _, worth := range []int64{12, 48} {
		relaxation.SetWorth(worth)
		for iteration := 0; iteration < iterations && s.canImprove(); iteration++ {
			if relaxation.Descend(iteration, iterations); iteration == iterations*3/4 {
				relaxation.MedianCutoffs() // resets the counts, so that only the last quarter of the descent decides
			}
			if err := s.spend(ctx, bound.IterationWork(s.graph)); err != nil {
				return err
			}
		}
	}
	return nil
}

// dive makes each program converge on one cutoff, and tries the cutoffs at intervals. It raises the worth of a place,
// because converging loses some places.
func (s *suggester) dive(ctx context.Context, relaxation *bound.CostRelaxation, iterations int) error {
	const samples, worth = 4, 160
	relaxation.SetWorth(worth)
	var tried []int32
	for iteration := 0; iteration <= iterations && s.canImprove(); iteration++ {
		if iteration%(iterations/samples) == 0 {
			if cutoff := relaxation.MedianCutoffs(); !slices.Equal(cutoff, tried) {
				tried = cutoff
				if err := s.regainPlaces(ctx, cutoff, s.effort/6/(samples+1)); err != nil {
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

// regainPlaces anneals from a set of cutoffs, and submits the result if it places enough applicants.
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

// moveEachCutoff moves each cutoff one class up and one class down, and submits every result that changes the
// assignment without losing a place. It stops after a full cycle that does not change the best cost.
func (s *suggester) moveEachCutoff(ctx context.Context) error {
	a, steps := newAdmission(s.graph), 2*len(s.graph.Contested)
	adopted := int64(-1) // the cost of the matching that the admission last adopted
	for step, left := 0, steps; left > 0 && s.canImprove(); step, left = step+1, left-1 {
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

// submit makes a candidate stable, and gives it to the judge as a matching of the whole round.
func (s *suggester) submit(ctx context.Context, found candidate, effort int64) error {
	const workOfAStep = 700 // per pair, for one step of Judge.Try; measured on rounds of 5,000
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
