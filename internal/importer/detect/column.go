package detect

import (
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
	// folded is made when first needed.
	folded map[string]bool
	// isMoodlesOwn marks what Moodle adds to the answers, such as the "Course" in which the form was set.
	isMoodlesOwn bool
	// isUncalculated says that its zeros only stand in for the results of formulas.
	isUncalculated bool
}

func (c *column) add(cell string) {
	if c.cells = append(c.cells, cell); cell != "" && !spelling.IsNoChoice(cell) {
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

// isTick reports whether a cell says yes or no.
func isTick(cell string) bool {
	_, isFlag := spelling.YesOrNo(cell)
	return isFlag
}

var timestamp = regexp.MustCompile(`\d.*\b\d{1,2}:\d\d|^\d{1,2}:\d\d|^\d{1,4}[-./]\d\d?[-./]\d{2,4}$|\dT\d\d:\d\d`)

func (c *column) holdsTimes() bool { return c.holds(timestamp.MatchString) }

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
