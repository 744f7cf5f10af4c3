package bound

import (
	"context"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

// A Floor is a proved limit below the cost of every stable matching that places at least so many.
type Floor struct {
	*Ceiling
	// Least is the limit for the whole round.
	Least int64

	costs       []int32 // by pair of the kernel
	settledCost int64
	placed      int // in the kernel
}

// NewFloor starts from the kernel's cheapest assignment of that size, stable or not. Some stable matching must have
// the size. The costs are by pair of the whole round.
func (c *Ceiling) NewFloor(ctx context.Context, costs []int32, placed int) (*Floor, error) {
	f := &Floor{Ceiling: c, settledCost: market.Matching(c.settled).Sum(costs), placed: placed - c.Settled}
	for _, origin := range c.origin {
		f.costs = append(f.costs, costs[origin])
	}
	if f.Least = f.settledCost; f.placed <= 0 {
		return f, nil
	}
	problem := flow.Problem{
		Round: c.Round, Enough: f.placed,
		Admits: func(int32) bool { return true }, Cost: func(pair int32) int32 { return f.costs[pair] },
	}
	cheapest, _, err := problem.Solve(ctx)
	f.Least += cheapest.Sum(f.costs)
	return f, err
}

// A CostRelaxation is a [Relaxation] in which a pair earns a place, less its cost at some rate. Its sum is then at
// least places - rate × cost for every stable matching, which for a given number of places is a limit on the cost.
type CostRelaxation struct {
	*Relaxation
	floor *Floor
}

// Relax takes the kernel's graph.
func (f *Floor) Relax(g *cutoffs.Graph) *CostRelaxation {
	r := &CostRelaxation{Relaxation: f.Ceiling.Relax(g), floor: f}
	r.costs = f.costs
	return r
}

// SetWorth says how much cost one place is worth. Any worth proves a limit.
func (r *CostRelaxation) SetWorth(cost int64) { r.rate = onePlace / cost }

// Descend takes one of several steps towards good prices, and raises the floor to what they prove.
// A cost is small beside a place, so the last steps are finer than those of [Relaxation.Descend].
func (r *CostRelaxation) Descend(iteration, iterations int) {
	relaxed := r.iterate(fallingStep(iteration, iterations)-onePlace/440, 0)
	shortfall := int64(r.floor.placed)*onePlace - relaxed
	r.floor.Least = max(r.floor.Least, r.floor.settledCost+(shortfall+r.rate-1)/r.rate)
}
