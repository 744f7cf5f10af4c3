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

func nobodyHolds(round *algo.Round) algo.Matching {
	return slices.Repeat(algo.Matching{algo.None}, round.Applicants())
}

func mostPlaced(matchings []algo.Matching) (most int) {
	for _, matching := range matchings {
		most = max(most, matching.Placed())
	}
	return most
}

func TestUnderCapsEachMethodIsStableAndWithinItsGuaranteeAndBound(t *testing.T) {
	rounds, missed, searched := 0, 0, 0
	bruteforce.ForSmallRounds(t, 20_000, func(seed uint64, round *algo.Round) {
		options := algo.Options{Caps: bruteforce.RandomCaps(round, seed), Seed: seed, Proposals: int(seed / 6 % 4)}
		held := nobodyHolds(round)
		if seed/2%3 == 0 {
			held = bruteforce.RandomHolds(round, seed)
			options.Held = held
		}
		stable := bruteforce.UnderCaps(round, options.Caps, held)
		optimum, drawn := mostPlaced(stable), 0
		for _, options.Method = range []algo.Method{algo.Lottery, algo.Waitlist, algo.TwoStage, algo.Largest} {
			result := bruteforce.Solve(t, round, options)
			placed := result.Matching.Placed()
			require.Contains(t, stable, result.Matching, options.Method)
			require.GreaterOrEqual(t, placed*result.Guarantee.Denominator, optimum*result.Guarantee.Numerator)
			require.GreaterOrEqual(t, result.UpperBound, optimum)
			switch options.Method {
			case algo.Lottery:
				drawn = placed
			case algo.TwoStage:
				require.True(t, options.Held != nil || 3*placed >= 2*optimum, "not proved, but never seen to fail")
			case algo.Largest:
				require.Contains(t, stable, result.AfterSearch)
				_, worse := bruteforce.CompareRanks(round, result.Matching, result.AfterSearch)
				require.Zero(t, worse)
				rounds, missed = rounds+1, missed+min(optimum-placed, 1)
				searched += min(placed-result.AfterTwoStage.Placed(), 1)
			}
			require.Equal(t, drawn, result.LotteryPlaced)
		}
	})
	t.Logf("of %d rounds, the search gained on %d, and the optimum was missed on %d", rounds, searched, missed)
	require.LessOrEqual(t, missed, rounds/50)
}

func TestTheSearchGainsPlacesAndChoicesUnderCaps(t *testing.T) {
	t.Parallel()
	round := testround.Score.Generate(3000, 1).WithCaps(5).Indexed()
	caps := &algo.Caps{}
	for program, capacity := range round.Capacity {
		if program%5 == 0 {
			caps.Seats = append(caps.Seats, capacity*5)
		}
		round.Capacity[program] = capacity * int32(4+program%5) / 5
		caps.Of = append(caps.Of, int32(program/5))
	}
	options := algo.Options{Caps: caps, Method: algo.Largest, Proposals: 1, Effort: 1e7}
	result := bruteforce.Solve(t, round, options)
	require.Greater(t, result.AfterSearch.Placed(), result.AfterTwoStage.Placed())
	better, worse := bruteforce.CompareRanks(round, result.Matching, result.AfterSearch)
	require.Positive(t, better)
	require.Zero(t, worse)
}

func TestTheBoundAllowsForHoldersWhoMoveAboveTheirCap(t *testing.T) {
	t.Parallel()
	const seed = 384664 // two holders share one seat, and four are placed only if both move within the cap
	round := testround.Small(seed, 1).Indexed()
	options := algo.Options{Caps: bruteforce.RandomCaps(round, seed), Held: bruteforce.RandomHolds(round, seed)}
	require.Equal(t, 4, mostPlaced(bruteforce.UnderCaps(round, options.Caps, options.Held)))
	require.GreaterOrEqual(t, bruteforce.Solve(t, round, options).UpperBound, 4)
}

func TestTheCheckerAgreesWithBruteForceUnderCaps(t *testing.T) {
	bruteforce.ForSmallRounds(t, 3000, func(seed uint64, round *algo.Round) {
		options := algo.Options{Caps: bruteforce.RandomCaps(round, seed), Held: bruteforce.RandomHolds(round, seed)}
		stable := bruteforce.UnderCaps(round, options.Caps, options.Held)
		uncapped := bruteforce.KeepingPromises(round, options.Held)
		for _, matching := range slices.Concat(uncapped, stable, []algo.Matching{options.Held}) {
			err := check.Result(round, options, &algo.Result{Matching: matching})
			isStable := slices.ContainsFunc(stable, func(m algo.Matching) bool { return slices.Equal(m, matching) })
			require.Equal(t, isStable, err == nil, "%v: %v", matching, err)
		}
	})
}

// byDraw lists pairs as a cap ranks them once the lottery has broken its ties.
func byDraw(round *algo.Round, pairs []int32) []int32 {
	return slices.SortedFunc(slices.Values(pairs), func(a, b int32) int {
		return cmp.Or(cmp.Compare(round.Pairs[a].ProgramRank, round.Pairs[b].ProgramRank), cmp.Compare(a, b))
	})
}

// rooms counts the empty seats of each program and cap.
type rooms struct {
	caps                *algo.Caps
	atProgram, underCap []int32
}

func newRooms(round *algo.Round, caps *algo.Caps) rooms {
	return rooms{caps, slices.Clone(round.Capacity), slices.Clone(caps.Seats)}
}

