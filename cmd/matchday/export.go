package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/export"
)

func newExportCommand(database *database) *cobra.Command {
	var out exportPath
	command := &cobra.Command{
		Use:   "export RUN_ID --out FILE",
		Short: "Write a run's results as CSV or a workbook",
		Long: "Writes the assignments as .csv or .tsv, or an .xlsx workbook that also has cutoffs, " +
			"waitlists and any reserves, caps, closures and offers.",
		Example:           "  matchday export 12 --out places.xlsx\n  matchday export 12 --out - | head",
		Args:              takes("RUN_ID"),
		ValidArgsFunction: cobra.NoFileCompletions,
		PreRunE:           func(*cobra.Command, []string) error { return out.check() },
		RunE:              database.onRun(out.write),
	}
	out.addFlag(command)
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}

// An exportPath is the flag --out, whose extension picks the format.
type exportPath string

func (p *exportPath) addFlag(command *cobra.Command) {
	command.Flags().StringVarP((*string)(p), "out", "o", "",
		"write the result to a .csv, .tsv or .xlsx `FILE`, or as CSV to - for standard output")
	cobra.CheckErr(command.MarkFlagFilename("out", "csv", "tsv", "xlsx"))
}

func (p *exportPath) extension() string { return strings.ToLower(filepath.Ext(string(*p))) }

func (p *exportPath) check() error {
	if !slices.Contains([]string{"", ".csv", ".txt", ".tsv", ".xlsx"}, p.extension()) {
		return exitError{
			fmt.Errorf("--out is %s; end it in .csv, .tsv or .xlsx, or use matchday report for a page", *p), exitUsage,
		}
	}
	return checkOutput(string(*p))
}

func (p *exportPath) write(command *cobra.Command, db *connection, runID int64) error {
	return writeOutput(command, string(*p), func(out io.Writer) error {
		switch p.extension() {
		case ".xlsx":
			return export.Workbook(command.Context(), db.Pool, runID, out)
		case ".tsv":
			return export.CSV(command.Context(), db.Pool, runID, out, '\t')
		default:
			return export.CSV(command.Context(), db.Pool, runID, out, ',')
		}
	})
}
