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

// Timeout is long enough to freeze the largest round.
func (*scheduleWorker) Timeout(*river.Job[scheduleArgs]) time.Duration { return 30 * time.Minute }

// Work submits a schedule's run, if the schedule is still due.
func (w *scheduleWorker) Work(ctx context.Context, job *river.Job[scheduleArgs]) error {
	var runID int64
	err := w.queryInOneBatch(ctx, func(row pgx.Row) error { return row.Scan(&runID) },
		`SELECT id FROM matchday_private.fire_schedule($1) AS id WHERE id IS NOT NULL`, job.Args.ScheduleID)
	if err != nil {
		return w.reportFailure(ctx, job.Args.ScheduleID, job.ID, err)
	}
	w.Logger.Info("schedule fired", "run_id", runID)
	return nil
}

// reportFailure records a job's error on its schedule, which arranges the retry. It records nothing if the job merely
// had nothing left to do, or if the worker is stopping.
func (w *worker) reportFailure(ctx context.Context, scheduleID, jobID int64, failure error) error {
	if failure = ignoreStale(failure); failure == nil || ctx.Err() != nil {
		return failure
	}
	w.Logger.Error("a schedule's job failed", "error", failure)
	_, err := w.pool.Exec(ctx, `SELECT matchday_private.schedule_failed($1, $2, $3)`,
		scheduleID, jobID, failure.Error())
	return err
}

// queryInOneBatch runs a query about a schedule in its own read committed transaction, without timeouts. BEGIN, the
// query and COMMIT are sent together, so a worker that freezes cannot leave the transaction open with its locks. It
// returns pgx.ErrNoRows if the query returns no row.
func (w *worker) queryInOneBatch(ctx context.Context, scan func(pgx.Row) error, query string, scheduleID int64) error {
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
