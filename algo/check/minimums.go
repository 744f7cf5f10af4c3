package check

import (
	"fmt"

	"example.com/matchday/algo"
)

// minimumsAreKept checks that each closure was allowed, and that no open program is below its minimum. It cannot tell
// whether the right programs were closed, because that would take solving the round again.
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
