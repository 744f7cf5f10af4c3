package algo

import (
	"context"
)

// A ceiling is a proved limit on the size of a kernel's stable matchings.
type ceiling struct {
	*kernel
	most    int
	crowded []bool // by program: the largest assignment could not place all who need it
}

// newCeiling bounds a round by the largest assignment of its kernel.
func newCeiling(ctx context.Context, round *Round, rankings rankings) (*ceiling, error) {
	k := newKernel(round, rankings)
	a := newAssigner(k.Round, func(int32) bool { return true })
	if err := a.augment(ctx, a.unplaced, anyProgram); err != nil {
		return nil, err
	}
	crowded := make([]bool, len(k.Capacity))
	for program := range crowded {
		crowded[program] = a.programs[program].layer != None
	}
	return &ceiling{kernel: k, most: a.matching.Placed(), crowded: crowded}, nil
}

// bound is the limit for the whole round.
func (c *ceiling) bound() int { return c.settled + c.most }

func (c *ceiling) lower(relaxed int64) { c.most = int(min(int64(c.most), relaxed/onePlace)) }

// tighten spends a small fraction of a second on the relaxation. A kernel too
// large for that keeps the bound of its assignment.
func (c *ceiling) tighten(ctx context.Context, placed int) error {
	const pairVisits, fewest, most = 5_000_000, 50, 200
	iterations := min(pairVisits/max(1, len(c.Pairs)), most)
	if iterations < fewest || c.bound() == placed {
		return nil
	}
	relaxation := newRelaxation(newCutoffGraph(c.Round), c.crowded)
	for iteration := 0; iteration < iterations && c.bound() > placed && ctx.Err() == nil; iteration++ {
		c.lower(relaxation.iterate(fallingStep(iteration, iterations), 0))
	}
	return ctx.Err()
}

// A Ratio is a share of the size of the largest stable matching.
type Ratio struct{ Numerator, Denominator int }

// guarantee is what a method is proved to reach on a round.
func guarantee(round *Round, method Method, largestTie, proposals int) Ratio {
	var mostSeats int32
	for _, seats := range round.Capacity {
		mostSeats = max(mostSeats, seats)
	}
	switch {
	case largestTie <= 1:
		return Ratio{1, 1}
	case method == Lottery:
		return Ratio{1, 2}
	case mostSeats <= 1 && proposals >= largestTie:
		return Ratio{2*proposals - 1, 3*proposals - 2}
	default:
		return Ratio{2, 3}
	}
}
