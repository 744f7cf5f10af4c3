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

// A shape is a way to lay a table out that is not read. It returns its name and how to rearrange it, or "".
type shape func(*detector, *grid) string

var (
	programShapes = []shape{(*detector).programsWithSpaces, (*detector).programsSideBySide}
	choiceShapes  = []shape{(*detector).bothSidesInOne, (*detector).ticksForEachChoice}
	// These are named only if nothing else could be made of the table.
	lastShapes = []shape{(*detector).choicesWithSpaces, (*detector).listsWithWeights}
)

func (d *detector) refuseShape(at place, shapes []shape) (refused bool) {
	s, err := d.trySample(at)
	if err != nil || len(s.rows) == 0 {
		return false
	}
	g := s.plainGrid()
	for _, recognise := range shapes {
		if fault := recognise(d, g); fault != "" {
			d.log.Refusef("%s: %s", s.Place, fault)
			return true
		}
	}
	return false
}

// detectChoices returns nil after saying why the applicants' choices cannot be read.
func (d *detector) detectChoices() *draft {
	table := d.plan.Tables[plan.ApplicantPreferences]
	at := place{table.File, table.Sheet}
	if d.refuseShape(at, choiceShapes) {
		return nil
	}
	log, trial := d.log, &findings.Log{}
	d.log = trial
	found := d.propose(plan.ApplicantPreferences, preferenceLayouts...)
	d.log = log
	isRead := found != nil && (len(found.table.List) == 0 || found.given(found.table.List).holdsLists(d.programs.Has))
	if !isRead && d.refuseShape(at, lastShapes) {
		return nil
	}
	d.log.Add(trial)
	return found
}

const withSpaces = "its cells are separated by spaces, which names have too. Put commas or tabs between them, " +
	`as a spreadsheet's "Text to Columns" does, and add a header`

func (g *grid) isOneColumn(fits func(words []string) bool) bool {
	return g.Separator != 0 && most(g.rows, func(row sheet.Row) bool {
		return row.Width() == 1 && fits(strings.Fields(row.Text(0)))
	})
}

func (d *detector) programsWithSpaces(g *grid) string {
	if d.plan.Tables[plan.Programs].DefaultCapacity == nil && g.isOneColumn(func(words []string) bool {
		return len(words) > 1 && isNumber(words[len(words)-1]) && !d.isMentioned(strings.Join(words, " "))
	}) {
		return withSpaces
	}
	return ""
}

func (d *detector) choicesWithSpaces(g *grid) string {
	if g.isOneColumn(func(words []string) bool {
		return len(words) > 1 && slices.ContainsFunc(words, d.programs.Has)
	}) {
		return withSpaces
	}
	return ""
}

var numberedProgramTitle = spelling.Pattern(programWords + `(name|title)?\d+(name|title)?`)

func (d *detector) programsSideBySide(g *grid) string {
	found := filter(g.columns, func(c *column) bool {
		return c.isTitled(numberedProgramTitle) && slices.ContainsFunc(c.filled, func(cell string) bool {
			return isTelling(cell) && d.isMentioned(cell)
		})
	})
	if len(found) < 2 {
		return ""
	}
	return fmt.Sprintf("it has several programs side by side in a row, under %s. Give each program a row of its own, "+
		"by moving the later columns below the first", findings.Quote(g.names(found...)))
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
			return "both sides have answered in one table, in which applicants and programs each have a row and a " +
				"column. Split it in two: the applicants' rows as applicant_preferences, and the programs' rows as " +
				"program_preferences"
		}
	}
	return ""
}

// ticksForEachChoice finds a survey with a column for each program under each of its questions.
func (d *detector) ticksForEachChoice(g *grid) string {
	table, columnOf := d.plan.Tables[plan.ApplicantPreferences], map[int32]*column{}
	settled := g.named(slices.Concat(table.Ignore, table.Columns()))
	for _, c := range g.columns {
		program, known := d.programs.Headed(g.header.Parts(c.index))
		if !known || slices.Contains(settled, c) || len(filter(c.filled, isTick)) < len(c.filled) ||
			table.Choices != nil || d.titleOfFact(g, c, &d.conditions).IsKnown {
			continue
		}
		if earlier := columnOf[program]; earlier != nil && !slices.ContainsFunc(g.columns, func(other *column) bool {
			return other.holds(d.programs.Has) && hasWords(other)
		}) {
			return fmt.Sprintf("it has a column of ticks for each program under each question, such as %s. Export the "+
				"survey with each question's answer in one column, or make one column for each program with the "+
				"number of the choice in it", findings.Quote(g.names(earlier, c)))
		}
		columnOf[program] = c
	}
	return ""
}

var weighted = regexp.MustCompile(`([^;,|:=(]+?)\s*[:=(]\s*-?\d`)

func (d *detector) listsWithWeights(g *grid) string {
	for _, c := range g.columns {
		if c.holds(func(cell string) bool {
			return most(weighted.FindAllStringSubmatch(cell, -1), func(match []string) bool {
				return d.programs.Has(match[1])
			})
		}) {
			return fmt.Sprintf("column %s has lists with a number after each program, such as %.40q. Give each "+
				"applicant "+
				"and program a row, with the number in a column of its own, or list the programs alone, best first",
				g.header.Label(c.index), c.filled[0])
		}
	}
	return ""
}
