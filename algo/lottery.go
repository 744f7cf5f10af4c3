package algo

import (
	"context"
	"slices"
)

// lottery is applicant-proposing deferred acceptance with the programs' ties
// broken by lottery order. It takes O(pairs · log capacity) time.
func lottery(ctx context.Context, round *Round, traceLimit int) (Matching, *recorder, error) {
	log := &recorder{traceLimit: int64(traceLimit)}
	matching := Matching(allNone(round.Applicants()))
	if err := deferAcceptance(ctx, round, matching, log); err != nil {
		return nil, nil, err
	}
	log.Promotion = make([]uint8, len(matching))
	log.Held = make([]uint16, len(round.Pairs))
	for _, pair := range matching {
		if pair != None {
			log.Held[pair] = 1
		}
	}
	return matching, log, nil
}

// deferAcceptance has the unplaced applicants of a matching, and whomever they
// displace, propose down their lists.
func deferAcceptance(ctx context.Context, round *Round, matching Matching, log *recorder) error {
	first := round.seatOffsets()
	seats := make([]desirability, first[len(round.Capacity)])
	taken := make([]int32, len(round.Capacity))

	// offer returns the pair that the program turns away, or None.
	offer := func(pair int32) int32 {
		program := round.Pairs[pair].Program
		key := newDesirability(round.Pairs[pair].ProgramRank, 0, 1, pair)
		heap := heldHeap{keys: seats[first[program]:first[program+1]]}
		if taken[program] < round.Capacity[program] {
			heap.raise(int(taken[program]), key)
			taken[program]++
			return None
		}
		worst := heap.keys[0]
		if key > worst {
			return pair
		}
		heap.sink(0, key)
		return worst.pair()
	}

	for _, pair := range matching {
		if pair != None {
			offer(pair)
		}
	}
	next := slices.Clone(round.First)
	for newcomer := range int32(len(matching)) {
		for applicant := newcomer; matching[applicant] == None && next[applicant] < round.First[applicant+1]; {
			pair := next[applicant]
			next[applicant]++
			if round.Capacity[round.Pairs[pair].Program] == 0 {
				continue
			}
			log.record(Propose, pair, None, 0, 1)
			matching[applicant] = pair
			if rejected := offer(pair); rejected != None {
				applicant = round.Pairs[rejected].Applicant
				matching[applicant] = None
				log.record(Reject, rejected, None, 0, 1)
				log.recordRejection(rejected, 0)
			}
		}
		if err := log.interrupted(ctx); err != nil {
			return err
		}
	}
	return nil
}
