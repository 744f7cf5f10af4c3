// Package movers moves holders within their shared caps, after a method has matched the round.
//
// A mover is a holder who prefers another program under the cap of the held program. An outsider of a cap is an
// applicant who held no seat under it. A mover needs no free seat of the cap, and so may get a seat that a better
// ranked outsider cannot have. The methods need a single ranking, which cannot express that. So they treat a holder's
// other choices like anyone else's, and this package then resolves the claims that remain. An applicant has a claim on
// a pair if that pair blocks the matching, as algo.Caps defines blocking.
package movers

import (
	"context"
	"errors"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
	"example.com/matchday/algo/internal/seatheap"
)

const none = market.None

// MoveHolders takes its pending work in stack order for as many steps as there are applicants, plus extraOrderedSteps,
// and in random order after that. It gives up after limitFactor times that many steps, plus extraLimitSteps.
const (
	extraOrderedSteps = 100
	limitFactor       = 20
	extraLimitSteps   = 100_000
)

// ErrUnsettled is returned when the moves reach their limit. See algo.ErrUnsettled.
var ErrUnsettled = errors.New("the holders' moves within their caps do not settle")

// A Problem is a plain round from package flatten, with its held seats.
type Problem struct {
	Round    *market.Round
	Rankings market.Rankings
	// Held is by applicant: the pair of their held seat, or none. The later pairs on a holder's list are borrowed or
	// overflow seats, which count as the held seat.
	Held []int32
	// FollowsDraw lets an earlier lottery position claim a seat from someone of the same rank.
	FollowsDraw bool
}

// A resolver gives seats to the applicants who have a claim on them, until nobody has one.
type resolver struct {
	*Problem
	matching  market.Matching
	seated    []seatheap.Heap // by program: its pairs in the matching, the worst on top
	outsiders []seatheap.Heap // by cap: the pairs of the outsiders placed under it, the worst on top
	capRoom   []int32         // by cap: its empty seats; negative if it is overfull
	underCap  [][]int32       // by cap: its programs

	displaced []int32 // applicants who must look for another seat
	vacated   []int32 // programs where someone may have a claim; a cap's first program represents all its programs
	isVacated []bool  // by program: it is in vacated
}

