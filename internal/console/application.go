package console

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/spelling"
)

// An applicationPage edits one applicant's input. If ID is empty, it adds a latecomer.
type applicationPage struct {
	editable[query.ApplicantInput]
	query.Vocabulary
	ID       string
	Programs []string
	// KeptDetails has the applicant's own details, and a blank row for each detail of the Vocabulary that they lack.
	KeptDetails query.Grid
}

var (
	atProgram      = gridColumn{Label: "Only at the program", Suggestions: "programs"}
	categoriesGrid = grid{
		"category", "Categories", []gridColumn{{Label: "Category", Suggestions: "categories"}, atProgram},
	}
	valuesGrid = grid{"value", "Measures", []gridColumn{
		{Label: "Measure", Suggestions: "measures"}, {Label: "Value", kind: anyNumber}, atProgram,
	}}
	detailsGrid = grid{"detail", "Name and address", []gridColumn{{Label: "Detail"}, {Label: "Text"}}}
)

func choicesGrid(words query.Vocabulary) grid {
	return grid{"choice", "Choices", []gridColumn{
		{Label: "Program", Suggestions: "programs"}, {Label: "Order", kind: anyNumber},
		{Label: "Their " + cmp.Or(words.RankName, "rank") + " there", kind: numberOrLast, IsHidden: !words.HasRanks},
	}}
}

// ChoicesGrid, CategoriesGrid, ValuesGrid and DetailsGrid give the template the layouts of the form's grids.
func (p applicationPage) ChoicesGrid() grid  { return choicesGrid(p.Vocabulary) }
func (applicationPage) CategoriesGrid() grid { return categoriesGrid }
func (applicationPage) ValuesGrid() grid     { return valuesGrid }
func (applicationPage) DetailsGrid() grid    { return detailsGrid }

func readApplication(v *visit) (p applicationPage) {
	round := v.Param("round")
	v.Title, p.ID = "A latecomer", v.Param("applicant")
	if !v.requireEditor() || !v.enterRound(round) {
		return p
	}
	if p.ID != "" {
		if v.Title = "The application of " + p.ID; !v.db.HasApplicant(round, p.ID) {
			v.notFoundf("applicant %.200q is not in round %.200q", p.ID, round)
		}
	}
	p.editable = editableOf(v.db.ApplicantInput(round, p.ID))
	p.Vocabulary, p.Programs = v.db.Vocabulary(round), v.db.ProgramNames(round)
	p.KeptDetails = slices.Clone(p.Stored.Details)
	for _, detail := range p.Details {
		if !slices.ContainsFunc(p.KeptDetails, func(row []string) bool { return row[0] == detail }) {
			p.KeptDetails = append(p.KeptDetails, []string{detail, ""})
		}
	}
	return p
}

var editApplication = form{"edit_application", func(f *postedForm) (string, string) {
	round, id := f.Param("round"), f.Param("applicant")
	var stored query.ApplicantInput
	beginEdit(f, func() query.ApplicantInput { stored = f.db.ApplicantInput(round, id); return stored })
	if id == "" {
		if id = f.name("id"); id == "" {
			f.refusef("the id is blank; give the latecomer one, such as their application's number")
		} else if f.db.HasApplicant(round, id) {
			f.refusef("%.200q is already in the round; find them to change their application, or give another id", id)
		}
	}
	words := f.db.Vocabulary(round)
	in := query.ApplicantInput{
		Choices:       numberChoices(f.rowsOf(choicesGrid(words), 0)),
		Categories:    f.rowsOf(categoriesGrid, 0, 1),
		Values:        f.rowsOf(valuesGrid, 0, 2),
		Details:       slices.DeleteFunc(f.rowsOf(detailsGrid, 0), func(row []string) bool { return row[1] == "" }),
		LotteryNumber: f.check("the lottery number", f.name("lottery_number"), anyNumber),
	}
	f.refuseLikelyMistakes(round, in, stored, words)
	news := f.save(func() { f.db.SetApplicantInput(round, id, in) },
		func(finding query.Finding) bool { return finding.Applicant == id })
	return news, applicantLink(round, id)
}}

// numberChoices fills in the order of each choice that was left without one, after all the numbered choices.
func numberChoices(choices query.Grid) query.Grid {
	last := 0.0
	for _, row := range choices {
		number, _ := strconv.ParseFloat(row[1], 64)
		last = max(last, math.Floor(number))
	}
	for _, row := range choices {
		if row[1] == "" {
			last++
			row[1] = strconv.FormatFloat(last, 'f', 0, 64)
		}
	}
	return choices
}

// refuseLikelyMistakes refuses input that the database would store with at most a warning, but that no officer would
// mean: a newly typed category, measure or program that the round lacks, or a rank at a program that ranks by priority
// groups.
func (f *postedForm) refuseLikelyMistakes(round string, in, stored query.ApplicantInput, words query.Vocabulary) {
	refuseUnknown := func(
		kind string, typed, before query.Grid, column int, isKnown func(string) bool, known []string,
	) {
		for _, row := range typed {
			name := row[column]
			wasStored := func(old []string) bool { return old[column] == name }
			if name != "" && !slices.ContainsFunc(before, wasStored) && !isKnown(name) {
				f.refusef("the round has no %s %.60q; %s", kind, name, suggest(name, known))
			}
		}
	}
	among := func(known []string) func(string) bool {
		return func(name string) bool { return slices.Contains(known, name) }
	}
	refuseUnknown("category", in.Categories, stored.Categories, 0, among(words.Categories), words.Categories)
	refuseUnknown("measure", in.Values, stored.Values, 0, among(words.Measures), words.Measures)

	programs := f.db.ProgramNames(round)
	// ProgramNames is cut short in a very large round, so a name that it lacks is looked up.
	isProgram := func(name string) bool {
		return slices.Contains(programs, name) || f.db.ProgramInput(round, name) != nil
	}
	refuseUnknown("program", in.Choices, stored.Choices, 0, isProgram, programs)
	refuseUnknown("program", in.Categories, stored.Categories, 1, isProgram, programs)
	refuseUnknown("program", in.Values, stored.Values, 2, isProgram, programs)

	var ranked []string
	for _, row := range in.Choices {
		if row[2] != "" {
			ranked = append(ranked, row[0])
		}
	}
	if byGroups := f.db.ProgramsByGroups(round, ranked); len(byGroups) > 0 {
		f.refusef("%s ranks by priority groups, so leave the rank there blank", strings.Join(byGroups, " and "))
	}
}

// suggest advises on an unknown name: it gives the nearest known spelling, or else the known names.
func suggest(name string, known []string) string {
	if near := spelling.Nearest(name, known); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	if len(known) == 0 {
		return "add it under Policy first"
	}
	return "use one of " + findings.Quote(known)
}
