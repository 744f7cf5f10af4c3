package twostage

import (
	"context"

	"example.com/matchday/algo/internal/flow"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/queue"
)

// runStage2UnderCaps is stage 2 as a flow, which also fills every cap that is full of proposals.
func runStage2UnderCaps(
	ctx context.Context, round *market.Round, kept []uint16, proposals int, isFullyKept, mustFill func(int32) bool,
) (market.Matching, error) {
	byCap := make([]int64, len(round.Caps.Seats))
	for pair, count := range kept {
		if count > 0 && round.CapAt(int32(pair)) != none {
			byCap[round.CapAt(int32(pair))] += int64(count)
		}
	}
	problem := flow.Problem{
		Round: round, Admits: func(pair int32) bool { return kept[pair] > 0 }, MustPlace: isFullyKept,
		Fewest: func(program int32) int32 { return round.Capacity[program] * int32(market.OneIf(mustFill(program))) },
		FewestUnderCap: func(shared int32) int32 {
			seats := round.Caps.Seats[shared]
			return seats * int32(market.OneIf(byCap[shared] == int64(seats)*int64(proposals)))
		},
	}
	matching, _, err := problem.Solve(ctx)
	if err == nil {
		moveWithinCaps(round, matching)
	}
	return matching, err
}

// moveWithinCaps is the last step under caps. While some applicant prefers a program with room under the cap that they
// are placed under, the best ranked such applicant moves there. Only applicants who are ranked no better want the seat
// that is vacated.
//
// It leaves alone a holder in their held seat, which has a better rank than the holder's other pairs. Package movers
// moves those holders.
func moveWithinCaps(round *market.Round, matching market.Matching) {
	room := round.EmptySeats(matching)
	wishes := make([]queue.Queue, len(room)) // by program: the pairs that would move there, the best ranked first
	var pending []int32
	for applicant, own := range matching {
		if round.CapAt(own) == none {
			continue
		}
		for pair := round.First[applicant]; round.Prefers(pair, own); pair++ {
			if wish := round.Pairs[pair]; round.CapAt(pair) == round.CapAt(own) &&
				wish.ProgramRank == round.Pairs[own].ProgramRank {
				wishes[wish.Program].Add(int64(wish.ProgramRank)<<32|int64(pair), pair)
				pending = append(pending, wish.Program)
			}
		}
	}
	for len(pending) > 0 {
		program := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for room[program] > 0 && len(wishes[program]) > 0 {
			_, pair := wishes[program].Take()
			if own := &matching[round.Pairs[pair].Applicant]; round.Prefers(pair, *own) {
				vacated := round.Pairs[*own].Program
				room[vacated]++
				room[program]--
				*own, pending = pair, append(pending, vacated)
			}
		}
	}
}
