package layout

import (
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"
)

// A mark is a way to set off decimals. The other one then groups thousands.
type mark int

const (
	point mark = iota
	comma
)

var (
	markNames = [...]string{point: "point", comma: "comma"}
	spelledAs = [...]*regexp.Regexp{
		point: regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([, ']\d{3})+|\d*)(\.\d*)?([eE][-+]?\d{1,3})?$`),
		comma: regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([. ']\d{3})+|\d*)(,\d*)?([eE][-+]?\d{1,3})?$`),
	}
	toPlain = [...]*strings.Replacer{
		point: strings.NewReplacer(",", "", " ", "", "'", ""),
		comma: strings.NewReplacer(".", "", " ", "", "'", "", ",", "."),
	}
)

// numberStyle is what a sheet has shown of how it writes numbers. 1,234 could be
// either; it is read as a decimal, and that is checked once the sheet has been seen whole.
type numberStyle struct {
	proved   [2]bool
	doubtful [2]struct {
		cellPlace
		text string
	}
	sawWhole, sawPointedID bool
	noisy                  int
}

func parseAs(text string, m mark) (decimal.Decimal, bool) {
	if len(text) > 100 || !spelledAs[m].MatchString(text) {
		return decimal.Zero, false
	}
	value, err := decimal.NewFromString(toPlain[m].Replace(text))
	return value, err == nil
}

func (s *scan) parseNumber(column int) (decimal.Decimal, bool) {
	text, isNumber := s.row.Value(column)
	text = strings.ReplaceAll(norm.NFKC.String(text), "\u2212", "-")
	switch {
	case isNumber, s.Decimal == "point":
		return parseAs(text, point)
	// A workbook's unformatted numbers look like text with a point, so the flag cannot speak for those.
	case s.Decimal == "comma" && (s.Separator != 0 || strings.Contains(text, ",")):
		s.numbers.proved[comma] = true
		return parseAs(text, comma)
	}
	withPoint, fitsPoint := parseAs(text, point)
	withComma, fitsComma := parseAs(text, comma)
	value, m := withPoint, point
	if !fitsPoint || fitsComma && strings.Contains(text, ",") {
		value, m = withComma, comma
	}
	switch doubt := &s.numbers.doubtful[m]; {
	case fitsPoint != fitsComma:
		s.numbers.proved[m] = true
	case !withPoint.Equal(withComma) && doubt.text == "":
		doubt.cellPlace, doubt.text = cellPlace{s.row.Number, column}, text
	}
	return value, fitsPoint || fitsComma
}

// settleNumbers refuses a doubtful number, unless other numbers or the kind of file show what it means.
func (s *scan) settleNumbers() {
	var presumed [2]bool
	mend := "say which marks decimals, with --decimal point or --decimal comma"
	switch s.Separator {
	case ',':
		presumed[point] = true
	case ';': // which spreadsheets use where decimals have commas
		presumed[comma] = true
	case 0: // a stored number has no trailing zero
		presumed[point], mend = !strings.HasSuffix(s.numbers.doubtful[point].text, "0"), "convert the column's text to numbers"
	default:
		presumed[point] = !s.numbers.sawWhole
	}
	for m, doubt := range s.numbers.doubtful {
		if doubt.text != "" && (s.numbers.proved[1-m] || !s.numbers.proved[m] && !presumed[m]) {
			s.refuseAtf(doubt.cellPlace, "the %s in %q could mark decimals or thousands; %s", markNames[m], doubt.text, mend)
		} else if mark(m) == comma && (doubt.text != "" || s.numbers.proved[m]) {
			s.notef("%s: a comma marks decimals", s.Place)
		}
	}
	if s.numbers.noisy > 0 {
		s.notef("%s: %d scores are rounded to %d digits, so that floating-point noise breaks no tie", s.Place, s.numbers.noisy, scoreDigits)
	}
}

// number returns the number in a cell as Postgres takes it, or "" after recording a problem.
func (s *scan) number(column int, role Role) string {
	if text, _ := s.row.Value(column); len(text) < 19 && isDigits(text) && text[0] != '0' {
		s.numbers.sawWhole = true
		return text
	}
	value, parsed := s.parseNumber(column)
	switch {
	case parsed:
		return value.String()
	case s.row.Text(column) == "":
		s.refusef(column, "the %s is blank; give a number, or delete the row", role)
	default:
		s.refusef(column, "the %s %.40q is not a number; write it like 2 or 0.5", role, s.row.Text(column))
	}
	return ""
}

// scoreDigits is more than any office's scores have, and less than where a float's noise begins.
const scoreDigits = 12

// rankOfScore negates a score, so that lower is better and cutoffs stay in the office's units.
func (s *scan) rankOfScore(score string) string {
	if _, decimals, _ := strings.Cut(score, "."); len(score) > scoreDigits && decimals != "" {
		value := decimal.RequireFromString(score) // number wrote it
		if places := max(0, len(decimals)-(value.NumDigits()-scoreDigits)); places < len(decimals) && places > 0 {
			score = value.Round(int32(places)).String()
			s.numbers.noisy++
		}
	}
	if positive, isNegative := strings.CutPrefix(score, "-"); isNegative || score == "0" || score == "" {
		return positive
	}
	return "-" + score
}
