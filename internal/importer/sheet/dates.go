package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A styleSheet is the part of a workbook that gives each cell style its number format.
type styleSheet struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// The built-in formats of dates and times. Those from 27 to 36 and from 50 on are East Asian and Thai.
var builtInDates = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}}

// literals are the parts of a format that show no part of the number. [h] and the like count elapsed time.
var literals = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|standard`)

// dateStyles returns the styles that show a date or a time, by their number as a cell writes it.
func (s styleSheet) dateStyles() map[string]bool {
	isDate := map[int]bool{}
	for _, span := range builtInDates {
		for id := span[0]; id <= span[1]; id++ {
			isDate[id] = true
		}
	}
	for _, format := range s.Formats {
		isDate[format.ID] = strings.ContainsAny(literals.ReplaceAllString(format.Code, ""), "dmyhsDMYHS")
	}
	styles := map[string]bool{}
	for index, style := range s.Styles {
		styles[strconv.Itoa(index)] = isDate[style.Format]
	}
	return styles
}

// IsDate reports whether a workbook's format shows a cell as a date or a time.
func (r Row) IsDate(column int) bool { return slices.Contains(r.dates, column) }

// Plain is [Row.Text], but with a date as year-month-day and a time on the 24-hour clock.
func (r Row) Plain(column int) string {
	if !r.IsDate(column) {
		return r.Text(column)
	}
	stored, _ := r.Value(column)
	days, err := strconv.ParseFloat(stored, 64)
	if err != nil { // a few programs store the date itself, in ISO 8601
		return strings.TrimSuffix(strings.Replace(strings.TrimSuffix(stored, "Z"), "T", " ", 1), " 00:00:00")
	}
	moment, err := excelize.ExcelDateToTime(days, r.countsFrom1904)
	switch {
	case err != nil:
		return r.Text(column)
	case days < 1:
		return moment.Round(time.Second).Format(time.TimeOnly)
	}
	return strings.TrimSuffix(moment.Round(time.Second).Format(time.DateTime), " 00:00:00")
}
