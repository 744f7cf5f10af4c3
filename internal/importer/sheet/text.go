package sheet

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// maxRowBytes limits the length of a row, so that a quote that is never closed cannot pull the whole file into memory.
const maxRowBytes = 32 << 20

// separatorBytes is how much of a file's start is examined to choose its separator.
const separatorBytes = 256 << 10

var errLongRow = fmt.Errorf(
	"the row is longer than the limit of %d MiB; look for a quote that is not closed", maxRowBytes>>20)

// separatorLine matches a first line such as "sep=;", which tells Excel the separator.
var separatorLine = regexp.MustCompile(`^"?sep=([,;\t|])"?\n`)

type textFile struct {
	place     string
	open      func() *lineFeedReader
	separator rune
}

func readText(place string, content *io.SectionReader, named string) (*File, error) {
	encoding, remark, err := detectEncoding(place, content, named)
	if err != nil {
		return nil, err
	}
	text := textFile{place: place, open: func() *lineFeedReader {
		return &lineFeedReader{source: encoding.NewDecoder().Reader(io.NewSectionReader(content, 0, content.Size()))}
	}}
	start, err := io.ReadAll(io.LimitReader(text.open(), separatorBytes))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	text.separator = detectSeparator(start)
	lines, hasQuotes, err := countLines(text.open())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	only := Sheet{Place: place, Separator: text.separator, Remark: remark, Rows: text.rows, Lines: lines}
	if text.separator == '\t' && hasQuotes && text.hasBareQuotes() {
		only.Rows = text.rowsWithBareQuotes
	}
	return &File{Sheets: []Sheet{only}, Lines: text.lines, close: func() error { return nil }}, nil
}

func countLines(source *lineFeedReader) (lines int, hasQuotes bool, err error) {
	for buffer := make([]byte, 1<<16); ; source.rowBytes = 0 {
		read, err := source.Read(buffer)
		lines += bytes.Count(buffer[:read], []byte("\n"))
		hasQuotes = hasQuotes || bytes.IndexByte(buffer[:read], '"') >= 0
		if errors.Is(err, io.EOF) {
			return lines + 1, hasQuotes, nil
		} else if err != nil {
			return 0, false, err
		}
	}
}

// detectSeparator picks the separator that splits the most rows, and among equals the one that gives the most cells. A
// comma inside names or numbers loses, because it does not split the header.
func detectSeparator(start []byte) rune {
	if match := separatorLine.FindSubmatch(start); match != nil {
		return rune(match[1][0])
	}
	best, mostRows, mostCells := ',', 0, 0
	for _, separator := range "\t;,|" {
		reader := newCSVReader(bytes.NewReader(start), separator)
		rows, cells := 0, 0
		for record, err := reader.Read(); !errors.Is(err, io.EOF); record, err = reader.Read() {
			if len(record) > 1 {
				rows, cells = rows+1, cells+len(record)
			}
		}
		if rows > mostRows || rows == mostRows && cells > mostCells {
			best, mostRows, mostCells = separator, rows, cells
		}
	}
	return best
}

func newCSVReader(source io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(source)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t' // it would swallow empty cells
	return reader
}

// rows yields the file's rows by the rules of CSV.
func (t textFile) rows(yield func(Row, error) bool) {
	source := t.open()
	reader := newCSVReader(source, t.separator)
	for line := 0; ; source.rowBytes = 0 {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		if failure, ok := errors.AsType[*csv.ParseError](err); ok && source.rowBytes <= maxRowBytes {
			yield(Row{}, fmt.Errorf("%s, row %d, column %s: a quote is out of place or never closed; "+
				`put the whole cell in quotes, and write a quote inside it as ""`,
				t.place, failure.StartLine, ColumnName(len(cells))))
			return
		}
		if err != nil {
			yield(Row{}, fmt.Errorf("%s, after row %d: %w", t.place, line, err))
			return
		}
		line, _ = reader.FieldPos(0)
		if cleanCells(cells) && !yield(Row{Number: line, Cells: cells}, nil) {
			return
		}
	}
}

// hasBareQuotes reports whether the file's quotes should be read as ordinary characters. That is so if some quote
// breaks the rules of CSV and no quoted cell spans lines. Many applications that write tabs never quote a cell.
func (t textFile) hasBareQuotes() (found bool) {
	source := t.open()
	for reader := newCSVReader(source, t.separator); ; source.rowBytes = 0 {
		cells, err := reader.Read()
		if _, isMisquoted := errors.AsType[*csv.ParseError](err); isMisquoted {
			found = true
		} else if err != nil {
			return found
		} else if slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			return false
		}
	}
}

var quotedCell = regexp.MustCompile(`^"((?:[^"]|"")*)"$`)

// rowsWithBareQuotes yields a row for each line, split at tabs. It unquotes only the cells that are quoted correctly.
func (t textFile) rowsWithBareQuotes(yield func(Row, error) bool) {
	t.splitLines(func(line string) []string {
		cells := strings.Split(line, "\t")
		for index, cell := range cells {
			if match := quotedCell.FindStringSubmatch(cell); match != nil {
				cells[index] = strings.ReplaceAll(match[1], `""`, `"`)
			}
		}
		return cells
	}, yield)
}

// lines yields each line as a row of one cell.
func (t textFile) lines(yield func(Row, error) bool) {
	t.splitLines(func(line string) []string { return []string{line} }, yield)
}

func (t textFile) splitLines(split func(line string) []string, yield func(Row, error) bool) {
	source := t.open()
	scanner := bufio.NewScanner(source)
	scanner.Buffer(nil, 2*maxRowBytes)
	line := 1
	for ; scanner.Scan(); line, source.rowBytes = line+1, 0 {
		if cells := split(scanner.Text()); cleanCells(cells) && !yield(Row{Number: line, Cells: cells}, nil) {
			return
		}
	}
	if err := scanner.Err(); err != nil {
		yield(Row{}, fmt.Errorf("%s, row %d: %w", t.place, line, err))
	}
}

// A lineFeedReader turns CR LF and a lone CR into LF. It fails with errLongRow if a row passes maxRowBytes.
type lineFeedReader struct {
	source   io.Reader
	afterCR  bool
	rowBytes int // the bytes read for the current row; the caller resets it after each row
}

func (l *lineFeedReader) Read(buffer []byte) (int, error) {
	if l.rowBytes > maxRowBytes {
		return 0, errLongRow
	}
	read, err := l.source.Read(buffer)
	if !l.afterCR && bytes.IndexByte(buffer[:read], '\r') < 0 {
		l.rowBytes += read
		return read, err
	}
	kept := 0
	for _, value := range buffer[:read] {
		if value != '\n' || !l.afterCR {
			if buffer[kept] = value; value == '\r' {
				buffer[kept] = '\n'
			}
			kept++
		}
		l.afterCR = value == '\r'
	}
	l.rowBytes += kept
	return kept, err
}
