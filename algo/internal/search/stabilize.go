package search

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/lottery"
	"example.com/matchday/algo/internal/market"
)

// stabilize turns a candidate's assignment into a stable matching that is no
// smaller. Empty seats first draw the best placed applicants who want them,
// which unplaces nobody. Then the unplaced propose, which empties no seat.
func stabilize(ctx context.Context, g *cutoffs.Graph, matching market.Matching) (market.Matching, error) {
	matching = slices.Clone(matching)
	room := g.Round.EmptySeats(matching)
	// Applicants only move up, so a program need never look at one twice.
	next := slices.Clone(g.First)
	pending := make([]int32, len(room))
	for program := range pending {
		pending[program] = int32(program)
	}
	for len(pending) > 0 {
		program := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for ; room[program] > 0 && next[program] < g.First[program+1]; next[program]++ {
			entry := g.Ranked[next[program]]
			if own := matching[entry.Applicant]; own != none && g.Round.Prefers(entry.Pair, own) {
				matching[entry.Applicant] = entry.Pair
				room[program]--
				room[g.Choices[own].Program]++
				pending = append(pending, g.Choices[own].Program)
			}
		}
	}
	return matching, lottery.Complete(ctx, g.Round, matching)
}
