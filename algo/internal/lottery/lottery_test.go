package lottery_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
)

func TestTheLotteryIsTheApplicantsBestOutcomeOfItsDraw(t *testing.T) {
	bruteforce.ForSmallRounds(t, 5000, func(_ uint64, round *algo.Round) {
		result := bruteforce.Solve(t, round, algo.Options{Method: algo.Lottery})
		require.Equal(t, result.Matching.Placed(), bruteforce.Solve(t, round, algo.Options{}).LotteryPlaced)
		bruteforce.BreakTies(round)
		strict := bruteforce.StableMatchings(round)
		require.Contains(t, strict, result.Matching)
		for _, other := range strict {
			better, _ := bruteforce.CompareRanks(round, other, result.Matching)
			require.Zero(t, better)
		}
	})
}
