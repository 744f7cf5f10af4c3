package policy

import (
	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

// A Turn is the programs of one turn and their applicants, as a round of its own with ordinary ranks. Applicants,
// programs and pairs stay in their order, so applicants and programs keep their indexes if there is only one turn.
type Turn struct {
	Round    *market.Round
	Held     market.Matching  // nil if the whole round has no held seats
	Reserves *market.Reserves // nil if the whole round has no reserves
	// Applicants and Programs map the turn's indexes to those of the whole round. Caps have the same index in both.
	Applicants, Programs []int32

	pairs []int32 // by pair of the turn: its index in the whole round
}

// Cut ranks one turn, given the places from the earlier turns, and returns it as a round. It leaves out the pairs that
// are in no group, unless they are held. Applicants who have no pair at all belong to the first turn.
func (r *Ranker) Cut(turn int32, isFirst bool, placed market.Matching) *Turn {
	t := &Turn{Round: &market.Round{First: []int32{0}}}
	if r.reserves != nil {
		t.Reserves = &market.Reserves{}
	}
	number := make([]int32, len(r.Turns))
	for program, own := range r.Turns {
		if own == turn {
			number[program], t.Programs = int32(len(t.Programs)), append(t.Programs, int32(program))
			if t.Round.Capacity = append(t.Round.Capacity, r.round.Capacity[program]); t.Reserves != nil {
				t.Reserves.ByProgram = append(t.Reserves.ByProgram, r.reserves.ByProgram[program])
			}
		}
	}
	if caps := r.round.Caps; caps != nil {
		t.Round.Caps = &market.Caps{Seats: caps.Seats}
		for _, program := range t.Programs {
			t.Round.Caps.Of = append(t.Round.Caps.Of, caps.Of[program])
		}
	}
	r.rankPrograms(t.Programs, placed)

	pairs := 0
	for applicant := range int32(r.round.Applicants()) {
		first, end := r.round.First[applicant], r.round.First[applicant+1]
		if first == end && isFirst || first < end && r.Turns[r.round.Pairs[first].Program] == turn {
			t.Applicants, pairs = append(t.Applicants, applicant), pairs+int(end-first)
		}
	}
	t.Round.Pairs, t.pairs = make([]market.Pair, 0, pairs), make([]int32, 0, pairs)
	for _, applicant := range t.Applicants {
		r.addApplicant(t, applicant, number)
	}
	return t
}

// addApplicant appends an applicant's pairs to a turn. number maps each program to its index in the turn.
func (r *Ranker) addApplicant(t *Turn, applicant int32, number []int32) {
	held := none
	for index := r.round.First[applicant]; index < r.round.First[applicant+1]; index++ {
		pair := r.round.Pairs[index]
		rank, isRanked := r.rankOf(index)
		if r.held != nil && r.held[applicant] == index {
			held = int32(len(t.pairs))
		} else if !isRanked {
			continue
		}
		pair.Applicant, pair.Program, pair.ProgramRank = int32(len(t.Round.First)-1), number[pair.Program], rank
		if t.Round.Pairs, t.pairs = append(t.Round.Pairs, pair), append(t.pairs, index); t.Reserves != nil {
			t.Reserves.Members = append(t.Reserves.Members, r.reserves.Members[index])
		}
	}
	if t.Round.First = append(t.Round.First, int32(len(t.pairs))); r.held != nil {
		t.Held = append(t.Held, held)
	}
	if t.Reserves != nil && r.reserves.Held != nil {
		t.Reserves.Held = append(t.Reserves.Held, r.reserves.Held[applicant])
	}
}

// rankOf returns the rank that a pair's program gives its applicant. For a pair in no group, isRanked is false, and the
// rank is worse than all others. That rank is used only if the pair is held.
func (r *Ranker) rankOf(index int32) (rank int32, isRanked bool) {
	pair, application := r.round.Pairs[index], r.OfPair[index]
	switch {
	case len(r.Groups[pair.Program]) == 0:
		return pair.ProgramRank, true
	case application == none || r.Priorities[application].Rank == 0:
		return r.ranks[r.lead[pair.Program]], false
	default:
		return r.Priorities[application].Rank - 1, true
	}
}

func (t *Turn) inWhole(pair int32) int32 {
	if pair == none {
		return none
	}
	return t.pairs[pair]
}

// OfPairs takes a value for each pair of the whole round, and returns the values of the turn's pairs.
func (t *Turn) OfPairs(whole []int32) []int32 {
	own := make([]int32, len(t.pairs))
	for index, pair := range t.pairs {
		own[index] = whole[pair]
	}
	return own
}

// AddMatching writes the turn's places into a matching of the whole round.
func (t *Turn) AddMatching(whole, own market.Matching) {
	for applicant, pair := range own {
		whole[t.Applicants[applicant]] = t.inWhole(pair)
	}
}

// AddHistory appends the turn's history to that of the whole round, and numbers its steps on from there.
func (t *Turn) AddHistory(whole *history.History, own history.History) {
	rejections := own.Rejections
	for index, rejection := range rejections {
		rejections[index].Step, rejections[index].Pair = whole.Steps+rejection.Step, t.pairs[rejection.Pair]
	}
	if whole.Rejections == nil {
		whole.Rejections = rejections // saves a copy in a round with one turn
	} else {
		whole.Rejections = append(whole.Rejections, rejections...)
	}
	for _, event := range own.Events {
		event.Pair, event.To = t.pairs[event.Pair], t.inWhole(event.To)
		whole.Events = append(whole.Events, event)
	}
	for pair, kept := range own.Held {
		whole.Held[t.pairs[pair]] = kept
	}
	for applicant, level := range own.Promotion {
		whole.Promotion[t.Applicants[applicant]] = level
	}
	whole.Steps += own.Steps
}
