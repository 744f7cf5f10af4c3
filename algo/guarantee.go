package algo

import "example.com/matchday/algo/internal/market"

// A Ratio is a share of the size of the largest stable matching.
type Ratio struct{ Numerator, Denominator int }

// ofAnyStableMatching is the share that every stable matching reaches, because it leaves no applicant unplaced while a
// program that they could go to has an empty seat.
var ofAnyStableMatching = Ratio{1, 2}

// guarantee returns the share of the largest stable matching that a method is proved to place on a round.
func guarantee(round *market.Round, method Method, largestTie, proposals int) Ratio {
	var mostSeats int32
	for _, seats := range round.Capacity {
		mostSeats = max(mostSeats, seats)
	}
	switch {
	case largestTie <= 1:
		return Ratio{1, 1}
	case method.followsTheDraw(), round.Caps != nil:
		return ofAnyStableMatching
	case mostSeats <= 1 && proposals >= largestTie:
		return Ratio{2*proposals - 1, 3*proposals - 2}
	default:
		return Ratio{2, 3}
	}
}

func (r Ratio) isBelow(other Ratio) bool {
	return r.Numerator*other.Denominator < other.Numerator*r.Denominator
}
