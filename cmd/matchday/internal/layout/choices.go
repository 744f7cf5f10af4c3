package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	ordinals = strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth " +
		"thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth")
	ordinalWords = `(?P<n>\d{1,7}(?:st|nd|rd|th)?|` + strings.Join(ordinals, "|") + `)`
	listWords    = `(?:` + choiceWords + `|rank|priority|` + programWords + `|` + applicantWords + `)+`
	// A bare "Choice 2" is preferred to a question that mentions it, such as "Why is this your 2nd choice?".
	choiceHeaders = [][]*regexp.Regexp{
		patterns(ordinalWords+listWords, listWords+`(?:no|number)?`+ordinalWords),
		patterns(`.*?`+ordinalWords+`(?:`+programWords+`)?`+choiceWords+`.*`, `.*`+choiceWords+`(?:no|number)?`+ordinalWords+`\D*`),
	}
)

// A choiceColumn holds everyone's choice of one rank.
type choiceColumn struct {
	column int
	rank   string
}

// findChoices finds the columns of a wide layout.
func (h *header) findChoices() (choices []choiceColumn) {
	columnOf := map[int]int{}
	for _, spellings := range choiceHeaders {
		settled := len(choices)
		for column, cell := range h.Cells {
			rank := choiceRank(key(cell), spellings)
			earlier, repeated := columnOf[rank]
			switch {
			case rank == 0 || h.used[column]:
			case !repeated:
				columnOf[rank], h.used[column] = column, true
				choices = append(choices, choiceColumn{column, strconv.Itoa(rank)})
			case slices.IndexFunc(choices, func(c choiceColumn) bool { return c.column == earlier }) >= settled:
				h.doubts = append(h.doubts, fmt.Sprintf("columns %s and %s could both be choice %d; rename one", h.label(earlier), h.label(column), rank))
			}
		}
	}
	// A gap is likely a header that was not recognised, whose choices would be lost.
	for rank := 1; rank <= len(choices); rank++ {
		if _, present := columnOf[rank]; !present {
			h.doubts = append(h.doubts, fmt.Sprintf(`no column is choice %d, though there are later ones; give it a header such as "Choice %[1]d"`, rank))
			break
		}
	}
	return choices
}

// choiceRank returns 0 for a header that names no choice.
func choiceRank(key string, spellings []*regexp.Regexp) int {
	for _, spelling := range spellings {
		if match := spelling.FindStringSubmatch(key); match != nil {
			ordinal := match[spelling.SubexpIndex("n")]
			rank, _ := strconv.Atoi(strings.TrimRight(ordinal, "stndrh"))
			return max(rank, slices.Index(ordinals, ordinal)+1)
		}
	}
	return 0
}
