package detect

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// findOwner finds whose row it is, in a layout with a row for each list.
func (d *draft) findOwner() *column {
	if d.isChoices() {
		d.table.Program = nil
		return d.findApplicant()
	}
	d.table.Applicant = nil
	return d.findProgram()
}

// isListed reports whether a name is one that this side's lists are made of.
func (d *draft) isListed(name string) bool {
	if d.isChoices() {
		return d.programs.Has(name)
	}
	return d.isApplicant(name)
}

func (d *draft) holdsListed(c *column) bool { return c.holds(d.isListed) }

// asWide has a row for each owner, and a numbered column for each choice.
func (d *draft) asWide() bool {
	if !d.allows(plan.Wide) {
		return false
	}
	if d.table.Choices == nil {
		choices, doubt := d.numberedChoices(d.holdsListed)
		if !slices.ContainsFunc(choices, d.holdsListed) && (len(d.body) > 0 || choices == nil) {
			return false
		}
		isHeadedByOne := func(c *column) bool { return c.isNumeric() && d.isApplicant(d.header.Title(c.index)) }
		if !d.isChoices() && d.table.Layout == "" && len(filter(choices, isHeadedByOne)) == len(choices) {
			d.take(choices...)
			d.askWideOrMatrix("applicants")
		} else if d.assign(&d.table.Choices, choices...); doubt != "" {
			d.askChoices(doubt)
		} else if slices.ContainsFunc(choices, func(c *column) bool {
			return c.says(saysRefusal) && !c.says(saysPriority)
		}) {
			d.askChoices("a header may ask what is not wanted")
		} else {
			d.doubtSeries(choices)
		}
	}
	return d.finishLists(plan.Wide)
}

// asFaultyWide has the headers of a wide layout, over cells that name nothing known.
func (d *draft) asFaultyWide() bool {
	choices, _ := d.choicesByWords(anyColumn)
	if !d.isLoose || !d.allows(plan.Wide) || choices == nil {
		return false
	}
	d.assign(&d.table.Choices, choices...)
	return d.finishLists(plan.Wide)
}

// asUnnumberedChoices has columns of names whose headers give no order.
func (d *draft) asUnnumberedChoices() bool {
	if !d.isLoose || !d.allows(plan.Wide) || !d.isChoices() && d.findOwner() == nil {
		return false
	}
	choices := d.free(func(c *column) bool { return d.holdsListed(c) && (c.index > 0 || !d.programsAreNumbers()) })
	if choices == nil {
		return false
	}
	d.assign(&d.table.Choices, choices...)
	if len(choices) == 1 && choices[0].says(saysRefusal) ||
		len(choices) > 1 && (len(d.header.Rows) > 0 || d.table.Layout == "" && d.programsAreNumbers()) {
		d.askChoices("the headers do not say in which order the choices come")
	}
	return d.finishLists(plan.Wide)
}

func (d *draft) askChoices(doubt string) {
	all := slices.Concat(d.named(d.table.Choices), d.free(d.holdsListed))
	slices.SortFunc(all, func(a, b *column) int { return a.index - b.index })
	d.take(all...)
	likely := filter(all, func(c *column) bool { return !c.says(saysRefusal) && !c.isTitled(presentProgramTitle) })
	var answers []plan.Answer
	if len(likely) > 0 && len(likely) < len(all) {
		answers = append(answers, plan.Give("choices", d.names(likely...), "in this order"))
	}
	d.askf(append(answers, plan.Give("choices", d.names(all...), "in this order, which you may change")),
		"%s. Which columns are choices, best first?", doubt)
}

func (d *draft) finishLists(layout plan.Word) bool {
	if way := d.table.Way(0); way == plan.Lowest || way == plan.Highest {
		d.found.Refusef(`under [%s], best is %q, but the %s layout has no numbers; use "first" or "tied"`,
			d.name, way, layout)
	}
	found := d.findOwner() != nil
	d.table.Layout, d.table.Rank = layout, nil
	return found
}

// numberedChoices returns the columns in the order of their numbers, and what is odd about those.
func (d *draft) numberedChoices(holdsNames func(*column) bool) (choices []*column, doubt string) {
	fits := func(c *column) bool { return c.isBlank() || holdsNames(c) }
	if choices, doubt = d.choicesByWords(fits); choices != nil {
		return choices, doubt
	}
	if series := d.numberedSeries(fits); series != nil {
		choices = series[0]
	}
	return inOrder(choices, func(c *column) int { return c.number(numberedTitles) })
}

// numberedSeries returns the sets of two or more columns that are numbered after one word, or after none.
// The likeliest to be choices comes first.
func (d *draft) numberedSeries(fits func(*column) bool) (series [][]*column) {
	indexOf := map[string]int{}
	for _, c := range d.free(func(c *column) bool { return c.number(numberedTitles) >= 0 && fits(c) }) {
		stem := ordinals.ReplaceAllString(c.keys[len(c.keys)-1], "")
		if _, seen := indexOf[stem]; !seen {
			indexOf[stem], series = len(series), append(series, nil)
		}
		series[indexOf[stem]] = append(series[indexOf[stem]], c)
	}
	series = filter(series, func(columns []*column) bool { return len(columns) > 1 })
	slices.SortStableFunc(series, func(a, b []*column) int { return len(b) - len(a) })
	isFilled := func(columns []*column) bool { return !most(columns, (*column).isBlank) && !repeatsWithinRows(columns) }
	return slices.Concat(filter(series, isFilled), filter(series, func(columns []*column) bool {
		return !isFilled(columns)
	}))
}

