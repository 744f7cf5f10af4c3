package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Question asks the user to choose between readings of the files. Its likeliest answer comes first.
type Question struct {
	// Table is the section that the answers belong in, or "" for the top level.
	Table Name
	// Text is the question. Advice is further help that mentions flags and plans, so the console leaves it out.
	Text, Advice string
	Answers      []Answer
}

func (q Question) String() string { return strings.TrimSpace(q.Text + " " + q.Advice) }

// An Answer is one line of a plan, with Value in TOML. Meaning says in words what choosing it means, and may be empty.
type Answer struct{ Key, Value, Meaning string }

// Say makes the answer that sets a key to a word.
func Say(key string, value Word, meaning string) Answer {
	return Answer{key, quote(string(value)), meaning}
}

// Give makes the answer that sets a key to a list.
func Give(key string, value List, meaning string) Answer {
	return Answer{key, append(List{}, value...).String(), meaning}
}

// These answer the question of how programs rank when the files have no ranks for them.
var (
	AllAreTied     = Say("unranked", Tied, "programs rank nobody, so all who apply are tied")
	RoundHasGroups = Say("unranked", ByGroups, "by priority groups that the round has, or is given after loading")
)

// Words returns the answer as the console shows it, to someone who does not see the plan. An answer that names a file,
// a sheet or columns shows those names, unless its meaning starts with yes or no.
func (a Answer) Words() string {
	isYesOrNo := strings.HasPrefix(a.Meaning, "yes") || strings.HasPrefix(a.Meaning, "no")
	if a.Meaning != "" && (isYesOrNo || !namesSource(a.Key)) {
		return strings.ToUpper(a.Meaning[:1]) + a.Meaning[1:]
	}
	named := strings.TrimSuffix(strings.TrimPrefix(a.Value, "["), "]")
	if a.Meaning == "" {
		return named
	}
	return named + " (" + a.Meaning + ")"
}

// namesSource reports whether a key's value names a file, a sheet or some columns, in any table's section.
func namesSource(key string) bool {
	return key == "file" || key == "sheet" || slices.ContainsFunc(Names, func(name Name) bool {
		return slices.ContainsFunc((&Table{}).Roles(name), func(r Role) bool { return r.Key == key })
	})
}

// HeaderIn makes the answer that names the header's rows.
func HeaderIn(rows []int, meaning string) Answer {
	return Answer{"header", rowNumbers("header", &rows).text, meaning}
}

func (a Answer) String() string {
	if a.Meaning == "" {
		return a.Key + " = " + a.Value
	}
	return fmt.Sprintf("%s = %s  # %s", a.Key, a.Value, oneLine(a.Meaning))
}

const (
	heading      = "# How Matchday reads this round. A line that is left out is worked out from the files."
	questionMark = "# TO SETTLE:"
)

// Offers reports whether one of the answers sets one of the keys.
func (q Question) Offers(keys ...string) bool {
	return slices.ContainsFunc(q.Answers, func(answer Answer) bool { return slices.Contains(keys, answer.Key) })
}

// Reshapes reports whether the answer could change what detection proposes for other settings, as a different file,
// header or layout would.
func (q Question) Reshapes() bool {
	return q.Answers[0].Key != "ignore" &&
		q.Offers("file", "sheet", "header", "layout", "rows", "applicant", "program", "choices", "list", "rank")
}

// Text returns the plan as TOML, with each question and its answers as comments. It includes all the user's own
// settings. It leaves out a setting from detection if the answer to a question could change it.
func (p *Plan) Text(questions []Question) string {
	var text strings.Builder
	text.WriteString(heading + "\n")
	for _, name := range append([]Name{""}, Names...) {
		p.writeSection(&text, name, questions)
	}
	p.written[lastLine].write(&text, "")
	return text.String()
}

// OwnText is like [Plan.Text], with only the user's own settings and comments.
func (p *Plan) OwnText() string {
	own := &Plan{written: p.written}
	return own.Text(nil)
}

func (p *Plan) writeSection(text *strings.Builder, name Name, questions []Question) {
	settings := p.settings()
	if name != "" {
		settings = cmp.Or(p.Tables[name], &Table{}).settings(name)
	}
	asked := slices.DeleteFunc(slices.Clone(questions), func(q Question) bool { return q.Table != name })
	isProvisional := slices.ContainsFunc(questions, func(q Question) bool {
		return q.Reshapes() && (q.Table == name || name != Programs)
	})

	var lines strings.Builder
	for _, setting := range settings {
		own, value := p.written[lineKey{name, setting.key}], setting.text
		isAsked := slices.ContainsFunc(asked, func(q Question) bool { return q.Offers(setting.key) })
		isSource := (setting.key == "file" || setting.key == "sheet") && p.FirstOnSheet(name) == name
		if value == "" || isAsked || isProvisional && name != "" && !isSource {
			value = own.value
		}
		if value != "" {
			own.write(&lines, setting.key+" = "+value)
		}
	}
	for _, question := range asked {
		fmt.Fprintf(&lines, "%s %s\n", questionMark, oneLine(question.String()))
		for _, answer := range question.Answers {
			fmt.Fprintf(&lines, "# %s\n", answer)
		}
	}
	if own, isWritten := p.written[lineKey{section: name}]; name != "" && (lines.Len() > 0 || isWritten) {
		text.WriteString("\n")
		own.write(text, "["+string(name)+"]")
	}
	text.WriteString(lines.String())
}

// write writes a line with the user's comments around it. If line is "", it writes only the comments above.
func (w writtenLine) write(text *strings.Builder, line string) {
	for _, comment := range w.above {
		text.WriteString(comment + "\n")
	}
	if line != "" {
		text.WriteString(strings.TrimSpace(line+"  "+w.beside) + "\n")
	}
}

// String writes the list as TOML, or returns "" if it is open.
func (l List) String() string {
	var items []string
	for _, item := range l {
		items = append(items, quote(item))
	}
	if l == nil || len(l) == 1 {
		return strings.Join(items, "")
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// quote returns text as a TOML string. Go's %q will not do, because TOML has fewer escapes.
func quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

// oneLine makes text from a file safe inside a TOML comment, by replacing line ends, other control characters and bytes
// that are not UTF-8.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), unicode.IsControl), " ")
}
