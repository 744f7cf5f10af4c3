package flatten_test

import (
	"fmt"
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

func TestTheLotteryIsDeferredAcceptanceWithTheFourSteps(t *testing.T) {
	inReserves := 0
	bruteforce.ForSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		r := reserveAtRandom(round, seed, false)
		want, refusals := r.deferAcceptance()
		result := bruteforce.Solve(t, round, r.options(algo.Lottery))
		require.Equal(t, want, seatsOf(result))

		// Nobody proposes where no seat could be theirs.
		refusals = slices.DeleteFunc(refusals, func(pair int32) bool {
			return !slices.ContainsFunc(r.seatsFor(pair), func(s seat) bool {
				return r.seatsIn(r.program(s), s.reserve) > 0
			})
		})
		var rejected []int32
		for _, rejection := range result.History.Rejections {
			rejected = append(rejected, rejection.Pair)
		}
		require.ElementsMatch(t, refusals, rejected)
		inReserves += market.OneIf(slices.Max(result.Reserves) != algo.None)
	})
	require.Greater(t, inReserves, size.Of(2000, 10_000))
}

func TestEveryMethodKeepsTheRulesItsBoundAndItsGuarantee(t *testing.T) {
	guarantees := map[string]int{}
	bruteforce.ForSmallRounds(t, 8000, func(seed uint64, round *algo.Round) {
		r := reserveAtRandom(round, seed, seed%3 > 0)
		fair, best := r.everyFairResult(), 0
		for _, seats := range fair {
			best = max(best, resultOf(seats).Matching.Placed())
		}
		drawn := bruteforce.Solve(t, round, r.options(algo.Lottery)).Matching
		for _, method := range methods {
			options := r.options(method)
			options.Proposals = int(seed / 6 % 3)
			result := bruteforce.Solve(t, round, options)
			require.Contains(t, fair, seatsOf(result), method)
			require.GreaterOrEqual(t, result.UpperBound, best, method)
			share := result.Guarantee
			require.GreaterOrEqual(t, result.Matching.Placed()*share.Denominator, best*share.Numerator, method)
			require.Equal(t, drawn.Placed(), result.LotteryPlaced)
			guarantees[fmt.Sprint(share.Numerator, "/", share.Denominator)]++
			for _, seats := range fair {
				if other := resultOf(seats).Matching; other.Placed() >= result.Matching.Placed() {
					require.LessOrEqual(t, result.LeastChoiceSum, bruteforce.ChoiceSum(round, other), method)
				}
			}
		}
	})
	for _, share := range []string{"1/1", "2/3", "1/2"} {
		require.Greater(t, guarantees[share], 300, share)
	}
}

func TestReservesDoNotRaiseTheDefaultEffort(t *testing.T) {
	bruteforce.ForSmallRounds(t, 200, func(seed uint64, round *algo.Round) {
		without := bruteforce.Solve(t, round, algo.Options{Method: algo.Largest})
		with := bruteforce.Solve(t, round, reserveAtRandom(round, seed, false).options(algo.Largest))
		require.LessOrEqual(t, with.Effort, without.Effort)
	})
}

func TestTheCheckerPassesOnlyWhatKeepsTheRules(t *testing.T) {
	bruteforce.ForSmallRounds(t, 3000, func(seed uint64, round *algo.Round) {
		r := reserveAtRandom(round, seed, seed%3 > 0)
		fair := r.everyFairResult()
		for _, seats := range fair {
			require.NoError(t, check.Result(round, r.options(""), resultOf(seats)))
		}
		try := func(applicant int32, s seat) {
			changed := slices.Clone(fair[0])
			changed[applicant] = s
			isFair := slices.ContainsFunc(fair, func(seats []seat) bool { return slices.Equal(seats, changed) })
			require.Equal(t, isFair, check.Result(round, r.options(""), resultOf(changed)) == nil, changed)
		}
		for index, pair := range round.Pairs {
			try(pair.Applicant, noSeat)
			for reserve := algo.None; int(reserve) <= len(r.ByProgram[pair.Program]); reserve++ {
				try(pair.Applicant, seat{int32(index), reserve})
			}
		}
	})
}

func TestAWaitlistRunOnAnUnchangedRoundChangesNoSeat(t *testing.T) {
	bruteforce.ForSmallRounds(t, 5000, func(seed uint64, round *algo.Round) {
		for _, method := range methods {
			r := reserveAtRandom(round, seed, seed%3 > 0)
			first := bruteforce.Solve(t, round, r.options(method))
			r.held, r.Held = first.Matching, first.Reserves
			require.Equal(t, seatsOf(first), seatsOf(bruteforce.Solve(t, round, r.options(algo.Waitlist))), method)
		}
	})
}

func TestHoldersAboveAReserveTakeUpTheSeatThatWouldBeFilledLast(t *testing.T) {
	t.Parallel()
	// a and b hold X's one open seat. c is in the category of reserve 0, d in that of reserve 1, and e in neither.
	for _, test := range []struct {
		name     string
		reserves []algo.Reserve
		members  []uint32
		admitted int
	}{
		{"an empty one", []algo.Reserve{{Seats: 1, Exclusive: true}, {Seats: 1}}, []uint32{0, 0, 0, 0, 2}, 4},
		{"one that is left over", []algo.Reserve{{Seats: 1}, {Seats: 1, OnTop: true}}, []uint32{0, 0, 0, 0, 2}, 4},
		{"one on top", []algo.Reserve{{Seats: 1, OnTop: true}, {Seats: 1}}, []uint32{0, 0, 0, 1, 2}, 4},
		{"the later minimum", []algo.Reserve{{Seats: 1}, {Seats: 1}}, []uint32{0, 0, 0, 1, 2}, 3},
	} {
		round := testround.Parse("a: X; b: X; e: X; c: X; d: X; X[3]: a b e c d").Indexed()
		held := algo.Matching{0, 1, algo.None, algo.None, algo.None}
		want := slices.Clone(held)
		want[test.admitted] = int32(test.admitted)
		for _, method := range methods {
			reserves := &algo.Reserves{ByProgram: [][]algo.Reserve{test.reserves}, Members: test.members}
			result := bruteforce.Solve(t, round, algo.Options{Method: method, Held: held, Reserves: reserves})
			require.Equal(t, want, result.Matching, "%s, %s", test.name, method)
		}
	}
}

func TestMalformedReservesAreRefused(t *testing.T) {
	t.Parallel()
	round := testround.Parse("a: X; X[2]: a").Indexed()
	at := func(reserves ...algo.Reserve) [][]algo.Reserve { return [][]algo.Reserve{reserves} }
	one := []uint32{0}
	for want, reserves := range map[string]algo.Reserves{
		"covers 0 of 1 programs":        {Members: one},
		"covers 0 of 1 pairs":           {ByProgram: at()},
		"has 33 reserves":               {ByProgram: at(make([]algo.Reserve, 33)...), Members: one},
		"0 to the 1 that are left":      {ByProgram: at(algo.Reserve{Seats: 1}, algo.Reserve{Seats: 2}), Members: one},
		"has -1 seats":                  {ByProgram: at(algo.Reserve{Seats: -1}), Members: one},
		"covers 2 applicants, and":      {ByProgram: at(), Members: one, Held: []int32{0, 0}},
		"a reserve of the held program": {ByProgram: at(), Members: one, Held: []int32{0}},
	} {
		_, err := algo.Solve(t.Context(), round, algo.Options{Held: algo.Matching{0}, Reserves: &reserves})
		require.ErrorContains(t, err, want)
	}
}
