package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/matchday/migrations"
)

func newPsqlCommand(database *database) *cobra.Command {
	return &cobra.Command{
		Use:   "psql [PSQL ARGUMENTS]",
		Short: "Open psql on the database",
		Long: "Opens the right psql on the database, and keeps the embedded one running meanwhile.\n" +
			"Any argument but --database-url, --data-dir and --help goes to psql.",
		Example:            "  matchday psql\n  matchday psql -c 'SELECT * FROM matchday.runs'",
		DisableFlagParsing: true,
		RunE: action(func(command *cobra.Command, args []string) error {
			if args = database.takeFlags(args); slices.Contains(args, "--help") {
				return command.Help()
			}
			db, err := database.open(command, ignoreSchema)
			if err != nil {
				return err
			}
			defer db.Close()
			if db.server != nil && errors.Is(migrations.Check(command.Context(), db.Pool), migrations.ErrTooOld) {
				db.ready.Store(false)
				if err := migrations.Up(command.Context(), db.Pool); err != nil {
					return err
				}
			}
			// Ignore Ctrl-C here, since psql uses it to cancel a query.
			signal.Notify(make(chan os.Signal, 1), os.Interrupt)
			// The psql on PATH will do, unless the server is the embedded one.
			path, err := exec.LookPath("psql")
			if err != nil || db.server != nil {
				if path, err = db.findClient(command, "psql", orLater); err != nil {
					return err
				}
			}
			psql := exec.Command(path, args...)
			psql.Stdin, psql.Stdout, psql.Stderr = os.Stdin, os.Stdout, os.Stderr
			err = db.runClient(context.WithoutCancel(command.Context()), psql)
			if exit, ended := errors.AsType[*exec.ExitError](err); ended {
				db.Close()
				os.Exit(exit.ExitCode()) // psql has said why
			}
			return err
		}),
	}
}

// takeFlags reads the flags that say where the database is, and returns the other arguments.
func (d *database) takeFlags(args []string) (others []string) {
	flags := map[string]*string{"--database-url": &d.url, "--data-dir": &d.dataDir}
	for index := 0; index < len(args); index++ {
		name, value, hasValue := strings.Cut(args[index], "=")
		switch flag := flags[name]; {
		case flag != nil && hasValue:
			*flag = value
		case flag != nil && index+1 < len(args):
			index++
			*flag = args[index]
		case args[index] != "--":
			others = append(others, args[index])
		}
	}
	return others
}
