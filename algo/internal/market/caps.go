package market

import (
	"fmt"
	"slices"
)

// Caps are the shared caps of a round. See algo.Caps.
type Caps struct {
	Seats []int32 // by cap
	Of    []int32 // by program: its cap, or None
}

// CapOf returns the cap that a program is under, or None.
func (r *Round) CapOf(program int32) int32 {
	if r.Caps == nil {
		return None
	}
	return r.Caps.Of[program]
}

// CapAt returns the cap that a pair's program is under. It returns None if there is no cap, or if the pair is None.
func (r *Round) CapAt(pair int32) int32 {
	if r.Caps == nil || pair == None {
		return None
	}
	return r.Caps.Of[r.Pairs[pair].Program]
}

// CapSeats returns the number of seats of each cap, or nil if the round has no caps.
func (r *Round) CapSeats() []int32 {
	if r.Caps == nil {
		return nil
	}
	return r.Caps.Seats
}

// EmptyCapSeats is [Round.EmptySeats] for the caps.
func (r *Round) EmptyCapSeats(matching Matching) []int32 {
	room := slices.Clone(r.CapSeats())
	for _, pair := range matching {
		if shared := r.CapAt(pair); shared != None {
			room[shared]--
		}
	}
	return room
}

// ProgramsByCap lists the programs under each cap.
func (r *Round) ProgramsByCap() [][]int32 {
	programs := make([][]int32, len(r.CapSeats()))
	for program := range int32(len(r.Capacity)) {
		if shared := r.CapOf(program); shared != None {
			programs[shared] = append(programs[shared], program)
		}
	}
	return programs
}

// WithBindingCaps returns a simpler round with the same stable matchings. No program has more seats than its cap, and a
// program stays under its cap only if the cap is binding: it has fewer seats than its programs have together. The
// methods assume both.
func (r *Round) WithBindingCaps() *Round {
	if r.Caps == nil {
		return r
	}
	round := &Round{Capacity: slices.Clone(r.Capacity), First: r.First, Pairs: r.Pairs}
	binding := &Caps{Seats: r.Caps.Seats, Of: AllNone(len(r.Capacity))}
	for shared, programs := range r.ProgramsByCap() {
		var together int64
		for _, program := range programs {
			round.Capacity[program] = min(round.Capacity[program], r.Caps.Seats[shared])
			together += int64(round.Capacity[program])
		}
		if together > int64(r.Caps.Seats[shared]) {
			round.Caps = binding
			for _, program := range programs {
				binding.Of[program] = int32(shared)
			}
		}
	}
	return round
}

// largestTieUnderCaps is the most applicants to whom the programs of one cap give the same rank.
func (r *Round) largestTieUnderCaps() (largest int) {
	if r.Caps == nil {
		return 0
	}
	type tie struct{ size, lastApplicant int32 }
	ties := map[[2]int32]tie{} // by cap and rank
	for _, pair := range r.Pairs {
		class := [2]int32{r.CapOf(pair.Program), pair.ProgramRank}
		if own := ties[class]; class[0] != None && (own.size == 0 || own.lastApplicant != pair.Applicant) {
			ties[class], largest = tie{own.size + 1, pair.Applicant}, max(largest, int(own.size+1))
		}
	}
	return largest
}

func (r *Round) validateCaps() error {
	if r.Caps == nil {
		return nil
	}
	if len(r.Caps.Of) != len(r.Capacity) {
		return fmt.Errorf("the option Caps.Of covers %d of %d programs; give None for those under no cap",
			len(r.Caps.Of), len(r.Capacity))
	}
	for shared, seats := range r.Caps.Seats {
		if seats < 0 {
			return fmt.Errorf("cap %d has %d seats; give it 0 or more", shared, seats)
		}
	}
	for program, shared := range r.Caps.Of {
		if shared < None || int(shared) >= len(r.Caps.Seats) {
			return fmt.Errorf("program %d is under cap %d, but there are %d caps", program, shared, len(r.Caps.Seats))
		}
	}
	return nil
}
