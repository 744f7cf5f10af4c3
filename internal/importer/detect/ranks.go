package detect

import (
	"cmp"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// findRank finds the column that orders each owner's entries, and which way it runs.
func (d *draft) findRank(owner, applicant *column) bool {
	t := d.table
	if t.Rank == nil && (t.Way(0) == plan.First || t.Way(0) == plan.Tied) {
		t.Rank = plan.List{}
	}
	if d.ranksAreSettled = t.Rank != nil; t.Rank == nil {
		own := d.choose("rank", &t.Rank, d.rankCandidates(owner))
		if own == nil {
			return false
		}
		if d.isChoices() {
			d.doubtWhoseRank(own, applicant)
		} else {
			d.doubtTieBreakers(own, owner, applicant)
		}
	}
	if !d.found.Asks(d.name, "rank") {
		d.findWays(owner)
	}
	return true
}

func (d *draft) rankCandidates(owner *column) []*column {
	holdsNoNames := func(c *column) bool { return d.programsAreNumbers() || !d.holdsPrograms(c) }
	var candidates []*column
	fits := holdsNoNames
	switch {
	case d.isChoices() && d.mayHoldBothSides():
		named := d.named(slices.Concat(d.priorities().Rank, plan.List{d.Columns[ProgramRank], d.Columns[ProgramScore]}))
		candidates = d.titled(applicantRankTitles, func(c *column) bool {
			return holdsNoNames(c) && !slices.Contains(named, c)
		})
		theirs := slices.Concat(named, d.titled(programRankTitles, anyColumn))
		fits = func(c *column) bool { return holdsNoNames(c) && !slices.Contains(theirs, c) }
	case d.isChoices():
		candidates = d.titled(applicantRankTitles, fits)
	case d.hostOf(d.place) != nil && d.hostOf(d.place).table.Layout != plan.Long:
		// A form also has quiz points that are all 0, and answers to questions such as "Rate your last year".
		fits = func(c *column) bool { return c.isNumeric() && c.distinct() > 1 && !c.says(asksAnOpinion) }
		fallthrough
	default:
		candidates = d.titled(programRankTitles, fits)
	}
	if candidates == nil {
		candidates = d.titled(anyRankTitles, fits)
	}
	// Where programs are said to rank nobody, only a plain word on the choices' sheet says otherwise.
	if candidates == nil && (d.plan.Unranked != plan.Tied || d.hostOf(d.place) == nil) {
		candidates = d.free(func(c *column) bool { return fits(c) && c.mayRank() })
	}
	if candidates == nil && d.isLoose {
		candidates = d.free(func(c *column) bool { return fits(c) && c.isNumeric() && c.isOrderFor(owner) })
	}
	return candidates
}

func (d *detector) priorities() *plan.Table {
	return cmp.Or(d.plan.Tables[plan.ProgramPreferences], &plan.Table{})
}

func (d *draft) mayHoldBothSides() bool {
	theirs := d.priorities()
	return theirs.File == "" || (place{theirs.File, theirs.Sheet}) == d.place
}

// mayRank reports whether a column has numbers, under a title that speaks of an order.
func (c *column) mayRank() bool {
	return c.says(saysRank, saysPriority, saysScore, saysDistance) && !c.says(saysLottery) && c.isNumeric()
}

var sayWhose = spelling.Pattern(`applicant(rank|score)`)

// doubtWhoseRank asks where the cells say that the column headed as the applicants' order is not.
func (d *draft) doubtWhoseRank(own, applicant *column) {
	others := d.free((*column).mayRank)
	isBetter := func(other *column) bool {
		return other.isOrderFor(applicant) && (other.isTitled(startsAsChoice) || !own.isOrderFor(applicant))
	}
	answers := d.eachOf("rank", append(others, own))
	switch title := d.table.Rank[0]; {
	case own.isTitled(sayWhose):
	case own.isFixedBy(applicant):
		d.askf(append(answers, orderWithoutNumbers...),
			"%q never varies within an applicant, so it can hardly be their order of choices. What is?", title)
	case slices.ContainsFunc(others, isBetter):
		d.askf(answers, "%q may be the programs' rank of the applicant. Which column is the applicant's own order?",
			title)
	}
}

// doubtTieBreakers asks whether a score or a distance settles what a priority leaves tied.
func (d *draft) doubtTieBreakers(own, owner, applicant *column) {
	others := d.free(func(c *column) bool {
		return c.distinct() > 1 && (c.mayRank() || c.says(saysLottery) && c.isNumeric() && c.differsWithin(applicant))
	})
	group := join([]*column{owner, own})
	// A rank that ties nobody leaves a score nothing to settle.
	isRival := func(c *column) bool {
		return c.differsWithin(group) || c.says(saysRank, saysPriority) || !d.isWhole && !own.says(saysRank)
	}
	if d.ranksAreSettled = true; !slices.ContainsFunc(others, isRival) {
		return
	}
	answers := d.eachOf("rank", append([]*column{own}, others...))
	for _, other := range others {
		answers = append(answers, plan.Give("rank", d.names(own, other), "the second breaks the ties of the first"))
	}
	d.askf(answers, "%s could each be the programs' rank. By what do they rank?",
		findings.Quote(d.names(append([]*column{own}, others...)...)))
}

var orderWithoutNumbers = []plan.Answer{
	plan.Say("best", plan.First, "no column: an earlier row is better"),
	plan.Say("best", plan.Tied, "no column: all are tied"),
}

func (d *draft) askForRank(owner *column) {
	numbers := d.free((*column).isNumeric)
	if len(numbers) == 1 && !d.isChoices() {
		d.assign(&d.table.Rank, numbers[0])
		d.findWays(owner)
		return
	}
	d.askf(append(d.eachOf("rank", numbers), orderWithoutNumbers...),
		"no column is headed as a rank or a score. What gives the order?")
}
