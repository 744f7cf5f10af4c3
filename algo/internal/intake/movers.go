package intake

import (
	"context"
	"errors"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/random"
	"example.com/matchday/algo/internal/seatheap"
)

// A holder needs no free seat of their cap to move within it, so may get a seat that a better ranked outsider cannot
// have. No single ranking says that, and the methods need one. So they treat a holder's other choices as anyone's, and
// MoveHolders then mends what is left.

// ErrUnsettled is algo.ErrUnsettled.
var ErrUnsettled = errors.New("the holders' moves within their caps do not settle")

// Movers are a round from package flatten, and what MoveHolders needs to know of it.
type Movers struct {
	Round    *market.Round
	Rankings market.Rankings
	// Held is by applicant: the pair of their held seat, or none. Any pairs after it stand in for it.
	Held []int32
	// FollowsDraw lets an earlier lottery position claim a seat from someone of the same rank.
	FollowsDraw bool
}

// A mover gives seats to those who have a claim on them, until nobody has one.
type mover struct {
	*Movers
	matching  market.Matching
	seated    []seatheap.Heap // by program
	outsiders []seatheap.Heap // by cap: those under it who held no seat there
	capRoom   []int32
	underCap  [][]int32 // by cap: its programs

	displaced []int32 // applicants who must look for another seat
	vacated   []int32 // programs at which someone may have a claim; for one under a cap, at any under that cap
	isVacated []bool  // by program
}

// MoveHolders changes a matching, in place, until it is stable as algo.Caps defines that.
//
// A vacated seat goes to the best claim on it, and someone displaced takes the best choice that they have a claim on.
// One move can set off both kinds of chain, and they can undo each other. So if they go on for long, they are taken in
// a random order. That is not proved to end, and so has a limit.
func (m *Movers) MoveHolders(ctx context.Context, matching market.Matching) error {
	v := m.begin(matching)
	patience, draws := 100+len(matching), random.Source(0)
	for step := 0; len(v.displaced)+len(v.vacated) > 0; step++ {
		next := 0
		if step > patience {
			next = int(draws.Below(int32(len(v.displaced) + len(v.vacated))))
		}
		if next < len(v.displaced) {
			v.findSeat(take(&v.displaced, next))
		} else {
			v.fillSeat(take(&v.vacated, next-len(v.displaced)))
		}
		if step > 20*patience+100_000 {
			return ErrUnsettled
		} else if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// take removes an element, counted from the end.
func take(list *[]int32, index int) int32 {
	last := len(*list) - 1
	element := (*list)[last-index]
	(*list)[last-index] = (*list)[last]
	*list = (*list)[:last]
	return element
}

func (m *Movers) begin(matching market.Matching) *mover {
	round := m.Round
	v := &mover{
		Movers: m, matching: matching, capRoom: round.EmptyCapSeats(nil), underCap: round.ProgramsByCap(),
		seated:    seatheap.Empty(len(round.Capacity), len(round.Pairs)),
		outsiders: seatheap.Empty(len(round.Caps.Seats), len(round.Pairs)),
		isVacated: make([]bool, len(round.Capacity)),
	}
	for _, pair := range matching {
		if pair != none {
			v.seat(pair)
		}
	}
	for shared, programs := range v.underCap {
		for v.capRoom[shared] < 0 && len(v.outsiders[shared].Keys) > 0 {
			v.displace(v.outsiders[shared].Keys[0].Pair())
		}
		if len(programs) > 0 {
			v.vacate(programs[0])
		}
	}
	return v
}

func (v *mover) key(pair int32) seatheap.Key {
	return seatheap.NewKey(v.Round.Pairs[pair].ProgramRank, 0, 1, pair)
}

func (v *mover) isOutsider(pair int32) bool {
	shared := v.Round.CapAt(pair)
	return shared != none && v.Round.CapAt(v.Held[v.Round.Pairs[pair].Applicant]) != shared
}

func (v *mover) seat(pair int32) {
	v.matching[v.Round.Pairs[pair].Applicant] = pair
	v.seated[v.Round.Pairs[pair].Program].Push(v.key(pair))
	if shared := v.Round.CapAt(pair); shared != none {
		if v.capRoom[shared]--; v.isOutsider(pair) {
			v.outsiders[shared].Push(v.key(pair))
		}
	}
}

func (v *mover) unseat(pair int32) {
	v.matching[v.Round.Pairs[pair].Applicant] = none
	v.seated[v.Round.Pairs[pair].Program].Remove(pair)
	if shared := v.Round.CapAt(pair); shared != none {
		if v.capRoom[shared]++; v.isOutsider(pair) {
			v.outsiders[shared].Remove(pair)
		}
	}
}

func (v *mover) vacate(program int32) {
	if shared := v.Round.CapOf(program); shared != none {
		program = v.underCap[shared][0]
	}
	if !v.isVacated[program] {
		v.isVacated[program], v.vacated = true, append(v.vacated, program)
	}
}

func (v *mover) outranksSomeoneIn(pair int32, others seatheap.Heap) bool {
	if len(others.Keys) == 0 {
		return false
	}
	return v.key(pair).Class() < others.Keys[0].Class() || v.FollowsDraw && v.key(pair) < others.Keys[0]
}

func (v *mover) hasClaim(index int32) bool {
	pair, shared := v.Round.Pairs[index], v.Round.CapAt(index)
	own, held, seated := v.matching[pair.Applicant], v.Held[pair.Applicant], v.seated[pair.Program]
	if !v.Round.Prefers(index, own) ||
		len(seated.Keys) >= int(v.Round.Capacity[pair.Program]) && !v.outranksSomeoneIn(index, seated) {
		return false
	}
	return shared == none || v.capRoom[shared] > 0 || v.Round.CapAt(own) == shared || held != none && index >= held ||
		v.outranksSomeoneIn(index, v.outsiders[shared])
}

func (v *mover) findSeat(applicant int32) {
	for pair := v.Round.First[applicant]; pair < v.Round.First[applicant+1]; pair++ {
		if v.hasClaim(pair) {
			v.move(pair)
			return
		}
	}
}

func (v *mover) fillSeat(vacated int32) {
	v.isVacated[vacated] = false
	programs, best := []int32{vacated}, none
	if shared := v.Round.CapOf(vacated); shared != none {
		programs = v.underCap[shared]
	}
	for _, program := range programs {
		for _, pair := range v.Rankings.Of(program) {
			if best != none && v.key(pair) > v.key(best) {
				break
			} else if v.hasClaim(pair) {
				best = pair
			}
		}
	}
	if best != none {
		v.move(best)
		v.vacate(vacated)
	}
}

// move gives a pair's applicant its seat, and displaces whoever is one too many.
func (v *mover) move(index int32) {
	pair, shared := v.Round.Pairs[index], v.Round.CapAt(index)
	if own := v.matching[pair.Applicant]; own != none {
		v.unseat(own)
		v.vacate(v.Round.Pairs[own].Program)
	}
	v.seat(index)
	if seated := v.seated[pair.Program].Keys; len(seated) > int(v.Round.Capacity[pair.Program]) {
		v.displace(seated[0].Pair())
	}
	if shared != none {
		if outsiders := v.outsiders[shared].Keys; v.capRoom[shared] < 0 && len(outsiders) > 0 {
			v.displace(outsiders[0].Pair())
		}
		v.vacate(pair.Program) // being under the cap, or being outranked there, can make new claims
	}
}

func (v *mover) displace(pair int32) {
	v.unseat(pair)
	v.displaced = append(v.displaced, v.Round.Pairs[pair].Applicant)
}
