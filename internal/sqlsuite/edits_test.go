package sqlsuite_test

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// A watchedRound is "r", with something in every table that a run freezes. No worker is needed to see what was frozen.
type watchedRound struct {
	sqltest.Season
	t *testing.T
}

func watch(t *testing.T, db *sqltest.DB) watchedRound {
	w := watchedRound{db.Season("a: X Y; b: X; X[2]: a b; Y: a"), t}
	w.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'b', 'X');
		INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'a', 'near');
		INSERT INTO matchday.rounds VALUES ('other')`)
	w.requireSeen("at first")
	return w
}

// requireSeen submits the round, and compares what was frozen with the tables, row by row.
func (w watchedRound) requireSeen(when string) {
	w.t.Helper()
	w.requireSeenBy(w.Submit("'r'"), when)
}

func (w watchedRound) requireSeenBy(run int, when string) {
	w.t.Helper()
	for table, columns := range map[string]string{
		"programs": "program, capacity", "applicant_preferences": "applicant, program, rank",
		"program_preferences": "program, applicant, rank", "guaranteed_seats": "applicant, program",
		"reserves": "program, category, seats", "applicant_categories": "applicant, category",
		"applicants": "applicant, lottery_number",
	} {
		query := `SELECT ` + columns + ` FROM matchday.%s%s WHERE %s AND ROW(` + columns + `) IS NOT NULL ORDER BY 1, 2`
		require.Equal(w.t, w.Rows(fmt.Sprintf(query, "", table, "round = 'r'")),
			w.Rows(fmt.Sprintf(query, "run_", table, "run_id = $1"), run), "%s, after %s", table, when)
	}
}

const raiseRank = `UPDATE matchday.program_preferences SET rank = rank + 1 WHERE applicant = 'b'`

func TestNoKindOfEditIsMissed(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	const table = "matchday.program_preferences"
	for _, edit := range []string{
		raiseRank,
		`UPDATE matchday.programs SET capacity = 3`,
		`UPDATE matchday.applicants SET lottery_number = -lottery_number`,
		`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'Y', 2)`,
		`INSERT INTO matchday.applicant_preferences VALUES ('r', 'b', 'Y', 0)
			ON CONFLICT (round, applicant, program) DO UPDATE SET rank = 0`,
		`DELETE FROM matchday.applicant_preferences WHERE rank = 0`,
		`MERGE INTO ` + table + ` USING (SELECT) AS s ON program = 'Y' WHEN MATCHED THEN DELETE`,
		`WITH added AS (INSERT INTO ` + table + ` VALUES ('r', 'Y', 'b', 1)) SELECT`,
		`UPDATE ` + table + ` SET round = 'other' WHERE program = 'Y'`,
		`UPDATE ` + table + ` SET round = 'r' WHERE round = 'other'`,
		`UPDATE matchday.guaranteed_seats SET program = 'Y'`,
		`UPDATE matchday.reserves SET seats = 2`,
		`UPDATE matchday.applicant_categories SET applicant = 'b'`,
		`TRUNCATE matchday.applicant_categories`,
		`SET LOCAL session_replication_role = replica; ` + raiseRank,
		`SET LOCAL session_replication_role = replica; TRUNCATE matchday.guaranteed_seats`,
		`SAVEPOINT s; ` + raiseRank + `; SELECT matchday.submit('r'); ROLLBACK TO s; ` + raiseRank + `;` + raiseRank,
		raiseRank + `; SELECT matchday.submit('r'); ` + raiseRank,
		`TRUNCATE ` + table + `; INSERT INTO ` + table + ` VALUES ('r', 'X', 'b', 1); SELECT matchday.submit('r');
			TRUNCATE ` + table,
		`INSERT INTO ` + table + ` VALUES ('r', 'X', 'b', 1)`,
		`DO $$ BEGIN FOR i IN 1..150 LOOP ` + raiseRank + `; END LOOP; END $$`,
		`ALTER TABLE ` + table + ` DISABLE TRIGGER mark_update, DISABLE TRIGGER known_round_on_update; ` + raiseRank +
			`; ALTER TABLE ` + table + ` ENABLE TRIGGER mark_update, ENABLE TRIGGER known_round_on_update`,
		// As pg_restore --disable-triggers does. It leaves them not quite as they were.
		`ALTER TABLE ` + table + ` DISABLE TRIGGER ALL`, raiseRank, raiseRank,
		`ALTER TABLE ` + table + ` ENABLE TRIGGER ALL`,
		`SET LOCAL session_replication_role = replica; ` + raiseRank,
	} {
		w.Exec("BEGIN; " + edit + "; COMMIT")
		w.requireSeen(edit)
	}
	require.Less(t, w.Int(`SELECT count(*) FROM matchday_private.edits`), 100, "marks are merged")
}

func TestASubmitWithinAnEditSeesIt(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	w.Exec(`CREATE FUNCTION run() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM matchday.submit('r');
		RETURN NULL; END $$;
		CREATE TRIGGER at_once AFTER UPDATE ON matchday.program_preferences EXECUTE FUNCTION run()`)
	w.requireSeen("a trigger is added")
	w.Exec(raiseRank)
	w.requireSeenBy(3, "an edit whose trigger submits")
	w.requireSeen("that")
}

func TestEditsAreSeenInWhateverOrderTheyCommit(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	w.Exec(`DO $$ BEGIN FOR i IN 1..150 LOOP ` + raiseRank + `; END LOOP; END $$`)
	// None of these waits for another, nor for a submit that has merged the marks and not committed.
	slow := w.Begin(`SET LOCAL lock_timeout = '20s'`, raiseRank)
	submitting := w.Begin(`SELECT matchday.submit('r')`)
	w.Exec(`SET LOCAL lock_timeout = '20s'; UPDATE matchday.program_preferences SET rank = 0 WHERE applicant = 'a'`)
	w.requireSeen("a later edit commits first")
	require.NoError(t, submitting.Commit(t.Context()))
	w.requireSeen("an earlier submit commits")

	old := w.Begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT FROM matchday.rounds`)
	require.NoError(t, slow.Commit(t.Context()))
	_, err := old.Exec(t.Context(), `SELECT matchday.submit('r')`)
	require.NoError(t, errors.Join(err, old.Commit(t.Context())))
	w.requireSeen("an older snapshot submits")
}

