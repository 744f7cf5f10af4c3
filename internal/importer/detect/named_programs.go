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

// nameProgramsFromChoices collects the programs' names from the preferences, for a round with no table of programs. It
// must find the columns by their titles, because no program is known yet. It reports whether the log is still clear.
func (d *detector) nameProgramsFromChoices() bool {
	choices := d.roughDraft(plan.ApplicantPreferences)
	if choices == nil {
		return false
	}
	timesNamed := map[int32]int{}
	add := func(cell string) {
		name := spelling.OptionName(cell)
		if name == "" || name == "0" || spelling.IsNoChoice(name) || d.plan.SaysNoChoice(name) {
			return
		}
		id, known := d.programs.Alike(name)
		if !known || d.plan.SimilarNames == plan.Different {
			id, _ = d.programs.Add(name)
		}
		timesNamed[id]++
	}
	choices.findProgramNames(add)
	if d.log.Add(&choices.found); !d.log.IsClear() {
		return false
	}
	// A program that nobody chose may still have a list of priorities.
	if d.priorities().File != "" {
		if theirs := d.roughDraft(plan.ProgramPreferences); theirs != nil {
			theirs.eachName(theirs.ownersOfPriorities(), add)
		}
	}
	if d.plan.ProgramsNamed = d.programs.List; len(d.programs.List) == 0 {
		d.log.Refusef("%s names no program, and there is no table of programs; add one", choices.Place)
	}
	d.warnOfMisspellings(timesNamed)
	return d.log.IsClear()
}

// ownersOfPriorities returns the columns that name the program in a rough draft of the priorities, or nil.
func (d *draft) ownersOfPriorities() []*column {
	if columns := d.named(d.table.Program); columns != nil {
		return columns
	}
	if titled := d.titled(ownProgramTitles, anyColumn); titled != nil {
		return titled[:1]
	}
	if len(d.columns) > 0 && isNotNumeric(d.columns[0]) && d.hasPrograms(d.columns[0]) {
		return d.columns[:1]
	}
	return nil
}

// roughDraft returns a draft with the sheet's likeliest header and only the roles that the plan and the hints give. It
// is never adopted. It returns nil after recording a problem.
func (d *detector) roughDraft(name plan.Name) *draft {
	table := d.plan.Tables[name]
	s := d.sampleOf(refOf(table))
	if s == nil {
		return nil
	}
	g := s.likeliestGrid()
	recurs := func(c *column) bool { return !c.isNumeric() && s.recurs(g.header.Title(c.index)) }
	if table.Header != nil {
		g = newGrid(s, table.Header)
	} else if !hasHeaderWord(sheet.Row{Cells: g.header.Titles()}) && slices.ContainsFunc(g.columns, recurs) {
		g = newGrid(s, nil)
	}
	found := d.try(name, g, true, []recogniser{func(*draft) bool { return true }})
	if found == nil {
		d.proposeWithHeader(name, g, nil) // records which column is missing
	}
	return found
}

// recurs reports whether text is a cell of any row but the first. A title that recurs is probably data.
func (s *sample) recurs(text string) bool {
	return text != "" && slices.ContainsFunc(s.rows[1:], func(row sheet.Row) bool {
		return slices.Contains(row.Cells, text)
	})
}

var listTitle = spelling.Pattern(`.*(` + choiceWords + `|ranking|list|order)(e?s)?|response\d`)

// findProgramNames calls add for each program's name on the sheet of choices. It looks in numbered choices, in lists,
// in a program column, and in titles such as "Rank these [Oak]", in that order.
func (d *draft) findProgramNames(add func(string)) {
	t := d.table
	if t.Program == nil && d.header.Matches(d.Columns[Program]) != nil {
		t.Program = plan.List{d.Columns[Program]}
	}
	choices, lists, program := d.named(t.Choices), d.named(t.List), d.named(t.Program)
	if choices == nil && lists == nil && program == nil && d.allows(plan.Wide) {
		choices, _ = d.numberedChoices(isNotNumeric)
	}
	formHeads := d.free(func(c *column) bool {
		return isNumericOrBlank(c) && spelling.AnswerIn(d.header.Title(c.index)) != ""
	})
	if titled := d.titled(ownProgramTitles, anyColumn); program == nil && titled != nil && len(formHeads) < 2 {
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
	case len(formHeads) > 1:
		for _, c := range formHeads {
			add(spelling.AnswerIn(d.header.Title(c.index)))
		}
	default:
		d.findUnmarkedNames(add)
	}
}

