// Package search looks for a stable matching larger than a given one, which is NP-hard.
//
// It searches over the programs' cutoffs, not over matchings: any cutoffs are
// worth the largest assignment that they admit, which can then be made stable
// without loss. The bound's relaxation suggests cutoffs, and simulated annealing
// moves them one at a time. Effort counts steps, so the result needs no clock.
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

// MaxEffort is some years of work, and leaves the arithmetic on it room.
const MaxEffort int64 = 1e18

// DefaultEffort grows with the square of a small round, levels off at some
// seconds, and then grows in line with the pairs.
func DefaultEffort(pairs int) int64 {
	n := int64(pairs)
	return 400_000 + min(n*n*40, 2_800_000_000) + n*7_500
}

// Options steer [Run] and [Suggest].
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
	enough        int // places at which to stop, if the ceiling allows so many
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

	// A short climb settles easy rounds. Then the relaxation finds the shape of a
	// good solution in the large, and annealing mends the details.
	if err := s.anneal(ctx, min(s.effort/40, 10_000*int64(len(s.Pairs))), 0, 0); err != nil {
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

// try gives a set of cutoffs its largest assignment, and keeps it unless it is worse.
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

// relax descends to good prices, which lowers the ceiling, then dives, and tries the cutoffs on the way.
func (s *search) relax(ctx context.Context, budget int64) error {
	const polls, fewest, most = 8, 40, 2400
	iterations := int(min(budget/bound.IterationWork(s.graph), most, 20*int64(len(s.Pairs)))) / 2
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
		if (iteration+1)%(iterations/polls) != 0 {
			continue
		}
		if cutoff := relaxation.Poll(); iteration >= iterations/2 {
			if err := s.try(ctx, cutoff, s.best.matching); err != nil {
				return err
			}
		}
	}
	return nil
}

// polish spends the rest in rounds of annealing, each from the best so far.
func (s *search) polish(ctx context.Context) error {
	const rounds = 4
	// No one temperature suits every round, so lanes try several. A kernel that
	// is large for the effort gets too few steps to cool from the hot ones.
	chances := []int32{0, certain / 128, certain / 24, certain / 4}
	if (s.effort-s.spent)/int64(len(s.Pairs)) < 20_000 && len(s.Pairs) > 1000 {
		chances = []int32{0, 0}
	}
	for left := int64(rounds); left > 0; left-- {
		if err := s.anneal(ctx, (s.effort-s.spent)/left, chances...); err != nil {
			return err
		}
	}
	return nil
}

// anneal runs a lane for each starting chance of a step down, and cools them all to none.
func (s *search) anneal(ctx context.Context, budget int64, chances ...int32) error {
	if s.finished() || len(s.graph.Contested) == 0 {
		return nil
	}
	lanes := make([]annealer, len(chances))
	for index := range lanes {
		lanes[index] = annealer{admission: newAdmission(s.graph), Source: random.Source(s.seeds.Next())}
		lanes[index].restart(s.best)
	}
	// The lanes meet often enough to stop soon at the ceiling, or when cancelled.
	const mostWorkApart = 10_000_000
	meetings := max(16, budget/int64(len(lanes))/mostWorkApart)
	work := budget/int64(len(lanes))/meetings + 1
	for meeting, reached := int64(0), false; meeting < meetings && !reached; meeting++ {
		left := (meetings - 1 - meeting) << 10 / meetings
		parallel.Run(len(lanes), func(index int) {
			lanes[index].run((meeting+1)*work, int32(int64(chances[index])*left*left>>20))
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
