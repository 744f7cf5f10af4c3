package main

import (
	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/cmd/matchday/internal/load"
)

func newImportCommand(database *database) *cobra.Command {
	var files fileFlags
	command := &cobra.Command{
		Use:   "import ROUND [PATH]",
		Short: "Load a round from files, all or nothing",
		Long:  "Loads a round from files, all or nothing, and says how it read them.\n\n" + pathHelp,
		Example: `  matchday import autumn examples/riverside
  matchday import autumn round.xlsx --replace
  matchday import autumn --programs seats.csv --applicant-preferences form.xlsx --all-tied`,
		Args: takes("ROUND", "[PATH]"),
		RunE: action(func(command *cobra.Command, args []string) error {
			if err := files.resolve(args[1:]); err != nil {
				return err
			}
			db, err := database.open(command, migrateIfBehind)
			if err != nil {
				return err
			}
			defer db.Close()
			return files.load(command, db, args[0], load.Never, func(pgx.Tx) error { return nil })
		}),
	}
	files.add(command)
	return command
}
