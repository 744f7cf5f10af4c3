package query

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const noticesKey = "notices"

// KeepNotice is the OnNotice of a pool that [Write] uses.
func KeepNotice(conn *pgconn.PgConn, notice *pgconn.Notice) {
	if notices, isWanted := conn.CustomData()[noticesKey].(*[]string); isWanted {
		*notices = append(*notices, notice.Message)
	}
}

// Write commits a form's calls unless one fails, and returns the notices that they raised.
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

// Submit returns the run's id. An empty seed is the round's own.
func (t *Tx) Submit(round, method, seed string) string {
	return value[string](t, `SELECT matchday.submit($1, $2, nullif($3, ''))::text`, round, method, seed)
}

// Cancel reports whether it stopped the run.
func (t *Tx) Cancel(run int64) bool { return value[bool](t, `SELECT matchday.cancel($1)`, run) }

// Publish makes a run official.
func (t *Tx) Publish(run int64) { value[int64](t, `SELECT run_id FROM matchday.publish($1)`, run) }

// OfficialBefore returns the id of the run that was official in this one's round until this transaction, or "".
// After a call that publishes, which locks the round, nobody else can change the answer.
func (t *Tx) OfficialBefore(run int64) string {
	return value[string](t, `
		SELECT coalesce((SELECT run_id::text FROM matchday.publications
		                 WHERE round = (SELECT round FROM matchday.runs WHERE run_id = $1)
		                   AND recalled_at IS NULL AND NOT (is_current AND run_id = $1 AND published_at >= now())
		                 ORDER BY published_at DESC LIMIT 1), '')`, run)
}

// Moment reads a time on the clocks of a zone as SQL does. Go would read one in a clock change an hour apart.
func (t *Tx) Moment(clock time.Time, zone string) *time.Time {
	return value[*time.Time](t, `SELECT $1::timestamp AT TIME ZONE $2`, clock, zone)
}

// MakeOffers returns how many it made.
func (t *Tx) MakeOffers(run int64, deadline *time.Time) int64 {
	return value[int64](t, `SELECT matchday.make_offers($1, $2)`, run, deadline)
}

// An Entry says whom a call is about, and what goes on their timeline with it.
type Entry struct{ Round, Applicant, Note string }

// Respond returns the offer's new state.
func (t *Tx) Respond(e Entry, program, answer string) string {
	return value[string](t, `SELECT matchday.respond($1, $2, $3, $4, nullif($5, ''))`,
		e.Round, e.Applicant, program, answer, e.Note)
}

// ExtendOffer returns the new deadline, if there is one.
func (t *Tx) ExtendOffer(e Entry, deadline *time.Time) *time.Time {
	return value[*time.Time](t, `SELECT matchday.extend_offer($1, $2, $3, nullif($4, ''))`,
		e.Round, e.Applicant, deadline, e.Note)
}

// OfferByHand offers a seat outside any run.
func (t *Tx) OfferByHand(e Entry, program string) {
	value[int64](t, `SELECT matchday.offer_by_hand($1, $2, $3, $4)`, e.Round, e.Applicant, program, e.Note)
}

// Withdraw reports whether anything changed.
func (t *Tx) Withdraw(e Entry) bool {
	return value[bool](t, `SELECT matchday.withdraw($1, $2, nullif($3, ''))`, e.Round, e.Applicant, e.Note)
}

// Reinstate reports whether anything changed.
func (t *Tx) Reinstate(e Entry) bool {
	return value[bool](t, `SELECT matchday.reinstate($1, $2, nullif($3, ''))`, e.Round, e.Applicant, e.Note)
}

// LeaveList reports whether anything changed.
func (t *Tx) LeaveList(e Entry, program string) bool {
	return value[bool](t, `SELECT matchday.leave_list($1, $2, $3, nullif($4, ''))`, e.Round, e.Applicant, program,
		e.Note)
}
