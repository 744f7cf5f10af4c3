package algo

import (
	"fmt"

	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
)

// A Minimum is a program's minimum intake. Its fields are:
//
//	Intake       int32 // the fewest applicants that the program runs with; 0 for no minimum
//	Applications int32 // of two programs equally far below their minimums, the one with fewer is closed first
type Minimum = intake.Minimum

// A Closure records that a program was closed for being below its minimum intake. Its fields are:
//
//	Program int32
//	Placed  int32 // how many applicants it had when it was closed
type Closure = intake.Closure

func validateMinimums(round *market.Round, minimums []Minimum) error {
	if minimums != nil && len(minimums) != len(round.Capacity) {
		return fmt.Errorf("the option Minimums covers %d of %d programs; give the zero value for those that have none",
			len(minimums), len(round.Capacity))
	}
	return nil
}
