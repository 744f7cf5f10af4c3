package read

import (
	"cmp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A factSet has the names of all the categories, or of all the measures, and the applicants' facts under those names.
type factSet struct {
	spelling.Names
	facts []fact
	// isInFiles says that the files have at least one column of such facts.
	isInFiles bool
	// hasFacts has the names for which some applicant has a fact.
	hasFacts map[string]bool
}

// A fact says that an applicant is in a category, or gives their value of a measure. If program is absent, the fact
// applies at every program.
type fact struct {
	applicant, name, program int32
	value                    string
	from                     *scan
	at                       cellPlace
}

// A factColumn is a column of categories or of a measure's values, with the meaning of its title.
type factColumn struct {
	spelling.FactTitle
	index int
}

type factColumns struct {
	categories, measures []factColumn
	// perChoice is set in the long layout if a fact on a row may be true of that row's choice alone.
	perChoice *rowFacts
}

// findFactColumns finds the table's columns of facts. It skips reserves and priority groups, whose category columns are
// not about an applicant.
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
	hasPolicy := s.plan.UsesGroups() || s.table.Measures != nil
	if s.table.Layout == plan.Long && (s.table.Facts == plan.OfChoices || s.table.Facts == "" && hasPolicy) {
		s.facts.perChoice = newRowFacts()
	}
}

// factColumns interprets the titles of some columns of facts. It refuses a title whose number is ambiguous or is not
// the number of a choice.
func (s *scan) factColumns(set *factSet, titles plan.List) (columns []factColumn) {
	for _, index := range s.find(titles) {
		title := s.header.Title(index)
		column := factColumn{spelling.ReadFactTitle(title, &set.Names, &s.programs), index}
		switch isOfChoice := column.Choice > 0 && column.Choice <= len(s.choice); {
		case set == &s.policy.categories && (!column.IsKnown || !s.plan.UsesGroups()):
			column.FactTitle = spelling.FactTitle{Name: title, IsKnown: set.Has(title), Program: absent}
		case isOfChoice && column.Program != absent:
			s.refusef(s.inHeader(index),
				"the number in the header could be a program or a choice; "+
					`write it as in "%s at %d" or "%[1]s for choice %d"`,
				column.Name, column.Choice)
		case column.Choice > 0 && !isOfChoice && column.Program == absent:
			s.refusef(s.inHeader(index),
				"the header speaks of choice %d, and no column is that choice; "+
					"correct the header, or add it to ignore in the plan",
				column.Choice)
		}
		columns, set.isInFiles = append(columns, column), true
	}
	return columns
}

// maxMeasuresCompared is the number of measures beyond which a new name is no longer compared with each of the others.
// It is more than a round may have. Without it, a wrong column of many different names would take quadratic time to be
// refused.
const maxMeasuresCompared = 100

// factNamed returns the id of a category or a measure, and adds the name if it is new. It returns absent after
// recording a problem.
func (s *scan) factNamed(set *factSet, text string, column int) int32 {
	if id, known := set.Exact(text); known {
		return id
	}
	noun := "measure"
	if set == &s.policy.categories {
		noun = "category"
	}
	name := s.checkName(text, s.at(column), noun)
	if name == "" {
		return absent
	}
	if set == &s.policy.measures && len(set.List) <= maxMeasuresCompared {
		if known, found := set.ByKey(name); found {
			name = known
		}
	}
	// A form's "In care" means the policy's in_care.
	if s.plan.UsesGroups() && s.plan.SimilarNames != plan.Different {
		if id, known := set.Alike(strings.ReplaceAll(name, " ", "_")); known {
			return id
		}
	}
	id, _ := set.Exact(s.spellAsBefore(&set.Names, name))
	return id
}

// readFacts reads the table applicant_categories or applicant_measures.
func (s *scan) readFacts() {
	named, value := s.find(s.table.MeasureName), s.find(s.table.Value)
	s.each(s.applicant, func() {
		applicant, program := s.applicantOfRow(), int32(absent)
		if !s.isNoChoice(s.joined(s.program), &s.programs) {
			program = s.programOfRow()
		}
		if applicant == absent || s.table.Resubmitted != "" && !s.countsFor(applicant, s.applicant) {
			return
		}
		s.takeFacts(applicant, program)
		if named != nil && s.isGiven(value) {
			s.addFact(&s.policy.measures, applicant, program, s.joined(named), s.number(value[0], "value"), value[0])
		}
	})
}

// takeFacts reads the current row's columns of facts. program is the row's own program, or absent.
func (s *scan) takeFacts(applicant, program int32) {
	if s.facts.perChoice != nil {
		s.facts.perChoice.startRow(applicant, program, s.row.Number)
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

// programOf returns the program at which a column's fact applies in the current row, or absent for every program.
// isMeant is false if the column is about a choice that the row does not make.
func (s *scan) programOf(column factColumn, ofRow int32) (program int32, isMeant bool) {
	switch {
	case column.Program != absent:
		return column.Program, true
	case column.Choice > 0:
		return s.programs.Similar(spelling.PlainID(s.joined(s.choice[column.Choice-1 : column.Choice])))
	}
	return ofRow, true
}

// takeCategories reads one cell of a column of categories. The cell lists categories, or if the column's title is a
// category, it says yes or no or lists the programs at which the applicant is in that category.
func (s *scan) takeCategories(applicant, program int32, column factColumn) {
	set, cell := &s.policy.categories, s.row.Text(column.index)
	if isYes, isYesOrNo := spelling.YesOrNo(cell); isYesOrNo && (column.IsKnown || !set.Has(cell)) {
		if isYes {
			s.addFact(set, applicant, program, column.Name, "", column.index)
		} else if cell != "" && s.facts.perChoice != nil {
			s.facts.perChoice.saysNo[column.index] = true
		}
		return
	}
	namesPrograms := column.IsKnown && s.plan.UsesGroups() && !set.Has(cell)
	known := set.Has
	if namesPrograms {
		known = s.programs.Has
	}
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

// addFact adds a fact to a set. In the long layout, it also tracks a fact that was given the row's own program, so that
// settleFacts can decide whether it applies at every program.
func (s *scan) addFact(set *factSet, applicant, program int32, name, value string, column int) {
	added := set.add(s, applicant, program, name, value, column)
	if rows := s.facts.perChoice; added && rows != nil && rows.isAboutRow(program) {
		rows.trackLast(set, column)
	}
}

func (set *factSet) add(s *scan, applicant, program int32, name, value string, column int) (added bool) {
	id := s.factNamed(set, name, column)
	if id == absent {
		return false
	}
	if set.hasFacts == nil {
		set.hasFacts = map[string]bool{}
	}
	set.hasFacts[set.List[id]] = true
	set.facts = append(set.facts, fact{applicant, id, program, strings.Clone(value), s, s.at(column)})
	return true
}

// writeFacts writes each fact once, although the long layout repeats it on every row of an applicant. It refuses two
// different values for the same fact.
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
					fields[1], fields[0], f.value, earlier.value, earlier.from.placeOf(earlier.at))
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
