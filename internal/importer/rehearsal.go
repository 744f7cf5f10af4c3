package importer

import (
	"context"
	"errors"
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
