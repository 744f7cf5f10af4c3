package read

import (
	"cmp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A factSet is the categories, or the measures, and what the files say of each applicant under them.
type factSet struct {
	spelling.Names
	facts []fact
	// isBrought says that the files have a column of such facts, and isHeld has the names that anyone has one under.
	isBrought bool
	isHeld    map[string]bool
}

// A fact is one category of an applicant's, or one value. If its program is absent, it holds at them all.
type fact struct {
	applicant, name, program int32
	value                    string
	from                     *scan
	at                       cellPlace
}

// A factColumn holds categories or values.
type factColumn struct {
	spelling.FactTitle
	index int
}

type factColumns struct {
	categories, measures []factColumn
	// ofRows is used where each row is one choice, and a fact on it may be true of the applicant or of the choice.
	ofRows *rowFacts
}

func (s *scan) findFactColumns() {
	if s.name == plan.Reserves || s.name == plan.PriorityGroups {
		return
	}
	p := &s.policy
	s.facts.categories = s.factColumns(&p.categories, s.table.Category)
	s.facts.measures = s.factColumns(&p.measures, s.table.Measures)
	for _, column := range s.facts.measures {
		p.units[column.Name] = cmp.Or(p.units[column.Name], column.Unit())
	}
	hasPolicy := s.plan.GoesByGroups() || s.table.Measures != nil
	if s.table.Layout == plan.Long && (s.table.Facts == plan.OfChoices || s.table.Facts == "" && hasPolicy) {
		s.facts.ofRows = newRowFacts()
	}
}

func (s *scan) factColumns(set *factSet, titles plan.List) (columns []factColumn) {
	for _, index := range s.find(titles) {
		title := s.header.Title(index)
		column := factColumn{spelling.ReadFactTitle(title, &set.Names, &s.programs), index}
		switch isOfChoice := column.Choice > 0 && column.Choice <= len(s.choice); {
		case set == &s.policy.categories && (!column.IsKnown || !s.plan.GoesByGroups()):
			column.FactTitle = spelling.FactTitle{Name: title, IsKnown: set.Has(title), Program: absent}
		case isOfChoice && column.Program != absent:
			s.refusef(cellPlace{s.header.LastRow(), index}, "the number in the header could be a program or a choice; "+
				`write it as in "%s at %d" or "%[1]s for choice %d"`, column.Name, column.Choice)
		case column.Choice > 0 && !isOfChoice && column.Program == absent:
			s.refusef(cellPlace{s.header.LastRow(), index}, "the header speaks of choice %d, and no column is that "+
				"choice; correct the header, or add it to ignore in the plan", column.Choice)
		}
		columns, set.isBrought = append(columns, column), true
	}
	return columns
}

// mostMeasuresCompared is above the limit of a round, and keeps a wrong column from taking long to be refused.
const mostMeasuresCompared = 100

// factNamed returns the id of a category or a measure, or absent after recording a problem.
func (s *scan) factNamed(set *factSet, text string, column int) int32 {
	if id, known := set.Exact(text); known {
		return id
	}
	name := s.checkName(text, s.at(column), map[bool]string{true: "category",
		false: "measure"}[set == &s.policy.categories])
	if name == "" {
		return absent
	}
	if set == &s.policy.measures && len(set.List) <= mostMeasuresCompared {
		if known, found := set.ByKey(name); found {
			name = known
		}
	}
	// A policy writes in_care where a form has "In care".
	if s.plan.GoesByGroups() && s.plan.SimilarNames != plan.Different {
		if id, known := set.Alike(strings.ReplaceAll(name, " ", "_")); known {
			return id
		}
	}
	id, _ := set.Exact(s.spellAsBefore(&set.Names, name))
	return id
}

// readFacts reads a table of categories or of values.
func (s *scan) readFacts() {
	named, value := s.find(s.table.MeasureName), s.find(s.table.Value)
	s.each(s.applicant, func() {
		applicant, program := s.applicantOfRow(), int32(absent)
		if !s.isNoChoice(s.joined(s.program), &s.programs) {
			program = s.programOfRow()
		}
		if applicant == absent || s.table.Resubmitted != "" && !s.isTheirRow(applicant, s.applicant) {
			return
		}
		if s.takeFacts(applicant, program); named != nil && s.isGiven(value) {
			s.addFact(&s.policy.measures, applicant, program, s.joined(named), s.number(value[0], "value"), value[0])
		}
	})
}

// takeFacts reads the columns of categories and of values. program is the row's own, if it has one.
func (s *scan) takeFacts(applicant, program int32) {
	if s.facts.ofRows != nil {
		s.facts.ofRows.see(applicant, program, s.row.Number)
	} else if s.table.Layout == plan.Long {
		program = absent
	}
	for _, column := range s.facts.categories {
		if at, isMeant := s.programOf(column, program); isMeant {
			s.takeCategories(applicant, at, column)
		}
	}
	for _, column := range s.facts.measures {
		if at, isMeant := s.programOf(column, program); isMeant && s.isGiven([]int{column.index}) {
			s.addFact(&s.policy.measures, applicant, at, column.Name, s.number(column.index, "value"), column.index)
		}
	}
}

// programOf returns the program that a column speaks of in this row. It is false for a choice that was not made.
func (s *scan) programOf(column factColumn, ofRow int32) (program int32, isMeant bool) {
	switch {
	case column.Program != absent:
		return column.Program, true
	case column.Choice > 0:
		return s.programs.Similar(spelling.PlainID(s.joined(s.choice[column.Choice-1 : column.Choice])))
	}
	return ofRow, true
}

// takeCategories reads a cell that lists categories. Under the name of one, it says yes or no, or lists programs.
func (s *scan) takeCategories(applicant, program int32, column factColumn) {
	set, cell := &s.policy.categories, s.row.Text(column.index)
	if isYes, isFlag := spelling.YesOrNo(cell); isFlag && (column.IsKnown || !set.Has(cell)) {
		if isYes {
			s.addFact(set, applicant, program, column.Name, "", column.index)
		} else if cell != "" && s.facts.ofRows != nil {
			s.facts.ofRows.saysNo[column.index] = true
		}
		return
	}
	namesPrograms := column.IsKnown && s.plan.GoesByGroups() && !set.Has(cell)
	known := map[bool]func(string) bool{true: s.programs.Has, false: set.Has}[namesPrograms]
	for _, name := range spelling.Several(cell, known) {
		switch {
		case s.saysBlank(name) && !known(name):
			s.tally("a cell is read as no category", name)
		case !namesPrograms:
			s.addFact(set, applicant, program, name, "", column.index)
		case !known(name):
			s.refusef(s.at(column.index), "%.40q is neither yes, no nor a program; write one of those", name)
		default:
			set.add(s, applicant, s.programNamed(name, s.at(column.index)), column.Name, "", column.index)
		}
	}
}

// addFact adds a fact that is about the row's own program, if the row is a choice.
func (s *scan) addFact(set *factSet, applicant, program int32, name, value string, column int) {
	if set.add(s, applicant, program, name, value, column) && s.facts.ofRows != nil &&
		s.facts.ofRows.isAboutRow(program) {
		s.facts.ofRows.note(set, column)
	}
}

func (set *factSet) add(s *scan, applicant, program int32, name, value string, column int) (added bool) {
	id := s.factNamed(set, name, column)
	if id == absent {
		return false
	}
	if set.isHeld == nil {
		set.isHeld = map[string]bool{}
	}
	set.isHeld[set.List[id]] = true
	set.facts = append(set.facts, fact{applicant, id, program, strings.Clone(value), s, s.at(column)})
	return true
}

// writeFacts writes each once, though a long layout repeats it on every row.
func (r *reader) writeFacts(table plan.Name, set *factSet) {
	compare := func(a, b fact) int {
		return int(cmp.Or(a.applicant-b.applicant, a.name-b.name, a.program-b.program))
	}
	slices.SortStableFunc(set.facts, compare)
	for index, f := range set.facts {
		fields := []string{r.applicants.List[f.applicant], set.List[f.name], f.value, ""}
		if index > 0 && compare(set.facts[index-1], f) == 0 {
			if earlier := set.facts[index-1]; earlier.value != f.value {
				f.from.refusef(f.at, "the %s of %q is %s here, and %s in %s; give one",
					fields[1], fields[0], f.value, earlier.value, earlier.from.spell(earlier.at))
			}
			continue
		}
		if f.program != absent {
			fields[3] = r.programs.List[f.program]
		}
		if table == plan.ApplicantCategories {
			fields = slices.Delete(fields, 2, 3)
		}
		r.write(table, fields...)
	}
}
