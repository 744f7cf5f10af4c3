//go:build linux

package main

import (
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestAClientFollowsTheURLAndIsGivenNoSecret(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	url := db.Login("SUPERUSER").URL + "&sslpassword=secret&pool_max_conns=20&timezone=Asia/Tokyo&require_auth=!gss"
	got := matchday(t, db, 0, "psql", "--database-url", url, "-XAt", "-c", "SHOW TimeZone",
		"-c", `\! cat /proc/$PPID/cmdline /proc/$PPID/environ`).stdout
	require.Regexp(t, "^Asia/Tokyo\n", got)
	require.NotRegexp(t, "sslpassword=secret|password=test|PGPASSWORD", got)
	matchday(t, db, 0, "backup", filepath.Join(t.TempDir(), "f"), "--database-url", url)
}

func TestCtrlCInPsqlCancelsItsQuery(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	cmd := command(db.URL, "psql", "-X", "-c", "SELECT pg_sleep(600)")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	psql := sqltest.Start(t, cmd)
	db.Await(`SELECT count(*) = 1 FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(600)'`)
	require.NoError(t, syscall.Kill(-psql.PID(), syscall.SIGINT))
	psql.Await("canceling statement due to user request")
}

// behindTLS serves a database on loopback with a certificate of its own. It returns the port and a file of roots.
func behindTLS(t *testing.T, db *sqltest.DB) (port int, roots string) {
	web := httptest.NewTLSServer(nil)
	web.Close()
	roots = filepath.Join(t.TempDir(), "roots.pem")
	require.NoError(t, os.WriteFile(roots,
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw}), 0o600))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	config := db.Pool.Config().ConnConfig
	serve := func(plain net.Conn) {
		defer plain.Close()
		network, address := pgconn.NetworkAddress(config.Host, config.Port)
		server, err := net.Dial(network, address)
		if err != nil {
			return
		}
		_, _ = io.CopyN(io.Discard, plain, 8) // the request for TLS
		_, _ = plain.Write([]byte("S"))
		client := tls.Server(plain, &tls.Config{Certificates: web.TLS.Certificates})
		go func() {
			_, _ = io.Copy(server, client)
			server.Close()
		}()
		_, _ = io.Copy(client, server)
	}
	go func() {
		for plain, err := listener.Accept(); err == nil; plain, err = listener.Accept() {
			go serve(plain)
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port, roots
}

func TestABackupVerifiesTheServerByTheSystemsRoots(t *testing.T) {
	t.Parallel()
	db := sqltest.Empty(t)
	port, roots := behindTLS(t, db)
	url := fmt.Sprintf("%s&host=127.0.0.1&port=%d&sslmode=verify-full&channel_binding=disable", db.URL, port)
	backup := command(url, "backup", filepath.Join(t.TempDir(), "f"))
	backup.Env = append(backup.Env, "SSL_CERT_FILE="+roots)
	got := execute(t, backup)
	require.Zero(t, got.code, got.stderr)
	require.Contains(t, execute(t, command(url, "backup", "-")).stderr, "certificate signed by unknown authority")
}
