package testdb

import (
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// New returns the URL of a migrated database, which is dropped when the test ends. The URL already has a query string,
// so more parameters can be appended with "&".
func New(t testing.TB) string { return create(t, template) }

// Empty is like [New], for a database without Matchday.
func Empty(t testing.TB) string { return create(t, "template0") }

func create(t testing.TB, from string) string {
	t.Helper()
	url, err := serverURL()
	require.NoError(t, err)
	name := "test_" + strings.ToLower(rand.Text()[:12])
	_, err = admin.Exec(t.Context(), "CREATE DATABASE "+name+" TEMPLATE "+from)
	require.NoError(t, err)
	t.Cleanup(func() {
		_, err := admin.Exec(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)")
		require.NoError(t, err)
	})
	return url + "&dbname=" + name
}

// OwnServer returns the URL of a new server for this test alone. Roles belong to a whole server, so a test needs this
// to start without Matchday's roles.
func OwnServer(t testing.TB) string {
	t.Helper()
	url, stop, err := startServer(t.Context(), func(ctx context.Context) (string, func(), error) {
		return startEmbedded(ctx, filepath.Join(os.TempDir(), "matchday-test-"+rand.Text()))
	})
	t.Cleanup(stop)
	require.NoError(t, err)
	return url
}

// Need handles a missing tool, such as Chromium. If lack is not nil, it skips the test, or fails it under
// MATCHDAY_TEST_STRICT=1.
func Need(t testing.TB, lack error) {
	t.Helper()
	if lack != nil && !strict() {
		t.Skip(lack)
	}
	require.NoError(t, lack)
}
