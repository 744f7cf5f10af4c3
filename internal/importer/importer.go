// Package importer turns an office's files into rows of the input tables, in three steps:
//
//  1. a [plan.Plan] says what the files mean, as far as its file and the flags do;
//  2. [detect] proposes the rest, and asks where two readings would give different rounds;
//  3. [read] follows the plan.
//
// Where a step asks something, all three are tried again with the likeliest answers, to find the further questions.
// Each of those packages, and [findings], defines its own words.
package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/detect"
	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
)

// Options say where the round is, and set parts of its plan.
type Options struct {
	// Path is a folder, a workbook or a file in the Glasgow format. It may be empty if Files or Plan say enough.
	Path string
	// Plan is the path of the plan. If empty, it is looked for at Path.
	Plan string

	// These override what the plan says.
	Files             map[plan.Name]string
	Encoding, Decimal string

	// These settle what the plan leaves open.
	Columns                map[detect.Role]string
	MatrixOfRanks, AllTied bool

	// Stored is the policy of an existing round that ranks by priority groups alone. It applies if the files bring
	// neither groups nor ranks.
	Stored *plan.StoredPolicy
	// IsConfined forbids the plan to name a file outside Path, which must then be a folder.
	IsConfined bool
}

// Check refuses options that no file could satisfy.
func (o Options) Check() error {
	for role := range o.Columns {
		if !slices.Contains(detect.Roles, role) {
			return fmt.Errorf("--column names the role %q; use one of %v", role, detect.Roles)
		}
	}
	if !slices.Contains([]plan.Word{"", plan.Point, plan.Comma}, plan.Word(o.Decimal)) {
		return fmt.Errorf("--decimal is %q; use point or comma", o.Decimal)
	}
	if o.Path == "" && o.Plan == "" && len(o.Files) == 0 {
		return errors.New(
			"give a PATH, or name the files with --programs, --applicant-preferences and --program-preferences")
	}
	return sheet.CheckEncoding("--encoding", o.Encoding)
}

// A Round is an office's files, with the plan to read them by.
type Round struct {
	options Options
	plan    *plan.Plan
	files   *source.Files
	log     findings.Log
	// planPath is where the plan is, or would be. isFound says that a plan there is read without the flag --plan.
	planPath string
	isFound  bool
}

// Open loads and completes the plan. If the files have problems or raise questions, the error is a [*Refusal].
func Open(ctx context.Context, options Options) (*Round, error) {
	r := &Round{options: options, files: &source.Files{IsConfined: options.IsConfined}}
	if r.settlePlan(nil); r.log.IsClear() {
		return r, nil
	}
	defer r.Close()
	return nil, r.refusal(ctx, read.Output{Limits: read.DefaultLimits})
}

// settlePlan builds the plan from the user's file and flags, taking the first answer to each assumed question.
func (r *Round) settlePlan(assumed []plan.Question) {
	r.plan = &plan.Plan{}
	home := r.findHome()
	r.loadPlan()
	for _, question := range assumed {
		if err := r.plan.Settle(question.Table, question.Answers[0]); err != nil {
			r.log.Refusef("%v", err)
		}
	}
	if r.plan.Stored = r.options.Stored; r.log.IsClear() {
		home = r.applyFlags(home)
	}
	if r.log.IsClear() {
		hints := detect.Hints{Home: home, Columns: r.options.Columns, MatrixOfRanks: r.options.MatrixOfRanks}
		detect.Complete(r.plan, r.files, hints, &r.log)
	}
}

// Read sends the rows to out, once. If the files have problems or raise questions, the error is a [*Refusal].
func (r *Round) Read(ctx context.Context, out read.Output) (read.Summary, error) {
	var summary read.Summary
	// Sending rows takes several times as long as reading them, so files that may be too large are first only read.
	if out.Sink != nil && read.MayPassLimit(r.plan, r.files, out.Limits) {
		summary = read.Round(ctx, r.plan, r.files, read.Output{Limits: out.Limits, Progress: out.Progress}, &r.log)
	}
	if r.log.IsClear() {
		summary = read.Round(ctx, r.plan, r.files, out, &r.log)
	}
	if ctx.Err() == nil && !r.log.IsClear() {
		return summary, r.refusal(ctx, out)
	}
	return summary, ctx.Err()
}

// Notes say what has been understood, in sentences.
func (r *Round) Notes() []string { return r.log.Notes }

// Plan returns the plan as TOML, with any lines that are still to be settled.
func (r *Round) Plan() string { return r.plan.Text(r.log.Questions) }

// Brings reports whether the files have anything to say about one of the optional tables.
func (r *Round) Brings(name plan.Name) bool { return read.Brings(r.plan, r.files, name) }

// ReliesOnGroups reports whether the plan leaves the ranking to priority groups that the round already has.
func (r *Round) ReliesOnGroups() bool { return r.plan.Unranked == plan.ByGroups }

// Close releases the files.
func (r *Round) Close() { r.files.Close() }
