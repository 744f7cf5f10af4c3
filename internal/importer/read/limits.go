package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
)

// Limits are the two values in matchday.limits that a large file can exceed: the rows of one table, and the length of
// one list.
type Limits struct{ Entries, ListLength int }

// DefaultLimits are the limits of a new database. No database may have higher ones.
var DefaultLimits = Limits{Entries: 25_000_000, ListLength: 2_000_000}

// MayPassLimit reports whether either side's text file has so many lines that it could exceed the limit on entries.
func MayPassLimit(p *plan.Plan, files *source.Files, limits Limits) bool {
	for _, name := range []plan.Name{plan.ApplicantPreferences, plan.ProgramPreferences} {
		if table := p.Tables[name]; table != nil {
			found, err := files.Sheet(table.File, table.Sheet)
			if err == nil && found.Lines*max(1, len(table.Choices)) > limits.Entries {
				return true
			}
		}
	}
	return false
}

// count counts one more row of a table, and stops reading if that exceeds the limit.
func (r *reader) count(table plan.Name) {
	if r.written[table]++; r.written[table] == r.Limits.Entries+1 {
		r.stopf("%s would have more rows than the limit of %d entries; split the round", table, r.Limits.Entries)
	}
}

// countInList counts one more entry in an owner's list, and stops reading if that exceeds the limit.
func (r *reader) countInList(by *side, owner int32, name string) {
	for int(owner) >= len(by.lengths) {
		by.lengths = append(by.lengths, 0)
	}
	if by.lengths[owner]++; int(by.lengths[owner]) == r.Limits.ListLength+1 {
		r.stopf(
			"the list of %q would be longer than the limit of %d entries; split the round", name, r.Limits.ListLength)
	}
}

// stopf records a problem at the current row, and stops all further reading.
func (r *reader) stopf(format string, args ...any) {
	place := ""
	if s := r.current; s != nil {
		place = fmt.Sprintf("%s, row %d: ", s.Place, s.row.Number)
	}
	if !r.Stopped {
		r.Refusef("%s%s", place, fmt.Sprintf(format, args...))
	}
	r.Stopped = true
}
