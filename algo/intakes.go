package algo

import (
	"fmt"

	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
)

// Caps limit how many some programs may take together, as a supervisor's load does their projects.
//
// The programs under a cap must give an applicant the same rank, since the cap has to choose between them. An applicant
// who would rather be at one of them blocks a matching if they could have both a seat there and one of the cap's:
//
//   - a seat at the program, if it has room or they outrank someone there who does not hold that seat;
//   - a seat of the cap, if it has room, they are under it already, or they outrank someone who is and held no
//     seat there.
//
// Without holders, that is the stability of student-project allocation, by Abraham, Irving and Manlove.
type Caps struct {
	// Seats is by cap. Holders may outnumber them, and then nobody enters.
	Seats []int32
	// Of gives each program's cap, or [None]. A program under a cap has no reserves, and a cap is within one turn.
	Of []int32
}

// A Minimum is the fewest that a program runs with. Its fields are:
//
//	Intake       int32
//	Applications int32 // of two programs that are equally short, the one with fewer is closed first
type Minimum = intake.Minimum

// A Closure is a program that was closed for having too few. Its fields are:
//
//	Program int32
//	Placed  int32 // how many it had then
type Closure = intake.Closure

// ErrUnsettled is returned if holders' moves within their caps go round in a circle. No round is known to do that.
var ErrUnsettled = intake.ErrUnsettled

func validateMinimums(round *market.Round, minimums []Minimum) error {
	if minimums != nil && len(minimums) != len(round.Capacity) {
		return fmt.Errorf("the option Minimums covers %d of %d programs; give the zero value for those that have none",
			len(minimums), len(round.Capacity))
	}
	return nil
}

// validateRanksUnderCaps leaves out held pairs, whose rank is never asked for.
func validateRanksUnderCaps(round *market.Round, held Matching) error {
	if round.Caps == nil {
		return nil
	}
	latest := market.AllNone(len(round.Caps.Seats)) // by cap: a pair
	for index, pair := range round.Pairs {
		shared := round.CapOf(pair.Program)
		if shared == None || held != nil && held[pair.Applicant] == int32(index) {
			continue
		}
		if other := latest[shared]; other >= round.First[pair.Applicant] &&
			round.Pairs[other].ProgramRank != pair.ProgramRank {
			return fmt.Errorf("pairs %d and %d are under cap %d, and give applicant %d different ranks; "+
				"make them alike", other, index, shared, pair.Applicant)
		}
		latest[shared] = int32(index)
	}
	return nil
}
