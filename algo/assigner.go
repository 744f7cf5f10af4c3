package algo

import (
	"context"
	"slices"
)

// assigner grows an assignment along augmenting paths in a subgraph of a round.
// It is Hopcroft and Karp's method with capacities, without recursion, since a
// path can be as long as the round.
type assigner struct {
	matching Matching
	round    *Round

	firstEdge []int32 // by applicant, and one more
	edges     []edge

	firstSeat []int32 // by program, and one more
	taken     []int32 // by program
	seats     []int32 // the applicant in each taken seat
	seatOf    []int32 // by applicant: index into seats, while placed

	// One phase's layered graph, and how far the path search has got in it.
	layer    []int32 // by program: steps from the nearest source, or None
	nextSeat []int32 // by program
	nextEdge []int32 // by applicant
	queue    []int32
	path     []int32

	work int64
}

type edge struct{ pair, program int32 }

func newAssigner(round *Round, includes func(pair int32) bool) *assigner {
	a := &assigner{
		matching:  allNone(round.Applicants()),
		round:     round,
		firstEdge: make([]int32, round.Applicants()+1),
		firstSeat: round.seatOffsets(),
		taken:     make([]int32, len(round.Capacity)),
		seatOf:    make([]int32, round.Applicants()),
		layer:     make([]int32, len(round.Capacity)),
		nextSeat:  make([]int32, len(round.Capacity)),
		nextEdge:  make([]int32, round.Applicants()),
	}
	a.seats = make([]int32, a.firstSeat[len(round.Capacity)])
	for applicant := range round.Applicants() {
		for pair := round.First[applicant]; pair < round.First[applicant+1]; pair++ {
			if includes(pair) {
				a.edges = append(a.edges, edge{pair: pair, program: round.Pairs[pair].Program})
			}
		}
		a.firstEdge[applicant+1] = int32(len(a.edges))
	}
	return a
}

func (a *assigner) unplaced(applicant int32) bool { return a.matching[applicant] == None }

func (a *assigner) hasRoom(program int32) bool { return a.taken[program] < a.round.Capacity[program] }

// seat gives an applicant, who sits nowhere, an empty seat of the pair's program.
func (a *assigner) seat(applicant, pair int32) {
	program := a.round.Pairs[pair].Program
	a.occupy(applicant, pair, a.firstSeat[program]+a.taken[program])
	a.taken[program]++
}

func (a *assigner) occupy(applicant, pair, seat int32) {
	a.matching[applicant], a.seatOf[applicant], a.seats[seat] = pair, seat, applicant
}

func (a *assigner) unseat(applicant int32) {
	program := a.round.Pairs[a.matching[applicant]].Program
	a.taken[program]--
	last := a.seats[a.firstSeat[program]+a.taken[program]]
	a.occupy(last, a.matching[last], a.seatOf[applicant])
	a.matching[applicant] = None
}

// augment moves as many sources as it can, in lottery order, into usable
// programs. Applicants already there make way by moving to other usable ones.
// A source must not be in a usable program already.
func (a *assigner) augment(ctx context.Context, isSource, usable func(int32) bool) error {
	var sources []int32
	for applicant := range int32(len(a.matching)) {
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

func (a *assigner) takeEmptySeat(applicant int32, usable func(int32) bool) bool {
	for _, edge := range a.edges[a.firstEdge[applicant]:a.firstEdge[applicant+1]] {
		if a.hasRoom(edge.program) && usable(edge.program) {
			if !a.unplaced(applicant) {
				a.unseat(applicant)
			}
			a.seat(applicant, edge.pair)
			return true
		}
	}
	return false
}

// buildLayers reports whether the sources can reach an empty seat. It does not
// stop at the nearest one, so that one phase serves paths of many lengths.
func (a *assigner) buildLayers(sources []int32, usable func(int32) bool) bool {
	for program := range a.layer {
		a.layer[program] = None
	}
	a.queue = a.queue[:0]
	reach := func(applicant, layer int32) {
		a.nextEdge[applicant] = a.firstEdge[applicant]
		a.work += 2 + int64(a.firstEdge[applicant+1]-a.firstEdge[applicant])
		for _, edge := range a.edges[a.firstEdge[applicant]:a.firstEdge[applicant+1]] {
			if a.layer[edge.program] == None && usable(edge.program) {
				a.layer[edge.program] = layer
				a.queue = append(a.queue, edge.program)
			}
		}
	}
	for _, source := range sources {
		reach(source, 0)
	}
	found := false
	for head := 0; head < len(a.queue); head++ { //nolint:intrange // reach lengthens the queue
		program := a.queue[head]
		found = found || a.hasRoom(program)
		a.nextSeat[program] = a.firstSeat[program]
		for _, applicant := range a.seats[a.firstSeat[program]:][:a.taken[program]] {
			reach(applicant, a.layer[program]+1)
		}
	}
	return found
}

// findPath looks for a path through the layers from a source to an empty seat,
// and shifts everyone on it. Each applicant on the path wants the program of
// their next edge, where the following applicant sits.
func (a *assigner) findPath(source int32) bool {
	a.path = append(a.path[:0], source)
	for len(a.path) > 0 {
		depth := int32(len(a.path) - 1)
		applicant := a.path[depth]
		if a.nextEdge[applicant] == a.firstEdge[applicant+1] {
			a.path = a.path[:depth]
			continue
		}
		program := a.edges[a.nextEdge[applicant]].program
		switch {
		case a.layer[program] != None && a.hasRoom(program):
			a.shiftAlongPath()
			return true
		case a.layer[program] != depth || a.nextSeat[program] == a.firstSeat[program]+a.taken[program]:
			a.nextEdge[applicant]++
		default:
			a.path = append(a.path, a.seats[a.nextSeat[program]])
			a.nextSeat[program]++
		}
	}
	return false
}

func (a *assigner) shiftAlongPath() {
	if !a.unplaced(a.path[0]) {
		a.unseat(a.path[0])
	}
	last := len(a.path) - 1
	for i, applicant := range a.path[:last] {
		a.occupy(applicant, a.edges[a.nextEdge[applicant]].pair, a.seatOf[a.path[i+1]])
	}
	a.seat(a.path[last], a.edges[a.nextEdge[a.path[last]]].pair)
}
