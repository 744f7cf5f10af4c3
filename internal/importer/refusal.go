package importer

import (
	"fmt"
	"strings"

	"example.com/matchday/internal/importer/plan"
)

// A Refusal is what is wrong with the files, each with its place and its mend, and what they leave in doubt.
type Refusal struct{ round *Round }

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
		parts = append(parts, "  "+question.Text)
	}
	mend := fmt.Sprintf("Save the plan as %s, and under each TO SETTLE remove the # before the line that is right.",
		r.round.planPath)
	if !r.round.isFound {
		mend += " Then add --plan " + planName + "."
	}
	return strings.Join(append(parts, mend), "\n")
}
