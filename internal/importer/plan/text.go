package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Question is a doubt that a line of the plan would settle. Its likeliest answer comes first.
type Question struct {
	// Table is empty for a setting of the whole plan.
	Table Name
	// Text asks it. Advice tells of flags and plans, for those who work in a terminal.
	Text, Advice string
	Answers      []Answer
}

func (q Question) String() string { return strings.TrimSpace(q.Text + " " + q.Advice) }

// An Answer is a line of a plan, and what it would mean.
type Answer struct{ Key, Value, Meaning string }

// Say makes the answer that sets a key to a word.
func Say(key string, value Word, meaning string) Answer {
	return Answer{key, quote(string(value)), meaning}
}

// Give makes the answer that sets a key to a list.
func Give(key string, value List, meaning string) Answer {
	return Answer{key, append(List{}, value...).String(), meaning}
}

// The answers to why programs rank nobody.
var (
	AllAreTied     = Say("unranked", Tied, "programs rank nobody, so all who apply are tied")
	RoundHasGroups = Say("unranked", ByGroups, "by priority groups that the round has, or is given after loading")
)

// Words says what an answer means, to someone who does not see the plan.
func (a Answer) Words() string {
	isPlain := strings.HasPrefix(a.Meaning, "yes") || strings.HasPrefix(a.Meaning, "no") ||
		!slices.ContainsFunc(Names, func(name Name) bool { return (&Table{}).names(name, a.Key) })
	if a.Meaning != "" && isPlain {
		return strings.ToUpper(a.Meaning[:1]) + a.Meaning[1:]
	}
	named := strings.TrimSuffix(strings.TrimPrefix(a.Value, "["), "]")
	if a.Meaning == "" {
		return named
	}
	return named + " (" + a.Meaning + ")"
}

// names reports whether a setting names a place or some columns.
func (t *Table) names(name Name, key string) bool {
	return key == "file" || key == "sheet" || slices.ContainsFunc(t.Roles(name), func(r Role) bool {
		return r.Key == key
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

// Reshapes reports whether the answer could change how the tables are read, beyond the line that it sets.
func (q Question) Reshapes() bool {
	return q.Answers[0].Key != "ignore" &&
		q.Offers("file", "sheet", "header", "layout", "rows", "applicant", "program", "choices", "list", "rank")
}

// Text writes the plan as TOML, with each question's answers as comments. Every line that the user wrote is there.
// A line that was worked out is left out if an open question could change it.
func (p *Plan) Text(questions []Question) string {
	var text strings.Builder
	text.WriteString(heading + "\n")
	for _, name := range append([]Name{""}, Names...) {
		p.writeSection(&text, name, questions)
	}
	p.written[lastLine].write(&text, "")
	return text.String()
}

// OwnText is [Plan.Text] with only the user's own lines.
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
		isOpen := slices.ContainsFunc(asked, func(q Question) bool { return q.Offers(setting.key) })
		isPlace := (setting.key == "file" || setting.key == "sheet") && p.FirstOnSheet(name) == name
		if value == "" || isOpen || isProvisional && name != "" && !isPlace {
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

// quote writes a TOML string, whose escapes are fewer than Go's.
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

// oneLine keeps a file's text inside its comment.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), unicode.IsControl), " ")
}
