package detect

import (
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// nameProgramsFromChoices stands in for a table of programs. Only headers can tell where the names are, so far.
func (d *detector) nameProgramsFromChoices() bool {
	choices := d.roughDraft(plan.ApplicantPreferences)
	if choices == nil {
		return false
	}
	timesNamed := map[int32]int{}
	add := func(cell string) {
		if name := spelling.OptionName(cell); name != "" && name != "0" && !spelling.IsNoChoice(name) &&
			!d.plan.SaysNoChoice(name) {
			id, known := d.programs.Alike(name)
			if !known || d.plan.SimilarNames == plan.Different {
				id, _ = d.programs.Add(name)
			}
			timesNamed[id]++
		}
	}
	choices.findProgramNames(add)
	if d.log.Add(&choices.found); !d.log.IsClear() {
		return false
	}
	// A program that nobody chose may still rank.
	if d.priorities().File != "" {
		if theirs := d.roughDraft(plan.ProgramPreferences); theirs != nil {
			columns := theirs.named(theirs.table.Program)
			if titled := theirs.titled(ownProgramTitles, anyColumn); columns == nil && titled != nil {
				columns = titled[:1]
			} else if columns == nil && len(theirs.columns) > 0 && hasWords(theirs.columns[0]) &&
				theirs.holdsPrograms(theirs.columns[0]) {
				columns = theirs.columns[:1]
			}
			theirs.eachName(columns, add)
		}
	}
	if d.plan.ProgramsNamed = d.programs.List; len(d.programs.List) == 0 {
		d.log.Refusef("%s names no program, and there is no table of programs; add one", choices.Place)
	}
	d.warnOfSlips(timesNamed)
	return d.log.IsClear()
}

// roughDraft is a table under the header that it seems to have, with only the roles that the plan and the flags give.
func (d *detector) roughDraft(name plan.Name) *draft {
	table := d.plan.Tables[name]
	s := d.sampleOf(place{table.File, table.Sheet})
	if s == nil {
		return nil
	}
	g := s.plainGrid()
	recurs := func(c *column) bool { return !c.isNumeric() && s.recurs(g.header.Title(c.index)) }
	if table.Header != nil {
		g = newGrid(s, table.Header)
	} else if !hasHeaderWord(sheet.Row{Cells: g.header.Titles()}) && slices.ContainsFunc(g.columns, recurs) {
		g = newGrid(s, nil)
	}
	found := d.try(name, g, true, []layout{func(*draft) bool { return true }})
	if found == nil {
		d.insist(name, g, nil) // which says what column is missing
	}
	return found
}

// recurs reports whether some text of the first row stands in another row too.
func (s *sample) recurs(text string) bool {
	return text != "" && slices.ContainsFunc(s.rows[1:], func(row sheet.Row) bool {
		return slices.Contains(row.Cells, text)
	})
}

var listTitle = spelling.Pattern(`.*(` + choiceWords + `|ranking|list|order)(e?s)?|response\d`)

func (d *draft) findProgramNames(add func(string)) {
	t := d.table
	if t.Program == nil && d.header.Matches(d.Columns[Program]) != nil {
		t.Program = plan.List{d.Columns[Program]}
	}
	choices, lists, program := d.named(t.Choices), d.named(t.List), d.named(t.Program)
	if choices == nil && lists == nil && program == nil && d.allows(plan.Wide) {
		choices, _ = d.numberedChoices(hasWords)
	}
	grid := d.free(func(c *column) bool { return isValues(c) && spelling.AnswerIn(d.header.Title(c.index)) != "" })
	if titled := d.titled(ownProgramTitles, anyColumn); program == nil && titled != nil && len(grid) < 2 {
		program = titled[:1]
	}
	if lists == nil && t.Program == nil {
		lists = d.free(func(c *column) bool {
			return c.isTitled(listTitle) && slices.ContainsFunc(c.filled, isAnyList)
		})
	}
	switch {
	case choices != nil:
		for _, c := range choices {
			d.eachName([]*column{c}, add)
		}
	case lists != nil:
		d.eachNameInLists(lists[0], add)
	case program != nil:
		d.eachName(program, add)
	case len(grid) > 1:
		for _, c := range grid {
			add(spelling.AnswerIn(d.header.Title(c.index)))
		}
	default:
		d.findUnmarkedNames(add)
	}
}

// separators are tried in turn, since a name may have a comma.
var separators = []string{"\n", ";", "|", ">", ","}

func isAnyList(cell string) bool {
	words := strings.Fields(cell)
	return strings.ContainsAny(cell, strings.Join(separators, "")) ||
		len(words) > 1 && len(filter(words, isNumber)) == len(words)
}

// eachNameInLists splits at the first kind of separator that any cell has, or else at spaces.
func (d *draft) eachNameInLists(lists *column, visit func(string)) {
	separator := " "
	if index := slices.IndexFunc(separators, func(s string) bool {
		return slices.ContainsFunc(lists.filled, func(cell string) bool { return strings.Contains(cell, s) })
	}); index >= 0 {
		separator = separators[index]
	}
	isOneName := func(text string) bool {
		return text != "" && !strings.ContainsAny(text, separator+"=") && !decorated.MatchString(text) &&
			strings.Count(text, "(") == strings.Count(text, ")")
	}
	d.eachName([]*column{lists}, func(cell string) {
		for _, item := range spelling.Split(cell, isOneName) {
			visit(item.Name)
		}
	})
}

// decorated finds the brackets, quotes and numbering that stand around the names in a list.
var decorated = regexp.MustCompile(`^[\[{('"]|[\]}']$|^\d+[.):]\s`)

// findUnmarkedNames asks unless the plan gives the layout, since any column's header or cells could pass for programs.
func (d *draft) findUnmarkedNames(add func(string)) {
	isOther := func(c *column) bool {
		return c.index == 0 || c.hasKnownTitle() || c.isTitled(extraTitle) || c.holdsTimes()
	}
	heads := d.free(func(c *column) bool { return !isOther(c) && c.words != "" && isValues(c) && !c.mayRank() })
	words := d.free(func(c *column) bool { return !isOther(c) && !c.isBlank() && hasWords(c) })
	switch isMatrix := d.table.Layout == plan.Matrix || d.table.Rows != "" || d.MatrixOfRanks; {
	case d.table.Rows == plan.OfPrograms && len(d.columns) > 0:
		d.eachName(d.columns[:1], add)
	case isMatrix:
		for _, c := range heads {
			add(d.header.Title(c.index))
		}
	case len(heads) > len(words):
		d.askf([]plan.Answer{
			plan.Say("layout", plan.Matrix, "yes, but for any column that is to be ignored"),
			plan.Give("choices", d.names(heads...), "no, they are choices, best first"),
		},
			"are %s the programs?", findings.Quote(d.names(heads...)))
	case words != nil:
		isList := func(c *column) bool { return c.isTitled(listTitle) && slices.ContainsFunc(c.filled, hasSpaces) }
		d.askf(slices.Concat(d.eachOf("list", filter(words, isList)),
			[]plan.Answer{plan.Give("choices", d.names(words...), "best first")}, d.eachOf("program", words)),
			"which columns name the programs?")
	}
}

// eachName visits the name that some columns hold in each row, but for rows of totals.
func (d *draft) eachName(columns []*column, visit func(string)) {
	if columns == nil {
		return
	}
	d.eachRow(d.names(columns...), func(name string, row sheet.Row) {
		isSkipped := row.Hidden && d.table.HiddenRows == plan.Skip
		if !isSkipped && !spelling.IsTotal(source.Name(row, []int{0})) {
			visit(name)
		}
	})
}

// warnOfSlips points out a program that is named once and is spelt much like another.
func (d *detector) warnOfSlips(timesNamed map[int32]int) {
	const mostCompared = 1000
	names := d.programs.List[:min(len(d.programs.List), mostCompared)]
	for id, name := range names {
		if timesNamed[int32(id)] > 1 || strings.ContainsAny(name, "0123456789") {
			continue
		}
		if near := spelling.Nearest(name, slices.Delete(slices.Clone(names), id, id+1)); near != "" {
			d.log.Notef("warning: %q is named only once, and is taken for a program; if it is a slip for %q, "+
				"correct it",
				name, near)
		}
	}
}

func hasSpaces(cell string) bool { return strings.Contains(cell, " ") }
