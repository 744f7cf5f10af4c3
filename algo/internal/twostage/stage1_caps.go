package twostage

import "example.com/matchday/algo/internal/seatheap"

// A cap holds L proposals for each of its seats, and a program has room only if its cap has too. A full cap stays
// full, so a program without room never has any again, and stage 1's invariant holds for caps as for programs.

func (s *stage1) addCaps(proposals int) {
	if s.round.Caps == nil {
		return
	}
	s.capPlace, s.underCap = make([]int32, len(s.pairs)), s.round.ProgramsByCap()
	for _, seats := range s.round.Caps.Seats {
		room := int64(seats) * int64(proposals)
		s.caps = append(s.caps, programState{room: room, bounceable: none, bounceLink: capLink})
	}
}

// capOf returns nil for a pair whose program is under no cap.
func (s *stage1) capOf(pair int32) *programState {
	if s.caps == nil || s.round.Caps.Of[s.pairs[pair].program] == none {
		return nil
	}
	return &s.caps[s.round.Caps.Of[s.pairs[pair].program]]
}

// roomAt returns how many more proposals can be held along a pair.
func (s *stage1) roomAt(pair int32) int64 {
	if shared := s.capOf(pair); shared != nil {
		return min(shared.room, s.programOf(pair).room)
	}
	return s.programOf(pair).room
}

// fullAt returns the proposals among which an arriving one is one too many: the program's if it is full, and else
// all those under its cap.
func (s *stage1) fullAt(arriving int32) *programState {
	if program := s.programOf(arriving); program.room == 0 {
		return program
	}
	return s.capOf(arriving)
}

// updateCap tells a pair's cap, if it has one, that its desirability has changed, along with its number of proposals.
func (s *stage1) updateCap(pair, added int32) {
	if s.caps != nil {
		s.updateIfCapped(pair, added)
	}
}

func (s *stage1) updateIfCapped(pair, added int32) {
	shared := s.capOf(pair)
	if shared == nil {
		return
	}
	heap := seatheap.Heap{Keys: shared.held, Place: s.capPlace}
	switch held := int32(s.pairs[pair].held); held {
	case 0:
		heap.Remove(pair)
	case added:
		heap.Push(s.desirability(pair))
	default:
		heap.Replace(heap.Find(pair), s.desirability(pair))
	}
	shared.held, shared.room = heap.Keys, shared.room-int64(added)
	if index := s.round.CapOf(s.pairs[pair].program); shared.room == 0 {
		for _, program := range s.underCap[index] {
			s.full[program] = true
		}
		s.underCap[index] = nil // they stay so
	}
}
