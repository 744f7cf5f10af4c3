package read

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// A policy has the priority groups, and the facts and families that the groups and the reserves use.
type policy struct {
	groups               []group
	categories, measures factSet
	families             spelling.Names
	// hasOwn has the programs that have groups of their own. It has the key absent if there are default groups, which
	// name no program.
	hasOwn map[int32]bool
	// isHighest says for each measure whether a higher value is better, and units gives its unit.
	isHighest map[string]bool
	units     map[string]string
}

type group struct {
	program, position   int32
	name                string
	categories, orderBy []string
}

func (p *policy) hasGroups() bool { return len(p.groups) > 0 }

// ranksAt reports whether priority groups rank the applicants at a program. A program's own groups always do. The
// default groups do only if the files give the program no ranks.
func (p *policy) ranksAt(program int32, hasRanks bool) bool {
	return p.hasOwn[program] || p.hasOwn[absent] && !hasRanks
}

// mayAdmitAt reports whether anyone might be in one of a program's groups. It is false only if that is certainly not
// so.
func (p *policy) mayAdmitAt(program int32) bool {
	if !p.hasOwn[program] {
		program = absent
	}
	isEmpty := func(category string) bool { return !p.categories.hasFacts[category] }
	return slices.ContainsFunc(p.groups, func(g group) bool {
		// If the files have no categories, the round keeps those in the database, which are not known here.
		return g.program == program && (!p.categories.isInFiles || !slices.ContainsFunc(g.categories, isEmpty))
	})
}

// readMeasures reads the table of measures. It first adds the names from the round's stored policy, if that is in use.
func (r *reader) readMeasures() {
	p := &r.policy
	p.isHighest, p.units = map[string]bool{}, map[string]string{}
	if stored := r.plan.Stored; stored != nil && r.plan.Unranked == plan.ByGroups {
		for _, name := range stored.Categories {
			p.categories.Add(name)
		}
		for _, name := range stored.Measures {
			p.measures.Add(name)
		}
	}
	s := r.open(plan.Measures)
	if s == nil {
		return
	}
	named, unit, higher := s.find(s.table.MeasureName), s.find(s.table.UnitName), s.find(s.table.HigherIsBetter)
	s.each(named, func() {
		id := s.factNamed(&p.measures, s.joined(named), named[0])
		if id == absent {
			return
		}
		name := p.measures.List[id]
		if p.isHighest[name] = s.isNamedHighest(name); higher != nil {
			p.isHighest[name] = s.boolean(higher, "higher_is_better") == "true"
		}
		s.addRule(plan.Measures, named[0], name, s.optionalName(unit, "unit"), strconv.FormatBool(p.isHighest[name]))
	})
}

// isNamedHighest reports whether the plan lists a measure in the highest setting of its priority groups.
func (r *reader) isNamedHighest(measure string) bool {
	groups := cmp.Or(r.plan.Tables[plan.PriorityGroups], &plan.Table{})
	return slices.ContainsFunc(groups.Highest, func(name string) bool {
		return spelling.Key(name) == spelling.Key(measure)
	})
}

func (r *reader) readGroups() {
	s := r.open(plan.PriorityGroups)
	if s == nil {
		return
	}
	p, t := &r.policy, s.table
	named, position, categories, orderBy := s.find(t.Group), s.find(t.Position), s.find(t.Category), s.find(t.OrderBy)
	p.hasOwn = map[int32]bool{}
	rowsOf := map[int32]int{}
	s.each(named, func() {
		next, programName := group{program: absent}, ""
		if !s.isNoChoice(s.joined(s.program), &s.programs) {
			if next.program = s.programOfRow(); next.program == absent {
				return
			}
			programName = s.programs.List[next.program]
		}
		rowsOf[next.program]++
		number, _ := strconv.ParseInt(s.wholeNumber(position, "position", strconv.Itoa(rowsOf[next.program])), 10, 32)
		next.position, next.name = int32(number), strings.Clone(s.checkName(s.joined(named), s.at(named[0]), "group"))
		next.categories, next.orderBy = s.factsNamed(&p.categories, categories), s.factsNamed(&p.measures, orderBy)
		if next.name != "" && slices.ContainsFunc(p.groups, next.clashesWith) {
			s.refusef(s.at(named[0]),
				"the group %q has the name or the position of an earlier one; give each of a program's groups its own",
				next.name)
		}
		p.groups, p.hasOwn[next.program] = append(p.groups, next), true
		s.write(plan.PriorityGroups,
			programName, fmt.Sprint(next.position), next.name, array(next.categories), array(next.orderBy))
	})
}

func (g group) clashesWith(other group) bool {
	return g.program == other.program && (g.position == other.position || g.name == other.name)
}

// factsNamed returns the categories or the measures that a group lists in some columns, each once.
func (s *scan) factsNamed(set *factSet, columns []int) (names []string) {
	for _, column := range columns {
		for _, text := range spelling.Conditions(s.row.Text(column)) {
			if id := s.factNamed(set, text, column); id != absent && !slices.Contains(names, set.List[id]) {
				names = append(names, set.List[id])
			}
		}
	}
	return names
}

// writePolicy writes the applicants' facts. It also writes a row of measures for each measure that the groups use and
// that the table of measures lacks.
func (r *reader) writePolicy() {
	p := &r.policy
	for _, g := range p.groups {
		for _, name := range g.orderBy {
			if _, isDescribed := p.isHighest[name]; !isDescribed {
				p.isHighest[name] = r.isNamedHighest(name)
				r.write(plan.Measures, name, p.units[name], strconv.FormatBool(p.isHighest[name]))
			}
		}
	}
	r.writeFacts(plan.ApplicantCategories, &p.categories)
	r.writeFacts(plan.ApplicantMeasures, &p.measures)
}

// examples describes in words the groups of the first program that has any, or the default groups if those come first.
func (p *policy) examples() []string {
	if !p.hasGroups() {
		return nil
	}
	const shown = 6
	groups := slices.DeleteFunc(slices.Clone(p.groups), func(g group) bool { return g.program != p.groups[0].program })
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(a.position, b.position) })
	var parts []string
	for _, g := range groups[:min(len(groups), shown)] {
		var order []string
		for _, measure := range g.orderBy {
			best := "lowest "
			if p.isHighest[measure] {
				best = "highest "
			}
			order = append(order, best+measure)
		}
		parts = append(parts, fmt.Sprintf("%.60q (%s)", g.name, cmp.Or(strings.Join(order, ", then "), "all tied")))
	}
	if len(groups) > shown {
		parts = append(parts, "the others")
	}
	return []string{"The priority groups are " + strings.Join(parts, ", then ") + "."}
}
