package algo

import (
	"cmp"
	"context"
	"errors"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/flatten"
	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/improve"
	"example.com/matchday/algo/internal/lottery"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/algo/internal/search"
	"example.com/matchday/algo/internal/twostage"
	"example.com/matchday/algo/internal/waitlist"
	"example.com/matchday/internal/parallel"
)

// Version changes whenever the same round and options could give another [Result].
const Version = "1"

// A Result is a stable matching, how it came about, and how good it is.
type Result struct {
	Matching Matching
	History  History
	// Reserves gives the reserve of each applicant's seat, or [None]. It is nil without [Options.Reserves].
	Reserves []int32
	// Priorities has one for each application of [Options.Policy], and is nil without that.
	Priorities []Priority
	// AfterTwoStage and AfterSearch are the earlier matchings of Largest; nil for other methods.
	AfterTwoStage, AfterSearch Matching

	Proposals  int   // as used; 1 for Lottery and Waitlist
	Effort     int64 // as allowed; 0 unless Largest
	LargestTie int
	// Guarantee is the share of the largest stable matching that the method is proved to place.
	Guarantee Ratio
	// UpperBound is proved to be at least the size of every stable matching.
	UpperBound int
	// LotteryPlaced is how many Lottery places.
	LotteryPlaced int
}

