package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/plan"
)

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
