package algo_test

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/internal/testkit/testround"
)

// Program 0 is indifferent between two applicants. A lottery gives its seat to the luckier one, who also has a second
// choice, and leaves the other unplaced. The default method places both.
func ExampleSolve() {
	round := &algo.Round{
		Capacity: []int32{1, 1},
		First:    []int32{0, 2, 3},
		Pairs: []algo.Pair{
			{Applicant: 0, Program: 0, ApplicantRank: 1, ProgramRank: 1},
			{Applicant: 0, Program: 1, ApplicantRank: 2, ProgramRank: 1},
			{Applicant: 1, Program: 0, ApplicantRank: 1, ProgramRank: 1},
		},
	}
	result, err := algo.Solve(context.Background(), round, algo.Options{})
	if err != nil {
		panic(err)
	}
	for applicant, pair := range result.Matching {
		fmt.Println("applicant", applicant, "goes to program", round.Pairs[pair].Program)
	}
	fmt.Println("a lottery places", result.LotteryPlaced)
	// Output:
	// applicant 0 goes to program 1
	// applicant 1 goes to program 0
	// a lottery places 1
}

var methods = algo.Methods()

// The program's one seat was promised to applicant 0, so the latecomer whom it ranks better must wait.
func ExampleSolve_held() {
	round := &algo.Round{
		Capacity: []int32{1},
		First:    []int32{0, 1, 2},
		Pairs: []algo.Pair{
			{Applicant: 0, Program: 0, ApplicantRank: 1, ProgramRank: 2},
			{Applicant: 1, Program: 0, ApplicantRank: 1, ProgramRank: 1},
		},
	}
	options := algo.Options{Method: algo.Waitlist, Held: algo.Matching{0, algo.None}}
	result, err := algo.Solve(context.Background(), round, options)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Matching)
	// Output: [0 -1]
}

func TestEveryMethodIsStableAndKeepsItsGuarantee(t *testing.T) {
	bruteforce.ForSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		best := bruteforce.Optimum(round)
		for _, options := range []algo.Options{{}, {Proposals: 1 + int(seed/2%5)}, {Method: algo.Lottery}} {
			result := bruteforce.Solve(t, round, options)
			require.GreaterOrEqual(t, result.Matching.Placed()*result.Guarantee.Denominator,
				best*result.Guarantee.Numerator)
			require.GreaterOrEqual(t, result.UpperBound, best)
		}
	})
}

