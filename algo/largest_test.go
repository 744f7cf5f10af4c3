package algo_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/bruteforce"
)

func TestLargestFindsTheOptimumAndLeavesNoFreeGain(t *testing.T) {
	rounds, missed, searched, improved := 0, 0, 0, 0
	bruteforce.ForSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		rounds++
		// One proposal each leaves the search the most to do.
		options := algo.Options{Method: algo.Largest, Seed: seed, Proposals: int(seed / 2 % 2)}
		result := bruteforce.Solve(t, round, options)
		require.NoError(t, check.Stable(round, result.AfterSearch))
		if result.AfterSearch.Placed() > result.AfterTwoStage.Placed() {
			searched++
		} else {
			require.Equal(t, result.AfterTwoStage, result.AfterSearch)
		}
		better, worse := bruteforce.CompareRanks(round, result.Matching, result.AfterSearch)
		require.Zero(t, worse)
		improved += min(better, 1)

		best := 0
		for _, other := range bruteforce.StableMatchings(round) {
			best = max(best, other.Placed())
			better, worse := bruteforce.CompareRanks(round, other, result.Matching)
			require.False(t, better > 0 && worse == 0, "%v is a free gain over %v", other, result.Matching)
		}
		require.GreaterOrEqual(t, result.UpperBound, best)
		missed += min(best-result.Matching.Placed(), 1)
	})
	t.Logf("of %d rounds: the search gained on %d, improvements on %d, the optimum was missed on %d",
		rounds, searched, improved, missed)
	require.LessOrEqual(t, missed, searched/100)
	require.Positive(t, searched)
	require.Positive(t, improved)
}
