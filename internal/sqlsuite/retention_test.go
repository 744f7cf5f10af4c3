package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestPurgeKeepsWhatWasPublishedOrIsUnfinished(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	db.Load("r", testround.Parse("a: X; X: a"))
	for capacity := range 3 {
		db.Exec(`UPDATE matchday.programs SET capacity = $1`, capacity)
		db.Run("'r', trace => true")
	}
	db.Exec(`SELECT matchday.publish(2), matchday.publish(3)`)
	db.Run("'r'")
	stop()
	db.Submit("'r'")

	require.ErrorContains(t, db.Try(`SELECT matchday.purge('-1 day')`), "give an age")
	require.Zero(t, db.Int(`SELECT matchday.purge('1 day')`))
	require.Equal(t, 2, db.Int(`SELECT matchday.purge('0')`))
	require.Equal(t, "2 1, 3 2, 5 2", db.Text(`SELECT run_id, capacity FROM matchday.run_programs ORDER BY 1`))
	require.Equal(t, "2 2", db.Text(`SELECT (SELECT count(*) FROM matchday_private.frozen_applicants),
		(SELECT count(*) FROM matchday_private.results)`))
	require.Equal(t, "t purge {}, t purge {1,4}",
		db.Text(`SELECT erased_by = session_user, action, run_ids FROM matchday.erasures ORDER BY erased_at`))
	db.Succeeds(2)
	db.Succeeds(3)
}

func TestPurgeWaitsForASubmitThatReusesAnInput(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	db.Run("'r'")
	submitting := db.Begin(`SELECT matchday.submit('r')`)
	waitForPurge := db.Start(`SELECT matchday.purge('0')`)
	db.AwaitLockWait()
	require.NoError(t, submitting.Commit(t.Context()))
	require.NoError(t, waitForPurge())
	require.Equal(t, "a X", db.Places(db.Succeeds(2)))
}

func TestDeleteRoundLeavesNoPersonalData(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	db.Load("kept", testround.Parse("a: X; X: a"))
	db.Load("r", testround.Parse("secret1: X Y; secret2: X; X: (secret1 secret2); Y: secret1"))
	kept := db.Run("'kept'")
	db.Exec(`SELECT matchday.publish($1), matchday.schedule('r', '03:00')`, db.Run("'r', 'largest', trace => true"))
	stop()
	db.Submit("'r'")
	require.ErrorContains(t, db.Try(`DELETE FROM matchday.rounds WHERE round = 'r'`), "use_delete_round")
	require.Contains(t, db.Dump("--data-only"), "secret")

	require.Equal(t, 2, db.Int(`SELECT matchday.delete_round('r')`))
	require.NotContains(t, db.Dump("--data-only"), "secret")
	require.Empty(t, db.Rows(`SELECT round FROM matchday.schedules UNION SELECT round FROM matchday.publications`))
	require.Equal(t, "t delete_round r {2,3}",
		db.Text(`SELECT erased_by = session_user, action, round, run_ids FROM matchday.erasures`))
	require.Equal(t, "a X", db.Places(db.Succeeds(kept)))
	require.ErrorContains(t, db.Try(`SELECT matchday.delete_round('r')`), "round 'r' does not exist")
}

func TestRowsThatATruncateOrphanedUnderSchema6CanBePurged(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := sqltest.Released(t, 6)
	db.Exec(`TRUNCATE matchday.rounds CASCADE`)
	db.Migrate()
	require.Contains(t, db.Dump("--data-only"), "zoë")
	db.Exec(`SELECT matchday.purge('0')`)
	require.NotContains(t, db.Dump("--data-only"), "zoë")
}

func TestApplicantDetailsAreNeverFrozenAndAreDeletedWithTheirRound(t *testing.T) {
	t.Parallel()
	db := scoredRound(t)
	db.Exec(`INSERT INTO matchday.applicant_details VALUES ('r', 'a', 'Name', 'Erased'), ('r', 'b', 'Name', 'Kept')`)
	db.Run("'r'")
	db.Exec(`DELETE FROM matchday.applicant_details WHERE applicant = 'a'`)
	stored := db.Dump("--data-only")
	require.Contains(t, stored, "Kept")
	require.NotContains(t, stored, "Erased")
	db.Exec(`SELECT matchday.delete_round('r')`)
	require.Equal(t, "0 0",
		db.Text(`SELECT count(*), (SELECT count(*) FROM matchday.rank_units) FROM matchday.applicant_details`))
}
