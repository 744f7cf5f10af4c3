package main

import (
	"io"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/report"
)

func newReportCommand(database *database) *cobra.Command {
	var (
		path            string
		onlyAllocations bool
	)
	command := &cobra.Command{
		Use:   "report RUN_ID --out FILE",
		Short: "Write one HTML page about a run",
		Long: "Verifies a run, and writes one HTML page about it that needs no other file and prints well. " +
			"The page names applicants.",
		Example:           "  matchday report 12 --out report.html",
		Args:              takes("RUN_ID"),
		ValidArgsFunction: cobra.NoFileCompletions,
		PreRunE:           func(*cobra.Command, []string) error { return checkOutput(path) },
		RunE: database.onRun(func(command *cobra.Command, db *connection, runID int64) error {
			return writeOutput(command, path, func(out io.Writer) error {
				if onlyAllocations {
					return report.Allocations(command.Context(), db.Pool, runID, out)
				}
				return report.HTML(command.Context(), db.Pool, runID, out)
			})
		}),
	}
	command.Flags().StringVarP(&path, "out", "o", "", "the `FILE` to write, or - for standard output")
	command.Flags().BoolVar(&onlyAllocations, "allocations", false,
		"write only each program's table of priority groups, on a page that names no applicant")
	cobra.CheckErr(command.MarkFlagFilename("out", "html"))
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}
