package detect

import (
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
	"example.com/matchday/internal/importer/spelling"
)

// findApplicant finds the column, or the columns, that name a row's applicant.
func (d *draft) findApplicant() *column {
	role := &d.table.Applicant
	if c := d.given(*role); c != nil {
		return c
	}
	candidates := d.titled(applicantTitles, d.couldNameApplicants)
	if candidates == nil {
		if parts := d.nameParts(); parts != nil {
			return d.assign(role, parts...)
		}
	}
	if candidates == nil && d.isLoose {
		candidates = d.applicantsByCells()
	}
	found := d.choose("applicant", role, candidates)
	if found != nil {
		d.doubtIdentity(found)
	}
	return found
}

func (d *draft) couldNameApplicants(c *column) bool {
	isAnonymous := c.isBlank() && len(c.cells) > 0 && d.isForm() ||
		c.holds(func(cell string) bool { return cell == "anonymous" })
	return !isAnonymous && !d.isResponseNumber(c) && (d.programsAreNumbers() || !d.holdsPrograms(c))
}

var idTitle, completionTitle = spelling.Pattern(`id`), spelling.Pattern(`completiontime`)

// isResponseNumber knows the export of Microsoft Forms, whose ID counts the forms that were sent.
func (d *draft) isResponseNumber(c *column) bool {
	return c.isTitled(idTitle) &&
		slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(completionTitle) })
}

func (d *draft) isForm() bool {
	return slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(formTitle) }) ||
		slices.ContainsFunc(d.columns[:min(len(d.columns), 3)], func(c *column) bool {
			return c.holdsTimes() && strings.Contains(c.filled[0], ":")
		})
}

// nameParts returns a first and a last name, or nil.
func (d *draft) nameParts() []*column {
	var parts []*column
	for _, title := range []*regexp.Regexp{firstNameTitle, lastNameTitle} {
		found := filter(d.columns, func(c *column) bool { return c.isTitled(title) && !c.isBlank() })
		if len(found) != 1 {
			return nil
		}
		parts = append(parts, found[0])
	}
	return parts
}

func (d *draft) applicantsByCells() []*column {
	if d.name != plan.ApplicantPreferences {
		if known := d.free(d.holdsApplicants); known != nil {
			return known
		}
	}
	isFull := func(c *column) bool { return 2*len(c.filled) > len(c.cells) && d.couldNameApplicants(c) }
	candidates := d.free(func(c *column) bool {
		return isFull(c) && !c.isTitled(formTitle) && !c.holdsTimes() && !c.holds(d.isList) && !c.mayRank() &&
			(c.index == 0 || !c.isNumeric() || !c.repeats() && !c.isLikeRanks() && len(c.filled[0]) > 3)
	})
	if candidates == nil && d.isForm() {
		// With nothing but a form's own columns to go by, someone must say that one of them is a person.
		if candidates = d.free(func(c *column) bool { return !c.isBlank() && !c.repeats() }); len(candidates) == 1 {
			d.askf(d.eachOf("applicant", candidates), "no column names the applicants. Is each response one applicant?")
		}
	}
	return d.narrowApplicants(candidates)
}

// narrowApplicants keeps the columns that the programs' own table bears out, and puts those that never repeat first.
func (d *draft) narrowApplicants(candidates []*column) []*column {
	if t := d.priorities(); len(candidates) > 1 && t.File != "" && (place{t.File, t.Sheet}) != d.place {
		if theirs, err := d.trySample(place{t.File, t.Sheet}); err == nil {
			named := filter(candidates, func(c *column) bool { return c.holds(theirs.mentions) })
			// A small number is mentioned as a rank too.
			if sure := filter(named, func(c *column) bool { return c.holds(isTelling) }); sure != nil {
				return sure[:1]
			} else if named != nil {
				candidates = named
			}
		}
	}
	return slices.Concat(filter(candidates, func(c *column) bool { return !c.repeats() }),
		filter(candidates, (*column).repeats))
}

// isTelling reports whether a cell that equals a name can hardly do so by chance, as a small number can.
func isTelling(cell string) bool { return len(cell) > 4 || !isNumber(cell) }

