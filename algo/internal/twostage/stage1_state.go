package twostage

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

// stage1 stores the multigraph G′ and the sets R(a) in flat arrays.
type stage1 struct {
	history.Recorder
	round        *market.Round
	applicants   []applicantState
	programs     []programState
	caps         []programState // nil in a round without caps
	pairs        []pairState
	ties         []tieState
	full         []bool    // by program; separate from programs so that it stays in the cache
	heapIndex    []int32   // by pair: its index in its program's heap, unless that heap is short
	capHeapIndex []int32   // by pair: its index in its cap's heap
	underCap     [][]int32 // by cap: its programs
	waiting      []int32   // applicants who have proposals to send
	prefetched   int32     // stops the compiler from removing the reads in prefetch
}

type applicantState struct {
	next      int32 // the program of every pair before this one is in R(a)
	open      int32 // the number of pairs outside R(a)
	free      int32 // the number of proposals that no program is keeping
	promotion uint8
	waiting   bool // the applicant is in the current wave or in stage1.waiting
}

// A programState is the proposals that one program keeps, or that all the programs under one cap keep.
type programState struct {
	room int64          // the number of proposals that it can still take
	kept []seatheap.Key // a heap of the pairs with kept proposals
	// The tops of two stacks of pairs whose proposals might be bounced or forwarded; none for an empty stack. A pair
	// that turns out not to qualify is popped, because only another proposal along it can make it qualify again.
	bounceable, forwardable int32
	bounceLink              link // the link that the bounceable stack uses
}

// A pairState has copies of what stage 1 needs from the pair and its applicant, because cache misses dominate the time.
type pairState struct {
	applicant, program, programRank int32
	tie                             int32    // index into ties, or none if the applicant ties the pair with no other
	beneath                         [2]int32 // by link: the next pair down the stack, none at the bottom, or unstacked
	kept                            uint16   // the number of proposals kept along it
	promotion                       uint8
	rejected                        bool // the program is in R(a), or has no seats
}

func newStage1(round *market.Round, proposals, traceLimit int) *stage1 {
	s := &stage1{
		Recorder:   *history.NewRecorder(traceLimit),
		round:      round,
		applicants: make([]applicantState, round.Applicants()),
		programs:   make([]programState, len(round.Capacity)),
		pairs:      make([]pairState, len(round.Pairs)),
		full:       make([]bool, len(round.Capacity)),
		heapIndex:  make([]int32, len(round.Pairs)),
		waiting:    make([]int32, round.Applicants()),
	}

	room := func(program int) int64 { return int64(round.Capacity[program]) * int64(proposals) }
	first := round.Offsets(room)
	keys := make([]seatheap.Key, first[len(round.Capacity)])
	for program := range s.programs {
		s.programs[program] = programState{
			room: room(program), kept: keys[first[program]:first[program]:first[program+1]],
			bounceable: none, forwardable: none,
		}
		s.full[program] = room(program) == 0
	}
	s.addCaps(proposals)
	s.ties = make([]tieState, 0, countTies(round))
	for index := range int32(len(s.applicants)) {
		s.addPairs(index)
		s.applicants[index] = applicantState{free: int32(proposals), waiting: true}
		s.waiting[index] = index
		s.clearRejections(index)
	}
	return s
}

func (s *stage1) addPairs(applicant int32) {
	for index := s.round.First[applicant]; index < s.round.First[applicant+1]; {
		end, tie := s.round.TieEnd(index), none
		if end-index > 1 {
			tie = int32(len(s.ties))
			s.ties = append(s.ties, tieState{first: index, end: end, next: index, withRoom: index, untried: index})
		}
		for ; index < end; index++ {
			pair := s.round.Pairs[index]
			s.pairs[index] = pairState{
				applicant: applicant, program: pair.Program, programRank: pair.ProgramRank,
				tie: tie, beneath: [2]int32{unstacked, unstacked},
			}
		}
	}
}

// history completes the record with G′ and the promotions.
func (s *stage1) history() *history.Recorder {
	log := s.Recorder
	log.Held, log.Promotion = make([]uint16, len(s.pairs)), make([]uint8, len(s.applicants))
	for index := range s.pairs {
		log.Held[index] = s.pairs[index].kept
	}
	for index, applicant := range s.applicants {
		log.Promotion[index] = applicant.promotion
	}
	return &log
}

