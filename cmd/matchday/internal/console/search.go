package console

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type searchPage struct {
	Text       string
	Applicants list[match]
	Programs   list[struct{ Name string }]
}

type match struct{ Applicant, Name string }

// Each word must be in the id or in some kept detail. Ids come from every table that can make someone an applicant,
// and from the official run, which has those whose rows were deleted. $4 matches any of the words.
const findApplicants = `
	SELECT applicant, ` + keptName + ` FROM (
	    SELECT applicant FROM (
	        SELECT applicant, applicant FROM (
	            SELECT applicant FROM matchday.applicant_preferences WHERE round = $1 AND applicant ~ $4
	            UNION SELECT applicant FROM matchday.applicants WHERE round = $1 AND applicant ~ $4
	            UNION SELECT applicant FROM matchday.guaranteed_seats WHERE round = $1 AND applicant ~ $4
	            UNION SELECT applicant FROM matchday.run_applicants WHERE run_id = nullif($5, '')::bigint AND applicant ~ $4
	        ) AS ids
	        UNION ALL
	        SELECT applicant, value COLLATE "C" FROM matchday.applicant_details WHERE round = $1 AND value COLLATE "C" ~ $4
	    ) AS known (applicant, text)
	    GROUP BY applicant HAVING cardinality($2::text[]) = 1 OR string_agg(text, ' ') ~ ALL ($2)
	) AS entry ORDER BY applicant <> $3, applicant`

const findPublished = `
	SELECT applicant, '' FROM matchday.published_assignments
	WHERE round = $1 AND applicant ~ ALL ($2) ORDER BY applicant <> $3, applicant`

func readSearch(v *visit) (p searchPage) {
	const mostWords, longest = 6, 200
	round := v.Param("round")
	v.Title, p.Text = "Search", strings.TrimSpace(v.Param("q"))
	words := strings.FieldsFunc(fmt.Sprintf("%.*s", longest, p.Text), func(r rune) bool { return unicode.IsSpace(r) || r == ',' })
	if !v.enterRound(round) || len(words) == 0 {
		return p
	}
	var patterns []string
	for _, word := range words[:min(len(words), mostWords)] {
		patterns = append(patterns, loosely(word))
	}
	if !v.SeesAll() {
		p.Applicants = paged[match](v, "applicants", findPublished, round, patterns, p.Text)
		return p
	}
	p.Applicants = paged[match](v, "applicants", findApplicants,
		round, patterns, p.Text, strings.Join(patterns, "|"), v.Round.Official)
	p.Programs = paged[struct{ Name string }](v, "programs", `
		SELECT program FROM matchday.programs WHERE round = $1 AND program ~ ALL ($2) ORDER BY 1`, round, patterns)
	return p
}

// loosely returns a pattern for a word in any case, with or without accents. Postgres's own idea of case would depend
// on the server's locale, and a name that is spelt out on the telephone comes without its accents.
func loosely(word string) string {
	var pattern strings.Builder
	for _, r := range norm.NFC.String(word) {
		alike := cmp.Or(lookalikes()[plainLetter(r)], string([]rune{r, unicode.ToLower(r), unicode.ToUpper(r)}))
		pattern.WriteByte('[')
		for _, other := range alike {
			fmt.Fprintf(&pattern, `\U%08x`, other)
		}
		pattern.WriteByte(']')
	}
	return pattern.String()
}

func plainLetter(r rune) rune {
	if plain, has := map[rune]rune{'ø': 'o', 'ł': 'l', 'đ': 'd', 'ı': 'i', '’': '\''}[unicode.ToLower(r)]; has {
		return plain
	}
	base, _ := utf8.DecodeRuneInString(norm.NFD.String(string(r)))
	return unicode.ToLower(base)
}

// lookalikes has the Latin, Greek and Cyrillic letters, by their plain letter.
var lookalikes = sync.OnceValue(func() map[rune]string {
	alike := map[rune]string{'\'': "'’"}
	for _, block := range [][2]rune{{'A', 0x4ff}, {0x1e00, 0x1fff}} {
		for r := block[0]; r <= block[1]; r++ {
			if unicode.IsLetter(r) {
				alike[plainLetter(r)] += string(r)
			}
		}
	}
	return alike
})
