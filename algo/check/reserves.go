package check

import (
	"cmp"

	"example.com/matchday/algo"
)

// Here a program's open seats are the reserve [algo.None].

func (c *checker) reservesAt(program int32) int32 {
	if c.reserved == nil {
		return 0
	}
	return int32(len(c.reserved[program]))
}

func (c *checker) intakeOf(program, reserve int32) *intake {
	if reserve == algo.None {
		return &c.open[program]
	}
	return &c.reserved[program][reserve]
}

func (c *checker) countSeats() {
	c.programs, c.open = make([]intake, len(c.Capacity)), make([]intake, len(c.Capacity))
	for program, seats := range c.Capacity {
		c.programs[program].seats, c.open[program].seats = seats, seats
	}
	for program, reserves := range c.reserves.ByProgram {
		intakes := make([]intake, len(reserves))
		for index, reserve := range reserves {
			intakes[index].seats = reserve.Seats
			c.open[program].seats -= reserve.Seats
		}
		c.reserved = append(c.reserved, intakes)
	}
}

func (c *checker) isOutsider(pair, reserve int32) bool {
	return reserve != algo.None && c.reserves.Members[pair]&(1<<reserve) == 0
}

const never = 5

// step returns which of the four steps could give a pair's applicant a seat of a reserve, or never.
func (c *checker) step(pair, reserve int32) int {
	if reserve == algo.None {
		return 2
	}
	switch rules := c.reserves.ByProgram[c.Pairs[pair].Program][reserve]; {
	case c.isOutsider(pair, reserve) && rules.Exclusive:
		return never
	case c.isOutsider(pair, reserve):
		return 4
	case rules.OnTop:
		return 3
	default:
		return 1
	}
}

// comesBefore reports whether one reserve has its turn to take a pair's applicant before another.
func (c *checker) comesBefore(pair, reserve, other int32) bool {
	return cmp.Or(c.step(pair, reserve)-c.step(pair, other), int(reserve-other)) < 0
}

// A priority orders claims on the same seats, the lowest first.
type priority int64

func (c *checker) priority(pair, reserve int32) priority {
	if c.isOutsider(pair, reserve) {
		return 1<<32 + priority(c.rank(pair))
	}
	return priority(c.rank(pair))
}
