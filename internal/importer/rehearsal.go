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

// A Rehearsal is what some files would load as, or why they would not, for someone to look at first.
type Rehearsal struct {
	read.Summary
	Notes, Problems []string
	Questions       []plan.Question
	// Plan is the whole plan as text. Sheets follow the likeliest answers to its questions.
	Plan   string
	Sheets []Sheet
}

// IsReady reports whether the files can be loaded as they are.
func (r *Rehearsal) IsReady() bool { return len(r.Problems)+len(r.Questions) == 0 }

// A Sheet is the start of a table, and what it is taken to mean.
type Sheet struct {
	File, Name, Place string
	// Tables are those that are read from it.
	Tables   []plan.Name
	IsMatrix bool
	Columns  []Column
	Rows     [][]string
	// Best says which numbers are, for each of Tables that has one column of them or is a matrix.
	Best map[plan.Name]plan.Word
}

// A Column has the name by which a plan knows it.
type Column struct {
	Name, Title string
	Use         Use
}

// A Use is a column's role in a table. The zero value is no role of its own, as in the body of a matrix.
type Use struct {
	Table plan.Name
	Key   string
	// Position counts from 1, in a role whose columns have an order.
	Position int
}

// Ignored is the use of a column that is no part of the round.
var Ignored = Use{Key: "ignore"}

// IsOrdered reports whether the order of a role's columns matters.
func IsOrdered(key string) bool { return key == "choices" || key == "rank" }

// Rehearse reads the files whole and loads nothing. fileNames are those to show. Only a cancellation is an error.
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
		rehearsal.Problems, rehearsal.Questions = slices.Concat(r.log.Problems,
			refusal.LaterProblems()), r.log.Questions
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
			if way := t.Way(0); len(t.Best) == 1 && (way == plan.Lowest || way == plan.Highest) {
				s.Best[name] = way
			}
		}
	}
	header, rows := startOf(found, headerRows)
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

// startOf takes the first row for the header unless the plan says otherwise.
func startOf(found sheet.Sheet, headerRows []int) (source.Header, []sheet.Row) {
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

// findUses gives a column with several roles the first.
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

// Assign writes new uses for some of the columns, by their index, into the user's own plan.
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
		// The programs' ranks come and go with their column, where they are only guests on a sheet.
		if role.Table != s.Tables[0] && role.Key == "rank" {
			failures = append(failures, s.place(own, role.Table, names != nil))
		}
		if err := own.Set(role.Table, role.Key, names); err != nil {
			return fmt.Errorf("%s: %w", s.Place, err)
		}
	}
	return errors.Join(failures...)
}

func (s *Sheet) place(own *plan.Plan, table plan.Name, isHere bool) error {
	var file, name plan.List
	if isHere {
		file = plan.List{s.File}
	}
	if isHere && s.Name != "" {
		name = plan.List{s.Name}
	}
	return errors.Join(own.Set(table, "file", file), own.Set(table, "sheet", name))
}

// Become writes into the user's own plan that the sheet is another table, or with "" no part of the round.
func (s *Sheet) Become(own *plan.Plan, table plan.Name) error {
	known := s.File
	if s.Name != "" {
		known += ": " + s.Name
	}
	for _, former := range s.Tables {
		// Where two sheets change places, the other may have taken that table already.
		if t := own.Tables[former]; t != nil && t.File != "" && (t.File != s.File || t.Sheet != s.Name) {
			continue
		}
		if err := own.Drop(former); err != nil {
			return err
		}
	}
	ignored := slices.DeleteFunc(slices.Clone(own.Ignore), func(name string) bool { return name == known })
	// Unless it is ignored, a sheet with a table's own name would be found as that table again.
	if table == "" || len(s.Tables) > 0 {
		ignored = append(ignored, known)
	}
	if err := own.Set("", Ignored.Key, ignored); err != nil || table == "" {
		return err
	}
	return errors.Join(own.Drop(table), s.place(own, table, true))
}
