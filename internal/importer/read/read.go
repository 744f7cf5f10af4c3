// Package read follows a plan, and streams the files as rows of the input tables. It guesses nothing:
// where a row raises a doubt that the plan leaves open, it asks.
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

// The tables that are filled from the others' sheets.
const (
	Details     plan.Name = "applicant_details"
	Units       plan.Name = "rank_units"
	RankDetails plan.Name = "rank_details"
)

// A Sink takes a row of an input table: its columns after round, with "" for NULL.
// Rows come mostly table by table, and stop at the first problem.
type Sink func(table plan.Name, fields ...string)

// Output says where the rows go.
type Output struct {
	// Sink is nil if the files are only to be checked.
	Sink   Sink
	Limits Limits
	// Progress, if set, is called now and then with the rows read from a file.
	Progress func(place string, rows int)
}

// A Summary says what a round holds.
type Summary struct {
	Applicants, Programs, Choices, Priorities, Groups int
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

	programs spelling.Names
	// seats has each program's capacity.
	seats               []int64
	applicants          roll
	choices, priorities side
	// appliers counts who chose each program, if that is to be its list, so that a limit is met in its row.
	appliers     side
	tiesEveryone bool
	policy       policy
	caps         caps
	written      map[plan.Name]int
	// current is the scan that is under way, if any.
	current *scan
	// These are the ranks of the applicants and of the programs that come last for want of one, if the plan has any.
	unrankedAt, unlistedAt string
	// deferred has the rows that wait for the end, since each change of table starts a new COPY.
	deferred map[plan.Name][][]string
	// ruleRows has the rows of the rules by their key, to find those that disagree.
	ruleRows map[ruleKey]ruleRow
}

// Round sends a round to the sink, and what it finds to the log. The rows are of use only if that stays clear.
func Round(ctx context.Context, p *plan.Plan, files *source.Files, out Output, log *findings.Log) Summary {
	r := &reader{
		Output: out, Log: log, ctx: ctx, plan: p, files: files, written: map[plan.Name]int{},
		choices: side{into: plan.ApplicantPreferences}, priorities: side{into: plan.ProgramPreferences},
		deferred: map[plan.Name][][]string{}, ruleRows: map[ruleKey]ruleRow{},
		programs: spelling.Names{AreOptions: true},
		tiesEveryone: p.Tables[plan.PriorityGroups] == nil &&
			(p.Unranked == plan.Last || p.Unranked == plan.Tied && p.Tables[plan.ProgramPreferences] == nil),
	}
	var steps []func()
	if p.Glasgow != "" {
		r.readGlasgow()
		r.current = nil
	} else if r.readSharedCaps(); r.readPrograms() { // without them, every entry would be a problem too
		steps = []func(){
			r.readProgramRules, r.readReserves, r.readMeasures, r.readGroups, r.readApplicants, r.readChoices,
			r.addUnlisted, r.readPriorities, r.readGuarantees, r.readApplicantRules, r.readSeasonRules,
		}
	}
	steps = append(steps, r.rankTheUnranked, r.writeApplicants, r.writePolicy, r.writeDeferred, r.doubtEmptyRound)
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

func (r *reader) write(table plan.Name, fields ...string) {
	if r.count(table); r.Sink != nil && r.IsClear() {
		r.Sink(table, fields...)
	}
}

func (r *reader) writeLater(table plan.Name, fields ...string) {
	for index, field := range fields {
		fields[index] = strings.Clone(field) // a cell would keep its whole row in memory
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

// goOn is called for each row, and says whether to read it.
func (r *reader) goOn(place string, rows int) bool {
	if rows%4096 == 0 && r.Progress != nil {
		r.Progress(place, rows)
	}
	return !r.Stopped && r.ctx.Err() == nil
}

// Brings reports whether the files have anything to say about one of the optional tables.
func Brings(p *plan.Plan, files *source.Files, name plan.Name) bool {
	if p.Glasgow != "" && (name == plan.SharedCaps || name == plan.SharedCapPrograms) {
		s := (&reader{Log: &findings.Log{}, plan: p, files: files}).openGlasgow()
		return s != nil && s.hasLecturers()
	}
	for section, t := range p.Tables {
		beside := map[plan.Name]plan.List{
			Details: t.Keep, plan.ApplicantMeasures: t.Measures, plan.Families: t.Family,
			plan.MinimumIntakes: t.Minimum, plan.SharedCaps: t.CapSeats,
			plan.Institutions: slices.Concat(t.Institution, t.Turn), plan.Measures: t.OrderBy,
		}
		if section != plan.Reserves && section != plan.PriorityGroups {
			beside[plan.ApplicantCategories] = t.Category
		}
		if section != plan.SharedCaps {
			beside[plan.SharedCapPrograms] = t.Cap
		}
		if section == name || len(beside[name]) > 0 {
			return true
		}
	}
	return name == RankDetails // they go with the ranks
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
