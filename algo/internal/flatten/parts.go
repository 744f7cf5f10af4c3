package flatten

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A step is one of the four steps in which a program takes applicants.
type step int32

const (
	minimumStep step = iota
	openStep
	onTopStep
	leftOverStep
	barred // no step: a non-member cannot have a seat of an exclusive reserve
)

// A partOrder sorts the parts of one program in an applicant's list: by step, and then by the order of the reserves.
type partOrder int32

// afterAllParts is greater than the order of any part that the applicant can compete for.
const afterAllParts = partOrder(barred * market.MaxReserves)

func (e *Expansion) reservesOf(program int32) []market.Reserve {
	if e.reserves.ByProgram == nil {
		return nil
	}
	return e.reserves.ByProgram[program]
}

func (e *Expansion) divideSeats() {
	e.programs, e.seats = make([]program, len(e.round.Capacity)), slices.Clone(e.round.Capacity)
	for program := range int32(len(e.programs)) {
		e.programs[program].firstReserve = int32(len(e.seats))
		for _, reserve := range e.reservesOf(program) {
			e.seats[program] -= reserve.Seats
			e.seats = append(e.seats, reserve.Seats)
		}
	}
}

// part returns the part index of one of a program's reserves, or of its open seats if reserve is none.
func (e *Expansion) part(program, reserve int32) int32 {
	if reserve == none {
		return program
	}
	return e.programs[program].firstReserve + reserve
}

// stepOf returns the step in which a reserve would take a pair's applicant. A reserve of none means the open seats.
func (e *Expansion) stepOf(pair, reserve int32) step {
	if reserve == none {
		return openStep
	}
	kind := e.reserves.ByProgram[e.round.Pairs[pair].Program][reserve]
	switch isMember := e.reserves.Members[pair]>>reserve&1 == 1; {
	case isMember && kind.OnTop:
		return onTopStep
	case isMember:
		return minimumStep
	case kind.Exclusive:
		return barred
	default:
		return leftOverStep
	}
}

func (e *Expansion) orderOf(pair, reserve int32) partOrder {
	return partOrder(e.stepOf(pair, reserve))*market.MaxReserves + partOrder(max(reserve, 0))
}

// A tier is a range of ranks in a part's ranking. All tiers come after the part's own holders, in the order below. The
// three tiers for borrowers have no ranks unless the program is crowded.
type tier int32

const (
	borrowersAboveAll     tier = iota // borrowers who displace anyone but the part's own holders
	members                           // the reserve's members; for open seats, everyone
	borrowersAboveOthers              // borrowers who displace only non-members
	others                            // non-members, in step 4
	borrowersOfEmptySeats             // borrowers who displace nobody
)

// topOf returns the best rank in a tier of one of a program's parts.
func (e *Expansion) topOf(t tier, program, part int32) int32 {
	p := e.programs[program]
	borrowers := p.holders * int32(market.OneIf(p.isCrowded))
	// Tiers of borrowers and tiers of ordinary ranks alternate, so the two divisions count how many of each precede t.
	return e.holdersAhead(program, part) + int32(t+1)/2*borrowers + int32(t)/2*p.ranks
}

// holdersAhead returns how many ranks at the top of a part's ranking are for holders. The programs under a cap share
// one ranking, so there it counts all the cap's holders.
func (e *Expansion) holdersAhead(program, part int32) int32 {
	if shared := e.round.CapOf(program); shared != none {
		return e.capHolders[shared]
	}
	return e.holders[part]
}

// findSpokenFor marks the reserves that are the very first choice of enough members to fill them. Non-members need not
// list such a reserve. With three reserves at every program, that saves about a third of the pairs and of the memory.
func (e *Expansion) findSpokenFor() {
	e.isSpokenFor = make([]bool, len(e.seats))
	if e.reserves.ByProgram == nil {
		return
	}
	wanted := make([]int32, len(e.seats))
	var parts []entry
	for applicant := range int32(e.round.Applicants()) {
		first := e.round.First[applicant]
		if first == e.round.First[applicant+1] || e.round.TieEnd(first) > first+1 || e.heldBy(applicant) != none {
			continue
		}
		if parts = e.appendParts(parts[:0], first, partOrder(openStep*market.MaxReserves)); len(parts) > 0 {
			wanted[parts[0].part]++
		}
	}
	for program := range int32(len(e.programs)) {
		for reserve := range int32(len(e.reservesOf(program))) {
			// If a program has no open seats, non-members must list its reserves, or the history would not show that
			// the program rejected them.
			part := e.part(program, reserve)
			e.isSpokenFor[part] = wanted[part] >= e.seats[part] && e.seats[program] > 0 &&
				!e.programs[program].isCrowded
		}
	}
}

// appendParts adds, in order, the parts of a pair's program for which its applicant competes by rank. It leaves out the
// parts whose order is until or later.
func (e *Expansion) appendParts(list []entry, pair int32, until partOrder) []entry {
	program, rank := e.round.Pairs[pair].Program, e.round.Pairs[pair].ProgramRank
	reserves, first, open := int32(len(e.reservesOf(program))), len(list), len(list)
	for s := minimumStep; s < barred; s++ {
		if s == openStep {
			open = len(list)
		}
		for reserve := none; reserve < reserves; reserve++ {
			part, t := e.part(program, reserve), members
			if e.stepOf(pair, reserve) != s || e.orderOf(pair, reserve) >= until || reserves > 0 && e.seats[part] == 0 {
				continue
			}
			if s == leftOverStep {
				if t = others; e.isSpokenFor[part] {
					continue
				}
			}
			list = append(list, entry{origin: pair, part: part, rank: e.topOf(t, program, part) + rank})
		}
	}
	for index := first; index < len(list); index++ {
		list[index].fromOpen = int32(index - min(open, len(list)-1))
	}
	return list
}
