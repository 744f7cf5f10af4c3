package connect

import (
	"context"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
)

// IsPooled reports whether a transaction pooler stands in between, so that a session keeps no state of its own.
func IsPooled(ctx context.Context, config *pgconn.Config) (bool, error) {
	first, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer first.Close(ctx)
	before, err := serverProcess(ctx, first, "")
	// Every pooler makes up the process id that it announces, but one that pools whole sessions does no harm.
	if err != nil || before == strconv.Itoa(int(first.PID())) {
		return false, err
	}
	second, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer second.Close(ctx)
	// A pooler that takes its connections in turn gives the first client another. One that reuses the latest gives
	// the second client the same, or else the first another while the second holds that one.
	for _, try := range []struct {
		client *pgconn.PgConn
		prefix string
	}{{first, ""}, {second, ""}, {second, ""}, {first, ""}, {second, "BEGIN; "}, {first, ""}, {first, ""}} {
		process, err := serverProcess(ctx, try.client, try.prefix)
		if err != nil || (process == before) != (try.client == first) {
			return err == nil, err
		}
	}
	return false, nil
}

func serverProcess(ctx context.Context, conn *pgconn.PgConn, prefix string) (string, error) {
	results, err := conn.Exec(ctx, prefix+"SELECT pg_backend_pid()").ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}
