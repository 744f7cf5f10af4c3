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

// A Relay is a local proxy through which psql and pg_dump use connections that pgx has opened. They therefore connect
// exactly as Matchday's other commands do, whichever settings their own libpq supports, and they never see a password
// or key. The relay listens on a Unix socket in a folder that only the current user can enter.
type Relay struct {
	config   *pgconn.Config
	folder   string
	listener net.Listener
	sessions sync.Map // maps a server process id to its *pgconn.PgConn, for cancel requests
}

// NewRelay starts a relay to the server in config. It accepts clients until [Relay.Close] is called.
func NewRelay(ctx context.Context, config *pgconn.Config) (r *Relay, err error) {
	r = &Relay{config: config}
	const longestSocketFolder = 60 // a socket's whole path is limited to about 100 bytes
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

// Environment returns the environment variables that make libpq connect to the relay.
func (r *Relay) Environment() []string {
	return []string{
		"PGHOST=" + r.folder, "PGPORT=5432", "PGUSER=" + r.config.User,
		"PGDATABASE=" + cmp.Or(r.config.Database, r.config.User),
	}
}

// Close stops accepting clients and removes the socket. Sessions that are open continue.
func (r *Relay) Close() {
	r.listener.Close()
	os.RemoveAll(r.folder)
}

// serve handles one client: either a cancel request or a whole session. If the session cannot be set up, it sends the
// error to the client, which reports it to the user.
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
			err = r.forward(ctx, client, backend, session)
		}
		if err != nil {
			backend.Send(&pgproto3.ErrorResponse{
				Severity: "FATAL", Code: pgerrcode.ConnectionException, Message: err.Error(),
			})
			_ = backend.Flush()
		}
	}
}

// connect opens a server connection with the user, database and parameters that the client asked for.
func (r *Relay) connect(
	ctx context.Context, client *pgproto3.Backend, asked map[string]string,
) (*pgconn.PgConn, error) {
	config := r.config.Copy()
	config.User, config.Database = asked["user"], asked["database"]
	delete(asked, "user")
	delete(asked, "database")
	delete(config.RuntimeParams, "client_encoding") // the client sends its terminal's encoding
	maps.Copy(asked, config.RuntimeParams)
	config.RuntimeParams, config.OnNotice = asked, nil
	if config.User == r.config.User {
		return pgconn.ConnectConfig(ctx, config)
	}
	// psql's \connect has named another user, to whom the configured password does not belong. Try without a password,
	// and ask the client for one if the server requires it.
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

// forward sends the client the messages that end a successful login, and then copies bytes in both directions until
// either side closes its connection.
func (r *Relay) forward(ctx context.Context, client net.Conn, backend *pgproto3.Backend, session *pgconn.PgConn) error {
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
