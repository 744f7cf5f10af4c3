// Package sheet reads CSV, TSV and xlsx files as people save them, and yields rows of clean text. It knows nothing of
// what the rows mean.
//
//   - A sheet is a whole text file, or one sheet of a workbook. Rows count from 1, as an editor shows them, and columns
//     from 0.
//   - A place is the text that names a file or a sheet in messages, such as `round.xlsx, sheet "Schools"`.
//   - A cell's text is what the user sees. Its value is what a workbook stores, before any number format is applied.
//   - A survey is a first pass over a file, which collects what must be known before its rows can be read.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxFileBytes is enough for the largest round allowed, at 80 bytes a row.
const maxFileBytes = 2 << 30

// A Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	// Name is the sheet's name in its workbook, and empty for a text file.
	Name string
	// Place names the sheet in messages.
	Place string
	// Separator is the character between the cells of a text file, and 0 in a workbook.
	Separator rune
	// Remark tells the user what had to be guessed to read the file. It is empty if nothing was.
	Remark string
	// Rows yields the rows that are not empty, and stops after an error. It may be ranged over more than once.
	Rows iter.Seq2[Row, error]
	// Lines is the number of lines in a text file, and 0 in a workbook.
	Lines int
}

// A Row is one row of a sheet. Its cells may be overwritten when the next row is read, so use [Row.Clone] to keep it.
type Row struct {
	Number int // from 1, as an editor shows it
	// Cells has the text of each cell, as [Clean] returns it.
	Cells []string
	// Hidden says that a workbook hides the row, or filters it out.
	Hidden bool
	// Uncalculated lists the columns that have a formula which was saved as 0 without being calculated.
	Uncalculated []int
	// values has a workbook's numbers as they are stored, because a format can hide decimals. It has "" for a cell
	// whose text says everything.
	values []string
	// dates has the columns that a workbook formats as dates or times.
	dates          []int
	countsFrom1904 bool
}

// Clone returns a copy that stays valid after the next row is read.
func (r Row) Clone() Row {
	r.Cells, r.values = slices.Clone(r.Cells), slices.Clone(r.values)
	return r
}

// Width is the number of cells up to the last that is not blank.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
}

// Text returns a cell as the user sees it, or "" for a column beyond the end of the row.
func (r Row) Text(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Value returns the number that a workbook stores in a cell, and true, if the cell's format shows it differently.
// Otherwise it returns the cell's text.
func (r Row) Value(column int) (value string, isNumber bool) {
	if column < len(r.values) && r.values[column] != "" {
		return r.values[column], true
	}
	return r.Text(column), false
}

// A File is an open file and its sheets.
type File struct {
	Sheets []Sheet
	// Lines reads a text file without splitting it into cells. It is nil for a workbook.
	Lines iter.Seq2[Row, error]
	close func() error
}

// Close releases the file.
func (f *File) Close() error { return f.close() }

// Open opens a workbook or a text file, and tells which it is by its content. place names the file in messages.
// encoding is the code page to use for text that is not Unicode, and may be empty.
func Open(path, place, encoding string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s does not exist; check the path", place)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file; give a .csv, .tsv or .xlsx file", place)
	case info.Size() > maxFileBytes:
		return nil, fmt.Errorf(
			"%s has %d MiB, and the limit is %d MiB; split the round, or drop columns that are not needed",
			place, info.Size()>>20, maxFileBytes>>20)
	}
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	file, err := Read(place, io.NewSectionReader(handle, 0, info.Size()), encoding)
	if err != nil {
		return nil, errors.Join(err, handle.Close())
	}
	closeContent := file.close
	file.close = func() error { return errors.Join(closeContent(), handle.Close()) }
	return file, nil
}

// Read is like [Open], for content that is already open or in memory.
func Read(place string, content *io.SectionReader, encoding string) (*File, error) {
	const zipSignature, oldOfficeSignature = "PK\x03\x04", "\xd0\xcf\x11\xe0"
	switch string(head(content, len(zipSignature))) {
	case zipSignature:
		return readWorkbook(place, content)
	case oldOfficeSignature:
		return nil, fmt.Errorf("%s is an old .xls workbook, or has a password; save it as .xlsx without one", place)
	default:
		return readText(place, content, encoding)
	}
}

// head returns up to length bytes from the start of the content. It ignores an error, which the next read will report.
func head(content *io.SectionReader, length int) []byte {
	start := make([]byte, length)
	read, _ := content.ReadAt(start, 0)
	return start[:read]
}

// Clean returns text in the form in which the importer stores it. It trims white space and invisible marks from both
// ends, turns no-break spaces into plain ones, and composes accents (NFC). A name that someone types must go through
// Clean to equal the same name from a file.
func Clean(text string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(text, isPadding), "\u00a0", " "))
}

// cleanCells applies [Clean] to each cell in place, and reports whether any cell has text.
func cleanCells(cells []string) (hasText bool) {
	for index, cell := range cells {
		cells[index] = Clean(cell)
		hasText = hasText || cells[index] != ""
	}
	return hasText
}

// isPadding reports whether r is white space, a byte-order mark, a zero-width space or a direction mark.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

// ColumnName returns A for column 0, as a spreadsheet labels it.
func ColumnName(column int) string {
	const letters = 26
	name := string(rune('A' + column%letters))
	if column < letters {
		return name
	}
	return ColumnName(column/letters-1) + name
}
