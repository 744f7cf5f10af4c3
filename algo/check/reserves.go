package check

import (
	"cmp"

	"example.com/matchday/algo"
)

// The checker treats a program's open seats as a reserve with the index [algo.None].

func (c *checker) reservesAt(program int32) int32 {
	if c.reserved == nil {
		return 0
	}
	return int32(len(c.reserved[program]))
}

func (c *checker) occupancyOf(program, reserve int32) *occupancy {
	if reserve == algo.None {
		return &c.open[program]
	}
	return &c.reserved[program][reserve]
}

func (c *checker) countSeats() {
	c.programs, c.open = make([]occupancy, len(c.Capacity)), make([]occupancy, len(c.Capacity))
	for program, seats := range c.Capacity {
		c.programs[program].seats, c.open[program].seats = seats, seats
	}
	for program, reserves := range c.reserves.ByProgram {
		occupancies := make([]occupancy, len(reserves))
		for index, reserve := range reserves {
			occupancies[index].seats = reserve.Seats
			c.open[program].seats -= reserve.Seats
		}
		c.reserved = append(c.reserved, occupancies)
	}
}

func (c *checker) isNonMember(pair, reserve int32) bool {
	return reserve != algo.None && c.reserves.Members[pair]&(1<<reserve) == 0
}

// The four steps of [algo.Reserves], in order.
const (
	minimumStep = iota + 1
	openStep
	onTopStep
	leftOverStep
	never // a non-member cannot have a seat of an exclusive reserve
)

// step returns which of the four steps could give a pair's applicant a seat of a reserve, or never.
func (c *checker) step(pair, reserve int32) int {
	if reserve == algo.None {
		return openStep
	}
	switch rules := c.reserves.ByProgram[c.Pairs[pair].Program][reserve]; {
	case c.isNonMember(pair, reserve) && rules.Exclusive:
		return never
	case c.isNonMember(pair, reserve):
		return leftOverStep
	case rules.OnTop:
		return onTopStep
	default:
		return minimumStep
	}
}

// comesBefore reports whether the four steps consider a pair's applicant for one reserve before another.
func (c *checker) comesBefore(pair, reserve, other int32) bool {
	return cmp.Or(c.step(pair, reserve)-c.step(pair, other), int(reserve-other)) < 0
}

// A priority orders claims on the same seats, the lowest first.
type priority int64

// afterMembers is added to the rank of a non-member, to put it after any member's rank.
const afterMembers priority = 1 << 32

func (c *checker) priority(pair, reserve int32) priority {
	if c.isNonMember(pair, reserve) {
		return afterMembers + priority(c.rank(pair))
	}
	return priority(c.rank(pair))
}
