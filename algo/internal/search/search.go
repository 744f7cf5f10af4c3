// Package search looks for a stable matching that is larger than a given one. Finding the largest is NP-hard, so the
// search is a heuristic.
//
// It searches over the programs' cutoffs, as package cutoffs defines them, and not over matchings. The value of a set
// of cutoffs is the size of the largest assignment that they admit, because that assignment can be made stable without
// losing a place. The relaxation of package bound suggests cutoffs, and simulated annealing changes them one at a time.
// All of this works on the kernel of package bound.
//
// Effort and work are counted in steps and not in time, so the result does not depend on the machine.
package search

import (
	"context"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
	"example.com/matchday/internal/parallel"
)

const none = market.None

// MaxEffort is the most effort allowed. It amounts to years of work, and is small enough that arithmetic on it cannot
// overflow.
const MaxEffort int64 = 1e18

// DefaultEffort returns the effort for a round with this many pairs. It grows with the square of the pairs until it
// reaches some seconds of work, and linearly after that.
func DefaultEffort(pairs int) int64 {
	const base, perSquare, mostForSquares, perPair = 400_000, 40, 2_800_000_000, 7_500
	n := int64(pairs)
	return base + min(n*n*perSquare, mostForSquares) + n*perPair
}

// Options configure [Run] and [Suggest].
type Options struct {
	Effort int64
	Seed   uint64
	// Report is called often with the effort spent and the most placed so far.
	Report func(spent int64, placed int)
}

// A search looks for the cutoffs that admit the largest assignment of a kernel.
type search struct {
	*bound.Ceiling
	graph         *cutoffs.Graph
	best          candidate
	enough        int // the search stops when it places this many in the kernel, or reaches the ceiling
	seeds         random.Source
	effort, spent int64
	report        func(spent int64, placed int)
}

// Run returns a stable matching larger than start, or start itself. It may lower the ceiling.
func Run(
	ctx context.Context, round *market.Round, start market.Matching, ceiling *bound.Ceiling, options Options,
) (market.Matching, error) {
	if ceiling.Bound() == start.Placed() {
		return start, nil
	}
	s := newSearch(ceiling, options)
	s.best = candidateOf(s.graph, s.Project(round, start))

	// A short hill climb, in two lanes that accept no loss, is enough for easy rounds. Then the relaxation finds
	// roughly the right cutoffs for the whole round, and annealing refines them.
	const climbShare, mostClimbPerPair = 40, 10_000
	if err := s.anneal(ctx, min(s.effort/climbShare, mostClimbPerPair*int64(len(s.Pairs))), 0, 0); err != nil {
		return nil, err
	}
	if err := s.relax(ctx, s.effort*3/4); err != nil {
		return nil, err
	}
	if err := s.polish(ctx); err != nil {
		return nil, err
	}
	if s.Settled+s.best.placed == start.Placed() {
		return start, nil
	}
	stable, err := stabilize(ctx, s.graph, s.best.matching)
	if err != nil {
		return nil, err
	}
	return s.Lift(round, start, stable), nil
}

func newSearch(ceiling *bound.Ceiling, options Options) *search {
	return &search{
		Ceiling: ceiling,
		graph:   cutoffs.NewGraph(ceiling.Round),
		enough:  ceiling.Most,
		seeds:   random.Source(options.Seed),
		effort:  options.Effort,
		report:  options.Report,
	}
}

func (s *search) isEnough(placed int) bool { return placed >= min(s.enough, s.Most) }

func (s *search) finished() bool { return s.isEnough(s.best.placed) || s.spent >= s.effort }

func (s *search) spend(ctx context.Context, work int64) error {
	s.spent += work
	s.report(min(s.spent, s.effort), s.Settled+s.best.placed)
	return ctx.Err()
}

