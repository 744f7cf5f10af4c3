package twostage

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/seatheap"
)

// stage1 holds the multigraph G′ and the sets R(a) in flat arrays.
type stage1 struct {
	history.Recorder
	round      *market.Round
	applicants []applicantState
	programs   []programState
	caps       []programState // nil in a round without any
	pairs      []pairState
	ties       []tieState
	full       []bool    // by program; apart from the rest so that it stays in the cache
	place      []int32   // by pair: its index in its program's heap, if that is long
	capPlace   []int32   // likewise, in its cap's
	underCap   [][]int32 // by cap: its programs
	waiting    []int32   // applicants who have proposals to send
	warmed     int32     // keeps the compiler from dropping the reads of warm
}

type applicantState struct {
	next      int32 // every pair before this one is in R(a)
	open      int32 // pairs outside R(a)
	free      int32 // proposals that no program holds
	promotion uint8
	waiting   bool
}

// A programState is the proposals that one program holds, or all those under one cap.
type programState struct {
	room int64 // proposals that it can still take
	held []seatheap.Key
	// The tops of two stacks of held pairs that may still qualify for each step. One
	// that fails is dropped: only another proposal along it can make it qualify again.
	bounceable, forwardable int32
	bounceLink              link
}

// A pairState repeats what stage 1 needs of the pair and its applicant, since the time goes into cache misses.
type pairState struct {
	applicant, program, programRank int32
	tie                             int32    // index into ties, or none if the applicant ties it with no other
	beneath                         [2]int32 // by link: the next pair down its program's stack, none, or unstacked
	held                            uint16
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
		place:      make([]int32, len(round.Pairs)),
		waiting:    make([]int32, round.Applicants()),
	}

	room := func(program int) int64 { return int64(round.Capacity[program]) * int64(proposals) }
	first := round.Offsets(room)
	keys := make([]seatheap.Key, first[len(round.Capacity)])
	for program := range s.programs {
		s.programs[program] = programState{
			room: room(program), held: keys[first[program]:first[program]:first[program+1]],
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
			s.ties = append(s.ties, tieState{first: index, end: end, turn: index, withRoom: index, untried: index})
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
		log.Held[index] = s.pairs[index].held
	}
	for index, applicant := range s.applicants {
		log.Promotion[index] = applicant.promotion
	}
	return &log
}

// sortWave puts the waiting applicants in lottery order, which is also their order in memory.
func (s *stage1) sortWave(wave []int32) {
	if len(wave) < len(s.applicants)/32 {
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
	if cap(program.held) <= seatheap.Short {
		return seatheap.Heap{Keys: program.held}
	}
	return seatheap.Heap{Keys: program.held, Place: s.place}
}

func (s *stage1) desirability(pair int32) seatheap.Key {
	state := &s.pairs[pair]
	return seatheap.NewKey(state.programRank, state.promotion, state.held, pair)
}

// hold adds proposals to G′.
func (s *stage1) hold(pair, count int32) {
	state, program := &s.pairs[pair], s.programOf(pair)
	program.room -= int64(count)
	if program.room == 0 {
		s.full[state.program] = true
	}
	index := len(program.held)
	if state.held == 0 {
		program.held = program.held[:index+1]
	} else {
		index = s.heapOf(program).Find(pair)
	}
	state.held += uint16(count)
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
	if tie.untried < tie.end && state.held >= 2 && shared == nil {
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
	s.hold(arriving, 1)
}

// release takes one proposal out of G′. It never reads the pair, so that cache miss overlaps the work on the heap.
func (s *stage1) release(program *programState, leaving int32) {
	heap := s.heapOf(program)
	index, last := heap.Find(leaving), len(heap.Keys)-1
	program.room++
	key := heap.Keys[index] - seatheap.OneHeld
	if s.pairs[leaving].held = key.Held(); key.Held() > 0 {
		heap.Sink(index, key)
	} else if program.held = heap.Keys[:last]; index < last {
		s.heapOf(program).Replace(index, heap.Keys[last])
	}
}

func (s *stage1) inRejections(pair int32) bool { return s.pairs[pair].rejected }

// firstOpen returns the best pair outside R(a), of an applicant who has one.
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

// clearRejections empties R(a). Programs without seats stay out of reach: they
// take no part in the run.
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
