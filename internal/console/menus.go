package console

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
)

// These limits keep the form small enough to post. Further sheets and columns can be named in the plan's text.
const sheetsShown, columnsShown = 20, 60

// A menu is a select element in the form that says how to read an upload.
type menu struct {
	Field, Label, Chosen string
	Options              []option
}

// Menu returns m with the option that was selected when the form was refused, if it was.
func (sf shownForm) Menu(m menu) menu {
	m.Chosen = sf.Or(m.Field, m.Chosen)
	return m
}

// sheetMenus are a sheet's first rows, with a menu for the sheet and one above each column.
type sheetMenus struct {
	Place       string
	Table       menu
	Best        []menu
	Columns     []columnMenu
	Rows        [][]string
	MoreColumns int
}

type columnMenu struct {
	Menu  menu
	Title string
}

var tableWords = map[plan.Name]string{
	plan.Programs: "The programs and their seats", plan.ApplicantPreferences: "The applicants' choices",
	plan.ProgramPreferences: "How programs rank applicants", plan.Applicants: "Facts about applicants",
}

var roleWords = map[string]string{
	"applicant": "Applicant", "program": "Program", "alias": "Program's other name", "capacity": "Seats",
	"choices": "Choice", "list": "Whole list, best first", "lottery_number": "Lottery number",
	"keep": "Keep for letters", "measures": "Measure", "minimum": "Minimum intake", "cap": "Shared cap",
	"cap_seats": "Seats of the cap", "together": "Twin to stay together", "name": "Group's name",
}

// directions are the options for which end of a column of numbers is best.
var directions = []option{
	{string(plan.Lowest), "The lowest, as with ranks"}, {string(plan.Highest), "The highest, as with scores"},
}

func menusOf(sheets []importer.Sheet) (all []sheetMenus) {
	tables := []option{{"", "No part of the round"}}
	for _, name := range plan.Names {
		tables = append(tables, option{string(name), cmp.Or(tableWords[name], sentence(name.Words()))})
	}
	for index, s := range sheets[:min(len(sheets), sheetsShown)] {
		width := min(len(s.Columns), columnsShown)
		m := sheetMenus{Place: s.Place, MoreColumns: len(s.Columns) - width}
		m.Table = menu{fmt.Sprint("t", index), "This table holds", string(firstTable(s)), tables}
		for _, name := range s.Tables {
			if way := s.Best[name]; way != "" {
				whose := "programs'"
				if name == plan.ApplicantPreferences {
					whose = "applicants'"
				}
				label := "Of the " + whose + " numbers, the best is"
				m.Best = append(m.Best, menu{bestField(index, name), label, string(way), directions})
			}
		}
		uses := usesOn(s)
		for column, c := range s.Columns[:width] {
			next := columnMenu{Title: c.Title}
			if len(s.Tables) > 0 {
				next.Menu = menu{Field: columnField(index, column), Label: "What " + c.Name + " is"}
				for number, use := range uses {
					next.Menu.Options = append(next.Menu.Options, option{fmt.Sprint(number), useInWords(use, s)})
				}
				next.Menu.Chosen = fmt.Sprint(slices.Index(uses, c.Use))
			}
			m.Columns = append(m.Columns, next)
		}
		for _, row := range s.Rows {
			m.Rows = append(m.Rows, row[:width])
		}
		all = append(all, m)
	}
	return all
}

func columnField(sheet, column int) string { return fmt.Sprintf("c%d.%d", sheet, column) }

func bestField(sheet int, table plan.Name) string { return fmt.Sprintf("b%d.%s", sheet, table) }

func firstTable(s importer.Sheet) plan.Name {
	if len(s.Tables) == 0 {
		return ""
	}
	return s.Tables[0]
}

// usesOn lists the uses that a column of this sheet can be given. A column's menu posts an index into this list.
func usesOn(s importer.Sheet) []importer.Use {
	uses := []importer.Use{{}, importer.Ignored}
	add := func(use importer.Use) {
		if !slices.Contains(uses, use) {
			uses = append(uses, use)
		}
	}
	addRole := func(table plan.Name, key string) {
		// A role with ordered columns has a use for each position.
		const mostRankColumns = 3 // the rank and two tie-breakers
		count := map[string]int{"choices": min(len(s.Columns), columnsShown), "rank": mostRankColumns}[key]
		if count == 0 {
			add(importer.Use{Table: table, Key: key})
		}
		for position := range count {
			add(importer.Use{Table: table, Key: key, Position: position + 1})
		}
	}
	if table := firstTable(s); table != "" {
		for _, role := range (&plan.Table{}).Roles(table) {
			if role.Key != importer.Ignored.Key {
				addRole(table, role.Key)
			}
		}
		if table == plan.ApplicantPreferences || table == plan.Applicants {
			addRole(plan.ProgramPreferences, "rank")
		}
	}
	for _, c := range s.Columns {
		add(c.Use)
	}
	return uses
}

