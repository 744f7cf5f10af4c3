// Package spelling knows the ways in which people write a name, a number or a list in a cell.
package spelling

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Key drops what people vary in a header: case, spacing, accents and punctuation.
func Key(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(header))
}

// Fold drops case and spacing from a name.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Patterns compiles expressions that must each match a whole key.
func Patterns(sources ...string) (compiled []*regexp.Regexp) {
	for _, source := range sources {
		compiled = append(compiled, Pattern(source))
	}
	return compiled
}

// Pattern compiles an expression that must match a whole key.
func Pattern(source string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + source + `)$`) }

// In a matrix, "x" may be a tick and "no preference" a tie, so neither is here.
var placeholder = Pattern(`[-–—_.?/]+|[(\[<-]*(n/?a|n\.a\.?|none|nil|null|no|blank|empty|nothing|unranked|` +
	`unacceptable|no(other|further|more|second|third)?choices?|not(interested|applicable|ranked|chosen|selected)|` +
	`noneofthe(se|above)|(please)?(select|choose)(one)?\.*)[)\]>-]*`)

// IsPlaceholder reports whether a cell says, in so many words, that it is empty.
func IsPlaceholder(cell string) bool {
	return cell != "" && len(cell) < 30 && !IsDigits(cell[len(cell)-1:]) && placeholder.MatchString(Fold(cell))
}

var indifferent = Pattern(`[(\[<-]*(no(other|further|more|` + ordinalNames + `|\d+(st|nd|rd|th))?` + ChoiceWords +
	`s?|noanswer|notanswered|noresponse)[)\]>.-]*`)

// IsNoChoice is [IsPlaceholder] for a cell in which a name could stand. There "No preference" names nothing.
func IsNoChoice(cell string) bool {
	if answer, isNumbered := cutOptionNumber(cell); isNumbered {
		cell = answer
	}
	return IsPlaceholder(cell) || len(cell) < 30 && strings.ContainsAny(cell, "nN") &&
		indifferent.MatchString(Fold(cell))
}

// The parts of headers and of cells that speak of a choice.
const (
	ChoiceWords  = `(choice|preference|pref|option|wish)`
	OrdinalWords = `(?P<n>\d{1,7}(?:st|nd|rd|th)?|` + ordinalNames + `)`

	ordinalNames = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh|twelfth|" +
		"thirteenth|fourteenth|fifteenth|sixteenth|seventeenth|eighteenth|nineteenth|twentieth"
)

var (
	ordinals      = strings.Split(ordinalNames, "|")
	spelledChoice = Patterns(
		`(?:my)?`+OrdinalWords+`(?:`+ChoiceWords+`|priority)?`, `(?:`+ChoiceWords+`|rank|priority)(?:no)?`+OrdinalWords)
)

// NumberIn returns the number that a pattern with [OrdinalWords] finds in a key.
func NumberIn(key string, spellings []*regexp.Regexp) (number int, found bool) {
	for _, spelling := range spellings {
		if match := spelling.FindStringSubmatch(key); match != nil {
			ordinal := match[spelling.SubexpIndex("n")]
			number, _ := strconv.Atoi(strings.TrimRight(ordinal, "stndrh"))
			return max(number, slices.Index(ordinals, ordinal)+1), true
		}
	}
	return 0, false
}

// Ordinal reads a cell such as "1st choice" or "Second". It returns 0 for any other, and for a bare number.
func Ordinal(cell string) int {
	if len(cell) > 30 || !strings.ContainsFunc(cell, unicode.IsLetter) || strings.ContainsAny(cell, ",/") {
		return 0
	}
	number, _ := NumberIn(Key(cell), spelledChoice)
	return number
}

const counted = `(places|seats|capacity|students|pupils|applicants|applications|responses|rows|records|choices|` +
	`programs|programmes|schools|projects|courses)`

var (
	total = Pattern(`(grand|sub)?totals?:?`)
	foot  = Pattern(strings.Join([]string{
		`((grand|sub)?totals?|sum|count|(overall|group)?average|mean|number)(of|no\.?of|numberof)?` + counted +
			`?[:=]?\d*`,
		`all` + counted, `\(?\d+` + counted + `\)?`, `n=\d+`,
		`(exported|generated|printed)(on|at|by|from|:).*`, `(source|notes?):.*`, `[[:punct:]]+`,
	}, "|"))
)

// IsTotal reports whether a name is the label of a total, wherever it stands.
func IsTotal(name string) bool {
	return name != "" && strings.ContainsAny(name[:1], "gstGST") && len(name) < 14 && total.MatchString(Fold(name))
}

// IsFootnote reports whether a name, at the foot of a sheet, would be a total, a count or a remark.
func IsFootnote(name string) bool { return foot.MatchString(Fold(name)) }
