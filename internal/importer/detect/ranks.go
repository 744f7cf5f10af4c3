package detect

import (
	"cmp"
	"slices"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

// findRank finds the column that orders each owner's entries, and its direction. It returns false if the rank is open
// and no column could be it.
func (d *draft) findRank(owner, applicant *column) bool {
	t := d.table
	if t.Rank == nil && (t.Direction(0) == plan.First || t.Direction(0) == plan.Tied) {
		t.Rank = plan.List{}
	}
	if d.ranksAreSettled = t.Rank != nil; t.Rank == nil {
		own := d.choose("rank", &t.Rank, d.rankCandidates(owner))
		if own == nil {
			return false
		}
		if d.isChoices() {
			d.askIfWrongRank(own, applicant)
		} else {
			d.askIfTieBreaker(own, owner, applicant)
		}
	}
	if !d.found.Asks(d.name, "rank") {
		d.findDirections(owner)
	}
	return true
}

// rankCandidates returns the free columns that could be this side's rank. It prefers titles for this side's rank, then
// titles for any rank or score, then titles that mention one, and last the columns that merely count from 1.
func (d *draft) rankCandidates(owner *column) []*column {
	hasNoNames := func(c *column) bool { return d.programsAreNumbers() || !d.hasPrograms(c) }
	var candidates []*column
	fits := hasNoNames
	switch {
	case d.isChoices() && d.mayHaveBothSides():
		named := d.named(slices.Concat(d.priorities().Rank, plan.List{d.Columns[ProgramRank], d.Columns[ProgramScore]}))
		candidates = d.titled(applicantRankTitles, func(c *column) bool {
			return hasNoNames(c) && !slices.Contains(named, c)
		})
		theirs := slices.Concat(named, d.titled(programRankTitles, anyColumn))
		fits = func(c *column) bool { return hasNoNames(c) && !slices.Contains(theirs, c) }
	case d.isChoices():
		candidates = d.titled(applicantRankTitles, fits)
	case d.hostOf(d.ref) != nil && d.hostOf(d.ref).table.Layout != plan.Long:
		// The sheet may be a form, so skip quiz points that are all 0, and questions such as "Rate your last year".
		fits = func(c *column) bool { return c.isNumeric() && c.distinct() > 1 && !c.says(asksAnOpinion) }
		fallthrough
	default:
		candidates = d.titled(programRankTitles, fits)
	}
	if candidates == nil {
		candidates = d.titled(anyRankTitles, fits)
	}
	// If the plan says that programs rank nobody, a guest needs a plain title such as "Score" to overrule that.
	if candidates == nil && (d.plan.Unranked != plan.Tied || d.hostOf(d.ref) == nil) {
		candidates = d.free(func(c *column) bool { return fits(c) && c.mayRank() })
	}
	if candidates == nil && d.trustsCells {
		candidates = d.free(func(c *column) bool { return fits(c) && c.isNumeric() && c.isOrderFor(owner) })
	}
	return candidates
}

// priorities returns the plan's section for the priorities, or an empty one that is not part of the plan.
func (d *detector) priorities() *plan.Table {
	return cmp.Or(d.plan.Tables[plan.ProgramPreferences], &plan.Table{})
}

// mayHaveBothSides reports whether the priorities could be on this draft's sheet too.
func (d *draft) mayHaveBothSides() bool {
	theirs := d.priorities()
	return theirs.File == "" || refOf(theirs) == d.ref
}

// mayRank reports whether a column is numeric and its title mentions a rank, a priority, a score or a distance, but not
// a lottery.
func (c *column) mayRank() bool {
	return c.says(saysRank, saysPriority, saysScore, saysDistance) && !c.says(saysLottery) && c.isNumeric()
}

var applicantsOwnRankTitle = spelling.Pattern(`applicant(rank|score)`)

// askIfWrongRank asks which column orders the choices, if the cells suggest that own does not: it never varies within
// an applicant, or another column fits better.
func (d *draft) askIfWrongRank(own, applicant *column) {
	others := d.free((*column).mayRank)
	isBetter := func(other *column) bool {
		return other.isOrderFor(applicant) && (other.isTitled(startsAsChoice) || !own.isOrderFor(applicant))
	}
	answers := d.answersFor("rank", append(others, own))
	switch title := d.table.Rank[0]; {
	case own.isTitled(applicantsOwnRankTitle):
	case own.isFixedBy(applicant):
		d.askf(append(answers, orderWithoutNumbers...),
			"%q never varies within an applicant, so it can hardly be their order of choices. What is?", title)
	case slices.ContainsFunc(others, isBetter):
		d.askf(answers,
			"%q may be the programs' rank of the applicant. Which column is the applicant's own order?", title)
	}
}

// askIfTieBreaker asks what the programs rank by, if another column could be their rank or could break the ties in own.
func (d *draft) askIfTieBreaker(own, owner, applicant *column) {
	others := d.free(func(c *column) bool {
		return c.distinct() > 1 && (c.mayRank() || c.says(saysLottery) && c.isNumeric() && c.differsWithin(applicant))
	})
	group := join([]*column{owner, own})
	// A score or a distance is no rival if it never differs between the rows that own ties. If the sample is not the
	// whole sheet, that is assumed only of a column whose title says rank.
	isRival := func(c *column) bool {
		return c.differsWithin(group) || c.says(saysRank, saysPriority) || !d.isWhole && !own.says(saysRank)
	}
	if d.ranksAreSettled = true; !slices.ContainsFunc(others, isRival) {
		return
	}
	answers := d.answersFor("rank", append([]*column{own}, others...))
	for _, other := range others {
		answers = append(answers, plan.Give("rank", d.names(own, other), "the second breaks the ties of the first"))
	}
	d.askf(answers, "%s could each be the programs' rank. By what do they rank?",
		findings.Quote(d.names(append([]*column{own}, others...)...)))
}

// orderWithoutNumbers are the answers for a table that has no rank column.
var orderWithoutNumbers = []plan.Answer{
	plan.Say("best", plan.First, "no column: an earlier row is better"),
	plan.Say("best", plan.Tied, "no column: all are tied"),
}

// askForRank asks which column is the rank, when no title says. For the priorities, a sheet's only free numeric column
// is taken without asking.
func (d *draft) askForRank(owner *column) {
	numbers := d.free((*column).isNumeric)
	if len(numbers) == 1 && !d.isChoices() {
		d.assign(&d.table.Rank, numbers[0])
		d.findDirections(owner)
		return
	}
	d.askf(append(d.answersFor("rank", numbers), orderWithoutNumbers...),
		"no column is headed as a rank or a score. What gives the order?")
}
