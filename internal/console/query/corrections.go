package query

import "time"

// Undo takes back an applicant's latest event, which must be of the given kind. It reports whether anything changed.
func (t *Tx) Undo(e Entry, event string, aboveCapacity bool) bool {
	return value[bool](t, `SELECT matchday.undo($1, $2, $3, $4, $5)`,
		e.Round, e.Applicant, event, e.Note, aboveCapacity)
}

// Rescind takes back an applicant's offer, and reports whether anything changed.
func (t *Tx) Rescind(e Entry) bool {
	return value[bool](t, `SELECT matchday.rescind($1, $2, $3)`, e.Round, e.Applicant, e.Note)
}

// RenameApplicant changes an applicant's id, and reports whether anything changed.
func (t *Tx) RenameApplicant(e Entry, name string) bool {
	return value[bool](t, `SELECT matchday.rename_applicant($1, $2, $3, $4)`, e.Round, e.Applicant, name, e.Note)
}

// RenameProgram changes a program's name, and reports whether anything changed.
func (t *Tx) RenameProgram(round, program, name, note string) bool {
	return value[bool](t, `SELECT matchday.rename_program($1, $2, $3, $4)`, round, program, name, note)
}

// CloseProgram closes a program, and returns how many offers that took back.
func (t *Tx) CloseProgram(round, program, note string) int64 {
	return value[int64](t, `SELECT matchday.close_program($1, $2, $3)`, round, program, note)
}

// OpenProgram reopens a program that an officer closed.
func (t *Tx) OpenProgram(round, program string) {
	t.exec(`DELETE FROM matchday.closed_programs WHERE (round, program) = ($1, $2)`, round, program)
}

// RecallOffers takes back a run's offers, and returns their number.
func (t *Tx) RecallOffers(run int64, note string) int64 {
	return value[int64](t, `SELECT matchday.recall_offers($1, $2)`, run, note)
}

// ReopenOffers gives a new deadline to a run's unanswered offers: those of one applicant, or all if applicant is "". It
// returns how many offers have the new deadline.
func (t *Tx) ReopenOffers(run int64, deadline *time.Time, note, applicant string) int64 {
	return value[int64](t, `SELECT matchday.reopen_offers($1, $2, $3, nullif($4, ''))`, run, deadline, note, applicant)
}

// A Correction is an event of the timeline that corrected a run or a program.
type Correction struct {
	At                                     *time.Time
	Event, Run, Program, OldName, By, Note string
}

// Corrections returns a round's corrections to runs and programs, latest first.
func (t *Tx) Corrections(round string) Rows[Correction] {
	return rows[Correction](t, `
		SELECT at, event, coalesce(run_id::text, ''), coalesce(program, ''), coalesce(old_name, ''), recorded_by, note
		FROM matchday.timeline WHERE round = $1 AND applicant IS NULL AND recorded_by IS NOT NULL
		ORDER BY at DESC`, round)
}
