package plan

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// A lineKey is a setting in a section. The section is empty at the top, and the key for the section's own line.
type lineKey struct {
	section Name
	key     string
}

// lastLine stands for the end of the plan, to hold the comments that nothing follows.
var lastLine = lineKey{key: "."}

// A writtenLine is a setting's value as the user gave it, with their comments above it and beside it.
type writtenLine struct {
	value  string
	above  []string
	beside string
}

// typedText is a plan's text as TOML must see it, and what TOML would not tell.
type typedText struct {
	content  string
	comments map[lineKey]writtenLine
	asksIn   map[Name]bool
}

var (
	sectionLine = regexp.MustCompile(`^\[\s*(\w+)\s*\]`)
	settingLine = regexp.MustCompile(`^(\w+)\s*=`)
	answerLine  = regexp.MustCompile(`^# \w+ = `)
)

// alsoIgnore starts the key that scanLines gives to an answer that ignores something.
const alsoIgnore = "ignore-"

// scanLines also lets an answer repeat a key, which TOML would refuse. An answer takes the place of the earlier line,
// except that those that ignore something add up.
func scanLines(content string) typedText {
	var (
		typed   = typedText{comments: map[lineKey]writtenLine{}, asksIn: map[Name]bool{}}
		lines   = strings.Split(content, "\n")
		lineOf  = map[lineKey]int{}
		section Name
		above   []string
	)
	for index, line := range lines {
		line = strings.TrimSpace(line)
		at := lineKey{section: section}
		if match := sectionLine.FindStringSubmatch(line); match != nil {
			section = Name(asWord(match[1]))
			at.section = section
		} else if match := settingLine.FindStringSubmatch(line); match != nil {
			if at.key = string(asWord(match[1])); isOfPlan(at.key) {
				at.section = ""
			}
			if earlier, isSet := lineOf[at]; !typed.asksIn[section] {
				lineOf[at] = index
			} else if at.key == "ignore" {
				lines[index] = fmt.Sprintf("%s%d%s", alsoIgnore, index, line[len(at.key):])
				continue
			} else if isSet {
				lines[earlier], above = "", slices.Concat(typed.comments[at].above, above)
			}
		} else {
			if strings.HasPrefix(line, questionMark) {
				typed.asksIn[section] = true
			} else if strings.HasPrefix(line, "#") && line != heading &&
				(!typed.asksIn[section] || !answerLine.MatchString(line)) {
				above = append(above, line)
			}
			continue
		}
		typed.comments[at], above = writtenLine{above: above, beside: commentBeside(line)}, nil
	}
	typed.comments[lastLine] = writtenLine{above: above}
	typed.content = strings.Join(lines, "\n")
	return typed
}

// commentBeside finds the first # that ends a whole setting, and so is in no quotes.
func commentBeside(line string) string {
	const mostTries = 20
	for from, tries := 0, 0; tries < mostTries && strings.Contains(line[from:], "#"); tries++ {
		from += strings.Index(line[from:], "#")
		if _, err := toml.Decode(line[:from], &values{}); err == nil {
			return line[from:]
		}
		from++
	}
	return ""
}

// remember takes every setting that the plan has so far as the user's own.
func (p *Plan) remember(comments map[lineKey]writtenLine) {
	p.written = comments
	for _, name := range p.sections() {
		for _, setting := range p.settingsOf(name) {
			p.Keep(name, setting.key)
		}
	}
}

// Keep takes a setting as it stands for the user's own, as when a flag has set it.
func (p *Plan) Keep(name Name, key string) {
	if p.written == nil {
		p.written = map[lineKey]writtenLine{}
	}
	for _, setting := range p.settingsOf(name) {
		if line := p.written[lineKey{name, key}]; setting.key == key {
			line.value = setting.text
			p.written[lineKey{name, key}] = line
		}
	}
}

// IsWritten reports whether a setting is the user's own.
func (p *Plan) IsWritten(name Name, key string) bool {
	return p.written[lineKey{name, key}].value != ""
}

// sections lists "" for the top, and then the tables that the plan has.
func (p *Plan) sections() []Name {
	return slices.DeleteFunc(append([]Name{""}, Names...), func(name Name) bool {
		return name != "" && p.Tables[name] == nil
	})
}

// Set gives a setting a list, as if the user had written it. An empty list leaves the setting open again.
// Like [Plan.Drop], it is for a plan that holds only the user's own lines.
func (p *Plan) Set(name Name, key string, value List) error {
	delete(p.written, lineKey{name, key})
	if err := p.readAgain(name); err != nil || len(value) == 0 {
		return err
	}
	return p.Settle(name, Give(key, value, ""))
}

// Drop removes a section.
func (p *Plan) Drop(name Name) error {
	maps.DeleteFunc(p.written, func(at lineKey, _ writtenLine) bool { return at.section == name })
	return p.readAgain(name)
}

// readAgain makes the settings follow the lines, after some of a section's have gone.
func (p *Plan) readAgain(name Name) error {
	rest, err := Parse(p.OwnText())
	if err != nil {
		return err
	}
	if *p = *rest; p.Tables[name] != nil && p.Tables[name].isEmpty(name) {
		delete(p.Tables, name)
		delete(p.written, lineKey{section: name})
	}
	return nil
}

// HasLines reports whether the user has set anything.
func (p *Plan) HasLines() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(p.written)), func(w writtenLine) bool {
		return w.value != ""
	})
}
