package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/source"
)

// A Rehearsal is the result of reading some files without loading them: what they would load as, or why they would be
// refused. The console shows it to the user before it loads anything.
type Rehearsal struct {
	read.Summary
	Notes, Problems []string
	Questions       []plan.Question
	// Plan is the whole plan as TOML. If it has open questions, Sheets assume the likeliest answer to each.
	Plan   string
	Sheets []Sheet
}

// IsReady reports whether the files can be loaded as they are.
func (r *Rehearsal) IsReady() bool { return len(r.Problems)+len(r.Questions) == 0 }

// A Sheet is a preview of one sheet: its first rows, and what the plan takes its columns to mean.
type Sheet struct {
	// Name is the sheet's name in its workbook, and empty for a text file. Place names the sheet in messages.
	File, Name, Place string
	// Tables are the input tables that are read from the sheet, in the order of [plan.Names].
	Tables   []plan.Name
	IsMatrix bool
	Columns  []Column
	Rows     [][]string
	// Best says whether the lowest or the highest number is best, for each of Tables that has exactly one rank column
	// or is a matrix.
	Best map[plan.Name]plan.Word
}

// A Column is one column of a [Sheet]. Title is the text of its header, and Name is what a plan calls it.
type Column struct {
	Name, Title string
	Use         Use
}

// A Use is a column's role in an input table. The zero value means that the plan does not name the column, as with the
// columns of numbers in a matrix.
type Use struct {
	Table plan.Name
	Key   string
	// Position is the column's place among the columns of an ordered role, from 1. It is 0 for other roles.
	Position int
}

// Ignored is the use of a column that is no part of the round.
var Ignored = Use{Key: "ignore"}

// IsOrdered reports whether the order of a role's columns matters.
func IsOrdered(key string) bool { return key == "choices" || key == "rank" }

// Rehearse reads the files to their end and loads nothing. It previews the sheets of the files in fileNames. Problems
// and questions are part of the result, so the only error is the context's.
func Rehearse(ctx context.Context, options Options, fileNames []string, out read.Output) (*Rehearsal, error) {
	rehearsal := &Rehearsal{}
	r, err := Open(ctx, options)
	if err == nil {
		defer r.Close()
		rehearsal.Summary, err = r.Read(ctx, out)
	}
	shown := r
	if refusal, isRefused := errors.AsType[*Refusal](err); isRefused {
		r, shown = refusal.round, refusal.likeliest
		defer r.Close()
		rehearsal.Problems = slices.Concat(refusal.Problems(), refusal.LaterProblems())
		rehearsal.Questions = refusal.Questions()
	} else if err != nil {
		return nil, err
	}
	rehearsal.Notes, rehearsal.Plan = r.Notes(), r.Plan()
	for _, name := range fileNames {
		if file, err := r.files.Open(name); err == nil && shown.plan.Glasgow == "" {
			for _, found := range file.Sheets {
				rehearsal.Sheets = append(rehearsal.Sheets, preview(shown.plan, name, found))
			}
		}
	}
	rehearsal.Sheets = slices.DeleteFunc(rehearsal.Sheets, func(s Sheet) bool { return len(s.Columns) == 0 })
	return rehearsal, nil
}

func preview(p *plan.Plan, file string, found sheet.Sheet) Sheet {
	s := Sheet{File: file, Name: found.Name, Place: found.Place, Best: map[plan.Name]plan.Word{}}
	var headerRows []int
	for _, name := range plan.Names {
		if t := p.Tables[name]; t != nil && t.File == file && t.Sheet == found.Name {
			if s.Tables = append(s.Tables, name); headerRows == nil {
				headerRows = t.Header
			}
			s.IsMatrix = s.IsMatrix || t.Layout == plan.Matrix
			direction := t.Direction(0)
			if len(t.Best) == 1 && (direction == plan.Lowest || direction == plan.Highest) {
				s.Best[name] = direction
			}
		}
	}
	header, rows := firstRows(found, headerRows)
	width := header.Width()
	for _, row := range rows {
		width = max(width, row.Width())
	}
	for index := range width {
		s.Columns = append(s.Columns, Column{Name: header.Name(index), Title: header.Title(index)})
	}
	for _, row := range rows {
		cells := make([]string, width)
		for index := range cells {
			cells[index] = row.Plain(index)
		}
		s.Rows = append(s.Rows, cells)
	}
	s.findUses(p, header)
	return s
}

