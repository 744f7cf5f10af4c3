package spelling

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Absent is the id of nobody.
const Absent = -1

// Names numbers the applicants, or the programs, in order of first mention. The zero value is empty.
type Names struct {
	List []string
	ids  map[string]int32
	// folded has Absent for a spelling that several names share. It leaves out a name that is its own fold.
	folded map[string]int32
}

// Add returns a name's id, and whether it is new.
func (n *Names) Add(name string) (id int32, isNew bool) {
	if id, known := n.ids[name]; known {
		return id, false
	}
	if n.ids == nil {
		n.ids, n.folded = map[string]int32{}, map[string]int32{}
	}
	id, name = int32(len(n.List)), strings.Clone(name) // a cell would keep its whole row in memory
	n.Alias(name, id)
	n.ids[name], n.List = id, append(n.List, name)
	return id, true
}

// Alias lets [Names.Similar] find a name by another.
func (n *Names) Alias(alias string, id int32) {
	folded := Fold(alias)
	if other, shared := n.lookUp(folded); shared && other != id {
		n.folded[folded] = Absent
	} else if folded != alias || int(id) < len(n.List) {
		n.folded[strings.Clone(folded)] = id
	}
}

func (n *Names) lookUp(folded string) (id int32, known bool) {
	if id, known = n.folded[folded]; !known {
		id, known = n.ids[folded]
	}
	return id, known
}

// Exact finds a name as it is written.
func (n *Names) Exact(name string) (id int32, known bool) {
	id, known = n.ids[name]
	return id, known
}

// Similar finds a name as it is written, or else the only one that differs in no more than case and spacing.
func (n *Names) Similar(name string) (id int32, known bool) {
	if id, known = n.ids[name]; !known {
		id, known = n.lookUp(Fold(name))
	}
	return id, known && id != Absent
}

// Has reports whether a cell holds one of the names.
func (n *Names) Has(cell string) bool {
	_, known := n.Similar(PlainID(cell))
	return known
}

// Forms head a column "The question [North]", or "The question - North".
var answerInHeader = []*regexp.Regexp{
	regexp.MustCompile(`\[([^\[\]]+)\]$`), regexp.MustCompile(`(?s)^.*?(?: [-–] |[:?] )(.+)$`),
	regexp.MustCompile(`(?s)^.*(?: [-–] |[:?] )(.+)$`),
}

// Headed finds the name that a header of one or more rows stands for.
func (n *Names) Headed(parts []string) (id int32, known bool) {
	for _, part := range slices.Backward(parts) {
		if id, known := n.Similar(PlainID(part)); known {
			return id, true
		}
		for _, pattern := range answerInHeader {
			if match := pattern.FindStringSubmatch(part); match != nil && n.Has(match[1]) {
				return n.Similar(PlainID(match[1]))
			}
		}
	}
	return Absent, false
}

// Nearest returns the candidate that a name is likely a misspelling of, or "".
func Nearest(name string, candidates []string) (best string) {
	wanted := Key(name)
	least := min(len(wanted)/2, 3) + 1
	for _, known := range candidates {
		if IsDigits(name) && strings.TrimLeft(known, "0") == strings.TrimLeft(name, "0") {
			return known
		}
		if candidate := Key(known); max(len(candidate)-len(wanted), len(wanted)-len(candidate)) < least {
			if distance := levenshtein.ComputeDistance(wanted, candidate); distance < least {
				best, least = known, distance
			}
		}
	}
	return best
}

// PlainID undoes a spreadsheet's habit of writing the id 1 as 1.0.
func PlainID(name string) string {
	mark := strings.IndexAny(name, ".,")
	if mark > 0 && IsDigits(name[:mark]) && (name[mark+1:] == "0" || name[mark+1:] == "00") {
		return name[:mark]
	}
	return name
}

// IsDigits reports whether text is one or more digits.
func IsDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
