package algo

import (
	"cmp"
	"context"
	"errors"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/flatten"
	"example.com/matchday/algo/internal/history"
	"example.com/matchday/algo/internal/lottery"
	"example.com/matchday/algo/internal/market"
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
	// Closures are in the order in which they were made.
	Closures []Closure
	// AfterTwoStage and AfterSearch are the earlier matchings of Largest and BestChoices; nil for other methods.
	AfterTwoStage, AfterSearch Matching

	Proposals  int   // as used; 1 for Lottery and Waitlist
	Effort     int64 // as allowed; 0 for a method that does not search
	LargestTie int
	// Guarantee is the share of the largest stable matching that the method is proved to place.
	Guarantee Ratio
	// UpperBound is proved to be at least the size of every stable matching.
	UpperBound int
	// LotteryPlaced is how many Lottery places.
	LotteryPlaced int
	// ChoiceSum adds up the choice numbers of those placed. LeastChoiceSum is proved to be at most that of any stable
	// matching which places as many or more. Both are 0 unless the method is BestChoices.
	ChoiceSum, LeastChoiceSum int64
}

// Solve matches a round. It returns an error if the round or the options are
// malformed, or ctx's error soon after ctx ends.
func Solve(ctx context.Context, round *Round, options Options) (*Result, error) {
	given := round.inner()
	given.Caps = (*market.Caps)(options.Caps)
	if err := errors.Join(given.Validate(), options.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	err := flatten.Validate(given, market.Matching(options.Held), (*market.Reserves)(options.Reserves))
	if err := cmp.Or(err, validateMinimums(given, options.Minimums), options.validateChoices(given)); err != nil {
		return nil, err
	}
	if options.Method == BestChoices && options.Choices == nil {
		options.Choices = given.ChoiceNumbers()
	}
	if options.Policy != nil {
		return solveInTurns(ctx, given, options)
	}
	return (&solver{given: given, options: options}).solve(ctx)
}

// A solver matches a round whose ranks are all known. It holds what the steps hand to each other.
type solver struct {
	given     *market.Round // with no seats at the programs that have been closed
	options   Options
	expansion *flatten.Expansion // nil unless seats are held or reserved, like plain
	plain     *flatten.Plain
	round     *market.Round // what the methods work on
	rankings  market.Rankings
	ceiling   *bound.Ceiling
	proved    *flatten.Plain // the layout that the ceiling is of; nil if plain is
	result    *Result

	proposesUpToTie bool // and no more, whatever the options allow
}

func (s *solver) solve(ctx context.Context) (*Result, error) {
	if err := cmp.Or(validateRanksUnderCaps(s.given, s.options.Held), s.flatten()); err != nil {
		return nil, err
	}
	s.measure()
	if err := s.matchAndCompare(ctx); err != nil {
		return nil, err
	}
	// Waitlist runs skip tightening the bound, because answers may be blocked until they end.
	if s.options.Method != Waitlist {
		if err := s.ceiling.Tighten(ctx, s.result.Matching.Placed()); err != nil {
			return nil, err
		}
	}
	var err error
	switch s.options.Method {
	case Largest:
		err = s.searchAndImprove(ctx)
	case BestChoices:
		err = s.chooseBest(ctx)
	}
	if err != nil {
		return nil, err
	}
	s.stateBound()
	s.restore()
	return s.result, nil
}

// flatten gives the later steps a round without promises or reserves.
func (s *solver) flatten() (err error) {
	held := s.options.Held
	if s.round = s.given; held != nil || s.options.Reserves != nil {
		s.expansion, err = flatten.New(s.given, market.Matching(held), (*market.Reserves)(s.options.Reserves))
		if err != nil {
			return err
		}
		layout := flatten.ByStep
		if s.options.Method.followsTheDraw() {
			layout = flatten.InDrawOrder
		}
		s.plain = s.expansion.Lay(layout)
		s.round, s.rankings = s.plain.Round, market.Rankings{}
	}
	s.round = s.round.WithBindingCaps()
	return nil
}

// ranked returns s.round from the programs' side.
func (s *solver) ranked() market.Rankings {
	if s.rankings.First == nil {
		s.rankings = market.NewRankings(s.round)
	}
	return s.rankings
}

// isExact reports whether what is proved of s.round holds for the round that was given.
func (s *solver) isExact() bool { return s.expansion == nil || s.expansion.IsExact }

// asGiven returns a matching of s.round in the pairs of the round that was given.
func (s *solver) asGiven(matching Matching) market.Matching {
	if s.plain == nil {
		return market.Matching(matching)
	}
	return s.plain.Matching(market.Matching(matching))
}

func (s *solver) restore() {
	if s.plain == nil {
		return
	}
	if s.options.Reserves != nil {
		s.result.Reserves = s.plain.Reserves(market.Matching(s.result.Matching))
	}
	for _, matching := range []*Matching{&s.result.Matching, &s.result.AfterTwoStage, &s.result.AfterSearch} {
		*matching = Matching(s.asGiven(*matching))
	}
	s.plain.History((*history.History)(&s.result.History))
}

// measure settles what follows from the round's size and ties: the defaults and the guarantee.
func (s *solver) measure() {
	tie := market.LargestTie(s.round, s.ranked())
	if s.expansion != nil {
		tie = max(tie, s.expansion.WidestTie)
	}
	s.options = s.options.withDefaults(len(s.given.Pairs), len(s.round.Pairs), tie)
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

// matchAndCompare also finds what the result is set against: the lottery's count, and the bound.
func (s *solver) matchAndCompare(ctx context.Context) error {
	if s.options.Minimums != nil || s.hasMovers() {
		return s.settleAndCompare(ctx)
	}
	// The lottery and the bound together take less time than the two stages beside them.
	var matchErr, compareErr error
	parallel.Do(
		func() { matchErr = s.match(ctx) },
		func() { compareErr = s.compare(ctx) },
	)
	return cmp.Or(matchErr, compareErr)
}

// match runs the method once. Those that search begin as TwoStage.
func (s *solver) match(ctx context.Context) (err error) {
	var (
		matching market.Matching
		log      history.History
	)
	switch s.options.Method {
	case Lottery:
		matching, log, err = lottery.Match(ctx, s.round, s.options.Trace)
	case Waitlist:
		matching, log = waitlist.Match(s.round, s.ranked())
	default:
		matching, log, err = twostage.Match(ctx, s.round, s.options.Proposals, s.options.Trace)
	}
	s.result.Matching, s.result.History = Matching(matching), History(log)
	return err
}

func (s *solver) compare(ctx context.Context) (err error) {
	proved, rankings := s.provable()
	drawn := proved
	if !s.isExact() && s.expansion.IsCrowded {
		drawn = s.expansion.Lay(flatten.InDrawOrder).Round.WithBindingCaps()
	}
	if s.result.LotteryPlaced, err = lottery.Placed(ctx, drawn); err == nil {
		s.ceiling, err = bound.New(ctx, proved, rankings)
	}
	return err
}

// provable returns a round whose stable matchings include all that keep the rules.
func (s *solver) provable() (*market.Round, market.Rankings) {
	if s.proved = s.plain; s.isExact() {
		return s.round, s.ranked()
	}
	layout := s.expansion.Lay(flatten.Loosely)
	if s.options.Method == BestChoices { // no other needs it again, and it is large
		s.proved = layout
	}
	loose := layout.Round.WithBindingCaps()
	return loose, market.NewRankings(loose)
}

// stateBound takes the guarantee as a proof too: the optimum is at most placed / guarantee.
func (s *solver) stateBound() {
	share := s.result.Guarantee
	byGuarantee := int64(s.result.Matching.Placed()) * int64(share.Denominator) / int64(share.Numerator)
	s.result.UpperBound = int(min(int64(s.ceiling.Bound()), byGuarantee))
}
