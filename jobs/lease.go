package jobs

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"example.com/matchday/algo"
)

// beatInterval is the time between heartbeats. A worker learns of a cancellation from the heartbeat, so this also
// bounds how long a cancelled run continues.
const beatInterval = time.Second / 2

var errLeaseLost = errors.New("the attempt is no longer the run's current one")

// leases tracks the attempts that this worker is running. Each heartbeat renews their leases in the database.
type leases struct {
	mutex    sync.Mutex
	cancels  map[int64]context.CancelCauseFunc // by attempt id
	lastBeat time.Time                         // of the last heartbeat that succeeded
}

// add makes the heartbeat renew an attempt's lease until release is called. The returned context is cancelled with
// errLeaseLost if the attempt loses its lease.
func (l *leases) add(ctx context.Context, attemptID int64) (leased context.Context, release func()) {
	leased, cancel := context.WithCancelCause(ctx)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.cancels == nil {
		l.cancels = map[int64]context.CancelCauseFunc{}
	}
	l.cancels[attemptID] = cancel
	return leased, func() {
		cancel(nil)
		l.mutex.Lock()
		defer l.mutex.Unlock()
		delete(l.cancels, attemptID)
	}
}

func (l *leases) attemptIDs() []int64 {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.AppendSeq([]int64{}, maps.Keys(l.cancels))
}

// recordBeat notes a successful heartbeat, and cancels the attempts that the database reported as lost.
func (l *leases) recordBeat(lost []int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.lastBeat = time.Now()
	for _, attemptID := range lost {
		if cancel, isRunning := l.cancels[attemptID]; isRunning {
			cancel(errLeaseLost)
		}
	}
}

func (l *leases) sinceLastBeat() time.Duration {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return time.Since(l.lastBeat)
}

// beat sends one heartbeat, which registers the worker and renews its leases.
func (w *worker) beat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, quickTimeout)
	defer cancel()
	var lost []int64
	err := w.pool.QueryRow(ctx, `SELECT matchday_private.heartbeat($1, $2, $3, $4, $5)`,
		w.id, algo.Version, w.Concurrency, w.Memory, w.leases.attemptIDs()).Scan(&lost)
	if err == nil {
		w.leases.recordBeat(lost)
	}
	return err
}

// runHeartbeat sends heartbeats until ctx ends, and then removes the worker from matchday.workers.
func (w *worker) runHeartbeat(ctx context.Context) {
	for connected := true; pause(ctx, beatInterval); {
		// A heartbeat that was cancelled in flight could still reach the server after the sign-off, and register the
		// worker again.
		err := w.beat(context.WithoutCancel(ctx))
		if err != nil && connected {
			w.Logger.Error("lost the database; reconnecting", "error", err)
		} else if err == nil && !connected {
			w.Logger.Info("reconnected to the database")
		}
		connected = err == nil
	}
	ctx, cancel := detached(ctx)
	defer cancel()
	if _, err := w.pool.Exec(ctx, `SELECT matchday_private.sign_off($1)`, w.id); err != nil {
		w.Logger.Warn("could not sign off", "error", err)
	}
}

// pause sleeps for the duration and returns true. If ctx ends first, it returns false at once.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
