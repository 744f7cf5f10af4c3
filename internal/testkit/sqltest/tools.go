package sqltest

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/moby/moby/api/pkg/stdcopy"
	"github.com/moby/moby/client"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"

	"example.com/matchday/migrations"
	"example.com/matchday/store/embedded"
)

// Psql runs psql on the database, and returns what it prints.
func (db *DB) Psql(input string, args ...string) string {
	db.t.Helper()
	args = append(args, "--no-psqlrc", "--quiet", "--set", "ON_ERROR_STOP=1", "--dbname", db.URL)
	var stderr bytes.Buffer
	cmd := exec.CommandContext(db.t.Context(), db.program("psql"), args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	output, err := cmd.Output()
	require.NoError(db.t, err, stderr.String())
	return string(output)
}

// Dump returns the output of pg_dump. It runs the pg_dump of the server's own version, because an older one refuses the
// server, and a newer one writes SQL that the server cannot read.
func (db *DB) Dump(args ...string) string {
	db.t.Helper()
	var output, stderr strings.Builder
	if container := db.Text(`SHOW cluster_name`); container != "" {
		args = append(args, "--username", "postgres", "--dbname", db.Pool.Config().ConnConfig.Database)
		code := db.runIn(container, append([]string{"pg_dump"}, args...), &output, &stderr)
		require.Zero(db.t, code, stderr.String())
	} else {
		cmd := exec.CommandContext(db.t.Context(), db.program("pg_dump"), append(args, "--dbname", db.URL)...)
		cmd.Stdout, cmd.Stderr = &output, &stderr
		require.NoError(db.t, cmd.Run(), stderr.String())
	}
	// Remove the \restrict lines, which only recent builds of psql accept.
	return regexp.MustCompile(`(?m)^\\(un)?restrict .*\n`).ReplaceAllString(output.String(), "")
}

func (db *DB) runIn(container string, command []string, stdout, stderr io.Writer) (exitCode int) {
	ctx := db.t.Context()
	docker, err := testcontainers.NewDockerClientWithOpts(ctx)
	require.NoError(db.t, err)
	defer docker.Close()
	process, err := docker.ExecCreate(ctx, container,
		client.ExecCreateOptions{Cmd: command, AttachStdout: true, AttachStderr: true})
	require.NoError(db.t, err)
	streams, err := docker.ExecAttach(ctx, process.ID, client.ExecAttachOptions{})
	require.NoError(db.t, err)
	defer streams.Close()
	_, err = stdcopy.StdCopy(stdout, stderr, streams.Reader)
	require.NoError(db.t, err)
	ended, err := docker.ExecInspect(ctx, process.ID, client.ExecInspectOptions{})
	require.NoError(db.t, err)
	return ended.ExitCode
}

// binaries finds the folder of Postgres's programs only once, because the search runs every installed server to learn
// its version.
var binaries = sync.OnceValues(func() (string, error) { return embedded.Binaries(context.Background()) })

func (db *DB) program(name string) string {
	db.t.Helper()
	bin, err := binaries()
	require.NoError(db.t, err)
	return filepath.Join(bin, name)
}

// Released returns a database restored from the committed dump of a released schema version. It is not yet migrated.
func Released(t testing.TB, version int) *DB {
	t.Helper()
	db := Empty(t)
	db.LoadRelease(version)
	return db
}

// LoadRelease restores the same dump as [Released], but into this database and as this login.
func (db *DB) LoadRelease(version int) {
	db.t.Helper()
	db.Psql("", "--file", ProjectFile(fmt.Sprintf("migrations/testdata/format-%d.dump.sql", version)))
}

// ProjectFile converts a path that is relative to the project's root to one that works in any package's tests.
func ProjectFile(path string) string {
	for root, _ := os.Getwd(); root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			return filepath.Join(root, path)
		}
	}
	return path
}

// Migrate brings the database up to date.
func (db *DB) Migrate() {
	db.t.Helper()
	require.NoError(db.t, migrations.Up(db.t.Context(), db.Pool))
}
