package detect

import (
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
	"example.com/matchday/internal/importer/spelling"
)

// detectPrograms detects the table of programs, and collects all their names. It reports whether it succeeded, because
// the other tables are recognised by those names.
func (d *detector) detectPrograms() bool {
	if d.plan.HasNoProgramsTable() {
		return d.nameProgramsFromChoices()
	}
	if table := d.plan.Tables[plan.Programs]; d.refuseShape(refOf(table), programShapes) {
		return false
	}
	found := d.propose(plan.Programs, (*draft).asPrograms)
	if found == nil || d.log.Asks(plan.Programs, "program") || d.log.Asks(plan.Programs, "header") {
		return false
	}
	aliases := found.indexes(found.table.Alias)
	found.eachRow(found.table.Program, func(name string, row sheet.Row) {
		id, _ := d.programs.Add(name)
		if alias := spelling.PlainID(source.Name(row, aliases)); alias != "" {
			d.programs.Alias(alias, id)
		}
	})
	if len(d.programs.List) == 0 {
		d.log.Refusef("%s lists no program; add a row for each, with its capacity", found.Place)
	}
	return len(d.programs.List) > 0
}

// asPrograms recognises the table of programs. If no title marks the capacity, it asks, and accepts the draft only once
// the header is settled.
func (d *draft) asPrograms() bool {
	t, isOpen := d.table, d.table.Program == nil
	if t.Capacity == nil {
		d.choose("capacity", &t.Capacity, d.titled(capacityTitles, anyColumn))
	}
	if parts := d.nameParts(); isOpen && parts != nil && join(parts).mostly(d.isMentioned) {
		d.assign(&t.Program, parts...)
	} else if isOpen && d.choose("program", &t.Program, d.titled(programTitles, anyColumn)) == nil {
		candidates := d.free(d.namesPrograms)
		if len(candidates) != 1 || len(d.header.Rows) == 0 {
			candidates = d.free(func(c *column) bool { return !c.isBlank() && (c.index == 0 || !c.isNumeric()) })
		}
		if !d.trustsCells || d.choose("program", &t.Program, candidates) == nil {
			return false
		}
	}
	if t.Alias == nil {
		d.findAlias(isOpen)
	}
	if len(t.Capacity) > 0 || t.DefaultCapacity != nil {
		return true
	}
	numbers := d.free((*column).isNumeric)
	numbers = fittingFirst(numbers, func(c *column) bool { return !c.isTitled(minimumTitle) })
	if len(d.header.Rows) == 0 && len(numbers) == 1 {
		d.assign(&t.Capacity, numbers[0])
	} else {
		alike := plan.Answer{Key: "default_capacity", Value: "1", Meaning: "each has the same number of seats"}
		d.askf(append(d.answersFor("capacity", numbers), alike),
			"no column is headed as the capacity. How many seats has each program?")
	}
	return d.trustsCells
}

// findAlias handles programs that have both a code and a name. If the preferences use a column other than the program
// column, it becomes the alias. With mayReplace, it becomes the program column instead if the preferences never use the
// present one.
func (d *draft) findAlias(mayReplace bool) {
	others := d.free(func(c *column) bool { return !c.isNumeric() && c.isTitled(aliasTitle) && d.namesPrograms(c) })
	switch own := d.given(d.table.Program); {
	case len(others) != 1:
	case mayReplace && !slices.ContainsFunc(own.filled, d.isMentioned):
		delete(d.taken, own)
		d.assign(&d.table.Program, others[0])
	default:
		d.assign(&d.table.Alias, others[0])
	}
}

// namesPrograms reports whether a column of the programs' sheet has no repeats, and mostly names that the preferences
// mention.
func (d *draft) namesPrograms(c *column) bool {
	return !c.repeats() && c.mostly(d.isMentioned) && !c.isTitled(extraTitle) && !c.isTitled(formTitle)
}

// preferenceSamples returns the samples of the sheets of choices and priorities, leaving out the programs' own sheet.
func (d *detector) preferenceSamples() (samples []*sample) {
	for _, name := range []plan.Name{plan.ApplicantPreferences, plan.ProgramPreferences} {
		t, programs := d.plan.Tables[name], d.plan.Tables[plan.Programs]
		if t != nil && t.File != "" && (t.File != programs.File || t.Sheet != programs.Sheet) {
			if s, err := d.trySample(refOf(t)); err == nil {
				samples = append(samples, s)
			}
		}
	}
	return samples
}

// isMentioned reports whether a name occurs in the sample of the choices or of the priorities.
func (d *detector) isMentioned(name string) bool {
	return slices.ContainsFunc(d.preferenceSamples(), func(s *sample) bool { return s.mentions(name) })
}

// programsAreNumbers reports whether most programs are named by numbers. Any column of small numbers then seems to have
// programs, so the cells prove little.
func (d *detector) programsAreNumbers() bool {
	const checked = 100
	return most(d.programs.List[:min(len(d.programs.List), checked)], isNumber)
}

func (d *draft) hasPrograms(c *column) bool { return c.mostly(d.programs.Has) }

// findProgram finds the column that names a row's program, or returns nil.
func (d *draft) findProgram() *column {
	role := &d.table.Program
	if c := d.given(*role); c != nil {
		return c
	}
	candidates := d.titled(ownProgramTitles, d.hasPrograms)
	if candidates == nil {
		candidates = d.titled(ownProgramTitles, anyColumn)
	}
	if candidates == nil && d.name != plan.ApplicantPreferences {
		candidates = d.titled(programTitles, d.hasPrograms)
	}
	if byCells := d.free(d.hasPrograms); candidates == nil && d.trustsCells && len(byCells) > 0 {
		if len(byCells) == 1 || d.table.Layout != "" {
			candidates = byCells
		} else if d.name == plan.ProgramPreferences && byCells[0].index == 0 {
			candidates = byCells[:1]
		}
	}
	return d.choose("program", role, candidates)
}
