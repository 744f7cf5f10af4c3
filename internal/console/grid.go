package console

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/importer/sheet"
)

// A grid is a table of fields in a form. A row whose first cell is blank is ignored, which is how a row is deleted.
type grid struct {
	Name, Title string
	Columns     []gridColumn
}

type gridColumn struct {
	Label string
	kind  cellKind
	// Suggestions is the id of the datalist that completes the column's cells. A column with Options has menus.
	Suggestions string
	Options     []option
	isRequired  bool
	IsHidden    bool
}

type option struct{ Value, Label string }

var noOrYes = []option{{"false", "No"}, {"true", "Yes"}}

type cellKind int

const (
	anyText cellKind = iota
	wholeNumber
	anyNumber
	numberOrLast
)

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// check fails the form if text is neither blank nor of the given kind, and returns text. what names the field.
func (f *postedForm) check(what, text string, kind cellKind) string {
	_, err := strconv.ParseInt(text, 10, 32)
	switch {
	case text == "" || kind == anyText || kind == numberOrLast && text == query.Last:
	case kind == wholeNumber && err != nil:
		f.refusef("%s is %.40q; give a whole number", what, text)
	case !plainNumber.MatchString(text):
		f.refusef("%s is %.40q; write a number like 850 or 71.5, with no unit and no comma", what, text)
	}
	return text
}

func (g grid) field(column int) string { return fmt.Sprint(g.Name, column) }

// typedRows returns all the rows that were posted, including blank ones.
func (g grid) typedRows(values url.Values) (rows query.Grid) {
	for index := range values[g.field(0)] {
		row := make([]string, len(g.Columns))
		for column := range row {
			if cells := values[g.field(column)]; index < len(cells) {
				row[column] = sheet.Clean(cells[index])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// rowsOf returns the posted rows of a grid, without blank ones. It fails the form if a cell is invalid, or if two rows
// are equal in all the key columns.
func (f *postedForm) rowsOf(g grid, key ...int) (rows query.Grid) {
	for index, row := range g.typedRows(f.r.PostForm) {
		if row[0] == "" {
			continue
		}
		for column, c := range g.Columns {
			what := fmt.Sprintf("%s, row %d: %q", g.Title, index+1, c.Label)
			if f.check(what, row[column], c.kind) == "" && c.isRequired {
				f.refusef("%s is blank; fill it in, or clear %q to remove the row", what, g.Columns[0].Label)
			}
		}
		if slices.ContainsFunc(rows, func(earlier []string) bool {
			return !slices.ContainsFunc(key, func(column int) bool { return earlier[column] != row[column] })
		}) {
			f.refusef("%s, row %d: %.60q is in an earlier row too; keep one", g.Title, index+1, row[0])
		}
		rows = append(rows, row)
	}
	return rows
}

// A shownGrid is a grid with its rows, as a template shows it.
type shownGrid struct {
	grid
	Rows [][]gridCell
}

type gridCell struct {
	gridColumn
	Field, Value string
	Row          int
}

// Grid returns the rows that were typed if the form was refused, and otherwise the stored rows and spare blank ones.
func (sf shownForm) Grid(g grid, stored query.Grid, spare int) shownGrid {
	rows := slices.Concat(stored, slices.Repeat(query.Grid{make([]string, len(g.Columns))}, spare))
	if sf.typed != nil {
		rows = g.typedRows(sf.typed)
	}
	shown := shownGrid{grid: g}
	for index, row := range rows {
		var cells []gridCell
		for column, c := range g.Columns {
			cells = append(cells, gridCell{c, g.field(column), row[column], index + 1})
		}
		shown.Rows = append(shown.Rows, cells)
	}
	return shown
}
