// Package lottery is Gale and Shapley's deferred acceptance with applicants proposing. The programs' ties are broken by
// lottery order, and an applicant's ties by the order of their pairs. Each program keeps the best proposals that fit
// its seats, and rejects the rest. The result is the stable matching of that draw which every applicant likes best.
package lottery

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// Match runs deferred acceptance and records its history. It takes O(pairs · log capacity) time.
func Match(ctx context.Context, round *market.Round, traceLimit int) (market.Matching, history.History, error) {
	log := history.NewRecorder(traceLimit)
	matching := market.Matching(market.AllNone(round.Applicants()))
	if err := deferAcceptance(ctx, round, matching, log); err != nil {
		return nil, history.History{}, err
	}
	log.Promotion = make([]uint8, len(matching))
	log.Held = make([]uint16, len(round.Pairs))
	for _, pair := range matching {
		if pair != none {
			log.Held[pair] = 1
		}
	}
	return matching, log.History, nil
}

// Placed returns the number of applicants that [Match] would place.
func Placed(ctx context.Context, round *market.Round) (int, error) {
	matching := market.Matching(market.AllNone(round.Applicants()))
	err := Complete(ctx, round, matching)
	return matching.Placed(), err
}

// Complete continues deferred acceptance from a matching, in place, and records no history.
func Complete(ctx context.Context, round *market.Round, matching market.Matching) error {
	return deferAcceptance(ctx, round, matching, history.NewCounter())
}

// deferAcceptance has the unplaced applicants of a matching, and any applicants that they displace, propose down their
// lists.
func deferAcceptance(ctx context.Context, round *market.Round, matching market.Matching, log *history.Recorder) error {
	receive := newPrograms(round).receive
	if round.Caps != nil {
		receive = newCappedPrograms(round).receive
	}
	for _, pair := range matching {
		if pair != none {
			receive(pair)
		}
	}
	next := slices.Clone(round.First) // by applicant: the next pair to propose along
	// Invariant: a program rejects a proposal only if it, or its cap, is full of proposals that it ranks better.
	for newcomer := range int32(len(matching)) {
		for applicant := newcomer; matching[applicant] == none && next[applicant] < round.First[applicant+1]; {
			pair := next[applicant]
			next[applicant]++
			if round.Capacity[round.Pairs[pair].Program] == 0 {
				continue
			}
			log.Record(history.Propose, pair, none, 0, 1)
			matching[applicant] = pair
			if rejected := receive(pair); rejected != none {
				applicant = round.Pairs[rejected].Applicant
				matching[applicant] = none
				log.Record(history.Reject, rejected, none, 0, 1)
				log.RecordRejection(rejected, 0)
			}
		}
		if err := log.Interrupted(ctx); err != nil {
			return err
		}
	}
	return nil
}
