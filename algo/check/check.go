// Package check decides whether a matching is valid and stable. It works from
// the definitions alone, and shares the solvers' data types but none of their logic.
package check

import (
	"errors"
	"fmt"

	"example.com/matchday/algo"
)

// The ways in which a matching can be wrong.
var (
	ErrMissingApplicant = errors.New("missing applicant")
	ErrUnacceptablePair = errors.New("unacceptable pair")
	ErrOverfull         = errors.New("overfull program")
	ErrBlockingPair     = errors.New("blocking pair")
)

// Stable returns nil for a valid, stable matching of a round that [algo.Solve]
// accepts. Otherwise it describes the first fault.
func Stable(round *algo.Round, matching algo.Matching) error {
	if len(matching) != round.Applicants() {
		return fmt.Errorf("%w: the matching covers %d of %d applicants", ErrMissingApplicant, len(matching), round.Applicants())
	}
	placed := make([]int32, len(round.Capacity))
	worstAdmitted := make([]int32, len(round.Capacity))
	for applicant, index := range matching {
		if index == algo.None {
			continue
		}
		if index < 0 || int(index) >= len(round.Pairs) || int(round.Pairs[index].Applicant) != applicant {
			return fmt.Errorf("%w: pair %d is not one of applicant %d's", ErrUnacceptablePair, index, applicant)
		}
		pair := round.Pairs[index]
		placed[pair.Program]++
		worstAdmitted[pair.Program] = max(worstAdmitted[pair.Program], pair.ProgramRank)
		if seats := round.Capacity[pair.Program]; placed[pair.Program] > seats {
			return fmt.Errorf("%w: program %d has more applicants than its %d seats", ErrOverfull, pair.Program, seats)
		}
	}
	for _, pair := range round.Pairs {
		own := matching[pair.Applicant]
		applicantGains := own == algo.None || pair.ApplicantRank < round.Pairs[own].ApplicantRank
		programGains := placed[pair.Program] < round.Capacity[pair.Program] || pair.ProgramRank < worstAdmitted[pair.Program]
		if applicantGains && programGains {
			return fmt.Errorf("%w: applicant %d and program %d prefer each other", ErrBlockingPair, pair.Applicant, pair.Program)
		}
	}
	return nil
}
