package sqltest

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/pgdump"
	"example.com/matchday/store/embedded"
)

// Psql runs psql on the database, and returns what it prints.
func (db *DB) Psql(input string, args ...string) string {
	db.t.Helper()
	bin, err := embedded.Binaries(db.t.Context())
	require.NoError(db.t, err)
	args = append(args, "--no-psqlrc", "--quiet", "--set", "ON_ERROR_STOP=1", "--dbname", db.URL)
	var complaints bytes.Buffer
	cmd := exec.CommandContext(db.t.Context(), filepath.Join(bin, "psql"), args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	output, err := cmd.Output()
	require.NoError(db.t, err, complaints.String())
	return string(output)
}

// Dump returns what pg_dump prints.
func (db *DB) Dump(args ...string) string {
	db.t.Helper()
	return pgdump.Text(db.t, db.URL, args...)
}
