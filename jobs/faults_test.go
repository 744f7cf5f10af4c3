//go:build unix

package jobs_test

import (
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

func TestAKilledWorkersRunFinishesElsewhere(t *testing.T) {
	t.Parallel()
	for phase, lock := range size.Cases("saving", map[string]string{
		"loading": `LOCK matchday_private.frozen_applicants`,
		"solving": `SELECT`,
		"saving":  `SELECT matchday_private.lock_attempt(1)`,
	}) {
		t.Run(phase, func(t *testing.T) {
			t.Parallel()
			db := shortenLease(newDatabase(t))
			run := db.Submit("'r'")
			release := takeLock(t, db, lock)
			var victim *sqltest.Process
			if phase == "solving" {
				victim = startFaultyWorker(t, db, "stall")
			} else {
				victim = startWorker(t, db)
				db.AwaitLockWait()
			}
			awaitPhase(db, run, phase)
			victim.Kill()
			release()
			require.Zero(t, db.Int(`SELECT count(*) FROM matchday_private.results`))
			startWorker(t, db)
			requireUndisturbed(t, db, run)
		})
	}
}

func TestAFrozenWorkersSaveChangesNothing(t *testing.T) {
	t.Parallel()
	for name, lock := range size.Cases("just before its commit", map[string]string{
		"with its rows sent":     `SELECT matchday_private.lock_attempt(1)`,
		"just before its commit": `SELECT FROM matchday_river.river_job FOR UPDATE`,
	}) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db := shortenLease(newDatabase(t))
			run := db.Submit("'r'")
			allowLoad := takeLock(t, db, `LOCK matchday_private.frozen_applicants`)
			frozen := startWorker(t, db)
			awaitPhase(db, run, "loading")
			release := takeLock(t, db, lock)
			allowLoad()
			awaitPhase(db, run, "saving")
			db.AwaitLockWait()
			frozen.Signal(syscall.SIGSTOP)
			release()

			other := startWorker(t, db)
			const stored = `SELECT * FROM matchday_private.runs WHERE run_id = $1`
			before := db.Text(stored, db.Succeeds(run))
			frozen.Signal(syscall.SIGCONT)
			other.Kill()
			db.Await(`SELECT count(*) = 0 FROM pg_locks WHERE locktype = 'advisory'
				AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`)
			requireUndisturbed(t, db, run) // this submits another run, which only the resumed worker can take
			require.Equal(t, before, db.Text(stored, run))
		})
	}
}

func TestSIGTERMRequeuesTheRunWithoutCountingTheAttempt(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	worker := startWorker(t, db)
	run := db.Submit(endless)
	db.Await(`SELECT progress LIKE '%placed, of at most%' FROM matchday.runs`)
	require.Equal(t, "{1}", db.Text(`SELECT run_ids FROM matchday.workers`))
	worker.Signal(syscall.SIGTERM)
	require.Zero(t, worker.ExitCode())
	require.Equal(t, "queued 0 - waiting for a worker",
		db.Text(`SELECT state, attempts, error, phase FROM matchday.runs`))
	require.Empty(t, db.Rows(`SELECT * FROM matchday.workers`))
	startWorker(t, db)
	awaitPhase(db, run, "searching")
}

func TestARunThatAlwaysPanicsFailsWithTheReason(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	db.Exec(`UPDATE matchday_private.settings SET attempts = 3`)
	worker := startFaultyWorker(t, db, "panic")
	require.Regexp(t, `^failed gave up after 3 attempts: the worker failed while solving: .*injected$`,
		db.Text(`SELECT state, error FROM matchday.wait($1)`, db.Submit("'r'")))
	require.Contains(t, worker.Output(), "injectPanic", "the log must have the stack of the step that panicked")
	db.Run("'tiny'")
}

func TestARunThatKillsEveryWorkerFailsWithTheReason(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := shortenLease(newDatabase(t))
	db.Exec(`UPDATE matchday_private.settings SET attempts = 2`)
	run := db.Submit("'r'")
	for range 2 {
		require.Equal(t, 137, startFaultyWorker(t, db, "die").ExitCode())
	}
	startFaultyWorker(t, db, "die")
	require.Regexp(t, `^failed gave up after 2 attempts: worker .* stopped answering while solving`,
		db.Text(`SELECT state, error FROM matchday.wait($1)`, run))
	db.Run("'tiny'")
}

