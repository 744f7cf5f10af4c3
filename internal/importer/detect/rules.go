package detect

import (
	"regexp"
	"slices"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

var (
	minimumTitle = spelling.Pattern(`(min|minimum|lower)(number|no|num)?(of)?(` + applicantWords + `|` + seatWords +
		`|participants|people|(class|group|team)?size|enroll?ment|intake|limit|bound)?`)
	institutionTitles = spelling.Patterns(`institution`)
	turnTitles        = spelling.Patterns(`turn`)
	measureTitles     = spelling.Patterns(`measure`, `name`)
	valueTitles       = spelling.Patterns(`value`)
	unitTitles        = spelling.Patterns(`units?`)
	higherTitles      = spelling.Patterns(`(higher|highest|more)(is)?(better|best|first)`)
	ruleTitles        = spelling.Patterns(`rule|setting|name`)
	seasonRuleTitle   = spelling.Pattern(`timezone|deadlinetime|movesneedconsent|latecomerslast|` +
		`declinekeepsguarantee|listscloseat|twinsexceedcapacity`)
)

var ruleLayouts = map[plan.Name]layout{
	plan.Measures: (*draft).asMeasures, plan.ApplicantMeasures: (*draft).asValues, plan.Families: (*draft).asFamilies,
	plan.Institutions: (*draft).asInstitutions, plan.MinimumIntakes: (*draft).asMinimums,
	plan.SeasonRules: (*draft).asSeasonRules,
}

func (d *detector) detectOtherRules() {
	for _, name := range plan.Names {
		table, fits := d.plan.Tables[name], ruleLayouts[name]
		if table == nil || fits == nil {
			continue
		}
		// An office may have a list of families or institutions that is no rule of ours.
		isEverydayName := name == plan.Families || name == plan.Institutions ||
			name == plan.Measures && !d.plan.GoesByGroups()
		if isEverydayName && slices.Contains(d.foundByName, name) &&
			d.peek(name, place{table.File, table.Sheet}, fits) == nil {
			delete(d.plan.Tables, name)
		} else {
			d.propose(name, fits)
		}
	}
	if programs := d.draftOf(plan.Programs); programs != nil && d.liftsSiblings() &&
		d.plan.Tables[plan.Institutions] == nil {
		programs.findTitled("institution", &programs.table.Institution, institutionTitles)
		programs.findTitled("turn", &programs.table.Turn, turnTitles)
		d.log.Add(&programs.found)
	}
}

func (d *draft) asMeasures() bool {
	t := d.table
	d.findTitled("unit", &t.UnitName, unitTitles)
	d.findTitled("higher_is_better", &t.HigherIsBetter, higherTitles)
	return d.findTitled("measure", &t.MeasureName, measureTitles)
}

// asValues has a row for each value, or a column for each measure.
func (d *draft) asValues() bool {
	t := d.table
	if d.hostOf(d.place) == nil {
		d.findTitled("program", &t.Program, ownProgramTitles)
	}
	if d.findApplicant() == nil {
		return false
	}
	if t.Measures == nil && d.findTitled("measure", &t.MeasureName, measureTitles[:1]) {
		return d.findTitled("value", &t.Value, valueTitles)
	}
	if found := d.free(func(c *column) bool {
		return d.isMeasureColumn(c) || len(d.measures.List) == 0 && c.isNumeric()
	}); t.Measures == nil && found != nil {
		d.assign(&t.Measures, found...)
	}
	return len(t.Measures) > 0 && len(t.MeasureName) == 0
}

func (d *draft) asFamilies() bool {
	d.findTitled("together", &d.table.Together, togetherTitles)
	return d.findTitled("family", &d.table.Family, familyTitles) && d.findApplicant() != nil
}

func (d *draft) asInstitutions() bool {
	hasTurn := d.findTitled("turn", &d.table.Turn, turnTitles)
	return (d.findTitled("institution", &d.table.Institution, institutionTitles) || hasTurn) && d.findProgram() != nil
}

func (d *draft) asMinimums() bool {
	return d.findTitled("minimum", &d.table.Minimum, []*regexp.Regexp{minimumTitle}) && d.findProgram() != nil
}

// asSeasonRules has a row for each rule, or a column for each.
func (d *draft) asSeasonRules() bool {
	t := d.table
	if d.heads = d.free(func(c *column) bool { return c.isTitled(seasonRuleTitle) }); t.Rule == nil &&
		len(d.heads) > 0 {
		// Two columns with no header have the first rule in the place of one.
		if slices.ContainsFunc(d.columns[0].filled, func(cell string) bool {
			return seasonRuleTitle.MatchString(spelling.Key(cell))
		}) {
			return false
		}
		d.heads = d.free(anyColumn) // reading refuses any that is no rule
		return true
	}
	return d.findTitled("rule", &t.Rule, ruleTitles) && d.findTitled("value", &t.Value, valueTitles)
}
