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

// numberStyle is what a sheet has shown of how it writes numbers. 1,234 could be
// either; it is read as a decimal, and that is checked once the sheet has been seen whole.
type numberStyle struct {
	proved   [2]bool // by mark
	doubtful [2]struct {
		cellPlace
		text string
	}
	sawWhole, sawPointedID bool
	// percents says, for each column of a rank, whether its first number had a percent sign.
	percents []*bool
	noisy    int
}

func (s *scan) parseNumber(text string, isStored bool, column int) (decimal.Decimal, bool) {
	const point, comma = spelling.Point, spelling.Comma
	switch text = spelling.PlainDigits(text); {
	case isStored, s.plan.Decimal == plan.Point:
		return point.Parse(text)
	// A workbook's unformatted numbers look like text with a point, so the plan cannot speak for those.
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
	switch doubt := &s.numbers.doubtful[mark]; {
	case fitsPoint != fitsComma:
		s.numbers.proved[mark] = true
	case !withPoint.Equal(withComma) && doubt.text == "":
		doubt.cellPlace, doubt.text = s.at(column), text
	}
	return value, fitsPoint || fitsComma
}

// settleNumbers asks about a doubtful number, unless other numbers or the kind of file show what it means.
func (s *scan) settleNumbers() {
	var presumed [2]bool
	switch s.Separator {
	case ',':
		presumed[spelling.Point] = true
	case ';': // which spreadsheets use where decimals have commas
		presumed[spelling.Comma] = true
	case 0: // a stored number has no trailing zero
		presumed[spelling.Point] = !strings.HasSuffix(s.numbers.doubtful[spelling.Point].text, "0")
	default:
		presumed[spelling.Point] = !s.numbers.sawWhole
	}
	for _, mark := range []spelling.Mark{spelling.Point, spelling.Comma} {
		doubt, proved := s.numbers.doubtful[mark], s.numbers.proved
		doubted := fmt.Sprintf("the %s in %q could mark decimals or thousands", mark, doubt.text)
		switch isOpen := doubt.text != "" && (proved[1-mark] || !proved[mark] && !presumed[mark]); {
		case isOpen && s.Separator == 0:
			s.refusef(doubt.cellPlace, "%s; convert the column's text to numbers", doubted)
		case isOpen:
			s.Ask("", fmt.Sprintf("%s: %s. Which marks decimals?"+findings.Advice+"--decimal says so too.",
				s.spell(doubt.cellPlace), doubted),
				plan.Say("decimal", plan.Point, "as in 1,234.5"), plan.Say("decimal", plan.Comma, "as in 1.234,5"))
		case mark == spelling.Comma && (doubt.text != "" || proved[mark]):
			s.Notef("%s: a comma marks decimals", s.Place)
		}
	}
	if s.numbers.noisy > 0 {
		s.Notef("%s: %d scores are rounded to %d digits, so that floating-point noise breaks no tie",
			s.Place, s.numbers.noisy, scoreDigits)
	}
}

// number returns the number in a cell as Postgres takes it, or "" after recording a problem.
func (s *scan) number(column int, role string) string {
	text, isStored := s.row.Value(column)
	if isStored && s.isUnwantedDate(column, role) {
		return ""
	}
	if len(text) < 19 && spelling.IsDigits(text) && text[0] != '0' {
		s.numbers.sawWhole = true
		return text
	}
	text, _ = spelling.CutPercent(text)
	value, parsed := s.parseNumber(text, isStored, column)
	switch {
	case parsed:
		return value.String()
	case s.row.Text(column) == "":
		s.refusef(s.at(column), "the %s is blank; give a number, or delete the row", role)
	default:
		s.refusef(s.at(column), "the %s %.40q is not a number; write it in digits, with no words or unit", role,
			s.row.Text(column))
	}
	return ""
}

// rankIn returns a cell as a rank, in which lower is better, or "" after recording a problem.
// level says which of the plan's rank columns it is.
func (s *scan) rankIn(column, level int) string {
	text, _ := s.row.Value(column)
	if s.table.Way(level) == plan.Highest {
		return s.rankOfScore(s.alikeInPercent(s.number(column, "score"), text, column, level))
	}
	if ordinal := spelling.Ordinal(text); ordinal > 0 {
		return strconv.Itoa(ordinal)
	}
	return s.alikeInPercent(s.number(column, "rank"), text, column, level)
}

// alikeInPercent refuses 0.9 beside 85%, which could be more or less.
func (s *scan) alikeInPercent(number, text string, column, level int) string {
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

// scoreDigits is more than any office's scores have, and less than where a float's noise begins.
const scoreDigits = 12

// rankOfScore negates a score, so that lower is better.
func (s *scan) rankOfScore(score string) string {
	if _, decimals, _ := strings.Cut(score, "."); len(score) > scoreDigits && decimals != "" {
		value := decimal.RequireFromString(score) // number wrote it
		if places := max(0, len(decimals)-(value.NumDigits()-scoreDigits)); places < len(decimals) && places > 0 {
			score = value.Round(int32(places)).String()
			s.numbers.noisy++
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
