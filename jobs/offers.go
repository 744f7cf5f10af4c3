package jobs

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
)

type offersArgs scheduleArgs

func (offersArgs) Kind() string { return "matchday_offers" }

type offersWorker struct {
	river.WorkerDefaults[offersArgs]
	*worker
}

// Timeout is long enough to verify the largest run.
func (*offersWorker) Timeout(*river.Job[offersArgs]) time.Duration { return 30 * time.Minute }

// Work makes the automatic offers of a schedule's latest run, withholds them, or has the schedule run again. The SQL
// function decide_offers chooses which.
func (w *offersWorker) Work(ctx context.Context, job *river.Job[offersArgs]) error {
	var (
		runID, made int64
		outcome     string
	)
	err := w.queryInOneBatch(ctx, func(row pgx.Row) error { return row.Scan(&runID, &outcome, &made) }, `
		SELECT run_id, outcome, coalesce(made, 0) FROM matchday_private.decide_offers($1) WHERE outcome IS NOT NULL`,
		job.Args.ScheduleID)
	if err != nil {
		return w.reportFailure(ctx, job.Args.ScheduleID, job.ID, err)
	}
	w.metrics.offers.Add(float64(made))
	// The reason for withholding offers can name applicants, so it is not logged.
	switch outcome {
	case "made":
		w.Logger.Info("offers made", "run_id", runID, "offers", made)
	case "rerun":
		w.Logger.Info("answers overtook the run, so its schedule runs again", "run_id", runID)
	default:
		w.Logger.Warn("offers withheld; matchday.schedules has the reason", "run_id", runID)
	}
	return nil
}