// firstRows returns a sheet's header and the first few rows below it. If headerRows is nil, the sheet's first row is
// the header.
func firstRows(found sheet.Sheet, headerRows []int) (source.Header, []sheet.Row) {
	const shown = 5
	var header, rows []sheet.Row
	for row, err := range found.Rows {
		if err != nil || len(rows) == shown {
			break
		}
		if headerRows == nil {
			headerRows = []int{row.Number}
		}
		if slices.Contains(headerRows, row.Number) {
			header, rows = append(header, row.Clone()), nil
		} else if len(header) == len(headerRows) {
			rows = append(rows, row.Clone())
		}
	}
	return source.NewHeader(header), rows
}

// findUses sets each column's Use from the plan. A column that has several roles gets the first that reads it.
func (s *Sheet) findUses(p *plan.Plan, header source.Header) {
	for _, name := range s.Tables {
		for _, role := range p.Tables[name].Roles(name) {
			for index, title := range *role.Columns {
				column, err := header.Find(title)
				if err != nil || column >= len(s.Columns) {
					continue
				}
				use, own := Use{Table: name, Key: role.Key}, &s.Columns[column].Use
				if IsOrdered(role.Key) {
					use.Position = index + 1
				} else if role.Key == Ignored.Key {
					use = Ignored
				}
				if *own == (Use{}) || *own == Ignored {
					*own = use
				}
			}
		}
	}
}

// Assign writes new uses for some of the sheet's columns into own, a plan that has only the user's own settings. The
// keys of uses are indexes into s.Columns.
func (s *Sheet) Assign(own *plan.Plan, uses map[int]Use) error {
	columns, touched := slices.Clone(s.Columns), []Use{}
	ignored := slices.Clone(cmp.Or(own.Tables[s.Tables[0]], &plan.Table{}).Ignore)
	for index := range columns {
		if use, isGiven := uses[index]; isGiven && use != columns[index].Use {
			touched, columns[index].Use = append(touched, columns[index].Use, use), use
			ignored = slices.DeleteFunc(ignored, func(name string) bool { return name == columns[index].Name })
			if use == Ignored {
				ignored = append(ignored, columns[index].Name)
			}
		}
	}
	if len(touched) == 0 {
		return nil
	}
	slices.SortStableFunc(columns, func(a, b Column) int { return a.Use.Position - b.Use.Position })
	failures := []error{own.Set(s.Tables[0], Ignored.Key, ignored)}
	for _, role := range slices.DeleteFunc(touched, func(use Use) bool { return use.Table == "" }) {
		var names plan.List
		for _, c := range columns {
			if c.Use.Table == role.Table && c.Use.Key == role.Key {
				names = append(names, c.Name)
			}
		}
		if role.Key == "rank" {
			failures = append(failures, own.Set(role.Table, "best", nil))
		}
		// If the ranks are not the sheet's first table, their section names this sheet only while it has a rank column.
		if role.Table != s.Tables[0] && role.Key == "rank" {
			failures = append(failures, s.setSource(own, role.Table, names != nil))
		}
		if err := own.Set(role.Table, role.Key, names); err != nil {
			return fmt.Errorf("%s: %w", s.Place, err)
		}
	}
	return errors.Join(failures...)
}

// setSource makes a table's section name this sheet, or with isHere false, no file or sheet at all.
func (s *Sheet) setSource(own *plan.Plan, table plan.Name, isHere bool) error {
	var file, name plan.List
	if isHere {
		file = plan.List{s.File}
	}
	if isHere && s.Name != "" {
		name = plan.List{s.Name}
	}
	return errors.Join(own.Set(table, "file", file), own.Set(table, "sheet", name))
}

// Become writes into own, a plan that has only the user's own settings, that the given table is read from this sheet in
// place of s.Tables. If table is "", the sheet is ignored.
func (s *Sheet) Become(own *plan.Plan, table plan.Name) error {
	ignoreEntry := s.File
	if s.Name != "" {
		ignoreEntry += ": " + s.Name
	}
	for _, former := range s.Tables {
		// When two sheets swap tables, the other sheet may have taken this table already.
		if t := own.Tables[former]; t != nil && t.File != "" && (t.File != s.File || t.Sheet != s.Name) {
			continue
		}
		if err := own.Drop(former); err != nil {
			return err
		}
	}
	ignored := slices.DeleteFunc(slices.Clone(own.Ignore), func(name string) bool { return name == ignoreEntry })
	// A sheet that is named after a table must be ignored, or detection would find it as that table again.
	if table == "" || len(s.Tables) > 0 {
		ignored = append(ignored, ignoreEntry)
	}
	if err := own.Set("", Ignored.Key, ignored); err != nil || table == "" {
		return err
	}
	return errors.Join(own.Drop(table), s.setSource(own, table, true))
}
