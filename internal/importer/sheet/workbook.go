package sheet

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

func readWorkbook(place string, content *io.SectionReader) (*File, error) {
	archive, err := openArchive(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	surveys, err := surveyWorkbook(archive)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	book, err := excelize.OpenReader(content,
		excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes / 8})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, damaged(err))
	}
	file := &File{close: book.Close}
	for _, name := range book.GetSheetList() {
		sheet := Sheet{Name: name, Place: fmt.Sprintf("%s, sheet %q", place, name)}
		sheet.Rows = func(yield func(Row, error) bool) {
			if err := readRows(book, name, cmp.Or(surveys[name], &survey{}), yield); err != nil {
				yield(Row{}, fmt.Errorf("%s: %w", sheet.Place, damaged(err)))
			}
		}
		file.Sheets = append(file.Sheets, sheet)
	}
	return file, nil
}

// readRows yields a sheet's rows. It reads the sheet with and without its number formats, side by side: a name needs
// its format, which may add leading zeros, and a number must not be rounded by it.
func readRows(book *excelize.File, name string, found *survey, yield func(Row, error) bool) error {
	merged := newMergeFiller(found.merges)
	shown, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer shown.Close()
	stored, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer stored.Close()
	for number := 1; shown.Next() && stored.Next(); number++ {
		hidden := shown.GetRowOpts().Hidden // must come before Columns, which advances into the next row
		cells, shownErr := shown.Columns()
		values, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		if err := cmp.Or(shownErr, storedErr); err != nil {
			return err
		}
		// A format can hide a value altogether.
		cells = append(cells, make([]string, max(0, len(values)-len(cells)))...)
		for column, value := range values {
			if slices.Contains(found.dates[number], column) {
				cells[column] = cmp.Or(cells[column], value)
			} else {
				cells[column], values[column] = textAndNumber(cells[column], value)
			}
		}
		if !cleanCells(cells) {
			continue
		}
		row := Row{
			Number: number, Cells: cells, Hidden: hidden, Uncalculated: found.uncalculated(number),
			values: values, dates: found.dates[number], countsFrom1904: found.countsFrom1904,
		}
		if merged.fill(&row); !yield(row, nil) {
			return nil
		}
	}
	return shown.Error()
}

// textAndNumber takes a cell as its format shows it and as it is stored, and returns its text and its stored number.
// number is "" if the cell is not a number, or is shown exactly as it is stored.
func textAndNumber(shown, stored string) (text, number string) {
	value, err := strconv.ParseFloat(stored, 64)
	if shown == stored || err != nil {
		return cmp.Or(shown, stored), ""
	}
	// Excel keeps 15 significant digits. Further digits are noise from binary fractions, except in a long id.
	number = stored
	if _, err := strconv.ParseUint(stored, 10, 64); err != nil {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64)
		number = strconv.FormatFloat(value, 'f', -1, 64)
	}
	// A format that hides or merely rounds the number is dropped. One that adds leading zeros or other text is kept.
	_, err = strconv.ParseFloat(shown, 64)
	hasLeadingZeros := len(shown) > 1 && shown[0] == '0' && shown[1] != '.'
	if shown == "" || err == nil && !hasLeadingZeros {
		return number, number
	}
	return shown, number
}
