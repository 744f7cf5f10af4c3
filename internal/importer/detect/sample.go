package detect

import (
	"slices"
	"strings"

	"example.com/matchday/internal/importer/sheet"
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

// mentions reports whether a name occurs in the sample: as a whole cell, an item of a list, or the option in a form's
// title.
func (s *sample) mentions(name string) bool {
	if s.phrases == nil {
		s.phrases = map[string]bool{}
		for _, row := range s.rows {
			for _, cell := range row.Cells {
				s.phrases[spelling.Fold(spelling.PlainID(cell))] = true
				for _, part := range strings.FieldsFunc(cell, endsAPhrase) {
					s.phrases[spelling.Fold(spelling.OptionName(part))], s.phrases[spelling.Fold(part)] = true, true
				}
			}
		}
	}
	return name != "" && s.phrases[spelling.Fold(spelling.PlainID(name))]
}

func endsAPhrase(r rune) bool { return strings.ContainsRune(",;|>[]\n'", r) }
