package spelling

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Absent is the id that stands for no name.
const Absent = -1

// Names gives ids from 0 to a set of names, such as the applicants or the programs, in the order in which they are
// added. The zero value is an empty set.
type Names struct {
	// List has the names, indexed by id.
	List []string
	ids  map[string]int32
	// folded maps the [Fold] of each name and alias to its id, or to Absent if several names share that fold. A name
	// that equals its own fold is left out, because ids finds it.
	folded map[string]int32
	// AreOptions says that these names are the options of a form's questions, which an export may number or shorten.
	AreOptions bool
	// shortened caches the look-ups of shortened options, by the folded start of the name.
	shortened map[string]int32
}

// Add adds a name unless it is there already, and returns its id.
func (n *Names) Add(name string) (id int32, isNew bool) {
	if id, known := n.ids[name]; known {
		return id, false
	}
	if n.ids == nil {
		n.ids, n.folded = map[string]int32{}, map[string]int32{}
	}
	id, name = int32(len(n.List)), strings.Clone(name) // a substring would keep its whole row in memory
	n.Alias(name, id)
	clear(n.shortened)
	n.ids[name], n.List = id, append(n.List, name)
	return id, true
}

// Alias makes [Names.Alike] and [Names.Similar] find the name with this id by another spelling too.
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

// Exact finds a name that is written exactly so.
func (n *Names) Exact(name string) (id int32, known bool) {
	id, known = n.ids[name]
	return id, known
}

// Alike finds a name that is written exactly so, or else the only name or alias that differs in no more than case and
// spacing.
func (n *Names) Alike(name string) (id int32, known bool) {
	if id, known = n.ids[name]; !known {
		id, known = n.lookUp(Fold(name))
	}
	return id, known && id != Absent
}

// Similar is like [Names.Alike]. If the names are options, it also finds one that a form's export has numbered or
// shortened.
func (n *Names) Similar(name string) (id int32, known bool) {
	if id, known = n.Alike(name); !known && n.AreOptions {
		return n.option(name)
	}
	return id, known
}

// Clone returns a copy that can be added to without changing n.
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

// Has reports whether [Names.Similar] finds the name in a cell.
func (n *Names) Has(cell string) bool {
	_, known := n.Similar(PlainID(cell))
	return known
}

// answerInHeader matches the option in a form's title. Forms write "The question [North]", "The question - North" or
// "The question->North".
var answerInHeader = []*regexp.Regexp{
	regexp.MustCompile(`\[([^\[\]]+)\]$`), regexp.MustCompile(`->\s*(.+)$`),
	regexp.MustCompile(`(?s)^.*?(?: [-–] |[:?] )(.+)$`),
	regexp.MustCompile(`(?s)^.*(?: [-–] |[:?] )(.+)$`),
}

// InTitle finds the name that a column's title stands for, such as "North" in "Rank these [North]". parts has the
// title's text in each row of the header, and the lowest row is tried first.
func (n *Names) InTitle(parts []string) (id int32, known bool) {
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

// AnswerIn returns the option that follows the question in a form's title, or "" if the title has no such form.
func AnswerIn(title string) string {
	for _, pattern := range answerInHeader {
		if match := pattern.FindStringSubmatch(title); match != nil {
			return match[1]
		}
	}
	return ""
}

// Nearest returns the candidate that a name is most likely a misspelling of, or "" if none is close. A number matches
// the same number with other leading zeros.
func Nearest(name string, candidates []string) (best string) {
	const maxEdits = 3
	wanted := Key(name)
	least := min(len(wanted)/2, maxEdits) + 1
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
