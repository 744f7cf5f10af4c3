package algo

import (
	"cmp"
	"context"
	"slices"

	"example.com/matchday/algo/internal/bound"
	"example.com/matchday/algo/internal/intake"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/parallel"
)

// A method's result may not be the last word: a holder may move within a cap, and a program with too few is closed.

func (s *solver) hasMovers() bool { return s.expansion != nil && s.expansion.HasMovers }

func (s *solver) bindingMinimums() []Minimum {
	return intake.Binding(s.given, market.Matching(s.options.Held), s.options.Minimums)
}

func (s *solver) settleAndCompare(ctx context.Context) (err error) {
	var (
		given, options = s.given, s.options
		drawn          market.Matching
		drawErr        error
	)
	parallel.Do(func() { err = s.settle(ctx) }, func() { drawn, drawErr = drawLots(ctx, given, options) })
	if err := cmp.Or(err, drawErr); err != nil {
		return err
	}
	s.result.LotteryPlaced = drawn.Placed()
	proved, rankings := s.provable()
	s.ceiling, err = bound.New(ctx, proved, rankings)
	return err
}

// drawLots returns what [Lottery] gives, and works out no figure.
func drawLots(ctx context.Context, given *market.Round, options Options) (market.Matching, error) {
	options.Method, options.Trace = Lottery, 0
	s := &solver{given: given, options: options, result: &Result{}}
	if err := s.flatten(); err != nil {
		return nil, err
	}
	err := s.settle(ctx)
	return s.asGiven(s.result.Matching), err
}

// settle matches the round, and again after each closure.
//
// Those matches are most of such a run's time, so a second core guesses that the next shortest program will be closed
// after this one, and matches that round meanwhile. A wrong guess is dropped, and so changes no result.
func (s *solver) settle(ctx context.Context) error {
	minimums := s.bindingMinimums()
	var (
		closures []Closure
		guess    *solver
		err      = s.matchAndMoveHolders(ctx)
	)
	for err == nil {
		short := intake.TooFew(s.given, minimums, s.asGiven(s.result.Matching))
		if short == nil {
			s.result.Closures = closures
			break
		}
		closures = append(closures, short[0])
		if guess != nil && guess.given.Capacity[short[0].Program] == 0 {
			*s, guess = *guess, nil
			continue
		}
		var next *solver
		parallel.Do(
			func() { next, err = s.without(ctx, short[:1]) },
			func() {
				if guess = nil; len(short) > 1 {
					guess, _ = s.without(ctx, short[:2]) // if it fails and is needed, the next step fails too
				}
			},
		)
		if err == nil {
			*s = *next
		}
	}
	return err
}

// without matches a copy of the round in which some more programs have no seats.
func (s *solver) without(ctx context.Context, closures []Closure) (*solver, error) {
	next, round, result := *s, *s.given, *s.result
	next.given, next.result, round.Capacity = &round, &result, slices.Clone(round.Capacity)
	if s.options.Reserves != nil {
		reserves := *s.options.Reserves
		reserves.ByProgram, next.options.Reserves = slices.Clone(reserves.ByProgram), &reserves
	}
	for _, closure := range closures {
		if round.Capacity[closure.Program] = 0; next.options.Reserves != nil {
			next.options.Reserves.ByProgram[closure.Program] = nil
		}
	}
	if err := next.flatten(); err != nil {
		return nil, err
	}
	if err := next.matchAndMoveHolders(ctx); err != nil {
		return nil, err
	}
	return &next, nil
}

func (s *solver) matchAndMoveHolders(ctx context.Context) error {
	if err := cmp.Or(s.match(ctx), ctx.Err()); err != nil {
		return err
	}
	return s.moveHolders(ctx, market.Matching(s.result.Matching))
}

func (s *solver) moveHolders(ctx context.Context, matching market.Matching) error {
	if !s.hasMovers() {
		return nil
	}
	// Holders may be above a cap, so this takes the round with all its caps and seats.
	movers := intake.Movers{
		Round: s.plain.Round, Rankings: s.ranked(), Held: s.plain.HeldPairs(),
		FollowsDraw: s.options.Method.followsTheDraw(),
	}
	return movers.MoveHolders(ctx, matching)
}
