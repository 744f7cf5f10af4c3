package sqltest

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"

	"github.com/stretchr/testify/require"

	"example.com/matchday/store/testdb"
)

// BehindPgBouncer starts a PgBouncer whose pool_mode is "transaction" or "session", and returns the URL that reaches
// the database through it. This PgBouncer accepts any client without a password.
func (db *DB) BehindPgBouncer(mode string) string {
	server := db.Pool.Config().ConnConfig
	return db.startPgBouncer(mode, "any",
		fmt.Sprintf("user=%s password=%s", server.User, cmp.Or(server.Password, "none")))
}

// BehindCheckingPgBouncer is like [DB.BehindPgBouncer] in transaction mode, but this PgBouncer checks each client's
// password against the one that the server stores.
func (db *DB) BehindCheckingPgBouncer() string {
	return db.startPgBouncer("transaction", "scram-sha-256", "auth_user="+db.Pool.Config().ConnConfig.User)
}

func (db *DB) startPgBouncer(mode, authentication, login string) string {
	t := db.t
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	testdb.Need(t, err)
	dir, err := os.MkdirTemp("", "pgbouncer")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	require.NoError(t, os.Chmod(dir, 0o777)) // under root, PgBouncer runs as another user

	// In transaction mode there are fewer server connections than a worker opens, so its clients have to share them.
	connections := map[string]int{"transaction": 3, "session": 30}[mode]
	server, config := db.Pool.Config().ConnConfig, filepath.Join(dir, "pgbouncer.ini")
	users := filepath.Join(dir, "users")
	require.NoError(t, os.WriteFile(users, fmt.Appendf(nil, "%q %q\n", server.User, server.Password), 0o644))
	require.NoError(t, os.WriteFile(config, fmt.Appendf(nil, `[databases]
pooled = host=%s port=%d dbname=%s %s
[pgbouncer]
unix_socket_dir = %s
auth_type = %s
auth_file = %s
pool_mode = %s
default_pool_size = %d
server_round_robin = 1
`, server.Host, server.Port, server.Database, login, dir, authentication, users, mode, connections), 0o644))
	cmd := exec.Command(program, config)
	if os.Geteuid() == 0 {
		account := "postgres" // the user that the embedded server runs as
		if _, err := user.Lookup(account); err != nil {
			account = "nobody"
		}
		cmd.Args = append(cmd.Args, "--user", account)
	}
	Start(t, cmd).Await("process up")
	return "postgres:///pooled?user=any&port=6432&host=" + dir
}
