package export

import (
	"errors"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Blank is a workbook for an office to fill in and upload.
type Blank struct {
	// Each of Sheets has the sheet's name, followed by its headers.
	Sheets [][]string
	// Advice has the lines of a last sheet of instructions, which the importer does not read.
	Advice []string
}

const (
	adviceOnPrograms = "programs: a row for each school, class or project, with its number of seats."
	adviceOnChoices  = "applicant_preferences: a row for each applicant, under an id of their own. " +
		"Write each choice as it is in programs, and add columns for more."
)

// Blanks has a blank workbook for each way in which programs can rank: by their own lists, or by priority groups.
var Blanks = map[string]Blank{
	"ranks": {
		Sheets: [][]string{
			{"programs", "Program", "Capacity"},
			{"applicant_preferences", "Applicant", "Name", "Choice 1", "Choice 2", "Choice 3"},
			{"program_preferences", "Program", "Applicant", "Rank"},
		},
		Advice: []string{
			adviceOnPrograms, adviceOnChoices,
			"program_preferences: a row for each applicant whom a program would take. " +
				"Rank 1 comes first, and equal ranks are a tie. If programs rank nobody, delete this sheet.",
		},
	},
	"policy": {
		Sheets: [][]string{
			{"programs", "Program", "Capacity"},
			{
				"applicant_preferences", "Applicant", "Name", "Choice 1", "Choice 2", "Choice 3", "Sibling at",
				"Distance 1 (metres)", "Distance 2 (metres)", "Distance 3 (metres)",
			},
			{"priority_groups", "Name", "Categories", "Order by"},
		},
		Advice: []string{
			adviceOnPrograms, adviceOnChoices,
			`Under "Sibling at", name the program where a brother or sister is. "Distance 1" is to the first choice. ` +
				"Add or rename such columns to suit your policy; one such as \"In care\" takes yes or no.",
			"priority_groups: a row for each group of your policy, highest priority first. Families read its name. " +
				"Categories are what an applicant must have to be in it, and \"Order by\" decides within it.",
			`For example: the name "Brothers and sisters", the category "sibling" and the order "distance". ` +
				`Below it: the name "All other children", no category, and the order "distance".`,
		},
	},
}

// Write writes the workbook. Columns of names are formatted as text, so that a spreadsheet keeps leading zeros and does
// not turn a name into a date.
func (b Blank) Write(out io.Writer) error {
	const width, adviceWidth = 22, 110
	book := excelize.NewFile()
	defer book.Close()
	asText, textErr := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	bold, boldErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	wrapped, wrapErr := book.NewStyle(&excelize.Style{Alignment: &excelize.Alignment{WrapText: true}})
	failures := []error{textErr, boldErr, wrapErr, book.SetSheetName(book.GetSheetName(0), b.Sheets[0][0])}
	for _, sheet := range b.Sheets {
		name, headers := sheet[0], sheet[1:]
		_, err := book.NewSheet(name)
		failures = append(failures, err, book.SetColWidth(name, "A", "Z", width))
		for index, header := range headers {
			isNumber := header == "Capacity" || header == "Rank" || strings.HasPrefix(header, "Distance")
			if !isNumber {
				failures = append(failures, book.SetColStyle(name, string(rune('A'+index)), asText))
			}
		}
		failures = append(failures, book.SetSheetRow(name, "A1", &headers), book.SetRowStyle(name, 1, 1, bold))
	}
	const advice = "How to fill this in"
	_, err := book.NewSheet(advice)
	failures = append(failures, err, book.SetColWidth(advice, "A", "A", adviceWidth),
		book.SetColStyle(advice, "A", wrapped), book.SetSheetCol(advice, "A1", &b.Advice))
	if err := errors.Join(failures...); err != nil {
		return err
	}
	return book.Write(out)
}
