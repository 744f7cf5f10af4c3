package detect

import (
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// asList recognises the list layout, which has each owner's whole list in one cell.
func (d *draft) asList() bool {
	t := d.table
	if !d.allows(plan.Listed) {
		return false
	}
	if t.List == nil {
		candidates := d.free(func(c *column) bool { return !c.isTitled(formTitle) && c.hasLists(d.isListed) })
		if candidates == nil && t.Layout != "" {
			candidates = d.free(func(c *column) bool { return c.index > 0 && d.hasListedNames(c) })
		}
		if d.choose("list", &t.List, candidates) == nil {
			return false
		}
	}
	if t.Best == nil && d.isForm() && d.looksTicked(d.given(t.List)) {
		answers := []plan.Answer{
			plan.Say("best", plan.First, "yes, best first"),
			plan.Say("best", plan.Tied, "no, all are tied"),
		}
		d.askf(answers,
			"every list in %q has one order, as when boxes are ticked. Did people put them in order?", t.List[0])
	}
	return d.finishLists(plan.Listed)
}

// looksTicked reports whether the lists in a column differ in their names but never in the order of two names. A form's
// check boxes give such lists, whose order means nothing.
func (d *draft) looksTicked(c *column) bool {
	follows, lengths := map[[2]string]bool{}, map[int]bool{}
	for _, cell := range c.filled[:min(len(c.filled), sampleRows)] {
		items := spelling.Split(cell, d.isListed)
		items, lengths[len(items)] = items[:min(len(items), sampleRows)], true
		for index, item := range items {
			for _, earlier := range items[:index] {
				follows[[2]string{earlier.Name, item.Name}] = true
				if follows[[2]string{item.Name, earlier.Name}] {
					return false
				}
			}
		}
	}
	const fewLists = 5 // so few lists of one length could agree on the order by chance
	return c.distinct() > 1 && (len(lengths) > 1 || len(c.filled) > fewLists)
}

// isListOf returns a test of whether a cell lists several names, most of which are known.
func isListOf(isKnown func(string) bool) func(cell string) bool {
	return func(cell string) bool {
		items := spelling.Split(cell, isKnown)
		return len(items) > 1 && most(items, func(item spelling.Item) bool { return isKnown(item.Name) })
	}
}

// hasLists reports whether some cell is a list of known names, and most cells have at least one known name.
func (c *column) hasLists(isKnown func(string) bool) bool {
	return slices.ContainsFunc(c.filled, isListOf(isKnown)) && c.mostly(func(cell string) bool {
		return slices.ContainsFunc(spelling.Split(cell, isKnown), func(item spelling.Item) bool {
			return isKnown(item.Name)
		})
	})
}

func (d *detector) isList(cell string) bool { return isListOf(d.programs.Has)(cell) }
