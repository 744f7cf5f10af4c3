package waitlist

import (
	"slices"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/queue"
)

// A cappedFiller gives each free seat of a cap to the best ranked applicant who waits for any of the cap's programs
// that has room. It treats a program that is under no cap as the only program of an extra cap.
type cappedFiller struct {
	round    *market.Round
	rankings market.Rankings
	matching market.Matching
	wants    func(pair, own int32) bool

	room, next []int32 // by program; next is an index into rankings.Pairs
	isQueued   []bool  // by program: it is in heads
	capRoom    []int32 // by cap, as capOf numbers them
	// heads is by cap: its programs with room, ordered by the rank of the applicant at the head of their lists. That
	// applicant may have stopped waiting since the program was queued.
	heads   []queue.Queue
	pending []int32 // caps that may have a seat to give
}

func fillUnderCaps(
	round *market.Round, rankings market.Rankings, matching market.Matching, wants func(pair, own int32) bool,
) {
	f := &cappedFiller{
		round: round, rankings: rankings, matching: matching, wants: wants,
		room: round.EmptySeats(matching), next: slices.Clone(rankings.First),
		isQueued: make([]bool, len(round.Capacity)),
	}
	f.capRoom = slices.Concat(round.EmptyCapSeats(matching), f.room)
	f.heads = make([]queue.Queue, len(f.capRoom))
	for program := range int32(len(f.room)) {
		f.enqueue(program)
		f.pending = append(f.pending, f.capOf(program))
	}
	for len(f.pending) > 0 {
		shared := f.pending[len(f.pending)-1]
		f.pending = f.pending[:len(f.pending)-1]
		for f.capRoom[shared] > 0 && len(f.heads[shared]) > 0 {
			_, program := f.heads[shared].Take()
			f.giveToHead(program)
		}
	}
}

// capOf returns a program's cap. The extra caps are numbered after the real ones.
func (f *cappedFiller) capOf(program int32) int32 {
	if shared := f.round.CapOf(program); shared != none {
		return shared
	}
	return int32(len(f.round.Caps.Seats)) + program
}

func (f *cappedFiller) enqueue(program int32) {
	if !f.isQueued[program] && f.room[program] > 0 && f.next[program] < f.rankings.First[program+1] {
		pair := f.rankings.Pairs[f.next[program]]
		f.heads[f.capOf(program)].Add(int64(f.round.Pairs[pair].ProgramRank)<<32|int64(pair), program)
		f.isQueued[program] = true
	}
}

func (f *cappedFiller) giveToHead(program int32) {
	pair := f.rankings.Pairs[f.next[program]]
	f.next[program]++
	if own := &f.matching[f.round.Pairs[pair].Applicant]; f.wants(pair, *own) {
		if *own != none {
			vacated := f.round.Pairs[*own].Program
			f.changeRoom(vacated, 1)
			f.enqueue(vacated)
			f.pending = append(f.pending, f.capOf(vacated))
		}
		*own = pair
		f.changeRoom(program, -1)
	}
	f.isQueued[program] = false
	f.enqueue(program)
}

func (f *cappedFiller) changeRoom(program, seats int32) {
	f.room[program] += seats
	f.capRoom[f.capOf(program)] += seats
}
