package connect

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// NoTimeouts lifts the limits that a database or role sets on a statement or a
// transaction. Its parameter says whether that is only until the transaction ends.
const NoTimeouts = `SELECT set_config(name, '0', $1)
	FROM unnest('{statement_timeout, transaction_timeout}'::text[]) name
	WHERE current_setting(name, true) <> '0'`

// LiftTimeouts applies [NoTimeouts] to a whole session.
func LiftTimeouts(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, NoTimeouts, false)
	return err
}
