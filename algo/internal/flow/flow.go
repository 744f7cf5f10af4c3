// Package flow finds the cheapest of the largest assignments that meet some conditions. Unlike package assign it knows
// of caps, of seats that must be filled and of costs, and is several times slower for that.
//
// The network leads from each applicant through a program, and its cap if it has one, to a sink.
package flow

import (
	"context"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Problem must have a solution. Any of its fields but Round and Admits may be nil.
type Problem struct {
	Round *market.Round
	// Admits chooses the pairs that may be used.
	Admits func(pair int32) bool
	// Cost is 0 or more.
	Cost      func(pair int32) int32
	MustPlace func(applicant int32) bool
	// Fewest and FewestUnderCap are the seats that must be filled.
	Fewest, FewestUnderCap func(index int32) int32
	// Enough, if above 0, asks for the cheapest assignment that places at least so many, in place of the largest.
	Enough int
	// Shuffle decides between equally good assignments. Without it, the lottery order and the order of the pairs do.
	Shuffle func([]int32)
}

// Solve also returns the work that it took, in arcs looked at.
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

// The nodes are the applicants, the caps, the programs, one for having no place, and the sink. Only the first two kinds
// can have an excess.
func (p *Problem) capNode(shared int32) int32 { return int32(p.Round.Applicants()) + shared }

func (p *Problem) programNode(program int32) int32 {
	return p.capNode(int32(len(p.Round.CapSeats()))) + program
}

func (p *Problem) noPlace() int32 { return p.programNode(int32(len(p.Round.Capacity))) }

func (p *Problem) sink() int32 { return p.noPlace() + 1 }

func (p *Problem) eachLink(admitted []int32, add func(link)) {
	round, sink := p.Round, p.sink()
	hasPair, dearest := make([]bool, round.Applicants()), int32(0)
	for _, index := range admitted {
		pair, cost := round.Pairs[index], ask(p.Cost, index)
		add(link{from: pair.Applicant, to: p.programNode(pair.Program), most: 1, cost: int64(cost), label: index})
		hasPair[pair.Applicant], dearest = true, max(dearest, cost)
	}
	// No path visits a program twice, so one more place is worth more than any path costs.
	unplaced, withPair := link{to: sink, most: 1, cost: int64(dearest)*int64(len(round.Capacity)) + 1, label: none}, 0
	if p.Enough > 0 {
		unplaced.to, unplaced.cost = p.noPlace(), 0
	}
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
		add(link{from: p.programNode(program), to: to, least: ask(p.Fewest, program), most: round.Capacity[program]})
	}
	for shared, seats := range round.CapSeats() {
		add(link{from: p.capNode(int32(shared)), to: sink, least: ask(p.FewestUnderCap, int32(shared)), most: seats})
	}
}

func ask(number func(int32) int32, index int32) int32 {
	if number == nil {
		return 0
	}
	return number(index)
}
