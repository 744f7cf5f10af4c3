package console

import (
	"slices"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
)

// A chart has a column for each run that became official. A column stacks the run's offers by their present state. All
// positions and sizes are percentages of the chart.
type chart struct {
	Columns []column
	Top     int64 // the number of offers at the top of the axis
	Earlier int   // the number of earlier runs that are left out
	Ticks   []tick
}

// A tick is a line across the chart, at a round number of offers.
type tick struct {
	Offers int64
	Y      string
}

// scale raises Top to a multiple of a round step (1, 2 or 5 times a power of ten), and adds a tick at each step. It
// takes the smallest step that needs at most four to reach Top.
func (c *chart) scale() {
	const mostSteps = 4
	step := int64(1)
	for power := int64(1); step*mostSteps < c.Top; power *= 10 {
		for _, factor := range []int64{1, 2, 5} {
			if step*mostSteps < c.Top {
				step = factor * power
			}
		}
	}
	c.Top = max(1, (c.Top+step-1)/step) * step
	for offers := int64(0); offers <= c.Top; offers += step {
		c.Ticks = append(c.Ticks, tick{offers, pages.Percent(c.Top-offers, c.Top)})
	}
}

type column struct {
	query.Publication
	Accepted, Open, Ended int64
	X, Width, Middle      string
	Blocks                []block
	// Day is the label below the column, which only some columns have. IsCut marks a column that is taller than the
	// axis.
	Day   string
	IsCut bool
}

// A block is the rectangle for a column's offers of one kind: accepted, open or ended.
type block struct{ Kind, Y, Height string }

func (c column) Offers() int64 { return c.Accepted + c.Open + c.Ended }

const (
	mostColumns = 60
	mostLabels  = 5
	// fewestSlots keeps the columns narrow while there are only a few.
	fewestSlots = 6
)

// drawSeason returns nil if no run has made offers.
func drawSeason(publications []query.Publication, counts []query.OfferCount, zone *time.Location) *chart {
	columns := countOffers(publications, counts)
	if len(columns) == 0 {
		return nil
	}
	c := &chart{Earlier: max(0, len(columns)-mostColumns)}
	c.Columns = columns[c.Earlier:]
	var heights []int64
	for _, column := range c.Columns {
		heights = append(heights, column.Offers())
	}
	// The main run's offers would dwarf those of all later runs. So a column that is over three times as tall as any
	// other is cut off, and its count is written above it.
	slices.Sort(heights)
	c.Top = heights[len(heights)-1]
	if next := heights[max(0, len(heights)-2)]; next > 0 && c.Top > 3*next {
		c.Top = next * 3 / 2
	}
	c.scale()
	slots, labelEvery := int64(max(len(c.Columns), fewestSlots)), (len(c.Columns)+mostLabels-1)/mostLabels
	for index := range c.Columns {
		column, slot := &c.Columns[index], int64(index)
		// A column fills the middle eight tenths of its slot.
		column.X, column.Width = pages.Percent(10*slot+1, 10*slots), pages.Percent(8, 10*slots)
		column.Middle, column.IsCut = pages.Percent(2*slot+1, 2*slots), column.Offers() > c.Top
		if index%labelEvery == 0 {
			column.Day = column.At.In(zone).Format("2 Jan")
		}
		column.stack(c.Top)
	}
	return c
}

// countOffers returns a column for each publication, starting with the first whose run made offers. A run that was
// published twice has its offers in the first of its columns.
func countOffers(publications []query.Publication, counts []query.OfferCount) (columns []column) {
	byRun := map[string]column{}
	for _, count := range counts {
		c := byRun[count.Run]
		switch count.State {
		case "open":
			c.Open += count.Count
		case "accepted", "accepted_waiting":
			c.Accepted += count.Count
		default:
			c.Ended += count.Count
		}
		byRun[count.Run] = c
	}
	for _, published := range publications {
		c := byRun[published.Run]
		if c.Publication = published; c.Offers() > 0 || columns != nil {
			columns = append(columns, c)
		}
		delete(byRun, published.Run)
	}
	return columns
}

// stack adds the column's blocks from the bottom up, and cuts them off at the top of the axis.
func (c *column) stack(top int64) {
	var below int64
	for _, part := range []pages.Tally{
		{Label: "accepted", Count: c.Accepted}, {Label: "open", Count: c.Open}, {Label: "ended", Count: c.Ended},
	} {
		if height := min(part.Count, top-below); height > 0 {
			below += height
			c.Blocks = append(c.Blocks, block{part.Label, pages.Percent(top-below, top), pages.Percent(height, top)})
		}
	}
}
