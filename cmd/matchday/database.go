package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/spf13/cobra"

	"example.com/matchday/internal/connect"
	"example.com/matchday/migrations"
	"example.com/matchday/store/embedded"
)

// database is the flags that say where the database is.
type database struct{ url, dataDir string }

func (d *database) addFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&d.url, "database-url", "", "a URL or key=value string as libpq takes it (default $DATABASE_URL)")
	flags.StringVar(&d.dataDir, "data-dir", "",
		"where the embedded Postgres keeps its data (default $MATCHDAY_DATA_DIR, or your data folder)")
	cobra.CheckErr(root.MarkPersistentFlagDirname("data-dir"))
}

// A connection is an open database.
type connection struct {
	*pgxpool.Pool
	url    string
	server *embedded.Server // nil unless embedded
	ready  atomic.Bool      // migration is over, so the server's notices are meant for the user
}

// A schemaPolicy says what a command does about a database that is not up to date.
type schemaPolicy int

const (
	migrateIfBehind schemaPolicy = iota
	migrateOnlyEmbedded
	neverMigrate
	alwaysMigrate
	ignoreSchema
)

// givenURL returns "" for the embedded database. Either flag overrides the variable DATABASE_URL.
func (d *database) givenURL() string {
	if d.url == "" && d.dataDir == "" {
		return os.Getenv("DATABASE_URL")
	}
	return d.url
}

func (d *database) isEmbedded() bool { return d.givenURL() == "" }

func (d *database) open(command *cobra.Command, policy schemaPolicy) (*connection, error) {
	ctx, done := withDownloadProgress(command)
	defer done()
	c := &connection{url: d.givenURL()}
	if d.isEmbedded() {
		connect.IgnoreSafeguards()
		dir, err := d.folder()
		if err == nil {
			c.server, err = embedded.Start(ctx, dir)
		}
		if err != nil {
			return nil, exitError{err, exitDatabase}
		}
		c.url = c.server.URL()
	}
	if err := c.prepare(command, policy); err != nil {
		c.Close()
		return nil, err
	}
	c.ready.Store(true)
	return c, nil
}

func (c *connection) prepare(command *cobra.Command, policy schemaPolicy) error {
	ctx := command.Context()
	if !strings.ContainsAny(c.url, "=:") {
		// Like libpq, accept a database's name alone.
		c.url = "dbname='" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(c.url) + "'"
	}
	config, err := connect.Config(c.url)
	if err != nil {
		return exitError{fmt.Errorf("%w; give a URL such as postgres://user@host/database", err), exitUsage}
	}
	config.ConnConfig.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) {
		if c.ready.Load() {
			command.PrintErrf("Note: %s.\n", printable(notice.Message))
		}
	}
	// Unnamed statements work through a transaction pooler too.
	config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	if c.Pool, err = pgxpool.NewWithConfig(ctx, config); err != nil || policy == ignoreSchema {
		return err
	}
	err = migrations.Check(ctx, c.Pool)
	mayMigrate := policy == migrateIfBehind || policy == migrateOnlyEmbedded && c.server != nil
	if policy == alwaysMigrate || mayMigrate && errors.Is(err, migrations.ErrTooOld) {
		return migrations.Up(ctx, c.Pool)
	}
	return err
}

// Close also stops the embedded server, unless another command is using it.
func (c *connection) Close() {
	if c.Pool != nil {
		c.Pool.Close()
	}
	if c.server != nil {
		c.server.Close()
	}
}

func (d *database) folder() (string, error) {
	if dir := cmp.Or(d.dataDir, os.Getenv("MATCHDAY_DATA_DIR")); dir != "" {
		return dir, nil
	}
	if data := os.Getenv("XDG_DATA_HOME"); data != "" {
		return filepath.Join(data, "matchday"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w; give --data-dir or --database-url", err)
	}
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Application Support", "matchday"), nil
	}
	return filepath.Join(home, ".local", "share", "matchday"), nil
}

// onRun is the action of a command that reads the succeeded run named by its argument.
func (d *database) onRun(
	work func(command *cobra.Command, db *connection, runID int64) error,
) func(*cobra.Command, []string) error {
	return action(func(command *cobra.Command, args []string) error {
		runID, err := parseRunID(args[0])
		if err != nil {
			return err
		}
		db, err := d.open(command, migrateOnlyEmbedded)
		if err != nil {
			return err
		}
		defer db.Close()
		_, err = db.Exec(command.Context(), `SELECT FROM matchday_private.find_succeeded_run($1)`, runID)
		if err != nil {
			return err
		}
		return work(command, db, runID)
	})
}

// commandLine is another command on the same database, as the user would type it.
// It leaves out a URL, which may contain a password.
func (d *database) commandLine(subcommand string) string {
	if d.dataDir == "" {
		return "matchday " + subcommand
	}
	return fmt.Sprintf("matchday %s --data-dir '%s'", subcommand, strings.ReplaceAll(d.dataDir, "'", `'\''`))
}
