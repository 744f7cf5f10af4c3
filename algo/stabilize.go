package algo

import (
	"context"
	"slices"
)

// stabilize turns a candidate's assignment into a stable matching that is no
// smaller. Empty seats first draw the best placed applicants who want them,
// which unplaces nobody. Then the unplaced propose, which empties no seat.
func stabilize(ctx context.Context, g *cutoffGraph, matching Matching) (Matching, error) {
	matching = slices.Clone(matching)
	room := g.round.emptySeats(matching)
	// Applicants only move up, so a program need never look at one twice.
	next := slices.Clone(g.first)
	pending := make([]int32, len(room))
	for program := range pending {
		pending[program] = int32(program)
	}
	for len(pending) > 0 {
		program := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for ; room[program] > 0 && next[program] < g.first[program+1]; next[program]++ {
			entry := g.ranked[next[program]]
			if own := matching[entry.applicant]; own != None && g.round.prefers(entry.pair, own) {
				matching[entry.applicant] = entry.pair
				room[program]--
				room[g.choices[own].program]++
				pending = append(pending, g.choices[own].program)
			}
		}
	}
	return matching, deferAcceptance(ctx, g.round, matching, &recorder{})
}
