package jobs_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/jobs"
)

func TestACancelledQueuedRunNeverStarts(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	run := db.Submit("'r'")
	require.Equal(t, "t", db.Text(`SELECT matchday.cancel($1)`, run))
	db.Work(jobs.Config{})
	db.Run("'tiny'")
	require.Equal(t, "cancelled 0 - t", db.Text(`
		SELECT state, attempts, started_at, error = 'cancelled by ' || session_user FROM matchday.wait($1)`, run))
}

func TestACancelledSearchStops(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	worker := startWorker(t, db)
	run := db.Submit(endless)
	awaitPhase(db, run, "searching")
	db.Exec(`SELECT matchday.cancel($1)`, run)
	worker.Await("run dropped")
	require.Equal(t, "cancelled", db.Text(`SELECT state FROM matchday.runs`))
}

func TestACancelDuringTheSaveLeavesNoRows(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	release := takeLock(t, db, `SELECT matchday_private.lock_attempt(1)`)
	worker := startWorker(t, db)
	run := db.Submit("'r'")
	db.AwaitLockWait()
	db.Exec(`SELECT matchday.cancel($1)`, run)
	release()
	worker.Await("run dropped")
	require.Zero(t, db.Int(`SELECT count(*) FROM matchday_private.results`))
}

func TestACancelThatRacesWithTheSaveLeavesAllOfTheResultOrNone(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	stop := db.Work(jobs.Config{})
	// The delay grows when the cancel wins and shrinks when the run wins, so it converges on the moment of the save.
	for delay, changesOfWinner, last := time.Millisecond, 0, ""; changesOfWinner < 20; {
		run := db.Submit("'tiny'")
		time.Sleep(delay)
		cancelled := db.Text(`SELECT matchday.cancel($1)`, run)
		want := "succeeded 1"
		if delay = delay * 4 / 5; cancelled == "t" {
			want, delay = "cancelled 0", 2*delay+time.Microsecond
		}
		require.Equal(t, want, db.Text(`SELECT state, (SELECT count(*) FROM matchday.assignments WHERE run_id = $1)
			FROM matchday.wait($1)`, run))
		if cancelled != last {
			changesOfWinner, last = changesOfWinner+1, cancelled
		}
	}
	stop()
	require.Equal(t, db.Int(`SELECT sum(placed) FROM matchday.runs`),
		db.Int(`SELECT count(*) FROM matchday_private.results`))
}
