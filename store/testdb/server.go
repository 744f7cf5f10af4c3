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
	"example.com/matchday/store/embedded"
)

const template = "matchday_template"

var (
	stopServer = func() {}
	// serverURL starts the server of this test binary, with a migrated template, when a test first needs it.
	serverURL = sync.OnceValues(func() (string, error) {
		ctx := context.Background()
		url, stop, err := startServer(ctx)
		if stopServer = stop; err != nil {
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

// startServer returns a stop to call even after an error.
func startServer(ctx context.Context) (url string, stop func(), err error) {
	unavailable := containersWork(ctx)
	switch {
	case unavailable == nil:
		return startContainer(ctx)
	case strict():
		return "", func() {}, fmt.Errorf("MATCHDAY_TEST_STRICT requires a container: %w", unavailable)
	}
	dir, err := os.MkdirTemp("", "matchday-test-")
	if err != nil {
		return "", func() {}, err
	}
	// Under root, a test's PgBouncer runs as the server's user and must reach the socket,
	// whose own folder stays private.
	if err := os.Chmod(dir, 0o711); err != nil {
		return "", func() { os.RemoveAll(dir) }, err
	}
	server, err := embedded.Start(ctx, dir)
	if err != nil {
		return "", func() { os.RemoveAll(dir) }, err
	}
	stop = func() {
		server.Close()
		os.RemoveAll(dir)
	}
	// As in a container, nothing waits for the disk, and a test's own objects go in public even before a migration.
	return server.URL(), stop, execute(ctx, server.URL(), "ALTER SYSTEM SET fsync = off",
		"ALTER SYSTEM SET full_page_writes = off", "SELECT pg_reload_conf()",
		"ALTER ROLE CURRENT_USER SET search_path = public")
}

func createTemplate(ctx context.Context, url string) error {
	if err := execute(ctx, url, "CREATE DATABASE "+template); err != nil {
		return err
	}
	pool, err := pgxpool.New(ctx, url+"&dbname="+template)
	if err != nil {
		return err
	}
	defer pool.Close()
	return migrations.Up(ctx, pool)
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
