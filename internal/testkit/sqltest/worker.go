package sqltest

import (
	"context"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/matchday/jobs"
)

// Work runs a worker in this process until the test ends, or stop is called.
func (db *DB) Work(config jobs.Config) (stop func()) {
	if config.Logger == nil {
		config.Logger = slog.New(slog.NewTextHandler(db.t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	}
	ctx, cancel := context.WithCancel(db.t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		assert.NoError(db.t, jobs.Work(ctx, db.URL, config))
	}()
	stop = func() {
		cancel()
		<-done
	}
	db.t.Cleanup(stop)
	return stop
}

// WithWorker is like [New], but the database has a running worker.
func WithWorker(t testing.TB) *DB { return borrow(t, true) }
