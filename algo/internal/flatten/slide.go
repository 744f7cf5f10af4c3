package flatten

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
)

// slideIntoBorrowedSeats updates taken, the reserve of each applicant's seat, and moves nobody to another program.
//
// A borrower counts in their held part, so the seat that they borrow would be reported as empty. If the applicant who
// is first in line for that seat is already at the program, they slide into it. This is how a minimum that is added to
// a full program comes to count the members who are already there.
func (e *Expansion) slideIntoBorrowedSeats(matching market.Matching, taken []int32) {
	// By crowded program: the pairs of the applicants who are placed there or would rather be.
	lines := map[int32][]int32{}
	for index, pair := range e.round.Pairs {
		own := matching[pair.Applicant]
		if e.programs[pair.Program].isCrowded && (own == int32(index) || e.round.Prefers(int32(index), own)) {
			lines[pair.Program] = append(lines[pair.Program], int32(index))
		}
	}
	room := slices.Clone(e.seats)
	for applicant, pair := range matching {
		if pair != none {
			room[e.part(e.round.Pairs[pair].Program, taken[applicant])]--
		}
	}
	// fill slides applicants into a part, members first, and reports whether anyone moved. It stops when the part is
	// full, or at the first applicant in line who is not placed at the program.
	fill := func(program, reserve int32) (moved bool) {
		part := e.part(program, reserve)
		for _, asMember := range []bool{true, false} {
			for _, pair := range lines[program] {
				applicant, s := e.round.Pairs[pair].Applicant, e.stepOf(pair, reserve)
				switch {
				case s == barred || asMember == (s == leftOverStep):
				case room[part] <= 0 || matching[applicant] != pair:
					return moved
				case e.orderOf(pair, reserve) < e.orderOf(pair, taken[applicant]):
					room[e.part(program, taken[applicant])]++
					room[part]--
					taken[applicant], moved = reserve, true
				}
			}
		}
		return moved
	}
	for program, line := range lines {
		slices.SortStableFunc(line, func(a, b int32) int {
			return cmp.Compare(e.round.Pairs[a].ProgramRank, e.round.Pairs[b].ProgramRank)
		})
		for moved := true; moved; {
			moved = false
			for reserve := none; reserve < int32(len(e.reservesOf(program))); reserve++ {
				moved = fill(program, reserve) || moved
			}
		}
	}
}
