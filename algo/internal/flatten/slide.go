package flatten

import (
	"cmp"
	"slices"

	"example.com/matchday/algo/internal/market"
)

// slideIntoBorrowedSeats changes no place, only the reserves in which people count. A seat that is borrowed would show
// as empty, so someone at that program who is first in line for it slides there. That is how a minimum that is added
// to a full program comes to count the members whom the program has already.
func (e *Expansion) slideIntoBorrowedSeats(matching market.Matching, taken []int32) {
	lines := map[int32][]int32{} // by crowded program: the pairs that are placed there, or wait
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
	// fill reports whether anyone slid into a part. It stops at the first who is not at the program.
	fill := func(program, reserve int32) (moved bool) {
		part := e.part(program, reserve)
		for _, asMember := range []bool{true, false} {
			for _, pair := range lines[program] {
				applicant, s := e.round.Pairs[pair].Applicant, e.stepOf(pair, reserve)
				switch {
				case s == barred || asMember == (s == leftOverStep):
				case room[part] <= 0 || matching[applicant] != pair:
					return moved
				case e.turnOf(pair, reserve) < e.turnOf(pair, taken[applicant]):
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
