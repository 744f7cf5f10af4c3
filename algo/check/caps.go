package check

import (
	"fmt"

	"example.com/matchday/algo"
)

// capAt returns the cap of a pair's program. It returns [algo.None] if the pair is None or the program has no cap.
func (c *checker) capAt(pair int32) int32 {
	if c.caps == nil || pair == algo.None {
		return algo.None
	}
	return c.caps.Of[c.Pairs[pair].Program]
}

func (c *checker) capsAreKept() error {
	if c.caps == nil {
		return nil
	}
	for _, seats := range c.caps.Seats {
		c.underCap = append(c.underCap, occupancy{seats: seats})
	}
	for applicant, pair := range c.matching {
		if shared := c.capAt(pair); shared != algo.None {
			c.underCap[shared].admit(c.capAt(at(c.held, int32(applicant))) != shared, priority(c.rank(pair)))
		}
	}
	for shared, taken := range c.underCap {
		if taken.isOverfull() {
			return fmt.Errorf("%w: cap %d has more applicants than its %d seats", ErrOverfull, shared, taken.seats)
		}
	}
	return nil
}

// capWouldTake reports whether a pair's applicant, who is placed at own, could get a seat of the cap of the pair's
// program. It is true if the program has no cap.
func (c *checker) capWouldTake(pair, own int32) bool {
	shared := c.capAt(pair)
	if shared == algo.None || c.capAt(own) == shared {
		return true
	}
	taken := c.underCap[shared]
	return taken.placed < taken.seats || priority(c.rank(pair)) < taken.worstNewcomer
}
