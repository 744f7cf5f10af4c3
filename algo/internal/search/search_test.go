package search_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/search"
	"example.com/matchday/internal/testkit/testround"
)

func TestAnyCutoffsStabilizeWithoutLoss(t *testing.T) {
	bruteforce.ForSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		admitted, stable, err := search.StabilizeRandomCutoffs(t.Context(), bruteforce.Inner(round), seed)
		require.NoError(t, err)
		require.NoError(t, check.Stable(round, algo.Matching(stable)))
		require.GreaterOrEqual(t, stable.Placed(), admitted)
	})
}

func TestTheResultDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	round := testround.Score.Generate(1500, 1).Indexed()
	var results []*algo.Result
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		results = append(results, bruteforce.Solve(t, round, algo.Options{Method: algo.Largest, Effort: 1e8, Seed: 5}))
		require.Equal(t, results[0], results[len(results)-1])
	}
	require.Greater(t, results[0].Matching.Placed(), results[0].AfterTwoStage.Placed())
}

func TestTheSearchReportsProgressAndStopsAtItsEffortOrTheBound(t *testing.T) {
	t.Parallel()
	run := func(round testround.Round, effort int64) (last algo.Progress) {
		options := algo.Options{Method: algo.Largest, Effort: effort, Proposals: 1}
		options.Progress = func(now algo.Progress) {
			require.GreaterOrEqual(t, now.Spent, last.Spent)
			require.GreaterOrEqual(t, now.Placed, last.Placed)
			last = now
		}
		bruteforce.Solve(t, round.Indexed(), options)
		return last
	}
	require.Equal(t, int64(1e7), run(testround.Score.Generate(1500, 1), 1e7).Spent)

	easy := run(testround.Pairs.Generate(200, 1), 1e10)
	require.Equal(t, easy.UpperBound, easy.Placed)
	require.Positive(t, easy.Spent)
	require.Less(t, easy.Spent, easy.Effort/10)
}
