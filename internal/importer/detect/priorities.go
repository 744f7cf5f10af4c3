package detect

import (
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// detectPriorities finds the programs' ranks: on the sheet that the plan gives them, or else on the only sheet that has
// any. applicants is the draft of the applicants table, or nil. It returns nil if it adopts no draft.
func (d *detector) detectPriorities(applicants *draft) *draft {
	const name = plan.ProgramPreferences
	// A list of priorities may name a shared cap in place of its programs, so the caps count as programs here.
	programs := d.programs
	defer func() { d.programs = programs }()
	d.programs = programs.Clone()
	for _, sharedCap := range d.caps.List {
		d.programs.Add(sharedCap)
	}

	section := d.plan.Tables[name]
	if section != nil && section.File != "" {
		return d.propose(name, preferenceRecognisers...)
	}
	isExpected := section != nil || d.Columns[ProgramRank]+d.Columns[ProgramScore] != ""
	// If priority groups do the ranking, ranks that nobody pointed to are not used. They are asked about later.
	if !isExpected && d.plan.UsesGroups() {
		return nil
	}
	sources := d.sourcesOfRanks(applicants, isExpected || d.plan.Unranked != plan.Tied)
	switch {
	case len(sources) > 1:
		d.askWhichSource(sources)
	case len(sources) == 1 && sources[0].guest != nil:
		return sources[0].guest.adopt()
	case len(sources) == 1:
		d.put(name, sources[0].ref)
		return d.propose(name, preferenceRecognisers...)
	case section != nil && len(d.unread()) == 0:
		d.log.Refusef("the plan has a section [%s], and no sheet fits it; give it a file", name)
	case section != nil || d.plan.Unranked == "" || d.plan.Unranked == plan.Unacceptable:
		d.askForPriorities()
	}
	return nil
}

// A rankSource is a sheet that could have the programs' ranks. If another table is read from that sheet, guest is the
// draft that would read the ranks.
type rankSource struct {
	ref   sheetRef
	guest *draft
}

// sourcesOfRanks returns the sheets that could have the programs' ranks, the likeliest first. Unless mayBeAnywhere is
// set, it looks only at the sheet of choices, and only if that has the long layout.
func (d *detector) sourcesOfRanks(applicants *draft, mayBeAnywhere bool) (sources []rankSource) {
	const name = plan.ProgramPreferences
	look := func(host *draft, layouts ...recogniser) {
		if host == nil || slices.ContainsFunc(sources, func(s rankSource) bool { return s.ref == host.ref }) {
			return
		}
		if guest := d.try(name, host.grid, false, layouts); guest != nil {
			sources = append(sources, rankSource{host.ref, guest})
		}
	}
	for _, p := range d.unread() {
		if mayBeAnywhere && (isNamedLike(name, p) || d.isPlainlyPriorities(p)) {
			sources = append(sources, rankSource{ref: p})
		}
	}
	if d.choices.table.Layout == plan.Long {
		look(d.choices, (*draft).asLong)
	}
	if !mayBeAnywhere {
		return sources
	}
	if d.choices.table.Layout != plan.Long {
		look(d.choices, (*draft).asCommon)
	}
	look(applicants, (*draft).asCommon)
	look(d.draftOf(plan.Programs), (*draft).asList, (*draft).asWide)

	// If --column names the rank column, only the sheets that have it remain.
	if named := filter(sources, d.hasHintedRank); named != nil {
		return named
	}
	return sources
}

func (d *detector) hasHintedRank(source rankSource) bool {
	found := source.guest
	if found == nil {
		found = d.peek(plan.ProgramPreferences, source.ref, preferenceRecognisers...)
	}
	return found != nil && (found.usesHint(ProgramRank) || found.usesHint(ProgramScore))
}

// isPlainlyPriorities reports whether a sheet's columns can only be the programs' ranks of the applicants.
func (d *detector) isPlainlyPriorities(at sheetRef) bool {
	if lists := d.peek(plan.ProgramPreferences, at, (*draft).asWide, (*draft).asList); lists != nil {
		owner := lists.given(lists.table.Program)
		listed := lists.named(slices.Concat(lists.table.Choices, lists.table.List))
		// Titles such as "Student 1" could also list who was placed, so the sheet's name must then suggest ranks.
		speaksOfRanks := ranksName.MatchString(at.key()) || !listed[0].isTitled(startsAsApplicant)
		return speaksOfRanks && len(lists.found.Questions) == 0 && lists.hasPrograms(owner) &&
			listed[0].mostly(isDistinctive)
	}
	found := d.peek(plan.ProgramPreferences, at, (*draft).asLong, (*draft).asCommon)
	if found == nil || len(found.table.Rank) == 0 {
		return false
	}
	applicant, rank := found.named(found.table.Applicant), found.named(found.table.Rank)[0]
	isTitledAsRank := slices.ContainsFunc(slices.Concat(programRankTitles, anyRankTitles), rank.isTitled)
	if !found.hasApplicants(join(applicant)) || !isTitledAsRank {
		return false
	}
	// A sheet with the applicant before the program, and a title such as "Rank", could be more choices instead.
	return found.table.Layout == plan.Common || slices.ContainsFunc(programRankTitles, rank.isTitled) ||
		found.named(found.table.Program)[0].index < applicant[0].index
}

func (d *detector) askWhichSource(sources []rankSource) {
	var answers []plan.Answer
	var names []string
	for _, source := range sources {
		answer, name := d.answerOf(source.ref), fmt.Sprintf("%.60q", source.ref)
		if source.guest != nil && len(source.guest.table.Rank) > 0 {
			answer.Meaning = "by " + findings.Quote(source.guest.table.Rank)
			name = findings.Quote(source.guest.table.Rank) + " in " + name
		}
		if names = append(names, name); !slices.Contains(answers, answer) {
			answers = append(answers, answer)
		}
	}
	d.log.Ask(plan.ProgramPreferences,
		findings.Abridge(names)+" could each be how programs rank applicants. Which is it?", answers...)
}

// askForPriorities asks how the programs rank, when no ranks were found. It offers the unread sheets, the numeric
// columns on the sheet of choices, all tied, and priority groups.
func (d *detector) askForPriorities() {
	var likely, others []plan.Answer
	for _, p := range d.unread() {
		if s, err := d.trySample(p); err == nil && s.hasCell(d.isApplicant) {
			likely = append(likely, d.answerOf(p))
		} else {
			others = append(others, d.answerOf(p))
		}
	}
	numbers := d.choices.free(func(c *column) bool {
		return c.isNumeric() && c.distinct() > 1 && !c.isTitled(formTitle) && !c.hasKnownTitle()
	})
	answers := slices.Concat(
		slices.Compact(likely), []plan.Answer{plan.AllAreTied}, d.choices.answersFor("rank", numbers),
		slices.Compact(others), []plan.Answer{plan.RoundHasGroups},
	)
	question := d.choices.Place +
		": no column has the programs' ranks, and there is no program_preferences file. How do programs rank?" +
		findings.Advice + "Add such a file, or pass --all-tied if programs rank nobody."
	d.log.Ask(plan.ProgramPreferences, question, answers...)
}
