// Package bruteforce lists all stable matchings of a small round, for the tests to check every method against.
package bruteforce

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

// StableMatchings lists every stable matching of a small round.
func StableMatchings(round *algo.Round) []algo.Matching {
	return KeepingPromises(round, slices.Repeat(algo.Matching{algo.None}, round.Applicants()))
}

// KeepingPromises lists every matching that is stable when these seats are held.
func KeepingPromises(round *algo.Round, held algo.Matching) (found []algo.Matching) {
	eachMatching(round, held, func(matching algo.Matching, room []int32) {
		isUnstable := func(pair algo.Pair) bool { return breaksStability(round, held, matching, room, pair) }
		if !slices.ContainsFunc(round.Pairs, isUnstable) {
			found = append(found, slices.Clone(matching))
		}
	})
	return found
}

// eachMatching visits every matching that keeps the promises, and passes each program's number of empty seats.
func eachMatching(round *algo.Round, held algo.Matching, visit func(matching algo.Matching, room []int32)) {
	matching, room := make(algo.Matching, round.Applicants()), slices.Clone(round.Capacity)
	var place func(applicant int)
	place = func(applicant int) {
		if applicant == len(matching) {
			visit(matching, room)
			return
		}
		if held[applicant] == algo.None {
			matching[applicant] = algo.None
			place(applicant + 1)
		}
		for pair := round.First[applicant]; pair < round.First[applicant+1]; pair++ {
			program := round.Pairs[pair].Program
			isBetter := round.Pairs[pair].ApplicantRank < ownRank(round, held, applicant)
			if pair == held[applicant] || isBetter && room[program] > 0 {
				room[program]--
				matching[applicant] = pair
				place(applicant + 1)
				room[program]++
			}
		}
	}
	place(0)
}

// breaksStability reports whether a pair blocks, or its program has a newcomer above its capacity.
func breaksStability(round *algo.Round, held, matching algo.Matching, room []int32, pair algo.Pair) bool {
	wanted := pair.ApplicantRank < ownRank(round, matching, int(pair.Applicant))
	for applicant, rival := range matching {
		isNewcomer := rival != held[applicant] && round.Pairs[rival].Program == pair.Program
		if isNewcomer && (room[pair.Program] < 0 || wanted && round.Pairs[rival].ProgramRank > pair.ProgramRank) {
			return true
		}
	}
	return wanted && room[pair.Program] > 0
}

// RandomHolds has about half of the applicants hold one of their pairs, whatever the capacities.
func RandomHolds(round *algo.Round, seed uint64) algo.Matching {
	random, held := rand.New(rand.NewPCG(seed, 3)), make(algo.Matching, round.Applicants())
	for applicant := range held {
		held[applicant] = algo.None
		if pairs := round.First[applicant+1] - round.First[applicant]; pairs > 0 && random.IntN(2) == 0 {
			held[applicant] = round.First[applicant] + random.Int32N(pairs)
		}
	}
	return held
}

func ownRank(round *algo.Round, matching algo.Matching, applicant int) int32 {
	if matching[applicant] == algo.None {
		return 1 << 30
	}
	return round.Pairs[matching[applicant]].ApplicantRank
}

// Optimum is the size of the largest stable matching.
func Optimum(round *algo.Round) int {
	best := 0
	for _, matching := range StableMatchings(round) {
		best = max(best, matching.Placed())
	}
	return best
}

// ForSmallRounds checks a property on seeded rounds, half of which have capacities above 1. A full test run checks
// count rounds, and an everyday run a fifth as many.
func ForSmallRounds(t *testing.T, count uint64, property func(seed uint64, round *algo.Round)) {
	t.Parallel()
	var seed uint64
	defer func() {
		if t.Failed() {
			t.Logf("failed on seed %d", seed)
		}
	}()
	for ; seed < size.Of(count/5, count); seed++ {
		property(seed, testround.Small(seed, 1+2*int(seed%2)).Indexed())
	}
}

// Solve returns a result that the checker has passed.
func Solve(t testing.TB, round *algo.Round, options algo.Options) *algo.Result {
	t.Helper()
	result, err := algo.Solve(t.Context(), round, options)
	require.NoError(t, err)
	require.NoError(t, check.Result(round, options, result))
	return result
}

// CompareRanks counts the applicants who are better and worse off in one matching than in another.
func CompareRanks(round *algo.Round, matching, other algo.Matching) (better, worse int) {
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

// ChoiceSum adds up the placed applicants' choice numbers. A choice number is 1 plus the number of distinct better
// ranks on the applicant's list.
func ChoiceSum(round *algo.Round, matching algo.Matching) (sum int64) {
	for applicant, own := range matching {
		if own == algo.None {
			continue
		}
		ranks := map[int32]bool{}
		for _, pair := range round.Pairs[round.First[applicant] : own+1] {
			ranks[pair.ApplicantRank] = true
		}
		sum += int64(len(ranks))
	}
	return sum
}

// BreakTies makes every list strict, as the lottery and the order of the pairs do.
func BreakTies(round *algo.Round) {
	for index := range round.Pairs {
		pair := &round.Pairs[index]
		pair.ApplicantRank, pair.ProgramRank = int32(index), pair.ProgramRank*100+pair.Applicant
	}
}

// Inner converts a round to the type that the solver's steps take.
func Inner(round *algo.Round) *market.Round {
	return &market.Round{Capacity: round.Capacity, First: round.First, Pairs: round.Pairs}
}
