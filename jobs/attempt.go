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

// A hopeless error would only recur, so the run fails without another attempt.
type hopeless struct{ error }

// detached outlives ctx briefly, for calls whose outcome must be known even while the worker stops.
func detached(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), briefly)
}

// claim returns pgx.ErrNoRows if the run is no longer this job's.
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

func (a *attempt) enter(ctx context.Context, phase string) {
	a.leavePhase()
	a.phase = phase
	a.announce(ctx, phase, "")
}

func (a *attempt) leavePhase() {
	took := time.Since(a.phaseBegan)
	a.phaseBegan = a.phaseBegan.Add(took)
	a.metrics.phaseSeconds.WithLabelValues(a.phase).Observe(took.Seconds())
	a.log.Debug("phase ended", "phase", a.phase, "seconds", took.Seconds())
}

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

// announce shows a phase in matchday.runs. The run goes on if that fails.
func (a *attempt) announce(ctx context.Context, phase, progress string) {
	limited, cancel := context.WithTimeout(ctx, briefly)
	defer cancel()
	_, err := a.pool.Exec(limited, `SELECT matchday_private.set_phase($1, $2, $3, nullif($4, ''))`, a.job.Args.RunID,
		a.job.ID, phase, progress)
	if err != nil && ctx.Err() == nil {
		a.log.Warn("could not announce the phase", "error", err)
	}
	a.announced = time.Now()
}

// end records how the attempt went. If the database is out of reach, the lease runs out and does that instead.
func (a *attempt) end(ctx context.Context, failure error) {
	a.leavePhase()
	outcome, reason := classify(ctx, failure, a.phase)
	a.metrics.attempts.WithLabelValues(outcome).Inc()
	switch outcome {
	case "succeed":
		a.log.Info("run succeeded")
		return
	case "drop":
		a.log.Info("run dropped: it was cancelled, or given to another worker")
		return
	case "hand_back":
		a.log.Info("run handed back to the queue")
	default:
		a.log.Error("attempt failed", "reason", reason, "final", outcome == "fail")
	}
	ctx, cancel := detached(ctx)
	defer cancel()
	for {
		_, err := a.pool.Exec(ctx, `SELECT matchday_private.abandon($1, $2, $3)`, a.id, outcome, reason)
		if err == nil {
			return
		}
		if !pause(ctx, briefly/20) {
			a.log.Warn("could not record the end of the attempt", "error", err)
			return
		}
	}
}

// classify returns what to do about an attempt, in the words of matchday_private.abandon where that is needed.
func classify(ctx context.Context, failure error, phase string) (outcome, reason string) {
	refusal, refused := errors.AsType[*pgconn.PgError](failure)
	_, isHopeless := errors.AsType[hopeless](failure)
	switch {
	case failure == nil:
		return "succeed", ""
	case errors.Is(context.Cause(ctx), errLeaseLost), refused && refusal.Code == pgerrcode.ObjectNotInPrerequisiteState:
		return "drop", ""
	case ctx.Err() != nil:
		return "hand_back", ""
	case isHopeless:
		return "fail", failure.Error()
	default:
		return "retry", fmt.Sprintf("the worker failed while %s: %v", phase, failure)
	}
}
