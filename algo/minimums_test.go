package algo_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

func randomMinimums(round *algo.Round, seed uint64) (minimums []algo.Minimum) {
	random := rand.New(rand.NewPCG(seed, 10))
	for _, capacity := range round.Capacity {
		minimums = append(minimums, algo.Minimum{Intake: random.Int32N(capacity + 2), Applications: random.Int32N(2)})
	}
	return minimums
}

// closeByHand applies the documented rule for closures, calling Solve without minimums. It returns the round that is
// left, the closures and the last matching.
func closeByHand(t *testing.T, round algo.Round, options algo.Options) (*algo.Round, []algo.Closure, algo.Matching) {
	var closures []algo.Closure
	minimums := options.Minimums
	options.Minimums, round.Capacity = nil, slices.Clone(round.Capacity)
	for {
		matching := bruteforce.Solve(t, &round, options).Matching
		var short []algo.Closure
		for program := range int32(len(minimums)) {
			isHere := func(pair int32) bool { return pair != algo.None && round.Pairs[pair].Program == program }
			placed := int32(len(matching) - len(slices.DeleteFunc(slices.Clone(matching), isHere)))
			if placed > 0 && placed < minimums[program].Intake && !slices.ContainsFunc(options.Held, isHere) {
				short = append(short, algo.Closure{Program: program, Placed: placed})
			}
		}
		if short == nil {
			return &round, closures, matching
		}
		share := func(c algo.Closure) float64 { return float64(c.Placed) / float64(minimums[c.Program].Intake) }
		first := slices.MinFunc(short, func(a, b algo.Closure) int {
			return cmp.Or(cmp.Compare(share(a), share(b)),
				cmp.Compare(minimums[a.Program].Applications, minimums[b.Program].Applications))
		})
		closures, round.Capacity[first.Program] = append(closures, first), 0
	}
}

func TestClosuresFollowThePublishedRuleAndTheSearchKeepsTheMinimums(t *testing.T) {
	closed, searched := 0, 0
	bruteforce.ForSmallRounds(t, 6000, func(seed uint64, round *algo.Round) {
		options := algo.Options{Minimums: randomMinimums(round, seed), Proposals: 1, Seed: seed}
		caps, held := &algo.Caps{Of: slices.Repeat([]int32{algo.None}, len(round.Capacity))}, nobodyHolds(round)
		if seed/2%2 == 0 {
			caps = bruteforce.RandomCaps(round, seed)
			options.Caps = caps
		}
		if seed/4%4 == 0 {
			held = bruteforce.RandomHolds(round, seed)
			options.Held = held
		}
		drawn := 0
		for _, method := range []algo.Method{algo.Lottery, algo.Waitlist, algo.TwoStage, algo.Largest} {
			options.Method = method
			if method == algo.Largest { // its closures are decided before the search
				options.Method = algo.TwoStage
			}
			left, closures, matching := closeByHand(t, *round, options)
			options.Method = method
			result := bruteforce.Solve(t, round, options)
			require.Equal(t, closures, result.Closures, method)
			if closed += len(closures); method == algo.Largest {
				require.Equal(t, matching, result.AfterTwoStage)
				searched += min(result.Matching.Placed()-matching.Placed(), 1)
			} else {
				require.Equal(t, matching, result.Matching, method)
			}
			stable := bruteforce.UnderCaps(left, caps, held)
			require.Contains(t, stable, result.Matching)
			require.GreaterOrEqual(t, result.UpperBound, mostPlaced(stable))
			require.GreaterOrEqual(t, result.Matching.Placed()*result.Guarantee.Denominator,
				mostPlaced(stable)*result.Guarantee.Numerator)
			if method == algo.Lottery {
				drawn = matching.Placed()
			}
			require.Equal(t, drawn, result.LotteryPlaced)
		}
	})
	require.Positive(t, closed)
	require.Positive(t, searched)
}

func TestMinimumsApplyWithReserves(t *testing.T) {
	t.Parallel()
	for seed := range size.Of[uint64](10, 200) {
		round, random := testround.Score.Generate(100, seed).Indexed(), rand.New(rand.NewPCG(seed, 0))
		options := algo.Options{Reserves: &algo.Reserves{}, Effort: 3_000_000, Proposals: 1}
		for program := range round.Capacity {
			round.Capacity[program] += random.Int32N(3)
			reserves := []algo.Reserve{{Seats: 2, OnTop: program%2 == 0}}
			options.Reserves.ByProgram = append(options.Reserves.ByProgram, reserves)
		}
		for range round.Pairs {
			options.Reserves.Members = append(options.Reserves.Members, random.Uint32N(2))
		}
		options.Minimums = randomMinimums(round, seed)
		for _, options.Method = range algo.Methods() {
			bruteforce.Solve(t, round, options)
		}
	}
}

func TestTheCheckerFindsEachWayToBreakAMinimum(t *testing.T) {
	t.Parallel()
	round := testround.Parse("a: X Y; b: Y X; c: Y X; X[3]: a b c; Y[3]: a b c").Indexed()
	options := algo.Options{Minimums: []algo.Minimum{{Intake: 2}, {}}}
	atY, closure := algo.Matching{1, 2, 4}, []algo.Closure{{Program: 0, Placed: 1}}
	result := bruteforce.Solve(t, round, options)
	require.Equal(t, atY, result.Matching)
	require.Equal(t, closure, result.Closures)
	for _, test := range []struct {
		algo.Result
		want error
	}{
		{algo.Result{Matching: algo.Matching{0, 2, 4}}, check.ErrBelowMinimum},
		{algo.Result{Matching: atY}, check.ErrBlockingPair},
		{algo.Result{Matching: algo.Matching{0, 2, 4}, Closures: closure}, check.ErrWrongClosure},
		{algo.Result{Matching: atY, Closures: []algo.Closure{{Program: 0, Placed: 2}}}, check.ErrWrongClosure},
		{algo.Result{Matching: algo.Matching{0, 3, 5}, Closures: []algo.Closure{{Program: 1, Placed: 1}}},
			check.ErrWrongClosure},
	} {
		require.ErrorIs(t, check.Result(round, options, &test.Result), test.want, test.Matching)
	}
	options.Held = algo.Matching{algo.None, 3, algo.None}
	require.ErrorIs(t, check.Result(round, options, result), check.ErrWrongClosure, "b holds a seat there")
}
