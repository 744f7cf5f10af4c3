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
	ErrBrokenPromise    = errors.New("broken promise")
)

// Stable returns nil for a valid, stable matching of a round that [algo.Solve]
// accepts. Otherwise it describes the first fault.
func Stable(round *algo.Round, matching algo.Matching) error {
	return StableWithHeld(round, nil, matching)
}

// StableWithHeld is [Stable] for a round solved with [algo.Options.Held]. Every
// promise must be kept, a program above its capacity may have only its holders,
// and a pair does not block if the applicant outranks only holders there.
func StableWithHeld(round *algo.Round, held, matching algo.Matching) error {
	if len(matching) != round.Applicants() {
		return fmt.Errorf("%w: the matching covers %d of %d applicants",
			ErrMissingApplicant, len(matching), round.Applicants())
	}
	intakes, err := countIntakes(round, held, matching)
	if err != nil {
		return err
	}
	prefers := func(pair algo.Pair, own int32) bool {
		return own == algo.None || pair.ApplicantRank < round.Pairs[own].ApplicantRank
	}
	for applicant, promised := range held {
		own := matching[applicant]
		if promised != algo.None && own != promised && (own == algo.None || !prefers(round.Pairs[own], promised)) {
			return fmt.Errorf("%w: applicant %d has neither their seat at program %d nor a better one",
				ErrBrokenPromise, applicant, round.Pairs[promised].Program)
		}
	}
	for program, intake := range intakes {
		if seats := round.Capacity[program]; intake.placed > seats && intake.hasNewcomer {
			return fmt.Errorf("%w: program %d has more applicants than its %d seats", ErrOverfull, program, seats)
		}
	}
	for _, pair := range round.Pairs {
		intake := intakes[pair.Program]
		programGains := intake.placed < round.Capacity[pair.Program] || pair.ProgramRank < intake.worstNewcomer
		if programGains && prefers(pair, matching[pair.Applicant]) {
			return fmt.Errorf("%w: applicant %d and program %d prefer each other",
				ErrBlockingPair, pair.Applicant, pair.Program)
		}
	}
	return nil
}

// An intake is who is placed at one program. A newcomer is anyone who did not hold a seat there.
type intake struct {
	placed, worstNewcomer int32
	hasNewcomer           bool
}

func countIntakes(round *algo.Round, held, matching algo.Matching) ([]intake, error) {
	intakes := make([]intake, len(round.Capacity))
	for applicant, index := range matching {
		if index == algo.None {
			continue
		}
		if index < 0 || int(index) >= len(round.Pairs) || int(round.Pairs[index].Applicant) != applicant {
			return nil, fmt.Errorf("%w: pair %d is not one of applicant %d's", ErrUnacceptablePair, index, applicant)
		}
		intake := &intakes[round.Pairs[index].Program]
		intake.placed++
		if held == nil || held[applicant] != index {
			intake.worstNewcomer, intake.hasNewcomer = max(intake.worstNewcomer, round.Pairs[index].ProgramRank), true
		}
	}
	return intakes, nil
}
