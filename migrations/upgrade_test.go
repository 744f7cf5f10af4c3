package migrations_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/internal/testkit/golden"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

// publicContents returns a psql script that prints every public table and view. The script names the columns that exist
// now, so its output stays the same when a later release adds more. It skips what varies by time or by build.
func publicContents(db *sqltest.DB) string {
	return "SET TIME ZONE 'UTC';\n" + strings.Join(db.Rows(`
		SELECT format('SELECT %s FROM matchday.%I ORDER BY ROW(%1$s);', string_agg(quote_ident(column_name), ', '
		  ORDER BY ordinal_position), table_name)
		FROM information_schema.columns
		WHERE table_schema = 'matchday' AND table_name NOT IN ('workers', 'limits') AND column_name <> 'overdue'
		GROUP BY table_name ORDER BY table_name`), "\n") + "\n"
}

func contents(db *sqltest.DB, script string) string { return db.Psql(script, "--csv") }

// recordThisFormat makes the dump of the newest schema, with a script that reads it and that script's output.
func recordThisFormat(t *testing.T) {
	name := fmt.Sprintf("testdata/format-%d", migrations.Latest())
	var db *sqltest.DB
	golden.Record(t, name+".dump.sql", func() string {
		db = usedDatabase(t)
		return dumpNoise.ReplaceAllString(db.Dump("--no-owner"), "")
	})
	if db != nil {
		script := golden.Record(t, name+".read.sql", func() string { return publicContents(db) })
		golden.Record(t, name+".read.csv", func() string { return contents(db, script) })
	}
}

func TestEveryStoredFormatOpensWhole(t *testing.T) {
	t.Parallel()
	recordThisFormat(t)
	dumps, err := filepath.Glob("testdata/*.dump.sql")
	require.NoError(t, err)
	today := dumpSchema(restoredCopy(t, sqltest.New(t)))
	for _, dump := range dumps {
		name := strings.TrimSuffix(dump, ".dump.sql")
		if size.Of(name == fmt.Sprint("testdata/format-", migrations.Latest()), false) {
			continue // it needs no upgrade
		}
		t.Run(filepath.Base(name), func(t *testing.T) {
			db := sqltest.Empty(t)
			db.Psql("", "--file", dump)
			require.NoError(t, migrations.Up(t.Context(), db.Pool))
			require.Equal(t, today, dumpSchema(restoredCopy(t, db)))
			require.Equal(t, readFile(t, name+".read.csv"), contents(db, readFile(t, name+".read.sql")))

			runs := db.Rows(`SELECT run_id FROM matchday.runs WHERE state IN ('succeeded', 'queued')`)
			require.NotEmpty(t, runs)
			db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
			for _, text := range runs {
				run, err := strconv.Atoi(text)
				require.NoError(t, err)
				if db.Text(`SELECT solver_version FROM matchday.runs WHERE run_id = $1`,
					db.Succeeds(run)) == algo.Version {
					require.NoError(t, jobs.Replay(t.Context(), db.Pool, int64(run)))
				}
			}
			db.Exec(`UPDATE matchday_private.schedules SET next_run_at = now()`)
			db.Await(`SELECT last_state = 'succeeded' FROM matchday.schedules`)
		})
	}
}

// restoredCopy dumps and restores a database's schema. Postgres prints some expressions differently after a restore, so
// only two restored schemas can be compared as text.
func restoredCopy(t *testing.T, db *sqltest.DB) *sqltest.DB {
	restored := sqltest.Empty(t)
	restored.Psql(db.Dump("--schema-only"))
	return restored
}

func TestAnOfficesOwnObjectsAndGrantsSurviveTheUpgrade(t *testing.T) {
	t.Parallel()
	db := sqltest.Released(t, 6)
	clerk := db.Login("")
	for _, view := range db.Rows(`SELECT viewname FROM pg_views WHERE schemaname = 'matchday'`) {
		db.Exec(fmt.Sprintf(`CREATE VIEW our_%s AS SELECT * FROM matchday.%[1]s`, view))
	}
	db.Exec(fmt.Sprintf(`
		CREATE VIEW reasons AS SELECT e.* FROM matchday.assignments, matchday.explain(run_id, applicant) e;
		CREATE FUNCTION faults() RETURNS bigint RETURN (SELECT count(*) FROM matchday.verify(1));
		CREATE FUNCTION matchday.explain(applicant text) RETURNS bigint
			RETURN (SELECT count(*) FROM matchday.explain(4, applicant));
		CREATE TABLE matchday.private_notes (note text);
		GRANT USAGE ON SCHEMA matchday TO PUBLIC;
		GRANT SELECT ON matchday.publications TO PUBLIC;
		GRANT SELECT ON matchday.assignments TO matchday_reader;
		GRANT SELECT (run_id) ON matchday.runs TO %s;
		GRANT SELECT ON reasons TO %[1]s;
		GRANT EXECUTE ON FUNCTION matchday.explain(bigint, text), matchday.verify TO %[1]s`,
		clerk.Text(`SELECT session_user`)))
	const work = `SELECT (SELECT count(*) FROM reasons), faults(), matchday.explain('bo'),
		(SELECT count(run_id) FROM matchday.runs), (SELECT count(*) FROM matchday.publications)`
	before := clerk.Text(work)

	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.Equal(t, before, clerk.Text(work))
	require.Positive(t, db.Int(`SELECT count(*) FROM our_waitlists`))
	require.Positive(t, db.Login("IN ROLE matchday_reader").Int(`SELECT count(*) FROM matchday.assignments`))
	require.ErrorContains(t, db.Login("IN ROLE matchday_auditor").Try(`TABLE matchday.private_notes`),
		"permission denied")
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}
