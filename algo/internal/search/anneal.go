package search

import "example.com/matchday/algo/internal/random"

// certain is a chance of one.
const certain = 1 << 30

// An annealer walks from cutoffs to neighbouring cutoffs. It takes every step
// that loses no place, and now and then one that does.
type annealer struct {
	*admission
	random.Source
	best    candidate
	unsaved bool // the admission is at least as large as best
}

func (a *annealer) restart(from candidate) {
	a.adopt(from)
	a.best, a.unsaved = from, false
}

// run goes on until its work reaches end. A step survives each place it loses with the given chance.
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
			// Copying is linear, so it waits until the best is about to be lost.
			a.revert(program, old)
			a.save()
		}
	}
}

// stride is mostly one class up or down, and sometimes a leap where there are many.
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

// result returns the best candidate seen, and of equals the latest, so that a restart goes on from new ground.
func (a *annealer) result() candidate {
	if a.placed >= a.best.placed {
		a.save()
	}
	return a.best
}
