package query

import "time"

// Submit queues a run and returns its id. If seed is empty, the run uses the round's own seed.
func (t *Tx) Submit(round, method, seed string) string {
	return value[string](t, `SELECT matchday.submit($1, $2, nullif($3, ''))::text`, round, method, seed)
}

// Cancel reports whether it stopped the run.
func (t *Tx) Cancel(run int64) bool { return value[bool](t, `SELECT matchday.cancel($1)`, run) }

// Publish makes a run official.
func (t *Tx) Publish(run int64) { value[int64](t, `SELECT run_id FROM matchday.publish($1)`, run) }

// OfficialBefore returns the id of the run that was official in the given run's round before this transaction, or "".
// Call it after publishing: that locks the round, so no other transaction can change the answer.
func (t *Tx) OfficialBefore(run int64) string {
	return value[string](t, `
		SELECT coalesce((SELECT run_id::text FROM matchday.publications
		                 WHERE round = (SELECT round FROM matchday.runs WHERE run_id = $1)
		                   AND recalled_at IS NULL AND NOT (is_current AND run_id = $1 AND published_at >= now())
		                 ORDER BY published_at DESC LIMIT 1), '')`, run)
}

// Moment returns the instant at which the clocks of a zone show the given time. Postgres does the conversion, because
// Go's answer can differ by an hour for a time that a clock change skips or repeats.
func (t *Tx) Moment(clock time.Time, zone string) *time.Time {
	return value[*time.Time](t, `SELECT $1::timestamp AT TIME ZONE $2`, clock, zone)
}

// MakeOffers makes a run's offers, and returns their number.
func (t *Tx) MakeOffers(run int64, deadline *time.Time) int64 {
	return value[int64](t, `SELECT matchday.make_offers($1, $2)`, run, deadline)
}

// An Entry names the applicant whom a call is about, and has the note for their timeline.
type Entry struct{ Round, Applicant, Note string }

// Respond records an answer, and returns the offer's new state.
func (t *Tx) Respond(e Entry, program, answer string) string {
	return value[string](t, `SELECT matchday.respond($1, $2, $3, $4, nullif($5, ''))`,
		e.Round, e.Applicant, program, answer, e.Note)
}

// ExtendOffer moves the deadline of an open offer. It returns the new deadline, or nil if there is none.
func (t *Tx) ExtendOffer(e Entry, deadline *time.Time) *time.Time {
	return value[*time.Time](t, `SELECT matchday.extend_offer($1, $2, $3, nullif($4, ''))`,
		e.Round, e.Applicant, deadline, e.Note)
}

// OfferByHand offers a seat outside any run.
func (t *Tx) OfferByHand(e Entry, program string) {
	value[int64](t, `SELECT matchday.offer_by_hand($1, $2, $3, $4)`, e.Round, e.Applicant, program, e.Note)
}

// Withdraw withdraws an application, and reports whether anything changed.
func (t *Tx) Withdraw(e Entry) bool {
	return value[bool](t, `SELECT matchday.withdraw($1, $2, nullif($3, ''))`, e.Round, e.Applicant, e.Note)
}

// Reinstate puts an applicant back on the lists that they gave up, and reports whether anything changed.
func (t *Tx) Reinstate(e Entry) bool {
	return value[bool](t, `SELECT matchday.reinstate($1, $2, nullif($3, ''))`, e.Round, e.Applicant, e.Note)
}

// LeaveList takes an applicant off one waiting list, and reports whether anything changed.
func (t *Tx) LeaveList(e Entry, program string) bool {
	return value[bool](t, `SELECT matchday.leave_list($1, $2, $3, nullif($4, ''))`,
		e.Round, e.Applicant, program, e.Note)
}
