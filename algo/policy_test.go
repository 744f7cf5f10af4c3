package algo_test

import (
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

// grades is a few small rounds, and one combined round that has each of them as a turn.
type grades struct {
	turns   []*algo.Round
	round   *algo.Round
	options algo.Options
}

func randomGrades(seed uint64) grades {
	random := rand.New(rand.NewPCG(seed, 9))
	policy := &algo.Policy{Values: make([][]int32, 2)}
	g := grades{round: &algo.Round{First: []int32{0}}, options: algo.Options{Policy: policy}}
	for _, turn := range random.Perm(1 + random.IntN(3)) {
		own := testround.Small(random.Uint64(), 1+random.IntN(2)).Indexed()
		g.turns = append(g.turns, own)
		applicants, programs := int32(g.round.Applicants()), int32(len(g.round.Capacity))
		for _, end := range own.First[1:] {
			g.round.First = append(g.round.First, int32(len(g.round.Pairs))+end)
			person := int32(len(policy.Members))
			policy.Members = append(policy.Members, algo.Member{Family: random.Int32N(5) - 1, Person: person})
		}
		for _, pair := range own.Pairs {
			pair.Applicant, pair.Program = pair.Applicant+applicants, pair.Program+programs
			policy.OfPair, g.round.Pairs = append(policy.OfPair, int32(len(g.round.Pairs))), append(g.round.Pairs, pair)
			policy.Applications = append(policy.Applications,
				algo.Application{Applicant: pair.Applicant, Program: pair.Program, Categories: random.Uint64N(4)})
			for measure := range policy.Values {
				policy.Values[measure] = append(policy.Values[measure], random.Int32N(3)-1)
			}
		}
		for _, capacity := range own.Capacity {
			g.round.Capacity = append(g.round.Capacity, capacity)
			policy.Groups = append(policy.Groups, randomGroups(random))
			policy.Turns = append(policy.Turns, int32(turn))
			policy.Institutions = append(policy.Institutions, random.Int32N(2))
		}
	}
	if random.IntN(2) == 0 {
		g.options.Held = bruteforce.RandomHolds(g.round, seed)
	}
	return g
}

func randomGroups(random *rand.Rand) (groups []algo.Group) {
	for index, count := 0, random.IntN(4); index < count; index++ {
		group := algo.Group{OrderBy: [][]int32{nil, nil, {0}, {1, 0}}[random.IntN(4)]}
		if index < count-1 || random.IntN(3) == 0 {
			group.Categories, group.NeedsSibling = random.Uint64N(4)&random.Uint64N(4), random.IntN(2) == 0
		}
		groups = append(groups, group)
	}
	return groups
}

// asRanked returns one turn as a round with the ranks from a checked result, along with its holds and places.
func (g grades) asRanked(turn int, result *algo.Result) (round *algo.Round, held, placed algo.Matching) {
	var applicants, pairs, programs int32
	for _, earlier := range g.turns[:turn] {
		applicants += int32(earlier.Applicants())
		pairs, programs = pairs+int32(len(earlier.Pairs)), programs+int32(len(earlier.Capacity))
	}
	own := g.turns[turn]
	round = &algo.Round{Capacity: own.Capacity, First: []int32{0}}
	for applicant := range int32(own.Applicants()) {
		held, placed = append(held, algo.None), append(placed, algo.None)
		for index := own.First[applicant]; index < own.First[applicant+1]; index++ {
			pair := own.Pairs[index]
			isHeld := g.options.Held != nil && g.options.Held[applicants+applicant] == pairs+index
			if len(g.options.Policy.Groups[programs+pair.Program]) > 0 {
				if pair.ProgramRank = result.Priorities[pairs+index].Rank; pair.ProgramRank == 0 && !isHeld {
					continue
				}
			}
			if isHeld {
				held[applicant] = int32(len(round.Pairs))
			}
			if result.Matching[applicants+applicant] == pairs+index {
				placed[applicant] = int32(len(round.Pairs))
			}
			round.Pairs = append(round.Pairs, pair)
		}
		round.First = append(round.First, int32(len(round.Pairs)))
	}
	return round, held, placed
}

func TestEachTurnIsStableAndWithinItsGuaranteeAndBound(t *testing.T) {
	t.Parallel()
	linked := 0
	for seed := range size.Of[uint64](300, 5000) {
		g := randomGrades(seed)
		var drawn *algo.Result
		for _, method := range []algo.Method{algo.Lottery, algo.TwoStage, algo.Largest, algo.Waitlist} {
			g.options.Method = method
			result, most := bruteforce.Solve(t, g.round, g.options), 0
			for turn := range g.turns {
				round, held, placed := g.asRanked(turn, result)
				stable, optimum := bruteforce.KeepingPromises(round, held), 0
				require.Contains(t, stable, placed, "seed %d", seed)
				for _, matching := range stable {
					optimum = max(optimum, matching.Placed())
				}
				require.GreaterOrEqual(t, placed.Placed()*result.Guarantee.Denominator,
					optimum*result.Guarantee.Numerator, "seed %d", seed)
				most += optimum
			}
			require.LessOrEqual(t, most, result.UpperBound, "seed %d", seed)
			if method == algo.Lottery {
				drawn = result
			} else if !slices.Equal(drawn.Priorities, result.Priorities) {
				linked++
			}
			require.Equal(t, drawn.Matching.Placed(), result.LotteryPlaced, "seed %d", seed)
		}
	}
	require.Positive(t, linked, "no sibling's place depended on the method")
}

func TestTurnsReplayFromTheOptionsThatTheyReportAndCountTheirStepsOnwards(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		g := randomGrades(seed)
		g.options.Method, g.options.Trace = algo.Largest, 1<<20
		result := bruteforce.Solve(t, g.round, g.options)
		g.options.Proposals, g.options.Effort = result.Proposals, result.Effort
		require.Equal(t, result, bruteforce.Solve(t, g.round, g.options), "seed %d", seed)

		require.Len(t, result.History.Events, int(result.History.Steps))
		for _, rejection := range result.History.Rejections {
			require.Equal(t, rejection.Pair, result.History.Events[rejection.Step-1].Pair, "seed %d", seed)
		}
		if g.options.Trace = int(result.History.Steps) - 1; g.options.Trace > 0 {
			_, err := algo.Solve(t.Context(), g.round, g.options)
			require.ErrorIs(t, err, algo.ErrTraceLimit)
		}
	}
}

