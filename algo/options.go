package algo

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/search"
	"example.com/matchday/algo/internal/twostage"
)

// A Method is a way to match a round.
type Method string

// The methods.
const (
	// TwoStage is the algorithm of Koenemann, Pashkovich and Tofigzade.
	TwoStage Method = "two_stage"
	// Largest runs TwoStage, searches for more places, and then moves applicants to better choices wherever that makes
	// no other applicant worse off.
	Largest Method = "largest"
	// Lottery is applicant-proposing deferred acceptance after one lottery.
	Lottery Method = "lottery"
	// Waitlist gives each free seat to the head of its waiting list, by rank and then lottery order, until no free seat
	// has anyone waiting. Without [Options.Held], the result is the stable matching that favours programs. No applicant
	// proposes, so the [History] is blank.
	Waitlist Method = "waitlist"
	// BestChoices places no fewer applicants than Largest, and then makes the sum of their choice numbers as small as
	// it can. A first choice has the number 1, a second choice 2, and so on. If no program ranks one applicant above
	// another, it finds the most places and the least sum.
	BestChoices Method = "best_choices"
)

// Methods lists every method, with the default first.
func Methods() []Method { return []Method{TwoStage, Largest, Lottery, Waitlist, BestChoices} }

// followsTheDraw reports whether the lottery order alone breaks the method's ties.
func (m Method) followsTheDraw() bool { return m == Lottery || m == Waitlist }

func (m Method) searches() bool { return m == Largest || m == BestChoices }

// Options configure [Solve]. The zero value runs [TwoStage] with its defaults.
type Options struct {
	Method Method
	// Proposals is the number of proposals that each applicant makes: the paper's L, at most 4,095. More proposals can
	// place more applicants, and cost time in proportion. The default is the size of the largest tie, but no more than
	// max(4, 10,000,000 / pairs). Lottery and Waitlist ignore it.
	Proposals int
	// Effort is the number of steps that the search of Largest may take. The default grows with the round, from a
	// millisecond's worth to about a minute's for a million pairs. BestChoices may take 1.5 times as many.
	Effort int64
	// Seed drives the searches, and decides between results that BestChoices finds equally good. It does not affect the
	// lottery, which is the order of the [Round].
	Seed uint64
	// Trace is the most events to record; a run with more fails with
	// [ErrTraceLimit]. The default records none.
	Trace int
	// Progress, if set, is called often during the search, on the caller's goroutine.
	Progress func(Progress)
	// Held, if set, is by applicant: the pair whose seat they have been promised, or [None]. A holder ends in that seat
	// or at a strictly better choice, and nobody can take the seat by outranking them. If holders outnumber a program's
	// seats, it takes no newcomer. The guarantee and bounds of the [Result] then refer to the matchings that keep these
	// promises.
	Held Matching
	// Reserves, if set, set seats aside for categories of applicants. The guarantee and bounds then refer to the
	// matchings that respect the reserves.
	Reserves *Reserves
	// Policy, if set, ranks applicants by priority groups and measures, and matches the programs in turns.
	Policy *Policy
	// Caps, if set, limit how many applicants several programs may take together.
	Caps *Caps
	// Minimums, if set, is by program. While some programs have at least one applicant but fewer than their minimum,
	// the one with the smallest share of its minimum is closed, and the round is solved again. A program where a seat
	// is held is never closed. Stability, the guarantee and the bounds apply to the programs left open.
	Minimums []Minimum
	// Choices, if set, is by pair: its choice number for BestChoices, from 1. By default, each applicant's choices are
	// numbered without gaps, and tied pairs share a number.
	Choices []int32
	// Fixed, if set, is by applicant: true if BestChoices must give them the same outcome as Largest does.
	Fixed []bool
}

// Progress says how far the search of [Largest] or [BestChoices] has got.
type Progress struct {
	Spent, Effort      int64
	Placed, UpperBound int
}

func (o Options) validate() error {
	switch {
	case o.Method != "" && !slices.Contains(Methods(), o.Method):
		return fmt.Errorf("unknown method %q; use one of %q", o.Method, Methods())
	case o.Proposals < 0 || o.Proposals > twostage.MaxProposals:
		return fmt.Errorf("the option Proposals is %d; use 1 to %d, or 0 for the default",
			o.Proposals, twostage.MaxProposals)
	case o.Effort < 0 || o.Effort > search.MaxEffort:
		return fmt.Errorf("the option Effort is %d; use 1 to %d, or 0 for the default", o.Effort, search.MaxEffort)
	case o.Trace < 0:
		return fmt.Errorf("the option Trace is %d; give the most events to record, or 0 for none", o.Trace)
	}
	return nil
}

func (o Options) validateChoices(round *market.Round) error {
	isOutOfRange := func(choice int32) bool { return choice < 1 || choice > market.MaxRank }
	switch wrong := slices.IndexFunc(o.Choices, isOutOfRange); {
	case o.Choices != nil && len(o.Choices) != len(round.Pairs):
		return fmt.Errorf("the option Choices covers %d of %d pairs; give a number for each",
			len(o.Choices), len(round.Pairs))
	case wrong >= 0:
		return fmt.Errorf("the option Choices gives pair %d the number %d; use 1 to %d",
			wrong, o.Choices[wrong], market.MaxRank)
	case o.Fixed != nil && len(o.Fixed) != round.Applicants():
		return fmt.Errorf("the option Fixed covers %d of %d applicants; give a value for each",
			len(o.Fixed), round.Applicants())
	}
	return nil
}

// The default for [Options.Proposals] is limited, because work grows with proposals times pairs, and real ties can have
// thousands of applicants. The limit is proposalBudget / pairs, but never below lowestProposalLimit.
const proposalBudget, lowestProposalLimit = 10_000_000, 4

// withDefaults takes the number of pairs before and after the round is flattened.
func (o Options) withDefaults(givenPairs, pairs, largestTie int) Options {
	o.Method = cmp.Or(o.Method, TwoStage)
	o.Proposals = cmp.Or(o.Proposals, min(max(1, largestTie), max(lowestProposalLimit, proposalBudget/max(1, pairs))))
	// Reserves multiply the pairs of the flattened round, but should not make the search take longer.
	o.Effort = cmp.Or(o.Effort, search.DefaultEffort(min(givenPairs, pairs)))
	if o.Method.followsTheDraw() {
		o.Proposals = 1
	}
	if !o.Method.searches() {
		o.Effort = 0
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	return o
}
