package flatten

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

// A Plain is a plain round, with what is needed to translate its results back to the original round.
type Plain struct {
	Round     *market.Round
	expansion *Expansion
	origin    []int32 // by pair of the plain round: the pair of the original round
	heldPair  []int32 // by applicant: the plain pair of the held part, or none; nil if no seat is held
}

func (p *Plain) add(applicant, rank int32, item entry) {
	if item.isHeld {
		p.heldPair[applicant] = int32(len(p.origin))
	}
	// An overflow seat becomes a new program with one seat.
	if item.part == none {
		item.part = int32(len(p.Round.Capacity))
		p.Round.Capacity = append(p.Round.Capacity, 1)
		if caps := p.Round.Caps; item.isCapped {
			caps.Of = append(caps.Of, p.expansion.round.CapAt(item.origin))
		} else if caps != nil {
			caps.Of = append(caps.Of, none)
		}
	}
	pair := market.Pair{Applicant: applicant, Program: item.part, ApplicantRank: rank, ProgramRank: item.rank}
	p.Round.Pairs, p.origin = append(p.Round.Pairs, pair), append(p.origin, item.origin)
}

// HeldPairs returns, by applicant, the plain pair of the held part, or none. The later pairs on a holder's list are
// borrowed or overflow seats, and count as the held seat.
func (p *Plain) HeldPairs() []int32 { return p.heldPair }

// Original returns the original pair behind a pair of the plain round. It maps none to none.
func (p *Plain) Original(pair int32) int32 {
	if pair == none {
		return none
	}
	return p.origin[pair]
}

// Matching translates a matching of the plain round into the pairs of the original round.
func (p *Plain) Matching(plain market.Matching) market.Matching {
	matching := slices.Clone(plain)
	for applicant, pair := range plain {
		matching[applicant] = p.Original(pair)
	}
	return matching
}

// Reserves returns, by applicant, the reserve of their seat in a matching of the plain round. It is none for an open
// seat and for an unplaced applicant.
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

// History translates a history of the plain round, in place, into the pairs of the original round. A program counts as
// having rejected an applicant once all of its parts on the applicant's list have.
func (p *Plain) History(log *history.History) {
	const levels = 3 // of promotion
	pairs := len(p.expansion.round.Pairs)
	kept, parts, refusals := make([]uint16, pairs), make([]uint8, pairs), make([][levels]uint8, pairs)
	for pair, origin := range p.origin {
		kept[origin] += log.Held[pair]
		parts[origin]++
	}
	rejections := log.Rejections[:0]
	for _, rejection := range log.Rejections {
		rejection.Pair = p.origin[rejection.Pair]
		count := &refusals[rejection.Pair][rejection.Promotion]
		if *count++; *count == parts[rejection.Pair] {
			rejections = append(rejections, rejection)
		}
	}
	log.Held, log.Rejections = kept, rejections
	for index, event := range log.Events {
		log.Events[index].Pair, log.Events[index].To = p.origin[event.Pair], p.Original(event.To)
	}
}
