package migrations_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

// withCurfews follows the recipe of docs/architecture.md for a made-up rule: a table, and a line in input_tables.
func withCurfews(t *testing.T) *sqltest.DB {
	db := sqltest.New(t)
	script := `CREATE TABLE matchday.curfews (
		round text COLLATE "C", program text COLLATE "C", at timestamptz, days integer[], weight numeric);`
	for _, topic := range migrations.Topics {
		script += strings.Replace(readFile(t, "routines/"+topic+".sql"), ") AS input (name,",
			", ('curfews', 'rule', '*program at days weight', NULL)) AS input (name,", 1)
	}
	db.Exec(script)
	db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	return db
}

func TestOneLineFreezesHashesShowsCopiesAndErasesANewRule(t *testing.T) {
	t.Parallel()
	db := withCurfews(t)
	officer := db.Login("IN ROLE matchday_officer")
	officer.Load("r", testround.Parse("a: X; X: a"))
	hash := func(round string) string {
		return db.Text(`SELECT input_hash FROM matchday.runs WHERE run_id = $1`, officer.Run(round))
	}
	plain := sqltest.New(t)
	plain.Load("r", testround.Parse("a: X; X: a"))
	without := plain.Text(`SELECT input_hash FROM matchday.runs WHERE run_id = $1`, plain.Submit("'r'"))
	require.Equal(t, without, hash("'r'"), "a rule that is not used changes no hash")

	require.ErrorContains(t, officer.Try(`INSERT INTO matchday.curfews VALUES ('q')`), "round 'q' does not exist")
	officer.Exec(`INSERT INTO matchday.curfews
		VALUES ('r', 'X "1", {2}', '2027-03-01 12:00:00.5Z', '{1,NULL}', 1.50), ('r', NULL, NULL, '{}', NULL)`)
	with := hash("'r'")
	require.NotEqual(t, without, with)
	require.Equal(t, db.Rows(`SELECT 2, * FROM matchday.curfews ORDER BY program`),
		db.Login("IN ROLE matchday_auditor").Rows(`SELECT * FROM matchday.run_curfews ORDER BY program`))

	officer.Exec(`SET LOCAL TimeZone = 'Asia/Tokyo'; SET LOCAL DateStyle = 'German';
		SELECT matchday.submit(matchday.copy_round(2, 'copy'))`)
	require.Equal(t, with, db.Text(`SELECT input_hash FROM matchday.runs WHERE run_id = $1`, db.Succeeds(3)))
	officer.Exec(`UPDATE matchday.curfews SET weight = 2 WHERE round = 'r'`)
	require.NotContains(t, []string{without, with}, hash("'r'"))

	db.Exec(`SET LOCAL matchday.erasing = on; UPDATE matchday_private.frozen_rules SET fields[4] = '3'`)
	require.Equal(t, "input_hash_mismatch", db.Text(`SELECT problem FROM matchday.verify(2)`))
	db.Exec(`SELECT matchday.delete_round(round) FROM matchday.rounds`)
	require.Empty(t, db.Rows(`SELECT FROM matchday.curfews UNION ALL SELECT FROM matchday_private.frozen_rules`))
}

func TestInputTablesListsEveryTableWithItsColumns(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	require.Equal(t, db.Rows(`
		SELECT relname, array_agg(attname ORDER BY attnum) FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relnamespace = 'matchday'::regnamespace AND relkind = 'r' AND relname <> 'rounds' AND attnum > 0
		GROUP BY 1 ORDER BY 1`),
		db.Rows(`SELECT name COLLATE "C", 'round'::text || columns FROM matchday.input_tables ORDER BY 1`))
}
