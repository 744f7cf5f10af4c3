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

	applicants []assignedApplicant
	programs   []assignedProgram
	edges      []edge
	seats      []int32 // the applicant in each taken seat

	frontier, reached, path []int32 // scratch
	work                    int64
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
	layer              int32 // in this phase: steps from the nearest source, or None
	nextSeat           int32 // how far this phase's path search has got
}

type edge struct{ pair, program int32 }

func newAssigner(round *Round, includes func(pair int32) bool) *assigner {
	firstSeat, edges := round.seatOffsets(), 0
	for pair := range int32(len(round.Pairs)) {
		edges += oneIf(includes(pair))
	}
	a := &assigner{
		matching:   allNone(round.Applicants()),
		round:      round,
		applicants: make([]assignedApplicant, round.Applicants()),
		programs:   make([]assignedProgram, len(round.Capacity)),
		edges:      make([]edge, 0, edges),
		seats:      make([]int32, firstSeat[len(round.Capacity)]),
	}
	for program, capacity := range round.Capacity {
		a.programs[program] = assignedProgram{firstSeat: firstSeat[program], endSeat: firstSeat[program], room: capacity}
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

func (a *assigner) unplaced(applicant int32) bool { return a.matching[applicant] == None }

func (a *assigner) edgesOf(applicant int32) []edge {
	return a.edges[a.applicants[applicant].firstEdge:a.applicants[applicant].endEdge]
}

// seat gives an applicant, who sits nowhere, an empty seat of the pair's program.
func (a *assigner) seat(applicant, pair int32) {
	program := &a.programs[a.round.Pairs[pair].Program]
	a.occupy(applicant, pair, program.endSeat)
	program.endSeat++
	program.room--
}

func (a *assigner) occupy(applicant, pair, seat int32) {
	a.matching[applicant], a.applicants[applicant].seat, a.seats[seat] = pair, seat, applicant
}

func (a *assigner) unseat(applicant int32) {
	program := &a.programs[a.round.Pairs[a.matching[applicant]].Program]
	program.endSeat--
	program.room++
	last := a.seats[program.endSeat]
	a.occupy(last, a.matching[last], a.applicants[applicant].seat)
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
	for _, edge := range a.edgesOf(applicant) {
		if a.programs[edge.program].room > 0 && usable(edge.program) {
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
	for program := range a.programs {
		a.programs[program].layer = None
	}
	found := false
	frontier := append(a.frontier[:0], sources...)
	for layer := int32(0); len(frontier) > 0; layer++ {
		// Short loops over a whole layer let the processor wait for many cache misses at once.
		a.reached = a.reached[:0]
		for _, index := range frontier {
			applicant := &a.applicants[index]
			applicant.nextEdge = applicant.firstEdge
			a.work += 2 + int64(applicant.endEdge-applicant.firstEdge)
			for _, edge := range a.edges[applicant.firstEdge:applicant.endEdge] {
				a.reached = append(a.reached, edge.program)
			}
		}
		fresh := a.reached[:0]
		for _, index := range a.reached {
			if program := &a.programs[index]; program.layer == None && usable(index) {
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
func (a *assigner) findPath(source int32) bool {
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
		case program.layer != None && program.room > 0:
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

func (a *assigner) shiftAlongPath() {
	if !a.unplaced(a.path[0]) {
		a.unseat(a.path[0])
	}
	wanted := func(applicant int32) int32 { return a.edges[a.applicants[applicant].nextEdge].pair }
	last := len(a.path) - 1
	for i, applicant := range a.path[:last] {
		a.occupy(applicant, wanted(applicant), a.applicants[a.path[i+1]].seat)
	}
	a.seat(a.path[last], wanted(a.path[last]))
}
