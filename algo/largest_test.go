package algo_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/testround"
)

func TestTheReductionKeepsEveryStableMatching(t *testing.T) {
	forSmallRounds(t, 10_000, func(_ uint64, round *algo.Round) {
		open, settled := algo.KernelPairs(round)
		var outside [][]int32
		for _, matching := range stableMatchings(round) {
			outside = append(outside, slices.DeleteFunc(matching, func(pair int32) bool { return pair == algo.None || slices.Contains(open, pair) }))
			require.Len(t, outside[0], settled)
			require.Equal(t, outside[0], outside[len(outside)-1])
		}
	})
}

func TestTheRelaxationNeverFallsBelowTheOptimum(t *testing.T) {
	tightened := 0
	forSmallRounds(t, 10_000, func(_ uint64, round *algo.Round) {
		assignment, err := algo.RelaxedBound(t.Context(), round, 0)
		require.NoError(t, err)
		relaxed, err := algo.RelaxedBound(t.Context(), round, 150)
		require.NoError(t, err)
		require.GreaterOrEqual(t, relaxed, optimum(round))
		tightened += assignment - relaxed
	})
	require.Positive(t, tightened, "the relaxation must sometimes beat the assignment")
}

func TestAnyCutoffsStabilizeWithoutLoss(t *testing.T) {
	forSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		admitted, stable, err := algo.StabilizeRandomCutoffs(t.Context(), round, seed)
		require.NoError(t, err)
		require.NoError(t, check.Stable(round, stable))
		require.GreaterOrEqual(t, stable.Placed(), admitted)
	})
}

// compareRanks counts the applicants who are better and worse off in one matching than in another.
func compareRanks(round *algo.Round, matching, other algo.Matching) (better, worse int) {
	for applicant := range matching {
		switch difference := ownRank(round, matching, applicant) - ownRank(round, other, applicant); {
		case difference < 0:
			better++
		case difference > 0:
			worse++
		}
	}
	return better, worse
}

func TestLargestFindsTheOptimumAndLeavesNoFreeGain(t *testing.T) {
	const rounds = 20_000
	missed, searched, improved := 0, 0, 0
	forSmallRounds(t, rounds, func(seed uint64, round *algo.Round) {
		// One proposal each leaves the search the most to do.
		result := solve(t, round, algo.Options{Method: algo.Largest, Seed: seed, Proposals: int(seed / 2 % 2)})
		require.NoError(t, check.Stable(round, result.AfterSearch))
		if result.AfterSearch.Placed() > result.AfterTwoStage.Placed() {
			searched++
		} else {
			require.Equal(t, result.AfterTwoStage, result.AfterSearch)
		}
		better, worse := compareRanks(round, result.Matching, result.AfterSearch)
		require.Zero(t, worse)
		improved += min(better, 1)

		best := 0
		for _, other := range stableMatchings(round) {
			best = max(best, other.Placed())
			better, worse := compareRanks(round, other, result.Matching)
			require.False(t, better > 0 && worse == 0, "%v is a free gain over %v", other, result.Matching)
		}
		require.GreaterOrEqual(t, result.UpperBound, best)
		missed += min(best-result.Matching.Placed(), 1)
	})
	t.Logf("of %d rounds: the search gained on %d, improvements on %d, the optimum was missed on %d", rounds, searched, improved, missed)
	require.LessOrEqual(t, missed, searched/100)
	require.Positive(t, searched)
	require.Positive(t, improved)
}

func TestTheResultDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	round := testround.Score.Generate(1500, 1).Indexed()
	var results []*algo.Result
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		results = append(results, solve(t, round, algo.Options{Method: algo.Largest, Effort: 1e8, Seed: 5}))
		require.Equal(t, results[0], results[len(results)-1])
	}
	require.Greater(t, results[0].Matching.Placed(), results[0].AfterTwoStage.Placed())
}

func TestTheSearchReportsProgressAndStopsAtItsEffortOrTheBound(t *testing.T) {
	t.Parallel()
	run := func(round testround.Round, effort int64) (last algo.Progress) {
		solve(t, round.Indexed(), algo.Options{Method: algo.Largest, Effort: effort, Proposals: 1, Progress: func(now algo.Progress) {
			require.GreaterOrEqual(t, now.Spent, last.Spent)
			require.GreaterOrEqual(t, now.Placed, last.Placed)
			last = now
		}})
		return last
	}
	require.Equal(t, int64(1e7), run(testround.Score.Generate(1500, 1), 1e7).Spent)

	easy := run(testround.Pairs.Generate(200, 1), 1e10)
	require.Equal(t, easy.UpperBound, easy.Placed)
	require.Positive(t, easy.Spent)
	require.Less(t, easy.Spent, easy.Effort/10)
}
