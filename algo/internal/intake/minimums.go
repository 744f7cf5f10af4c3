// Package intake has the two rules that apply once a method has its result: a program with too few is closed, and a
// holder moves to a program with room under their own cap.
package intake

import (
	"cmp"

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

// NextClosure looks among the programs that have somebody, but too few. It returns the one with the smallest share of
// its minimum, then the one with fewer applications, and then the first. Its program is none if there is no such one.
func NextClosure(round *market.Round, minimums []Minimum, matching market.Matching) Closure {
	worst := Closure{Program: none}
	if minimums == nil {
		return worst
	}
	for program, room := range round.EmptySeats(matching) {
		own, placed := minimums[program], round.Capacity[program]-room
		if placed == 0 || placed >= own.Intake {
			continue
		}
		if worst.Program == none || cmp.Or(
			cmp.Compare(int64(placed)*int64(minimums[worst.Program].Intake), int64(worst.Placed)*int64(own.Intake)),
			cmp.Compare(own.Applications, minimums[worst.Program].Applications),
		) < 0 {
			worst = Closure{Program: int32(program), Placed: placed}
		}
	}
	return worst
}
