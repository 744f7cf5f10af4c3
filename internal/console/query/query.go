// Package query is all the SQL of the console: named queries and calls of the public interface.
package query

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A Tx is one page's or one form's transaction.
type Tx struct {
	ctx context.Context
	tx  pgx.Tx
	// Err is the first failure. Later queries do nothing, so a page reads as a list of them.
	Err error
}

// Read gives a page one snapshot, in a transaction that can change nothing.
func Read(ctx context.Context, pool *pgxpool.Pool, queries func(*Tx)) error {
	// Compiling a plan would take longer than any of these queries.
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

// Each runs the query, and keeps no row after its visit.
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

// Slice reads no more rows than it returns.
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

// Login is who has signed in.
func (t *Tx) Login() string { return value[string](t, `SELECT session_user`) }

// Edit is the right to write the input tables.
const Edit = "edit"

// Rights are the public functions that the login may call, the relations that it may read, and perhaps [Edit].
func (t *Tx) Rights() []string {
	return value[[]string](t, `SELECT ARRAY(
		SELECT proname FROM pg_catalog.pg_proc
		WHERE pronamespace = 'matchday'::regnamespace AND has_function_privilege(oid, 'EXECUTE')
		UNION ALL SELECT relname FROM pg_catalog.pg_class
		WHERE relnamespace = 'matchday'::regnamespace AND relkind IN ('r', 'v')
		  AND has_table_privilege(oid, 'SELECT')
		UNION ALL SELECT $1::name WHERE has_table_privilege('matchday.programs', 'INSERT'))`, Edit)
}
