package read

import (
	"slices"
	"strconv"

	"example.com/matchday/internal/importer/plan"
)

// addUnlisted appends to each applicant's list all the programs that it lacks, tied in last place, if the plan has
// unlisted = "last".
func (r *reader) addUnlisted() {
	if r.plan.Unlisted != plan.Last {
		return
	}
	given := r.choices // a copy, so that has searches only the sorted entries, and not those appended below
	r.unlistedAt = given.rankAfterAll()
	for applicant, p := range r.applicants.people {
		for program := range int32(len(r.programs.List)) {
			if p.isApplicant() && !given.has(int32(applicant), program) {
				r.enter(&r.choices, int32(applicant), program, r.unlistedAt, cellPlace{})
			}
		}
		if r.Stopped {
			return
		}
	}
	slices.SortFunc(r.choices.entries, comparePairs)
	r.Notef("programs that an applicant did not list come last on their list, tied: %d",
		len(r.choices.entries)-len(given.entries))
}

// rankTheUnranked applies the plan's unranked setting to each choice whose program does not rank the applicant. It then
// writes rank_units.
func (r *reader) rankTheUnranked() {
	ranksSome := make([]bool, len(r.programs.List))
	for _, priority := range r.priorities.entries {
		ranksSome[priority.program] = true
	}
	if r.plan.Unranked == plan.Last {
		r.unrankedAt = r.priorities.rankAfterAll()
	}
	given := r.priorities // a copy, so that has searches only the sorted entries, and not those appended below
	unranked := 0
	for _, choice := range r.choices.entries {
		switch {
		case r.policy.ranksAt(choice.program, ranksSome[choice.program]):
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
		if !r.policy.hasGroups() {
			r.Notef("all who apply are tied at the programs that rank nobody: %d of %d", silent, len(ranksSome))
		}
		if unranked > 0 {
			r.Notef(
				"warning: %d choices cannot be met, because the program ranks others but not this applicant; "+
					`to have such applicants come last, set unranked = "last" in the plan`,
				unranked)
		}
		r.writeUnits(ranksSome)
	default:
		r.writeUnits(nil)
	}
}

// writeUnits writes to rank_units what the programs' numbers measure. It writes one row for the whole round, unless
// ranksSome shows that some programs rank nobody. Then only the programs that do rank get a row.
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
	higherIsBetter := strconv.FormatBool(table.Direction(0) == plan.Highest)
	for _, program := range programs {
		r.write(Units, program, table.Measure, table.Unit, higherIsBetter, r.unrankedAt)
	}
}

// askIfNobodyCanBePlaced asks about a round in which no applicant can get a seat, because that usually means that the
// files were misread.
func (r *reader) askIfNobodyCanBePlaced() {
	hasSeats := func(e entry) bool { return r.seats[e.program] > 0 }
	isPair := func(e entry) bool { return hasSeats(e) && r.choices.has(e.applicant, e.program) }
	isEligible := func(e entry) bool {
		return hasSeats(e) && (r.plan.Unranked == plan.ByGroups || r.policy.mayAdmitAt(e.program))
	}
	if !r.IsClear() || r.plan.NobodyPlaced == plan.Allow || r.written[plan.GuaranteedSeats] > 0 ||
		slices.ContainsFunc(r.priorities.entries, isPair) || slices.ContainsFunc(r.choices.entries, isEligible) {
		return
	}
	var answers []plan.Answer
	cause := "no program ranks anyone who chose it"
	switch {
	case len(r.choices.entries) == 0:
		cause = "no applicant has a choice"
	case !slices.ContainsFunc(r.choices.entries, hasSeats):
		cause = "none of the programs that were chosen has a seat"
	case r.policy.hasGroups():
		cause = "nobody has the categories of any priority group"
	case len(r.priorities.entries) == 0:
		answers = []plan.Answer{plan.AllAreTied, plan.RoundHasGroups}
	default:
		answers = []plan.Answer{
			plan.Say("unranked", plan.Last, "an applicant whom a program does not rank comes last there"),
		}
	}
	r.Ask("", "nobody can be placed, because "+cause+". Mend the files, or say what is meant.",
		append(answers, plan.Say("nobody_placed", plan.Allow, "load the round as it is"))...)
}
