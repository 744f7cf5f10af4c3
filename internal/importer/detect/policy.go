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
	orderByTitles    = spelling.Patterns(`orderby`,
		`(then|ordered|sorted|ranked|sort|rank)by|measures?|tiebreak(er)?s?`)
	groupOrderTitles = spelling.Patterns(`position`, `order|precedence|priority|rank|number|no`)
	familyTitles     = spelling.Patterns(`family`, `(family|household)`+idWords+`?`)
	togetherTitles   = spelling.Patterns(`(keep|twins?|keeptwins)?together`)
)

// detectGroups comes before the choices, since the groups say which columns beside those are facts.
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
		for names, columns := range map[*spelling.Names][]int{&d.conditions: categories, &d.measures: orderBy} {
			for _, column := range columns {
				for _, name := range spelling.Conditions(row.Text(column)) {
					names.Add(name)
				}
			}
		}
	})
}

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
		d.choose("position", &t.Position, d.titled(groupOrderTitles, isValues))
	}
	return d.findTitled("name", &t.Group, groupTitles) && (hasConditions || hasOrder)
}

func (d *detector) titleOfFact(g *grid, c *column, known *spelling.Names) spelling.FactTitle {
	if len(known.List) == 0 {
		return spelling.FactTitle{}
	}
	return spelling.ReadFactTitle(g.header.Title(c.index), known, &d.programs)
}

// findFacts takes the columns beside an applicant that are headed by a category or a measure of the priority groups.
func (d *draft) findFacts() {
	t := d.table
	if found := d.free(d.isConditionColumn); t.Category == nil && found != nil {
		d.assign(&t.Category, found...)
	}
	if found := d.free(d.isMeasureColumn); t.Measures == nil && found != nil {
		d.assign(&t.Measures, found...)
	}
	if d.liftsSiblings() && d.plan.Tables[plan.Families] == nil {
		d.findTitled("family", &t.Family, familyTitles)
	}
	if len(t.Family) > 0 {
		d.findTitled("together", &t.Together, togetherTitles)
	}
}

// siblingPlaced is the category that a run works out from the families.
const siblingPlaced = "sibling_placed"

func (d *detector) liftsSiblings() bool { return d.conditions.Has(siblingPlaced) }

func (d *draft) isMeasureColumn(c *column) bool { return d.titleOfFact(d.grid, c, &d.measures).IsKnown }

// isConditionColumn leaves a column of other words, such as "Catchment" with "North" in it, to be asked about.
func (d *draft) isConditionColumn(c *column) bool {
	if len(d.conditions.List) > 0 && c.isTitled(categoryTitles[0]) {
		return true
	}
	return d.titleOfFact(d.grid, c, &d.conditions).IsKnown && (c.isBlank() || c.holds(func(cell string) bool {
		return isTick(cell) || slices.ContainsFunc(spelling.Several(cell, d.programs.Has), d.programs.Has)
	}))
}

// unmet returns the categories or the measures of the groups that no column is headed by and no table could hold.
func (d *detector) unmet(known *spelling.Names, table plan.Name, role func(*plan.Table) plan.List) []string {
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

// doubtUnmet is for a column that could be a category or a measure of the groups under another name.
func (d *draft) doubtUnmet(c *column) doubt {
	var names []string
	if c.holds(isTick) {
		names = d.unmet(&d.conditions, plan.ApplicantCategories, func(t *plan.Table) plan.List { return t.Category })
	} else if c.isNumeric() && !c.hasKnownTitle() {
		names = d.unmet(&d.measures, plan.ApplicantMeasures, func(t *plan.Table) plan.List { return t.Measures })
	}
	if len(names) == 0 {
		return doubt{}
	}
	return doubt{what: "may be what the priority groups call " + findings.Quote(names) + " (if so, head it alike)"}
}

// findWaysOfMeasures settles whether more of each measure is better, where no table of measures says.
func (d *detector) findWaysOfMeasures() {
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
		if way := d.wayOfMeasure(name); stated.Has(name) {
			continue
		} else if way == plan.Highest {
			highest = append(highest, name)
		} else if way == "" {
			open = append(open, name)
		}
	}
	if groups.table.Highest = highest; open != nil {
		d.log.Ask(plan.PriorityGroups, groups.Place+": "+findings.Quote(open)+" could run either way. Which is best?",
			plan.Give("highest", highest, "the lowest, as with a distance"),
			plan.Give("highest", slices.Concat(highest, open),
				"the highest, as with a score"))
	}
}

// wayOfMeasure goes by the measure's name and the headers of its columns. It returns "" if they do not say.
func (d *detector) wayOfMeasure(name string) plan.Word {
	all := &column{words: strings.ToLower(strings.ReplaceAll(name, "_", " "))}
	for _, table := range d.drafts {
		for _, c := range table.named(table.table.Measures) {
			if title := d.titleOfFact(table.grid, c, &d.measures); title.Name == name && title.Remark != "" {
				all.words += " (" + strings.ToLower(title.Remark) + ")"
			}
		}
	}
	switch isRank, isScore := all.says(saysRank, saysDistance, saysLottery), all.says(saysScore); {
	case statedWay(all.words) != "" || all.says(speaksOfAWay) || isRank == isScore:
		return statedWay(all.words)
	case isScore:
		return plan.Highest
	}
	return plan.Lowest
}
