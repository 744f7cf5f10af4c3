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

// titleRows is how many rows may stand above a header.
const titleRows, maxHeaderRows = 30, 3

// A headerGuess is some rows that may be the header.
type headerGuess struct {
	rows []int
	// needsBlankOwner says that the last row is a header only if it names nobody.
	needsBlankOwner bool
}

// headersAt returns the headers that could start at one of a sample's rows, the tallest first.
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

// repeatsATitle finds a header cell that is merged downwards, or "StartDate" above "Start Date".
func repeatsATitle(upper, lower sheet.Row) bool {
	for column, cell := range lower.Cells {
		if key := spelling.Key(cell); key == spelling.Key(upper.Text(column)) && isHeaderWord(key) {
			return true
		}
	}
	return false
}

// fillsGaps finds a question that stands over several columns, with their own titles below it.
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

func isHeaderWord(key string) bool {
	return !spelling.IsDigits(key) &&
		slices.ContainsFunc(headerTitles, func(title *regexp.Regexp) bool { return title.MatchString(key) })
}

// hasHeaderWord also knows a matrix's corner, such as "Student \ Project".
func hasHeaderWord(row sheet.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool {
		key := spelling.Key(bracketAtEnd.ReplaceAllString(cell, "$1"))
		return isHeaderWord(key) ||
			strings.ContainsAny(cell, `\/`) && (startsAsApplicant.MatchString(key) || startsAsProgram.MatchString(key))
	})
}

// firstFullRow skips the titles at the top of a sheet whose header has no known word.
func (s *sample) firstFullRow() int {
	filled := func(row sheet.Row) int { return len(filter(row.Cells, func(cell string) bool { return cell != "" })) }
	var counts []int
	for _, row := range s.rows {
		counts = append(counts, filled(row))
	}
	usual := slices.Sorted(slices.Values(counts))[len(counts)/2]
	return slices.IndexFunc(counts, func(count int) bool { return count >= min(2, usual) && 2*count >= usual })
}

// isData reports whether a grid's header is in truth a row like those below it.
func (d *detector) isData(g *grid) bool {
	corner := g.header.Title(0)
	if len(g.header.Rows) != 1 || corner == "" || hasHeaderWord(sheet.Row{Cells: g.header.Titles()}) {
		return false
	}
	alike := 0
	for _, c := range g.columns {
		switch title := g.header.Title(c.index); {
		case title == "" || spelling.IsNoChoice(title):
		case c.isNumeric() && isNumber(title), c.holds(d.programs.Has) && d.programs.Has(title), d.isList(title):
			alike++
		case c.isNumeric() || c.holds(d.programs.Has):
			return false
		}
	}
	return alike > 0 || len(d.programs.List) == 0 && d.isMentioned(corner)
}

func (d *detector) isList(cell string) bool { return isListOf(d.programs.Has)(cell) }

// doubtFirstRow asks about a second row of a header that showed no sign of being one.
func (d *draft) doubtFirstRow() {
	typed := filter(d.columns, func(c *column) bool { return d.taken[c] && (c.isNumeric() || c.holds(d.programs.Has)) })
	isWords := func(c *column) bool {
		first := c.cells[0]
		return strings.Contains(first, " ") && !isNumber(first) && !spelling.IsNoChoice(first) &&
			spelling.Nearest(first, d.programs.List) == ""
	}
	if len(typed) < 2 || len(d.header.Rows) == 0 || len(filter(typed, isWords)) < len(typed) {
		return
	}
	d.askf([]plan.Answer{
		plan.HeaderIn(append(slices.Clone(d.header.Rows), d.body[0].Number), "yes"), plan.HeaderIn(d.header.Rows, "no"),
	}, "row %d is unlike those below it. Is it part of the header?", d.body[0].Number)
}
