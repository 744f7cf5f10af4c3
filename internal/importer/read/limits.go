package read

import (
	"fmt"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
)

// Limits are those of matchday.limits that a file can pass by its size.
type Limits struct{ Entries, ListLength int }

// DefaultLimits are those of a new database, and the most that any may have.
var DefaultLimits = Limits{Entries: 25_000_000, ListLength: 2_000_000}

// MayPassLimit reports whether a side's file has enough lines for too many entries.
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

func (r *reader) count(table plan.Name) {
	if r.written[table]++; r.written[table] == r.Limits.Entries+1 {
		r.stopf("%s would have more rows than the limit of %d entries; split the round", table, r.Limits.Entries)
	}
}

// countInList counts one more entry in the list of an applicant or a program.
func (r *reader) countInList(by *side, owner int32, name string) {
	for int(owner) >= len(by.lengths) {
		by.lengths = append(by.lengths, 0)
	}
	if by.lengths[owner]++; int(by.lengths[owner]) == r.Limits.ListLength+1 {
		r.stopf("the list of %q would be longer than the limit of %d entries; split the round",
			name, r.Limits.ListLength)
	}
}

// stopf refuses the files at the row in hand, and reads no more of them.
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
