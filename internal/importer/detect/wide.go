package detect

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// asWide recognises the wide layout, which has a row for each owner and a numbered column for each place in the list.
func (d *draft) asWide() bool {
	if !d.allows(plan.Wide) {
		return false
	}
	if d.table.Choices == nil {
		choices, oddity := d.numberedChoices(d.hasListedNames)
		if !slices.ContainsFunc(choices, d.hasListedNames) && (len(d.body) > 0 || choices == nil) {
			return false
		}
		isTitledByApplicant := func(c *column) bool { return c.isNumeric() && d.isApplicant(d.header.Title(c.index)) }
		mayBeUnwanted := func(c *column) bool { return c.says(saysRefusal) && !c.says(saysPriority) }
		if !d.isChoices() && d.table.Layout == "" && len(filter(choices, isTitledByApplicant)) == len(choices) {
			d.take(choices...)
			d.askWideOrMatrix("applicants")
		} else if d.assign(&d.table.Choices, choices...); oddity != "" {
			d.askChoices(oddity)
		} else if slices.ContainsFunc(choices, mayBeUnwanted) {
			d.askChoices("a header may ask for a program that the applicant does not want")
		} else {
			d.askIfOtherSeries(choices)
		}
	}
	return d.finishLists(plan.Wide)
}

// asWideByTitlesAlone accepts the titles of a wide layout even if the cells name nothing that is known.
func (d *draft) asWideByTitlesAlone() bool {
	choices, _ := d.choicesByWords(anyColumn)
	if !d.trustsCells || !d.allows(plan.Wide) || choices == nil {
		return false
	}
	d.assign(&d.table.Choices, choices...)
	return d.finishLists(plan.Wide)
}

// asUnnumberedChoices recognises a wide layout whose titles do not number the choices. It usually has to ask for their
// order.
func (d *draft) asUnnumberedChoices() bool {
	if !d.trustsCells || !d.allows(plan.Wide) || !d.isChoices() && d.findOwner() == nil {
		return false
	}
	choices := d.free(func(c *column) bool { return d.hasListedNames(c) && (c.index > 0 || !d.programsAreNumbers()) })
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

// askChoices asks which columns are the choices and in what order. oddity says why that is unclear.
func (d *draft) askChoices(oddity string) {
	all := slices.Concat(d.named(d.table.Choices), d.free(d.hasListedNames))
	slices.SortFunc(all, func(a, b *column) int { return a.index - b.index })
	d.take(all...)
	likely := filter(all, func(c *column) bool { return !c.says(saysRefusal) && !c.isTitled(presentProgramTitle) })
	var answers []plan.Answer
	if len(likely) > 0 && len(likely) < len(all) {
		answers = append(answers, plan.Give("choices", d.names(likely...), "in this order"))
	}
	d.askf(append(answers, plan.Give("choices", d.names(all...), "in this order, which you may change")),
		"%s. Which columns are choices, best first?", oddity)
}

// numberedChoices returns the numbered columns of choices in the order of their numbers. If a number is missing or
// repeated, oddity says so.
func (d *draft) numberedChoices(hasNames func(*column) bool) (choices []*column, oddity string) {
	fits := func(c *column) bool { return c.isBlank() || hasNames(c) }
	if choices, oddity = d.choicesByWords(fits); choices != nil {
		return choices, oddity
	}
	if series := d.numberedSeries(fits); series != nil {
		choices = series[0]
	}
	return inOrder(choices, func(c *column) int { return c.number(numberedTitles) })
}

// numberedSeries returns the series of two or more columns whose titles differ only in a number, such as "Wahl 1" and
// "Wahl 2". The series that is likeliest to be the choices comes first.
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
	return fittingFirst(series, isFilled)
}

// repeatsWithinRows reports whether the first two columns are equal in most rows, which columns of choices would not
// be.
func repeatsWithinRows(columns []*column) bool {
	repeating := 0
	for row, first := range columns[0].cells {
		if first != "" && first == columns[1].cells[row] {
			repeating++
		}
	}
	return 2*repeating > len(columns[0].cells)
}

// askIfOtherSeries asks which columns are the choices, if their titles have no word for a choice and either another
// numbered series has such names too, or the cells look like numbers and not like choices.
func (d *draft) askIfOtherSeries(choices []*column) {
	if choices[0].number(slices.Concat(plainChoiceTitles, wordierChoiceTitles)) >= 0 {
		return
	}
	answers := []plan.Answer{plan.Give("choices", d.names(choices...), "")}
	for _, rival := range d.numberedSeries(d.hasListedNames) {
		rival, _ = inOrder(rival, func(c *column) int { return c.number(numberedTitles) })
		answers = append(answers, plan.Give("choices", d.names(rival...), ""))
	}
	if len(answers) > 1 || repeatsWithinRows(choices) && d.programsAreNumbers() {
		d.askf(answers, "the headers do not say which columns are choices. Which are they, best first?")
	}
}

var ordinals = regexp.MustCompile(ordinalWords)

// choicesByWords is like numberedChoices, for titles that have a word for a choice. A plain title such as "Choice 2"
// wins over a longer one with the same number.
func (d *draft) choicesByWords(fits func(*column) bool) (choices []*column, oddity string) {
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
	// A blank column, such as a question that nobody answered, gives way to a filled column with the same number.
	choices = filter(choices, func(c *column) bool {
		return !c.isBlank() || !slices.ContainsFunc(choices, func(other *column) bool {
			return numberOf[other] == numberOf[c] && !other.isBlank()
		})
	})
	return inOrder(choices, func(c *column) int { return numberOf[c] })
}

// number returns the number in a column's title, as the first matching pattern finds it, or -1.
func (c *column) number(titles []*regexp.Regexp) int {
	for _, key := range slices.Backward(append([]string{spelling.Key(c.words)}, c.keys...)) {
		if number, found := spelling.NumberIn(key, titles); found {
			return number
		}
	}
	return -1
}

// inOrder sorts columns of choices by their numbers, which may start at 0 or 1. If a number is missing or repeated,
// oddity says so.
func inOrder(choices []*column, numberOf func(*column) int) (sorted []*column, oddity string) {
	slices.SortStableFunc(choices, func(a, b *column) int { return numberOf(a) - numberOf(b) })
	for index, c := range choices {
		// A gap probably means that a title was not recognised, and that column's choices would be lost.
		if due := min(numberOf(choices[0]), 1) + index; numberOf(c) > due {
			return choices, fmt.Sprintf("no column is choice %d, though there are later ones", due)
		} else if numberOf(c) < due {
			return choices, fmt.Sprintf("two columns could be choice %d", numberOf(c))
		}
	}
	return choices, ""
}
