package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A styleSheet is the archive's styles.xml, which gives each cell style its number format.
type styleSheet struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// builtInDates are the ranges of ids of the built-in date and time formats. Those from 27 to 36 and from 50 on are East
// Asian and Thai.
var builtInDates = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}}

// formatLiterals matches the text in a format code whose letters are not date or time codes: quoted and escaped text,
// colours, locales and the word "General". It leaves [h], [m] and [s], which show elapsed time.
var formatLiterals = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|standard`)

// dateStyles reports for each cell style whether it shows a date or a time. The keys are the styles' numbers, as a
// cell's XML writes them.
func (s styleSheet) dateStyles() map[string]bool {
	isDate := map[int]bool{}
	for _, span := range builtInDates {
		for id := span[0]; id <= span[1]; id++ {
			isDate[id] = true
		}
	}
	for _, format := range s.Formats {
		isDate[format.ID] = strings.ContainsAny(formatLiterals.ReplaceAllString(format.Code, ""), "dmyhsDMYHS")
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
	if err != nil { // a few applications store the date itself, in ISO 8601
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
