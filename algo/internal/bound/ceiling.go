// Package bound proves a limit on the size of every stable matching of a round.
//
// A reduction first drops the pairs that no stable matching holds, which leaves a
// kernel. No stable matching is larger than the kernel's largest assignment, and a
// Lagrangian relaxation often lowers that limit further.
package bound

import (
	"context"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Ceiling is a proved limit on the size of a kernel's stable matchings.
type Ceiling struct {
	*Kernel
	Most    int
	crowded []bool // by program: the largest assignment could not place all who need it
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
	crowded := make([]bool, len(kernel.Capacity))
	for program := range crowded {
		crowded[program] = a.Crowded(program)
	}
	return &Ceiling{Kernel: kernel, Most: a.Matching.Placed(), crowded: crowded}, nil
}

// Bound is the limit for the whole round.
func (c *Ceiling) Bound() int { return c.Settled + c.Most }

// Tighten spends a small fraction of a second on the relaxation, unless a matching
// of this size meets the bound. A kernel that is too large for that, or has caps, keeps the bound of
// its assignment.
func (c *Ceiling) Tighten(ctx context.Context, placed int) error {
	const pairVisits, fewest, most = 5_000_000, 50, 200
	iterations := min(pairVisits/max(1, len(c.Pairs)), most)
	if iterations < fewest || c.Bound() == placed || c.Caps != nil {
		return nil
	}
	relaxation := c.Relax(cutoffs.NewGraph(c.Round))
	for iteration := 0; iteration < iterations && c.Bound() > placed && ctx.Err() == nil; iteration++ {
		relaxation.Descend(iteration, iterations)
	}
	return ctx.Err()
}
