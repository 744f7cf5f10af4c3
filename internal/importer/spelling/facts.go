package spelling

import (
	"regexp"
	"strconv"
	"strings"
)

// A FactTitle is what the header of a column of categories or of values says.
type FactTitle struct {
	// Name is the category or the measure, as the policy spells it if it has it.
	Name    string
	IsKnown bool
	// Remark is what stood in brackets, such as a unit.
	Remark string
	// Program is [Absent], unless the column is about one, as "Distance to Oak" is.
	Program int32
	// Choice counts from 1 if the column is about one of the row's choices, as "Distance 2" is.
	Choice int
}

var (
	remarkAtEnd = regexp.MustCompile(`^(.+?)\s*[(（]([^()（）]*)[)）]$`)
	factChoice  = Patterns(`(?:to|at|for|of)?` + ChoiceWords + `?(?:no)?` + OrdinalWords + ChoiceWords + `?`)
	preposition = regexp.MustCompile(`(?i)^(to|at|for|of|in|from)\b`)
)

// CutRemark splits "Distance (m)" into its two parts.
func CutRemark(title string) (rest, remark string) {
	if match := remarkAtEnd.FindStringSubmatch(title); match != nil {
		return match[1], match[2]
	}
	return title, ""
}

// ByKey finds the first name that differs from text in no more than case, spacing and punctuation.
func (n *Names) ByKey(text string) (name string, known bool) {
	if id, known := n.Similar(text); known {
		return n.List[id], true
	}
	key := Key(text)
	for _, name := range n.List {
		if key != "" && Key(name) == key {
			return name, true
		}
	}
	return "", false
}

// ReadFactTitle reads a header, given the categories or the measures that the policy names.
func ReadFactTitle(title string, known, programs *Names) FactTitle {
	if name, found := known.ByKey(title); found {
		return FactTitle{Name: name, IsKnown: true, Program: Absent}
	}
	bare, remark := CutRemark(title)
	if name, found := known.ByKey(bare); found {
		if program, isProgram := programs.Similar(remark); isProgram {
			return FactTitle{Name: name, IsKnown: true, Program: program}
		}
		return FactTitle{Name: name, IsKnown: true, Remark: remark, Program: Absent}
	}
	fact := FactTitle{Name: bare, Remark: remark, Program: Absent}
	for at, r := range bare {
		if !strings.ContainsRune(" _:[-0123456789", r) {
			continue
		}
		for _, parts := range [][2]string{{bare[:at], bare[at:]}, {bare[at:], bare[:at]}} {
			if name, found := known.ByKey(parts[0]); found && fact.isAbout(parts[1], programs) {
				fact.Name, fact.IsKnown = name, true
				return fact
			}
		}
	}
	return fact
}

// isAbout takes the rest of a header for a program or the number of a choice, if it can.
func (f *FactTitle) isAbout(rest string, programs *Names) bool {
	rest = strings.Trim(rest, " _:[]-–")
	if rest != "" && preposition.ReplaceAllString(rest, "") == "" { // as in "Sibling at", over the names of programs
		return true
	}
	for _, name := range []string{rest, strings.Trim(preposition.ReplaceAllString(rest, ""), " _")} {
		if program, known := programs.Similar(name); known {
			if f.Program = program; IsDigits(rest) { // "Distance 2" could be either, and reading refuses that
				f.Choice, _ = strconv.Atoi(rest)
			}
			return true
		}
	}
	f.Choice, _ = NumberIn(Key(rest), factChoice)
	return f.Choice > 0
}

var betweenConditions = regexp.MustCompile(`\s*(?:[,;|\n]\s*(?:then\s)?|\s\+\s|\sthen\s)\s*`)

// Conditions splits a priority group's categories or measures, as in "sibling, catchment" or "{sibling,catchment}".
func Conditions(cell string) (names []string) {
	if strings.HasPrefix(cell, "{") && strings.HasSuffix(cell, "}") {
		cell = strings.ReplaceAll(cell[1:len(cell)-1], `"`, "")
	}
	for _, name := range betweenConditions.Split(cell, -1) {
		if name = strings.TrimSpace(name); name != "" && !IsPlaceholder(name) {
			names = append(names, name)
		}
	}
	return names
}

var unitWord = regexp.MustCompile(`^(\pL{1,20}|%)$`)

// Unit returns the remark if it could be a unit, and otherwise "".
func (f FactTitle) Unit() string {
	if unitWord.MatchString(f.Remark) {
		return f.Remark
	}
	return ""
}
