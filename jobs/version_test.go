package jobs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/internal/testkit/golden"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

var shapes = []testround.Shape{testround.School, testround.Score, testround.Pairs}

// These runs go through the database, because a result also depends on how the package store draws the lottery and
// numbers applicants and programs.
func TestOutputChangesOnlyWithTheSolverVersion(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for _, shape := range size.Of(shapes[:1], shapes) {
		small, large := string(shape)+"-100", string(shape)+"-1500"
		db.Load(small, shape.Generate(100, 1))
		db.Load(large, shape.Generate(1500, 1))
		for _, arguments := range []string{
			"'%[1]s', 'lottery', trace => true",
			"'%[1]s', 'two_stage', trace => true",
			"'%[1]s', 'largest', proposals => 1",
			"'%[2]s', 'lottery'",
			"'%[2]s', 'two_stage'",
			"'%[2]s', 'two_stage', seed => 'Zürich', proposals => 2",
			"'%[2]s', 'largest', effort => 200000000",
		} {
			db.Run(fmt.Sprintf(arguments, small, large))
		}
	}
	requirePinned(t, db, "")
}

func TestSeasonsAndReservesChangeOnlyWithTheSolverVersion(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for _, shape := range size.Of(shapes[:1], shapes[:2]) {
		name := string(shape)
		db.Load(name, shape.Generate(1000, 1).WithReserves(1))
		runEveryMethod := func() (last int) {
			for _, options := range []string{
				"'waitlist'", "'lottery'", "'largest', effort => 20000000", "'two_stage'",
			} {
				last = db.Run("'" + name + "', " + options)
			}
			return last
		}
		db.Exec(`SELECT matchday.make_offers($1)`, runEveryMethod())
		db.Exec(`SELECT matchday.respond(round, applicant, program, 'decline') FROM matchday.current_places
			WHERE round = $1 AND applicant LIKE '%7'`, name)
		runEveryMethod()
		db.Exec(`UPDATE matchday.reserves SET seats = 20 - seats, exclusive = on_top WHERE round = $1`, name)
		runEveryMethod()
	}
	requirePinned(t, db, "-season")
}

func TestBestChoicesAndIntakesChangeOnlyWithTheSolverVersion(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for _, shape := range size.Of(shapes[:1], shapes) {
		round := shape.Generate(600, 1)
		for index, variant := range []testround.Round{round, round.AllTied(), round.WithCaps(3).WithMinimums(2)} {
			name := fmt.Sprint(shape, index)
			db.Load(name, variant)
			db.Run("'" + name + "', 'best_choices', effort => 50000000")
		}
	}
	requirePinned(t, db, "-choices")
}

// requirePinned compares the database's runs with those recorded in testdata for this solver version. At the everyday
// size, a test makes only the first few of the recorded runs, and only those are compared.
func requirePinned(t *testing.T, db *sqltest.DB, suffix string) {
	const columns = "round, method, seed, proposals, effort, placed, upper_bound, lottery_placed, guarantee, " +
		"input_hash, result_hash, history_hash"
	rows := db.Rows("SELECT " + columns + " FROM matchday.runs ORDER BY run_id")
	results := columns + "\n" + strings.Join(rows, "\n") + "\n"
	pinned := golden.Record(t, "testdata/solver-"+algo.Version+suffix+".txt", func() string {
		require.True(t, size.Of(false, true), "record a new solver version with MATCHDAY_TEST_FULL=1")
		return results
	})
	if size.Of(true, false) {
		pinned = strings.Join(strings.SplitAfter(pinned, "\n")[:1+len(rows)], "")
	}
	require.Equal(t, pinned, results, "the output of solver version %s has changed; raise algo.Version", algo.Version)
}