func TestNoEditIsMissedAmongRacingWritersAndSubmits(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	w.Exec(`CREATE TABLE seen (run_id bigint, at_least numeric)`)
	var racers sync.WaitGroup
	for _, pair := range []string{"('X', 'a')", "('X', 'b')", "('Y', 'a')"} {
		racers.Go(func() {
			for edit := range 120 {
				assert.NoError(t, w.Try(fmt.Sprintf(`BEGIN; UPDATE matchday.program_preferences SET rank = rank + 1
					WHERE (program, applicant) = %s; SELECT pg_sleep(%d / 1000.0); %s`,
					pair, edit%20, []string{"COMMIT", "COMMIT", "ROLLBACK"}[edit%3])))
			}
		})
		racers.Go(func() {
			for range 40 {
				assert.NoError(t,
					w.Try(`INSERT INTO seen SELECT matchday.submit('r'), sum(rank) FROM matchday.program_preferences`))
			}
		})
	}
	racers.Wait()
	require.Empty(t, w.Rows(`SELECT run_id FROM seen JOIN matchday.run_program_preferences USING (run_id)
		GROUP BY run_id HAVING sum(rank) < max(at_least)`))
	w.requireSeen("the race")
}

func TestNoEditIsMissedAcrossARestore(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	lists := w.Dump("--data-only", "--disable-triggers", "--table", "matchday.program_preferences")
	w.Exec(raiseRank)
	whole := w.Dump()
	w.Exec(`DELETE FROM matchday.program_preferences`)
	w.requireSeen("a delete")
	w.Psql(lists)
	w.requireSeen("a restore of one table")

	restored := watchedRound{sqltest.Season{DB: sqltest.Empty(t)}, t}
	restored.Psql(whole)
	restored.requireSeen("a restore")
	restored.Exec(raiseRank)
	restored.requireSeen("an edit of the restored copy")
}

func TestAnUnchangedRoundIsNotReadAgain(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Agreed(100))
	db.Load("other", testround.Agreed(2))
	const hashes = `SELECT count(DISTINCT (input_hash, result_hash)) FROM matchday.runs`
	db.Run("'r'")
	db.Exec(`UPDATE matchday.programs SET capacity = 2 WHERE round = 'other';
		UPDATE matchday.programs SET capacity = 2 WHERE false`)
	m := newMeter(t, db)
	m.exec(9000, `SELECT matchday.submit('r')`) // either side's lists have 10,000 rows
	db.Succeeds(2)
	require.Equal(t, 1, db.Int(hashes))

	db.Exec(`UPDATE matchday_private.settings SET list_length = 99`)
	require.ErrorContains(t, db.Try(`SELECT matchday.submit('r')`), "the limit is 99")
}

func TestAFrozenCopyIsReusedOnlyWithTheSameAbsentHolders(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: Y; c: Z; X: a; Y: b; Z: c")
	first := s.Run("'r'")
	s.Exec(`DELETE FROM matchday.applicant_preferences WHERE applicant = 'a';
		DELETE FROM matchday.applicants WHERE applicant = 'a'`)
	require.Equal(t, "b Y, c Z", s.Places(s.Run("'r'")))
	s.Exec(`SELECT matchday.make_offers($1)`, first)
	require.Equal(t, "a X, b Y, c Z", s.Places(s.Run("'r'")))
	s.Respond("a", "X", "decline")
	require.Equal(t, "b Y, c Z", s.Places(s.Run("'r'")))
}

func TestAnOlderSnapshotCannotPublishPastAWithdrawal(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X: a b c")
	s.Run("'r'")
	const repeatable, publish = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT matchday.publish(1)`
	old := s.Begin(repeatable, `SELECT FROM matchday.rounds`)
	s.Exec(`SELECT matchday.withdraw('r', 'b')`)
	_, err := old.Exec(t.Context(), publish)
	require.ErrorContains(t, err, "SQLSTATE 40001")
	require.NoError(t, old.Rollback(t.Context()))
	require.NoError(t, s.Begin(repeatable, publish).Commit(t.Context()))
	require.Equal(t, "r X 1 c", s.Text(`TABLE matchday.current_waitlists`))
}
