// Package holds turns a round in which seats are already promised into a plain
// one, so that no method needs to know of promises.
//
// A holder's list is cut to the strictly better choices and the held program,
// which ranks its holders above everyone else. Where holders outnumber the seats,
// each of their lists ends with a stand-in program that takes only them, and counts
// as the held one. The stable matchings of that round are exactly the matchings
// that keep every promise, and in which an applicant outranks only holders at a
// program that they would rather have. So bounds and guarantees carry over too.
package holds

import (
	"fmt"
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// A Plain is a round without promises, and the way back to the original.
type Plain struct {
	Round  *market.Round
	origin []int32 // by pair: its index in the original
	pairs  int     // of the original
}

// Flatten takes a sound round, and each applicant's held pair or none.
func Flatten(round *market.Round, held market.Matching) (*Plain, error) {
	holders, err := countHolders(round, held)
	if err != nil {
		return nil, err
	}
	p := &Plain{
		Round: &market.Round{Capacity: slices.Clone(round.Capacity), First: []int32{0}}, pairs: len(round.Pairs),
	}
	// Holders are ranked in lottery order, so that they add no tie.
	nextRank := make([]int32, len(round.Capacity))
	for applicant, own := range held {
		for index := round.First[applicant]; index < round.First[applicant+1] && round.Prefers(index, own); index++ {
			pair := round.Pairs[index]
			pair.ProgramRank += holders[pair.Program]
			p.add(pair, index)
		}
		if own != none {
			pair := round.Pairs[own]
			pair.ProgramRank = nextRank[pair.Program]
			nextRank[pair.Program]++
			if p.add(pair, own); holders[pair.Program] > round.Capacity[pair.Program] {
				p.addStandIn(pair, own)
			}
		}
		p.Round.First = append(p.Round.First, int32(len(p.Round.Pairs)))
	}
	if err := p.Round.Validate(); err != nil {
		return nil, fmt.Errorf("with the holders ranked first, %w", err)
	}
	return p, nil
}

func countHolders(round *market.Round, held market.Matching) ([]int32, error) {
	if len(held) != round.Applicants() {
		return nil, fmt.Errorf("the option Held covers %d of %d applicants; give None for those who hold no seat",
			len(held), round.Applicants())
	}
	holders := make([]int32, len(round.Capacity))
	for applicant, pair := range held {
		if pair == none {
			continue
		}
		if pair < round.First[applicant] || pair >= round.First[applicant+1] {
			return nil, fmt.Errorf("the value Held[%d] is %d; give one of that applicant's pairs, or None",
				applicant, pair)
		}
		holders[round.Pairs[pair].Program]++
	}
	return holders, nil
}

func (p *Plain) add(pair market.Pair, origin int32) {
	p.Round.Pairs, p.origin = append(p.Round.Pairs, pair), append(p.origin, origin)
}

func (p *Plain) addStandIn(held market.Pair, origin int32) {
	standIn := int32(len(p.Round.Capacity))
	p.Round.Capacity = append(p.Round.Capacity, 1)
	p.add(market.Pair{Applicant: held.Applicant, Program: standIn, ApplicantRank: held.ApplicantRank + 1}, origin)
}

func (p *Plain) original(pair int32) int32 {
	if pair == none {
		return none
	}
	return p.origin[pair]
}

// Matching returns a matching of the plain round in the original's pairs.
func (p *Plain) Matching(plain market.Matching) market.Matching {
	matching := slices.Clone(plain)
	for applicant, pair := range plain {
		matching[applicant] = p.original(pair)
	}
	return matching
}

// History rewrites a history of the plain round in the original's pairs.
func (p *Plain) History(log *history.History) {
	for index, rejection := range log.Rejections {
		log.Rejections[index].Pair = p.origin[rejection.Pair]
	}
	for index, event := range log.Events {
		log.Events[index].Pair, log.Events[index].To = p.origin[event.Pair], p.original(event.To)
	}
	held := make([]uint16, p.pairs)
	for pair, proposals := range log.Held {
		held[p.origin[pair]] += proposals
	}
	log.Held = held
}