// sortWave puts the waiting applicants in lottery order, which is also their order in memory. A small wave is sorted,
// and a large one is rebuilt by a scan of all applicants.
func (s *stage1) sortWave(wave []int32) {
	const sortCost = 32 // of sorting one applicant, relative to scanning one
	if len(wave) < len(s.applicants)/sortCost {
		slices.Sort(wave)
		return
	}
	wave = wave[:0]
	for index := range s.applicants {
		if s.applicants[index].waiting {
			wave = append(wave, int32(index))
		}
	}
}

func (s *stage1) applicantOf(pair int32) *applicantState {
	return &s.applicants[s.pairs[pair].applicant]
}

func (s *stage1) programOf(pair int32) *programState { return &s.programs[s.pairs[pair].program] }

func (s *stage1) heapOf(program *programState) seatheap.Heap {
	if cap(program.kept) <= seatheap.Short {
		return seatheap.Heap{Keys: program.kept}
	}
	return seatheap.Heap{Keys: program.kept, IndexOf: s.heapIndex}
}

func (s *stage1) desirability(pair int32) seatheap.Key {
	state := &s.pairs[pair]
	return seatheap.NewKey(state.programRank, state.promotion, state.kept, pair)
}

// keep adds count proposals along a pair to G′.
func (s *stage1) keep(pair, count int32) {
	state, program := &s.pairs[pair], s.programOf(pair)
	program.room -= int64(count)
	if program.room == 0 {
		s.full[state.program] = true
	}
	index := len(program.kept)
	if state.kept == 0 {
		program.kept = program.kept[:index+1]
	} else {
		index = s.heapOf(program).Find(pair)
	}
	state.kept += uint16(count)
	s.heapOf(program).Raise(index, s.desirability(pair))
	s.updateCap(pair, count)
	if state.tie == none {
		return
	}
	tie, shared := &s.ties[state.tie], s.capOf(pair)
	if tie.withRoom < tie.end {
		if s.push(&program.bounceable, bounceLink, pair); shared != nil {
			s.push(&shared.bounceable, capLink, pair)
		}
	}
	if tie.untried < tie.end && state.kept >= 2 && shared == nil {
		s.push(&program.forwardable, forwardLink, pair)
	}
}

// exchange has a full program or cap give up one proposal for the arriving one.
func (s *stage1) exchange(leaving, arriving int32) {
	switch {
	case leaving == arriving:
		return
	case s.capOf(arriving) == nil:
		s.release(s.programOf(arriving), leaving)
	default:
		s.release(s.programOf(leaving), leaving)
		s.updateCap(leaving, -1)
	}
	s.keep(arriving, 1)
}

// release takes one proposal out of G′. It writes the pair's state but never reads it, so that the cache miss on that
// state overlaps the work on the heap.
func (s *stage1) release(program *programState, leaving int32) {
	heap := s.heapOf(program)
	index, last := heap.Find(leaving), len(heap.Keys)-1
	program.room++
	key := heap.Keys[index] - seatheap.OneKept
	if s.pairs[leaving].kept = key.Kept(); key.Kept() > 0 {
		heap.Sink(index, key)
	} else if program.kept = heap.Keys[:last]; index < last {
		s.heapOf(program).Replace(index, heap.Keys[last])
	}
}

func (s *stage1) inRejections(pair int32) bool { return s.pairs[pair].rejected }

// firstOpen returns an applicant's best pair outside R(a). The applicant must have one.
func (s *stage1) firstOpen(applicant *applicantState) int32 {
	for s.inRejections(applicant.next) {
		applicant.next++
	}
	return applicant.next
}

func (s *stage1) addToRejections(pair int32) {
	s.pairs[pair].rejected = true
	s.applicantOf(pair).open--
	if tie := s.pairs[pair].tie; tie != none {
		s.ties[tie].open--
	}
}

// clearRejections empties R(a). Programs without seats stay marked as rejected, so that nobody ever proposes to them.
func (s *stage1) clearRejections(index int32) {
	applicant := &s.applicants[index]
	applicant.next = s.round.First[index]
	for pair := applicant.next; pair < s.round.First[index+1]; pair++ {
		state := &s.pairs[pair]
		if state.rejected = s.round.Capacity[state.program] == 0; state.rejected {
			continue
		}
		applicant.open++
		if state.tie != none {
			s.ties[state.tie].open++
		}
	}
}
