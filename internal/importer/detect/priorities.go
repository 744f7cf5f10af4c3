package detect

import (
	"fmt"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
)

// detectPriorities finds the programs' ranks: in their own table, or else in the only other that has any.
func (d *detector) detectPriorities(applicants *draft) *draft {
	const name = plan.ProgramPreferences
	// A supervisor may rank for all their projects.
	programs := d.programs
	defer func() { d.programs = programs }()
	d.programs = programs.Clone()
	for _, sharedCap := range d.caps.List {
		d.programs.Add(sharedCap)
	}

	section := d.plan.Tables[name]
	if section != nil && section.File != "" {
		return d.propose(name, preferenceLayouts...)
	}
	isExpected := section != nil || d.Columns[ProgramRank]+d.Columns[ProgramScore] != ""
	// Under a policy, ranks that turn up anywhere are asked about, not used.
	if !isExpected && d.plan.GoesByGroups() {
		return nil
	}
	sources := d.sourcesOfRanks(applicants, isExpected || d.plan.Unranked != plan.Tied)
	switch {
	case len(sources) > 1:
		d.askWhichSource(sources)
	case len(sources) == 1 && sources[0].guest != nil:
		return sources[0].guest.adopt()
	case len(sources) == 1:
		d.put(name, sources[0].place)
		return d.propose(name, preferenceLayouts...)
	case section != nil && len(d.unread()) == 0:
		d.log.Refusef("the plan has a section [%s], and no sheet fits it; give it a file", name)
	case section != nil || d.plan.Unranked == "" || d.plan.Unranked == plan.Unacceptable:
		d.askForPriorities()
	}
	return nil
}

// A rankSource is a table that could hold the programs' ranks. guest is set if it also holds something else.
type rankSource struct {
	place place
	guest *draft
}

// sourcesOfRanks returns the likeliest first. Unless mayBeAnywhere, it looks only among a long layout's choices.
func (d *detector) sourcesOfRanks(applicants *draft, mayBeAnywhere bool) (sources []rankSource) {
	const name = plan.ProgramPreferences
	look := func(host *draft, layouts ...layout) {
		if host == nil || slices.ContainsFunc(sources, func(s rankSource) bool { return s.place == host.place }) {
			return
		}
		if guest := d.try(name, host.grid, false, layouts); guest != nil {
			sources = append(sources, rankSource{host.place, guest})
		}
	}
	for _, p := range d.unread() {
		if mayBeAnywhere && (isLike(name, p) || d.plainlyRanks(p)) {
			sources = append(sources, rankSource{place: p})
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

	// A column that a flag names settles the matter.
	if named := filter(sources, d.hasHintedRank); named != nil {
		return named
	}
	return sources
}

func (d *detector) hasHintedRank(source rankSource) bool {
	found := source.guest
	if found == nil {
		found = d.peek(plan.ProgramPreferences, source.place, preferenceLayouts...)
	}
	return found != nil && (found.follows(ProgramRank) || found.follows(ProgramScore))
}

// plainlyRanks reports whether a table's columns can only be the programs' ranks of those who chose.
func (d *detector) plainlyRanks(at place) bool {
	if lists := d.peek(plan.ProgramPreferences, at, (*draft).asWide, (*draft).asList); lists != nil {
		owner, listed := lists.given(lists.table.Program), lists.named(slices.Concat(lists.table.Choices,
			lists.table.List))
		// "Student 1" and "Student 2" may as well be who was placed there.
		speaksOfRanks := ranksName.MatchString(at.key()) || !listed[0].isTitled(startsAsApplicant)
		return speaksOfRanks && len(lists.found.Questions) == 0 && lists.holdsPrograms(owner) &&
			listed[0].holds(isTelling)
	}
	found := d.peek(plan.ProgramPreferences, at, (*draft).asLong, (*draft).asCommon)
	if found == nil || len(found.table.Rank) == 0 {
		return false
	}
	applicant, rank := found.named(found.table.Applicant), found.named(found.table.Rank)[0]
	if !found.holdsApplicants(join(applicant)) || !slices.ContainsFunc(slices.Concat(programRankTitles, anyRankTitles),
		rank.isTitled) {
		return false
	}
	// With the applicant first and a plain rank, it may be more choices.
	return found.table.Layout == plan.Common || slices.ContainsFunc(programRankTitles, rank.isTitled) ||
		found.named(found.table.Program)[0].index < applicant[0].index
}

func (d *detector) askWhichSource(sources []rankSource) {
	var answers []plan.Answer
	var names []string
	for _, source := range sources {
		answer, name := d.answerOf(source.place), fmt.Sprintf("%.60q", source.place)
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

func (d *detector) askForPriorities() {
	var likely, others []plan.Answer
	for _, p := range d.unread() {
		if s, err := d.trySample(p); err == nil && s.names(d.isApplicant) {
			likely = append(likely, d.answerOf(p))
		} else {
			others = append(others, d.answerOf(p))
		}
	}
	numbers := d.choices.free(func(c *column) bool {
		return c.isNumeric() && c.distinct() > 1 && !c.isTitled(formTitle) && !c.hasKnownTitle()
	})
	answers := slices.Concat(slices.Compact(likely), []plan.Answer{plan.AllAreTied}, d.choices.eachOf("rank", numbers),
		slices.Compact(others), []plan.Answer{plan.RoundHasGroups})
	d.log.Ask(plan.ProgramPreferences, fmt.Sprintf("%s: no column holds the programs' ranks, and there is no "+
		"program_preferences file. How do programs rank?"+findings.Advice+
		"Add such a file, or pass --all-tied if programs rank nobody.",
		d.choices.Place), answers...)
}
