package jobs

import (
	"cmp"
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
)

type scheduleArgs struct {
	ScheduleID int64 `json:"schedule_id"`
}

func (scheduleArgs) Kind() string { return "matchday_schedule" }

type scheduleWorker struct {
	river.WorkerDefaults[scheduleArgs]
	*worker
}

// Timeout leaves time to freeze the largest round.
func (*scheduleWorker) Timeout(*river.Job[scheduleArgs]) time.Duration { return 30 * time.Minute }

// Work submits the run that is due.
func (w *scheduleWorker) Work(ctx context.Context, job *river.Job[scheduleArgs]) error {
	var runID int64
	err := w.callWhole(ctx, func(row pgx.Row) error { return row.Scan(&runID) },
		`SELECT id FROM matchday_private.fire_schedule($1) AS id WHERE id IS NOT NULL`, job.Args.ScheduleID)
	if err == nil {
		w.Logger.Info("schedule fired", "run_id", runID)
	} else if err = ignoreStale(err); err != nil && ctx.Err() == nil {
		w.Logger.Error("schedule did not fire, and will be tried again", "error", err)
	}
	return err
}

// callWhole runs a query about a schedule in a transaction of its own, under read committed. All of that
// goes to the server at once, so a worker that freezes holds no lock. It returns pgx.ErrNoRows for no row.
func (w *worker) callWhole(ctx context.Context, scan func(pgx.Row) error, query string, scheduleID int64) error {
	var scanErr error
	batch := &pgx.Batch{}
	batch.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	batch.Queue(query, scheduleID).QueryRow(func(row pgx.Row) error {
		scanErr = scan(row)
		return ignoreStale(scanErr)
	})
	batch.Queue(`COMMIT`)
	return cmp.Or(w.pool.SendBatch(ctx, batch).Close(), scanErr)
}
