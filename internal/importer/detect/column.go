package detect

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/spelling"
)

// A column is a header and the cells of the sample below it.
type column struct {
	index int
	// keys has one for each row of the header, without a remark in brackets. words is the title in lower case.
	keys  []string
	words string
	// cells has one for each row, and filled leaves out the blanks and what stands for a blank.
	cells, filled []string
}

func (c *column) add(cell string) {
	if c.cells = append(c.cells, cell); cell != "" && !spelling.IsPlaceholder(cell) {
		c.filled = append(c.filled, cell)
	}
}

// join makes one column of a name's parts.
func join(parts []*column) *column {
	if len(parts) == 1 {
		return parts[0]
	}
	joined := &column{}
	for row := range parts[0].cells {
		var words []string
		for _, part := range parts {
			words = append(words, strings.Fields(part.cells[row])...)
		}
		joined.add(strings.Join(words, " "))
	}
	return joined
}

func (c *column) isTitled(title *regexp.Regexp) bool {
	return slices.ContainsFunc(c.keys, title.MatchString)
}

func (c *column) hasKnownTitle() bool { return slices.ContainsFunc(c.keys, isHeaderWord) }

func (c *column) says(words ...*regexp.Regexp) bool {
	return slices.ContainsFunc(words, func(word *regexp.Regexp) bool { return word.MatchString(c.words) })
}

// holds reports whether most of what is in the column fits.
func (c *column) holds(fits func(cell string) bool) bool { return most(c.filled, fits) }

func most[T any](items []T, fits func(T) bool) bool { return 2*len(filter(items, fits)) > len(items) }

func filter[T any](items []T, fits func(T) bool) (kept []T) {
	for _, item := range items {
		if fits(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func isNumber(cell string) bool {
	_, parsed := spelling.Rough(cell)
	return parsed
}

func anyColumn(*column) bool { return true }

func (c *column) isNumeric() bool { return c.holds(isNumber) }

func (c *column) isBlank() bool { return len(c.filled) == 0 }

func (c *column) distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(c.filled)))) }

func (c *column) repeats() bool { return c.distinct() < len(c.filled) }

// differsWithin reports whether rows of one owner have different values here.
func (c *column) differsWithin(owner *column) bool {
	valueOf := map[string]string{}
	for row, name := range owner.cells {
		if value := spelling.Fold(c.cells[row]); name != "" && value != "" {
			if earlier, seen := valueOf[name]; seen && earlier != value {
				return true
			}
			valueOf[name] = value
		}
	}
	return false
}

// isFixedBy reports whether the column says something of the owner, and so cannot be the order of their list.
func (c *column) isFixedBy(owner *column) bool {
	return owner.repeats() && c.distinct() > 1 && !c.differsWithin(owner)
}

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
