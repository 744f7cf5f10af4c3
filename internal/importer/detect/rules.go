package detect

import (
	"regexp"
	"slices"
	"strings"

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
	// A rule's key is its name without the underscores.
	seasonRuleTitle = spelling.Pattern(strings.ReplaceAll(strings.Join(plan.SeasonRuleNames, "|"), "_", ""))
)

// ruleRecognisers has the recogniser of each table that detectOtherRules detects.
var ruleRecognisers = map[plan.Name]recogniser{
	plan.Measures:          (*draft).asMeasures,
	plan.ApplicantMeasures: (*draft).asApplicantMeasures,
	plan.Families:          (*draft).asFamilies,
	plan.Institutions:      (*draft).asInstitutions,
	plan.MinimumIntakes:    (*draft).asMinimums,
	plan.SeasonRules:       (*draft).asSeasonRules,
}

func (d *detector) detectOtherRules() {
	for _, name := range plan.Names {
		table, fits := d.plan.Tables[name], ruleRecognisers[name]
		if table == nil || fits == nil {
			continue
		}
		// A file that merely has one of these everyday names may be unrelated, so it is dropped if its columns do not
		// fit.
		isEverydayName := name == plan.Families || name == plan.Institutions ||
			name == plan.Measures && !d.plan.UsesGroups()
		if isEverydayName && slices.Contains(d.foundByName, name) &&
			d.peek(name, refOf(table), fits) == nil {
			delete(d.plan.Tables, name)
		} else {
			d.propose(name, fits)
		}
	}
	programs := d.draftOf(plan.Programs)
	if programs != nil && d.usesSiblingPlaced() && d.plan.Tables[plan.Institutions] == nil {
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

// asApplicantMeasures recognises the applicants' measures, with either a row for each value or a column for each
// measure.
func (d *draft) asApplicantMeasures() bool {
	t := d.table
	if d.hostOf(d.ref) == nil {
		d.findTitled("program", &t.Program, ownProgramTitles)
	}
	if d.findApplicant() == nil {
		return false
	}
	if t.Measures == nil && d.findTitled("measure", &t.MeasureName, measureTitles[:1]) {
		return d.findTitled("value", &t.Value, valueTitles)
	}
	found := d.free(func(c *column) bool { return d.isMeasureColumn(c) || len(d.measures.List) == 0 && c.isNumeric() })
	if t.Measures == nil && found != nil {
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

// asSeasonRules recognises the season's rules, with either a row or a column for each rule.
func (d *draft) asSeasonRules() bool {
	t := d.table
	d.heads = d.free(func(c *column) bool { return c.isTitled(seasonRuleTitle) })
	if t.Rule == nil && len(d.heads) > 0 {
		// If the first column lists more rules, the supposed header is the first row of a sheet with a row for each.
		isRule := func(cell string) bool { return seasonRuleTitle.MatchString(spelling.Key(cell)) }
		if slices.ContainsFunc(d.columns[0].filled, isRule) {
			return false
		}
		d.heads = d.free(anyColumn) // reading refuses any column whose title is no rule
		return true
	}
	return d.findTitled("rule", &t.Rule, ruleTitles) && d.findTitled("value", &t.Value, valueTitles)
}
