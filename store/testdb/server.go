// Package testdb gives each test a database of its own on a real Postgres.
//
// The server is a container of the image MATCHDAY_TEST_IMAGE. Where Docker does
// not answer, or the image is missing and Postgres is installed, it is the
// embedded server. MATCHDAY_TEST_STRICT=1, as in CI, allows no such fallback,
// and fails the tests that would be skipped for want of a tool.
package testdb

import (
	"context"
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/migrations"
)

const template = "matchday_template"

var (
	stopServer = func() {}
	// admin makes and drops the databases, since a new connection for each would take longer than that.
	admin *pgxpool.Pool
	// serverURL starts the server of this test binary, with a migrated template, when a test first needs it.
	serverURL = sync.OnceValues(func() (string, error) {
		ctx := context.Background()
		url, stop, err := startServer(ctx, shareEmbedded)
		if stopServer = stop; err != nil {
			return "", err
		}
		if admin, err = pgxpool.New(ctx, url); err != nil {
			return "", err
		}
		return url, createTemplate(ctx, url)
	})
)

// Main runs a package's tests and then stops the server. Call it from TestMain.
func Main(m *testing.M) int {
	defer func() { stopServer() }()
	return m.Run()
}

func strict() bool { return os.Getenv("MATCHDAY_TEST_STRICT") == "1" }

// A starter returns a stop to call even after an error.
type starter func(ctx context.Context) (url string, stop func(), err error)

// startServer starts a container if it can, and otherwise falls back on the embedded server.
func startServer(ctx context.Context, fallback starter) (url string, stop func(), err error) {
	unavailable := containersWork(ctx)
	switch {
	case unavailable == nil:
		return startContainer(ctx)
	case strict():
		return "", func() {}, fmt.Errorf("MATCHDAY_TEST_STRICT requires a container: %w", unavailable)
	}
	return fallback(ctx)
}

// createTemplate does nothing if another package has done it. A half-made one has another name.
func createTemplate(ctx context.Context, url string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock(1)`); err != nil {
		return err
	}
	found, err := conn.Exec(ctx, `SELECT FROM pg_database WHERE datname = $1`, template)
	if err != nil || found.RowsAffected() > 0 {
		return err
	}
	if err := execute(ctx, url, "DROP DATABASE IF EXISTS unfinished", "CREATE DATABASE unfinished"); err != nil {
		return err
	}
	pool, err := pgxpool.New(ctx, url+"&dbname=unfinished")
	if err != nil {
		return err
	}
	err = migrations.Up(ctx, pool)
	if pool.Close(); err == nil {
		_, err = conn.Exec(ctx, "ALTER DATABASE unfinished RENAME TO "+template)
	}
	return err
}

func execute(ctx context.Context, url string, statements ...string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}
