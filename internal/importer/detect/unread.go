package detect

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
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
		slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(likeNames))...),
			func(like *regexp.Regexp) bool { return like.MatchString(place{file: file}.stem()) })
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
			(slices.Contains(ownNames[name], p.stem()) || slices.Contains(ownNames[name], p.key()))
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

// accountForTables asks about an unread table that names any program or applicant, or that cannot be opened.
func (d *detector) accountForTables() {
	if d.log.Asks(plan.ProgramPreferences, "file") || d.log.Asks(plan.ProgramPreferences, "sheet") {
		return
	}
	var doubted plan.List
	for _, p := range d.unread() {
		s, err := d.trySample(p)
		if err != nil || slices.ContainsFunc(s.rows, func(row sheet.Row) bool {
			return slices.ContainsFunc(row.Cells, func(cell string) bool {
				return d.programs.Has(cell) || d.isApplicant(cell)
			})
		}) {
			doubted = append(doubted, p.String())
		} else {
			d.log.Notef("%s is not read; it names no program and no applicant", s.Place)
		}
	}
	if doubted != nil {
		d.log.Ask("", fmt.Sprintf("nothing is read from %s. Is that right? If not, name it as the file or sheet of "+
			"its table in the plan, or with a flag such as --program-preferences.", findings.Quote(doubted)),
			plan.Give("ignore", slices.Concat(d.plan.Ignore, doubted), "yes, it is no part of the round"))
	}
}
