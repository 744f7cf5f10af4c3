package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestSQLKnowsTheMethodsOfTheSolver(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	require.Equal(t, fmt.Sprint(algo.Methods()),
		fmt.Sprint(db.Rows(`SELECT method FROM matchday.methods ORDER BY position`)))
}

func TestRoundsWithKnownAnswers(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		for _, test := range []struct{ name, round, places, warnings string }{
			{"no seats", "a: X Y; X[0]: a; Y: a", "a Y", "no_seats - X"},
			{"a program refuses someone", "a: X Y; b: X; X[2]: b; Y: a", "a Y, b X", "not_ranked a X"},
			{"a program ranks a non-applicant", "a: X; X: z a", "a X", "not_applied z X"},
			{"short lists", "a: X; b: X; X: a b; Y:", "a X, b -", ""},
			{"no choices", "a:; b: X; X: b", "a -, b X", "no_pairs a -"},
			{"a chain returns to its start", "a: X Y; b: Y Z; c: Z X; d: X; X: c d a; Y: a b; Z: b c",
				"a Y, b Z, c X, d -", ""},
			{"everyone agrees", "a: X Y; b: X Y; c: X Y; X: a b c; Y[2]: a b c", "a X, b Y, c Y", ""},
			{"applicants are favoured", "a: X Y; b: Y X; X: b a; Y: a b", "a X, b Y", ""},
			{"no pairs", "a: X; X:", "a -", "no_list - X, no_pairs a -"},
			{"no programs", "a:", "a -", "no_pairs a -"},
		} {
			db.Load(test.name, testround.Parse(test.round))
			require.Equal(t, test.warnings,
				db.Text(`SELECT problem, applicant, program FROM matchday.check_round($1)`, test.name), test.name)
			require.Equal(t, test.places, db.Places(run(test.name)), test.name)
		}
	})
}

func TestATieForTheLastSeatIsDecidedByTheDraw(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		db.Load("r", testround.Parse("a: X; b: X; X: (a b)"))
		seeds := size.Of(20, 60)
		wins := 0
		drawsItsOwnLots := func() bool { return db.Text(`SELECT max(method) FROM matchday.runs`) == "best_choices" }
		for seed := range seeds {
			db.Exec(`UPDATE matchday.rounds SET seed = $1`, fmt.Sprint(seed))
			luckier := db.Text(`SELECT name FROM unnest('{a,b}'::text[]) name, matchday.rounds
				ORDER BY sha256(convert_to(seed || ':' || name, 'UTF8')) LIMIT 1`)
			winner := db.Text(`SELECT applicant FROM matchday.assignments WHERE (run_id, program) = ($1, 'X')`,
				run("r"))
			require.True(t, winner == luckier || drawsItsOwnLots(), "seed %d", seed)
			if winner == "a" {
				wins++
			}
		}
		require.InDelta(t, seeds/2, wins, float64(seeds)/5)

		first := run("r")
		loser := db.Text(`SELECT applicant FROM matchday.assignments WHERE run_id = $1 AND program IS NULL`, first)
		db.Exec(`DELETE FROM matchday.applicant_preferences WHERE applicant = $1`, loser)
		db.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', $1, 'X', 1)`, loser)
		require.Equal(t, db.Places(first), db.Places(run("r")), "resubmitting must not change the draw")

		for winner, want := range map[string]string{"a": "a X, b -", "b": "a -, b X"} {
			db.Exec(`UPDATE matchday.applicants SET lottery_number = CASE applicant WHEN $1 THEN 1 ELSE 2 END`, winner)
			require.True(t, db.Places(run("r")) == want || drawsItsOwnLots(), "supplied lottery numbers must decide")
		}
	})
}

