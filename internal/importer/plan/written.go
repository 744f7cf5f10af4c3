package plan

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// A lineKey identifies a line of a plan. section is "" at the top level, and key is "" for the line that starts a
// section.
type lineKey struct {
	section Name
	key     string
}

// lastLine is the key under which the comments at the very end of a plan are stored.
var lastLine = lineKey{key: "."}

// A writtenLine is a setting's value as the user gave it, with their comments above it and beside it.
type writtenLine struct {
	value  string
	above  []string
	beside string
}

// A scannedText is a plan's text, prepared for the TOML parser, with the comments that the parser would drop.
type scannedText struct {
	content  string
	comments map[lineKey]writtenLine
	// asksIn has the sections that contain a question.
	asksIn map[Name]bool
}

var (
	sectionLine = regexp.MustCompile(`^\[\s*(\w+)\s*\]`)
	settingLine = regexp.MustCompile(`^(\w+)\s*=`)
	answerLine  = regexp.MustCompile(`^# \w+ = `)
)

// alsoIgnore is the prefix of the unique key that an answer for ignore is renamed to, so that several such answers can
// be in one section and add up.
const alsoIgnore = "ignore-"

// scanLines collects a plan's comments, and rewrites the answers that repeat a key, which TOML would refuse. A setting
// that follows a question in its section is an answer. It replaces an earlier line with the same key, except that an
// answer for ignore adds to the earlier line.
func scanLines(content string) scannedText {
	var (
		scanned = scannedText{comments: map[lineKey]writtenLine{}, asksIn: map[Name]bool{}}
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
			if at.key = string(asWord(match[1])); isTopLevel(at.key) {
				at.section = ""
			}
			if earlier, isSet := lineOf[at]; !scanned.asksIn[section] {
				lineOf[at] = index
			} else if at.key == "ignore" {
				lines[index] = fmt.Sprintf("%s%d%s", alsoIgnore, index, line[len(at.key):])
				continue
			} else if isSet {
				lines[earlier], above = "", slices.Concat(scanned.comments[at].above, above)
			}
		} else {
			if strings.HasPrefix(line, questionMark) {
				scanned.asksIn[section] = true
			} else if strings.HasPrefix(line, "#") && line != heading &&
				(!scanned.asksIn[section] || !answerLine.MatchString(line)) {
				above = append(above, line)
			}
			continue
		}
		scanned.comments[at], above = writtenLine{above: above, beside: commentBeside(line)}, nil
	}
	scanned.comments[lastLine] = writtenLine{above: above}
	scanned.content = strings.Join(lines, "\n")
	return scanned
}

// commentBeside returns the comment at the end of a line, or "". The comment starts at the first # that has valid TOML
// before it, since a # inside quotes does not.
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

// remember records every setting that the plan has so far as the user's own, with the given comments.
func (p *Plan) remember(comments map[lineKey]writtenLine) {
	p.written = comments
	for _, name := range p.sections() {
		for _, setting := range p.settingsOf(name) {
			p.Keep(name, setting.key)
		}
	}
}

// Keep records a setting's current value as the user's own, as when a flag has set it.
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

// sections returns "" for the top level, and then the tables that the plan has.
func (p *Plan) sections() []Name {
	return slices.DeleteFunc(append([]Name{""}, Names...), func(name Name) bool {
		return name != "" && p.Tables[name] == nil
	})
}

// Set gives a setting a list, as if the user had written it. An empty list makes the setting open again. Like
// [Plan.Drop], it discards any setting that is not the user's own.
func (p *Plan) Set(name Name, key string, value List) error {
	delete(p.written, lineKey{name, key})
	if err := p.readAgain(name); err != nil || len(value) == 0 {
		return err
	}
	return p.Settle(name, Give(key, value, ""))
}

// Drop removes a section. It also discards any setting that is not the user's own.
func (p *Plan) Drop(name Name) error {
	maps.DeleteFunc(p.written, func(at lineKey, _ writtenLine) bool { return at.section == name })
	return p.readAgain(name)
}

// readAgain rebuilds the plan from the user's own lines, after some lines of the named section have been deleted. It
// removes that section if it has no setting left.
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
