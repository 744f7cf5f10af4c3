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

// beatInterval also bounds how long a cancelled run goes on.
const beatInterval = time.Second / 2

var errLeaseLost = errors.New("the attempt is no longer the run's current one")

// leases are the attempts that a worker has in hand.
type leases struct {
	mutex    sync.Mutex
	cancels  map[int64]context.CancelCauseFunc
	lastBeat time.Time
}

// hold has the heartbeat vouch for an attempt until release. The context ends if the lease is lost.
func (l *leases) hold(ctx context.Context, attemptID int64) (leased context.Context, release func()) {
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

func (l *leases) held() []int64 {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.AppendSeq([]int64{}, maps.Keys(l.cancels))
}

func (l *leases) renewed(lost []int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.lastBeat = time.Now()
	for _, attemptID := range lost {
		if cancel, held := l.cancels[attemptID]; held {
			cancel(errLeaseLost)
		}
	}
}

func (l *leases) sinceLastBeat() time.Duration {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return time.Since(l.lastBeat)
}

func (w *worker) beat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, briefly)
	defer cancel()
	var lost []int64
	err := w.pool.QueryRow(ctx, `SELECT matchday_private.heartbeat($1, $2, $3, $4, $5)`,
		w.id, algo.Version, w.Concurrency, w.Memory, w.leases.held()).Scan(&lost)
	if err == nil {
		w.leases.renewed(lost)
	}
	return err
}

// keepBeating signs the worker off when ctx ends.
func (w *worker) keepBeating(ctx context.Context) {
	for connected := true; pause(ctx, beatInterval); {
		// A beat cut short could land after the sign-off.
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

// pause returns false, early, if ctx ends.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
