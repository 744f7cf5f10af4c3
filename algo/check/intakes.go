package check

import (
	"fmt"

	"example.com/matchday/algo"
)

// capAt returns the cap of a pair's program. Either may be [algo.None].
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
		c.underCap = append(c.underCap, intake{seats: seats})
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

// capWouldTake reports whether a pair's applicant could have a seat of its cap, if it has one.
func (c *checker) capWouldTake(pair, own int32) bool {
	shared := c.capAt(pair)
	if shared == algo.None || c.capAt(own) == shared {
		return true
	}
	taken := c.underCap[shared]
	return taken.placed < taken.seats || priority(c.rank(pair)) < taken.worstNewcomer
}

// minimumsAreKept cannot tell whether the closures were the right ones, which takes solving the round again.
func (c *checker) minimumsAreKept() error {
	hasHolder := map[int32]bool{}
	for _, pair := range c.held {
		if pair != algo.None && c.minimums != nil {
			hasHolder[c.Pairs[pair].Program] = true
		}
	}
	if len(c.closures) > 0 {
		c.isClosed = map[int32]bool{}
	}
	for _, closure := range c.closures {
		program := closure.Program
		if program < 0 || int(program) >= len(c.minimums) || c.isClosed[program] || hasHolder[program] ||
			closure.Placed < 1 || closure.Placed >= c.minimums[program].Intake || c.programs[program].placed > 0 {
			return fmt.Errorf("%w: program %d could not be closed with %d, or still has applicants",
				ErrWrongClosure, program, closure.Placed)
		}
		c.isClosed[program] = true
	}
	for program, minimum := range c.minimums {
		if placed := c.programs[program].placed; placed > 0 && placed < minimum.Intake && !hasHolder[int32(program)] {
			return fmt.Errorf("%w: program %d has %d applicants, and needs %d",
				ErrBelowMinimum, program, placed, minimum.Intake)
		}
	}
	return nil
}
