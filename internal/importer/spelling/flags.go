package spelling

import (
	"slices"
	"strings"
)

var flags = map[string]bool{
	"yes": true, "y": true, "true": true, "t": true, "1": true, "x": true, "✓": true, "✔": true,
	"no": false, "n": false, "false": false, "f": false, "0": false, "": false,
}

// YesOrNo reads a cell such as "Yes", "x" or "FALSE". A blank is no.
func YesOrNo(cell string) (isYes, ok bool) {
	isYes, ok = flags[strings.ToLower(PlainID(cell))]
	return isYes, ok
}

// Several splits a cell of names that are in no order. Unlike [Split], it keeps an unknown name of several words whole.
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
