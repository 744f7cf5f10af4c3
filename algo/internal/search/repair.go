package search

import (
	"slices"

	"example.com/matchday/algo/internal/cutoffs"
)

// A pathSearch is a breadth-first search over programs. An epoch is one repair. A failed search leaves its marks, so
// that later searches in the same epoch skip the programs that lead nowhere.
type pathSearch struct {
	marked []int64 // by program: the epoch in which it was last reached
	epoch  int64
	via    []int32 // by program: the pair by which it was reached
	queue  []int32
	// maxWork limits one search, which keeps a repair local. Giving up can cost a place, but the next call of
	// fillCutoffs recovers it.
	maxWork int64
}

func newPathSearch(g *cutoffs.Graph) pathSearch {
	const workPerSeat = 1000
	programs := len(g.Round.Capacity)
	seats := int64(g.FirstSeat[programs]) / int64(max(1, len(g.Contested)))
	return pathSearch{
		marked: make([]int64, programs), via: make([]int32, programs), maxWork: workPerSeat * max(1, seats),
	}
}

func (s *pathSearch) visit(program, via int32) bool {
	if s.marked[program] == s.epoch {
		return false
	}
	s.marked[program], s.via[program] = s.epoch, via
	s.queue = append(s.queue, program)
	return true
}

func (s *pathSearch) unmark() {
	for _, program := range s.queue {
		s.marked[program] = 0
	}
}

// repair follows the augmenting paths that a change of cutoff has opened.
func (a *admission) repair() {
	a.toSeat.epoch++
	a.toApplicant.epoch++
	for _, applicant := range a.seekers {
		if a.applicants[applicant].pair == none {
			a.findSeat(applicant)
		}
	}
	// A placed applicant who gained a pair may be in the middle of an augmenting path. Move them on towards an empty
	// seat, and then look for an applicant for the seat that they left.
	for _, applicant := range a.seekers {
		if program := a.applicants[applicant].program; program != none && !a.hasRoom(program) && a.findSeat(applicant) {
			a.vacated = append(a.vacated, program)
		}
	}
	for _, program := range a.vacated {
		if a.hasRoom(program) {
			a.findApplicant(program)
		}
	}
}

// findSeat looks for a chain of moves from an applicant to an empty seat. If it finds one, it makes the moves and
// returns true.
func (a *admission) findSeat(source int32) bool {
	search := &a.toSeat
	search.queue = search.queue[:0]
	pair := a.reachSeat(source)
	for head, limit := 0, a.work+search.maxWork; pair == none && head < len(search.queue) && a.work < limit; head++ {
		program := search.queue[head]
		a.work += jumpWork
		for _, applicant := range a.seats[a.FirstSeat[program]:][:a.taken[program]] {
			if pair = a.reachSeat(applicant); pair != none {
				break
			}
		}
	}
	if pair == none {
		return false
	}
	for {
		applicant := a.Round.Pairs[pair].Applicant
		from := a.applicants[applicant].program
		a.move(applicant, pair)
		if applicant == source {
			search.unmark()
			return true
		}
		pair = search.via[from]
	}
}

// reachSeat visits an applicant's admitted pairs, and returns one with an empty seat or none.
func (a *admission) reachSeat(index int32) int32 {
	applicant := &a.applicants[index]
	a.work += jumpWork + int64(applicant.end-applicant.first)
	for pair := applicant.first; pair < applicant.end; pair++ {
		choice := &a.Choices[pair]
		if choice.Class <= a.cutoff[choice.Program] && pair != applicant.pair &&
			a.toSeat.visit(choice.Program, pair) && a.hasRoom(choice.Program) {
			return pair
		}
	}
	return none
}

// findApplicant fills an empty seat by a chain of moves that starts with an unplaced applicant.
func (a *admission) findApplicant(target int32) {
	search := &a.toApplicant
	search.queue = search.queue[:0]
	search.visit(target, none)
	for head, limit := 0, a.work+search.maxWork; head < len(search.queue) && a.work < limit; head++ {
		program := search.queue[head]
		within := a.Ranked[a.First[program]:a.Start[a.cutoff[program]+1]]
		a.work += 2 * (jumpWork + int64(len(within)))
		for _, entry := range within {
			switch applicant := &a.applicants[entry.Applicant]; {
			case entry.Pair >= applicant.end:
			case applicant.program != none:
				search.visit(applicant.program, entry.Pair)
			default:
				search.unmark()
				a.shiftTowardsSeat(entry.Pair)
				return
			}
		}
	}
}

func (a *admission) shiftTowardsSeat(pair int32) {
	path := a.toApplicant.queue[:0]
	for ; pair != none; pair = a.toApplicant.via[a.Choices[pair].Program] {
		path = append(path, pair)
	}
	for _, pair := range slices.Backward(path) {
		a.move(a.Round.Pairs[pair].Applicant, pair)
	}
}
