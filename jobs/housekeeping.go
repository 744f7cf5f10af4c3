package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/matchday/migrations"
)

// keepHouse recovers lost runs, queues due schedules and offers, and records expiries. Every
// worker does, so none of that waits for River to elect a leader. It returns when ctx ends, or with
// an error when the schema is no longer the one that this build knows.
func (w *worker) keepHouse(ctx context.Context) error {
	for {
		// A worker that has lost the database has said so already.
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

func (w *worker) sweep(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 2*briefly)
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
