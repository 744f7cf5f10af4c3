package connect

import (
	"context"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
)

// IsPooled reports whether connections go through a transaction pooler. Such a pooler may run each transaction in a
// different server process, so session state such as LISTEN and prepared statements is lost.
func IsPooled(ctx context.Context, config *pgconn.Config) (bool, error) {
	first, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer first.Close(ctx)
	firstProcess, err := serverProcess(ctx, first, "")
	// If the process id that was announced at login is the real one, there is no pooler. A different id proves only
	// that there is some pooler, and one that pools whole sessions is harmless, so more tests follow.
	if err != nil || firstProcess == strconv.Itoa(int(first.PID())) {
		return false, err
	}
	second, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer second.Close(ctx)
	// Without transaction pooling, the first client always gets the same server process, and the second never gets that
	// process. A round-robin pooler soon gives the first client another process. A pooler that reuses its latest
	// connection either gives the second client the same process, or moves the first client while the second has a
	// transaction open.
	for _, probe := range []struct {
		client *pgconn.PgConn
		prefix string
	}{{first, ""}, {second, ""}, {second, ""}, {first, ""}, {second, "BEGIN; "}, {first, ""}, {first, ""}} {
		process, err := serverProcess(ctx, probe.client, probe.prefix)
		if err != nil || (process == firstProcess) != (probe.client == first) {
			return err == nil, err
		}
	}
	return false, nil
}

// serverProcess runs the SQL in prefix, and returns the id of the server process that ran it.
func serverProcess(ctx context.Context, conn *pgconn.PgConn, prefix string) (string, error) {
	results, err := conn.Exec(ctx, prefix+"SELECT pg_backend_pid()").ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}
