package layout

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// titleRows is how many rows may stand above a header.
const titleRows = 30

// A scan is one pass over one sheet.
type scan struct {
	*reader
	sheet.Sheet
	header  *header
	row     sheet.Row
	numbers numberStyle
}

// A reading is a way to read the rows below a header.
type reading struct {
	layout  string
	readRow func()
}

// run finds the first row that recognise accepts as a header, and reads the rest. It reports whether there was one.
func (s *scan) run(expected string, recognise func() *reading) bool {
	var (
		found *reading
		first string
		rows  int
	)
	for row, err := range s.Rows {
		if err != nil {
			s.problems.addf("%v", err)
			return false
		}
		if s.row, rows = row, rows+1; !s.goOn(s.Place, rows) || found == nil && rows > titleRows {
			break
		}
		if found != nil {
			if s.fitsHeader() {
				found.readRow()
			}
			continue
		}
		first = cmp.Or(first, strings.Join(row.Cells, ", "))
		s.header = newHeader(row, s.Columns)
		if found = recognise(); found != nil && len(s.header.doubts) > 0 {
			for _, doubt := range s.header.doubts {
				s.problems.addf("%s, row %d: %s", s.Place, row.Number, doubt)
			}
			return false
		}
	}
	switch {
	case s.problems.Stopped:
	case rows == 0:
		s.problems.addf("%s is empty; it needs a header with %s", s.Place, expected)
	case found == nil:
		s.problems.addf("%s: found no header with %s; the first row is %.120q. Rename the columns, or name them with --column ROLE=HEADER", s.Place, expected, first)
	default:
		s.notef("%s: %s, header in row %d; %s", s.Place, found.layout, s.header.Number, s.header.summary())
		s.settleNumbers()
	}
	if s.Remark != "" {
		s.notef("%s %s", s.Place, s.Remark)
	}
	return found != nil
}

// fitsHeader catches a separator inside a name or a number, which shifts every cell after it.
func (s *scan) fitsHeader() bool {
	for column := len(s.header.Cells); column < len(s.row.Cells) && s.Separator != 0; column++ {
		if s.row.Cells[column] != "" {
			s.refusef(column, "%.40q lies beyond the last header; give its column a header or, if a %q inside a name or a decimal has split a cell, put that cell in quotes",
				s.row.Cells[column], s.Separator)
			return false
		}
	}
	return true
}

// A cellPlace is where a problem lies.
type cellPlace struct{ row, column int }

func (s *scan) refusef(column int, format string, args ...any) {
	s.refuseAtf(cellPlace{s.row.Number, column}, format, args...)
}

func (s *scan) refuseAtf(at cellPlace, format string, args ...any) {
	column := fmt.Sprintf("item %d", at.column+1)
	if s.header != nil {
		column = "column " + s.header.label(at.column)
	}
	s.problems.addf("%s, row %d, %s: %s", s.Place, at.row, column, fmt.Sprintf(format, args...))
}
