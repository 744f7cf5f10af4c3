// Package improve applies the stable improvement cycles and chains of Erdil and
// Ergin. Breaking ties can leave applicants who would all gain by trading places;
// this makes such trades until nobody can move up without another moving down or
// stability breaking.
package improve

import (
	"context"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An improver holds the graph of possible moves.
//
// A program may take an applicant who likes it at least as much as their place,
// unless it ranks them below someone who would strictly rather be there. That is
// an edge from the program to the applicant's. One more node, outside, turns
// chains into cycles: it leads to every program with an empty seat, and is
// reached by taking an unplaced applicant or by leaving a seat that nobody wants.
// An improvement is a cycle on which someone moves strictly up.
type improver struct {
	round    *market.Round
	rankings market.Rankings
	room     []int32 // by program
	// By program, indexes into rankings.Pairs. They only advance, as applicants only move up.
	suitor   []int32 // the best applicant who would rather be there, or the end
	eligible []int32 // the end of those ranked as well as the suitor
	outside  int32
	// The round and the matching, laid out to spare follow two cache misses for each edge.
	// With reserves a city takes hundreds of passes over its edges.
	entrants []entrant // as rankings.Pairs
	places   []place   // by applicant

	component     []int32 // by node
	ahead, behind cycleSearch
}

// An entrant is the applicant of a pair, with their rank of it.
type entrant struct{ applicant, rank int32 }

// A place is an applicant's pair or none, with its program and their rank of it.
type place struct{ pair, program, rank int32 }

// Run returns a stable matching that leaves no applicant worse off than start, and no free gain.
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
	for improved := true; improved; {
		improved = false
		m.component = strongComponents(programs+1, m.edges, m.follow)
		// A search that fails shows that moves have split its component, which then waits for the next pass.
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

// edges returns the range of a node's possible edges. A program's are indexes
// into rankings.Pairs, and one more for leaving a seat empty.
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

// isEligible says whether a pair's program may take its applicant.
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
