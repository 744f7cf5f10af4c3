package store

import (
	"cmp"
	"iter"
	"slices"

	"example.com/matchday/algo"
)

// waitlistRows lists, program by program, those who would rather be there, by rank and then lottery order.
// After a program's own list come those of its reserves, in order of name.
func (in *Input) waitlistRows(matching algo.Matching) iter.Seq[row] {
	return func(yield func(row) bool) {
		names := make([]string, len(in.applicants))
		for index, applicant := range in.position {
			names[applicant] = in.applicants[index]
		}
		var r row
		for program, waiting := range in.waitingPairs(matching) {
			categories := in.categoriesAt(program)
			for _, category := range append([]string{""}, slices.Sorted(slices.Values(categories))...) {
				reserve, position := int32(slices.Index(categories, category)), int32(0)
				for _, pair := range waiting {
					if reserve != algo.None && !in.isMember(pair, reserve) {
						continue
					}
					position++
					applicant := in.Round.Pairs[pair].Applicant
					r = r[:0].bytes(names[applicant]).bytes(in.programs[program]).bytes(category).integer(position)
					if r = in.programRanks.addTo(r, in.sources[pair].programRank).integer(applicant + 1); !yield(r) {
						return
					}
				}
			}
		}
	}
}

// waitingPairs yields each program that has a waiting list, and that list.
func (in *Input) waitingPairs(matching algo.Matching) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		var waiting []int32
		pairs := in.Round.Pairs
		for applicant, own := range matching {
			for pair := in.Round.First[applicant]; pair < in.Round.First[applicant+1]; pair++ {
				if own == algo.None || pairs[pair].ApplicantRank < pairs[own].ApplicantRank {
					waiting = append(waiting, pair)
				}
			}
		}
		slices.SortFunc(waiting, func(a, b int32) int {
			return int(cmp.Or(pairs[a].Program-pairs[b].Program, pairs[a].ProgramRank-pairs[b].ProgramRank, a-b))
		})
		for first, end := 0, 0; first < len(waiting); first = end {
			program := pairs[waiting[first]].Program
			for end < len(waiting) && pairs[waiting[end]].Program == program {
				end++
			}
			if !yield(program, waiting[first:end]) {
				return
			}
		}
	}
}
