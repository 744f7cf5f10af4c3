package improve_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/improve"
	"example.com/matchday/algo/internal/market"
)

func TestStableMatchingsImproveUntilNoGainIsFree(t *testing.T) {
	improved := 0
	bruteforce.ForSmallRounds(t, 3000, func(_ uint64, round *algo.Round) {
		all, inner := bruteforce.StableMatchings(round), bruteforce.Inner(round)
		for _, start := range []algo.Matching{all[0], all[len(all)-1]} {
			end, err := improve.Run(t.Context(), inner, market.NewRankings(inner), market.Matching(start))
			require.NoError(t, err)
			require.Contains(t, all, algo.Matching(end))
			better, worse := bruteforce.CompareRanks(round, algo.Matching(end), start)
			require.Zero(t, worse)
			improved += better
			for _, other := range all {
				better, worse := bruteforce.CompareRanks(round, other, algo.Matching(end))
				require.False(t, better > 0 && worse == 0, "%v is a free gain over %v", other, end)
			}
		}
	})
	require.Positive(t, improved)
}
