package detect

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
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

	ownNames = map[plan.Name][]string{
		plan.Programs: {"programs"}, plan.Applicants: {"applicants"}, plan.GuaranteedSeats: {"guaranteedseats"},
		plan.ApplicantPreferences: {"applicantpreferences", "applications"},
		plan.ProgramPreferences:   {"programpreferences"},
		plan.Reserves:             {"reserves"}, plan.ApplicantCategories: {"applicantcategories"},
	}
	// likeNames are tried in turn, for a table that must be somewhere and has no file of its own name.
	likeNames = map[plan.Name][]*regexp.Regexp{
		plan.Programs: spelling.Patterns(`(`+programWords+`)?(`+seatWords+`|capacities)`, programWords+`(list)?`),
		plan.ApplicantPreferences: spelling.Patterns(applicantWords+`(`+choiceWords+`|rank|ranking)s?`,
			choiceWords+`s|wishes|.*responses\d*`, applicantWords),
		plan.ProgramPreferences: spelling.Patterns(
			`(`+programWords+`|(supervisor|staff|faculty|mentor|lecturer|employer|teacher)s?)`+
				`(`+choiceWords+`|rank|ranking|score|priority|priorities)s?`,
			`priorities|scores|marks|(merit|master)list`),
	}
)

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
	for _, name := range plan.Names {
		table := d.plan.Tables[name]
		isNeeded := name == plan.Programs || name == plan.ApplicantPreferences ||
			table != nil && name != plan.ProgramPreferences
		if isNeeded && (table == nil || table.File == "") && d.log.Faults == 0 && !d.locateByLikeness(name) {
			d.askForTable(name, d.unread())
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
	found := filter(d.home, func(p place) bool { return slices.Contains(ownNames[name], p.key()) && !d.isIgnored(p) })
	readable := filter(found, func(p place) bool { return !hasExtension(p.file, otherExtensions) })
	if readable != nil {
		found = readable
	}
	if len(found) > 1 {
		d.log.Refusef("both %s and %s could be the %s; keep one, or add the other to ignore in the plan",
			found[0], found[1], name)
	} else if found != nil {
		d.put(name, found[0])
	}
}

func (d *detector) put(name plan.Name, at place) {
	table := d.plan.Table(name)
	table.File, table.Sheet = at.file, cmp.Or(table.Sheet, at.sheet)
}

// locateByLikeness reports whether just one unread table has a name that could be this one's.
func (d *detector) locateByLikeness(name plan.Name) bool {
	unread := d.unread()
	for _, like := range slices.Concat(spelling.Patterns(strings.Join(ownNames[name], "|")), likeNames[name]) {
		found := filter(unread, func(p place) bool { return like.MatchString(p.key()) || like.MatchString(p.stem()) })
		if len(found) == 1 {
			d.put(name, found[0])
		}
		if found != nil {
			return len(found) == 1
		}
	}
	return false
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
	candidates := filter(sheets, func(p place) bool { return slices.Contains(ownNames[name], spelling.Key(p.sheet)) })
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

func (d *detector) askForTable(name plan.Name, candidates []place) {
	if len(candidates) == 0 {
		d.log.Refusef("found no file or sheet named %s in %s; add one (.csv, .tsv or .xlsx), or name it with --%s",
			name, filepath.Join(d.files.Folder, d.Home), strings.ReplaceAll(string(name), "_", "-"))
		return
	}
	var answers []plan.Answer
	var names []string
	for _, p := range candidates {
		answer := plan.Give("file", plan.List{p.file}, "")
		if d.Home != "." && d.Home == p.file {
			answer = plan.Give("sheet", plan.List{p.sheet}, "")
		}
		if names = append(names, p.String()); !slices.Contains(answers, answer) {
			answers = append(answers, answer)
		}
	}
	d.plan.Table(name)
	orElse := map[plan.Name]string{plan.ProgramPreferences: " If programs rank nobody, pass --all-tied."}[name]
	question := fmt.Sprintf("found no file or sheet named %s. Is it one of %s?", name, findings.Quote(names))
	d.log.Ask(name, question+orElse, answers...)
}
