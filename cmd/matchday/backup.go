package main

import (
	"errors"
	"io"
	"os/exec"

	"github.com/spf13/cobra"

	"example.com/matchday/internal/backup"
	"example.com/matchday/internal/connect"
)

func newBackupCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Write the whole database to a file",
		Long: "Writes the database as pg_dump's custom format, while work goes on, and names whatever it cannot " +
			"read. The file contains personal data, so only you can read it.",
		Example: "  matchday backup admissions.dump",
		Args:    takes("FILE"),
		RunE: action(func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			db, err := database.openDirectly(command)
			if err != nil {
				return err
			}
			defer db.Close()
			// A later pg_dump would write a file that this server's own programs cannot restore.
			path, err := db.findClient(command, "pg_dump", exactly)
			if err != nil {
				return err
			}
			exclusions, omitted, err := backup.Unreadable(ctx, db.Pool)
			if err != nil {
				return err
			}
			dump := exec.CommandContext(ctx, path, append(exclusions, "--format", "custom")...)
			err = writePrivately(command, args[0], func(out io.Writer) error {
				dump.Stdout, dump.Stderr = out, command.ErrOrStderr()
				return db.runClient(ctx, dump)
			})
			if err == nil {
				tellOmissions(command, omitted)
			}
			return err
		}),
	}
}

// openDirectly refuses a transaction pooler, which would pass this command's session settings on to other clients.
func (d *database) openDirectly(command *cobra.Command) (*connection, error) {
	db, err := d.open(command, ignoreSchema)
	if err != nil {
		return nil, err
	}
	isPooled, err := connect.IsPooled(command.Context(), &db.Config().ConnConfig.Config)
	if isPooled {
		err = exitError{errors.New("this URL leads through a transaction pooler, whose other clients would be left " +
			"with this command's settings; give the URL of a direct connection"), exitRefused}
	}
	if err != nil {
		db.Close()
		return nil, err
	}
	return db, nil
}

func tellOmissions(command *cobra.Command, omitted []backup.Omission) {
	for _, omission := range omitted {
		command.PrintErrln(printable("Left out " + omission.Object + ": " + omission.Reason + "."))
	}
}
