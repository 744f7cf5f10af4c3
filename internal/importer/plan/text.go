package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

const (
	heading      = "# How Matchday reads this round. A line that is left out is worked out from the files."
	questionMark = "# TO SETTLE:"
)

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
