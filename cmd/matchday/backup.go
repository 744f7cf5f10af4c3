package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"example.com/matchday/migrations"
)

func newBackupCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:     "backup FILE",
		Short:   "Write the whole database to a file",
		Long:    "Writes the database as pg_dump's custom format, while work goes on. The file holds personal data.",
		Example: "  matchday backup admissions.dump",
		Args:    takes("FILE"),
		RunE: action(func(command *cobra.Command, args []string) error {
			db, err := database.open(command, ignoreSchema)
			if err != nil {
				return err
			}
			defer db.Close()
			dump, err := db.client(command.Context(), command, "pg_dump", "--format", "custom")
			if err != nil {
				return err
			}
			return writeOutput(command, args[0], func(out io.Writer) error {
				dump.Stdout = out
				return dump.Run()
			})
		}),
	}
}

func newRestoreCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Load a backup into a new database",
		Long: "Loads a backup, all or nothing, into a database without Matchday. " +
			"Then it upgrades it and sets the grants.",
		Example: "  matchday restore admissions.dump --data-dir restored",
		Args:    takes("FILE"),
		RunE: action(func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			backup, err := os.Open(args[0])
			if err != nil {
				return exitError{err, exitRefused}
			}
			defer backup.Close()
			db, err := database.open(command, ignoreSchema)
			if err != nil {
				return err
			}
			defer db.Close()
			var taken bool
			const hasMatchday = `SELECT to_regnamespace('matchday_private') IS NOT NULL`
			if err := db.QueryRow(ctx, hasMatchday).Scan(&taken); err != nil {
				return err
			} else if taken {
				return exitError{errors.New("this database already holds Matchday, and nothing is overwritten; " +
					"give a new --data-dir, or the --database-url of an empty database"), exitRefused}
			}
			restore, err := db.client(ctx, command, "pg_restore", "--no-owner", "--no-acl", "--single-transaction")
			if err != nil {
				return err
			}
			restore.Stdin = backup
			if err := restore.Run(); err != nil {
				return fmt.Errorf("nothing was restored: %w", err)
			}
			db.ready.Store(false)
			if err := migrations.Up(ctx, db.Pool); err != nil {
				return fmt.Errorf("the backup is loaded, but matchday migrate must still succeed: %w", err)
			}
			command.PrintErrf("Restored %s.\n", args[0])
			return nil
		}),
	}
}
