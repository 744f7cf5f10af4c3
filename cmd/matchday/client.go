package main

import (
	"context"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/pgbin"
)

// passwords finds one in a URL's user, in its query, or in a key=value string.
var passwords = regexp.MustCompile(`^(\w+://[^:/@]*):[^@/]*(@)|([?&])password=[^&]*&?|` +
	`(?:^|\s)password\s*=\s*(?:'(?:\\.|[^'])*'|\S*)`)

// client prepares one of Postgres's own programs, in the server's version, to work on the database.
func (c *connection) client(
	ctx context.Context, command *cobra.Command, tool string, args ...string,
) (*exec.Cmd, error) {
	var major int
	const query = `SELECT current_setting('server_version_num')::integer / 10000`
	if err := c.QueryRow(ctx, query).Scan(&major); err != nil {
		return nil, err
	}
	path, err := exec.LookPath(tool)
	// Any psql will do for another server, but the dump tools must be as new as it is.
	if err != nil || tool != "psql" || c.server != nil {
		downloading, done := withDownloadProgress(command)
		defer done()
		if path, err = pgbin.Client(downloading, tool, major); err != nil {
			return nil, err
		}
	}
	// Other users can read a process's arguments, but not its environment.
	url := strings.TrimRight(passwords.ReplaceAllString(c.url, "$1$2$3"), "&?")
	cmd := exec.CommandContext(ctx, path, append([]string{"--dbname", url}, args...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "PGPASSWORD="+c.Config().ConnConfig.Password), command.ErrOrStderr()
	return cmd, nil
}
