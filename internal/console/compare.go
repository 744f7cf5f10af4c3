package console

import (
	"strconv"

	"github.com/dustin/go-humanize"

	"example.com/matchday/internal/console/query"
)

// A comparisonPage shows two runs side by side, and lists the changes from Other to the page's own run.
type comparisonPage struct {
	runPage
	Other *query.Run
	// Choices is read only for a fragment, because counting choices would double the time that the page takes.
	Choices []query.ChoiceCount
}

// ChoiceName labels a row of Choices.
func (comparisonPage) ChoiceName(choice int64) string {
	switch choice {
	case 0:
		return "No place"
	case query.LastChoiceCounted:
		return humanize.Ordinal(int(choice)) + " choice or later"
	}
	return humanize.Ordinal(int(choice)) + " choice"
}

func readBothRuns(v *visit) (p comparisonPage) {
	if p.runProgress = readProgress(v); v.db.Err != nil {
		return p
	}
	other, _ := strconv.ParseInt(v.Param("other"), 10, 64)
	if p.Other = v.db.Run(other); p.Other == nil || p.Other.Round != p.Round {
		v.notFoundf("round %.200q has no run %.40q", p.Round, v.Param("other"))
	} else {
		v.Title = "Runs " + p.Other.ID + " and " + p.ID
	}
	return p
}

func readComparison(v *visit) (p comparisonPage) {
	if p = readBothRuns(v); v.db.Err == nil {
		p.readChanges(v, v.db.Changes(p.Other.ID, p.ID))
	}
	return p
}

func readChoicesWon(v *visit) (p comparisonPage) {
	if p = readBothRuns(v); v.db.Err == nil {
		p.Choices = v.db.ChoiceCounts(p.Other.ID, p.ID).All()
	}
	return p
}