// MoveHolders changes a matching, in place, until it is stable as algo.Caps defines stability.
//
// A vacated seat goes to the best ranked applicant with a claim on it, and a displaced applicant takes the best choice
// that they have a claim on. One move can start a chain of each kind, and the two chains can undo each other. So after
// many steps, the pending work is taken in a random order. That is not proved to end, so the steps have a limit.
func (p *Problem) MoveHolders(ctx context.Context, matching market.Matching) error {
	r := p.begin(matching)
	orderedSteps, draws := extraOrderedSteps+len(matching), random.Source(0)
	for step := 0; len(r.displaced)+len(r.vacated) > 0; step++ {
		next := 0
		if step > orderedSteps {
			next = int(draws.Below(int32(len(r.displaced) + len(r.vacated))))
		}
		if next < len(r.displaced) {
			r.findSeat(take(&r.displaced, next))
		} else {
			r.fillSeat(take(&r.vacated, next-len(r.displaced)))
		}
		if step > limitFactor*orderedSteps+extraLimitSteps {
			return ErrUnsettled
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// take removes and returns the element that is index places from the end of a list. The last element takes its place.
func take(list *[]int32, index int) int32 {
	last := len(*list) - 1
	element := (*list)[last-index]
	(*list)[last-index] = (*list)[last]
	*list = (*list)[:last]
	return element
}

// begin seats everyone, displaces the outsiders who are above a cap, and marks every cap as a place to look for claims.
func (p *Problem) begin(matching market.Matching) *resolver {
	round := p.Round
	r := &resolver{
		Problem: p, matching: matching, capRoom: round.EmptyCapSeats(nil), underCap: round.ProgramsByCap(),
		seated:    seatheap.Empty(len(round.Capacity), len(round.Pairs)),
		outsiders: seatheap.Empty(len(round.Caps.Seats), len(round.Pairs)),
		isVacated: make([]bool, len(round.Capacity)),
	}
	for _, pair := range matching {
		if pair != none {
			r.seat(pair)
		}
	}
	for shared, programs := range r.underCap {
		for r.capRoom[shared] < 0 && len(r.outsiders[shared].Keys) > 0 {
			r.displace(r.outsiders[shared].Keys[0].Pair())
		}
		if len(programs) > 0 {
			r.vacate(programs[0])
		}
	}
	return r
}

func (r *resolver) key(pair int32) seatheap.Key {
	return seatheap.NewKey(r.Round.Pairs[pair].ProgramRank, 0, 1, pair)
}

func (r *resolver) isOutsider(pair int32) bool {
	shared := r.Round.CapAt(pair)
	return shared != none && r.Round.CapAt(r.Held[r.Round.Pairs[pair].Applicant]) != shared
}

func (r *resolver) seat(pair int32) {
	r.matching[r.Round.Pairs[pair].Applicant] = pair
	r.seated[r.Round.Pairs[pair].Program].Push(r.key(pair))
	if shared := r.Round.CapAt(pair); shared != none {
		if r.capRoom[shared]--; r.isOutsider(pair) {
			r.outsiders[shared].Push(r.key(pair))
		}
	}
}

func (r *resolver) unseat(pair int32) {
	r.matching[r.Round.Pairs[pair].Applicant] = none
	r.seated[r.Round.Pairs[pair].Program].Remove(pair)
	if shared := r.Round.CapAt(pair); shared != none {
		if r.capRoom[shared]++; r.isOutsider(pair) {
			r.outsiders[shared].Remove(pair)
		}
	}
}

func (r *resolver) vacate(program int32) {
	if shared := r.Round.CapOf(program); shared != none {
		program = r.underCap[shared][0]
	}
	if !r.isVacated[program] {
		r.isVacated[program], r.vacated = true, append(r.vacated, program)
	}
}

func (r *resolver) outranksSomeoneIn(pair int32, others seatheap.Heap) bool {
	if len(others.Keys) == 0 {
		return false
	}
	return r.key(pair).Class() < others.Keys[0].Class() || r.FollowsDraw && r.key(pair) < others.Keys[0]
}

func (r *resolver) hasClaim(index int32) bool {
	pair, shared := r.Round.Pairs[index], r.Round.CapAt(index)
	own, held, seated := r.matching[pair.Applicant], r.Held[pair.Applicant], r.seated[pair.Program]
	if !r.Round.Prefers(index, own) ||
		len(seated.Keys) >= int(r.Round.Capacity[pair.Program]) && !r.outranksSomeoneIn(index, seated) {
		return false
	}
	return shared == none || r.capRoom[shared] > 0 || r.Round.CapAt(own) == shared || held != none && index >= held ||
		r.outranksSomeoneIn(index, r.outsiders[shared])
}

// findSeat moves an applicant to the best choice that they have a claim on, if there is one.
func (r *resolver) findSeat(applicant int32) {
	for pair := r.Round.First[applicant]; pair < r.Round.First[applicant+1]; pair++ {
		if r.hasClaim(pair) {
			r.move(pair)
			return
		}
	}
}

// fillSeat meets the best ranked claim at a program, or at any program under the same cap.
func (r *resolver) fillSeat(vacated int32) {
	r.isVacated[vacated] = false
	programs, best := []int32{vacated}, none
	if shared := r.Round.CapOf(vacated); shared != none {
		programs = r.underCap[shared]
	}
	for _, program := range programs {
		for _, pair := range r.Rankings.Of(program) {
			if best != none && r.key(pair) > r.key(best) {
				break
			} else if r.hasClaim(pair) {
				best = pair
			}
		}
	}
	if best != none {
		r.move(best)
		r.vacate(vacated)
	}
}

// move places a pair's applicant at its program. If that overfills the program or its cap, it displaces the worst
// ranked applicant at the program, or the worst ranked outsider under the cap.
func (r *resolver) move(index int32) {
	pair, shared := r.Round.Pairs[index], r.Round.CapAt(index)
	if own := r.matching[pair.Applicant]; own != none {
		r.unseat(own)
		r.vacate(r.Round.Pairs[own].Program)
	}
	r.seat(index)
	if seated := r.seated[pair.Program].Keys; len(seated) > int(r.Round.Capacity[pair.Program]) {
		r.displace(seated[0].Pair())
	}
	if shared != none {
		if outsiders := r.outsiders[shared].Keys; r.capRoom[shared] < 0 && len(outsiders) > 0 {
			r.displace(outsiders[0].Pair())
		}
		// The applicant is now under the cap, and may be outranked at the program. Either can create new claims.
		r.vacate(pair.Program)
	}
}

func (r *resolver) displace(pair int32) {
	r.unseat(pair)
	r.displaced = append(r.displaced, r.Round.Pairs[pair].Applicant)
}
