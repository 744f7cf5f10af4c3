package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/migrations"
)

// runHousekeeping calls sweep once a second. Every worker runs it, so that housekeeping never waits for River to elect
// a leader. It returns nil when ctx ends, or an error when the database's schema no longer matches this build.
func (w *worker) runHousekeeping(ctx context.Context) error {
	for {
		// Skip the sweep while the heartbeat is failing, because the heartbeat has already logged the outage.
		if w.leases.sinceLastBeat() < 4*beatInterval {
			err := w.sweep(ctx)
			if errors.Is(err, migrations.ErrTooNew) || errors.Is(err, migrations.ErrTooOld) {
				return err
			}
			if err != nil && ctx.Err() == nil {
				w.Logger.Warn("housekeeping failed, and will be tried again", "error", err)
			}
		}
		if !pause(ctx, time.Second) {
			return nil
		}
	}
}

// sweep checks the schema, recovers the runs of lost workers, queues the schedules and automatic offers that are due,
// and records expired offers.
func (w *worker) sweep(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 2*quickTimeout)
	defer cancel()
	if err := migrations.Check(ctx, w.pool); err != nil {
		return err
	}
	rows, _ := w.pool.Query(ctx, `SELECT matchday_private.recover_runs()`)
	recovered, recoverErr := pgx.CollectRows(rows, pgx.RowTo[int64])
	for _, runID := range recovered {
		w.metrics.recovered.Inc()
		w.Logger.Warn("took a run back from a worker that stopped answering", "run_id", runID)
	}
	failures := []error{recoverErr}
	for _, chore := range []string{"enqueue_due_schedules", "enqueue_due_offers", "record_expiries"} {
		_, err := w.pool.Exec(ctx, "SELECT matchday_private."+chore+"()")
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}