func TestTiesCostAPlaceOnlyUnderTheLottery(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		db.Load("r", testround.Parse("a: X Y; b: X; X: (a b); Y: a"))
		db.Exec(`UPDATE matchday.applicants SET lottery_number = CASE applicant WHEN 'b' THEN 1 ELSE 2 END`)
		require.Equal(t, "a Y, b X", db.Places(run("r")))

		db.Exec(`UPDATE matchday.applicants SET lottery_number = -lottery_number`)
		id := run("r")
		want := "a Y, b X"
		if db.Text(`SELECT method FROM matchday.runs WHERE run_id = $1`, id) == "lottery" {
			want = "a X, b -"
		}
		require.Equal(t, want, db.Places(id))
		require.Equal(t, "1 2", db.Text(`SELECT lottery_placed, upper_bound FROM matchday.runs WHERE run_id = $1`, id))
	})
}

func TestLongChainsOfDisplacementEndAtTheOnlyStableMatching(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for name, round := range map[string]testround.Round{
		"agreed": testround.Agreed(size.Of(100, 400)), "chain": testround.Chain(size.Of(3000, 100_000)),
	} {
		db.Load(name, round)
		for _, method := range methods {
			run := db.Run(fmt.Sprintf("'%s', '%s'", name, method))
			require.Equal(t, len(round.Applicants), db.Int(`SELECT count(*) FROM matchday.assignments
				WHERE run_id = $1 AND substr(applicant, 2) = substr(program, 2)`, run))
		}
	}
}

func TestRanksKeepTheOfficesUnitsExactly(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		db.Load("r", testround.Parse("a: X; b: X; X: a b"))
		for _, ranks := range [][2]string{
			{"0.43", "0.41"}, {"-3", "-20"}, {"0", "-0.001"}, {"10000", "9999.99999"}, {"0.0001", "0.00"},
			{"1.000000000000000000000000000002", "1.000000000000000000000000000001"},
			{"-12345678901234567890", "-12345678901234567890.5"},
		} {
			db.Exec(`UPDATE matchday.program_preferences
				SET rank = CASE applicant WHEN 'a' THEN $1::numeric ELSE $2::numeric END`, ranks[0], ranks[1])
			id := run("r")
			require.Equal(t, "a -, b X", db.Places(id), ranks)
			require.Equal(t, ranks[1], db.Text(`SELECT cutoff FROM matchday.cutoffs WHERE run_id = $1`, id))
		}
		db.Exec(`UPDATE matchday.program_preferences SET rank = CASE applicant WHEN 'a' THEN 1.00 ELSE 1 END`)
		require.Equal(t, 2, db.Int(`SELECT largest_tie FROM matchday.runs WHERE run_id = $1`, run("r")),
			"1.00 and 1 are a tie")
	})
}

func TestAnApplicantDroppedFromALaterRunStaysInTheEarlierOne(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		db.Load("r", testround.Parse("a: X; b: X; X[2]: a b"))
		first := run("r")
		db.Exec(`SELECT matchday.publish($1)`, first)
		db.Exec(`DELETE FROM matchday.applicants WHERE applicant = 'b';
			DELETE FROM matchday.applicant_preferences WHERE applicant = 'b'`)
		db.Exec(`SELECT matchday.publish($1)`, run("r"))
		require.Equal(t, "a X", db.Text(`SELECT applicant, program FROM matchday.published_assignments`))
		require.Equal(t, "a X, b X", db.Places(db.Succeeds(first)))
	})
}

func TestNamesWithSQLOrFormatSyntaxAreTreatedAsText(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		round := roundOfNamesakes("'); DROP TABLE x; --", "NULL", `Zoë "Z", {\}`, "%s %L", "李")
		db.Load("r", round)
		id := run("r")
		require.Equal(t, len(round.Applicants),
			db.Int(`SELECT count(*) FROM matchday.assignments WHERE run_id = $1 AND applicant = program`, id))
		require.Equal(t, "%s %L has a place at %s %L.", db.Text(`SELECT reason FROM matchday.explain($1, '%s %L')`, id))
	})
}
