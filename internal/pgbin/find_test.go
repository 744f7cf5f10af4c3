//go:build unix

package pgbin_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/pgbin"
)

func TestAClientMustHaveExactlyTheMajorVersion(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	later := filepath.Join(dir, "pg_dump")
	require.NoError(t, os.WriteFile(later, []byte("#!/bin/sh\necho 'pg_dump (PostgreSQL) 99.1'\n"), 0o755))
	t.Setenv("PATH", dir)

	_, err = pgbin.Client(t.Context(), "pg_dump", 98)
	require.ErrorContains(t, err, "apt install postgresql-client-98")
	found, err := pgbin.Client(t.Context(), "pg_dump", 99)
	require.NoError(t, err)
	require.Equal(t, later, found, "a client is found even if its folder has no server")
}
