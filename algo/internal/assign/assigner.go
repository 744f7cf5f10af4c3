// Package assign finds largest assignments, with no regard for ranks: as many
// applicants as possible get one of their allowed pairs, within the capacities.
// Stage 2, the bound and the search each choose the pairs to allow.
package assign

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An Assigner grows an assignment along augmenting paths in a subgraph of a round.
// It is Hopcroft and Karp's method with capacities, without recursion, since a
// path can be as long as the round.
type Assigner struct {
	Matching market.Matching
	round    *market.Round

	applicants []assignedApplicant
	programs   []assignedProgram
	edges      []edge
	seats      []int32 // the applicant in each taken seat

	frontier, reached, path []int32 // scratch

	// Work counts the steps taken so far.
	Work int64
}

// What a step of a path needs lies together, since the time goes into cache misses.
type assignedApplicant struct {
	firstEdge, endEdge int32
	nextEdge           int32 // how far this phase's path search has got
	seat               int32 // index into seats, while placed
}

type assignedProgram struct {
	firstSeat, endSeat int32 // the taken seats
	room               int32
	layer              int32 // in this phase: steps from the nearest source, or none
	nextSeat           int32 // how far this phase's path search has got
}

type edge struct{ pair, program int32 }

// New starts an empty assignment of the pairs that it includes.
func New(round *market.Round, includes func(pair int32) bool) *Assigner {
	firstSeat, edges := round.SeatOffsets(), 0
	for pair := range int32(len(round.Pairs)) {
		edges += market.OneIf(includes(pair))
	}
	a := &Assigner{
		Matching:   market.AllNone(round.Applicants()),
		round:      round,
		applicants: make([]assignedApplicant, round.Applicants()),
		programs:   make([]assignedProgram, len(round.Capacity)),
		edges:      make([]edge, 0, edges),
		seats:      make([]int32, firstSeat[len(round.Capacity)]),
	}
	for program, capacity := range round.Capacity {
		a.programs[program] = assignedProgram{
			firstSeat: firstSeat[program], endSeat: firstSeat[program], room: capacity,
		}
	}
	for applicant := range a.applicants {
		first := int32(len(a.edges))
		for pair := round.First[applicant]; pair < round.First[applicant+1]; pair++ {
			if includes(pair) {
				a.edges = append(a.edges, edge{pair: pair, program: round.Pairs[pair].Program})
			}
		}
		a.applicants[applicant] = assignedApplicant{firstEdge: first, endEdge: int32(len(a.edges))}
	}
	return a
}

// Unplaced reports whether an applicant has no seat.
func (a *Assigner) Unplaced(applicant int32) bool { return a.Matching[applicant] == none }

// Crowded reports whether the sources that [Assigner.Augment] last left over compete for a program.
func (a *Assigner) Crowded(program int) bool { return a.programs[program].layer != none }

// AnyProgram lets [Assigner.Augment] use every program.
func AnyProgram(int32) bool { return true }

func (a *Assigner) edgesOf(applicant int32) []edge {
	return a.edges[a.applicants[applicant].firstEdge:a.applicants[applicant].endEdge]
}

// Seat gives an applicant, who sits nowhere, an empty seat of the pair's program.
func (a *Assigner) Seat(applicant, pair int32) {
	program := &a.programs[a.round.Pairs[pair].Program]
	a.occupy(applicant, pair, program.endSeat)
	program.endSeat++
	program.room--
}

func (a *Assigner) occupy(applicant, pair, seat int32) {
	a.Matching[applicant], a.applicants[applicant].seat, a.seats[seat] = pair, seat, applicant
}

func (a *Assigner) unseat(applicant int32) {
	program := &a.programs[a.round.Pairs[a.Matching[applicant]].Program]
	program.endSeat--
	program.room++
	last := a.seats[program.endSeat]
	a.occupy(last, a.Matching[last], a.applicants[applicant].seat)
	a.Matching[applicant] = none
}

// Augment moves as many sources as it can, in lottery order, into usable
// programs. Applicants already there make way by moving to other usable ones.
// A source must not be in a usable program already.
func (a *Assigner) Augment(ctx context.Context, isSource, usable func(int32) bool) error {
	var sources []int32
	for applicant := range int32(len(a.Matching)) {
		if isSource(applicant) && !a.takeEmptySeat(applicant, usable) {
			sources = append(sources, applicant)
		}
	}
	for a.buildLayers(sources, usable) {
		sources = slices.DeleteFunc(sources, a.findPath)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (a *Assigner) takeEmptySeat(applicant int32, usable func(int32) bool) bool {
	for _, edge := range a.edgesOf(applicant) {
		if a.programs[edge.program].room > 0 && usable(edge.program) {
			if !a.Unplaced(applicant) {
				a.unseat(applicant)
			}
			a.Seat(applicant, edge.pair)
			return true
		}
	}
	return false
}

// buildLayers reports whether the sources can reach an empty seat. It does not
// stop at the nearest one, so that one phase serves paths of many lengths.
func (a *Assigner) buildLayers(sources []int32, usable func(int32) bool) bool {
	for program := range a.programs {
		a.programs[program].layer = none
	}
	found := false
	frontier := append(a.frontier[:0], sources...)
	for layer := int32(0); len(frontier) > 0; layer++ {
		// Short loops over a whole layer let the processor wait for many cache misses at once.
		a.reached = a.reached[:0]
		for _, index := range frontier {
			applicant := &a.applicants[index]
			applicant.nextEdge = applicant.firstEdge
			a.Work += 2 + int64(applicant.endEdge-applicant.firstEdge)
			for _, edge := range a.edgesOf(index) {
				a.reached = append(a.reached, edge.program)
			}
		}
		fresh := a.reached[:0]
		for _, index := range a.reached {
			if program := &a.programs[index]; program.layer == none && usable(index) {
				program.layer, program.nextSeat = layer, program.firstSeat
				fresh = append(fresh, index)
			}
		}
		frontier = frontier[:0]
		for _, index := range fresh {
			program := &a.programs[index]
			found = found || program.room > 0
			frontier = append(frontier, a.seats[program.firstSeat:program.endSeat]...)
		}
	}
	a.frontier = frontier
	return found
}

// findPath looks for a path through the layers from a source to an empty seat,
// and shifts everyone on it. Each applicant on the path wants the program of
// their next edge, where the following applicant sits.
func (a *Assigner) findPath(source int32) bool {
	a.path = append(a.path[:0], source)
	for len(a.path) > 0 {
		depth := int32(len(a.path) - 1)
		applicant := &a.applicants[a.path[depth]]
		if applicant.nextEdge == applicant.endEdge {
			a.path = a.path[:depth]
			continue
		}
		program := &a.programs[a.edges[applicant.nextEdge].program]
		switch {
		case program.layer != none && program.room > 0:
			a.shiftAlongPath()
			return true
		case program.layer != depth || program.nextSeat == program.endSeat:
			applicant.nextEdge++
		default:
			a.path = append(a.path, a.seats[program.nextSeat])
			program.nextSeat++
		}
	}
	return false
}

func (a *Assigner) shiftAlongPath() {
	if !a.Unplaced(a.path[0]) {
		a.unseat(a.path[0])
	}
	wanted := func(applicant int32) int32 { return a.edges[a.applicants[applicant].nextEdge].pair }
	last := len(a.path) - 1
	for i, applicant := range a.path[:last] {
		a.occupy(applicant, wanted(applicant), a.applicants[a.path[i+1]].seat)
	}
	a.Seat(a.path[last], wanted(a.path[last]))
}
