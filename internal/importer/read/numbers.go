package read

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// numberStyle collects the evidence for how a sheet writes numbers. An ambiguous number such as 1,234 is first read as
// a decimal, and settleNumbers checks that guess at the end of the sheet.
type numberStyle struct {
	// proved says, for each [spelling.Mark], that some number can be read only with that decimal mark.
	proved [2]bool
	// ambiguous has, for each mark, the first number in which it could mark either decimals or thousands.
	ambiguous [2]struct {
		cellPlace
		text string
	}
	// sawWhole says that some number is plain digits, and sawPointedID that some id was written like 1.0.
	sawWhole, sawPointedID bool
	// percents says, for each rank column, whether its first number other than 0 had a percent sign. It has nil until
	// that number is read.
	percents []*bool
	// rounded counts the scores that were rounded to scoreDigits.
	rounded int
}

// parseNumber parses a number that may have a decimal mark, and records what it shows about the sheet's mark. isStored
// says that text is a workbook's stored number, which always has a point.
func (s *scan) parseNumber(text string, isStored bool, column int) (decimal.Decimal, bool) {
	const point, comma = spelling.Point, spelling.Comma
	switch text = spelling.PlainDigits(text); {
	case isStored, s.plan.Decimal == plan.Point:
		return point.Parse(text)
	// A workbook's unformatted numbers arrive as text with a point, so there decimal = "comma" applies only to text
	// that has a comma.
	case s.plan.Decimal == plan.Comma && (s.Separator != 0 || strings.Contains(text, ",")):
		s.numbers.proved[comma] = true
		return comma.Parse(text)
	}
	withPoint, fitsPoint := point.Parse(text)
	withComma, fitsComma := comma.Parse(text)
	value, mark := withPoint, point
	if !fitsPoint || fitsComma && strings.Contains(text, ",") {
		value, mark = withComma, comma
	}
	switch example := &s.numbers.ambiguous[mark]; {
	case fitsPoint != fitsComma:
		s.numbers.proved[mark] = true
	case !withPoint.Equal(withComma) && example.text == "":
		example.cellPlace, example.text = s.at(column), text
	}
	return value, fitsPoint || fitsComma
}

// settleNumbers asks about an ambiguous number, unless the sheet's other numbers or its kind of file show which mark is
// the decimal one.
func (s *scan) settleNumbers() {
	var presumed [2]bool
	switch s.Separator {
	case ',':
		presumed[spelling.Point] = true
	case ';': // spreadsheets separate cells with semicolons where the decimal mark is a comma
		presumed[spelling.Comma] = true
	case 0: // in a workbook, 1.230 must be text, because a stored number has no trailing zero
		presumed[spelling.Point] = !strings.HasSuffix(s.numbers.ambiguous[spelling.Point].text, "0")
	default:
		presumed[spelling.Point] = !s.numbers.sawWhole
	}
	for _, mark := range []spelling.Mark{spelling.Point, spelling.Comma} {
		example, proved := s.numbers.ambiguous[mark], s.numbers.proved
		ambiguity := fmt.Sprintf("the %s in %q could mark decimals or thousands", mark, example.text)
		switch isOpen := example.text != "" && (proved[1-mark] || !proved[mark] && !presumed[mark]); {
		case isOpen && s.Separator == 0:
			s.refusef(example.cellPlace, "%s; convert the column's text to numbers", ambiguity)
		case isOpen:
			question := fmt.Sprintf("%s: %s. Which marks decimals?", s.placeOf(example.cellPlace), ambiguity)
			s.Ask("", question+findings.Advice+"The flag --decimal can answer this too.",
				plan.Say("decimal", plan.Point, "as in 1,234.5"), plan.Say("decimal", plan.Comma, "as in 1.234,5"))
		case mark == spelling.Comma && (example.text != "" || proved[mark]):
			s.Notef("%s: a comma marks decimals", s.Place)
		}
	}
	if s.numbers.rounded > 0 {
		s.Notef("%s: %d scores are rounded to %d digits, so that floating-point noise breaks no tie",
			s.Place, s.numbers.rounded, scoreDigits)
	}
}

// number returns the number in a cell as Postgres takes it, or "" after recording a problem.
func (s *scan) number(column int, noun string) string {
	text, isStored := s.row.Value(column)
	if isStored && s.isUnwantedDate(column, noun) {
		return ""
	}
	const maxFastDigits = 18 // a whole number this short needs no parsing
	if len(text) <= maxFastDigits && spelling.IsDigits(text) && text[0] != '0' {
		s.numbers.sawWhole = true
		return text
	}
	text, _ = spelling.CutPercent(text)
	value, parsed := s.parseNumber(text, isStored, column)
	switch {
	case parsed:
		return value.String()
	case s.row.Text(column) == "":
		s.refusef(s.at(column), "the %s is blank; give a number, or delete the row", noun)
	default:
		s.refusef(s.at(column),
			"the %s %.40q is not a number; write it in digits, with no words or unit", noun, s.row.Text(column))
	}
	return ""
}

// rankIn returns a cell as a rank, in which lower is better, or "" after recording a problem.
// level says which of the plan's rank columns it is.
func (s *scan) rankIn(column, level int) string {
	text, _ := s.row.Value(column)
	if s.table.Direction(level) == plan.Highest {
		return s.rankOfScore(s.checkPercent(s.number(column, "score"), text, column, level))
	}
	if ordinal := spelling.Ordinal(text); ordinal > 0 {
		return strconv.Itoa(ordinal)
	}
	return s.checkPercent(s.number(column, "rank"), text, column, level)
}

// checkPercent returns number unchanged. It refuses a column in which only some numbers have a percent sign, because
// 0.9 beside 85% could be more or less.
func (s *scan) checkPercent(number, text string, column, level int) string {
	if number == "" || number == "0" {
		return number
	}
	isPercent := strings.HasSuffix(text, "%")
	if level >= len(s.numbers.percents) {
		s.numbers.percents = append(s.numbers.percents, make([]*bool, level+1-len(s.numbers.percents))...)
	}
	if first := &s.numbers.percents[level]; *first == nil {
		*first = new(isPercent)
	} else if **first != isPercent {
		s.refusef(s.at(column),
			"%.40q is among numbers of which only some are written as percentages; write them all alike",
			s.row.Text(column))
	}
	return number
}

// scoreDigits is the number of significant digits that a score keeps. That is more than any office's scores have, and
// fewer than the digit at which a float's noise begins.
const scoreDigits = 12

// rankOfScore negates a score, so that lower is better. It rounds away the decimals beyond scoreDigits.
func (s *scan) rankOfScore(score string) string {
	if _, decimals, _ := strings.Cut(score, "."); len(score) > scoreDigits && decimals != "" {
		value := decimal.RequireFromString(score) // cannot fail, because scan.number wrote the text
		if places := max(0, len(decimals)-(value.NumDigits()-scoreDigits)); places < len(decimals) && places > 0 {
			score = value.Round(int32(places)).String()
			s.numbers.rounded++
		}
	}
	return negate(score)
}

func negate(number string) string {
	if positive, isNegative := strings.CutPrefix(number, "-"); isNegative || number == "0" || number == "" {
		return positive
	}
	return "-" + number
}
