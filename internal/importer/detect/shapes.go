package detect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// A shape tests for one arrangement of a sheet that cannot be read. It returns a message that describes the arrangement
// and how to change it, or "" if the grid is not arranged so.
type shape func(*detector, *grid) string

var (
	programShapes = []shape{(*detector).programsWithSpaces, (*detector).programsSideBySide}
	choiceShapes  = []shape{(*detector).bothSidesInOne, (*detector).ticksForEachChoice}
	// lastShapes are tested only if the choices could not be recognised.
	lastShapes = []shape{(*detector).choicesWithSpaces, (*detector).listsWithWeights}
)

// refuseShape records a problem if a sheet has one of the shapes, and reports whether it did.
func (d *detector) refuseShape(at sheetRef, shapes []shape) (refused bool) {
	s, err := d.trySample(at)
	if err != nil || len(s.rows) == 0 {
		return false
	}
	g := s.likeliestGrid()
	for _, recognise := range shapes {
		if problem := recognise(d, g); problem != "" {
			d.log.Refusef("%s: %s", s.Place, problem)
			return true
		}
	}
	return false
}

const withSpaces = "its cells are separated by spaces, which names have too. Put commas or tabs between them, " +
	`as a spreadsheet's "Text to Columns" does, and add a header`

// isOneColumn reports whether most rows of a text file are a single cell whose words fit.
func (g *grid) isOneColumn(fits func(words []string) bool) bool {
	return g.Separator != 0 && most(g.rows, func(row sheet.Row) bool {
		return row.Width() == 1 && fits(strings.Fields(row.Text(0)))
	})
}

func (d *detector) programsWithSpaces(g *grid) string {
	isNameAndSeats := func(words []string) bool {
		return len(words) > 1 && isNumber(words[len(words)-1]) && !d.isMentioned(strings.Join(words, " "))
	}
	if d.plan.Tables[plan.Programs].DefaultCapacity == nil && g.isOneColumn(isNameAndSeats) {
		return withSpaces
	}
	return ""
}

func (d *detector) choicesWithSpaces(g *grid) string {
	namesAProgram := func(words []string) bool { return len(words) > 1 && slices.ContainsFunc(words, d.programs.Has) }
	if g.isOneColumn(namesAProgram) {
		return withSpaces
	}
	return ""
}

var numberedProgramTitle = spelling.Pattern(programWords + `(name|title)?\d+(name|title)?`)

func (d *detector) programsSideBySide(g *grid) string {
	found := filter(g.columns, func(c *column) bool {
		return c.isTitled(numberedProgramTitle) && slices.ContainsFunc(c.filled, func(cell string) bool {
			return isDistinctive(cell) && d.isMentioned(cell)
		})
	})
	if len(found) < 2 {
		return ""
	}
	return fmt.Sprintf(
		"it has several programs side by side in a row, under %s. "+
			"Give each program a row of its own, by moving the later columns below the first",
		findings.Quote(g.names(found...)))
}

// bothSidesInOne finds a matrix in which each name, a program's or an applicant's, has both a row and a column.
func (d *detector) bothSidesInOne(g *grid) string {
	if d.programsAreNumbers() {
		return ""
	}
	titles := g.header.Titles()
	for _, c := range g.columns {
		headed := filter(c.filled, func(name string) bool { return slices.Contains(titles, name) })
		if programs := len(filter(headed, d.programs.Has)); programs > 0 && programs < len(headed) && !c.repeats() {
			return "both sides have answered in one table, " +
				"in which applicants and programs each have a row and a column. " +
				"Split it in two: the applicants' rows as applicant_preferences, " +
				"and the programs' rows as program_preferences"
		}
	}
	return ""
}

// ticksForEachChoice finds a survey with a column for each program under each of its questions.
func (d *detector) ticksForEachChoice(g *grid) string {
	table, columnOf := d.plan.Tables[plan.ApplicantPreferences], map[int32]*column{}
	settled := g.named(slices.Concat(table.Ignore, table.Columns()))
	namesPrograms := func(c *column) bool { return c.mostly(d.programs.Has) && isNotNumeric(c) }
	for _, c := range g.columns {
		program, known := d.programs.InTitle(g.header.Parts(c.index))
		if !known || slices.Contains(settled, c) || len(filter(c.filled, isYesOrNo)) < len(c.filled) ||
			table.Choices != nil || d.titleOfFact(g, c, &d.conditions).IsKnown {
			continue
		}
		if earlier := columnOf[program]; earlier != nil && !slices.ContainsFunc(g.columns, namesPrograms) {
			return fmt.Sprintf(
				"it has a column of ticks for each program under each question, such as %s. "+
					"Export the survey with each question's answer in one column, "+
					"or make one column for each program with the number of the choice in it",
				findings.Quote(g.names(earlier, c)))
		}
		columnOf[program] = c
	}
	return ""
}

var weighted = regexp.MustCompile(`([^;,|:=(]+?)\s*[:=(]\s*-?\d`)

// listsWithWeights finds a column of lists such as "Oak: 5; Elm: 3".
func (d *detector) listsWithWeights(g *grid) string {
	hasWeights := func(cell string) bool {
		matches := weighted.FindAllStringSubmatch(cell, -1)
		return most(matches, func(match []string) bool { return d.programs.Has(match[1]) })
	}
	for _, c := range g.columns {
		if c.mostly(hasWeights) {
			return fmt.Sprintf(
				"column %s has lists with a number after each program, such as %.40q. "+
					"Give each applicant and program a row, with the number in a column of its own, "+
					"or list the programs alone, best first",
				g.header.Label(c.index), c.filled[0])
		}
	}
	return ""
}
