package connect

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// NoTimeouts is a statement that turns off any statement_timeout and transaction_timeout, such as a database or role
// may set. If its parameter is true, that lasts until the transaction ends, and otherwise for the session.
const NoTimeouts = `SELECT set_config(name, '0', $1)
	FROM unnest('{statement_timeout, transaction_timeout}'::text[]) name
	WHERE current_setting(name, true) <> '0'`

// LiftTimeouts applies [NoTimeouts] to a whole session.
func LiftTimeouts(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, NoTimeouts, false)
	return err
}
