package importer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// A Refusal is what is wrong with the files, each with its place and its mend, and what they leave in doubt.
type Refusal struct {
	round *Round
	// likeliest is the reading that the first answer to every question gives.
	likeliest *Round
}

// mostLookAheads is more than any chain of questions has needed, each following from the answer before.
const mostLookAheads = 8

// refusal adds the questions that the likeliest answers would lead to, so that all are asked at once.
func (r *Round) refusal(ctx context.Context, out read.Output) error {
	likeliest, assumed := r, 0
	for range mostLookAheads {
		if len(r.log.Questions) == assumed || likeliest.log.Stopped {
			break
		}
		likeliest, assumed = &Round{options: r.options, files: r.files}, len(r.log.Questions)
		if likeliest.settlePlan(r.log.Questions); likeliest.log.IsClear() {
			read.Round(ctx, likeliest.plan, r.files, read.Output{Limits: out.Limits, Progress: out.Progress},
				&likeliest.log)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, question := range likeliest.log.Questions {
			r.log.Repeat(question)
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

// Problems returns the first few.
func (r *Refusal) Problems() []string { return r.round.log.Problems }

// Questions returns the doubts that the plan must settle.
func (r *Refusal) Questions() []plan.Question { return r.round.log.Questions }

// Plan returns the plan so far, with the lines to settle. It is empty if nothing is in doubt.
func (r *Refusal) Plan() string {
	if len(r.Questions()) == 0 {
		return ""
	}
	return r.round.Plan()
}

func (r *Refusal) Error() string {
	var parts []string
	if log := &r.round.log; log.Faults == 1 {
		parts = append(parts, log.Problems[0])
	} else if log.Faults > 1 {
		parts = append(parts, "the files have these problems:\n  "+strings.Join(log.Problems, "\n  "))
		if more := log.Faults - len(log.Problems); more > 0 {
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
		parts = append(parts, "With the first answer to each question, there is more to mend:\n  "+
			strings.Join(later, "\n  "))
	}
	mend := fmt.Sprintf("Save the plan as %s, and under each TO SETTLE remove the # before the line that is right.",
		r.round.planPath)
	if !r.round.isFound {
		mend += " Then add --plan " + planName + "."
	}
	return strings.Join(append(parts, mend), "\n")
}
