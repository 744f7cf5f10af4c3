package source

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// A Header is the rows that name a sheet's columns. A sheet without a header has a Header with no rows.
type Header struct {
	Rows []int
	// parts has, for each column, its text in each row of the header, without blanks and repeats.
	parts [][]string
}

// IsFiller reports whether a cell is boilerplate that a survey tool adds in a second or third header row, such as
// Qualtrics's ImportId.
func IsFiller(cell string) bool {
	return strings.HasPrefix(cell, `{"ImportId"`) || strings.HasPrefix(cell, `{'ImportId'`) ||
		cell == "Response" || cell == "Open-Ended Response"
}

// NewHeader joins rows into a header. In every row but the last, a cell also applies to the blank cells to its right
// that have text below them, as a question does that spans several columns.
func NewHeader(rows []sheet.Row) Header {
	h, width := Header{Rows: []int{}}, 0
	for _, row := range rows {
		h.Rows, width = append(h.Rows, row.Number), max(width, row.Width())
	}
	h.parts = make([][]string, width)
	for index, row := range rows {
		spanning := ""
		for column := range width {
			text := row.Text(column)
			if text == "" && index+1 < len(rows) && rows[index+1].Text(column) != "" {
				text = spanning
			}
			spanning = text
			if text != "" && (index == 0 || !IsFiller(text)) && !slices.Contains(h.parts[column], text) {
				h.parts[column] = append(h.parts[column], text)
			}
		}
	}
	return h
}

// Width is the number of columns up to the last that has a title.
func (h Header) Width() int { return len(h.parts) }

// LastRow returns the number of the header's last row, or 0 if there is no header.
func (h Header) LastRow() int { return slices.Max(append([]int{0}, h.Rows...)) }

// Parts returns the pieces of a column's title, from the top row of the header down.
func (h Header) Parts(column int) []string {
	if column >= len(h.parts) {
		return nil
	}
	return h.parts[column]
}

// Title returns a column's whole title, on one line.
func (h Header) Title(column int) string {
	return strings.Join(strings.Fields(strings.Join(h.Parts(column), " / ")), " ")
}

// Label returns the text that names a column in a message, such as "B (Capacity)".
func (h Header) Label(column int) string {
	if h.Title(column) == "" {
		return sheet.ColumnName(column)
	}
	return fmt.Sprintf("%s (%.40s)", sheet.ColumnName(column), h.Title(column))
}

// Name returns what a plan calls a column: its title if that is unique, and otherwise its letter, as in "column C".
func (h Header) Name(column int) string {
	if title := h.Title(column); title != "" && slices.Equal(h.Matches(title), []int{column}) {
		return title
	}
	return "column " + sheet.ColumnName(column)
}

var byLetter = regexp.MustCompile(`^column ([A-Z]{1,3})$`)

// Matches returns the columns that a name in a plan could mean. It tries the exact title, then the title's
// [spelling.Key], then the key of one row of the title, and last the form "column C".
func (h Header) Matches(name string) (columns []int) {
	key := spelling.Key(name)
	isLike := func(text string) bool { return key != "" && spelling.Key(text) == key }
	for _, fits := range []func(column int) bool{
		func(column int) bool { return h.Title(column) == name && name != "" },
		func(column int) bool { return isLike(h.Title(column)) },
		func(column int) bool { return slices.ContainsFunc(h.parts[column], isLike) },
	} {
		for column := range h.parts {
			if fits(column) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			return columns
		}
	}
	if match := byLetter.FindStringSubmatch(name); match != nil {
		number := 0
		for _, letter := range match[1] {
			number = number*26 + int(letter-'A') + 1
		}
		return []int{number - 1}
	}
	return nil
}

// Find returns the column that a name in a plan means. It is an error if there is none, or more than one.
func (h Header) Find(name string) (int, error) {
	columns := h.Matches(name)
	if len(columns) > 1 {
		return 0, fmt.Errorf(`columns %s and %s are both headed %.60q; in the plan, name one as "column %[1]s"`,
			sheet.ColumnName(columns[0]), sheet.ColumnName(columns[1]), name)
	}
	if len(columns) == 0 {
		return 0, fmt.Errorf("the plan names the column %.60q, which is not there; %s", name, Suggest(name, h.Titles()))
	}
	return columns[0], nil
}

// Titles returns the columns' titles, without the blank ones.
func (h Header) Titles() (titles []string) {
	for column, parts := range h.parts {
		if parts != nil {
			titles = append(titles, h.Title(column))
		}
	}
	return titles
}

// Suggest returns the end of a message about an unknown column name. It offers the title that the name may be a
// misspelling of, or else lists the titles.
func Suggest(name string, titles []string) string {
	if near := spelling.Nearest(name, titles); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	if len(titles) == 0 {
		return `without a header, name it as in "column B"`
	}
	return "use one of " + findings.Quote(titles)
}

// Name returns the name that a row has in the given columns, joined with spaces, as for a first and a last name.
func Name(row sheet.Row, columns []int) (name string) {
	for _, column := range columns {
		text := row.Text(column)
		// A number format can add thousands separators or ".00" to an id, so the stored number is used.
		stored, isNumber := row.Value(column)
		if isNumber && strings.ReplaceAll(strings.TrimSuffix(text, ".00"), ",", "") == stored {
			text = stored
		}
		if name != "" && text != "" {
			name += " "
		}
		name += text
	}
	return name
}
