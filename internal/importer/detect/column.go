package detect

import (
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/spelling"
)

// A column is one column of a grid: its title, and the sample's cells below it.
type column struct {
	index int
	// keys has the [spelling.Key] of each row of the title, without any remark in parentheses at its end.
	keys []string
	// words is the whole title in lower case, with spaces for underscores.
	words string
	// cells has one cell for each row. filled has the same cells without the blanks and the words for a blank.
	cells, filled []string
	// folded caches the result of foldedCells.
	folded map[string]bool
	// isMoodleExtra marks a column that Moodle adds to the answers, such as the "Course" that the form belongs to.
	isMoodleExtra bool
	// isUncalculated says that the column has formulas that were saved as 0 without being calculated.
	isUncalculated bool
}

func (c *column) add(cell string) {
	if c.cells = append(c.cells, cell); cell != "" && !spelling.IsNoChoice(cell) {
		c.filled = append(c.filled, cell)
	}
}

// join returns one column whose cells are those of the given columns joined with spaces, as for a first and a last
// name.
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

// isTitled reports whether a pattern matches the key of any row of the column's title.
func (c *column) isTitled(title *regexp.Regexp) bool {
	return slices.ContainsFunc(c.keys, title.MatchString)
}

func (c *column) hasKnownTitle() bool { return slices.ContainsFunc(c.keys, isHeaderWord) }

// says reports whether any of the patterns occurs in the words of the column's title.
func (c *column) says(words ...*regexp.Regexp) bool {
	return slices.ContainsFunc(words, func(word *regexp.Regexp) bool { return word.MatchString(c.words) })
}

// mostly reports whether more than half of the column's filled cells fit.
func (c *column) mostly(fits func(cell string) bool) bool { return most(c.filled, fits) }

// most reports whether more than half of the items fit.
func most[T any](items []T, fits func(T) bool) bool { return 2*len(filter(items, fits)) > len(items) }

// filter returns the items that fit, or nil if none does.
func filter[T any](items []T, fits func(T) bool) (kept []T) {
	for _, item := range items {
		if fits(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// fittingFirst returns the items that fit and then the others, each in their original order.
func fittingFirst[T any](items []T, fits func(T) bool) []T {
	return slices.Concat(filter(items, fits), filter(items, func(item T) bool { return !fits(item) }))
}

func isNumber(cell string) bool {
	_, parsed := spelling.Rough(cell)
	return parsed
}

func anyColumn(*column) bool { return true }

func (c *column) isNumeric() bool { return c.mostly(isNumber) }

func isYesOrNo(cell string) bool {
	_, ok := spelling.YesOrNo(cell)
	return ok
}

var timestamp = regexp.MustCompile(`\d.*\b\d{1,2}:\d\d|^\d{1,2}:\d\d|^\d{1,4}[-./]\d\d?[-./]\d{2,4}$|\dT\d\d:\d\d`)

func (c *column) hasTimes() bool { return c.mostly(timestamp.MatchString) }

func (c *column) isBlank() bool { return len(c.filled) == 0 }

func (c *column) distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(c.filled)))) }

func (c *column) repeats() bool { return c.distinct() < len(c.filled) }

// differsWithin reports whether any two rows with the same owner have different values in the column.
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

// isFixedBy reports whether the column varies between owners but never between one owner's rows. Such a column
// describes the owner, so it cannot be the order of the owner's list.
func (c *column) isFixedBy(owner *column) bool {
	return owner.repeats() && c.distinct() > 1 && !c.differsWithin(owner)
}
