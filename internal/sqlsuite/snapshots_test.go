package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestNothingTakesATableThatIsBeingReloadedForEmpty(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	const reload = `TRUNCATE matchday.guaranteed_seats; INSERT INTO matchday.guaranteed_seats VALUES ('r', 'b', 'X')`
	require.NoError(t, inOrder(t, w.DB, reload, `SELECT matchday.submit('r')`))
	w.requireSeenBy(2, "a reload that submit waited for")

	for _, call := range []string{
		`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT matchday.submit('r')`,
		`SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; SELECT matchday.submit('r')`,
		`SELECT matchday.check_round('r')`, `SELECT matchday.standing('r', 'b')`,
	} {
		require.ErrorContains(t, inOrder(t, w.DB, reload, call),
			"matchday.guaranteed_seats was reloaded after this transaction began, and would look empty to it; "+
				"try again (SQLSTATE 40001)", call)
	}
	w.Exec(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; ` + reload + `; SELECT matchday.submit('r')`)
}

func TestAnEditThroughAParentTableIsSeen(t *testing.T) {
	t.Parallel()
	w := watch(t, sqltest.New(t))
	const edit = `UPDATE parent SET capacity = capacity + 1;`
	for _, family := range []struct{ create, join, leave string }{{
		`CREATE TABLE parent (LIKE matchday.programs) PARTITION BY LIST (round)`,
		`ALTER TABLE parent ATTACH PARTITION matchday.programs DEFAULT;`,
		`ALTER TABLE parent DETACH PARTITION matchday.programs;`,
	}, {
		`CREATE TABLE parent (capacity integer)`,
		`ALTER TABLE matchday.programs INHERIT parent;`, `ALTER TABLE matchday.programs NO INHERIT parent;`,
	}} {
		w.Exec(family.create)
		for _, step := range []string{family.join, edit, family.leave, family.join + edit + family.leave} {
			w.Exec(step)
			w.requireSeen(step)
		}
		w.Exec(`DROP TABLE parent`)
	}
}

func TestTheRunsSeedSeatsTiedHoldersInReserves(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season("g: X; h: X; X[2]: (g h)")
	s.Exec(`DELETE FROM matchday.applicants; INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'g', 'X'), ('r', 'h', 'X')`)
	seated := map[string]bool{}
	for _, seed := range []string{"1", "2", "3", "4", "5", "6"} {
		s.Exec(`UPDATE matchday.rounds SET seed = $1`, seed)
		const inTheReserve = `SELECT applicant FROM matchday.run_holds WHERE run_id = $1 AND reserve = 'near'`
		seated[s.Text(inTheReserve, s.Submit("'r'"))] = true
		s.Submit("'r', seed => 'public'")
	}
	require.Len(t, seated, 2, "the seed decides")
	require.Equal(t, 1, s.Int(`SELECT count(DISTINCT input_hash) FROM matchday.runs WHERE seed = 'public'`))
}

func TestAnEmptiedTableWithholdsTheNightsOffers(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; X[2]: a b c")
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'c', 'near');
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X');
		INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'a', NULL);
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'distance')`)
	s.Offer("lottery")
	s.Automate()
	const withheld = `SELECT offers_withheld FROM matchday.schedules`
	for _, table := range s.Rows(`SELECT 'matchday.' || name FROM matchday.input_tables
		WHERE kind NOT IN ('list', 'detail') OR name = 'applicants'`) {
		rows := s.Text(`SELECT json_agg(t) FROM ` + table + ` t`)
		if rows == "-" {
			continue
		}
		s.Exec(`DELETE FROM ` + table)
		s.Night()
		require.Regexp(t, `^`+table+` had \d rows? in run 1, which was offered, and only 0 in run \d\.`,
			s.Text(withheld))
		s.Exec(`INSERT INTO `+table+` SELECT * FROM json_populate_recordset(NULL::`+table+`, $1)`, rows)
	}
	s.Night()
	require.Equal(t, "-", s.Text(withheld))
}
