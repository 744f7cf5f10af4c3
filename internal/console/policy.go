package console

import (
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/importer/sheet"
)

// A policyPage shows one program's priority groups or, if Program is empty, the groups for all programs.
type policyPage struct {
	editable[policyInput]
	Program  string
	HasRanks bool
	Others   list[query.Program]
	Programs []string
}

type policyInput struct {
	Groups   []query.Group
	Measures query.Grid
}

var (
	groupsGrid = grid{"group", "Priority groups", []gridColumn{
		{Label: "Name, as families read it"}, {Label: "Order", kind: wholeNumber}, {Label: "Categories needed"},
		{Label: "Then by the measures"},
	}}
	measuresGrid = grid{"measure", "Measures", []gridColumn{
		{Label: "Measure"}, {Label: "Unit"}, {Label: "More is better", Options: noOrYes},
	}}
)

// GroupsGrid and MeasuresGrid give the template the layouts of the form's grids.
func (policyPage) GroupsGrid() grid   { return groupsGrid }
func (policyPage) MeasuresGrid() grid { return measuresGrid }

// GroupRows returns the stored groups as rows of GroupsGrid.
func (p policyPage) GroupRows() (rows query.Grid) {
	for _, g := range p.Stored.Groups {
		rows = append(rows, []string{g.Name, g.Position, joinNames(g.Categories), joinNames(g.OrderBy)})
	}
	return rows
}

// joinNames writes names into one field, with commas between them, or with semicolons if a name contains a comma.
func joinNames(names []string) string {
	if slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, ",") }) {
		return strings.Join(names, "; ") + ";"
	}
	return strings.Join(names, ", ")
}

// splitNames reverses [joinNames].
func splitNames(text string) []string {
	separator, names := ",", []string{}
	if strings.Contains(text, ";") {
		separator = ";"
	}
	for name := range strings.SplitSeq(text, separator) {
		if name = sheet.Clean(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (v *visit) policyInput() policyInput {
	return policyInput{v.db.Groups(v.Param("round"), v.Param("program")).All(), v.db.Measures(v.Param("round"))}
}

func readPolicy(v *visit) (p policyPage) {
	round := v.Param("round")
	if v.Title, p.Program = "Policy", v.Param("program"); !v.enterRound(round) {
		return p
	}
	if p.Program != "" && v.db.ProgramInput(round, p.Program) == nil {
		v.notFoundf("round %.200q has no program %.200q", round, p.Program)
	}
	p.editable, p.HasRanks = editableOf(v.policyInput()), v.db.HasRanks(round, p.Program)
	p.Others, p.Programs = paged(v, "programs", v.db.ProgramsWithGroups(round)), v.db.ProgramNames(round)
	return p
}

var editPolicy = form{"edit_policy", func(f *postedForm) (string, string) {
	round, program := f.Param("round"), f.Param("program")
	beginEdit(f, f.policyInput)
	var groups []query.Group
	last := 0
	for _, row := range f.rowsOf(groupsGrid, 0) {
		if position, err := strconv.Atoi(row[1]); err == nil {
			last = max(last, position)
		} else {
			last++
			row[1] = strconv.Itoa(last)
		}
		groups = append(groups, query.Group{
			Name: row[0], Position: row[1], Categories: splitNames(row[2]), OrderBy: splitNames(row[3]),
		})
	}
	measures := f.rowsOf(measuresGrid, 0)
	return f.save(func() { f.db.SetPolicy(round, program, groups, measures) },
		func(query.Finding) bool { return true }), link("/policy", "round", round, "program", program)
}}