// doubtIdentity asks where another column shows that one name is two people, or two numbers are one person.
func (d *draft) doubtIdentity(own *column) {
	for _, other := range d.free(func(c *column) bool { return !c.isBlank() && d.couldNameApplicants(c) }) {
		isEmail := other.isTitled(emailTitle)
		answers := d.eachOf("applicant", []*column{other, own})
		if parts := d.nameParts(); other.isTitled(lastNameTitle) && slices.Contains(parts, own) {
			answers[0] = plan.Give("applicant", d.names(parts...), "both, joined")
		}
		titles := d.names(own, other)
		if (isEmail || other.isTitled(lastNameTitle)) && own.isTitled(nameTitle) && other.differsWithin(own) {
			d.askf(answers, "rows with one %q differ in %q, so they may be namesakes. Which names the applicant?",
				titles[0], titles[1])
		}
		isCounter := own.isTitled(idTitle) && own.isNumeric() && !own.repeats()
		if isCounter && d.isForm() && (isEmail || other.isTitled(nameTitle)) && other.repeats() {
			d.askf(answers, "%q may number the responses, since %q repeats. Which names the applicant?",
				titles[0], titles[1])
		}
		// Microsoft Forms, in any language, puts the times of the start and the end after its own number.
		if isCounter && own.index == 0 && other.isTitled(nameTitle) && len(d.columns) > 3 &&
			d.columns[1].holdsTimes() && d.columns[2].holdsTimes() {
			d.askf(answers, "%q may only number the responses. Which names the applicant?", titles[0])
		}
	}
}

func (d *draft) holdsApplicants(c *column) bool { return c.holds(d.isApplicant) }

// isApplicant reports whether a name has a row among the choices.
func (d *detector) isApplicant(name string) bool {
	if d.choices == nil {
		return false
	}
	if d.chosenBy == nil {
		choices := d.choices
		d.chosenBy = &spelling.Names{}
		if choices.table.Rows != plan.OfPrograms {
			choices.eachRow(choices.table.Applicant, func(name string, _ sheet.Row) { d.chosenBy.Add(name) })
		} else {
			for _, c := range choices.heads {
				if parts := choices.header.Parts(c.index); parts != nil {
					d.chosenBy.Add(spelling.PlainID(parts[len(parts)-1]))
				}
			}
		}
	}
	return d.chosenBy.Has(name)
}

// agreeOnApplicant finds the columns that the two sides share, where one has an id and a name and the other only one.
func (d *draft) agreeOnApplicant(priorities *draft) {
	if priorities.place == d.place || d.table.Applicant == nil {
		return
	}
	for _, pair := range [][2]*draft{{d, priorities}, {priorities, d}} {
		table, other := pair[0], pair[1]
		own := table.given(table.table.Applicant)
		if own == nil || !own.isNumeric() && slices.ContainsFunc(own.filled, other.mentions) || table.applicantIsGiven {
			continue
		}
		theirs := other.given(other.table.Applicant)
		isShared := other.mentions
		if theirs != nil {
			known := &spelling.Names{}
			for _, name := range theirs.filled {
				known.Add(spelling.PlainID(name))
			}
			isShared = known.Has
		}
		if !slices.ContainsFunc(own.filled, isShared) && table.switchApplicant(own, isShared, other.Place) {
			return
		}
	}
}

func (d *draft) switchApplicant(own *column, isShared func(string) bool, otherPlace string) bool {
	candidates := [][]*column{d.nameParts()}
	mayName := func(c *column) bool { return !c.isNumeric() || c.hasKnownTitle() }
	for _, c := range d.free(mayName) {
		candidates = append(candidates, []*column{c})
	}
	candidates = filter(candidates, func(parts []*column) bool { return parts != nil && join(parts).holds(isShared) })
	if len(candidates) != 1 {
		return false
	}
	delete(d.taken, own)
	d.assign(&d.table.Applicant, candidates[0]...)
	d.chosenBy = nil
	d.log.Notef("%s: the applicant is in %s, because %s names them so",
		d.Place, findings.Quote(d.table.Applicant), otherPlace)
	return true
}

func (d *draft) asApplicants() bool { return d.findApplicant() != nil }

func (d *draft) asGuarantees() bool { return d.findApplicant() != nil && d.findProgram() != nil }

// aboutApplicants are the tables that may have further columns about a row's applicant.
var aboutApplicants = []plan.Name{plan.Applicants, plan.ApplicantPreferences, plan.ProgramPreferences}

// aboutPrograms are the rules that have a row for each program.
var aboutPrograms = []plan.Name{plan.Institutions, plan.SharedCapPrograms, plan.MinimumIntakes}

// findLotteryNumbers takes them from the applicants' own table, or else from beside the preferences.
func (d *detector) findLotteryNumbers() {
	if slices.ContainsFunc(d.drafts, func(table *draft) bool { return table.table.LotteryNumber != nil }) {
		return
	}
	for _, name := range aboutApplicants {
		for _, table := range d.drafts {
			applicant := table.given(table.table.Applicant)
			if table.name != name || applicant == nil {
				continue
			}
			candidates := table.titled(lotteryTitles, func(c *column) bool {
				return name == plan.Applicants ||
					c.isNumeric() && !c.differsWithin(applicant) && !d.isRead(table.place, c)
			})
			if table.choose("lottery_number", &table.table.LotteryNumber, candidates) != nil {
				d.log.Add(&table.found)
				return
			}
		}
	}
}
