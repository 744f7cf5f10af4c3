package query

import "slices"

// A Grid is rows of an input table as a form shows and posts them. Every cell is text, and a blank cell is "".
type Grid [][]string

type gridRow struct{ Cells []string }

// grid runs a query whose only column is an array of a row's cells.
func (t *Tx) grid(sql string, args ...any) (found Grid) {
	for _, row := range rows[gridRow](t, sql, args...).All() {
		found = append(found, row.Cells)
	}
	return found
}

// column returns the cells at one index, for unnest.
func (g Grid) column(index int) []string {
	cells := []string{}
	for _, row := range g {
		cells = append(cells, row[index])
	}
	return cells
}

// LockForEditing waits for other forms and uploads that edit the round, and blocks them until the transaction ends. It
// does not block runs or answers.
func (t *Tx) LockForEditing(round string) {
	t.exec(`SELECT FROM matchday.rounds WHERE round = $1 FOR NO KEY UPDATE`, round)
}

// A Finding is a row of check_round.
type Finding struct {
	IsError                     bool
	Applicant, Program, Message string
}

func (t *Tx) findings(round string) []Finding {
	return rows[Finding](t, `
		SELECT severity = 'error', coalesce(applicant, ''), coalesce(program, ''), message
		FROM matchday.check_round($1)`, round).All()
}

// CheckedEdit makes an edit, and returns all the round's warnings and the errors that the edit introduced. It may call
// edit twice.
func (t *Tx) CheckedEdit(round string, edit func()) []Finding {
	t.exec(`SAVEPOINT unedited`)
	edit()
	after := t.findings(round)
	if !slices.ContainsFunc(after, func(f Finding) bool { return f.IsError }) {
		return after
	}
	// Errors that the round had before are left out, so that one error does not prevent mending another.
	t.exec(`ROLLBACK TO unedited`)
	before := t.findings(round)
	edit()
	return slices.DeleteFunc(after, func(f Finding) bool { return f.IsError && slices.Contains(before, f) })
}
