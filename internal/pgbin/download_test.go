//go:build unix

package pgbin

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestADownloadThatIsNotThePinnedBuildIsRefused(t *testing.T) {
	t.Parallel()
	asked := make(chan string, 10)
	mirror := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		asked <- request.URL.Path
		_, _ = response.Write([]byte("not Postgres"))
	}))
	defer mirror.Close()
	_, err := download(t.Context(), t.TempDir(), mirror.URL, 0, time.Minute)
	require.Regexp(t, "(?i)downloading it failed: .*(checksum|sha-?256).*install it, or set DATABASE_URL", err)
	require.Regexp(t, `postgresql-15\..*\.tar\.gz$`, <-asked)
}

func TestADownloadShowsProgressAndEndsOnlyOnAStall(t *testing.T) {
	t.Parallel()
	const stallTimeout, drips = 2 * time.Second, 30
	mirror := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		response.Header().Set("Content-Length", "100")
		for range drips {
			_, _ = response.Write([]byte("x"))
			_ = http.NewResponseController(response).Flush()
			time.Sleep(stallTimeout / 20)
		}
		<-request.Context().Done()
	}))
	defer mirror.Close()
	var last [2]int64
	ctx := WithProgress(t.Context(), func(received, total int64) { last = [2]int64{received, total} })
	_, err := download(ctx, t.TempDir(), mirror.URL, 0, stallTimeout)
	require.ErrorContains(t, err, "nothing has come for 2s")
	require.Equal(t, [2]int64{drips, 100}, last, "the download must continue past stallTimeout while bytes arrive")
}

func TestADownloadIsMadeReadableByAllAndCheckedToRun(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	dir := filepath.Join(cache, "entry", "build")
	server := filepath.Join(dir, "bin", "postgres")
	require.NoError(t, os.MkdirAll(filepath.Dir(server), 0o750))
	require.NoError(t,
		os.WriteFile(server, []byte("#!/bin/sh\necho \"version GLIBC_2.36 not found\" >&2; exit 1"), 0o750))
	require.Regexp(t, "needs glibc 2.36 or macOS 15.*install it, or set DATABASE_URL",
		prepareDownload(t.Context(), cache, dir))
	for path := server; strings.HasPrefix(path, cache); path = filepath.Dir(path) {
		info, err := os.Stat(path)
		require.NoError(t, err)
		require.Equal(t, os.FileMode(0o755), info.Mode().Perm(), path)
	}
}
