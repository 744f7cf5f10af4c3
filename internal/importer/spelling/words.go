// Package spelling knows the ways in which people write a name, a number or a list in a cell. It compares text at two
// levels:
//
//   - A fold is text without case and spacing. Names of applicants and programs are compared by their folds.
//   - A key is a fold that also has no accents or punctuation. The titles of columns are compared by their keys.
package spelling

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Key returns a title in lower case with only its letters and digits, so without spacing, accents and punctuation.
func Key(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(header))
}

// Fold returns a name in lower case and without white space.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Patterns applies [Pattern] to each expression.
func Patterns(sources ...string) (compiled []*regexp.Regexp) {
	for _, source := range sources {
		compiled = append(compiled, Pattern(source))
	}
	return compiled
}

// Pattern compiles a regular expression that must match the whole of a text, usually a key or a fold.
func Pattern(source string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + source + `)$`) }

// maxPhraseBytes is longer than any phrase for a blank or an ordinal. Longer cells skip the regular expressions.
const maxPhraseBytes = 30

// placeholder matches the words that people write for a blank. It leaves out "x" and "no preference", because in a
// matrix those may mean a tick and a tie.
var placeholder = Pattern(`[-–—_.?/]+|[(\[<-]*(n/?a|n\.a\.?|none|nil|null|no|blank|empty|nothing|unranked|` +
	`unacceptable|no(other|further|more|second|third)?choices?|not(interested|applicable|ranked|chosen|selected)|` +
	`noneofthe(se|above)|(please)?(select|choose)(one)?\.*)[)\]>-]*`)

// IsPlaceholder reports whether a cell has a word that stands for a blank, such as "N/A", "-" or "none".
func IsPlaceholder(cell string) bool {
	return cell != "" && len(cell) < maxPhraseBytes && !IsDigits(cell[len(cell)-1:]) &&
		placeholder.MatchString(Fold(cell))
}

var noPreference = Pattern(`[(\[<-]*(no(other|further|more|` + ordinalNames + `|\d+(st|nd|rd|th))?` + ChoiceWords +
	`s?|noanswer|notanswered|noresponse)[)\]>.-]*`)

// IsNoChoice is like [IsPlaceholder], for a cell in which a name is expected. There, phrases such as "No preference"
// and "No answer" stand for a blank too.
func IsNoChoice(cell string) bool {
	if answer, isNumbered := cutOptionNumber(cell); isNumbered {
		cell = answer
	}
	return IsPlaceholder(cell) ||
		len(cell) < maxPhraseBytes && strings.ContainsAny(cell, "nN") && noPreference.MatchString(Fold(cell))
}

// These are fragments of regular expressions for the keys of titles and cells such as "2nd choice". OrdinalWords
// captures the number as n.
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

// NumberIn returns the number that the first matching pattern finds in a key. Each pattern must contain [OrdinalWords].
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

// Ordinal returns the number in a cell such as "1st choice" or "Second". It returns 0 for any other cell, including a
// bare number.
func Ordinal(cell string) int {
	if len(cell) > maxPhraseBytes || !strings.ContainsFunc(cell, unicode.IsLetter) || strings.ContainsAny(cell, ",/") {
		return 0
	}
	number, _ := NumberIn(Key(cell), spelledChoice)
	return number
}

// countedWords matches the things that a row at the foot of a sheet may count.
const countedWords = `(places|seats|capacity|students|pupils|applicants|applications|responses|rows|records|choices|` +
	`programs|programmes|schools|projects|courses)`

var (
	total = Pattern(`(grand|sub)?totals?:?`)
	foot  = Pattern(strings.Join([]string{
		`((grand|sub)?totals?|sum|count|(overall|group)?average|mean|number)(of|no\.?of|numberof)?` + countedWords +
			`?[:=]?\d*`,
		`all` + countedWords, `\(?\d+` + countedWords + `\)?`, `n=\d+`,
		`(exported|generated|printed)(on|at|by|from|:).*`, `(source|notes?):.*`, `[[:punct:]]+`,
	}, "|"))
)

// IsTotal reports whether a name is a label such as "Total" or "Subtotal", which marks a total in any row. It is called
// for most rows, so cheap tests come before the regular expression.
func IsTotal(name string) bool {
	return name != "" && strings.ContainsAny(name[:1], "gstGST") && len(name) < 14 && total.MatchString(Fold(name))
}

// IsFootnote reports whether a name looks like a total, a count or a remark, such as "Average" or "Exported on 1 May".
// Such a name is suspect only in the last rows of a sheet.
func IsFootnote(name string) bool { return foot.MatchString(Fold(name)) }
