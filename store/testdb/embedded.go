package testdb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"example.com/matchday/store/embedded"
)

// shareEmbedded starts or joins the embedded server that all packages of one go test command share.
func shareEmbedded(ctx context.Context) (url string, stop func(), err error) {
	// This lock keeps a package from joining the server while the last package to leave is removing its folder.
	folderLock := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("matchday-test-%d.lock", os.Getuid())))
	if err := folderLock.Lock(); err != nil {
		return "", func() {}, err
	}
	defer folderLock.Close()
	dir := filepath.Join(os.TempDir(), fmt.Sprintf("matchday-test-%d-%d", os.Getuid(), os.Getppid()))
	url, leave, err := startEmbedded(ctx, dir)
	return url, func() {
		if folderLock.Lock() == nil {
			defer folderLock.Close()
		}
		leave()
	}, err
}

// startEmbedded starts or joins the embedded server in dir. The caller must call stop even after an error. The last
// user to call stop removes the folder.
func startEmbedded(ctx context.Context, dir string) (url string, stop func(), err error) {
	// Under root, a test's PgBouncer runs as the server's user, and must pass through this folder to reach the socket.
	// The cluster's folder, which contains the socket, stays private.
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
	// Behave like the container: do not wait for the disk, and create a test's own objects in the schema public. The
	// superuser is named matchday, so the default search path would put them in the schema of that name.
	return server.URL(), stop, execute(ctx, server.URL(), "ALTER SYSTEM SET fsync = off",
		"ALTER SYSTEM SET full_page_writes = off", "SELECT pg_reload_conf()",
		"ALTER ROLE CURRENT_USER SET search_path = public")
}
