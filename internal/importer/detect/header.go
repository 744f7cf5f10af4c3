package detect

import (
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

const (
	// headerSearchRows is how many rows at the top of a sheet are tried as the start of its header.
	headerSearchRows = 30
	maxHeaderRows    = 3
)

// A headerGuess is some rows that may be the header.
type headerGuess struct {
	rows []int
	// needsBlankOwner says that the last row belongs to the header only if it names no applicant and no program.
	needsBlankOwner bool
}

// headersAt returns the headers that could start at the first of the rows, the tallest first. The last is always that
// row alone.
func headersAt(rows []sheet.Row) (guesses []headerGuess) {
	numbers := func(count int) (numbers []int) {
		for _, row := range rows[:count] {
			numbers = append(numbers, row.Number)
		}
		return numbers
	}
	for count := min(len(rows), maxHeaderRows); count > 1; count-- {
		upper, lower := rows[0], rows[count-1]
		if count == 2 && repeatsATitle(upper, lower) ||
			slices.ContainsFunc(lower.Cells, source.IsFiller) && upper.Width() > 1 {
			guesses = append(guesses, headerGuess{rows: numbers(count)})
		} else if count == 2 && fillsGaps(upper, lower) {
			guesses = append(guesses, headerGuess{numbers(count), true})
		}
	}
	return append(guesses, headerGuess{rows: numbers(1)})
}

// repeatsATitle reports whether two rows have the same known title in some column, as with a cell that is merged
// downwards, or "StartDate" above "Start Date".
func repeatsATitle(upper, lower sheet.Row) bool {
	for column, cell := range lower.Cells {
		if key := spelling.Key(cell); key == spelling.Key(upper.Text(column)) && isHeaderWord(key) {
			return true
		}
	}
	return false
}

// fillsGaps reports whether the lower row has titles under blanks of the upper row, as when one question spans several
// columns. The lower row must be blank under the upper row's first cell.
func fillsGaps(upper, lower sheet.Row) bool {
	first := slices.IndexFunc(upper.Cells, func(cell string) bool { return cell != "" })
	for column := first + 1; column < lower.Width(); column++ {
		if upper.Text(column) == "" && lower.Text(column) != "" {
			return lower.Text(first) == ""
		}
	}
	return false
}

var headerTitles = slices.Concat(applicantTitles, programTitles, []*regexp.Regexp{formTitle, lastNameTitle, ruleTitle})

// isHeaderWord reports whether a key is a known title: one that marks its row as a header.
func isHeaderWord(key string) bool {
	return !spelling.IsDigits(key) &&
		slices.ContainsFunc(headerTitles, func(title *regexp.Regexp) bool { return title.MatchString(key) })
}

// hasHeaderWord reports whether a row has a known title, or the corner of a matrix such as "Student \ Project".
func hasHeaderWord(row sheet.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool {
		key := spelling.Key(bracketAtEnd.ReplaceAllString(cell, "$1"))
		return isHeaderWord(key) ||
			strings.ContainsAny(cell, `\/`) && (startsAsApplicant.MatchString(key) || startsAsProgram.MatchString(key))
	})
}

// firstFullRow returns the index of the first row that has at least half as many filled cells as a typical row. It
// skips the captions on a sheet whose header has no known title.
func (s *sample) firstFullRow() int {
	filled := func(row sheet.Row) int { return len(filter(row.Cells, func(cell string) bool { return cell != "" })) }
	var counts []int
	for _, row := range s.rows {
		counts = append(counts, filled(row))
	}
	usual := slices.Sorted(slices.Values(counts))[len(counts)/2]
	return slices.IndexFunc(counts, func(count int) bool { return count >= min(2, usual) && 2*count >= usual })
}

// isData reports whether the row that a grid takes for its header looks like the rows below it, and so is probably
// data.
func (d *detector) isData(g *grid) bool {
	corner := g.header.Title(0)
	if len(g.header.Rows) != 1 || corner == "" || hasHeaderWord(sheet.Row{Cells: g.header.Titles()}) {
		return false
	}
	alike := 0
	for _, c := range g.columns {
		switch title := g.header.Title(c.index); {
		case title == "" || spelling.IsNoChoice(title):
		case c.isNumeric() && isNumber(title), c.mostly(d.programs.Has) && d.programs.Has(title), d.isList(title):
			alike++
		case c.isNumeric() || c.mostly(d.programs.Has):
			return false
		}
	}
	return alike > 0 || len(d.programs.List) == 0 && d.isMentioned(corner)
}

// askIfFirstRowIsHeader asks whether the first row of data is one more row of the header. The sign is that it has
// phrases in all of the two or more columns whose other cells are numbers or programs.
func (d *draft) askIfFirstRowIsHeader() {
	typed := filter(d.columns, func(c *column) bool { return d.taken[c] && (c.isNumeric() || d.hasPrograms(c)) })
	isWords := func(c *column) bool {
		first := c.cells[0]
		return strings.Contains(first, " ") && !isNumber(first) && !spelling.IsNoChoice(first) &&
			spelling.Nearest(first, d.programs.List) == ""
	}
	if len(typed) < 2 || len(d.header.Rows) == 0 || len(filter(typed, isWords)) < len(typed) {
		return
	}
	answers := []plan.Answer{
		plan.HeaderIn(append(slices.Clone(d.header.Rows), d.body[0].Number), "yes"),
		plan.HeaderIn(d.header.Rows, "no"),
	}
	d.askf(answers, "row %d is unlike those below it. Is it part of the header?", d.body[0].Number)
}
