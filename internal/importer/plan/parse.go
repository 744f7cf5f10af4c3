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

// ReadFile returns the text of the plan at a path. If the file is not Unicode, it is decoded with the given encoding,
// or else with the one that its own encoding setting names.
func ReadFile(path, encoding string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("%w; check the path of the plan", err)
	}
	defer file.Close()
	return ReadText(path, file, encoding)
}

// ReadText is like [ReadFile], for a file that is already open. path is only for messages.
func ReadText(path string, file io.Reader, encoding string) (string, error) {
	content, err := io.ReadAll(io.LimitReader(file, maxPlanBytes+1))
	if err != nil {
		return "", fmt.Errorf("%w; give a plan as a TOML file", err)
	}
	if len(content) > maxPlanBytes {
		return "", fmt.Errorf("%s has over %d MiB, so it is not a plan; check the path", path, maxPlanBytes>>20)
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

// Parse parses a plan's text, and refuses any setting that it does not know.
func Parse(content string) (*Plan, error) {
	scanned := scanLines(content)
	var top values
	file, err := toml.Decode(scanned.content, &top)
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, fmt.Errorf(`line %d: %s; write each setting once, as in file = "choices.csv"`,
			failure.Position.Line, failure.Message)
	} else if err != nil {
		return nil, err
	}
	p, topLevel := &Plan{}, values{}
	for _, key := range slices.Sorted(maps.Keys(top)) {
		name := Name(asWord(key))
		if !slices.Contains(Names, name) {
			topLevel[key] = top[key]
			continue
		}
		var own values
		if file.Type(key) != "Hash" && file.Type(key) != "" || file.PrimitiveDecode(top[key], &own) != nil {
			return nil, fmt.Errorf("%s is a section; start it with the line [%[1]s]", name)
		}
		if err := p.decode(file, name, own); err != nil {
			return nil, fmt.Errorf("under [%s], %w", name, err)
		}
		// A section with no settings of its own does not declare a table if it only carried a question or top-level
		// settings.
		if p.Table(name).isEmpty(name) && (scanned.asksIn[name] || len(own) > 0) {
			delete(p.Tables, name)
			delete(scanned.comments, lineKey{section: name})
		}
	}
	if err := p.decode(file, "", topLevel); err != nil {
		return nil, err
	}
	p.remember(scanned.comments)
	return p, nil
}

func (t *Table) isEmpty(name Name) bool {
	return !slices.ContainsFunc(t.settings(name), func(s setting) bool { return s.text != "" })
}

// settingsOf returns the settings of a table's section, or the top-level settings if name is "".
func (p *Plan) settingsOf(name Name) []setting {
	if name == "" {
		return p.settings()
	}
	return p.Table(name).settings(name)
}

// decode applies the given values to a table's section, or to the top level if name is "". A top-level setting is also
// accepted inside any section that has no setting of the same key.
func (p *Plan) decode(file toml.MetaData, name Name, given values) error {
	own := p.settingsOf(name)
	settings, seen := slices.Concat(own, p.settings()), map[string]bool{}
	for _, key := range slices.Sorted(maps.Keys(given)) { // sorted, so that ignore is set before it is added to
		wanted, isAddition := string(asWord(key)), strings.HasPrefix(key, alsoIgnore)
		if isAddition {
			wanted = "ignore"
		}
		index := slices.IndexFunc(settings, func(s setting) bool { return s.key == wanted })
		if index < 0 {
			return fmt.Errorf("%.60q is not a setting; use %s", key, strings.Join(keysOf(name, own), ", "))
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
			var value any // decoded only to quote it in the message
			_ = file.PrimitiveDecode(given[key], &value)
			return fmt.Errorf("%s is %.60q; %w", key, fmt.Sprint(value), err)
		}
	}
	return nil
}

// addToIgnore returns a decoder that adds to the ignore setting instead of replacing it.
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

// keysOf lists the keys of some settings. For the top level it lists the sections too.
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

// Settle adds an answer to the plan, as if the user had written it in a table's section, or at the top level if name is
// "".
func (p *Plan) Settle(name Name, answer Answer) error {
	var given values
	file, err := toml.Decode(strings.Replace(answer.Key, "ignore", alsoIgnore, 1)+" = "+answer.Value, &given)
	if err != nil {
		return err
	}
	if isTopLevel(answer.Key) {
		name = ""
	}
	if err := p.decode(file, name, given); err != nil {
		return err
	}
	p.Keep(name, answer.Key)
	return nil
}

// isTopLevel reports whether a key is a top-level setting in whichever section it is written. ignore is not, because
// each section has its own.
func isTopLevel(key string) bool {
	return key != "ignore" && slices.Contains(keysOf("", (&Plan{}).settings()), key)
}
