package sqlsuite_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/store"
)

var (
	firstMix = flag.Uint64("first-mix", 0, "the seed of the first round with mixed rules")
	mixes    = flag.Uint64("mixes", size.Of[uint64](3, 40), "how many rounds with mixed rules to draw")
)

// A mixedSeason is one round with a random mix of rules, from its first run through a few days of its season.
type mixedSeason struct {
	*sqltest.DB
	t      *testing.T
	round  string
	random *rand.Rand
	// verdicts counts the altered results by whether they were still sound.
	verdicts map[bool]int
}

// The solver, the checker and verify each have their own code for every rule. This sets them against each other.
func TestTheSolverTheCheckerAndVerifyAgreeOnAnyMixOfRules(t *testing.T) {
	t.Parallel()
	db, verdicts := sqltest.WithWorker(t), map[bool]int{}
	db.WatchSeats()
	for seed := *firstMix; seed < *firstMix+*mixes; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := mixedSeason{db.For(t), t, fmt.Sprint(seed), rand.New(rand.NewPCG(seed, 0)), verdicts}
			rules := testround.DrawRules(seed)
			if seed%4 == 0 {
				rules = testround.Rules
			}
			t.Log(rules)
			s.LoadMixed(s.round, testround.Mix(seed, 6+s.random.IntN(20), rules, testround.NoClash))
			const days = 3
			for day := range days {
				s.Exec(`SELECT matchday.make_offers($1, now() + '1 day')`, s.runAnyMethod())
				s.requireEveryChoiceExplained()
				s.passADay(day)
				require.Empty(t, s.Rows(`SELECT * FROM overbookings WHERE round = $1`, s.round))
			}
			s.cutSeats()
			s.runAnyMethod()
		})
	}
	require.Positive(t, verdicts[true], "no altered result was sound")
	require.Positive(t, verdicts[false], "no altered result was faulty")
}

// These rounds are drawn without avoiding one clash. Any that check_round lets through must be solved like the rest.
func TestAMixOfRulesIsEitherRefusedOrSolved(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for index, clash := range testround.Clashes {
		t.Run(string(clash), func(t *testing.T) {
			var refused uint64
			for seed := *firstMix; seed < *firstMix+*mixes/4 || refused == 0; seed++ {
				require.Less(t, seed, *firstMix+*mixes+20, "check_round never finds it")
				s := mixedSeason{
					db.For(t), t, fmt.Sprint(clash, seed), rand.New(rand.NewPCG(seed, uint64(index))), map[bool]int{},
				}
				rules := append(testround.DrawRules(seed),
					testround.Caps, testround.Groups, testround.Turns, testround.Reserves)
				s.LoadMixed(s.round, testround.Mix(seed, 3+s.random.IntN(10), rules, clash))
				problems := s.Rows(`SELECT problem FROM matchday.check_round($1) WHERE severity = 'error'`, s.round)
				if len(problems) == 0 {
					s.runAnyMethod()
					continue
				}
				if slices.Contains(problems, string(clash)) {
					refused++
				}
				for _, problem := range problems {
					require.Contains(t, testround.Clashes, testround.Clash(problem), "seed %d", seed)
				}
				require.ErrorContains(t, s.Try(`SELECT matchday.submit($1)`, s.round), "cannot be matched")
			}
		})
	}
}

// runAnyMethod returns a run that the checker and verify have both passed, and that solving again gives too.
func (s mixedSeason) runAnyMethod() int {
	method := algo.Methods()[s.random.IntN(len(algo.Methods()))]
	s.t.Log(method)
	require.Empty(s.t, s.Rows(`SELECT * FROM matchday.check_round($1) WHERE severity = 'error'`, s.round))
	run := s.Succeeds(s.Int(`SELECT matchday.submit($1, $2, effort => 20000)`, s.round, method))

	ctx := s.t.Context()
	input, err := store.Load(ctx, s.Pool, int64(run))
	require.NoError(s.t, err)
	result, err := algo.Solve(ctx, input.Round, input.Options)
	require.NoError(s.t, err)
	differences, err := input.Differences(ctx, s.Pool, result)
	require.NoError(s.t, err)
	require.Empty(s.t, differences)

	for range size.Of(1, 3) {
		s.requireSameVerdict(run, input, s.nearlySound(input, result))
	}
	return run
}

// nearlySound alters a result. Most random changes break it plainly, so half the time this looks for one that the
// checker lets through, which is where verify could disagree.
func (s mixedSeason) nearlySound(input *store.Input, result *algo.Result) (altered *algo.Result) {
	tries := 1 + 300*s.random.IntN(2)
	for range tries {
		altered = s.alter(input, result)
		isSame := slices.Equal(altered.Matching, result.Matching) && slices.Equal(altered.Reserves, result.Reserves)
		if !isSame && check.Result(input.Round, input.Options, altered) == nil {
			break
		}
	}
	return altered
}