// repeatsWithinRows reports whether most rows have one name twice, as no list of choices does.
func repeatsWithinRows(columns []*column) bool {
	repeating := 0
	for row, first := range columns[0].cells {
		if first != "" && first == columns[1].cells[row] {
			repeating++
		}
	}
	return 2*repeating > len(columns[0].cells)
}

// doubtSeries asks where no word marks the choices, and other numbered columns hold such names too.
func (d *draft) doubtSeries(choices []*column) {
	if choices[0].number(slices.Concat(plainChoiceTitles, wordierChoiceTitles)) >= 0 {
		return
	}
	answers := []plan.Answer{plan.Give("choices", d.names(choices...), "")}
	for _, rival := range d.numberedSeries(d.holdsListed) {
		rival, _ = inOrder(rival, func(c *column) int { return c.number(numberedTitles) })
		answers = append(answers, plan.Give("choices", d.names(rival...), ""))
	}
	if len(answers) > 1 || repeatsWithinRows(choices) && d.programsAreNumbers() {
		d.askf(answers, "the headers do not say which columns are choices. Which are they, best first?")
	}
}

var ordinals = regexp.MustCompile(ordinalWords)

func (d *draft) choicesByWords(fits func(*column) bool) (choices []*column, doubt string) {
	numberOf := map[*column]int{}
	for _, c := range d.free(func(c *column) bool { return c.number(plainChoiceTitles) >= 0 }) {
		choices, numberOf[c] = append(choices, c), c.number(plainChoiceTitles)
	}
	plain := slices.Collect(maps.Values(numberOf))
	for _, c := range d.free(func(c *column) bool { return !slices.Contains(choices, c) }) {
		if number := c.number(wordierChoiceTitles); number >= 0 && !slices.Contains(plain, number) && fits(c) {
			choices, numberOf[c] = append(choices, c), number
		}
	}
	// A question about a choice that nobody answered does not vie with the choice itself.
	choices = filter(choices, func(c *column) bool {
		return !c.isBlank() || !slices.ContainsFunc(choices, func(other *column) bool {
			return numberOf[other] == numberOf[c] && !other.isBlank()
		})
	})
	return inOrder(choices, func(c *column) int { return numberOf[c] })
}

// number returns the number in a column's title, or -1.
func (c *column) number(titles []*regexp.Regexp) int {
	for _, key := range slices.Backward(append([]string{spelling.Key(c.words)}, c.keys...)) {
		if number, found := spelling.NumberIn(key, titles); found {
			return number
		}
	}
	return -1
}

func inOrder(choices []*column, numberOf func(*column) int) (sorted []*column, doubt string) {
	slices.SortStableFunc(choices, func(a, b *column) int { return numberOf(a) - numberOf(b) })
	for index, c := range choices {
		// A gap is likely a header that was not recognised, whose choices would be lost.
		if due := min(numberOf(choices[0]), 1) + index; numberOf(c) > due {
			return choices, fmt.Sprintf("no column is choice %d, though there are later ones", due)
		} else if numberOf(c) < due {
			return choices, fmt.Sprintf("two columns could be choice %d", numberOf(c))
		}
	}
	return choices, ""
}

func isListOf(isKnown func(string) bool) func(cell string) bool {
	return func(cell string) bool {
		items := spelling.Split(cell, isKnown)
		return len(items) > 1 && most(items, func(item spelling.Item) bool { return isKnown(item.Name) })
	}
}

// holdsLists reports whether some cells are lists, and most are lists or single names.
func (c *column) holdsLists(isKnown func(string) bool) bool {
	return slices.ContainsFunc(c.filled, isListOf(isKnown)) && c.holds(func(cell string) bool {
		return slices.ContainsFunc(spelling.Split(cell, isKnown), func(item spelling.Item) bool {
			return isKnown(item.Name)
		})
	})
}

// asList has each owner's whole list in one cell.
func (d *draft) asList() bool {
	t := d.table
	if !d.allows(plan.Listed) {
		return false
	}
	if t.List == nil {
		candidates := d.free(func(c *column) bool { return !c.isTitled(formTitle) && c.holdsLists(d.isListed) })
		if candidates == nil && t.Layout != "" {
			candidates = d.free(func(c *column) bool { return c.index > 0 && d.holdsListed(c) })
		}
		if d.choose("list", &t.List, candidates) == nil {
			return false
		}
	}
	if t.Best == nil && d.isForm() && d.looksTicked(d.given(t.List)) {
		d.askf([]plan.Answer{
			plan.Say("best", plan.First, "yes, best first"), plan.Say("best", plan.Tied, "no, all are tied"),
		}, "every list in %q has one order, as when boxes are ticked. Did people put them in order?", t.List[0])
	}
	return d.finishLists(plan.Listed)
}

// looksTicked reports whether lists differ in what they hold, and never in its order.
func (d *draft) looksTicked(c *column) bool {
	follows, lengths := map[[2]string]bool{}, map[int]bool{}
	for _, cell := range c.filled[:min(len(c.filled), sampleRows)] {
		items := spelling.Split(cell, d.isListed)
		items, lengths[len(items)] = items[:min(len(items), sampleRows)], true
		for index, item := range items {
			for _, earlier := range items[:index] {
				if follows[[2]string{earlier.Name, item.Name}] = true; follows[[2]string{item.Name, earlier.Name}] {
					return false
				}
			}
		}
	}
	return c.distinct() > 1 && (len(lengths) > 1 || len(c.filled) > 5)
}
