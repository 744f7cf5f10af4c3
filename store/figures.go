package store

import (
	"context"

	"example.com/matchday/algo"
)

// figures are the summary numbers that a run stores. They count only real applicants, whereas the solver's numbers
// include stand-ins.
type figures struct {
	placed, lotteryPlaced, upperBound int
	guarantee                         algo.Ratio
}

func (in *Input) figuresOf(ctx context.Context, result *algo.Result) (figures, error) {
	if in.standIns == nil {
		return figures{result.Matching.Placed(), result.LotteryPlaced, result.UpperBound, result.Guarantee}, nil
	}
	options := in.Options
	options.Method, options.Trace = algo.Lottery, 0
	drawn, err := algo.Solve(ctx, in.Round, options)
	if err != nil {
		return figures{}, err
	}
	return figures{
		placed: in.placed(result.Matching), lotteryPlaced: in.placed(drawn.Matching),
		upperBound: min(result.UpperBound-in.standIns.withOtherSeat, len(in.applicants)),
		// The method's own guarantee counts a holder's move as an extra place. For real applicants, only the guarantee
		// of every stable matching applies.
		guarantee: algo.Ratio{Numerator: 1, Denominator: 2},
	}, nil
}

// placed returns the number of real applicants who have a place.
func (in *Input) placed(matching algo.Matching) (count int) {
	for _, applicant := range in.position {
		if matching[in.seatOwner(matching, applicant)] != algo.None {
			count++
		}
	}
	return count
}

// choiceSums returns a run's sum of choice numbers and the proved lower bound on it. Both are nil unless the method is
// BestChoices.
func (in *Input) choiceSums(result *algo.Result) (sum, least *int64) {
	switch {
	case in.Options.Method != algo.BestChoices:
		return nil, nil
	case in.standIns == nil:
		return &result.ChoiceSum, &result.LeastChoiceSum
	}
	// The solver's figures include stand-ins. For the applicants alone, the only proved bound is that each placed
	// applicant adds at least 1.
	sum, least = new(int64), new(int64(in.placed(result.Matching)))
	for _, applicant := range in.position {
		if pair := result.Matching[in.seatOwner(result.Matching, applicant)]; pair != algo.None {
			*sum += int64(in.Options.Choices[pair])
		}
	}
	return sum, least
}
