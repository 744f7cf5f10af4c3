package main

import (
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/console"
	"example.com/matchday/jobs"
)

type consoleFlags struct{ listen, publicURL string }

func newConsoleCommand(database *database) *cobra.Command {
	var flags consoleFlags
	command := &cobra.Command{
		Use:   "console",
		Short: "Serve pages for a whole season, from spreadsheets to letters",
		Long: `Serves the console until stopped. People sign in with their own Postgres login and password, and every
query runs as that login. On the embedded database, it prints a link that lets one browser in, and
also works runs and schedules.`,
		Example: `  matchday console
  matchday console --database-url postgres://db.internal/admissions --public-url https://admissions.internal`,
		Args: cobra.NoArgs,
		RunE: action(func(command *cobra.Command, _ []string) error { return flags.run(command, database) }),
	}
	command.Flags().StringVar(&flags.listen, "listen", "127.0.0.1:8437", "the `ADDRESS` to serve on, as host:port")
	command.Flags().StringVar(&flags.publicURL, "public-url", "",
		"the `URL` under which a proxy serves it, such as https://admissions.internal")
	return command
}

func (f *consoleFlags) run(command *cobra.Command, database *database) (err error) {
	config := console.Config{Logger: slog.New(slog.NewTextHandler(command.ErrOrStderr(), nil))}
	if config.PublicURL, err = parsePublicURL(f.publicURL); err != nil {
		return exitError{err, exitUsage}
	}
	listener, err := net.Listen("tcp", f.listen)
	if err != nil {
		return fmt.Errorf("--listen: %w; give a free host:port, such as 127.0.0.1:8438", err)
	}
	defer listener.Close()
	// With ignoreSchema, opening makes no connection, so the console needs no login of its own.
	policy := ignoreSchema
	if database.isEmbedded() {
		policy = migrateIfBehind
	}
	db, err := database.open(command, policy)
	if err != nil {
		return err
	}
	defer db.Close()
	db.Reset()
	config.Database = db.Config()

	if db.server != nil {
		config.ShowLink = func(link string) { command.PrintErrf("Open this link, which works once:\n  %s\n", link) }
	} else {
		command.PrintErrf("Sign in at %s\n", console.Address(listener.Addr().String(), config.PublicURL))
	}
	isSecure := config.PublicURL != nil && config.PublicURL.Scheme == "https"
	if at, _ := listener.Addr().(*net.TCPAddr); !at.IP.IsLoopback() && !isSecure {
		command.PrintErrln("Warning: passwords and names will cross the network unencrypted. " +
			"Put a TLS proxy in front, and give its address as --public-url.")
	}
	parts, ctx := errgroup.WithContext(command.Context())
	if db.server != nil {
		logger := slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
		parts.Go(func() error { return jobs.Work(ctx, db.url, jobs.Config{Logger: logger}) })
	}
	parts.Go(func() error { return console.Serve(ctx, listener, config) })
	return parts.Wait()
}

func parsePublicURL(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil
	}
	public, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || public.Hostname() == "" || public.Scheme != "https" && public.Scheme != "http" ||
		!strings.EqualFold(public.String(), public.Scheme+"://"+public.Host) {
		return nil, fmt.Errorf(
			"--public-url is %q; give a scheme and a host alone, such as https://admissions.internal", text)
	}
	return public, nil
}
