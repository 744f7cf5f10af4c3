package search

import (
	"slices"

	"example.com/matchday/algo/internal/cutoffs"
	"example.com/matchday/algo/internal/market"
)

// jumpWork is the work of moving on to another applicant or program. Work is counted in units of roughly equal time,
// and looking at the next pair of the same list is one unit.
const jumpWork = 6

// An admission is a candidate in a form that can change one cutoff at a time, and undo the last change.
type admission struct {
	*cutoffs.Graph
	cutoff     []int32 // by program
	applicants []admittedApplicant
	taken      []int32 // by program: the number of taken seats
	seats      []int32 // the applicant in each taken seat; a program's seats start at FirstSeat
	placed     int
	work       int64

	journal []move  // the moves made since the last change of cutoff began
	seekers []int32 // applicants who lost their place or gained a pair by that change
	vacated []int32 // programs that lost an applicant by that change

	toSeat, toApplicant pathSearch
}

type admittedApplicant struct {
	first, end          int32 // the range of pairs that no better choice rules out
	pair, program, seat int32 // the applicant's place; pair and program are none if they have none
}

type move struct{ applicant, from int32 }

func newAdmission(g *cutoffs.Graph) *admission {
	programs := len(g.Round.Capacity)
	return &admission{
		Graph:       g,
		cutoff:      make([]int32, programs),
		applicants:  make([]admittedApplicant, g.Round.Applicants()),
		taken:       make([]int32, programs),
		seats:       make([]int32, g.FirstSeat[programs]),
		toSeat:      newPathSearch(g),
		toApplicant: newPathSearch(g),
	}
}

func (a *admission) adopt(from candidate) {
	copy(a.cutoff, from.cutoff)
	clear(a.taken)
	a.placed = 0
	for applicant := range int32(len(a.applicants)) {
		end := a.AdmittedEnd(a.cutoff, applicant)
		a.applicants[applicant] = admittedApplicant{
			first: a.Round.First[applicant], end: end, pair: none, program: none,
		}
		a.place(applicant, from.matching[applicant])
	}
}

func (a *admission) snapshot() candidate {
	matching := make(market.Matching, len(a.applicants))
	for index := range a.applicants {
		matching[index] = a.applicants[index].pair
	}
	a.work += int64(len(matching))
	return candidate{cutoff: slices.Clone(a.cutoff), matching: matching, placed: a.placed}
}

func (a *admission) hasRoom(program int32) bool { return a.taken[program] < a.Round.Capacity[program] }

// place moves an applicant to a pair whose program has room. If the pair is none, it unplaces the applicant.
func (a *admission) place(index, pair int32) {
	applicant := &a.applicants[index]
	if program := applicant.program; program != none {
		a.taken[program]--
		last := a.seats[a.FirstSeat[program]+a.taken[program]]
		a.seats[applicant.seat], a.applicants[last].seat = last, applicant.seat
		a.placed--
	}
	applicant.pair, applicant.program = pair, none
	if pair != none {
		program := a.Choices[pair].Program
		applicant.program, applicant.seat = program, a.FirstSeat[program]+a.taken[program]
		a.seats[applicant.seat] = index
		a.taken[program]++
		a.placed++
	}
	a.work += jumpWork
}

func (a *admission) move(applicant, pair int32) {
	a.journal = append(a.journal, move{applicant: applicant, from: a.applicants[applicant].pair})
	a.place(applicant, pair)
}

// change sets one cutoff and repairs the assignment around it.
func (a *admission) change(program, cutoff int32) {
	a.journal, a.seekers, a.vacated = a.journal[:0], a.seekers[:0], a.vacated[:0]
	a.setCutoff(program, cutoff)
	a.repair()
}

// revert undoes the last change. cutoff is the program's cutoff from before that change.
func (a *admission) revert(program, cutoff int32) {
	for _, move := range slices.Backward(a.journal) {
		a.place(move.applicant, move.from)
	}
	a.setCutoff(program, cutoff)
}

// setCutoff unplaces the applicants whose pairs the new cutoff does not admit, and notes where repair should start.
func (a *admission) setCutoff(program, cutoff int32) {
	old := a.cutoff[program]
	a.cutoff[program] = cutoff
	for _, entry := range a.Ranked[a.Start[min(old, cutoff)]:a.Start[max(old, cutoff)+1]] {
		a.work += jumpWork
		applicant := &a.applicants[entry.Applicant]
		oldEnd := applicant.end
		if entry.Pair >= oldEnd {
			continue
		}
		applicant.end = a.AdmittedEnd(a.cutoff, entry.Applicant)
		a.work += jumpWork + int64(applicant.end-applicant.first)
		ousted := applicant.pair >= applicant.end ||
			applicant.pair == entry.Pair && a.Choices[entry.Pair].Class > cutoff
		if ousted {
			a.vacated = append(a.vacated, applicant.program)
			a.move(entry.Applicant, none)
		}
		if ousted || applicant.end > oldEnd || a.Choices[entry.Pair].Class > old {
			a.seekers = append(a.seekers, entry.Applicant)
		}
	}
}
