package detect

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/spelling"
)

const (
	goodWords = `(best|better|top|first|highest|most|favou?rite|preferred|wins)`
	badWords  = `(worst|worse|bottom|last|lowest|least)`
	means     = `\s*(=|:|-|–|is|being|for|means|as)?\s*(the |your |my )?`
	highWords = `\b(high(er|est)?|more|larger?|largest|big(ger|gest)?|greater)( numbers?| values?| scores?)?`
	lowWords  = `\b(low(er|est)?|less|fewer|small(er|est)?)( numbers?| values?| scores?)?`
)

// statements are the ways in which a header says which way its numbers run, the plainest first.
var statements = []struct {
	words *regexp.Regexp
	best  plan.Word
}{
	{regexp.MustCompile(`\b[01]` + means + `\(?` + goodWords), plan.Lowest},
	{regexp.MustCompile(`\b[01]` + means + `\(?` + badWords), plan.Highest},
	{regexp.MustCompile(`\b\d+` + means + `\(?` + goodWords), plan.Highest},
	{regexp.MustCompile(`\b\d+` + means + `\(?` + badWords), plan.Lowest},
	{regexp.MustCompile(highWords + means + goodWords + `|` + lowWords + means + badWords), plan.Highest},
	{regexp.MustCompile(lowWords + means + goodWords + `|` + highWords + means + badWords), plan.Lowest},
	{regexp.MustCompile(`\((in )?` + scoreWords + `s?\)|\bdescending\b`), plan.Highest},
	{regexp.MustCompile(`\((rank|position)\)|\bascending\b`), plan.Lowest},
}

// statedWay returns "" if a title does not say.
func statedWay(words string) plan.Word {
	for _, statement := range statements {
		if statement.words.MatchString(words) {
			return statement.best
		}
	}
	return ""
}

var speaksOfAWay = regexp.MustCompile(`\(.*(` + highWords + `|` + lowWords + `|best|better|worst|worse|revers).*\)`)

// findWays settles which way each column of the rank runs, and what the programs' numbers measure.
func (d *draft) findWays(owner *column) {
	t, columns := d.table, d.named(d.table.Rank)
	if len(columns) == 0 {
		if t.Way(0) != plan.First && t.Way(0) != plan.Tied {
			d.askf(orderWithoutNumbers, "no column is the rank. What gives the order?")
		}
		return
	}
	if t.Best != nil {
		d.requireWays(len(columns))
	}
	for _, c := range columns[min(len(t.Best), len(columns)):] {
		way := d.wayOf(c, owner)
		if way == "" {
			d.askWay(fmt.Sprintf("%q, with numbers such as %s, could run either way. Which is best in the rank's "+
				"column?",
				d.header.Name(c.index), strings.Join(c.filled[:min(len(c.filled), 3)], ", ")),
				map[bool]plan.Word{true: plan.Lowest, false: plan.Highest}[c.isLikeRanks()])
			return
		}
		t.Best = append(slices.Clone(t.Best), string(way))
	}
	if len(columns) == 1 {
		d.findMeasure(columns[0])
	}
}

func (d *draft) requireWays(most int) {
	isForNumbers := func(way string) bool { return way == string(plan.Lowest) || way == string(plan.Highest) }
	if len(d.table.Best) > most || len(filter(d.table.Best, isForNumbers)) < len(d.table.Best) {
		d.found.Refusef(`under [%s], best is %s; give "lowest" or "highest", once for each column of the rank`,
			d.name, d.table.Best)
	}
}

func (d *draft) askWay(question string, likeliest plan.Word) {
	answer := func(way plan.Word, meaning string) plan.Answer {
		return plan.Give("best", append(slices.Clone(d.table.Best), string(way)), meaning)
	}
	answers := []plan.Answer{
		answer(plan.Lowest, "ranks: 1 comes before 2"), answer(plan.Highest, "scores: 2 comes before 1"),
	}
	if likeliest == plan.Highest {
		slices.Reverse(answers)
	}
	d.askf(answers, "%s", question)
}

// wayOf returns "" if a column could run either way.
func (d *draft) wayOf(c, owner *column) plan.Word {
	stated := statedWay(c.words)
	for role, way := range map[Role]plan.Word{
		ApplicantRank: plan.Lowest, ProgramRank: plan.Lowest, ApplicantScore: plan.Highest, ProgramScore: plan.Highest,
	} {
		if d.hinted[role] == c && stated != "" && stated != way {
			return ""
		} else if d.hinted[role] == c {
			return way
		}
	}
	switch isRank, isScore := c.says(saysRank, saysDistance, saysLottery), c.says(saysScore); {
	case c.holds(isOrdinal):
		return plan.Lowest
	case stated != "" || c.says(speaksOfAWay) || isRank && isScore:
		return stated
	case isScore, !isRank && c.holds(isPercentage):
		return plan.Highest
	case isRank, c.distinct() < 2, c.says(saysPriority) && c.isLikeRanks(),
		c.isOrderFor(owner) && (d.isChoices() || c.words == ""):
		return plan.Lowest
	}
	return ""
}

func isOrdinal(cell string) bool { return spelling.Ordinal(cell) > 0 }

func isPercentage(cell string) bool { return strings.HasSuffix(cell, "%") }

// isLikeRanks tells groups such as 1, 2, 3 from points such as 100, 50, 10, and from 1 for yes and 0 for no.
func (c *column) isLikeRanks() bool {
	const fewGroups, manyPlaces = 10, 100
	values := slices.Compact(newLine(c.filled))
	if len(values) == 0 || !values.isWhole() || values[0] < 0 {
		return len(values) == 0
	}
	count, largest := float64(len(values)), values[len(values)-1]
	if values[0] == 0 {
		return count > 2 && largest < count
	}
	return largest < fewGroups || values[0] <= 2 && largest <= 3*count || count > manyPlaces && values[0] < largest/10
}

// findMeasure names the programs' numbers, so that results can be told in them.
func (d *draft) findMeasure(c *column) {
	t := d.table
	if d.isChoices() || t.Measure != "" {
		return
	}
	switch {
	case c.says(saysDistance):
		t.Measure, t.Unit = "distance", cmp.Or(t.Unit, lengthUnit.FindString(c.words))
	case t.Way(0) == plan.Highest || c.says(saysScore) && !c.says(saysRank) || t.Unit != "":
		t.Measure = "score"
	}
	// A workbook stores 85% as 0.85, which is then not in per cent.
	if t.Measure != "" && t.Unit == "" && d.Separator != 0 && c.holds(isPercentage) {
		t.Unit = "%"
	}
}
