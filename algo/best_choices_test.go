package algo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

// requireNoWorseThanLargest checks the result of BestChoices against that of Largest, and returns it.
func requireNoWorseThanLargest(t *testing.T, round *algo.Round, options algo.Options) *algo.Result {
	options.Method = algo.Largest
	largest := bruteforce.Solve(t, round, options)
	options.Method = algo.BestChoices
	result := bruteforce.Solve(t, round, options)
	require.Equal(t, largest.Closures, result.Closures)
	require.GreaterOrEqual(t, result.Matching.Placed(), largest.Matching.Placed())
	require.Equal(t, bruteforce.ChoiceSum(round, result.Matching), result.ChoiceSum)
	require.LessOrEqual(t, result.LeastChoiceSum, result.ChoiceSum)
	if result.Matching.Placed() == largest.Matching.Placed() {
		require.LessOrEqual(t, result.ChoiceSum, bruteforce.ChoiceSum(round, largest.Matching))
	}
	return result
}

// leastSum returns the least sum of choice numbers among the matchings that place at least placed applicants.
func leastSum(round *algo.Round, matchings []algo.Matching, placed int) int64 {
	least := int64(math.MaxInt64)
	for _, matching := range matchings {
		if matching.Placed() >= placed {
			least = min(least, bruteforce.ChoiceSum(round, matching))
		}
	}
	return least
}

func TestBestChoicesAgainstBruteForce(t *testing.T) {
	rounds, missed := 0, 0
	bruteforce.ForSmallRounds(t, 12_000, func(seed uint64, round *algo.Round) {
		isAllTied, options := seed/2%3 == 0, algo.Options{Seed: seed}
		caps, held := &algo.Caps{Of: slices.Repeat([]int32{algo.None}, len(round.Capacity))}, nobodyHolds(round)
		if seed/6%2 == 0 {
			caps = bruteforce.RandomCaps(round, seed)
			options.Caps = caps
		}
		for index := range round.Pairs {
			if isAllTied {
				round.Pairs[index].ProgramRank = 0
			}
		}
		if seed/12%3 == 0 {
			held = bruteforce.RandomHolds(round, seed)
			options.Held = held
		}
		if seed/36%4 == 0 {
			options.Minimums = randomMinimums(round, seed)
		}
		result := requireNoWorseThanLargest(t, round, options)
		for _, closure := range result.Closures {
			round.Capacity[closure.Program] = 0
		}
		stable := bruteforce.UnderCaps(round, caps, held)
		require.Contains(t, stable, result.Matching)
		require.GreaterOrEqual(t, result.UpperBound, mostPlaced(stable))
		least := leastSum(round, stable, result.Matching.Placed())
		require.LessOrEqual(t, result.LeastChoiceSum, least)

		if options.Minimums != nil { // the minimums may rule out the best stable matching
			return
		}
		isOptimal := result.Matching.Placed() == mostPlaced(stable) && result.ChoiceSum == least
		if rounds++; !isOptimal {
			missed++
		}
		if isAllTied && holdersFit(round, caps, held) {
			require.True(t, isOptimal)
			require.Equal(t, result.ChoiceSum, result.LeastChoiceSum)
			require.Equal(t, result.Matching.Placed(), result.UpperBound)
		}
	})
	t.Logf("the optimum was missed on %d of %d rounds", missed, rounds)
	require.LessOrEqual(t, missed, rounds/50)
}

func holdersFit(round *algo.Round, caps *algo.Caps, held algo.Matching) bool {
	room := newRooms(round, caps)
	for _, pair := range held {
		if pair == algo.None {
			continue
		}
		if !room.fits(round.Pairs[pair].Program) {
			return false
		}
		room.take(round.Pairs[pair].Program, 1)
	}
	return true
}

// shortestPaths adds one applicant at a time along the cheapest path, which Bellman and Ford's method finds.
func shortestPaths(round *algo.Round, caps *algo.Caps) (placed int, sum int64) {
	type arc struct{ from, to, room, cost int }
	var arcs []arc
	add := func(from, to, room, cost int) {
		arcs = append(arcs, arc{from, to, room, cost}, arc{to, from, 0, -cost})
	}
	const source, sink, firstApplicant = 0, 1, 2
	firstProgram := firstApplicant + round.Applicants()
	firstCap := firstProgram + len(round.Capacity)
	for applicant := range round.Applicants() {
		add(source, firstApplicant+applicant, 1, 0)
	}
	for index, pair := range round.Pairs {
		alone := nobodyHolds(round)
		alone[pair.Applicant] = int32(index)
		add(firstApplicant+int(pair.Applicant), firstProgram+int(pair.Program), 1,
			int(bruteforce.ChoiceSum(round, alone)))
	}
	for program, seats := range round.Capacity {
		if shared := caps.Of[program]; shared == algo.None {
			add(firstProgram+program, sink, int(seats), 0)
		} else {
			add(firstProgram+program, firstCap+int(shared), int(seats), 0)
		}
	}
	for shared, seats := range caps.Seats {
		add(firstCap+shared, sink, int(seats), 0)
	}
	for nodes := firstCap + len(caps.Seats); ; placed++ {
		distance, via := slices.Repeat([]int{math.MaxInt}, nodes), make([]int, nodes)
		distance[source] = 0
		for changed := true; changed; {
			changed = false
			for index, a := range arcs {
				if a.room > 0 && distance[a.from] < math.MaxInt && distance[a.from]+a.cost < distance[a.to] {
					distance[a.to], via[a.to], changed = distance[a.from]+a.cost, index, true
				}
			}
		}
		if distance[sink] == math.MaxInt {
			return placed, sum
		}
		sum += int64(distance[sink])
		for node := sink; node != source; node = arcs[via[node]].from {
			arcs[via[node]].room--
			arcs[via[node]^1].room++
		}
	}
}

