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

// A folder holds the cluster, the server's log and the locks.
type folder string

func (f folder) cluster() string { return filepath.Join(string(f), "postgres") }
func (f folder) log() string     { return filepath.Join(string(f), "postgres.log") }

// usersLock is shared by everyone who uses the server.
func (f folder) usersLock() string { return filepath.Join(string(f), "users.lock") }

// serverLock is held while a server starts, runs or stops.
func (f folder) serverLock() string { return filepath.Join(string(f), "server.lock") }

const (
	superuser    = "matchday"
	pollInterval = 10 * time.Millisecond
)

// A Server is one process's share of a running server.
type Server struct {
	folder  folder
	share   *os.File
	socket  string // the folder that clients name as their host
	linkDir string // holds a short link to the cluster, where its own path is too long for a socket
}

// Start joins the server of a folder, and first creates or starts it if need be.
// It uses an installed Postgres, and downloads one only where there is none.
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

func (s *Server) join(ctx context.Context) error {
	if err := s.findSocket(); err != nil {
		return err
	}
	for launched := false; ; {
		var err error
		if s.share == nil {
			if s.share, err = tryLock(s.folder.usersLock(), shared); err != nil {
				return err
			}
		}
		if s.share != nil {
			if s.answers(ctx) {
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

func (s *Server) launchIfDown(ctx context.Context, launched bool) (bool, error) {
	lock, err := tryLock(s.folder.serverLock(), exclusive)
	if lock == nil {
		return launched, err
	}
	defer lock.Close()
	if launched {
		log, _ := os.ReadFile(s.folder.log()) // without a log, the message still says what happened
		return false, fmt.Errorf("the server stopped at once; its log ends:\n%s", log[max(0, len(log)-1000):])
	}
	bin, err := prepareCluster(ctx, s.folder)
	if err != nil {
		return false, err
	}
	return true, launchSupervisor(s.folder, bin, lock)
}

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

func (s *Server) answers(ctx context.Context) bool {
	conn, err := pgconn.Connect(ctx, s.URL())
	return err == nil && conn.Close(ctx) == nil
}

// URL connects to the server as its superuser. Only the folder's owner can reach the socket.
func (s *Server) URL() string {
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(s.socket))
	return "postgres:///postgres?user=" + superuser + "&port=5432&host=" + host
}

// Close gives up this share. The last user waits until the server has stopped.
func (s *Server) Close() {
	if s.linkDir != "" {
		os.RemoveAll(s.linkDir)
	}
	if s.share == nil {
		return
	}
	unlock(s.share)
	s.share = nil
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(pollInterval) {
		stopped := isFree(s.folder.serverLock(), exclusive)
		if stopped || !isFree(s.folder.usersLock(), exclusive) && isFree(s.folder.usersLock(), shared) {
			return
		}
	}
}

type lockMode bool

const (
	shared    lockMode = false
	exclusive lockMode = true
)

func isFree(path string, mode lockMode) bool {
	lock, err := tryLock(path, mode)
	if lock != nil {
		unlock(lock)
	}
	return lock != nil || err != nil
}
