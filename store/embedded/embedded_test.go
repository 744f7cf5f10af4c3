//go:build unix

package embedded_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/store/embedded"
)

func TestUsersShareOneServerAndItsDataSurvivesARestart(t *testing.T) {
	t.Parallel()
	for name, folder := range map[string]string{
		"plain": "data", "awkward": "it's a, b & c " + strings.Repeat("long ", 20),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join(t.TempDir(), folder)
			var (
				servers  [3]*embedded.Server
				starting errgroup.Group
			)
			for index := range servers {
				starting.Go(func() (err error) {
					servers[index], err = embedded.Start(t.Context(), dir)
					return err
				})
			}
			require.NoError(t, starting.Wait())
			sqltest.Open(t, servers[0].URL()).Exec(`CREATE TABLE kept AS SELECT 7 AS number`)
			servers[0].Close()
			servers[1].Close()
			require.Equal(t, "7 t on", sqltest.Open(t, servers[2].URL()).Text(`
				SELECT number, current_setting('listen_addresses') = '', current_setting('fsync') FROM kept`))
			servers[2].Close()
			require.NoFileExists(t, filepath.Join(dir, "postgres", "postmaster.pid"))

			again, err := embedded.Start(t.Context(), dir)
			require.NoError(t, err)
			defer again.Close()
			require.Equal(t, 7, sqltest.Open(t, again.URL()).Int(`TABLE kept`))
		})
	}
}

func TestAnotherMajorVersionsDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	version := filepath.Join(dir, "postgres", "PG_VERSION")
	require.NoError(t, os.Mkdir(filepath.Dir(version), 0o700))
	require.NoError(t, os.WriteFile(version, []byte("99\n"), 0o600))
	_, err := embedded.Start(t.Context(), dir)
	require.ErrorContains(t, err, "needs Postgres 99, which is not installed")
	require.FileExists(t, version)
}
