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
	// Reserves is by applicant: the reserve of their seat, or [None]. It is nil without [Options.Reserves].
	Reserves []int32
	// Priorities is by application of [Options.Policy]. It is nil without a policy.
	Priorities []Priority
	// Closures lists the programs that were closed, in the order of closing.
	Closures []Closure
	// AfterTwoStage and AfterSearch are the intermediate matchings of Largest and BestChoices. They are nil for other
	// methods.
	AfterTwoStage, AfterSearch Matching

	Proposals  int   // the number used; 1 for Lottery and Waitlist
	Effort     int64 // the effort allowed; 0 for a method that does not search
	LargestTie int   // the most pairs to which one applicant, program or cap gives the same rank
	// Guarantee is the share of the largest stable matching that the method is proved to place.
	Guarantee Ratio
	// UpperBound is proved to be at least the size of every stable matching.
	UpperBound int
	// LotteryPlaced is the number of applicants that Lottery places on the same round.
	LotteryPlaced int
	// ChoiceSum is the sum of the placed applicants' choice numbers. LeastChoiceSum is a proved lower bound on that sum
	// for every stable matching that places at least as many. Both are 0 unless the method is BestChoices.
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

// A solver matches a round whose ranks are all known. Its fields pass data from one step to the next.
type solver struct {
	given      *market.Round // the caller's round, but with no seats at programs that have been closed
	options    Options
	expansion  *flatten.Expansion // nil unless seats are held or reserved
	plain      *flatten.Plain     // the flattened round; nil if expansion is nil
	round      *market.Round      // the round that the methods work on
	rankings   market.Rankings    // of round; computed on first use by ranked
	ceiling    *bound.Ceiling     // the upper bound
	boundPlain *flatten.Plain     // the layout that ceiling was computed on; see roundForBound
	result     *Result

	proposesUpToTie bool // limits the proposals to the largest tie, even if the options allow more
}

func (s *solver) solve(ctx context.Context) (*Result, error) {
	if err := cmp.Or(validateRanksUnderCaps(s.given, s.options.Held), s.flatten()); err != nil {
		return nil, err
	}
	s.prepare()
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
	s.setUpperBound()
	s.unflatten()
	return s.result, nil
}

// flatten sets s.round to a round without held or reserved seats, for the later steps to work on.
func (s *solver) flatten() (err error) {
	held := s.options.Held
	if s.round = s.given; held != nil || s.options.Reserves != nil {
		s.expansion, err = flatten.New(s.given, market.Matching(held), (*market.Reserves)(s.options.Reserves))
		if err != nil {
			return err
		}
		layout := flatten.KeepingTies
		if s.options.Method.followsTheDraw() {
			layout = flatten.InDrawOrder
		}
		s.plain = s.expansion.LayOut(layout)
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

// isExact reports whether bounds and guarantees proved for s.round also apply to the given round.
func (s *solver) isExact() bool { return s.expansion == nil || s.expansion.IsExact }

// asGiven translates a matching of s.round into the pairs of the given round.
func (s *solver) asGiven(matching Matching) market.Matching {
	if s.plain == nil {
		return market.Matching(matching)
	}
	return s.plain.Matching(market.Matching(matching))
}

// unflatten translates the whole result into the pairs of the given round.
func (s *solver) unflatten() {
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

// prepare fills in the default options and the guarantee, which depend on the round's size and ties.
func (s *solver) prepare() {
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

// matchAndCompare runs the method, and computes the two figures that its result is compared with: the number that a
// lottery places, and the upper bound.
func (s *solver) matchAndCompare(ctx context.Context) error {
	if s.options.Minimums != nil || s.hasMovers() {
		return s.settleAndCompare(ctx)
	}
	// The lottery and the bound together take less time than the two stages, so one more core is enough for both.
	var matchErr, compareErr error
	parallel.Do(
		func() { matchErr = s.match(ctx) },
		func() { compareErr = s.compare(ctx) },
	)
	return cmp.Or(matchErr, compareErr)
}

// match runs the method once. For the methods that search, it runs TwoStage, whose result they start from.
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
	bounded, rankings := s.roundForBound()
	drawn := bounded
	if !s.isExact() && s.expansion.IsCrowded {
		drawn = s.expansion.LayOut(flatten.InDrawOrder).Round.WithBindingCaps()
	}
	if s.result.LotteryPlaced, err = lottery.Placed(ctx, drawn); err == nil {
		s.ceiling, err = bound.New(ctx, bounded, rankings)
	}
	return err
}

// roundForBound returns the round on which to prove bounds: every matching that obeys the rules is stable in it. That
// is s.round if the expansion is exact, and otherwise the relaxed layout.
func (s *solver) roundForBound() (*market.Round, market.Rankings) {
	if s.boundPlain = s.plain; s.isExact() {
		return s.round, s.ranked()
	}
	layout := s.expansion.LayOut(flatten.Relaxed)
	// The layout is large, so it is saved only for the one method that needs it again.
	if s.options.Method == BestChoices {
		s.boundPlain = layout
	}
	relaxed := layout.Round.WithBindingCaps()
	return relaxed, market.NewRankings(relaxed)
}

// setUpperBound takes the lower of two bounds: the ceiling, and placed / guarantee.
func (s *solver) setUpperBound() {
	share := s.result.Guarantee
	byGuarantee := int64(s.result.Matching.Placed()) * int64(share.Denominator) / int64(share.Numerator)
	s.result.UpperBound = int(min(int64(s.ceiling.Bound()), byGuarantee))
}
