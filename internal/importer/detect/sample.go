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

// A sample ends once it has sampleCells cells and sampleRows rows. The rows ensure that even a very wide sheet shows
// its captions, its header and some data.
const sampleCells, sampleRows = 30_000, 100

// A sample is the first rows of a sheet, and a few later rows that trySample adds.
type sample struct {
	sheet.Sheet
	ref  sheetRef
	rows []sheet.Row
	// isWhole says that rows has every row of the sheet.
	isWhole bool
	// saysNoChoice reports whether a cell has one of the plan's own words for a blank.
	saysNoChoice func(cell string) bool
	// plain and phrases are the caches of likeliestGrid and mentions.
	plain   *grid
	phrases map[string]bool
}

// sampleOf is like trySample, but records the error as a problem and returns nil.
func (d *detector) sampleOf(at sheetRef) *sample {
	s, err := d.trySample(at)
	if err != nil {
		d.log.Refusef("%v", err)
	}
	return s
}

// trySample returns a sheet's sample, and reads it only once. If some column has no more than a title in the first
// rows, it reads on and adds the first rows that fill that column, so that a rarely used column is not taken for blank.
func (d *detector) trySample(at sheetRef) (*sample, error) {
	if s := d.samples[at]; s != nil {
		return s, nil
	}
	found, err := d.files.Sheet(at.file, at.sheet)
	if err != nil {
		return nil, err
	}
	s, cells := &sample{Sheet: found, ref: at, isWhole: true, saysNoChoice: d.plan.SaysNoChoice}, 0
	var filled []int // the number of filled cells in each column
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

// hasCell reports whether isKnown is true of any cell of the sample.
func (s *sample) hasCell(isKnown func(string) bool) bool {
	return slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return slices.ContainsFunc(row.Cells, isKnown) })
}

// likeliestGrid returns the sample with its likeliest header, judged without knowing which table it has.
func (s *sample) likeliestGrid() *grid {
	if s.plain == nil {
		s.plain = newGrid(s, s.likeliestHeader())
	}
	return s.plain
}

func (s *sample) likeliestHeader() []int {
	if len(s.rows) == 0 {
		return nil
	}
	start := slices.IndexFunc(s.rows[:min(len(s.rows), headerSearchRows)], func(row sheet.Row) bool {
		return row.Width() > 1 && hasHeaderWord(row)
	})
	if start < 0 {
		start = s.firstFullRow()
	}
	guesses := filter(headersAt(s.rows[start:]), func(guess headerGuess) bool { return !guess.needsBlankOwner })
	return guesses[0].rows
}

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
