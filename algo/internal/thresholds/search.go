package thresholds

import (
	"context"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
)

// Options steer [Market.Enlarge].
type Options struct {
	Effort int64
	Seed   uint64
	// Bound is a number of places that no matching can exceed.
	Bound int
	// Report is called after each step with the effort spent and the most placed so far.
	Report func(spent int64, placed int)
}

// effortOfAStep takes the work of its flow. It makes effort cost about the same time here as in package search.
func (m *Market) effortOfAStep(work int64) int64 {
	return 4 * (work + 2*int64(len(m.Round.Pairs)) + 200) // even a tiny step allocates
}

// Enlarge returns a stable matching larger than start, or start itself.
//
// Each step loosens the thresholds in a random order, and takes a random one of the largest assignments within them.
// The size never falls, and steps of equal size wander to where it can rise.
func (m *Market) Enlarge(ctx context.Context, start market.Matching, options Options) (market.Matching, error) {
	best, current, draws := start, start, random.Source(options.Seed)
	for spent := int64(0); spent < options.Effort && best.Placed() < options.Bound; {
		t := m.read(current)
		order := make([]int32, t.nodes())
		for node := range order {
			order[node] = int32(node)
		}
		draws.Shuffle(order)
		t.loosenAll(order)
		problem := t.problem()
		problem.Shuffle = draws.Shuffle
		next, work, err := problem.Solve(ctx)
		if err != nil {
			return nil, err
		}
		if current = next; current.Placed() > best.Placed() {
			best = current
		}
		spent += m.effortOfAStep(work)
		options.Report(min(spent, options.Effort), best.Placed())
	}
	return best, nil
}

// Improve returns a stable matching that leaves no applicant worse off than start.
//
// Each step keeps the applicants' thresholds, loosens the others, and takes the assignment with the best choices.
func (m *Market) Improve(ctx context.Context, start market.Matching) (market.Matching, error) {
	choices := m.Round.ChoiceNumbers()
	best := start
	// Loosening the programs first keeps the caps tight, and the other way round, so it ends when neither gains.
	for step, failures := 0, 0; failures < 2; step++ {
		t := m.read(best)
		for offset, count := int32(0), t.nodes()-int32(len(best)); offset < count; offset++ {
			t.loosen([]int32{int32(len(best)) + offset, t.nodes() - 1 - offset}[step%2])
		}
		problem := t.problem()
		problem.Cost = func(pair int32) int32 { return choices[pair] }
		next, _, err := problem.Solve(ctx)
		if err != nil {
			return nil, err
		}
		if failures++; next.IsBetter(best, choices) {
			best, failures = next, 0
		}
	}
	return best, nil
}
