package detect

import (
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

var (
	groupTitles      = spelling.Patterns(`name`, `(priority)?group(name)?|criterion|description`)
	conditionsTitles = spelling.Patterns(`categories|category`, `(required|needs|requires)(categories)?|conditions?`)
	orderByTitles    = spelling.Patterns(
		`orderby`, `(then|ordered|sorted|ranked|sort|rank)by|measures?|tiebreak(er)?s?`)
	groupOrderTitles = spelling.Patterns(`position`, `order|precedence|priority|rank|number|no`)
	familyTitles     = spelling.Patterns(`family`, `(family|household)`+idWords+`?`)
	togetherTitles   = spelling.Patterns(`(keep|twins?|keeptwins)?together`)
)

// detectGroups detects the priority groups, and collects the categories and the measures that they name. It runs before
// the choices are detected, because those names show which columns on that sheet are facts.
func (d *detector) detectGroups() {
	if d.plan.Tables[plan.PriorityGroups] == nil {
		d.followStoredPolicy()
		return
	}
	found := d.propose(plan.PriorityGroups, (*draft).asGroups)
	if found == nil {
		return
	}
	categories, orderBy := found.indexes(found.table.Category), found.indexes(found.table.OrderBy)
	found.eachRow(found.table.Group, func(_ string, row sheet.Row) {
		addConditions(&d.conditions, row, categories)
		addConditions(&d.measures, row, orderBy)
	})
}

// addConditions adds the categories or the measures that a priority group's row lists in some columns.
func addConditions(names *spelling.Names, row sheet.Row, columns []int) {
	for _, column := range columns {
		for _, name := range spelling.Conditions(row.Text(column)) {
			names.Add(name)
		}
	}
}

// followStoredPolicy makes the plan use the priority groups that the round already has, if the files have no priorities
// and the plan does not say otherwise.
func (d *detector) followStoredPolicy() {
	p := d.plan
	if p.Stored == nil || p.Tables[plan.ProgramPreferences] != nil || p.Unranked != "" && p.Unranked != plan.ByGroups {
		return
	}
	p.Unranked = plan.ByGroups
	d.log.Notef("the files have no priority groups and no ranks, so the round keeps to its own groups")
	for _, name := range p.Stored.Categories {
		d.conditions.Add(name)
	}
	for _, name := range p.Stored.Measures {
		d.measures.Add(name)
	}
}

func (d *draft) asGroups() bool {
	t := d.table
	d.findTitled("program", &t.Program, ownProgramTitles)
	hasConditions := d.findTitled("categories", &t.Category, conditionsTitles)
	hasOrder := d.findTitled("order_by", &t.OrderBy, orderByTitles)
	if !d.findTitled("position", &t.Position, groupOrderTitles[:1]) && t.Position == nil {
		d.choose("position", &t.Position, d.titled(groupOrderTitles, isNumericOrBlank))
	}
	return d.findTitled("name", &t.Group, groupTitles) && (hasConditions || hasOrder)
}

// titleOfFact interprets a column's title as one of the known categories or measures.
func (d *detector) titleOfFact(g *grid, c *column, known *spelling.Names) spelling.FactTitle {
	if len(known.List) == 0 {
		return spelling.FactTitle{}
	}
	return spelling.ReadFactTitle(g.header.Title(c.index), known, &d.programs)
}

// findFacts takes the columns on an applicant's row whose titles are categories or measures of the priority groups. It
// also takes the family's columns if the groups need them.
func (d *draft) findFacts() {
	t := d.table
	if found := d.free(d.isConditionColumn); t.Category == nil && found != nil {
		d.assign(&t.Category, found...)
	}
	if found := d.free(d.isMeasureColumn); t.Measures == nil && found != nil {
		d.assign(&t.Measures, found...)
	}
	if d.usesSiblingPlaced() && d.plan.Tables[plan.Families] == nil {
		d.findTitled("family", &t.Family, familyTitles)
	}
	if len(t.Family) > 0 {
		d.findTitled("together", &t.Together, togetherTitles)
	}
}

// siblingPlaced is the category that a run works out from the families.
const siblingPlaced = "sibling_placed"

func (d *detector) usesSiblingPlaced() bool { return d.conditions.Has(siblingPlaced) }

func (d *draft) isMeasureColumn(c *column) bool { return d.titleOfFact(d.grid, c, &d.measures).IsKnown }

// isConditionColumn reports whether a column gives categories of the priority groups: it is titled "Categories", or its
// title is a category and its cells are yes, no or programs. A column with other cells, such as "North" under
// "Catchment", is left to be asked about.
func (d *draft) isConditionColumn(c *column) bool {
	if len(d.conditions.List) > 0 && c.isTitled(categoryTitles[0]) {
		return true
	}
	return d.titleOfFact(d.grid, c, &d.conditions).IsKnown && (c.isBlank() || c.mostly(func(cell string) bool {
		return isYesOrNo(cell) || slices.ContainsFunc(spelling.Several(cell, d.programs.Has), d.programs.Has)
	}))
}

// missingFacts returns the categories or the measures of the groups that no column supplies. It returns nil if the plan
// has the given table, which could supply any of them. role picks a table's columns of such facts.
func (d *detector) missingFacts(known *spelling.Names, table plan.Name, role func(*plan.Table) plan.List) []string {
	if d.plan.Tables[table] != nil {
		return nil
	}
	names := slices.DeleteFunc(slices.Clone(known.List), func(name string) bool { return name == siblingPlaced })
	for _, host := range d.drafts {
		if !slices.Contains(aboutApplicants, host.name) {
			continue
		}
		for _, c := range host.named(role(host.table)) {
			title := d.titleOfFact(host.grid, c, known)
			if !title.IsKnown {
				return nil // its cells may list any of them
			}
			names = slices.DeleteFunc(names, func(name string) bool {
				return spelling.Key(name) == spelling.Key(title.Name)
			})
		}
	}
	return names
}

// doubtAboutMissingFact returns a doubt about a column that could be one of the missingFacts under another title.
func (d *draft) doubtAboutMissingFact(c *column) doubt {
	var names []string
	if c.mostly(isYesOrNo) {
		categoryColumns := func(t *plan.Table) plan.List { return t.Category }
		names = d.missingFacts(&d.conditions, plan.ApplicantCategories, categoryColumns)
	} else if c.isNumeric() && !c.hasKnownTitle() {
		measureColumns := func(t *plan.Table) plan.List { return t.Measures }
		names = d.missingFacts(&d.measures, plan.ApplicantMeasures, measureColumns)
	}
	if len(names) == 0 {
		return doubt{}
	}
	return doubt{
		what: "may be what the priority groups call " + findings.Quote(names) + " (if so, give it that header)",
	}
}

// findDirectionsOfMeasures settles whether a higher value is better, for each measure that no table of measures
// describes. It asks about those whose names do not tell.
func (d *detector) findDirectionsOfMeasures() {
	groups := d.draftOf(plan.PriorityGroups)
	if groups == nil || groups.table.Highest != nil {
		return
	}
	stated := &spelling.Names{}
	if table := d.draftOf(plan.Measures); table != nil && len(table.table.HigherIsBetter) > 0 {
		table.eachRow(table.table.MeasureName, func(name string, _ sheet.Row) { stated.Add(name) })
	}
	var highest, open plan.List
	for _, name := range d.measures.List {
		if direction := d.directionOfMeasure(name); stated.Has(name) {
			continue
		} else if direction == plan.Highest {
			highest = append(highest, name)
		} else if direction == "" {
			open = append(open, name)
		}
	}
	groups.table.Highest = highest
	if open != nil {
		d.log.Ask(plan.PriorityGroups, groups.Place+": "+findings.Quote(open)+" could run either way. Which is best?",
			plan.Give("highest", highest, "the lowest, as with a distance"),
			plan.Give("highest", slices.Concat(highest, open), "the highest, as with a score"))
	}
}

// directionOfMeasure returns the direction that a measure's name and the remarks in its columns' titles suggest, or ""
// if they suggest none.
func (d *detector) directionOfMeasure(name string) plan.Word {
	all := &column{words: strings.ToLower(strings.ReplaceAll(name, "_", " "))}
	for _, table := range d.drafts {
		for _, c := range table.named(table.table.Measures) {
			if title := d.titleOfFact(table.grid, c, &d.measures); title.Name == name && title.Remark != "" {
				all.words += " (" + strings.ToLower(title.Remark) + ")"
			}
		}
	}
	switch isRank, isScore := all.says(saysRank, saysDistance, saysLottery), all.says(saysScore); {
	case statedDirection(all.words) != "" || all.says(mentionsDirection) || isRank == isScore:
		return statedDirection(all.words)
	case isScore:
		return plan.Highest
	}
	return plan.Lowest
}
