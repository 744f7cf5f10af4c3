package store

import (
	"cmp"
	"iter"
	"slices"

	"example.com/matchday/algo"
)

// waitlistRows lists, program by program, those who would rather be there, by rank and then lottery order.
func (in *Input) waitlistRows(matching algo.Matching) iter.Seq[row] {
	return func(yield func(row) bool) {
		pairs, names := in.Round.Pairs, make([]string, len(in.applicants))
		for index, applicant := range in.position {
			names[applicant] = in.applicants[index]
		}
		var waiting []int32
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
		var (
			r        row
			position int32
		)
		for index, pair := range waiting {
			if position++; index > 0 && pairs[pair].Program != pairs[waiting[index-1]].Program {
				position = 1
			}
			applicant := pairs[pair].Applicant
			r = in.withProgram(r[:0].bytes(names[applicant]), pair).integer(position)
			if r = in.programRanks.addTo(r, in.sources[pair].programRank).integer(applicant + 1); !yield(r) {
				return
			}
		}
	}
}
