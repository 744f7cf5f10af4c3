package market

import (
	"cmp"
	"fmt"
)

// Validate returns the first fault in a round. All other code assumes that the round has none.
func (r *Round) Validate() error {
	if len(r.Pairs) >= MaxPairs {
		return fmt.Errorf("the round has %d pairs; the limit is %d", len(r.Pairs), MaxPairs-1)
	}
	for program, seats := range r.Capacity {
		if seats < 0 {
			return fmt.Errorf("program %d has capacity %d; give it 0 or more", program, seats)
		}
	}
	if err := cmp.Or(r.validateFirst(), r.validateCaps()); err != nil {
		return err
	}
	listedBy := AllNone(len(r.Capacity))
	for applicant := range int32(r.Applicants()) {
		for index := r.First[applicant]; index < r.First[applicant+1]; index++ {
			pair := r.Pairs[index]
			switch {
			case pair.Applicant != applicant:
				return fmt.Errorf("pair %d names applicant %d, but First gives it to applicant %d",
					index, pair.Applicant, applicant)
			case pair.Program < 0 || int(pair.Program) >= len(r.Capacity):
				return fmt.Errorf("pair %d names program %d, but there are %d programs",
					index, pair.Program, len(r.Capacity))
			case listedBy[pair.Program] == applicant:
				return fmt.Errorf("pair %d repeats applicant %d and program %d; keep one",
					index, applicant, pair.Program)
			case min(pair.ApplicantRank, pair.ProgramRank) < 0 || max(pair.ApplicantRank, pair.ProgramRank) >= MaxRank:
				return fmt.Errorf("pair %d has ranks %d and %d; use 0 to %d",
					index, pair.ApplicantRank, pair.ProgramRank, MaxRank-1)
			case index > r.First[applicant] && pair.ApplicantRank < r.Pairs[index-1].ApplicantRank:
				return fmt.Errorf("pair %d is out of order; list applicant %d's best choice first", index, applicant)
			}
			listedBy[pair.Program] = applicant
		}
	}
	return nil
}

func (r *Round) validateFirst() error {
	end := int32(0)
	for applicant, first := range r.First {
		if first < end || applicant == 0 && first != 0 {
			return fmt.Errorf("the value First[%d] is %d; First must start at 0 and never fall", applicant, first)
		}
		end = first
	}
	if int(end) != len(r.Pairs) {
		return fmt.Errorf("the last value of First is %d; it must be the number of pairs, %d", end, len(r.Pairs))
	}
	return nil
}
