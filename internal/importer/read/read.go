// Package read follows a complete plan, and streams the files as rows of the input tables. It reads every row and
// guesses nothing: if a row can be read in two ways and the plan does not say which, it asks a question.
//
//   - A scan is one pass over a sheet, to read one table from it.
//   - A side is the applicants' choices or the programs' priorities.
//   - An entry is one rank in a side: an applicant's rank of a program, or a program's rank of an applicant.
//   - An owner is the applicant or the program that a list or a row belongs to. The lead columns name a row's owner.
//   - A fact says that an applicant is in a category, or gives their value of a measure.
//   - A tally counts the cells of a sheet that were not taken literally, and becomes one note.
//
// A function whose name starts with read goes through a sheet or a row, and one that starts with take reads some cells
// of the current row. After a problem, reading goes on so that one attempt reports many, but no more rows are sent.
package read

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// These input tables have no section in a plan. They are filled while the other tables are read.
const (
	Details     plan.Name = "applicant_details"
	Units       plan.Name = "rank_units"
	RankDetails plan.Name = "rank_details"
)

// A Sink receives one row of an input table: its columns after round, with "" for NULL. Rows come mostly table by
// table, and stop at the first problem or question.
type Sink func(table plan.Name, fields ...string)

// Output says where the rows go.
type Output struct {
	// Sink is nil if the files are only to be checked.
	Sink   Sink
	Limits Limits
	// Progress, if set, is called every few thousand rows with a sheet's place and the number of rows read from it.
	Progress func(place string, rows int)
}

// A Summary counts what a round's files contain.
type Summary struct {
	Applicants, Programs, Choices, Priorities, Groups int
	// Examples are one applicant's list and one program's, in words.
	Examples []string
}

// absent is the id that stands for no applicant or no program.
const absent = spelling.Absent

// A reader has everything that has been read of one round so far.
type reader struct {
	Output
	*findings.Log
	ctx   context.Context
	plan  *plan.Plan
	files *source.Files

	programs spelling.Names
	// seats has each program's capacity, indexed by its id.
	seats               []int64
	applicants          applicantSet
	choices, priorities side
	// listsEveryone says that each program's priorities will include everyone who chose it, because the plan adds the
	// applicants whom it does not rank. choosers then counts them while the choices are read, so that a list that is
	// too long is refused at the row that makes it so.
	listsEveryone bool
	choosers      side
	policy        policy
	caps          caps
	written       map[plan.Name]int
	// current is the scan that is under way, if any.
	current *scan
	// unrankedAt is the rank given to the applicants whom a program does not rank, and unlistedAt the rank given to the
	// programs that an applicant does not list. Each is "" unless the plan ranks those last.
	unrankedAt, unlistedAt string
	// deferred has the rows that are sent only at the end, because each change of table starts a new COPY.
	deferred map[plan.Name][][]string
	// ruleRows has the rule rows written so far, to find a later row that contradicts one.
	ruleRows map[ruleKey]ruleRow
}

// Round reads a round's files, sends the rows to out.Sink, and adds its findings to the log. The caller must discard
// the rows unless the log is clear afterwards.
func Round(ctx context.Context, p *plan.Plan, files *source.Files, out Output, log *findings.Log) Summary {
	r := &reader{
		Output: out, Log: log, ctx: ctx, plan: p, files: files, written: map[plan.Name]int{},
		choices: side{into: plan.ApplicantPreferences}, priorities: side{into: plan.ProgramPreferences},
		deferred: map[plan.Name][][]string{}, ruleRows: map[ruleKey]ruleRow{},
		programs: spelling.Names{AreOptions: true},
		listsEveryone: p.Tables[plan.PriorityGroups] == nil &&
			(p.Unranked == plan.Last || p.Unranked == plan.Tied && p.Tables[plan.ProgramPreferences] == nil),
	}
	var steps []func()
	if p.Glasgow != "" {
		r.readGlasgow()
		r.current = nil
	} else {
		r.readSharedCaps()
		// Without the programs, every entry would be reported as a problem too.
		if r.readPrograms() {
			steps = []func(){
				r.readProgramRules, r.readReserves, r.readMeasures, r.readGroups, r.readApplicants, r.readChoices,
				r.addUnlisted, r.readPriorities, r.readGuarantees, r.readApplicantRules, r.readSeasonRules,
			}
		}
	}
	steps = append(steps,
		r.rankTheUnranked, r.writeApplicants, r.writePolicy, r.writeDeferred, r.askIfNobodyCanBePlaced)
	for _, step := range steps {
		if r.Stopped || ctx.Err() != nil {
			return Summary{}
		}
		step()
	}
	return Summary{
		Applicants: r.applicants.count(), Programs: len(r.programs.List),
		Choices: r.written[plan.ApplicantPreferences], Priorities: r.written[plan.ProgramPreferences],
		Groups: len(r.policy.groups), Examples: r.examples(),
	}
}

// write counts a row, and sends it to the sink while the log is clear.
func (r *reader) write(table plan.Name, fields ...string) {
	if r.count(table); r.Sink != nil && r.IsClear() {
		r.Sink(table, fields...)
	}
}

// writeLater is like write, but keeps the row for writeDeferred.
func (r *reader) writeLater(table plan.Name, fields ...string) {
	for index, field := range fields {
		fields[index] = strings.Clone(field) // a substring would keep its whole row in memory
	}
	r.count(table)
	r.deferred[table] = append(r.deferred[table], fields)
}

func (r *reader) writeDeferred() {
	if r.Sink == nil || !r.IsClear() {
		return
	}
	for _, table := range slices.Sorted(maps.Keys(r.deferred)) {
		for _, fields := range r.deferred[table] {
			r.Sink(table, fields...)
		}
	}
}

// keepReading is called for each row. It reports progress, and returns false if reading has been stopped or cancelled.
func (r *reader) keepReading(place string, rows int) bool {
	const progressRows = 4096
	if rows%progressRows == 0 && r.Progress != nil {
		r.Progress(place, rows)
	}
	return !r.Stopped && r.ctx.Err() == nil
}

// Counts puts the summary's numbers in words.
func (s Summary) Counts() string {
	count := func(number int, things string) string { return humanize.Comma(int64(number)) + " " + things }
	counts := []string{count(s.Applicants, "applicants"), count(s.Programs, "programs"), count(s.Choices, "choices")}
	if s.Priorities > 0 || s.Groups == 0 {
		counts = append(counts, count(s.Priorities, "priorities"))
	}
	if s.Groups > 0 {
		counts = append(counts, count(s.Groups, "priority groups"))
	}
	return strings.Join(counts, ", ")
}
