package twostage

import "example.com/matchday/algo/internal/seatheap"

// A shared cap keeps up to L proposals for each of its seats, and a program has room only if its cap has room too. A
// full cap stays full, so a program without room never has room again, and stage 1's invariant is true of caps as it is
// of programs.

func (s *stage1) addCaps(proposals int) {
	if s.round.Caps == nil {
		return
	}
	s.capHeapIndex, s.underCap = make([]int32, len(s.pairs)), s.round.ProgramsByCap()
	for _, seats := range s.round.Caps.Seats {
		room := int64(seats) * int64(proposals)
		s.caps = append(s.caps, programState{room: room, bounceable: none, bounceLink: capLink})
	}
}

// capOf returns the state of the cap of a pair's program, or nil if the program is under no cap.
func (s *stage1) capOf(pair int32) *programState {
	if s.caps == nil || s.round.Caps.Of[s.pairs[pair].program] == none {
		return nil
	}
	return &s.caps[s.round.Caps.Of[s.pairs[pair].program]]
}

// roomAt returns how many more proposals can be kept along a pair.
func (s *stage1) roomAt(pair int32) int64 {
	if shared := s.capOf(pair); shared != nil {
		return min(shared.room, s.programOf(pair).room)
	}
	return s.programOf(pair).room
}

// fullAt returns the state that has no room for an arriving proposal: the program's if the program is full, and
// otherwise its cap's.
func (s *stage1) fullAt(arriving int32) *programState {
	if program := s.programOf(arriving); program.room == 0 {
		return program
	}
	return s.capOf(arriving)
}

// updateCap updates a pair's key in the heap of its cap, if it has one. added is the change in the pair's number of
// kept proposals. The function is small so that it is inlined, which makes it cheap in a round without caps.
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
	heap := seatheap.Heap{Keys: shared.kept, IndexOf: s.capHeapIndex}
	switch kept := int32(s.pairs[pair].kept); kept {
	case 0:
		heap.Remove(pair)
	case added:
		heap.Push(s.desirability(pair))
	default:
		heap.Replace(heap.Find(pair), s.desirability(pair))
	}
	shared.kept, shared.room = heap.Keys, shared.room-int64(added)
	if index := s.round.CapOf(s.pairs[pair].program); shared.room == 0 {
		for _, program := range s.underCap[index] {
			s.full[program] = true
		}
		s.underCap[index] = nil // a full cap stays full, so its programs need marking only once
	}
}
