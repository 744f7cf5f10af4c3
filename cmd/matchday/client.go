package main

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/connect"
	"example.com/matchday/internal/pgbin"
)

// A versionRule says which major versions of a client program will do: the server's alone, or later ones too.
type versionRule bool

const exactly, orLater versionRule = false, true

// findClient returns the path of one of Postgres's client programs, such as pg_dump.
func (c *connection) findClient(command *cobra.Command, tool string, versions versionRule) (string, error) {
	var major int
	const query = `SELECT current_setting('server_version_num')::integer / 10000`
	if err := c.QueryRow(command.Context(), query).Scan(&major); err != nil {
		return "", err
	}
	ctx, done := withDownloadProgress(command)
	defer done()
	if path, newest := pgbin.Newest(ctx, tool); versions == orLater && newest >= major {
		return path, nil
	}
	return pgbin.Client(ctx, tool, major)
}

// runClient runs a client program on the database, through a local relay.
func (c *connection) runClient(ctx context.Context, program *exec.Cmd) error {
	relay, err := connect.NewRelay(ctx, &c.Config().ConnConfig.Config)
	if err != nil {
		return err
	}
	defer relay.Close()
	// The relay itself obeys variables such as PGSSLMODE. The program must not, since the relay's socket has no TLS.
	program.Env = append(slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return strings.HasPrefix(name, "PG") && !slices.Contains(harmlessVariables, name)
	}), relay.Environment()...)
	return program.Run()
}

var harmlessVariables = []string{"PGCLIENTENCODING", "PGDATESTYLE", "PGPASSFILE", "PGSYSCONFDIR", "PG_COLOR"}