func useInWords(use importer.Use, s importer.Sheet) string {
	words := cmp.Or(roleWords[use.Key], sentence(strings.ReplaceAll(use.Key, "_", " ")))
	isOfPrograms := use.Table == plan.ProgramPreferences
	switch {
	case use == importer.Ignored:
		return "Not used"
	case use.Key == "" && s.IsMatrix:
		return "Ranks or scores for its header"
	case use.Key == "":
		return "Work it out"
	case use.Key == "rank" && use.Position > 1 && isOfPrograms:
		return fmt.Sprint("Programs' tie-breaker ", use.Position-1)
	case use.Key == "rank" && use.Position > 1:
		return fmt.Sprint("Applicant's tie-breaker ", use.Position-1)
	case use.Key == "rank" && isOfPrograms:
		return "Programs' rank or score"
	case use.Key == "rank":
		return "Applicant's order"
	case use.Key == "choices" && isOfPrograms:
		return fmt.Sprint("Applicant in place ", use.Position)
	case use.Position > 0:
		return fmt.Sprint(words, " ", use.Position)
	}
	return words
}

// applyMenus writes the menus that the officer has changed into the plan. If a sheet is given another table, its other
// menus are ignored.
func (f *postedForm) applyMenus(own *plan.Plan, sheets []importer.Sheet) error {
	var failures []error
	for index, s := range sheets {
		if field := fmt.Sprint("t", index); f.r.PostForm.Has(field) && plan.Name(f.value(field)) != firstTable(s) {
			if table := plan.Name(f.value(field)); table == "" || slices.Contains(plan.Names, table) {
				failures = append(failures, s.Become(own, table))
			}
			continue
		}
		uses, chosen := usesOn(s), map[int]importer.Use{}
		for column := range s.Columns {
			number, err := strconv.Atoi(f.value(columnField(index, column)))
			if err == nil && number >= 0 && number < len(uses) {
				chosen[column] = uses[number]
			}
		}
		if len(s.Tables) > 0 {
			failures = append(failures, s.Assign(own, chosen))
		}
		for table, way := range s.Best {
			if typed := f.value(bestField(index, table)); typed != "" && typed != string(way) {
				failures = append(failures, own.Set(table, "best", plan.List{typed}))
			}
		}
	}
	return errors.Join(failures...)
}

// settingsOf returns menus for the settings of the whole plan that the importer's questions may never raise. If the
// plan has a value that a menu lacks, the value is added as an option.
func settingsOf(own *plan.Plan) []menu {
	settings := []menu{
		{"unranked", "If a program does not rank an applicant", string(own.Unranked), []option{
			{"", "It cannot take them"}, {string(plan.Last), "They come last there"},
			{string(plan.Tied), "If it ranks nobody, all are tied"},
			{string(plan.ByGroups), "The round's priority groups rank them"},
		}},
		{"unlisted", "If an applicant does not list a program", string(own.Unlisted), []option{
			{"", "They are never placed there"}, {string(plan.Last), "It is their last choice"},
		}},
		{"encoding", "Text that is not Unicode is", own.Encoding, []option{
			{"", "Worked out"}, {"windows-1252", "Western European"}, {"windows-1250", "Central European"},
			{"windows-1251", "Cyrillic"}, {"shift_jis", "Japanese"}, {"gbk", "Chinese"}, {"euc-kr", "Korean"},
		}},
	}
	for index, s := range settings {
		if !slices.ContainsFunc(s.Options, func(o option) bool { return o.Value == s.Chosen }) {
			settings[index].Options = append(s.Options, option{s.Chosen, s.Chosen})
		}
	}
	return settings
}

func (f *postedForm) applySettings(own *plan.Plan) error {
	var failures []error
	for _, s := range settingsOf(own) {
		if f.r.PostForm.Has(s.Field) && f.value(s.Field) != s.Chosen {
			failures = append(failures, own.Set("", s.Field, splitNames(f.value(s.Field))))
		}
	}
	if words := splitNames(f.value("no_choice")); f.r.PostForm.Has("no_choice") && !slices.Equal(words, own.NoChoice) {
		failures = append(failures, own.Set("", "no_choice", words))
	}
	return errors.Join(failures...)
}
