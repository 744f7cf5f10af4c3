// Package read follows a plan, and streams the files as rows of the input tables. It guesses nothing:
// where a row raises a doubt that the plan leaves open, it asks.
package read

import (
	"context"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// The tables that are filled from the others' sheets.
const (
	Details plan.Name = "applicant_details"
	Units   plan.Name = "rank_units"
)

// A Sink takes a row of an input table: its columns after round, with "" for NULL.
// Rows come mostly table by table, and stop at the first problem.
type Sink func(table plan.Name, fields ...string)

// Output says where the rows go.
type Output struct {
	Sink Sink
	// MaxRows is the limit on each table, or 0 for none.
	MaxRows int
	// Progress, if set, is called now and then with the rows read from a file.
	Progress func(place string, rows int)
}

// A Summary says what a round holds.
type Summary struct {
	Applicants, Programs, Choices, Priorities int
	// Examples are one applicant's list and one program's, in words.
	Examples []string
}

const absent = spelling.Absent

// A reader holds what has been learnt of the round so far.
type reader struct {
	Output
	*findings.Log
	ctx   context.Context
	plan  *plan.Plan
	files *source.Files

	programs, categories spelling.Names
	applicants           roll
	choices, priorities  side
	written              map[plan.Name]int
	// unrankedAt is the rank of those who come last for want of one, if the plan has them.
	unrankedAt string
	// These wait for the end, since each change of table starts a new COPY.
	details     [][4]string
	memberships []membership
}

// Round sends a round to the sink, and what it finds to the log. The rows are of use only if that stays clear.
func Round(ctx context.Context, p *plan.Plan, files *source.Files, out Output, log *findings.Log) Summary {
	r := &reader{
		Output: out, Log: log, ctx: ctx, plan: p, files: files, written: map[plan.Name]int{},
		choices: side{into: plan.ApplicantPreferences}, priorities: side{into: plan.ProgramPreferences},
	}
	if p.Glasgow != "" {
		r.readGlasgow()
	} else if r.readPrograms() { // without them, every entry would be a problem too
		r.readReserves()
		r.readApplicants()
		r.readPreferences(&r.choices)
		r.readPreferences(&r.priorities)
		r.readGuarantees()
		r.readCategories()
	}
	r.rankTheUnranked()
	r.writeApplicants()
	r.writeCategories()
	return Summary{
		Applicants: r.applicants.count(), Programs: len(r.programs.List),
		Choices: r.written[plan.ApplicantPreferences], Priorities: r.written[plan.ProgramPreferences],
		Examples: r.examples(),
	}
}

func (r *reader) write(table plan.Name, fields ...string) {
	if r.written[table]++; r.MaxRows > 0 && r.written[table] == r.MaxRows+1 {
		r.Refusef("%s would have more rows than the limit of %d entries; split the round", table, r.MaxRows)
		r.Stopped = true
	}
	if r.IsClear() {
		r.Sink(table, fields...)
	}
}

// goOn is called for each row, and says whether to read it.
func (r *reader) goOn(place string, rows int) bool {
	if rows%4096 == 0 && r.Progress != nil {
		r.Progress(place, rows)
	}
	return !r.Stopped && r.ctx.Err() == nil
}
