package detect

import (
	"maps"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// unread lists the tables at home, and in the workbooks that are read, that have no part in the plan.
func (d *detector) unread() (places []place) {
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
		if d.isIgnored(place{file: file}) || !d.mayBeATable(file) {
			continue
		}
		sheets := d.sheetsOf(file)
		if sheets == nil {
			sheets = []place{{file: file}}
		}
		places = append(places, filter(sheets, func(p place) bool {
			return !d.isPlanned(p) && !d.isIgnored(p) && !d.isReplaced(p) && d.hasRows(p) && !d.isAnExport(sheets[0])
		})...)
	}
	return places
}

// mayBeATable is false for a .txt file, such as a README, unless its name says otherwise.
func (d *detector) mayBeATable(file string) bool {
	return !hasExtension(file, []string{".txt"}) ||
		slices.ContainsFunc(plan.Names, func(name plan.Name) bool { return isLike(name, place{file: file}) })
}

func (d *detector) isPlanned(p place) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(d.plan.Tables)), func(table *plan.Table) bool {
		return table.File == p.file && table.Sheet == p.sheet
	})
}

// isReplaced reports whether a file has a table's own name, while another has been chosen in its place.
func (d *detector) isReplaced(p place) bool {
	return slices.ContainsFunc(plan.Names, func(name plan.Name) bool {
		table := d.plan.Tables[name]
		return table != nil && table.File != "" && table.File != p.file &&
			(isOwnName(name, p.stem()) || isOwnName(name, p.key()))
	})
}

func (d *detector) hasRows(p place) bool {
	s, err := d.trySample(p)
	return err != nil || len(s.rows) > 0
}

var exportHeader = []string{"applicant", "program", "applicant_rank", "program_rank", "lottery_position"}

// isAnExport knows our own results, which people save beside the round.
func (d *detector) isAnExport(p place) bool {
	s, err := d.trySample(p)
	return err == nil && len(s.rows) > 0 &&
		slices.Equal(s.rows[0].Cells[:min(s.rows[0].Width(), len(exportHeader))], exportHeader)
}

// accountForTables asks about an unread table that could matter, or that cannot be opened.
func (d *detector) accountForTables() {
	var doubted []place
	rest := filter(d.unread(), func(p place) bool { return !slices.Contains(d.claimed, p) })
	isDoubted := func(p place) bool {
		s, err := d.trySample(p)
		return err != nil || s.names(func(cell string) bool { return d.programs.Has(cell) || d.isApplicant(cell) }) ||
			d.holdsRules(s) || slices.ContainsFunc(d.linkingColumns(doubted), func(c *column) bool {
			return d.isJoined(c, p)
		})
	}
	// A table can be joined to one that is itself in doubt.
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
		d.log.Ask("", "nothing is read from "+findings.Quote(names)+". Is that right?"+findings.Advice+
			"If not, name it as the file or sheet of its table in the plan, or with a flag such as "+
			"--program-preferences.",
			plan.Give("ignore", names, "yes, it is no part of the round"))
	}
}

// holdsRules knows priority groups and the season's rules, which need name nobody.
func (d *detector) holdsRules(s *sample) bool {
	return s.names(func(cell string) bool {
		key := spelling.Key(cell)
		return key == "orderby" || key == "prioritygroup" || seasonRuleTitle.MatchString(key)
	})
}

// linkingColumns are those of the tables that are read or in doubt, but for any that the plan itself ignores.
func (d *detector) linkingColumns(doubted []place) (columns []*column) {
	for _, table := range d.drafts {
		ignored := table.named(table.givenIgnore)
		columns = append(columns, filter(table.columns, func(c *column) bool {
			return !slices.Contains(ignored, c)
		})...)
	}
	for _, p := range doubted {
		if s, err := d.trySample(p); err == nil {
			columns = append(columns, s.plainGrid().columns...)
		}
	}
	return columns
}

// isJoined reports whether a table has a column of the same names as this one. Small numbers need the same header
// too, or a table that is named after the header.
func (d *detector) isJoined(c *column, at place) bool {
	s, err := d.trySample(at)
	if err != nil {
		return false
	}
	own := c.keySet()
	isNamedAfter := len(c.keys) > 0 && len(c.keys[0]) > 3 &&
		strings.HasPrefix(at.key(), strings.TrimSuffix(c.keys[0], "id"))
	return slices.ContainsFunc(s.plainGrid().columns, func(other *column) bool {
		theirs, shared := other.keySet(), 0
		for key := range theirs {
			if own[key] {
				shared++
			}
		}
		areNames := c.holds(isTelling) || (slices.Equal(c.keys, other.keys) || isNamedAfter && other.index == 0) &&
			!other.repeats() &&
			!slices.ContainsFunc(slices.Concat(capacityTitles, anyRankTitles), c.isTitled)
		return areNames && 2*shared > min(len(own), len(theirs))
	})
}

// keySet has the column's different cells, but for words such as yes and no.
func (c *column) keySet() map[string]bool {
	if c.folded == nil {
		c.folded = map[string]bool{}
		for _, cell := range c.filled {
			if !isTick(cell) || isNumber(cell) {
				c.folded[spelling.Fold(spelling.PlainID(cell))] = true
			}
		}
	}
	return c.folded
}
