package console

import (
	"slices"
	"time"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/pages"
)

// A chart has a column for each night's offers, by what has become of them. Positions are percentages.
type chart struct {
	Columns []column
	Top     int64 // the offers of a column that is full
	Earlier int   // nights that are left out
	Ticks   []tick
}

// A tick is a line across the chart, at a round number of offers.
type tick struct {
	Offers int64
	Y      string
}

// scale makes Top the least round number that is as high, with at most four steps up to it.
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
	query.Night
	Accepted, Open, Ended int64
	X, Width, Middle      string
	Blocks                []block
	// Day labels some columns. IsCut marks one that is too tall for the scale.
	Day   string
	IsCut bool
}

type block struct{ Kind, Y, Height string }

func (c column) Offers() int64 { return c.Accepted + c.Open + c.Ended }

const mostNights = 60

// drawSeason returns nil if no run has made offers.
func drawSeason(nights []query.Night, counts []query.OfferCount, zone *time.Location) *chart {
	columns := countNights(nights, counts)
	if len(columns) == 0 {
		return nil
	}
	c := &chart{Earlier: max(0, len(columns)-mostNights)}
	c.Columns = columns[c.Earlier:]
	var heights []int64
	for _, column := range c.Columns {
		heights = append(heights, column.Offers())
	}
	// A main round would flatten all the nights after it, so a column far above the rest is cut,
	// and has its count on top.
	slices.Sort(heights)
	c.Top = heights[len(heights)-1]
	if next := heights[max(0, len(heights)-2)]; next > 0 && c.Top > 3*next {
		c.Top = next * 3 / 2
	}
	c.scale()
	slots, labelEvery := int64(max(len(c.Columns), 6)), (len(c.Columns)+4)/5
	for index := range c.Columns {
		column, slot := &c.Columns[index], int64(index)
		column.X, column.Width = pages.Percent(10*slot+1, 10*slots), pages.Percent(8, 10*slots)
		column.Middle, column.IsCut = pages.Percent(2*slot+1, 2*slots), column.Offers() > c.Top
		if index%labelEvery == 0 {
			column.Day = column.At.In(zone).Format("2 Jan")
		}
		column.stack(c.Top)
	}
	return c
}

// countNights begins with the first run that made offers.
func countNights(nights []query.Night, counts []query.OfferCount) (columns []column) {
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
	for _, n := range nights {
		c := byRun[n.Run]
		if c.Night = n; c.Offers() > 0 || columns != nil {
			columns = append(columns, c)
		}
		delete(byRun, n.Run)
	}
	return columns
}

// stack draws a column to the scale, as far as the top of the chart.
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
