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

// Workbook writes an xlsx file with sheets for the assignments, cutoffs, waitlists and whatever else the run has.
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

// A sheetWriter goes on in another sheet, such as "waitlists 2", when one is full.
type sheetWriter struct {
	book               *excelize.File
	name               string
	maxRows            int
	header             []cell
	boldStyle, asTyped int

	stream       *excelize.StreamWriter
	sheets, rows int
}

func newSheetWriter(book *excelize.File, name string, maxRows int) (w *sheetWriter, err error) {
	const textFormat = 49 // keeps a name text even after someone edits its cell
	w = &sheetWriter{book: book, name: name, maxRows: maxRows}
	if w.boldStyle, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}}); err == nil {
		w.asTyped, err = book.NewStyle(&excelize.Style{NumFmt: textFormat})
	}
	return w, err
}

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
	return w.writeRow(cells, w.asTyped)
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
	if err := w.stream.SetColWidth(1, len(w.header), 20); err != nil {
		return err
	}
	header := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := w.stream.SetPanes(header); err != nil {
		return err
	}
	return w.writeRow(w.header, w.boldStyle)
}

func (w *sheetWriter) writeRow(cells []cell, textStyle int) error {
	values := make([]any, len(cells)) // as excelize takes them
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

// asFloat leaves as text a number that a spreadsheet, with its 15 digits, could round.
func asFloat(c cell) (number float64, exact bool) {
	number, err := strconv.ParseFloat(c.text, 64)
	return number, c.isNumber && err == nil && len(c.text) <= 15
}
