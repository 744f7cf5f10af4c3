package layout

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/matchday/cmd/matchday/internal/sheet"
)

// locate finds the sheet of each table, or else a file in the Glasgow format.
func (r *reader) locate() (sheets map[Table]sheet.Sheet, glasgow *sheet.File) {
	sheets = map[Table]sheet.Sheet{}
	if info, err := os.Stat(r.Path); err == nil && info.IsDir() {
		r.searchFolder(sheets)
	} else if r.Path != "" {
		file := r.open(r.Path)
		if file == nil || file.Lines != nil && len(r.Files) == 0 {
			return nil, file
		}
		for _, table := range Tables {
			if found, named := sheetNamed(file, table); named {
				sheets[table] = found
			}
		}
	}
	for _, table := range Tables {
		if path := r.Files[table]; path != "" {
			r.useFile(sheets, table, path)
		}
	}
	if r.problems.Count == 0 {
		r.requireTables(sheets)
	}
	return sheets, nil
}

func (r *reader) requireTables(sheets map[Table]sheet.Sheet) {
	_, hasPrograms := sheets[Programs]
	choices, hasChoices := sheets[ApplicantPreferences]
	applications, hasApplications := sheets[Applications]
	for table, present := range map[Table]bool{Programs: hasPrograms, ApplicantPreferences: hasChoices || hasApplications} {
		if !present {
			r.problems.addf("found no file or sheet named %s%s; add one (.csv, .tsv or .xlsx), or name it with --%s",
				table, strings.TrimSuffix(" in "+r.Path, " in "), strings.ReplaceAll(string(table), "_", "-"))
		}
	}
	slices.Sort(r.problems.First)
	if hasChoices && hasApplications {
		r.problems.addf("both %s and %s hold the applicants' choices; keep one", choices.Place, applications.Place)
	}
}

func (r *reader) searchFolder(sheets map[Table]sheet.Sheet) {
	files, err := os.ReadDir(r.Path)
	if err != nil {
		r.problems.addf("%v", err)
	}
	for _, file := range files {
		extension := filepath.Ext(file.Name())
		// A name that starts with a dot or a tilde is an editor's lock or backup.
		if !slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx"}, strings.ToLower(extension)) || strings.ContainsAny(file.Name()[:1], ".~") {
			continue
		}
		for _, table := range Tables {
			if key(strings.TrimSuffix(file.Name(), extension)) != key(string(table)) || r.Files[table] != "" {
				continue
			}
			path := filepath.Join(r.Path, file.Name())
			if other, twice := sheets[table]; twice {
				r.problems.addf("both %s and %s could be the %s; keep one", other.Place, path, table)
			}
			r.useFile(sheets, table, path)
		}
	}
}

func (r *reader) useFile(sheets map[Table]sheet.Sheet, table Table, path string) {
	file := r.open(path)
	if file == nil {
		return
	}
	if found, named := sheetNamed(file, table); named {
		sheets[table] = found
		return
	}
	// A cover sheet or a sheet of notes has no row of several cells.
	candidates := slices.DeleteFunc(slices.Clone(file.Sheets), func(s sheet.Sheet) bool { return len(file.Sheets) > 1 && !holdsATable(s) })
	if len(candidates) != 1 {
		r.problems.addf("%s has %d sheets with data, and none is named %s; give that name to the one to read", path, len(candidates), table)
		return
	}
	sheets[table] = candidates[0]
}

func holdsATable(s sheet.Sheet) bool {
	for row, err := range s.Rows {
		if err != nil || len(row.Cells) > 1 {
			return true
		}
	}
	return false
}

func sheetNamed(file *sheet.File, table Table) (sheet.Sheet, bool) {
	for _, found := range file.Sheets {
		if key(found.Name) == key(string(table)) {
			return found, true
		}
	}
	return sheet.Sheet{}, false
}

// open returns nil after recording a problem.
func (r *reader) open(path string) *sheet.File {
	path = filepath.Clean(path)
	if r.files[path] == nil {
		file, err := sheet.Open(path, r.Encoding)
		if err != nil {
			r.problems.addf("%v", err)
			return nil
		}
		r.files[path] = file
	}
	return r.files[path]
}
