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
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

// usedDatabase holds a little of everything that an office can store.
func usedDatabase(t *testing.T) *sqltest.DB {
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	db.Load("autumn", testround.Pairs.Generate(20, 2))
	db.Load("spring",
		testround.Parse("zoë: Oak Elm; ali: Oak; bo: Oak Ash; Oak: (zoë ali) bo; Elm[2]: zoë; Ash[0]: bo"))
	db.Load("erased", testround.Parse("a: X; X: a"))
	db.Exec(`UPDATE matchday.program_preferences SET rank = rank * 1.25 WHERE round = 'spring';
		UPDATE matchday.applicants SET lottery_number = ascii(applicant) / 2.0 WHERE round = 'spring';
		SELECT matchday.delete_round('erased')`)
	for _, run := range []string{
		"'autumn', 'lottery'", "'autumn'", "'autumn', 'largest', proposals => 1", "'spring', trace => true",
	} {
		db.Exec(`SELECT matchday.publish($1)`, db.Run(run))
	}
	require.Positive(t, db.Int(`SELECT count(*) FROM matchday.moves`))
	s := db.Season("a: X; b: X Y; c: Y Z; d: Y; e: X; f: Z; X: a b e; Y: b c d; Z[2]: c f")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'g', 'Z')`)
	s.Exec(`INSERT INTO matchday.rank_units VALUES ('r', NULL, 'distance', 'km');
		INSERT INTO matchday.applicant_details VALUES ('r', 'g', 'Form', '7b')`)
	s.Exec(`INSERT INTO matchday.reserves
		VALUES ('r', 'Z', 'near', 1, true, true, 2), ('r', 'Y', 'sibling', 1, false, false, 0);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'f', 'near', 'Z'), ('r', 'd', 'near', NULL),
			('r', 'b', 'sibling', NULL), ('r', 'c', 'sibling', NULL);
		INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'g', NULL)`)
	s.Offer("lottery")
	s.Exec(`SELECT matchday.respond('r', 'a', 'X', 'decline', 'Moved'), matchday.withdraw('r', 'd'),
		matchday.respond('r', 'b', 'Y', 'accept_and_wait'), matchday.offer_automatically('r', '7 days')`)
	s.Offer("waitlist")
	s.Expire("f")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'e', 'X', 'Appeal'), matchday.extend_offer('r', 'e', '2999-01-01Z')`)
	s.Rule("time_zone = 'Europe/Berlin', moves_need_consent = true, latecomers_last = true")
	s.Exec(`SELECT matchday.undo('r', 'd', 'withdrawn', 'Wrong child'), matchday.rescind('r', 'c', 'False address'),
		matchday.rename_applicant('r', 'b', 'bea', 'Spelling'), matchday.close_program('r', 'Z', 'Flood')`)
	s.Offer("waitlist")
	s.Exec(`SELECT matchday.recall_offers(max(run_id), 'Too soon') FROM matchday.runs`)
	stop()
	db.Exec(`SELECT matchday.schedule('autumn', '02:30', 'Europe/Berlin', weekdays => '{1,2,3,4,5}',
		method => 'largest');
		SELECT matchday.cancel(matchday.submit('autumn'));
		UPDATE matchday.programs SET capacity = 2 WHERE (round, program) = ('spring', 'Oak');
		SELECT matchday.submit('spring')`)
	return db
}

// publicContents returns a psql script that prints each public relation's columns of today, and so goes on working when
// more are added.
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

// restoredCopy evens out wording: Postgres prints some expressions otherwise once they have been through a dump.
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
