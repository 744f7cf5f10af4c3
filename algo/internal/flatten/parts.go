package flatten

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A step is one of the four in which a program takes applicants, or none of them.
type step int32

const (
	minimumStep step = iota
	openStep
	onTopStep
	leftOverStep
	barred
)

// A turn is a part's place in one applicant's order: by step, and then by the order of the reserves.
type turn int32

const afterAll = turn(barred * market.MaxReserves)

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

// part returns the index of a reserve, or for none of the open seats.
func (e *Expansion) part(program, reserve int32) int32 {
	if reserve == none {
		return program
	}
	return e.programs[program].firstReserve + reserve
}

// stepOf says when a reserve, or for none the open seats, would take a pair's applicant.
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

func (e *Expansion) turnOf(pair, reserve int32) turn {
	return turn(e.stepOf(pair, reserve))*market.MaxReserves + turn(max(reserve, 0))
}

// A tier is one band of a part's ranking, below its own holders. A borrower is a holder whose own part is full of
// other holders, and who takes up a seat in this one.
type tier int32

const (
	borrowersAboveAll tier = iota
	members                // for open seats, everyone
	borrowersAboveOthers
	others
	borrowersOfEmptySeats
)

// topOf returns the best rank in a tier of one of a program's parts.
func (e *Expansion) topOf(t tier, program, part int32) int32 {
	p := e.programs[program]
	borrowers := p.holders * int32(market.OneIf(p.isCrowded))
	return e.holdersAhead(program, part) + int32(t+1)/2*borrowers + int32(t)/2*p.ranks
}

// holdersAhead is how many ranks a part keeps for holders. The programs under a cap share one ranking.
func (e *Expansion) holdersAhead(program, part int32) int32 {
	if shared := e.round.CapOf(program); shared != none {
		return e.capHolders[shared]
	}
	return e.holders[part]
}

// findSpokenFor marks the reserves that are the very first choice of enough members to fill them. Nobody else need list
// those, and with three reserves at every program that saves about a third of the pairs and of the memory.
func (e *Expansion) findSpokenFor() {
	e.isSpokenFor = make([]bool, len(e.seats))
	if e.reserves.ByProgram == nil {
		return
	}
	wanted := make([]int32, len(e.seats))
	var parts []option
	for applicant := range int32(e.round.Applicants()) {
		first := e.round.First[applicant]
		if first == e.round.First[applicant+1] || e.round.TieEnd(first) > first+1 || e.heldBy(applicant) != none {
			continue
		}
		if parts = e.appendParts(parts[:0], first, turn(openStep*market.MaxReserves)); len(parts) > 0 {
			wanted[parts[0].part]++
		}
	}
	for program := range int32(len(e.programs)) {
		for reserve := range int32(len(e.reservesOf(program))) {
			// A program without open seats must stay on the list, so that its refusal is on record.
			part := e.part(program, reserve)
			e.isSpokenFor[part] = wanted[part] >= e.seats[part] && e.seats[program] > 0 &&
				!e.programs[program].isCrowded
		}
	}
}

// appendParts adds the parts for which a pair's applicant competes by rank, in their order and up to some turn.
func (e *Expansion) appendParts(list []option, pair int32, until turn) []option {
	program, rank := e.round.Pairs[pair].Program, e.round.Pairs[pair].ProgramRank
	reserves, first, open := int32(len(e.reservesOf(program))), len(list), len(list)
	for s := minimumStep; s < barred; s++ {
		if s == openStep {
			open = len(list)
		}
		for reserve := none; reserve < reserves; reserve++ {
			part, t := e.part(program, reserve), members
			if e.stepOf(pair, reserve) != s || e.turnOf(pair, reserve) >= until || reserves > 0 && e.seats[part] == 0 {
				continue
			}
			if s == leftOverStep {
				if t = others; e.isSpokenFor[part] {
					continue
				}
			}
			list = append(list, option{origin: pair, part: part, rank: e.topOf(t, program, part) + rank})
		}
	}
	for index := first; index < len(list); index++ {
		list[index].fromOpen = int32(index - min(open, len(list)-1))
	}
	return list
}
