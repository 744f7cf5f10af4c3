// Package source finds the files, sheets and columns that a plan names. Detection and reading both use it, so they
// agree on what a name means.
//
//   - A header is the rows that name a sheet's columns.
//   - A column's title is its text in the header.
//   - A name is what a plan calls a file or a column, and a place or a label is what a message calls it.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// Files opens a round's files, each only once, and keeps them open until [Files.Close].
type Files struct {
	// Folder is the folder that a plan's file names are relative to.
	Folder   string
	Encoding string
	// IsConfined refuses any name that leads out of Folder, and leaves Folder out of messages.
	IsConfined bool
	opened     map[string]*sheet.File
}

// Name returns what a plan calls the file at a path: its path relative to Folder if it is inside, and otherwise its
// absolute path.
func (f *Files) Name(path string) string {
	folder, folderErr := filepath.Abs(f.Folder)
	whole, pathErr := filepath.Abs(path)
	name, err := filepath.Rel(folder, whole)
	if errors.Join(folderErr, pathErr, err) != nil || !filepath.IsLocal(name) {
		return cmp.Or(whole, path) // ".." would go astray if Folder is a symbolic link
	}
	return filepath.ToSlash(name)
}

// Place returns what a message calls the file at a path.
func (f *Files) Place(path string) string {
	if !f.IsConfined {
		return path
	}
	if name := f.Name(path); name != "." {
		return name
	}
	return "these files"
}

// Open returns the file that a plan names.
func (f *Files) Open(name string) (*sheet.File, error) {
	if f.IsConfined && !filepath.IsLocal(name) {
		return nil, fmt.Errorf("the plan names %.80q, which is not among the files; give a file's name alone", name)
	}
	path := filepath.Clean(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(f.Folder, path)
	}
	if file := f.opened[path]; file != nil {
		return file, nil
	}
	file, err := sheet.Open(path, f.Place(path), f.Encoding)
	if err != nil {
		return nil, err
	}
	if f.opened == nil {
		f.opened = map[string]*sheet.File{}
	}
	f.opened[path] = file
	return file, nil
}

// Sheet returns a text file, or the named sheet of a workbook.
func (f *Files) Sheet(fileName, sheetName string) (sheet.Sheet, error) {
	file, err := f.Open(fileName)
	if err != nil {
		return sheet.Sheet{}, err
	}
	var names []string
	for _, found := range file.Sheets {
		names = append(names, found.Name)
	}
	index := slices.Index(names, sheetName)
	if index < 0 {
		index = slices.IndexFunc(names, func(name string) bool {
			return spelling.Fold(name) == spelling.Fold(sheetName)
		})
	}
	switch {
	case index >= 0:
		return file.Sheets[index], nil
	case file.Lines != nil:
		return sheet.Sheet{}, fmt.Errorf("%s is not a workbook, so it has no sheet %q; remove that line from the plan",
			fileName, sheetName)
	default:
		return sheet.Sheet{}, fmt.Errorf("%s has no sheet %q; in the plan, give one of %s",
			fileName, sheetName, findings.Quote(names))
	}
}

// Close releases the files.
func (f *Files) Close() {
	for _, file := range f.opened {
		file.Close()
	}
	clear(f.opened)
}
