package plan

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Question is a doubt that a line of the plan would settle.
type Question struct {
	// Table is empty for a setting of the whole plan.
	Table   Name
	Text    string
	Answers []Answer
}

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

// Text writes the plan as TOML. A question's answers are comments, and the lines that they would set are left out.
func (p *Plan) Text(questions []Question) string {
	var text strings.Builder
	text.WriteString("# How Matchday reads this round. A line that is left out is worked out from the files.\n")
	writeSection(&text, "", p.settings(), questions)
	for _, name := range Names {
		if table := p.Tables[name]; table != nil {
			fmt.Fprintf(&text, "\n[%s]\n", name)
			writeSection(&text, name, table.settings(name), questions)
		}
	}
	return text.String()
}

func writeSection(text *strings.Builder, name Name, settings []setting, questions []Question) {
	var doubts strings.Builder
	for _, question := range questions {
		if question.Table != name {
			continue
		}
		fmt.Fprintf(&doubts, "# TO SETTLE: %s\n", oneLine(question.Text))
		for _, answer := range question.Answers {
			fmt.Fprintf(&doubts, "# %s\n", answer)
			settings = slices.DeleteFunc(settings, func(s setting) bool { return s.key == answer.Key })
		}
	}
	for _, setting := range settings {
		if setting.text != "" {
			fmt.Fprintf(text, "%s = %s\n", setting.key, setting.text)
		}
	}
	text.WriteString(doubts.String())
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
