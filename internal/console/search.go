package console

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.com/matchday/internal/console/query"
)

type searchPage struct {
	Text string
	// LacksLatecomers says that the round is so large that latecomers are searched for in a fragment.
	LacksLatecomers bool
	Applicants      list[query.Match]
	Programs        list[query.Program]
}

// searchTerms returns the search in the URL, with a pattern for each of its first few words.
func (v *visit) searchTerms() query.Search {
	const mostWords, longest = 6, 200
	s := query.Search{Round: v.Param("round"), Text: fmt.Sprintf("%.*s", longest, strings.TrimSpace(v.Param("q")))}
	for word := range strings.FieldsFuncSeq(s.Text, func(r rune) bool { return unicode.IsSpace(r) || r == ',' }) {
		s.Patterns = append(s.Patterns, loosePattern(word))
	}
	s.Patterns = s.Patterns[:min(len(s.Patterns), mostWords)]
	return s
}

func readSearch(v *visit) searchPage {
	asked := v.searchTerms()
	p := searchPage{Text: asked.Text}
	switch v.Title = "Search"; {
	case !v.enterRound(asked.Round) || asked.Patterns == nil:
	case !v.SeesAll():
		p.Applicants = paged(v, "applicants", v.db.FindPublished(asked))
	default:
		run := v.db.LatestRun(asked.Round)
		p.LacksLatecomers = run.IsLarge
		p.Applicants = paged(v, "applicants", v.db.FindApplicants(asked, run))
		p.Programs = paged(v, "programs", v.db.FindPrograms(asked))
	}
	return p
}

func readLatecomers(v *visit) (found list[query.Match]) {
	asked := v.searchTerms()
	if v.Title = "Latecomers"; !v.enterRound(asked.Round) {
		return found
	}
	return paged(v, "latecomers", v.db.FindLatecomers(asked, v.db.LatestRun(asked.Round)))
}

// loosePattern returns a regular expression that matches a word in any case, with or without accents. Postgres's own
// case folding would depend on the server's locale, and a name that is spelt out on the telephone has no accents.
func loosePattern(word string) string {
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

// plainLetter returns a letter in lower case and without its accents. The table has the characters that Unicode does
// not decompose.
func plainLetter(r rune) rune {
	if plain, has := map[rune]rune{'ø': 'o', 'ł': 'l', 'đ': 'd', 'ı': 'i', '’': '\''}[unicode.ToLower(r)]; has {
		return plain
	}
	base, _ := utf8.DecodeRuneInString(norm.NFD.String(string(r)))
	return unicode.ToLower(base)
}

// lookalikes maps each plain letter to all its Latin, Greek or Cyrillic forms.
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
