package bound

import (
	"context"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
)

// A Floor is a proved lower bound on the cost of every stable matching that places at least a given number of
// applicants. The cost of a matching is the sum of the costs of its pairs.
type Floor struct {
	*Ceiling
	// Least is the lower bound for the whole round.
	Least int64

	costs       []int32 // by pair of the kernel
	settledCost int64   // the cost of the settled applicants' pairs
	placed      int     // the number to place in the kernel
}

// NewFloor bounds the cost by the kernel's cheapest assignment that places enough applicants, whether or not it is
// stable. Some stable matching must have the size placed. costs is by pair of the whole round.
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

// A CostRelaxation is a [Relaxation] in which a pair earns one place, less its cost times a rate. The total is then at
// least places - rate × cost for every stable matching. For a given number of places, that is a lower bound on the
// cost.
type CostRelaxation struct {
	*Relaxation
	floor *Floor
}

// Relax starts a relaxation with costs on g, which must be the graph of the kernel.
func (f *Floor) Relax(g *cutoffs.Graph) *CostRelaxation {
	r := &CostRelaxation{Relaxation: f.Ceiling.Relax(g), floor: f}
	r.costs = f.costs
	return r
}

// SetWorth sets how many units of cost one place is worth. Any positive worth gives a valid bound.
func (r *CostRelaxation) SetWorth(cost int64) { r.rate = onePlace / cost }

// Descend takes one subgradient step in a series of iterations, and raises the floor to the bound that the prices
// prove. A unit of cost is small compared with a place, so the last steps are finer than those of [Relaxation.Descend].
func (r *CostRelaxation) Descend(iteration, iterations int) {
	relaxed := r.iterate(fallingStep(iteration, iterations)-onePlace/440, 0)
	shortfall := int64(r.floor.placed)*onePlace - relaxed
	r.floor.Least = max(r.floor.Least, r.floor.settledCost+(shortfall+r.rate-1)/r.rate)
}