// Solve matches a round. It returns an error if the round or the options are
// malformed, or ctx's error soon after ctx ends.
func Solve(ctx context.Context, round *Round, options Options) (*Result, error) {
	s := &solver{round: (*market.Round)(round), options: options}
	if err := errors.Join(s.round.Validate(), options.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	if options.Policy != nil {
		return solveInTurns(ctx, s.round, options)
	}
	return s.solve(ctx)
}

// solve matches a round whose ranks are all known.
func (s *solver) solve(ctx context.Context) (*Result, error) {
	givenPairs := len(s.round.Pairs)
	if err := s.flatten(); err != nil {
		return nil, err
	}
	s.measure(givenPairs)
	// The lottery and the bound together take less time than the two stages beside them.
	var matchErr, compareErr error
	parallel.Do(
		func() { matchErr = s.match(ctx) },
		func() { compareErr = s.compare(ctx) },
	)
	if err := cmp.Or(matchErr, compareErr); err != nil {
		return nil, err
	}
	// Nobody weighs a night's run against its bound, and answers may be waiting for it.
	if s.options.Method != Waitlist {
		if err := s.ceiling.Tighten(ctx, s.result.Matching.Placed()); err != nil {
			return nil, err
		}
	}
	if s.options.Method == Largest {
		if err := s.searchAndImprove(ctx); err != nil {
			return nil, err
		}
	}
	s.stateBound()
	s.restore()
	return s.result, nil
}

// A solver holds what the steps of [Solve] hand to each other.
type solver struct {
	round     *market.Round
	expansion *flatten.Expansion // nil unless seats are held or reserved, like plain
	plain     *flatten.Plain
	options   Options
	rankings  market.Rankings
	ceiling   *bound.Ceiling
	result    *Result

	proposesUpToTie bool // and no more, whatever the options allow
}

// flatten gives the later steps a round without promises or reserves.
func (s *solver) flatten() (err error) {
	if s.options.Held == nil && s.options.Reserves == nil {
		return nil
	}
	s.expansion, err = flatten.New(s.round, market.Matching(s.options.Held), (*market.Reserves)(s.options.Reserves))
	if err != nil {
		return err
	}
	layout := flatten.ByStep
	if s.options.Method.followsTheDraw() {
		layout = flatten.InDrawOrder
	}
	s.plain = s.expansion.Lay(layout)
	s.round = s.plain.Round
	return nil
}

// isExact reports whether what is proved of s.round holds for the round that was given.
func (s *solver) isExact() bool { return s.expansion == nil || s.expansion.IsExact }

func (s *solver) restore() {
	if s.plain == nil {
		return
	}
	if s.options.Reserves != nil {
		s.result.Reserves = s.plain.Reserves(market.Matching(s.result.Matching))
	}
	for _, matching := range []*Matching{&s.result.Matching, &s.result.AfterTwoStage, &s.result.AfterSearch} {
		*matching = Matching(s.plain.Matching(market.Matching(*matching)))
	}
	s.plain.History((*history.History)(&s.result.History))
}

// measure settles what follows from the round's size and ties: the defaults and the guarantee.
func (s *solver) measure(givenPairs int) {
	s.rankings = market.NewRankings(s.round)
	tie := market.LargestTie(s.round, s.rankings)
	if s.expansion != nil {
		tie = max(tie, s.expansion.WidestTie)
	}
	s.options = s.options.withDefaults(givenPairs, len(s.round.Pairs), tie)
	if s.proposesUpToTie {
		s.options.Proposals = min(s.options.Proposals, max(1, tie))
	}
	s.result = &Result{
		Proposals:  s.options.Proposals,
		Effort:     s.options.Effort,
		LargestTie: tie,
		Guarantee:  guarantee(s.round, s.options.Method, tie, s.options.Proposals),
	}
	if !s.isExact() {
		s.result.Guarantee = ofAnyStableMatching
	}
}

// match runs the method. Largest begins as TwoStage.
func (s *solver) match(ctx context.Context) (err error) {
	var (
		matching market.Matching
		log      history.History
	)
	switch s.options.Method {
	case Lottery:
		matching, log, err = lottery.Match(ctx, s.round, s.options.Trace)
	case Waitlist:
		matching, log = waitlist.Match(s.round, s.rankings)
	default:
		matching, log, err = twostage.Match(ctx, s.round, s.options.Proposals, s.options.Trace)
	}
	s.result.Matching, s.result.History = Matching(matching), History(log)
	return err
}

// compare finds what the result is set against: the lottery's count, and the bound.
func (s *solver) compare(ctx context.Context) (err error) {
	drawn, proved, rankings := s.round, s.round, s.rankings
	if !s.isExact() {
		proved = s.expansion.Lay(flatten.Loosely).Round
		rankings = market.NewRankings(proved)
		if drawn = proved; s.expansion.IsCrowded {
			drawn = s.expansion.Lay(flatten.InDrawOrder).Round
		}
	}
	if s.result.LotteryPlaced, err = lottery.Placed(ctx, drawn); err == nil {
		s.ceiling, err = bound.New(ctx, proved, rankings)
	}
	return err
}

func (s *solver) searchAndImprove(ctx context.Context) (err error) {
	// The search needs the kernel of the round that it works on, even where that proves no bound.
	ceiling := s.ceiling
	if !s.isExact() {
		if ceiling, err = bound.New(ctx, s.round, s.rankings); err != nil {
			return err
		}
	}
	effort := s.options.Effort
	options := search.Options{Effort: effort, Seed: s.options.Seed, Report: func(spent int64, placed int) {
		s.options.Progress(Progress{Spent: spent, Effort: effort, Placed: placed, UpperBound: s.ceiling.Bound()})
	}}
	searched, err := search.Run(ctx, s.round, market.Matching(s.result.Matching), ceiling, options)
	if err != nil {
		return err
	}
	improved, err := improve.Run(ctx, s.round, s.rankings, searched)
	s.result.AfterTwoStage, s.result.AfterSearch = s.result.Matching, Matching(searched)
	s.result.Matching = Matching(improved)
	return err
}

// stateBound takes the guarantee as a proof too: the optimum is at most placed / guarantee.
func (s *solver) stateBound() {
	share := s.result.Guarantee
	byGuarantee := int64(s.result.Matching.Placed()) * int64(share.Denominator) / int64(share.Numerator)
	s.result.UpperBound = int(min(int64(s.ceiling.Bound()), byGuarantee))
}
