//go:build unix

package embedded_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/sqltest"
	"example.com/matchday/store/embedded"
)

func TestUsersShareOneServerAndItsDataLasts(t *testing.T) {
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
			require.Equal(t, "7 t on", sqltest.Open(t, servers[2].URL()).Text(`SELECT number,
				current_setting('listen_addresses') = '', current_setting('fsync') FROM kept`))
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
	require.ErrorContains(t, err, "belongs to Postgres 99, which is not installed")
	require.FileExists(t, version)
}

func TestADownloadThatIsNotThePinnedBuildIsRefused(t *testing.T) {
	t.Parallel()
	asked := make(chan string, 10)
	mirror := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		asked <- request.URL.Path
		_, _ = response.Write([]byte("not Postgres"))
	}))
	defer mirror.Close()
	_, err := embedded.Download(t.Context(), t.TempDir(), mirror.URL, 0, time.Minute)
	require.Regexp(t, "(?i)downloading it failed: .*(checksum|sha-?256).*install it, or set DATABASE_URL", err)
	require.Regexp(t, `postgresql-15\..*\.tar\.gz$`, <-asked)
}

func TestADownloadShowsProgressAndEndsOnlyOnAStall(t *testing.T) {
	t.Parallel()
	const patience, drips = 2 * time.Second, 30
	mirror := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		response.Header().Set("Content-Length", "100")
		for range drips {
			_, _ = response.Write([]byte("x"))
			_ = http.NewResponseController(response).Flush()
			time.Sleep(patience / 20)
		}
		<-request.Context().Done()
	}))
	defer mirror.Close()
	var last [2]int64
	ctx := embedded.WithProgress(t.Context(), func(received, total int64) { last = [2]int64{received, total} })
	_, err := embedded.Download(ctx, t.TempDir(), mirror.URL, 0, patience)
	require.ErrorContains(t, err, "nothing has come for 2s")
	require.Equal(t, [2]int64{drips, 100}, last, "it outlasted its patience while bytes came")
}

func TestADownloadIsOpenedToTheServersUserAndTriedOut(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	dir := filepath.Join(cache, "entry", "build")
	server := filepath.Join(dir, "bin", "postgres")
	require.NoError(t, os.MkdirAll(filepath.Dir(server), 0o750))
	require.NoError(t,
		os.WriteFile(server, []byte("#!/bin/sh\necho \"version GLIBC_2.36 not found\" >&2; exit 1"), 0o750))
	require.Regexp(t, "needs glibc 2.36 or macOS 15.*install it, or set DATABASE_URL",
		embedded.PrepareDownload(t.Context(), cache, dir))
	for path := server; strings.HasPrefix(path, cache); path = filepath.Dir(path) {
		info, err := os.Stat(path)
		require.NoError(t, err)
		require.Equal(t, os.FileMode(0o755), info.Mode().Perm(), path)
	}
}
