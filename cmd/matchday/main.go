// Command matchday loads admissions rounds into Postgres, matches them and reports on the results.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/matchday/algo"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	command, err := newRoot().ExecuteContextC(ctx)
	os.Exit(explainFailure(ctx, command, err))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "matchday",
		Short: "Stable matching for admissions, in Postgres",
		Long: `Matchday matches applicants to programs, and keeps every result open to audit by SQL.

It uses the database in --database-url or DATABASE_URL. With neither, it runs a
Postgres of its own, whose data stays in --data-dir or MATCHDAY_DATA_DIR.

Exit codes: 0 done; 1 the work failed; 2 wrong usage; 3 the input was refused;
4 the database is out of reach or has another schema; 130 interrupted.`,
		Example:       "  matchday solve examples/riverside --out places.csv\n  matchday report 1 --out report.html",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	database := &database{}
	database.addFlags(root)
	root.AddCommand(newSolveCommand(database), newImportCommand(database), newExportCommand(database),
		newReportCommand(database), newReplayCommand(database), newConsoleCommand(database), newWorkerCommand(database),
		newMigrateCommand(database), newPsqlCommand(database), newBackupCommand(database), newRestoreCommand(database))
	return root
}

func version() string {
	release := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		release = build.Main.Version
	}
	return fmt.Sprintf("%s, solver version %s", release, algo.Version)
}
