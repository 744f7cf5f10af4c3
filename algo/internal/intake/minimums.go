// Package intake finds the programs to close under minimum intakes. A program's minimum intake is the fewest applicants
// that it runs with. A program is short if it has at least one applicant, but fewer than its minimum.
package intake

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Minimum is a program's minimum intake. See algo.Minimum.
type Minimum struct{ Intake, Applications int32 }

// A Closure is a short program and its number of applicants. See algo.Closure.
type Closure struct{ Program, Placed int32 }

// Binding returns a copy of the minimums with an Intake of 0 wherever a seat is held, since such a program is never
// closed.
func Binding(round *market.Round, held market.Matching, minimums []Minimum) []Minimum {
	binding := append([]Minimum(nil), minimums...)
	for _, pair := range held {
		if pair != none && binding != nil {
			binding[round.Pairs[pair].Program].Intake = 0
		}
	}
	return binding
}

// TooFew returns the short programs, with the one to close first. They are ordered by the share of their minimum that
// they reach, then by their number of applications, and then by index.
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
