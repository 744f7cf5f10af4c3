package sqltest

import (
	"context"
	"io"
	"slices"
	"sync"
	"testing"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/jobs"
)

// Creating a database, starting its worker and warming up their connections takes several times as long as most tests.
// So at the everyday size, a test's database is emptied and lent to the next test, unless the test failed or changed
// anything other than rows. At the full size every test gets a new database.

// A loan is a database that is lent to one test after another. It acts as the [testing.TB] of its own connections and
// worker, so that their clean-ups run when the database is retired rather than when the first test ends.
type loan struct {
	testing.TB   // the test that borrowed the database last
	db           *DB
	cleaner      *DB // separate from db, because turning triggers off discards a connection's cached plans
	hasWorker    bool
	initialState string // the result of fingerprint when the database was new
	cleanups     []func()

	mutex  sync.Mutex
	output io.Writer // where the worker's log goes
}

// spare lists the emptied databases that no test is using.
var spare struct {
	sync.Mutex
	loans []*loan
}

// borrow lends t a spare database, or a new one if there is no suitable spare.
func borrow(t testing.TB, withWorker bool) *DB {
	t.Helper()
	l := takeSpare(withWorker)
	if l == nil {
		l = &loan{TB: t, hasWorker: withWorker, output: io.Discard}
		if l.db = Fresh(l); withWorker {
			l.db.Work(jobs.Config{})
		}
		l.cleaner = Open(l, l.db.URL)
		l.initialState = l.db.Text(fingerprint)
	}
	l.TB = t
	l.logTo(t.Output())
	t.Cleanup(func() {
		if isFullSize := size.Of(false, true); isFullSize || t.Failed() || !l.reset() || !l.keep() {
			l.retire()
		}
	})
	return &DB{Pool: l.db.Pool, URL: l.db.URL, t: t}
}

// keep adds the database to the spares, or returns false if there are enough already. Their number is limited because
// an idle worker still uses a twentieth of a core.
func (l *loan) keep() bool {
	const mostSpares = 4
	spare.Lock()
	defer spare.Unlock()
	if len(spare.loans) == mostSpares {
		return false
	}
	l.logTo(io.Discard)
	spare.loans = append(spare.loans, l)
	return true
}

func takeSpare(withWorker bool) *loan {
	spare.Lock()
	defer spare.Unlock()
	index := slices.IndexFunc(spare.loans, func(l *loan) bool { return l.hasWorker == withWorker })
	if index < 0 {
		return nil
	}
	l := spare.loans[index]
	spare.loans = slices.Delete(spare.loans, index, index+1)
	return l
}

// fingerprint is a query whose result changes if a test alters any object, right, statistic or setting. It also differs
// while a job is running, or if a test has added a job of its own kind.
const fingerprint = `
	SELECT sum(xmin::text::bigint), count(*) FROM (
	    SELECT xmin FROM pg_class UNION ALL SELECT xmin FROM pg_proc WHERE oid >= 16384
	    UNION ALL SELECT xmin FROM pg_trigger UNION ALL SELECT xmin FROM pg_rewrite
	    UNION ALL SELECT xmin FROM pg_namespace UNION ALL SELECT xmin FROM pg_constraint
	    UNION ALL SELECT xmin FROM pg_default_acl UNION ALL SELECT xmin FROM pg_publication
	    UNION ALL SELECT xmin FROM pg_statistic WHERE starelid >= 16384
	    UNION ALL SELECT xmin FROM pg_attribute WHERE attacl IS NOT NULL
	    UNION ALL SELECT xmin FROM pg_database WHERE datname = current_database()
	    UNION ALL SELECT s.xmin FROM pg_db_role_setting s, pg_database d
	              WHERE (d.oid, datname) = (setdatabase, current_database())
	    UNION ALL SELECT xmin FROM matchday_private.settings
	    UNION ALL SELECT xmin FROM matchday_private.applied_routines
	    UNION ALL SELECT xmin FROM matchday_private.applied_migrations
	    UNION ALL SELECT xmin FROM matchday_river.river_job WHERE state = 'running' OR kind NOT LIKE 'matchday%'
	) AS version`

// deleteEverything deletes all rounds, runs and jobs, with triggers off, and restarts the sequences. River's sequences
// are not restarted while a worker is running.
//
// It first locks the offers, because the worker may be recording an expiry. The rows that the worker adds could
// otherwise be committed after their table was emptied, and reach the next test.
const deleteEverything = `
	SET LOCAL lock_timeout = '1s'; SET LOCAL session_replication_role = replica;
	LOCK matchday_private.offers;
	DO $$
	DECLARE
	    stored regclass;
	BEGIN
	    FOR stored IN
	        SELECT oid FROM pg_class WHERE relkind = 'r' AND pg_relation_size(oid) > 0
	          AND relnamespace IN ('matchday'::regnamespace, 'matchday_private'::regnamespace)
	          AND relname !~ '^(settings|workers|applied_.*|schema_migrations|edits)$'
	    LOOP
	        EXECUTE format('DELETE FROM %s', stored);
	    END LOOP;
	END $$;
	DELETE FROM matchday_private.edits;
	DELETE FROM matchday_river.river_job;
	SELECT setval(seqrelid, 1, false) FROM pg_sequence JOIN pg_class c ON c.oid = seqrelid
	WHERE relnamespace::regnamespace::text LIKE 'matchday%' AND NOT (relname LIKE 'river%' AND EXISTS (
	    SELECT FROM matchday_private.workers))`

// reset empties the database and resets its sessions. It returns false if the database cannot be reused, because the
// test left a connection in use or changed something other than rows.
func (l *loan) reset() bool {
	if l.db.Pool.Stat().AcquiredConns() > 0 {
		return false
	}
	areSessionsReset := true
	// The connection pool hands out the connection that was released last. Release them in reverse order, so that the
	// most used one, which has the most cached plans, stays first.
	for _, conn := range slices.Backward(l.db.Pool.AcquireAllIdle(l.Context())) {
		_, err := conn.Exec(l.Context(), `RESET ROLE; RESET ALL; UNLISTEN *; SELECT pg_advisory_unlock_all()`)
		areSessionsReset = areSessionsReset && err == nil
		conn.Release()
	}
	gives := func(sql, want string) bool {
		rows, err := l.db.rows(sql, nil)
		return err == nil && slices.Equal(rows, []string{want})
	}
	workers := "0"
	if l.hasWorker {
		workers = "1"
	}
	return areSessionsReset && gives(fingerprint, l.initialState) &&
		gives(`SELECT count(*) FROM matchday_private.workers`, workers) &&
		l.cleaner.Try(deleteEverything) == nil
}

// retire stops the worker, closes the connections and drops the database.
func (l *loan) retire() {
	for _, cleanup := range slices.Backward(l.cleanups) {
		cleanup()
	}
}

func (l *loan) logTo(output io.Writer) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.output = output
}

func (l *loan) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.output.Write(line)
}

func (l *loan) Output() io.Writer        { return l }
func (l *loan) Context() context.Context { return context.Background() }
func (l *loan) Cleanup(cleanup func())   { l.cleanups = append(l.cleanups, cleanup) }
