package sqlsuite_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestNothingOnRecordCanBeTruncatedOrRewritten(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Exec(`INSERT INTO matchday.rounds VALUES ('gone'); SELECT matchday.delete_round('gone')`)
	// Input tables may be truncated for a reload, and the other exempt tables store no records.
	unguarded := append(s.Rows(`SELECT name FROM matchday.input_tables WHERE name <> 'rounds'`),
		strings.Fields(`workers settings applied_migrations applied_routines schema_migrations`)...)
	for _, table := range s.Rows(`SELECT oid::regclass FROM pg_class WHERE relkind = 'r' AND relname <> ALL ($1)
		AND relnamespace IN ('matchday'::regnamespace, 'matchday_private'::regnamespace)`, unguarded) {
		assert.ErrorContains(t, s.Try(`TRUNCATE `+table+` CASCADE`), "SQLSTATE 23001", table)
	}
	for _, edit := range []string{
		`DELETE FROM matchday_private.publications`, `UPDATE matchday_private.publications SET published_by = ''`,
		`DELETE FROM matchday_private.erasures`,
	} {
		assert.ErrorContains(t, s.Try(edit), "record")
	}
}

func TestRecordsNameTheRoleAndTheLogin(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	group := db.Login("IN ROLE matchday_officer").Text(`SELECT session_user`)
	officer := db.Login("IN ROLE " + group)
	asGroup := func(statement string) { officer.Exec("SET LOCAL ROLE " + group + "; " + statement) }
	s := db.Season(chain)
	asGroup(`SELECT matchday.submit('r'), matchday.cancel(matchday.submit('r')), matchday.copy_round(1, 'copy')`)
	db.Succeeds(1)
	asGroup(`SELECT (matchday.publish(1)).*; SELECT matchday.make_offers(1), matchday.schedule('r', '01:00');
		SET LOCAL matchday.erasing = on; DELETE FROM matchday.rounds WHERE round = 'copy'`)
	s.Night()
	login := officer.Text(`SELECT session_user`)
	for _, record := range []string{
		`DISTINCT submitted_by, login FROM matchday.runs`, `published_by, login FROM matchday.publications`,
		`scheduled_by, login FROM matchday.schedules`, `DISTINCT recorded_by, login FROM matchday.timeline`,
		`erased_by, login FROM matchday.erasures WHERE (action, round) = ('delete', 'copy')`,
	} {
		assert.Equal(t, group+" "+login, db.Text(`SELECT `+record), record)
	}
	require.Equal(t, "cancelled by "+group+", logged in as "+login, db.Text(`SELECT error FROM matchday.wait(2)`))
}

func TestAFinishedRunCannotBeChanged(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	db.Run("'r'")
	const stored = `SELECT * FROM matchday_private.runs JOIN matchday_private.results USING (attempt_id)`
	before := db.Text(stored)

	worker := db.Login("IN ROLE matchday_worker")
	require.ErrorContains(t, worker.Try(`INSERT INTO matchday_private.results VALUES (1, 2, 0, 'z')`),
		"attempt 1 is not running")
	require.ErrorContains(t, worker.Try(`SELECT matchday_private.finish(1, '9', 1, 1, 1, 1, 1, 1, 1, 1, '', '', 1, 1)`),
		"attempt 1 is not running")
	worker.Exec(`SELECT matchday_private.abandon(1, 'fail', 'no'), matchday_private.claim(1, 1, 'w'),
		matchday_private.set_phase(1, 1, 'p', 'q')`)
	require.Equal(t, "f", db.Login("IN ROLE matchday_officer").Text(`SELECT matchday.cancel(1)`))
	for _, edit := range []string{
		`UPDATE matchday_private.runs SET placed = 0`, `DELETE FROM matchday_private.runs`,
		`TRUNCATE matchday_private.results`,
		`UPDATE matchday_private.results SET program = NULL`, `DELETE FROM matchday_private.frozen_programs`,
	} {
		require.ErrorContains(t, db.Try(edit), "never change", "even the owner must be refused")
	}
	require.Equal(t, before, db.Text(stored))
}

func TestOnlyDeleteRoundErasesTheTimeline(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Parse("secret1: X; secret2: X; X: secret1 secret2"))
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'secret3', 'X');
		SELECT matchday.offer_by_hand('r', 'secret1', 'X', 'a secret reason')`)
	require.ErrorContains(t, s.Try(`SET LOCAL matchday.erasing = on; DELETE FROM matchday.rounds`), "delete_round")
	s.Offer("lottery")
	s.Respond("secret1", "X", "decline")
	s.Run("'r', 'waitlist'")
	s.Automate()
	for _, edit := range []string{
		`UPDATE matchday_private.timeline SET note = NULL`, `TRUNCATE matchday_private.timeline`,
		`DELETE FROM matchday_private.offers`, `DELETE FROM matchday_private.hold_changes`,
	} {
		require.ErrorContains(t, s.Try(edit), "matchday.delete_round")
	}
	before := s.Text(`TABLE matchday.timeline`)
	require.Equal(t, 1, s.Int(`SELECT matchday.purge('0')`))
	require.Equal(t, before, s.Text(`TABLE matchday.timeline`))
	require.Equal(t, 1, s.Int(`SELECT count(DISTINCT snapshot_id) FROM matchday_private.hold_changes`))
	s.Succeeds(1)

	s.Exec(`SELECT matchday.delete_round('r')`)
	require.NotContains(t, s.Dump("--data-only"), "secret")
}
