package plan

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

const maxPlanBytes = 1 << 20

// Load reads a plan, and refuses any line that it does not know.
func Load(path string) (*Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; check the path of the plan", err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxPlanBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%w; give a plan as a TOML file", err)
	}
	if len(content) > maxPlanBytes {
		return nil, fmt.Errorf("%s has over %d MiB, so it is no plan; check the path", path, maxPlanBytes>>20)
	}
	p, err := Parse(string(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// Parse is [Load] for text that is at hand.
func Parse(content string) (*Plan, error) {
	var values map[string]toml.Primitive
	file, err := toml.Decode(content, &values)
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, fmt.Errorf(`line %d: %s; write each setting once, as in file = "choices.csv"`,
			failure.Position.Line, failure.Message)
	} else if err != nil {
		return nil, err
	}
	p := &Plan{}
	var sections []string
	for _, name := range Names {
		sections = append(sections, "["+string(name)+"]")
		section, given := values[string(name)]
		if !given {
			continue
		}
		delete(values, string(name))
		var own map[string]toml.Primitive
		if file.Type(string(name)) != "Hash" && file.Type(string(name)) != "" ||
			file.PrimitiveDecode(section, &own) != nil {
			return nil, fmt.Errorf("%s is a section; start it with the line [%[1]s]", name)
		}
		if err := decode(file, own, p.Table(name).settings(name), nil); err != nil {
			return nil, fmt.Errorf("under [%s], %w", name, err)
		}
	}
	return p, decode(file, values, p.settings(), sections)
}

func decode(file toml.MetaData, values map[string]toml.Primitive, settings []setting, sections []string) error {
	var keys []string
	for _, setting := range settings {
		keys = append(keys, setting.key)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		index := slices.Index(keys, key)
		if index < 0 {
			return fmt.Errorf("%.60q is no setting; use %s", key, strings.Join(append(keys, sections...), ", "))
		}
		if err := settings[index].decode(file, values[key]); err != nil {
			var given any // whatever TOML has there, only to quote it
			_ = file.PrimitiveDecode(values[key], &given)
			return fmt.Errorf("%s is %.60q; %w", key, fmt.Sprint(given), err)
		}
	}
	return nil
}
