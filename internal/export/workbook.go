package export

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/xuri/excelize/v2"
)

// textFormat is Excel's built-in number format for text. It keeps a name as text even after someone edits its cell.
const textFormat = 49

// Workbook writes an xlsx file with sheets for the assignments, the cutoffs and the waiting lists. A run with reserves,
// priority groups, shared caps, closures or offers gets sheets for those too.
func Workbook(ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer) error {
	tables, err := tablesOf(ctx, pool, runID, false)
	if err != nil {
		return err
	}
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetName(book.GetSheetName(0), assignments.name); err != nil {
		return err
	}
	for _, table := range tables {
		sheets, err := newSheetWriter(book, table.name, excelize.TotalRows)
		if err != nil {
			return err
		}
		if err := table.read(ctx, pool, runID, sheets.add); err != nil {
			return err
		}
		if err := sheets.stream.Flush(); err != nil {
			return err
		}
	}
	return book.Write(out)
}

// A sheetWriter writes one table. When a sheet is full, it continues in a new one, such as "waitlists 2".
type sheetWriter struct {
	book                 *excelize.File
	name                 string
	maxRows              int
	header               []cell
	boldStyle, textStyle int

	stream       *excelize.StreamWriter
	sheets, rows int
}

func newSheetWriter(book *excelize.File, name string, maxRows int) (w *sheetWriter, err error) {
	w = &sheetWriter{book: book, name: name, maxRows: maxRows}
	if w.boldStyle, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}}); err == nil {
		w.textStyle, err = book.NewStyle(&excelize.Style{NumFmt: textFormat})
	}
	return w, err
}

// add writes a row. The first row is the header, which is repeated on each further sheet.
func (w *sheetWriter) add(cells []cell) error {
	if w.header == nil {
		w.header = slices.Clone(cells)
		return w.startSheet()
	}
	if w.rows == w.maxRows {
		if err := w.stream.Flush(); err != nil {
			return err
		}
		if err := w.startSheet(); err != nil {
			return err
		}
	}
	return w.writeRow(cells, w.textStyle)
}

func (w *sheetWriter) startSheet() (err error) {
	name := w.name
	if w.sheets, w.rows = w.sheets+1, 0; w.sheets > 1 {
		name = fmt.Sprint(name, " ", w.sheets)
	}
	if _, err := w.book.NewSheet(name); err != nil {
		return err
	}
	if w.stream, err = w.book.NewStreamWriter(name); err != nil {
		return err
	}
	const columnWidth = 20
	if err := w.stream.SetColWidth(1, len(w.header), columnWidth); err != nil {
		return err
	}
	header := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := w.stream.SetPanes(header); err != nil {
		return err
	}
	return w.writeRow(w.header, w.boldStyle)
}

func (w *sheetWriter) writeRow(cells []cell, textStyle int) error {
	values := make([]any, len(cells))
	for index, cell := range cells {
		if number, exact := asFloat(cell); exact {
			values[index] = number
		} else if cell.text != "" {
			values[index] = excelize.Cell{StyleID: textStyle, Value: cell.text}
		}
	}
	w.rows++
	return w.stream.SetRow("A"+strconv.Itoa(w.rows), values)
}

// asFloat returns a cell as a number. exact is false for text, and for a number so long that a spreadsheet could round
// it.
func asFloat(c cell) (number float64, exact bool) {
	const spreadsheetDigits = 15
	number, err := strconv.ParseFloat(c.text, 64)
	return number, c.isNumber && err == nil && len(c.text) <= spreadsheetDigits
}
