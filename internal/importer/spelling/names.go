package spelling

import (
	"maps"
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
	// AreOptions says that forms offer these names as answers, which their exports may number or shorten.
	AreOptions bool
	// shortened remembers the names that were found from their start.
	shortened map[string]int32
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
	clear(n.shortened)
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

// Alike finds a name as it is written, or else the only one that differs in no more than case and spacing.
func (n *Names) Alike(name string) (id int32, known bool) {
	if id, known = n.ids[name]; !known {
		id, known = n.lookUp(Fold(name))
	}
	return id, known && id != Absent
}

// Similar is [Names.Alike], and also finds an option as a form exports it.
func (n *Names) Similar(name string) (id int32, known bool) {
	if id, known = n.Alike(name); !known && n.AreOptions {
		return n.option(name)
	}
	return id, known
}

// Clone returns names that can be added to apart.
func (n *Names) Clone() Names {
	return Names{
		List: slices.Clone(n.List), ids: maps.Clone(n.ids), folded: maps.Clone(n.folded), AreOptions: n.AreOptions,
	}
}

// option finds a name as Moodle exports it: "2 : Elm" from a questionnaire, or "Willow ..." from an ordering.
func (n *Names) option(cell string) (id int32, known bool) {
	if answer, isNumbered := cutOptionNumber(cell); isNumbered {
		return n.Alike(answer)
	}
	start, isShortened := strings.CutSuffix(strings.Replace(cell, "…", "...", 1), "...")
	if start = Fold(start); !isShortened || start == "" {
		return Absent, false
	}
	if id, seen := n.shortened[start]; seen {
		return id, id != Absent
	}
	starts := func(name string) bool { return strings.HasPrefix(Fold(name), start) }
	id = int32(slices.IndexFunc(n.List, starts))
	if id != Absent && slices.ContainsFunc(n.List[id+1:], starts) {
		id = Absent
	}
	if n.shortened == nil {
		n.shortened = map[string]int32{}
	}
	n.shortened[strings.Clone(start)] = id
	return id, id != Absent
}

func cutOptionNumber(cell string) (answer string, isNumbered bool) {
	number, answer, isNumbered := strings.Cut(cell, " : ")
	return answer, isNumbered && IsDigits(number)
}

// OptionName drops the number that a questionnaire puts before an answer.
func OptionName(cell string) string {
	if answer, isNumbered := cutOptionNumber(cell); isNumbered {
		return answer
	}
	return PlainID(cell)
}

// Has reports whether a cell holds one of the names.
func (n *Names) Has(cell string) bool {
	_, known := n.Similar(PlainID(cell))
	return known
}

// Forms head a column "The question [North]", "The question - North" or "The question->North".
var answerInHeader = []*regexp.Regexp{
	regexp.MustCompile(`\[([^\[\]]+)\]$`), regexp.MustCompile(`->\s*(.+)$`),
	regexp.MustCompile(`(?s)^.*?(?: [-–] |[:?] )(.+)$`),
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

// AnswerIn returns the part of a form's header that follows its question, or "" if it has no such part.
func AnswerIn(title string) string {
	for _, pattern := range answerInHeader {
		if match := pattern.FindStringSubmatch(title); match != nil {
			return match[1]
		}
	}
	return ""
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
