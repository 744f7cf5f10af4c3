package lottery

import (
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

// programs stores the best proposals that each program has received, in a round without caps.
type programs struct {
	round *market.Round
	first []int32        // by program, and one more: index into seats
	taken []int32        // by program: the number of proposals that it keeps
	seats []seatheap.Key // a heap for each program, with the worst proposal on top
}

func newPrograms(round *market.Round) *programs {
	first := round.SeatOffsets()
	return &programs{
		round: round, first: first, taken: make([]int32, len(round.Capacity)),
		seats: make([]seatheap.Key, first[len(round.Capacity)]),
	}
}

func keyOf(round *market.Round, pair int32) seatheap.Key {
	return seatheap.NewKey(round.Pairs[pair].ProgramRank, 0, 1, pair)
}

// receive gives a pair's proposal to its program. It returns the pair that the program rejects, or none.
func (p *programs) receive(pair int32) int32 {
	program, key := p.round.Pairs[pair].Program, keyOf(p.round, pair)
	heap := seatheap.Heap{Keys: p.seats[p.first[program]:p.first[program+1]]}
	if p.taken[program] < p.round.Capacity[program] {
		heap.Raise(int(p.taken[program]), key)
		p.taken[program]++
		return none
	}
	worst := heap.Keys[0]
	if key > worst {
		return pair
	}
	heap.Sink(0, key)
	return worst.Pair()
}

// cappedPrograms is programs for a round with shared caps. Each kept pair is in its cap's heap as well as in its
// program's. The effect is that a cap goes down its ranking and keeps every proposal that fits.
type cappedPrograms struct {
	round          *market.Round
	programs, caps []seatheap.Heap
}

func newCappedPrograms(round *market.Round) *cappedPrograms {
	return &cappedPrograms{
		round:    round,
		programs: seatheap.Empty(len(round.Capacity), len(round.Pairs)),
		caps:     seatheap.Empty(len(round.Caps.Seats), len(round.Pairs)),
	}
}

func (c *cappedPrograms) receive(pair int32) (rejected int32) {
	program, shared, key := c.round.Pairs[pair].Program, c.round.CapAt(pair), keyOf(c.round, pair)
	if c.programs[program].Push(key); shared != none {
		c.caps[shared].Push(key)
	}
	switch {
	case len(c.programs[program].Keys) > int(c.round.Capacity[program]):
		rejected = c.programs[program].Keys[0].Pair()
	case shared != none && len(c.caps[shared].Keys) > int(c.round.Caps.Seats[shared]):
		rejected = c.caps[shared].Keys[0].Pair()
	default:
		return none
	}
	if c.programs[c.round.Pairs[rejected].Program].Remove(rejected); shared != none {
		c.caps[shared].Remove(rejected)
	}
	return rejected
}
