// Package intake has the two rules that apply once a method has its result: a program with too few is closed, and a
// holder moves to a program with room under their own cap.
package intake

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Minimum is an algo.Minimum, which documents it.
type Minimum struct{ Intake, Applications int32 }

// A Closure is an algo.Closure.
type Closure struct{ Program, Placed int32 }

// Binding returns each program's minimum, with 0 for one that nothing can close because someone holds a seat there.
func Binding(round *market.Round, held market.Matching, minimums []Minimum) []Minimum {
	binding := append([]Minimum(nil), minimums...)
	for _, pair := range held {
		if pair != none && binding != nil {
			binding[round.Pairs[pair].Program].Intake = 0
		}
	}
	return binding
}

// TooFew returns the programs that have somebody, but too few. The one to close comes first: that with the smallest
// share of its minimum, then with fewer applications, and then with the lower index.
func TooFew(round *market.Round, minimums []Minimum, matching market.Matching) (short []Closure) {
	if minimums == nil {
		return nil
	}
	for program, room := range round.EmptySeats(matching) {
		if placed := round.Capacity[program] - room; placed > 0 && placed < minimums[program].Intake {
			short = append(short, Closure{Program: int32(program), Placed: placed})
		}
	}
	slices.SortStableFunc(short, func(a, b Closure) int {
		ofA, ofB := minimums[a.Program], minimums[b.Program]
		return cmp.Or(
			cmp.Compare(int64(a.Placed)*int64(ofB.Intake), int64(b.Placed)*int64(ofA.Intake)),
			cmp.Compare(ofA.Applications, ofB.Applications),
		)
	})
	return short
}
