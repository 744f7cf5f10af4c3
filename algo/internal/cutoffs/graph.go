// Package cutoffs lays a round out for the bound and the search, which both reason about cutoffs.
//
// A class is the pairs to which one program gives the same rank, and a program's cutoff is the worst class that it
// admits. An applicant is within the cutoff if their class is the cutoff or better, and strictly within it if their
// class is better. An applicant who is strictly within a program's cutoff must not be placed at a worse choice.
package cutoffs

import "example.com/matchday/algo/internal/market"

// A Graph is a round with its classes, seen from both sides. It never changes, so goroutines can share one.
type Graph struct {
	*market.Classes
	Round     *market.Round
	Choices   []Choice // by pair
	Ranked    []Ranked // parallel to Classes.Pairs
	FirstSeat []int32  // by program, and one more: see market.Round.SeatOffsets
	Contested []int32  // the programs that have more than one class, and so more than one possible cutoff
}

// A Choice is a pair as its applicant sees it.
type Choice struct{ Program, Class, TieEnd int32 }

// A Ranked is a pair as its program sees it.
type Ranked struct{ Pair, Applicant int32 }

// NewGraph builds the graph of a round.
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

// AdmittedEnd returns the end of the pairs that an applicant may use, given each program's cutoff. The list ends after
// the first tie that has a program whose cutoff the applicant is strictly within.
func (g *Graph) AdmittedEnd(cutoff []int32, applicant int32) int32 {
	first, end := g.Round.First[applicant], g.Round.First[applicant+1]
	for _, choice := range g.Choices[first:end] {
		if choice.Class < cutoff[choice.Program] {
			return choice.TieEnd
		}
	}
	return end
}
