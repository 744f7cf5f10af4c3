// Package twostage is the algorithm of Koenemann, Pashkovich and Tofigzade,
// "Approximating Stable Matchings with Ties of Bounded Size". Given a round with
// ties, it finds a stable matching of at least two thirds the size of the largest.
//
// In stage1.go applicants make L proposals each, which programs bounce, forward
// or reject. In stage2.go the proposals still held become a matching. The other
// files are stage 1's bookkeeping. The paper's men are applicants here, and its
// women programs; R(a) is the set of programs that have rejected applicant a, and
// G′ the multigraph of held proposals.
//
// It departs from the paper in three ways, which docs/algorithm.md justifies: the
// forward step counts the arriving proposal, it moves only the proposals of
// unpromoted applicants, and a program with c seats holds c·L proposals.
// The files that end in _caps extend it to caps that programs share.
package twostage

import (
	"context"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

const none = market.None

// MaxProposals is the largest L.
const MaxProposals = seatheap.MaxHeld

// Match runs both stages with L proposals for each applicant.
func Match(
	ctx context.Context, round *market.Round, proposals, traceLimit int,
) (market.Matching, history.History, error) {
	log, err := runStage1(ctx, round, proposals, traceLimit)
	if err != nil {
		return nil, history.History{}, err
	}
	matching, err := runStage2(ctx, round, log.Held, proposals)
	return matching, log.History, err
}
