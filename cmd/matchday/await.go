package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/jobs"
)

// workUntilEnded runs a worker in this process until a run has ended, and returns nil if it succeeded.
// It calls meanwhile once the worker has been started. An interrupt cancels the run, which would otherwise wait in the
// queue for the next worker.
func workUntilEnded(command *cobra.Command, db *connection, runID int64, meanwhile func() error) error {
	ctx, stopWorker := context.WithCancel(command.Context())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		logger := slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelError}))
		if err := jobs.Work(ctx, db.url, jobs.Config{Logger: logger}); err != nil {
			command.PrintErrf("This command cannot work the queue, which needs the role matchday_worker (%v), "+
				"so run %d waits for another worker.\n", err, runID)
		}
	}()
	err := errors.Join(meanwhile(), await(ctx, newStatusLine(command), db, runID))
	if ctx.Err() != nil {
		cancelling, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		_, cancelErr := db.Exec(cancelling, `SELECT matchday.cancel($1)`, runID)
		err = errors.Join(err, cancelErr)
	}
	stopWorker()
	<-stopped
	return err
}

func await(ctx context.Context, status *statusLine, db *connection, runID int64) error {
	defer status.clear()
	for began := time.Now(); ; time.Sleep(min(5*time.Millisecond+time.Since(began)/50, 250*time.Millisecond)) {
		var state, activity, failure string
		err := db.QueryRow(ctx,
			`SELECT state, concat_ws(': ', phase, progress), coalesce(error, '') FROM matchday.runs WHERE run_id = $1`,
			runID).Scan(&state, &activity, &failure)
		switch {
		case errors.Is(err, pgx.ErrNoRows):
			return fmt.Errorf("run %d was deleted before it ended", runID)
		case err != nil, state == "succeeded":
			return err
		case state == "failed", state == "cancelled":
			return fmt.Errorf("run %d ended as %s: %s", runID, state, failure)
		}
		status.show(fmt.Sprintf("Run %d is %s", runID, activity))
	}
}
