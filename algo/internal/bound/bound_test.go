package bound_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
)

func TestTheReductionKeepsEveryStableMatching(t *testing.T) {
	bruteforce.ForSmallRounds(t, 10_000, func(_ uint64, round *algo.Round) {
		kernel := newCeiling(t, round).Kernel
		open, settled := kernel.Origin(), kernel.Settled
		var outside [][]int32
		for _, matching := range bruteforce.StableMatchings(round) {
			outside = append(outside, slices.DeleteFunc(matching, func(pair int32) bool {
				return pair == algo.None || slices.Contains(open, pair)
			}))
			require.Len(t, outside[0], settled)
			require.Equal(t, outside[0], outside[len(outside)-1])
		}
	})
}

func TestTheRelaxationNeverFallsBelowTheOptimum(t *testing.T) {
	tightened := 0
	bruteforce.ForSmallRounds(t, 10_000, func(_ uint64, round *algo.Round) {
		const iterations = 150
		ceiling := newCeiling(t, round)
		assignment, relaxation := ceiling.Bound(), ceiling.Relax(cutoffs.NewGraph(ceiling.Round))
		for iteration := range iterations {
			relaxation.Descend(iteration, iterations)
		}
		require.GreaterOrEqual(t, ceiling.Bound(), bruteforce.Optimum(round))
		tightened += assignment - ceiling.Bound()
	})
	require.Positive(t, tightened, "the relaxation must sometimes beat the assignment")
}

func newCeiling(t *testing.T, round *algo.Round) *bound.Ceiling {
	ceiling, err := bound.New(t.Context(), bruteforce.Inner(round), market.NewRankings(bruteforce.Inner(round)))
	require.NoError(t, err)
	return ceiling
}
