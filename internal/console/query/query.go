// Package query contains all the console's SQL, as named queries and calls of the public interface.
//
// In these queries, OFFSET 0 keeps Postgres from merging a subquery into the query around it, usually so that the
// subquery stays a look-up by key.
package query

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A Tx is one page's or one form's transaction.
type Tx struct {
	ctx context.Context
	tx  pgx.Tx
	// Err is the first failure. Once it is set, later queries do nothing and return zero values, so a page can make its
	// queries one after another and have the error checked once.
	Err error
}

// Read runs a page's queries in a read-only transaction with one snapshot.
func Read(ctx context.Context, pool *pgxpool.Pool, queries func(*Tx)) error {
	// JIT is off because compiling a plan would take longer than running any of these queries.
	const begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off; SET LOCAL work_mem = '64MB'"
	return pgx.BeginTxFunc(ctx, pool, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
		t := &Tx{ctx: ctx, tx: tx}
		queries(t)
		return t.Err
	})
}

// Rows are a query that has not run yet. Its columns fill the fields of Row in order.
type Rows[Row any] struct {
	t    *Tx
	sql  string
	args []any
}

func rows[Row any](t *Tx, sql string, args ...any) Rows[Row] { return Rows[Row]{t, sql, args} }

// All runs the query.
func (r Rows[Row]) All() (found []Row) {
	if r.t.Err == nil {
		result, _ := r.t.tx.Query(r.t.ctx, r.sql, r.args...)
		found, r.t.Err = pgx.CollectRows(result, pgx.RowToStructByPos[Row])
	}
	return found
}

// Each runs the query and calls visit for each row, without keeping the rows in memory.
func (r Rows[Row]) Each(visit func(Row) error) {
	if r.t.Err != nil {
		return
	}
	result, _ := r.t.tx.Query(r.t.ctx, r.sql, r.args...)
	defer result.Close()
	for r.t.Err == nil && result.Next() {
		var row Row
		if row, r.t.Err = pgx.RowToStructByPos[Row](result); r.t.Err == nil {
			r.t.Err = visit(row)
		}
	}
	r.t.Err = cmp.Or(r.t.Err, result.Err())
}

// Slice runs the query with a LIMIT and an OFFSET.
func (r Rows[Row]) Slice(skipped, most int64) []Row {
	r.sql += fmt.Sprintf(" LIMIT %d OFFSET %d", most, skipped)
	return r.All()
}

// first returns nil if there is no row.
func (r Rows[Row]) first() *Row {
	if found := r.All(); len(found) > 0 {
		return &found[0]
	}
	return nil
}

// value returns a query's one value.
func value[Value any](t *Tx, sql string, args ...any) (result Value) {
	if t.Err == nil {
		t.Err = t.tx.QueryRow(t.ctx, sql, args...).Scan(&result)
	}
	return result
}

func (t *Tx) exec(sql string, args ...any) {
	if t.Err == nil {
		_, t.Err = t.tx.Exec(t.ctx, sql, args...)
	}
}

// Login returns the name of the database login that has signed in.
func (t *Tx) Login() string { return value[string](t, `SELECT session_user`) }

// Edit is the name that [Tx.Rights] gives to the right to write the input tables.
const Edit = "edit"

// Rights returns the names of the public functions that the login may call and the relations that it may read. It
// includes [Edit] if the login has that right.
func (t *Tx) Rights() []string {
	return value[[]string](t, `SELECT ARRAY(
		SELECT proname FROM pg_catalog.pg_proc
		WHERE pronamespace = 'matchday'::regnamespace AND has_function_privilege(oid, 'EXECUTE')
		UNION ALL SELECT relname FROM pg_catalog.pg_class
		WHERE relnamespace = 'matchday'::regnamespace AND relkind IN ('r', 'v')
		  AND has_table_privilege(oid, 'SELECT')
		UNION ALL SELECT $1::name WHERE has_table_privilege('matchday.programs', 'INSERT'))`, Edit)
}

// noticesKey is where [Write] keeps its list of notices, in the connection's custom data.
const noticesKey = "notices"

// KeepNotice collects the server's notices for [Write]. It must be the OnNotice of the connection pool.
func KeepNotice(conn *pgconn.PgConn, notice *pgconn.Notice) {
	if notices, isWanted := conn.CustomData()[noticesKey].(*[]string); isWanted {
		*notices = append(*notices, notice.Message)
	}
}

// Write runs a form's calls in one transaction, and commits unless one fails. It returns the notices that they raised.
func Write(ctx context.Context, pool *pgxpool.Pool, calls func(*Tx)) (notices []string, err error) {
	err = pgx.BeginTxFunc(ctx, pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		tx.Conn().PgConn().CustomData()[noticesKey] = &notices
		defer delete(tx.Conn().PgConn().CustomData(), noticesKey)
		t := &Tx{ctx: ctx, tx: tx}
		calls(t)
		return t.Err
	})
	return notices, err
}
