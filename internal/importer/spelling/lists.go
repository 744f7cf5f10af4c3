package spelling

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An Item is a name in a list, with its rank from 1. Tied items have the same rank.
type Item struct {
	Name string
	Rank int
}

// separators are tried in this order. A space comes last, because names contain spaces too.
var separators = []string{"\n", ";", "|", "\t", "->", "→", ">", ",", "、", "/", " - ", " "}

// maxPiecesInName is the most pieces that are joined again to find a name that contains the separator.
const maxPiecesInName = 8

// Split reads a list in one cell, such as "Oak, Elm", "['Oak', 'Elm']", "Oak > Elm = Ash" or "1 (2 3)". known reports
// whether a text is a name. Split uses the separator that yields the most known names, and does not split a known name
// that contains the separator.
func Split(cell string, known func(string) bool) []Item {
	if known(cell) {
		return []Item{{cell, 1}}
	}
	if items := splitWithRanks(cell, known); items != nil {
		return items
	}
	cell = unwrap(cell)
	best, most := splitAt(cell, "\n", known)
	for _, separator := range separators[1:] {
		if !strings.Contains(cell, separator) {
			continue
		}
		items, found := splitAt(cell, separator, known)
		// If no name is known, the cell is still split at its first separator other than a space.
		if found > most || found == most && len(best) == 1 && most == 0 && separator != " " {
			best, most = items, found
		}
	}
	return best
}

// splitWithRanks reads "Elm -> 2; Oak -> 1", which is how Moodle exports a question that gives each name a rank. It
// returns nil for a cell of any other form.
func splitWithRanks(cell string, known func(string) bool) (items []Item) {
	if !strings.Contains(cell, " -> ") {
		return nil
	}
	for part := range strings.SplitSeq(cell, ";") {
		name, rankText, _ := strings.Cut(strings.TrimSpace(part), " -> ")
		rank, err := strconv.Atoi(rankText)
		if err != nil {
			rank = Ordinal(rankText)
		}
		// A lone "1 -> 2" may instead be a list of two programs whose names are numbers.
		if rank < 1 || known(rankText) && !strings.Contains(cell, ";") {
			return nil
		}
		items = append(items, Item{name, rank})
	}
	slices.SortStableFunc(items, func(a, b Item) int { return a.Rank - b.Rank })
	return items
}

// unwrap removes the brackets around a whole list. It leaves parentheses around names that have no comma or semicolon
// between them, because "(1 2)" is a tie.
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

// splitAt splits a list at one separator, and counts the known names among its items.
func splitAt(cell, separator string, known func(string) bool) (items []Item, found int) {
	pieces, rank, inTie := strings.Split(cell, separator), 0, false
	for len(pieces) > 0 {
		length := min(len(pieces), maxPiecesInName)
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

// A piece is one name in a list, without the brackets, quotes or numbering around it.
type piece struct {
	name          string
	opens, closes bool // whether a bracket opens or closes a tie here
}

var numbering = regexp.MustCompile(`^\d+([.):]| :)\s+`)

// peel strips the brackets, quotes and numbering from around a name, unless they belong to a known name.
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

// Several splits a cell that lists names in no order. known reports whether a text is a name. Unlike [Split], Several
// never splits at a space, so an unknown name of several words stays whole.
func Several(cell string, known func(string) bool) (names []string) {
	if known(cell) {
		return []string{cell}
	}
	for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(";|\n", r) }) {
		if part = strings.TrimSpace(part); known(part) {
			names = append(names, part)
			continue
		}
		for name := range strings.SplitSeq(part, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
