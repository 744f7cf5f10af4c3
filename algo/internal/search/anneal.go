package search

import "example.com/matchday/algo/internal/random"

// certain is a probability of 1, in the fixed-point form of a chance.
const certain = 1 << 30

// An annealer changes one random cutoff at a time. It accepts every change that loses no place, and accepts a change
// that does lose places with some probability.
type annealer struct {
	*admission
	random.Source
	best    candidate
	unsaved bool // the admission is larger than best, and has not been copied there yet
}

func (a *annealer) restart(from candidate) {
	a.adopt(from)
	a.best, a.unsaved = from, false
}

// run anneals until a.work reaches end. A change that loses n places is accepted with the probability chance to the
// power of n.
func (a *annealer) run(end int64, chance int32) {
	for a.work < end {
		a.work += 2 * jumpWork
		program := a.Contested[a.Below(int32(len(a.Contested)))]
		old, before := a.cutoff[program], a.placed
		cutoff := old + a.stride(a.FirstClass[program+1]-a.FirstClass[program])
		if cutoff < a.FirstClass[program] || cutoff >= a.FirstClass[program+1] {
			continue
		}
		a.change(program, cutoff)
		switch {
		case a.placed >= before:
			a.unsaved = a.unsaved || a.placed > a.best.placed
		case !a.survives(before-a.placed, chance):
			a.revert(program, old)
		case a.unsaved:
			// Saving takes linear time, so it is put off until a change would lose the best candidate.
			a.revert(program, old)
			a.save()
		}
	}
}

// stride returns how many classes to move a cutoff by. That is mostly one up or down, and sometimes more if the program
// has many classes.
func (a *annealer) stride(classes int32) int32 {
	reach := int32(1)
	for 8*reach < classes && a.Below(2) == 0 {
		reach *= 2
	}
	return (1 + a.Below(reach)) * (2*a.Below(2) - 1)
}

func (a *annealer) survives(lost int, chance int32) bool {
	for range lost {
		if a.Below(certain) >= chance {
			return false
		}
	}
	return true
}

func (a *annealer) save() { a.best, a.unsaved = a.snapshot(), false }

// result returns the best candidate seen. It prefers the current one if that is as large, so that the next pass starts
// from somewhere new.
func (a *annealer) result() candidate {
	if a.placed >= a.best.placed {
		a.save()
	}
	return a.best
}
