package detect

import (
	"cmp"
	"slices"
	"strings"

	"example.com/matchday/internal/importer/findings"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/sheet"
)

// finishMatrix makes the draft a matrix with the given kind of rows, and settles its direction and what a 0 means. It
// always returns true, for the recogniser to return.
func (d *draft) finishMatrix(rows plan.Word) bool {
	t := d.table
	t.Layout, t.Rows, t.Rank = plan.Matrix, rows, nil
	if t.Best == nil && !d.MatrixOfRanks && d.allValues().isBlank() && d.isWhole {
		return true // an empty matrix has no numbers to give a direction to
	}
	isGiven := t.Best != nil || d.MatrixOfRanks
	if t.Best != nil {
		d.checkDirections(1)
	} else if direction := d.directionOfMatrix(); direction != "" {
		t.Best = plan.List{string(direction)}
	} else {
		const question = "the numbers look like ranks, but could be points. Which is best?" +
			findings.Advice + "--matrix-of-ranks says lowest for every matrix."
		d.askDirection(question, plan.Lowest)
	}
	if !isGiven && t.Zero == "" && t.Direction(0) != plan.Highest && most(d.lists(), numberList.runsFromZero) {
		answers := []plan.Answer{
			plan.Say("zero", plan.Read, "a number like the others"),
			plan.Say("zero", plan.Unacceptable, "a refusal"),
		}
		d.askf(answers, "the lists run from 0. What is a 0?")
	}
	d.findMeasure(d.allValues())
	return true
}

// allValues returns all the cells of the matrix as one column. Its words are the question before the program's name in
// the titles, such as "rank these".
func (d *draft) allValues() *column {
	all := &column{}
	for _, c := range d.heads {
		all.filled = append(all.filled, c.filled...)
	}
	if parts := d.header.Parts(d.heads[0].index); d.table.Rows == plan.OfApplicants {
		id, _ := d.programs.InTitle(parts)
		title := d.heads[0].words
		if at := strings.LastIndex(title, strings.ToLower(d.programs.List[id])); at >= 0 {
			all.words = title[:at]
		}
	}
	return all
}

// directionOfMatrix returns the matrix's direction, from its titles, its captions, the hint or its numbers. It returns
// "" if the user must be asked.
func (d *draft) directionOfMatrix() plan.Word {
	all := d.allValues()
	stated := cmp.Or(statedDirection(all.words), statedDirection(d.columns[0].words))
	for _, title := range d.rows {
		if len(d.header.Rows) > 0 && title.Number < d.header.Rows[0] {
			stated = cmp.Or(stated, statedDirection(strings.ToLower(strings.Join(title.Cells, " "))))
		}
	}
	switch saysOrder := all.says(saysRank, saysPriority); {
	case all.mostly(isOrdinal):
		return plan.Lowest
	case d.MatrixOfRanks && stated == plan.Highest:
		return ""
	case d.MatrixOfRanks:
		d.directionIsHinted = true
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

// lists returns each owner's numbers, leaving out the lists in which they are all equal. If the owners are columns, the
// sample may have only the start of each list.
func (d *draft) lists() (lists []numberList) {
	if d.ownersAreRows() {
		for row := range d.body {
			lists = append(lists, newNumberList(d.cellsOf(row)))
		}
	} else {
		for _, c := range d.heads {
			lists = append(lists, newNumberList(c.filled))
		}
	}
	return filter(lists, numberList.varies)
}

// wholeColumns returns the numbers of the first few columns of the matrix, read from the whole sheet and not just the
// sample.
func (d *draft) wholeColumns() []numberList {
	const enough = 10
	lists := make([]numberList, min(len(d.heads), enough))
	d.eachRow(slices.Concat(d.table.Applicant, d.table.Program)[:1], func(_ string, row sheet.Row) {
		for index := range lists {
			lists[index] = append(lists[index], newNumberList([]string{row.Text(d.heads[index].index)})...)
		}
	})
	for _, l := range lists {
		slices.Sort(l)
	}
	return lists
}

// isLikeRanks reports whether the lists in the matrix look like ranks, and not like scores.
func (d *draft) isLikeRanks() bool {
	lists, entries := withoutZeros(d.lists()), len(d.heads)
	// If blanks already mark the unacceptable pairs, a single 0 in each list is its best rank.
	if slices.ContainsFunc(d.heads, func(c *column) bool { return slices.Contains(c.cells, "") }) &&
		most(d.lists(), numberList.runsFromZero) {
		return true
	}
	if d.ownersAreRows() {
		return areRanks(lists, entries)
	}
	if d.isWhole {
		return areRanks(lists, len(d.body))
	}
	return most(lists, func(l numberList) bool { return l.runsFromOne() || l.isWhole() && !l.hasTies() }) ||
		most(lists, numberList.isInHalves) && areRanks(withoutZeros(d.wholeColumns()), 0)
}

// askIfHintedMatrixHasScores asks for the direction of a matrix that --matrix-of-ranks applies to, if its numbers look
// like scores and the other side is a matrix too. The flag may have been meant for that side alone.
func (d *detector) askIfHintedMatrixHasScores() {
	hinted := filter(d.drafts, func(table *draft) bool { return table.directionIsHinted })
	matrices := filter(d.drafts, func(table *draft) bool { return table.table.Layout == plan.Matrix })
	for _, table := range hinted {
		all := table.allValues()
		if !table.isLikeRanks() && !all.isLikeRanks() && all.distinct() > 1 && len(matrices) > 1 {
			table.table.Best = nil
			const question = "--matrix-of-ranks is given, but these numbers look like scores. Which is best?"
			table.askDirection(question, plan.Highest)
			d.log.Add(&table.found)
		}
	}
}
