// Package migrations installs and upgrades Matchday's schemas, and River's.
//
// Numbered files make the tables, and are never edited once released. The folder
// routines has the current functions, views, triggers and grants, which are edited in place.
package migrations

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"

	"example.com/matchday/internal/connect"
)

//go:embed *.sql
var files embed.FS

// latest is the version that Up reaches. Files are numbered from 1 without gaps.
func latest() int {
	names, _ := fs.Glob(files, "*.up.sql") // the pattern is well formed
	return len(names)
}

// Up brings the database to the newest schema. Any number of processes may call
// it at once, and it picks up after one that died. It takes a session lock, so
// it refuses a pool that connects through a transaction pooler.
//
// The role that first calls it owns the schemas. Any later caller must be able to SET ROLE to that owner, and
// migrates as the owner.
func Up(ctx context.Context, pool *pgxpool.Pool) error { return migrateTo(ctx, pool, latest()) }

// migrateTo migrates up or down to a version. It applies the routines only at the latest version, because they need
// that version's tables.
func migrateTo(ctx context.Context, pool *pgxpool.Pool, version int) error {
	if pooled, err := connect.IsPooled(ctx, &pool.Config().ConnConfig.Config); err != nil || pooled {
		return cmp.Or(err, fmt.Errorf("%w, and a transaction pooler cannot hold the lock that migrating needs; "+
			"run `matchday migrate` over a direct connection", ErrTooOld))
	}
	config := pool.Config()
	// The lock has a connection of its own, because closing that releases it, and the connection pool may be small.
	lock, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	if err != nil {
		return err
	}
	defer lock.Close(context.WithoutCancel(ctx))
	if err := connect.LiftTimeouts(ctx, lock); err != nil {
		return err
	}
	if _, err := lock.Exec(ctx, `SELECT pg_advisory_lock(hashtextextended('matchday migrations', 0))`); err != nil {
		return fmt.Errorf("waiting for another migration: %w", err)
	}
	if err := prepare(ctx, lock); err != nil {
		return err
	}
	owner, err := findOwner(ctx, lock)
	if err != nil {
		return err
	}
	config.AfterConnect = owner.actAs
	if pool, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return err
	}
	defer pool.Close()
	if err := owner.reclaim(ctx, lock); err != nil {
		return err
	}
	if err := Check(ctx, pool); err != nil && !errors.Is(err, ErrTooOld) {
		return err
	}
	// Roles belong to the server, so they are created as the connecting user and not as the owner.
	if err := execTopics(ctx, lock, roles); err != nil {
		return err
	}
	river, err := rivermigrate.New(riverpgxv5.New(pool),
		&rivermigrate.Config{Schema: "matchday_river", Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if _, err := river.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("migrating River's tables: %w", err)
	}
	if err := applyFiles(ctx, pool, version); err != nil || version != latest() {
		return err
	}
	// This transaction uses the lock's own connection, so that it cannot outlive the lock.
	if err := applyRoutines(ctx, lock, owner); err != nil {
		return err
	}
	return execTopics(ctx, lock, connectingUserTopics...)
}

// prepare checks the server, and creates the schemas in which golang-migrate and River keep their own records.
func prepare(ctx context.Context, conn *pgx.Conn) error {
	var (
		serverVersion int
		encoding      string
		prepared      bool
	)
	err := conn.QueryRow(ctx, `
		SELECT current_setting('server_version_num')::integer / 10000, current_setting('server_encoding'),
		       EXISTS (SELECT FROM pg_namespace WHERE nspname = 'matchday_private')`,
	).Scan(&serverVersion, &encoding, &prepared)
	switch {
	case err != nil || prepared:
		return err
	case serverVersion < 15:
		return fmt.Errorf("the server runs Postgres %d; upgrade it to 15 or later", serverVersion)
	case encoding != "UTF8" && encoding != "SQL_ASCII":
		return fmt.Errorf("the database's encoding is %s; create one with ENCODING 'UTF8'", encoding)
	}
	_, err = conn.Exec(ctx, `
		CREATE SCHEMA matchday_river;
		CREATE SCHEMA matchday_private;
		CREATE TABLE matchday_private.applied_migrations (version integer PRIMARY KEY)`)
	if err != nil {
		return fmt.Errorf("creating Matchday's schemas (migrate as the database's owner): %w", err)
	}
	return nil
}

func applyFiles(ctx context.Context, pool *pgxpool.Pool, version int) error {
	source, err := iofs.New(files, ".")
	if err != nil {
		return err
	}
	db := stdlib.OpenDB(*pool.Config().ConnConfig, stdlib.OptionAfterConnect(pool.Config().AfterConnect))
	defer db.Close()
	// This waits until the server has finished any file that a dead process had sent.
	driver, err := migratepgx.WithInstance(db, &migratepgx.Config{SchemaName: "matchday_private"})
	if err != nil {
		return err
	}
	migrator, err := migrate.NewWithInstance("embedded", source, "pgx5", driver)
	if err != nil {
		return err
	}
	defer migrator.Close()

	// golang-migrate's dirty flag does not say whether the file committed. The row that each
	// file writes in its own transaction does.
	applied, err := appliedVersion(ctx, pool)
	if err != nil {
		return err
	}
	if _, dirty, _ := migrator.Version(); dirty {
		if err := migrator.Force(cmp.Or(applied, database.NilVersion)); err != nil {
			return err
		}
	}
	if applied == version {
		return nil
	}
	err = migrator.Steps(version - applied)
	// golang-migrate's own message would quote the whole file.
	if failure, ok := errors.AsType[database.Error](err); ok {
		if cause, ok := errors.AsType[*pgconn.PgError](failure.OrigErr); ok {
			return fmt.Errorf("migrating: %w", cause)
		}
	}
	return err
}
