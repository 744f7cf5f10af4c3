package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// A survey has the facts about a workbook's sheet that excelize does not give, or gives only by loading the whole sheet
// into memory.
type survey struct {
	merges []merge
	// dates lists, by row, the columns that are formatted as a date or a time.
	dates map[int][]int
	// zeros lists, by row, the columns that have a formula whose saved result is 0. An application that cannot
	// calculate saves every formula that way, and marks the workbook to be calculated on opening. isCalculated has the
	// columns in which some formula has another result, so that their zeros are real.
	zeros          map[int][]int
	isCalculated   map[int]bool
	countsFrom1904 bool
}

// uncalculated returns the columns of a row whose formulas were saved as 0 without being calculated.
func (s *survey) uncalculated(row int) []int {
	return slices.DeleteFunc(slices.Clone(s.zeros[row]), func(column int) bool { return s.isCalculated[column] })
}

type surveyedCell struct {
	row, column                   int
	isText, isDate                bool
	hasFormula, hasResult, isZero bool
}

// surveySheet surveys one sheet's XML. It refuses XML that is cut short and formulas that have no saved result, because
// excelize would read both as blank cells.
func surveySheet(member *zip.File, name string, isDateStyle map[string]bool) (*survey, error) {
	content, err := member.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer content.Close()
	var (
		found  = &survey{dates: map[int][]int{}, zeros: map[int][]int{}, isCalculated: map[int]bool{}}
		cell   surveyedCell
		inside string
	)
	for decoder := xml.NewDecoder(content); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return nil, damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if inside = token.Name.Local; inside == "mergeCell" {
				found.merges = appendMerge(found.merges, attribute(token, "ref"))
			}
			cell.enter(token, isDateStyle)
		case xml.CharData:
			if inside == "v" || inside == "t" {
				cell.hasResult, cell.isZero = true, string(token) == "0"
			}
		case xml.EndElement:
			if inside = ""; token.Name.Local != "c" {
				continue
			}
			if cell.hasFormula && !cell.hasResult {
				return nil, fmt.Errorf("the formula in cell %s%d of the sheet %q has never been calculated; "+
					"open the workbook in a spreadsheet and save it", ColumnName(cell.column), cell.row, name)
			}
			found.add(cell)
		}
	}
}

// enter updates the cell for an opening tag. A row or a cell that has no reference of its own follows the previous one.
func (c *surveyedCell) enter(tag xml.StartElement, isDateStyle map[string]bool) {
	switch tag.Name.Local {
	case "row":
		c.row, c.column = c.row+1, -1
		if row, err := strconv.Atoi(attribute(tag, "r")); err == nil {
			c.row = row
		}
	case "c":
		kind := attribute(tag, "t")
		*c = surveyedCell{
			row: c.row, column: c.column + 1, isText: kind == "str",
			isDate: kind == "d" || (kind == "" || kind == "n") && isDateStyle[attribute(tag, "s")],
		}
		if column, _, err := excelize.CellNameToCoordinates(attribute(tag, "r")); err == nil {
			c.column = column - 1
		}
	case "f":
		c.hasFormula = true
	case "v":
		c.hasResult = c.hasResult || c.isText
	}
}

func (s *survey) add(cell surveyedCell) {
	if cell.isDate && cell.hasResult {
		s.dates[cell.row] = append(s.dates[cell.row], cell.column)
	}
	if cell.hasFormula && cell.isZero {
		s.zeros[cell.row] = append(s.zeros[cell.row], cell.column)
	} else if cell.hasFormula {
		s.isCalculated[cell.column] = true
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}
