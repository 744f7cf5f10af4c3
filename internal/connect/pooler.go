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
	if other, err := serverProcess(ctx, second, "BEGIN; "); err != nil || other == before {
		return err == nil, err
	}
	after, err := serverProcess(ctx, first, "")
	return err == nil && after != before, err
}

func serverProcess(ctx context.Context, conn *pgconn.PgConn, prefix string) (string, error) {
	results, err := conn.Exec(ctx, prefix+"SELECT pg_backend_pid()").ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}
