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

// A sheetRef identifies a text file, or a sheet of a workbook.
type sheetRef struct{ file, sheet string }

// refOf returns the sheet that a table's section names.
func refOf(table *plan.Table) sheetRef { return sheetRef{table.File, table.Sheet} }

func (p sheetRef) String() string {
	if p.sheet == "" {
		return p.file
	}
	return p.file + ": " + p.sheet
}

// stem returns the key of the file's name, without its folder and its extension.
func (p sheetRef) stem() string {
	return spelling.Key(strings.TrimSuffix(filepath.Base(p.file), filepath.Ext(p.file)))
}

var (
	extensions = []string{".csv", ".tsv", ".txt", ".xlsx"}
	// Files of these kinds cannot be read. They are listed so that opening one tells the user how to convert it.
	otherExtensions = []string{".ods", ".xls"}

	// similarNames has the other names that a table's file or sheet may have, the likeliest first.
	similarNames = map[plan.Name][]*regexp.Regexp{
		plan.Programs: spelling.Patterns(`(`+programWords+`)?(`+seatWords+`|capacities)`, programWords+`(list)?`),
		plan.ApplicantPreferences: spelling.Patterns(applicantWords+`(`+choiceWords+`|rank|ranking)s?`,
			choiceWords+`s|wishes|.*responses\d*`, applicantWords),
		plan.ProgramPreferences: spelling.Patterns(
			`(`+programWords+`|`+staffWords+`)(`+choiceWords+`|rank|ranking|score|priority|priorities)s?`,
			`priorities|scores|marks|(merit|master)list`),
	}
)

// isOwnName reports whether the key of a file's or a sheet's name is a table's own name.
func isOwnName(name plan.Name, key string) bool {
	return key == spelling.Key(string(name)) || name == plan.ApplicantPreferences && key == "applications"
}

// isNamedLike reports whether the name of a sheet, or of its file, suits a table.
func isNamedLike(name plan.Name, p sheetRef) bool {
	return isOwnName(name, p.stem()) || slices.ContainsFunc(similarNames[name], p.isNamed)
}

// isNamed reports whether a pattern matches the key of the sheet's name or of its file's name.
func (p sheetRef) isNamed(pattern *regexp.Regexp) bool {
	return pattern.MatchString(p.key()) || pattern.MatchString(p.stem())
}

// locate gives each table its file and sheet. It goes by the plan, then by the table's own name, then by a similar
// name, and then by the columns. It asks about a needed table that is still missing.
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
		return isNeeded && (table == nil || table.File == "") && d.log.ProblemCount == 0
	}
	for _, find := range []func(plan.Name, []sheetRef){d.locateBySimilarName, d.locateByColumns} {
		for _, name := range filter(plan.Names, isMissing) {
			find(name, d.unread())
		}
	}
	// The sheet that the plan names for the priorities may have the choices too.
	if isMissing(plan.ApplicantPreferences) && d.plan.IsWritten(plan.ProgramPreferences, "file") {
		theirs := d.priorities()
		d.locateByColumns(plan.ApplicantPreferences, append(d.unread(), refOf(theirs)))
	}
	// Only the first missing table is asked for, because the answer changes which sheets are left for the others.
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
			d.home = append(d.home, sheetRef{file: file.Name()})
		}
	}
}

func hasExtension(file string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(file)))
}

// sheetsOf returns a file's sheets, or nil if the file cannot be opened.
func (d *detector) sheetsOf(fileName string) (places []sheetRef) {
	if file, err := d.files.Open(fileName); err == nil && fileName != "" {
		for _, found := range file.Sheets {
			places = append(places, sheetRef{fileName, found.Name})
		}
	}
	return places
}

// key returns the key of the sheet's name in a workbook, or else that of the file's name.
func (p sheetRef) key() string { return cmp.Or(spelling.Key(p.sheet), p.stem()) }

func (d *detector) isIgnored(p sheetRef) bool {
	return slices.Contains(d.plan.Ignore, p.file) || slices.Contains(d.plan.Ignore, p.String())
}

// locateByName gives a table the file or the sheet in the home that has the table's own name.
func (d *detector) locateByName(name plan.Name) {
	found := filter(d.home, func(p sheetRef) bool { return isOwnName(name, p.key()) && !d.isIgnored(p) })
	readable := filter(found, func(p sheetRef) bool { return !hasExtension(p.file, otherExtensions) })
	if readable != nil {
		found = readable
	}
	if len(found) > 1 {
		d.log.Refusef("both %s and %s could be the %s; keep one, or add the other to ignore in the plan",
			found[0], found[1], name)
	} else if found != nil && (ruleRecognisers[name] == nil || d.plan.Tables[name] != nil || !d.isPlanned(found[0])) {
		// The condition skips a file such as institutions.csv if the plan uses it for another table.
		if d.plan.Tables[name] == nil {
			d.foundByName = append(d.foundByName, name)
		}
		d.put(name, found[0])
	}
}

// put sets a table's file, and its sheet unless the plan names one.
func (d *detector) put(name plan.Name, at sheetRef) {
	table := d.plan.Table(name)
	table.File, table.Sheet = at.file, cmp.Or(table.Sheet, at.sheet)
}

// findSheet settles which sheet of its file a table is on. Unless the plan says, that is the sheet with the table's
// name, or the only one with data, or the only one with a similar name. Otherwise it asks.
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
	candidates := filter(sheets, func(p sheetRef) bool { return isOwnName(name, spelling.Key(p.sheet)) })
	if candidates == nil {
		candidates = filter(sheets, func(p sheetRef) bool {
			return len(sheets) == 1 || !d.isIgnored(p) && d.hasData(p)
		})
	}
	alike := filter(candidates, func(p sheetRef) bool {
		return slices.ContainsFunc(similarNames[name], func(like *regexp.Regexp) bool {
			return like.MatchString(p.key())
		})
	})
	if len(alike) == 1 {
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
	question := fmt.Sprintf(
		"%s has %d sheets with data, and none is named %s. Which one is it?", table.File, len(candidates), name)
	d.log.Ask(name, question, answers...)
}

// hasData reports whether some row of a sheet goes beyond the first column, unlike a cover sheet or a sheet of notes. A
// sheet that cannot be read counts too, so that its error is reported.
func (d *detector) hasData(at sheetRef) bool {
	s, err := d.trySample(at)
	return err != nil || slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return row.Width() > 1 })
}
