package sqlsuite_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// methods are the methods for a main round.
var methods = []string{"two_stage", "largest", "lottery", "best_choices"}

// seasonMethods are all the methods, including waitlist.
var seasonMethods = append([]string{"waitlist"}, methods...)

// chain is a round in which a gets X and b gets Y. If a gives X up, b moves to X and c gets Y.
const chain = "a: X; b: X Y; c: Y; X: a b; Y: b c"

// farDeadline is an SQL literal for a deadline that never passes during a test.
const farDeadline = `'2099-07-01 12:00Z'`

const guaranteeAtG = `INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'G')`

const whyWithheld = `SELECT offers_withheld FROM matchday.schedules`

// waitingToday selects the applicants on the current waiting lists, in order.
const waitingToday = `SELECT applicant FROM matchday.current_waitlists ORDER BY program, position`

// forEachMethod runs a test once for each of the methods, on an empty database with a worker. The test's run function
// matches the named round by that method, verifies the run and returns its id.
func forEachMethod(t *testing.T, test func(t *testing.T, db *sqltest.DB, run func(round string) int)) {
	t.Parallel()
	for _, method := range methods {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			db := sqltest.WithWorker(t)
			test(t, db, func(round string) int { return db.Run(fmt.Sprintf("'%s', method => '%s'", round, method)) })
		})
	}
}

// seasonOf loads a round as "r" into a database with a worker. Unlike sqltest.NewSeason, it sets no lottery numbers.
func seasonOf(t *testing.T, round testround.Round) sqltest.Season {
	t.Helper()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Load("r", round)
	return s
}

// offered loads a round, runs the setup statements, and makes the offers of run 1 with the deadline farDeadline.
func offered(t *testing.T, notation string, setup ...string) sqltest.Season {
	s := sqltest.NewSeason(t, notation)
	for _, statement := range setup {
		s.Exec(statement)
	}
	s.Exec(`SELECT matchday.make_offers($1, `+farDeadline+`)`, s.Run("'r'"))
	return s
}

// withPendingRun returns a season with a finished run whose offers are not yet made, and the statement that makes them.
// The run moves b from Y to X, and gives Y to c.
func withPendingRun(t *testing.T) (sqltest.Season, string) {
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Respond("a", "X", "decline")
	return s, fmt.Sprintf(`SELECT matchday.make_offers(%d)`, s.Run("'r', 'waitlist'"))
}

// runBehind runs first in a transaction, starts second, and commits first once second is waiting for a lock. It returns
// the error of second.
func runBehind(t *testing.T, db *sqltest.DB, first, second string) error {
	tx := db.Begin(first)
	wait := db.Start(second)
	db.AwaitLockWait()
	require.NoError(t, tx.Commit(t.Context()))
	return wait()
}

// listen subscribes to a channel. The returned function waits for the next notification and returns its payload.
func listen(t *testing.T, db *sqltest.DB, channel string) (nextPayload func() string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), db.URL)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	_, err = conn.Exec(t.Context(), "LISTEN "+channel)
	require.NoError(t, err)
	return func() string {
		notification, err := conn.WaitForNotification(t.Context())
		require.NoError(t, err)
		return notification.Payload
	}
}

// explained returns the outcomes and reasons that matchday.explain gives for an applicant.
func explained(s sqltest.Season, run int, applicant string) string {
	return s.Text(`SELECT outcome, reason FROM matchday.explain($1, $2)`, run, applicant)
}

// seasonRecord returns the contents of the views that a call could change, for comparing before and after.
func seasonRecord(db *sqltest.DB) (record []string) {
	for _, view := range []string{"offers", "timeline", "publications", "current_waitlists", "schedules"} {
		record = append(record, db.Text(`SELECT v::text FROM matchday.`+view+` v ORDER BY 1`))
	}
	return record
}

// findingsAfter makes an edit, calls a function that lists findings, and rolls the edit back.
func findingsAfter(t *testing.T, s sqltest.Season, edit, call string) (findings string, err error) {
	tx := s.Begin(`SET LOCAL search_path = matchday`, edit)
	defer func() { require.NoError(t, tx.Rollback(t.Context())) }()
	err = tx.QueryRow(t.Context(),
		`SELECT coalesce(string_agg(concat_ws(' ', severity, problem, message), E'\n'), '') FROM `+call).Scan(&findings)
	return findings, err
}

// drawKey returns the key by which the lottery sorts a name under the seed "test".
func drawKey(name string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte("test:"+name))) }

// requireSameRows compares two lists of rows, in any order.
func requireSameRows(t *testing.T, want, got []string, msgAndArgs ...any) {
	t.Helper()
	require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got)), msgAndArgs...)
}

func requireEveryRunVerifiesAndReplays(t *testing.T, s sqltest.Season) {
	t.Helper()
	for _, text := range s.Rows(`SELECT run_id FROM matchday.runs`) {
		run, err := strconv.Atoi(text)
		require.NoError(t, err)
		require.NoError(t, jobs.Replay(t.Context(), s.Pool, int64(s.Succeeds(run))))
	}
}
