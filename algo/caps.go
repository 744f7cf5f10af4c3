package algo

import (
	"fmt"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/movers"
)

// Caps are shared caps. Each limits how many applicants some programs may take together, as a supervisor's load limits
// the students on all of that supervisor's projects.
//
// The programs under a cap must give an applicant the same rank, because the cap has to choose among the applicants of
// all of them. An applicant who prefers a program under a cap blocks a matching if both of these are true:
//
//   - The program has room, or the applicant outranks someone there who does not hold that seat.
//   - The cap has room, or the applicant is already placed under it, or the applicant outranks someone who is placed
//     under it and held no seat under it.
//
// Without holders, this is the stability of student-project allocation, as defined by Abraham, Irving and Manlove.
type Caps struct {
	// Seats is by cap. If holders outnumber a cap's seats, no newcomer is placed under it.
	Seats []int32
	// Of gives each program's cap, or [None]. A program under a cap may have no reserves, and the programs of a cap
	// must be in the same turn.
	Of []int32
}

// ErrUnsettled is returned if the moves of holders within their caps do not come to an end. No round is known to cause
// it.
var ErrUnsettled = movers.ErrUnsettled

// validateRanksUnderCaps checks that the programs under a cap give each applicant the same rank. It skips held pairs,
// because a held seat does not depend on rank.
func validateRanksUnderCaps(round *market.Round, held Matching) error {
	if round.Caps == nil {
		return nil
	}
	latest := market.AllNone(len(round.Caps.Seats)) // by cap: the last pair seen under it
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
