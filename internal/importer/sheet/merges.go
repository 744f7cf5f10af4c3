package sheet

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A merge is a block of merged cells, which shows one value. Its rows count from 1 and its columns from 0.
type merge struct {
	top, bottom, left, right int
	text, value              string // set when the top row is read
	isDate                   bool
}

func (m merge) sharesAColumn(other merge) bool { return other.left <= m.right && m.left <= other.right }

// appendMerge adds a range such as A2:A4 to merges. It skips a range that is not valid.
func appendMerge(merges []merge, reference string) []merge {
	from, to, _ := strings.Cut(reference, ":")
	left, top, fromErr := excelize.CellNameToCoordinates(from)
	right, bottom, toErr := excelize.CellNameToCoordinates(to)
	if cmp.Or(fromErr, toErr) != nil || right < left {
		return merges
	}
	return append(merges, merge{top: top, bottom: bottom, left: left - 1, right: right - 1})
}

// A mergeFiller copies the value of each merge into the cells that it covers, as the rows are read in order.
type mergeFiller struct {
	ahead []merge // the merges that start below the last row read, sorted by their top row
	open  []merge // the merges that cover the last row read
}

func newMergeFiller(merges []merge) *mergeFiller {
	return &mergeFiller{ahead: slices.SortedFunc(slices.Values(merges), func(a, b merge) int { return a.top - b.top })}
}

func (f *mergeFiller) fill(row *Row) {
	f.open = slices.DeleteFunc(f.open, func(m merge) bool { return m.bottom < row.Number })
	for ; len(f.ahead) > 0 && f.ahead[0].top <= row.Number; f.ahead = f.ahead[1:] {
		m := f.ahead[0]
		m.text, m.isDate = row.Text(m.left), row.IsDate(m.left)
		if m.top != row.Number || m.text == "" || slices.ContainsFunc(f.open, m.sharesAColumn) {
			continue
		}
		if value, isNumber := row.Value(m.left); isNumber {
			m.value = value
		}
		// Text that is merged across columns fills only its first column, because it would otherwise read as several
		// equal headers. The same goes for any merge that starts in column A.
		if _, err := strconv.ParseFloat(cmp.Or(m.value, m.text), 64); err != nil || m.left == 0 {
			m.right = m.left
		}
		f.open = append(f.open, m)
	}
	for _, m := range f.open {
		row.Cells = append(row.Cells, make([]string, max(0, m.right+1-len(row.Cells)))...)
		row.values = append(row.values, make([]string, max(0, m.right+1-len(row.values)))...)
		for column := m.left; column <= m.right; column++ {
			row.Cells[column], row.values[column] = m.text, m.value
			if m.isDate {
				row.dates = append(slices.Clip(row.dates), column)
			}
		}
	}
}
