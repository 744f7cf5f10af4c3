package spelling

import (
	"slices"
	"strings"
)

var yesOrNoWords = map[string]bool{
	"yes": true, "y": true, "true": true, "t": true, "1": true, "x": true, "✓": true, "✔": true,
	"no": false, "n": false, "false": false, "f": false, "0": false, "": false,
}

// YesOrNo reads a cell such as "Yes", "x" or "FALSE". A blank means no. ok is false for a cell that is neither.
func YesOrNo(cell string) (isYes, ok bool) {
	isYes, ok = yesOrNoWords[strings.ToLower(PlainID(cell))]
	return isYes, ok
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
