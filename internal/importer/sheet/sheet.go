// Package sheet reads CSV, TSV and xlsx files as people save them, and hands on
// rows of clean text. It knows nothing of what the rows mean.
package sheet

import (
	"bytes"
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

// maxFileBytes holds the largest round allowed, at 80 bytes a row.
const maxFileBytes = 2 << 30

// A Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	// Name is the sheet's name in its workbook, and empty for a text file.
	Name string
	// Place names the sheet in messages.
	Place string
	// Separator is 0 in a workbook.
	Separator rune
	// Remark says what had to be inferred to read the file, if anything.
	Remark string
	// Rows leaves out empty rows, and may be read more than once. An error ends it.
	Rows iter.Seq2[Row, error]
	// Lines is how many a text file has, and 0 in a workbook.
	Lines int
}

// A Row is valid until the next is read.
type Row struct {
	Number int // from 1, as an editor shows it
	// Cells are trimmed, with accents composed and no-break spaces made plain.
	Cells []string
	// Hidden says that a workbook hides the row, or filters it out.
	Hidden bool
	// Uncalculated has the columns whose 0 only stands in for the result of a formula.
	Uncalculated []int
	// values are a workbook's cells before formatting, which can hide decimals.
	values []string
	// dates has the columns that a workbook formats as dates or times.
	dates          []int
	countsFrom1904 bool
}

// Clone returns a row that stays valid.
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

// Text returns a cell as the user sees it. A short row ends in blanks.
func (r Row) Text(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Value returns a cell as it is stored, and whether a workbook stores it as a number.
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

// Open tells a workbook from text by its content. place names the file in messages.
// encoding names the code page of text that is not Unicode, and may be empty.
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
		return nil, fmt.Errorf("%s has %d MiB, and the limit is %d MiB; split the round, "+
			"or drop columns that are not needed", place, info.Size()>>20, maxFileBytes>>20)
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

// Read is [Open] for content that is already at hand.
func Read(place string, content *io.SectionReader, encoding string) (*File, error) {
	start := head(content, 4)
	switch {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return readWorkbook(place, content)
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return nil, fmt.Errorf("%s is an old .xls workbook, or has a password; save it as .xlsx without one", place)
	default:
		return readText(place, content, encoding)
	}
}

// head returns fewer bytes than asked for if reading fails, which the next read reports.
func head(content *io.SectionReader, length int) []byte {
	start := make([]byte, length)
	read, _ := content.ReadAt(start, 0)
	return start[:read]
}

// clean tidies cells in place, and reports whether any has text.
func clean(cells []string) (hasText bool) {
	for index, cell := range cells {
		cells[index] = norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(cell, isPadding), "\u00a0", " "))
		hasText = hasText || cells[index] != ""
	}
	return hasText
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}
