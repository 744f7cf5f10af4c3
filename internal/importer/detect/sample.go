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

// A sample stops at about this many cells, but has rows enough for a title, a header and some data.
const sampleCells, sampleRows = 30_000, 100

// A sample is the start of a sheet.
type sample struct {
	sheet.Sheet
	place   place
	rows    []sheet.Row
	isWhole bool
	// saysNoChoice knows the plan's own words for a blank.
	saysNoChoice func(cell string) bool
	// These are made when first needed.
	plain   *grid
	phrases map[string]bool
}

// sampleOf returns nil after recording a problem.
func (d *detector) sampleOf(at place) *sample {
	s, err := d.trySample(at)
	if err != nil {
		d.log.Refusef("%v", err)
	}
	return s
}

// trySample also takes, from further on, the first rows to fill a column that has so far had nothing but a title.
func (d *detector) trySample(at place) (*sample, error) {
	if s := d.samples[at]; s != nil {
		return s, nil
	}
	found, err := d.files.Sheet(at.file, at.sheet)
	if err != nil {
		return nil, err
	}
	s, cells := &sample{Sheet: found, place: at, isWhole: true, saysNoChoice: d.plan.SaysNoChoice}, 0
	var filled []int // by column
	isBare := func(count int) bool { return count > 0 && count <= maxHeaderRows }
	for row, err := range found.Rows {
		if err != nil {
			return nil, err
		}
		isWanted := cells < sampleCells || len(s.rows) < sampleRows
		s.isWhole = s.isWhole && isWanted
		if !isWanted && (cells > 2*sampleCells || !slices.ContainsFunc(filled, isBare)) {
			break
		}
		filled = append(filled, make([]int, max(0, row.Width()-len(filled)))...)
		for column := range row.Width() {
			isWanted = isWanted || row.Text(column) != "" && isBare(filled[column])
		}
		if !isWanted {
			continue
		}
		for column := range row.Width() {
			if row.Text(column) != "" {
				filled[column]++
			}
		}
		s.rows, cells = append(s.rows, row.Clone()), cells+len(row.Cells)
	}
	d.samples[at] = s
	return s, nil
}

// names reports whether any cell is one of some names.
func (s *sample) names(isKnown func(string) bool) bool {
	return slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return slices.ContainsFunc(row.Cells, isKnown) })
}

// plainGrid is a sample under the header that it seems to have, whatever table it is.
func (s *sample) plainGrid() *grid {
	if s.plain == nil {
		s.plain = newGrid(s, s.plainHeader())
	}
	return s.plain
}

func (s *sample) plainHeader() []int {
	if len(s.rows) == 0 {
		return nil
	}
	start := slices.IndexFunc(s.rows[:min(len(s.rows), titleRows)], func(row sheet.Row) bool {
		return row.Width() > 1 && hasHeaderWord(row)
	})
	if start < 0 {
		start = s.firstFullRow()
	}
	guesses := filter(headersAt(s.rows[start:]), func(guess headerGuess) bool { return !guess.needsBlankOwner })
	return guesses[0].rows
}

// A grid is a sample under one choice of header.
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

// questionNumber is what a Moodle questionnaire puts before a question's own name.
var questionNumber = regexp.MustCompile(`^Q\d\d+_(\pL|\d(st|nd|rd|th))`)

// isFromMoodle knows the export of a questionnaire, and that of a quiz's responses.
func (g *grid) isFromMoodle() bool {
	has := func(title string) bool { return g.header.Matches(title) != nil }
	return has("Response") && has("Submitted on") || has("Time taken") && (has("Started on") || has("Started"))
}

// column returns one of the columns, which may lie beyond those of the sample.
func (g *grid) column(index int) *column {
	for next := len(g.columns); next <= index; next++ {
		title := questionNumber.ReplaceAllString(g.header.Title(next), "$1")
		c := &column{index: next, words: strings.ToLower(strings.ReplaceAll(title, "_", " "))}
		for _, part := range g.header.Parts(next) {
			part = questionNumber.ReplaceAllString(part, "$1")
			c.keys = append(c.keys, spelling.Key(bracketAtEnd.ReplaceAllString(part, "$1")))
		}
		c.isMoodlesOwn = title == g.header.Title(next) && c.isTitled(moodleTitle) && g.isFromMoodle()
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

// named returns the columns of a plan's list that are there.
func (g *grid) named(names plan.List) (columns []*column) {
	for _, name := range names {
		if index, err := g.header.Find(name); err == nil {
			columns = append(columns, g.column(index))
		}
	}
	return columns
}