// alter moves up to three applicants to any of their pairs or to none, and to any kind of seat there.
func (s mixedSeason) alter(input *store.Input, result *algo.Result) *algo.Result {
	altered, round := *result, input.Round
	altered.Matching, altered.Reserves = slices.Clone(result.Matching), slices.Clone(result.Reserves)
	for range 1 + s.random.IntN(3) {
		applicant := s.random.IntN(round.Applicants())
		first, end := round.First[applicant], round.First[applicant+1]
		pair, reserve := first+s.random.Int32N(end-first+1), algo.None
		if pair == end {
			// The second of two seats that one applicant has, while a move awaits consent, cannot be stored as empty.
			if input.Options.Held != nil && input.Options.Held[applicant] != algo.None && end-first == 1 {
				continue
			}
			pair = algo.None
		} else if input.Options.Reserves != nil {
			reserve += s.random.Int32N(1 + int32(len(input.Options.Reserves.ByProgram[round.Pairs[pair].Program])))
		}
		if altered.Matching[applicant] = pair; altered.Reserves != nil {
			altered.Reserves[applicant] = reserve
		}
	}
	return &altered
}

// requireSameVerdict stores an altered result as the run's own, in a transaction that it rolls back, and requires that
// verify faults it exactly if the checker does.
func (s mixedSeason) requireSameVerdict(run int, input *store.Input, altered *algo.Result) {
	ctx, tx := s.t.Context(), s.Begin(`SET LOCAL matchday.erasing = on`)
	defer func() { require.NoError(s.t, tx.Rollback(ctx)) }()
	var attempt int64
	require.NoError(s.t, tx.QueryRow(ctx, `UPDATE matchday_private.runs
		SET state = 'running', finished_at = NULL, result_hash = NULL, attempt_id = -attempt_id
		WHERE run_id = $1 RETURNING attempt_id`, run).Scan(&attempt))
	require.NoError(s.t, input.Save(ctx, tx, attempt, altered))

	// Only verify checks the order of the draw and the stored counts.
	rows, _ := tx.Query(ctx, `SELECT v::text FROM matchday.verify($1) AS v
		WHERE problem NOT IN ('lottery_order_broken', 'wrong_count')`, run)
	found, err := pgx.CollectRows(rows, pgx.RowTo[string])
	require.NoError(s.t, err)
	fault := check.Result(input.Round, input.Options, altered)
	require.Equal(s.t, fault == nil, len(found) == 0, "run %d: the checker says %v, and verify %v", run, fault, found)
	s.verdicts[fault == nil]++
}

func (s mixedSeason) requireEveryChoiceExplained() {
	require.Empty(s.t, s.Rows(`
		SELECT applicant, program, told.* FROM matchday.applicant_preferences AS choice
		LEFT JOIN (SELECT applicant, s.* FROM matchday.applicants, matchday.standing(round, applicant) AS s
		           WHERE round = $1) AS told USING (applicant, program)
		WHERE round = $1 AND (outcome = 'pending' OR reason ~ '\.$') IS NOT TRUE`, s.round))
}

func (s mixedSeason) passADay(day int) {
	s.Exec(`UPDATE matchday_private.offers SET respond_by = now()
		WHERE round = $1 AND state = 'open' AND hashtext(applicant || $2) % 10 = 0`, s.round, fmt.Sprint(day))
	for range 8 {
		act := sqltest.DrawAct(s.random, sqltest.Answers)
		if draw := s.random.IntN(8); draw == 0 {
			act = sqltest.Latecomer
		} else if draw < 3 {
			act = sqltest.DrawAct(s.random, sqltest.Corrections)
		}
		_, err := s.Do(s.t.Context(), act, s.round, fmt.Sprint(s.random.Uint32()))
		require.NoError(s.t, err, act.Name)
	}
}

// cutSeats leaves some programs, reserves and caps with more holders than seats.
func (s mixedSeason) cutSeats() {
	for _, cut := range []string{
		`reserves SET seats = seats / 2 WHERE hashtext(program || category) % 2 = 0`,
		`shared_caps SET seats = seats / 2 WHERE hashtext(cap) % 2 = 0`,
		`programs p SET capacity = greatest(capacity / 2, (
		    SELECT sum(seats) FROM matchday.reserves r WHERE (r.round, r.program) = (p.round, p.program)))
		 WHERE hashtext(program || round) % 2 = 0`,
	} {
		s.Exec(`UPDATE matchday.`+cut+` AND round = $1`, s.round)
	}
}
