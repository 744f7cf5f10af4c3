package detect

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// A place is a text file, or a sheet of a workbook.
type place struct{ file, sheet string }

func (p place) String() string {
	if p.sheet == "" {
		return p.file
	}
	return p.file + ": " + p.sheet
}

func (p place) stem() string {
	return spelling.Key(strings.TrimSuffix(filepath.Base(p.file), filepath.Ext(p.file)))
}

var (
	extensions = []string{".csv", ".tsv", ".txt", ".xlsx"}
	// Opening one of these says how to save it.
	otherExtensions = []string{".ods", ".xls"}

	// likeNames are tried in turn, for a table that must be somewhere and has no file of its own name.
	likeNames = map[plan.Name][]*regexp.Regexp{
		plan.Programs: spelling.Patterns(`(`+programWords+`)?(`+seatWords+`|capacities)`, programWords+`(list)?`),
		plan.ApplicantPreferences: spelling.Patterns(applicantWords+`(`+choiceWords+`|rank|ranking)s?`,
			choiceWords+`s|wishes|.*responses\d*`, applicantWords),
		plan.ProgramPreferences: spelling.Patterns(
			`(`+programWords+`|`+staffWords+`)`+
				`(`+choiceWords+`|rank|ranking|score|priority|priorities)s?`,
			`priorities|scores|marks|(merit|master)list`),
	}
)

func isOwnName(name plan.Name, key string) bool {
	return key == spelling.Key(string(name)) || name == plan.ApplicantPreferences && key == "applications"
}

func isLike(name plan.Name, p place) bool {
	return isOwnName(name, p.stem()) || slices.ContainsFunc(likeNames[name], func(like *regexp.Regexp) bool {
		return like.MatchString(p.key()) || like.MatchString(p.stem())
	})
}

// locate gives each table its file and sheet.
func (d *detector) locate() {
	d.listHome()
	for _, name := range plan.Names {
		table := d.plan.Tables[name]
		if table != nil && table.File == "" && table.Sheet != "" && d.Home != "." {
			table.File = d.Home
		}
		if table == nil || table.File == "" {
			d.locateByName(name)
		}
		if table = d.plan.Tables[name]; table != nil && table.File != "" {
			d.findSheet(name)
		}
	}
	isMissing := func(name plan.Name) bool {
		table := d.plan.Tables[name]
		isNeeded := name == plan.Programs || name == plan.ApplicantPreferences ||
			table != nil && name != plan.ProgramPreferences
		return isNeeded && (table == nil || table.File == "") && d.log.Faults == 0
	}
	for _, find := range []func(plan.Name, []place){d.locateByLikeness, d.locateByColumns} {
		for _, name := range filter(plan.Names, isMissing) {
			find(name, d.unread())
		}
	}
	// The plan may have said that the programs' ranks stand beside the choices.
	if theirs := d.priorities(); isMissing(plan.ApplicantPreferences) &&
		d.plan.IsWritten(plan.ProgramPreferences, "file") {
		d.locateByColumns(plan.ApplicantPreferences, append(d.unread(), place{theirs.File, theirs.Sheet}))
	}
	// One answer takes a table away from the others, so only the first is asked for.
	for _, name := range filter(plan.Names, isMissing) {
		if name != plan.Programs || !d.plan.HasNoProgramsTable() {
			d.askForTable(name, d.unread())
			return
		}
	}
}

func (d *detector) listHome() {
	if d.Home != "." {
		d.home = d.sheetsOf(d.Home)
		return
	}
	files, err := os.ReadDir(d.files.Folder)
	if err != nil {
		d.log.Refusef("%v", err)
	}
	for _, file := range files {
		// A name that starts with a dot or a tilde is an editor's lock or backup.
		if !file.IsDir() && hasExtension(file.Name(), slices.Concat(extensions, otherExtensions)) &&
			!strings.ContainsAny(file.Name()[:1], ".~") {
			d.home = append(d.home, place{file: file.Name()})
		}
	}
}

func hasExtension(file string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(file)))
}

// sheetsOf returns nothing for a file that cannot be opened.
func (d *detector) sheetsOf(fileName string) (places []place) {
	if file, err := d.files.Open(fileName); err == nil && fileName != "" {
		for _, found := range file.Sheets {
			places = append(places, place{fileName, found.Name})
		}
	}
	return places
}

// key is what a table is called: its sheet in a workbook, or else its file.
func (p place) key() string { return cmp.Or(spelling.Key(p.sheet), p.stem()) }

func (d *detector) isIgnored(p place) bool {
	return slices.Contains(d.plan.Ignore, p.file) || slices.Contains(d.plan.Ignore, p.String())
}

func (d *detector) locateByName(name plan.Name) {
	found := filter(d.home, func(p place) bool { return isOwnName(name, p.key()) && !d.isIgnored(p) })
	readable := filter(found, func(p place) bool { return !hasExtension(p.file, otherExtensions) })
	if readable != nil {
		found = readable
	}
	if len(found) > 1 {
		d.log.Refusef("both %s and %s could be the %s; keep one, or add the other to ignore in the plan",
			found[0], found[1], name)
	} else if found != nil && (ruleLayouts[name] == nil || d.plan.Tables[name] != nil || !d.isPlanned(found[0])) {
		// A plan may have given a file such as institutions.csv another part.
		if d.plan.Tables[name] == nil {
			d.foundByName = append(d.foundByName, name)
		}
		d.put(name, found[0])
	}
}

func (d *detector) put(name plan.Name, at place) {
	table := d.plan.Table(name)
	table.File, table.Sheet = at.file, cmp.Or(table.Sheet, at.sheet)
}

// findSheet picks a workbook's sheet: the one of the table's name, or else the only one with a table.
func (d *detector) findSheet(name plan.Name) {
	table := d.plan.Tables[name]
	if _, err := d.files.Open(table.File); err != nil {
		d.log.Refusef("%v", err)
		return
	}
	if table.Sheet != "" {
		found, err := d.files.Sheet(table.File, table.Sheet)
		if table.Sheet = cmp.Or(found.Name, table.Sheet); err != nil {
			d.log.Refusef("%v", err)
		}
		return
	}
	sheets := d.sheetsOf(table.File)
	candidates := filter(sheets, func(p place) bool { return isOwnName(name, spelling.Key(p.sheet)) })
	if candidates == nil {
		candidates = filter(sheets, func(p place) bool {
			return len(sheets) == 1 || !d.isIgnored(p) && d.holdsATable(p)
		})
	}
	if alike := filter(candidates, func(p place) bool {
		return slices.ContainsFunc(likeNames[name], func(like *regexp.Regexp) bool { return like.MatchString(p.key()) })
	}); len(alike) == 1 {
		candidates = alike
	}
	if len(candidates) == 1 {
		table.Sheet = candidates[0].sheet
		return
	}
	var answers []plan.Answer
	for _, p := range sheets {
		answers = append(answers, plan.Give("sheet", plan.List{p.sheet}, ""))
	}
	if answers == nil {
		d.log.Refusef("%s has no sheet; open it in a spreadsheet and save it again", table.File)
		return
	}
	d.log.Ask(name, fmt.Sprintf("%s has %d sheets with data, and none is named %s. Which one is it?",
		table.File, len(candidates), name), answers...)
}

// holdsATable is false for a cover sheet or a sheet of notes, which has no row of several cells.
func (d *detector) holdsATable(at place) bool {
	s, err := d.trySample(at)
	return err != nil || slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return row.Width() > 1 })
}
