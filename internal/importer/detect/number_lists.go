package detect

import (
	"math"
	"slices"

	"example.com/matchday/internal/importer/spelling"
)

// A numberList is the numbers that one owner gives, sorted from the lowest.
type numberList []float64

// newNumberList parses and sorts the cells that are numbers.
func newNumberList(cells []string) (l numberList) {
	for _, cell := range cells {
		if value, parsed := spelling.Rough(cell); parsed {
			l = append(l, value)
		}
	}
	slices.Sort(l)
	return l
}

// listsBy groups the column's numbers by owner, and returns the lists in which they are not all equal.
func (c *column) listsBy(owner *column) (lists []numberList) {
	cellsOf := map[string][]string{}
	for row, name := range owner.cells {
		cellsOf[name] = append(cellsOf[name], c.cells[row])
	}
	for _, cells := range cellsOf {
		lists = append(lists, newNumberList(cells))
	}
	return filter(lists, numberList.varies)
}

func (l numberList) varies() bool { return len(l) > 1 && l[0] != l[len(l)-1] }

// runsFromOne reports whether the numbers are ranks from 1 with no unexplained gap, such as 1 2 3, 1 2 2 3 or 1 2 2 4.
func (l numberList) runsFromOne() bool {
	for index := 1; index < len(l); index++ {
		if l[index] != l[index-1] && l[index] != l[index-1]+1 && l[index] != float64(index+1) {
			return false
		}
	}
	return len(l) > 0 && l[0] == 1
}

func (l numberList) hasTies() bool { return len(slices.Compact(slices.Clone(l))) < len(l) }

func (l numberList) isWhole() bool {
	return !slices.ContainsFunc(l, func(value float64) bool { return value != math.Trunc(value) })
}

// isOrderFor reports whether the column ranks most owners' rows from 1.
func (c *column) isOrderFor(owner *column) bool {
	return most(c.listsBy(owner), numberList.runsFromOne)
}

func (l numberList) isInHalves() bool {
	return !slices.ContainsFunc(l, func(value float64) bool { return 2*value != math.Trunc(2*value) })
}

// runsFromZero reports whether the numbers are ranks from 0, such as 0 1 2, with exactly one 0.
func (l numberList) runsFromZero() bool { return len(l) > 1 && l[0] == 0 && l[1:].runsFromOne() }

// hasMeanRanks reports whether the numbers are ranks from 1 in which each tie has the mean of its positions, as in 1
// 2.5 2.5.
func (l numberList) hasMeanRanks() bool {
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

// withoutZeros removes the zeros, which mean unacceptable, and returns the lists whose remaining numbers are not all
// equal.
func withoutZeros(lists []numberList) (kept []numberList) {
	for _, l := range lists {
		kept = append(kept, slices.DeleteFunc(slices.Clone(l), func(value float64) bool { return value == 0 }))
	}
	return filter(kept, numberList.varies)
}

// areRanks reports whether the lists look like ranks of the given number of entries, and not like ratings. Ratings give
// themselves away by frequent ties, or by lists that have no 1.
func areRanks(lists []numberList, entries int) bool {
	all := numberList(slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...)))))
	if len(all) == 0 {
		return false
	}
	// The largest number may be a filler, such as 99, that is written for every entry that is not ranked.
	filler := all[len(all)-1]
	isFar := len(all) > 1 && filler > 2*all[len(all)-2]+2
	withoutFiller := func(l numberList) numberList {
		return slices.DeleteFunc(slices.Clone(l), func(value float64) bool { return value == filler })
	}
	isUntied := func(l numberList) bool { return l.isWhole() && !l.hasTies() }
	// Lists such as 1 3 5, which reach 5 or 10 and skip 2, are ratings on a scale.
	isScale := (filler == 5 || filler == 10) &&
		most(lists, func(l numberList) bool { return l[len(l)-1] == filler && l[1] != 2 })
	hasGaps := func(l numberList) bool { return isUntied(l) && l[0] == 1 && !isScale }
	// Ratings often tie. If at most one list in ten has a tie, a list with gaps can still be ranks.
	tiesAreRare := 10*len(filter(lists, func(l numberList) bool { return !isUntied(withoutFiller(l)) })) <= len(lists)
	isOneOrder := len(filter(lists, isUntied)) == len(lists) && all.runsFromOne() && len(all) <= entries
	fitting := filter(lists, func(l numberList) bool {
		rest := withoutFiller(l)
		return l.runsFromOne() || l.hasMeanRanks() || tiesAreRare && hasGaps(l) ||
			rest.runsFromOne() && (isFar || tiesAreRare && (len(rest) > 1 || int(filler) >= entries))
	})
	// Ratings can fit the looser patterns by chance, so those must fit three quarters of the lists.
	return most(lists, numberList.runsFromOne) || isOneOrder || 4*len(fitting) >= 3*len(lists)
}
