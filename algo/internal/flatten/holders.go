package flatten

import "example.com/matchday/algo/internal/market"

// This file builds the end of a holder's list, from the held program onwards.
//
// Holders may outnumber a part's seats, after a cut, an appeal or a new reserve. The surplus holders still count as
// being in that part, but each must take up a seat of another part, or newcomers could push the program above its
// capacity. They borrow an empty seat if there is one, and otherwise the seat that the four steps would have filled
// last. If holders outnumber all the program's seats, each holder's list ends with an overflow seat.
//
// The programs under a shared cap have one ranking, and held seats come first in it. A holder's other choices under the
// cap have their ordinary rank. The overflow seat of a program counts against its cap. If holders also outnumber the
// cap's seats, each list ends with an overflow seat that is under no cap.
//
// A holder's list may therefore name a part more than once, with a different rank each time. That is safe because the
// methods work on pairs, and none of them requires the programs on a list to differ.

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

// countHolders counts the holders of each part, program and cap, and finds the crowded programs and the movers.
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

// A holderRanker ranks holders among themselves in lottery order, so that holds add no ties.
type holderRanker struct {
	*Expansion
	// The number of holders ranked so far, by part, by program and by cap.
	inPart, inProgram, inCap []int32
}

func newHolderRanker(e *Expansion) holderRanker {
	if e.held == nil {
		return holderRanker{}
	}
	return holderRanker{
		Expansion: e,
		inPart:    make([]int32, len(e.seats)),
		inProgram: make([]int32, len(e.programs)),
		inCap:     make([]int32, len(e.capHolders)),
	}
}

// appendHeld adds a holder's entries at the held program: the earlier parts, the held part, and any seats to borrow. It
// must be called for the holders in lottery order.
func (r holderRanker) appendHeld(list []entry, pair int32) []entry {
	program, reserve := r.round.Pairs[pair].Program, r.heldReserve(r.round.Pairs[pair].Applicant)
	if shared := r.round.CapOf(program); shared != none {
		return r.appendHeldUnderCap(list, pair, shared)
	}
	own := r.part(program, reserve)
	list = r.appendParts(list, pair, min(r.orderOf(pair, reserve), afterAllParts))
	list = append(list, entry{origin: pair, part: own, rank: r.inPart[own], isHeld: true})
	if r.holders[own] > r.seats[own] {
		list = r.appendBorrowed(list, pair, own)
		if r.programs[program].holders > r.round.Capacity[program] {
			list = append(list, entry{origin: pair, part: none})
		}
	}
	r.inPart[own]++
	r.inProgram[program]++
	return list
}

func (r holderRanker) appendHeldUnderCap(list []entry, pair, shared int32) []entry {
	program, rank := r.round.Pairs[pair].Program, r.inCap[shared]
	r.inCap[shared]++
	list = append(list, entry{origin: pair, part: program, rank: rank, isHeld: true})
	if r.holders[program] > r.seats[program] {
		list = append(list, entry{origin: pair, part: none, rank: rank, isCapped: true})
	}
	if r.capHolders[shared] > r.round.Caps.Seats[shared] {
		list = append(list, entry{origin: pair, part: none})
	}
	return list
}

// appendBorrowed adds the parts in which a surplus holder may borrow a seat. It lists them first with a rank that wins
// only an empty seat, and then with ranks that displace someone, going through the four steps backwards.
func (r holderRanker) appendBorrowed(list []entry, pair, own int32) []entry {
	program := r.round.Pairs[pair].Program
	reserves := r.reservesOf(program)
	borrow := func(t tier, reserve int32) {
		if part := r.part(program, reserve); part != own && r.seats[part] > 0 {
			rank := r.topOf(t, program, part) + r.inProgram[program]
			list = append(list, entry{origin: pair, part: part, rank: rank})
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
	borrowReserves(borrowersAboveOthers, func(reserve market.Reserve) bool { return !reserve.Exclusive })
	borrowReserves(borrowersAboveAll, func(reserve market.Reserve) bool { return reserve.OnTop })
	borrow(borrowersAboveAll, none)
	borrowReserves(borrowersAboveAll, func(reserve market.Reserve) bool { return !reserve.OnTop })
	return list
}
