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

// A fit says which major versions of a program will do, besides the server's own.
type fit bool

const exactly, orLater fit = false, true

// findClient returns one of Postgres's own programs.
func (c *connection) findClient(command *cobra.Command, tool string, versions fit) (string, error) {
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

// runClient runs such a program on the database.
func (c *connection) runClient(ctx context.Context, program *exec.Cmd) error {
	relay, err := connect.NewRelay(ctx, &c.Config().ConnConfig.Config)
	if err != nil {
		return err
	}
	defer relay.Close()
	// The relay's connections follow the environment's settings already, and its socket could not meet them.
	program.Env = append(slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return strings.HasPrefix(name, "PG") && !slices.Contains(harmlessVariables, name)
	}), relay.Environment()...)
	return program.Run()
}

var harmlessVariables = []string{"PGCLIENTENCODING", "PGDATESTYLE", "PGPASSFILE", "PGSYSCONFDIR", "PG_COLOR"}
