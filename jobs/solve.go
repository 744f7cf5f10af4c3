package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"example.com/matchday/algo"
	"example.com/matchday/algo/check"
	"example.com/matchday/internal/connect"
	"example.com/matchday/internal/parallel"
	"example.com/matchday/store"
)

type solveArgs struct {
	RunID int64 `json:"run_id"`
}

func (solveArgs) Kind() string { return "matchday_solve" }

type solveWorker struct {
	river.WorkerDefaults[solveArgs]
	*worker
}

// Timeout disables River's timeout. A run may take any time, and a lost one is detected when its lease expires.
func (*solveWorker) Timeout(*river.Job[solveArgs]) time.Duration { return -1 }

// Work claims the job's run and makes one attempt at it. If this worker lacks the memory at the moment, the job is
// postponed. If no worker could ever fit the run, it is claimed only to be failed.
func (w *solveWorker) Work(ctx context.Context, job *river.Job[solveArgs]) error {
	a := &attempt{worker: w.worker, job: job, log: w.Logger.With("run_id", job.Args.RunID)}
	demand, err := a.readDemand(ctx)
	if err != nil {
		return ignoreStale(err)
	}
	a.scheduled = demand.scheduled
	if demand.fitsSomeWorker {
		if !w.budget.take(demand) {
			a.announce(ctx, "waiting for memory", "")
			return river.JobSnooze(time.Second)
		}
		defer w.budget.giveBack(demand)
	}
	if err := a.claim(ctx); err != nil {
		return ignoreStale(err)
	}
	leased, release := w.leases.add(ctx, a.id)
	defer release()
	if demand.fitsSomeWorker {
		err = a.run(leased)
	} else {
		err = permanentError{fmt.Errorf("the run needs about %d MB of memory, "+
			"and the limit of the largest worker is %d MB; start a worker with more --memory, and submit again",
			demand.memory>>20, demand.largestWorkerMemory>>20)}
	}
	a.end(leased, err)
	if demand.method == algo.Waitlist {
		// Queue a schedule's automatic offers without delay. If this call fails, housekeeping does it within a second.
		_, _ = w.pool.Exec(ctx, `SELECT matchday_private.enqueue_due_offers()`)
	}
	return nil
}

// ignoreStale turns pgx.ErrNoRows into nil. A job's query finds no row when the job has nothing left to do, for example
// because its run was cancelled, erased or given to another job.
func ignoreStale(err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	return err
}

// An attempt is one worker's try at one run.
type attempt struct {
	*worker
	job        *river.Job[solveArgs]
	log        *slog.Logger
	id         int64
	scheduled  bool // no person checks a scheduled run, so it fails on input that is clearly incomplete
	phase      string
	phaseBegan time.Time
	announced  time.Time // when the phase or progress was last sent to the database
}

// run is the whole life of a run that submit has frozen: load, solve, verify, save.
func (a *attempt) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			caught := parallel.Caught(cause)
			a.log.Error("run panicked", "stack", string(caught.Stack))
			err = fmt.Errorf("a defect in Matchday made it panic, which is worth reporting: %s", caught.Cause)
		}
	}()

	input, err := store.Load(ctx, a.pool, a.job.Args.RunID)
	if err != nil {
		return err
	}

	if a.scheduled && input.IsOneSided() {
		return permanentError{errors.New("the round has choices, but no program ranks anyone who chose it, " +
			"as in a half-finished reload; load matchday.program_preferences, and see matchday.check_round")}
	}

	a.enterPhase(ctx, "solving")
	input.Options.Progress = func(progress algo.Progress) { a.reportSearch(ctx, progress) }
	result, err := a.solve(ctx, input.Round, input.Options)
	if errors.Is(err, algo.ErrTraceLimit) {
		return permanentError{fmt.Errorf("the run has more events than the limit of %d traced events; "+
			"lower proposals, or leave trace off", input.Options.Trace)}
	}
	if errors.Is(err, algo.ErrUnsettled) {
		return permanentError{fmt.Errorf("%w, which is worth reporting; "+
			"submit the round with another seed or method", err)}
	}
	if err != nil {
		return err
	}

	a.enterPhase(ctx, "verifying")
	if err := check.Result(input.Round, input.Options, result); err != nil {
		return permanentError{fmt.Errorf("the checker refused the solver's result, so nothing was stored; "+
			"this is a defect in Matchday, and worth reporting: %w", err)}
	}

	a.enterPhase(ctx, "saving")
	return pgx.BeginTxFunc(ctx, a.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, connect.NoTimeouts, true); err != nil {
			return err
		}
		if err := input.Save(ctx, tx, a.id, result); err != nil {
			return err
		}
		_, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, a.job)
		return err
	})
}
