package flatten

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

// A Plain is a round without promises or reserves, and the way back to the original.
type Plain struct {
	Round     *market.Round
	expansion *Expansion
	origin    []int32 // by pair: its index in the original
	heldPair  []int32 // by applicant
}

func (p *Plain) add(applicant, rank int32, o option) {
	if o.isHeld {
		p.heldPair[applicant] = int32(len(p.origin))
	}
	if o.part == none {
		o.part = int32(len(p.Round.Capacity))
		p.Round.Capacity = append(p.Round.Capacity, 1)
		if caps := p.Round.Caps; o.isCapped {
			caps.Of = append(caps.Of, p.expansion.round.CapAt(o.origin))
		} else if caps != nil {
			caps.Of = append(caps.Of, none)
		}
	}
	pair := market.Pair{Applicant: applicant, Program: o.part, ApplicantRank: rank, ProgramRank: o.rank}
	p.Round.Pairs, p.origin = append(p.Round.Pairs, pair), append(p.origin, o.origin)
}

// HeldPairs gives the pair of each applicant's held part, or none. Any pairs after it count as that one.
func (p *Plain) HeldPairs() []int32 { return p.heldPair }

// Original returns the pair that one of the plain round stands for, or none for none.
func (p *Plain) Original(pair int32) int32 {
	if pair == none {
		return none
	}
	return p.origin[pair]
}

// Matching returns a matching of the plain round in the original's pairs.
func (p *Plain) Matching(plain market.Matching) market.Matching {
	matching := slices.Clone(plain)
	for applicant, pair := range plain {
		matching[applicant] = p.Original(pair)
	}
	return matching
}

// Reserves returns the reserve of each applicant's seat in a matching of the plain round, or none.
func (p *Plain) Reserves(plain market.Matching) []int32 {
	e, taken := p.expansion, market.AllNone(len(plain))
	for applicant, pair := range plain {
		switch {
		case pair == none:
		case p.heldPair != nil && p.heldPair[applicant] != none && pair >= p.heldPair[applicant]:
			taken[applicant] = e.heldReserve(int32(applicant))
		default:
			program := e.round.Pairs[p.origin[pair]].Program
			taken[applicant] = max(none, p.Round.Pairs[pair].Program-e.programs[program].firstReserve)
		}
	}
	e.slideIntoBorrowedSeats(p.Matching(plain), taken)
	return taken
}

// History rewrites a history of the plain round in the original's pairs.
// A program has rejected an applicant once all of its parts have.
func (p *Plain) History(log *history.History) {
	const levels = 3
	pairs := len(p.expansion.round.Pairs)
	held, parts, refusals := make([]uint16, pairs), make([]uint8, pairs), make([][levels]uint8, pairs)
	for pair, origin := range p.origin {
		held[origin] += log.Held[pair]
		parts[origin]++
	}
	kept := log.Rejections[:0]
	for _, rejection := range log.Rejections {
		rejection.Pair = p.origin[rejection.Pair]
		count := &refusals[rejection.Pair][rejection.Promotion]
		if *count++; *count == parts[rejection.Pair] {
			kept = append(kept, rejection)
		}
	}
	log.Held, log.Rejections = held, kept
	for index, event := range log.Events {
		log.Events[index].Pair, log.Events[index].To = p.origin[event.Pair], p.Original(event.To)
	}
}
