package spelling

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An Item is a name in a list. Tied items have one rank.
type Item struct {
	Name string
	Rank int
}

// A space comes last, because names have them too.
var separators = []string{"\n", ";", "|", "\t", "->", "→", ">", ",", "、", "/", " - ", " "}

// longestName is how many pieces a name may have been split into.
const longestName = 8

// Split reads a list in one cell, such as "Oak, Elm", "['Oak', 'Elm']", "Oak > Elm = Ash" or "1 (2 3)".
// It takes the separator that yields the most known names, and leaves whole a known name that contains it.
func Split(cell string, known func(string) bool) []Item {
	if known(cell) {
		return []Item{{cell, 1}}
	}
	if items := splitPlaced(cell, known); items != nil {
		return items
	}
	cell = unwrap(cell)
	best, most := splitAt(cell, "\n", known)
	for _, separator := range separators[1:] {
		if !strings.Contains(cell, separator) {
			continue
		}
		items, found := splitAt(cell, separator, known)
		if found > most || found == most && len(best) == 1 && most == 0 && separator != " " {
			best, most = items, found
		}
	}
	return best
}

// splitPlaced reads "Elm -> 2; Oak -> 1", as Moodle exports a question that gives each name its place.
func splitPlaced(cell string, known func(string) bool) (items []Item) {
	if !strings.Contains(cell, " -> ") {
		return nil
	}
	for part := range strings.SplitSeq(cell, ";") {
		name, place, _ := strings.Cut(strings.TrimSpace(part), " -> ")
		rank, err := strconv.Atoi(place)
		if err != nil {
			rank = Ordinal(place)
		}
		// "1 -> 2" may be two programs in their order.
		if rank < 1 || known(place) && !strings.Contains(cell, ";") {
			return nil
		}
		items = append(items, Item{name, rank})
	}
	slices.SortStableFunc(items, func(a, b Item) int { return a.Rank - b.Rank })
	return items
}

// unwrap removes brackets around the whole list. Around names that only spaces separate, round ones are a tie.
func unwrap(cell string) string {
	for _, pair := range []string{"[]", "{}", "()"} {
		inside, opens := strings.CutPrefix(cell, pair[:1])
		inside, closes := strings.CutSuffix(inside, pair[1:])
		isTwoGroups := strings.Index(inside, pair[1:]) < strings.Index(inside, pair[:1])
		if opens && closes && !isTwoGroups && (pair != "()" || strings.ContainsAny(inside, ",;")) {
			return inside
		}
	}
	return cell
}

func splitAt(cell, separator string, known func(string) bool) (items []Item, found int) {
	pieces, rank, inTie := strings.Split(cell, separator), 0, false
	for len(pieces) > 0 {
		length := min(len(pieces), longestName)
		for length > 1 && !known(peel(strings.Join(pieces[:length], separator), known).name) {
			length--
		}
		next := peel(strings.Join(pieces[:length], separator), known)
		pieces = pieces[length:]
		if !inTie && (next.name != "" || next.opens) {
			rank++
		}
		inTie = (inTie || next.opens) && !next.closes
		names := []string{next.name}
		if !known(next.name) {
			names = strings.Split(next.name, "=")
		}
		for _, name := range names {
			if name = strings.TrimSpace(name); name != "" {
				items = append(items, Item{name, rank})
			}
			if known(name) {
				found++
			}
		}
	}
	return items, found
}

// A piece is a name, without what stood around it.
type piece struct {
	name          string
	opens, closes bool // a tie
}

var numbering = regexp.MustCompile(`^\d+([.):]| :)\s+`)

func peel(text string, known func(string) bool) piece {
	p := piece{name: strings.TrimSpace(text)}
	if known(p.name) {
		return p
	}
	if p.opens = strings.IndexAny(p.name, "([") == 0; p.opens {
		p.name = p.name[1:]
	}
	open := strings.Count(p.name, "(") + strings.Count(p.name, "[")
	unmatched := strings.Count(p.name, ")")+strings.Count(p.name, "]") > open
	if p.closes = unmatched && strings.ContainsAny(p.name[len(p.name)-1:], ")]"); p.closes {
		p.name = p.name[:len(p.name)-1]
	}
	if p.name = strings.TrimSpace(p.name); !known(p.name) {
		p.name = strings.Trim(numbering.ReplaceAllString(p.name, ""), `'"`)
	}
	return p
}
