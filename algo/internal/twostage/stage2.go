package twostage

import (
	"context"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/market"
)

// runStage2 picks a largest assignment in G′ that places every applicant whose
// L proposals are all held and fills every program that is full of proposals.
// Any other largest assignment could be unstable.
//
// Three rounds of augmenting paths suffice, because a path never unplaces an
// applicant: cover those who must be placed, add whoever else fits, then move
// applicants from programs that may have empty seats to those that may not.
func runStage2(ctx context.Context, round *market.Round, held []uint16, proposals int) (market.Matching, error) {
	byApplicant := make([]int, round.Applicants())
	byProgram := make([]int64, len(round.Capacity))
	for index, count := range held {
		if count > 0 {
			byApplicant[round.Pairs[index].Applicant] += int(count)
			byProgram[round.Pairs[index].Program] += int64(count)
		}
	}
	mustFill := func(program int32) bool {
		return byProgram[program] == int64(round.Capacity[program])*int64(proposals)
	}
	isFullyHeld := func(applicant int32) bool { return byApplicant[applicant] == proposals }
	if round.Caps != nil {
		return runStage2UnderCaps(ctx, round, held, proposals, isFullyHeld, mustFill)
	}

	a := assign.New(round, func(pair int32) bool { return held[pair] > 0 })
	if err := a.Augment(ctx, isFullyHeld, assign.AnyProgram); err != nil {
		return nil, err
	}
	if err := a.Augment(ctx, a.Unplaced, assign.AnyProgram); err != nil {
		return nil, err
	}
	mayLeave := func(applicant int32) bool {
		return !a.Unplaced(applicant) && !mustFill(round.Pairs[a.Matching[applicant]].Program)
	}
	if err := a.Augment(ctx, mayLeave, mustFill); err != nil {
		return nil, err
	}
	return a.Matching, nil
}
