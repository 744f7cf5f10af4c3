package jobs

import (
	"context"
	"time"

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

// Work submits the run that is due. It is one statement, so a worker that freezes holds no lock on the schedule.
func (w *scheduleWorker) Work(ctx context.Context, job *river.Job[scheduleArgs]) error {
	var runID int64
	err := w.pool.QueryRow(ctx, `SELECT id FROM matchday_private.fire_schedule($1) AS id WHERE id IS NOT NULL`, job.Args.ScheduleID).Scan(&runID)
	if err == nil {
		w.Logger.Info("schedule fired", "run_id", runID)
	} else if err = ignoreStale(err); err != nil && ctx.Err() == nil {
		w.Logger.Error("schedule did not fire, and will be tried again", "error", err)
	}
	return err
}
