package read

import (
	"math"
	"slices"
	"strconv"

	"example.com/matchday/internal/importer/plan"
)

// rankTheUnranked settles the choices whose program has not ranked the applicant, and says what the ranks are.
func (r *reader) rankTheUnranked() {
	ranksSome := make([]bool, len(r.programs.List))
	for _, priority := range r.priorities.entries {
		ranksSome[priority.program] = true
	}
	if r.plan.Unranked == plan.Last {
		// The margin keeps it after every rank, whatever a float has rounded away.
		r.unrankedAt = strconv.FormatFloat(math.Floor(r.priorities.worst*(1+1e-12))+1, 'f', 0, 64)
	}
	given, unranked := r.priorities, 0 // a copy, whose entries stay in order
	for _, choice := range r.choices.entries {
		switch {
		case r.plan.Unranked == plan.Tied && !ranksSome[choice.program]:
			r.enter(&r.priorities, choice.applicant, choice.program, "1", cellPlace{})
		case r.plan.Unranked != plan.Tied && r.plan.Unranked != plan.Last, given.has(choice.applicant, choice.program):
		case r.plan.Unranked == plan.Last:
			r.enter(&r.priorities, choice.applicant, choice.program, r.unrankedAt, cellPlace{})
			fallthrough
		default:
			unranked++
		}
	}
	switch r.plan.Unranked {
	case plan.Last:
		r.Notef("choices whose program does not rank the applicant come last there, tied: %d", unranked)
		r.writeUnits(nil)
	case plan.Tied:
		silent := len(slices.DeleteFunc(slices.Clone(ranksSome), func(ranks bool) bool { return ranks }))
		r.Notef("all who apply are tied at the programs that rank nobody: %d of %d", silent, len(ranksSome))
		if unranked > 0 {
			r.Notef(`warning: %d choices cannot be met, because the program ranks others but not this applicant; `+
				`to have such applicants come last, set unranked = "last" in the plan`, unranked)
		}
		r.writeUnits(ranksSome)
	default:
		r.writeUnits(nil)
	}
}

// writeUnits says what the ranks are for the whole round, or else at the programs that have their own.
func (r *reader) writeUnits(ranksSome []bool) {
	table := r.plan.Tables[plan.ProgramPreferences]
	if table == nil || table.Measure == "" {
		return
	}
	programs := []string{""}
	if slices.Contains(ranksSome, false) {
		programs = nil
		for id, name := range r.programs.List {
			if ranksSome[id] {
				programs = append(programs, name)
			}
		}
	}
	for _, program := range programs {
		r.write(Units, program, table.Measure, table.Unit, strconv.FormatBool(table.Way(0) == plan.Highest),
			r.unrankedAt)
	}
}
