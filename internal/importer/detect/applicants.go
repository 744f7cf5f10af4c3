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

// findApplicant finds the column that names a row's applicant, or the columns of a first and a last name. It returns
// nil if there is none.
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
	if candidates == nil && d.trustsCells {
		candidates = d.applicantsByCells()
	}
	found := d.choose("applicant", role, candidates)
	if found != nil {
		d.askIfWrongApplicant(found)
	}
	return found
}

// couldNameApplicants is false for a column that an anonymous form left blank, that numbers a form's responses, or that
// has programs.
func (d *draft) couldNameApplicants(c *column) bool {
	isAnonymous := c.isBlank() && len(c.cells) > 0 && d.isForm() ||
		c.mostly(func(cell string) bool { return cell == "anonymous" })
	return !isAnonymous && !d.isResponseNumber(c) && (d.programsAreNumbers() || !d.hasPrograms(c))
}

var idTitle, completionTitle = spelling.Pattern(`id`), spelling.Pattern(`completiontime`)

// isResponseNumber reports whether a column is the ID of a Microsoft Forms export, which numbers the responses and
// names nobody.
func (d *draft) isResponseNumber(c *column) bool {
	return c.isTitled(idTitle) &&
		slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(completionTitle) })
}

// isForm reports whether the sheet looks like the export of a form: it has a column that form tools add, or times of
// day in one of its first three columns.
func (d *draft) isForm() bool {
	return slices.ContainsFunc(d.columns, func(c *column) bool { return c.isTitled(formTitle) }) ||
		slices.ContainsFunc(d.columns[:min(len(d.columns), 3)], func(c *column) bool {
			return c.hasTimes() && strings.Contains(c.filled[0], ":")
		})
}

// nameParts returns the columns of the first and the last name, or nil unless the sheet has exactly one of each.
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

// applicantsByCells returns the free columns that could name the applicants, judging by their cells, with the likeliest
// first.
func (d *draft) applicantsByCells() []*column {
	if d.name != plan.ApplicantPreferences {
		if known := d.free(d.hasApplicants); known != nil {
			return known
		}
	}
	isFull := func(c *column) bool { return 2*len(c.filled) > len(c.cells) && d.couldNameApplicants(c) }
	candidates := d.free(func(c *column) bool {
		return isFull(c) && !c.isTitled(formTitle) && !c.hasTimes() && !c.mostly(d.isList) && !c.mayRank() &&
			(c.index == 0 || !c.isNumeric() || !c.repeats() && !c.isLikeRanks() && len(c.filled[0]) > 3)
	})
	if candidates == nil && d.isForm() {
		// Only the form's own columns are left, so the user must confirm that one of them identifies a person.
		if candidates = d.free(func(c *column) bool { return !c.isBlank() && !c.repeats() }); len(candidates) == 1 {
			answers := d.answersFor("applicant", candidates)
			d.askf(answers, "no column names the applicants. Is each response one applicant?")
		}
	}
	return d.narrowApplicants(candidates)
}

// narrowApplicants keeps the candidates whose names also occur on the sheet of priorities, if there are any. It puts
// the columns without repeats first.
func (d *draft) narrowApplicants(candidates []*column) []*column {
	if t := d.priorities(); len(candidates) > 1 && t.File != "" && refOf(t) != d.ref {
		if theirs, err := d.trySample(refOf(t)); err == nil {
			named := filter(candidates, func(c *column) bool { return c.mostly(theirs.mentions) })
			// A small number could occur there as a rank, so a column of distinctive names is surer.
			if sure := filter(named, func(c *column) bool { return c.mostly(isDistinctive) }); sure != nil {
				return sure[:1]
			} else if named != nil {
				candidates = named
			}
		}
	}
	return fittingFirst(candidates, func(c *column) bool { return !c.repeats() })
}

// isDistinctive reports whether a cell is unlikely to equal a name by chance. Only a short number is likely to.
func isDistinctive(cell string) bool {
	const maxShortNumber = 4 // characters
	return len(cell) > maxShortNumber || !isNumber(cell)
}

