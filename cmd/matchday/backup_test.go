//go:build unix

package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/store/embedded"
	"example.com/matchday/store/testdb"
)

// owned gives a database to a new login who is no superuser, as a managed Postgres does.
func owned(admin *sqltest.DB) (owner *sqltest.DB) {
	owner = admin.Login("CREATEROLE")
	admin.Exec(
		`ALTER DATABASE ` + admin.Text(`SELECT current_database()`) + ` OWNER TO ` + owner.Text(`SELECT session_user`))
	return owner
}

func TestTheManualsBackupRestoresOnANewServer(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	manual, err := os.ReadFile("../../docs/operations.md")
	require.NoError(t, err)
	section := regexp.MustCompile("(?s)## Back up.*?\n## ").Find(manual)
	scripts := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(section), -1)
	require.Len(t, scripts, 2)
	bin, err := embedded.Binaries(t.Context())
	require.NoError(t, err)
	dir := t.TempDir()

	old := owned(sqltest.Empty(t))
	matchday(t, old, 0, "solve", sample)
	old.Exec(`SELECT matchday.make_offers(1)`)
	for _, script := range scripts {
		restored := owned(sqltest.Open(t, testdb.OwnServer(t)))
		shell := exec.Command("sh", "-ec", script[1])
		shell.Dir = dir
		shell.Env = append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+bin+":"+os.Getenv("PATH"),
			"DATABASE_URL="+old.URL, "NEW_URL="+restored.URL)
		got := execute(t, shell)
		require.Zero(t, got.code, got.stderr)
		require.NotContains(t, got.stderr, "Left out")
		matchday(t, restored, 0, "replay", "1")
		reader := restored.Login("IN ROLE matchday_reader")
		require.Equal(t, 120, reader.Int(`SELECT count(*) FROM matchday.published_assignments`))
		require.ErrorContains(t, reader.Try(`SELECT matchday.delete_round('riverside')`), "permission denied")
	}
	require.Contains(t, matchday(t, old, exitRefused, "restore", filepath.Join(dir, "admissions.dump")).stderr,
		"nothing is overwritten")
}

func TestAnOrdinaryOwnerSavesAndRestoresAllThatIsTheirs(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	admin, targetAdmin := sqltest.Empty(t), sqltest.Empty(t)
	old, target := owned(admin), owned(targetAdmin)
	matchday(t, old, 0, "import", "r", folder(t, nil))
	const sharedByProvider = `CREATE SCHEMA tools; CREATE TABLE tools.version AS SELECT 1 AS number;
		GRANT USAGE ON SCHEMA tools TO PUBLIC; GRANT SELECT, INSERT ON tools.version TO PUBLIC;`
	targetAdmin.Exec(sharedByProvider)
	admin.Exec(sharedByProvider + `CREATE EXTENSION pg_stat_statements; CREATE PUBLICATION reports FOR ALL TABLES;
		CREATE SCHEMA "Provider *"; CREATE TABLE "Provider *".t (); CREATE TABLE public.secret (id serial);
		SELECT lo_create(0)`)
	old.Exec(`CREATE VIEW slow AS SELECT query FROM pg_stat_statements;
		CREATE TABLE letters (id serial, body text); INSERT INTO letters (body) VALUES (E'\\.\n--\n'), ('\.')`)

	file := filepath.Join(t.TempDir(), "admissions.dump")
	require.Equal(t, "Wrote "+file+`.
Left out large objects: this login cannot read it.
Left out schema "Provider *": this login cannot read it.
Left out sequence public.secret_id_seq: this login cannot read it.
Left out table public.secret: this login cannot read it.
`, matchday(t, old, 0, "backup", file).stderr)
	info, err := os.Stat(file)
	require.NoError(t, err)
	require.Equal(t, fs.FileMode(0o600), info.Mode().Perm())

	whole, err := os.ReadFile(file)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(file+".cut", whole[:len(whole)-200], 0o600))
	cut := execute(t, command(target.URL, "restore", file+".cut"))
	require.Contains(t, cut.stderr, "nothing was restored")
	require.Equal(t, "-", target.Text(`SELECT to_regnamespace('matchday')`))

	said := matchday(t, target, 0, "restore", file).stderr
	for _, omitted := range []string{
		"extension pg_stat_statements: permission denied", "publication reports: must be superuser",
		"view public.slow: relation", "table tools.version: ",
	} {
		require.Contains(t, said, "Left out "+omitted)
	}
	for _, query := range []string{
		`TABLE letters`, `SELECT nextval('letters_id_seq')`, `TABLE tools.version`, `TABLE matchday.programs`,
	} {
		require.Equal(t, old.Rows(query), target.Rows(query), query)
	}
	require.Contains(t, matchday(t, old.Login(""), exitFailed, "backup", file).stderr, "cannot read schema matchday")
}

func TestABackupRefusesATransactionPooler(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	pooled, file := db.BehindPgBouncer("transaction"), filepath.Join(t.TempDir(), "admissions.dump")
	for _, args := range [][]string{{"backup", file}, {"restore", "main.go"}} {
		require.Contains(t, matchday(t, db, exitRefused, append(args, "--database-url", pooled)...).stderr,
			"give the URL of a direct connection")
	}
	require.NoFileExists(t, file)
}
