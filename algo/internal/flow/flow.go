// Package flow finds the cheapest of the largest assignments that meet some conditions, as a least-cost flow. Unlike
// package assign, it supports shared caps, costs, and seats that must be filled. It is also several times slower.
//
// Each applicant sends one unit of flow through a program, and through the program's cap if it has one, to a sink.
package flow

import (
	"context"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Problem describes the assignments to choose from. At least one must exist. Only Round and Admits are required.
type Problem struct {
	Round *market.Round
	// Admits reports whether a pair may be used.
	Admits func(pair int32) bool
	// Cost returns the cost of using a pair, which must not be negative.
	Cost func(pair int32) int32
	// MustPlace reports whether an applicant must get a seat.
	MustPlace func(applicant int32) bool
	// Fewest and FewestUnderCap return how many seats must be filled at a program and under a cap.
	Fewest, FewestUnderCap func(index int32) int32
	// Enough, if above 0, asks for the cheapest assignment that places at least this many, instead of the largest.
	Enough int
	// Shuffle decides between equally good assignments. If it is nil, the lottery order and the order of the pairs
	// decide.
	Shuffle func([]int32)
}

// Solve returns the best assignment, and the work that it took, counted in arcs looked at.
func (p *Problem) Solve(ctx context.Context) (matching market.Matching, work int64, err error) {
	admitted := make([]int32, 0, p.Round.Applicants())
	for pair := range int32(len(p.Round.Pairs)) {
		if p.Admits(pair) {
			admitted = append(admitted, pair)
		}
	}
	sources := make([]int32, p.Round.Applicants()+len(p.Round.CapSeats()))
	for index := range sources {
		sources[index] = int32(index)
	}
	if p.Shuffle != nil {
		p.Shuffle(admitted)
		p.Shuffle(sources)
	}
	n := newNetwork(int(p.sink())+1, func(add func(link)) { p.eachLink(admitted, add) })
	if err := n.drain(ctx, sources); err != nil {
		return nil, 0, err
	}
	matching = market.AllNone(p.Round.Applicants())
	for applicant := range int32(len(matching)) {
		for _, arc := range n.arcsOf(applicant) {
			if arc.room == 0 {
				matching[applicant] = arc.label
			}
		}
	}
	return matching, n.work + int64(len(p.Round.Pairs)), nil
}

// The nodes are numbered in this order: the applicants, the caps, the programs, one node for having no place, and the
// sink. Only applicants and caps can have an excess.
func (p *Problem) capNode(shared int32) int32 { return int32(p.Round.Applicants()) + shared }

func (p *Problem) programNode(program int32) int32 {
	return p.capNode(int32(len(p.Round.CapSeats()))) + program
}

func (p *Problem) noPlace() int32 { return p.programNode(int32(len(p.Round.Capacity))) }

func (p *Problem) sink() int32 { return p.noPlace() + 1 }

// eachLink passes every link of the network to add.
func (p *Problem) eachLink(admitted []int32, add func(link)) {
	round, sink := p.Round, p.sink()
	hasPair, highestCost := make([]bool, round.Applicants()), int32(0)
	for _, index := range admitted {
		pair, cost := round.Pairs[index], callOrZero(p.Cost, index)
		add(link{from: pair.Applicant, to: p.programNode(pair.Program), most: 1, cost: int64(cost), label: index})
		hasPair[pair.Applicant], highestCost = true, max(highestCost, cost)
	}
	// Leaving an applicant unplaced costs more than any path can, since no path visits a program twice. So the cheapest
	// flow places the most applicants.
	unplaced := link{to: sink, most: 1, cost: int64(highestCost)*int64(len(round.Capacity)) + 1, label: none}
	if p.Enough > 0 {
		unplaced.to, unplaced.cost = p.noPlace(), 0
	}
	withPair := 0
	for applicant := range int32(len(hasPair)) {
		if !hasPair[applicant] {
			continue
		}
		add(link{from: sink, to: applicant, least: 1, most: 1})
		if withPair++; p.MustPlace == nil || !p.MustPlace(applicant) {
			unplaced.from = applicant
			add(unplaced)
		}
	}
	if p.Enough > 0 {
		add(link{from: p.noPlace(), to: sink, most: int32(withPair - p.Enough)})
	}
	for program := range int32(len(round.Capacity)) {
		to := sink
		if shared := round.CapOf(program); shared != none {
			to = p.capNode(shared)
		}
		fewest := callOrZero(p.Fewest, program)
		add(link{from: p.programNode(program), to: to, least: fewest, most: round.Capacity[program]})
	}
	for shared, seats := range round.CapSeats() {
		fewest := callOrZero(p.FewestUnderCap, int32(shared))
		add(link{from: p.capNode(int32(shared)), to: sink, least: fewest, most: seats})
	}
}

func callOrZero(number func(int32) int32, index int32) int32 {
	if number == nil {
		return 0
	}
	return number(index)
}
