package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

const quotedInStatistics = `SELECT tablename, attname FROM pg_stats s
	WHERE schemaname LIKE 'matchday%' AND s::text ~ $1`

func TestStatisticsQuoteNoApplicant(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Parse(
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
	db.Migrate()
	require.Empty(t, db.Rows(quotedInStatistics, "zoë"))
}

func TestQueryPlansRevealNothingOfAnUnpublishedRunToAReader(t *testing.T) {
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

func TestAReadersOwnConditionsNeverSeeUnpublishedRows(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("open", testround.Parse("a: X; X: a"))
	db.Load("closed", testround.Parse("secret: X; X: secret"))
	db.Run("'closed'")
	db.Exec(`SELECT matchday.publish($1)`, db.Run("'open'"))
	reader := db.Login("IN ROLE matchday_reader")
	reader.Exec(`
		CREATE FUNCTION pg_temp.sees(name text) RETURNS boolean LANGUAGE plpgsql COST 0.0001
			AS $$ BEGIN ASSERT name <> 'secret'; RETURN true; END $$;
		SELECT FROM matchday.published_assignments WHERE pg_temp.sees(applicant)`)
}

func TestThePortalLearnsNothingOfADraftOrOfAnotherApplicant(t *testing.T) {
	t.Parallel()
	s := seasonOf(t, testround.Parse("secret1: X; secret2: X; me: X Y; X: secret1 secret2 me; Y: me"))
	portal := s.Login("IN ROLE matchday_portal")
	heard := func() string {
		said := portal.Text(`SELECT * FROM matchday.standing('r', 'me')`) +
			portal.Notices(`SELECT matchday.standing('r', 'me')`)
		for _, call := range []string{`respond('r', 'me', 'X', 'accept')`, `standing('r', 'nobody')`} {
			said += portal.Try(`SELECT matchday.` + call).Error()
		}
		require.NotContains(t, said, "secret")
		return said
	}
	for _, stage := range []string{`SELECT`, `SELECT matchday.publish(1)`, `SELECT matchday.make_offers(1)`} {
		s.Run("'r'")
		s.Exec(stage)
		official := heard()
		s.Exec(`UPDATE matchday.programs SET capacity = 5`)
		s.Run("'r', 'largest'")
		require.Equal(t, official, heard(), stage)
		s.Exec(`UPDATE matchday.programs SET capacity = 1`)
	}

	s.Exec(`ANALYZE`)
	require.Empty(t, portal.Rows(`SELECT tablename FROM pg_stats WHERE schemaname LIKE 'matchday%'`))
	for _, relation := range s.Rows(`
		SELECT oid::regclass FROM pg_class
		WHERE relnamespace::regnamespace::text LIKE 'matchday%' AND relkind IN ('r', 'v')`) {
		require.ErrorContains(t, portal.Try(`EXPLAIN ANALYZE TABLE `+relation), "permission denied")
	}
	require.Regexp(t, `^Function Scan on standing \([^,]*\)$`, portal.Text(`
		EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF, BUFFERS OFF) SELECT FROM matchday.standing('r', 'me')`))

	portal.Exec(`SET ROLE matchday_portal;
		SELECT matchday.respond('r', 'me', 'Y', 'accept'), matchday.withdraw('r', 'me')`)
	require.Equal(t, portal.Text(`SELECT session_user`),
		s.Text(`SELECT DISTINCT recorded_by FROM matchday.timeline WHERE event IN ('accepted', 'withdrawn')`))
}
