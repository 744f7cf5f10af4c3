package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"example.com/matchday/internal/importer/sheet"
)

const maxPlanBytes = 1 << 20

var encodingLine = regexp.MustCompile(`(?im)^\s*encoding\s*=\s*["']([\w-]+)["']`)

// ReadFile returns a plan's text. Unless it is Unicode, its code page is encoding, or the one that it names itself.
func ReadFile(path, encoding string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("%w; check the path of the plan", err)
	}
	defer file.Close()
	return ReadText(path, file, encoding)
}

// ReadText is [ReadFile] for a file that is open.
func ReadText(path string, file io.Reader, encoding string) (string, error) {
	content, err := io.ReadAll(io.LimitReader(file, maxPlanBytes+1))
	if err != nil {
		return "", fmt.Errorf("%w; give a plan as a TOML file", err)
	}
	if len(content) > maxPlanBytes {
		return "", fmt.Errorf("%s has over %d MiB, so it is no plan; check the path", path, maxPlanBytes>>20)
	}
	if match := encodingLine.FindSubmatch(content); match != nil {
		encoding = cmp.Or(encoding, string(match[1]))
	}
	if err := sheet.CheckEncoding(path+": encoding", encoding); err != nil {
		return "", err
	}
	return sheet.Decode(path, content, encoding)
}

type values = map[string]toml.Primitive

// Parse reads a plan, and refuses any line that it does not know.
func Parse(content string) (*Plan, error) {
	typed := scanLines(content)
	var top values
	file, err := toml.Decode(typed.content, &top)
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, fmt.Errorf(`line %d: %s; write each setting once, as in file = "choices.csv"`,
			failure.Position.Line, failure.Message)
	} else if err != nil {
		return nil, err
	}
	p, ofPlan := &Plan{}, values{}
	for _, key := range slices.Sorted(maps.Keys(top)) {
		name := Name(asWord(key))
		if !slices.Contains(Names, name) {
			ofPlan[key] = top[key]
			continue
		}
		var own values
		if file.Type(key) != "Hash" && file.Type(key) != "" || file.PrimitiveDecode(top[key], &own) != nil {
			return nil, fmt.Errorf("%s is a section; start it with the line [%[1]s]", name)
		}
		if err := p.decode(file, name, own); err != nil {
			return nil, fmt.Errorf("under [%s], %w", name, err)
		}
		// A section that was printed only to ask something does not say that there is such a table.
		if p.Table(name).isEmpty(name) && (typed.asksIn[name] || len(own) > 0) {
			delete(p.Tables, name)
			delete(typed.comments, lineKey{section: name})
		}
	}
	if err := p.decode(file, "", ofPlan); err != nil {
		return nil, err
	}
	p.remember(typed.comments)
	return p, nil
}

func (t *Table) isEmpty(name Name) bool {
	return !slices.ContainsFunc(t.settings(name), func(s setting) bool { return s.text != "" })
}

// settingsOf returns a section's settings, or those of the whole plan for "".
func (p *Plan) settingsOf(name Name) []setting {
	if name == "" {
		return p.settings()
	}
	return p.Table(name).settings(name)
}

// decode sets a section's lines. A setting of the whole plan may stand in any section that has none of its name.
func (p *Plan) decode(file toml.MetaData, name Name, given values) error {
	own := p.settingsOf(name)
	settings, seen := slices.Concat(own, p.settings()), map[string]bool{}
	for _, key := range slices.Sorted(maps.Keys(given)) { // so ignore comes before what adds to it
		wanted, isAddition := string(asWord(key)), strings.HasPrefix(key, alsoIgnore)
		if isAddition {
			wanted = "ignore"
		}
		index := slices.IndexFunc(settings, func(s setting) bool { return s.key == wanted })
		if index < 0 {
			return fmt.Errorf("%.60q is no setting; use %s", key, strings.Join(keysOf(name, own), ", "))
		}
		if seen[wanted] && !isAddition {
			return fmt.Errorf("%s is set twice; keep one line", wanted)
		}
		seen[wanted] = !isAddition
		decode := settings[index].decode
		if isAddition {
			decode = p.addToIgnore(name)
		}
		if err := decode(file, given[key]); err != nil {
			var value any // whatever TOML has there, only to quote it
			_ = file.PrimitiveDecode(given[key], &value)
			return fmt.Errorf("%s is %.60q; %w", key, fmt.Sprint(value), err)
		}
	}
	return nil
}

func (p *Plan) addToIgnore(name Name) func(toml.MetaData, toml.Primitive) error {
	ignored := &p.Ignore
	if name != "" {
		ignored = &p.Table(name).Ignore
	}
	return func(file toml.MetaData, value toml.Primitive) error {
		var added List
		err := list("ignore", &added, many).decode(file, value)
		added = slices.DeleteFunc(added, func(item string) bool { return slices.Contains(*ignored, item) })
		*ignored = append(append(List{}, *ignored...), added...)
		return err
	}
}

func keysOf(name Name, settings []setting) (keys []string) {
	for _, setting := range settings {
		keys = append(keys, setting.key)
	}
	if name == "" {
		for _, section := range Names {
			keys = append(keys, "["+string(section)+"]")
		}
	}
	return keys
}

// Settle adds an answer to the plan, as if the user had written it in a table's section, or at the top for "".
func (p *Plan) Settle(name Name, answer Answer) error {
	var given values
	file, err := toml.Decode(strings.Replace(answer.Key, "ignore", alsoIgnore, 1)+" = "+answer.Value, &given)
	if err != nil {
		return err
	}
	if isOfPlan(answer.Key) {
		name = ""
	}
	if err := p.decode(file, name, given); err != nil {
		return err
	}
	p.Keep(name, answer.Key)
	return nil
}

// isOfPlan reports whether a key is a setting of the whole plan, wherever it stands.
func isOfPlan(key string) bool {
	return key != "ignore" && slices.Contains(keysOf("", (&Plan{}).settings()), key)
}
