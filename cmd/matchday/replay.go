package main

import (
	"github.com/spf13/cobra"

	"example.com/matchday/jobs"
)

func newReplayCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "replay RUN_ID",
		Short: "Solve a run again, and compare its result and history",
		Long: "Solves a run's frozen input again and exits 0 only if the stored result and history agree. " +
			"It changes nothing.",
		Example:           "  matchday replay 12",
		Args:              takes("RUN_ID"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: database.onRun(func(command *cobra.Command, db *connection, runID int64) error {
			if err := jobs.Replay(command.Context(), db.Pool, runID); err != nil {
				return err
			}
			command.PrintErrf("Run %d replays exactly: its result and history agree.\n", runID)
			return nil
		}),
	}
}
