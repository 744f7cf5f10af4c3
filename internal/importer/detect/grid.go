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

// A grid is a sample with one guess at its header. body has the rows below the header, without totals.
type grid struct {
	*sample
	header  source.Header
	body    []sheet.Row
	columns []*column
}

func newGrid(s *sample, headerRows []int) *grid {
	g := &grid{sample: s}
	g.header = source.NewHeader(slices.DeleteFunc(slices.Clone(s.rows), func(row sheet.Row) bool {
		return !slices.Contains(headerRows, row.Number)
	}))
	width := g.header.Width()
	for _, row := range s.rows {
		if row.Number > g.header.LastRow() && !spelling.IsTotal(row.Text(0)) {
			g.body, width = append(g.body, row), max(width, row.Width())
		}
	}
	g.column(width - 1)
	return g
}

var bracketAtEnd = regexp.MustCompile(`(.)\s*\([^()]*\)$`)

// questionNumber matches the prefix, such as "Q01_", that a Moodle questionnaire puts before a question's name.
var questionNumber = regexp.MustCompile(`^Q\d\d+_(\pL|\d(st|nd|rd|th))`)

// isFromMoodle reports whether the titles are those of Moodle's export of a questionnaire or of a quiz's responses.
func (g *grid) isFromMoodle() bool {
	has := func(title string) bool { return g.header.Matches(title) != nil }
	return has("Response") && has("Submitted on") || has("Time taken") && (has("Started on") || has("Started"))
}

// column returns the column with an index, and first builds any columns up to it that are missing. The index may be
// beyond the sample's width. It returns nil for a negative index.
func (g *grid) column(index int) *column {
	for next := len(g.columns); next <= index; next++ {
		title := questionNumber.ReplaceAllString(g.header.Title(next), "$1")
		c := &column{index: next, words: strings.ToLower(strings.ReplaceAll(title, "_", " "))}
		for _, part := range g.header.Parts(next) {
			part = questionNumber.ReplaceAllString(part, "$1")
			c.keys = append(c.keys, spelling.Key(bracketAtEnd.ReplaceAllString(part, "$1")))
		}
		c.isMoodleExtra = title == g.header.Title(next) && c.isTitled(moodleTitle) && g.isFromMoodle()
		for _, row := range g.body {
			if cell := source.Name(row, []int{next}); g.saysNoChoice(cell) {
				c.add("")
			} else {
				c.add(cell)
			}
			c.isUncalculated = c.isUncalculated || slices.Contains(row.Uncalculated, next)
		}
		g.columns = append(g.columns, c)
	}
	if index < 0 {
		return nil
	}
	return g.columns[index]
}

// names returns what a plan calls some columns.
func (g *grid) names(columns ...*column) plan.List {
	names := plan.List{}
	for _, c := range columns {
		names = append(names, g.header.Name(c.index))
	}
	return names
}

// named returns the columns that a plan's list names, leaving out any that the grid lacks.
func (g *grid) named(names plan.List) (columns []*column) {
	for _, name := range names {
		if index, err := g.header.Find(name); err == nil {
			columns = append(columns, g.column(index))
		}
	}
	return columns
}

// indexes returns the indexes of the columns that a role names.
func (g *grid) indexes(names plan.List) (indexes []int) {
	for _, c := range g.named(names) {
		indexes = append(indexes, c.index)
	}
	return indexes
}

// eachRow visits each row below the header of the whole sheet, not just the sample, with the name in a role's columns.
// It skips a row with no name, and leaves errors for reading to report.
func (g *grid) eachRow(role plan.List, visit func(name string, row sheet.Row)) {
	columns, headerEnds := g.indexes(role), g.header.LastRow()
	for row, err := range g.Rows {
		name := spelling.PlainID(source.Name(row, columns))
		if err == nil && row.Number > headerEnds && name != "" {
			visit(name, row)
		}
	}
}