func TestGuarantee(t *testing.T) {
	t.Parallel()
	const tied = "a: X; b: X; c: X; X: (a b c)"
	for _, test := range []struct {
		round   string
		options algo.Options
		want    algo.Ratio
	}{
		{"a: X; b: X; X[2]: a b", algo.Options{Method: algo.Lottery}, algo.Ratio{Numerator: 1, Denominator: 1}},
		{"a: X; b: Y; X: (a b); Y: b", algo.Options{}, algo.Ratio{Numerator: 1, Denominator: 1}},
		{tied, algo.Options{}, algo.Ratio{Numerator: 5, Denominator: 7}},
		{tied, algo.Options{Proposals: 2}, algo.Ratio{Numerator: 2, Denominator: 3}},
		{tied + "; Y[2]:", algo.Options{Method: algo.Largest}, algo.Ratio{Numerator: 2, Denominator: 3}},
		{tied, algo.Options{Method: algo.Lottery}, algo.Ratio{Numerator: 1, Denominator: 2}},
	} {
		result := bruteforce.Solve(t, testround.Parse(test.round).Indexed(), test.options)
		require.Equal(t, test.want, result.Guarantee, test)
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(*algo.Round, *algo.Options){
		"program 1 has capacity -1":       func(r *algo.Round, _ *algo.Options) { r.Capacity[1] = -1 },
		"pair 0 names program 9":          func(r *algo.Round, _ *algo.Options) { r.Pairs[0].Program = 9 },
		"pair 0 names applicant 1":        func(r *algo.Round, _ *algo.Options) { r.Pairs[0].Applicant = 1 },
		"pair 1 repeats":                  func(r *algo.Round, _ *algo.Options) { r.Pairs[1].Program = 0 },
		"pair 1 is out of order":          func(r *algo.Round, _ *algo.Options) { r.Pairs[0].ApplicantRank = 7 },
		"pair 2 has ranks 1 and -3":       func(r *algo.Round, _ *algo.Options) { r.Pairs[2].ProgramRank = -3 },
		"must be the number of pairs, 3":  func(r *algo.Round, _ *algo.Options) { r.First[2] = 4 },
		"must start at 0":                 func(r *algo.Round, _ *algo.Options) { r.First[0] = 1 },
		`unknown method "boston"`:         func(_ *algo.Round, o *algo.Options) { o.Method = "boston" },
		"Proposals is 5000; use 1 to 409": func(_ *algo.Round, o *algo.Options) { o.Proposals = 5000 },
		"Held covers 1 of 2":              func(_ *algo.Round, o *algo.Options) { o.Held = algo.Matching{0} },
		"Held[1] is 0":                    func(_ *algo.Round, o *algo.Options) { o.Held = algo.Matching{0, 0} },
		"Effort is -1":                    func(_ *algo.Round, o *algo.Options) { o.Effort = -1 },
	} {
		round, options := testround.Parse("a: X Y; b: X; X: (a b); Y: a").Indexed(), algo.Options{}
		spoil(round, &options)
		_, err := algo.Solve(t.Context(), round, options)
		require.ErrorContains(t, err, want)
	}
}

func TestEmptyRoundsAndHugeCapacities(t *testing.T) {
	t.Parallel()
	for _, method := range methods {
		require.Empty(t, bruteforce.Solve(t, &algo.Round{}, algo.Options{Method: method}).Matching)
		noPairs := testround.Parse("a: X; X:").Indexed()
		require.Zero(t, bruteforce.Solve(t, noPairs, algo.Options{Method: method}).Matching.Placed())
		huge := testround.Parse("a: X; b: X; X[2147483647]: (a b)").Indexed()
		require.Equal(t, 2, bruteforce.Solve(t, huge, algo.Options{Method: method, Proposals: 4095}).Matching.Placed())
	}
}

func TestTracingHasALimitAndChangesNothing(t *testing.T) {
	t.Parallel()
	round := testround.Pairs.Generate(200, 1).Indexed()
	for _, method := range []algo.Method{algo.TwoStage, algo.Lottery} {
		traced := bruteforce.Solve(t, round, algo.Options{Method: method, Trace: 1 << 20})
		bruteforce.Solve(t, round, algo.Options{Method: method, Trace: len(traced.History.Events)})
		_, err := algo.Solve(t.Context(), round, algo.Options{Method: method, Trace: len(traced.History.Events) - 1})
		require.ErrorIs(t, err, algo.ErrTraceLimit)
		traced.History.Events = nil
		require.Equal(t, bruteforce.Solve(t, round, algo.Options{Method: method}), traced)
	}
}

// expiring is a context that ends after a number of calls of Err, so that a test can cancel at any point without a
// clock.
type expiring struct {
	context.Context
	looks *atomic.Int64
}

func (e expiring) Err() error {
	if e.looks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestSolveCanBeCancelledAtAnyPoint(t *testing.T) {
	t.Parallel()
	round := testround.Score.Generate(400, 3).Indexed()
	ctx := expiring{t.Context(), new(atomic.Int64)}
	for looks := int64(0); ; looks += 1 + looks/8 {
		ctx.looks.Store(looks)
		_, err := algo.Solve(ctx, round, algo.Options{Method: algo.BestChoices, Effort: 2e7})
		if ctx.looks.Load() >= 0 {
			require.NoError(t, err)
			require.Greater(t, looks, int64(100))
			return
		}
		require.ErrorIs(t, err, context.Canceled)
	}
}
