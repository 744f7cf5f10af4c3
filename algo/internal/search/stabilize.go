package search

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/lottery"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/waitlist"
)

// stabilize turns a candidate's assignment into a stable matching that is no smaller. First, each empty seat goes to
// the best ranked applicant who is placed but prefers it, which unplaces nobody. Then the unplaced applicants propose,
// which empties no seat.
func stabilize(ctx context.Context, g *cutoffs.Graph, matching market.Matching) (market.Matching, error) {
	matching = slices.Clone(matching)
	waitlist.Fill(g.Round, g.Rankings, matching, func(pair, own int32) bool {
		return own != none && g.Round.Prefers(pair, own)
	})
	return matching, lottery.Complete(ctx, g.Round, matching)
}
