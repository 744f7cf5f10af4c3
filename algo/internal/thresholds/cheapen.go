package thresholds

import (
	"context"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
)

// Cheapen returns a stable matching that places more than start, or as many at no greater cost. It takes at least one
// step, and stops once the cost is as low as least.
//
// Each step takes a random one of the best assignments within the thresholds. The first loosens all the applicants'
// before any other, which keeps the cutoffs. Later ones loosen a random half of the others first, which moves them.
func (m *Market) Cheapen(
	ctx context.Context, start market.Matching, costs []int32, least, effort int64, seed uint64,
) (market.Matching, error) {
	const patience = 20 // steps without a gain
	current, draws := start, random.Source(seed)
	others := make([]int32, len(m.Round.Capacity)+len(m.Round.CapSeats()))
	for index := range others {
		others[index] = int32(len(start) + index)
	}
	for ahead, failures, spent := 0, 0, int64(0); ; ahead = (len(others) + failures%2) / 2 {
		t := m.read(current)
		draws.Shuffle(others)
		t.loosenAll(others[:ahead])
		for applicant := range int32(len(start)) {
			t.loosen(applicant)
		}
		t.loosenAll(others[ahead:])

		problem := t.problem()
		problem.Shuffle, problem.Cost = draws.Shuffle, func(pair int32) int32 { return costs[pair] }
		next, work, err := problem.Solve(ctx)
		if err != nil {
			return nil, err
		}
		if failures++; next.IsBetter(current, costs) {
			failures = 0
		}
		current, spent = next, spent+m.effortOfAStep(work)
		if failures == patience || spent >= effort || current.Sum(costs) <= least {
			return current, nil
		}
	}
}
