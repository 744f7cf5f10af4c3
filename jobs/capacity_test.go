package jobs_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/jobs"
)

func TestAShortRunDoesNotWaitBehindLongRuns(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Work(jobs.Config{Concurrency: 1})
	awaitPhase(db, db.Submit(endless), "searching")
	second := db.Submit(endless)
	db.Run("'tiny'")
	require.Equal(t, "queued", db.Text(`SELECT state FROM matchday.runs WHERE run_id = $1`, second))
}

func TestARunWaitsForMemory(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Work(jobs.Config{Concurrency: 2, Memory: 10 << 20})
	first := db.Submit(endless)
	awaitPhase(db, first, "searching")
	second := db.Submit("'r'")
	awaitPhase(db, second, "waiting for memory")
	db.Run("'tiny'")
	db.Exec(`SELECT matchday.cancel($1)`, first)
	require.Equal(t, 1, db.Int(`SELECT attempts FROM matchday.runs WHERE run_id = $1`, db.Succeeds(second)))
}

func TestARunThatFitsNoWorkerFailsAndNamesTheLimit(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Work(jobs.Config{Memory: 2 << 20})
	require.Regexp(t, `^failed the run needs about \d+ MB of memory, and the limit of the largest worker is 2 MB`,
		db.Text(`SELECT state, error FROM matchday.wait($1)`, db.Submit("'r'")))
	db.Work(jobs.Config{})
	db.Await(`SELECT count(*) = 2 FROM matchday.workers`)
	db.Run("'r'")
}

func TestATraceBeyondTheLimitFailsAtOnce(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Work(jobs.Config{})
	db.Exec(`UPDATE matchday_private.settings SET traced_events = 2000`)
	require.Regexp(t, `^failed 1 .*the limit of 2000 traced events`,
		db.Text(`SELECT state, attempts, error FROM matchday.wait($1)`, db.Submit("'r', trace => true")))
}
