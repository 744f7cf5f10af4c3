// Package waitlist is Gale and Shapley's deferred acceptance with programs
// proposing: each free seat goes to the head of its program's waiting list, which
// may free another, until no free seat has anyone waiting. The order of the steps
// does not matter. It takes time linear in the pairs.
package waitlist

import (
	"slices"

	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/market"
)

const none = market.None

// Match starts with every seat free. Of two equal choices, an applicant keeps the one listed first.
// No applicant proposes, so the history is blank.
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

// Fill hands out the free seats of a matching, in place, in a round without caps. wants says whether an
// applicant would leave their own pair, which may be none, for another.
func Fill(round *market.Round, rankings market.Rankings, matching market.Matching, wants func(pair, own int32) bool) {
	room := round.EmptySeats(matching)
	// Applicants only move up, so a program need never look at one twice.
	next := slices.Clone(rankings.First)
	pending := make([]int32, len(room))
	for program := range pending {
		pending[program] = int32(program)
	}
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
