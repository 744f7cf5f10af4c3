package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"example.com/matchday/jobs"
)

type workerFlags struct {
	config              jobs.Config
	noMigrate           bool
	listen, memory      string
	logFormat, logLevel string
}

func newWorkerCommand(database *database) *cobra.Command {
	var worker workerFlags
	command := &cobra.Command{
		Use:   "worker",
		Short: "Work runs and schedules until stopped",
		Long: "Migrates the database, then works runs and schedules. Start as many as you like. " +
			"On SIGTERM, unfinished runs go back to the queue.",
		Example: `  matchday worker
  matchday worker --no-migrate --listen 127.0.0.1:9187 --log-format json
  matchday worker --no-migrate --poll-only --database-url postgres://worker@localhost:6432/admissions`,
		Args: cobra.NoArgs,
		RunE: action(func(command *cobra.Command, _ []string) error { return worker.run(command, database) }),
	}
	flags := command.Flags()
	flags.BoolVar(&worker.noMigrate, "no-migrate", false, "refuse an outdated schema instead of upgrading it")
	flags.BoolVar(&worker.config.PollOnly, "poll-only", false,
		"do without LISTEN and session state, as behind PgBouncer; implies --no-migrate")
	flags.IntVar(&worker.config.Concurrency, "concurrency", 0,
		"long runs at once, with twice as many short ones beside them (default: the cores)")
	flags.StringVar(&worker.memory, "memory", "",
		"what runs may take together, such as 8GiB (default: 3/4 of the container or machine)")
	flags.StringVar(&worker.listen, "listen", "", "serve /healthz, /readyz and /metrics on this host:port")
	flags.StringVar(&worker.logFormat, "log-format", "text", "text or json")
	flags.StringVar(&worker.logLevel, "log-level", "info", "debug, info, warn or error")
	completeWith(command, "log-format", "text", "json")
	completeWith(command, "log-level", "debug", "info", "warn", "error")
	return command
}

func (w *workerFlags) run(command *cobra.Command, database *database) (err error) {
	if err := w.configure(command); err != nil {
		return exitError{err, exitUsage}
	}
	if w.listen != "" {
		if w.config.Listener, err = net.Listen("tcp", w.listen); err != nil {
			return fmt.Errorf("--listen: %w", err)
		}
		defer w.config.Listener.Close()
	}
	policy := migrateIfBehind
	if w.noMigrate || w.config.PollOnly {
		policy = neverMigrate
	}
	db, err := database.open(command, policy)
	if err != nil {
		return err
	}
	defer db.Close()
	db.Reset() // the worker makes its own connections
	if db.server != nil {
		command.PrintErrf("Connect with:\n  %s\nor with your own client:\n  psql '%s'\n",
			database.commandLine("psql"), strings.ReplaceAll(db.url, "'", "%27"))
	}
	return jobs.Work(command.Context(), db.url, w.config)
}

func (w *workerFlags) configure(command *cobra.Command) error {
	var level slog.Level
	if level.UnmarshalText([]byte(w.logLevel)) != nil {
		return fmt.Errorf("--log-level is %q; use debug, info, warn or error", w.logLevel)
	}
	switch options := (&slog.HandlerOptions{Level: level}); w.logFormat {
	case "text":
		w.config.Logger = slog.New(slog.NewTextHandler(command.ErrOrStderr(), options))
	case "json":
		w.config.Logger = slog.New(slog.NewJSONHandler(command.ErrOrStderr(), options))
	default:
		return fmt.Errorf("--log-format is %q; use text or json", w.logFormat)
	}
	if w.config.Concurrency < 0 || w.config.Concurrency > 1000 {
		return errors.New("--concurrency must be from 1 to 1000")
	}
	if w.memory != "" {
		bytes, err := humanize.ParseBytes(w.memory)
		if err != nil || bytes < 16<<20 || bytes > 1<<60 {
			return fmt.Errorf("--memory is %q; give 16MiB or more, with its unit, such as 8GiB", w.memory)
		}
		w.config.Memory = int64(bytes)
	}
	return nil
}