func TestAnUnstableResultIsNeverStored(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	startFaultyWorker(t, db, "unstable")
	require.Regexp(t, `^failed 1 the checker refused the solver's result`,
		db.Text(`SELECT state, attempts, error FROM matchday.wait($1)`, db.Submit("'r'")))
	require.Zero(t, db.Int(`SELECT count(*) FROM matchday_private.results`))
}

func TestAHealthyRunIsNotTakenAway(t *testing.T) {
	t.Parallel()
	db := shortenLease(newDatabase(t))
	startFaultyWorker(t, db, "stall")
	awaitPhase(db, db.Submit("'r'"), "solving")
	startWorker(t, db)
	// Make the run ten hours old, so that River's rescuer would consider its job stuck. Electing a new leader starts
	// the rescuer, and a decoy job of the same age shows when the rescuer has run.
	db.Exec(`UPDATE matchday_private.runs SET started_at = started_at - interval '10 hours';
		INSERT INTO matchday_river.river_job (kind, args, queue, max_attempts, attempt, state)
		VALUES ('decoy', '{}', 'none', 1, 1, 'running');
		UPDATE matchday_river.river_job SET attempted_at = now() - interval '10 hours';
		NOTIFY "matchday_river.river_leadership", '{"action": "request_resign"}'`)
	db.Await(`SELECT state <> 'running' FROM matchday_river.river_job WHERE kind = 'decoy'`)
	db.Exec(`SELECT pg_sleep_for(lease) FROM matchday_private.settings`)
	require.Equal(t, "running 1 running", db.Text(`
		SELECT r.state, attempts, j.state FROM matchday_private.runs r JOIN matchday_river.river_job j ON id = job_id`))
}

func TestALostJobIsQueuedAgain(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	run := db.Submit("'tiny'")
	db.Exec(`DELETE FROM matchday_river.river_job`)
	db.Work(jobs.Config{})
	db.Succeeds(run)
}

func TestAKilledMigrationNeedsNoRepair(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := sqltest.Empty(t)
	// Creating the same schema in an open transaction blocks the first migration half way through.
	release := takeLock(t, db, `CREATE SCHEMA matchday`)
	victim := sqltest.Start(t, exec.Command(sqltest.Binary(t), "migrate", "--database-url", db.URL))
	db.AwaitLockWait()
	victim.Kill()
	release()
	require.Equal(t, "t", db.Text(`SELECT dirty FROM matchday_private.schema_migrations`))
	startWorker(t, db)
	withRounds(db).Run("'tiny'")
}

func TestAMigrationKilledWhileReplacingRoutinesChangesNoneOfThem(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := sqltest.Released(t, 6)
	const firstReplaced = `SELECT xmin FROM pg_proc WHERE proname = 'is_name'`
	before := db.Text(firstReplaced)
	// Locking this view, but not the table behind it, blocks the migration when it has replaced most of the routines.
	release := takeLock(t, db, `ALTER VIEW matchday.erasures SET (security_barrier = false)`)
	victim := sqltest.Start(t, exec.Command(sqltest.Binary(t), "migrate", "--database-url", db.URL))
	db.AwaitLockWait()
	victim.Kill()
	release()
	require.Equal(t, before, db.Text(firstReplaced))
	require.ErrorContains(t, migrations.Check(t.Context(), db.Pool), "its functions and views are not")
	startWorker(t, db)
	require.NotEqual(t, before, db.Text(firstReplaced))
	db.Run("'spring'")
}

func TestAWorkerStopsWhenTheSchemaNoLongerMatchesItsBuild(t *testing.T) {
	t.Parallel()
	for change, want := range map[string]string{
		`INSERT INTO matchday_private.applied_migrations VALUES (1000)`:        "newer than this build",
		`UPDATE matchday_private.applied_routines SET revision = revision + 1`: "newer than this build",
		`UPDATE matchday_private.applied_routines SET checksum = 'another'`:    "not those of this build",
	} {
		db := sqltest.New(t)
		worker := startWorker(t, db)
		db.Exec(change)
		require.Equal(t, 4, worker.ExitCode())
		require.Contains(t, worker.Output(), want)
	}
}
