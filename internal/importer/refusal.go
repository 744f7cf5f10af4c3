package importer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// A Refusal is the error for files that cannot be loaded yet. It lists their problems, each with its place and how to
// fix it, and the questions that the plan must answer.
type Refusal struct {
	round *Round
	// likeliest is the round as it reads if the first answer to every question is right.
	likeliest *Round
}

// maxLookAheads limits how often the files are read again to find further questions. No chain of questions, each raised
// by the answer to the one before, has needed this many.
const maxLookAheads = 8

// refusal returns the round's [*Refusal], or the context's error. It first reads the files again with the likeliest
// answer to each question, and adds the questions that those answers raise, so that the user sees them all at once.
func (r *Round) refusal(ctx context.Context, out read.Output) error {
	likeliest, answered := r, 0
	for range maxLookAheads {
		if len(r.log.Questions) == answered || likeliest.log.Stopped {
			break
		}
		likeliest, answered = &Round{options: r.options, files: r.files}, len(r.log.Questions)
		if likeliest.settlePlan(r.log.Questions); likeliest.log.IsClear() {
			checkOnly := read.Output{Limits: out.Limits, Progress: out.Progress}
			read.Round(ctx, likeliest.plan, r.files, checkOnly, &likeliest.log)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, question := range likeliest.log.Questions {
			r.log.AddQuestion(question)
		}
	}
	return &Refusal{r, likeliest}
}

// LaterProblems returns the further problems that the files have if the first answer to every question is right.
func (r *Refusal) LaterProblems() []string {
	return slices.DeleteFunc(slices.Clone(r.likeliest.log.Problems), func(problem string) bool {
		return slices.Contains(r.Problems(), problem)
	})
}

// Problems returns the problems in the files, up to the number that the log keeps.
func (r *Refusal) Problems() []string { return r.round.log.Problems }

// Questions returns the questions that the plan must answer.
func (r *Refusal) Questions() []plan.Question { return r.round.log.Questions }

// Plan returns the plan so far as TOML, with each question and its answers as comments. It returns "" if there are no
// questions.
func (r *Refusal) Plan() string {
	if len(r.Questions()) == 0 {
		return ""
	}
	return r.round.Plan()
}

func (r *Refusal) Error() string {
	var parts []string
	if log := &r.round.log; log.ProblemCount == 1 {
		parts = append(parts, log.Problems[0])
	} else if log.ProblemCount > 1 {
		parts = append(parts, "the files have these problems:\n  "+strings.Join(log.Problems, "\n  "))
		if more := log.ProblemCount - len(log.Problems); more > 0 {
			parts = append(parts, fmt.Sprintf("  and at least %d more", more))
		}
	}
	if len(r.Questions()) == 0 {
		return strings.Join(parts, "\n")
	}
	parts = append(parts, "the files can be read in more than one way:")
	for _, question := range r.Questions() {
		parts = append(parts, "  "+question.String())
	}
	if later := r.LaterProblems(); len(later) > 0 {
		parts = append(parts,
			"With the first answer to each question, there is more to mend:\n  "+strings.Join(later, "\n  "))
	}
	mend := fmt.Sprintf("Save the plan as %s, and under each TO SETTLE remove the # before the line that is right.",
		r.round.planPath)
	if !r.round.isFound {
		mend += " Then add --plan " + planName + "."
	}
	return strings.Join(append(parts, mend), "\n")
}
