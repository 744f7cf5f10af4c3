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
	Text            string
	LacksLatecomers bool
	Applicants      list[match]
	Programs        list[struct{ Name string }]
}

type match struct{ Applicant, Name string }

// Reading every choice of a larger round would take too long for a page. Its latest run knows all its applicants but
// the latecomers, who follow as a part of their own.
const mostPairsToRead = 200_000

type latestRun struct {
	ID      int64
	IsLarge bool
}

func (v *visit) latestRun() latestRun {
	return *cmp.Or(first[latestRun](v, `
		SELECT run_id, pairs > $2 FROM matchday.runs WHERE (round, state) = ($1, 'succeeded')
		ORDER BY run_id DESC LIMIT 1`, v.Round.Name, mostPairsToRead), &latestRun{})
}

// Each word must be in the id or in some kept detail. $4 matches any of the words.
const findApplicants = `
	SELECT applicant, ` + keptName + ` FROM (
	    SELECT applicant FROM (
	        SELECT applicant, applicant FROM (
	            SELECT applicant FROM matchday.applicant_preferences
	            WHERE round = $1 AND (applicant = $3 OR NOT $6 AND applicant ~ $4)
	            UNION ALL SELECT applicant FROM matchday.applicants WHERE round = $1 AND applicant ~ $4
	            UNION ALL SELECT applicant FROM matchday.guaranteed_seats WHERE round = $1 AND applicant ~ $4
	            UNION ALL SELECT applicant FROM matchday.run_applicants WHERE run_id = $5 AND applicant ~ $4
	        ) AS ids
	        UNION ALL
	        SELECT applicant, value COLLATE "C" FROM matchday.applicant_details WHERE round = $1
	          AND value COLLATE "C" ~ $4
	    ) AS known (applicant, text)
	    GROUP BY applicant HAVING cardinality($2::text[]) = 1 OR string_agg(text, ' ') ~ ALL ($2)
	    ORDER BY applicant <> $3, applicant
	) AS entry`

const findLatecomers = `
	SELECT applicant, ` + keptName + ` FROM (
	    SELECT applicant FROM matchday.applicant_preferences WHERE round = $1 AND applicant ~ ALL ($2)
	      AND applicant <> $3
	    EXCEPT SELECT applicant FROM matchday.run_applicants WHERE run_id = $4
	    EXCEPT SELECT applicant FROM matchday.applicants WHERE round = $1
	    ORDER BY 1
	) AS entry`

const findPublished = `
	SELECT applicant, '' FROM matchday.published_assignments
	WHERE round = $1 AND applicant ~ ALL ($2) ORDER BY applicant <> $3, applicant`

// asked returns what was typed, and a pattern for each of its words.
func (v *visit) asked() (text string, patterns []string) {
	const mostWords, longest = 6, 200
	text = fmt.Sprintf("%.*s", longest, strings.TrimSpace(v.Param("q")))
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || r == ',' }) {
		patterns = append(patterns, loosely(word))
	}
	return text, patterns[:min(len(patterns), mostWords)]
}

func readSearch(v *visit) searchPage {
	round := v.Param("round")
	text, patterns := v.asked()
	p := searchPage{Text: text}
	switch v.Title = "Search"; {
	case !v.enterRound(round) || patterns == nil:
	case !v.SeesAll():
		p.Applicants = paged[match](v, "applicants", findPublished, round, patterns, text)
	default:
		run := v.latestRun()
		p.LacksLatecomers = run.IsLarge
		p.Applicants = paged[match](v, "applicants", findApplicants,
			round, patterns, text, strings.Join(patterns, "|"), run.ID, run.IsLarge)
		p.Programs = paged[struct{ Name string }](v, "programs", `
			SELECT program FROM matchday.programs WHERE round = $1 AND program ~ ALL ($2) ORDER BY 1`, round, patterns)
	}
	return p
}

func readLatecomers(v *visit) (found list[match]) {
	if v.Title = "Latecomers"; !v.enterRound(v.Param("round")) {
		return found
	}
	text, patterns := v.asked()
	return paged[match](v, "latecomers", findLatecomers, v.Round.Name, patterns, text, v.latestRun().ID)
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
