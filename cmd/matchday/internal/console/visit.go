package console

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// longestWork is for one request: a hundred times what a city's first offers take, for a round ten times its size.
const longestWork = 10 * time.Minute

// A visit is one request from someone who has signed in. Templates see what is exported.
type visit struct {
	*server
	session *session
	w       http.ResponseWriter
	r       *http.Request
	ctx     context.Context
	tx      pgx.Tx
	// err is the first failure. Later queries do nothing, so a page reads as a list of them.
	err    error
	status int

	Login, Title string
	rights       []string    // the public functions that the login may call, and the relations that it may read
	Round        *roundState // nil outside a round
	zone         *time.Location
	refusal      *refusal
	// printsWhole is for a record, whose lists must not stop at a page.
	printsWhole bool
}

// A missing error says what the address names that is not there.
type missing struct{ error }

func (v *visit) missf(format string, args ...any) {
	v.err = cmp.Or(v.err, error(missing{fmt.Errorf(format, args...)}))
}

// read gives a page one snapshot, in a transaction that can change nothing.
func (v *visit) read(queries func()) error {
	// Compiling a plan would take longer than any of these queries.
	begin := pgx.TxOptions{BeginQuery: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off; " +
		"SET LOCAL work_mem = '64MB'"}
	return pgx.BeginTxFunc(v.ctx, v.session.pool, begin, func(tx pgx.Tx) error {
		v.tx = tx
		v.err = tx.QueryRow(v.ctx, `
			SELECT session_user, ARRAY(
			    SELECT proname FROM pg_catalog.pg_proc
			    WHERE pronamespace = 'matchday'::regnamespace AND has_function_privilege(oid, 'EXECUTE')
			    UNION ALL SELECT relname FROM pg_catalog.pg_class
			    WHERE relnamespace = 'matchday'::regnamespace AND relkind IN ('r', 'v')
			      AND has_table_privilege(oid, 'SELECT'))`,
		).Scan(&v.Login, &v.rights)
		if v.err == nil {
			queries()
		}
		return v.err
	})
}

// May only spares people forms and queries that the database would refuse them.
func (v *visit) May(name string) bool { return slices.Contains(v.rights, name) }

// SeesAll is false for someone who may read only what is published.
func (v *visit) SeesAll() bool { return v.May("offers") }

// Token goes in every form.
func (v *visit) Token() string { return v.session.formToken }

// Param reads the address.
func (v *visit) Param(name string) string { return v.r.URL.Query().Get(name) }

// When is in the zone of the round's schedule.
func (v *visit) When(moment *time.Time) string { return inZone(moment, v.zone) }

// Zone names that zone.
func (v *visit) Zone() string { return strings.ReplaceAll(v.zone.String(), "_", " ") }

func inZone(moment *time.Time, zone *time.Location) string {
	if moment == nil {
		return ""
	}
	return moment.In(zone).Format("2 Jan 2006, 15:04 MST")
}

// all scans a query's columns into a struct's fields, in order.
func all[Row any](v *visit, sql string, args ...any) (found []Row) {
	if v.err == nil {
		rows, _ := v.tx.Query(v.ctx, sql, args...)
		found, v.err = pgx.CollectRows(rows, pgx.RowToStructByPos[Row])
	}
	return found
}

// first returns nil if there is no row.
func first[Row any](v *visit, sql string, args ...any) *Row {
	if found := all[Row](v, sql, args...); len(found) > 0 {
		return &found[0]
	}
	return nil
}
