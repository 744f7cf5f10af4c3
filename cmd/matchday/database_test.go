//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/store/embedded"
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

func TestAPasswordIsNoArgumentOfAClient(t *testing.T) {
	t.Parallel()
	for _, url := range []string{
		"postgres://u:secret@host/d", "postgres://host/d?password=secret&user=u",
		"postgres:///d?user=u&password=secret",
		"user=u password=secret", `password = 'a \' secret' user=u`,
	} {
		config, err := pgconn.ParseConfig(passwords.ReplaceAllString(url, "$1$2$3"))
		require.NoError(t, err)
		require.Equal(t, "u:", config.User+":"+config.Password, url)
	}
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

// server starts a Postgres of its own, and returns an empty database there as an owner who is no superuser.
func server(t *testing.T) *sqltest.DB {
	running, err := embedded.Start(t.Context(), t.TempDir())
	require.NoError(t, err)
	t.Cleanup(running.Close)
	admin := sqltest.Open(t, running.URL())
	owner := admin.Login("CREATEROLE")
	admin.Exec(`ALTER DATABASE postgres OWNER TO ` + owner.Text(`SELECT session_user`))
	return owner
}

func TestTheManualsBackupRestoresOnANewServer(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/operations.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(manual), "## Back up")
	section, _, _ = strings.Cut(section, "\n## ")
	scripts := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(section, -1)
	require.Len(t, scripts, 2)
	bin, err := embedded.Binaries(t.Context())
	require.NoError(t, err)
	dir := t.TempDir()

	old := server(t)
	matchday(t, old, 0, "solve", sample)
	old.Exec(`SELECT matchday.make_offers(1)`)
	for _, script := range size.Of(scripts[:1], scripts) {
		restored := server(t)
		shell := exec.Command("sh", "-ec", script[1])
		shell.Dir = dir
		shell.Env = append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+bin+":"+os.Getenv("PATH"),
			"DATABASE_URL="+old.URL, "NEW_URL="+restored.URL)
		got := execute(t, shell)
		require.Zero(t, got.code, got.stderr)
		matchday(t, restored, 0, "replay", "1")
		reader := restored.Login("IN ROLE matchday_reader")
		require.Equal(t, 120, reader.Int(`SELECT count(*) FROM matchday.published_assignments`))
		require.ErrorContains(t, reader.Try(`SELECT matchday.delete_round('riverside')`), "permission denied")
	}
	require.Contains(t, matchday(t, old, exitRefused, "restore", filepath.Join(dir, "admissions.dump")).stderr,
		"nothing is overwritten")
}

func TestAnOwnerIsToldOfStatisticsThatOnlyASuperuserCanRemove(t *testing.T) {
	t.Parallel()
	admin := sqltest.Empty(t)
	owner := admin.Login("")
	admin.Exec(
		`ALTER DATABASE ` + admin.Text(`SELECT current_database()`) + ` OWNER TO ` + owner.Text(`SELECT session_user`))
	owner.Psql("", "--file", "../../migrations/testdata/format-6.dump.sql", "--command", "ANALYZE matchday.applicants")
	_, statement, found := strings.Cut(matchday(t, owner, 0, "migrate").stderr, "a superuser can run:")
	require.True(t, found)
	admin.Exec(statement)
	require.Equal(t, "The schema is up to date.\n", matchday(t, owner, 0, "migrate").stderr)
}
