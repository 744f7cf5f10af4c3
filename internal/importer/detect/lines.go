package detect

import (
	"math"
	"slices"

	"example.com/matchday/internal/importer/spelling"
)

// A line is the numbers that one owner gives, in order of size.
type line []float64

func newLine(cells []string) (l line) {
	for _, cell := range cells {
		if value, parsed := spelling.Rough(cell); parsed {
			l = append(l, value)
		}
	}
	slices.Sort(l)
	return l
}

// linesBy returns the lines that have an order to them.
func (c *column) linesBy(owner *column) (lines []line) {
	cellsOf := map[string][]string{}
	for row, name := range owner.cells {
		cellsOf[name] = append(cellsOf[name], c.cells[row])
	}
	for _, cells := range cellsOf {
		lines = append(lines, newLine(cells))
	}
	return filter(lines, line.varies)
}

func (l line) varies() bool { return len(l) > 1 && l[0] != l[len(l)-1] }

// runsFromOne reports whether the numbers are places in an order, such as 1 2 3, 1 2 2 3 or 1 2 2 4.
func (l line) runsFromOne() bool {
	for index := 1; index < len(l); index++ {
		if l[index] != l[index-1] && l[index] != l[index-1]+1 && l[index] != float64(index+1) {
			return false
		}
	}
	return len(l) > 0 && l[0] == 1
}

func (l line) hasTies() bool { return len(slices.Compact(slices.Clone(l))) < len(l) }

func (l line) isWhole() bool {
	return !slices.ContainsFunc(l, func(value float64) bool { return value != math.Trunc(value) })
}

// isOrderFor reports whether the column numbers each owner's rows from 1.
func (c *column) isOrderFor(owner *column) bool { return most(c.linesBy(owner), line.runsFromOne) }

func (l line) isInHalves() bool {
	return !slices.ContainsFunc(l, func(value float64) bool { return 2*value != math.Trunc(2*value) })
}

// runsFromZero reports whether the numbers are places such as 0 1 2, with one 0.
func (l line) runsFromZero() bool { return len(l) > 1 && l[0] == 0 && l[1:].runsFromOne() }

// sharesPlaces reports whether each tie has the mean of its places, as in 1 2.5 2.5.
func (l line) sharesPlaces() bool {
	for first, end := 0, 0; first < len(l); first = end {
		for end < len(l) && l[end] == l[first] {
			end++
		}
		if 2*l[first] != float64(first+1+end) {
			return false
		}
	}
	return true
}

// withoutZeros returns the lines that still have an order without their zeros, which are refusals.
func withoutZeros(lines []line) (kept []line) {
	for _, l := range lines {
		kept = append(kept, slices.DeleteFunc(slices.Clone(l), func(value float64) bool { return value == 0 }))
	}
	return filter(kept, line.varies)
}

// arePlaces reports whether most lines could be places among so many entries. Ratings show themselves by their ties,
// or by lines that lack the 1.
func arePlaces(lines []line, entries int) bool {
	all := line(slices.Compact(slices.Sorted(slices.Values(slices.Concat(lines...)))))
	if len(all) == 0 {
		return false
	}
	// A filler, such as 99, is the largest number, and stands wherever there is no rank.
	filler := all[len(all)-1]
	isFar := len(all) > 1 && filler > 2*all[len(all)-2]+2
	withoutFiller := func(l line) line {
		return slices.DeleteFunc(slices.Clone(l), func(value float64) bool { return value == filler })
	}
	isUntied := func(l line) bool { return l.isWhole() && !l.hasTies() }
	// 1 3 5 and the like span a scale of ratings.
	isScale := (filler == 5 || filler == 10) &&
		most(lines, func(l line) bool { return l[len(l)-1] == filler && l[1] != 2 })
	hasGaps := func(l line) bool { return isUntied(l) && l[0] == 1 && !isScale }
	// Where nearly all lines are untied, a gap is not a rating that was skipped.
	tiesAreRare := 10*len(filter(lines, func(l line) bool { return !isUntied(withoutFiller(l)) })) <= len(lines)
	isOneOrder := len(filter(lines, isUntied)) == len(lines) && all.runsFromOne() && len(all) <= entries
	fitting := filter(lines, func(l line) bool {
		rest := withoutFiller(l)
		return l.runsFromOne() || l.sharesPlaces() || tiesAreRare && hasGaps(l) ||
			rest.runsFromOne() && (isFar || tiesAreRare && (len(rest) > 1 || int(filler) >= entries))
	})
	// Ratings fit one of the looser forms by chance, so those take more than a majority.
	return most(lines, line.runsFromOne) || isOneOrder || 4*len(fitting) >= 3*len(lines)
}
