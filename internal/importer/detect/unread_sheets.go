package detect

import (
	"maps"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// unread returns the sheets that no table uses, in the home and in the workbooks that the plan names. It leaves out
// sheets that are ignored, replaced or empty, and Matchday's own exports.
func (d *detector) unread() (places []sheetRef) {
	files := []string{}
	for _, p := range d.home {
		files = append(files, p.file)
	}
	for _, name := range plan.Names {
		if table := d.plan.Tables[name]; table != nil && table.File != "" {
			files = append(files, table.File)
		}
	}
	for _, file := range slices.Compact(slices.Sorted(slices.Values(files))) {
		if d.isIgnored(sheetRef{file: file}) || !d.mayBeATable(file) {
			continue
		}
		sheets := d.sheetsOf(file)
		if sheets == nil {
			sheets = []sheetRef{{file: file}}
		}
		places = append(places, filter(sheets, func(p sheetRef) bool {
			return !d.isPlanned(p) && !d.isIgnored(p) && !d.isReplaced(p) && d.hasRows(p) && !d.isAnExport(sheets[0])
		})...)
	}
	return places
}

// mayBeATable is false for a .txt file, such as a README, unless its name suits a table.
func (d *detector) mayBeATable(file string) bool {
	return !hasExtension(file, []string{".txt"}) ||
		slices.ContainsFunc(plan.Names, func(name plan.Name) bool { return isNamedLike(name, sheetRef{file: file}) })
}

// isPlanned reports whether the plan reads some table from a sheet.
func (d *detector) isPlanned(p sheetRef) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(d.plan.Tables)), func(table *plan.Table) bool {
		return table.File == p.file && table.Sheet == p.sheet
	})
}

// isReplaced reports whether a sheet has a table's own name, although the plan reads that table from another file.
func (d *detector) isReplaced(p sheetRef) bool {
	return slices.ContainsFunc(plan.Names, func(name plan.Name) bool {
		table := d.plan.Tables[name]
		return table != nil && table.File != "" && table.File != p.file &&
			(isOwnName(name, p.stem()) || isOwnName(name, p.key()))
	})
}

func (d *detector) hasRows(p sheetRef) bool {
	s, err := d.trySample(p)
	return err != nil || len(s.rows) > 0
}

var exportHeader = []string{"applicant", "program", "applicant_rank", "program_rank", "lottery_position"}

// isAnExport reports whether a sheet is a result that Matchday exported. People save those beside the round's files.
func (d *detector) isAnExport(p sheetRef) bool {
	s, err := d.trySample(p)
	return err == nil && len(s.rows) > 0 &&
		slices.Equal(s.rows[0].Cells[:min(s.rows[0].Width(), len(exportHeader))], exportHeader)
}

// accountForSheets asks about the unread sheets that could change the round or that cannot be opened, and adds a note
// for each of the others.
func (d *detector) accountForSheets() {
	var doubted []sheetRef
	rest := filter(d.unread(), func(p sheetRef) bool { return !slices.Contains(d.claimed, p) })
	isDoubted := func(p sheetRef) bool {
		s, err := d.trySample(p)
		isName := func(cell string) bool { return d.programs.Has(cell) || d.isApplicant(cell) }
		isLink := func(c *column) bool { return d.isLinked(c, p) }
		return err != nil || s.hasCell(isName) || d.hasRules(s) ||
			slices.ContainsFunc(d.linkingColumns(doubted), isLink)
	}
	// The search starts again after each find, because a sheet may be linked only to another doubted sheet.
	for index := slices.IndexFunc(rest, isDoubted); index >= 0; index = slices.IndexFunc(rest, isDoubted) {
		doubted, rest = append(doubted, rest[index]), slices.Delete(rest, index, index+1)
	}
	for _, p := range rest {
		d.log.Notef("%s is not read; it names no program and no applicant", d.samples[p].Place)
	}
	var names plan.List
	for _, p := range doubted {
		names = append(names, p.String())
	}
	if names != nil {
		question := "nothing is read from " + findings.Quote(names) + ". Is that right?" + findings.Advice +
			"If not, name it as the file or sheet of its table in the plan, " +
			"or with a flag such as --program-preferences."
		d.log.Ask("", question, plan.Give("ignore", names, "yes, it is not part of the round"))
	}
}

// hasRules reports whether a sheet looks like priority groups or the season's rules, which matter even though they name
// no applicant or program.
func (d *detector) hasRules(s *sample) bool {
	return s.hasCell(func(cell string) bool {
		key := spelling.Key(cell)
		return key == "orderby" || key == "prioritygroup" || seasonRuleTitle.MatchString(key)
	})
}

// linkingColumns returns the columns through which an unread sheet could be linked to the round: those of the adopted
// tables, unless the user ignores them, and those of the doubted sheets.
func (d *detector) linkingColumns(doubted []sheetRef) (columns []*column) {
	for _, table := range d.drafts {
		ignored := table.named(table.givenIgnore)
		columns = append(columns, filter(table.columns, func(c *column) bool {
			return !slices.Contains(ignored, c)
		})...)
	}
	for _, p := range doubted {
		if s, err := d.trySample(p); err == nil {
			columns = append(columns, s.likeliestGrid().columns...)
		}
	}
	return columns
}

// isLinked reports whether a sheet has a column that shares most of its values with c, so that the two could be joined
// on it. Short numbers match by chance, so they count only if that column has no repeats, and has the same title as c
// or is the first column of a sheet that is named after c.
func (d *detector) isLinked(c *column, at sheetRef) bool {
	s, err := d.trySample(at)
	if err != nil {
		return false
	}
	own := c.foldedCells()
	isNamedAfter := len(c.keys) > 0 && len(c.keys[0]) > 3 &&
		strings.HasPrefix(at.key(), strings.TrimSuffix(c.keys[0], "id"))
	return slices.ContainsFunc(s.likeliestGrid().columns, func(other *column) bool {
		theirs, shared := other.foldedCells(), 0
		for key := range theirs {
			if own[key] {
				shared++
			}
		}
		isIDColumn := (slices.Equal(c.keys, other.keys) || isNamedAfter && other.index == 0) && !other.repeats()
		areNames := c.mostly(isDistinctive) ||
			isIDColumn && !slices.ContainsFunc(slices.Concat(capacityTitles, anyRankTitles), c.isTitled)
		return areNames && 2*shared > min(len(own), len(theirs))
	})
}

// foldedCells returns the set of the folds of the column's cells, without words such as yes and no.
func (c *column) foldedCells() map[string]bool {
	if c.folded == nil {
		c.folded = map[string]bool{}
		for _, cell := range c.filled {
			if !isYesOrNo(cell) || isNumber(cell) {
				c.folded[spelling.Fold(spelling.PlainID(cell))] = true
			}
		}
	}
	return c.folded
}
