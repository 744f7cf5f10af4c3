package flatten

import "example.com/matchday/algo/internal/market"

// Holders may outnumber a part's seats, after a cut, an appeal or a new reserve. Those who are left over still count
// in that part, but must take up a seat of another, or the program could go above its capacity. They borrow an empty
// seat if there is one, and else the seat that the four steps would have filled last. Where holders outnumber all the
// seats, each list ends with a stand-in that takes only its owner.
//
// Under a cap, held seats come first in the cap's one ranking, and a holder's other choices there have their ordinary
// rank. A stand-in counts against the cap. Where holders outnumber the cap's seats too, a last one is outside it.
//
// So a holder's list may name a part more than once, with a different rank each time. The methods work on pairs, and
// none needs a list's programs to differ.

func (e *Expansion) heldBy(applicant int32) int32 {
	if e.held == nil {
		return none
	}
	return e.held[applicant]
}

func (e *Expansion) heldReserve(applicant int32) int32 {
	if e.reserves.Held == nil {
		return none
	}
	return e.reserves.Held[applicant]
}

func (e *Expansion) countHolders() {
	e.holders = make([]int32, len(e.seats))
	e.capHolders, e.hasMovers = make([]int32, len(e.round.CapSeats())), make([]bool, len(e.round.CapSeats()))
	for applicant, pair := range e.held {
		if pair == none {
			continue
		}
		program := e.round.Pairs[pair].Program
		part := e.part(program, e.heldReserve(int32(applicant)))
		e.programs[program].holders++
		if e.holders[part]++; e.holders[part] > e.seats[part] && len(e.reservesOf(program)) > 0 {
			e.programs[program].isCrowded, e.IsCrowded, e.IsExact = true, true, false
		}
		if shared := e.round.CapOf(program); shared != none {
			e.capHolders[shared]++
			for better := e.round.First[applicant]; e.round.Prefers(better, pair); better++ {
				if e.round.CapAt(better) == shared {
					e.hasMovers[shared], e.HasMovers, e.IsExact = true, true, false
				}
			}
			e.HasMoversAboveCap = e.HasMoversAboveCap ||
				e.hasMovers[shared] && e.capHolders[shared] > e.round.Caps.Seats[shared]
		}
	}
}

// A holderQueue ranks holders among themselves in lottery order, so that they add no tie.
type holderQueue struct {
	*Expansion
	inPart, inProgram, inCap []int32 // how many have come so far
}

func newHolderQueue(e *Expansion) holderQueue {
	if e.held == nil {
		return holderQueue{}
	}
	return holderQueue{e, make([]int32, len(e.seats)), make([]int32, len(e.programs)), make([]int32, len(e.capHolders))}
}

// appendHeld adds the options of the next holder at the program that they hold.
func (q holderQueue) appendHeld(list []option, pair int32) []option {
	program, reserve := q.round.Pairs[pair].Program, q.heldReserve(q.round.Pairs[pair].Applicant)
	if shared := q.round.CapOf(program); shared != none {
		return q.appendHeldUnderCap(list, pair, shared)
	}
	own := q.part(program, reserve)
	list = q.appendParts(list, pair, min(q.turnOf(pair, reserve), afterAll))
	list = append(list, option{origin: pair, part: own, rank: q.inPart[own], isHeld: true})
	if q.holders[own] > q.seats[own] {
		list = q.appendBorrowed(list, pair, own)
		if q.programs[program].holders > q.round.Capacity[program] {
			list = append(list, option{origin: pair, part: none})
		}
	}
	q.inPart[own]++
	q.inProgram[program]++
	return list
}

func (q holderQueue) appendHeldUnderCap(list []option, pair, shared int32) []option {
	program, rank := q.round.Pairs[pair].Program, q.inCap[shared]
	q.inCap[shared]++
	list = append(list, option{origin: pair, part: program, rank: rank, isHeld: true})
	if q.holders[program] > q.seats[program] {
		list = append(list, option{origin: pair, part: none, rank: rank, isCapped: true})
	}
	if q.capHolders[shared] > q.round.Caps.Seats[shared] {
		list = append(list, option{origin: pair, part: none})
	}
	return list
}

// appendBorrowed goes through the four steps backwards.
func (q holderQueue) appendBorrowed(list []option, pair, own int32) []option {
	program := q.round.Pairs[pair].Program
	reserves := q.reservesOf(program)
	borrow := func(t tier, reserve int32) {
		if part := q.part(program, reserve); part != own && q.seats[part] > 0 {
			rank := q.topOf(t, program, part) + q.inProgram[program]
			list = append(list, option{origin: pair, part: part, rank: rank})
		}
	}
	borrowReserves := func(t tier, fits func(market.Reserve) bool) {
		for reserve := int32(len(reserves)) - 1; reserve >= 0; reserve-- {
			if fits(reserves[reserve]) {
				borrow(t, reserve)
			}
		}
	}
	borrowReserves(borrowersOfEmptySeats, func(market.Reserve) bool { return true })
	borrow(borrowersOfEmptySeats, none)
	borrowReserves(borrowersAboveOthers, func(r market.Reserve) bool { return !r.Exclusive })
	borrowReserves(borrowersAboveAll, func(r market.Reserve) bool { return r.OnTop })
	borrow(borrowersAboveAll, none)
	borrowReserves(borrowersAboveAll, func(r market.Reserve) bool { return !r.OnTop })
	return list
}
