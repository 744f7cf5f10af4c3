package console

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestWaitsDoubleAndAreForgotten(t *testing.T) {
	var failures throttle
	now := time.Now()
	var waits []time.Duration
	for range 11 {
		wait := failures.attempt("ann", "here", now)
		if now = now.Add(wait); wait > 0 {
			require.Zero(t, failures.attempt("ann", "elsewhere", now))
		}
		waits = append(waits, wait/time.Second)
	}
	require.Equal(t, []time.Duration{0, 0, 0, 1, 2, 4, 8, 16, 32, 60, 60}, waits)
	now = now.Add(16 * time.Minute)
	for range 3 {
		require.Zero(t, failures.attempt("ann", "here", now))
	}
}

func TestOneAddressCannotTryEveryLogin(t *testing.T) {
	var failures throttle
	now := time.Now()
	for guess := range 20 {
		require.Zero(t, failures.attempt("own", "here", now))
		failures.succeeded("own", "here")
		require.Zero(t, failures.attempt(fmt.Sprint(guess), "here", now))
	}
	require.Positive(t, failures.attempt("another", "here", now))
	require.Zero(t, failures.attempt("another", "elsewhere", now))
}
