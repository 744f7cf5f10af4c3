// Package waitlist is Gale and Shapley's deferred acceptance with programs proposing. A program's waiting list is the
// applicants who would rather be there, by rank and then lottery order. Each free seat goes to the head of its
// program's list, which may free another seat, until no free seat has anyone waiting. The order in which seats are
// filled does not change the result. Without caps, the time is linear in the pairs.
package waitlist

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// Match fills the seats of a round, starting with all of them free. Of two tied choices, an applicant takes the one
// that is listed first. No applicant proposes, so the history is blank.
func Match(round *market.Round, rankings market.Rankings) (market.Matching, history.History) {
	matching := market.Matching(market.AllNone(round.Applicants()))
	wants := func(pair, own int32) bool { return own == none || pair < own }
	if round.Caps == nil {
		Fill(round, rankings, matching, wants)
	} else {
		fillUnderCaps(round, rankings, matching, wants)
	}
	return matching, history.History{Held: make([]uint16, len(round.Pairs)), Promotion: make([]uint8, len(matching))}
}

// Fill fills the free seats of a matching, in place, in a round without caps. wants reports whether an applicant would
// leave their own pair, which may be none, for another pair.
func Fill(round *market.Round, rankings market.Rankings, matching market.Matching, wants func(pair, own int32) bool) {
	room := round.EmptySeats(matching)
	next := slices.Clone(rankings.First) // by program: the head of its list, as an index into rankings.Pairs
	pending := make([]int32, len(room))  // programs that may have a seat to give
	for program := range pending {
		pending[program] = int32(program)
	}
	// Invariant: no applicant before next[program] wants that program. Applicants only move up, so a program never
	// needs to look at one twice.
	for len(pending) > 0 {
		program := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for ; room[program] > 0 && next[program] < rankings.First[program+1]; next[program]++ {
			pair := rankings.Pairs[next[program]]
			own := &matching[round.Pairs[pair].Applicant]
			if !wants(pair, *own) {
				continue
			}
			if *own != none {
				vacated := round.Pairs[*own].Program
				room[vacated]++
				pending = append(pending, vacated)
			}
			*own = pair
			room[program]--
		}
	}
}
