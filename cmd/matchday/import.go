package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

func newImportCommand(database *database) *cobra.Command {
	var (
		flags  fileFlags
		dryRun bool
	)
	command := &cobra.Command{
		Use:   "import ROUND [PATH]",
		Short: "Load a round from files, all or nothing",
		Long:  "Loads a round from files, all or nothing, and says how it read them.\n\n" + pathHelp,
		Example: `  matchday import autumn examples/riverside
  matchday import --dry-run examples/riverside
  matchday import autumn round.xlsx --plan last-year.toml --replace
  matchday import autumn --programs seats.csv --applicant-preferences form.xlsx --all-tied`,
		Args: func(command *cobra.Command, args []string) error {
			if dryRun && len(args) == 0 {
				return nil
			}
			return takes("ROUND", "[PATH]")(command, args)
		},
		RunE: action(func(command *cobra.Command, args []string) error {
			if dryRun {
				return flags.rehearse(command, args)
			}
			if err := flags.open(command.Context(), args[1:]); err != nil {
				return err
			}
			defer flags.opened.Close()
			db, err := database.open(command, migrateIfBehind)
			if err != nil {
				return err
			}
			defer db.Close()
			receipt, err := flags.load(command, db, args[0], load.Never, load.Round)
			if err == nil {
				printWarnings(command, receipt.Warnings)
			}
			return err
		}),
	}
	command.Flags().BoolVar(&dryRun, "dry-run", false,
		"read the files and print their plan, without a database; ROUND may be left out")
	flags.add(command)
	return command
}

// rehearse reads the files whole, and prints their plan on standard output, so that it can be saved.
func (f *fileFlags) rehearse(command *cobra.Command, args []string) error {
	if len(args) == 2 || len(args) == 1 && f.isRound(args[0]) {
		args = args[1:]
	}
	var summary read.Summary
	err := f.open(command.Context(), args)
	if err == nil {
		defer f.opened.Close()
		status := newStatusLine(command)
		summary, err = f.opened.Read(command.Context(),
			read.Output{Limits: read.DefaultLimits, Progress: showProgress(status)})
		status.clear()
	}
	if refusal, refused := errors.AsType[*importer.Refusal](err); refused {
		fmt.Fprint(command.OutOrStdout(), refusal.Plan())
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(command.OutOrStdout(), f.opened.Plan())
	command.PrintErr(printable(describeReading("Read, and not loaded", summary, f.opened.Notes())))
	return err
}

// isRound reports whether a lone argument is ROUND, with the files named by flags, and not PATH.
func (f *fileFlags) isRound(argument string) bool {
	_, err := os.Stat(argument)
	return err != nil && (f.options.Plan != "" || *f.paths[plan.Programs] != "")
}
