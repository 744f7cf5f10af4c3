package jobs

import (
	"cmp"
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"example.com/matchday/internal/connect"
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
	if err != nil {
		return w.reportFailure(ctx, job.Args.ScheduleID, job.ID, err)
	}
	w.Logger.Info("schedule fired", "run_id", runID)
	return nil
}

// reportFailure puts an error on the schedule, which sees to another try.
func (w *worker) reportFailure(ctx context.Context, scheduleID, jobID int64, failure error) error {
	if failure = ignoreStale(failure); failure == nil || ctx.Err() != nil {
		return failure
	}
	w.Logger.Error("a schedule's job failed", "error", failure)
	_, err := w.pool.Exec(ctx, `SELECT matchday_private.schedule_failed($1, $2, $3)`, scheduleID, jobID,
		failure.Error())
	return err
}

// callWhole runs a query about a schedule in a transaction of its own, under read committed. All of that
// goes to the server at once, so a worker that freezes holds no lock. It returns pgx.ErrNoRows for no row.
func (w *worker) callWhole(ctx context.Context, scan func(pgx.Row) error, query string, scheduleID int64) error {
	var scanErr error
	batch := &pgx.Batch{}
	batch.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	batch.Queue(connect.NoTimeouts, true)
	batch.Queue(query, scheduleID).QueryRow(func(row pgx.Row) error {
		scanErr = scan(row)
		return ignoreStale(scanErr)
	})
	batch.Queue(`COMMIT`)
	return cmp.Or(w.pool.SendBatch(ctx, batch).Close(), scanErr)
}
