package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"

	"example.com/matchday/algo"
)

// The outcomes of an attempt. They label matchday_attempts_total, and matchday_private.abandon takes the last three.
const (
	outcomeSucceed  = "succeed"
	outcomeDrop     = "drop"      // the run was cancelled or given to another worker, so there is nothing to record
	outcomeHandBack = "hand_back" // the worker is stopping; the run is requeued, and the attempt does not count
	outcomeRetry    = "retry"     // the run is requeued unless it has used up its attempts
	outcomeFail     = "fail"      // the run fails at once
)

// abandonRetryDelay is the pause between tries to record the end of an attempt.
const abandonRetryDelay = 250 * time.Millisecond

// A permanentError would recur on every attempt, so the run fails without another one.
type permanentError struct{ error }

// detached returns a context that ignores the cancellation of ctx and ends after quickTimeout. It is for calls that
// must complete even while the worker is stopping.
func detached(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), quickTimeout)
}

// claim marks the run as running and gives the attempt its id. It returns pgx.ErrNoRows if the run is no longer queued
// under this job.
func (a *attempt) claim(ctx context.Context) error {
	ctx, cancel := detached(ctx)
	defer cancel()
	err := a.pool.QueryRow(ctx, `SELECT id FROM matchday_private.claim($1, $2, $3) AS id WHERE id IS NOT NULL`,
		a.job.Args.RunID, a.job.ID, a.worker.id).Scan(&a.id)
	if err == nil {
		a.phase, a.phaseBegan = "loading", time.Now()
		a.log.Info("run started")
	}
	return err
}

// enterPhase ends the current phase, and begins and announces the next.
func (a *attempt) enterPhase(ctx context.Context, phase string) {
	a.leavePhase()
	a.phase = phase
	a.announce(ctx, phase, "")
}

// leavePhase records how long the current phase took.
func (a *attempt) leavePhase() {
	took := time.Since(a.phaseBegan)
	a.phaseBegan = a.phaseBegan.Add(took)
	a.metrics.phaseSeconds.WithLabelValues(a.phase).Observe(took.Seconds())
	a.log.Debug("phase ended", "phase", a.phase, "seconds", took.Seconds())
}

// reportSearch announces the progress of a search, at most once a second.
func (a *attempt) reportSearch(ctx context.Context, progress algo.Progress) {
	if a.phase != "searching" {
		a.leavePhase()
		a.phase, a.announced = "searching", time.Time{}
	}
	if time.Since(a.announced) >= time.Second {
		a.announce(ctx, a.phase, fmt.Sprintf("%.0f%% of the effort spent; %d placed, of at most %d",
			100*float64(progress.Spent)/float64(progress.Effort), progress.Placed, progress.UpperBound))
	}
}

// announce shows the run's phase and progress in matchday.runs. It is best effort: a failure is only logged.
func (a *attempt) announce(ctx context.Context, phase, progress string) {
	limited, cancel := context.WithTimeout(ctx, quickTimeout)
	defer cancel()
	_, err := a.pool.Exec(limited, `SELECT matchday_private.set_phase($1, $2, $3, nullif($4, ''))`,
		a.job.Args.RunID, a.job.ID, phase, progress)
	if err != nil && ctx.Err() == nil {
		a.log.Warn("could not announce the phase", "error", err)
	}
	a.announced = time.Now()
}

// end logs and counts the attempt's outcome, and requeues or fails a run that did not finish. If the database cannot be
// reached, the lease expires and housekeeping recovers the run instead.
func (a *attempt) end(ctx context.Context, failure error) {
	a.leavePhase()
	outcome, reason := classify(ctx, failure, a.phase)
	a.metrics.attempts.WithLabelValues(outcome).Inc()
	switch outcome {
	case outcomeSucceed:
		a.log.Info("run succeeded")
		return
	case outcomeDrop:
		a.log.Info("run dropped: it was cancelled, or given to another worker")
		return
	case outcomeHandBack:
		a.log.Info("run handed back to the queue")
	default:
		a.log.Error("attempt failed", "reason", reason, "final", outcome == outcomeFail)
	}
	ctx, cancel := detached(ctx)
	defer cancel()
	for {
		_, err := a.pool.Exec(ctx, `SELECT matchday_private.abandon($1, $2, $3)`, a.id, outcome, reason)
		if err == nil {
			return
		}
		if !pause(ctx, abandonRetryDelay) {
			a.log.Warn("could not record the end of the attempt", "error", err)
			return
		}
	}
}

// classify returns the outcome of an attempt that ended with failure, which may be nil. For outcomeFail and
// outcomeRetry it also returns the reason to store with the run.
func classify(ctx context.Context, failure error, phase string) (outcome, reason string) {
	refusal, refused := errors.AsType[*pgconn.PgError](failure)
	_, isPermanent := errors.AsType[permanentError](failure)
	switch {
	case failure == nil:
		return outcomeSucceed, ""
	case errors.Is(context.Cause(ctx), errLeaseLost), refused && refusal.Code == pgerrcode.ObjectNotInPrerequisiteState:
		return outcomeDrop, ""
	case ctx.Err() != nil:
		return outcomeHandBack, ""
	case isPermanent:
		return outcomeFail, failure.Error()
	default:
		return outcomeRetry, fmt.Sprintf("the worker failed while %s: %v", phase, failure)
	}
}
