package algo

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/flatten"
	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
	"example.com/matchday/algo/internal/search"
	"example.com/matchday/algo/internal/thresholds"
)

// A chooser does what [BestChoices] adds to [TwoStage].
type chooser struct {
	*solver
	costs []int32 // by pair of the solver's round: its choice number
	best  market.Matching
	sum   int64 // of best
	least int64 // a sum at which to stop
}

func (s *solver) chooseBest(ctx context.Context) error {
	c := &chooser{solver: s, costs: s.costsIn(s.plain)}
	s.result.AfterTwoStage, s.result.AfterSearch = s.result.Matching, s.result.Matching
	isExact, err := c.assignWithoutPriorities(ctx)
	if err != nil {
		return err
	}
	if isExact {
		s.result.LeastChoiceSum = c.sum
	} else if s.result.LeastChoiceSum, err = c.searchOnFromLargest(ctx); err != nil {
		return err
	}
	s.result.Matching, s.result.ChoiceSum = Matching(c.best), c.sum
	return nil
}

// costsIn gives each pair of a plain round its choice number. For nil, that is the round as given.
func (s *solver) costsIn(plain *flatten.Plain) []int32 {
	if plain == nil {
		return s.options.Choices
	}
	costs := make([]int32, len(plain.Round.Pairs))
	for pair := range costs {
		costs[pair] = s.options.Choices[plain.Original(int32(pair))]
	}
	return costs
}

// assignWithoutPriorities takes the best of all assignments that place the holders, and reports whether it keeps every
// rule. Without priorities it does, unless it leaves a program short or holders are above their seats.
func (c *chooser) assignWithoutPriorities(ctx context.Context) (bool, error) {
	if c.hasPriorities() || c.hasMoversAboveCap() || slices.Contains(c.options.Fixed, true) {
		return false, nil
	}
	held, draws := c.options.Held, random.Source(c.options.Seed)
	problem := flow.Problem{
		Round: c.round, Admits: func(int32) bool { return true }, Shuffle: draws.Shuffle,
		Cost:      func(pair int32) int32 { return c.costs[pair] },
		MustPlace: func(applicant int32) bool { return held != nil && held[applicant] != None },
	}
	found, _, err := problem.Solve(ctx)
	if err != nil || !(&thresholds.Market{Round: c.round}).IsStable(found) || c.leavesAProgramShort(found) {
		return false, err
	}
	moved := slices.Clone(found)
	if err := c.moveHolders(ctx, moved); err != nil || !slices.Equal(moved, found) {
		return false, err
	}
	c.keep(found)
	return true, nil
}

func (s *solver) hasMoversAboveCap() bool { return s.hasMovers() && s.expansion.HasMoversAboveCap }

// hasPriorities reports whether any program ranks one applicant above another, holders aside.
func (s *solver) hasPriorities() bool {
	rank := market.AllNone(len(s.given.Capacity))
	for index, pair := range s.given.Pairs {
		if s.options.Held != nil && s.options.Held[pair.Applicant] == int32(index) {
			continue
		}
		if rank[pair.Program] != None && rank[pair.Program] != pair.ProgramRank {
			return true
		}
		rank[pair.Program] = pair.ProgramRank
	}
	return false
}

// searchOnFromLargest returns a proved limit below the sum.
//
// Beyond the effort of Largest it takes a tenth as much to lower the sum of that result, and two fifths to look for
// other cutoffs.
func (c *chooser) searchOnFromLargest(ctx context.Context) (int64, error) {
	if err := c.searchAndImprove(ctx); err != nil {
		return 0, err
	}
	c.keep(market.Matching(c.result.Matching))
	if c.hasMoversAboveCap() { // then all that is proved is that each has at least a first choice
		c.least = int64(c.best.Placed())
		return c.least, c.Try(ctx, c.best, c.options.Effort/10)
	}
	floor, err := c.ceiling.NewFloor(ctx, c.costsIn(c.proved), c.best.Placed())
	if err != nil {
		return 0, err
	}
	c.least = floor.Least
	if err := c.Try(ctx, c.best, c.options.Effort/10); err != nil {
		return 0, err
	}
	// The search over cutoffs knows nothing of caps, or of who is fixed.
	if c.sum > c.least && c.round.Caps == nil && !c.hasMovers() && !slices.Contains(c.options.Fixed, true) {
		err = c.tryOtherCutoffs(ctx, floor)
	}
	return floor.Least, err
}

func (c *chooser) tryOtherCutoffs(ctx context.Context, floor *bound.Floor) error {
	// The search needs the kernel of the round that it works on, even where that proves no limit.
	if !c.isExact() {
		ceiling, err := bound.New(ctx, c.round, c.ranked())
		if err != nil {
			return err
		}
		if floor, err = ceiling.NewFloor(ctx, c.costs, c.best.Placed()); err != nil {
			return err
		}
	}
	effort := c.options.Effort
	return search.Suggest(ctx, c.round, floor, c, search.Options{
		Effort: effort / 5 * 2, Seed: c.options.Seed,
		Report: func(spent int64, _ int) { c.report(effort+effort/10+spent, c.best.Placed()) },
	})
}

func (c *chooser) keep(matching market.Matching) { c.best, c.sum = matching, matching.Sum(c.costs) }

// Best is for [search.Judge].
func (c *chooser) Best() (market.Matching, int64) { return c.best, c.sum }

// Try keeps its result even if that is only as good as the best, so that the seed decides between equals.
func (c *chooser) Try(ctx context.Context, start market.Matching, effort int64) error {
	if c.leavesAProgramShort(start) {
		return nil
	}
	m := c.keepingMinimums(start)
	m.Fixed = c.options.Fixed
	found, err := m.Cheapen(ctx, start, c.costs, c.least, effort, c.options.Seed)
	if err != nil {
		return err
	}
	if err := c.moveHolders(ctx, found); err != nil {
		return err
	}
	if !c.best.IsBetter(found, c.costs) && !c.leavesAProgramShort(found) && c.keepsTheFixed(found) {
		c.keep(found)
	}
	return nil
}

// keepsTheFixed can be false only once holders have moved.
func (c *chooser) keepsTheFixed(found market.Matching) bool {
	for applicant, isFixed := range c.options.Fixed {
		if isFixed && found[applicant] != c.best[applicant] {
			return false
		}
	}
	return true
}
