package embedded

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// A folder is the path of a data folder, which contains the cluster, the server's log and the lock files.
type folder string

func (f folder) cluster() string { return filepath.Join(string(f), "postgres") }
func (f folder) log() string     { return filepath.Join(string(f), "postgres.log") }

// usersLock is the file on which every process that uses the server takes a shared lock.
func (f folder) usersLock() string { return filepath.Join(string(f), "users.lock") }

// serverLock is the file that is locked exclusively while a server starts, runs or stops.
func (f folder) serverLock() string { return filepath.Join(string(f), "server.lock") }

const (
	superuser    = "matchday"
	pollInterval = 10 * time.Millisecond
)

// A Server is one process's handle on a running server, which other processes may be using too.
type Server struct {
	folder   folder
	userLock *os.File // this handle's shared lock on usersLock; nil before it is taken and after Close
	socket   string   // the folder that clients name as their host
	linkDir  string   // a temporary folder with a link to the cluster, or "" if none is needed; see findSocket
}

// Start returns a handle on the server in a folder, first creating or starting the server if necessary. It uses an
// installed Postgres, and downloads one only if there is none.
func Start(ctx context.Context, dir string) (*Server, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("making the data folder: %w", err)
	}
	server := &Server{folder: folder(dir)}
	if err := server.join(ctx); err != nil {
		server.Close()
		return nil, fmt.Errorf("starting the embedded Postgres in %s: %w", dir, err)
	}
	return server, nil
}

// join takes the shared lock and waits until the server accepts connections, launching the server if no other process
// has.
func (s *Server) join(ctx context.Context) error {
	if err := s.findSocket(); err != nil {
		return err
	}
	for launched := false; ; {
		var err error
		if s.userLock == nil {
			if s.userLock, err = tryLock(s.folder.usersLock(), shared); err != nil {
				return err
			}
		}
		if s.userLock != nil {
			if s.acceptsConnections(ctx) {
				return nil
			}
			if launched, err = s.launchIfDown(ctx, launched); err != nil {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollInterval):
		}
	}
}

// launchIfDown launches a server unless one is starting, running or stopping. launched says whether this handle has
// launched one before, and the result is its new value. If that earlier server is already down, it failed to start, and
// the error quotes its log.
func (s *Server) launchIfDown(ctx context.Context, launched bool) (bool, error) {
	lock, err := tryLock(s.folder.serverLock(), exclusive)
	if lock == nil {
		return launched, err
	}
	defer lock.Close()
	if launched {
		log, _ := os.ReadFile(s.folder.log()) // without a log, the message still says what happened
		const quotedBytes = 1000
		return false, fmt.Errorf("the server stopped at once; its log ends:\n%s", log[max(0, len(log)-quotedBytes):])
	}
	bin, err := prepareCluster(ctx, s.folder)
	if err != nil {
		return false, err
	}
	return true, launchSupervisor(s.folder, bin, lock)
}

// findSocket sets the folder through which clients reach the socket. That is the cluster itself, or a short link to it
// if its path is too long for a socket or contains a comma, which would separate hosts in a URL.
func (s *Server) findSocket() (err error) {
	const longestSocketFolder = 88 // macOS allows 103 bytes, and the socket's name takes 14
	s.socket = s.folder.cluster()
	if len(s.socket) <= longestSocketFolder && !strings.Contains(s.socket, ",") {
		return nil
	}
	if s.linkDir, err = os.MkdirTemp("/tmp", "matchday-"); err != nil {
		return err
	}
	s.socket = filepath.Join(s.linkDir, "postgres")
	return os.Symlink(s.folder.cluster(), s.socket)
}

func (s *Server) acceptsConnections(ctx context.Context) bool {
	conn, err := pgconn.Connect(ctx, s.URL())
	return err == nil && conn.Close(ctx) == nil
}

// URL returns the URL that connects to the server as its superuser. Only the folder's owner can reach the socket.
func (s *Server) URL() string {
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(s.socket))
	return "postgres:///postgres?user=" + superuser + "&port=5432&host=" + host
}

// Close releases this handle. If no other user remains, it waits up to a minute for the server to stop.
func (s *Server) Close() {
	if s.linkDir != "" {
		os.RemoveAll(s.linkDir)
	}
	if s.userLock == nil {
		return
	}
	unlock(s.userLock)
	s.userLock = nil
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(pollInterval) {
		if hasStopped := isFree(s.folder.serverLock(), exclusive); hasStopped || s.hasOtherUsers() {
			return
		}
	}
}

// hasOtherUsers reports whether usersLock has a shared lock on it. An exclusive lock there is the supervisor's, and
// means that the server is stopping.
func (s *Server) hasOtherUsers() bool {
	return !isFree(s.folder.usersLock(), exclusive) && isFree(s.folder.usersLock(), shared)
}

type lockMode bool

const (
	shared    lockMode = false
	exclusive lockMode = true
)

// isFree reports whether a lock could be taken at this moment. It also returns true on an error, so that Close does not
// wait on a file that it cannot lock.
func isFree(path string, mode lockMode) bool {
	lock, err := tryLock(path, mode)
	if lock != nil {
		unlock(lock)
	}
	return lock != nil || err != nil
}
