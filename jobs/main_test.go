package jobs_test

import (
	"context"
	"log"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/internal/parallel"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// TestMain also lets this binary play a worker whose solver is faulty.
func TestMain(m *testing.M) {
	if fault := os.Getenv("MATCHDAY_TEST_FAULT"); fault != "" {
		log.Fatal(jobs.WorkWith(context.Background(), os.Getenv("DATABASE_URL"), jobs.Config{}, faultySolver(fault)))
	}
	os.Exit(sqltest.MainWith(m, 3)) // most of these tests wait out a lease
}

// faultySolver goes wrong on rounds of more than one applicant.
func faultySolver(fault string) func(context.Context, *algo.Round, algo.Options) (*algo.Result, error) {
	return func(ctx context.Context, round *algo.Round, options algo.Options) (*algo.Result, error) {
		result, err := algo.Solve(ctx, round, options)
		if round.Applicants() == 1 {
			return result, err
		}
		switch fault {
		case "stall":
			<-ctx.Done()
			return nil, ctx.Err()
		case "panic":
			parallel.Do(injectPanic)
		case "die":
			os.Exit(137)
		case "unstable":
			result.Matching[0] = algo.None
		}
		return result, err
	}
}

func injectPanic() { panic("injected") }

func startFaultyWorker(t *testing.T, db *sqltest.DB, fault string) *sqltest.Process {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "MATCHDAY_TEST_FAULT="+fault, "DATABASE_URL="+db.URL)
	return sqltest.Start(t, cmd)
}

func startWorker(t *testing.T, db *sqltest.DB, flags ...string) *sqltest.Process {
	worker := sqltest.Start(t,
		exec.Command(sqltest.Binary(t), append([]string{"worker", "--database-url", db.URL}, flags...)...))
	worker.Await("worker started")
	return worker
}

// endless are the arguments of a run that searches until it is stopped: the round's bound cannot be reached.
const endless = "'r', 'largest', effort => 1e17::bigint"

// newDatabase has a round "r" and a tiny one, "tiny".
func newDatabase(t *testing.T) *sqltest.DB { return withRounds(sqltest.New(t)) }

func withRounds(db *sqltest.DB) *sqltest.DB {
	db.Load("r", testround.Score.Generate(1500, 1))
	db.Load("tiny", testround.Parse("a: X; X: a"))
	return db
}

// shortenLease saves tests from waiting out the default.
func shortenLease(db *sqltest.DB) *sqltest.DB {
	db.Exec(`UPDATE matchday_private.settings SET lease = '4 seconds'`)
	return db
}

func awaitPhase(db *sqltest.DB, run int, phase string) {
	db.Await(`SELECT phase = $2 FROM matchday.runs WHERE run_id = $1`, run, phase)
}

// takeLock takes a lock that stops a worker at a chosen point. For example, lock_attempt(1) stops the first save
// after its rows are sent.
func takeLock(t *testing.T, db *sqltest.DB, lock string) (release func()) {
	tx := db.Begin(lock)
	return func() { require.NoError(t, tx.Rollback(t.Context())) }
}

// requireUndisturbed checks that a run of "r" succeeded on its second attempt, was stored once, and has the same
// result as a run without faults.
func requireUndisturbed(t *testing.T, db *sqltest.DB, run int) {
	db.Succeeds(run)
	require.Equal(t, 2, db.Int(`SELECT attempts FROM matchday.runs WHERE run_id = $1`, run))
	require.Equal(t, "t",
		db.Text(`SELECT count(*) = (SELECT sum(applicants) FROM matchday.runs) FROM matchday_private.results`))
	require.Equal(t, "2", db.Text(`SELECT count(*) FROM matchday.runs WHERE run_id IN ($1, $2)
		GROUP BY result_hash, history_hash`, run, db.Run("'r'")))
}
