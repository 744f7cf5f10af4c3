package spelling

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"
)

// A Mark is a way to set off decimals. The other one then groups thousands.
type Mark int

// The marks.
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

// PlainDigits puts ASCII in the place of other digits and signs.
func PlainDigits(text string) string {
	return strings.ReplaceAll(norm.NFKC.String(text), "\u2212", "-")
}

// Parse reads a number that is written with this mark.
func (m Mark) Parse(text string) (decimal.Decimal, bool) {
	if len(text) > 100 || !spelledAs[m].MatchString(text) {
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

// Rough reads any number, percentage or ordinal well enough to tell what kind of column it is in.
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
