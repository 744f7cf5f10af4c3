// Package improve applies the stable improvement cycles and chains of Erdil and Ergin. Breaking ties can leave
// applicants who would all gain by trading places. In a cycle, each applicant takes the seat of the next. A chain is
// the same, except that it starts at an empty seat. The package makes such trades until no applicant can move up
// without another moving down or the matching becoming unstable.
package improve

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An improver stores the graph of possible moves, whose nodes are the programs.
//
// A program's suitor is its best ranked applicant who would strictly rather be there. The program may take any
// applicant who likes it at least as much as their current place, unless it ranks them below the suitor. Each such
// applicant is an edge from the program to the program where the applicant is now.
//
// One more node, outside, turns chains into cycles. It has an edge to every program with an empty seat. A program has
// an edge to it if the program may take an unplaced applicant, or has no suitor and so may leave a seat empty. An
// improvement is a cycle on which some applicant moves strictly up.
type improver struct {
	round    *market.Round
	rankings market.Rankings
	room     []int32 // by program: its empty seats
	// suitor and eligible are by program, and index rankings.Pairs. They only advance, because applicants only move up.
	suitor   []int32 // the suitor, or the end of the program's pairs if it has none
	eligible []int32 // the end of the applicants who are ranked at least as well as the suitor
	outside  int32   // the node after the last program
	// entrants and places copy data from the round and the matching, which saves follow two cache misses for each edge.
	// That matters because a city's round with reserves takes hundreds of passes over its edges.
	entrants []entrant // parallel to rankings.Pairs
	places   []place   // by applicant

	component     []int32 // by node: its strongly connected component at the start of this pass
	ahead, behind cycleSearch
}

// An entrant is the applicant of a pair, and the rank that they give the pair's program.
type entrant struct{ applicant, rank int32 }

// A place is an applicant's pair or none, with the pair's program and the rank that the applicant gives it.
type place struct{ pair, program, rank int32 }

// Run improves a stable matching until no improvement is left.
func Run(
	ctx context.Context, round *market.Round, rankings market.Rankings, start market.Matching,
) (market.Matching, error) {
	programs := len(round.Capacity)
	m := &improver{
		round:    round,
		rankings: rankings,
		room:     round.EmptySeats(start),
		suitor:   slices.Clone(rankings.First),
		eligible: slices.Clone(rankings.First),
		outside:  int32(programs),
		ahead:    newCycleSearch(programs + 1),
		behind:   newCycleSearch(programs + 1),
	}
	m.layOut(start)
	// Invariant: the matching is stable, and no applicant is worse off than in start.
	for improved := true; improved; {
		improved = false
		m.component = strongComponents(programs+1, m.edges, m.follow)
		// A cycle search fails only if earlier moves have split its component. The rest of that component is then
		// skipped until the next pass recomputes the components.
		split := make([]bool, programs+1)
		for program := range m.outside {
			for index := m.suitor[program]; index < m.eligible[program] && !split[m.component[program]]; index++ {
				pair, source := m.rankings.Pairs[index], m.follow(program, index)
				if source == none || m.component[source] != m.component[program] || !m.wanted(pair) {
					continue
				}
				split[m.component[program]] = !m.closeCycle(program, source, pair)
				improved = true
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
		}
	}
	return m.matching(), nil
}

func (m *improver) matching() market.Matching {
	matching := make(market.Matching, len(m.places))
	for applicant, place := range m.places {
		matching[applicant] = place.pair
	}
	return matching
}

func (m *improver) layOut(start market.Matching) {
	m.entrants, m.places = make([]entrant, len(m.rankings.Pairs)), make([]place, len(start))
	for index, pair := range m.rankings.Pairs {
		m.entrants[index] = entrant{m.round.Pairs[pair].Applicant, m.round.Pairs[pair].ApplicantRank}
	}
	for applicant, pair := range start {
		m.places[applicant] = m.placeAt(pair)
	}
}

func (m *improver) placeAt(pair int32) place {
	if pair == none {
		return place{pair: none}
	}
	return place{pair, m.round.Pairs[pair].Program, m.round.Pairs[pair].ApplicantRank}
}

func (m *improver) wanted(pair int32) bool {
	return m.round.Prefers(pair, m.places[m.round.Pairs[pair].Applicant].pair)
}

// edges returns the range of a node's possible edges. The edges of outside are program indexes. The edges of a program
// are indexes into rankings.Pairs, plus one after its last pair that means leaving a seat empty.
func (m *improver) edges(node int32) (first, end int32) {
	if node == m.outside {
		return 0, m.outside
	}
	pairs, last := m.rankings.Pairs, m.rankings.First[node+1]
	if m.round.Capacity[node] == 0 {
		return 0, 0
	}
	for m.suitor[node] < last && !m.wanted(pairs[m.suitor[node]]) {
		m.suitor[node]++
	}
	if m.suitor[node] == last {
		m.eligible[node] = last
		return m.rankings.First[node], last + 1
	}
	rank := m.round.Pairs[pairs[m.suitor[node]]].ProgramRank
	for m.eligible[node] < last && m.round.Pairs[pairs[m.eligible[node]]].ProgramRank <= rank {
		m.eligible[node]++
	}
	return m.rankings.First[node], m.eligible[node]
}

// follow returns the node that an edge leads to, or none if there is no such edge now.
func (m *improver) follow(node, edge int32) int32 {
	switch {
	case node == m.outside && m.room[edge] > 0:
		return edge
	case node == m.outside:
		return none
	case edge == m.rankings.First[node+1]:
		return m.outside
	}
	entrant := m.entrants[edge]
	switch own := m.places[entrant.applicant]; {
	case own.pair == none:
		return m.outside
	case own.rank < entrant.rank || own.pair == m.rankings.Pairs[edge]:
		return none
	default:
		return own.program
	}
}

// isEligible reports whether a pair's program may take its applicant.
func (m *improver) isEligible(pair market.Pair) bool {
	first, end := m.edges(pair.Program)
	if first == end {
		return false
	}
	last := m.rankings.Pairs[m.eligible[pair.Program]-1]
	return pair.ProgramRank <= m.round.Pairs[last].ProgramRank
}

func (m *improver) move(pair int32) {
	own := &m.places[m.round.Pairs[pair].Applicant]
	if own.pair != none {
		m.room[own.program]++
	}
	*own = m.placeAt(pair)
	m.room[own.program]--
}
