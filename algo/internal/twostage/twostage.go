// Package twostage is the algorithm of Koenemann, Pashkovich and Tofigzade, "Approximating Stable Matchings with Ties
// of Bounded Size". Given a round with ties, it finds a stable matching of at least two thirds the size of the largest.
//
// In stage 1 (stage1.go), each applicant makes L proposals. A program keeps the proposals that it has room for, and
// bounces, forwards or rejects one when it has too many. An applicant whom every program has rejected is promoted: they
// start again, and win ties against applicants with fewer promotions. In stage 2 (stage2.go), the proposals that were
// kept become a matching. The files whose names end in _caps extend both stages to shared caps, and the other files are
// stage 1's bookkeeping.
//
// The paper's men are applicants here, and its women are programs. Where the paper says that a woman holds a proposal,
// a program keeps it, because in this project a hold is a promised seat. Two symbols are the paper's own:
//
//   - R(a) is the set of programs that have rejected applicant a since a's last promotion.
//   - G′ is the multigraph of kept proposals.
//
// The package departs from the paper in three ways, which docs/algorithm.md justifies. The forward step counts the
// arriving proposal, it moves only the proposals of unpromoted applicants, and a program with c seats keeps c·L
// proposals.
package twostage

import (
	"context"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

const none = market.None

// MaxProposals is the largest L.
const MaxProposals = seatheap.MaxKept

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
