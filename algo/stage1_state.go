package algo

// stage1 holds the multigraph G′ and the sets R(a) in flat arrays.
type stage1 struct {
	recorder
	round      *Round
	applicants []applicantState
	programs   []programState
	pairs      []pairState
	ties       []tieState
	place      []int32 // by pair: its index in its program's heap, while held
	waiting    []int32 // applicants who have proposals to send

	bounceable, forwardable pairStacks
}

type applicantState struct {
	next      int32 // every pair before this one is in R(a)
	open      int32 // pairs outside R(a)
	free      int32 // proposals that no program holds
	promotion uint8
	waiting   bool
}

type programState struct {
	room int64 // proposals that it can still take; -1 while it decides on one too many
	held []desirability
	// Held pairs that may still qualify for each step. One that fails is dropped:
	// only another proposal along it can make it qualify again.
	bounceable, forwardable pairStack
}

type pairState struct {
	tie      int32 // index into ties, or None where the applicant ranks no other program alike
	rejected bool  // the program is in R(a), or has no seats
}

// A tieState covers pairs that one applicant ranks alike. Its cursors only
// advance, which keeps the search for targets linear over the whole run.
type tieState struct {
	first, end int32
	open       int32 // pairs outside R(a)
	turn       int32 // where the applicant proposes next
	withRoom   int32 // programs before this are full, and a full program stays full
	untried    int32 // programs before this hold a proposal of the applicant or have rejected one
}

func newStage1(round *Round, proposals, traceLimit int) *stage1 {
	s := &stage1{
		round:      round,
		applicants: make([]applicantState, round.Applicants()),
		programs:   make([]programState, len(round.Capacity)),
		pairs:      make([]pairState, len(round.Pairs)),
		place:      make([]int32, len(round.Pairs)),
		waiting:    make([]int32, round.Applicants()),
	}
	s.traceLimit = int64(traceLimit)
	s.Held = make([]uint16, len(round.Pairs))
	s.Promotion = make([]uint8, round.Applicants())

	room := func(program int) int64 { return int64(round.Capacity[program]) * int64(proposals) }
	first := round.offsets(func(program int) int64 { return room(program) + 1 })
	keys := make([]desirability, first[len(round.Capacity)])
	for program := range s.programs {
		s.programs[program] = programState{
			room:        room(program),
			held:        keys[first[program]:first[program]:first[program+1]],
			bounceable:  pairStack{top: None},
			forwardable: pairStack{top: None},
		}
	}
	s.findTies()
	for index := range int32(len(s.applicants)) {
		s.applicants[index] = applicantState{free: int32(proposals), waiting: true}
		s.waiting[index] = index
		s.clearRejections(index)
	}
	return s
}

func (s *stage1) findTies() {
	for first := int32(0); int(first) < len(s.pairs); {
		end, tie := s.round.tieEnd(first), None
		if end-first > 1 {
			tie = int32(len(s.ties))
			s.ties = append(s.ties, tieState{first: first, end: end, turn: first, withRoom: first, untried: first})
		}
		for ; first < end; first++ {
			s.pairs[first].tie = tie
		}
	}
	if len(s.ties) > 0 {
		s.bounceable, s.forwardable = newPairStacks(len(s.pairs)), newPairStacks(len(s.pairs))
	}
}

func (s *stage1) applicantOf(pair int32) *applicantState {
	return &s.applicants[s.round.Pairs[pair].Applicant]
}

func (s *stage1) programOf(pair int32) *programState {
	return &s.programs[s.round.Pairs[pair].Program]
}

func (s *stage1) heapOf(program *programState) heldHeap {
	return heldHeap{keys: program.held, place: s.place}
}

func (s *stage1) desirability(pair int32) desirability {
	return newDesirability(s.round.Pairs[pair].ProgramRank, s.applicantOf(pair).promotion, s.Held[pair], pair)
}

// hold adds proposals to G′.
func (s *stage1) hold(pair, count int32) {
	program := s.programOf(pair)
	program.room -= int64(count)
	if s.Held[pair] == 0 {
		s.place[pair] = int32(len(program.held))
		program.held = program.held[:len(program.held)+1]
	}
	s.Held[pair] += uint16(count)
	s.heapOf(program).raise(int(s.place[pair]), s.desirability(pair))
	if s.pairs[pair].tie != None {
		s.bounceable.push(&program.bounceable, pair)
		s.forwardable.push(&program.forwardable, pair)
	}
}

// release takes one proposal out of G′.
func (s *stage1) release(pair int32) {
	program, index := s.programOf(pair), int(s.place[pair])
	program.room++
	s.Held[pair]--
	if s.Held[pair] > 0 {
		s.heapOf(program).sink(index, program.held[index]-oneHeld)
		return
	}
	last := program.held[len(program.held)-1]
	program.held = program.held[:len(program.held)-1]
	if index < len(program.held) {
		s.heapOf(program).replace(index, last)
	}
}

func (s *stage1) inRejections(pair int32) bool { return s.pairs[pair].rejected }

func (s *stage1) addToRejections(pair int32) {
	s.pairs[pair].rejected = true
	s.applicantOf(pair).open--
	if tie := s.pairs[pair].tie; tie != None {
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
		state.rejected = s.round.Capacity[s.round.Pairs[pair].Program] == 0
		if state.rejected {
			continue
		}
		applicant.open++
		if state.tie != None {
			s.ties[state.tie].open++
		}
	}
}

// nextInTurn goes round the pairs of a tie that are outside R(a).
func (s *stage1) nextInTurn(tie *tieState) int32 {
	for {
		pair := tie.turn
		if tie.turn++; tie.turn == tie.end {
			tie.turn = tie.first
		}
		if !s.inRejections(pair) {
			return pair
		}
	}
}

// tiedWithRoom returns a pair in the same tie whose program is not full, or None.
func (s *stage1) tiedWithRoom(pair int32) int32 {
	tie := &s.ties[s.pairs[pair].tie]
	for ; tie.withRoom < tie.end; tie.withRoom++ {
		if s.programOf(tie.withRoom).room > 0 {
			return tie.withRoom
		}
	}
	return None
}

// tiedUntried returns a pair in the same tie that is neither in G′ nor in R(a), or None.
func (s *stage1) tiedUntried(pair int32) int32 {
	tie := &s.ties[s.pairs[pair].tie]
	for ; tie.untried < tie.end; tie.untried++ {
		if s.Held[tie.untried] == 0 && !s.inRejections(tie.untried) {
			return tie.untried
		}
	}
	return None
}

// A pairStack is one program's stack in a pairStacks.
type pairStack struct{ top int32 }

// pairStacks links many stacks through one array. By pair, it gives the pair
// beneath, None at the bottom, or unstacked.
type pairStacks []int32

const unstacked int32 = -2

func newPairStacks(pairs int) pairStacks { return filled(pairs, unstacked) }

func (s pairStacks) push(stack *pairStack, pair int32) {
	if s[pair] == unstacked {
		s[pair], stack.top = stack.top, pair
	}
}

func (s pairStacks) pop(stack *pairStack) {
	pair := stack.top
	stack.top, s[pair] = s[pair], unstacked
}
