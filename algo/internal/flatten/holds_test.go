package flatten_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

var methods = algo.Methods()

func checkHeld(round *algo.Round, held, matching algo.Matching) error {
	return check.Result(round, algo.Options{Held: held}, &algo.Result{Matching: matching})
}

func TestEveryMethodKeepsPromisesAndItsGuarantee(t *testing.T) {
	aboveCapacity, moved := 0, 0
	bruteforce.ForSmallRounds(t, 10_000, func(seed uint64, round *algo.Round) {
		held := bruteforce.RandomHolds(round, seed)
		stable, best := bruteforce.KeepingPromises(round, held), 0
		for _, matching := range stable {
			best = max(best, matching.Placed())
			require.NoError(t, checkHeld(round, held, matching))
		}
		drawn := bruteforce.Solve(t, round, algo.Options{Method: algo.Lottery, Held: held}).Matching
		for _, method := range methods {
			result := bruteforce.Solve(t, round, algo.Options{Method: method, Held: held, Proposals: int(seed / 2 % 3)})
			require.Contains(t, stable, result.Matching, method)
			require.GreaterOrEqual(t, result.UpperBound, best, method)
			share := result.Guarantee
			require.GreaterOrEqual(t, result.Matching.Placed()*share.Denominator, best*share.Numerator, method)
			require.Equal(t, drawn.Placed(), result.LotteryPlaced)
		}
		if slices.Min(bruteforce.Inner(round).EmptySeats(market.Matching(drawn))) < 0 {
			aboveCapacity++
		}
		for applicant, pair := range held {
			moved += market.OneIf(pair != algo.None && pair != drawn[applicant])
		}
	})
	require.Greater(t, aboveCapacity, size.Of(50, 500))
	require.Greater(t, moved, size.Of(50, 500))
}

func TestTheCheckerPassesOnlyWhatBruteForceDoes(t *testing.T) {
	bruteforce.ForSmallRounds(t, 5000, func(seed uint64, round *algo.Round) {
		held := bruteforce.RandomHolds(round, seed)
		stable := bruteforce.KeepingPromises(round, held)
		for applicant := range held {
			for pair := round.First[applicant] - 1; pair < round.First[applicant+1]; pair++ {
				changed := slices.Clone(stable[0])
				if changed[applicant] = pair; pair < round.First[applicant] {
					changed[applicant] = algo.None
				}
				isStable := slices.ContainsFunc(stable, func(m algo.Matching) bool { return slices.Equal(m, changed) })
				require.Equal(t, isStable, checkHeld(round, held, changed) == nil, changed)
			}
		}
	})
}

func TestTheHistoryIsInTheRoundsOwnPairs(t *testing.T) {
	bruteforce.ForSmallRounds(t, 2000, func(seed uint64, round *algo.Round) {
		result := bruteforce.Solve(t, round, algo.Options{Held: bruteforce.RandomHolds(round, seed), Trace: 1 << 20})
		kept := make([]uint16, len(round.Pairs))
		for _, event := range result.History.Events {
			switch event.Kind {
			case algo.Propose:
				kept[event.Pair]++
			case algo.Reject:
				kept[event.Pair]--
			case algo.Bounce, algo.Forward:
				kept[event.Pair]--
				kept[event.To]++
			}
		}
		require.Equal(t, kept, result.History.Held)
		for _, rejection := range result.History.Rejections {
			require.Equal(t, result.History.Events[rejection.Step-1].Pair, rejection.Pair)
		}
		for _, pair := range result.Matching {
			require.True(t, pair == algo.None || kept[pair] > 0)
		}
	})
}

func TestNoHolderChangesNothing(t *testing.T) {
	t.Parallel()
	round := testround.Score.Generate(300, 1).Indexed()
	for _, method := range methods {
		options := algo.Options{Method: method, Effort: 1e7}
		plain := bruteforce.Solve(t, round, options)
		options.Held = market.AllNone(round.Applicants())
		require.Equal(t, plain, bruteforce.Solve(t, round, options))
	}
}