// siblings returns a round with one school and two turns. Applicant 0 gets the seat in turn 0. Three applicants want
// the one seat in turn 1: applicant 1, who is 0's sibling, and the twins 2 and 3, who live nearer.
func siblings() (*algo.Round, algo.Options) {
	round := testround.Parse("s: X; a: Y; b: Y; c: Y; X: s; Y: a b c").Indexed()
	groups := []algo.Group{{NeedsSibling: true}, {OrderBy: []int32{0}}}
	return round, algo.Options{Policy: &algo.Policy{
		Groups: [][]algo.Group{nil, groups},
		Applications: []algo.Application{
			{Applicant: 1, Program: 1}, {Applicant: 2, Program: 1}, {Applicant: 3, Program: 1},
		},
		Values: [][]int32{{9, 1, 2}}, OfPair: []int32{algo.None, 0, 1, 2},
		Turns: []int32{0, 1}, Institutions: []int32{0, 0},
		Members: []algo.Member{
			{Family: 0, Person: 0}, {Family: 0, Person: 1},
			{Family: 1, Person: 2, Together: true}, {Family: 1, Person: 3, Together: true},
		},
	}}
}

func TestTheCheckerFindsEachWayToBreakAPolicy(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		damage func(*algo.Policy, *algo.Result)
		want   error
	}{
		"a sibling's priority withheld": {func(_ *algo.Policy, r *algo.Result) {
			r.Priorities = []algo.Priority{{Group: 1, Rank: 3}, {Group: 1, Rank: 1}, {Group: 1, Rank: 2}}
			r.Matching = algo.Matching{0, algo.None, 2, algo.None}
		}, check.ErrWrongPriority},
		"a sibling's priority without cause": {func(p *algo.Policy, _ *algo.Result) {
			p.Institutions[0] = 1
		}, check.ErrWrongPriority},
		"a sibling's place in a later turn": {func(p *algo.Policy, _ *algo.Result) {
			p.Turns[0] = 2
		}, check.ErrWrongPriority},
		"a wrong group":  {func(_ *algo.Policy, r *algo.Result) { r.Priorities[1].Group = 0 }, check.ErrWrongPriority},
		"no group":       {func(_ *algo.Policy, r *algo.Result) { r.Priorities[2].Rank = 0 }, check.ErrWrongPriority},
		"a false tie":    {func(_ *algo.Policy, r *algo.Result) { r.Priorities[2].Rank = 2 }, check.ErrWrongPriority},
		"a skipped rank": {func(_ *algo.Policy, r *algo.Result) { r.Priorities[2].Rank = 4 }, check.ErrWrongPriority},
		"a wrong order":  {func(p *algo.Policy, _ *algo.Result) { p.Values[0][1] = algo.None }, check.ErrWrongPriority},
		"no priorities":  {func(_ *algo.Policy, r *algo.Result) { r.Priorities = nil }, check.ErrWrongPriority},
		"the seat given against the ranks": {func(_ *algo.Policy, r *algo.Result) {
			r.Matching = algo.Matching{0, algo.None, 2, algo.None}
		}, check.ErrBlockingPair},
		"someone in no group placed": {func(p *algo.Policy, r *algo.Result) {
			p.Groups[1], r.Priorities[1], r.Priorities[2] = p.Groups[1][:1], algo.Priority{}, algo.Priority{}
			r.Matching = algo.Matching{0, algo.None, 2, algo.None}
		}, check.ErrUnacceptablePair},
		"twins apart": {func(p *algo.Policy, _ *algo.Result) {
			p.Members[1], p.Members[2] = p.Members[2], p.Members[1]
		}, check.ErrTwinsApart},
	} {
		round, options := siblings()
		result := bruteforce.Solve(t, round, options)
		require.Equal(t, algo.Matching{0, 1, algo.None, algo.None}, result.Matching)
		test.damage(options.Policy, result)
		require.ErrorIs(t, check.Result(round, options, result), test.want, name)
	}
}

