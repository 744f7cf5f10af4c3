package testdb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"example.com/matchday/store/embedded"
)

// shareEmbedded joins the one server of all the packages that a go test command is running.
func shareEmbedded(ctx context.Context) (url string, stop func(), err error) {
	// Nobody may join the server while the last to leave it removes its folder.
	turn := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("matchday-test-%d.lock", os.Getuid())))
	if err := turn.Lock(); err != nil {
		return "", func() {}, err
	}
	defer turn.Close()
	dir := filepath.Join(os.TempDir(), fmt.Sprintf("matchday-test-%d-%d", os.Getuid(), os.Getppid()))
	url, leave, err := startEmbedded(ctx, dir)
	return url, func() {
		if turn.Lock() == nil {
			defer turn.Close()
		}
		leave()
	}, err
}

// startEmbedded returns a stop to call even after an error. The last to stop the server removes its folder.
func startEmbedded(ctx context.Context, dir string) (url string, stop func(), err error) {
	// Under root, a test's PgBouncer runs as the server's user and must reach the socket,
	// whose own folder stays private.
	if err := os.MkdirAll(dir, 0o711); err != nil {
		return "", func() {}, err
	}
	server, err := embedded.Start(ctx, dir)
	if err != nil {
		return "", func() { os.RemoveAll(dir) }, err
	}
	stop = func() {
		server.Close()
		if _, err := os.Stat(filepath.Join(dir, "postgres", "postmaster.pid")); err != nil {
			os.RemoveAll(dir)
		}
	}
	// As in a container, nothing waits for the disk, and a test's own objects go in public even before a migration.
	return server.URL(), stop, execute(ctx, server.URL(), "ALTER SYSTEM SET fsync = off",
		"ALTER SYSTEM SET full_page_writes = off", "SELECT pg_reload_conf()",
		"ALTER ROLE CURRENT_USER SET search_path = public")
}
