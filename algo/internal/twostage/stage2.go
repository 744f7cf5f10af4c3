package twostage

import (
	"context"

	"example.com/matchday/algo/internal/assign"
	"example.com/matchday/algo/internal/market"
)

// runStage2 picks a largest assignment in G′ that places every applicant whose L proposals were all kept, and fills
// every program that is full of proposals. Any other largest assignment could be unstable.
//
// Three passes of augmenting paths suffice, because a path never unplaces an applicant. The first places the applicants
// who must be placed, and the second places as many others as possible. The third moves applicants from programs that
// may have empty seats to programs that must be filled.
func runStage2(ctx context.Context, round *market.Round, kept []uint16, proposals int) (market.Matching, error) {
	byApplicant := make([]int, round.Applicants())
	byProgram := make([]int64, len(round.Capacity))
	for index, count := range kept {
		if count > 0 {
			byApplicant[round.Pairs[index].Applicant] += int(count)
			byProgram[round.Pairs[index].Program] += int64(count)
		}
	}
	mustFill := func(program int32) bool {
		return byProgram[program] == int64(round.Capacity[program])*int64(proposals)
	}
	isFullyKept := func(applicant int32) bool { return byApplicant[applicant] == proposals }
	if round.Caps != nil {
		return runStage2UnderCaps(ctx, round, kept, proposals, isFullyKept, mustFill)
	}

	a := assign.New(round, func(pair int32) bool { return kept[pair] > 0 })
	if err := a.Augment(ctx, isFullyKept, assign.AnyProgram); err != nil {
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
