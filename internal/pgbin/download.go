package pgbin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
)

type progressKey struct{}

// WithProgress returns a context that makes a download of Postgres call report as bytes arrive. total is -1 if the size
// is unknown.
func WithProgress(ctx context.Context, report func(received, total int64)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// download returns the bin folder of a Postgres build from the cache, fetching the build first if necessary. The
// embedded-postgres library checks it against a pinned checksum. There is no overall time limit, so a slow connection
// works: the download fails only if no bytes arrive for stallTimeout.
func download(ctx context.Context, cache, mirror string, major int, stallTimeout time.Duration) (string, error) {
	major = cmp.Or(major, OldestMajor)
	version, known := map[int]embeddedpostgres.PostgresVersion{
		15: embeddedpostgres.V15, 16: embeddedpostgres.V16, 17: embeddedpostgres.V17, 18: embeddedpostgres.V18,
	}[major]
	if !known {
		return "", fmt.Errorf(
			"this needs Postgres %d, which is not installed and cannot be downloaded; install it", major)
	}
	client := &http.Client{Transport: watchedTransport{stallTimeout}}
	provider := embeddedpostgres.DownloadProvider{CacheDir: cache, BaseURL: mirror, Client: client}
	request := embeddedpostgres.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH}
	installation, err := provider.Acquire(ctx, request)
	if err != nil {
		return "", fmt.Errorf("no Postgres %d is installed, and downloading it failed: %w; %s",
			major, err, installAdvice)
	}
	bin := filepath.Join(installation.Dir, "bin")
	return bin, errors.Join(prepareDownload(ctx, cache, installation.Dir), installation.Release())
}

const installAdvice = "install it, or set DATABASE_URL"

// prepareDownload makes a downloaded build readable by the user that the server runs as, regardless of the umask. It
// then checks that the build runs on this machine.
func prepareDownload(ctx context.Context, cache, dir string) error {
	err := errors.Join(openToAll(cache), openToAll(filepath.Dir(dir)),
		filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			return cmp.Or(err, openToAll(path))
		}))
	if err != nil {
		return err
	}
	output, err := Command(ctx, filepath.Join(dir, "bin", "postgres"), "--version").CombinedOutput()
	if err != nil && ctx.Err() == nil {
		reason, _, _ := strings.Cut(cmp.Or(string(output), err.Error()), "\n")
		return fmt.Errorf("the downloaded Postgres needs glibc 2.36 or macOS 15 and their usual libraries, "+
			"and does not run here. Use your system's own package of Postgres 15 or later: %s. (It said: %s)",
			installAdvice, reason)
	}
	return err
}

// openToAll lets everyone read a file or folder, and run or enter it if its owner can.
func openToAll(path string) error {
	info, err := os.Lstat(path)
	if err != nil || info.Mode()&fs.ModeSymlink != 0 {
		return err
	}
	owner := info.Mode().Perm() & 0o500
	if wanted := info.Mode().Perm() | owner>>3 | owner>>6; wanted != info.Mode().Perm() {
		return os.Chmod(path, wanted)
	}
	return nil
}

// A watchedTransport reports the progress of a request, and cancels it if no bytes arrive for stallTimeout.
type watchedTransport struct{ stallTimeout time.Duration }

func (t watchedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	body := &watchedBody{ctx: ctx, cancel: cancel, stallTimeout: t.stallTimeout, report: func(int64, int64) {}}
	body.stall = time.AfterFunc(t.stallTimeout, func() {
		cancel(fmt.Errorf("nothing has come for %v", t.stallTimeout))
	})
	if report, wanted := ctx.Value(progressKey{}).(func(received, total int64)); wanted {
		body.report = report
	}
	body.report(0, -1)
	response, err := http.DefaultTransport.RoundTrip(request.WithContext(ctx))
	if err != nil {
		defer body.stop()
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	body.source, body.total, response.Body = response.Body, response.ContentLength, body
	return response, nil
}

// A watchedBody is a response body that restarts the stall timer and reports progress at each read.
type watchedBody struct {
	ctx             context.Context
	cancel          context.CancelCauseFunc
	source          io.ReadCloser
	stall           *time.Timer
	stallTimeout    time.Duration
	report          func(received, total int64)
	received, total int64
}

func (b *watchedBody) Read(buffer []byte) (int, error) {
	count, err := b.source.Read(buffer)
	b.stall.Reset(b.stallTimeout)
	b.received += int64(count)
	b.report(b.received, b.total)
	if err != nil {
		err = cmp.Or(context.Cause(b.ctx), err)
	}
	return count, err
}

func (b *watchedBody) stop() {
	b.stall.Stop()
	b.cancel(nil)
}

func (b *watchedBody) Close() error {
	defer b.stop()
	return b.source.Close()
}
