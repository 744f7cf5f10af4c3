package sqlsuite_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestARolledBackSubmitLeavesNothing(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	const traces = `SELECT (SELECT count(*) FROM matchday.runs), (SELECT count(*) FROM matchday_private.inputs),
		(SELECT count(*) FROM matchday_private.frozen_applicants), (SELECT count(*) FROM matchday_river.river_job)`
	tx := db.Begin(`SELECT matchday.submit('r')`)
	require.Equal(t, "0 0 0 0", db.Text(traces))
	require.NoError(t, tx.Rollback(t.Context()))
	require.Equal(t, "0 0 0 0", db.Text(traces))
	require.NoError(t, db.Begin(`SELECT matchday.submit('r')`).Commit(t.Context()))
	require.Equal(t, "1 1 1 1", db.Text(traces))
}

func TestLaterEditsNeverReachARun(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; b: X; X: a b"))
	run := db.Submit("'r'")
	db.Exec(`UPDATE matchday.program_preferences SET rank = -rank; UPDATE matchday.programs SET capacity = 0;
		UPDATE matchday.rounds SET seed = 'other'`)
	db.Work(jobs.Config{})
	require.Equal(t, "a X, b -", db.Places(db.Succeeds(run)))
	require.Equal(t, "X a 1, X b 2",
		db.Text(`SELECT program, applicant, rank FROM matchday.run_program_preferences ORDER BY 2`))
	require.Equal(t, "test 1", db.Text(`SELECT seed, seats FROM matchday.runs`))
}

func TestSubmitFreezesOneMomentWhileOthersEdit(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.School.Generate(100, 1))
	const edit = `UPDATE matchday.programs SET capacity = %[1]d; UPDATE matchday.applicant_preferences SET rank = %[1]d;
		UPDATE matchday.program_preferences SET rank = %[1]d; UPDATE matchday.rounds SET seed = '%[1]d'`
	db.Exec(fmt.Sprintf(edit, 0))
	editing, stop := context.WithCancel(t.Context())
	var editor errgroup.Group
	editor.Go(func() (err error) {
		for generation := 1; err == nil && editing.Err() == nil; generation++ {
			err = db.Try(fmt.Sprintf(edit, generation))
		}
		return err
	})
	for db.Int(`SELECT count(DISTINCT input_hash) FROM matchday.runs`) < 20 {
		db.Submit("'r'")
	}
	stop()
	require.NoError(t, editor.Wait())
	require.Equal(t, "1", db.Text(`
		SELECT DISTINCT count(*) FROM (
		    SELECT run_id, seed::numeric FROM matchday.runs
		    UNION SELECT run_id, capacity FROM matchday.run_programs
		    UNION SELECT run_id, rank FROM matchday.run_applicant_preferences
		    UNION SELECT run_id, rank FROM matchday.run_program_preferences
		) AS generation GROUP BY run_id`))
}

func TestAnUnchangedRoundIsStoredOnce(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	var submitters errgroup.Group
	for seed := range 8 {
		submitters.Go(func() error { return db.Try(`SELECT matchday.submit('r', seed => $1)`, fmt.Sprint(seed)) })
	}
	require.NoError(t, submitters.Wait())
	require.Equal(t, 1, db.Int(`SELECT count(*) FROM matchday_private.frozen_applicants`))
	db.Exec(`UPDATE matchday.programs SET capacity = 2`)
	db.Submit("'r'")
	require.Equal(t, 2, db.Int(`SELECT count(*) FROM matchday_private.frozen_applicants`))
}

func TestRowOrderChangesNothing(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		for seed := range uint64(3) {
			db.Load(fmt.Sprint(seed), testround.Pairs.Generate(100, 1).Shuffled(seed))
			run(fmt.Sprint(seed))
		}
		require.Equal(t, "3",
			db.Text(`SELECT count(*) FROM matchday.runs GROUP BY input_hash, result_hash, history_hash`))
		require.Equal(t, "3",
			db.Text(`SELECT DISTINCT count(*) FROM matchday.rejections GROUP BY step, applicant, program, promotion`))
	})
}

func TestWaitFailsRatherThanHangs(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	require.ErrorContains(t, db.Try(`SELECT matchday.wait(99)`), "run 99 does not exist")
	require.ErrorContains(t, db.Try(`SELECT matchday.wait(matchday.submit('r'))`), "commit, then wait")
	run := db.Submit("'r'")
	_, err := db.Begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`).Exec(t.Context(),
		`SELECT matchday.wait($1)`, run)
	require.ErrorContains(t, err, "wait under read committed")

	config, err := pgx.ParseConfig(db.URL)
	require.NoError(t, err)
	var notices []string
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) { notices = append(notices, notice.Message) }
	conn, err := pgx.ConnectConfig(t.Context(), config)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), `SELECT matchday.wait($1, '20 ms')`, run)
	require.ErrorContains(t, err, "is still queued (waiting for a worker) after the timeout")
	require.Len(t, notices, 1)
	require.Contains(t, notices[0], "no worker is alive")
}

func TestEndedRunsAreAnnounced(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	nextPayload := listen(t, db, "matchday_run_ended")

	db.Exec(`SELECT matchday.cancel($1)`, db.Submit("'r'"))
	db.Work(jobs.Config{})
	db.Run("'r'")
	for _, want := range []string{`{"run_id": 1, "state": "cancelled"}`, `{"run_id": 2, "state": "succeeded"}`} {
		require.JSONEq(t, want, nextPayload())
	}
}
