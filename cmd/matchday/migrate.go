package main

import "github.com/spf13/cobra"

func newMigrateCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:     "migrate",
		Short:   "Install or upgrade Matchday's schemas",
		Long:    "Applies River's migrations and Matchday's. Run it as the database's owner, and not through a transaction pooler.",
		Example: "  matchday migrate --database-url postgres://owner@localhost/admissions",
		Args:    cobra.NoArgs,
		RunE: action(func(command *cobra.Command, _ []string) error {
			db, err := database.open(command.Context(), alwaysMigrate)
			if err != nil {
				return err
			}
			defer db.Close()
			command.PrintErrln("The schema is up to date.")
			return nil
		}),
	}
}