// askIfWrongApplicant asks which column names the applicant, if another column suggests that own does not: one name in
// it may be two people, or its numbers may only count the responses.
func (d *draft) askIfWrongApplicant(own *column) {
	for _, other := range d.free(func(c *column) bool { return !c.isBlank() && d.couldNameApplicants(c) }) {
		isEmail := other.isTitled(emailTitle)
		answers := d.answersFor("applicant", []*column{other, own})
		if parts := d.nameParts(); other.isTitled(lastNameTitle) && slices.Contains(parts, own) {
			answers[0] = plan.Give("applicant", d.names(parts...), "both, joined")
		}
		titles := d.names(own, other)
		if (isEmail || other.isTitled(lastNameTitle)) && own.isTitled(nameTitle) && other.differsWithin(own) {
			d.askf(answers,
				"rows with one %q differ in %q, so they may be namesakes. Which names the applicant?",
				titles[0], titles[1])
		}
		isCounter := own.isTitled(idTitle) && own.isNumeric() && !own.repeats()
		if isCounter && d.isForm() && (isEmail || other.isTitled(nameTitle)) && other.repeats() {
			d.askf(answers,
				"%q may number the responses, since %q repeats. Which names the applicant?", titles[0], titles[1])
		}
		// In any language, a Microsoft Forms export starts with the response's number, its start time and its end time.
		if isCounter && own.index == 0 && other.isTitled(nameTitle) && len(d.columns) > 3 &&
			d.columns[1].hasTimes() && d.columns[2].hasTimes() {
			d.askf(answers, "%q may only number the responses. Which names the applicant?", titles[0])
		}
	}
}

func (d *draft) hasApplicants(c *column) bool { return c.mostly(d.isApplicant) }

// isApplicant reports whether a name is an applicant on the sheet of choices. Its first call reads that whole sheet.
func (d *detector) isApplicant(name string) bool {
	if d.choices == nil {
		return false
	}
	if d.applicants == nil {
		choices := d.choices
		d.applicants = &spelling.Names{}
		if choices.table.Rows != plan.OfPrograms {
			choices.eachRow(choices.table.Applicant, func(name string, _ sheet.Row) { d.applicants.Add(name) })
		} else {
			for _, c := range choices.heads {
				if parts := choices.header.Parts(c.index); parts != nil {
					d.applicants.Add(spelling.PlainID(parts[len(parts)-1]))
				}
			}
		}
	}
	return d.applicants.Has(name)
}

// agreeOnApplicant makes the choices and the priorities name the applicants in the same way. If their applicant columns
// share no name, as when one sheet has an id and a name and the other has only the name, it switches one table to
// another column. d is the draft of the choices.
func (d *draft) agreeOnApplicant(priorities *draft) {
	if priorities.ref == d.ref || d.table.Applicant == nil {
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

// switchApplicant replaces own as the applicant column, if exactly one other column or pair of name columns has names
// for which isShared is true. It reports whether it did.
func (d *draft) switchApplicant(own *column, isShared func(string) bool, otherPlace string) bool {
	candidates := [][]*column{d.nameParts()}
	mayName := func(c *column) bool { return !c.isNumeric() || c.hasKnownTitle() }
	for _, c := range d.free(mayName) {
		candidates = append(candidates, []*column{c})
	}
	candidates = filter(candidates, func(parts []*column) bool { return parts != nil && join(parts).mostly(isShared) })
	if len(candidates) != 1 {
		return false
	}
	delete(d.taken, own)
	d.assign(&d.table.Applicant, candidates[0]...)
	d.applicants = nil
	d.log.Notef("%s: the applicant is in %s, because %s uses the same names",
		d.Place, findings.Quote(d.table.Applicant), otherPlace)
	return true
}

func (d *draft) asApplicants() bool { return d.findApplicant() != nil }

func (d *draft) asGuarantees() bool { return d.findApplicant() != nil && d.findProgram() != nil }

// aboutApplicants are the tables whose rows may have further columns about the applicant, such as a lottery number.
var aboutApplicants = []plan.Name{plan.Applicants, plan.ApplicantPreferences, plan.ProgramPreferences}

// aboutPrograms are the rules that have a row for each program.
var aboutPrograms = []plan.Name{plan.Institutions, plan.SharedCapPrograms, plan.MinimumIntakes}

// findLotteryNumbers looks for a column of lottery numbers, first in the table of applicants and then on the sheets of
// preferences.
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
					c.isNumeric() && !c.differsWithin(applicant) && !d.isRead(table.ref, c)
			})
			if table.choose("lottery_number", &table.table.LotteryNumber, candidates) != nil {
				d.log.Add(&table.found)
				return
			}
		}
	}
}
