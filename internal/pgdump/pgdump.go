// Package pgdump dumps a test's database with the server's own pg_dump, since an older one refuses the server,
// and a newer one writes what the server cannot read.
package pgdump

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/moby/moby/api/pkg/stdcopy"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go/modules/postgres"

	"example.com/matchday/store/embedded"
)

// containers are the servers that run in one, by host and port.
var containers sync.Map

// Register says which container serves a URL.
func Register(url string, server *postgres.PostgresContainer) { containers.Store(hostOf(url), server) }

func hostOf(url string) string {
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return ""
	}
	return fmt.Sprint(config.Host, ":", config.Port)
}

// Text returns what pg_dump prints.
func Text(t testing.TB, url string, args ...string) string {
	t.Helper()
	var output, complaints strings.Builder
	if server, contained := containers.Load(hostOf(url)); contained {
		config, err := pgconn.ParseConfig(url)
		require.NoError(t, err)
		command := append([]string{"pg_dump", "--username", "postgres", "--dbname", config.Database}, args...)
		code, streams, err := server.(*postgres.PostgresContainer).Exec(t.Context(), command)
		require.NoError(t, err)
		_, err = stdcopy.StdCopy(&output, &complaints, streams)
		require.NoError(t, err)
		require.Zero(t, code, complaints.String())
	} else {
		bin, err := embedded.Binaries(t.Context())
		require.NoError(t, err)
		cmd := exec.CommandContext(t.Context(), filepath.Join(bin, "pg_dump"), append(args, "--dbname", url)...)
		cmd.Stdout, cmd.Stderr = &output, &complaints
		require.NoError(t, cmd.Run(), complaints.String())
	}
	// Only the latest builds of psql know these lines.
	return regexp.MustCompile(`(?m)^\\(un)?restrict .*\n`).ReplaceAllString(output.String(), "")
}
