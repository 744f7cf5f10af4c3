package store

import (
	"cmp"
	"iter"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"example.com/matchday/algo"
)

// A wait is one applicant's position on one waiting list.
type wait struct {
	pair, position int32
	reserve        string // "" for the program's own list
}

// waits lists every position on every waiting list. Each program's own list comes first, and then the lists of its
// reserves in order of name.
func (in *Input) waits(result *algo.Result) (waits []wait) {
	for program, waiting := range in.waitingPairs(result) {
		categories := in.categoriesAt(program)
		for _, category := range append([]string{""}, slices.Sorted(slices.Values(categories))...) {
			reserve, position := int32(slices.Index(categories, category)), int32(0)
			for _, pair := range waiting {
				if reserve == algo.None || in.isMember(pair, reserve) {
					position++
					waits = append(waits, wait{pair, position, category})
				}
			}
		}
	}
	return waits
}

func (in *Input) waitRows(result *algo.Result, numbered func() []wait) iter.Seq[row] {
	return func(yield func(row) bool) {
		waits := numbered()
		waitsOf := in.byApplicant(len(waits), func(index int) int32 { return waits[index].pair })
		var r row
		for index, name := range in.applicants {
			own := waitsOf(in.position[index])
			if len(own) == 0 {
				continue
			}
			add := func(oid uint32, element func(row, wait) row) {
				r = r.array(oid, len(own), func(r row, index int) row { return element(r, waits[own[index]]) })
			}
			r = r[:0].bytes(name).integer(in.lotteryPosition(in.position[index]))
			add(pgtype.TextOID, func(r row, w wait) row { return in.withProgram(r, w.pair) })
			if slices.ContainsFunc(own, func(index int32) bool { return waits[index].reserve != "" }) {
				add(pgtype.TextOID, func(r row, w wait) row { return r.bytes(w.reserve) })
			} else {
				r = r.null()
			}
			add(pgtype.Int4OID, func(r row, w wait) row { return r.integer(w.position) })
			add(pgtype.NumericOID, func(r row, w wait) row { return in.withProgramRank(r, result, w.pair) })
			if !yield(r) {
				return
			}
		}
	}
}

// waitingPairs yields each program that has a waiting list, with the pairs of the applicants who would rather be there.
// The pairs are sorted by rank and then by lottery order.
func (in *Input) waitingPairs(result *algo.Result) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		// Sorting copies of the keys, instead of indexes into the pairs, saves a cache miss in each comparison.
		type entry struct{ program, rank, pair int32 }
		var entries []entry
		pairs, isClosed := in.Round.Pairs, make([]bool, len(in.programs))
		for _, closure := range result.Closures {
			isClosed[closure.Program] = true
		}
		for applicant, own := range result.Matching {
			for pair := in.Round.First[applicant]; pair < in.Round.First[applicant+1]; pair++ {
				if own != algo.None && pairs[pair].ApplicantRank >= pairs[own].ApplicantRank {
					break
				}
				if isClosed[pairs[pair].Program] {
					continue
				}
				if rank, hasGroups := in.groupRank(result, pair); !hasGroups {
					entries = append(entries, entry{pairs[pair].Program, pairs[pair].ProgramRank, pair})
				} else if rank > 0 {
					entries = append(entries, entry{pairs[pair].Program, rank, pair})
				}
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
