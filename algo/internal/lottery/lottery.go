// Package lottery is Gale and Shapley's deferred acceptance with applicants
// proposing, after the programs' ties have been broken by lottery order. It gives
// the stable matching of that draw which every applicant likes best.
package lottery

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// Match takes O(pairs · log capacity) time.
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

// Placed is how many [Match] would place.
func Placed(ctx context.Context, round *market.Round) (int, error) {
	matching := market.Matching(market.AllNone(round.Applicants()))
	err := Complete(ctx, round, matching)
	return matching.Placed(), err
}

// Complete carries on from a matching, in place, and keeps no history.
func Complete(ctx context.Context, round *market.Round, matching market.Matching) error {
	return deferAcceptance(ctx, round, matching, history.NewCounter())
}

// deferAcceptance has the unplaced applicants of a matching, and whomever they
// displace, propose down their lists.
func deferAcceptance(ctx context.Context, round *market.Round, matching market.Matching, log *history.Recorder) error {
	offer := newPrograms(round).offer
	if round.Caps != nil {
		offer = newCappedPrograms(round).offer
	}
	for _, pair := range matching {
		if pair != none {
			offer(pair)
		}
	}
	next := slices.Clone(round.First)
	for newcomer := range int32(len(matching)) {
		for applicant := newcomer; matching[applicant] == none && next[applicant] < round.First[applicant+1]; {
			pair := next[applicant]
			next[applicant]++
			if round.Capacity[round.Pairs[pair].Program] == 0 {
				continue
			}
			log.Record(history.Propose, pair, none, 0, 1)
			matching[applicant] = pair
			if rejected := offer(pair); rejected != none {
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