func (r rooms) fits(program int32) bool {
	return r.atProgram[program] > 0 && (r.caps.Of[program] == algo.None || r.underCap[r.caps.Of[program]] > 0)
}

func (r rooms) take(program, seats int32) {
	if r.atProgram[program] -= seats; r.caps.Of[program] != algo.None {
		r.underCap[r.caps.Of[program]] -= seats
	}
}

// plainLottery is a simple model of the lottery. In each pass, everyone applies to their best remaining choice, and the
// applications are taken in rank order while their program and cap have room.
func plainLottery(round *algo.Round, caps *algo.Caps) algo.Matching {
	next := slices.Clone(round.First)
	for {
		var asked []int32
		for applicant := range round.Applicants() {
			if next[applicant] < round.First[applicant+1] {
				asked = append(asked, next[applicant])
			}
		}
		room, matching := newRooms(round, caps), nobodyHolds(round)
		for _, index := range byDraw(round, asked) {
			if pair := round.Pairs[index]; room.fits(pair.Program) {
				room.take(pair.Program, 1)
				matching[pair.Applicant] = index
			} else {
				next[pair.Applicant]++
			}
		}
		if matching.Placed() == len(asked) {
			return matching
		}
	}
}

// plainWaitlist gives one free seat at a time to the best ranked applicant who waits for any program with room.
func plainWaitlist(round *algo.Round, caps *algo.Caps, held algo.Matching) algo.Matching {
	room, matching := newRooms(round, caps), slices.Clone(held)
	var all []int32
	for index, pair := range round.Pairs {
		if all = append(all, int32(index)); held[pair.Applicant] == int32(index) {
			room.take(pair.Program, 1)
		}
	}
	for all = byDraw(round, all); ; {
		head := slices.IndexFunc(all, func(index int32) bool {
			pair := round.Pairs[index]
			own, promised := matching[pair.Applicant], held[pair.Applicant]
			return room.fits(pair.Program) && (own == algo.None || index < own) &&
				(promised == algo.None || pair.ApplicantRank < round.Pairs[promised].ApplicantRank)
		})
		if head < 0 {
			return matching
		}
		pair := round.Pairs[all[head]]
		if own := matching[pair.Applicant]; own != algo.None {
			room.take(round.Pairs[own].Program, -1)
		}
		room.take(pair.Program, 1)
		matching[pair.Applicant] = all[head]
	}
}

func TestLotteryAndWaitlistUnderCapsEqualPlainModels(t *testing.T) {
	withMovers := 0
	bruteforce.ForSmallRounds(t, 10_000, func(seed uint64, round *algo.Round) {
		if seed%50 == 0 {
			round = testround.Score.Generate(60, seed).Indexed()
		}
		options := algo.Options{Caps: bruteforce.RandomCaps(round, seed), Method: algo.Lottery}
		require.Equal(t, plainLottery(round, options.Caps), bruteforce.Solve(t, round, options).Matching)

		if options.Method, options.Held = algo.Waitlist, nobodyHolds(round); seed%4 > 1 {
			options.Held = bruteforce.RandomHolds(round, seed)
		}
		want, got := plainWaitlist(round, options.Caps, options.Held), bruteforce.Solve(t, round, options).Matching
		// The model makes no move within a full cap, and so is not always stable.
		if check.Result(round, options, &algo.Result{Matching: want}) == nil {
			require.Equal(t, want, got)
		} else {
			require.Greater(t, options.Held.Placed(), 0)
			withMovers++
		}
		options.Held = got
		require.Equal(t, got, bruteforce.Solve(t, round, options).Matching, "a second run must change nothing")
	})
	require.Positive(t, withMovers)
}

func TestHoldersSettleInRoundsTooLargeForBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range size.Of[uint64](12, 600) {
		random := rand.New(rand.NewPCG(seed, 0))
		round := shapes[seed%3].Generate(20+random.IntN(200), seed).Indexed()
		options := algo.Options{Caps: bruteforce.RandomCaps(round, seed), Effort: 1_000_000}
		options.Held = bruteforce.RandomHolds(round, seed)
		for _, options.Method = range algo.Methods() {
			result, err := algo.Solve(t.Context(), round, options)
			require.NoError(t, err, "seed %d, %s", seed, options.Method)
			require.NoError(t, check.Result(round, options, result), "seed %d, %s", seed, options.Method)
		}
	}
}

func TestMalformedCapsAndMinimumsAreRefused(t *testing.T) {
	t.Parallel()
	round := testround.Parse("a: X Y; b: X; X: a b; Y: b a").Indexed()
	both := &algo.Caps{Seats: []int32{1}, Of: []int32{0, 0}}
	for want, options := range map[string]algo.Options{
		"Caps.Of covers 1 of 2":         {Caps: &algo.Caps{Of: []int32{0}}},
		"program 0 is under cap 0, but": {Caps: &algo.Caps{Of: []int32{0, 0}}},
		"cap 0 has -1 seats":            {Caps: &algo.Caps{Seats: []int32{-1}, Of: []int32{0, 0}}},
		"give applicant 0 different":    {Caps: both},
		"Minimums covers 1 of 2":        {Minimums: make([]algo.Minimum, 1)},
		"has reserves and is under a cap": {Caps: both, Reserves: &algo.Reserves{
			ByProgram: [][]algo.Reserve{{{}}, nil}, Members: make([]uint32, 3),
		}},
	} {
		_, err := algo.Solve(t.Context(), round, options)
		require.ErrorContains(t, err, want)
	}
}
