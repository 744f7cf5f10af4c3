package search

import (
	"context"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
)

// StabilizeRandomCutoffs draws random cutoffs. It returns the size of the largest assignment that they admit, and the
// matching that stabilize makes of that assignment.
func StabilizeRandomCutoffs(ctx context.Context, round *market.Round, seed uint64) (int, market.Matching, error) {
	g, draws := cutoffs.NewGraph(round), random.Source(seed)
	cutoff := make([]int32, len(round.Capacity))
	for program := range cutoff {
		cutoff[program] = g.FirstClass[program] + draws.Below(g.FirstClass[program+1]-g.FirstClass[program])
	}
	admitted, _, err := fillCutoffs(ctx, g, cutoff, nil)
	if err != nil {
		return 0, nil, err
	}
	stable, err := stabilize(ctx, g, admitted.matching)
	return admitted.placed, stable, err
}
