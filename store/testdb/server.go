// Package testdb gives each test a database of its own on a real Postgres.
//
// The server is a container of the image MATCHDAY_TEST_IMAGE. The embedded server is used instead if Docker does not
// answer, or if the image is missing and Postgres is installed. MATCHDAY_TEST_STRICT=1, which CI sets, forbids that
// fallback, and fails the tests that would be skipped because a tool is missing.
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
	// admin is the connection pool that creates and drops databases. Connecting anew for each would take longer than
	// the statement itself.
	admin *pgxpool.Pool
	// serverURL returns the URL of this test binary's server. The first call starts the server and creates a migrated
	// template database.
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

// A starter starts a server. Its caller must call stop even after an error.
type starter func(ctx context.Context) (url string, stop func(), err error)

// startServer starts a container if it can, and otherwise falls back on the embedded server.
func startServer(ctx context.Context, fallback starter) (url string, stop func(), err error) {
	unavailable := checkContainers(ctx)
	switch {
	case unavailable == nil:
		return startContainer(ctx)
	case strict():
		return "", func() {}, fmt.Errorf("MATCHDAY_TEST_STRICT requires a container: %w", unavailable)
	}
	return fallback(ctx)
}

// createTemplate creates the migrated template database, unless another package's tests already have. It builds the
// template under another name and then renames it, so that an incomplete one is never used.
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
