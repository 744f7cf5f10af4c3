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

// A watchedRound is the round "r" with lists, a guaranteed seat, a reserve and a category. Tests edit it, and check
// that the next submit freezes the edit. That needs no worker.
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
	w.requireNextRunMatches("the first load")
	return w
}

// requireNextRunMatches submits the round and calls requireRunMatches.
func (w watchedRound) requireNextRunMatches(when string) {
	w.t.Helper()
	w.requireRunMatches(w.Submit("'r'"), when)
}

// requireRunMatches compares a run's frozen input with the input tables, row by row. when names the preceding step in
// the failure message.
func (w watchedRound) requireRunMatches(run int, when string) {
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
		// pg_restore --disable-triggers does this. Afterwards the replica triggers are enabled as ordinary ones.
		`ALTER TABLE ` + table + ` DISABLE TRIGGER ALL`, raiseRank, raiseRank,
		`ALTER TABLE ` + table + ` ENABLE TRIGGER ALL`,
		`SET LOCAL session_replication_role = replica; ` + raiseRank,
	} {
		w.Exec("BEGIN; " + edit + "; COMMIT")
		w.requireNextRunMatches(edit)
	}
	require.Less(t, w.Int(`SELECT count(*) FROM matchday_private.edits`), 100, "edit records must be merged")
}

func TestASubmitWithinAnEditSeesIt(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	w.Exec(`CREATE FUNCTION run() RETURNS trigger LANGUAGE plpgsql AS $$
		BEGIN PERFORM matchday.submit('r'); RETURN NULL; END $$;
		CREATE TRIGGER at_once AFTER UPDATE ON matchday.program_preferences EXECUTE FUNCTION run()`)
	w.requireNextRunMatches("a trigger is added")
	w.Exec(raiseRank)
	w.requireRunMatches(3, "an edit whose trigger submits")
	w.requireNextRunMatches("that edit has committed")
}

func TestEditsAreSeenInWhateverOrderTheyCommit(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	w.Exec(`DO $$ BEGIN FOR i IN 1..150 LOOP ` + raiseRank + `; END LOOP; END $$`)
	// No edit here waits for another, or for an uncommitted submit that has merged the rows of matchday_private.edits.
	slow := w.Begin(`SET LOCAL lock_timeout = '20s'`, raiseRank)
	submitting := w.Begin(`SELECT matchday.submit('r')`)
	w.Exec(`SET LOCAL lock_timeout = '20s'; UPDATE matchday.program_preferences SET rank = 0 WHERE applicant = 'a'`)
	w.requireNextRunMatches("a later edit commits first")
	require.NoError(t, submitting.Commit(t.Context()))
	w.requireNextRunMatches("an earlier submit commits")

	old := w.Begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`, `SELECT FROM matchday.rounds`)
	require.NoError(t, slow.Commit(t.Context()))
	_, err := old.Exec(t.Context(), `SELECT matchday.submit('r')`)
	require.NoError(t, errors.Join(err, old.Commit(t.Context())))
	w.requireNextRunMatches("an older snapshot submits")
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
	w.requireNextRunMatches("the race")
}

func TestNoEditIsMissedAcrossARestore(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	lists := w.Dump("--data-only", "--disable-triggers", "--table", "matchday.program_preferences")
	w.Exec(raiseRank)
	whole := w.Dump()
	w.Exec(`DELETE FROM matchday.program_preferences`)
	w.requireNextRunMatches("a delete")
	w.Psql(lists)
	w.requireNextRunMatches("a restore of one table")

	restored := watchedRound{sqltest.Season{DB: sqltest.Empty(t)}, t}
	restored.Psql(whole)
	restored.requireNextRunMatches("a restore")
	restored.Exec(raiseRank)
	restored.requireNextRunMatches("an edit of the restored copy")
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

func TestNoCallMistakesATableThatIsBeingReloadedForAnEmptyOne(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	const reload = `TRUNCATE matchday.guaranteed_seats; INSERT INTO matchday.guaranteed_seats VALUES ('r', 'b', 'X')`
	require.NoError(t, runBehind(t, w.DB, reload, `SELECT matchday.submit('r')`))
	w.requireRunMatches(2, "a reload that submit waited for")

	for _, call := range []string{
		`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT matchday.submit('r')`,
		`SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; SELECT matchday.submit('r')`,
		`SELECT matchday.check_round('r')`, `SELECT matchday.standing('r', 'b')`,
	} {
		require.ErrorContains(t, runBehind(t, w.DB, reload, call),
			"matchday.guaranteed_seats was reloaded after this transaction began, and would look empty to it; "+
				"try again (SQLSTATE 40001)", call)
	}
	w.Exec(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; ` + reload + `; SELECT matchday.submit('r')`)
}

func TestAnEditThroughAParentTableIsSeen(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	const edit = `UPDATE parent SET capacity = capacity + 1;`
	for _, parent := range []struct{ create, join, leave string }{{
		`CREATE TABLE parent (LIKE matchday.programs) PARTITION BY LIST (round)`,
		`ALTER TABLE parent ATTACH PARTITION matchday.programs DEFAULT;`,
		`ALTER TABLE parent DETACH PARTITION matchday.programs;`,
	}, {
		`CREATE TABLE parent (capacity integer)`,
		`ALTER TABLE matchday.programs INHERIT parent;`, `ALTER TABLE matchday.programs NO INHERIT parent;`,
	}} {
		w.Exec(parent.create)
		for _, step := range []string{parent.join, edit, parent.leave, parent.join + edit + parent.leave} {
			w.Exec(step)
			w.requireNextRunMatches(step)
		}
		w.Exec(`DROP TABLE parent`)
	}
}
