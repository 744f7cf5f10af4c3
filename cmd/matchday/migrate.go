package main

import "github.com/spf13/cobra"

func newMigrateCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "migrate",
		Short: "Install or upgrade Matchday's schemas",
		Long: "Applies River's migrations and Matchday's. Run it as the database's owner or a superuser, " +
			"and not through a transaction pooler.",
		Example: "  matchday migrate --database-url postgres://owner@localhost/admissions",
		Args:    cobra.NoArgs,
		RunE: action(func(command *cobra.Command, _ []string) error {
			db, err := database.open(command, alwaysMigrate)
			if err != nil {
				return err
			}
			defer db.Close()
			command.PrintErrln("The schema is up to date.")
			return warnOfOldStatistics(command, db)
		}),
	}
}

// warnOfOldStatistics warns if planner statistics still quote names. Only a superuser's upgrade can remove them.
func warnOfOldStatistics(command *cobra.Command, db *connection) error {
	var remain bool
	err := db.QueryRow(command.Context(), `
		SELECT EXISTS (SELECT FROM pg_stats s JOIN pg_attribute a USING (attname)
		               WHERE schemaname IN ('matchday', 'matchday_private') AND attstattarget = 0
		                 AND attrelid = to_regclass(format('%I.%I', schemaname, tablename)))`).Scan(&remain)
	if remain {
		command.PrintErrln("Statistics from before the upgrade still quote applicants' names. " +
			"To remove them, have a superuser run matchday migrate.")
	}
	return err
}