func TestWithoutPrioritiesBestChoicesEqualsShortestPaths(t *testing.T) {
	t.Parallel()
	for seed := range size.Of[uint64](12, 120) {
		round := shapes[seed%3].Generate(300, seed).AllTied().Indexed()
		caps := &algo.Caps{Of: slices.Repeat([]int32{algo.None}, len(round.Capacity))}
		for program := range int32(len(round.Capacity)) {
			if seed%2 == 0 && program%3 == 0 {
				caps.Seats = append(caps.Seats, 2*round.Capacity[program])
			}
			if seed%2 == 0 {
				caps.Of[program] = program / 3
			}
		}
		result := bruteforce.Solve(t, round, algo.Options{Method: algo.BestChoices, Caps: caps, Seed: seed})
		placed, sum := shortestPaths(round, caps)
		require.Equal(t, []int64{int64(placed), int64(placed), sum, sum},
			[]int64{int64(result.Matching.Placed()), int64(result.UpperBound), result.ChoiceSum, result.LeastChoiceSum},
			"seed %d", seed)
	}
}

func TestWithPrioritiesMovingCutoffsGainsAndRaisesTheBound(t *testing.T) {
	t.Parallel()
	gains, raised := 0, 0
	for seed := range size.Of[uint64](3, 20) {
		round := testround.School.Generate(1000, seed).Indexed()
		for index := range round.Capacity {
			round.Capacity[index] += int32(index%3 - 1)
		}
		options := algo.Options{Seed: seed, Effort: 1e8}
		result := requireNoWorseThanLargest(t, round, options)

		// A fixed applicant turns off the search over cutoffs, so only the search over thresholds runs.
		options.Fixed = make([]bool, round.Applicants())
		options.Fixed[0] = true
		within := requireNoWorseThanLargest(t, round, options)
		if result.Matching.Placed() > within.Matching.Placed() || result.ChoiceSum < within.ChoiceSum {
			gains++
		}
		if result.LeastChoiceSum > within.LeastChoiceSum {
			raised++
		}
	}
	require.Positive(t, gains)
	require.Positive(t, raised)
}

func TestBestChoicesIsNoWorseThanLargestOnTheReferenceRounds(t *testing.T) {
	for _, name := range testround.References(t) {
		requireNoWorseThanLargest(t, testround.Reference(t, name).Indexed(), algo.Options{})
	}
}

func TestApplicantsWithTheSameListHaveTheSameChances(t *testing.T) {
	t.Parallel()
	const draws = 900
	for _, notation := range []string{
		"a: X Y; b: X Y; c: X Y; X: (a b c); Y: (a b c)",
		"a: X Y; b: X Y; c: X Y; d: X; X[2]: d (a b c); Y: (a b c)",
	} {
		round, times := testround.Parse(notation).Indexed(), map[[2]int]int{}
		for seed := range uint64(draws) {
			result := bruteforce.Solve(t, round, algo.Options{Method: algo.BestChoices, Seed: seed})
			for applicant, pair := range result.Matching[:3] {
				times[[2]int{applicant, int(max(pair-round.First[applicant], algo.None))}]++
			}
		}
		require.Len(t, times, 9, "each of three gets X, Y and nothing")
		for outcome, count := range times {
			require.InDelta(t, draws/3, count, 50, "%s: %v", notation, outcome) // 3.5 standard deviations
		}
	}
}

func TestInTurnsBestChoicesIsNoWorseThanLargest(t *testing.T) {
	t.Parallel()
	for seed := range size.Of[uint64](300, 5000) {
		g := randomGrades(seed)
		result, least := requireNoWorseThanLargest(t, g.round, g.options), int64(0)
		for turn := range g.turns {
			round, held, placed := g.asRanked(turn, result)
			require.Contains(t, bruteforce.KeepingPromises(round, held), placed, "seed %d", seed)
			least += int64(placed.Placed())
		}
		require.GreaterOrEqual(t, result.LeastChoiceSum, least, "seed %d", seed)
	}
}

func TestHoldersAboveTheirCapMayAllMoveWithinIt(t *testing.T) {
	t.Parallel()
	round := testround.Parse("a: X Y; b: Y X; X: (a b); Y: (a b)").Indexed()
	result := requireNoWorseThanLargest(t, round, algo.Options{
		Caps: &algo.Caps{Seats: []int32{1}, Of: []int32{0, 0}}, Held: algo.Matching{1, 3},
	})
	require.EqualValues(t, 2, result.LeastChoiceSum, "a swap would give both their first choice")
}

func TestChoicesMayBeNumberedByTheCaller(t *testing.T) {
	t.Parallel()
	round := testround.Parse("a: X Y; b: X Y; X: (a b); Y: (a b)").Indexed()
	for _, test := range []struct {
		choices []int32
		want    algo.Matching
	}{{[]int32{1, 5, 1, 2}, algo.Matching{0, 3}}, {[]int32{1, 2, 1, 5}, algo.Matching{1, 2}}} {
		result := bruteforce.Solve(t, round, algo.Options{Method: algo.BestChoices, Choices: test.choices})
		require.Equal(t, test.want, result.Matching)
		require.EqualValues(t, 3, result.ChoiceSum)
	}
	for want, options := range map[string]algo.Options{
		"Choices covers 1 of 4": {Choices: []int32{1}},
		"pair 2 the number 0":   {Choices: []int32{1, 2, 0, 1}},
		"Fixed covers 1 of 2":   {Fixed: []bool{true}},
	} {
		_, err := algo.Solve(t.Context(), round, options)
		require.ErrorContains(t, err, want)
	}
}