// try finds the largest assignment that a set of cutoffs admits, and makes it the best candidate unless it is smaller.
func (s *search) try(ctx context.Context, cutoff []int32, hint market.Matching) error {
	filled, work, err := fillCutoffs(ctx, s.graph, cutoff, hint)
	if err != nil {
		return err
	}
	if filled.placed >= s.best.placed {
		s.best = filled
	}
	return s.spend(ctx, work)
}

// relax runs the relaxation in two halves. It descends, which lowers the ceiling, and then dives. At intervals it tries
// the programs' median cutoffs, except early in the descent.
func (s *search) relax(ctx context.Context, budget int64) error {
	const samples, fewest, most, mostPerPair = 8, 40, 2400, 20
	iterations := int(min(budget/bound.IterationWork(s.graph), most, mostPerPair*int64(len(s.Pairs)))) / 2
	if iterations < fewest || s.finished() {
		return nil
	}
	relaxation := s.Relax(s.graph)
	for iteration := 0; iteration < 2*iterations && !s.finished(); iteration++ {
		if iteration < iterations {
			relaxation.Descend(iteration, iterations)
		} else {
			relaxation.Dive(iteration-iterations, iterations)
		}
		if err := s.spend(ctx, bound.IterationWork(s.graph)); err != nil {
			return err
		}
		if (iteration+1)%(iterations/samples) != 0 {
			continue
		}
		if cutoff := relaxation.MedianCutoffs(); iteration >= iterations/2 {
			if err := s.try(ctx, cutoff, s.best.matching); err != nil {
				return err
			}
		}
	}
	return nil
}

// polish spends the remaining effort on several passes of annealing, each of which starts from the best candidate.
func (s *search) polish(ctx context.Context) error {
	const passes = 4
	// No single temperature suits every round, so the lanes try several. If the kernel is large for the effort, there
	// are too few steps to cool down from a high temperature, so the lanes only climb.
	chances := []int32{0, certain / 128, certain / 24, certain / 4}
	const effortPerPairToCool, smallKernel = 20_000, 1000
	if (s.effort-s.spent)/int64(len(s.Pairs)) < effortPerPairToCool && len(s.Pairs) > smallKernel {
		chances = []int32{0, 0}
	}
	for left := int64(passes); left > 0; left-- {
		if err := s.anneal(ctx, (s.effort-s.spent)/left, chances...); err != nil {
			return err
		}
	}
	return nil
}

// anneal runs one lane, an independent annealer, for each of chances. A chance is the lane's starting temperature: its
// probability of accepting the loss of one place. Every lane cools to a chance of 0 as the budget is spent.
func (s *search) anneal(ctx context.Context, budget int64, chances ...int32) error {
	if s.finished() || len(s.graph.Contested) == 0 {
		return nil
	}
	lanes := make([]annealer, len(chances))
	for index := range lanes {
		lanes[index] = annealer{admission: newAdmission(s.graph), Source: random.Source(s.seeds.Next())}
		lanes[index].restart(s.best)
	}
	// The lanes pause at checkpoints, often enough to stop soon after one reaches the ceiling or the run is cancelled.
	const mostWorkApart, fewestCheckpoints, fractionBits = 10_000_000, 16, 10
	checkpoints := max(fewestCheckpoints, budget/int64(len(lanes))/mostWorkApart)
	work := budget/int64(len(lanes))/checkpoints + 1
	for checkpoint, reached := int64(0), false; checkpoint < checkpoints && !reached; checkpoint++ {
		left := (checkpoints - 1 - checkpoint) << fractionBits / checkpoints
		parallel.Run(len(lanes), func(index int) {
			lanes[index].run((checkpoint+1)*work, int32(int64(chances[index])*left*left>>(2*fractionBits)))
		})
		for index := range lanes {
			reached = reached || s.isEnough(max(lanes[index].placed, lanes[index].best.placed))
		}
		if err := s.spend(ctx, work*int64(len(lanes))); err != nil {
			return err
		}
	}
	best := s.best
	for index := range lanes {
		if found := lanes[index].result(); found.placed >= best.placed {
			best = found
		}
	}
	return s.try(ctx, best.cutoff, best.matching)
}
