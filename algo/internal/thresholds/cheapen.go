package thresholds

import (
	"context"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
)

// Cheapen returns a stable matching that places more than start, or as many at no greater cost. costs is by pair. It
// takes at least one step, and stops when the cost is as low as least, the effort is spent, or steps no longer gain.
//
// Each step takes a random one of the best assignments within the thresholds. The first step loosens the applicants'
// thresholds before all others, which leaves the programs' cutoffs where they are. Later steps first loosen a random
// half of the programs and caps, which moves the cutoffs.
func (m *Market) Cheapen(
	ctx context.Context, start market.Matching, costs []int32, least, effort int64, seed uint64,
) (market.Matching, error) {
	const patience = 20 // the number of steps in a row without a gain after which to stop
	current, draws := start, random.Source(seed)
	programsAndCaps := make([]int32, len(m.Round.Capacity)+len(m.Round.CapSeats()))
	for index := range programsAndCaps {
		programsAndCaps[index] = int32(len(start) + index)
	}
	for ahead, failures, spent := 0, 0, int64(0); ; ahead = (len(programsAndCaps) + failures%2) / 2 {
		t := m.read(current)
		draws.Shuffle(programsAndCaps)
		t.loosenAll(programsAndCaps[:ahead])
		for applicant := range int32(len(start)) {
			t.loosen(applicant)
		}
		t.loosenAll(programsAndCaps[ahead:])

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
