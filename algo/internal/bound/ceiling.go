// Package bound proves an upper bound on the size of every stable matching of a round, called the ceiling. For the
// method best_choices, it also proves a lower bound on the sum of choice numbers, called the floor.
//
// A reduction (reduce.go) first drops pairs that are in no stable matching. It also finds settled applicants, whom
// every stable matching places at the same program. The rest of the round is the kernel. No stable matching of the
// kernel is larger than its largest assignment, and a Lagrangian relaxation (relaxation.go) often lowers that bound
// further.
package bound

import (
	"context"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Ceiling is a proved upper bound on the size of a round's stable matchings.
type Ceiling struct {
	*Kernel
	Most           int    // the bound for the kernel alone
	oversubscribed []bool // by program: the largest assignment could not place all who need it; nil with caps
}

// New bounds a round by the largest assignment of its kernel.
func New(ctx context.Context, round *market.Round, rankings market.Rankings) (*Ceiling, error) {
	kernel := newKernel(round, rankings)
	everyPair := func(int32) bool { return true }
	if round.Caps != nil {
		largest, _, err := (&flow.Problem{Round: kernel.Round, Admits: everyPair}).Solve(ctx)
		return &Ceiling{Kernel: kernel, Most: largest.Placed()}, err
	}
	a := assign.New(kernel.Round, everyPair)
	if err := a.Augment(ctx, a.Unplaced, assign.AnyProgram); err != nil {
		return nil, err
	}
	oversubscribed := make([]bool, len(kernel.Capacity))
	for program := range oversubscribed {
		oversubscribed[program] = a.Oversubscribed(program)
	}
	return &Ceiling{Kernel: kernel, Most: a.Matching.Placed(), oversubscribed: oversubscribed}, nil
}

// Bound returns the upper bound for the whole round.
func (c *Ceiling) Bound() int { return c.Settled + c.Most }

// Tighten spends a small fraction of a second on the relaxation, to lower the bound. It stops if the bound reaches
// placed, the size of a known stable matching. It does nothing if the kernel has caps or is too large for that time.
func (c *Ceiling) Tighten(ctx context.Context, placed int) error {
	const pairVisits, fewestIterations, mostIterations = 5_000_000, 50, 200
	iterations := min(pairVisits/max(1, len(c.Pairs)), mostIterations)
	if iterations < fewestIterations || c.Bound() == placed || c.Caps != nil {
		return nil
	}
	relaxation := c.Relax(cutoffs.NewGraph(c.Round))
	for iteration := 0; iteration < iterations && c.Bound() > placed && ctx.Err() == nil; iteration++ {
		relaxation.Descend(iteration, iterations)
	}
	return ctx.Err()
}
