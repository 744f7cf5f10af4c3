// Package cutoffs lays a round out for reasoning about cutoffs, as the bound and
// the search both do. A program's cutoff is the worst class of applicants that it admits.
package cutoffs

import "example.com/matchday/algo/internal/market"

// A Graph never changes, so goroutines share one.
type Graph struct {
	*market.Classes
	Round     *market.Round
	Choices   []Choice // by pair
	Ranked    []Ranked // parallel to Classes.Pairs
	FirstSeat []int32  // by program, and one more
	Contested []int32  // programs with more than one class, and so a choice of cutoff
}

// A Choice is a pair as its applicant sees it.
type Choice struct{ Program, Class, TieEnd int32 }

// A Ranked is a pair as its program sees it.
type Ranked struct{ Pair, Applicant int32 }

// NewGraph lays a round out.
func NewGraph(round *market.Round) *Graph {
	g := &Graph{
		Classes:   market.NewClasses(round, market.NewRankings(round)),
		Round:     round,
		Choices:   make([]Choice, len(round.Pairs)),
		Ranked:    make([]Ranked, len(round.Pairs)),
		FirstSeat: round.SeatOffsets(),
	}
	for pair := int32(0); int(pair) < len(round.Pairs); {
		for end := round.TieEnd(pair); pair < end; pair++ {
			g.Choices[pair] = Choice{Program: round.Pairs[pair].Program, Class: g.OfPair[pair], TieEnd: end}
		}
	}
	for index, pair := range g.Pairs {
		g.Ranked[index] = Ranked{Pair: pair, Applicant: round.Pairs[pair].Applicant}
	}
	for program := range int32(len(round.Capacity)) {
		if g.FirstClass[program+1]-g.FirstClass[program] > 1 {
			g.Contested = append(g.Contested, program)
		}
	}
	return g
}

// AdmittedEnd returns the end of the applicant's pairs that no better choice rules out.
func (g *Graph) AdmittedEnd(cutoff []int32, applicant int32) int32 {
	first, end := g.Round.First[applicant], g.Round.First[applicant+1]
	for _, choice := range g.Choices[first:end] {
		if choice.Class < cutoff[choice.Program] {
			return choice.TieEnd
		}
	}
	return end
}
