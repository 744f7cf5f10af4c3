package algo

import "context"

// maxEffort is some years of work, and leaves the arithmetic on it room.
const maxEffort int64 = 1e18

// defaultEffort grows with the square of a small round, levels off at some
// seconds, and then grows in line with the pairs.
func defaultEffort(pairs int) int64 {
	n := int64(pairs)
	return 400_000 + min(n*n*40, 2_800_000_000) + n*7_500
}

// A search looks for the cutoffs that admit the largest assignment of a kernel.
type search struct {
	*ceiling
	graph         *cutoffGraph
	best          candidate
	seeds         random
	effort, spent int64
	report        func(Progress)
}

// runSearch returns a stable matching larger than start, or start itself. It may lower the ceiling.
func runSearch(ctx context.Context, round *Round, start Matching, ceiling *ceiling, options Options) (Matching, error) {
	if ceiling.bound() == start.Placed() {
		return start, nil
	}
	s := &search{ceiling: ceiling, graph: newCutoffGraph(ceiling.Round), seeds: random(options.Seed), effort: options.Effort, report: options.Progress}
	s.best = s.graph.candidateOf(s.project(round, start))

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
	if s.settled+s.best.placed == start.Placed() {
		return start, nil
	}
	stable, err := stabilize(ctx, s.graph, s.best.matching)
	if err != nil {
		return nil, err
	}
	return s.lift(round, start, stable), nil
}

func (s *search) finished() bool { return s.best.placed == s.most || s.spent >= s.effort }

func (s *search) spend(ctx context.Context, work int64) error {
	s.spent += work
	s.report(Progress{Spent: min(s.spent, s.effort), Effort: s.effort, Placed: s.settled + s.best.placed, UpperBound: s.bound()})
	return ctx.Err()
}

// try gives a set of cutoffs its largest assignment, and keeps it unless it is worse.
func (s *search) try(ctx context.Context, cutoff []int32, hint Matching) error {
	filled, work, err := s.graph.fillCutoffs(ctx, cutoff, hint)
	if err != nil {
		return err
	}
	if filled.placed >= s.best.placed {
		s.best = filled
	}
	return s.spend(ctx, work)
}

// relax descends to good prices, which lowers the ceiling. Then it dives: a
// growing reward for each program's favourite cutoff drives the programs from a
// mixture of cutoffs to one.
func (s *search) relax(ctx context.Context, budget int64) error {
	const polls, fewest, most = 8, 40, 2400
	iterations := int(min(budget/s.graph.iterationWork(), most, 20*int64(len(s.Pairs)))) / 2
	if iterations < fewest || s.finished() {
		return nil
	}
	relaxation := newRelaxation(s.graph, s.crowded)
	for iteration := 0; iteration < 2*iterations && !s.finished(); iteration++ {
		if dive := int64(iteration - iterations); dive < 0 {
			s.lower(relaxation.iterate(fallingStep(iteration, iterations), 0))
		} else {
			relaxation.iterate(onePlace/32, 4*onePlace*dive/int64(iterations*iterations))
		}
		if err := s.spend(ctx, s.graph.iterationWork()); err != nil {
			return err
		}
		if (iteration+1)%(iterations/polls) != 0 {
			continue
		}
		if cutoff := relaxation.poll(); iteration >= iterations/2 {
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
	if s.finished() || len(s.graph.contested) == 0 {
		return nil
	}
	lanes := make([]annealer, len(chances))
	for index := range lanes {
		lanes[index] = annealer{admission: newAdmission(s.graph), random: random(s.seeds.next())}
		lanes[index].restart(s.best)
	}
	// The lanes meet often enough to stop soon at the ceiling, or when cancelled.
	const mostWorkApart = 10_000_000
	meetings := max(16, budget/int64(len(lanes))/mostWorkApart)
	work := budget/int64(len(lanes))/meetings + 1
	for meeting, reached := int64(0), false; meeting < meetings && !reached; meeting++ {
		left := (meetings - 1 - meeting) << 10 / meetings
		inParallel(len(lanes), func(index int) {
			lanes[index].run((meeting+1)*work, int32(int64(chances[index])*left*left>>20))
		})
		for index := range lanes {
			reached = reached || max(lanes[index].placed, lanes[index].best.placed) == s.most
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
