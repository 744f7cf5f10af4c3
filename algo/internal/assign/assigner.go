// Package assign finds largest assignments. An assignment gives applicants one allowed pair each, within the
// capacities, and ignores ranks, so it need not be stable. Stage 2, the bound and the search each choose which pairs to
// allow.
//
// An edge is an allowed pair, and a source is an applicant who is looking for a seat. An augmenting path is a chain of
// moves that seats a source: each applicant takes the seat of the next, and the last takes an empty seat.
package assign

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An Assigner grows an assignment along augmenting paths. It is Hopcroft and Karp's method with capacities: each phase
// sorts the programs into layers by their distance from the sources, and then follows paths through the layers. It does
// not recurse, because a path can be as long as the round.
type Assigner struct {
	Matching market.Matching
	round    *market.Round

	applicants []assignedApplicant
	programs   []assignedProgram
	edges      []edge  // grouped by applicant
	seats      []int32 // the applicant in each taken seat, grouped by program

	frontier, reached, path []int32 // scratch

	// Work counts the steps taken so far.
	Work int64
}

// An assignedApplicant keeps together the fields that one step of a path reads, because cache misses dominate the time.
type assignedApplicant struct {
	firstEdge, endEdge int32
	nextEdge           int32 // how far this phase's path search has got
	seat               int32 // index into seats, while placed
}

type assignedProgram struct {
	firstSeat, endSeat int32 // the range of its taken seats in seats
	room               int32
	layer              int32 // in this phase: steps from the nearest source, or none
	nextSeat           int32 // how far this phase's path search has got
}

type edge struct{ pair, program int32 }

// New returns an empty assignment that may use the pairs for which includes is true.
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

// Oversubscribed reports whether a program can be reached from the sources that the last [Assigner.Augment] could not
// seat. Such a program is full, and more applicants need it.
func (a *Assigner) Oversubscribed(program int) bool { return a.programs[program].layer != none }

// AnyProgram lets [Assigner.Augment] use every program.
func AnyProgram(int32) bool { return true }

func (a *Assigner) edgesOf(applicant int32) []edge {
	return a.edges[a.applicants[applicant].firstEdge:a.applicants[applicant].endEdge]
}

// Seat gives an unplaced applicant an empty seat at the pair's program.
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

// Augment moves as many sources as it can, in lottery order, into usable programs. Applicants who are already there
// make way by moving to other usable programs. A source must not already be in a usable program.
func (a *Assigner) Augment(ctx context.Context, isSource, usable func(int32) bool) error {
	var sources []int32
	for applicant := range int32(len(a.Matching)) {
		if isSource(applicant) && !a.takeEmptySeat(applicant, usable) {
			sources = append(sources, applicant)
		}
	}
	// Invariant: a placed applicant stays placed, and no usable program loses a taken seat.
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

// buildLayers runs a breadth-first search from the sources, and reports whether it reaches an empty seat. It does not
// stop at the nearest empty seat, so that one phase serves paths of many lengths.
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

// findPath looks for a path through the layers from a source to an empty seat. If it finds one, it moves everyone on
// the path and returns true. Each applicant on the path moves to the program of their nextEdge, where the following
// applicant sits.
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
