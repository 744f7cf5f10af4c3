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

// statements are the phrases by which a title states its direction, such as "1 = best" or "higher is better". The first
// that matches decides.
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

// statedDirection returns the direction that the words of a title state, or "" if they state none.
func statedDirection(words string) plan.Word {
	for _, statement := range statements {
		if statement.words.MatchString(words) {
			return statement.best
		}
	}
	return ""
}

// mentionsDirection matches a remark such as "(reversed)", which is about the direction even if no statement matches
// it.
var mentionsDirection = regexp.MustCompile(
	`\(.*(` + highWords + `|` + lowWords + `|best|better|worst|worse|revers).*\)`)

// findDirections settles the direction of each rank column, or asks for it. For a single column of priorities, it also
// finds what the numbers measure.
func (d *draft) findDirections(owner *column) {
	t, columns := d.table, d.named(d.table.Rank)
	if len(columns) == 0 {
		if t.Direction(0) != plan.First && t.Direction(0) != plan.Tied {
			d.askf(orderWithoutNumbers, "no column is the rank. What gives the order?")
		}
		return
	}
	if t.Best != nil {
		d.checkDirections(len(columns))
	}
	for _, c := range columns[min(len(t.Best), len(columns)):] {
		direction := d.directionOf(c, owner)
		if direction == "" {
			likeliest := plan.Highest
			if c.isLikeRanks() {
				likeliest = plan.Lowest
			}
			question := fmt.Sprintf(
				"%q, with numbers such as %s, could run either way. Which is best in the rank's column?",
				d.header.Name(c.index), strings.Join(c.filled[:min(len(c.filled), 3)], ", "))
			d.askDirection(question, likeliest)
			return
		}
		t.Best = append(slices.Clone(t.Best), string(direction))
	}
	if len(columns) == 1 {
		d.findMeasure(columns[0])
	}
}

// checkDirections refuses a best setting that has more values than there are columns of numbers, or a value that is not
// a direction.
func (d *draft) checkDirections(columns int) {
	isForNumbers := func(direction string) bool {
		return direction == string(plan.Lowest) || direction == string(plan.Highest)
	}
	if len(d.table.Best) > columns || len(filter(d.table.Best, isForNumbers)) < len(d.table.Best) {
		d.found.Refusef(`under [%s], best is %s; give "lowest" or "highest", once for each column of the rank`,
			d.name, d.table.Best)
	}
}

// askDirection asks for the direction of the first column that best does not cover yet.
func (d *draft) askDirection(question string, likeliest plan.Word) {
	answer := func(direction plan.Word, meaning string) plan.Answer {
		return plan.Give("best", append(slices.Clone(d.table.Best), string(direction)), meaning)
	}
	answers := []plan.Answer{
		answer(plan.Lowest, "ranks: 1 comes before 2"), answer(plan.Highest, "scores: 2 comes before 1"),
	}
	if likeliest == plan.Highest {
		slices.Reverse(answers)
	}
	d.askf(answers, "%s", question)
}

// directionOf returns a column's direction, from a hint, its title or its cells. It returns "" if they leave it open or
// contradict each other.
func (d *draft) directionOf(c, owner *column) plan.Word {
	stated := statedDirection(c.words)
	hintedRank := d.hinted[ApplicantRank] == c || d.hinted[ProgramRank] == c
	hintedScore := d.hinted[ApplicantScore] == c || d.hinted[ProgramScore] == c
	switch {
	case hintedRank && (hintedScore || stated == plan.Highest), hintedScore && stated == plan.Lowest:
		return ""
	case hintedRank:
		return plan.Lowest
	case hintedScore:
		return plan.Highest
	}
	switch isRank, isScore := c.says(saysRank, saysDistance, saysLottery), c.says(saysScore); {
	case c.mostly(isOrdinal):
		return plan.Lowest
	case stated != "" || c.says(mentionsDirection) || isRank && isScore:
		return stated
	case isScore, !isRank && c.mostly(isPercentage):
		return plan.Highest
	case isRank, c.distinct() < 2, c.says(saysPriority) && c.isLikeRanks(),
		c.isOrderFor(owner) && (d.isChoices() || c.words == ""):
		return plan.Lowest
	}
	return ""
}

func isOrdinal(cell string) bool { return spelling.Ordinal(cell) > 0 }

func isPercentage(cell string) bool { return strings.HasSuffix(cell, "%") }

// isLikeRanks reports whether a column's distinct values look like ranks or bands, such as 1, 2, 3. It is false for
// points such as 100, 50, 10, and for 1 and 0 as yes and no.
func (c *column) isLikeRanks() bool {
	const fewGroups, manyRanks = 10, 100
	values := slices.Compact(newNumberList(c.filled))
	if len(values) == 0 || !values.isWhole() || values[0] < 0 {
		return len(values) == 0
	}
	count, largest := float64(len(values)), values[len(values)-1]
	if values[0] == 0 {
		return count > 2 && largest < count
	}
	return largest < fewGroups || values[0] <= 2 && largest <= 3*count || count > manyRanks && values[0] < largest/10
}

// findMeasure sets the measure and the unit of the programs' numbers, so that results can speak of a distance or a
// score instead of a rank.
func (d *draft) findMeasure(c *column) {
	t := d.table
	if d.isChoices() || t.Measure != "" {
		return
	}
	switch {
	case c.says(saysDistance):
		t.Measure, t.Unit = "distance", cmp.Or(t.Unit, lengthUnit.FindString(c.words))
	case t.Direction(0) == plan.Highest || c.says(saysScore) && !c.says(saysRank) || t.Unit != "":
		t.Measure = "score"
	}
	// Only a text file gets the unit %, because a workbook stores 85% as 0.85.
	if t.Measure != "" && t.Unit == "" && d.Separator != 0 && c.mostly(isPercentage) {
		t.Unit = "%"
	}
}
