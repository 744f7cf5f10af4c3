package thresholds

import (
	"context"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
)

// Options configure [Market.Enlarge].
type Options struct {
	Effort int64
	Seed   uint64
	// Bound is a number of places that no matching can exceed.
	Bound int
	// Report is called after each step with the effort spent and the most placed so far.
	Report func(spent int64, placed int)
}

// effortOfAStep converts the work of a step's flow into effort. The constants make a unit of effort take about as long
// here as in package search.
func (m *Market) effortOfAStep(work int64) int64 {
	const effortPerWork, workPerPair, allocationWork = 4, 2, 200
	return effortPerWork * (work + workPerPair*int64(len(m.Round.Pairs)) + allocationWork)
}

// Enlarge returns a stable matching larger than start, or start itself.
//
// Each step loosens the thresholds in a random order, and takes a random one of the largest assignments within them.
// The size never falls. Steps that keep the size still change the matching, which can lead to one that can grow.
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
// Each step leaves the applicants' thresholds as they are, loosens those of the programs and caps, and takes the
// assignment with the least sum of choice numbers.
func (m *Market) Improve(ctx context.Context, start market.Matching) (market.Matching, error) {
	choices := m.Round.ChoiceNumbers()
	best := start
	// Loosening the programs first leaves the caps tight, and loosening the caps first leaves the programs tight. So
	// the steps alternate between the two orders, and end when neither order gains.
	for step, failures := 0, 0; failures < 2; step++ {
		t := m.read(best)
		for offset, count := int32(0), t.nodes()-int32(len(best)); offset < count; offset++ {
			if step%2 == 0 {
				t.loosen(int32(len(best)) + offset)
			} else {
				t.loosen(t.nodes() - 1 - offset)
			}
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
