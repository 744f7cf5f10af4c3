package query

import "slices"

// A Grid is some rows of an input table, as a form shows and sends them: text, with "" for a blank.
type Grid [][]string

type gridRow struct{ Cells []string }

// grid reads a query whose one column is a row's cells.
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

// LockForEditing waits for other forms and uploads that edit the round. Runs and answers go on.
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
		FROM matchday.check_round($1)`,
		round).All()
}

// CheckedEdit makes an edit, and returns the round's warnings and the errors that the edit has brought.
func (t *Tx) CheckedEdit(round string, edit func()) []Finding {
	t.exec(`SAVEPOINT unedited`)
	edit()
	after := t.findings(round)
	if !slices.ContainsFunc(after, func(f Finding) bool { return f.IsError }) {
		return after
	}
	// An error that was there before must not stand in the way of mending another.
	t.exec(`ROLLBACK TO unedited`)
	before := t.findings(round)
	edit()
	return slices.DeleteFunc(after, func(f Finding) bool { return f.IsError && slices.Contains(before, f) })
}
