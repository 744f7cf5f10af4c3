package main

import (
	"cmp"
	"errors"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
)

// binary is a copy of this test binary that any user may run. Under that name it is the command, which spares a build.
var binary string

func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "matchday" {
		main()
	}
	dir, err := os.MkdirTemp("", "matchday-command-")
	if err == nil {
		binary = filepath.Join(dir, "matchday")
		err = errors.Join(os.Chmod(dir, 0o755), copySelf(binary))
	}
	if err != nil {
		log.Fatal(err)
	}
	code := sqltest.Main(m)
	os.RemoveAll(dir)
	os.Exit(code)
}

func copySelf(path string) error {
	self, err := os.ReadFile(os.Args[0])
	return cmp.Or(err, os.WriteFile(path, self, 0o755))
}

const sample = "../../examples/riverside"

type outcome struct {
	code           int
	stdout, stderr string
}

func command(url string, args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Env = append(os.Environ(), "DATABASE_URL="+url)
	return cmd
}

func execute(t *testing.T, cmd *exec.Cmd) outcome {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	require.NotNil(t, cmd.ProcessState, err)
	require.NotContains(t, stderr.String(), "goroutine ")
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// executeHere spares the time that a process takes to start.
func executeHere(t *testing.T, url string, args []string) outcome {
	var stdout, stderr sqltest.Buffer
	root := newRoot()
	require.NoError(t, root.PersistentFlags().Set("database-url", url))
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	command, err := root.ExecuteContextC(t.Context())
	code := explainFailure(t.Context(), command, err)
	return outcome{code, stdout.String(), stderr.String()}
}

// matchday runs the command on a database, and requires an exit code.
func matchday(t *testing.T, db *sqltest.DB, code int, args ...string) outcome {
	t.Helper()
	var got outcome
	if size.Of(true, false) && args[0] != "psql" { // which takes over the terminal
		got = executeHere(t, db.URL, args)
	} else {
		got = execute(t, command(db.URL, args...))
	}
	require.Equal(t, code, got.code, "%v: %s", args, got.stderr)
	return got
}

// folder writes a small round, with some of its files replaced.
func folder(t *testing.T, replaced map[string]string) string {
	files := map[string]string{
		"programs.csv":              "program,capacity\nOak,1\nElm,1\n",
		"applicant_preferences.csv": "applicant,program,rank\na,Oak,1\na,Elm,2\nb,Oak,1\n",
		"program_preferences.csv":   "program,applicant,rank\nOak,a,1\nOak,b,1\nElm,a,1\n",
	}
	maps.Copy(files, replaced)
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func TestMistakesGetAMessageAndACode(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	for _, test := range []struct {
		args string
		code int
		want string
	}{
		{"slove", exitUsage, "Did you mean this?\n\tsolve"},
		{"solve", exitUsage, "solve --help"},
		{"solve " + sample + " --method boston", exitUsage, `--method is "boston"; use two_stage, largest, lottery`},
		{"solve " + sample + " --out places.pdf", exitUsage, "end it in .csv, .tsv or .xlsx"},
		{"solve " + sample + " --out absent/places.csv", exitUsage, "there is no folder absent"},
		{"solve " + sample + " --proposals 9999", exitRefused, "the limit of 4000"},
		{"solve absent", exitRefused, "absent"},
		{"export 1", exitUsage, `"out" not set`},
		{"replay one", exitUsage, `RUN_ID is "one"`},
		{"report 7 --out -", exitRefused, "run 7 does not exist"},
		{"worker --memory 8", exitUsage, "with its unit"},
		{"migrate --database-url postgres:///x?host=" + t.TempDir(), exitDatabase, "failed to connect"},
		{"worker --no-migrate --database-url " + sqltest.Empty(t).URL, exitDatabase, "run `matchday migrate`"},
	} {
		assert.Contains(t, matchday(t, db, test.code, strings.Fields(test.args)...).stderr, test.want)
	}
	require.Empty(t, db.Rows(`SELECT round FROM matchday.rounds`))
}

func TestHelpVersionAndCompletion(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	for _, subcommand := range newRoot().Commands() {
		require.Contains(t, matchday(t, db, 0, subcommand.Name(), "--help").stdout,
			"Examples:\n  matchday "+subcommand.Name())
	}
	require.Contains(t, matchday(t, db, 0, "--version").stdout, "solver version")
	require.Contains(t, matchday(t, db, 0, "completion", "bash").stdout, "__start_matchday")
	require.Contains(t, matchday(t, db, 0, "__complete", "solve", "--method", "").stdout,
		"two_stage\nlargest\nlottery\nwaitlist\n")
}
