package detect

import (
	"cmp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

func (d *draft) finishMatrix(rows plan.Word) bool {
	t := d.table
	t.Layout, t.Rows, t.Rank = plan.Matrix, rows, nil
	if t.Best == nil && !d.MatrixOfRanks && d.allValues().isBlank() && d.isWhole {
		return true // a template says nothing of which way it will run
	}
	isGiven := t.Best != nil || d.MatrixOfRanks
	if t.Best != nil {
		d.requireWays(1)
	} else if way := d.wayOfMatrix(); way != "" {
		t.Best = plan.List{string(way)}
	} else {
		d.askWay("the numbers look like ranks, but could be points. Which is best?"+findings.Advice+
			"--matrix-of-ranks says lowest for every matrix.", plan.Lowest)
	}
	if !isGiven && t.Zero == "" && t.Way(0) != plan.Highest && most(d.lists(), line.runsFromZero) {
		d.askf([]plan.Answer{
			plan.Say("zero", plan.Read, "a number like the others"), plan.Say("zero", plan.Unacceptable, "a refusal"),
		}, "the lists run from 0. What is a 0?")
	}
	d.findMeasure(d.allValues())
	return true
}

// allValues is the matrix as one column, titled with the question that stands over it.
func (d *draft) allValues() *column {
	all := &column{}
	for _, c := range d.heads {
		all.filled = append(all.filled, c.filled...)
	}
	if parts := d.header.Parts(d.heads[0].index); d.table.Rows == plan.OfApplicants {
		id, _ := d.programs.Headed(parts)
		title := d.heads[0].words
		if at := strings.LastIndex(title, strings.ToLower(d.programs.List[id])); at >= 0 {
			all.words = title[:at]
		}
	}
	return all
}

// wayOfMatrix returns "" if the numbers could run either way.
func (d *draft) wayOfMatrix() plan.Word {
	all := d.allValues()
	stated := cmp.Or(statedWay(all.words), statedWay(d.columns[0].words))
	for _, title := range d.rows {
		if len(d.header.Rows) > 0 && title.Number < d.header.Rows[0] {
			stated = cmp.Or(stated, statedWay(strings.ToLower(strings.Join(title.Cells, " "))))
		}
	}
	switch saysOrder := all.says(saysRank, saysPriority); {
	case all.holds(isOrdinal):
		return plan.Lowest
	case d.MatrixOfRanks && stated == plan.Highest:
		return ""
	case d.MatrixOfRanks:
		d.wayIsHinted = true
		return plan.Lowest
	case stated != "":
		return stated
	case all.says(saysDistance), all.says(saysRank) && !all.says(saysScore) && d.isLikeRanks():
		return plan.Lowest
	case all.says(saysScore) && !all.says(saysRank):
		return plan.Highest
	case saysOrder && all.distinct() > 1, d.isLikeRanks():
		return ""
	}
	return plan.Highest
}

func (d *draft) ownersAreRows() bool { return d.isChoices() == (d.table.Rows == plan.OfApplicants) }

// lists returns each owner's numbers. Where the owners are columns, the sample has only a part of each.
func (d *draft) lists() (lines []line) {
	if d.ownersAreRows() {
		for row := range d.body {
			lines = append(lines, newLine(d.cellsOf(row)))
		}
	} else {
		for _, c := range d.heads {
			lines = append(lines, newLine(c.filled))
		}
	}
	return filter(lines, line.varies)
}

// wholeColumns returns the first few owners' numbers from all of the sheet.
func (d *draft) wholeColumns() []line {
	const enough = 10
	lines := make([]line, min(len(d.heads), enough))
	d.eachRow(slices.Concat(d.table.Applicant, d.table.Program)[:1], func(_ string, row sheet.Row) {
		for index := range lines {
			lines[index] = append(lines[index], newLine([]string{row.Text(d.heads[index].index)})...)
		}
	})
	for _, l := range lines {
		slices.Sort(l)
	}
	return lines
}

// isLikeRanks reports whether most lists in the matrix could be places in an order.
func (d *draft) isLikeRanks() bool {
	lines, entries := withoutZeros(d.lists()), len(d.heads)
	// Ticks have zeros or blanks. Lists with both, and with one zero each, count from it.
	if slices.ContainsFunc(d.heads, func(c *column) bool { return slices.Contains(c.cells, "") }) &&
		most(d.lists(), line.runsFromZero) {
		return true
	}
	if d.ownersAreRows() {
		return arePlaces(lines, entries)
	}
	if d.isWhole {
		return arePlaces(lines, len(d.body))
	}
	return most(lines, func(l line) bool { return l.runsFromOne() || l.isWhole() && !l.hasTies() }) ||
		most(lines, line.isInHalves) && arePlaces(withoutZeros(d.wholeColumns()), 0)
}

// doubtMatricesOfRanks asks where --matrix-of-ranks plainly suits one side's matrix, and not the other's.
func (d *detector) doubtMatricesOfRanks() {
	hinted := filter(d.drafts, func(table *draft) bool { return table.wayIsHinted })
	matrices := filter(d.drafts, func(table *draft) bool { return table.table.Layout == plan.Matrix })
	for _, table := range hinted {
		all := table.allValues()
		if !table.isLikeRanks() && !all.isLikeRanks() && all.distinct() > 1 && len(matrices) > 1 {
			table.table.Best = nil
			table.askWay("--matrix-of-ranks is given, but these numbers look like scores. Which is best?", plan.Highest)
			d.log.Add(&table.found)
		}
	}
}
