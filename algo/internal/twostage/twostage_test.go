package twostage_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/twostage"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

func TestStage1FollowsThePaperAndPreservesTheInvariant(t *testing.T) {
	seen := map[algo.EventKind]int{}
	bruteforce.ForSmallRounds(t, 10_000, func(seed uint64, round *algo.Round) {
		result := bruteforce.Solve(t, round, algo.Options{Proposals: int(seed / 2 % 6), Trace: 1 << 20})
		require.False(t, brokenInvariant(round, result.Proposals, result.History.Events))
		require.NoError(t, newReferee(round, result.Proposals).judge(result.History))
		for _, event := range result.History.Events {
			seen[event.Kind]++
		}
	})
	require.Len(t, seen, 5, "the rounds must exercise every kind of event")
}

// runInRandomOrder makes the paper's arbitrary choice of the next proposal at random.
func runInRandomOrder(
	t *testing.T, round *algo.Round, proposals int, rule *twostage.ForwardRule, seed uint64,
) (algo.Matching, algo.History) {
	stepper, random := twostage.NewStepper(bruteforce.Inner(round), proposals), rand.New(rand.NewPCG(seed, 0))
	stepper.Rule = rule
	for moves := stepper.Moves(); len(moves) > 0; moves = stepper.Moves() {
		stepper.Propose(moves[random.IntN(len(moves))])
	}
	matching, history, err := stepper.Finish(t.Context())
	require.NoError(t, err)
	return algo.Matching(matching), algo.History(history)
}

func TestAnyOrderOfProposalsIsSound(t *testing.T) {
	bruteforce.ForSmallRounds(t, 10_000, func(seed uint64, round *algo.Round) {
		proposals := 1 + int(seed/2%4)
		matching, history := runInRandomOrder(t, round, proposals, nil, seed)
		require.False(t, brokenInvariant(round, proposals, history.Events))
		require.NoError(t, newReferee(round, proposals).judge(history))
		require.NoError(t, check.Stable(round, matching))
	})
}

func TestBothCorrectionsAreNeeded(t *testing.T) {
	t.Parallel()
	round := testround.Parse(`a: (W Z); b: (W Z) (X Y); c: (Y Z); d: Z (W X); e: (W Y Z);
		W: (a b e) d; X: b d; Y: (b c e); Z: (c e) d (a b)`).Indexed()
	violations := func(rule *twostage.ForwardRule) (broken int) {
		for seed := range uint64(2000) {
			if _, history := runInRandomOrder(t, round, 3, rule, seed); brokenInvariant(round, 3, history.Events) {
				broken++
			}
		}
		return broken
	}
	require.Zero(t, violations(nil), "the solver's own forward step")
	require.Zero(t, violations(&twostage.ForwardRule{CountArriving: true, BasicOnly: true}))
	require.Positive(t, violations(&twostage.ForwardRule{BasicOnly: true}), "without counting the arriving proposal")
	require.Positive(t, violations(&twostage.ForwardRule{CountArriving: true}), "forwarding promoted applicants too")
}

// tightExample is the paper's Figure 1. Its α, β and γ are x, y and z here.
func tightExample(size int) testround.Round {
	all := func(prefix string) string {
		var names []string
		for i := 1; i < size; i++ {
			names = append(names, fmt.Sprint(prefix, i))
		}
		return strings.Join(names, " ")
	}
	lists := []string{"a0: (B0 " + all("Z") + ")", "B0: (a0 " + all("y") + ")"}
	for _, pattern := range []string{
		"x#: (X# " + all("Z") + ")", "y#: (B0 " + all("X") + ") Y#", "z#: Z#",
		"X#: x# " + all("y"), "Y#: y#", "Z#: (a0 " + all("x") + ") z#",
	} {
		for i := 1; i < size; i++ {
			lists = append(lists, strings.ReplaceAll(pattern, "#", fmt.Sprint(i)))
		}
	}
	return testround.Parse(strings.Join(lists, ";"))
}

func TestTightExample(t *testing.T) {
	t.Parallel()
	for size := 2; size <= 6; size++ {
		example := tightExample(size)
		for seed := range uint64(20) {
			round := example.Shuffled(seed).Indexed()
			result := bruteforce.Solve(t, round, algo.Options{})
			require.Equal(t, algo.Ratio{Numerator: 2*size - 1, Denominator: 3*size - 2}, result.Guarantee)
			require.GreaterOrEqual(t, result.Matching.Placed(), 2*size-1)
			// A stable matching of everyone is the optimum.
			require.Equal(t, 3*size-2, round.Applicants())
			largest := bruteforce.Solve(t, round, algo.Options{Method: algo.Largest, Seed: seed})
			require.Equal(t, 3*size-2, largest.Matching.Placed())
		}

		// This is the paper's order of proposals: one to each first choice, and then those of the z applicants, which
		// are all rejected.
		round := example.Indexed()
		stepper := twostage.NewStepper(bruteforce.Inner(round), size)
		for index, pair := range round.Pairs {
			if pair.ApplicantRank == 1 && example.Applicants[pair.Applicant][0] != 'z' {
				stepper.Propose(int32(index))
			}
		}
		for moves := stepper.Moves(); len(moves) > 0; moves = stepper.Moves() {
			stepper.Propose(moves[0])
		}
		matching, history, err := stepper.Finish(t.Context())
		require.NoError(t, err)
		require.NoError(t, newReferee(round, size).judge(algo.History(history)))
		require.NoError(t, check.Stable(round, algo.Matching(matching)))
		require.Equal(t, 2*size-1, matching.Placed())
	}
}

func TestTheUnplacedWereRejectedEverywhereAtTheLastPromotion(t *testing.T) {
	bruteforce.ForSmallRounds(t, 5000, func(_ uint64, round *algo.Round) {
		result := bruteforce.Solve(t, round, algo.Options{})
		final := map[int32]bool{}
		for _, rejection := range result.History.Rejections {
			final[rejection.Pair] = rejection.Promotion == 2
		}
		for index, pair := range round.Pairs {
			if result.Matching[pair.Applicant] == algo.None {
				require.Equal(t, round.Capacity[pair.Program] > 0, final[int32(index)])
			}
		}
	})
}

func TestWorkStaysLinearOnExtremeRounds(t *testing.T) {
	t.Parallel()
	const proposals = 4
	pairs := size.Of(20_000, 100_000)
	for _, extreme := range testround.Extremes() {
		for _, round := range []*algo.Round{
			extreme.Generate(pairs).Indexed(), extreme.Generate(pairs).Shuffled(1).Indexed(),
		} {
			events, scanned, err := twostage.Operations(t.Context(), bruteforce.Inner(round), proposals)
			require.NoError(t, err)
			require.Less(t, events, int64(4*proposals*pairs), extreme.Name)
			require.Less(t, scanned, int64(40*pairs), extreme.Name)
			bruteforce.Solve(t, round, algo.Options{Proposals: proposals})
		}
	}
}
