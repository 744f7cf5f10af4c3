// Package golden compares a test's output with a committed file.
package golden

import (
	"errors"
	"io/fs"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

// Compare fails the test unless the file contains exactly this text. With
// MATCHDAY_UPDATE=1 it rewrites the file instead, for you to review.
func Compare(t testing.TB, path, text string) {
	t.Helper()
	if os.Getenv("MATCHDAY_UPDATE") == "1" {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	}
	committed, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, string(committed), text,
		"%s is out of date; if the change is meant, run this test with MATCHDAY_UPDATE=1", path)
}

// Record returns the text of a committed file that must never change. With MATCHDAY_UPDATE=1 it first creates the file
// from produce, but only if the file does not exist.
func Record(t testing.TB, path string, produce func() string) string {
	t.Helper()
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && os.Getenv("MATCHDAY_UPDATE") == "1" {
		require.NoError(t, os.WriteFile(path, []byte(produce()), 0o644))
	}
	recorded, err := os.ReadFile(path)
	require.NoError(t, err, "run this test with MATCHDAY_UPDATE=1 to make %s", path)
	return string(recorded)
}
