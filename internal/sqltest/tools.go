package sqltest

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/stretchr/testify/require"

	"example.com/matchday/store/embedded"
)

// Client runs psql or pg_dump on the database, and returns what it prints.
func (db *DB) Client(tool, input string, args ...string) string {
	db.t.Helper()
	bin, err := embedded.Binaries(db.t.Context())
	require.NoError(db.t, err)
	if tool == "psql" {
		args = append(args, "--no-psqlrc", "--quiet", "--set", "ON_ERROR_STOP=1")
	}
	var complaints bytes.Buffer
	cmd := exec.CommandContext(db.t.Context(), filepath.Join(bin, tool), append(args, "--dbname", db.URL)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	output, err := cmd.Output()
	require.NoError(db.t, err, complaints.String())
	return string(output)
}
