// Package testdb gives each test a database of its own on a real Postgres.
//
// The server is a container of the image MATCHDAY_TEST_IMAGE. Where Docker does
// not answer, or the image is missing and Postgres is installed, it is the
// embedded server. MATCHDAY_TEST_STRICT=1, as in CI, allows no such fallback,
// and fails the tests that would be skipped for want of a tool.
package testdb

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/modules/postgres"
	"github.com/testcontainers/testcontainers-go/wait"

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

func image() string { return cmp.Or(os.Getenv("MATCHDAY_TEST_IMAGE"), "postgres:15") }

// containersWork returns nil if the tests should use the image, and otherwise why not.
func containersWork(ctx context.Context) (err error) {
	// testcontainers panics where it finds no Docker socket.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("no Docker engine: %v", cause)
		}
	}()
	provider, err := testcontainers.NewDockerProvider()
	if err != nil {
		return err
	}
	defer provider.Close()
	if err := provider.Health(ctx); err != nil {
		return err
	}
	if _, err := provider.Client().ImageInspect(ctx, image()); err != nil && (strict() || embedded.Installed(ctx)) {
		return fmt.Errorf("the image %s is missing: %w", image(), err)
	}
	return nil
}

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
	server, err := embedded.Start(ctx, dir)
	if err != nil {
		return "", func() { os.RemoveAll(dir) }, err
	}
	return server.URL(), func() {
		server.Close()
		os.RemoveAll(dir)
	}, nil
}

func startContainer(ctx context.Context) (url string, stop func(), err error) {
	container, err := postgres.Run(ctx, image(),
		testcontainers.WithCmdArgs("-c", "max_connections=300"),
		testcontainers.WithWaitStrategy(wait.ForExec([]string{"pg_isready", "--host", "127.0.0.1"}), wait.ForListeningPort("5432/tcp").SkipInternalCheck()))
	stop = func() {
		if err := testcontainers.TerminateContainer(container, testcontainers.StopTimeout(0)); err != nil {
			fmt.Fprintln(os.Stderr, "stopping the test container:", err)
		}
	}
	if err == nil {
		url, err = container.ConnectionString(ctx, "sslmode=disable")
	}
	return url, stop, err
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

func execute(ctx context.Context, url, statement string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}
