// Package sqltest has short helpers for tests that drive Matchday through SQL.
package sqltest

import (
	"context"
	"crypto/rand"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/require"

	"example.com/matchday/store/testdb"
)

// awaitTimeout is how long the helpers wait for something to happen. It is generous because test machines can be busy.
const awaitTimeout = 90 * time.Second

// A DB is one test's database. Its methods fail the test on any error, and take SQL's arguments as pgx does.
type DB struct {
	Pool *pgxpool.Pool
	URL  string
	t    testing.TB
}

// New returns a migrated database without rows. It may be one that an earlier test used, and that was then emptied.
func New(t testing.TB) *DB { return borrow(t, false) }

// Fresh is like [New], but the database is never a reused one. Use it to test query plans or sizes, which an earlier
// test's deleted rows would affect.
func Fresh(t testing.TB) *DB { return Open(t, testdb.New(t)) }

// Empty returns a database without Matchday.
func Empty(t testing.TB) *DB { return Open(t, testdb.Empty(t)) }

// Open connects to a database that the test has made itself.
func Open(t testing.TB, url string) *DB {
	t.Helper()
	pool, err := pgxpool.New(t.Context(), url+"&pool_max_conns=16")
	require.NoError(t, err)
	t.Cleanup(pool.Close)
	return &DB{Pool: pool, URL: url, t: t}
}

// Login creates a user with options such as "IN ROLE matchday_reader", and connects to the same database as that user.
func (db *DB) Login(options string) *DB {
	db.t.Helper()
	name := "test_" + strings.ToLower(rand.Text()[:12])
	db.Exec("CREATE USER " + name + " PASSWORD 'test' " + options)
	return Open(db.t, db.URL+"&user="+name+"&password=test")
}

// Exec runs statements.
func (db *DB) Exec(sql string, args ...any) {
	db.t.Helper()
	require.NoError(db.t, db.Try(sql, args...), sql)
}

// Try runs statements and returns their error.
func (db *DB) Try(sql string, args ...any) error {
	_, err := db.Pool.Exec(db.t.Context(), sql, args...)
	return err
}

// Begin starts a transaction and runs the statements in it. The transaction is rolled back when the test ends, unless
// the test has committed it.
func (db *DB) Begin(statements ...string) pgx.Tx {
	db.t.Helper()
	tx, err := db.Pool.Begin(db.t.Context())
	require.NoError(db.t, err)
	db.t.Cleanup(func() { _ = tx.Rollback(context.Background()) })
	for _, statement := range statements {
		_, err := tx.Exec(db.t.Context(), statement)
		require.NoError(db.t, err, statement)
	}
	return tx
}

// Rows returns each row as text, with spaces between its columns and "-" for NULL.
func (db *DB) Rows(sql string, args ...any) []string {
	db.t.Helper()
	lines, err := db.rows(sql, args)
	require.NoError(db.t, err, sql)
	return lines
}

func (db *DB) rows(sql string, args []any) ([]string, error) {
	rows, _ := db.Pool.Query(db.t.Context(), sql, append([]any{pgx.QueryResultFormats{pgx.TextFormatCode}}, args...)...)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		var columns []string
		for _, value := range row.RawValues() {
			if value == nil {
				value = []byte("-")
			}
			columns = append(columns, string(value))
		}
		return strings.Join(columns, " "), nil
	})
}

// Text returns all rows, as [DB.Rows] gives them, with commas between.
func (db *DB) Text(sql string, args ...any) string {
	db.t.Helper()
	return strings.Join(db.Rows(sql, args...), ", ")
}

// Int returns the single integer that a query selects.
func (db *DB) Int(sql string, args ...any) int {
	db.t.Helper()
	var value int
	require.NoError(db.t, db.Pool.QueryRow(db.t.Context(), sql, args...).Scan(&value), sql)
	return value
}

// Await repeats a query until it returns true, and fails the test after awaitTimeout. It ignores errors, so it can wait
// while the server restarts.
func (db *DB) Await(sql string, args ...any) {
	db.t.Helper()
	for began := time.Now(); ; time.Sleep(min(5*time.Millisecond+time.Since(began)/10, 100*time.Millisecond)) {
		lines, err := db.rows(sql, args)
		if len(lines) == 1 && lines[0] == "t" {
			return
		}
		require.Less(db.t, time.Since(began), awaitTimeout, "never true: %s %v (last: %v, %v)", sql, args, lines, err)
	}
}

// AwaitLockWait waits until a session of this database is blocked by another.
func (db *DB) AwaitLockWait() {
	db.t.Helper()
	db.Await(`SELECT count(*) > 0 FROM pg_stat_activity
		WHERE datname = current_database() AND wait_event_type = 'Lock'`)
}

// Submit calls matchday.submit with arguments written in SQL, such as "'r', 'lottery'", and returns the run's id.
func (db *DB) Submit(arguments string) int {
	db.t.Helper()
	return db.Int("SELECT matchday.submit(" + arguments + ")")
}

// Succeeds waits for a run, and fails the test unless the run succeeds and matchday.verify finds no problem. It returns
// the run's id.
func (db *DB) Succeeds(run int) int {
	db.t.Helper()
	require.Equal(db.t, "succeeded -", db.Text(`SELECT state, error FROM matchday.wait($1, '2 minutes')`, run))
	require.Empty(db.t, db.Rows(`SELECT * FROM matchday.verify($1)`, run))
	return run
}

// Run calls [DB.Submit] and then [DB.Succeeds].
func (db *DB) Run(arguments string) int {
	db.t.Helper()
	return db.Succeeds(db.Submit(arguments))
}

// Places returns a run's assignments, such as "a X, b -".
func (db *DB) Places(run int) string {
	db.t.Helper()
	return db.Text(`SELECT applicant, program FROM matchday.assignments WHERE run_id = $1 ORDER BY 1`, run)
}

// Notices runs statements, and returns the notices and warnings that they raise, one to a line.
func (db *DB) Notices(sql string, args ...any) (notices string) {
	db.t.Helper()
	config := db.Pool.Config().ConnConfig
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) { notices += notice.Message + "\n" }
	conn, err := pgx.ConnectConfig(db.t.Context(), config)
	require.NoError(db.t, err)
	defer conn.Close(context.Background())
	_, err = conn.Exec(db.t.Context(), sql, args...)
	require.NoError(db.t, err, sql)
	return notices
}

// Start runs statements in the background. The returned function waits for them to finish, and returns their error.
func (db *DB) Start(sql string, args ...any) (wait func() error) {
	done := make(chan error, 1)
	go func() { done <- db.Try(sql, args...) }()
	return func() error { return <-done }
}
