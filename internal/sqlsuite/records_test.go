package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

func TestNothingOnRecordCanBeTruncatedOrRewritten(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	s.Exec(`INSERT INTO matchday.rounds VALUES ('gone'); SELECT matchday.delete_round('gone')`)
	// Input may be reloaded, and the rest is housekeeping.
	unguarded := append(s.Rows(`SELECT name FROM matchday.input_tables WHERE name <> 'rounds'`),
		strings.Fields(`workers settings applied_migrations applied_routines schema_migrations`)...)
	for _, table := range s.Rows(`SELECT oid::regclass FROM pg_class WHERE relkind = 'r' AND relname <> ALL ($1)
		AND relnamespace IN ('matchday'::regnamespace, 'matchday_private'::regnamespace)`, unguarded) {
		assert.ErrorContains(t, s.Try(`TRUNCATE `+table+` CASCADE`), "SQLSTATE 23001", table)
	}
	for _, slip := range []string{
		`DELETE FROM matchday_private.publications`, `UPDATE matchday_private.publications SET published_by = ''`,
		`DELETE FROM matchday_private.erasures`,
	} {
		assert.ErrorContains(t, s.Try(slip), "record")
	}
}

func TestWhatAnEarlierTruncateStrandedCanBeErased(t *testing.T) {
	t.Parallel()
	db := sqltest.Released(t, 6)
	db.Exec(`TRUNCATE matchday.rounds CASCADE`)
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.Contains(t, db.Dump("--data-only"), "zoë")
	db.Exec(`SELECT matchday.purge('0')`)
	require.NotContains(t, db.Dump("--data-only"), "zoë")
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

const quotedInStatistics = `SELECT tablename, attname FROM pg_stats s WHERE schemaname LIKE 'matchday%'
	AND s::text ~ $1`

func TestStatisticsQuoteNoApplicant(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Load("r", testround.Parse(
		"secret1: X Y; secret2: X; secret3: X; secret4: X; X: (secret1 secret2) secret3 secret4; Y: secret1"))
	s.Exec(`INSERT INTO matchday.applicant_details
		VALUES ('r', 'secret5', 'Name', 'secret7'), ('r', 'secret6', 'Name', 'secret7')`)
	s.Exec(`INSERT INTO matchday.priority_groups VALUES ('r', NULL, 1, 'All');
		INSERT INTO matchday.applicant_measures SELECT 'r', 'secret1', generate_series(1, 2), 7654321;
		INSERT INTO matchday.families VALUES ('r', 'secret1', 'secret8'), ('r', 'secret2', 'secret8')`)
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'secret5', 'Y'), ('r', 'secret6', 'Y');
		DELETE FROM matchday.applicants WHERE applicant = 'secret4'`)
	for range 2 {
		s.Exec(`SELECT matchday.make_offers($1)`, s.Run("'r', 'largest', trace => true"))
	}
	s.Exec(`SELECT matchday.offer_by_hand('r', name, 'X', 'secret') FROM unnest('{secret4, secret3}'::text[]) name`)
	s.Automate()
	s.Exec(`INSERT INTO matchday.applicant_preferences VALUES ('r', 'secret1', 'Q', 9)`)
	s.Night()
	s.Night()
	s.Exec(`ANALYZE`)
	require.NotEmpty(t, s.Rows(quotedInStatistics, "X"))
	require.Empty(t, s.Rows(quotedInStatistics, "secret"))
	require.Empty(t, s.Rows(quotedInStatistics, "7654321"))
}

func TestTheUpgradeRemovesNamesFromStatistics(t *testing.T) {
	t.Parallel()
	db := sqltest.Released(t, 6)
	db.Exec(`ANALYZE`)
	require.NotEmpty(t, db.Rows(quotedInStatistics, "zoë"))
	require.NoError(t, migrations.Up(t.Context(), db.Pool))
	require.Empty(t, db.Rows(quotedInStatistics, "zoë"))
}

func TestNoPlanTellsAReaderOfADraft(t *testing.T) {
	t.Parallel()
	s := sqltest.Fresh(t).Season("a: X Y Z; b: X; X: b a; Y[0]: a; Z[0]: a")
	s.Work(jobs.Config{})
	s.Exec(`SELECT matchday.publish($1)`, s.Run("'r'"))
	s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	for range 3 {
		require.Equal(t, "a Y, b X", s.Places(s.Run("'r'")))
	}
	s.Exec(`ANALYZE`)
	reader := s.Login("IN ROLE matchday_reader")
	for _, off := range []string{
		"", "hashjoin mergejoin", "nestloop", "indexscan bitmapscan", "seqscan indexscan", "seqscan sort",
	} {
		var settings []string
		for name := range strings.FieldsSeq(off) {
			settings = append(settings, "SET LOCAL enable_"+name+" = off")
		}
		tx := reader.Begin(settings...)
		for _, condition := range []string{"run_id = 2 AND applicant = 'a'", "applicant = 'a'", "true"} {
			plan := func(program string) string {
				rows, _ := tx.Query(t.Context(), fmt.Sprintf(`EXPLAIN (ANALYZE, TIMING OFF, SUMMARY OFF, BUFFERS OFF)
					SELECT * FROM matchday.published_assignments WHERE %s AND program = '%s'`, condition, program))
				lines, err := pgx.CollectRows(rows, pgx.RowTo[string])
				require.NoError(t, err)
				return strings.ReplaceAll(strings.Join(lines, "\n"), "'"+program+"'", "'?'")
			}
			require.Equal(t, plan("Z"), plan("Y"), off)
		}
	}
}

func TestWithoutItsGrantsTheDatabaseFailsClosedUntilMigrated(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	restored := sqltest.Empty(t)
	restored.Psql(s.Dump("--no-owner", "--no-acl"))
	restored.Exec(`GRANT USAGE ON SCHEMA matchday, matchday_private TO matchday_reader`)
	reader := restored.Login("IN ROLE matchday_reader")
	calls := restored.Rows(`
		SELECT format('SELECT %s(%s)', oid::regproc, (
		    SELECT string_agg(CASE format_type(type, NULL) WHEN 'bigint' THEN '1' ELSE 'NULL' END, ', ')
		    FROM unnest(proargtypes) AS type))
		FROM pg_proc WHERE prosecdef AND prorettype <> 'trigger'::regtype
		  AND pronamespace::regnamespace::text LIKE 'matchday%'`)
	require.Greater(t, len(calls), 30)
	for _, call := range calls {
		assert.ErrorContains(t, reader.Try(call), "its owner must run matchday migrate", call)
	}
	require.Empty(t, restored.Rows(`SELECT * FROM matchday.verify(1)`), "the owner can still look")
	require.ErrorContains(t, migrations.Check(t.Context(), restored.Pool), "lost its grants")

	require.NoError(t, migrations.Up(t.Context(), restored.Pool))
	for _, call := range calls {
		assert.ErrorContains(t, reader.Try(call), "permission denied for function", call)
	}
	require.Equal(t, 3, reader.Int(`SELECT count(*) FROM matchday.published_assignments`))
}