// listSeparators are tried in this order. The comma is last, because a name may contain one.
var listSeparators = []string{"\n", ";", "|", ">", ","}

// isAnyList reports whether a cell looks like a list, without knowing any names: it has a separator, or several
// numbers.
func isAnyList(cell string) bool {
	words := strings.Fields(cell)
	return strings.ContainsAny(cell, strings.Join(listSeparators, "")) ||
		len(words) > 1 && len(filter(words, isNumber)) == len(words)
}

// eachNameInLists visits the names in a column of lists. It splits them at the first of listSeparators that any cell
// has, or else at spaces.
func (d *draft) eachNameInLists(lists *column, visit func(string)) {
	separator := " "
	isUsed := func(s string) bool {
		return slices.ContainsFunc(lists.filled, func(cell string) bool { return strings.Contains(cell, s) })
	}
	if index := slices.IndexFunc(listSeparators, isUsed); index >= 0 {
		separator = listSeparators[index]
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

// decorated matches a name that still has a list's brackets, quotes or numbering around it.
var decorated = regexp.MustCompile(`^[\[{('"]|[\]}']$|^\d+[.):]\s`)

// findUnmarkedNames is for a sheet on which no title says where the programs are. It asks unless the plan or a hint
// says that the sheet is a matrix, because any column's title or cells could pass for programs.
func (d *draft) findUnmarkedNames(add func(string)) {
	isOther := func(c *column) bool {
		return c.index == 0 || c.hasKnownTitle() || c.isTitled(extraTitle) || c.hasTimes()
	}
	heads := d.free(func(c *column) bool { return !isOther(c) && c.words != "" && isNumericOrBlank(c) && !c.mayRank() })
	words := d.free(func(c *column) bool { return !isOther(c) && !c.isBlank() && isNotNumeric(c) })
	switch isMatrix := d.table.Layout == plan.Matrix || d.table.Rows != "" || d.MatrixOfRanks; {
	case d.table.Rows == plan.OfPrograms && len(d.columns) > 0:
		d.eachName(d.columns[:1], add)
	case isMatrix:
		for _, c := range heads {
			add(d.header.Title(c.index))
		}
	case len(heads) > len(words):
		answers := []plan.Answer{
			plan.Say("layout", plan.Matrix, "yes, but for any column that is to be ignored"),
			plan.Give("choices", d.names(heads...), "no, they are choices, best first"),
		}
		d.askf(answers, "are %s the programs?", findings.Quote(d.names(heads...)))
	case words != nil:
		isList := func(c *column) bool { return c.isTitled(listTitle) && slices.ContainsFunc(c.filled, hasSpaces) }
		answers := slices.Concat(
			d.answersFor("list", filter(words, isList)),
			[]plan.Answer{plan.Give("choices", d.names(words...), "best first")},
			d.answersFor("program", words),
		)
		d.askf(answers, "which columns name the programs?")
	}
}

// eachName visits the name in the given columns of each row of the whole sheet. It leaves out totals and skipped hidden
// rows.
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

// warnOfMisspellings adds a warning for each program that is named only once and is spelt much like another.
func (d *detector) warnOfMisspellings(timesNamed map[int32]int) {
	const mostCompared = 1000
	names := d.programs.List[:min(len(d.programs.List), mostCompared)]
	for id, name := range names {
		if timesNamed[int32(id)] > 1 || strings.ContainsAny(name, "0123456789") {
			continue
		}
		if near := spelling.Nearest(name, slices.Delete(slices.Clone(names), id, id+1)); near != "" {
			d.log.Notef(
				"warning: %q is named only once, and is taken for a program; if it is a slip for %q, correct it",
				name, near)
		}
	}
}

func hasSpaces(cell string) bool { return strings.Contains(cell, " ") }
