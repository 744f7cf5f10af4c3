package spelling

import (
	"regexp"
	"strconv"
	"strings"
)

// A FactTitle is the meaning of the title over a column of facts, such as "In care" or "Distance to Oak (m)". A fact is
// a category that an applicant is in, or their value of a measure.
type FactTitle struct {
	// Name is the category or the measure. If IsKnown, the policy has it, and Name is the policy's spelling.
	Name    string
	IsKnown bool
	// Remark is the text in parentheses at the end of the title, such as a unit.
	Remark string
	// Program is the id of the program that the column is about, as in "Distance to Oak", or [Absent].
	Program int32
	// Choice is the number of the row's choice that the column is about, as in "Distance 2", or 0.
	Choice int
}

var (
	remarkAtEnd = regexp.MustCompile(`^(.+?)\s*[(（]([^()（）]*)[)）]$`)
	factChoice  = Patterns(`(?:to|at|for|of)?` + ChoiceWords + `?(?:no)?` + OrdinalWords + ChoiceWords + `?`)
	preposition = regexp.MustCompile(`(?i)^(to|at|for|of|in|from)\b`)
)

// cutRemark splits "Distance (m)" into "Distance" and "m".
func cutRemark(title string) (rest, remark string) {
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

// ReadFactTitle interprets a column's title. known has the categories, or the measures, that the policy names.
func ReadFactTitle(title string, known, programs *Names) FactTitle {
	if name, found := known.ByKey(title); found {
		return FactTitle{Name: name, IsKnown: true, Program: Absent}
	}
	bare, remark := cutRemark(title)
	if name, found := known.ByKey(bare); found {
		if program, isProgram := programs.Similar(remark); isProgram {
			return FactTitle{Name: name, IsKnown: true, Program: program}
		}
		return FactTitle{Name: name, IsKnown: true, Remark: remark, Program: Absent}
	}
	fact := FactTitle{Name: bare, Remark: remark, Program: Absent}
	// Try each way to split the title into a known name and a rest, in either order.
	for at, r := range bare {
		if !strings.ContainsRune(" _:[-0123456789", r) {
			continue
		}
		for _, parts := range [][2]string{{bare[:at], bare[at:]}, {bare[at:], bare[:at]}} {
			if name, found := known.ByKey(parts[0]); found && fact.readScope(parts[1], programs) {
				fact.Name, fact.IsKnown = name, true
				return fact
			}
		}
	}
	return fact
}

// readScope reports whether the rest of a title, without the fact's name, says where the fact applies. If it names a
// program or the number of a choice, readScope sets Program or Choice.
func (f *FactTitle) readScope(rest string, programs *Names) bool {
	rest = strings.Trim(rest, " _:[]-–")
	// A bare preposition, as in "Sibling at", means that the cells name the programs.
	if rest != "" && preposition.ReplaceAllString(rest, "") == "" {
		return true
	}
	for _, name := range []string{rest, strings.Trim(preposition.ReplaceAllString(rest, ""), " _")} {
		if program, known := programs.Similar(name); known {
			// If a program is named "2", "Distance 2" could mean the program or the choice. Both are set, so that
			// reading refuses the title.
			if f.Program = program; IsDigits(rest) {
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
