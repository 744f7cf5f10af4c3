package spelling

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"
)

// A Mark is a decimal mark. Whichever of the two marks decimals, the other may separate thousands.
type Mark int

// The decimal marks.
const (
	Point Mark = iota
	Comma
)

func (m Mark) String() string { return [...]string{Point: "point", Comma: "comma"}[m] }

var (
	spelledAs = [...]*regexp.Regexp{
		Point: regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([, ']\d{3})+|\d*)(\.\d*)?([eE][-+]?\d{1,3})?$`),
		Comma: regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([. ']\d{3})+|\d*)(,\d*)?([eE][-+]?\d{1,3})?$`),
	}
	toPlain = [...]*strings.Replacer{
		Point: strings.NewReplacer(",", "", " ", "", "'", ""),
		Comma: strings.NewReplacer(".", "", " ", "", "'", "", ",", "."),
	}
)

// PlainDigits replaces full-width digits, the Unicode minus sign and the like with their ASCII forms.
func PlainDigits(text string) string {
	return strings.ReplaceAll(norm.NFKC.String(text), "\u2212", "-")
}

// Parse reads a number that is written with this mark.
func (m Mark) Parse(text string) (decimal.Decimal, bool) {
	const maxLength = 100
	if len(text) > maxLength || !spelledAs[m].MatchString(text) {
		return decimal.Zero, false
	}
	value, err := decimal.NewFromString(toPlain[m].Replace(text))
	return value, err == nil
}

// CutPercent removes a percent sign from the end of a cell.
func CutPercent(cell string) (number string, found bool) {
	number, found = strings.CutSuffix(cell, "%")
	return strings.TrimRight(number, " \u202f"), found
}

// Rough reads a number, a percentage or an ordinal with either decimal mark. It may misread "1,234", so use it to tell
// what kind of column a cell is in, and never for a value that is loaded.
func Rough(cell string) (value float64, isNumber bool) {
	if whole, err := strconv.Atoi(cell); err == nil {
		return float64(whole), true
	}
	text, _ := CutPercent(PlainDigits(cell))
	for _, mark := range []Mark{Point, Comma} {
		if value, parsed := mark.Parse(text); parsed {
			return value.InexactFloat64(), true
		}
	}
	ordinal := Ordinal(cell)
	return float64(ordinal), ordinal > 0
}
