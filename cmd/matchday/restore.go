package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/cobra"

	"example.com/matchday/internal/backup"
	"example.com/matchday/migrations"
)

func newRestoreCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Load a backup into a new database",
		Long: "Loads a backup into a database without Matchday: all of Matchday's data or nothing, and as much of " +
			"the rest as this login may create. Then it upgrades it and sets the grants.",
		Example: "  matchday restore admissions.dump --data-dir restored",
		Args:    takes("FILE"),
		RunE: action(func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			archive, err := os.Open(args[0])
			if err != nil {
				return exitError{err, exitRefused}
			}
			defer archive.Close()
			db, err := database.openDirectly(command)
			if err != nil {
				return err
			}
			defer db.Close()
			var taken bool
			const hasMatchday = `SELECT to_regnamespace('matchday_private') IS NOT NULL`
			if err := db.QueryRow(ctx, hasMatchday).Scan(&taken); err != nil {
				return err
			} else if taken {
				return exitError{errors.New("this database already has Matchday, and nothing is overwritten; " +
					"give a new --data-dir, or the --database-url of an empty database"), exitRefused}
			}
			db.ready.Store(false)
			omitted, err := restore(command, db, archive)
			if err != nil {
				return fmt.Errorf("nothing was restored: %w", err)
			}
			tellOmissions(command, omitted)
			if err := migrations.Up(ctx, db.Pool); err != nil {
				return fmt.Errorf("the backup is loaded, but matchday migrate must still succeed: %w", err)
			}
			command.PrintErrf("Restored %s.\n", args[0])
			return nil
		}),
	}
}

// restore uses pg_restore only to turn the archive into SQL. So it can take the newest version, which reads the most
// archives, whatever the server's version is.
func restore(command *cobra.Command, db *connection, archive io.Reader) (omitted []backup.Omission, err error) {
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	path, err := db.findClient(command, "pg_restore", orLater)
	if err != nil {
		return nil, err
	}
	unpack := exec.CommandContext(ctx, path, "--no-owner", "--no-acl", "--no-tablespaces", "--file", "-")
	unpack.Stdin, unpack.Stderr = archive, command.ErrOrStderr()
	script, err := unpack.StdoutPipe()
	if err = cmp.Or(err, unpack.Start()); err != nil {
		return nil, err
	}
	defer db.Reset() // the script changes its connection's settings
	err = pgx.BeginFunc(ctx, db, func(tx pgx.Tx) error {
		if omitted, err = backup.Load(ctx, tx, script); err != nil {
			_ = unpack.Process.Kill() // it may have ended already
			_ = unpack.Wait()
			return err
		}
		if err := unpack.Wait(); err != nil {
			return exitError{fmt.Errorf("%s cannot read the file (%w). It may be damaged; if a later pg_dump wrote "+
				"it, install that version's pg_restore", path, err), exitRefused}
		}
		return nil
	})
	return omitted, err
}
