// Package bruteforce is what the tests hold every method against: all stable matchings of a small round.
package bruteforce

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/testround"
)

// StableMatchings lists every stable matching of a small round.
func StableMatchings(round *algo.Round) []algo.Matching {
	var found []algo.Matching
	matching, room := make(algo.Matching, round.Applicants()), slices.Clone(round.Capacity)
	var place func(applicant int)
	place = func(applicant int) {
		if applicant == len(matching) {
			if !blocked(round, matching, room) {
				found = append(found, slices.Clone(matching))
			}
			return
		}
		matching[applicant] = algo.None
		place(applicant + 1)
		for pair := round.First[applicant]; pair < round.First[applicant+1]; pair++ {
			if program := round.Pairs[pair].Program; room[program] > 0 {
				room[program]--
				matching[applicant] = pair
				place(applicant + 1)
				room[program]++
			}
		}
	}
	place(0)
	return found
}

func blocked(round *algo.Round, matching algo.Matching, room []int32) bool {
	return slices.ContainsFunc(round.Pairs, func(pair algo.Pair) bool {
		outranks := func(rival int32) bool {
			return rival != algo.None && round.Pairs[rival].Program == pair.Program && round.Pairs[rival].ProgramRank > pair.ProgramRank
		}
		return pair.ApplicantRank < ownRank(round, matching, int(pair.Applicant)) && (room[pair.Program] > 0 || slices.ContainsFunc(matching, outranks))
	})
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

// ForSmallRounds checks a property on seeded rounds, half of them with capacities.
func ForSmallRounds(t *testing.T, count uint64, property func(seed uint64, round *algo.Round)) {
	t.Parallel()
	var seed uint64
	defer func() {
		if t.Failed() {
			t.Logf("failed on seed %d", seed)
		}
	}()
	for ; seed < count; seed++ {
		property(seed, testround.Small(seed, 1+2*int(seed%2)).Indexed())
	}
}

// Solve returns a result that the checker has passed.
func Solve(t testing.TB, round *algo.Round, options algo.Options) *algo.Result {
	t.Helper()
	result, err := algo.Solve(t.Context(), round, options)
	require.NoError(t, err)
	require.NoError(t, check.Stable(round, result.Matching))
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