func TestAMalformedPolicyIsRefused(t *testing.T) {
	t.Parallel()
	for want, damage := range map[string]func(*algo.Round, *algo.Policy){
		"Policy.Groups covers 1 of 2":     func(_ *algo.Round, p *algo.Policy) { p.Groups = p.Groups[:1] },
		"Policy.Members covers 3 of 4":    func(_ *algo.Round, p *algo.Policy) { p.Members = p.Members[1:] },
		"Policy.Values[0] covers 2 of 3":  func(_ *algo.Round, p *algo.Policy) { p.Values[0] = p.Values[0][1:] },
		"Policy.Values[0][1] is -2":       func(_ *algo.Round, p *algo.Policy) { p.Values[0][1] = -2 },
		"is ordered by measure 0":         func(_ *algo.Round, p *algo.Policy) { p.Values = nil },
		"application 2 names applicant 4": func(_ *algo.Round, p *algo.Policy) { p.Applications[2].Applicant = 4 },
		"Policy.OfPair[0] is 1":           func(_ *algo.Round, p *algo.Policy) { p.OfPair[0] = 1 },
		"applicant 0 has pairs in turns 0 and 1": func(r *algo.Round, _ *algo.Policy) {
			r.First[1], r.Pairs[1].Applicant = 2, 0
		},
	} {
		round, options := siblings()
		damage(round, options.Policy)
		_, err := algo.Solve(t.Context(), round, options)
		require.ErrorContains(t, err, want)
	}
}
