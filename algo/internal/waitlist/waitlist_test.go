package waitlist_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
)

// seatBySeat fills one free seat at a time, as an office would, and takes the programs in a random order.
func seatBySeat(round *algo.Round, held algo.Matching, random *rand.Rand) algo.Matching {
	matching := slices.Clone(held)
	for moved := true; moved; {
		moved = false
		for _, program := range random.Perm(len(round.Capacity)) {
			free, head := round.Capacity[program], algo.None
			for index, pair := range round.Pairs {
				own, promised := matching[pair.Applicant], held[pair.Applicant]
				beatsPromise := promised == algo.None || pair.ApplicantRank < round.Pairs[promised].ApplicantRank
				switch {
				case int(pair.Program) != program:
				case own == int32(index):
					free--
				case !beatsPromise || own != algo.None && own < int32(index):
				case head == algo.None || pair.ProgramRank < round.Pairs[head].ProgramRank:
					head = int32(index)
				}
			}
			if free > 0 && head != algo.None {
				matching[round.Pairs[head].Applicant], moved = head, true
			}
		}
	}
	return matching
}

func TestEachFreeSeatGoesToTheHeadOfItsListInAnyOrder(t *testing.T) {
	bruteforce.ForSmallRounds(t, 10_000, func(seed uint64, round *algo.Round) {
		held := bruteforce.RandomHolds(round, seed)
		result := bruteforce.Solve(t, round, algo.Options{Method: algo.Waitlist, Held: held})
		require.Equal(t, seatBySeat(round, held, rand.New(rand.NewPCG(seed, 0))), result.Matching)
	})
}

func TestAWaitlistRunOnAnUnchangedRoundChangesNothing(t *testing.T) {
	bruteforce.ForSmallRounds(t, 3000, func(_ uint64, round *algo.Round) {
		for _, method := range []algo.Method{algo.TwoStage, algo.Largest, algo.Lottery, algo.Waitlist} {
			offered := bruteforce.Solve(t, round, algo.Options{Method: method}).Matching
			again := bruteforce.Solve(t, round, algo.Options{Method: algo.Waitlist, Held: offered})
			require.Equal(t, offered, again.Matching)
		}
	})
}

func TestWithoutHoldersItFavoursPrograms(t *testing.T) {
	bruteforce.ForSmallRounds(t, 3000, func(_ uint64, round *algo.Round) {
		result := bruteforce.Solve(t, round, algo.Options{Method: algo.Waitlist})
		bruteforce.BreakTies(round)
		strict := bruteforce.StableMatchings(round)
		require.Contains(t, strict, result.Matching)
		for _, other := range strict {
			_, worse := bruteforce.CompareRanks(round, other, result.Matching)
			require.Zero(t, worse, "the programs' best is the applicants' worst")
		}
	})
}
