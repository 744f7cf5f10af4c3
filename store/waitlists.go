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
		// Sorting these, and not indexes into the pairs, spares a cache miss for each comparison.
		type entry struct{ program, rank, pair int32 }
		var entries []entry
		pairs := in.Round.Pairs
		for applicant, own := range matching {
			for pair := in.Round.First[applicant]; pair < in.Round.First[applicant+1]; pair++ {
				if own != algo.None && pairs[pair].ApplicantRank >= pairs[own].ApplicantRank {
					break
				}
				entries = append(entries, entry{pairs[pair].Program, pairs[pair].ProgramRank, pair})
			}
		}
		slices.SortFunc(entries, func(a, b entry) int {
			return int(cmp.Or(a.program-b.program, a.rank-b.rank, a.pair-b.pair))
		})
		var waiting []int32
		for index, e := range entries {
			if waiting = append(waiting, e.pair); index+1 < len(entries) && entries[index+1].program == e.program {
				continue
			}
			if !yield(e.program, waiting) {
				return
			}
			waiting = waiting[:0]
		}
	}
}
