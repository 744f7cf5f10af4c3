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

// A chooser runs the steps that [BestChoices] adds to [TwoStage]. It keeps the best matching found so far: the one with
// the most places, and then the least sum of choice numbers.
type chooser struct {
	*solver
	costs []int32 // by pair of the solver's round: its choice number
	best  market.Matching
	sum   int64 // the sum of the choice numbers in best
	least int64 // a proved lower bound on the sum; the search stops if it gets there
}

func (s *solver) chooseBest(ctx context.Context) error {
	c := &chooser{solver: s, costs: s.costsIn(s.plain)}
	s.result.AfterTwoStage, s.result.AfterSearch = s.result.Matching, s.result.Matching
	isOptimal, err := c.assignWithoutPriorities(ctx)
	if err != nil {
		return err
	}
	if isOptimal {
		s.result.LeastChoiceSum = c.sum
	} else if s.result.LeastChoiceSum, err = c.searchFromLargest(ctx); err != nil {
		return err
	}
	s.result.Matching, s.result.ChoiceSum = Matching(c.best), c.sum
	return nil
}

// costsIn returns the choice number of each pair of a plain round, or of the given round if plain is nil.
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

// assignWithoutPriorities solves a round in which no program ranks one applicant above another, with a single
// least-cost flow that places every holder. It reports whether that assignment obeys every rule, and is therefore
// optimal. The assignment can fail by leaving a program below its minimum, or where holders outnumber their seats.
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

// searchFromLargest runs [Largest], and then lowers the sum of its result. It returns a proved lower bound on the sum.
//
// On top of the effort of Largest, it spends a tenth as much on lowering the sum of that result, and two fifths as much
// on looking for other cutoffs.
func (c *chooser) searchFromLargest(ctx context.Context) (int64, error) {
	if err := c.searchAndImprove(ctx); err != nil {
		return 0, err
	}
	c.keep(market.Matching(c.result.Matching))
	// With movers above a cap, the only proved bound is that each placed applicant adds at least 1.
	if c.hasMoversAboveCap() {
		c.least = int64(c.best.Placed())
		return c.least, c.Try(ctx, c.best, c.options.Effort/10)
	}
	floor, err := c.ceiling.NewFloor(ctx, c.costsIn(c.boundPlain), c.best.Placed())
	if err != nil {
		return 0, err
	}
	c.least = floor.Least
	if err := c.Try(ctx, c.best, c.options.Effort/10); err != nil {
		return 0, err
	}
	// The search over cutoffs supports neither shared caps nor fixed applicants.
	if c.sum > c.least && c.round.Caps == nil && !c.hasMovers() && !slices.Contains(c.options.Fixed, true) {
		err = c.tryOtherCutoffs(ctx, floor)
	}
	return floor.Least, err
}

func (c *chooser) tryOtherCutoffs(ctx context.Context, floor *bound.Floor) error {
	// If the expansion is inexact, floor belongs to the relaxed layout. The search needs the kernel of the round that
	// it works on, although that kernel proves no bound.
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

// Best implements [search.Judge].
func (c *chooser) Best() (market.Matching, int64) { return c.best, c.sum }

// Try implements [search.Judge]. It also keeps a result that only equals the best, so that the seed decides between
// equally good matchings.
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
	if !c.best.IsBetter(found, c.costs) && !c.leavesAProgramShort(found) && c.keepsFixedApplicants(found) {
		c.keep(found)
	}
	return nil
}

// keepsFixedApplicants reports whether every fixed applicant has the same place as in the best matching. Only the moves
// of holders within their caps can displace one.
func (c *chooser) keepsFixedApplicants(found market.Matching) bool {
	for applicant, isFixed := range c.options.Fixed {
		if isFixed && found[applicant] != c.best[applicant] {
			return false
		}
	}
	return true
}
