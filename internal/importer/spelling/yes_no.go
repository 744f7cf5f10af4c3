package spelling

import "strings"

var yesOrNoWords = map[string]bool{
	"yes": true, "y": true, "true": true, "t": true, "1": true, "x": true, "✓": true, "✔": true,
	"no": false, "n": false, "false": false, "f": false, "0": false, "": false,
}

// YesOrNo reads a cell such as "Yes", "x" or "FALSE". A blank means no. ok is false for a cell that is neither.
func YesOrNo(cell string) (isYes, ok bool) {
	isYes, ok = yesOrNoWords[strings.ToLower(PlainID(cell))]
	return isYes, ok
}
