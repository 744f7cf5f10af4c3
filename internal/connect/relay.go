package connect

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net"
	"os"
	"path/filepath"
	"sync"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

// A Relay lets psql and pg_dump use connections that pgx has made. So they connect exactly as the other commands do,
// whichever settings their own libpq knows, and are given no password or key.
// It listens on a socket in a folder that only this user can enter.
type Relay struct {
	config   *pgconn.Config
	folder   string
	listener net.Listener
	sessions sync.Map // of *pgconn.PgConn, by the process id that the client was told
}

// NewRelay serves until it is closed.
func NewRelay(ctx context.Context, config *pgconn.Config) (r *Relay, err error) {
	r = &Relay{config: config}
	const longestSocketFolder = 60
	parent := os.TempDir()
	if len(parent) > longestSocketFolder {
		parent = "/tmp"
	}
	if r.folder, err = os.MkdirTemp(parent, "matchday-"); err != nil {
		return nil, err
	}
	if r.listener, err = net.Listen("unix", filepath.Join(r.folder, ".s.PGSQL.5432")); err != nil {
		return nil, errors.Join(err, os.RemoveAll(r.folder))
	}
	go func() {
		for client, err := r.listener.Accept(); err == nil; client, err = r.listener.Accept() {
			go r.serve(ctx, client)
		}
	}()
	return r, nil
}

// Environment points libpq at the relay.
func (r *Relay) Environment() []string {
	return []string{
		"PGHOST=" + r.folder, "PGPORT=5432", "PGUSER=" + r.config.User,
		"PGDATABASE=" + cmp.Or(r.config.Database, r.config.User),
	}
}

// Close takes no more clients.
func (r *Relay) Close() {
	r.listener.Close()
	os.RemoveAll(r.folder)
}

// serve gives up on a client at any error, which the client then reports itself.
func (r *Relay) serve(ctx context.Context, client net.Conn) {
	defer client.Close()
	backend := pgproto3.NewBackend(client, client)
	switch first, _ := backend.ReceiveStartupMessage(); first := first.(type) {
	case *pgproto3.CancelRequest:
		if session, isOpen := r.sessions.Load(first.ProcessID); isOpen {
			_ = session.(*pgconn.PgConn).CancelRequest(ctx)
		}
	case *pgproto3.StartupMessage:
		session, err := r.connect(ctx, backend, first.Parameters)
		if err == nil {
			err = r.join(ctx, client, backend, session)
		}
		if err != nil {
			backend.Send(&pgproto3.ErrorResponse{
				Severity: "FATAL", Code: pgerrcode.ConnectionException, Message: err.Error(),
			})
			_ = backend.Flush()
		}
	}
}

func (r *Relay) connect(
	ctx context.Context, client *pgproto3.Backend, asked map[string]string,
) (*pgconn.PgConn, error) {
	config := r.config.Copy()
	config.User, config.Database = asked["user"], asked["database"]
	delete(asked, "user")
	delete(asked, "database")
	delete(config.RuntimeParams, "client_encoding") // the client knows its terminal's
	maps.Copy(asked, config.RuntimeParams)
	config.RuntimeParams, config.OnNotice = asked, nil
	if config.User == r.config.User {
		return pgconn.ConnectConfig(ctx, config)
	}
	// psql's \connect has named another login, whose password only the person can give.
	config.Password = ""
	session, err := pgconn.ConnectConfig(ctx, config)
	refusal, isRefused := errors.AsType[*pgconn.PgError](err)
	if !isRefused || refusal.Code != pgerrcode.InvalidPassword {
		return session, err
	}
	client.Send(&pgproto3.AuthenticationCleartextPassword{})
	if client.Flush() != nil {
		return nil, err
	}
	answer, _ := client.Receive()
	if password, isGiven := answer.(*pgproto3.PasswordMessage); isGiven {
		config.Password = password.Password
		return pgconn.ConnectConfig(ctx, config)
	}
	return nil, err
}

// join greets the client as the server would have, and then copies bytes until either side hangs up.
func (r *Relay) join(ctx context.Context, client net.Conn, backend *pgproto3.Backend, session *pgconn.PgConn) error {
	if err := session.SyncConn(ctx); err != nil {
		return err
	}
	server, err := session.Hijack()
	if err != nil {
		return err
	}
	defer server.Conn.Close()
	canceller, err := pgconn.Construct(server)
	if err != nil {
		return err
	}
	r.sessions.Store(server.PID, canceller)
	defer r.sessions.Delete(server.PID)

	backend.Send(&pgproto3.AuthenticationOk{})
	for name, value := range server.ParameterStatuses {
		backend.Send(&pgproto3.ParameterStatus{Name: name, Value: value})
	}
	backend.Send(&pgproto3.BackendKeyData{ProcessID: server.PID, SecretKey: make([]byte, 4)})
	backend.Send(&pgproto3.ReadyForQuery{TxStatus: server.TxStatus})
	if err := backend.Flush(); err != nil {
		return err
	}
	go func() {
		_, _ = io.Copy(server.Conn, client)
		server.Conn.Close()
	}()
	_, _ = io.Copy(client, server.Conn)
	return nil
}
