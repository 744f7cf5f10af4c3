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
	// TwoStage is the paper's algorithm.
	TwoStage Method = "two_stage"
	// Largest is TwoStage, a search for more places, and then every move up that costs nobody anything.
	Largest Method = "largest"
	// Lottery is applicant-proposing deferred acceptance after one lottery.
	Lottery Method = "lottery"
	// Waitlist gives each free seat to the head of its waiting list, by rank and then lottery order, until
	// none has anyone waiting. Without [Options.Held] that is the stable matching which favours programs.
	// No applicant proposes, so its [History] is blank.
	Waitlist Method = "waitlist"
	// BestChoices places no fewer than Largest, and then makes the sum of the choice numbers as small as it can.
	// Where no program ranks anyone above another, it finds the most places and the least sum.
	BestChoices Method = "best_choices"
)

// Methods lists them all, with the default first.
func Methods() []Method { return []Method{TwoStage, Largest, Lottery, Waitlist, BestChoices} }

func (m Method) followsTheDraw() bool { return m == Lottery || m == Waitlist }

func (m Method) searches() bool { return m == Largest || m == BestChoices }

// Options steer [Solve]. The zero value runs [TwoStage] with its defaults.
type Options struct {
	Method Method
	// Proposals is the paper's L, at most 4,095. More can place more applicants,
	// and costs time in proportion. The default is the largest tie, but no more
	// than max(4, 10,000,000 / pairs). Lottery and Waitlist ignore it.
	Proposals int
	// Effort is the number of steps that the search of Largest may take. The
	// default grows with the round: from a millisecond to about a minute for a million pairs.
	// BestChoices may take half as many again.
	Effort int64
	// Seed drives the searches, and decides between results that are equally good to BestChoices.
	// The lottery itself is the order of the [Round].
	Seed uint64
	// Trace is the most events to record; a run with more fails with
	// [ErrTraceLimit]. The default records none.
	Trace int
	// Progress, if set, is called often during the search, on the caller's goroutine.
	Progress func(Progress)
	// Held, if set, gives the pair whose seat each applicant has been promised, or [None].
	// A holder ends in that seat or at a strictly better choice, and is outranked there
	// by nobody. Holders may outnumber a program's seats; it then takes no newcomer.
	// The figures of the [Result] are about the matchings that keep these promises.
	Held Matching
	// Reserves, if set, divide the programs' seats. The figures are then about the matchings that keep their rules.
	Reserves *Reserves
	// Policy, if set, ranks applicants by groups and measures, and gives the programs out in turns.
	Policy *Policy
	// Caps, if set, are shared by programs.
	Caps *Caps
	// Minimums, if set, has one for each program. While programs have somebody but too few, the one with the smallest
	// share of its minimum is closed and the round is solved again. One where a seat is held is never closed.
	// The result is stable, and its figures hold, among the programs that are left open.
	Minimums []Minimum
	// Choices gives BestChoices each pair's choice number, from 1. By default tied pairs are one choice, and each
	// applicant's are numbered without gaps.
	Choices []int32
	// Fixed, if set, is by applicant: BestChoices leaves them where Largest does.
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

func (o Options) withDefaults(givenPairs, pairs, largestTie int) Options {
	o.Method = cmp.Or(o.Method, TwoStage)
	// Work grows with proposals times pairs, and real ties run to thousands.
	o.Proposals = cmp.Or(o.Proposals, min(max(1, largestTie), max(4, 10_000_000/max(1, pairs))))
	// Reserves multiply the pairs, and should not multiply the wait.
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
