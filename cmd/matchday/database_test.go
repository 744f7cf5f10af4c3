//go:build unix

package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestSolveWorksBehindATransactionPooler(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	pooled := db.BehindPgBouncer("transaction")
	require.Contains(t, matchday(t, db, exitDatabase, "solve", sample, "--database-url", pooled).stderr,
		"over a direct connection")
	matchday(t, db, 0, "migrate", "--database-url", db.BehindPgBouncer("session"))
	require.Contains(t, matchday(t, db, 0, "solve", sample, "--database-url", pooled).stderr,
		"Run 1 (two_stage) placed")
}

func TestLibpqsOwnSettingsAreAccepted(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	url := db.URL + "&keepalives=1&keepalives_idle=30&gssencmode=disable"
	drawn := folder(t, map[string]string{"applicants.csv": "applicant,lottery_number\na,1\nb,2\n"})
	require.Contains(t, matchday(t, db, 0, "solve", drawn, "--database-url", url).stderr, "will not settle every tie")
	require.Equal(t, "1\n",
		matchday(t, db, 0, "psql", "--database-url="+url, "-XAtc", "SELECT max(run_id) FROM matchday.runs").stdout)
	matchday(t, db, 1, "psql", "-c", "nonsense")
}

func TestADeniedLoginIsToldWhichRoleItNeeds(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for _, test := range []struct{ has, args, needs string }{
		{"", "export 1 --out -", "the role matchday_auditor"},
		{"IN ROLE matchday_auditor", "import r " + sample, "the role matchday_officer"},
		{"IN ROLE matchday_officer", "worker", "the role matchday_worker"},
		{"IN ROLE matchday_officer", "migrate", "as the database's owner"},
	} {
		require.Contains(t, matchday(t, db.Login(test.has), exitFailed, strings.Fields(test.args)...).stderr,
			test.needs)
	}
}

func TestAnOwnerIsToldOfStatisticsThatOnlyASuperuserCanRemove(t *testing.T) {
	t.Parallel()
	admin := sqltest.Empty(t)
	owner := owned(admin)
	owner.LoadRelease(6)
	owner.Exec(`ANALYZE matchday.applicants`)
	require.Contains(t, matchday(t, owner, 0, "migrate").stderr, "have a superuser run matchday migrate")
	matchday(t, admin, 0, "migrate")
	require.Equal(t, "The schema is up to date.\n", matchday(t, owner, 0, "migrate").stderr)
}
