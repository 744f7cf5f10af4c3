package read

import (
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/source"
)

// Brings reports whether the files supply one of the optional tables, either in its own section or as columns of
// another table. Replacing a round's input keeps the rows of an optional table that the files do not supply.
func Brings(p *plan.Plan, files *source.Files, name plan.Name) bool {
	if p.Glasgow != "" && (name == plan.SharedCaps || name == plan.SharedCapPrograms) {
		s := (&reader{Log: &findings.Log{}, plan: p, files: files}).openGlasgow()
		return s != nil && s.hasLecturers()
	}
	for section, t := range p.Tables {
		beside := map[plan.Name]plan.List{
			Details: t.Keep, plan.ApplicantMeasures: t.Measures, plan.Families: t.Family,
			plan.MinimumIntakes: t.Minimum, plan.SharedCaps: t.CapSeats,
			plan.Institutions: slices.Concat(t.Institution, t.Turn), plan.Measures: t.OrderBy,
		}
		if section != plan.Reserves && section != plan.PriorityGroups {
			beside[plan.ApplicantCategories] = t.Category
		}
		if section != plan.SharedCaps {
			beside[plan.SharedCapPrograms] = t.Cap
		}
		if section == name || len(beside[name]) > 0 {
			return true
		}
	}
	return name == RankDetails // the old details describe the old ranks, so they are always replaced
}
