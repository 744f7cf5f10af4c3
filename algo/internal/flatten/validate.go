package flatten

import (
	"cmp"
	"fmt"

	"example.com/matchday/algo/internal/market"
)

// Validate returns the first fault in the held seats or the reserves of a validated round. Either may be nil.
func Validate(round *market.Round, held market.Matching, reserves *market.Reserves) error {
	return cmp.Or(validateHeld(round, held), validateReserves(round, held, reserves))
}

func validateHeld(round *market.Round, held market.Matching) error {
	if held != nil && len(held) != round.Applicants() {
		return fmt.Errorf("the option Held covers %d of %d applicants; give None for those who hold no seat",
			len(held), round.Applicants())
	}
	for applicant, pair := range held {
		if pair != none && (pair < round.First[applicant] || pair >= round.First[applicant+1]) {
			return fmt.Errorf("the value Held[%d] is %d; give one of that applicant's pairs, or None", applicant, pair)
		}
	}
	return nil
}

func validateReserves(round *market.Round, held market.Matching, reserves *market.Reserves) error {
	switch {
	case reserves == nil:
		return nil
	case len(reserves.ByProgram) != len(round.Capacity):
		return fmt.Errorf("the option Reserves.ByProgram covers %d of %d programs; give nil for those that have none",
			len(reserves.ByProgram), len(round.Capacity))
	case len(reserves.Members) != len(round.Pairs):
		return fmt.Errorf("the option Reserves.Members covers %d of %d pairs; give 0 for those in no category",
			len(reserves.Members), len(round.Pairs))
	case reserves.Held != nil && len(reserves.Held) != len(held):
		return fmt.Errorf("the option Reserves.Held covers %d applicants, and Held %d; make them agree",
			len(reserves.Held), len(held))
	}
	for program, list := range reserves.ByProgram {
		if len(list) > market.MaxReserves {
			return fmt.Errorf("program %d has %d reserves; the limit is %d", program, len(list), market.MaxReserves)
		}
		if len(list) > 0 && round.CapOf(int32(program)) != none {
			return fmt.Errorf("program %d has reserves and is under a cap; give it one or the other", program)
		}
		left := round.Capacity[program]
		for index, reserve := range list {
			if reserve.Seats < 0 || reserve.Seats > left {
				return fmt.Errorf("reserve %d of program %d has %d seats; give it 0 to the %d that are left",
					index, program, reserve.Seats, left)
			}
			left -= reserve.Seats
		}
	}
	for applicant, reserve := range reserves.Held {
		pair := held[applicant]
		if pair >= 0 && int(pair) < len(round.Pairs) &&
			(reserve < none || int(reserve) >= len(reserves.ByProgram[round.Pairs[pair].Program])) {
			return fmt.Errorf("the value Reserves.Held[%d] is %d; give a reserve of the held program, or None",
				applicant, reserve)
		}
	}
	return nil
}
