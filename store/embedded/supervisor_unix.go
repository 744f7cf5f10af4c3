//go:build unix

package embedded

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"example.com/matchday/internal/pgbin"
)

// supervisorName is the os.Args[0] that makes any program that imports this package act as the supervisor.
const supervisorName = "matchday-postgres-supervisor"

// The supervisor runs entirely inside init, so the program's own main never starts. That also keeps it on the main
// thread, which stopWithParent needs: Linux signals the server when the thread that started it ends.
func init() {
	if len(os.Args) != 3 || os.Args[0] != supervisorName {
		return
	}
	if err := supervise(folder(os.Args[1]), os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "supervisor:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// launchSupervisor starts the supervisor, which inherits the server lock. The supervisor gets its own session, so that
// Ctrl-C in the user's terminal does not reach it.
func launchSupervisor(f folder, bin string, serverLock *os.File) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	log, err := os.OpenFile(f.log(), os.O_CREATE|os.O_WRONLY|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	supervisor := &exec.Cmd{
		Path:        self,
		Args:        []string{supervisorName, string(f), bin},
		Dir:         "/",
		Stdout:      log,
		Stderr:      log,
		ExtraFiles:  []*os.File{serverLock},
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := supervisor.Start(); err != nil {
		return err
	}
	go supervisor.Wait() //nolint:errcheck // this only reaps the process; its errors are in the log
	return nil
}

// supervise runs the server until the last user has released usersLock, or until the supervisor gets SIGTERM or SIGINT.
func supervise(f folder, bin string) error {
	serverLock := os.NewFile(firstExtraFile, f.serverLock())
	users, err := os.Open(f.usersLock())
	if err != nil {
		return err
	}
	defer users.Close()
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT)
	defer stop()
	go func() {
		for errors.Is(syscall.Flock(int(users.Fd()), syscall.LOCK_EX), syscall.EINTR) {
			continue
		}
		stop()
	}()

	// A server that ends within startupTime has failed to start. If the first start fails, give up at once. A server
	// that has run and then crashes is restarted, with growing pauses, until too many starts in a row have failed.
	const startupTime, maxFailures = time.Second, 20
	for failures, hasRun := 0, false; ctx.Err() == nil; time.Sleep(10 * pollInterval * time.Duration(failures)) {
		began := time.Now()
		err := serve(ctx, f, bin, serverLock)
		if failures++; time.Since(began) > startupTime || ctx.Err() != nil {
			failures, hasRun = 0, true
		}
		if !hasRun || failures > maxFailures {
			return err
		}
	}
	return nil
}

// serve runs Postgres until it exits. When ctx ends, it asks Postgres for a fast shutdown.
func serve(ctx context.Context, f folder, bin string, serverLock *os.File) error {
	server := pgbin.Command(ctx, filepath.Join(bin, "postgres"),
		"-c", "listen_addresses=", "-c", "port=5432", "-c", "unix_socket_directories=.",
		"-c", "max_connections=300", "-c", "shared_buffers=256MB", "-c", "max_wal_size=4GB",
		"-c", "jit=off", // compiling a view's plan takes seconds, while a small round needs only milliseconds
		"-c", "log_min_messages=fatal", "-c", "log_min_error_statement=panic") // errors can quote applicants' names
	server.Stdout, server.Stderr = os.Stdout, os.Stderr
	server.ExtraFiles = []*os.File{serverLock}
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGINT) }
	release, err := runInCluster(server, f.cluster())
	if err != nil {
		return err
	}
	defer release()
	stopWithParent(server.SysProcAttr)
	return server.Run()
}
